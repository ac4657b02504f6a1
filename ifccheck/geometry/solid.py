"""A mesh made fit to measure, whether or not the exporter closed it or turned it inside out."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from shapely import MultiPolygon, Polygon

from ..model.arrays import Floats, Ints
from ..model.elements import Mesh
from .box import Box, axes_along, hull, long_side

WELD = 1e-5
Outline: TypeAlias = Polygon | MultiPolygon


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
            body = mesh if (_edges(mesh.faces)[1] == 2).all() else _welded(mesh)
            vertices.append(body.vertices)
            faces.append(body.faces + count)
            count += len(vertices[-1])
        return Solid(np.vstack(vertices), np.vstack(faces))

    def part(self, faces: Ints) -> "Solid":
        used, index = np.unique(faces, return_inverse=True)
        return Solid(self.vertices[used], index.reshape(-1, 3))

    @cached_property
    def triangles(self) -> Floats:
        return self.vertices[self.faces]

    @cached_property
    def face_areas(self) -> Floats:
        """Each face's normal, as long as the face is large."""
        a, b, c = self.triangles.transpose(1, 0, 2)
        return np.cross(b - a, c - a) / 2

    @cached_property
    def is_closed(self) -> bool:
        """Every edge is run once each way, so the signed volume can be trusted."""
        start, end = self.faces.ravel(), np.roll(self.faces, -1, axis=1).ravel()
        count = len(self.vertices)
        return np.array_equal(np.sort(start * count + end), np.sort(end * count + start))

    @cached_property
    def _is_manifold(self) -> bool:
        return bool((_edges(self.faces)[1] == 2).all())

    @cached_property
    def _patches(self) -> Ints:
        """For each face, the number of the connected surface that it belongs to."""
        return _components(self.faces, len(self.vertices))[self.faces[:, 0]]

    @cached_property
    def shells(self) -> tuple["Solid", ...]:
        """The separate bodies, each with its cavities. All open patches count as one body."""
        owners = self._patches
        if owners.min() == owners.max():
            return (self,)
        keys, uses = _edges(self.faces)
        torn = np.unique(owners[(uses[keys] % 2 == 1).reshape(-1, 3).any(axis=1)])
        volumes = np.bincount(owners, self._cones)
        bodies = {label: [label] for label in np.setdiff1d(owners, torn)}
        if bodies:
            largest = max(bodies, key=lambda label: abs(volumes[label]))
            for label in [label for label in bodies if volumes[label] * volumes[largest] < 0]:
                host = self.part(self.faces[owners == largest])
                if host.box.distance(self.triangles[owners == label].reshape(-1, 3)).max() < WELD:
                    bodies[largest] += bodies.pop(label)
        groups = [group for group in (*bodies.values(), list(torn)) if group]
        shells = tuple(self.part(self.faces[np.isin(owners, group)]) for group in groups)
        for shell in shells:
            shell.__dict__["shells"] = (shell,)
        return shells

    @cached_property
    def signed_volume(self) -> float:
        return float(self._cones.sum())

    @cached_property
    def _cones(self) -> Floats:
        return np.einsum("ij,ij->i", self.triangles[:, 0] - self.vertices[0], self.face_areas) / 3

    @cached_property
    def _mass(self) -> tuple[float, Floats]:
        alike = self.is_closed and np.ptp(np.sign(np.bincount(self._patches, self._cones))) < 2
        if not alike and len(self.shells) > 1:
            volumes = np.array([shell.volume for shell in self.shells])
            centres = np.array([shell.centroid for shell in self.shells])
        elif self.is_closed:
            volumes = self._cones * np.sign(self.signed_volume)
            centres = (self.triangles.sum(axis=1) + self.vertices[0]) / 4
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
        square = np.abs(self.face_areas @ self.plan_box.axes.T).max(axis=1) > 0.999999 * areas
        if areas @ square > 0.7 * areas.sum():  # its faces already lie along the upright box
            return self.plan_box.sorted()
        centres = self.triangles.mean(axis=1) - self.vertices[0]
        offsets = self.triangles - self.vertices[0] - areas @ centres / max(areas.sum(), 1e-18)
        # The surface's own second moment, so that fine meshing of one corner does not tilt the axis.
        sums = offsets.sum(axis=1)
        spread = np.einsum("f,fvi,fvj->ij", areas, offsets, offsets) + (sums.T * areas) @ sums
        candidates = [self.plan_box, self._box_along(self._along_faces(np.linalg.eigh(spread)[1][:, 2]))]
        if areas.max() > 0:
            candidates.append(self._box_along(self.face_areas[areas.argmax()]))
        bulk = [np.prod(box.size + 1e-4) for box in candidates]
        best = next(box for box, size in zip(candidates, bulk, strict=True) if size <= min(bulk) * 1.000001)
        return best.sorted()

    def _along_faces(self, guess: Floats) -> Floats:
        """The direction near `guess` that the side faces contain; skew ends tilt the guess."""
        areas = np.linalg.norm(self.face_areas, axis=1)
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

    @property
    def bottom(self) -> float:
        return float(self.plan_box.centre[2] - self.plan_box.size[2] / 2)

    @property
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
        above = (local[:, 0] > 0)[self.faces]
        crosses = above != np.roll(above, -1, axis=1)
        if not crosses.any():
            return Polygon()
        edges = np.sort(np.column_stack([self.faces[crosses], np.roll(self.faces, -1, axis=1)[crosses]]))
        a, b = local[edges[:, 0]], local[edges[:, 1]]
        points = a[:, 1:] + (b[:, 1:] - a[:, 1:]) * (a[:, :1] / (a[:, :1] - b[:, :1]))
        lines = shapely.linestrings(points.reshape(-1, 2, 2))
        if self._is_manifold:  # the lines already meet end to end
            area = shapely.build_area(shapely.multilinestrings(lines))
            if area.area > 0 and area.is_valid:
                return _polygons(area.simplify(WELD))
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
        halves = []
        for sign in (-1, 1):
            kept = (sign * (self.triangles[..., 2] - level) > 0).sum(axis=1)
            cut = [
                part for face in self.triangles[(kept > 0) & (kept < 3)] for part in _clip(face, level, sign)
            ]
            corners = np.vstack([self.triangles[kept == 3].reshape(-1, 3), *cut])
            halves.append(Solid.of(Mesh(corners, np.arange(len(corners)).reshape(-1, 3)))._with_lids(level))
        return halves[0], halves[1]

    def _with_lids(self, level: float) -> "Solid":
        sides = np.column_stack([self.faces.ravel(), np.roll(self.faces, -1, axis=1).ravel()])
        rim = sides[(np.abs(self.vertices[sides, 2] - level) < WELD).all(axis=1)]
        loops = _components(rim, len(self.vertices))[rim[:, 0]]
        _, first, loop = np.unique(loops, return_index=True, return_inverse=True)
        fans = np.column_stack([rim[:, ::-1], rim[first, 0][loop]])
        return Solid(self.vertices, np.vstack([self.faces, fans[(fans[:, :2] != fans[:, 2:]).all(axis=1)]]))


def _welded(mesh: Mesh | Solid) -> Solid:
    keys = np.round((mesh.vertices - mesh.vertices[0]) / WELD).astype(np.int64)
    _, first, index = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    faces = index.ravel()[mesh.faces]
    return Solid(mesh.vertices[first], faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)])


def _edges(faces: Ints) -> tuple[Ints, Ints]:
    """The edge that each side of each face lies on, and how many faces use each edge."""
    start, end = faces.ravel(), np.roll(faces, -1, axis=1).ravel()
    keys = np.minimum(start, end) * (int(faces.max(initial=0)) + 1) + np.maximum(start, end)
    return np.unique(keys, return_inverse=True, return_counts=True)[1:]


def _components(cells: Ints, count: int) -> Ints:
    links = (np.ones(cells.size), (cells.ravel(), np.roll(cells, -1, axis=1).ravel()))
    return np.asarray(connected_components(sparse.coo_array(links, (count, count)))[1])


def _polygons(geometry: shapely.Geometry) -> Outline:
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
