"""The second half of the rebuild: the frame model of one structure."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..geometry.box import axes_along
from ..geometry.nearby import Nearby
from ..model.arrays import Floats
from ..model.frame import CONTINUOUS, PINNED, Link, Releases, Support
from ..model.roles import Role
from ..model.structure import Bearing
from ..project.corrections import Corrections
from ..text import Text
from .beams import Cuts, add_bar
from .builder import Builder
from .chains import Chain
from .columns import Columns
from .fixity import bearing_stiffness, held, hinged_in_plan, pinned_ends, rigid_units
from .grillage import Grillage, add_grillage
from .pieces import Form, Kind, Piece, Tie, of_form
from .restraints import Lengths, Restraints
from .roles import Framing
from .skeleton import is_link
from .slab_links import SlabLinks
from .slabs import plan_slabs

_RELEASES = {"pinned": PINNED, "rigid": CONTINUOUS}
_HINGED_IN_PLAN: Releases = (False, False, False, False, False, True)


@dataclass(frozen=True, eq=False)
class Assembled:
    grillages: list[Grillage]
    bearings: list[Bearing]
    lengths: dict[Piece, Lengths]


def assemble(
    builder: Builder, framing: Framing, given: Mapping[str, Corrections], plates: Nearby
) -> Assembled:
    layout, skeleton = framing.layout, framing.skeleton
    plans = plan_slabs(framing)
    loaded: dict[Piece | None, list[float]] = defaultdict(list)
    for rest in (rest for plan in plans for rest in plan.rests):
        loaded[rest.tie.lower].append(rest.station)
    _add_bars(builder, framing, loaded, given)
    for block in of_form(layout.pieces, Form.BLOCK):
        builder.nodes_of[block] = [skeleton.bodies[block]]
        builder.weigh(
            block, block.role or Role.WALL, skeleton.bodies[block], block.solid.centroid, block.weight
        )
    grillages = [add_grillage(builder, plan.slabs, plan.grid, layout) for plan in plans]

    for tie in layout.lines:
        tie.fixity = tie.fixity or given[(tie.bearing or tie.upper).global_id].fixity
        if tie.lower and not tie.bearing and tie.fixity is None:
            tie.upper.notes.append(Text("Where no bearing is modelled, a member rests freely on its seat."))
    units = rigid_units(framing)
    stiffness = bearing_stiffness(framing, units)
    bearings = _add_links(builder, framing, stiffness)
    anchors = np.array([layout.local(tie.at_upper)[0] for tie, values in stiffness.items() if values[0] > 0])
    beams: dict[int, list[Chain]] = defaultdict(list)
    for chain in (chain for chain in framing.chains if chain.is_level):
        beams[units[chain.lead]].append(chain)
    under_slab: dict[int, float] = {}
    for plan, grillage in zip(plans, grillages, strict=True):
        links = SlabLinks(builder, framing, grillage, plan.rests)
        under_slab |= links.bear()
        links.hold_in_plan(units, beams, anchors)
    restraints = Restraints(framing, builder, under_slab, Columns(framing, units, stiffness), plates)
    lengths = {piece: own for chain in framing.chains for piece, own in restraints.of(chain).items()}
    return Assembled(grillages, bearings, lengths)


def _add_bars(
    builder: Builder,
    framing: Framing,
    loaded: Mapping[Piece | None, list[float]],
    given: Mapping[str, Corrections],
) -> None:
    defaults = dict.fromkeys(hinged_in_plan(framing), _HINGED_IN_PLAN) | dict.fromkeys(
        pinned_ends(framing), PINNED
    )
    for chain in framing.chains:
        # Stringers are detailed to slide, so that they do not strain with the chords or girders.
        held_at = [joint for joint in chain.joints if joint in chain.supports]
        slides = chain.role is Role.STRINGER and chain.lead.is_metal
        sliding = frozenset(j for j in held_at[1:] if slides and not framing.skeleton.is_founded(j))
        for piece in chain.pieces:
            stops, said = framing.skeleton.stops[piece], given[piece.global_id]
            words = [said.release_start, said.release_end][:: -1 if piece.flipped else 1]
            start, end = (
                _RELEASES[word] if word and stop.ties else defaults.get(stop, CONTINUOUS)
                for stop, word in zip((stops[0], stops[-1]), words, strict=True)
            )
            add_bar(builder, piece, stops, Cuts(loaded.get(piece, []), (start, end), sliding))


def _add_links(builder: Builder, framing: Framing, stiffness: Mapping[Tie, Floats]) -> list[Bearing]:
    layout, skeleton = framing.layout, framing.skeleton
    bearings, weighed = [], set()
    for tie in filter(is_link, layout.ties):
        upper, *lower = (
            builder.nearest_node(piece, point) if piece.form is Form.SLAB else skeleton.joint_of(piece, tie)
            for piece, point in tie.ends
        )
        if lower == [upper]:
            continue
        global_id = (tie.bearing or tie.upper).global_id
        axes, values = _hold(tie, framing, stiffness)
        if lower:
            builder.links.append(Link(global_id, (upper, lower[0]), tie.at_upper, axes, values))
        else:
            builder.supports.append(Support(global_id, upper, tie.at_upper, axes, values))
        if tie.kind is Kind.BEARING:
            link, support = (len(builder.links) - 1, None) if lower else (None, len(builder.supports) - 1)
            bearings.append(Bearing(global_id, link, support, tie.bearing is not None, layout.lines[tie]))
        if tie.bearing and tie.bearing not in weighed:
            weighed.add(tie.bearing)
            builder.nodes_of[tie.bearing] = [(lower or [upper])[0]]
            builder.weigh(tie.bearing, Role.BEARING, (lower or [upper])[0], tie.at_upper, tie.bearing.weight)
    return bearings


def _hold(tie: Tie, framing: Framing, stiffness: Mapping[Tie, Floats]) -> tuple[Floats, Floats]:
    if tie.kind is Kind.BEARING:
        return framing.layout.axes, stiffness[tie]
    if tie.kind is Kind.LATERAL:
        return axes_along(tie.upper.axis.direction, framing.layout.axes[0]), held(0, 1, 1, 0, 0, 0)
    if tie.kind is Kind.SEAT:
        # A beam with a single seat is a bracket, and must be clamped to stay there.
        alone = not framing.chain_of[tie.upper].links_joints
        return axes_along(tie.upper.axis.direction * [1, 1, 0]), held(1, 1, 1, 1, alone, alone)
    return framing.layout.axes, held(*np.ones(6))
