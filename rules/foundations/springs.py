"""Puts each pile that has a log on soil springs.

The springs are links to one fixed node under the pile, so a pile is still one support in the results.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ifccheck.checking.rule import CannotCheck
from ifccheck.geometry.box import axes_along
from ifccheck.model.arrays import Floats
from ifccheck.model.elements import Model
from ifccheck.model.frame import CONTINUOUS, RIGID, Frame, Link, Segment, Support
from ifccheck.model.notes import Origin
from ifccheck.model.roles import Role
from ifccheck.model.structure import Bay, Member, Structure
from ifccheck.project.schema import Project
from ifccheck.structure.ground import default_pile_note
from ifccheck.text import Text

from .boreholes import project_logs
from .ground import fixity, modulus
from .groups import Pile, groups_of
from .lateral_methods import beta
from .pile_data import PileData

_HELD_HEAD, _FREE_HEAD = 1.2, 2.2  # K of the equivalent cantilever
_DIED_AWAY = 4.0  # β z, below which a pile hardly bends
_MOST_NODES = 14


@dataclass
class _Frame:
    nodes: list[Floats]
    segments: list[Segment]
    links: list[Link]
    supports: list[Support | None]  # None where one was taken away


def spring_depths(data: PileData) -> list[float]:
    """Where nodes are wanted: close together where the pile bends most. It needs the log to the tip."""
    pile, log, allowed = data.shaft, data.log, data.options.displacement
    if pile.embedded < pile.diameter:
        raise CannotCheck(Text("It does not reach the ground. Check the borehole's ground_level."))
    modulus(pile, log, pile.top, pile.tip, allowed)
    fixity(pile, log, data.rigidity, allowed)
    depths, phase = [pile.top], 0.0
    while phase < _DIED_AWAY and depths[-1] < pile.tip - 0.01 and len(depths) < _MOST_NODES:
        k = modulus(pile, log, depths[-1], min(depths[-1] + 2 * pile.diameter, pile.tip), allowed)
        decay = beta(k, pile.diameter, data.rigidity)
        step = min((0.2 + 0.22 * phase) / max(decay, 1e-6), 4 * pile.diameter, pile.embedded / 6)
        depths.append(min(depths[-1] + step, pile.tip))
        phase += decay * step
    return [(top + bottom) / 2 for top, bottom in pairwise(depths)]


def is_on_springs(pile: Pile, structure: Structure) -> bool:
    foot = structure.frame.segments[pile.segments[0]].nodes[0]
    return any(
        link.nodes[0] == foot and link.global_id == pile.members[0].global_id
        for link in structure.frame.links
    )


def put_on_springs(model: Model, structure: Structure, project: Project) -> Structure:
    if not project_logs(project) or (model.analytical and model.analytical.frame.segments):
        return structure
    old = structure.frame
    frame = _Frame(list(old.nodes), list(old.segments), list(old.links), list(old.supports))
    changed: dict[Member, Member] = {}
    for group in groups_of(structure):
        for pile in group.piles:
            with suppress(CannotCheck):  # the pile's rules give the reason
                changed |= _embed(frame, PileData(pile, group, project))
    if not changed:
        return structure
    kept = {index: support for index, support in enumerate(frame.supports) if support}
    numbers: dict[int | None, int] = {index: number for number, index in enumerate(kept)}
    new = Frame(np.array(frame.nodes), tuple(frame.segments), tuple(frame.links), tuple(kept.values()))
    members = tuple(changed.get(member, member) for member in structure.members)
    notes = [note for note in structure.assumptions if note != default_pile_note()]
    return replace(
        structure,
        frame=new,
        members=members,
        bearings=tuple(replace(b, support=numbers.get(b.support)) for b in structure.bearings),
        assumptions=tuple(
            dict.fromkeys([*notes, *(n for m in members if m.role is Role.PILE for n in m.assumptions)])
        ),
    )


def _embed(frame: _Frame, data: PileData) -> dict[Member, Member]:
    pile, ground = data.pile, data.log.ground_level
    levels = [ground - depth for depth in spring_depths(data)]
    own = {node for index in pile.segments for node in frame.segments[index].nodes} - {pile.node}
    held = [index for index, support in enumerate(frame.supports) if support and support.node in own]
    if not held or default_pile_note() not in pile.members[0].assumptions:
        return {}  # the project file gives its supports
    runs = {m: tuple(part for i in m.segments for part in _split(frame, i, levels)) for m in pile.members}
    chain = [frame.segments[index] for run in runs.values() for index in run]
    anchor, tip_id = len(frame.nodes), pile.members[0].global_id
    frame.nodes.append(pile.tip)
    for index in held:
        frame.supports[index] = None
    frame.supports[held[0]] = Support(tip_id, anchor, pile.tip, np.eye(3), np.full(6, RIGID))
    places = [(chain[0].nodes[0], chain[0].start), *((segment.nodes[1], segment.end) for segment in chain)]
    # A spring on the cap itself would take shear that the pile's head must be seen to carry.
    places = [(node, point) for node, point in places[:-1] if ground - point[2] > data.shaft.top]
    depths = np.array([ground - point[2] for _, point in places])
    edges = [data.shaft.tip, *(depths[1:] + depths[:-1]) / 2, data.shaft.top]
    axes = axes_along(pile.axis, chain[0].up)
    for number, ((node, point), (bottom, top)) in enumerate(zip(places, pairwise(edges), strict=True)):
        k = modulus(data.shaft, data.log, top, bottom, data.options.displacement)
        spring = k * data.shaft.diameter * (bottom - top) * data.shaft.slope
        at_tip = RIGID if number == 0 else 0.0
        if spring or at_tip:
            stiffness = np.array([at_tip, spring, spring, at_tip, 0, 0])
            frame.links.append(Link(tip_id, (node, anchor), point, axes, stiffness))
    return {member: _embedded(member, run, frame, data) for member, run in runs.items()}


def _split(frame: _Frame, index: int, levels: list[float]) -> list[int]:
    """Cuts a segment at these levels, except close to a node that it has. Its lowest part keeps the index."""
    segment = frame.segments[index]
    low, high = segment.start[2], segment.end[2]
    margins = 0.3 * np.abs(np.gradient(levels))
    cuts = sorted(z for z, margin in zip(levels, margins, strict=True) if low + margin < z < high - margin)
    points = [segment.start + (segment.end - segment.start) * (z - low) / (high - low) for z in cuts]
    nodes = [segment.nodes[0], *range(len(frame.nodes), len(frame.nodes) + len(cuts)), segment.nodes[1]]
    frame.nodes += points
    stops = [segment.start, *points, segment.end]
    parts = [
        replace(
            segment,
            nodes=(nodes[n], nodes[n + 1]),
            start=stops[n],
            end=stops[n + 1],
            releases=(
                segment.releases[0] if n == 0 else CONTINUOUS,
                segment.releases[1] if n == len(cuts) else CONTINUOUS,
            ),
        )
        for n in range(len(cuts) + 1)
    ]
    added = range(len(frame.segments), len(frame.segments) + len(cuts))
    frame.segments[index] = parts[0]
    frame.segments += parts[1:]
    return [index, *added]


def _embedded(member: Member, run: tuple[int, ...], frame: _Frame, data: PileData) -> Member:
    up = frame.segments[run[0]].up
    about_y = _bays(member.bays_y, run, frame, data, up)
    about_z = _bays(member.bays_z, run, frame, data, np.cross(up, data.pile.axis))
    note = Text(
        "The pile stands on the soil springs of {name}, which are not softened for the group, and its tip "
        "does not settle.",
        name=data.log.name,
    )
    flanges = tuple(replace(bay, factor=1.0) for bay in about_z)
    return replace(
        member,
        segments=run,
        bays_y=about_y,
        bays_z=about_z,
        bays_top=flanges,
        bays_bottom=flanges,
        assumptions=(*(n for n in member.assumptions if n != default_pile_note()), note),
    )


def _bays(
    old: tuple[Bay, ...], run: tuple[int, ...], frame: _Frame, data: PileData, way: Floats
) -> tuple[Bay, ...]:
    """The soil braces it, except over an equivalent cantilever at the top."""
    if old and old[0].origin is not Origin.GEOMETRY:
        return (replace(old[0], segments=run),)
    pile = data.shaft
    cantilever = fixity(pile, data.log, data.rigidity, data.options.displacement)
    if cantilever is None:
        return (Bay(run, pile.diameter),)
    length = cantilever.unsupported + cantilever.depth
    upper = tuple(i for i in run if np.linalg.norm(frame.segments[i].end - data.pile.head) < length)
    factor = _HELD_HEAD if data.group.holds_heads(way) else _FREE_HEAD
    bays = Bay(run[: len(run) - len(upper)], pile.diameter), Bay(upper, length, factor)
    return tuple(bay for bay in bays if bay.segments)
