"""Plumb lines through solids: how thick they are, what rests on what, and where they overlap."""

from dataclasses import dataclass

import numpy as np
import shapely

from ..model.arrays import Floats, Ints
from .box import long_side
from .solid import Outline, Solid

# Models are drawn on round numbers. This keeps a plumb line off their edges.
_NUDGE = np.array([1.234567e-5, 0.7654321e-5])


@dataclass(frozen=True, eq=False)
class Runs:
    """The stretches of material that plumb lines pass through."""

    count: int  # of lines
    lines: Ints  # the line of each run
    bottoms: Floats
    tops: Floats

    @property
    def lowest(self) -> Floats:
        """By line; NaN where it misses."""
        levels = np.full(self.count, np.nan)
        np.fmin.at(levels, self.lines, self.bottoms)
        return levels

    @property
    def highest(self) -> Floats:
        levels = np.full(self.count, np.nan)
        np.fmax.at(levels, self.lines, self.tops)
        return levels

    def moment(self, order: int, datum: float = 0.0) -> Floats:
        """By line, the integral of (z - datum) ** order: the thickness for order 0."""
        parts = ((self.tops - datum) ** (order + 1) - (self.bottoms - datum) ** (order + 1)) / (order + 1)
        return np.bincount(self.lines, parts, self.count).astype(np.float64)


def plumb(solid: Solid, plan: Floats) -> Runs:
    runs = [_plumb_shell(shell, plan + _NUDGE) for shell in solid.shells]
    return Runs(len(plan), *(np.concatenate(column) for column in zip(*runs, strict=True)))


def _plumb_shell(shell: Solid, plan: Floats) -> tuple[Ints, Floats, Floats]:
    flat = np.flatnonzero(np.abs(shell.face_areas[:, 2]) > 1e-12)
    for axis in range(2):  # making polygons is slow, and most faces of a fine mesh lie between the lines
        places, (a, b, c) = np.sort(plan[:, axis]), shell.triangles[flat, :, axis].T
        low, high = np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)
        flat = flat[places.searchsorted(low, "left") < places.searchsorted(high, "right")]
    triangles, normals = shell.triangles[flat], shell.face_areas[flat]
    tree = shapely.STRtree(shapely.points(plan))
    faces, lines = tree.query(shapely.polygons(triangles[..., :2]), predicate="intersects")
    corner, normal = triangles[faces, 0], normals[faces]
    levels = corner[:, 2] - ((plan[lines] - corner[:, :2]) * normal[:, :2]).sum(axis=1) / normal[:, 2]
    order = np.lexsort([levels, lines])
    lines, levels = lines[order], levels[order]
    first, after = np.searchsorted(lines, lines), np.searchsorted(lines, lines, side="right")
    place = np.arange(len(lines))
    odd = (after - first) % 2 == 1  # a face is missing or doubled: take the material as unbroken
    entry = np.where(odd, (place == first) & (after - first > 1), (place - first) % 2 == 0)
    leave = np.where(odd, after - 1, place + 1)[entry]
    solid = levels[leave] - levels[entry] > 1e-7
    return lines[entry][solid], levels[entry][solid], levels[leave][solid]


def plan_grid(region: Outline, spacing: float = 0.25, most: int = 60) -> tuple[Floats, float]:
    """Evenly spread points in a plan region, and the area that each stands for."""
    corners = shapely.get_coordinates(region)
    x = long_side(corners)
    axes = np.array([x, [-x[1], x[0]]])
    local = (corners - corners[0]) @ axes.T
    low, size = local.min(axis=0), np.ptp(local, axis=0)
    counts = np.clip(np.ceil(size / spacing - 1e-3), 7, most).astype(int)
    u, v = np.meshgrid(*((np.arange(count) + 0.5) / count for count in counts))
    points = corners[0] + (low + np.column_stack([u.ravel(), v.ravel()]) * size) @ axes
    return points[shapely.contains_xy(region, *points.T)], float(np.prod(size / counts))


@dataclass(frozen=True, eq=False)
class Stack:
    """Two solids on the same plumb lines."""

    points: Floats  # on the underside of the upper one
    clearances: Floats  # down from there to the lower one; negative where it is sunk into it
    cell_area: float
    shared_volume: float

    def seat(self, clearance: float, sunk: float = np.inf) -> Floats:
        return self.points[(self.clearances <= clearance) & (self.clearances >= -sunk)]


def stack(upper: Solid, lower: Solid) -> Stack | None:
    """None where no plumb line passes through both."""
    region = upper.plan_hull.intersection(lower.plan_hull)
    if region.area < 1e-6:
        return None
    plan, cell_area = plan_grid(region)
    above, below = plumb(upper, plan), plumb(lower, plan)
    underside = above.lowest
    # The lower one counts only where it starts beneath the upper one.
    beneath = below.bottoms < underside[below.lines] - 1e-3
    floor = Runs(len(plan), below.lines[beneath], below.bottoms[beneath], below.tops[beneath]).highest
    i, j = _same_line(above.lines, below.lines)
    if not len(i):
        return None
    shared = np.minimum(above.tops[i], below.tops[j]) - np.maximum(above.bottoms[i], below.bottoms[j])
    both = ~np.isnan(underside - floor)
    points = np.column_stack([plan, underside])[both]
    return Stack(points, (underside - floor)[both], cell_area, float(shared.clip(0).sum() * cell_area))


def _same_line(first: Ints, second: Ints) -> tuple[Ints, Ints]:
    order = np.argsort(second, kind="stable")
    start = np.searchsorted(second[order], first)
    counts = np.searchsorted(second[order], first, side="right") - start
    i = np.repeat(np.arange(len(first)), counts)
    return i, order[start[i] + np.arange(len(i)) - np.repeat(counts.cumsum() - counts, counts)]
