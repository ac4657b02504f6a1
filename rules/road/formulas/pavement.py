"""Flexible pavements by component analysis. The thickness index ITP is in centimetres, as it is printed."""

import math
from collections.abc import Iterable
from typing import Literal

from ifccheck.model.arrays import GRAVITY

Course = Literal["surface", "base", "subbase"]
Mix = Literal[
    "laston", "lasbutag", "hra", "asphalt_macadam", "lapen", "soil_cement", "crushed_stone", "sandy_gravel"
]

LEAST_CBR = 0.02
LEAST_SUBBASE = 0.10
BITUMINOUS = ("laston", "lasbutag", "hra", "asphalt_macadam", "lapen")
# By Marshall stability in kgf, strongest first.
_BY_STABILITY = {
    ("laston", "surface"): ((744, 0.40), (590, 0.35), (454, 0.32), (340, 0.30)),
    ("lasbutag", "surface"): ((744, 0.35), (590, 0.31), (454, 0.28), (340, 0.26)),
    ("laston", "base"): ((590, 0.28), (454, 0.26), (340, 0.24)),
}
_BY_CLASS = {
    ("crushed_stone", "base"): {"A": 0.14, "B": 0.13, "C": 0.12},
    ("crushed_stone", "subbase"): {"A": 0.13, "B": 0.12, "C": 0.11},  # as sandy gravel
    ("sandy_gravel", "subbase"): {"A": 0.13, "B": 0.12, "C": 0.11},
}
# Where the table has two values, for two ways of laying it or two strengths, this is the lower.
_FIXED = {
    ("hra", "surface"): 0.30,
    ("asphalt_macadam", "surface"): 0.26,
    ("lapen", "surface"): 0.20,
    ("lapen", "base"): 0.19,
    ("soil_cement", "base"): 0.13,
}
# The roughness (m/m) up to which a surface is smooth, and IP0 when smooth and when rough.
_FIRST_SERVICEABILITY = {
    "laston": (1e-3, 4.0, 3.5),
    "lasbutag": (2e-3, 3.5, 3.0),
    "hra": (2e-3, 3.5, 3.0),
    "lapen": (3e-3, 3.0, 2.5),
}
# IPt for LER below 10, up to 100, up to 1000, and above: the upper end of each range.
_LAST_SERVICEABILITY = {
    "local": (1.5, 1.5, 2.0, 2.5),
    "collector": (1.5, 2.0, 2.0, 2.5),
    "arterial": (2.0, 2.0, 2.5, 2.5),
}


def coefficient(mix: str, course: str, stability: float | None, stone_class: str | None) -> float | None:
    """a1, a2 or a3. None where the table has no such layer, or what it is entered with is not known."""
    if (mix, course) in _BY_STABILITY:
        reached = round((stability or 0.0) / GRAVITY)
        return next((value for least, value in _BY_STABILITY[mix, course] if reached >= least), None)
    if (mix, course) in _BY_CLASS:
        return _BY_CLASS[mix, course].get(stone_class or "")
    return _FIXED.get((mix, course))


def first_serviceability(mix: str, roughness: float | None) -> float | None:
    """IP0, at the lower end of its range. An unknown roughness counts as rough."""
    if mix not in _FIRST_SERVICEABILITY:
        return None
    limit, smooth, rough = _FIRST_SERVICEABILITY[mix]
    return smooth if roughness is not None and round(roughness, 9) <= limit else rough


def last_serviceability(ler: float, function: str, toll: bool) -> float:
    row = _LAST_SERVICEABILITY[function.rpartition("_")[2]]
    return 2.5 if toll else row[(ler >= 10) + (ler > 100) + (ler > 1000)]


def regional_factor(gradient: float, yearly_rainfall: float, heavy_share: float) -> float:
    """FR, at the upper end of its range."""
    steepness = 0.5 * ((gradient >= 0.06) + (gradient > 0.10))
    return 0.5 + steepness + (yearly_rainfall >= 0.9) + (heavy_share > 0.3)


def soil_support(cbr: float) -> float:
    """DDT, for a CBR given as a fraction."""
    return 4.3 * math.log10(100 * cbr) + 1.7


def required_index(ler: float, cbr: float, fr: float, ip0: float, ipt: float) -> float:
    """ITP from the AASHO equation behind the nomograms, by bisection."""

    def log_axles(index: float) -> float:
        s = index / 2.54 + 1
        loss = math.log10((ip0 - ipt) / 2.7) / (0.40 + 1094 / s**5.19)
        return 9.36 * math.log10(s) - 0.20 + loss - math.log10(fr) + 0.372 * (soil_support(cbr) - 3)

    low, high = 0.0, 500.0
    while high - low > 1e-7:
        middle = (low + high) / 2
        low, high = (middle, high) if log_axles(middle) < math.log10(3650 * ler) else (low, middle)
    return high


def provided_index(layers: Iterable[tuple[float, float]]) -> float:
    """From each layer's coefficient and thickness."""
    return sum(a * 100 * thickness for a, thickness in layers)


def required_subbase(index: float, upper_layers: Iterable[tuple[float, float]], a3: float) -> float:
    return max((index - provided_index(upper_layers)) / a3 / 100, LEAST_SUBBASE)


def least_surface(index: float) -> float:
    return 0.05 if index <= 6.70 else 0.075 if index < 10 else 0.10


def allowed_surfaces(index: float) -> tuple[str, ...]:
    return BITUMINOUS if index < 7.5 else ("laston", "lasbutag") if index < 10 else ("laston",)


def least_base(index: float, asphalt: bool) -> float:
    if asphalt and index < 10:
        return 0.10 if index < 7.5 else 0.15
    return 0.15 if index < 3 else 0.20 if index < 12.15 else 0.25
