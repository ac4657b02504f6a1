"""Shear in beams, with capacity design between columns (SNI 03-2847-2002 13, 23.3.4, 23.10.3)."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ifccheck.checking.rule import Context
from ifccheck.model.arrays import Bools, Floats
from ifccheck.model.effects import VY, VZ, N
from ifccheck.model.results import Check
from ifccheck.model.roles import Role
from ifccheck.model.structure import Member
from ifccheck.text import Text

from .beam_flexure import deep_beam_notes
from .criteria import Criterion, Line, worst
from .links import links_of
from .materials import shear_root
from .reinforcement import Reinforced, reinforced
from .scope import joints_with, per_member
from .section import HOGGING, SAGGING, Y, Z
from .settings import settings
from .shear import Shear, frame_note, hinge_moment, shear_along, shear_criteria


@dataclass(frozen=True, eq=False)
class FrameSpan:
    """The clear span between two columns that are built into the beam."""

    length: float
    inside: Bools  # by station
    faces: tuple[int, int]  # the stations nearest the columns' faces


def column_faces(member: Member, context: Context) -> list[tuple[float, float]]:
    """Where each column starts and ends along the beam. An ordinary frame has no hinges, so none."""
    if settings(context).frame == "ordinary":
        return []
    joints = joints_with(member, context, {Role.COLUMN})
    halves = {place: _half_width(column, member, context, place) for place, column in joints}
    return [(place - half, place + half) for place, half in halves.items()]


def _half_width(column: Member, beam: Member, context: Context, place: float) -> float:
    """From the joint to the column's face: nothing where the beam stops at that face already."""
    frame, half = context.structure.frame, max(column.section.depth, column.section.width) / 2
    length = sum(frame.segments[index].length for index in beam.segments)
    if 1e-6 < place < length - 1e-6:
        return half
    end = 0 if place < length / 2 else -1
    segment = frame.segments[beam.segments[end]]
    offset = (segment.start, segment.end)[end] - frame.nodes[segment.nodes[end]]
    return max(half - abs(float(offset @ (segment.end - segment.start))) / segment.length, 0.0)


def frame_spans(member: Member, context: Context) -> list[FrameSpan]:
    positions = reinforced(member, context).stations.positions
    spans = []
    for (_, start), (end, _) in pairwise(column_faces(member, context)):
        first, last = (int(np.abs(positions - face).argmin()) for face in (start, end))
        if end > start:
            inside = (positions >= positions[first]) & (positions <= positions[last])
            spans.append(FrameSpan(end - start, inside, (first, last)))
    return spans


def hinge_zones(member: Member, context: Context) -> Bools:
    """Within twice its depth of a column's face."""
    stations = reinforced(member, context).stations
    reach, zones = 2 * stations.dimension("depth"), np.zeros(stations.count, dtype=bool)
    for start, end in column_faces(member, context):
        zones |= (stations.positions >= start - reach) & (stations.positions <= end + reach)
    return zones


def sway_shear(bars: Reinforced, span: FrameSpan, frame: str) -> float:
    """(Mn,hog + Mn,sag) / ln, for the worse direction of sway."""
    left, right = (bars.sections[face] for face in span.faces)
    moments = (
        hinge_moment(hogs, HOGGING, 0.0, frame) + hinge_moment(sags, SAGGING, 0.0, frame)
        for hogs, sags in ((left, right), (right, left))
    )
    return float(max(moment[0] for moment in moments)) / span.length


@per_member
def beam_shears(member: Member, context: Context) -> tuple[Shear, Shear]:
    bars, legs, frame = reinforced(member, context), links_of(member, context).legs, settings(context).frame
    forces, never = bars.stations.forces, np.zeros(bars.stations.count, dtype=bool)
    sway: Floats = np.zeros(bars.stations.count)
    for span in frame_spans(member, context):
        sway[span.inside] = sway_shear(bars, span, frame)
    demand = np.abs(forces[..., VZ]) + sway
    no_concrete = hinge_zones(member, context) & (sway >= demand / 2) if frame == "special" else never
    origin = [Line("Ve", sway, "N", "(Mn,hog + Mn,sag) / ln", Text("added to the shear of the analysis"))]
    tension_only = (-forces[..., N]).clip(max=0)
    return (
        shear_along(bars, legs[Y], Y, np.abs(forces[..., VY]), tension_only, never, []),
        shear_along(bars, legs[Z], Z, demand, tension_only, no_concrete, origin if sway.any() else []),
    )


def shear_notes(member: Member, context: Context) -> list[str]:
    notes = [*reinforced(member, context).assumptions, *links_of(member, context).assumptions]
    return [*notes, frame_note(settings(context))] if column_faces(member, context) else notes


def check_shear(member: Member, context: Context) -> Check | None:
    shears = beam_shears(member, context)
    criteria = shear_criteria(shears)
    if deep := deep_beam_notes(member):
        criteria.append(_deep_beam_limit(shears[Z], criteria[0]))
    return worst("concrete.beam.shear", criteria, (*shear_notes(member, context), *deep))


def _deep_beam_limit(shear: Shear, strength: Criterion) -> Criterion:
    """Clause 13.8."""
    limit = shear.phi * 2 / 3 * shear_root(shear.bars.fc) * shear.width * shear.depth
    lines = [*shear.lines(), Line("φVn", limit, "N", "φ 2/3 √f'c bw d")]
    message, remedy = Text("Shear against the upper limit for a deep beam."), Text("Widen the section.")
    return replace(strength, capacity=limit, lines=lines, message=message, remedy=remedy)
