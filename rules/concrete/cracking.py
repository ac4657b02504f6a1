"""The cracked section in service, and the spread of bars that keeps cracks fine (SNI 03-2847-2002 12.6)."""

import numpy as np

from ifccheck.checking.rule import Context
from ifccheck.model.arrays import Bools, Floats
from ifccheck.model.effects import MY, Level, N
from ifccheck.model.results import Check
from ifccheck.model.structure import Member
from ifccheck.text import Text

from .criteria import Criterion, Line, worst
from .materials import MPA, STEEL_MODULUS, Values, modulus, rupture
from .reinforcement import Reinforced, reinforced, with_whole_bars
from .section import HOGGING, SAGGING, ReinforcedSection, Y, Z
from .settings import settings
from .stations import STEP, Stations, stations_of

CRACK = "concrete.slab.crack"
_MOST_Z = {"outdoors": 25e6, "indoors": 30e6}  # N/m


def cracked(fc: float, width: Values, depth: Values, area: Values) -> tuple[Floats, Floats]:
    """The depth of the neutral axis of a rectangle, and its second moment of area."""
    steel = STEEL_MODULUS / modulus(fc) * np.asarray(area)
    axis = (np.sqrt(steel**2 + 2 * width * steel * depth) - steel) / width
    return axis, width * axis**3 / 3 + steel * (depth - axis) ** 2


def crack_parameter(stress: Values, to_centre: Values, spacing: Values) -> Floats:
    return np.asarray(stress * (2 * to_centre**2 * spacing) ** (1 / 3))


def widest_spacing(stress: Values, clear_cover: Values) -> Floats:
    return np.asarray(np.minimum(95 * MPA / stress - 2.5 * clear_cover, 0.3 * 252 * MPA / stress))


def crack_criteria(
    whole: Reinforced,
    direction: Floats,
    moment: Floats,
    tension: Values,
    spacing: Floats,
    where: Bools,
    face: str,
) -> list[Criterion]:
    """`moment` and `tension` are the greatest in service, by station."""
    area, depth, fy, to_centre, diameter, height, width = np.transpose(
        [_sizes(section, direction) for section, _ in whole.groups()]
    )[:, whole.group_of]
    where = where & (area > 0) & (fy > 300 * MPA) & np.isfinite(spacing)
    area, spacing = np.where(where, area, 1.0), np.where(where, spacing, 1.0)
    arm = depth - cracked(whole.fc, width, depth, area)[0] / 3
    stress = np.clip((moment / arm + tension / 2) / area, MPA, 0.6 * fy)
    z, most = crack_parameter(stress, to_centre, spacing), _MOST_Z[settings(whole.stations.context).exposure]
    widest = widest_spacing(stress, to_centre - diameter / 2)
    lines = [
        Line("h", height, "m"),
        Line("fs", stress, "Pa", note=Text("on the cracked section in service, and at most 0.6 fy")),
        Line("dc", to_centre, "m", note=Text("cover to the centre of the outer bars")),
        Line("s", spacing, "m"),
        Line("z", z, "N/m", "fs (2 dc² s)^⅓"),
        Line("w", 11e-12 * 1.2 * z, "m", "11×10⁻⁶ × 1.2 z", Text("crack width, for information")),
        Line("s,max", widest, "m", "min(95000/fs − 2.5 cc, 300 × 252/fs)"),
    ]
    remedy = Text("Use smaller bars at a closer spacing, or more steel.")
    return [
        Criterion(
            whole.stations,
            z,
            most,
            "N/m",
            Text("Crack control, on the {face}.", face=face),
            remedy,
            lines,
            where,
        ),
        Criterion(
            whole.stations,
            spacing,
            widest,
            "m",
            Text("Spacing for crack control, on the {face}.", face=face),
            remedy,
            lines,
            where,
        ),
    ]


def without_earthquake(stations: Stations) -> Bools:
    """By set. Cracks and deflection are not limited in an earthquake."""
    loading = stations.context.loading
    shaken = {one.name for one in loading.combinations if one.earthquake} if loading else set()
    return np.array([name not in shaken for name in stations.combinations], bool)


def _sizes(section: ReinforcedSection, direction: Floats) -> tuple[float, ...]:
    height, depths = section.extent(direction)[1], section.bar_depths(direction)
    return (
        section.tension_area(direction),
        section.effective_depth(direction),
        section.fy,
        height - depths.max(initial=height / 2),
        section.diameters[depths.argmax()] if len(depths) else 0.0,
        height,
        section.outline.area / height,
    )


def _row_spacing(section: ReinforcedSection, direction: Floats) -> float:
    """The width of the tension face for each bar in its outer layer."""
    depths = section.bar_depths(direction)
    outer = section.tension_bars(direction) & (depths > depths.max(initial=0) - 0.02)
    if not outer.any():
        return np.inf
    band = section.extent(direction)[1] - depths.max()
    face_width = section.block(-direction, np.array([2 * band]))[0][0] / (2 * band)
    widest = np.diff(np.sort(section.centres[outer, Y])).max(initial=0)
    return float(min(face_width / outer.sum(), widest) if outer.sum() > 1 else face_width)


def check_beam_cracks(member: Member, context: Context) -> Check | None:
    bars = with_whole_bars(reinforced(member, context))
    service = stations_of(member, context, member.segments, Level.WORKING)
    if service.count != bars.stations.count:
        service = service.refined(STEP)
    usual = without_earthquake(service)
    forces = service.forces[usual] if usual.any() else bars.stations.forces
    stations, criteria = bars.stations, []
    for direction, face in ((SAGGING, Text("bottom bars")), (HOGGING, Text("top bars"))):
        moment = (direction[Z] * forces[..., MY]).max(axis=0).clip(0)
        stress = 6 * moment / stations.dimension("area") / stations.dimension("depth")
        where = (moment > 0.5 * moment.max()) & (stress > 0.05 * rupture(bars.fc))
        spacing = bars.each(lambda section, way=direction: _row_spacing(section, way))  # type: ignore[misc]
        criteria += crack_criteria(
            bars, direction, moment, forces[..., N].max(axis=0).clip(0), spacing, where, face
        )
    return worst(CRACK, criteria, bars.assumptions)
