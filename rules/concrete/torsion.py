"""Torsion in solid beams, as a tube with struts at 45 degrees (SNI 03-2847-2002 13.6)."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import shapely
from shapely import Polygon

from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.model.arrays import Bools, Floats
from ifccheck.model.effects import T
from ifccheck.model.results import Check, Status
from ifccheck.model.structure import Member
from ifccheck.text import Text

from . import supplied
from .beam_shear import beam_shears, shear_notes
from .criteria import Criterion, Line, worst
from .materials import Values, shear_root
from .reinforcement import reinforced
from .scope import per_member
from .section import Outline, Z, web_width
from .settings import settings
from .shear import Shear, least_links
from .stations import Stations, stations_of


def threshold(fc: float, area: Values, perimeter: Values, phi: float) -> Values:
    return phi * shear_root(fc) / 12 * area**2 / perimeter


def combined_stress(shear_stress: Values, torque: Values, enclosed: Values, perimeter: Values) -> Floats:
    return np.asarray(np.hypot(shear_stress, torque * perimeter / (1.7 * enclosed**2)))


def hoop_steel(torque: Values, enclosed: Values, fy: Values, phi: float) -> Values:
    """At/s, in one leg."""
    return torque / (phi * 2 * 0.85 * enclosed * fy)


def solid_core(outline: Outline) -> Polygon:
    """What a closed hoop can follow: the outline where it is convex, or else its web."""
    if outline.area > 0.98 * outline.convex_hull.area:
        return outline
    half = web_width(outline, Z) / 2
    return shapely.box(-half, outline.bounds[1], half, outline.bounds[3])


@dataclass(frozen=True, eq=False)
class Torsion:
    shear: Shear
    torque: Floats
    applies: Bools  # above the threshold
    core_area: Floats  # Acp
    hoops: list[Polygon]  # their centre lines

    @property
    def stations(self) -> Stations:
        return self.shear.bars.stations

    @property
    def enclosed(self) -> Floats:
        return np.asarray(shapely.area(self.hoops))

    @property
    def perimeter(self) -> Floats:
        return np.asarray(shapely.length(self.hoops))

    @property
    def hoop_steel(self) -> Floats:
        return np.asarray(hoop_steel(self.torque, self.enclosed, self.shear.legs.fy, self.shear.phi))

    def lines(self) -> list[Line]:
        return [
            *self.shear.lines(),
            Line("Tu", self.torque, "N*m"),
            Line("Aoh", self.enclosed, "m2", note=Text("inside the centre line of the hoop")),
            Line("ph", self.perimeter, "m"),
            Line("At/s", self.hoop_steel, "m2/m", "Tu / (φ 2 × 0.85 Aoh fyv)"),
        ]


def _against_threshold(stations: Stations) -> Criterion:
    """A flanged or hollow section has the lower of its own threshold and that of its web."""
    fc, phi = supplied.concrete_strength(stations.member), settings(stations.context).shear_phi

    @cache
    def measure(outline: Outline) -> tuple[float, float]:
        shapes = [(shape.area, shape.length) for shape in (outline, solid_core(outline))]
        return min(shapes, key=lambda shape: shape[0] ** 2 / shape[1])

    area, perimeter = np.array([measure(segment.section.outline) for segment in stations.segments]).T
    limit = threshold(fc, area, perimeter, phi)
    lines = [Line("f'c", fc, "Pa"), Line("Acp", area, "m2"), Line("pcp", perimeter, "m"), Line("φ", phi)]
    lines.append(Line("Tth", limit, "N*m", "φ √f'c/12 Acp²/pcp"))
    message = Text("The torsion is small enough to be ignored.")
    return Criterion(stations, np.abs(stations.forces[..., T]), limit, "N*m", message, "", lines)


@per_member
def check_threshold(member: Member, context: Context) -> Check | None:
    """Exceeding it is no failure: it calls in the other torsion rules instead."""
    criterion = _against_threshold(stations_of(member, context, member.segments))
    check = worst("concrete.beam.torsion_threshold", [criterion])
    # With no ratio, as coming near this threshold uses up none of the member's strength.
    return replace(check, ratio=None) if check and check.status is not Status.FAIL else None


@per_member
def torsion_of(member: Member, context: Context) -> Torsion | None:
    """None where it may be ignored, or where the threshold's own entry says what is missing."""
    try:
        if check_threshold(member, context):
            return None
    except CannotCheck:
        return None
    stations, shear = reinforced(member, context).stations, beam_shears(member, context)[Z]
    outlines = [segment.section.outline for segment in stations.segments]
    if any(not isinstance(outline, Polygon) or outline.interiors for outline in outlines):
        raise CannotCheck(Text("It carries torsion, and the torsion rules cover solid sections only."))
    criterion = _against_threshold(stations)
    applies = criterion.ratios() > 1
    if (applies & ~shear.legs.closed).any():
        raise CannotCheck(Text("It carries torsion where none of its stirrups is a closed hoop."))
    cores = list(map(cache(solid_core), outlines))
    hoops = shapely.buffer(cores, -shear.legs.cover - shear.legs.diameter / 2, join_style="mitre")
    if shapely.is_empty(hoops).any():
        raise CannotCheck(Text("The bars and their cover do not fit inside its section."))
    return Torsion(shear, np.asarray(criterion.demand), applies, shapely.area(cores), list(hoops))


