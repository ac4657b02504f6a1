"""A mesh made fit to measure, whether or not the exporter closed it or turned it inside out."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ..model.arrays import Floats, Ints
from ..model.elements import Mesh
from .box import Box, axes_along, hull, long_side
from .section_properties import Outline
from .surface import FOLLOWING, Surface, components

__all__ = ["WELD", "Outline", "Solid"]

WELD = 1e-5


@dataclass(frozen=True, eq=False)
class Solid:
    vertices: Floats
    faces: Ints

    @staticmethod
    def of(*meshes: "Mesh | Solid") -> "Solid":
        """Welds each mesh on its own, so that solids which merely touch stay separate shells."""
        vertices, faces, count = [], [], 0
        for mesh in meshes:
            # Welding touching solids would leave edges with four faces, and hide where each one ends.
            body = mesh if Surface.of(mesh.faces).is_manifold else _welded(mesh)
            vertices.append(body.vertices)
            faces.append(body.faces + count)
            count += len(vertices[-1])
        return (
            Solid(body.vertices, body.faces)
            if len(meshes) == 1
            else Solid(np.vstack(vertices), np.vstack(faces))
        )

    def part(self, faces: Ints) -> "Solid":
        used, index = np.unique(faces, return_inverse=True)
        return Solid(self.vertices[used], index.reshape(-1, 3))

    @property
    def original(self) -> "Solid":
        """The first solid found with this shape, wherever it lies."""
        return self

    @cached_property
    def shift(self) -> Floats:
        """From the original."""
        return self.vertices[0] - self.original.vertices[0]

    @property
    def triangles(self) -> Floats:
        return self.vertices.take(self.faces, axis=0)

    @cached_property
    def surface(self) -> Surface:
        return Surface.of(self.faces)

    @cached_property
    def face_areas(self) -> Floats:
        """Each face's normal, as long as the face is large."""
        a, b, c = (self.vertices.take(corner, axis=0).T for corner in self.faces.T)
        (ux, uy, uz), (vx, vy, vz) = b - a, c - a
        return np.array([uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx]).T / 2

    @property
    def shells(self) -> tuple["Solid", ...]:
        """The separate bodies, each with its cavities. All open patches count as one body."""
        return self._several or (self,)

    @cached_property
    def _several(self) -> tuple["Solid", ...]:
        owners = self.surface.patches
        if owners.min() == owners.max():
            return ()
        is_torn = [] if self.surface.is_manifold else (self.surface.uses() % 2 == 1).any(axis=1)
        torn, sizes = set(owners[is_torn].tolist()), np.bincount(owners)
        faces = np.split(owners.argsort(kind="stable"), sizes.cumsum())  # of each patch
        volumes = np.bincount(owners, self._cones())
        bodies = {label: [label] for label in np.flatnonzero(sizes).tolist() if label not in torn}
        if bodies:
            largest = max(bodies, key=lambda label: abs(volumes[label]))
            host = self.part(self.faces[faces[largest]])
            for label in [label for label in bodies if volumes[label] * volumes[largest] < 0]:
                if host.box.distance(self.vertices[self.faces[faces[label]].ravel()]).max() < WELD:
                    bodies[largest] += bodies.pop(label)
        groups = [group for group in (*bodies.values(), list(torn)) if group]
        chosen = (np.sort(np.concatenate([faces[label] for label in group])) for group in groups)
        shells = tuple(self.part(self.faces[own]) for own in chosen)
        for shell in shells:
            shell.__dict__["_several"] = ()
        return shells

    def _cones(self) -> Floats:
        """The signed volume between the first vertex and each face."""
        arms = self.vertices.take(self.faces[:, 0], axis=0) - self.vertices[0]
        return np.einsum("ij,ij->i", arms, self.face_areas) / 3

    @cached_property
    def _mass(self) -> tuple[float, Floats]:
        surface, cones = self.surface, self._cones()
        alike = surface.is_closed and np.ptp(np.sign(np.bincount(surface.patches, cones))) < 2
        if not alike and len(self.shells) > 1:
            volumes = np.array([shell.volume for shell in self.shells])
            centres = np.array([shell.centroid for shell in self.shells])
        elif surface.is_closed:
            volumes = cones * np.sign(cones.sum())
            centres = (self.vertices.take(self.faces.T, axis=0).sum(axis=0) + self.vertices[0]) / 4
        else:
            volumes, centres = self.laminae(24)
        total = float(volumes.sum())
        if total < 1e-12:
            return 0.0, self.box.centre
        return total, self.vertices[0] + volumes @ (centres - self.vertices[0]) / total

    @property
    def volume(self) -> float:
        return self._mass[0]

    @property
    def centroid(self) -> Floats:
        return self._mass[1]

    @cached_property
    def plan_box(self) -> Box:
        """Upright, with x along the longer side in plan."""
        return Box.around(self.vertices, axes_along(np.append(long_side(self.vertices[:, :2]), 0.0)))

    @cached_property
    def box(self) -> Box:
        """A tight box, with its sides in falling order of length."""
        areas = np.linalg.norm(self.face_areas, axis=1)
        square = np.abs(self.plan_box.axes @ self.face_areas.T).max(axis=0) > 0.999999 * areas
        if areas @ square > 0.7 * areas.sum():  # its faces already lie along the upright box
            return self.plan_box.sorted()
        corners = (self.vertices - self.vertices[0]).take(self.faces.T, axis=0)
        offsets = corners - areas @ corners.mean(axis=0) / max(areas.sum(), 1e-18)
        # The surface's own second moment, so that fine meshing of one corner does not tilt the axis.
        spread = sum((arms.T * areas) @ arms for arms in (*offsets, offsets.sum(axis=0)))
        candidates = [
            self.plan_box,
            self._box_along(self._along_faces(np.linalg.eigh(spread)[1][:, 2], areas)),
        ]
        if areas.max() > 0:
            candidates.append(self._box_along(self.face_areas[areas.argmax()]))
        bulk = [np.prod(box.size + 1e-4) for box in candidates]
        best = next(box for box, size in zip(candidates, bulk, strict=True) if size <= min(bulk) * 1.000001)
        return best.sorted()

    def _along_faces(self, guess: Floats, areas: Floats) -> Floats:
        """The direction near `guess` that the side faces contain; skew ends tilt the guess."""
        normals = self.face_areas / np.maximum(areas, 1e-18)[:, None]
        for limit in (0.3, 0.1, 0.02):
            side = np.abs(normals @ guess) < limit
            values, vectors = np.linalg.eigh((normals[side].T * areas[side]) @ normals[side])
            if values[1] > 1e-3 * values[2] > 0 and abs(vectors[:, 0] @ guess) > 0.9:
                guess = vectors[:, 0]
        return guess

    def _box_along(self, direction: Floats) -> Box:
        axes = axes_along(direction)
        side = long_side((self.vertices - self.vertices[0]) @ axes[1:].T) @ axes[1:]
        return Box.around(self.vertices, axes_along(direction, side))

    @cached_property
    def bottom(self) -> float:
        return float(self.plan_box.centre[2] - self.plan_box.size[2] / 2)

    @cached_property
    def top(self) -> float:
        return float(self.plan_box.centre[2] + self.plan_box.size[2] / 2)

    @cached_property
    def plan_hull(self) -> Polygon:
        return hull(self.vertices[:, :2])

    def slice(self, origin: Floats, axes: Floats) -> Outline:
        """The cut square to axes[0], in coordinates along axes[1] and axes[2]."""
        if len(self.shells) > 1:
            cuts = [shell.slice(origin, axes) for shell in self.shells]
            return _polygons(shapely.union_all(cuts, grid_size=WELD / 10))
        local = (self.vertices - origin) @ axes.T
        above = (local[:, 0] > 0).take(self.faces.T)
        faces = self.faces[above.any(axis=0) != above.all(axis=0)]
        if not len(faces):
            return Polygon()
        start, end = faces.ravel(), faces[:, FOLLOWING].ravel()
        crosses = (local[start, 0] > 0) != (local[end, 0] > 0)
        first, last = np.minimum(start, end)[crosses], np.maximum(start, end)[crosses]
        a, b = local[first], local[last]
        points = a[:, 1:] + (b[:, 1:] - a[:, 1:]) * (a[:, :1] / (a[:, :1] - b[:, :1]))
        if self.surface.is_manifold:  # the cuts through its faces already meet end to end
            ends, rings = _rings(first * len(local) + last)
            area = shapely.build_area(
                shapely.multilinestrings(shapely.linestrings(points[ends], indices=rings))
            )
            if area.area > 0 and area.is_valid:
                return _polygons(area.simplify(WELD))
        lines = shapely.linestrings(points.reshape(-1, 2, 2))
        for grid in (WELD / 10, 1e-4, 2e-3):  # coarser grids close the cracks of an open mesh
            area = shapely.build_area(shapely.union_all(lines, grid_size=grid))
            if area.area > 0:
                return _polygons(area.simplify(WELD))
        return Polygon()

    def laminae(self, count: int) -> tuple[Floats, Floats]:
        """Volumes and centres of equally thick slices along the longest side."""
        box = self.box
        origins = box.centre + np.outer((np.arange(count) + 0.5) / count - 0.5, box.axes[0] * box.size[0])
        cuts = [self.slice(origin, box.axes) for origin in origins]
        offsets = np.array([cut.centroid.coords[0] if cut.area else (0.0, 0.0) for cut in cuts])
        return shapely.area(cuts) * box.size[0] / count, origins + offsets @ box.axes[1:]

    def split_at(self, level: float) -> tuple["Solid", "Solid"]:
        """The bodies below and above a level that passes through no vertex."""
        halves, triangles = [], self.triangles
        for sign in (-1, 1):
            kept = (sign * (triangles[..., 2] - level) > 0).sum(axis=1)
            cut = [part for face in triangles[(kept > 0) & (kept < 3)] for part in _clip(face, level, sign)]
            corners = np.vstack([triangles[kept == 3].reshape(-1, 3), *cut])
            halves.append(Solid.of(Mesh(corners, np.arange(len(corners)).reshape(-1, 3)))._with_lids(level))
        return halves[0], halves[1]

    def _with_lids(self, level: float) -> "Solid":
        sides = np.column_stack(self.surface.sides)
        rim = sides[(np.abs(self.vertices[sides, 2] - level) < WELD).all(axis=1)]
        loops = components(rim[:, 0], rim[:, 1], len(self.vertices))[rim[:, 0]]
        _, first, loop = np.unique(loops, return_index=True, return_inverse=True)
        fans = np.column_stack([rim[:, ::-1], rim[first, 0][loop]])
        return Solid(self.vertices, np.vstack([self.faces, fans[(fans[:, :2] != fans[:, 2:]).all(axis=1)]]))


