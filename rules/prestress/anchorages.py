"""Bearing under the anchor plates, and bursting behind them (SNI 03-2847-2002 20.13)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.model.arrays import Floats
from ifccheck.model.results import Check
from ifccheck.model.structure import Member
from ifccheck.text import Text

from ..concrete import supplied
from ..concrete.criteria import Criterion, Line
from ..concrete.materials import MOST_FY
from ..concrete.section import Outline, Y, Z
from .cables import RECESS
from .forces import Stressed
from .formulas.strength import bearing_limits, bursting_force, bursting_steel
from .girders import Girder
from .lines import STEP
from .loaded import Loaded, loaded
from .settings import BURSTING, PLATES

_STEEPEST = math.tan(math.radians(20))
_CLOSE = 1.5  # plates at most this many sizes apart act as one


@dataclass(frozen=True, eq=False)
class Anchor:
    tendon: Stressed
    station: int
    centre: Floats  # (y, z)
    size: Floats


def anchor_groups(girder: Girder) -> list[list[Anchor]]:
    """The anchors of each cross-section that has any."""
    anchors = sorted((a for tendon in girder.tendons for a in _anchors(tendon)), key=lambda a: a.station)
    groups: list[list[Anchor]] = []
    for anchor in anchors:
        positions = girder.grid.positions
        if groups and positions[anchor.station] - positions[groups[-1][0].station] < 2 * RECESS + STEP:
            groups[-1].append(anchor)
        else:
            groups.append([anchor])
    return groups


def _anchors(tendon: Stressed) -> Iterator[Anchor]:
    cable, course, given = tendon.cable, tendon.course, tendon.cable.given
    for end in () if cable.is_pretensioned else (0.0, cable.length):
        gaps = np.where(course.present, np.abs(course.along - end), np.inf)
        if gaps.min() > RECESS + STEP:
            continue
        if given.plate is None or (cable.count > 1 and given.plate_spacing is None):
            raise CannotCheck(Text("The size or the spacing of its anchor plates is not given."), PLATES)
        station, columns = int(gaps.argmin()), min(given.abreast or 1, cable.count)
        places = np.array([divmod(index, columns)[::-1] for index in range(cable.count)])
        for offset in (places - places.mean(axis=0)) * (given.plate_spacing or 0.0):
            centre = offset + np.array([course.y[station], course.z[station]])
            yield Anchor(tendon, station, centre, np.array([given.plate[0], given.plate[-1]]))


def _outline(girder: Girder, anchor: Anchor) -> Outline:
    return girder.grid.segments[girder.grid.order[anchor.station]].section.outline


def _spread(anchor: Anchor, others: list[Anchor], outline: Outline) -> float:
    """How many times the plate can be enlarged before it leaves the concrete or meets another's share."""
    scales = np.linspace(0, 4, 801)[1:, None]
    low, high = anchor.centre - scales * anchor.size / 2, anchor.centre + scales * anchor.size / 2
    fits = shapely.covers(outline.buffer(1e-4), shapely.box(*low.T, *high.T))
    apart = [
        (2 * np.abs(other.centre - anchor.centre) / (other.size + anchor.size)).max()
        for other in others
        if other is not anchor
    ]
    return float(min([scales[fits].max(initial=0.0), *apart]))


def _only(beam: Loaded, anchor: Anchor) -> np.ndarray:
    return np.arange(len(beam.girder.grid.x)) == anchor.station


def check_bearing(member: Member, context: Context) -> Check | None:
    beam = loaded(member, context)
    if all(tendon.cable.given.proprietary_anchors for tendon in beam.girder.tendons):
        return None
    criteria = [
        criterion
        for group in anchor_groups(beam.girder)
        for anchor in group
        if not anchor.tendon.cable.given.proprietary_anchors
        for criterion in _bearing(beam, anchor, _spread(anchor, group, _outline(beam.girder, anchor)))
    ]
    return beam.verdict("anchorage_bearing", criteria) if criteria else None


