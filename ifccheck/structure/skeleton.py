"""Joints: ties that lie close together on a bar, or meet in one rigid body, become one point."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ..geometry.box import norm
from ..model.arrays import Floats
from .meetings import heft, joint_size
from .pieces import Form, Kind, Piece, Tie, groups, of_form

_FLUSH = 0.05  # an end this near a joint is in it


@dataclass(eq=False, slots=True)
class Stop:
    """A joint, or a free end, as one bar sees it."""

    piece: Piece
    station: float
    ties: list[Tie]
    joint: int = -1

    @property
    def point(self) -> Floats:
        return self.piece.axis.at(self.station)

    @property
    def tangent(self) -> Floats:
        return self.piece.axis.tangent(self.station)


class Skeleton:
    def __init__(self, pieces: list[Piece], ties: list[Tie]) -> None:
        places: dict[Piece, list[tuple[float, Tie]]] = defaultdict(list)
        for tie in ties:
            for piece, point in tie.ends:
                if piece.form is Form.BAR and tie.kind is not Kind.UNDER_SLAB:
                    places[piece].append((piece.axis.station_of(point), tie))
        self.stops = {bar: _stops(bar, places[bar]) for bar in of_form(pieces, Form.BAR)}
        self._stop = {(s.piece, tie): s for stops in self.stops.values() for s in stops for tie in s.ties}
        blocks = of_form(pieces, Form.BLOCK)
        spots: list[Stop | Piece] = [*(stop for stops in self.stops.values() for stop in stops), *blocks]
        rigid = (
            (self._stop.get((tie.upper, tie), tie.upper), self._stop.get((tie.lower, tie), tie.lower))
            for tie in ties
            if tie.kind is Kind.RIGID and tie.lower and Form.SLAB not in (tie.upper.form, tie.lower.form)
        )
        joints = groups(spots, rigid)
        self.bodies: dict[Piece, int] = {}
        self.at: dict[int, list[Stop]] = defaultdict(list)
        for joint, together in enumerate(joints):
            for spot in together:
                if isinstance(spot, Stop):
                    spot.joint = joint
                    self.at[joint].append(spot)
                else:
                    self.bodies[spot] = joint
        by_size = sorted(blocks, key=lambda block: block.solid.volume)
        centres = {self.bodies[block]: block.solid.centroid for block in by_size}
        self.body_joints = frozenset(centres)
        self.points = [
            centres[joint] if joint in centres else max(self.at[joint], key=_importance).point
            for joint in range(len(joints))
        ]
        # The ties that stay links or supports, by the joint that they hold up and that they bear on.
        self.held_by: dict[int, list[Tie]] = defaultdict(list)
        self.holding: dict[int, list[Tie]] = defaultdict(list)
        for tie in ties:
            if is_link(tie):
                for side, (piece, _) in zip((self.held_by, self.holding), tie.ends, strict=False):
                    if piece.form is not Form.SLAB:
                        side[self.joint_of(piece, tie)].append(tie)

    def joint_of(self, piece: Piece, tie: Tie) -> int:
        return self.bodies[piece] if piece.form is Form.BLOCK else self._stop[piece, tie].joint

    def is_founded(self, joint: int) -> bool:
        """On the ground, on a bearing, or part of a rigid body."""
        return joint in self.body_joints or any(tie.kind is not Kind.SEAT for tie in self.held_by[joint])


def is_link(tie: Tie) -> bool:
    if tie.kind is Kind.UNDER_SLAB or (tie.inline and tie.lower):
        return False
    return tie.kind is not Kind.RIGID or not tie.lower or Form.SLAB in (tie.upper.form, tie.lower.form)


def _importance(stop: Stop) -> int:
    return heft(stop.piece)


def _stops(piece: Piece, places: list[tuple[float, Tie]]) -> list[Stop]:
    bar, size = piece.axis, joint_size(piece.axis)
    clusters: list[list[tuple[float, Tie]]] = []
    for station, tie in sorted(places, key=lambda place: place[0]):
        if clusters and station - clusters[-1][-1][0] <= size and station - clusters[-1][0][0] <= 2 * size:
            clusters[-1].append((station, tie))
        else:
            clusters.append([(station, tie)])
    stops = [Stop(piece, _station(piece, cluster), [tie for _, tie in cluster]) for cluster in clusters]
    start, end = Stop(piece, 0.0, []), Stop(piece, bar.length, [])
    if not stops:
        return [start, end]
    # What projects beyond the last joint is an overhang, unless it lies within the joint itself.
    lengths = (stops[0].station, bar.length - stops[-1].station)
    outermost = zip(lengths, (stops[0], stops[-1]), strict=True)
    kept = [length > _FLUSH and length > _within_joint(stop) for length, stop in outermost]
    if len(stops) == 1 and not any(kept):
        kept[int(lengths[1] > lengths[0])] = True
    return [start] * int(kept[0]) + stops + [end] * int(kept[1])


def _station(piece: Piece, cluster: list[tuple[float, Tie]]) -> float:
    if cluster[-1][0] - cluster[0][0] < 1e-9:
        return cluster[0][0]
    return max(cluster, key=lambda place: _say(piece, place[1]))[0]


def _say(piece: Piece, tie: Tie) -> tuple[bool, int, int]:
    """Which tie places the joint: the member whose axis it truly meets, the heavier first, or a bearing."""
    other = tie.lower if tie.upper is piece else tie.upper
    if tie.kind is not Kind.RIGID or tie.inline or other is None or other.form is not Form.BAR:
        return tie.kind is Kind.BEARING, -1000, 0
    miss = norm(tie.at_upper - tie.at_lower)
    return True, -int(miss / 0.013), heft(other)


def _within_joint(stop: Stop) -> float:
    reach, tangent = _FLUSH, stop.tangent
    for tie in stop.ties:
        other = tie.lower if tie.upper is stop.piece else tie.upper
        if other is None or tie.kind is not Kind.RIGID:
            continue
        if other.form is Form.BAR:
            reach = max(reach, other.boxes[0].breadth(tangent) / 2 + 0.1)
            reach = max(reach, 0.5 * stop.piece.axis.size if tie.inline or stop.piece.is_metal else 0.0)
        else:
            ends = stop.piece.axis.points[[0, -1]]
            sunk = np.linalg.norm(ends - stop.point, axis=1)[other.solid.box.distance(ends) < 0.06]
            reach = max(reach, float(sunk.max(initial=0.0)) + 0.01)
    return reach
