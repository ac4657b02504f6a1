"""Plumb lines through solids: how thick they are, what rests on what, and where they overlap."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from ..model.arrays import Floats, Ints, ranges
from .box import long_side
from .solid import Outline, Solid
from .surface import FOLLOWING

# Models are drawn on round numbers. This keeps a plumb line off their edges.
_NUDGE = np.array([1.234567e-5, 0.7654321e-5])
_MOST_TRIALS = 100_000  # of a line against a face, held at once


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
        tops, bottoms = (math.prod([levels - datum] * (order + 1)) for levels in (self.tops, self.bottoms))
        parts = (tops - bottoms) / (order + 1)
        return np.bincount(self.lines, parts, self.count).astype(np.float64)


def plumb(solid: Solid, plan: Floats) -> Runs:
    plan = plan + _NUDGE
    runs = [_plumb_shell(shell, plan) for shell in solid.shells]
    return Runs(len(plan), *(np.concatenate(column) for column in zip(*runs, strict=True)))


def _hits(shell: Solid, plan: Floats) -> tuple[Ints, Floats]:
    """The line and the level of each passage through a face."""
    flat = np.flatnonzero(np.abs(shell.face_areas[:, 2]) > 1e-12)
    corners = np.ascontiguousarray(shell.vertices.take(shell.faces.take(flat, axis=0), axis=0).T)
    low, high = corners[:2].min(axis=1), corners[:2].max(axis=1)  # (x and y, faces)
    # Each face is tried against the lines in its band of x or of y, whichever holds fewer.
    bands = []
    for axis in range(2):
        order = plan[:, axis].argsort()
        places = plan[order, axis]
        starts = places.searchsorted(low[axis], "left")
        bands.append((order, starts, places.searchsorted(high[axis], "right") - starts))
    axis = int(bands[1][2].sum() < bands[0][2].sum())
    order, starts, counts = bands[axis]
    tried = np.flatnonzero(bands[0][2] * bands[1][2])
    step = max(1, _MOST_TRIALS // max(1, counts.max(initial=0)))
    found_lines, found_levels = [np.empty(0, np.int64)], [np.empty(0)]
    for chunk in (tried[at : at + step] for at in range(0, len(tried), step)):
        which, places = ranges(starts[chunk], counts[chunk])
        faces, lines = chunk[which], order[places]
        aside = plan[lines, 1 - axis]
        boxed = (low[1 - axis, faces] <= aside) & (aside <= high[1 - axis, faces])
        faces, lines = faces[boxed], lines[boxed]
        x, y, z = corners.take(faces, axis=2)
        x, y = x - plan[lines, 0], y - plan[lines, 1]
        # Two faces work out their common edge from the same numbers, so no line slips between them.
        turns = x * y[FOLLOWING] - y * x[FOLLOWING]
        hit = (turns >= 0).all(axis=0) != (turns <= 0).all(axis=0)
        normals = shell.face_areas[flat[faces[hit]]].T
        found_lines.append(lines[hit])
        found_levels.append(z[0, hit] + (x[0, hit] * normals[0] + y[0, hit] * normals[1]) / normals[2])
    return np.concatenate(found_lines), np.concatenate(found_levels)


def _plumb_shell(shell: Solid, plan: Floats) -> tuple[Ints, Floats, Floats]:
    lines, levels = _hits(shell, plan)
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
    low = local.min(axis=0)
    size = local.max(axis=0) - low
    counts = [min(max(math.ceil(side / spacing - 1e-3), 7), most) for side in size.tolist()]
    shares = np.empty((counts[1], counts[0], 2))
    shares[..., 0], shares[..., 1].T[:] = ((np.arange(count) + 0.5) / count for count in counts)
    points = corners[0] + (low + shares.reshape(-1, 2) * size) @ axes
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
    i, places = ranges(start, counts)
    return i, order[places]
