"""Where bars meet bars: by touching, through a gusset, or by pointing at a joint they stop short of."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..geometry.bar import Bar
from ..geometry.box import Box, near_pairs, norm, unit
from ..model.arrays import UP, Floats, Ints
from ..model.roles import Role
from .contacts import Contacts
from .pieces import CONTACT, SEAT_GAP, Form, Kind, Piece, Tie, of_form

_TOUCH = 0.002  # two bars that pass each other must really touch
_LONGEST_GUSSET = 1.2
_BASE_PLATE = 0.2
_PARALLEL = 0.985
_PAIRS_AT_ONCE = 20_000


class _Crossing(NamedTuple):
    """Where the axes of two straight stretches, a and b, come nearest."""

    cosine: float
    miss: float  # between the axes
    half_a: float  # half its thickness, along the line of that miss
    half_b: float
    along_a: float  # from the start of the stretch
    along_b: float
    zone_a: float  # how far from there the other bar reaches along it
    zone_b: float


@dataclass(eq=False, slots=True)
class _Side:
    piece: Piece
    station: float
    end: int | None  # 0 or 1 where the bar ends at the meeting

    @property
    def point(self) -> Floats:
        # Concrete ends at the face of the joint, and a rigid offset does the rest.
        bar = self.piece.axis
        return bar.at(self.station if self.piece.is_metal else min(max(self.station, 0.0), bar.length))


@dataclass(eq=False, slots=True)
class _Meeting:
    sides: tuple[_Side, _Side]
    gap: float  # 0 where they touch, or share a gusset
    inline: bool = False
    miss: float = 0.0  # between the two axes


def join_bars(pieces: list[Piece], contacts: Contacts) -> list[Tie]:
    bars = of_form(pieces, Form.BAR)
    owners = [(piece, index) for piece in bars for index in range(len(piece.boxes))]
    boxes = [piece.boxes[index] for piece, index in owners]
    plated = _plated_pairs(pieces, [piece for piece, _ in owners], boxes)
    found: dict[tuple[Piece, Piece], list[_Meeting]] = defaultdict(list)
    for i, j, crossing in _crossings(owners, boxes):
        (a, stretch_a), (b, stretch_b) = owners[i], owners[j]
        plates, meeting = plated.get((a, b), []), None
        piles = a.role is b.role is Role.PILE  # they meet only at a splice
        if piles or abs(crossing.cosine) > 0.9:
            meeting = _end_to_end(a, stretch_a, b, stretch_b, plates)
        if not (meeting or piles):
            meeting = _meet(a, stretch_a, b, stretch_b, plates, crossing)
        if meeting and all(abs(m.sides[0].station - meeting.sides[0].station) > 1.5 for m in found[a, b]):
            found[a, b].append(meeting)
    meetings = _nearest_only([meeting for known in found.values() for meeting in known])
    return [_tie(meeting, contacts) for meeting in meetings]


def _crossings(owners: list[tuple[Piece, int]], boxes: list[Box]) -> Iterator[tuple[int, int, _Crossing]]:
    """Of each two stretches, of different bars, that come within a gusset's length."""
    pairs = near_pairs(boxes, boxes, _LONGEST_GUSSET)
    first = np.array([number - stretch for number, (_, stretch) in enumerate(owners)], dtype=np.int64)
    pairs = pairs[first[pairs[:, 0]] < first[pairs[:, 1]]]
    starts = np.array([piece.axis.points[stretch] for piece, stretch in owners])
    tangents = np.array([piece.axis.tangents[stretch] for piece, stretch in owners])
    sides = np.array([box.axes * box.size[:, None] for box in boxes])

    def extents(which: Ints, directions: Floats) -> Floats:
        return np.abs(np.einsum("pij,pj->pi", sides[which], directions)).sum(axis=1)

    for i, j in (pairs[at : at + _PAIRS_AT_ONCE].T for at in range(0, len(pairs), _PAIRS_AT_ONCE)):
        u, v, between = tangents[i], tangents[j], starts[j] - starts[i]
        cosine, on_u, on_v = ((one * two).sum(axis=1) for one, two in ((u, v), (between, u), (between, v)))
        sine = np.sqrt(np.maximum(1 - cosine**2, 1e-6))
        normal, along = np.cross(u, v) / sine[:, None], (on_u - cosine * on_v) / sine**2
        slant = 2 * sine * np.maximum(sine, 0.3)
        columns = (
            cosine,
            np.abs((between * normal).sum(axis=1)),
            extents(i, normal) / 2,
            extents(j, normal) / 2,
            along,
            along * cosine - on_v,
            extents(j, u - cosine[:, None] * v) / slant + 0.05,
            extents(i, v - cosine[:, None] * u) / slant + 0.05,
        )
        yield from zip(
            i.tolist(), j.tolist(), map(_Crossing._make, np.array(columns).T.tolist()), strict=True
        )


