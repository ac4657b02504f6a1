"""Settles which of the ties that geometry suggests are real."""

from collections import defaultdict
from collections.abc import Mapping, Set

import numpy as np
import shapely

from ..model.roles import Role
from ..text import Text
from .contacts import Contacts
from .ground import holds_diaphragm
from .pieces import BEARS_LOAD, SEAT_GAP, Form, Kind, Piece, Tie, group_index, of_form, tied_groups
from .seats import bar_seats, slab_seats

Steel = Mapping[Piece, Set[object]]  # the bars and tendons in each piece
_SAME_SUPPORT = 2.0
_LONGEST_APPROACH = 10.0


def settle(pieces: list[Piece], ties: list[Tie], contacts: Contacts, steel: Steel) -> list[Tie]:
    ties = _not_past_bearings(ties)
    ties = _cast_onto_end_beams(ties)
    ties = _drop_seats_beside_bearings(pieces, ties)
    ties += _seats_across_gaps(pieces, ties, contacts)
    ties = _set_ground_slabs_aside(pieces, ties)
    ties = _seated_or_cast_in(ties, steel)
    ties = _part_simple_spans(ties, steel)
    return _drop_false_props(pieces, _drop_side_touches(pieces, ties))


def _decks(pieces: list[Piece], ties: list[Tie]) -> dict[Piece, int]:
    """Numbers the sets of bars and slabs that act together, apart from blocks and bearings."""
    spanning = of_form(pieces, Form.BAR, Form.SLAB)
    return group_index(tied_groups(spanning, ties, Kind.RIGID, Kind.SEAT, Kind.UNDER_SLAB))


def _not_past_bearings(ties: list[Tie]) -> list[Tie]:
    """A thin pad leaves the deck almost touching its pier, but the load still goes through the pad."""
    pads: dict[Piece | None, list[Tie]] = defaultdict(list)
    for tie in ties:
        if tie.bearing:
            pads[tie.lower].append(tie)

    def bypasses(tie: Tie, seat: Piece | None, deck: Piece | None) -> bool:
        if tie.bearing or seat is None or deck is None or not (deck.is_level or deck.form is Form.SLAB):
            return False
        return any(
            (deck is pad.upper or deck.solid.bottom > pad.at_upper[2])
            and (tie.kind is Kind.UNDER_SLAB or _apart(pad, tie) < _SAME_SUPPORT)
            for pad in pads[seat]
        )

    return [t for t in ties if not (bypasses(t, t.lower, t.upper) or bypasses(t, t.upper, t.lower))]


def _cast_onto_end_beams(ties: list[Tie]) -> list[Tie]:
    """What itself stands on bearings is part of the deck, not a seat for it, nor part of the abutment."""
    borne = {tie.upper for tie in ties if tie.bearing}
    kept = []
    for tie in ties:
        if not tie.bearing and tie.lower in borne and tie.kind is not Kind.UNDER_SLAB:
            tie.weak, tie.kind = False, Kind.RIGID if tie.kind is Kind.BEARING else tie.kind
        blocks = [piece for piece, _ in tie.ends if piece.form is Form.BLOCK]
        deck, wall = (
            sorted(blocks, key=lambda piece: piece not in borne) if len(blocks) == 2 else (None, None)
        )
        brushes_wall = (
            deck in borne and wall not in borne and deck and wall and wall.solid.bottom < deck.solid.bottom
        )
        if tie.bearing or not brushes_wall:
            kept.append(tie)
    return kept


def _drop_seats_beside_bearings(pieces: list[Piece], ties: list[Tie]) -> list[Tie]:
    """A deck that has bearings on an abutment does not also bear where it grazes it."""
    decks = _decks(pieces, ties)
    bodies = group_index(tied_groups(of_form(pieces, Form.BLOCK), ties, Kind.RIGID))

    def place(tie: Tie) -> tuple[object, object]:
        return decks.get(tie.upper, tie.upper), bodies.get(tie.lower, tie.lower) if tie.lower else None

    modelled = defaultdict(list)
    for tie in ties:
        if tie.bearing:
            modelled[place(tie)].append(tie)

    def grazes(tie: Tie) -> bool:
        if tie.bearing or tie.kind not in (Kind.BEARING, Kind.SEAT):
            return False
        # A girder whose own bearing is missing must not borrow its neighbours'.
        return any(
            other.upper is tie.upper
            or np.linalg.norm(other.at_upper - tie.at_upper) < _SAME_SUPPORT / 2
            or tie.upper.form is Form.SLAB
            for other in modelled[place(tie)]
        ) or (bool(modelled[place(tie)]) and tie.kind is Kind.BEARING)

    return [tie for tie in ties if not grazes(tie)]


