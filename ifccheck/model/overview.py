"""Results arranged for people. The BCF, the report and the terminal all group and word them alike."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from ..text import Text
from .notes import Need
from .results import Check, MemberResult, OtherResult, Results, Status, Verdict

ElementResult = MemberResult | OtherResult

VARIANTS = 6

_ROLES = {
    "chord": Text("Chord"),
    "diagonal": Text("Diagonal"),
    "bracing": Text("Bracing"),
    "girder": Text("Girder"),
    "stringer": Text("Stringer"),
    "cross_beam": Text("Cross beam"),
    "deck": Text("Deck"),
    "slab": Text("Slab"),
    "bearing": Text("Bearing"),
    "pier_head": Text("Pier head"),
    "corbel": Text("Corbel"),
    "column": Text("Column"),
    "wall": Text("Wall"),
    "abutment": Text("Abutment"),
    "cap": Text("Pile cap"),
    "footing": Text("Footing"),
    "pile": Text("Pile"),
    "plate": Text("Plate"),
    "fastener": Text("Fastener"),
    "reinforcement": Text("Reinforcement"),
    "tendon": Text("Tendon"),
    "railing": Text("Railing"),
    "kerb": Text("Kerb"),
    "footway": Text("Footway"),
    "surfacing": Text("Surfacing"),
    "track": Text("Track"),
    "fill": Text("Fill"),
    "equipment": Text("Equipment"),
    "approach_slab": Text("Approach slab"),
    "ignored": Text("Set aside"),
    "model": Text("Whole model"),
}
OUTCOMES = {
    "fail": Text("Fail"),
    "waived": Text("Waived"),
    "not_checked": Text("Not checked"),
    "pass": Text("Pass"),
}


@dataclass(frozen=True)
class Gap:
    """The checks that one cause prevented."""

    reason: str  # as the first of them words it
    need: Need | None
    global_ids: tuple[str, ...]
    rules: tuple[str, ...]
    varies: bool  # the others give the same reason with other numbers or names

    @property
    def summary(self) -> str:
        return Text("For example: {reason}", reason=self.reason) if self.varies else self.reason


class Overview:
    def __init__(self, results: Results) -> None:
        self.results = results
        self.verdicts = results.verdicts()
        self.rules = {rule.id: rule for rule in results.rules}
        listed: list[ElementResult] = [*results.others, *results.members]
        self.elements = {element.global_id: element for element in listed}
        for global_id in [key for key in self.verdicts if key not in self.elements]:
            name = global_id or _ROLES["model"]
            self.elements[global_id] = OtherResult(global_id, name, "model", "", "", "", 0.0, None)
        self._names = Counter(element.name for element in self.elements.values())
        self._tags = Counter(element.tag for element in self.elements.values())

    def name(self, global_id: str) -> str:
        """Told apart from its namesakes by a short Tag of its own, or else by its GlobalId."""
        element = self.elements.get(global_id)
        if element is None or not element.name:
            return global_id
        if self._names[element.name] == 1:
            return element.name
        own_tag = 0 < len(element.tag) < len(global_id) and self._tags[element.tag] == 1
        return f"{element.name} {element.tag if own_tag else global_id}"

    def section(self, global_id: str) -> str:
        element = self.elements[global_id]
        return element.section.label if isinstance(element, MemberResult) else ""

    def rule_title(self, rule: str) -> str:
        return self.rules[rule].title if rule in self.rules else rule

    def reference(self, check: Check) -> str:
        return check.reference or (self.rules[check.rule].reference if check.rule in self.rules else "")

    def worst_first(self) -> list[Verdict]:
        """Failures, waived failures, then the rest by falling utilisation."""
        rank = {"fail": 0, "waived": 1}
        return sorted(
            self.verdicts.values(),
            key=lambda v: (rank.get(outcome(v), 2), -round(severity(v.governing), 6), v.global_id),
        )

    def without_checks(self) -> list[MemberResult]:
        return [member for member in self.results.members if member.global_id not in self.verdicts]

    def coverage(self) -> Counter[str]:
        """Elements by outcome. A member that no rule reached counts as not checked."""
        counts = Counter(outcome(verdict) for verdict in self.verdicts.values())
        counts["not_checked"] += len(self.without_checks())
        return counts

    def gaps(self) -> list[Gap]:
        """Missing data first, and the cause that holds up most elements first."""
        causes: dict[str, list[Check]] = {}
        for check in self.results.checks:
            if check.status is Status.NOT_CHECKED:
                causes.setdefault(check.need.cause if check.need else wording(check.message), []).append(
                    check
                )
        groups = [group for checks in causes.values() for group in _variants(checks)]
        gaps = [
            Gap(
                checks[0].message,
                checks[0].need,
                unique(check.global_id for check in checks),
                unique(check.rule for check in checks),
                any(check.message != checks[0].message for check in checks),
            )
            for checks in groups
        ]
        return sorted(gaps, key=lambda gap: (gap.need is None, -len(gap.global_ids), gap.reason))


def _variants(checks: list[Check]) -> list[list[Check]]:
    """A few variants of one reason are each worth showing; many are the same reason with other numbers."""
    variants: dict[str, list[Check]] = {}
    for check in checks:
        variants.setdefault(check.message, []).append(check)
    return [checks] if checks[0].need or len(variants) > VARIANTS else list(variants.values())


def role_name(role: str) -> str:
    return _ROLES.get(role, role.replace("_", " ").capitalize())


def outcome(result: Verdict | Check) -> str:
    """A key of `OUTCOMES`: the status, except that an accepted failure is "waived"."""
    waived = result.waived if isinstance(result, Verdict) else result.waiver is not None
    return "waived" if waived and result.status is Status.FAIL else str(result.status)


def severity(check: Check) -> float:
    """The ratio, for sorting. A failure without one has no capacity at all."""
    if check.ratio is None:
        return float("inf") if check.status is Status.FAIL else -1.0
    return check.ratio


def wording(text: str) -> str:
    """What sentences have in common when they differ only in their numbers and names."""
    if not isinstance(text, Text):
        return text
    return text.template + "".join(wording(v) for v in text.values.values() if isinstance(v, Text))


def unique(items: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(items))
