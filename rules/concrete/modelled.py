"""The bars in the model, as straight pieces that can be cut by a plane."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Self

import numpy as np

from ifccheck.checking.rule import Context
from ifccheck.model.arrays import Bools, Floats, Ints
from ifccheck.model.elements import BarGroup
from ifccheck.model.frame import Segment

from .materials import MOST_FY, MPA, development_length, hook_length
from .supplied import no_bar_grade

LEAST_COSINE = 0.85  # a bar at a wider angle to the member is not a main bar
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
        return near.in_axes(segment.start, axes)

    def in_axes(self, origin: Floats, axes: Floats) -> Self:
        return replace(self, starts=(self.starts - origin) @ axes.T, ends=(self.ends - origin) @ axes.T)

    def within(self, low: Floats, high: Floats) -> Self:
        beyond = ((self.starts < low) & (self.ends < low)) | ((self.starts > high) & (self.ends > high))
        return self.take(np.flatnonzero(~beyond.any(axis=1)))

    def around(self, low: Floats, high: Floats) -> Self:
        """Like `within`, for many look-ups in the bars of a whole bridge."""
        axis, order, lows, highs = self._in_line
        rows = order[highs.searchsorted(low[axis]) : lows.searchsorted(high[axis], "right")]
        return self.take(np.sort(rows)).within(low, high)

    @cached_property
    def _in_line(self) -> tuple[int, Ints, Floats, Floats]:
        """Their order along the longest axis, where each starts, and the furthest reached so far."""
        axis = int(np.ptp(self.starts, axis=0).argmax()) if len(self.starts) else 0
        lows, highs = np.sort([self.starts[:, axis], self.ends[:, axis]], axis=0)
        order = lows.argsort()
        return axis, order, lows[order], np.maximum.accumulate(highs[order])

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

    def developed(self, travelled: Floats, fy: Floats, fc: float, is_top: Bools) -> Floats:
        """0 to 1, at that distance along each piece."""
        moved = travelled[:, None] * [1, -1]
        plain = np.where(fy < 295 * MPA, 2, 1)[:, None]  # low grades come as plain bars, with half the bond
        by_bond = (self.remaining + moved) / development_length(self.diameter, fy, fc, is_top.astype(float))[
            :, None
        ]
        by_hook = (self.to_hook + moved) / hook_length(self.diameter, fy, fc)[:, None]
        return (np.maximum(by_bond, by_hook) / plain).min(axis=1).clip(0, 1)


def pieces_near(segments: list[Segment], context: Context) -> Pieces:
    """Of any host, since starter bars and laps belong to the element next door."""
    points = np.array([point for segment in segments for point in (segment.start, segment.end)])
    reach = max(segment.section.depth + segment.section.width for segment in segments) + 0.5
    return all_pieces(context).around(points.min(axis=0) - reach, points.max(axis=0) + reach)


def all_pieces(context: Context) -> Pieces:
    if Pieces not in context.cache:
        hosted = (group for member in context.structure.members for group in member.bars)
        groups = {group.global_id: group for group in (*context.model.bars, *hosted)}
        context.cache[Pieces] = _all_pieces(list(groups.values()))
    pieces: Pieces = context.cache[Pieces]
    return pieces


def _all_pieces(groups: list[BarGroup]) -> Pieces:
    seen: set[bytes] = set()
    alike: dict[tuple[int, float, float | None], list[Floats]] = {}
    for group in groups:
        for path in group.paths:
            points = path[np.append(True, np.abs(path[1:] - path[:-1]).max(axis=1) > 1e-6)]
            # A bar exported twice is still one bar.
            rounded = np.rint(points * 500).astype(np.int64)
            key = min(rounded.tobytes(), rounded[::-1].tobytes())
            if len(points) > 1 and key not in seen:
                seen.add(key)
                alike.setdefault((len(points), group.diameter, group.fy), []).append(points)
    firsts = np.cumsum([0, *map(len, alike.values())])
    batches = [
        _pieces(np.array(paths), diameter, fy, first)
        for ((_, diameter, fy), paths), first in zip(alike.items(), firsts, strict=False)
    ]
    return Pieces(*(np.concatenate([getattr(batch, f.name) for batch in batches]) for f in fields(Pieces)))


def _pieces(paths: Floats, diameter: float, fy: float | None, first: int) -> Pieces:
    """`paths` is (bars, points, 3)."""
    lengths = np.linalg.norm(np.diff(paths, axis=1), axis=2)
    directions, (bars, count) = np.diff(paths, axis=1) / lengths[..., None], lengths.shape
    behind, total = np.cumsum(lengths, axis=1) - lengths, lengths.sum(axis=1)
    # A hoop turns a full circle, less the corner at which it may start.
    turn = np.arccos((directions[:, 1:] * directions[:, :-1]).sum(axis=2).clip(-1, 1)).sum(axis=1)
    closed = (turn > 1.45 * np.pi) & (np.linalg.norm(paths[:, 0] - paths[:, -1], axis=1) < 0.15 * total)
    return Pieces(
        paths[:, :-1].reshape(-1, 3),
        paths[:, 1:].reshape(-1, 3),
        np.repeat(first + np.arange(bars), count),
        np.full(bars * count, diameter),
        np.full(bars * count, fy or np.nan),
        np.stack([behind, total[:, None] - behind], axis=2).reshape(-1, 2),
        _to_hooks(paths, directions).reshape(-1, 2) + diameter / 2,
        np.repeat(closed | (turn > 4 * np.pi), count),
    )


def _to_hooks(paths: Floats, directions: Floats) -> Floats:
    reach = np.full((*directions.shape[:2], 2), -np.inf)
    if 1 < directions.shape[1] <= _MOST_HOOKED_POINTS:
        for piece, direction in enumerate(directions.transpose(1, 0, 2)):
            ahead = np.einsum("bpi,bi->bp", paths - paths[:, piece, None], direction)
            is_hooked = np.einsum("bei,bi->be", directions[:, [0, -1]], direction) < _HOOK_TURN
            reach[:, piece] = np.where(is_hooked, np.stack([-ahead.min(1), ahead.max(1)], axis=1), -np.inf)
    return reach
