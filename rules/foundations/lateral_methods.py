"""A pile under sideways load: Broms's ultimate resistance, Chang's elastic pile, and soil stiffness."""

import math
from typing import NamedTuple

from ifccheck.model.arrays import GRAVITY, Floats

_KGF_CM3 = GRAVITY * 1e6


class Modes(NamedTuple):
    """The ultimate load in each way of failing. A free head has no intermediate mode."""

    short: float
    intermediate: float
    long: float


def short_free_clay(cu: float, diameter: float, length: float, height: Floats | float) -> Floats | float:
    reach = max(length - 1.5 * diameter, 0.0)
    b = 2 * (height + 1.5 * diameter) + reach
    return 9 * cu * diameter * ((b**2 + reach**2) ** 0.5 - b)


def broms_clay(cu: float, diameter: float, length: float, height: float, moment: float, fixed: bool) -> Modes:
    p, a, reach = 9 * cu * diameter, height + 1.5 * diameter, max(length - 1.5 * diameter, 0.0)
    long = p * (math.sqrt(a**2 + (4 if fixed else 2) * moment / p) - a)
    if not fixed:
        return Modes(float(short_free_clay(cu, diameter, length, height)), math.inf, long)
    b = 2 * a + reach
    return Modes(p * reach, p * (math.sqrt(b**2 + reach**2 + 4 * moment / p) - b), long)


def short_free_sand(w: float, length: float, height: Floats | float) -> Floats | float:
    return w * length**3 / (2 * (height + length))


def broms_sand(w: float, length: float, height: float, moment: float, fixed: bool) -> Modes:
    """`w` is the effective unit weight times D Kp."""
    from scipy.optimize import brentq  # slow to load

    hinges = (2 if fixed else 1) * moment
    most = 1.01 * (hinges * math.sqrt(w) / 0.544) ** (2 / 3)
    long = brentq(lambda load: load * (height + 0.544 * math.sqrt(load / w)) - hinges, 0, most)
    if not fixed:
        return Modes(float(short_free_sand(w, length, height)), math.inf, long)
    return Modes(1.5 * w * length**2, (w * length**3 / 2 + moment) / (height + length), long)


def subgrade(n: float, diameter: float, displacement: float) -> float:
    """k in N/m3, from the empirical form in kgf and cm."""
    return 0.2 * 28 * n * (100 * diameter) ** -0.75 * (100 * displacement) ** -0.5 * _KGF_CM3


def beta(k: float, diameter: float, rigidity: float) -> float:
    return (k * diameter / (4 * rigidity)) ** 0.25


def chang(k: float, diameter: float, rigidity: float, displacement: float, fixed: bool) -> float:
    """The load that moves the head that far."""
    return k * diameter * displacement / beta(k, diameter, rigidity) / (1 if fixed else 2)


def passive_block(cu: float, unit_weight: float, diameter: float) -> float:
    """A rough figure for clay, which ignores the pile's bending."""
    return 36 * 0.6 * cu * diameter**2 + 54 * unit_weight * diameter**3


def group_factor(spacing: float, diameter: float) -> float:
    """η."""
    return min(max(0.25 + 0.15 * (spacing / diameter - 3), 0.25), 1.0)


def stiffness_length(rigidity: float, nh: float) -> float:
    """T, in sand and soft clay. The pile acts as if fixed at 1.8 T."""
    return (rigidity / nh) ** 0.2
