"""A borehole's log: layers by depth below the original ground. What was not logged is never filled in."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

from ifccheck.checking.rule import CannotCheck
from ifccheck.model.notes import Need
from ifccheck.text import Text

TOLERANCE = 0.005  # m, between depths that are meant to be the same
LOG_NEED = Need(
    "soil-log",
    Text("a soil log that reaches below the foundation"),
    "boreholes",
    'file = "BH-1.csv"\nground_level = "0 m"  # in the model',
)


class Soil(StrEnum):
    CLAY = "clay"
    CLAYEY_SILT = "clayey_silt"
    SANDY_SILT = "sandy_silt"
    SAND = "sand"
    GRAVEL = "gravel"
    WEAK = "weak"  # peat, topsoil and made ground, which are given no strength

    @property
    def is_granular(self) -> bool:
        return self in (Soil.SANDY_SILT, Soil.SAND, Soil.GRAVEL)


@dataclass(frozen=True)
class Layer:
    """None is "not tested"."""

    top: float
    bottom: float
    soil: Soil | None = None
    n: float | None = None  # SPT blows
    cu: float | None = None
    phi: float | None = None
    unit_weight: float | None = None
    qc: float | None = None  # read at the bottom, like the total friction
    total_friction: float | None = None  # N per metre of perimeter


@dataclass(frozen=True)
class Log:
    name: str
    layers: tuple[Layer, ...]  # downwards, with no overlaps, but perhaps with gaps
    ground_level: float = 0.0  # z in the model
    water_depth: float | None = None
    sounding: tuple[Layer, ...] = ()  # the layers that have a cone reading

    @property
    def depth(self) -> float:
        return self.layers[-1].bottom

    def between(self, top: float, bottom: float) -> list[tuple[Layer, float]]:
        """Each layer with its thickness in that stretch, which must be logged throughout."""
        if bottom > self.depth + TOLERANCE:
            reason = Text(
                "The log {name} ends at a depth of {end:.2f} m, and is needed down to {depth:.2f} m.",
                name=self.name,
                end=self.depth,
                depth=bottom,
            )
            raise CannotCheck(reason, LOG_NEED)
        found, reached = [], top
        for layer in self.layers:
            if layer.bottom > top and reached < bottom - 1e-6:
                if layer.top > reached + TOLERANCE:
                    reason = Text(
                        "The log {name} has a gap from {top:.2f} to {bottom:.2f} m.",
                        name=self.name,
                        top=reached,
                        bottom=layer.top,
                    )
                    raise CannotCheck(reason, LOG_NEED)
                if (thickness := min(layer.bottom, bottom) - reached) > 1e-6:
                    found.append((layer, thickness))
                reached = layer.bottom
        return found

    def mean(self, top: float, bottom: float, measure: Callable[[Layer], float]) -> float:
        """Weighted by thickness."""
        parts = self.between(top, max(bottom, top + 1e-3))
        if not parts:
            return measure(self.layers[-1])
        return sum(measure(layer) * thickness for layer, thickness in parts) / sum(t for _, t in parts)

    def above(self, depth: float) -> Layer:
        """The layer at a depth; on a boundary, the upper one."""
        return self.between(max(depth - 2 * TOLERANCE, 0), max(depth, 2 * TOLERANCE))[0][0]

    def below(self, depth: float) -> Layer:
        return self.between(depth, depth + 2 * TOLERANCE)[-1][0]

    def blows(self, layer: Layer) -> float:
        if layer.n is None:
            raise self._lacks(layer, Text("SPT count"))
        return layer.n

    def soil(self, layer: Layer) -> Soil:
        if layer.soil is None:
            raise self._lacks(layer, Text("soil name"))
        return layer.soil

    def _lacks(self, layer: Layer, what: str) -> CannotCheck:
        reason = Text(
            "The log {name} has no {what} from {top:.2f} to {bottom:.2f} m.",
            name=self.name,
            what=what,
            top=layer.top,
            bottom=layer.bottom,
        )
        return CannotCheck(reason, LOG_NEED)
