"""Steel ratio, ties, confinement and spirals (SNI 03-2847-2002 9.10, 12.9, 23.10.5; SNI 2833:2016)."""

from functools import cache

import numpy as np

from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.model.arrays import Floats
from ifccheck.model.notes import Need
from ifccheck.model.results import Check, Status
from ifccheck.model.roles import Role
from ifccheck.model.structure import Member
from ifccheck.text import Text

from . import supplied
from .column_shear import end_zones, is_hinging
from .criteria import Criterion, Line, worst
from .links import Legs, links_of
from .materials import Values
from .reinforcement import Reinforced, reinforced
from .section import Y, Z, is_round
from .settings import settings
from .shear import frame_note

_DUCTILITY = Need(
    "concrete-ductile-piers",
    Text("whether the piers are designed to yield in an earthquake"),
    "concrete",
    "ductile_piers = true  # false if they stay elastic",
)


def tie_spacing(bar: Values, tie: Values, least_side: Values, end_zone: bool) -> Floats:
    limit = np.minimum(np.minimum(16 * bar, 48 * tie), least_side)
    return np.asarray(np.minimum(limit / 2, 0.3) if end_zone else limit).round(6)


def confining_area(
    spacing: Values, core_width: Values, gross_to_core: Values, fc: float, fy: Values
) -> Floats:
    return np.asarray(spacing * core_width * fc / fy * np.maximum(0.30 * (gross_to_core - 1), 0.12))


def spiral_ratio(core: Values, bar: Values, pitch: Values) -> Values:
    return np.pi * bar**2 * (core - bar) / (core**2 * pitch)


def least_spiral_ratio(diameter: Values, core: Values, fc: float, fy: Values) -> Values:
    return 0.45 * (diameter**2 / core**2 - 1) * fc / fy


def check_column_ratio(member: Member, context: Context) -> Check | None:
    if member.role is Role.PILE:
        return None
    bars = reinforced(member, context)
    stations, most = bars.stations, 0.06 if is_hinging(member, context) else 0.08
    steel, gross = bars.each(lambda section: section.steel_area), stations.dimension("area")
    # The least steel is about the bars that are there, however far they are developed.
    present = bars.each(lambda section: float(np.pi / 4 * (section.diameters**2).sum()))
    number, fewest = bars.each(lambda section: len(section.areas)), 6 if _has_spiral(member, context) else 4
    inner = (
        np.minimum(stations.positions, stations.positions[-1] - stations.positions) > 0.2 * bars.is_modelled
    )
    lines = [Line("Ag", gross, "m2"), Line("Ast", present, "m2"), Line("ρ", present / gross, "", "Ast / Ag")]
    more, larger = Text("Add main bars."), Text("Enlarge the section, and use less steel.")
    criteria = [
        Criterion(
            stations, 0.01, present / gross, "", Text("The least ratio of main bars."), more, lines, inner
        ),
        Criterion(stations, steel / gross, most, "", Text("The greatest ratio of main bars."), larger, lines),
        Criterion(
            stations, fewest, number, "", Text("The fewest main bars."), more, (), inner & (number < fewest)
        ),
    ]
    return worst("concrete.column.ratio", criteria, bars.assumptions)


def check_ties(member: Member, context: Context) -> Check | None:
    if member.role is Role.PILE:
        return None
    bars, links = reinforced(member, context), links_of(member, context)
    stations, legs = bars.stations, links.legs[Z]
    side = np.minimum(stations.dimension("depth"), stations.dimension("width"))
    thinnest = bars.each(lambda section: section.diameters.min(initial=0.06))
    lines = [Line("db", thinnest, "m"), Line("dh", legs.diameter, "m"), Line("b", side, "m")]

    def spacing(end_zone: bool, formula: str, message: str) -> Criterion:
        limit = tie_spacing(thinnest, legs.diameter, side, end_zone)
        where = end_zones(stations) & is_hinging(member, context) if end_zone else True
        steps = [*lines, Line("s,max", limit, "m", formula)]
        return Criterion(
            stations, legs.spacing, limit, "m", message, Text("Close up the ties there."), steps, where
        )

    criteria = [
        spacing(False, "min(16 db, 48 dh, b)", Text("Spacing of the ties.")),
        spacing(True, "min(8 db, 24 dh, b/2, 300 mm)", Text("Spacing of the ties in an end zone.")),
    ]
    notes = (*bars.assumptions, *links.assumptions, frame_note(settings(context)))
    return worst("concrete.column.ties", criteria, notes)


