"""Findings where a gap in the model would let load miss a member, or leave by a support that is not there."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from ..model.arrays import as_point
from ..model.deck import Deck
from ..model.notes import Finding
from ..model.roles import Role
from ..text import Text
from .chains import Chain
from .ground import SUPPORTS_NEED
from .pieces import BEARS_LOAD, CONTACT, Form, Kind, Piece, Tie, ids, of_form
from .roles import Framing

_DECK_ZONE = 2.5  # a beam further below the deck than this is part of a pier or a foundation
_WIDEST_SPLICE = 0.2
_BESIDE_THE_DECK = 1.0
_LONGEST_BARE = 2.5
_STEP = 0.5
_NEGLIGIBLE = 0.01  # of the weight of the members beneath


def hovering_supports(framings: list[Framing], pieces: list[Piece]) -> Iterator[Finding]:
    """The ground cannot be above another part of the bridge."""
    solids = of_form(pieces, *BEARS_LOAD)
    hulls = shapely.STRtree([piece.solid.plan_hull for piece in solids])
    framing_of = {piece: framing for framing in framings for piece in framing.layout.pieces}
    for framing in framings:
        own = framing.layout.pieces
        assumed = [t for t in framing.layout.ties if not (t.lower or t.fixity or t.upper.role is Role.PILE)]
        for tie in assumed:
            base = tie.upper.solid.plan_hull if tie.upper.form is Form.BLOCK else shapely.Point(tie.at_upper)
            near = (solids[index] for index in hulls.query(base, "intersects"))
            lower = max((p for p in near if _is_under(p, tie, base)), key=lambda p: p.solid.top, default=None)
            if lower is None:
                continue
            beneath = framing_of[lower].layout.pieces if lower in framing_of else [lower]
            members = of_form(beneath, Form.BAR, Form.SLAB)
            light = sum(p.weight for p in own) < _NEGLIGIBLE * sum(p.weight for p in members)
            # A loose wing wall over a footing changes little on the rest of the bridge.
            alone = not of_form(own, Form.BAR, Form.SLAB) and (light or lower.form is Form.BLOCK)
            message = Text(
                "{name} stops {gap:.2f} m above {lower}, and nothing carries it. It was analysed on a "
                "support that is not there, so its load never reached what lies beneath.",
                name=tie.upper.element.name,
                lower=lower.element.name,
                gap=_underside(tie) - lower.solid.top,
            )
            blocked = _with_bearings(own, framing) + (() if alone else ids(beneath))
            point = as_point(tie.at_upper)
            yield Finding("false_support", message, tuple(dict.fromkeys(blocked)), point, True, SUPPORTS_NEED)
            break


def missing_lengths(framing: Framing) -> Iterator[Finding]:
    """Truss members stop short for their gussets. A girder that does so is not all there."""
    skeleton = framing.skeleton
    for one, two in (pair for chain in framing.with_role(Role.GIRDER) for pair in pairwise(chain.pieces)):
        stop = skeleton.stops[one][-1]
        if skeleton.is_founded(stop.joint):
            continue
        gap = float((two.axis.points[0] - one.axis.points[-1]) @ stop.tangent)
        between = [s.piece.boxes[0] for s in skeleton.at[stop.joint] if s.piece not in (one, two)]
        filled = max((np.abs(box.axes[1:] @ stop.tangent) @ box.size[1:] for box in between), default=0)
        if gap > filled + _WIDEST_SPLICE:
            message = Text(
                "{name} has a gap of {gap:.2f} m in it, which was analysed as if it were whole.",
                name=one.element.name,
                gap=gap,
            )
            yield Finding("missing_length", message, whole(framing), as_point(stop.point), blocking=True)


def _underside(tie: Tie) -> float:
    return tie.bearing.solid.bottom if tie.bearing else float(tie.at_upper[2])


def _is_under(piece: Piece, tie: Tie, base: shapely.Geometry) -> bool:
    if piece is tie.upper or piece.solid.top > _underside(tie) - CONTACT / 2:
        return False
    # Bracing and cross beams may pass below a support, and hold nothing up.
    if piece.is_metal and not piece.is_upright and tie.upper.form is not Form.BLOCK:
        return False
    hull = piece.solid.plan_hull
    return bool(hull.intersection(base).area >= 0.3 * min(hull.area, base.area))


def _with_bearings(pieces: list[Piece], framing: Framing) -> tuple[str, ...]:
    return ids([*pieces, *(tie.bearing for tie in framing.layout.ties if tie.bearing)])


def whole(framing: Framing) -> tuple[str, ...]:
    """Every element of the structure that bears load."""
    return _with_bearings(framing.layout.pieces, framing)


def _idle(framing: Framing) -> list[Chain]:
    """Girders and stringers that take load from no slab, whether directly or through the floor's beams."""
    seats = [
        {framing.chain_of[piece] for piece, _ in tie.ends if piece in framing.chain_of}
        for tie in framing.layout.ties
        if tie.kind in (Kind.SEAT, Kind.BEARING)
    ]
    loaded = set(framing.under_slab)
    for carried, carrying in (
        ((Role.STRINGER,), (Role.CROSS_BEAM,)),
        ((Role.CROSS_BEAM,), (Role.GIRDER, Role.STRINGER)),
        ((Role.STRINGER,), (Role.CROSS_BEAM,)),
        ((Role.CROSS_BEAM,), (Role.GIRDER,)),
    ):
        sources = {chain for chain in loaded if chain.role in carried}
        reached = [other for chain in sources for other in framing.met(chain)]
        reached += [other for pair in seats if pair & sources for other in pair]
        loaded |= {chain for chain in reached if chain.role in carrying}
    return [chain for chain in framing.with_role(Role.GIRDER, Role.STRINGER) if chain not in loaded]


