"""Which alternative to build."""

from dataclasses import dataclass

from ..model.results import Status
from ..model.standing import Standing
from .rates import DEFAULT_NAME, Cost
from .takeoff import Takeoff


@dataclass(frozen=True, eq=False)
class Alternative:
    name: str
    takeoff: Takeoff
    cost: Cost | None  # None without rates
    standing: Standing

    @property
    def total(self) -> float | None:
        return self.cost.total if self.cost else None

    @property
    def reserve(self) -> float | None:
        """Unknown while a check is missing, unless it is known to be used up."""
        utilisation = self.standing.utilisation
        return None if utilisation is None or self.standing.status is Status.NOT_CHECKED else 1 - utilisation


@dataclass(frozen=True)
class Choice:
    recommended: Alternative | None
    sentence: str
    exit_code: int


def choose(alternatives: list[Alternative]) -> Choice:
    passing, open_ = (
        [one for one in alternatives if one.standing.status is status]
        for status in (Status.PASS, Status.NOT_CHECKED)
    )
    if not passing:
        if not open_:
            return Choice(None, "None is recommended: every alternative fails.", 1)
        return Choice(None, f"None is recommended: none passes. Not fully checked: {_names(open_)}.", 3)
    if len(passing) == 1:
        best, sentence = passing[0], f"Recommended: {passing[0].name}, the only one that passes."
    elif any(one.total is None for one in passing):
        remedy = "Complete the rates" if passing[0].cost else f"Give rates with --rates, or in {DEFAULT_NAME}"
        sentence = (
            f"None is recommended: {_names(passing)} pass, but not all their costs are known. {remedy}."
        )
        return Choice(None, sentence, 3)
    else:
        best = min(passing, key=lambda one: (round(one.total or 0.0, 2), one.standing.severity, one.name))
        sentence = f"Recommended: {best.name}, the cheapest that passes."
    if rivals := [one for one in open_ if one.total is None or best.total is None or one.total < best.total]:
        sentence += f" Not fully checked, and perhaps cheaper: {_names(rivals)}."
    return Choice(best, sentence, 0)


def _names(alternatives: list[Alternative]) -> str:
    return ", ".join(one.name for one in alternatives)
