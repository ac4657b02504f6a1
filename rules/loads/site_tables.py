"""The project file's [seismic], [wind], [temperature], [friction] and [collision] tables."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ifccheck.project.quantities import ANY_CASE, Angle, Length, Offset, Speed, Table, Temperature, within

from .given_tables import Hosts
from .spectrum import SiteClass, Substructure

Acceleration = Annotated[float, Field(gt=0, le=4)]  # in g
Reduction = Annotated[float, Field(ge=1, le=5)]
Celsius = Annotated[Temperature, within(-50, 80, "degC", 1.0)]
WindSpeed = Annotated[Speed, within(40, 400, "km/h", 1 / 3.6)]


class Optional(Table):
    applies: bool = True


class Seismic(Optional):
    pga: Acceleration | None = None
    ss: Acceleration | None = None
    s1: Acceleration | None = None
    site_class: Annotated[SiteClass, ANY_CASE] | None = None
    shear_wave_velocity: Annotated[Speed, within(30, 5000, "m/s", 1.0)] | None = None  # over the top 30 m
    method: Annotated[Literal["modal", "single_mode"], ANY_CASE] = "modal"
    coefficient: Annotated[float, Field(gt=0, le=3)] | None = None  # in place of a spectrum and R
    kh: Annotated[float, Field(ge=0, le=1)] | None = None  # for earth-retaining walls
    substructure_along: Annotated[Substructure, ANY_CASE] | None = None
    substructure_across: Annotated[Substructure, ANY_CASE] | None = None
    r_along: Reduction | None = None
    r_across: Reduction | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        given, hazard = self.model_fields_set, {"pga", "ss", "s1"}
        if given & hazard and not given >= hazard:
            raise ValueError(f"give pga, ss and s1 together. {min(hazard - given)} is missing")
        if self.coefficient and (idle := given - {"coefficient", "kh", "applies"}):
            raise ValueError(f"coefficient takes the place of the spectrum and R, so remove {min(idle)}")
        for first, second in (
            ("site_class", "shear_wave_velocity"),
            ("substructure_along", "r_along"),
            ("substructure_across", "r_across"),
        ):
            if {first, second} <= given:
                raise ValueError(f"give {first} or {second}, and not both")
        return self


class Wind(Optional):
    terrain: Annotated[Literal["open", "suburban", "city"], ANY_CASE] = "open"
    ground_level: Offset | None = None  # z of the ground or the water
    speed: WindSpeed | None = None  # V10
    base_speed: Annotated[Speed, within(90, 126, "km/h", 1 / 3.6)] = 25.0  # VB
    coastal: bool = True  # within 5 km of the sea, for RSNI T-02
    superelevation: Annotated[Angle, within(0, 15, "deg", math.pi / 180)] = 0.0  # for RSNI T-02
    train_height: Annotated[Length, within(1, 8, "m", 1.0)] = 3.837


class Heat(Optional):
    altitude: Annotated[Offset, within(-100, 5000, "m", 1.0)] | None = None
    lowest: Celsius | None = None
    highest: Celsius | None = None
    set_at: Celsius | None = None  # when the bearings are fixed or the deck is cast


class Friction(Optional):
    coefficient: Annotated[float, Field(gt=0, le=1)] = 0.15


class Collision(Optional):
    piers: Hosts | None = None
    road_level: Offset | None = None
    road_heading: Angle | None = None  # anticlockwise from the model's x axis
