"""The project file's [foundations], [[piles]], [[abutments]] and [[footings]] tables."""

import math
from collections.abc import Iterable, Sequence
from typing import Annotated, Literal, TypeVar

from pydantic import Field

from ifccheck.model.elements import Element
from ifccheck.model.roles import Role
from ifccheck.project.quantities import (
    ANY_CASE,
    Angle,
    Distance,
    Force,
    Length,
    Moment,
    Offset,
    Pressure,
    Table,
    UnitWeight,
    within,
)
from ifccheck.project.schema import Project
from ifccheck.project.selectors import Selector

Installation = Literal["driven", "prebored", "bored"]
Safety = Annotated[float, Field(ge=1, le=10)]
FrictionAngle = Annotated[Angle, within(0, 50, "deg", math.pi / 180)]


class Settings(Table):
    pile_safety: Safety = 3.0
    uplift_safety: Safety = 6.0
    uplift_safety_earthquake: Safety = 3.0
    lateral_safety: Safety = 3.0
    earthquake_increase: float = Field(default=1.5, ge=1, le=2)
    reserve: Safety | None = None
    concrete_stress: float = Field(default=0.25, gt=0, le=0.33)  # as a share of f'c
    steel_stress: float = Field(default=0.35, gt=0, le=0.5)  # as a share of fy
    most_blows: float = Field(default=40, ge=10, le=100)  # at the tip, by Meyerhof and Nakazawa
    reduce_blows: bool = False  # above 15, by Decourt
    displacement: Annotated[Length, within(1, 50, "mm", 1e-3)] = 0.010  # allowed at a pile's head
    spacing: float = Field(default=2.5, ge=1, le=10)  # in diameters, like `edge`
    edge: float = Field(default=1.5, ge=0.5, le=5)
    overturning: Safety = 2.0
    overturning_earthquake: Safety = 1.1
    sliding: Safety = 1.5
    sliding_earthquake: Safety = 1.1
    kv: float = Field(default=0.0, ge=0, le=0.5)


class PileEntry(Selector):
    installation: Annotated[Installation, ANY_CASE] | None = None
    pile_class: str | None = None
    allowable_load: Force | None = None  # the maker's, like the two moments
    cracking_moment: Moment | None = None
    ultimate_moment: Moment | None = None
    closed_tip: bool | None = None
    penetration: Distance | None = None  # into the bearing layer
    group_efficiency: float | None = Field(default=None, gt=0, le=1)


class AbutmentEntry(Selector):
    retains: bool = True
    fill_side: Literal["+x", "-x", "+y", "-y"] | None = None
    fill_level: Offset | None = None
    front_level: Offset | None = None
    water_level: Offset | None = None
    fill_weight: Annotated[UnitWeight, within(5, 26, "kN/m3", 1e3)] = 18e3
    fill_angle: FrictionAngle = math.radians(30)
    surcharge_height: Annotated[Distance, within(0, 10, "m", 1.0)] | None = None
    at_rest: bool | None = None


class FootingEntry(Selector):
    allowable_pressure: Annotated[Pressure, within(10, 20_000, "kPa", 1e3)] | None = None
    friction_angle: FrictionAngle | None = None  # of the founding soil
    adhesion: Annotated[Pressure, within(0, 500, "kPa", 1e3)] = 0.0
    cast_against_soil: bool | None = None


Entry = TypeVar("Entry", bound=Selector)


def settings(project: Project) -> Settings:
    return project.table("foundations", Settings)


def merged(kind: type[Entry], entries: Sequence[Entry], elements: Iterable[tuple[Element, Role]]) -> Entry:
    """All that is said about any of these elements. The later entry wins, key by key."""
    items = list(elements)
    values: dict[str, object] = {}
    for entry in entries:
        if any(entry.matches(*item) for item in items):
            values |= {key: getattr(entry, key) for key in entry.model_fields_set}
    return kind().model_copy(update=values)
