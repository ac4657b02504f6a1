"""Where two solids touch, in any direction."""

import numpy as np

from ..model.arrays import Bools, Floats
from .probe import plumb
from .solid import Solid

_SPACING = 0.2
_MOST_POINTS = 400


def touching(a: Solid, b: Solid, tolerance: float) -> Floats:
    """Points on the edges of either solid that lie in the other, or within `tolerance` of it."""
    if a.box.gap(b.box) > tolerance:
        return np.empty((0, 3))
    found = []
    for one, other in ((a, b), (b, a)):
        points = _edge_points(one)
        points = points[other.box.distance(points) <= tolerance]
        points = points[:: len(points) // _MOST_POINTS + 1]
        if len(points):
            found.append(points[_near_surface(other, points, tolerance) | inside(other, points)])
    return np.vstack(found) if found else np.empty((0, 3))


def inside(solid: Solid, points: Floats) -> Bools:
    runs = plumb(solid, points[:, :2])
    levels = points[runs.lines, 2]
    return np.bincount(runs.lines, (runs.bottoms <= levels) & (levels <= runs.tops), len(points)) > 0


def _edge_points(solid: Solid) -> Floats:
    a, b = solid.vertices[solid.surface.edges.T]
    counts = np.minimum(np.linalg.norm(b - a, axis=1) // _SPACING, 300).astype(int)
    edge = np.repeat(np.arange(len(a)), counts)
    step = np.arange(len(edge)) - np.repeat(counts.cumsum() - counts, counts) + 1
    return np.vstack([solid.vertices, a[edge] + (b - a)[edge] * (step / (counts[edge] + 1))[:, None]])


def _near_surface(solid: Solid, points: Floats, tolerance: float) -> Bools:
    areas, corners = np.linalg.norm(solid.face_areas, axis=1), solid.vertices.take(solid.faces.T, axis=0)
    low, high = corners.min(axis=0) - tolerance, corners.max(axis=0) + tolerance
    near = (areas > 0) & ((low <= points.max(axis=0)) & (high >= points.min(axis=0))).all(axis=1)
    triangles, normals = corners[:, near].swapaxes(0, 1), solid.face_areas[near] / areas[near, None]
    heights = (points - points[0]) @ normals.T - ((triangles[:, 0] - points[0]) * normals).sum(axis=1)
    point, face = np.nonzero(np.abs(heights) <= tolerance)
    boxed = ((low[near][face] <= points[point]) & (points[point] <= high[near][face])).all(axis=1)
    point, face = point[boxed], face[boxed]
    edges = np.roll(triangles[face], -1, axis=1) - triangles[face]
    arms = points[point, None] - triangles[face]
    over_face = (np.einsum("pei,pi->pe", np.cross(edges, arms), normals[face]) >= 0).all(axis=1)
    share = ((arms * edges).sum(axis=2) / (edges**2).sum(axis=2)).clip(0, 1)
    near_edge = np.linalg.norm(arms - edges * share[..., None], axis=2).min(axis=1) <= tolerance
    return np.bincount(point, over_face | near_edge, len(points)) > 0
