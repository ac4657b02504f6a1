"""What a rule finds for a member, before it becomes a Check."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any, NamedTuple

from ifccheck.checking.rule import judge
from ifccheck.model.arrays import Floats, Point
from ifccheck.model.quantities import format_quantity
from ifccheck.model.results import Check, Step
from ifccheck.text import Text

from .bar import Along
from .formulas.worked import Worked

Place = tuple[int, int]  # a set of forces, and a station


class Outcome(NamedTuple):
    demand: float
    capacity: float
    unit: str
    message: str
    working: Worked
    force_set: int | None = None
    station: int | None = None
    case: str | None = None  # with `point`, for what has no station
    point: Point | None = None
    uses_grade: bool = True

    @property
    def ratio(self) -> float:
        return self.demand / self.capacity

    def judged(self, global_id: str, rule: str, **details: Any) -> Check:
        """`details` are further fields of `Check`, or replace its own."""
        _, steps, assumptions = self.working
        own = {"combination": self.case, "point": self.point, "steps": steps, "assumptions": assumptions}
        return judge(
            global_id, rule, self.demand, self.capacity, message=self.message, unit=self.unit, **own | details
        )


class Usage:
    """A force against its resistance, for every set of forces and station."""

    def __init__(
        self,
        what: str,
        symbol: str,
        unit: str,
        demand: Floats,  # (sets, stations), never negative
        capacity: Floats,  # that shape, or (stations,)
        explain: Callable[[Place], Worked],
    ) -> None:
        self.what, self.symbol, self.unit = what, symbol, unit
        self.demand, self.capacity, self.explain = demand, capacity, explain
        self.share = demand / capacity
        self.place = worst_place(self.share)

    def capacity_at(self, place: Place) -> float:
        return float(self.capacity[place[-self.capacity.ndim :]])

    def outcome(self) -> Outcome:
        place = self.place
        demand, capacity = float(self.demand[place]), self.capacity_at(place)
        working = self.explain(place).then(Step(self.symbol, demand, self.unit))
        return Outcome(
            demand, capacity, self.unit, compared(self.what, demand, capacity, self.unit), working, *place
        )


def against(what: str, symbol: str, unit: str, demand: Floats, resistance: Along) -> Usage:
    return Usage(what, symbol, unit, demand, resistance.values, lambda place: resistance.at(place[1]))


def worst_place(values: Floats) -> Place:
    return divmod(int(values.argmax()), values.shape[1])


def worst(usages: Iterable[Usage]) -> Outcome | None:
    governing = max(usages, key=lambda usage: usage.share[usage.place], default=None)
    return governing.outcome() if governing else None


def compared(what: str, demand: float, capacity: float, unit: str) -> Text:
    return _compared(what, format_quantity(demand, unit, like=capacity), format_quantity(capacity, unit))


@lru_cache(maxsize=4096)
def _compared(what: str, demand: str, capacity: str) -> Text:
    """Members that are alike share the sentence."""
    return Text(
        "{what} is {demand}, against a limit of {capacity}.", what=what, demand=demand, capacity=capacity
    )
