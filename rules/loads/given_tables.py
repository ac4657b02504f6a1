"""The project file's [[loads]] and [[switches]] tables."""

import math
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ifccheck.project.quantities import (
    ANY_CASE,
    Force,
    Length,
    LineLoad,
    Offset,
    Pressure,
    Table,
    within,
)
from ifccheck.project.selectors import Selector

Nature = Literal[
    "self_weight",
    "superimposed",
    "traffic",
    "braking",
    "wind",
    "wind_on_vehicles",
    "temperature",
    "friction",
    "collision",
    "earthquake",
]
PERMANENT = ("self_weight", "superimposed")
_AXES = {"x": (1, 0, 0), "y": (0, 1, 0), "z": (0, 0, 1), "up": (0, 0, 1), "down": (0, 0, -1)}
Vector = tuple[float, float, float]


def _named(value: object) -> object:
    if not isinstance(value, str):
        return value
    word = "".join(value.lower().replace("−", "-").split())
    if word.lstrip("+-") not in _AXES:
        raise ValueError('write "down", "up", "+x", "-x", "+y", "-y", or three numbers such as [1, 1, 0]')
    return tuple(-part if word.startswith("-") else part for part in _AXES[word.lstrip("+-")])


def _unit(vector: Vector) -> Vector:
    if not (size := math.hypot(*vector)):
        raise ValueError("a direction cannot be all zeros")
    return vector[0] / size, vector[1] / size, vector[2] / size


def _selects(selector: Selector) -> Selector:
    if not selector.criteria():
        raise ValueError('say which elements, such as { role = "pier_head" }')
    return selector


Direction = Annotated[Vector, BeforeValidator(_named), AfterValidator(_unit)]
Hosts = Annotated[Selector, AfterValidator(_selects)]
Place = tuple[Offset, Offset, Offset]  # in the model's coordinates
Factor = Annotated[float, Field(gt=0, le=3)]


class Load(Table):
    case: Annotated[str, Field(min_length=1, max_length=60)]
    action: Annotated[Nature, ANY_CASE]
    on: Hosts
    force: Annotated[Force, within(0.001, 1e6, "kN", 1e3)] | None = None  # in all
    line: Annotated[LineLoad, within(0.001, 1e5, "kN/m", 1e3)] | None = None
    pressure: Annotated[Pressure, within(0.001, 2000, "kPa", 1e3)] | None = None
    direction: Direction = (0.0, 0.0, -1.0)
    either_way: bool | None = None
    at: Place | None = None
    to: Place | None = None
    width: Annotated[Length, within(0.01, 200, "m", 1.0)] | None = None
    position: str | int | None = None  # of a case's positions, only the worst acts
    factors: tuple[Factor, Factor] | None = None  # ultimate: adverse, relieving

    @property
    def reverses(self) -> bool:
        usual = self.action not in (*PERMANENT, "traffic")
        return usual if self.either_way is None else self.either_way

    @model_validator(mode="after")
    def _is_one_load(self) -> Self:
        if sum(size is not None for size in (self.force, self.line, self.pressure)) != 1:
            raise ValueError("give one of force, line and pressure")
        if self.to is not None and (self.at is None or math.dist(self.at, self.to) < 1e-3):
            raise ValueError("to is the end of a line, so give its start, a different point, as at")
        if self.at is not None and self.to is None and self.force is None:
            raise ValueError("only a force acts at one point. Add to, or remove at")
        if self.width and self.to is None:
            raise ValueError("width is that of a strip, so give at and to as well")
        if self.to is not None and self.force is None and (self.pressure is None) != (self.width is None):
            raise ValueError("a pressure from at to to needs a width, and a line load has none")
        return self

    @model_validator(mode="after")
    def _suits_its_action(self) -> Self:
        if self.action not in (*PERMANENT, "traffic") and "direction" not in self.model_fields_set:
            raise ValueError(f'{self.action} needs a direction, such as direction = "+x"')
        if self.action in PERMANENT and (self.either_way or self.position is not None):
            raise ValueError("a permanent load has no position, and does not act either way")
        if self.action == "earthquake" and (self.either_way is False or self.position is not None):
            raise ValueError("an earthquake has no position, and always acts either way")
        if self.factors and (self.action not in PERMANENT or not self.factors[1] <= 1 <= self.factors[0]):
            raise ValueError("factors are for a permanent load, the adverse one first, as in [1.3, 0.75]")
        return self


class Switch(Table):
    on: Hosts
    pivot: Place
    ends: Annotated[tuple[Place, ...], Field(min_length=1, max_length=12)]  # one for each position
    beams: Annotated[int, Field(ge=1, le=20)]
    beam_weight: Annotated[Force, within(1, 5000, "kN", 1e3)]
    beam_depth: Annotated[Length, within(0.1, 5, "m", 1.0)] = 1.8  # up to the running surface

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if min(math.dist(self.pivot[:2], end[:2]) for end in self.ends) < self.beams:
            raise ValueError("its beams are under 1 m long. Check pivot and ends")
        return self