def _welded(mesh: Mesh | Solid) -> Solid:
    keys = np.round((mesh.vertices - mesh.vertices[0]) / WELD).astype(np.int64)
    _, first, index = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    faces = index.ravel()[mesh.faces]
    return Solid(mesh.vertices[first], faces[(faces != faces[:, FOLLOWING]).all(axis=1)])


def _rings(edges: Ints) -> tuple[list[int], list[int]]:
    """Chains lines into closed rings: their ends in order, and the ring of each.

    Line k has the ends 2 k and 2 k + 1. Each end lies on an edge that it shares with just one other.
    """
    pairs = edges.argsort().reshape(-1, 2)
    partners = np.empty_like(edges)
    partners[pairs] = pairs[:, ::-1]
    following, used = partners.tolist(), [False] * len(pairs)
    ends: list[int] = []
    rings: list[int] = []
    for line in (line for line in range(len(pairs)) if not used[line]):
        end = 2 * line
        while not used[end // 2]:
            used[end // 2] = True
            ends.append(end)
            end = following[end ^ 1]
        ends.append(end)
        rings += [rings[-1] + 1 if rings else 0] * (len(ends) - len(rings))
    return ends, rings


def _polygons(geometry: shapely.Geometry) -> Outline:
    if isinstance(geometry, Polygon) and geometry.area > 0:
        return geometry
    parts = [part for part in shapely.get_parts(geometry) if part.area > 0]
    return parts[0] if len(parts) == 1 else MultiPolygon(parts)


def _clip(face: Floats, level: float, sign: int) -> list[Floats]:
    kept = []
    for a, b in zip(face, np.roll(face, -1, axis=0), strict=True):
        if sign * (a[2] - level) > 0:
            kept.append(a)
        if (a[2] - level) * (b[2] - level) < 0:
            low, high = (a, b) if a[2] < b[2] else (b, a)  # so that both faces get the very same point
            kept.append(low + (high - low) * (level - low[2]) / (high[2] - low[2]))
    return [np.array([kept[0], kept[i], kept[i + 1]]) for i in range(1, len(kept) - 1)]
