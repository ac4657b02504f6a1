"""A pile's axial resistance by four methods. Each raises CannotCheck where the log lacks what it needs."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ifccheck.checking.rule import CannotCheck
from ifccheck.model.results import Step
from ifccheck.text import Text

from .settings import Settings
from .shaft import Shaft
from .soil import TOLERANCE, Layer, Log, Soil
from .spun import TF

_NOT_DRIVEN = 0.7
_DECOURT_K = {Soil.CLAY: 12, Soil.CLAYEY_SILT: 20, Soil.SANDY_SILT: 25, Soil.SAND: 40, Soil.GRAVEL: 40}
# Its factors on tip and shaft for a pile in a bored hole.
_DECOURT_BORED = {
    Soil.CLAY: (0.85, 0.80),
    Soil.CLAYEY_SILT: (0.60, 0.65),
    Soil.SANDY_SILT: (0.60, 0.65),
    Soil.SAND: (0.50, 0.50),
    Soil.GRAVEL: (0.50, 0.50),
    Soil.WEAK: (0.0, 0.0),
}
_COARSE = (Soil.SAND, Soil.GRAVEL)


@dataclass(frozen=True)
class Capacity:
    tip: float  # ultimate, like the shaft's
    shaft: float
    allowable: float
    steps: tuple[Step, ...]
    doubt: str = ""  # why it may not give a pass by itself


def cone_formula(pile: Shaft, qc: float, friction: float) -> Capacity:
    r = 1.0 if pile.is_driven else _NOT_DRIVEN
    tip, shaft = qc * pile.tip_area, friction * pile.perimeter * pile.slope
    allowable = r * (tip / 3 + shaft / 5)
    steps = (
        Step("qc", qc, "Pa", note=Text("at the tip")),
        Step("Tf", friction, "N/m", note=Text("total friction from the head to the tip")),
        Step("r", r),
        Step("Qa", allowable, "N", "r (qc Ab/3 + Tf U/5)"),
    )
    return Capacity(r * tip, r * shaft, allowable, steps)


def cone(pile: Shaft, log: Log, options: Settings) -> Capacity:
    readings = [(x.bottom, x.qc, x.total_friction) for x in log.sounding if x.total_friction is not None]
    depths, qc, friction = np.array([(0, 0, 0), *readings], float).T
    near = np.abs(depths - pile.tip) <= 4 * pile.diameter
    below = near & (depths >= pile.tip - TOLERANCE)
    if not below[1:].any():
        raise CannotCheck(Text("No cone sounding with total friction reaches its tip."))
    near[0] = False
    # The sum never falls with depth, so a column that does holds something else.
    if (np.diff(friction) < 0).any():
        raise CannotCheck(Text("The sounding's total friction falls with depth."))
    total = np.interp(pile.tip, depths, friction) - np.interp(pile.top, depths, friction)
    return cone_formula(pile, float(min(qc[near].mean(), qc[below].mean())), float(total))


def meyerhof_formula(pile: Shaft, n_tip: float, n_shaft: float, safety: float) -> Capacity:
    r = 1.0 if pile.is_driven else _NOT_DRIVEN
    tip = r * 40 * TF * n_tip * pile.tip_area
    shaft = r * min(0.2 * n_shaft, 10) * TF * pile.perimeter * pile.embedded
    steps = (
        Step("Nb", n_tip, note=Text("average of the means over 8 D above and 4 D below the tip")),
        Step("Ns", n_shaft, note=Text("mean over the shaft")),
        Step("r", r),
        Step("Qp", tip, "N", "r 40 Nb Ab tf/m²"),
        Step("Qs", shaft, "N", "r min(0.2 Ns, 10) U L tf/m²"),
        Step("Qa", (tip + shaft) / safety, "N", f"(Qp + Qs) / {safety:g}"),
    )
    return Capacity(tip, shaft, (tip + shaft) / safety, steps)


def meyerhof(pile: Shaft, log: Log, options: Settings) -> Capacity:
    under, blows = log.soil(log.below(pile.tip)), _useful_blows(log)
    above = log.mean(max(pile.tip - 8 * pile.diameter, pile.top), pile.tip, blows)
    below = log.mean(pile.tip, min(pile.tip + 4 * pile.diameter, log.depth), blows)
    n_tip = min((above + below) / 2, options.most_blows)
    found = meyerhof_formula(pile, n_tip, log.mean(pile.top, pile.tip, blows), options.pile_safety)
    if pile.is_driven and under in _COARSE:
        return found
    doubt = Text("Meyerhof's method is for driven piles with their tips in sand, and is optimistic here.")
    return Capacity(found.tip, found.shaft, found.allowable, found.steps, doubt)


def decourt_formula(
    pile: Shaft, k: float, n_tip: float, n_shaft: float, factors: tuple[float, float], safety: float
) -> Capacity:
    alpha, beta = factors
    tip = alpha * k * n_tip * pile.tip_area
    shaft = beta * (n_shaft / 3 + 1) * TF * pile.perimeter * pile.embedded
    steps = (
        Step("K", k, "N/m2", note=Text("of the soil under the tip")),
        Step("Np", n_tip, note=Text("mean from 4 D above to 4 D below the tip")),
        Step("Ns", n_shaft, note=Text("mean over the shaft, each N held within 3 to 50")),
        Step("α", alpha),
        Step("β", beta),
        Step("Qp", tip, "N", "α K Np Ab"),
        Step("Qs", shaft, "N", "β (Ns/3 + 1) U L tf/m²"),
        Step("Qa", (tip + shaft) / safety, "N", f"(Qp + Qs) / {safety:g}"),
    )
    return Capacity(tip, shaft, (tip + shaft) / safety, steps)


def shaft_blows(count: float) -> float:
    return min(max(count, 3.0), 50.0)


def decourt(pile: Shaft, log: Log, options: Settings) -> Capacity:
    def blows(layer: Layer) -> float:
        count = _useful_blows(log)(layer)
        return min(count, 15 + (count - 15) / 2) if options.reduce_blows else count

    def factors(layer: Layer) -> tuple[float, float]:
        soil = log.soil(layer)
        return (1.0, 1.0) if pile.is_driven and soil is not Soil.WEAK else _DECOURT_BORED[soil]

    under, reach = log.below(pile.tip), 4 * pile.diameter
    n_tip = log.mean(max(pile.tip - reach, pile.top), min(pile.tip + reach, log.depth), blows)
    n_shaft = log.mean(pile.top, pile.tip, lambda layer: shaft_blows(blows(layer)))
    beta = log.mean(pile.top, pile.tip, lambda layer: factors(layer)[1])
    k = _DECOURT_K.get(log.soil(under), 0) * TF
    return decourt_formula(pile, k, n_tip, n_shaft, (factors(under)[0], beta), options.pile_safety)


def precast_bearing(n: float, penetration: float, diameter: float) -> float:
    """Nakazawa's qd."""
    return min(10 + 2 * penetration / diameter, 30) * n * TF


