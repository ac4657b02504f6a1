"""Oriented boxes: the quick test of what lies near what."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely

from ..model.arrays import UP, Floats, Ints, Point

_SIGNS = np.array(list(product((-1.0, 1.0), repeat=3)))
_CYCLES = ((0, 1, 2), (1, 2, 0), (2, 0, 1))


# These take single vectors, on which plain floats are many times quicker than numpy's own functions.
def norm(vector: Floats) -> float:
    return math.hypot(*vector.tolist())


def unit(vector: Floats) -> Floats:
    return vector / norm(vector)


def cross(a: Floats, b: Floats) -> Floats:
    return np.array(_cross(a.tolist(), b.tolist()))


def _cross(a: Sequence[float], b: Sequence[float]) -> Point:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def axes_along(direction: Floats, up: Floats = UP) -> Floats:
    """Right-handed rows x, y, z, with x along `direction` and z as near to `up` as can be."""
    along = unit(direction)
    if abs(along.dot(up)) > 0.999:
        up = np.eye(3)[np.abs(along).argmin()]
    x = along.tolist()
    y = unit(np.array(_cross(up.tolist(), x))).tolist()
    return np.array([x, y, _cross(x, y)])


def hull(points: Floats) -> shapely.Geometry:
    """The convex hull of plane points. As one line they are much quicker to make than one by one."""
    return shapely.linestrings(np.concatenate([points, points[:1]])).convex_hull


def long_side(points: Floats) -> Floats:
    """The direction of the longer side of the least rectangle around plane points."""
    rectangle = shapely.oriented_envelope(hull(points - points[0]))
    corners = shapely.get_coordinates(rectangle)
    sides = corners[1:] - corners[:-1]
    if not len(sides):
        return np.array([1.0, 0.0])
    return unit(sides[np.linalg.norm(sides, axis=1).argmax()])


@dataclass(frozen=True, eq=False, slots=True)
class Box:
    centre: Floats
    axes: Floats  # a unit vector per row
    size: Floats

    @staticmethod
    def around(points: Floats, axes: Floats) -> "Box":
        local = axes @ (points - points[0]).T
        low, high = local.min(axis=1), local.max(axis=1)
        # Rounded, so that a part drawn exactly on some limit falls the same side of it wherever it lies.
        return Box(points[0] + (low + high) / 2 @ axes, axes, (high - low).round(7))

    @property
    def corners(self) -> Floats:
        return self.centre + (_SIGNS * self.size / 2) @ self.axes

    def sorted(self) -> "Box":
        order = np.argsort(-self.size.round(5), kind="stable")
        return Box(self.centre, self.axes[order], self.size[order])

    def moved(self, shift: Floats) -> "Box":
        return Box(self.centre + shift, self.axes, self.size)

    def extent(self, direction: Floats) -> float:
        (x, y, z), (length, width, height) = self.axes.dot(direction).tolist(), self.size.tolist()
        return float(abs(x) * length + abs(y) * width + abs(z) * height)

    def breadth(self, direction: Floats) -> float:
        """The extent of its cross-section alone."""
        (_, y, z), (_, width, height) = self.axes.dot(direction).tolist(), self.size.tolist()
        return float(abs(y) * width + abs(z) * height)

    def distance(self, points: Floats) -> Floats:
        outside = np.maximum(np.abs((points - self.centre).dot(self.axes.T)) - self.size / 2, 0.0)
        return np.sqrt((outside * outside).sum(axis=-1))

    def gap(self, other: "Box") -> float:
        """The widest separation on any axis of the pair; negative where they overlap."""
        turn = self.axes.dot(other.axes.T).tolist()
        apart = self.axes.dot(other.centre - self.centre).tolist()
        ours, theirs = self.size.tolist(), other.size.tolist()
        sizes = [(abs(x), abs(y), abs(z)) for x, y, z in turn]
        gaps = []  # doubled, as the sizes are whole sides
        for i, j, k in _CYCLES:
            row, offset = sizes[i], apart[i] * turn[i][i] + apart[j] * turn[j][i] + apart[k] * turn[k][i]
            gaps.append(
                2 * abs(apart[i]) - ours[i] - row[0] * theirs[0] - row[1] * theirs[1] - row[2] * theirs[2]
            )
            gaps.append(
                2 * abs(offset) - theirs[i] - row[i] * ours[i] - sizes[j][i] * ours[j] - sizes[k][i] * ours[k]
            )
            for p, q, r in _CYCLES:  # square to our axis i and their axis p
                first, second = turn[j][p], turn[k][p]
                if (sine := math.hypot(first, second)) > 1e-3:
                    reach = (
                        ours[j] * abs(second) + ours[k] * abs(first) + theirs[q] * row[r] + theirs[r] * row[q]
                    )
                    gaps.append((2 * abs(apart[k] * first - apart[j] * second) - reach) / sine)
        return float(max(gaps)) / 2


def near_pairs(first: Sequence[Box], second: Sequence[Box], reach: float) -> Ints:
    """Rows (i, j) of boxes that may come within `reach` of each other, in ascending order."""
    if not first or not second:
        return np.empty((0, 2), dtype=np.int64)
    ours = _shadows(first, first[0].centre)
    plans_a, low_a, high_a = ours
    plans_b, low_b, high_b = ours if second is first else _shadows(second, first[0].centre)
    around = shapely.box(*(shapely.bounds(plans_a) + (reach + 1e-9) * np.array([-1, -1, 1, 1])).T)
    i, j = shapely.STRtree(plans_b).query(around)
    level = (low_a[i] - reach <= high_b[j]) & (low_b[j] - reach <= high_a[i])
    pairs = np.column_stack([i, j])[level & (i <= j) if second is first else level]
    pairs = pairs[shapely.dwithin(plans_a[pairs[:, 0]], plans_b[pairs[:, 1]], reach)]
    if second is first:
        pairs = np.vstack([pairs, pairs[pairs[:, 0] < pairs[:, 1], ::-1]])
    return pairs[np.lexsort(pairs.T[::-1])]


def _shadows(boxes: Sequence[Box], origin: Floats) -> tuple[np.ndarray, Floats, Floats]:
    """Each box's outline in plan, and its lowest and highest levels."""
    centres, axes = np.array([box.centre for box in boxes]), np.array([box.axes for box in boxes])
    sizes = np.array([box.size for box in boxes])
    corners = (centres - origin)[:, None] + (_SIGNS * sizes[:, None] / 2) @ axes
    levels = corners[..., 2]
    return shapely.convex_hull(shapely.linestrings(corners[..., :2])), levels.min(axis=1), levels.max(axis=1)
