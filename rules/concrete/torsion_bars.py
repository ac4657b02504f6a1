"""Longitudinal bars for torsion (SNI 03-2847-2002 13.6.3, 13.6.5, 13.6.6)."""

import numpy as np
import shapely

from ifccheck.checking.rule import Context
from ifccheck.model.arrays import Floats
from ifccheck.model.results import Check
from ifccheck.model.structure import Member
from ifccheck.text import Text

from .beam_flexure import steel_needed
from .beam_shear import shear_notes
from .criteria import Criterion, Line, worst
from .materials import MOST_LINK_FY, MPA, Values, shear_root
from .scope import is_prestressed
from .section import HOGGING, SAGGING, ReinforcedSection, Y
from .settings import settings
from .torsion import Torsion, torsion_of

_WIDEST = 0.3


def longitudinal_steel(
    fc: float,
    hoop_steel: Values,
    perimeter: Values,
    core_area: Values,
    width: Values,
    fyv: Values,
    fy: Values,
) -> Floats:
    balance = perimeter * fyv / fy
    least = (
        5 * shear_root(fc) * core_area / (12 * fy) - np.maximum(hoop_steel, width * MPA / (6 * fyv)) * balance
    )
    return np.asarray(np.maximum(hoop_steel * balance, least))


def check_longitudinal(member: Member, context: Context) -> Check | None:
    if (torsion := torsion_of(member, context)) is None:
        return None
    shear, bars = torsion.shear, torsion.shear.bars
    fy = np.minimum(bars.each(lambda section: section.fy), MOST_LINK_FY)
    total = longitudinal_steel(
        bars.fc, torsion.hoop_steel, torsion.perimeter, torsion.core_area, shear.width, shear.legs.fy, fy
    )
    sides, face_share = bars.each(_side_area), _face_share(torsion, settings(context).torsion_steel)
    # With no bars up the sides the corner bars take it all, if they are close enough together.
    face_share = np.where(sides > 0, face_share, 0.5)
    lines = [*torsion.lines(), Line("fy", fy, "Pa"), Line("Al", total, "m2", "max(At/s ph fyv/fy, Al,min)")]
    lines.append(Line("k", face_share, note=Text("share of Al on the top face, and on the bottom one")))
    remedy = Text("Add longitudinal bars round the inside of the hoops.")
    # The end of a member lies in the cover, where no bar is developed yet; flexure answers for that.
    where = torsion.applies & (bars.each(_anchorage) > 0.99)
    where = where if where.any() else torsion.applies

    def limit(demand: Values, capacity: Values, unit: str, message: str, *extra: Line) -> Criterion:
        return Criterion(torsion.stations, demand, capacity, unit, message, remedy, [*lines, *extra], where)

    def face(direction: Floats, message: str) -> Criterion:
        provided = bars.each(lambda section: section.tension_area(direction))
        bending = np.minimum(steel_needed(bars, direction), 10 * provided)
        needed = Line("As,req", bending, "m2", note=Text("for the factored moment"))
        return limit(bending + face_share * total, provided, "m2", message, needed)

    pairs = zip(bars.sections, torsion.hoops, strict=True)
    gaps = np.array([_widest_gap(section, hoop) for section, hoop in pairs])
    thinnest = bars.each(lambda section: section.diameters.min(initial=1.0))
    criteria = [
        face(SAGGING, Text("Bottom bars, for bending and their share of the torsion.")),
        face(HOGGING, Text("Top bars, for bending and their share of the torsion.")),
        limit((0.5 - face_share) * total, sides, "m2", Text("Side bars, for their share of the torsion.")),
        limit(gaps, _WIDEST, "m", Text("Spacing of the bars round the hoop.")),
        limit(
            np.maximum(0.010, shear.legs.spacing / 24), thinnest, "m", Text("Diameter of the torsion bars.")
        ),
    ]
    # With tendons, the prestress pack adds the torsion's pull to the bending.
    criteria = criteria[-2:] if is_prestressed(member) else criteria
    return worst("concrete.beam.torsion_longitudinal", criteria, shear_notes(member, context))


def _face_share(torsion: Torsion, method: str) -> Floats:
    left, low, right, high = shapely.bounds(torsion.hoops).T
    by_length = (right - left) / (2 * (right - left + high - low))
    return np.asarray(by_length if method == "perimeter" else np.full_like(by_length, 0.25))


def _side_area(section: ReinforcedSection) -> float:
    """On the side that has less."""
    between = section.areas * ~(section.tension_bars(SAGGING) | section.tension_bars(HOGGING))
    return float(min(between[section.centres[:, Y] < 0].sum(), between[section.centres[:, Y] > 0].sum()))


def _anchorage(section: ReinforcedSection) -> float:
    """The share of its best-developed bar on the weaker face."""
    shares = section.areas / (np.pi * section.diameters**2 / 4)
    return float(min(shares[section.tension_bars(way)].max(initial=0) for way in (SAGGING, HOGGING)))


def _widest_gap(section: ReinforcedSection, hoop: shapely.Polygon) -> float:
    """Between neighbouring bars, among those next to the hoop."""
    points = shapely.points(section.centres)
    beside = shapely.distance(hoop.exterior, points) < 0.05 + section.diameters
    if beside.sum() < 4:
        return float(hoop.length / 2)
    ring = section.centres[beside][np.argsort(shapely.line_locate_point(hoop.exterior, points[beside]))]
    return float(np.linalg.norm(ring - np.roll(ring, 1, axis=0), axis=1).max())