def nakazawa_formula(pile: Shaft, qd: float, friction: float, safety: float, *origin: Step) -> Capacity:
    tip, shaft = qd * pile.tip_area, friction * pile.perimeter * pile.slope
    weight = pile.weight * (pile.embedded + pile.free)
    allowable = (tip + shaft) / safety - weight
    steps = (
        *origin,
        Step("qd", qd, "N/m2"),
        Step("Σ li fi", friction, "N/m", note=Text("down to the bearing layer")),
        Step("Wp", weight, "N"),
        Step("Qa", allowable, "N", f"(qd Ab + U Σ li fi) / {safety:g} − Wp"),
    )
    return Capacity(tip, shaft, allowable, steps)


def nakazawa(pile: Shaft, log: Log, options: Settings) -> Capacity:
    last, under = log.above(pile.tip), log.below(pile.tip)
    if not all(
        log.blows(x) >= (30 if log.soil(x) in _COARSE else 20) and x.soil is not Soil.WEAK
        for x in (last, under)
    ):
        raise CannotCheck(Text("Its tip is not in a firm bearing layer."))
    n1 = log.blows(last)
    n2 = log.mean(max(pile.tip - 4 * pile.diameter, pile.top), pile.tip, _useful_blows(log))
    n = min((n1 + n2) / 2, options.most_blows)
    if pile.installation == "bored":
        qd = min(_cast_bearing(log, last), _cast_bearing(log, under))
    elif pile.penetration is None:
        raise CannotCheck(Text("Its penetration into the bearing layer is not given."))
    else:
        qd = precast_bearing(n, min(pile.penetration, pile.embedded), pile.diameter)
    layers = log.between(pile.top, max(pile.tip - (pile.penetration or 0.0), pile.top))
    friction = sum(_skin_friction(pile, log, layer) * thickness for layer, thickness in layers)
    origin = (
        Step("N1", n1, note=Text("at the tip")),
        Step("N2", n2, note=Text("mean over 4 D above the tip")),
        Step("N", n, "", f"min((N1 + N2)/2, {options.most_blows:g})"),
    )
    return nakazawa_formula(pile, qd, friction, options.pile_safety, *origin)


def _cast_bearing(log: Log, layer: Layer) -> float:
    if log.soil(layer) in _COARSE:
        return 300 * TF
    if layer.cu is None:
        raise CannotCheck(Text("The clay at its tip has no measured strength."))
    return 6 * layer.cu


def _skin_friction(pile: Shaft, log: Log, layer: Layer) -> float:
    n = _useful_blows(log)(layer)
    if pile.installation == "bored":
        return min(n / 2, 12) * TF
    if log.soil(layer).is_granular:
        return min(n / 5, 10) * TF
    return min(n if pile.is_driven else n / 2, 12) * TF


def _useful_blows(log: Log) -> Callable[[Layer], float]:
    return lambda layer: 0.0 if layer.soil is Soil.WEAK else log.blows(layer)


METHODS = {"cpt": cone, "meyerhof": meyerhof, "decourt": decourt, "nakazawa": nakazawa}
NAMES = {"cpt": Text("Cone"), "meyerhof": "Meyerhof", "decourt": "Decourt", "nakazawa": "Nakazawa"}


def capacities(pile: Shaft, log: Log, options: Settings) -> tuple[dict[str, Capacity], dict[str, str]]:
    """By method: those that have their data, and why each of the others has not."""
    if pile.embedded <= 0:
        raise CannotCheck(Text("It does not reach the ground. Check the borehole's ground_level."))
    # A fault in the log stops them all, or the verdict would fall to whichever method overlooks it.
    log.between(pile.top, max(pile.tip, min(pile.tip + 4 * pile.diameter, log.depth)))
    found, lacking = {}, {}
    for name, method in METHODS.items():
        try:
            found[name] = method(pile, log, options)
        except CannotCheck as why:
            lacking[name] = why.reason
    return found, lacking
