"""The bars in the model, as straight pieces that can be cut by a plane."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from ifccheck.checking.rule import Context
from ifccheck.model.arrays import Bools, Floats, Ints
from ifccheck.model.elements import BarGroup
from ifccheck.model.frame import Segment

from .materials import MOST_FY
from .supplied import no_bar_grade

_HOOK_TURN = 0.2  # the cosine of a bend that counts as a hook
_MOST_HOOKED_POINTS = 200  # a longer path is a spiral


@dataclass(frozen=True, eq=False)
class Pieces:
    """One row for each straight piece of each bar. Pairs are (backwards, forwards) from its start."""

    starts: Floats
    ends: Floats
    bar: Ints
    diameter: Floats
    fy: Floats  # NaN where the model gives none
    remaining: Floats  # (n, 2) length of the bar
    to_hook: Floats  # (n, 2) to the outside of a hook; -inf at a straight end
    closed: Bools

    def take(self, rows: Bools | Ints) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    def local(self, segment: Segment, margin: float) -> Self:
        """Those that come near the segment, in its axes and from its start."""
        low, high = np.minimum(segment.start, segment.end), np.maximum(segment.start, segment.end)
        axis = (segment.end - segment.start) / segment.length
        axes = np.array([axis, np.cross(segment.up, axis), segment.up])
        reach = np.abs(segment.section.outline.bounds).reshape(2, 2).max(axis=0) @ np.abs(axes[1:]) + margin
        near = self.within(low - reach, high + reach)
        moved = ((points - segment.start) @ axes.T for points in (near.starts, near.ends))
        return type(self)(*moved, *(getattr(near, field.name) for field in fields(self)[2:]))

    def within(self, low: Floats, high: Floats) -> Self:
        beyond = ((self.starts < low) & (self.ends < low)) | ((self.starts > high) & (self.ends > high))
        return self.take(np.flatnonzero(~beyond.any(axis=1)))

    @property
    def lengths(self) -> Floats:
        return np.linalg.norm(self.ends - self.starts, axis=1)

    @property
    def directions(self) -> Floats:
        return (self.ends - self.starts) / self.lengths[:, None]

    @property
    def areas(self) -> Floats:
        return np.pi * self.diameter**2 / 4

    def cut(self, axis: int, level: float) -> tuple[Self, Floats]:
        """The pieces that cross a plane, and where."""
        crossing = self.take((self.starts[:, axis] > level) != (self.ends[:, axis] > level))
        run = crossing.ends - crossing.starts
        share = (level - crossing.starts[:, axis]) / run[:, axis]
        return crossing, crossing.starts + share[:, None] * run

    def strengths(self, stated: float | None) -> Floats:
        """The lower of each bar's own grade and the one stated for its member."""
        strengths = np.fmin(self.fy, np.nan if stated is None else stated)
        if np.isnan(strengths).any():
            raise no_bar_grade()
        return np.minimum(strengths, MOST_FY)


def pieces_near(segments: list[Segment], context: Context) -> Pieces:
    """Of any host, since starter bars and laps belong to the element next door."""
    if Pieces not in context.cache:
        hosted = (group for member in context.structure.members for group in member.bars)
        groups = {group.global_id: group for group in (*context.model.bars, *hosted)}
        context.cache[Pieces] = _all_pieces(list(groups.values()))
    points = np.array([point for segment in segments for point in (segment.start, segment.end)])
    reach = max(segment.section.depth + segment.section.width for segment in segments)
    pieces: Pieces = context.cache[Pieces]
    return pieces.within(points.min(axis=0) - reach, points.max(axis=0) + reach)


def _all_pieces(groups: list[BarGroup]) -> Pieces:
    bars: dict[bytes, Pieces] = {}
    for group in groups:
        for path in group.paths:
            points = path[np.append(True, np.linalg.norm(np.diff(path, axis=0), axis=1) > 1e-6)]
            # A bar exported twice is still one bar.
            key = min(np.rint(way * 500).astype(np.int64).tobytes() for way in (points, points[::-1]))
            if len(points) > 1 and key not in bars:
                bars[key] = _pieces(points, group, len(bars))
    return Pieces(*(np.concatenate([getattr(bar, f.name) for bar in bars.values()]) for f in fields(Pieces)))


def _pieces(points: Floats, group: BarGroup, number: int) -> Pieces:
    lengths = np.linalg.norm(np.diff(points, axis=0), axis=1)
    directions, count = np.diff(points, axis=0) / lengths[:, None], len(lengths)
    behind = np.cumsum(lengths) - lengths
    to_hook = np.full((count, 2), -np.inf)
    if 1 < count <= _MOST_HOOKED_POINTS:
        ahead = ((points[None] - points[:-1, None]) * directions[:, None]).sum(axis=2)
        reach = np.column_stack([-ahead.min(axis=1), ahead.max(axis=1)]) + group.diameter / 2
        to_hook = np.where(directions @ directions[[0, -1]].T < _HOOK_TURN, reach, -np.inf)
    # A hoop turns a full circle, less the corner at which it may start.
    turn = np.arccos((directions[1:] * directions[:-1]).sum(axis=1).clip(-1, 1)).sum()
    closed = turn > 1.45 * np.pi and np.linalg.norm(points[0] - points[-1]) < 0.15 * lengths.sum()
    return Pieces(
        points[:-1],
        points[1:],
        np.full(count, number),
        np.full(count, group.diameter),
        np.full(count, group.fy or np.nan),
        np.column_stack([behind, lengths.sum() - behind]),
        to_hook,
        np.full(count, closed or turn > 4 * np.pi),
    )
