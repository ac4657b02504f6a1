"""The steel that a member would need: for a remedy, and for one whose bars are not given."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps

import numpy as np

from ifccheck.checking.rule import CannotCheck, Context, not_checked
from ifccheck.model.arrays import Bools, Floats
from ifccheck.model.effects import MY, N
from ifccheck.model.quantities import format_quantity
from ifccheck.model.results import Check, Step
from ifccheck.model.sections import Section
from ifccheck.model.structure import Member
from ifccheck.text import Text

from . import supplied
from .interaction import required_steel
from .layout import metre_strip
from .materials import MPA
from .section import HOGGING, SAGGING, Outline, ReinforcedSection, Z, plain_section
from .slabs.forces import strip_forces
from .stations import Stations, stations_of

FLEXURE, SLAB_FLEXURE = "concrete.beam.flexure", "concrete.slab.flexure"
TRIAL_FY = 400 * MPA

MemberCheck = Callable[[Member, Context], Check | None]


def trial_depth(height: float) -> float:
    return max(height - max(0.06, 0.1 * height), height / 2)


def slab_face(direction: Floats, across: bool) -> str:
    if across:
        return Text("bottom bars across") if direction[Z] > 0 else Text("top bars across")
    return Text("bottom bars along") if direction[Z] > 0 else Text("top bars along")


def face_remedy(section: ReinforcedSection, moment: float, tension: float, unit: str) -> str:
    direction = SAGGING if moment >= 0 else HOGGING
    depth = section.effective_depth(direction)
    needed = float(required_steel(section, direction, depth, section.fy, abs(moment), tension))
    if not np.isfinite(needed):
        return Text("Deepen the section or raise the concrete grade: more bars alone will not do.")
    if needed <= section.tension_area(direction):
        return Text("Add bars or enlarge the section, for the axial force and the sideways bending.")
    return Text(
        "Provide at least {needed} of anchored tension bars in place of {provided}, or deepen it.",
        needed=format_quantity(needed, unit),
        provided=format_quantity(section.tension_area(direction), unit),
    )


def lacks_only_bars(why: CannotCheck, member: Member, context: Context) -> bool:
    is_ready = member.material.fc is not None and context.effects.is_solved(member.segments)
    return is_ready and why.need == supplied.bars_need(member)


def with_estimate(check: MemberCheck) -> MemberCheck:
    """Where only the bars are missing, the request for them says how many it would take."""

    @wraps(check)
    def checked(member: Member, context: Context) -> Check | None:
        try:
            return check(member, context)
        except CannotCheck as why:
            if not lacks_only_bars(why, member, context):
                raise
            steps = _slab_steel(member, context) if member.is_slab else _beam_steel(member, context)
            message = Text("{reason} {estimate}", reason=why.reason, estimate=_summary(steps))
            known = tuple(step for step in steps if np.isfinite(step.value))
            rule = SLAB_FLEXURE if member.is_slab else FLEXURE
            return replace(not_checked(member.global_id, rule, why), message=message, steps=known)

    return checked


def _summary(steps: list[Step]) -> str:
    if not all(np.isfinite(step.value) for step in steps):
        return Text("Its section is too shallow for the moment, whatever its tension bars.")
    faces = [
        Text("{face} {area}", face=step.note, area=format_quantity(step.value, step.unit)) for step in steps
    ]
    listed = faces[0]
    for face in faces[1:]:
        listed = Text("{first}, {second}", first=listed, second=face)
    return Text("With 400 MPa bars, bending would need about: {faces}.", faces=listed)


def _beam_steel(member: Member, context: Context) -> list[Step]:
    stations = stations_of(member, context, member.segments)
    outlines, forces = _outlines(stations, lambda section: section.outline), stations.forces
    return [
        _most(member, outlines, way, (way[Z] * forces[..., MY]).clip(0), forces[..., N], "m2", face)
        for way, face in ((SAGGING, Text("bottom bars")), (HOGGING, Text("top bars")))
    ]


def _slab_steel(member: Member, context: Context) -> list[Step]:
    steps, ribs = [], supplied.rib_height(member, context)
    for across in (False, True):
        forces = strip_forces(member, context, across)
        outlines = _outlines(forces.stations, lambda section: metre_strip(section, ribs))
        for way in (SAGGING, HOGGING):
            face = slab_face(way, across)
            steps.append(
                _most(member, outlines, way, forces.design_moment(way[Z]), forces.tension, "m2/m", face)
            )
    return steps


def _outlines(stations: Stations, outline_of: Callable[[Section], Outline]) -> dict[Outline, Bools]:
    """Each with the stations that have it."""
    (sections, of_station), numbers = stations.sections, dict[Outline, int]()
    which = np.array([numbers.setdefault(outline_of(section), len(numbers)) for section in sections])
    return {outline: (which == number)[of_station] for outline, number in numbers.items()}


def _most(
    member: Member,
    outlines: dict[Outline, Bools],
    way: Floats,
    moment: Floats,
    tension: Floats,
    unit: str,
    face: str,
) -> Step:
    most = 0.0
    for outline, at in outlines.items():
        section = plain_section(outline, supplied.concrete_strength(member))
        depth = trial_depth(section.extent(way)[1])
        most = max(
            most, float(required_steel(section, way, depth, TRIAL_FY, moment[:, at], tension[:, at]).max())
        )
    return Step("As,req", most, unit, "fy = 400 MPa; d = min(0.9 h, h − 60 mm)", face)