def check_confinement(member: Member, context: Context) -> Check | None:
    """Where the project does not say whether piers are ductile, enough confinement passes either way."""
    ductile = True if settings(context).frame == "special" else settings(context).ductile_piers
    if member.role is not Role.COLUMN or ductile is False:
        return None
    bars, links = reinforced(member, context), links_of(member, context)
    stations, zones = bars.stations, end_zones(bars.stations)
    side = np.minimum(stations.dimension("depth"), stations.dimension("width"))
    if is_round(member.section.outline):
        limits = [_volume_limit(bars, links.legs[Z], hinge=True)]
    else:
        limits = [_area_limit(bars, links.legs[axis], axis) for axis in (Z, Y)]
    widest = np.minimum(0.1, side / 4)
    lines = [Line("s,max", widest, "m", "min(100 mm, b/4)")]
    limits.append((links.legs[Z].spacing, widest, "m", Text("Spacing of the hoops in a hinge zone."), lines))
    remedy = Text("Close up the hoops in the hinge zones, or add legs.")
    criteria = [Criterion(stations, *limit[:4], remedy, limit[4], zones) for limit in limits]
    check = worst("concrete.column.confinement", criteria, links.assumptions)
    if check and check.status is Status.FAIL and not ductile:
        reason = Text(
            "Its hoops are too few for a ductile pier, and the project does not say whether it is one."
        )
        raise CannotCheck(reason, _DUCTILITY)
    return check


def check_spiral(member: Member, context: Context) -> Check | None:
    if member.role is Role.PILE or not _has_spiral(member, context):
        return None
    bars, links = reinforced(member, context), links_of(member, context)
    legs, remedy = (
        links.legs[Z],
        Text("Change the spiral's pitch or bar. Until then the column counts as tied."),
    )
    clear, volume = (legs.spacing - legs.diameter).round(6), _volume_limit(bars, legs, hinge=False)
    criteria = [
        Criterion(bars.stations, *volume[:4], remedy, volume[4]),
        Criterion(bars.stations, clear, 0.075, "m", Text("The widest clear pitch."), remedy),
        Criterion(bars.stations, 0.025, clear, "m", Text("The closest clear pitch."), remedy),
        Criterion(
            bars.stations,
            0.010,
            legs.diameter,
            "m",
            Text("The thinnest spiral."),
            remedy,
            (),
            legs.diameter < 0.01,
        ),
    ]
    return worst("concrete.column.spiral", criteria, links.assumptions)


def _has_spiral(member: Member, context: Context) -> bool:
    if not is_round(member.section.outline):
        return False
    try:
        return links_of(member, context).spiral
    except CannotCheck:
        return bool(supplied.corrections(member, context).bars.spiral)


Limit = tuple[Values, Values, str, str, list[Line]]


def _volume_limit(bars: Reinforced, legs: Legs, hinge: bool) -> Limit:
    diameter = bars.stations.dimension("depth")
    core = diameter - 2 * legs.cover
    provided = spiral_ratio(core, legs.diameter, legs.spacing)
    least = np.maximum(least_spiral_ratio(diameter, core, bars.fc, legs.fy), 0.12 * bars.fc / legs.fy * hinge)
    formula = "0.45 (D²/Dc² − 1) f'c/fyv"
    lines = [
        *_link_lines(bars, legs),
        Line("D", diameter, "m"),
        Line("Dc", core, "m", "D − 2 cover"),
        Line("ρs", provided, "", "π dh² (Dc − dh) / (Dc² s)"),
        Line("ρs,min", least, "", f"max({formula}, 0.12 f'c/fyv)" if hinge else formula),
    ]
    return least, provided, "", Text("Volume of the spiral or hoops."), lines


def _area_limit(bars: Reinforced, legs: Legs, axis: int) -> Limit:
    stations = bars.stations
    inside = cache(lambda outline, cover: outline.buffer(-cover, join_style="mitre").area)
    core = np.array([inside(s.outline, cover) for s, cover in zip(bars.sections, legs.cover, strict=True)])
    width, gross = (
        stations.dimension("width" if axis == Z else "depth") - 2 * legs.cover,
        stations.dimension("area"),
    )
    needed = confining_area(legs.spacing, width, gross / core.clip(1e-9), bars.fc, legs.fy)
    lines = [
        *_link_lines(bars, legs),
        Line("Ag", gross, "m2"),
        Line("Ach", core, "m2"),
        Line("hc", width, "m"),
        Line("Ash,min", needed, "m2", "s hc f'c/fyv max(0.30 (Ag/Ach − 1), 0.12)"),
    ]
    return needed, legs.area, "m2", Text("Area of the legs in a hinge zone."), lines


def _link_lines(bars: Reinforced, legs: Legs) -> list[Line]:
    return [
        Line("f'c", bars.fc, "Pa"),
        Line("fyv", legs.fy, "Pa"),
        Line("dh", legs.diameter, "m"),
        Line("s", legs.spacing, "m"),
    ]
