"""Piles under sideways load, against the soil."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ifccheck.checking.rule import CannotCheck
from ifccheck.model.arrays import Floats
from ifccheck.model.effects import MY, MZ, VY, VZ
from ifccheck.model.results import Check, Status, Step
from ifccheck.text import Text, joined

from . import earth, ground
from . import lateral_methods as formulas
from .loaded_pile import LoadedPile, governing
from .material import ultimate_moment
from .soil import LOG_NEED, Soil

_MODES = Text("as a short pile"), Text("with a hinge at its head"), Text("as a long pile")
_REMEDY = Text("Use more, larger or raked piles, or set them further apart.")


@dataclass(frozen=True, eq=False)
class Resistance:
    """Before the factor of safety."""

    fixed: float
    free: Floats  # by set, since a moment on a free head lowers it
    steps: tuple[Step, ...]
    assumptions: tuple[str, ...] = ()


def broms(pile: LoadedPile) -> Resistance:
    """Where clay and sand each fill a quarter of the top five diameters, the weaker decides."""
    layers, moment = ground.top_layers(pile.shaft, pile.log), ultimate_moment(pile, pile.upper)
    total = sum(thickness for _, thickness in layers)
    kinds = {
        is_sand: [
            (x, t) for x, t in layers if pile.log.soil(x).is_granular == is_sand and x.soil is not Soil.WEAK
        ]
        for is_sand in (True, False)
    }
    if moment <= 0 or sum(t for x, t in layers if x.soil is Soil.WEAK) > total / 4:
        raise CannotCheck(Text("It has no bending strength, or its head is in peat or fill."))
    found = [
        (_in_sand if is_sand else _in_clay)(pile, own, moment)
        for is_sand, own in kinds.items()
        if sum(thickness for _, thickness in own) >= total / 4
    ]
    return min(found, key=lambda resistance: resistance.fixed)


def _heights(pile: LoadedPile) -> Floats:
    """Above the ground, of the one force that stands for the shear and the moment on a free head."""
    shear, moment = _across(pile, (VY, VZ))[0], _across(pile, (MZ, MY))[0]
    return pile.shaft.free + np.abs(moment) / np.abs(shear).clip(1.0)


def _in_clay(pile: LoadedPile, layers: ground.Layers, moment: float) -> Resistance:
    shaft, cu = pile.shaft, max(ground.cohesion(pile.log, layers), 1.0)
    fixed, free = (
        formulas.broms_clay(cu, shaft.diameter, shaft.embedded, shaft.free, moment, held)
        for held in (True, False)
    )
    short = formulas.short_free_clay(cu, shaft.diameter, shaft.embedded, _heights(pile))
    block = formulas.passive_block(cu, ground.effective_weight(pile.log, layers, shaft.tip), shaft.diameter)
    steps = (
        Step("cu", cu, "N/m2", note=Text("over the top five diameters")),
        Step("Hb", block, "N", "36 (0.6 cu) D² + 54 γ' D³", Text("a rough passive block, for information")),
    )
    return _resistance(pile, moment, fixed, free, short, steps)


def _in_sand(pile: LoadedPile, layers: ground.Layers, moment: float) -> Resistance:
    shaft, phi = pile.shaft, ground.friction_angle(pile.log, layers)
    weight = ground.effective_weight(pile.log, layers, shaft.top + 10 * shaft.diameter)
    w = weight * shaft.diameter * earth.passive(phi)
    fixed, free = (formulas.broms_sand(w, shaft.embedded, shaft.free, moment, held) for held in (True, False))
    steps = (
        Step("φ", math.degrees(phi), "°", note=Text("over the top five diameters")),
        Step("γ'", weight, "N/m3"),
    )
    found = _resistance(
        pile, moment, fixed, free, formulas.short_free_sand(w, shaft.embedded, _heights(pile)), steps
    )
    if all(layer.phi is not None and layer.unit_weight for layer, _ in layers):
        return found
    note = Text("Where the log lacks them, the sand has φ = √(15 N) + 15° and weighs 17 kN/m³.")
    return replace(found, assumptions=(note,))


def _resistance(
    pile: LoadedPile,
    moment: float,
    fixed: formulas.Modes,
    free: formulas.Modes,
    short: Floats | float,
    soil: tuple[Step, ...],
) -> Resistance:
    steps = (
        *soil,
        Step("My", moment, "N*m"),
        Step("e", pile.shaft.free, "m"),
        Step("Hu,fixed", min(fixed), "N", note=_MODES[fixed.index(min(fixed))]),
    )
    return Resistance(min(fixed), np.minimum(short, free.long), steps)


def chang(pile: LoadedPile) -> Resistance:
    shaft, log, allowed = pile.shaft, pile.log, pile.options.displacement
    if shaft.free > 0.1:
        raise CannotCheck(Text("Its head stands above the ground."))
    reach = 4 * shaft.diameter
    for _ in range(20):  # the depth over which N is averaged depends on the result
        blows = log.mean(shaft.top, min(shaft.top + reach, shaft.tip), log.blows)
        k = formulas.subgrade(blows, shaft.diameter, allowed)
        decay = formulas.beta(k, shaft.diameter, pile.rigidity)
        reach = (reach + min(1 / max(decay, 1e-6), shaft.embedded)) / 2
    if decay * shaft.embedded < 3:
        raise CannotCheck(Text("It is too short for its soil: β L is under 3."))
    fixed, free = (formulas.chang(k, shaft.diameter, pile.rigidity, allowed, held) for held in (True, False))
    steps = (
        Step("N", blows, note=Text("mean over the top 1/β")),
        Step("y", allowed, "m", note=Text("the displacement that is allowed")),
        Step("k", k, "N/m3", "0.2 (28 N) D^−0.75 y^−0.5 kgf/cm³"),
        Step("EI", pile.rigidity, "N*m2"),
        Step("1/β", 1 / decay, "m", "(4 EI / (k D))^¼"),
        Step("Hu,fixed", fixed, "N", "k D y / β"),
    )
    return Resistance(fixed, np.full(len(pile.head.combinations), free), steps)


METHODS: dict[str, Callable[[LoadedPile], Resistance]] = {"broms": broms, "chang": chang}


def _across(pile: LoadedPile, pair: tuple[int, int]) -> tuple[Floats, Floats]:
    """A pair of forces at the head, as the part in which the head is free and that in which it is held."""
    top = pile.context.structure.frame.segments[pile.pile.segments[-1]]
    values = pile.head.forces[:, pair]
    size, (along, across, _) = np.hypot(*values.T), pile.group.axes
    is_pinned = any(top.releases[pile.pile.runs_up][4:])
    if is_pinned or not pile.group.holds_heads(along):
        return size, np.zeros(len(size))
    if pile.group.holds_heads(across):
        return np.zeros(len(size)), size
    axes = np.array([np.cross(top.up, top.end - top.start) / top.length, top.up])
    held = values @ axes @ along
    return np.sqrt((size**2 - held**2).clip(0)), np.abs(held)


def _judged(pile: LoadedPile, rule: str, found: Resistance) -> Check:
    sets, safety = pile.head, pile.options.lateral_safety
    free, held = _across(pile, (VY, VZ))
    eta, increase = formulas.group_factor(pile.group.spacing, pile.pile.diameter), pile.increase(sets)
    shear = np.hypot(free, held)
    usage = np.hypot(free / found.free.clip(1e-6), held / max(found.fixed, 1e-6))
    worst = governing(usage, increase)
    ultimate = shear[worst] / usage[worst] if usage[worst] > 0 else found.fixed
    capacity = eta * increase[worst] * ultimate / safety
    is_free = free[worst] > 0
    steps = (
        *found.steps,
        *(
            [
                Step(
                    "Hu,free",
                    found.free[worst],
                    "N",
                    note=Text("across a single row, where the head can turn"),
                )
            ]
            if is_free
            else []
        ),
        Step("Hu", ultimate, "N", note=Text("in the direction of the shear")),
        Step("η", eta, "", "0.25 + 0.15 (s/D − 3); 0.25 … 1"),
        Step("ft", increase[worst]),
        Step("Ha", capacity, "N", f"η ft Hu / {safety:g}"),
    )
    return pile.verdict(
        rule,
        shear[worst],
        capacity,
        combination=sets.combinations[worst],
        steps=steps,
        remedy=_REMEDY,
        assumptions=found.assumptions,
    )


def _results(pile: LoadedPile) -> dict[str, Check | CannotCheck]:
    if (_results, pile) not in pile.context.cache:
        pile.require_springs()
        _ = pile.head  # a pile with no forces has one reason, not one for each method
        results: dict[str, Check | CannotCheck] = {}
        for name, method in METHODS.items():
            try:
                results[name] = _judged(pile, f"pile.lateral.{name}", method(pile))
            except CannotCheck as why:
                results[name] = why
        pile.context.cache[_results, pile] = results
    return dict(pile.context.cache[_results, pile])


def check_method(pile: LoadedPile, rule: str) -> Check | None:
    with suppress(CannotCheck):
        result = _results(pile)[rule.rpartition(".")[2]]
        return result if isinstance(result, Check) else None
    return None


def check_lateral(pile: LoadedPile, rule: str) -> Check:
    results = {name.title(): result for name, result in _results(pile).items()}
    checks = {name: result for name, result in results.items() if isinstance(result, Check)}
    stopped = {name: why for name, why in results.items() if isinstance(why, CannotCheck)}
    reasons = joined(
        (Text("{method}: {why}", method=name, why=why.reason) for name, why in stopped.items()), " "
    )
    if not checks:
        raise CannotCheck(reasons, next((why.need for why in stopped.values() if why.need), LOG_NEED))
    name = max(checks, key=lambda name: math.inf if checks[name].ratio is None else checks[name].ratio or 0.0)
    # A log may not suit a method, but the pile's own strength is always due.
    for why in stopped.values():
        if why.need not in (None, LOG_NEED) and checks[name].status is Status.PASS:
            raise why
    message = Text("The soil governs, and {method} gives the lowest capacity.", method=name)
    if stopped:
        message = Text("{verdict} Left out: {rest}", verdict=message, rest=reasons)
    return replace(checks[name], rule=rule, message=message)


def check_fixity(pile: LoadedPile, rule: str) -> Check | None:
    """A pile that stands partly free must go deep enough to act as a fixed column."""
    try:
        found = ground.fixity(pile.shaft, pile.log, pile.rigidity, pile.options.displacement)
    except CannotCheck:
        return None  # the lateral check gives the reason
    if found is None:
        return None
    steps = (
        *found.steps,
        Step("Lc", found.unsupported + found.depth, "m", note=Text("its length as a column")),
    )
    message = Text("Four times T or R, against the length in soil.")
    remedy = Text("Lengthen the pile.")
    return pile.verdict(
        rule, 4 * found.scale, found.embedded, unit="m", steps=steps, message=message, remedy=remedy
    )
