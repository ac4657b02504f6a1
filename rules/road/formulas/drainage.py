"""Runoff by the rational method, and uniform flow in a channel of any shape."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import shapely
from shapely import Polygon

SILTING_VELOCITY, SCOURING_VELOCITY = 0.6, 1.5


def runoff(catchments: Iterable[tuple[float, float]], intensity: float, storage: float = 1.0) -> float:
    """Q = C Cs I A, from each catchment's C and area. In SI it needs no constant."""
    return storage * intensity * sum(c * area for c, area in catchments)


def freeboard(flow_depth: float) -> float:
    return math.sqrt(0.5 * flow_depth)


@dataclass(frozen=True)
class Channel:
    """`outline` is the water when it is brim-full, with y up. Above that, the banks are taken as upright."""

    outline: Polygon

    @property
    def invert(self) -> float:
        return float(self.outline.bounds[1])

    @property
    def depth(self) -> float:
        return float(self.outline.bounds[3]) - self.invert

    def wetted(self, depth: float) -> tuple[float, float]:
        """The area of the flow, and the perimeter that it wets."""
        left, _, right, _ = self.outline.bounds
        inside = min(depth, self.depth - 1e-6)  # so that the surface is a cut, even under a lid
        water = self.outline.intersection(shapely.box(left, self.invert, right, self.invert + inside))
        level = shapely.LineString([(left, self.invert + inside), (right, self.invert + inside)])
        surface = self.outline.intersection(level).length
        width_above = max(surface, self.outline.area / self.depth)
        return water.area + (depth - inside) * width_above, water.length - surface + 2 * (depth - inside)

    def discharge(self, depth: float, slope: float, roughness: float) -> float:
        """Manning: Q = F R^(2/3) s^(1/2) / n."""
        area, perimeter = self.wetted(depth)
        return float(area * (area / perimeter) ** (2 / 3) * math.sqrt(slope) / roughness)

    def flow_depth(self, discharge: float, slope: float, roughness: float) -> float:
        low, high = 0.0, self.depth
        while self.discharge(high, slope, roughness) < discharge:
            low, high = high, 2 * high
        while high - low > 1e-5 * max(high, 0.1):
            middle = (low + high) / 2
            enough = self.discharge(middle, slope, roughness) >= discharge
            low, high = (low, middle) if enough else (middle, high)
        return high
