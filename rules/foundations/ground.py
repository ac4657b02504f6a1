"""The soil near a pile's head: its stiffness, its strength, and the depth at which it fixes the pile."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ifccheck.checking.rule import CannotCheck
from ifccheck.model.arrays import GRAVITY
from ifccheck.model.results import Step
from ifccheck.text import Text

from . import earth
from .lateral_methods import stiffness_length, subgrade
from .shaft import Shaft
from .soil import Layer, Log, Soil

Layers = list[tuple[Layer, float]]  # each with its thickness

UNIT_WEIGHT = 17e3  # N/m3, where the log has none
_QC_PER_BLOW = 4e4 * GRAVITY  # 4 kgf/cm2
_TOP_DIAMETERS = 5
_STIFF_CLAY, _FLUID = 8, 2  # blows


def stiffness_blows(log: Log, layer: Layer) -> float:
    """N, or its like from the cone. It serves for stiffness only."""
    if layer.n is None and layer.qc is not None:
        return layer.qc / _QC_PER_BLOW
    return 0.0 if layer.n is None and layer.soil is Soil.WEAK else log.blows(layer)


def modulus(pile: Shaft, log: Log, top: float, bottom: float, displacement: float) -> float:
    """The mean k between two depths."""
    return subgrade(
        log.mean(top, bottom, lambda layer: stiffness_blows(log, layer)), pile.diameter, displacement
    )


def top_layers(pile: Shaft, log: Log) -> Layers:
    return log.between(pile.top, min(pile.top + _TOP_DIAMETERS * pile.diameter, pile.tip))


def _mean(values: list[tuple[float, float]]) -> float:
    return float(np.average([value for value, _ in values], weights=[weight for _, weight in values]))


def cohesion(log: Log, layers: Layers) -> float:
    return _mean([(_cohesion(log, layer), thickness) for layer, thickness in layers])


def _cohesion(log: Log, layer: Layer) -> float:
    """A layer that was not tested takes the nearest sample, scaled down if that had more blows."""
    if layer.cu is not None:
        return layer.cu
    cones = [x.qc for x in log.sounding if x.qc and layer.top < x.bottom <= min(layer.bottom, layer.top + 3)]
    if cones:
        return float(np.mean(cones)) / 15
    samples = [x for x in log.layers if x.cu is not None and x.n is not None]
    if not samples or layer.n is None:
        raise CannotCheck(Text("The clay near its head has no measured strength."))
    sample = min(samples, key=lambda x: abs(x.top + x.bottom - layer.top - layer.bottom))
    return (sample.cu or 0.0) * min(layer.n / sample.n if sample.n else 1.0, 1.0)


def friction_angle(log: Log, layers: Layers) -> float:
    """As measured, or else √(15 N) + 15°."""

    def angle(layer: Layer) -> float:
        return (
            math.radians(min(math.sqrt(15 * log.blows(layer)) + 15, 45)) if layer.phi is None else layer.phi
        )

    return _mean([(angle(layer), thickness) for layer, thickness in layers])


def effective_weight(log: Log, layers: Layers, bottom: float) -> float:
    weight = _mean([(layer.unit_weight or UNIT_WEIGHT, thickness) for layer, thickness in layers])
    return weight if (log.water_depth or 0.0) >= bottom else max(weight - earth.WATER, 100.0)


@dataclass(frozen=True)
class Fixity:
    unsupported: float  # the length in air, water, or soil with no strength
    depth: float  # zf, below that
    scale: float  # T or R
    embedded: float  # the length below the unsupported part
    steps: tuple[Step, ...]


@lru_cache(maxsize=64)
def fixity(pile: Shaft, log: Log, rigidity: float, displacement: float) -> Fixity | None:
    """The equivalent cantilever. None where firm soil holds the pile right up to its head."""
    start = pile.top
    for layer, thickness in log.between(pile.top, pile.tip):
        if stiffness_blows(log, layer) > 0 and layer.soil is not Soil.WEAK:
            break
        start += thickness
    else:
        raise CannotCheck(Text("None of the soil around it has any strength."))
    layers = log.between(start, min(start + _TOP_DIAMETERS * pile.diameter, pile.tip))
    blows = _mean([(stiffness_blows(log, layer), thickness) for layer, thickness in layers])
    unsupported, embedded = (start - pile.head) * pile.slope, (pile.tip - start) * pile.slope
    if unsupported < pile.diameter / 2 and blows >= _FLUID:
        return None
    is_sand = _mean([(bool(layer.soil and layer.soil.is_granular), t) for layer, t in layers]) > 0.5
    if not is_sand and blows >= _STIFF_CLAY:
        k = subgrade(blows, pile.diameter, displacement)
        scale = (rigidity / (k * pile.diameter)) ** 0.25
        steps = (
            Step("k", k, "N/m3"),
            Step("R", scale, "m", "(EI / (k D))^¼"),
            Step("zf", 1.4 * scale, "m", "1.4 R"),
        )
    else:
        in_sand = 1.4e6 if blows < 10 else 5e6 if blows < 30 else 12e6
        nh = in_sand if is_sand else 0.35e6 if blows < _FLUID else 0.7e6
        scale = stiffness_length(rigidity, nh)
        steps = (
            Step("nh", nh, "N/m3"),
            Step("T", scale, "m", "(EI / nh)^⅕"),
            Step("zf", 1.8 * scale, "m", "1.8 T"),
        )
    return Fixity(unsupported, steps[-1].value, scale, embedded, (Step("EI", rigidity, "N*m2"), *steps))
