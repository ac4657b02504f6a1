"""Unfactored forces for the soil's allowable-stress checks, with the earthquake combinations among them."""

from dataclasses import dataclass

import numpy as np

from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.model.arrays import Bools, Floats
from ifccheck.model.effects import Demand, Gauge, Level
from ifccheck.text import Text

from .earthquake import STATE


@dataclass(frozen=True, eq=False)
class Sets:
    forces: Floats  # (sets, ...)
    combinations: tuple[str, ...]
    earthquake: Bools


def unsolved() -> CannotCheck:
    return CannotCheck(Text("It has no forces, because its part of the structure was not analysed."))


def along(context: Context, segments: tuple[int, ...]) -> tuple[Sets, Demand]:
    """(sets, stations, 6), and where the stations are."""
    usual = context.demand(segments, Level.WORKING)
    extra = context.effects.demand(segments, Level.WORKING, STATE)
    forces = np.concatenate([usual.forces, extra.forces])
    return _sets(context, forces, usual.combinations + extra.combinations), usual


def resultant(context: Context, gauge: Gauge) -> Sets:
    usual, extra = (context.effects.resultant(gauge, Level.WORKING, state) for state in (None, STATE))
    if usual is None or extra is None:
        raise unsolved()
    return _sets(
        context, np.concatenate([usual.forces, extra.forces]), usual.combinations + extra.combinations
    )


def _sets(context: Context, forces: Floats, names: tuple[str, ...]) -> Sets:
    if not names:
        raise CannotCheck(Text("No combination of unfactored loads acts on it."))
    shaking = {combination.name for combination in context.effects.combinations if combination.earthquake}
    return Sets(forces, names, np.array([name in shaking for name in names]))
