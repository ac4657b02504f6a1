"""Earth pressure of level, drained, granular fill on a vertical plane."""

import math

WATER = 9.81e3  # N/m3


def active(phi: float) -> float:
    """Rankine's Ka."""
    return math.tan(math.pi / 4 - phi / 2) ** 2


def passive(phi: float) -> float:
    return 1 / active(phi)


def at_rest(phi: float) -> float:
    return 1 - math.sin(phi)


def seismic_active(phi: float, kh: float, kv: float = 0.0) -> float:
    """Mononobe-Okabe's Kae with no wall friction. Infinite where the fill itself cannot stand."""
    tilt = math.atan(kh / (1 - kv))
    if tilt > phi:
        return math.inf
    root = math.sqrt(math.sin(phi) * math.sin(phi - tilt) / math.cos(tilt))
    return math.cos(phi - tilt) ** 2 / (math.cos(tilt) * (1 + root)) ** 2


def seismic_increase(phi: float, kh: float, kv: float = 0.0) -> float:
    """What the earthquake adds to Ka. Its thrust acts at 0.6 of the height."""
    return max((1 - kv) * seismic_active(phi, kh, kv) - active(phi), 0.0)


def thrust(coefficient: float, unit_weight: float, height: float, length: float) -> float:
    """It acts at a third of the height."""
    return coefficient * unit_weight * height**2 * length / 2


def surcharge_thrust(coefficient: float, pressure: float, height: float, length: float) -> float:
    """It acts at half the height."""
    return coefficient * pressure * height * length
