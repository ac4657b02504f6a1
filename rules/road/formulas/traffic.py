"""Traffic growth, and the standard axles that a pavement is designed for."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ifccheck.model.arrays import GRAVITY

STANDARD_AXLE = 8160 * GRAVITY
HEAVY_VEHICLE = 5000 * GRAVITY  # gross weight, from which a vehicle counts as heavy
PCU = {"light": 1.0, "heavy": 1.3, "motorcycle": 0.4}
TOWN_K_FACTOR = 0.09  # the design hour's share of a day's traffic
# The design lane's share of the light and of the heavy vehicles, by the number of lanes.
_TWO_WAY = {1: (1.0, 1.0), 2: (0.5, 0.5), 3: (0.4, 0.475), 4: (0.3, 0.45), 5: (0.25, 0.425), 6: (0.2, 0.4)}
_ONE_WAY = {1: (1.0, 1.0), 2: (0.6, 0.7), 3: (0.4, 0.5)}


class DesignTraffic(NamedTuple):
    """Standard axles a day in the design lane."""

    lep: float  # at opening
    lea: float  # at the end of the design life
    let: float  # their mean
    ler: float  # the mean, scaled to a life of ten years


def observed_growth(yearly_counts: Sequence[float]) -> float:
    return float((yearly_counts[-1] / yearly_counts[0]) ** (1 / (len(yearly_counts) - 1)) - 1)


def grown(volume: float, rate: float, years: float) -> float:
    return float(volume * (1 + rate) ** years)


def daily_volume(design_hour_volume: float, k_factor: float) -> float:
    return design_hour_volume / k_factor


def axle_factor(singles: Iterable[float], tandems: Iterable[float]) -> float:
    """E: the standard axles that do the same damage as one vehicle."""
    return sum((load / STANDARD_AXLE) ** 4 for load in singles) + sum(
        0.086 * (load / STANDARD_AXLE) ** 4 for load in tandems
    )


def lane_factor(lanes: int, one_way: bool, heavy: bool) -> float:
    """C. A road with more lanes than the table has takes its last row, which is on the safe side."""
    table = _ONE_WAY if one_way else _TWO_WAY
    return table[min(lanes, max(table))][heavy]


def design_traffic(counted_axles: float, rate: float, years_to_opening: float, life: float) -> DesignTraffic:
    """`counted_axles` is the sum of LHR C E in the year of the count."""
    lep = grown(counted_axles, rate, years_to_opening)
    lea = grown(lep, rate, life)
    let = (lep + lea) / 2
    return DesignTraffic(lep, lea, let, let * life / 10)