def _plated_pairs(
    pieces: list[Piece], owners: list[Piece], boxes: list[Box]
) -> dict[tuple[Piece, Piece], list[Box]]:
    """The plates that each pair of bars shares."""
    plates = [p.solid.box for p in of_form(pieces, Form.LOAD) if p.role is Role.PLATE and p.is_metal]
    plates = [box for box in plates if 0.08 < box.size[0] < 3]
    held: dict[int, dict[Piece, None]] = defaultdict(dict)
    for plate, bar in near_pairs(plates, boxes, 0.01).tolist():
        if owners[bar].is_metal and plates[plate].gap(boxes[bar]) <= 0.01:
            held[plate][owners[bar]] = None
    shared = defaultdict(list)
    for plate, bars in held.items():
        for pair in combinations(bars, 2):
            shared[pair].append(plates[plate])
    return shared


def _meet(a: Piece, i: int, b: Piece, j: int, plates: list[Box], crossing: _Crossing) -> _Meeting | None:
    cosine, miss, half_a, half_b, along_a, along_b, zone_a, zone_b = crossing
    if abs(cosine) > _PARALLEL or miss > 1.5 * (half_a + half_b) + 0.2:
        return None
    side_a, side_b = _side(a, i, along_a, zone_a), _side(b, j, along_b, zone_b)
    if side_a is None or side_b is None:
        return None
    ends = [side for side in (side_a, side_b) if side.end is not None]
    plated = any(
        ends or plate.distance((side_a.point + side_b.point) / 2) <= half_a + half_b for plate in plates
    )
    gap = 0.0 if plated else a.boxes[i].gap(b.boxes[j])
    if gap <= (CONTACT if ends else _TOUCH):
        return _Meeting((side_a, side_b), 0.0, miss=miss)
    # Only steel stops short for a gusset, and then its own axis leads into the other member.
    short = [side for side in ends if side.piece.is_metal and not 0 < side.station < side.piece.axis.length]
    aimed = miss <= max(half_a, half_b) + 0.25 * min(half_a, half_b) + 0.02
    reach = _gusset(a.axis, b.axis) if a.is_metal and b.is_metal else _BASE_PLATE
    if short and aimed and gap <= reach and Role.PILE not in (a.role, b.role):
        return _Meeting((side_a, side_b), gap, miss=miss)
    return None


def _gusset(a: Bar, b: Bar) -> float:
    return min(max(2.5 * a.size, 2.5 * b.size, 0.5), _LONGEST_GUSSET, 0.4 * a.length, 0.4 * b.length)


def _side(piece: Piece, stretch: int, along: float, zone: float) -> _Side | None:
    """None where the meeting point is too far beyond the bar, or belongs to another stretch."""
    bar = piece.axis
    station = float(bar.stations[stretch]) + along
    if not (stretch == 0 or along >= -0.05) or not (
        stretch == len(bar.tangents) - 1 or station <= bar.stations[stretch + 1] + 0.05
    ):
        return None
    beyond = max(-station, station - bar.length)
    if beyond > zone + _LONGEST_GUSSET:
        return None
    return _Side(piece, station, int(station > bar.length / 2) if beyond > -zone else None)


def _end_to_end(a: Piece, i: int, b: Piece, j: int, plates: list[Box]) -> _Meeting | None:
    one, two = a.axis, b.axis
    for end_a, end_b in ((1, 0), (0, 1), (1, 1), (0, 0)):
        if i != end_a * (len(one.tangents) - 1) or j != end_b * (len(two.tangents) - 1):
            continue
        out_a, out_b = one.tangents[i] * (2 * end_a - 1), two.tangents[j] * (2 * end_b - 1)
        if out_a.dot(out_b) >= 0:
            continue
        between, forward = two.points[-end_b] - one.points[-end_a], unit(out_a - out_b)
        gap = float(between @ forward)
        aside = between - gap * forward
        offset = norm(aside)
        room = max(a.boxes[i].extent(aside), b.boxes[j].extent(aside)) / offset / 2 if offset > 1e-6 else 1
        touching = gap <= CONTACT or bool(plates)
        # Steel on either side of a joint may each stop a gusset's length short of it.
        reach = 1.5 * _gusset(one, two) if a.is_metal and b.is_metal else CONTACT
        lap = min(max(1.0, 1.5 * one.size), 0.4 * min(one.length, two.length))
        if offset <= room and -lap <= gap <= reach:
            sides = (
                _Side(a, end_a * one.length + (2 * end_a - 1) * gap / 2, end_a),
                _Side(b, end_b * two.length + (2 * end_b - 1) * gap / 2, end_b),
            )
            return _Meeting(sides, 0.0 if touching else gap, inline=True)
    return None


