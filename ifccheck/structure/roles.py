"""Roles, from how the members carry one another."""

from collections import defaultdict
from collections.abc import Container

import numpy as np

from ..geometry.box import unit
from ..model.arrays import Floats, Ints
from ..model.roles import Role
from ..model.sections import Shape
from .chains import Chain
from .layout import Layout
from .pieces import Form, Kind, Piece, Tie, of_form
from .skeleton import Skeleton

_BRACING_SHAPES = (Shape.ANGLE, Shape.DOUBLE_ANGLE, Shape.PIPE, Shape.CIRCLE, Shape.TEE, Shape.RECTANGLE)


class Framing:
    """The chains of one structure, with what each meets."""

    def __init__(self, layout: Layout, skeleton: Skeleton, chains: list[Chain]) -> None:
        self.layout, self.skeleton, self.chains = layout, skeleton, chains
        self.chain_of: dict[Piece | None, Chain] = {
            piece: chain for chain in chains for piece in chain.pieces
        }
        self.at: dict[int, list[Chain]] = defaultdict(list)
        for chain in chains:
            for joint in chain.joints:
                self.at[joint].append(chain)
        self.ties_of: dict[Piece, list[Tie]] = defaultdict(list)
        for tie in layout.ties:
            for piece, _ in tie.ends:
                self.ties_of[piece].append(tie)
        self._places: dict[Chain, tuple[Ints, Floats]] = {}
        self.top_chords: set[Chain] = set()  # known once the roles are
        self.slab_ties = _bearing_slabs(layout)
        self.under_slab = {self.chain_of[tie.lower] for tie in self.slab_ties if tie.lower}

    def others(self, chain: Chain, joint: int) -> list[Chain]:
        return [other for other in self.at[joint] if other is not chain]

    def met(self, chain: Chain) -> list[Chain]:
        return [other for joint in chain.joints for other in self.others(chain, joint)]

    def places(self, chain: Chain) -> tuple[Ints, Floats]:
        """Its joints that have ties, and where they are in the layout."""
        if chain not in self._places:
            points = np.array([self.skeleton.points[joint] for joint in chain.tied_joints]).reshape(-1, 3)
            self._places[chain] = np.array(chain.tied_joints, dtype=np.int64), self.layout.local(points)
        return self._places[chain]

    def with_role(self, *roles: Role) -> list[Chain]:
        return [chain for chain in self.chains if chain.role in roles]


def _bearing_slabs(layout: Layout) -> set[Tie]:
    """A slab may stand a haunch clear of its girders, but not of bracing or of a beam under other beams."""
    ties = [(tie, tie.lower) for tie in layout.ties if tie.kind is Kind.UNDER_SLAB and tie.lower]
    along = {tie.upper for tie, beam in ties if layout.runs_along(beam.axis.direction)}
    touched = {beam for tie, beam in ties if not tie.weak}
    covered = {tie.lower for tie in layout.ties if tie.kind is Kind.SEAT and tie.upper in touched}
    return {
        tie
        for tie, beam in ties
        if not tie.weak
        or (beam not in covered and (layout.runs_along(beam.axis.direction) or tie.upper not in along))
    }


def assign_roles(framing: Framing) -> None:
    for chain in framing.chains:
        forced = [piece.hint for piece in chain.pieces if piece.forced]
        chain.role = forced[0] if len(forced) == len(chain.pieces) else chain.lead.role
    _find_trusses(framing)
    for chain in framing.chains:
        if chain.role is None and not chain.is_level:
            chain.role = _sloping_role(chain, framing)
    framing.top_chords = {chord for chord in framing.with_role(Role.CHORD) if _is_top_chord(chord, framing)}
    for chain in framing.chains:
        chain.supports = {joint for joint in chain.joints if _stands_at(joint, chain, framing)}
    for chain in framing.chains:
        if chain.role is None and _is_plan_bracing(chain, framing):
            chain.role = Role.BRACING
    own = {chain: set(chain.supports) for chain in framing.chains}
    for chain in framing.chains:
        chain.supports |= {joint for joint in chain.joints if _is_carried_at(joint, chain, framing, own)}
    for chain in framing.chains:
        chain.role = chain.role or _beam_role(chain, framing, own[chain])
        for piece in chain.pieces:
            piece.role = piece.hint if piece.forced else chain.role
    _name_blocks(framing)
    _name_slabs(framing.layout)


def _find_trusses(framing: Framing) -> None:
    webs: dict[Chain, list[Chain]] = defaultdict(list)
    for chain in framing.chains:
        if chain.role in (None, Role.DIAGONAL) and not chain.is_level:
            for chord in _chords_of(chain, framing):
                webs[chord].append(chain)
    for chord, web in webs.items():
        cross_frame = bool(framing.layout.lines) and not framing.layout.runs_along(chord.direction)
        knee_braces = all(any(_is_post(other, framing, webs) for other in framing.met(w)) for w in web)
        if chord.role in (None, Role.CHORD) and len(web) >= 2 and not knee_braces and not cross_frame:
            chord.role = Role.CHORD
            for chain in web:
                chain.role = Role.DIAGONAL
    for chain in framing.chains:
        if chain.role is None and chain.is_upright:
            ends = [framing.others(chain, joint) for joint in (chain.joints[0], chain.joints[-1])]
            if all(any(other.role in (Role.CHORD, Role.DIAGONAL) for other in end) for end in ends):
                chain.role = Role.DIAGONAL


