"""Columns and piles under axial force and biaxial bending (SNI 03-2847-2002 12.2, 12.3)."""

import bisect
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np
import shapely

from ifccheck.checking.rule import CannotCheck, Context, not_checked
from ifccheck.model.quantities import format_quantity
from ifccheck.model.results import Check, Status, Step
from ifccheck.model.structure import Member
from ifccheck.project.bars import Bars, BarSet
from ifccheck.text import Text

from . import supplied
from .bending import with_slenderness
from .column_detailing import check_spiral
from .estimates import TRIAL_FY, lacks_only_bars
from .figures import with_interaction
from .layout import bar_section
from .materials import MOST_FY
from .reinforcement import Reinforced, reinforced
from .section import Outline, ReinforcedSection, is_round
from .settings import FilledPile, entry_for, settings
from .stations import stations_of

AXIAL_BENDING = "concrete.column.axial_bending"
_TRIAL_RATIOS = np.arange(0.01, 0.0801, 0.005)


def check_axial_bending(member: Member, context: Context) -> Check | None:
    if filling(member, context):
        return None
    try:
        bars = reinforced(member, context)
    except CannotCheck as why:
        if not lacks_only_bars(why, member, context):
            raise
        return _with_estimate(not_checked(member.global_id, AXIAL_BENDING, why), member, context)
    spiral = _has_full_spiral(member, context)
    return with_interaction(_strength(AXIAL_BENDING, bars, spiral), bars, spiral)


def filling(member: Member, context: Context) -> FilledPile | None:
    return entry_for(member, settings(context).filled_piles)


def filled_section(diameter: float, shell_fc: float, fill: FilledPile) -> ReinforcedSection:
    """Shell and core as one circle of the weaker concrete; the core alone if the shell does not bear."""
    if not fill.bar_circle < fill.core_diameter <= diameter or len(fill.bars) != 1 or not fill.bars[0].count:
        raise CannotCheck(Text("Its core must lie inside the pile, and hold one ring of bars such as 20D32."))
    size, fc = (
        (diameter, min(shell_fc, fill.core_fc)) if fill.shell_bears else (fill.core_diameter, fill.core_fc)
    )
    circle = shapely.Point(0, 0).buffer(size / 2, quad_segs=32)
    inset = (size - fill.bar_circle - fill.bars[0].diameter) / 2
    return bar_section(circle, fc, Bars.model_construct(main=fill.bars), inset, min(fill.fy, MOST_FY))


def check_filled_pile(member: Member, context: Context) -> Check | None:
    if (fill := filling(member, context)) is None:
        return None
    if not is_round(member.section.outline):
        raise CannotCheck(Text("It is listed as a filled pile, but its section is not round."))
    section = filled_section(member.section.depth, supplied.concrete_strength(member), fill)
    stations = stations_of(member, context, member.segments)
    note = Text(
        "The core runs wherever the pile is analysed, and the shell's prestressing steel is left out."
    )
    bars = Reinforced(stations, [section] * stations.count, (note,))
    return with_interaction(_strength("concrete.column.filled_pile", bars, False), bars, False)


def _strength(rule: str, bars: Reinforced, spiral: bool) -> Check | None:
    remedy = Text("Add main bars, enlarge the section or raise the concrete grade.")
    return with_slenderness(rule, bars, spiral, remedy, np.full(bars.stations.forces.shape[:2], True))


def _has_full_spiral(member: Member, context: Context) -> bool:
    with suppress(CannotCheck):
        check = check_spiral(member, context)
        return check is not None and check.status is Status.PASS
    return False


def _with_estimate(request: Check, member: Member, context: Context) -> Check:
    stations, fc = stations_of(member, context, member.segments), supplied.concrete_strength(member)
    ring = Bars.model_construct(main=(BarSet(16, 0.025, None),))
    placed = cache(lambda outline: bar_section(outline, fc, ring, 0.06, TRIAL_FY))

    def is_enough(ratio: float) -> bool:
        @cache
        def trial(outline: Outline) -> ReinforcedSection:
            return replace(placed(outline), areas=np.full(16, ratio * outline.area / 16))

        sections = [trial(segment.section.outline) for segment in stations.segments]
        check = _strength(AXIAL_BENDING, Reinforced(stations, sections), False)
        return check is None or check.status is Status.PASS

    try:
        first = bisect.bisect_left(_TRIAL_RATIOS, True, key=is_enough)
    except CannotCheck:
        return request
    if first == len(_TRIAL_RATIOS):
        message = Text("{reason} Even 8 % of 400 MPa bars would not be enough.", reason=request.message)
        return replace(request, message=message)
    ratio = float(_TRIAL_RATIOS[first])
    steel = Step(
        "Ast,req", ratio * member.section.area, "m2", "fy = 400 MPa", Text("main bars, evenly spaced")
    )
    message = Text(
        "{reason} With 400 MPa bars it would need about {area}, or {percent:.1f} % of its section.",
        reason=request.message,
        area=format_quantity(steel.value, steel.unit),
        percent=100 * ratio,
    )
    return replace(request, message=message, steps=(steel,))
