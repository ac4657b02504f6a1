"""Supports that the rebuild assumed, but that the rest of the bridge speaks against.

No model shows the ground, so whatever ends below the deck with nothing under it is stood on it. A hanger, a
hung block and a pier head that has lost its columns all end so.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..model.arrays import Floats, as_point
from ..model.notes import Finding
from ..model.roles import Role
from ..model.sections import Shape
from ..text import Text
from .chains import Chain
from .gaps import whole
from .ground import SUPPORTS_NEED
from .pieces import Form, Kind, Piece, Tie, tied_groups
from .roles import Framing

_MOST_SLENDER = 140  # L / r; steel codes allow no main strut beyond it
_NO_COLUMN = (Shape.ANGLE, Shape.TEE)
_ABREAST = 2.0


@dataclass(frozen=True, eq=False)
class _Prop:
    """Posts and blocks that together take load from the level members down to assumed supports."""

    pieces: list[Piece]
    ground: Tie
    tops: list[Tie]  # to what it carries
    place: Floats  # along and across the bridge
    drop: float  # from what it carries to its foot, piles apart

    @property
    def base(self) -> Piece:
        return self.ground.upper

    @property
    def carried(self) -> list[Piece]:
        return [piece for tie in self.tops for piece, _ in tie.ends if piece not in self.pieces]

    @property
    def is_piled(self) -> bool:
        return any(piece.role is Role.PILE for piece in self.pieces)

    @property
    def has_pads(self) -> bool:
        return any(tie.bearing for tie in self.tops)

    def is_abreast_of(self, place: Floats) -> bool:
        """On a skew too."""
        along, across = np.abs(self.place - place)
        return bool(along <= 1.2 * across + _ABREAST)


def doubtful_props(framing: Framing) -> Iterator[Finding]:
    """Where geometry cannot tell, the members get a note of the assumption instead."""
    yield from _missed_seats(framing)
    props, layout = _props(framing), framing.layout
    lines = {tie: layout.local(tie.at_upper)[0] for tie in layout.lines}
    heads = _heads_on_legs(framing)
    for prop in props:
        name = prop.base.element.name
        inner = _is_between(prop, [place for tie, place in lines.items() if tie not in prop.tops])
        if _has_lost_its_legs(prop, heads, props, inner=inner):
            message = Text(
                "{name} looks like a pier head, but has no columns or piles under it. It was analysed as "
                "standing on the ground. Model what carries it, or give its support in the project file.",
                name=name,
            )
        elif not prop.has_pads and (_is_a_hanger(prop) or (inner and _is_hung(prop, props, framing))):
            message = Text(
                "{name} was taken to stand on the ground and prop the span, but it may only hang from it. "
                "Give its support in the project file, or say that it has none.",
                name=name,
            )
        else:
            if _is_unfounded(prop) and (inner or not lines or prop.base.hint is Role.PIER_HEAD):
                _note_assumed_ground(prop)
            continue
        point = as_point(prop.ground.at_upper)
        yield Finding("false_support", message, whole(framing), point, True, SUPPORTS_NEED)


def _missed_seats(framing: Framing) -> Iterator[Finding]:
    lines = framing.layout.lines
    seated = {line for tie, line in lines.items() if tie.lower}
    for tie, line in lines.items():
        if tie.bearing and not (tie.lower or tie.fixity) and line in seated:
            name = tie.bearing.element.name
            message = Text("{name} misses the seat that the other bearings of its line stand on.", name=name)
            point = as_point(tie.at_upper)
            yield Finding("false_support", message, whole(framing), point, True, SUPPORTS_NEED)


def _props(framing: Framing) -> list[_Prop]:
    layout = framing.layout
    standing = [p for p in layout.pieces if p.form is Form.BLOCK or (p.form is Form.BAR and not p.is_level)]
    standing = [piece for piece in standing if piece.role not in (Role.DIAGONAL, Role.CHORD)]
    props = []
    for group in tied_groups(standing, layout.ties, Kind.RIGID):
        own = [tie for piece in group for tie in framing.ties_of[piece]]
        assumed = [tie for tie in own if tie.lower is None and tie.kind is Kind.RIGID]
        tops = [tie for tie in own if tie.lower and not (tie.upper in group and tie.lower in group)]
        if assumed and tops:
            ground = min(assumed, key=lambda tie: tie.at_upper[2])
            foot = min((p.solid.bottom for p in group if p.role is not Role.PILE), default=-np.inf)
            soffit = min(p.solid.bottom for tie in tops for p, _ in tie.ends if p not in group)
            place = layout.local(np.mean([tie.at_upper for tie in tops], axis=0))[:2]
            props.append(_Prop(group, ground, tops, place, soffit - foot))
    return props


def _is_between(prop: _Prop, places: list[float]) -> bool:
    """Inside a span of the other supports."""
    offsets = np.array(places) - prop.place[0]
    return bool(len(offsets) and offsets.min() < -_ABREAST and offsets.max() > _ABREAST)


def _heads_on_legs(framing: Framing) -> list[Piece]:
    legs = (Role.COLUMN, Role.PILE)
    pairs = ((tie.upper, tie.lower) for tie in framing.layout.ties if tie.lower)
    return list(dict.fromkeys(a for a, b in pairs if a.role is Role.PIER_HEAD and b.role in legs))


def _has_lost_its_legs(prop: _Prop, heads: list[Piece], props: list[_Prop], *, inner: bool) -> bool:
    """A bank seat at the end of a bridge is much like a pier head, so there it must be a copy of one."""
    base = prop.base
    if base.form is not Form.BLOCK or base.forced or not any(t.lower is base for t in prop.tops):
        return False
    if base.hint is Role.PIER_HEAD:
        return bool(heads) or inner
    if base.hint in (Role.ABUTMENT, Role.FOOTING):
        return False
    size = base.solid.plan_box.size
    if not inner:
        return any(np.allclose(size, head.solid.plan_box.size, rtol=0.02) for head in heads)
    seats = any(tie.kind is Kind.BEARING for tie in prop.tops)
    as_shallow = any(size[2] <= 1.5 * head.solid.plan_box.size[2] for head in heads)
    return seats and (as_shallow or (size[2] < 2.5 and _stops_short(prop, props)))


def _stops_short(prop: _Prop, props: list[_Prop]) -> bool:
    """It reaches less than half as far down as any support elsewhere along the bridge."""
    others = [other.drop for other in props if not other.is_abreast_of(prop.place)]
    return len(others) > 1 and not prop.is_piled and prop.drop < min(others) / 2


def _is_a_hanger(prop: _Prop) -> bool:
    """A lone steel bar that could be no column, with or without a block at its foot."""
    bars = [piece for piece in prop.pieces if piece.form is Form.BAR]
    if len(bars) != 1 or not bars[0].is_metal or bars[0].forced or bars[0].hint is Role.PILE:
        return False
    (post,) = bars
    levels = [point[2] for tie in prop.tops for piece, point in tie.ends if piece is post]
    if len(levels) < len(prop.tops):
        return False
    section = post.axis.section
    if post.role is Role.PILE:  # the soil holds a pile, however long
        return section.shape in _NO_COLUMN or post.axis.size < 0.15
    radius = (min(section.iy, section.iz) / section.area) ** 0.5
    return section.shape in _NO_COLUMN or min(levels) - post.solid.bottom > _MOST_SLENDER * radius


def _is_hung(prop: _Prop, props: list[_Prop], framing: Framing) -> bool:
    """Of a post or a block inside a span."""
    has_column = any(piece.form is Form.BAR and not piece.is_metal for piece in prop.pieces)
    if prop.is_piled or prop.base.hint is Role.FOOTING or (has_column and prop.base.form is Form.BLOCK):
        return False
    chains = {framing.chain_of[piece] for piece in prop.carried if piece.is_level}
    main = {chain for chain in chains if framing.layout.runs_along(chain.direction)}
    is_post = all(piece.form is Form.BAR for piece in prop.pieces)
    height = max(piece.solid.top for piece in prop.pieces) - prop.base.solid.bottom
    is_short = height <= (3.0 if prop.base.is_metal else 1.5)
    if is_short and chains and (is_post or len(main or chains) == 1):
        return True
    return _stops_short(prop, props) or _holds_part_of_the_width(prop, chains, props, framing)


def _holds_part_of_the_width(prop: _Prop, chains: set[Chain], props: list[_Prop], framing: Framing) -> bool:
    """A pier holds every girder, or else a cross beam that it stands evenly under."""
    layout = framing.layout
    row = [other for other in props if other.is_abreast_of(prop.place)]
    held = {framing.chain_of[piece] for other in row for piece in other.carried if piece.is_level}
    neighbours = {beam for chain in chains for met in framing.met(chain) for beam in (met, *framing.met(met))}
    girders = [
        chain
        for chain in chains | neighbours
        if chain.role in (Role.GIRDER, Role.CHORD)
        and min(layout.local(chain.stops[end].point)[0] for end in (0, -1)) < prop.place[0]
        and max(layout.local(chain.stops[end].point)[0] for end in (0, -1)) > prop.place[0]
        and chain.lead.solid.bottom < min(piece.solid.top for piece in prop.carried) + 0.5
    ]
    if held.issuperset(girders) or any(chain.role is Role.PIER_HEAD for chain in held):
        return False
    across = np.array([layout.local(chain.lead.solid.centroid)[1] for chain in girders])
    feet = np.array([other.place[1] for other in row])
    is_even = abs(feet.min() + feet.max() - across.min() - across.max()) <= np.ptp(across) / 2
    return not (is_even and any(not layout.runs_along(chain.direction) for chain in held))


def _is_unfounded(prop: _Prop) -> bool:
    """It is neither on piles nor on a footing."""
    is_footing = prop.base.form is Form.BLOCK and (len(prop.pieces) > 1 or prop.base.hint is Role.FOOTING)
    return not (prop.is_piled or is_footing)


def _note_assumed_ground(prop: _Prop) -> None:
    note = Text("A post or block under it has no foundation modelled, and is taken to stand on the ground.")
    for piece in dict.fromkeys(prop.carried):
        piece.notes.append(note)
