"""Bending strength and steel ratios of beams (SNI 03-2847-2002 12.2, 12.3.3, 12.5)."""

from dataclasses import replace

import numpy as np

from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.model.arrays import Floats
from ifccheck.model.effects import MY, N
from ifccheck.model.results import Check, Status
from ifccheck.model.structure import Member
from ifccheck.text import Text

from .bending import bending_criterion, with_slenderness
from .criteria import Criterion, Line, worst
from .estimates import FLEXURE, face_remedy, with_estimate
from .figures import with_section
from .interaction import required_steel
from .materials import MPA, Values, beta1, root
from .reinforcement import Reinforced, reinforced
from .section import HOGGING, SAGGING, ReinforcedSection, Z, web_width


def least_ratio(fc: float, fy: Values) -> Values:
    return max(1.4 * MPA, root(fc) / 4) / fy


def most_steel(section: ReinforcedSection, direction: Floats) -> float:
    """Three quarters of what balances the concrete, and all that balances the compression bars."""
    balanced = np.array([section.balanced_depth(direction)])
    area, _ = section.block(direction, beta1(section.fc) * balanced)
    compression = section.bar_stresses(direction, balanced)[0].clip(0) @ section.areas
    strongest = section.strengths.max(initial=section.fy)
    return float((0.75 * 0.85 * section.fc * area[0] + compression) / strongest)


def steel_needed(bars: Reinforced, direction: Floats) -> Floats:
    """(sets, stations), on the face away from `direction`."""
    forces = bars.stations.forces
    needed = np.zeros(forces.shape[:2])
    for section, at in bars.groups():
        moment, depth = (direction[Z] * forces[:, at, MY]).clip(0), section.effective_depth(direction)
        needed[:, at] = required_steel(section, direction, depth, section.fy, moment, forces[:, at, N])
    return needed


def span_to_depth(member: Member) -> float:
    """Of its longest span, with a cantilever counted twice."""
    spans = [span.length * (1 if span.free_end is None else 2) for span in member.spans]
    return max(spans, default=member.length) / member.section.depth


def deep_beam_notes(member: Member) -> tuple[str, ...]:
    if span_to_depth(member) >= 4:
        return ()
    return (Text("It spans less than four times its depth, so beam theory is only indicative."),)


@with_estimate
def check_flexure(member: Member, context: Context) -> Check | None:
    bars = reinforced(member, context)
    forces = bars.stations.forces

    def remedy(force_set: int, station: int) -> str:
        section, at = bars.sections[station], forces[force_set, station]
        return face_remedy(section, at[MY], at[N], "m2")

    # Light compression raises the strength, but comes from restraint that cannot be relied on.
    is_heavy = -forces[..., N] > 0.1 * bars.fc * bars.stations.dimension("area")
    unaided = forces.copy()
    unaided[..., N] = np.where(is_heavy, forces[..., N], forces[..., N].clip(0))
    is_helped = (unaided[..., N] - forces[..., N] > 1.0).any()
    without_help = [bending_criterion(bars, unaided, False, remedy)] if is_helped else []
    check = with_slenderness(FLEXURE, bars, False, remedy, is_heavy, without_help)
    if check and check.status is Status.PASS and span_to_depth(member) < 2:
        raise CannotCheck(Text("It spans less than twice its depth, and needs a strut-and-tie model."))
    check = with_section(check, bars)
    return check and replace(check, assumptions=(*check.assumptions, *deep_beam_notes(member)))


def check_ratio(member: Member, context: Context) -> Check | None:
    bars = reinforced(member, context)
    criteria = [criterion for direction in (SAGGING, HOGGING) for criterion in _ratio_limits(bars, direction)]
    return worst("concrete.beam.ratio", criteria, bars.assumptions)


def _ratio_limits(bars: Reinforced, direction: Floats) -> list[Criterion]:
    stations = bars.stations
    provided = bars.each(lambda section: section.tension_area(direction))
    depth = bars.each(lambda section: section.effective_depth(direction))
    width = bars.each(lambda section: web_width(section.outline, Z))
    fy, needed = bars.each(lambda section: section.fy), steel_needed(bars, direction)
    least = least_ratio(bars.fc, fy) * width * depth
    most = bars.each(lambda section: most_steel(section, direction))
    in_tension = (direction[Z] * stations.forces[..., MY] > 0) & bars.is_stressed()
    lines = [
        Line("f'c", bars.fc, "Pa"),
        Line("fy", fy, "Pa"),
        Line("bw", width, "m"),
        Line("d", depth, "m"),
        Line("As", provided, "m2", note=Text("on the face in tension")),
        Line("As,req", needed, "m2", note=Text("for the factored moment")),
        Line("As,min", least, "m2", "max(1.4, √f'c/4) bw d / fy"),
        Line(
            "As,max",
            most,
            "m2",
            "(0.75 Cb + As' fs') / fy",
            Text("Cb is the concrete's force at balanced strain"),
        ),
    ]
    too_little = (
        Text("The least tension steel, or a third more than the moment needs."),
        Text("Add bars to that face."),
    )
    too_much = (
        Text("The most tension steel that still yields well."),
        Text("Deepen it, or add compression bars."),
    )
    return [
        Criterion(
            stations, np.minimum(least, 4 / 3 * needed), provided, "m2", *too_little, lines, in_tension
        ),
        Criterion(stations, provided, most, "m2", *too_much, lines, in_tension),
    ]