def _bearing(beam: Loaded, anchor: Anchor, spread: float) -> Iterator[Criterion]:
    girder, tendon, cable, at = beam.girder, anchor.tendon, anchor.tendon.cable, _only(beam, anchor)
    gross = float(anchor.size.prod())
    net = gross - math.pi * cable.duct**2 / 4
    if net <= 0:
        raise CannotCheck(Text("An anchor plate is smaller than its duct."), PLATES)
    remedy = Text("Use larger plates, set them further apart, or widen the end block.")
    if spread < 1 - 1e-6:
        message = Text("An anchor plate overlaps another, or the edge of the concrete.")
        yield Criterion(
            beam.working, anchor.size.max(), spread * anchor.size.max(), "m", message, remedy, (), at
        )
        return
    fci, effective = girder.conditions.fci[tendon.stage], tendon.effective[anchor.station] * cable.area
    limits = bearing_limits(gross * spread**2 / net, fci, girder.fc)
    lines = [Line("f'ci", fci, "Pa"), Line("f'c", girder.fc, "Pa")]
    lines += [Line("Ab", net, "m2", note=Text("less the duct")), Line("A2", gross * spread**2, "m2")]
    cases = (
        (
            cable.force,
            "min(0.8 √(A2/Ab − 0.2), 1.25) f'ci",
            Text("Bearing under an anchor plate at stressing."),
        ),
        (effective, "min(0.6 √(A2/Ab), 1.0) f'c", Text("Bearing under an anchor plate in service.")),
    )
    for (force, formula, message), limit in zip(cases, limits, strict=True):
        steps = [*lines, Line("P", force, "N"), Line("fb", force / net, "Pa", "P/Ab")]
        steps.append(Line("fb,max", limit, "Pa", formula))
        yield Criterion(beam.working, force / net, limit, "Pa", message, remedy, steps, at)


def check_bursting(member: Member, context: Context) -> Check | None:
    beam = loaded(member, context)
    given = beam.girder.given
    if not (groups := anchor_groups(beam.girder)):
        return None
    fy = given.bursting_fy or supplied.stated_yield(supplied.notation(member, context), context, links=True)
    if given.bursting_bars is None or fy is None:
        raise CannotCheck(
            Text("The bursting bars behind its anchorages, or their grade, are not given."), BURSTING
        )
    area = sum(bars.area for bars in given.bursting_bars)
    criteria = [_bursting(beam, group, axis, area, min(fy, MOST_FY)) for group in groups for axis in (Z, Y)]
    note = Text(
        "The bursting bars run both up and across each end block, centred at d,burst behind the plates."
    )
    return beam.verdict("anchorage_bursting", criteria, note)


def _bursting(beam: Loaded, group: list[Anchor], axis: int, area: float, fy: float) -> Criterion:
    grid, first = beam.girder.grid, group[0]
    outline, forces = _outline(beam.girder, first), [anchor.tendon.cable.force for anchor in group]
    sides = np.ptp(np.reshape(outline.bounds, (2, 2)), axis=0)
    centres = np.array([anchor.centre[axis] for anchor in group])
    offset = abs(float(np.average(centres, weights=forces)))
    is_axial = offset <= sides[axis] / 4 and all(
        abs(a.tendon.course.slope[a.station]) < _STEEPEST for a in group
    )
    if grid.from_end[first.station] > sides[Z] / 2 or outline.area < 0.9 * sides.prod() or not is_axial:
        raise CannotCheck(
            Text(
                "Its anchorages need a strut-and-tie model: the formula is for axial tendons in a "
                "rectangular end block."
            )
        )
    plate = min(anchor.size[axis] for anchor in group)
    if np.diff(np.sort(centres)).max(initial=0.0) <= _CLOSE * plate:
        plate += np.ptp(centres)
    force = bursting_force(sum(forces), plate, sides[axis])
    lines = [
        Line("ΣPj", sum(forces), "N"),
        Line("a", plate, "m", note=Text("of a plate, or of a close group")),
        Line("h", sides[axis], "m"),
        Line("T", force, "N", "0.25 × 1.2 ΣPj (1 − a/h)"),
        Line("d,burst", 0.5 * (sides[axis] - 2 * offset), "m", "0.5 (h − 2 |e|)"),
        Line("fy", fy, "Pa"),
        Line("As,req", bursting_steel(force, fy), "m2", "T / (0.85 fy)"),
    ]
    message = Text("Bursting up the end block.") if axis == Z else Text("Bursting across the end block.")
    remedy = Text("Add closed links behind the anchorages.")
    return Criterion(
        beam.working, bursting_steel(force, fy), area, "m2", message, remedy, lines, _only(beam, first)
    )