def _chords_of(web: Chain, framing: Framing) -> list[Chain]:
    """A diagonal slopes between bars in its own vertical plane. A hanger joins an arch to its tie."""
    if web.direction[2] <= 0.99:
        heading = unit(web.direction * [1, 1, 0])
        flatter = [
            o for o in framing.met(web) if abs(o.direction[2]) < min(0.5, abs(web.direction[2]) - 0.15)
        ]
        return [other for other in flatter if abs(unit(other.direction * [1, 1, 0]) @ heading) > 0.97]
    if not (framing.layout.lines and web.lead.is_metal) or framing.skeleton.is_founded(web.joints[0]):
        return []
    lower, upper = (
        [o for o in framing.others(web, joint) if framing.layout.runs_along(o.direction) and not o.is_upright]
        for joint in (web.joints[0], web.joints[-1])
    )
    return [chord for chord in (*lower, *upper) if abs(chord.direction[2]) < 0.5] if lower and upper else []


def _is_post(chain: Chain, framing: Framing, chords: Container[Chain]) -> bool:
    foot = chain.joints[0]
    on_chord = any(other in chords for other in framing.others(chain, foot))
    return chain.is_upright and framing.skeleton.is_founded(foot) and not on_chord


def _sloping_role(chain: Chain, framing: Framing) -> Role:
    if chain.is_upright:
        between_beams = (
            chain.lead.is_metal and chain.length < 3 and not framing.skeleton.is_founded(chain.joints[0])
        )
        return (
            Role.BRACING
            if between_beams and framing.layout.lines and all(s.ties for s in chain.stops)
            else Role.COLUMN
        )
    if not chain.lead.is_metal or chain in framing.under_slab:
        return Role.COLUMN if chain.direction[2] > 0.7 else Role.GIRDER
    carries = len([joint for joint in chain.joints if framing.others(chain, joint)]) > 3
    if (
        chain.direction[2] > 0.7
        and framing.skeleton.is_founded(chain.joints[0])
        and chain.lead.axis.size > 0.15
    ):
        return Role.COLUMN
    return Role.GIRDER if carries else Role.BRACING


def _stands_at(joint: int, chain: Chain, framing: Framing) -> bool:
    skeleton = framing.skeleton
    if joint in skeleton.body_joints and not skeleton.held_by[joint] and len(framing.at[joint]) == 1:
        return False  # a pedestal that the beam carries
    passing = all(c.is_level and not c.ends_at(joint) for c in framing.at[joint])
    if joint in skeleton.body_joints and not skeleton.held_by[joint] and passing:
        return False  # a thick diaphragm
    posts = [other for other in framing.others(chain, joint) if other.role in (Role.COLUMN, Role.PILE)]
    return skeleton.is_founded(joint) or any(joint != post.joints[0] for post in posts)


def _is_plan_bracing(chain: Chain, framing: Framing) -> bool:
    skeleton, section = framing.skeleton, chain.lead.axis.section
    carries = chain in framing.under_slab or any(skeleton.holding[joint] for joint in chain.joints)
    seated = any(tie.upper in chain.pieces for joint in chain.joints for tie in skeleton.held_by[joint])
    met = [other for other in framing.met(chain) if other.is_level]
    if not (chain.lead.is_metal and met and chain.stops[0].ties and chain.stops[-1].ties):
        return False
    along, across, _ = np.abs(framing.layout.axes @ chain.direction)
    light = section.iy < 0.25 * max(other.lead.axis.section.iy for other in met)
    # A light diagonal that the stringers happen to touch is still only a brace.
    brushed = light and min(along, across) > 0.26 and chain not in framing.under_slab
    if seated or (carries and not brushed):
        return False
    if section.shape in _BRACING_SHAPES and light:
        return True
    if min(along, across) > 0.26:
        # Bracing runs both ways, or across square bays. Skew cross beams all run one way.
        crossing = [other for other in met if not framing.layout.runs_along(other.direction)]
        as_heavy = [o for o in crossing if o.lead.axis.section.area >= 0.8 * section.area]
        return along > 1.2 * across or any(
            abs(other.direction @ chain.direction) < 0.97 for other in as_heavy
        )
    # A strut between top chords carries no floor.
    chords = [other for other in met if other.role is Role.CHORD]
    floor = any(other.role is None and framing.layout.runs_along(other.direction) for other in met)
    return bool(across > along and chords and not floor) and framing.top_chords.issuperset(chords)


