"""The sizes of the wind loads, in SI."""

import numpy as np

from ifccheck.model.arrays import GRAVITY, Floats

KMH = 1 / 3.6
WINDWARD, LEEWARD = 2.4e3, 1.2e3  # Pa at the base speed; girders and columns take the first
LEAST_WINDWARD, LEAST_LEEWARD = 4.4e3, 2.2e3  # N/m
UPLIFT = 0.96e3
ON_VEHICLES = 1.46e3  # N/m
_TERRAIN = {"open": (13.2 * KMH, 0.07), "suburban": (17.6 * KMH, 1.0), "city": (19.3 * KMH, 2.5)}

OLDER_TRUSS_DRAG, OLDER_SOLIDITY = 1.2, 0.30
OLDER_VEHICLE_HEIGHT = 2.0

RAIL_EMPTY, RAIL_LOADED, RAIL_BAND = 3.0e3, 1.5e3, 3.0
RAIL_1988_WINDWARD, RAIL_1988_LEEWARD, RAIL_1988_TRAIN = 100 * GRAVITY, 50 * GRAVITY, 150 * GRAVITY
RAIL_1988_SOLIDITY = 0.25

MONORAIL_WIND = 40 * GRAVITY


def design_speed(height: Floats, terrain: str, at_ten_metres: float, base: float) -> Floats:
    """VDZ, by SNI 1725 9.6.1."""
    friction, roughness = _TERRAIN[terrain]
    above = 2.5 * friction * at_ten_metres / base * np.log(np.maximum(height, 10.0) / roughness)
    return np.where(height > 10.0, above, at_ten_metres)


def older_speeds(coastal: bool) -> tuple[float, float]:
    """RSNI T-02: in service, and ultimate."""
    return (30.0, 35.0) if coastal else (25.0, 30.0)


def older_drag(width: float, depth: float, superelevation: float = 0.0) -> float:
    """Cw of a solid deck."""
    tilt = min(0.03 * np.degrees(superelevation), 0.25)
    return float(np.interp(width / depth, (1, 2, 6), (2.1, 1.5, 1.25)) * (1 + tilt))


def older_pressure(speed: float, drag: float) -> float:
    return 0.6 * drag * speed**2


def older_on_vehicles(speed: float) -> float:
    return 1.2 * 1.2 * speed**2
