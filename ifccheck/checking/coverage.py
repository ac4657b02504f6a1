"""The engine's own guards against a false pass. They only ever say "not checked"."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from ..model.frame import Link, Support
from ..model.notes import Finding
from ..model.overview import role_name
from ..model.results import Check, RuleInfo, Status, Subject
from ..model.structure import Member, Other, Structure
from ..text import Text

LOAD_PATH = RuleInfo(
    "model.load_path",
    Text("Load path to the ground"),
    Text("Equilibrium of the rebuilt model"),
    True,
    "model",
)
COVERAGE = RuleInfo(
    "model.coverage",
    Text("Every load-bearing element has a rule"),
    Text("Scope of the installed rules"),
    True,
    "model",
)
MODEL_RULES = (LOAD_PATH, COVERAGE)
_AT_A_BEARING = 2.0  # m


def withhold_passes(checks: Iterable[Check], findings: Iterable[Finding]) -> Iterator[Check]:
    """Forces from a model with a fault prove nothing. A failure under them still stands."""
    blocked = {global_id: f for f in findings if f.blocking for global_id in f.global_ids}
    for check in checks:
        if check.status is Status.PASS and check.global_id in blocked:
            finding = blocked[check.global_id]
            yield Check(
                check.global_id, check.rule, Status.NOT_CHECKED, message=finding.message, need=finding.need
            )
        else:
            yield check
    for global_id, finding in blocked.items():
        yield _unchecked(global_id, LOAD_PATH.id, finding)


def missing_loads(findings: Iterable[Finding], structure: Structure, checks: list[Check]) -> Iterator[Check]:
    """A load that could not be applied leaves the elements it would act on unfinished, and their bolts."""
    judged = {check.global_id for check in checks}
    for finding in findings:
        ids = finding.global_ids if finding.blocking else ()
        bolts = [global_id for global_id in _bolts_of(set(ids), structure) if global_id in judged]
        for global_id in (*ids, *bolts) or ("",):
            yield _unchecked(global_id, finding.kind, finding)


def _bolts_of(ids: set[str], structure: Structure) -> Iterator[str]:
    """Those that pass through these elements, and the anchors beside those that are bearings."""
    springs: list[Link | Support] = [*structure.frame.links, *structure.frame.supports]
    seats = ids.intersection(bearing.global_id for bearing in structure.bearings)
    points = np.array([spring.point for spring in springs if spring.global_id in seats]).reshape(-1, 3)
    for joint in structure.bolted:
        group = joint.group
        beside = group.anchor and (np.linalg.norm(points - group.starts[0], axis=1) < _AT_A_BEARING).any()
        if beside or any(ply.global_id in ids for ply in joint.plies):
            yield group.global_id


def _unchecked(global_id: str, rule: str, finding: Finding) -> Check:
    return Check(
        global_id, rule, Status.NOT_CHECKED, message=finding.message, point=finding.point, need=finding.need
    )


def _load_bearing(structure: Structure) -> list[Member | Other]:
    return [*structure.members, *(other for other in structure.others if other.load_bearing)]


def load_bearing_ids(structure: Structure) -> list[str]:
    return [item.element.global_id for item in _load_bearing(structure)]


def _settles(check: Check, subject: Subject) -> bool:
    """An element that fails a detailing rule, or lacks its data, has its verdict already."""
    return subject == "strength" or (subject == "detailing" and check.status is not Status.PASS)


def uncovered(structure: Structure, checks: list[Check], rules: Iterable[RuleInfo]) -> Iterator[Check]:
    subjects = {info.id: info.subject for info in rules}
    covered = {check.global_id for check in checks if _settles(check, subjects.get(check.rule, "strength"))}
    for item in _load_bearing(structure):
        if item.element.global_id not in covered:
            message = Text(
                "No installed rule checks this kind of element ({role}, {material}).",
                role=role_name(item.role),
                material=item.material.name or str(item.material.kind),
            )
            yield Check(item.element.global_id, COVERAGE.id, Status.NOT_CHECKED, message=message)
    if not structure.members:
        yield Check("", COVERAGE.id, Status.NOT_CHECKED, message=Text("The model holds no members to check."))


def worst_of_each(checks: Iterable[Check]) -> list[Check]:
    """One entry for each element and rule, though an element may hold several members."""
    order = {Status.PASS: 0, Status.NOT_CHECKED: 1, Status.FAIL: 2}
    worst: dict[tuple[str, str], Check] = {}
    for check in checks:
        key = (check.global_id, check.rule)
        worst[key] = max(worst.get(key, check), check, key=lambda c: (order[c.status], c.ratio or 0.0))
    return list(map(_said_once, worst.values()))


def _said_once(check: Check) -> Check:
    assumptions = tuple(dict.fromkeys(check.assumptions))
    return check if len(assumptions) == len(check.assumptions) else replace(check, assumptions=assumptions)
