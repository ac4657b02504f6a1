"""What a pressure meets: the shadows of elements, cut into cells."""

import numpy as np
import shapely
from numpy.typing import NDArray

from ifccheck.analysis.beams import ragged
from ifccheck.model.arrays import Floats
from ifccheck.model.elements import Mesh

_GRID = 1e-5  # m; snapping keeps the union of many slivers sound
_MOST_TRIANGLES, _LINES = 1000, 397
_CELLS_AT_A_TIME = 64
# The triangles of a box whose corners are numbered in binary: along, across, up.
_QUADS = np.array([[0, 1, 3, 2], [4, 5, 7, 6], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]])
_BOX = np.vstack([_QUADS[:, :3], _QUADS[:, [0, 2, 3]]])


def faces_of(mesh: Mesh) -> Floats:
    return mesh.vertices[mesh.faces]


def faces_of_boxes(boxes: Floats) -> Floats:
    return boxes[:, _BOX].reshape(-1, 3, 3)


def in_runs(boxes: Floats) -> Floats:
    """Boxes that follow each other with the same ends and heading are made one, which casts their shadow."""
    runs = boxes[:, 4] - boxes[:, 0]
    headings = runs / np.linalg.norm(runs, axis=1, keepdims=True).clip(1e-12)
    is_break = np.abs(boxes[1:, :4] - boxes[:-1, 4:]).max(axis=(1, 2)) > _GRID
    is_break |= np.abs(headings[1:] - headings[:-1]).max(axis=1) > 1e-7
    return np.hstack([boxes[np.append(True, is_break), :4], boxes[np.append(is_break, True), 4:]])


def shadow(shapes: Floats) -> shapely.Geometry:
    """The union of convex shapes, given as (shapes, corners, 2)."""
    if (
        len(shapes) == 1
        and (hull := shapely.convex_hull(shapely.linestrings(shapes[0].round(5)))).area > 1e-8
    ):
        return hull
    distinct = np.unique(shapes.round(5), axis=0)
    hulls = shapely.convex_hull(shapely.linestrings(distinct)) if len(distinct) else np.array([], object)
    return shapely.union_all(hulls[shapely.area(hulls) > 1e-8], grid_size=_GRID)


def sketch(shapes: Floats) -> shapely.Geometry:
    """The shadow, but read on upright lines where there are too many triangles to unite."""
    if len(shapes) <= _MOST_TRIANGLES or shapes.shape[1] != 3:
        return shadow(shapes)
    left, step = shapes[..., 0].min(), max(np.ptp(shapes[..., 0]) / _LINES, _GRID)
    starts = shapes[..., 0] / step - left / step - 0.5  # in steps, so the lines are whole numbers
    first, last = np.ceil(starts.min(axis=1)).astype(np.int64), np.ceil(starts.max(axis=1)).astype(np.int64)
    face, line = ragged(last - first)
    line += first[face]
    xs, ys = starts[face] - line[:, None], shapes[face, :, 1]
    crosses = (xs <= 0) != (np.roll(xs, 1, axis=1) <= 0)
    levels = ys + (np.roll(ys, 1, axis=1) - ys) * xs / np.where(crosses, xs - np.roll(xs, 1, axis=1), 1.0)
    # Lifting each line clear of the one before lets one pass merge the stretches on them all.
    lift = line * (np.ptp(shapes[..., 1]) + 1.0)
    low = np.where(crosses, levels, np.inf).min(axis=1) + lift
    high = np.where(crosses, levels, -np.inf).max(axis=1) + lift
    order = np.argsort(low)
    low, high, lift, line = low[order], np.maximum.accumulate(high[order]), lift[order], line[order]
    opens = np.flatnonzero(low > np.append(-np.inf, high[:-1]) + _GRID)
    x, tops = left + step * line[opens], high[np.append(opens[1:], len(low))[: len(opens)] - 1]
    strips = shapely.box(x, low[opens] - lift[opens], x + step, tops - lift[opens])
    return shapely.union_all(strips[shapely.area(strips) > 1e-8], grid_size=_GRID)


def cells(area: shapely.Geometry, width: float, height: float) -> tuple[Floats, Floats]:
    """The centroid and the area of its part in each cell of a grid."""
    if not area.area:
        return np.zeros((0, 2)), np.zeros(0)
    left, low, right, high = area.bounds
    xs = np.linspace(left, right, max(int(np.ceil((right - left) / width)), 1) + 1)
    ys = np.linspace(low, high, max(int(np.ceil((high - low) / height)), 1) + 1)
    parts = _cut(area, xs, ys)
    parts = parts[shapely.area(parts) > 0]
    return shapely.get_coordinates(shapely.centroid(parts)), shapely.area(parts)


def _cut(area: shapely.Geometry, xs: Floats, ys: Floats) -> NDArray[np.object_]:
    """A long area is halved first, so that no cell is cut from the whole of it."""
    if len(xs) <= _CELLS_AT_A_TIME:
        return np.asarray(
            shapely.intersection(area, shapely.box(xs[:-1, None], ys[:-1], xs[1:, None], ys[1:]).ravel())
        )
    found = []
    for half in (xs[: len(xs) // 2 + 1], xs[len(xs) // 2 :]):
        parts = shapely.get_parts(area.intersection(shapely.box(half[0], ys[0], half[-1], ys[-1])))
        found.append(
            _cut(shapely.multipolygons(parts[shapely.area(parts) > 0]) or shapely.Polygon(), half, ys)
        )
    return np.concatenate(found)
