"""Finds the worst of a rule's inequalities over all stations and sets of forces."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ifccheck.checking.rule import judge
from ifccheck.model.arrays import Bools, Floats, as_point
from ifccheck.model.results import Check, Status, Step

from .materials import Values
from .stations import Stations


class Line(NamedTuple):
    """A `Step` at every station, or at every set and station."""

    symbol: str
    values: Values
    unit: str = ""
    formula: str = ""
    note: str = ""


@dataclass(frozen=True, eq=False)
class Criterion:
    """demand <= capacity. Arrays are (stations,), or (sets, stations) where they depend on the forces."""

    stations: Stations
    demand: Values
    capacity: Values
    unit: str
    message: str
    remedy: str | Callable[[int, int], str]  # the latter takes the governing set and station
    lines: Sequence[Line] = ()
    where: Bools | bool = True

    def ratios(self) -> Floats:
        """(sets, stations), or one row; -1 where it does not apply."""
        demand, capacity = np.asarray(self.demand, float), np.asarray(self.capacity, float)
        without_strength = np.where(demand > 0, 1e9 + demand, -1.0)
        ratios = np.where(capacity > 0, demand / np.where(capacity > 0, capacity, 1), without_strength)
        ratios = np.where(np.isnan(demand + capacity), np.inf, ratios)
        return np.atleast_2d(np.where(self.where, ratios, -1.0) + np.zeros(self.stations.count))

    @property
    def depends_on_forces(self) -> bool:
        return np.ndim(self.demand) == 2 or np.ndim(self.capacity) == 2


def worst(rule: str, criteria: Sequence[Criterion], assumptions: Sequence[str] = ()) -> Check | None:
    """None where no criterion applies anywhere."""
    criterion = max(criteria, key=lambda criterion: criterion.ratios().max())
    ratios, stations = criterion.ratios(), criterion.stations
    if ratios.max() < 0:
        return None
    force_set, station = (int(index) for index in np.unravel_index(ratios.argmax(), ratios.shape))

    def pick(values: Values) -> float:
        return float(np.broadcast_to(values, stations.forces.shape[:2])[force_set, station])

    steps = (Step(line.symbol, pick(line.values), *line[2:]) for line in criterion.lines)
    loaded, remedy = criterion.depends_on_forces, criterion.remedy
    return judge(
        stations.member.global_id,
        rule,
        pick(criterion.demand),
        max(pick(criterion.capacity), 0.0),
        unit=criterion.unit,
        message=criterion.message,
        remedy=remedy if isinstance(remedy, str) else remedy(force_set, station),
        steps=tuple(step for step in steps if np.isfinite(step.value)),
        position=None if stations.member.is_slab else float(stations.positions[station]),
        point=as_point(stations.points[station]),
        combination=stations.combinations[force_set] if loaded else None,
        placement=stations.placement(force_set, station) if loaded else None,
        assumptions=tuple(dict.fromkeys(assumptions)),
    )


def verdict(
    global_id: str,
    rule: str,
    demand: Values,
    capacity: Values,
    unit: str,
    texts: tuple[str, str],
    lines: Sequence[Line],
    combinations: Sequence[str],
    point: Floats | None,
    assumptions: Sequence[str] = (),
) -> Check | None:
    """The worst set of forces at one place; None where nothing acts. `texts` are message and remedy."""
    demands, capacities = np.broadcast_arrays(np.atleast_1d(demand), np.maximum(capacity, 0.0))
    if demands.max(initial=0) <= 0:
        return None
    chosen = int((demands / np.maximum(capacities, 1e-9)).argmax())
    values = (float(np.broadcast_to(line.values, demands.shape)[chosen]) for line in lines)
    return judge(
        global_id,
        rule,
        demands[chosen],
        capacities[chosen],
        unit=unit,
        message=texts[0],
        remedy=texts[1],
        steps=tuple(Step(line.symbol, value, *line[2:]) for line, value in zip(lines, values, strict=True)),
        point=None if point is None else as_point(point),
        combination=combinations[chosen] if len(combinations) and np.ndim(demand) else None,
        assumptions=tuple(assumptions),
    )


def governing(checks: Iterable[Check | None], assumptions: Sequence[str] = ()) -> Check | None:
    order = [Status.PASS, Status.NOT_CHECKED, Status.FAIL]

    def severity(check: Check) -> tuple[int, float]:
        return order.index(check.status), 1e9 + (check.demand or 0) if check.ratio is None else check.ratio

    check = max(filter(None, checks), key=severity, default=None)
    return check and replace(check, assumptions=(*check.assumptions, *assumptions))
