"""The buckling length of a chord that only U-frames hold sideways, as in a half-through truss."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ifccheck.analysis.buckling import Buckling
from ifccheck.checking.rule import Context
from ifccheck.geometry.box import axes_along
from ifccheck.model.effects import Level, N
from ifccheck.model.frame import Segment
from ifccheck.model.structure import Bay
from ifccheck.text import Text

from ..index import index_of
from .profile import MAJOR, MINOR

GOVERNS_FROM = 0.7  # of the chord's highest stress


class SoftBay(NamedTuple):
    length: float
    note: str


def soft_bay(bay: Bay, axis: int, context: Context, level: Level) -> SoftBay | None:
    """None where the chord is never compressed."""
    key = ("steel.soft_bay", bay.segments, axis)
    if key not in context.cache:
        context.cache[key] = _analyse(bay, axis, context, level)
    found: SoftBay | None = context.cache[key]
    return found


def _analyse(bay: Bay, axis: int, context: Context, level: Level) -> SoftBay | None:
    segments = context.structure.frame.segments
    own = _compressions(bay.segments, context, level)
    if max(own.values()) < 1.0:
        return None
    portions = index_of(context.structure).portions
    portion = int(portions.segments.group_of[bay.segments[0]])
    bays, places = _soft_bays(context)[portion], portions.segments.places
    if (Buckling, portion) not in context.scratch:
        struts = [int(places[index]) for run in bays for index in run]
        context.scratch[Buckling, portion] = Buckling(portions.frame(portion), struts)
    forces = dict(own)
    for run in (run for run in bays if run != bay.segments and _abreast(run, bay.segments, segments)):
        forces |= _compressions(run, context, level)
    forces |= _web_forces(forces, context)
    middle = segments[bay.segments[len(bay.segments) // 2]]
    way = axes_along(middle.end - middle.start, middle.up)[2 if axis == MAJOR else 1]
    factor = context.scratch[Buckling, portion].load_factor(
        {int(places[i]): f for i, f in forces.items()}, way
    )

    stresses = {index: force / segments[index].section.area for index, force in own.items()}
    length = max(
        math.pi * math.sqrt(_rigidity(segments[index], axis) / (factor * own[index]))
        for index, stress in stresses.items()
        if stress >= GOVERNS_FROM * max(stresses.values()) and _is_most_loaded(index, own, segments)
    )
    note = Text(
        "Only U-frames hold it sideways. Its buckling length is from an elastic buckling analysis of the "
        "frame with rigid joints, which buckles at {factor:.2f} times the chords' greatest forces.",
        factor=factor,
    )
    return SoftBay(max(length, *(segments[index].length for index in bay.segments)), note)


def _soft_bays(context: Context) -> dict[int, list[tuple[int, ...]]]:
    """Their segments, by portion of the frame."""
    if _soft_bays not in context.cache:
        portion_of = index_of(context.structure).portions.segments.group_of
        bays = (bay for member in context.structure.members for bay in (*member.bays_y, *member.bays_z))
        context.cache[_soft_bays] = defaultdict(list)
        for run in filter(
            context.effects.is_solved, dict.fromkeys(bay.segments for bay in bays if not bay.firm)
        ):
            context.cache[_soft_bays][int(portion_of[run[0]])].append(run)
    found: dict[int, list[tuple[int, ...]]] = context.cache[_soft_bays]
    return found


def _compressions(run: tuple[int, ...], context: Context, level: Level) -> dict[int, float]:
    """The greatest in each segment, all taken at once."""
    key = ("steel.compressions", run)
    if key not in context.cache:
        demand = context.demand(run, level)
        push = -demand.forces[:, :, N].min(axis=0)
        context.cache[key] = {index: max(float(push[demand.segments == index].max()), 0.0) for index in run}
    found: dict[int, float] = context.cache[key]
    return found


def _abreast(first: tuple[int, ...], second: tuple[int, ...], segments: Sequence[Segment]) -> bool:
    """The two chords of a span share their cross beams, and buckle together."""
    ours, theirs = (np.array([segments[run[0]].start, segments[run[-1]].end]) for run in (first, second))
    run = ours[1] - ours[0]
    return bool(abs((theirs.mean(axis=0) - ours.mean(axis=0)) @ run) < run @ run / 2)


def _web_forces(chords: dict[int, float], context: Context) -> dict[int, float]:
    """Posts push a chord further over and ties pull it back, in the proportions of the permanent load."""
    segments = context.structure.frame.segments
    nodes = {node for index, force in chords.items() if force > 0 for node in segments[index].nodes}
    meeting = index_of(context.structure).members_at(nodes)
    webs = [index for member in meeting for index in member.segments if index not in chords]
    if (forces := context.effects.diagrams.forces([*chords, *webs]).get("MS")) is None:
        return {}
    in_chords, in_webs = np.split(-np.nan_to_num(forces[..., N]).mean(axis=(1, 2)), [len(chords)])
    if in_chords.max() <= 0:
        return {}
    return dict(zip(webs, (max(chords.values()) / in_chords.max() * in_webs).tolist(), strict=True))


def _is_most_loaded(index: int, forces: dict[int, float], segments: Sequence[Segment]) -> bool:
    """Among the segments of its own size."""
    area = segments[index].section.area
    alike = (other for other in forces if math.isclose(segments[other].section.area, area, rel_tol=0.01))
    return forces[index] >= max(forces[other] for other in alike)


def _rigidity(segment: Segment, axis: int) -> float:
    return segment.material.modulus * (segment.section.iz if axis == MINOR else segment.section.iy)
