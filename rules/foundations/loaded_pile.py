"""A pile with its working forces, and the rule that takes piles one at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ifccheck.checking.rule import RULE_FAULTS, CannotCheck, Context, Rule, judge, not_checked, rule_fault
from ifccheck.model.arrays import Floats, as_point
from ifccheck.model.effects import Demand
from ifccheck.model.results import Check, RuleInfo
from ifccheck.model.structure import Member

from . import working
from .abutments import abutments_of
from .groups import groups_of
from .pile_data import PileData
from .springs import is_on_springs, spring_depths
from .working import Sets

Judge = Callable[["LoadedPile", str], Check | None]


@dataclass(frozen=True, eq=False)
class LoadedPile(PileData):
    context: Context

    @cached_property
    def _along(self) -> dict[Member, tuple[Sets, Demand]]:
        return {member: working.along(self.context, member.segments) for member in self.pile.members}

    def along(self, member: Member) -> tuple[Sets, Demand]:
        return self._along[member]

    @cached_property
    def head(self) -> Sets:
        """(sets, 6), in the axes of the top segment."""
        sets, _ = self.along(self.upper)
        return replace(sets, forces=sets.forces[:, -1 if self.pile.runs_up else 0])

    def increase(self, sets: Sets) -> Floats:
        """ft, on the soil's allowable resistance."""
        return np.where(sets.earthquake, self.options.earthquake_increase, 1.0)

    def require_springs(self) -> None:
        """Without them its moments rest on a guessed depth of fixity."""
        if not is_on_springs(self.pile, self.context.structure):
            spring_depths(self)

    def verdict(self, rule: str, demand: float, capacity: float, **details: Any) -> Check:
        details = {"point": as_point(self.pile.head), "unit": "N", **details}
        for wall in abutments_of(self.context.structure, self.project):
            if wall.body is self.group.body and "combination" in details:
                details["assumptions"] = (*details.get("assumptions", ()), *wall.assumptions)
        return judge(self.upper.global_id, rule, demand, max(capacity, 0.0), **details)


def governing(demand: Floats, capacity: Floats) -> int:
    return int((demand / np.maximum(capacity, 1e-9)).argmax())


def loaded_piles(context: Context) -> list[LoadedPile]:
    if LoadedPile not in context.cache:
        groups = groups_of(context.structure)
        context.cache[LoadedPile] = [
            LoadedPile(p, g, context.project, context) for g in groups for p in g.piles
        ]
    return list(context.cache[LoadedPile])


def pile_rule(info: RuleInfo, check: Judge) -> Rule:
    """A spliced pile's verdict goes to each of its lengths."""

    def run(context: Context) -> Iterator[Check]:
        for pile in loaded_piles(context):
            try:
                result = check(pile, info.id)
            except CannotCheck as why:
                result = not_checked("", info.id, why)
            except RULE_FAULTS as fault:
                result = rule_fault("", info.id, fault)
            for member in pile.pile.members:
                if result:
                    notes = (*result.assumptions, *member.assumptions)
                    yield replace(result, global_id=member.global_id, assumptions=notes)

    return Rule(info, run)
