"""The St Venant torsion constant J: closed forms, and Prandtl's stress function for any other outline."""

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.linalg import spsolve
from shapely import Polygon

from ..model.arrays import Floats, Ints
from ..model.sections import Shape
from .section_outlines import Plates
from .section_properties import Outline, mean_thickness

MOST_BOUNDARY_POINTS = 600
_FOLLOWING = [1, 2, 0]


def rectangle_torsion(depth: float, width: float) -> float:
    long, short = max(depth, width), min(depth, width)
    ratio = short / long
    return long * short**3 * (1 / 3 - 0.21 * ratio * (1 - ratio**4 / 12))


def thin_walled_torsion(shape: Shape, plates: Plates) -> float:
    """The sum of b t^3 / 3 without fillets for an open shape, and Bredt's formula for a box."""
    depth, width, web, flange = plates[:4]
    if shape is Shape.BOX:
        high, wide = depth - flange, width - web
        radius = (plates.root_radius + plates.heel_radius) / 2
        enclosed = high * wide - (4 - np.pi) * radius**2
        shortening = (2 - np.pi / 2) * radius
        return 2 * enclosed**2 / ((high - shortening) / web + (wide - shortening) / flange)
    if shape is Shape.DOUBLE_ANGLE:
        return 2 * thin_walled_torsion(Shape.ANGLE, plates)
    flanges = 2 if shape in (Shape.H, Shape.CHANNEL) else 1
    return (flanges * width * flange**3 + (depth - flanges * flange) * web**3) / 3


def outline_torsion(outline: Outline) -> float:
    """By six-node triangles, which approach J from below. Separate parts twist on their own."""
    return sum(_part_torsion(part) for part in shapely.get_parts(outline))


def _part_torsion(part: Polygon) -> float:
    thickness = mean_thickness(part)
    part = part.simplify(2e-3 * thickness)
    divided = part.segmentize(max(thickness, part.length / MOST_BOUNDARY_POINTS))
    cells = shapely.get_parts(shapely.constrained_delaunay_triangles(divided))
    corners = shapely.get_coordinates(cells).reshape(-1, 4, 2)[:, :3].reshape(-1, 2)
    points, triangles = np.unique(corners, axis=0, return_inverse=True)
    points, coarse, _ = _with_midpoints(points, triangles.reshape(-1, 3))
    quarters = coarse[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]].reshape(-1, 3)
    points, elements, boundary = _with_midpoints(points, quarters)
    stiffness, load = _assemble(points, elements)

    # The stress function is zero round the outside, and has one unknown height round each hole.
    rings = shapely.get_rings(part)
    ring = shapely.distance(shapely.points(points[boundary])[:, None], rings).argmin(axis=1)
    inner = np.setdiff1d(np.arange(len(points)), boundary)
    rows = np.concatenate([inner, boundary[ring > 0]])
    columns = np.concatenate([np.arange(len(inner)), len(inner) + ring[ring > 0] - 1])
    shape = (len(points), len(inner) + len(rings) - 1)
    unknowns = sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=shape)
    load = unknowns.T @ load
    load[len(inner) :] += 2 * shapely.area(shapely.polygons(rings[1:]))
    return float(load @ spsolve((unknowns.T @ stiffness @ unknowns).tocsc(), load))


def _with_midpoints(points: Floats, triangles: Ints) -> tuple[Floats, Ints, Ints]:
    """All the points, six nodes for each triangle, and the nodes on the boundary."""
    sides = np.sort(np.stack([triangles, triangles[:, _FOLLOWING]], axis=2).reshape(-1, 2), axis=1)
    edges, index, uses = np.unique(sides, axis=0, return_inverse=True, return_counts=True)
    elements = np.hstack([triangles, len(points) + index.reshape(-1, 3)])
    boundary = np.union1d(edges[uses == 1], len(points) + np.flatnonzero(uses == 1))
    return np.vstack([points, points[edges].mean(axis=1)]), elements, boundary


def _assemble(points: Floats, elements: Ints) -> tuple[sparse.csr_array, Floats]:
    corners = points[elements[:, :3]]
    opposite = corners[:, [2, 0, 1]] - corners[:, _FOLLOWING]
    area = np.abs(opposite[:, 0, 0] * opposite[:, 1, 1] - opposite[:, 0, 1] * opposite[:, 1, 0]) / 2
    linear = (
        opposite @ opposite.transpose(0, 2, 1) / (4 * np.maximum(area, 1e-12 * area.max()))[:, None, None]
    )
    local = np.zeros((len(elements), 6, 6))
    own, following = np.eye(3), np.eye(3)[_FOLLOWING]
    for at in (own + following) / 2:  # the middle of each side integrates a quadratic exactly
        slopes = np.vstack([np.diag(4 * at - 1), 4 * (own * at[_FOLLOWING, None] + following * at[:, None])])
        local += slopes @ linear @ slopes.T / 3
    where = (np.repeat(elements, 6, axis=1).ravel(), np.tile(elements, 6).ravel())
    stiffness = sparse.csr_array((local.ravel(), where), shape=(len(points), len(points)))
    load = np.bincount(elements[:, 3:].ravel(), np.repeat(2 * area / 3, 3), len(points))
    return stiffness, load.astype(float)
