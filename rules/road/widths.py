"""A road's class, and the widths that the class calls for."""

from collections.abc import Iterator

import shapely

from ifccheck.checking.rule import CannotCheck, Context, judge
from ifccheck.model.arrays import Point
from ifccheck.model.results import Check, Status, Step
from ifccheck.text import Text, joined

from . import needs
from .cross_section import Carriageway, CrossSection, cross_sections
from .formulas import widths as f
from .roads import Road
from .settings import RoadSettings, settings
from .surface import Body
from .volumes import Worked, design_volume

CLASS_RULE, WIDTH_RULE = "road.class", "road.width"
_CLASH = 0.02  # a footway may be drawn this far into a wall


def check_class(road: Road, surface: Body, context: Context) -> Check | None:
    """It has no ratio, since classes are not quantities."""
    given, measured = settings(context), _on(surface, cross_sections(road, context))
    if not measured:
        return None
    required, volume = _required_class(given)
    if given.road_class:
        provided: str = given.road_class
        message = Text(
            "It is designed as class {provided}, and its function and traffic call for class {required}.",
            provided=provided,
            required=required,
        )
    else:
        provided = _class_built(measured, given)
        message = Text(
            "Its lanes and shoulders are those of class {provided}, and its function and traffic call for "
            "class {required}.",
            provided=provided or "–",
            required=required,
        )
    passes = bool(provided) and f.CLASSES.index(provided) <= f.CLASSES.index(required)
    return Check(
        surface.global_id,
        CLASS_RULE,
        Status.PASS if passes else Status.FAIL,
        message=message,
        steps=volume.steps,
        assumptions=volume.assumptions,
        remedy="" if passes else Text("Design the road to class {required}.", required=required),
    )


def check_width(road: Road, surface: Body, context: Context) -> Check | None:
    given, measured = settings(context), _on(surface, cross_sections(road, context))
    if not measured:
        return None
    road_class = _design_class(given)
    widths = f.least_widths(_type(given), road_class, given.exceptional)
    lane = max(widths.lane or 0.0, given.lane_width or 0.0)
    if not lane:
        raise CannotCheck(Text("The standard gives no lane width for class IV."), needs.LANE)
    basis = Text("Type {type}, class {road_class}.", type=given.type, road_class=road_class)
    checks = (
        check
        for section, way in measured
        for check in _criteria(surface, section, way, widths, lanes(given), lane, basis)
    )
    return max(checks, key=lambda check: check.ratio or 0.0)


def lanes(given: RoadSettings) -> int:
    if given.lanes is None:
        raise CannotCheck(Text("The number of lanes is not given."), needs.FUNCTION)
    return given.lanes


def function(given: RoadSettings) -> str:
    if given.function is None:
        raise CannotCheck(Text("The road's function is not given."), needs.FUNCTION)
    return given.function


def _type(given: RoadSettings) -> str:
    if given.type is None:
        raise CannotCheck(Text("The road's type is not given."), needs.FUNCTION)
    return given.type


def _on(surface: Body, sections: list[CrossSection]) -> list[tuple[CrossSection, Carriageway]]:
    pairs = ((section, way) for section in sections for way in section.carriageways)
    return [(section, way) for section, way in pairs if way.line.intersection(surface.plan).length > 0.01]


def _required_class(given: RoadSettings) -> tuple[str, Worked]:
    road_type, use = _type(given), function(given)
    volume = design_volume(given.traffic) if f.depends_on_volume(road_type, use) else Worked(0.0)
    return f.required_class(road_type, use, volume.value), volume


def _design_class(given: RoadSettings) -> str:
    """The higher of the stated class and the required one. The class rule reports what is missing."""
    try:
        required = _required_class(given)[0]
    except CannotCheck:
        if given.road_class is None:
            raise
        return given.road_class
    return min(required, given.road_class or required, key=f.CLASSES.index)


def _class_built(measured: list[tuple[CrossSection, Carriageway]], given: RoadSettings) -> str:
    """The highest class whose lanes and shoulders fit, or none."""
    for road_class in f.CLASSES[: 2 if given.type == "I" else None]:
        widths = f.least_widths(_type(given), road_class, given.exceptional)
        least = (f.carriageway_width(widths, lanes(given), widths.lane or 0.0, w.edges) for _, w in measured)
        if all(way.width >= round(width, 3) for (_, way), width in zip(measured, least, strict=True)):
            return road_class
    return ""


def _criteria(
    surface: Body,
    section: CrossSection,
    way: Carriageway,
    widths: f.Widths,
    count: int,
    lane: float,
    basis: str,
) -> Iterator[Check]:
    def criterion(least: float, width: float, what: str, remedy: str, steps: tuple[Step, ...] = ()) -> Check:
        return judge(
            surface.global_id,
            WIDTH_RULE,
            round(least, 3),
            width,
            unit="m",
            point=_middle(surface, way.line),
            message=joined([what, basis], " "),
            remedy=remedy,
            steps=(*steps, Step("B", section.total, "m", note=Text("the whole section, as modelled"))),
        )

    least = f.carriageway_width(widths, count, lane, way.edges)
    steps = (
        Step("n", count, note=Text("lanes")),
        Step("bl", lane, "m", note=Text("lane")),
        *(
            Step(f"bs{side}", f.shoulder(widths, edge), "m", note=Text("shoulder"))
            for side, edge in enumerate(way.edges, 1)
        ),
        Step("bmin", least, "m", "n bl + bs1 + bs2"),
        Step("b", way.width, "m", note=Text("measured")),
    )
    remedy = Text("Widen the carriageway to {width:.2f} m.", width=least)
    yield criterion(least, way.width, Text("The carriageway, with its shoulders."), remedy, steps)
    if widths.median and section.medians:
        remedy = Text("Widen the median to {width:.2f} m.", width=widths.median)
        yield criterion(widths.median, min(section.medians), Text("The median."), remedy)
    if section.intrusion > _CLASH:
        remedy = Text("Widen the opening, or narrow the footways.")
        what = Text("The road's section does not fit between the supports.")
        yield criterion(section.total, section.total - section.intrusion, what, remedy)


def _middle(surface: Body, line: shapely.LineString) -> Point:
    middle = line.centroid
    return middle.x, middle.y, surface.level_near(middle)
