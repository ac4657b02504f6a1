"""The ``[concrete]`` table of the project file."""

import math
from collections.abc import Sequence
from typing import Annotated, Literal, Self, TypeVar

from pydantic import Field, model_validator

from ifccheck.checking.rule import Context
from ifccheck.model.structure import Member, Other
from ifccheck.project.bars import Layers, SteelStrength
from ifccheck.project.quantities import (
    ANY_CASE,
    Angle,
    Area,
    Distance,
    Length,
    LineLoad,
    Pressure,
    Stress,
    Table,
    UnitWeight,
    within,
)
from ifccheck.project.selectors import Selector

Entry = TypeVar("Entry", bound=Selector)


class FilledPile(Selector):
    """A spun pile with a reinforced concrete plug."""

    core_diameter: Length
    core_fc: Annotated[Stress, within(5, 150, "MPa", 1e6)]
    bars: Layers
    bar_circle: Length  # through the centres of the bars
    fy: SteelStrength
    shell_bears: bool = False  # at the joint; otherwise only the core counts


class SteelDeck(Selector):
    """Profiled sheeting under a slab. It is only formwork unless its maker shows full shear bond."""

    rib_height: Annotated[Length, within(10, 250, "mm", 1e-3)]
    composite: bool = False
    ribs: Annotated[Literal["along", "across"], ANY_CASE] | None = None
    area: Annotated[Area, within(300, 5000, "mm2", 1e-6)] | None = None  # in a metre's width
    fy: SteelStrength | None = None

    @model_validator(mode="after")
    def _composite_is_described(self) -> Self:
        if self.composite and None in (self.ribs, self.area, self.fy):
            raise ValueError("a composite deck needs ribs, area and fy")
        return self


class Wall(Selector):
    """What pushes on a wall."""

    retains: Annotated[Distance, within(0, 30, "m", 1.0)]  # the height of fill above its underside
    fill_side: Annotated[Literal["+x", "-x", "+y", "-y"], ANY_CASE] | None = None
    held: Annotated[Literal["foot", "side"], ANY_CASE] = "foot"
    fill_weight: Annotated[UnitWeight, within(5, 25, "kN/m3", 1e3)] = 20e3
    friction_angle: Annotated[Angle, within(15, 45, "deg", math.pi / 180)] = math.radians(30)
    surcharge: Pressure = 12e3
    kh: float | None = Field(default=None, ge=0, le=1)  # the horizontal earthquake coefficient


class Settings(Table):
    shear_phi: float = Field(default=0.70, ge=0.5, le=0.75)
    frame: Annotated[Literal["ordinary", "intermediate", "special"], ANY_CASE] = "intermediate"
    ductile_piers: bool | None = None
    sustained_share: float = Field(default=1.0, ge=0, le=1)
    torsion_steel: Annotated[Literal["perimeter", "quarters"], ANY_CASE] = "perimeter"
    aggregate: Annotated[Length, within(5, 80, "mm", 1e-3)] = 0.020
    exposure: Annotated[Literal["outdoors", "indoors"], ANY_CASE] = "outdoors"
    wheel_width: Annotated[Length, within(50, 2000, "mm", 1e-3)] = 0.5  # of its contact, across the traffic
    wheel_length: Annotated[Length, within(50, 2000, "mm", 1e-3)] = 0.2
    kerb_force: LineLoad = 15e3  # factored, as is the next
    railing_force: LineLoad = 1.35e3
    corbel_joint: Annotated[Literal["monolithic", "roughened", "smooth"], ANY_CASE] = "monolithic"
    steel_decks: tuple[SteelDeck, ...] = ()
    walls: tuple[Wall, ...] = ()
    filled_piles: tuple[FilledPile, ...] = ()


def settings(context: Context) -> Settings:
    return context.project.table("concrete", Settings)


def entry_for(item: Member | Other, entries: Sequence[Entry]) -> Entry | None:
    """The last one that selects it."""
    return next((entry for entry in reversed(entries) if entry.matches(item.element, item.role)), None)
