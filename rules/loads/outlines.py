"""What a pressure meets: the shadows of elements, cut into cells."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import shapely

from ifccheck.analysis.beams import Beams
from ifccheck.model.arrays import Floats
from ifccheck.model.elements import Mesh
from ifccheck.model.frame import Frame

_GRID = 1e-5  # m; snapping keeps the union of many slivers sound
# The triangles of a box whose corners are numbered in binary: along, across, up.
_QUADS = np.array([[0, 1, 3, 2], [4, 5, 7, 6], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]])
_BOX = np.vstack([_QUADS[:, :3], _QUADS[:, [0, 2, 3]]])


def faces_of(mesh: Mesh) -> Floats:
    return mesh.vertices[mesh.faces]


def boxes(frame: Frame, segments: Sequence[int]) -> Floats:
    """(segments, 8, 3): the corners of the box round each."""
    return _all_boxes(frame)[np.array(segments, np.int64)]


@lru_cache(maxsize=1)
def _all_boxes(frame: Frame) -> Floats:
    beams = Beams.of(frame)
    bounds = np.nan_to_num(shapely.bounds([segment.section.outline for segment in frame.segments]))
    rings = bounds[:, [[0, 1], [0, 3], [2, 1], [2, 3]]] @ beams.axes[:, 1:]
    return np.asarray(beams.ends[:, :, None] + rings[:, None]).reshape(-1, 8, 3)


def corners(frame: Frame, segments: Sequence[int]) -> Floats:
    """(triangles, 3, 3) of those boxes."""
    return boxes(frame, segments)[:, _BOX].reshape(-1, 3, 3)


def shadow(shapes: Floats) -> shapely.Geometry:
    """The union of convex shapes, given as (shapes, corners, 2)."""
    distinct = np.unique(shapes.round(5), axis=0)
    hulls = shapely.convex_hull(shapely.multipoints(distinct)) if len(distinct) else np.array([], object)
    return shapely.union_all(hulls[shapely.area(hulls) > 1e-8], grid_size=_GRID)


def cells(area: shapely.Geometry, width: float, height: float) -> tuple[Floats, Floats]:
    """The centroid and the area of its part in each cell of a grid."""
    if not area.area:
        return np.zeros((0, 2)), np.zeros(0)
    left, low, right, high = area.bounds
    xs = np.linspace(left, right, max(int(np.ceil((right - left) / width)), 1) + 1)
    ys = np.linspace(low, high, max(int(np.ceil((high - low) / height)), 1) + 1)
    parts = shapely.intersection(area, shapely.box(xs[:-1, None], ys[:-1], xs[1:, None], ys[1:]).ravel())
    parts = parts[shapely.area(parts) > 0]
    return shapely.get_coordinates(shapely.centroid(parts)), shapely.area(parts)
