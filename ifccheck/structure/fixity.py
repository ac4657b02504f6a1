"""How bearings hold the deck, and which member ends are pinned."""

from collections import defaultdict

import numpy as np

from ..model.arrays import Floats
from ..model.frame import RIGID
from ..model.roles import Role
from ..text import Text
from .chains import Chain
from .layout import Layout
from .pieces import Form, Kind, Piece, Tie, group_index, tied_groups, ties_by_group
from .roles import Framing
from .skeleton import Stop

# Held along the bridge, across it, vertically, and about the same three axes.
_HELD = {
    "fixed": (1, 1, 1, 0, 0, 0),
    "guided": (0, 1, 1, 0, 0, 0),
    "transverse": (1, 0, 1, 0, 0, 0),
    "free": (0, 0, 1, 0, 0, 0),
    "clamped": (1, 1, 1, 1, 1, 1),
}


def held(*directions: float) -> Floats:
    return np.where(np.array(directions) > 0, RIGID, 0.0)


def is_cast_with_slab(tie: Tie, framing: Framing) -> bool:
    """A concrete beam across the bridge that meets no girder has only the slab to keep it upright."""
    assert tie.lower is not None
    chain = framing.chain_of[tie.lower]
    across = not framing.layout.runs_along(chain.direction)
    return across and not tie.lower.is_metal and not any(other.is_level for other in framing.met(chain))


def rigid_units(framing: Framing) -> dict[Piece, int]:
    """Numbers the parts that move as one. A slab that only lies on beams is a unit of its own."""
    ties = [
        tie
        for tie in framing.layout.ties
        if tie.kind in (Kind.RIGID, Kind.SEAT)
        or (tie.kind is Kind.UNDER_SLAB and is_cast_with_slab(tie, framing))
    ]
    return group_index(tied_groups(framing.layout.pieces, ties))


def bearing_stiffness(framing: Framing, units: dict[Piece, int]) -> dict[Tie, Floats]:
    layout = framing.layout
    rooted = {units[t.upper] for t in layout.ties if t.lower is None and t.kind is Kind.RIGID}
    together = [t for t in layout.ties if t.kind in (Kind.RIGID, Kind.SEAT) or t in framing.slab_ties]
    stiffness: dict[Tie, Floats] = {}
    decks = tied_groups(layout.pieces, together)
    for deck, ties in zip(decks, ties_by_group(decks, layout.lines), strict=True):
        unset = [layout.lines[tie] for tie in ties if tie.fixity is None]
        anchored = any(units[p] in rooted for p in deck) or any(_HELD[t.fixity][0] for t in ties if t.fixity)
        fixed_line = None if anchored else min(unset, default=None)
        for unit in dict.fromkeys(units[tie.upper] for tie in ties):
            unit_ties = [tie for tie in ties if units[tie.upper] == unit]
            stiffness |= _unit_stiffness(unit_ties, layout, fixed_line, unit in rooted)
        note = default_fixity_note()
        for piece in deck if unset else ():
            piece.notes.append(note)
    borne = {framing.chain_of[tie.upper] for tie in stiffness if tie.upper.is_level}
    rolling = {chain for chain in borne if _could_roll(chain, framing)}
    for tie, directions in stiffness.items():
        if tie.upper.is_level and framing.chain_of[tie.upper] in rolling:
            directions[3] = RIGID
    return stiffness


def _could_roll(chain: Chain, framing: Framing) -> bool:
    """A girder or truss with no cross frames is taken to be held upright by its bearings."""
    along = framing.layout.runs_along
    return along(chain.direction) and all(
        (other.role is Role.BRACING and other.is_level) or other.is_upright or along(other.direction)
        for other in framing.met(chain)
    )


def default_fixity_note() -> Text:
    return Text(
        "Bearing fixity is assumed: one line is fixed along the bridge and the others slide, and one "
        "bearing in each line holds it sideways."
    )


def _unit_stiffness(
    ties: list[Tie], layout: Layout, fixed_line: int | None, rooted: bool
) -> dict[Tie, Floats]:
    lines: dict[int, list[Tie]] = defaultdict(list)
    for tie in ties:
        lines[layout.lines[tie]].append(tie)
    across = {tie: float(layout.local(tie.at_upper)[1]) for tie in ties}
    # A girder on one bearing at each support is taken to be held upright there.
    narrow = all(np.ptp([across[tie] for tie in line]) < 0.3 for line in lines.values()) and not rooted
    # What rests on a single seat with no bearing, such as a head on a wall, is cast onto it.
    cast = len(lines) == 1 and not rooted and not any(t.bearing or t.fixity or t.lower is None for t in ties)
    cast = cast and all(_is_central(tie) for tie in ties)
    stiffness = {}
    for number, line in lines.items():
        middle = np.mean([across[tie] for tie in line])
        guide = min(
            line, key=lambda tie: (tie.fixity is not None, round(abs(across[tie] - middle), 1), across[tie])
        )
        guided = any(_HELD[tie.fixity][1] for tie in line if tie.fixity)
        for tie in line:
            default = (number == fixed_line, tie is guide and not guided, 1, 0, 0, 0)
            directions = np.array(_HELD["clamped"] if cast else _HELD[tie.fixity] if tie.fixity else default)
            directions[3] |= narrow
            stiffness[tie] = held(*directions)
    return stiffness


