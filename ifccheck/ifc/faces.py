"""Triangles from flat faces and outlines. The kernel would sew them into solids first, which is slow."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import shapely

from ..geometry.section_properties import Outline
from ..model.arrays import UP, Floats, Ints
from ..model.elements import Mesh
from .entities import Entity

Face = list[list[int]]  # the outer loop, then the holes

FACETED = frozenset(
    {
        "IfcFacetedBrep",
        "IfcFaceBasedSurfaceModel",
        "IfcShellBasedSurfaceModel",
        "IfcPolygonalFaceSet",
        "IfcTriangulatedFaceSet",
    }
)


def faceted_mesh(item: Entity, scale: float) -> Mesh:
    points, faces = _face_set(item) if item.is_a("IfcTessellatedFaceSet") else _shells(item)
    vertices = np.array(points, dtype=float).reshape(len(points), 3) * scale
    return welded(Mesh(vertices, _triangulate(vertices, faces)))


def welded(mesh: Mesh) -> Mesh:
    """Points within a tenth of a micrometre become one, and unused ones go."""
    used, faces = np.unique(mesh.faces, return_inverse=True)
    if used[0] < 0:
        raise IndexError("a face refers to no point")
    rounded = mesh.vertices[used].round(7) + 0.0
    _, first, same = np.unique(rounded, axis=0, return_index=True, return_inverse=True)
    faces = same.ravel()[faces].reshape(-1, 3)
    return Mesh(mesh.vertices[used[first]], faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)])


def joined(meshes: Sequence[Mesh]) -> Mesh:
    if len(meshes) == 1:
        return meshes[0]
    starts = np.cumsum([0, *(len(mesh.vertices) for mesh in meshes)])
    faces = [mesh.faces + start for mesh, start in zip(meshes, starts, strict=False)]
    return Mesh(np.vstack([mesh.vertices for mesh in meshes]), np.vstack(faces))


def extruded(outline: Outline, sweep: Floats) -> Mesh:
    """From the plane z = 0, with its faces outwards."""
    column = _column(outline)
    vertices = column.vertices * [1, 1, 0] + column.vertices[:, 2:] * sweep
    return Mesh(vertices, column.faces if sweep[2] > 0 else column.faces[:, ::-1])


@lru_cache(maxsize=512)
def _column(outline: Outline) -> Mesh:
    """One metre high. Extrusions of one outline share its faces."""
    return joined([_extruded(polygon) for polygon in shapely.get_parts(outline)])


def _extruded(polygon: shapely.Polygon) -> Mesh:
    polygon = shapely.orient_polygons(polygon)
    rings = [np.array(ring.coords)[:-1] for ring in (polygon.exterior, *polygon.interiors)]
    flat = np.vstack(rings)
    count = len(flat)
    loops = np.split(np.arange(count), np.cumsum([len(ring) for ring in rings])[:-1])
    here, there = np.arange(count), np.concatenate([np.roll(loop, -1) for loop in loops])
    cap = _fill(flat, [loop.tolist() for loop in loops])
    faces = np.vstack([cap[:, ::-1], cap + count, _sides(here, there, count)])
    base = np.column_stack([flat, np.zeros(count)])
    return Mesh(np.vstack([base, base + UP]), faces)


def skinned(rings: Sequence[Floats], first: Floats, last: Floats) -> Mesh:
    """Joins rings of matching points. `first` and `last` are the end ones laid flat, anticlockwise."""
    count, loop = len(first), list(range(len(first)))
    starts = count * np.arange(len(rings) - 1)[:, None]
    here, there = (starts + loop).ravel(), (starts + np.roll(loop, -1)).ravel()
    caps = [_fill(first, [loop])[:, ::-1], _fill(last, [loop]) + count * (len(rings) - 1)]
    return welded(Mesh(np.vstack(rings), np.vstack([*caps, _sides(here, there, count)])))


def _sides(here: Ints, there: Ints, step: int) -> Ints:
    return np.column_stack([here, there, there + step, here, there + step, here + step]).reshape(-1, 3)


def _face_set(item: Entity) -> tuple[Sequence[Sequence[float]], list[Face]]:
    points = item.Coordinates.CoordList
    order = item[len(item) - 1]  # PnIndex, which the first edition of IFC4 used for normals
    if order and isinstance(order[0], int):
        points = [points[index - 1] for index in order]
    if item.is_a("IfcTriangulatedFaceSet"):
        loops = [[triangle] for triangle in item.CoordIndex]
    else:
        loops = [[face[0], *(face[1] if len(face) > 1 else ())] for face in item.Faces]
    return points, [[[index - 1 for index in loop] for loop in face] for face in loops]


def _shells(item: Entity) -> tuple[Sequence[Sequence[float]], list[Face]]:
    """`get_argument` is several times quicker than a named attribute, and this is the hot loop."""
    numbers: dict[int, int] = {}
    points: list[Sequence[float]] = []
    faces = []
    shells = item.get_argument(0)
    for shell in shells if isinstance(shells, tuple) else (shells,):
        for face in shell.get_argument(0):
            loops = []
            for bound in face.get_argument(0):
                loop = []
                for point in bound.get_argument(0).get_argument(0):
                    if (step_id := point.id()) not in numbers:
                        numbers[step_id] = len(points)
                        points.append(point.get_argument(0))
                    loop.append(numbers[step_id])
                loops.append(loop if bound.get_argument(1) else loop[::-1])
            faces.append(loops)
    return points, faces


def _triangulate(vertices: Floats, faces: list[Face]) -> Ints:
    plain = defaultdict(list)
    awkward = []
    for face in faces:
        if len(face) == 1:
            plain[len(face[0])].append(face[0])
        else:
            awkward.append(face)
    triangles = []
    for size, listed in plain.items():
        if size < 3:
            continue
        loops = np.array(listed, dtype=np.int64)
        fans = np.stack([np.repeat(loops[:, :1], size - 2, axis=1), loops[:, 1:-1], loops[:, 2:]], axis=2)
        corners = vertices[fans]
        normals = np.cross(corners[:, :, 1] - corners[:, :, 0], corners[:, :, 2] - corners[:, :, 0])
        # A fan covers its face exactly when none of its triangles is turned over.
        covers = (np.einsum("ftk,fk->ft", normals, normals.sum(axis=1)) >= -1e-20).all(axis=1)
        triangles.append(fans[covers].reshape(-1, 3))
        awkward += [[loop] for loop in loops[~covers].tolist()]
    return np.vstack(triangles + [_fill_in_space(vertices, face) for face in awkward])


def _fill_in_space(vertices: Floats, face: Face) -> Ints:
    rings = [vertices[loop] - vertices[loop[0]] for loop in face]
    normals = [np.cross(ring[:-1], ring[1:]).sum(axis=0) for ring in rings]
    outer = int(np.argmax([normal @ normal for normal in normals]))
    axis = int(np.abs(normals[outer]).argmax())
    plane = [(axis + 1) % 3, (axis + 2) % 3][:: 1 if normals[outer][axis] > 0 else -1]
    loops = [face[outer], *face[:outer], *face[outer + 1 :]]
    used, local = np.unique(np.concatenate(loops), return_inverse=True)
    parts = np.split(local, np.cumsum([len(loop) for loop in loops])[:-1])
    return used[_fill(vertices[used][:, plane], [part.tolist() for part in parts])]


def _fill(flat: Floats, loops: Face) -> Ints:
    """Anticlockwise triangles. It raises a KeyError where a loop crosses itself."""
    polygon = shapely.Polygon(flat[loops[0]], [flat[loop] for loop in loops[1:]])
    if not polygon.is_valid:
        polygon = shapely.make_valid(polygon, method="structure", keep_collapsed=False)
    pieces = shapely.orient_polygons(shapely.constrained_delaunay_triangles(polygon))
    numbers = {(x, y): index for index, (x, y) in enumerate(flat.tolist())}
    corners = [numbers[x, y] for x, y in shapely.get_coordinates(pieces).tolist()]
    return np.array(corners, dtype=np.int64).reshape(-1, 4)[:, :3]