def heft(piece: Piece) -> int:
    """Its area in coarse steps, so that measuring noise decides nothing. Of equals, a level bar leads."""
    return 2 * int(math.log(piece.axis.section.area * 1e6) / 0.07) + int(piece.is_level)


def _nearest_only(meetings: list[_Meeting]) -> list[_Meeting]:
    """A steel end goes to one joint, however many members it brushes or points at."""
    by_end: dict[tuple[Piece, int], list[tuple[_Meeting, _Side, _Side]]] = defaultdict(list)
    for meeting in meetings:
        for own, other in (meeting.sides, meeting.sides[::-1]):
            if own.end is not None and own.piece.is_metal:
                by_end[own.piece, own.end].append((meeting, own, other))
    dropped = set()
    hefts = {piece: heft(piece) for piece in {side.piece for meeting in meetings for side in meeting.sides}}
    for (piece, _), options in by_end.items():
        size = joint_size(piece.axis)
        stronger = [o for o in options if hefts[o[2].piece] > hefts[piece]]
        passing = [o for o in options if o[2].end is None]
        equal = [o for o in passing if hefts[o[2].piece] >= hefts[piece] - 1]
        choices = [*stronger, *equal] or passing or [o for o in options if not o[0].inline] or options
        best, chosen, _ = min(
            choices,
            key=lambda o: (o[0].gap // 0.27, o[0].miss // 0.065, -hefts[o[2].piece], round(o[0].gap, 3)),
        )
        splices = [own for meeting, own, _ in options if meeting.inline and meeting.gap == 0]
        for meeting, own, other in options:
            # What lies beyond a splice meets the next length of the member, not this one.
            beyond = not (meeting.inline or 0 < own.station < piece.axis.length)
            if beyond and any(abs(own.station - s.station) > size for s in splices):
                dropped.add(meeting)
            elsewhere = abs(own.station - chosen.station) > size
            yields = other.end is None or hefts[other.piece] >= hefts[piece]
            # A splice across a gap is believed only at a joint that something else explains.
            unexplained = meeting.inline and meeting.gap > 0.1 and best.inline
            if unexplained or (elsewhere and yields and not (meeting.inline and meeting.gap == 0)):
                dropped.add(meeting)
    return [meeting for meeting in meetings if meeting not in dropped]


def joint_size(bar: Bar) -> float:
    """Ties closer together than this along a bar are one joint."""
    return min(max(0.6 * bar.size, 0.1), 0.35, bar.length / 4)


def _tie(meeting: _Meeting, contacts: Contacts) -> Tie:
    placed = ((side, side.point) for side in meeting.sides)
    (lower, at_lower), (upper, at_upper) = sorted(
        placed, key=lambda pair: (pair[0].piece.is_level, pair[1][2])
    )
    rigid = Tie(Kind.RIGID, upper.piece, lower.piece, at_upper, at_lower, inline=meeting.inline)
    if meeting.inline or not upper.piece.is_level:
        return rigid
    over, under = _depth(upper), _depth(lower)
    clear = at_upper[2] - at_lower[2] - (over + under) / 2
    if not lower.piece.is_metal:
        level = lower.piece.is_level
        ledge = _on_concrete(lower, upper, clear, contacts) if level else None
        loose = level or upper.piece.is_metal or upper.piece.material.precast
        return (_on_concrete(upper, lower, clear, contacts) if loose else None) or ledge or rigid
    if lower.piece.is_level and clear > -0.03 and over <= 4 * under:
        return Tie.at(Kind.SEAT, upper.piece, lower.piece, at_upper - UP * over / 2)
    return rigid


def _on_concrete(upper: _Side, lower: _Side, clear: float, contacts: Contacts) -> Tie | None:
    """It lies on top, or ends on a ledge. A diaphragm that is cast around a flange does neither."""
    bar = upper.piece.axis
    if lower.piece.is_level and clear < -0.25 * _depth(lower) and -0.1 < upper.station < bar.length + 0.1:
        return None
    seat = contacts.seat(upper.piece, lower.piece, SEAT_GAP)
    if not len(seat) or len(seat) > len(contacts.seat(upper.piece, lower.piece, SEAT_GAP, 0.1)):
        return None
    return Tie.at(Kind.BEARING, upper.piece, lower.piece, seat_centre(upper.piece, seat))


def _depth(side: _Side) -> float:
    return side.piece.axis.height


def seat_centre(piece: Piece, points: Floats) -> Floats:
    """Under the bar's centroid, where the seat is wide enough for that."""
    bar = piece.axis
    centre = points.mean(axis=0)
    over = bar.at(bar.station_of(centre))
    centred = np.linalg.norm((over - centre)[:2]) < bar.section.width / 2
    return np.append(over[:2] if centred else centre[:2], np.median(points[:, 2]))
