"""An element's checks, worded and in engineers' units, for the side panel."""

from typing import Any

from ifccheck.model.arrays import Floats
from ifccheck.model.overview import OUTCOMES, ElementResult, Overview, outcome, severity
from ifccheck.model.quantities import format_number, format_quantity, format_ratio
from ifccheck.model.results import Check, MemberResult

_FORCES = ("axial", "shear_major", "moment_major")


def element_details(overview: Overview, global_id: str, centre: Floats) -> dict[str, Any]:
    element, verdict = overview.elements.get(global_id), overview.verdicts.get(global_id)
    order = list(OUTCOMES)
    checks = sorted(verdict.checks if verdict else (), key=lambda c: (order.index(outcome(c)), -severity(c)))
    forces = element.forces if isinstance(element, MemberResult) else {}
    return {
        "facts": [(label, value) for label, value in _facts(element) if value] if element else [],
        "checks": [_check(overview, check, centre) for check in checks],
        "forces": [(case, *(_range(found.get(name)) for name in _FORCES)) for case, found in forces.items()],
    }


def _facts(element: ElementResult) -> list[tuple[str, str | None]]:
    facts: list[tuple[str, str | None]]
    if isinstance(element, MemberResult):
        facts = [
            ("Section", element.section.label),
            ("Material", element.material),
            ("Grade", element.grade),
            ("Length", f"{element.length:.3f} m"),
            ("Analysis", None if element.analysed else "Not analysed"),
        ]
    else:
        facts = [("Treated as", element.reason)]
    weight = format_quantity(element.weight, "N") if element.weight else None
    return [*facts, ("Weight", weight), ("Tag", element.tag), (element.ifc_class or "Id", element.global_id)]


def _check(overview: Overview, check: Check, centre: Floats) -> dict[str, Any]:
    rule, waiver, placement = overview.rules.get(check.rule), check.waiver, check.placement
    facts = [
        (
            "Demand",
            check.demand is not None and format_quantity(check.demand, check.unit, like=check.capacity),
        ),
        ("Capacity", check.capacity is not None and format_quantity(check.capacity, check.unit)),
        ("Combination", check.combination),
        ("Position", check.position is not None and f"{check.position:.2f} m from the start"),
        ("Moving load", placement and placement.description),
        ("Reference", overview.reference(check)),
        ("Formula", rule and not rule.confirmed and "Not confirmed against a published text"),
        ("Remedy", check.remedy),
        (
            "Waiver",
            waiver and f"{waiver.author}, {waiver.date}, at {format_ratio(waiver.ratio)}: {waiver.reason}",
        ),
        ("Needs", check.need and f"{check.need.what}. {check.need.in_model}"),
    ]
    return {
        "rule": check.rule,
        "title": overview.rule_title(check.rule),
        "outcome": outcome(check),
        "ratio": format_ratio(check.ratio),
        "message": check.message,
        "facts": [(label, value) for label, value in facts if value],
        "example": check.need.example if check.need else "",
        "steps": [(s.symbol, s.formula, format_quantity(s.value, s.unit), s.note) for s in check.steps],
        "assumptions": check.assumptions,
        "point": check.point and (check.point - centre).tolist(),
        "loads": [(point - centre).tolist() for point in placement.points] if placement else [],
    }


def _range(extremes: tuple[float, float] | None) -> str:
    if extremes is None:
        return "–"
    return " … ".join(dict.fromkeys(format_number(round(value / 1000, 1)) for value in extremes))
