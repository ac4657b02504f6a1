"""Chooses and groups what the report shows, so that it stays readable however large the model is."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from ..model.notes import Finding
from ..model.overview import Overview, outcome, severity, unique, wording
from ..model.results import Check, OtherResult, Results, Status, Verdict

FULL_SHEETS = 20  # families laid out with diagrams, besides the worst of each role
SAME_WORDING = 3  # assumptions listed that differ only in their numbers


@dataclass(frozen=True)
class RoleSummary:
    role: str
    counts: Counter[str]  # by outcome
    worst: Verdict | None  # None if no check was made


@dataclass(frozen=True)
class Assumption:
    number: int
    text: str
    elements: int
    like_it: int  # further assumptions in the same words, which only their own elements list


class Contents:
    def __init__(self, overview: Overview) -> None:
        self.overview = overview
        self.ranked = overview.worst_first()
        self.anchors = {verdict.global_id: f"e{index}" for index, verdict in enumerate(self.ranked, 1)}
        self.roles = self._roles()
        families = self._families()
        self.failing = [family for family in families if family[0].status is Status.FAIL]
        chosen = [family[0] for family in families[:FULL_SHEETS]] + [r.worst for r in self.roles if r.worst]
        in_full = {verdict.global_id for verdict in chosen}
        self.sheets = [verdict for verdict in self.ranked if verdict.global_id in in_full]
        self.schedule = self._by_role(verdict for verdict in self.ranked if verdict.global_id not in in_full)
        self.assumptions = self._assumptions()
        self.assumption_numbers = {assumption.text: assumption.number for assumption in self.assumptions}

    def waivers(self) -> list[Check]:
        return [check for check in self.overview.results.checks if outcome(check) == "waived"]

    def others(self) -> list[list[OtherResult]]:
        """Elements that are not members, by role and reason."""
        groups: dict[tuple[str, str], list[OtherResult]] = {}
        for other in self.overview.results.others:
            groups.setdefault((other.role, wording(other.reason)), []).append(other)
        return [groups[key] for key in sorted(groups)]

    def checks_made(self) -> Counter[str]:
        return Counter(c.rule for c in self.overview.results.checks if c.status is not Status.NOT_CHECKED)

    def self_weight_reaction(self) -> float | None:
        """The sum over the supports, for comparison with a hand estimate."""
        reactions = [s.reactions["MS"][2] for s in self.overview.results.supports if "MS" in s.reactions]
        return sum(reactions) if reactions else None

    def _by_role(self, verdicts: Iterable[Verdict]) -> dict[str, list[Verdict]]:
        roles: dict[str, list[Verdict]] = {}
        for verdict in verdicts:
            roles.setdefault(self.overview.elements[verdict.global_id].role, []).append(verdict)
        return roles

    def _families(self) -> list[list[Verdict]]:
        """Elements of one role and section, with the same governing rule and outcome. The worst first."""
        families: dict[tuple[str, ...], list[Verdict]] = {}
        for verdict in filter(_is_calculated, self.ranked):
            role = self.overview.elements[verdict.global_id].role
            key = (role, self.overview.section(verdict.global_id), verdict.governing.rule, outcome(verdict))
            families.setdefault(key, []).append(verdict)
        return list(families.values())

    def _roles(self) -> list[RoleSummary]:
        roles = self._by_role(self.ranked)
        unreached = Counter(member.role for member in self.overview.without_checks())
        return [
            RoleSummary(
                role,
                Counter(map(outcome, roles.get(role, ()))) + Counter(not_checked=unreached[role]),
                next(filter(_is_calculated, roles.get(role, ())), None),
            )
            for role in unique([*roles, *unreached])
        ]

    def _assumptions(self) -> list[Assumption]:
        """The defaults that verdicts rest on, the most widely used first."""
        uses = Counter(text for verdict in self.ranked for text in assumptions_of(verdict))
        alike: dict[str, list[str]] = {}
        for text, _ in uses.most_common():
            alike.setdefault(wording(text), []).append(text)
        listed: list[Assumption] = []
        for texts in alike.values():
            shown = texts[:SAME_WORDING]
            for text in shown:
                rest = len(texts) - len(shown) if text is shown[-1] else 0
                listed.append(Assumption(len(listed) + 1, text, uses[text], rest))
        return listed


def findings_by_kind(results: Results) -> list[list[Finding]]:
    """Those that prevent a pass come first."""
    kinds: dict[str, list[Finding]] = {}
    for finding in sorted(results.findings, key=lambda finding: not finding.blocking):
        kinds.setdefault(finding.kind, []).append(finding)
    return list(kinds.values())


def assumptions_of(verdict: Verdict) -> tuple[str, ...]:
    return unique(text for check in verdict.checks for text in check.assumptions)


def by_severity(verdict: Verdict) -> list[Check]:
    return sorted(verdict.checks, key=severity, reverse=True)


def _is_calculated(verdict: Verdict) -> bool:
    return verdict.governing.status is not Status.NOT_CHECKED
