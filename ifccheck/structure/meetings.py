"""Where bars meet bars: by touching, through a gusset, or by pointing at a joint they stop short of."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ..geometry.bar import Bar
from ..geometry.box import Box, cross, near_pairs, unit
from ..model.arrays import UP, Floats
from ..model.roles import Role
from .contacts import Contacts
from .pieces import CONTACT, SEAT_GAP, Form, Kind, Piece, Tie, of_form

_TOUCH = 0.002  # two bars that pass each other must really touch
_LONGEST_GUSSET = 1.2
_BASE_PLATE = 0.2
_PARALLEL = 0.985


@dataclass(frozen=True, eq=False)
class _Side:
    piece: Piece
    station: float
    end: int | None  # 0 or 1 where the bar ends at the meeting

    @property
    def point(self) -> Floats:
        # Concrete ends at the face of the joint, and a rigid offset does the rest.
        bar = self.piece.axis
        return bar.at(self.station if self.piece.is_metal else float(np.clip(self.station, 0, bar.length)))


@dataclass(frozen=True, eq=False)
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
    for i, j in near_pairs(boxes, boxes, _LONGEST_GUSSET):
        (a, stretch_a), (b, stretch_b) = owners[i], owners[j]
        if i >= j or a is b:
            continue
        meet = _end_to_end if a.role is b.role is Role.PILE else _meet  # piles meet only at a splice
        meeting = meet(a, stretch_a, b, stretch_b, plated.get((a, b), []))
        known = found[a, b]
        if meeting and all(abs(m.sides[0].station - meeting.sides[0].station) > 1.5 for m in known):
            known.append(meeting)
    meetings = _nearest_only([meeting for known in found.values() for meeting in known])
    return [_tie(meeting, contacts) for meeting in meetings]


def _plated_pairs(
    pieces: list[Piece], owners: list[Piece], boxes: list[Box]
) -> dict[tuple[Piece, Piece], list[Box]]:
    """The plates that each pair of bars shares."""
    plates = [p.solid.box for p in of_form(pieces, Form.LOAD) if p.role is Role.PLATE and p.is_metal]
    plates = [box for box in plates if 0.08 < box.size[0] < 3]
    held: dict[int, dict[Piece, None]] = defaultdict(dict)
    for plate, bar in near_pairs(plates, boxes, 0.01):
        if owners[bar].is_metal and plates[plate].gap(boxes[bar]) <= 0.01:
            held[plate][owners[bar]] = None
    shared = defaultdict(list)
    for plate, bars in held.items():
        for pair in combinations(bars, 2):
            shared[pair].append(plates[plate])
    return shared


def _meet(a: Piece, i: int, b: Piece, j: int, plates: list[Box]) -> _Meeting | None:
    u, v = a.axis.tangents[i], b.axis.tangents[j]
    cosine = float(u @ v)
    if abs(cosine) > 0.9 and (meeting := _end_to_end(a, i, b, j, plates)):
        return meeting
    if abs(cosine) > _PARALLEL:
        return None
    between = b.axis.points[j] - a.axis.points[i]
    normal = unit(cross(u, v))
    miss, box_a, box_b = abs(between @ normal), a.boxes[i], b.boxes[j]
    half_a, half_b = box_a.extent(normal) / 2, box_b.extent(normal) / 2
    if miss > 1.5 * (half_a + half_b) + 0.2:
        return None
    along_a = (between @ u - cosine * (between @ v)) / (1 - cosine**2)
    along_b = along_a * cosine - between @ v
    sine = np.sqrt(1 - cosine**2)
    side_a = _side(a, i, along_a, box_b, v, sine)
    side_b = _side(b, j, along_b, box_a, u, sine)
    if side_a is None or side_b is None:
        return None
    gap = box_a.gap(box_b)
    ends = [side for side in (side_a, side_b) if side.end is not None]
    clearance = CONTACT if ends else _TOUCH
    crossing = (side_a.point + side_b.point) / 2
    plated = any(ends or plate.distance(crossing) <= half_a + half_b for plate in plates)
    if plated or gap <= clearance:
        return _Meeting((side_a, side_b), 0.0, miss=miss)
    # Only steel stops short for a gusset, and then its own axis leads into the other member.
    short = [side for side in ends if side.piece.is_metal and not 0 < side.station < side.piece.axis.length]
    aimed = miss <= max(half_a, half_b) + 0.25 * min(half_a, half_b) + 0.02
    reach = _gusset(a.axis, b.axis) if a.is_metal and b.is_metal else _BASE_PLATE
    if short and aimed and gap <= reach and Role.PILE not in (a.role, b.role):
        return _Meeting((side_a, side_b), gap, miss=miss)
    return None


def _gusset(a: Bar, b: Bar) -> float:
    return float(min(np.clip(2.5 * max(a.size, b.size), 0.5, _LONGEST_GUSSET), 0.4 * min(a.length, b.length)))


def _side(
    piece: Piece, stretch: int, along: float, other: Box, direction: Floats, sine: float
) -> _Side | None:
    """None where the meeting point is too far beyond the bar, or belongs to another stretch."""
    bar = piece.axis
    tangent = bar.tangents[stretch]
    station = float(bar.stations[stretch] + along)
    if not (stretch == 0 or along >= -0.05) or not (
        stretch == len(bar.tangents) - 1 or station <= bar.stations[stretch + 1] + 0.05
    ):
        return None
    zone = other.extent(unit(tangent - (tangent @ direction) * direction)) / 2 / max(sine, 0.3) + 0.05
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
        between = two.points[-end_b] - one.points[-end_a]
        forward = unit(out_a - out_b) if out_a @ out_b < 0 else None
        if forward is None:
            continue
        gap = float(between @ forward)
        aside = between - gap * forward
        offset = float(np.linalg.norm(aside))
        room = max(a.boxes[i].extent(unit(aside)), b.boxes[j].extent(unit(aside))) / 2 if offset > 1e-6 else 1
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
    return 2 * int(np.log(piece.axis.section.area * 1e6) / 0.07) + int(piece.is_level)


def _nearest_only(meetings: list[_Meeting]) -> list[_Meeting]:
    """A steel end goes to one joint, however many members it brushes or points at."""
    by_end: dict[tuple[Piece, int], list[tuple[_Meeting, _Side, _Side]]] = defaultdict(list)
    for meeting in meetings:
        for own, other in (meeting.sides, meeting.sides[::-1]):
            if own.end is not None and own.piece.is_metal:
                by_end[own.piece, own.end].append((meeting, own, other))
    dropped = set()
    for (piece, _), options in by_end.items():
        stronger = [o for o in options if heft(o[2].piece) > heft(piece)]
        passing = [o for o in options if o[2].end is None]
        equal = [o for o in passing if heft(o[2].piece) >= heft(piece) - 1]
        choices = [*stronger, *equal] or passing or [o for o in options if not o[0].inline] or options
        best, chosen, _ = min(
            choices,
            key=lambda o: (o[0].gap // 0.27, o[0].miss // 0.065, -heft(o[2].piece), round(o[0].gap, 3)),
        )
        splices = [own for meeting, own, _ in options if meeting.inline and meeting.gap == 0]
        for meeting, own, other in options:
            # What lies beyond a splice meets the next length of the member, not this one.
            beyond = not (meeting.inline or 0 < own.station < piece.axis.length)
            if beyond and any(abs(own.station - s.station) > joint_size(piece.axis) for s in splices):
                dropped.add(meeting)
            elsewhere = abs(own.station - chosen.station) > joint_size(piece.axis)
            yields = other.end is None or heft(other.piece) >= heft(piece)
            # A splice across a gap is believed only at a joint that something else explains.
            unexplained = meeting.inline and meeting.gap > 0.1 and best.inline
            if unexplained or (elsewhere and yields and not (meeting.inline and meeting.gap == 0)):
                dropped.add(meeting)
    return [meeting for meeting in meetings if meeting not in dropped]


def joint_size(bar: Bar) -> float:
    """Ties closer together than this along a bar are one joint."""
    return float(min(np.clip(0.6 * bar.size, 0.1, 0.35), bar.length / 4))


def _tie(meeting: _Meeting, contacts: Contacts) -> Tie:
    lower, upper = sorted(meeting.sides, key=lambda side: (side.piece.is_level, side.point[2]))
    rigid = Tie(Kind.RIGID, upper.piece, lower.piece, upper.point, lower.point, inline=meeting.inline)
    if meeting.inline or not upper.piece.is_level:
        return rigid
    clear = upper.point[2] - lower.point[2] - (_depth(upper) + _depth(lower)) / 2
    if not lower.piece.is_metal:
        level = lower.piece.is_level
        ledge = _on_concrete(lower, upper, clear, contacts) if level else None
        loose = level or upper.piece.is_metal or upper.piece.material.precast
        return (_on_concrete(upper, lower, clear, contacts) if loose else None) or ledge or rigid
    if lower.piece.is_level and clear > -0.03 and _depth(upper) <= 4 * _depth(lower):
        return Tie.at(Kind.SEAT, upper.piece, lower.piece, upper.point - UP * _depth(upper) / 2)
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
    box = side.piece.boxes[0]
    return float(np.abs(box.axes[1:, 2]) @ box.size[1:])


def seat_centre(piece: Piece, points: Floats) -> Floats:
    """Under the bar's centroid, where the seat is wide enough for that."""
    bar = piece.axis
    centre = points.mean(axis=0)
    over = bar.at(bar.station_of(centre))
    centred = np.linalg.norm((over - centre)[:2]) < bar.section.width / 2
    return np.append(over[:2] if centred else centre[:2], np.median(points[:, 2]))
