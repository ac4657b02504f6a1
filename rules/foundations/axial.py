"""Piles in compression and in uplift, against the soil."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ifccheck.checking.rule import CannotCheck
from ifccheck.model.arrays import Floats
from ifccheck.model.effects import N
from ifccheck.model.results import Check, Status, Step
from ifccheck.text import Text, joined

from . import earth
from .axial_methods import NAMES, Capacity, capacities
from .figures import capacity_figure, log_figure
from .groups import efficiency
from .loaded_pile import LoadedPile, governing
from .material import allowable_load
from .soil import LOG_NEED
from .working import Sets

_capacities = lru_cache(maxsize=64)(capacities)
_REMEDY = Text("Lengthen the piles, or use more or larger ones.")


@dataclass(frozen=True)
class Methods:
    found: dict[str, Capacity]
    lacking: dict[str, str]

    @property
    def lowest(self) -> str:
        return min(self.found, key=lambda name: self.found[name].allowable)

    def trusted(self, check: Check) -> Check:
        """A method used outside its range can fail a pile, but cannot pass it alone."""
        if check.status is Status.PASS and all(capacity.doubt for capacity in self.found.values()):
            raise CannotCheck(joined([self.found[self.lowest].doubt, self.reasons()], " "), LOG_NEED)
        return check

    def reasons(self) -> str:
        return joined(
            (Text("{method}: {why}", method=NAMES[n], why=why) for n, why in self.lacking.items()), " "
        )


def methods(pile: LoadedPile) -> Methods:
    found = Methods(*_capacities(pile.shaft, pile.log, pile.options))
    if not found.found:
        raise CannotCheck(found.reasons(), LOG_NEED)
    return found


def compression_capacity(soil: float, material: float, group: float, increase: Floats | float) -> Floats:
    """The increase for earthquake applies to the soil alone."""
    return np.asarray(np.minimum(material, group * increase * soil))


def uplift_capacity(shaft: float, weight: float, safety: Floats | float) -> Floats:
    return np.asarray(shaft / safety + weight)


def _efficiency(pile: LoadedPile) -> Step:
    if pile.given.group_efficiency is not None:
        return Step("Eg", pile.given.group_efficiency, note=Text("from the project file"))
    rows, columns = pile.group.grid
    note = Text("Converse-Labarre, for {rows} × {columns} piles", rows=rows, columns=columns)
    value = efficiency(pile.pile.diameter, pile.group.spacing, rows, columns)
    return Step("Eg", value, "", "1 − (θ/90°) ((n − 1) m + (m − 1) n) / (m n); θ = atan(D/s)", note)


def _size(pile: LoadedPile) -> tuple[Step, ...]:
    shaft = pile.shaft
    return (
        Step("D", shaft.diameter, "m"),
        Step("Ab", shaft.tip_area, "m2"),
        Step("U", shaft.perimeter, "m"),
        Step("L", shaft.embedded, "m", note=Text("in the soil")),
    )


def in_compression(pile: LoadedPile, rule: str, sets: Sets, loads: Floats, reserve: float = 1.0) -> Check:
    """Against the lowest of the methods, and the pile's own strength. Only a failure can do without that."""
    found, group, increase = methods(pile), _efficiency(pile), pile.increase(sets)
    try:
        material, unknown = min(allowable_load(pile, m)[-1].value for m in pile.pile.members), None
    except CannotCheck as why:
        material, unknown = np.inf, why
    capacity = compression_capacity(found.found[found.lowest].allowable, material, group.value, increase)
    worst = governing(loads, capacity)
    steps = (
        *(Step(f"Qa,{name}", c.allowable, "N", note=NAMES[name]) for name, c in found.found.items()),
        group,
        Step("ft", increase[worst], note=Text("above 1 only with earthquake")),
        *(() if unknown else (Step("Pa", material, "N", note=Text("what its material allows")),)),
        Step("Q", capacity[worst], "N", "min(Pa, Eg ft min Qa)"),
        Step("Pmax", loads[worst], "N"),
    )
    if capacity[worst] == material:
        message = Text("The pile's material governs.")
    else:
        message = Text(
            "The soil governs, and {method} gives the lowest capacity.", method=NAMES[found.lowest]
        )
    check = pile.verdict(
        rule,
        reserve * max(loads[worst], 0.0),
        capacity[worst],
        combination=sets.combinations[worst],
        message=message,
        steps=steps,
        remedy=_REMEDY,
        assumptions=pile.assumptions,
    )
    if unknown and check.status is Status.PASS:
        raise unknown
    return found.trusted(check)