def _is_central(tie: Tie) -> bool:
    piece = tie.upper
    return piece.form is Form.BAR and 0.2 < piece.axis.station_of(tie.at_upper) / piece.axis.length < 0.8


def pinned_ends(framing: Framing) -> set[Stop]:
    """Joints are rigid, but for those that are usually cleated and are safer taken as pins."""
    through_truss = bool(framing.with_role(Role.CHORD)) and _has_overhead_bracing(framing)
    pinned, note = set(), Text("Bracing and floor beams are taken as pinned where they are cleated.")
    for chain in framing.chains:
        for piece in chain.pieces:
            stops = framing.skeleton.stops[piece]
            for stop in (stops[0], stops[-1]) if piece.is_metal else ():
                if chain.role is Role.BRACING:
                    pin = _bracing_is_held(stop, chain, framing)
                elif chain.role is Role.STRINGER or (chain.role is Role.CROSS_BEAM and through_truss):
                    pin = _is_simply_supported(stop, chain, framing)
                else:
                    pin = False
                if pin:
                    pinned.add(stop)
                    piece.notes.append(note)
    return pinned


def hinged_in_plan(framing: Framing) -> set[Stop]:
    """Where plan bracing holds the trusses square, cleats need not pass a cross beam's sideways moment."""
    braced = {joint for chain in _plan_diagonals(framing) for joint in chain.joints}
    return {
        stop
        for chain in framing.with_role(Role.CROSS_BEAM)
        if chain.lead.is_metal and chain.lead.axis.up[2] > 0.9 and braced.intersection(chain.joints)
        for stop in (chain.stops[0], chain.stops[-1])
        if chain.stops[0].ties
        and chain.stops[-1].ties
        and any(other.role is Role.CHORD for other in framing.others(chain, stop.joint))
    }


def _plan_diagonals(framing: Framing) -> list[Chain]:
    level = [chain for chain in framing.with_role(Role.BRACING) if chain.is_level]
    return [chain for chain in level if np.abs(framing.layout.axes @ chain.direction)[:2].min() > 0.26]


def _has_overhead_bracing(framing: Framing) -> bool:
    """Without it, the cross beams and web members must act together as U-frames."""
    floor = max((c.lead.solid.centroid[2] for c in framing.with_role(Role.CROSS_BEAM)), default=np.inf)
    return any(chain.lead.solid.centroid[2] > floor + 2 for chain in _plan_diagonals(framing))


def _bracing_is_held(stop: Stop, chain: Chain, framing: Framing) -> bool:
    def is_firm(end: Stop) -> bool:
        return framing.skeleton.is_founded(end.joint) or any(
            other.role is not Role.BRACING or _passes(other, end.joint, framing)
            for other in framing.others(chain, end.joint)
        )

    stops = framing.skeleton.stops[stop.piece]
    return is_firm(stops[0]) and is_firm(stops[-1])


def _passes(chain: Chain, joint: int, framing: Framing) -> bool:
    return any(stop.joint == joint for piece in chain.pieces for stop in framing.skeleton.stops[piece][1:-1])


def _is_simply_supported(stop: Stop, chain: Chain, framing: Framing) -> bool:
    """No bracket, splice or overhang at this joint needs the moment, and it is not an end frame."""
    skeleton = framing.skeleton
    if (
        stop.joint not in chain.supports
        or skeleton.is_founded(stop.joint)
        or not framing.others(chain, stop.joint)
    ):
        here = [s for s in skeleton.at[stop.joint] if s.piece in chain.pieces]
        if not (
            stop.joint in chain.supports
            and len(here) == 2
            and stop is here[1]
            and chain.role is Role.STRINGER
        ):
            return False
    if chain.role is Role.CROSS_BEAM and not any(
        o.role is Role.CHORD for o in framing.others(chain, stop.joint)
    ):
        return False
    first, last = (
        next(j for j in way if j in chain.supports) for way in (chain.joints, reversed(chain.joints))
    )
    overhung = (stop.joint == first != chain.joints[0]) or (stop.joint == last != chain.joints[-1])
    spans = sum(s.joint in chain.supports for s in skeleton.stops[stop.piece]) > 1
    return spans and not overhung
