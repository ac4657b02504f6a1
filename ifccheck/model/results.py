"""The verdicts. `Results` is `results.json`, field for field: add to it, never rename or remove."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal

from .arrays import Point
from .effects import Placement
from .notes import Finding, Need

FORMAT = 1
Subject = Literal["strength", "detailing", "layout"]


class Status(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    NOT_CHECKED = "not_checked"


@dataclass(frozen=True, slots=True)
class Step:
    """A line of a hand calculation: symbol = formula = value."""

    symbol: str
    value: float
    unit: str = ""  # SI, as in "N", "N*m", "Pa", "m", "m2", "m3", "m4"; readers choose kN, MPa or mm
    formula: str = ""  # in symbols that earlier steps define
    note: str = ""  # what it is, or where it came from


@dataclass(frozen=True, slots=True)
class Trace:
    """Something drawn in a figure, in the SI units of its axes."""

    kind: Literal["line", "outline", "points"]  # an outline is closed and filled
    points: tuple[tuple[float, float], ...]
    label: str = ""  # for the legend; traces with the same label look alike
    holes: tuple[tuple[tuple[float, float], ...], ...] = ()  # in an outline
    diameter: float | None = None  # draws points to scale, as for bars


@dataclass(frozen=True)
class Figure:
    """A drawing in a calculation: a section with its bars, an interaction diagram, a profile."""

    title: str
    traces: tuple[Trace, ...]
    x_label: str = ""
    x_unit: str = ""  # SI, as in `Step`
    y_label: str = ""
    y_unit: str = ""
    equal_aspect: bool = False
    y_down: bool = False  # for depths


@dataclass(frozen=True)
class Waiver:
    """An engineer accepted a failure at this ratio. The check still has the status `fail`."""

    author: str
    date: str
    reason: str
    ratio: float | None


@dataclass(frozen=True, slots=True)
class Check:
    global_id: str
    rule: str
    status: Status
    demand: float | None = None
    capacity: float | None = None
    ratio: float | None = None
    combination: str | None = None
    message: str = ""
    unit: str = ""  # of demand and capacity
    reference: str = ""  # the standard and clause applied, where they differ from the rule's
    position: float | None = None  # along the member
    point: Point | None = None
    placement: Placement | None = None
    steps: tuple[Step, ...] = ()
    assumptions: tuple[str, ...] = ()  # the defaults it rests on
    remedy: str = ""  # what would fix a failure
    need: Need | None = None  # what would let it be checked
    waiver: Waiver | None = None
    figures: tuple[Figure, ...] = ()


@dataclass(frozen=True)
class RuleInfo:
    id: str
    title: str
    reference: str  # standard and clause
    confirmed: bool  # its formula was seen in a published text
    kind: str = "check"  # or "load", "combination", "model"
    # Only a check of strength can make a load-bearing element pass. Detailing, which includes its bolts and
    # anchors, can fail it or ask for its data. Layout, such as a clearance, leaves its strength open.
    subject: Subject = "strength"


@dataclass(frozen=True, slots=True)
class SectionResult:
    area: float
    i_major: float
    i_minor: float
    shape: str
    label: str


@dataclass(frozen=True, slots=True)
class MemberResult:
    global_id: str
    name: str
    role: str
    analysed: bool
    section: SectionResult
    # By load case, then axial, shear_major, shear_minor, torsion, moment_major, moment_minor: [min, max]
    forces: Mapping[str, dict[str, tuple[float, float]]]
    ifc_class: str
    tag: str
    material: str
    grade: str | None
    length: float
    weight: float
    centre: Point


@dataclass(frozen=True, slots=True)
class OtherResult:
    global_id: str
    name: str
    role: str
    reason: str
    ifc_class: str
    tag: str
    weight: float
    centre: Point | None


@dataclass(frozen=True)
class SupportResult:
    global_id: str
    position: Point
    reactions: dict[str, Point]


@dataclass(frozen=True)
class Comparison:
    """A member's forces from another analysis, which its checks used, and ours. Each is [min, max]."""

    global_id: str
    level: str  # "factored" or "working"
    given: dict[str, tuple[float, float]]
    ours: dict[str, tuple[float, float]]


@dataclass(frozen=True)
class Source:
    name: str
    schema: str
    exporter: str
    project_guid: str
    project_file: str | None


@dataclass(frozen=True, slots=True)
class Verdict:
    """An element's checks taken together. It passes only if every one of them does."""

    global_id: str
    status: Status
    utilisation: float | None  # the highest ratio among the checks that were made
    governing: Check
    waived: bool  # it fails, and every failure is waived
    checks: tuple[Check, ...]


@dataclass(frozen=True)
class Results:
    source: Source
    members: tuple[MemberResult, ...]
    others: tuple[OtherResult, ...]
    supports: tuple[SupportResult, ...]
    checks: tuple[Check, ...]  # at most one per element and rule
    findings: tuple[Finding, ...] = ()
    rules: tuple[RuleInfo, ...] = ()  # those applied
    basis: tuple[str, ...] = ()  # loads and combinations as applied
    assumptions: tuple[str, ...] = ()
    omissions: tuple[str, ...] = ()  # what an engineer would expect here, and no rule covers
    equilibrium_error: float = 0.0
    version: str = ""
    format: int = field(default=FORMAT)
    comparisons: tuple[Comparison, ...] = ()

    @property
    def status(self) -> Status:
        return _worst({check.status for check in self.checks})

    @property
    def exit_code(self) -> int:
        return {Status.PASS: 0, Status.FAIL: 1, Status.NOT_CHECKED: 3}[self.status]

    def verdicts(self) -> dict[str, Verdict]:
        """By GlobalId. A check on the model as a whole has an empty one."""
        grouped: dict[str, list[Check]] = {}
        for check in self.checks:
            grouped.setdefault(check.global_id, []).append(check)
        return {global_id: _verdict(global_id, checks) for global_id, checks in grouped.items()}


def _worst(statuses: set[Status]) -> Status:
    if Status.FAIL in statuses:
        return Status.FAIL
    return Status.PASS if statuses == {Status.PASS} else Status.NOT_CHECKED


def _verdict(global_id: str, checks: list[Check]) -> Verdict:
    status = _worst({check.status for check in checks})
    failures = [check for check in checks if check.status is Status.FAIL]
    governing = max(failures or checks, key=lambda check: -1.0 if check.ratio is None else check.ratio)
    utilisation = max((check.ratio for check in checks if check.ratio is not None), default=None)
    waived = bool(failures) and all(check.waiver for check in failures)
    return Verdict(global_id, status, utilisation, governing, waived, tuple(checks))
