"""Oriented boxes: the quick test of what lies near what."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
import shapely

from ..model.arrays import UP, Floats, Ints

_SIGNS = np.array(list(product((-1.0, 1.0), repeat=3)))


def unit(vector: Floats) -> Floats:
    return vector / np.linalg.norm(vector)


def cross(a: Floats, b: Floats) -> Floats:
    """For two single vectors, where numpy's own is ten times slower."""
    return np.array([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]])


def axes_along(direction: Floats, up: Floats = UP) -> Floats:
    """Right-handed rows x, y, z, with x along `direction` and z as near to `up` as can be."""
    x = unit(direction)
    if abs(x @ up) > 0.999:
        up = np.eye(3)[np.abs(x).argmin()]
    y = unit(cross(up, x))
    return np.array([x, y, cross(x, y)])


def hull(points: Floats) -> shapely.Geometry:
    """The convex hull of plane points. As one line they are much quicker to make than one by one."""
    return shapely.linestrings(np.vstack([points, points[:1]])).convex_hull


def long_side(points: Floats) -> Floats:
    """The direction of the longer side of the least rectangle around plane points."""
    rectangle = shapely.oriented_envelope(hull(points - points[0]))
    sides = np.diff(shapely.get_coordinates(rectangle), axis=0)
    if not len(sides):
        return np.array([1.0, 0.0])
    return unit(sides[np.linalg.norm(sides, axis=1).argmax()])


@dataclass(frozen=True, eq=False)
class Box:
    centre: Floats
    axes: Floats  # a unit vector per row
    size: Floats

    @staticmethod
    def around(points: Floats, axes: Floats) -> "Box":
        local = (points - points[0]) @ axes.T
        low, high = local.min(axis=0), local.max(axis=0)
        return Box(points[0] + (low + high) / 2 @ axes, axes, high - low)

    @cached_property
    def corners(self) -> Floats:
        return self.centre + (_SIGNS * self.size / 2) @ self.axes

    def sorted(self) -> "Box":
        order = np.argsort(-self.size.round(5), kind="stable")
        return Box(self.centre, self.axes[order], self.size[order])

    def extent(self, direction: Floats) -> float:
        return float(np.abs(self.axes @ direction) @ self.size)

    def distance(self, points: Floats) -> Floats:
        outside = np.abs((points - self.centre) @ self.axes.T) - self.size / 2
        return np.linalg.norm(outside.clip(0), axis=-1)

    def gap(self, other: "Box") -> float:
        """The widest separation on any axis of the pair; negative where they overlap."""
        a, b = self.axes[:, None], other.axes[None]
        crossed = (a[..., [1, 2, 0]] * b[..., [2, 0, 1]] - a[..., [2, 0, 1]] * b[..., [1, 2, 0]]).reshape(
            9, 3
        )
        lengths = np.linalg.norm(crossed, axis=1)
        normals = np.vstack([self.axes, other.axes, crossed[lengths > 1e-3] / lengths[lengths > 1e-3, None]])
        reach = np.abs(normals @ self.axes.T) @ self.size + np.abs(normals @ other.axes.T) @ other.size
        return float((np.abs(normals @ (other.centre - self.centre)) - reach / 2).max())


def near_pairs(first: Sequence[Box], second: Sequence[Box], reach: float) -> Ints:
    """Rows (i, j) of boxes that may come within `reach` of each other, in ascending order."""
    if not first or not second:
        return np.empty((0, 2), dtype=np.int64)
    a, b = (np.array([box.corners for box in boxes]) - first[0].centre for boxes in (first, second))
    plans_a, plans_b = (shapely.convex_hull(shapely.linestrings(corners[..., :2])) for corners in (a, b))
    i, j = shapely.STRtree(plans_b).query(plans_a, predicate="dwithin", distance=reach)
    za, zb = a[..., 2], b[..., 2]
    level = (za.min(1)[i] - reach <= zb.max(1)[j]) & (zb.min(1)[j] - reach <= za.max(1)[i])
    pairs = np.column_stack([i[level], j[level]])
    return pairs[np.lexsort(pairs.T[::-1])]
