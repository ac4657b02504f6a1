"""The whole contract between the engine and a rule pack.

A pack is a `RulePack` published at the entry point `ifccheck.rules`.
"""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from ..model.effects import Demand, Effects, Level
from ..model.elements import Model
from ..model.notes import Need
from ..model.results import Check, RuleInfo, Status
from ..model.structure import Member, Structure
from ..text import Text

if TYPE_CHECKING:
    from ..analysis.loads import Loading
    from ..project.schema import Project


RULE_FAULTS = (ArithmeticError, AssertionError, AttributeError, LookupError, TypeError, ValueError)


class CannotCheck(Exception):
    """Raised in a rule when data is missing or a formula is outside its range."""

    def __init__(self, reason: str, need: Need | None = None) -> None:
        super().__init__(reason)
        self.reason, self.need = reason, need


@dataclass(frozen=True, eq=False)
class Context:
    model: Model
    structure: Structure
    effects: Effects
    project: Project
    cache: dict[Any, Any] = field(default_factory=dict)  # lets a pack's rules share work in one run
    loading: Loading | None = None  # for rules on local effects, which the frame does not resolve
    # Like `cache`, for bulky work on one member. It is emptied as the run moves along a long bridge.
    scratch: dict[Any, Any] = field(default_factory=dict)
    turn: Sequence[Member] | None = None  # the members that `member_rule` takes now; None is all

    def demand(self, segments: Sequence[int], level: Level) -> Demand:
        if not self.effects.is_solved(segments):
            raise CannotCheck(Text("It has no forces, because its part of the structure was not analysed."))
        return self.effects.demand(segments, level)


@dataclass(frozen=True)
class Rule:
    info: RuleInfo
    run: Callable[[Context], Iterable[Check]]
    by_member: bool = False  # it is run for each `Context.turn`, and last for an empty one


@dataclass(frozen=True)
class RulePack:
    rules: tuple[Rule, ...] = ()
    # Loads, combinations and material data that are applied but give no verdict of their own.
    provisions: tuple[RuleInfo, ...] = ()
    # Changes the rebuilt structure before it is loaded, such as by putting piles on soil springs.
    adjust: Callable[[Model, Structure, Project], Structure] | None = None
    loading: Callable[[Model, Structure, Project], Loading] | None = None
    # Its own project-file tables: a pydantic model, or a list of one, by table name.
    tables: Mapping[str, Any] = field(default_factory=dict)
    # What an engineer would expect for this structure, and the pack does not check.
    omissions: Callable[[Context], Iterable[str]] | None = None
    # Changes the loading of all packs together, such as by adding earth pressure to every combination.
    amend: Callable[[Structure, Project, Loading], Loading] | None = None


def judge(global_id: str, rule: str, demand: float, capacity: float, **details: Any) -> Check:
    """Compares demand with capacity. `details` are further fields of `Check`."""
    demand, capacity = float(demand), float(capacity)
    if not (math.isfinite(demand) and math.isfinite(capacity)):
        reason = Text("The calculation gave no finite number.")
        return Check(global_id, rule, Status.NOT_CHECKED, message=reason)
    ratio = demand / capacity if capacity > 0 else None
    passes = ratio is not None and ratio <= 1.0
    if passes:
        details.pop("remedy", None)
    return Check(global_id, rule, Status.PASS if passes else Status.FAIL, demand, capacity, ratio, **details)


def not_checked(global_id: str, rule: str, why: CannotCheck) -> Check:
    return Check(global_id, rule, Status.NOT_CHECKED, message=why.reason, need=why.need)


def rule_fault(global_id: str, rule: str, fault: Exception) -> Check:
    """A model that trips one rule up still gets its other verdicts. The tests set IFCCHECK_STRICT."""
    if os.environ.get("IFCCHECK_STRICT"):
        raise fault
    reason = Text(
        "The rule stopped on an internal fault ({fault}).", fault=f"{type(fault).__name__}: {fault}"
    )
    return Check(global_id, rule, Status.NOT_CHECKED, message=reason)


def member_rule(
    info: RuleInfo, applies: Callable[[Member], bool], check: Callable[[Member, Context], Check | None]
) -> Rule:
    """A rule that takes members one at a time. `check` returns None where it does not apply."""

    def run(context: Context) -> Iterator[Check]:
        # One with no segments is floating, and the runner reports that.
        members = context.structure.members if context.turn is None else context.turn
        for member in (m for m in members if m.segments and applies(m)):
            try:
                result = check(member, context)
            except CannotCheck as why:
                result = not_checked(member.global_id, info.id, why)
            except RULE_FAULTS as fault:
                result = rule_fault(member.global_id, info.id, fault)
            if result is not None:
                yield _assuming(result, member.assumptions)

    return Rule(info, run, by_member=True)


def _assuming(check: Check, assumptions: Sequence[str]) -> Check:
    return replace(check, assumptions=(*check.assumptions, *assumptions)) if assumptions else check
