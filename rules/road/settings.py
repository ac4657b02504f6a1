"""The ``[road]`` and ``[guideway]`` tables of the project file."""

import re
from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from ifccheck.checking.rule import Context
from ifccheck.project.quantities import ANY_CASE, ONE_OR_MANY, Force, Length, Table, quantity, within
from ifccheck.project.selectors import Selector
from ifccheck.project.units import read_quantity

from .formulas.pavement import Course, Mix
from .formulas.widths import TYPE_I_CLASSES

_FLOW = re.compile(r"([\d., ]{1,30}?) ?(pcu|smp|veh|kend)[a-z]* ?/ ?(h|hr|hour|jam|day|hari)")
_HECTARES = re.compile(r"([\d., ]{1,30}?) ?ha")


@dataclass(frozen=True)
class Flow:
    """An hourly count stays marked as one, since taking it for a day's is an elevenfold error."""

    count: float
    hourly: bool


def _flow(words: tuple[str, str], example: str) -> PlainValidator:
    def read(value: object) -> Flow:
        match = _FLOW.fullmatch(" ".join(value.lower().split())) if isinstance(value, str) else None
        if not match or match[2] not in words:
            raise ValueError(f'it needs a count in {words[0]}/day or {words[0]}/h, such as "{example}"')
        count = read_quantity(f"{match[1]} %", "%")  # for its reading of decimal and thousands marks
        if not 0 < count <= 1e6:
            raise ValueError(f"{value!r} must be greater than zero, and at most a million")
        return Flow(count, match[3] not in ("day", "hari"))

    return PlainValidator(read)


def _hectares(value: object) -> object:
    match = _HECTARES.fullmatch(value.strip().lower()) if isinstance(value, str) else None
    return f"{read_quantity(f'{match[1]} m2', 'm2') * 1e4:.1f} m2" if match else value


_UPPER = BeforeValidator(lambda value: value.strip().upper() if isinstance(value, str) else value)
VehicleFlow = Annotated[Flow, _flow(("veh", "kend"), "715 veh/day")]
Years = Annotated[float, quantity("year", "20 years", ">=0")]
Slope = Annotated[float, quantity("m/m", "2 %"), within(0.001, 30, "%", 0.01)]
Axles = Annotated[tuple[Annotated[Force, within(0.1, 1000, "kN", 1e3)], ...], ONE_OR_MANY]
Function = Literal[
    "primary_arterial", "primary_collector", "secondary_arterial", "secondary_collector", "local"
]


class Vehicles(Table):
    name: str = ""
    count: VehicleFlow  # in both directions
    single_axles: Axles = ()
    tandem_axles: Axles = ()  # the load of each pair
    motorcycle: bool = False

    @model_validator(mode="after")
    def _has_axles(self) -> Self:
        if not (self.single_axles or self.tandem_axles or self.motorcycle):
            raise ValueError("give single_axles or tandem_axles, or say motorcycle = true")
        return self


class Counts(Table):
    volume: Annotated[Flow, _flow(("pcu", "smp"), "1700 pcu/h")] | None = None
    vehicles: tuple[Vehicles, ...] = ()
    growth: Annotated[float, quantity("m/m", "5 %", ">=0"), within(0, 30, "%", 0.01)] | None = None
    history: Annotated[tuple[VehicleFlow, ...], Field(min_length=2)] | None = None  # a count for each year
    years_to_opening: Annotated[Years, within(0, 50, "years", 1)] | None = None
    design_life: Annotated[Years, within(1, 100, "years", 1)] | None = None
    k_factor: Annotated[float, Field(ge=0.04, le=0.3)] | None = None

    @model_validator(mode="after")
    def _one_rate(self) -> Self:
        if self.growth is not None and self.history:
            raise ValueError("give growth or history, and not both")
        if self.history and len({flow.hourly for flow in self.history}) > 1:
            raise ValueError("history mixes hourly and daily counts. Give them all in one unit")
        return self


class LayerEntry(Selector):
    mix: Annotated[Mix, ANY_CASE] | None = None
    course: Annotated[Course, ANY_CASE] | None = None
    stability: Annotated[Force, within(1, 30, "kN", 1e3)] | None = None
    stone_class: Annotated[Literal["A", "B", "C"], _UPPER] | None = None
    coefficient: Annotated[float, Field(gt=0, le=0.45)] | None = None

    @model_validator(mode="after")
    def _picks_something(self) -> Self:
        if not self.criteria():
            raise ValueError("it does not say which layer it is for. Add name, material or global_id")
        return self


class Catchment(Table):
    area: Annotated[float, quantity("m2", "0.7 ha"), BeforeValidator(_hectares)]
    c: Annotated[float, Field(gt=0, le=1)]


class DrainEntry(Selector):
    """Without a selector, it is for every drain that is found."""

    catchments: Annotated[tuple[Catchment, ...], ONE_OR_MANY] | None = None
    intensity: Annotated[float, quantity("m/s", "120 mm/h"), within(5, 1000, "mm/h", 1 / 3.6e6)] | None = None
    storage: Annotated[float, Field(ge=0.5, le=1)] | None = None
    manning_n: Annotated[float, Field(ge=0.009, le=0.2)] | None = None
    slope: Slope | None = None


class RoadSettings(Table):
    surface: Selector | None = None
    clearance: Annotated[Length, within(2, 15, "m", 1)] | None = None

    type: Annotated[Literal["I", "II"], _UPPER] | None = None
    function: Annotated[Function, ANY_CASE] | None = None
    road_class: Annotated[Literal["I", "II", "III", "IV"] | None, _UPPER, Field(alias="class")] = None
    lanes: Annotated[int, Field(ge=1, le=12)] | None = None  # on each carriageway
    lane_width: Annotated[Length, within(2, 5, "m", 1)] | None = None
    exceptional: bool = False
    one_way: bool = False
    toll: bool = False
    traffic: Counts = Counts()

    cbr: Annotated[float, quantity("m/m", "6 %"), within(0.1, 100, "%", 0.01)] | None = None
    rainfall: Annotated[Length, within(100, 15_000, "mm", 1e-3)] | None = None  # in a year
    roughness: Annotated[float, quantity("m/m", "1000 mm/km"), within(100, 20_000, "mm/km", 1e-6)] | None = (
        None
    )
    regional_factor: Annotated[float, Field(ge=0.5, le=5)] | None = None
    ip0: Annotated[float, Field(ge=2, le=4.5)] | None = None
    ipt: Annotated[float, Field(ge=1, le=2.5)] | None = None
    layers: Annotated[tuple[LayerEntry, ...], ONE_OR_MANY] = ()
    drains: Annotated[tuple[DrainEntry, ...], ONE_OR_MANY] = ()

    @model_validator(mode="after")
    def _type_has_such_roads(self) -> Self:
        if self.type == "I" and self.function and self.function not in TYPE_I_CLASSES:
            raise ValueError(f'the function of a road of type "I" is one of: {", ".join(TYPE_I_CLASSES)}')
        if self.type == "I" and self.road_class in ("III", "IV"):
            raise ValueError('a road of type "I" is of class "I" or "II"')
        return self


class GuidewaySettings(Table):
    """The vehicle's limits."""

    least_radius: Annotated[Length, within(10, 10_000, "m", 1)] = 60.0
    least_vertical_radius: Annotated[Length, within(100, 50_000, "m", 1)] = 1000.0
    steepest_gradient: Slope = 0.06


def settings(context: Context) -> RoadSettings:
    return context.project.table("road", RoadSettings)