def check_section(member: Member, context: Context) -> Check | None:
    if (torsion := torsion_of(member, context)) is None:
        return None
    shear = torsion.shear
    web = shear.width * shear.depth
    stress = combined_stress(shear.demand / web, torsion.torque, torsion.enclosed, torsion.perimeter)
    limit = shear.phi * (shear.concrete / web + 2 / 3 * shear_root(shear.bars.fc))
    lines = [
        *torsion.lines()[:-1],
        Line("v", stress, "Pa", "√((Vu/(bw d))² + (Tu ph/(1.7 Aoh²))²)"),
        Line("v,max", limit, "Pa", "φ (Vc/(bw d) + 2/3 √f'c)"),
    ]
    message, remedy = (
        Text("Crushing under shear and torsion."),
        Text("Widen it, or raise the concrete grade."),
    )
    criterion = Criterion(torsion.stations, stress, limit, "Pa", message, remedy, lines, torsion.applies)
    return worst("concrete.beam.torsion_section", [criterion], shear_notes(member, context))


def check_transverse(member: Member, context: Context) -> Check | None:
    if (torsion := torsion_of(member, context)) is None:
        return None
    shear, legs = torsion.shear, torsion.shear.legs
    for_shear = shear.steel_needed / (legs.fy * shear.depth)
    total = np.maximum(for_shear + 2 * torsion.hoop_steel, least_links(shear.bars.fc, shear.width, legs.fy))
    outer, widest = np.pi * legs.diameter**2 / 4 / legs.spacing, np.minimum(torsion.perimeter / 8, 0.3)
    lines = [
        *torsion.lines(),
        Line("Av/s", for_shear, "m2/m", "(Vu/φ − Vc) / (fyv d)"),
        Line("ΣA/s", total, "m2/m", "max(Av/s + 2 At/s, Av/s,min)"),
        Line("s,max", widest, "m", "min(ph/8, 300 mm)"),
    ]
    remedy = Text("Close up the hoops, or use a larger bar for the outer one.")
    limits = [
        (total, legs.per_length, "m2/m", Text("All legs, for shear and torsion together.")),
        (torsion.hoop_steel, outer, "m2/m", Text("The outer hoop, which alone resists torsion.")),
        (legs.spacing, widest, "m", Text("Spacing of the torsion hoops.")),
    ]
    criteria = [Criterion(torsion.stations, *limit, remedy, lines, torsion.applies) for limit in limits]
    return worst("concrete.beam.torsion_transverse", criteria, shear_notes(member, context))