def _places(chain: Chain, framing: Framing) -> np.ndarray:
    points = [
        piece.axis.at(station)
        for piece in chain.pieces
        for station in np.arange(min(_STEP, piece.axis.length) / 2, piece.axis.length, _STEP)
    ]
    return framing.layout.local(np.array(points))[:, :2]


def _at_deck_level(chain: Chain, deck: Deck) -> bool:
    return chain.lead.solid.top > deck.lowest - _DECK_ZONE


def clear_of_slab(framing: Framing, deck: Deck | None) -> Iterator[Finding]:
    if not (deck and deck.slab and deck.carriers):
        return
    highest = max(float(carrier.levels.max()) for carrier in deck.carriers)
    idle = [
        piece
        for chain in _idle(framing)
        if _at_deck_level(chain, deck)
        and chain.lead.solid.top < highest
        and shapely.contains_xy(deck.outline, _places(chain, framing)).mean() > 0.5
        for piece in chain.pieces
    ]
    if idle:
        message = Text(
            "{name} lies under the slab without reaching it, so it took none of the slab's load directly "
            "({count} in all). Raise it, or model the haunch.",
            name=idle[0].element.name,
            count=len(ids(idle)),
        )
        yield Finding("clear_of_slab", message, ids(idle), as_point(idle[0].solid.centroid), blocking=True)


def beyond_deck(framing: Framing, deck: Deck) -> tuple[str, ...]:
    """Main members over which the deck is missing, along the bridge or across it."""
    idle = set(_idle(framing)) if deck.slab else set()
    reaches = np.array([part.bounds[::2] for part in shapely.get_parts(deck.outline)])
    found: list[Piece] = []
    for chain in framing.with_role(Role.GIRDER, Role.CHORD):
        if not (deck.carriers and _at_deck_level(chain, deck) and framing.layout.runs_along(chain.direction)):
            continue
        places = _places(chain, framing)
        if chain in idle:
            bare = shapely.distance(deck.outline, shapely.points(places)) > _BESIDE_THE_DECK
        else:
            bare = ((places[:, 0] < reaches[:, :1]) | (places[:, 0] > reaches[:, 1:])).all(axis=0)
        if _STEP * bare.sum() > _LONGEST_BARE:
            found += chain.pieces
    return ids(found)