def _seats_across_gaps(pieces: list[Piece], ties: list[Tie], contacts: Contacts) -> list[Tie]:
    """Girders often hover over their seats, as the bearings were never modelled."""
    decks = _decks(pieces, ties)
    bodies = group_index(
        tied_groups(of_form(pieces, *BEARS_LOAD), [t for t in ties if not t.weak], Kind.RIGID)
    )
    served = {(decks.get(t.upper), bodies[t.lower]) for t in ties if t.bearing and t.lower}
    seated = {(t.upper, bodies[t.lower]) for t in ties if t.kind is Kind.BEARING and t.lower}
    on_beams = {tie.upper for tie in ties if tie.kind is Kind.UNDER_SLAB}
    found: dict[tuple[int, int], list[Tie]] = defaultdict(list)
    for piece in decks:
        if not (piece.is_level or (piece.form is Form.SLAB and piece not in on_beams)):
            continue
        for lower in contacts.near(piece, Form.BLOCK, Form.BAR):
            key = (decks[piece], bodies[lower])
            if lower.is_metal or bodies[lower] == bodies[piece] or key in served or (piece, key[1]) in seated:
                continue
            if (
                lower.form is Form.BAR
                and (piece.form is Form.SLAB or decks[lower] == decks[piece])
                and piece.form is Form.SLAB
            ):
                continue
            seats = (bar_seats if piece.is_level else slab_seats)(piece, lower, contacts, SEAT_GAP)
            found[key] += [seat for seat in seats if seat.kind is Kind.BEARING]
    ties = [tie for tie in ties if tie.kind is Kind.BEARING]
    return [seat for key, seats in found.items() for seat in _main_seats(seats, key, ties, decks, bodies)]


def _main_seats(
    seats: list[Tie], key: tuple[int, int], ties: list[Tie], decks: dict[Piece, int], bodies: dict[Piece, int]
) -> list[Tie]:
    """Of all that hovers over a seat, only the deepest members that span onto it take bearings."""
    direct = [t for t in ties if t.lower and (decks.get(t.upper), bodies[t.lower]) == key]
    spanning = [seat for seat in seats if seat.upper.form is Form.SLAB or _near_end(seat)]
    if not spanning:
        return []
    deepest = max(_depth(tie.upper) for tie in [*spanning, *direct])
    chosen: list[Tie] = []
    for seat in spanning:
        repeated = any(
            t.upper is seat.upper and np.linalg.norm(t.at_upper - seat.at_upper) < 1 for t in chosen
        )
        if _depth(seat.upper) >= 0.75 * deepest and not repeated:
            chosen.append(seat)
    return chosen


def _depth(piece: Piece) -> float:
    return piece.axis.size if piece.bar else 0.0


def _near_end(seat: Tie) -> bool:
    """The seat crosses the bar, and does not run along under it as under an end cross beam."""
    assert seat.lower is not None
    box = seat.lower.solid.plan_box
    return bool(box.size[0] < 2 * box.size[1] or abs(box.axes[0] @ seat.upper.axis.direction) < 0.85)


def _set_ground_slabs_aside(pieces: list[Piece], ties: list[Tie]) -> list[Tie]:
    """A short slab beyond the deck, held along one edge at most, is an approach slab."""
    held: dict[Piece, list[np.ndarray]] = defaultdict(list)
    for tie in ties:
        if tie.upper.form is Form.SLAB and not tie.inline:
            held[tie.upper] += [tie.at_upper[:2], tie.at_lower[:2]]
    slabs = of_form(pieces, Form.SLAB)
    spanning = [
        slab
        for slab in slabs
        if held[slab]
        and shapely.multipoints(held[slab]).convex_hull.distance(shapely.Point(slab.solid.centroid))
        < 0.25 * slab.solid.plan_box.size[1] + 0.3
    ]
    for slab in slabs:
        if slab in spanning or slab.forced or not spanning:
            continue
        main = min(spanning, key=lambda other: float(other.solid.box.distance(slab.solid.centroid)))
        box = main.solid.plan_box
        beyond = abs((slab.solid.centroid - box.centre) @ box.axes[0]) > box.size[0] / 2
        short = slab.solid.plan_box.extent(box.axes[0]) < min(_LONGEST_APPROACH, box.size[0])
        if beyond and (short or slab.hint is Role.SURFACING):
            slab.become(
                Form.ASIDE, Role.APPROACH_SLAB, Text("An approach slab: taken to rest on the ground.")
            )
    return [tie for tie in ties if all(piece.form is not Form.ASIDE for piece, _ in tie.ends)]


