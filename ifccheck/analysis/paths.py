"""Routes along the tops of members, such as a guideway beam or a crane's runway."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..model.arrays import UP, Floats, Ints
from ..model.frame import Frame, Segment
from ..model.structure import Member, Structure
from .extremes import divisions
from .loads import POINT, Loads, Route, SegmentLoads

BESIDE = 1e-5  # m; shear jumps at a station, so the load stands just before it and just after
LONGEST_GAP = 3.0  # m between the ends of two beams in line, as over a pier head


@dataclass(frozen=True, eq=False)
class Path:
    frame: Frame
    stations: Floats
    segments: Ints  # (stations,)
    at: Floats  # along the segment
    centroids: Floats  # (stations, 3)
    centres: Floats  # (stations, 3) on top of the beam
    headings: Floats  # (stations, 3) level unit vectors
    spans: tuple[float, ...]

    @property
    def nodes(self) -> Ints:
        return np.unique([self.frame.segments[index].nodes for index in self.segments])

    @property
    def curvature(self) -> Floats:
        return curvature(self.stations, self.centres)

    def line(self, push: Floats, height: float = 0.0) -> Route:
        """`push` is the unit load ahead, to the left and up: one vector, or one for each station."""
        forces = to_world(push, self.headings)
        vectors = np.hstack([forces, np.cross(self.centres + height * UP - self.centroids, forces)])
        count = len(self.stations)
        along = SegmentLoads(np.arange(count), self.segments, self.at, np.full(count, POINT), vectors)
        nodal = sparse.csr_array((count, 6 * len(self.frame.nodes)))
        return Route(self.stations, np.zeros(1), self.centres[None], Loads(nodal, along))


def to_world(push: Floats, headings: Floats) -> Floats:
    push = np.broadcast_to(push, headings.shape)
    return push[:, :1] * headings + push[:, 1:2] * np.cross(UP, headings) + push[:, 2:] * UP


def curvature(stations: Floats, centres: Floats, chord: float = 10.0) -> Floats:
    """In plan, positive to the left. It is taken over chords, since curves are built from straights."""
    chord = min(chord, (stations[-1] - stations[0]) / 2)
    middle = stations.clip(stations[0] + chord, stations[-1] - chord)
    plan = (centres[:, 0] - centres[0, 0]) + 1j * (centres[:, 1] - centres[0, 1])
    behind, here, ahead = (np.interp(middle + step, stations, plan) for step in (-chord, 0.0, chord))
    return np.angle((ahead - here) * np.conj(here - behind)) / chord


def paths(structure: Structure, members: Sequence[Member]) -> list[Path]:
    """Members that follow one another form one path, whichever way each was drawn."""
    frame, parts = structure.frame, divisions(structure)
    left, found = [member for member in members if member.segments], []
    while left:
        used = [left.pop(0)]
        chain = [(index, True) for index in used[0].segments]
        for _ in range(2):
            while following := _following(frame, chain[-1], left):
                member, forward = following
                left.remove(member)
                used.append(member)
                chain += [(index, forward) for index in member.segments[:: 1 if forward else -1]]
            chain = [(index, not forward) for index, forward in reversed(chain)]
        spans = [span.length for member in used for span in member.spans if span.free_end is None]
        chain = [link for link in chain if frame.segments[link[0]].length > 100 * BESIDE]
        if chain:
            found.append(_path(frame, chain, parts, tuple(spans or [member.length for member in used])))
    return found


def _ends(segment: Segment, forward: bool) -> tuple[Floats, Floats]:
    return (segment.start, segment.end) if forward else (segment.end, segment.start)


def _following(frame: Frame, last: tuple[int, bool], members: Sequence[Member]) -> tuple[Member, bool] | None:
    start, end = _ends(frame.segments[last[0]], last[1])
    heading = _heading(start, end)
    options = []
    for member in members:
        for forward in (True, False):
            first, second = _ends(frame.segments[member.segments[0 if forward else -1]], forward)
            gap = first - end
            in_line = abs(gap @ np.cross(UP, heading)) < 0.5 and abs(gap @ UP) < 1.0
            if in_line and -0.5 < gap @ heading < LONGEST_GAP and _heading(first, second) @ heading > 0.7:
                options.append((float(np.linalg.norm(gap)), member, forward))
    return min(options, key=lambda option: option[0])[1:] if options else None


def _heading(start: Floats, end: Floats) -> Floats:
    level = (end - start) * [1, 1, 0]
    return level / max(float(np.linalg.norm(level)), 1e-12)


def _path(frame: Frame, chain: Sequence[tuple[int, bool]], parts: Ints, spans: tuple[float, ...]) -> Path:
    pieces, travelled, previous = [], 0.0, None
    for index, forward in chain:
        segment = frame.segments[index]
        start, end = _ends(segment, forward)
        travelled += 0.0 if previous is None else max(float((start - previous) @ _heading(start, end)), 0.0)
        run = (np.linspace(0, segment.length, parts[index] + 1)[:, None] + [-BESIDE, BESIDE]).ravel()[1:-1]
        centroids = start + np.outer(run / segment.length, end - start)
        pieces.append(
            (
                travelled + run,
                np.full(len(run), index),
                run if forward else segment.length - run,
                centroids,
                centroids + _top(segment) * UP,
                np.tile(_heading(start, end), (len(run), 1)),
            )
        )
        travelled, previous = travelled + segment.length, end
    stations, segments, at, centroids, centres, headings = map(np.concatenate, zip(*pieces, strict=True))
    return Path(frame, stations, segments, at, centroids, centres, headings, spans)


def _top(segment: Segment) -> float:
    side = np.cross(segment.up, segment.end - segment.start) / segment.length
    corners = np.reshape(segment.section.outline.bounds, (2, 2))
    return float(np.nan_to_num(corners * [side[2], segment.up[2]]).max(axis=0).sum())