def _is_top_chord(chord: Chain, framing: Framing) -> bool:
    webs = [other for other in framing.met(chord) if other.role is Role.DIAGONAL]
    return bool(webs) and np.mean([w.lead.solid.centroid[2] for w in webs]) < chord.lead.solid.centroid[2]


def _is_carried_at(joint: int, chain: Chain, framing: Framing, own: dict[Chain, set[int]]) -> bool:
    seats = [tie.lower for tie in framing.skeleton.held_by[joint] if tie.upper in chain.pieces]
    if any(seat not in framing.chain_of or framing.chain_of[seat].role is not Role.BRACING for seat in seats):
        return True
    if chain.role is Role.CHORD:
        return False
    for other in framing.others(chain, joint):
        if other.role in (Role.CHORD, Role.DIAGONAL):
            return True
        if other.role is Role.BRACING or (len(own[chain]) > 1 and not chain.ends_at(joint)):
            continue
        ours, theirs = chain.ends_at(joint), other.ends_at(joint)
        if ours != theirs:
            if ours:
                return True
        elif len(own[other]) > 1 or _stiffness(other) > 1.01 * _stiffness(chain):
            return len(own[chain]) < 2 or ours
    return False


def _stiffness(chain: Chain) -> float:
    return chain.lead.material.modulus * chain.lead.axis.section.iy


def _beam_role(chain: Chain, framing: Framing, own: set[int]) -> Role:
    skeleton, layout = framing.skeleton, framing.layout
    along = layout.runs_along(chain.direction)
    bears_deck = any(tie.kind is Kind.BEARING for joint in chain.joints for tie in skeleton.holding[joint])
    on_posts = any(other.role in (Role.COLUMN, Role.PILE) for other in framing.met(chain))
    on_bearings = any(tie.kind is Kind.BEARING for joint in own for tie in skeleton.held_by[joint])
    named = chain.lead.hint is Role.PIER_HEAD
    if (
        own
        and not on_bearings
        and (bears_deck or (on_posts and (named or not (along or chain.lead.is_metal))))
    ):
        return Role.PIER_HEAD
    if not along:
        return Role.CROSS_BEAM
    carriers = [o for joint in chain.supports - own for o in framing.others(chain, joint)]
    carriers += [
        framing.chain_of[t.lower] for j in chain.supports - own for t in skeleton.held_by[j] if t.lower
    ]
    # Beams that run between cross beams on the bearings are the main girders.
    secondary = [other for other in carriers if len(other.supports) > 1 and not _is_founded(other, framing)]
    return Role.STRINGER if len(own) < 2 and secondary else Role.GIRDER


def _is_founded(chain: Chain, framing: Framing) -> bool:
    return sum(_stands_at(joint, chain, framing) for joint in chain.joints) > 1


def _name_blocks(framing: Framing) -> None:
    last = max(framing.layout.lines.values(), default=0)
    for block in of_form(framing.layout.pieces, Form.BLOCK):
        block.role = block.hint if block.forced else _block_role(block, framing, last)


def _block_role(block: Piece, framing: Framing, last_line: int) -> Role:
    lines, ties = framing.layout.lines, framing.ties_of[block]
    joint = framing.skeleton.bodies[block]
    held = {lines[tie] for tie in framing.skeleton.holding[joint] if tie in lines}
    at_end = bool(held & {0, last_line}) or block.hint is Role.ABUTMENT
    under = {tie.lower.role if tie.lower else None for tie in ties if tie.upper is block}
    seats = [tie for tie in ties if tie.kind is Kind.BEARING]
    has_column = any(tie.lower is block and tie.upper.role is Role.COLUMN for tie in ties)
    length, width, height = block.solid.plan_box.size
    if any(tie.upper is block for tie in seats):
        return Role.CROSS_BEAM
    if Role.COLUMN in under or block.hint is Role.PIER_HEAD:
        return Role.PIER_HEAD
    base = has_column or (height < width and (not seats or length < 3) and block.hint is not Role.ABUTMENT)
    if base and Role.PILE in under:
        return Role.CAP
    if base and any(tie.lower is None for tie in ties):
        return Role.FOOTING
    return Role.ABUTMENT if at_end else Role.PIER_HEAD if seats and Role.PILE in under else Role.WALL


def _name_slabs(layout: Layout) -> None:
    """Floors lie one above another. A slab with none above or below it is a deck."""
    slabs = of_form(layout.pieces, Form.SLAB)

    def stacked(a: Piece, b: Piece) -> bool:
        apart = abs(a.solid.centroid[2] - b.solid.centroid[2]) > 2
        return apart and a.solid.plan_hull.intersection(b.solid.plan_hull).area > 0.3 * a.solid.plan_hull.area

    storeys = not layout.lines and any(stacked(a, b) for a in slabs for b in slabs)
    for slab in slabs:
        slab.role = slab.hint if slab.forced else Role.SLAB if storeys else Role.DECK