def _seated_or_cast_in(ties: list[Tie], steel: Steel) -> list[Tie]:
    """A girder on a ledge may also butt against the head. Only bars that cross the joint make it rigid."""
    seats: dict[frozenset[Piece | None], list[Tie]] = defaultdict(list)
    for tie in ties:
        if tie.kind is Kind.BEARING and tie.lower and tie.upper.form is Form.BAR:
            seats[frozenset((tie.upper, tie.lower))].append(tie)
    dropped = set()
    for tie in ties:
        if tie.kind is Kind.RIGID and tie.lower:
            near = [s for s in seats[frozenset((tie.upper, tie.lower))] if _apart(s, tie) < _SAME_SUPPORT]
            cast = steel[tie.upper] & steel[tie.lower] and not any(seat.bearing for seat in near)
            dropped |= set(near) if cast else {tie} if near else set()
    for tie in (tie for pair in seats.values() for tie in pair if not tie.bearing and tie.lower):
        assert tie.lower is not None
        if steel[tie.upper] & steel[tie.lower]:
            tie.kind = Kind.RIGID
    return [tie for tie in ties if tie not in dropped]


def _apart(a: Tie, b: Tie) -> float:
    return float(np.linalg.norm((a.at_upper - b.at_upper)[:2]))


def _part_simple_spans(ties: list[Tie], steel: Steel) -> list[Tie]:
    """Spans that meet end to end, each on its own seat, are continuous only if steel runs through."""
    bearings = defaultdict(list)
    for tie in ties:
        if tie.kind is Kind.BEARING:
            bearings[tie.upper].append(tie)

    def own_bearings(piece: Piece, tie: Tie) -> list[Tie]:
        reach = _SAME_SUPPORT if piece.bar else max(_SAME_SUPPORT, piece.solid.plan_box.size[1] / 2)
        return [bearing for bearing in bearings[piece] if _apart(bearing, tie) < reach]

    dropped = set()
    for tie in (tie for tie in ties if tie.inline):
        assert tie.lower is not None
        ours, theirs = own_bearings(tie.upper, tie), own_bearings(tie.lower, tie)
        if not (ours and theirs):
            continue
        one_pad = any(a.bearing and a.bearing is b.bearing for a in ours for b in theirs)
        if not (one_pad or steel[tie.upper] & steel[tie.lower]):
            dropped.add(tie)
            for piece in (tie.upper, tie.lower):
                piece.notes.append(Text("Spans that each have their own seat are taken as simple spans."))
        elif len(ours) == len(theirs) == 1 and ours[0].bearing is theirs[0].bearing:
            # Two seats under one continuous beam would clamp it.
            ours[0].at_upper = ours[0].at_lower = (ours[0].at_upper + theirs[0].at_upper) / 2
            dropped.add(theirs[0])
    return [tie for tie in ties if tie not in dropped]


def _drop_side_touches(pieces: list[Piece], ties: list[Tie]) -> list[Tie]:
    """A deck on bearings moves freely past the walls that it touches."""
    decks = _decks(pieces, ties)
    borne = {decks.get(tie.upper) for tie in ties if tie.kind is Kind.BEARING} - {None}
    grounded = {tie.lower for tie in ties if tie.kind is Kind.BEARING}
    bodies = group_index(tied_groups(of_form(pieces, Form.BLOCK), ties, Kind.RIGID))
    seats = {bodies[piece] for piece in grounded if piece in bodies}

    def passes(tie: Tie) -> bool:
        if not (
            tie.weak and tie.kind is Kind.RIGID and tie.lower in bodies and decks.get(tie.upper) in borne
        ):
            return False
        assert tie.lower is not None
        if holds_diaphragm(tie):
            return False
        return bodies[tie.lower] in seats or tie.lower.solid.bottom < tie.upper.solid.bottom - 0.3

    return [tie for tie in ties if not passes(tie)]


def _drop_false_props(pieces: list[Piece], ties: list[Tie]) -> list[Tie]:
    """A wall that stands on a beam and touches another that goes to the ground must not hold the beam up."""
    base: dict[Piece, float] = {}
    for body in tied_groups(of_form(pieces, Form.BLOCK), ties, Kind.RIGID):
        base |= dict.fromkeys(body, min(block.solid.bottom for block in body))
    return [
        tie
        for tie in ties
        if not (tie.upper in base and tie.lower and tie.lower.is_level)
        or base[tie.upper] > tie.lower.solid.bottom - 1.0
    ]