def check_axial(pile: LoadedPile, rule: str) -> Check:
    loads = -pile.head.forces[:, N]
    check, found = in_compression(pile, rule, pile.head, loads), methods(pile)
    needed = float((loads / pile.increase(pile.head)).max().clip(0)) / _efficiency(pile).value
    figures = log_figure(pile.log), capacity_figure(pile.shaft, pile.log, pile.options, needed)
    if found.lacking:
        check = replace(
            check, message=Text("{verdict} Left out: {rest}", verdict=check.message, rest=found.reasons())
        )
    return replace(check, figures=figures)


def check_reserve(pile: LoadedPile, rule: str) -> Check | None:
    reserve = pile.options.reserve
    return in_compression(pile, rule, pile.head, -pile.head.forces[:, N], reserve) if reserve else None


def check_method(pile: LoadedPile, rule: str) -> Check | None:
    """One method's working. Whatever stops it is told once, by the verdict on them all."""
    try:
        found, sets = methods(pile), pile.head
    except CannotCheck:
        return None
    if (own := found.found.get(rule.rpartition(".")[2])) is None:
        return None
    group, increase, loads = _efficiency(pile), pile.increase(sets), -sets.forces[:, N]
    capacity = compression_capacity(own.allowable, np.inf, group.value, increase)
    worst = governing(loads, capacity)
    last = group, Step("ft", increase[worst]), Step("Q", capacity[worst], "N", "Eg ft Qa")
    check = pile.verdict(
        rule,
        max(loads[worst], 0.0),
        capacity[worst],
        combination=sets.combinations[worst],
        message=own.doubt,
        steps=(*_size(pile), *own.steps, *last),
        remedy=_REMEDY,
        assumptions=pile.assumptions,
    )
    return found.trusted(check)


def check_uplift(pile: LoadedPile, rule: str) -> Check | None:
    sets, options = pile.head, pile.options
    pulls = sets.forces[:, N]
    if pulls.max() <= 1.0:
        return None
    found, shaft, water = methods(pile), pile.shaft, pile.log.water_depth
    name = min(found.found, key=lambda name: found.found[name].shaft)
    submerged = max(shaft.tip - max(shaft.top, water or 0.0), 0.0) * shaft.slope
    weight = shaft.weight * (shaft.embedded + shaft.free) - earth.WATER * pile.upper.section.area * submerged
    safety = np.where(sets.earthquake, options.uplift_safety_earthquake, options.uplift_safety)
    capacity = uplift_capacity(found.found[name].shaft, weight, safety)
    worst = governing(pulls, capacity)
    steps = (
        Step("Qs", found.found[name].shaft, "N", note=NAMES[name]),
        Step("SF", safety[worst]),
        Step("Wp", weight, "N", note=Text("less buoyancy")),
        Step("Ta", capacity[worst], "N", "Qs / SF + Wp"),
    )
    notes = () if water is not None else (Text("The water table is at the ground's surface."),)
    check = pile.verdict(
        rule,
        pulls[worst],
        capacity[worst],
        combination=sets.combinations[worst],
        steps=steps,
        remedy=Text("Lengthen the piles, or spread them further apart."),
        assumptions=(*pile.assumptions, *notes),
    )
    return found.trusted(check)
