"""The project file's [traffic] and [[vehicles]] tables."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ifccheck.project.quantities import (
    ANY_CASE,
    ONE_OR_MANY,
    Distance,
    Force,
    Length,
    LineLoad,
    Offset,
    Pressure,
    Speed,
    Table,
    within,
)
from ifccheck.project.selectors import Selector

MOST_AXLES, MOST_WAYS, MOST_VEHICLES = 200, 20, 100

Axles = Annotated[
    tuple[Annotated[Force, within(0.1, 20_000, "kN", 1e3)], ...], Field(max_length=MOST_AXLES), ONE_OR_MANY
]
Spacings = Annotated[tuple[Annotated[Length, within(0.05, 200, "m", 1.0)], ...], ONE_OR_MANY]
Thickness = Annotated[Distance, within(0, 1000, "mm", 1e-3)]
TrackForm = Literal["ballast", "timber_sleepers", "direct"]
Importance = Literal["critical", "important", "typical", "minor"]


class Band(Table):
    width: Annotated[Length, within(0.1, 100, "m", 1.0)]
    offset: Offset = 0.0  # of its middle, to the left of the deck's centre line


class Train(Table):
    axles: Axles = ()
    spacings: Spacings = ()

    @model_validator(mode="after")
    def _one_spacing_between_axles(self) -> Self:
        needed = max(len(self.axles) - 1, 0)
        if len(self.spacings) != needed:
            raise ValueError(
                f"{len(self.axles)} axles need {needed} spacings, and {len(self.spacings)} are given"
            )
        return self


class Vehicle(Train):
    name: Annotated[str, Field(min_length=1)]
    axles: Annotated[Axles, Field(min_length=1)]
    path: Annotated[tuple[str, ...], ONE_OR_MANY] = ()  # GlobalIds or name patterns of members
    wheel_track: Annotated[Distance, within(0, 10, "m", 1.0)] = 1.75
    dynamic_allowance: Annotated[float, Field(ge=0, le=2)] | None = None


_ROAD_KEYS = {"standard", "carriageways", "footways", "lanes", "median", "one_way", "overlay", "rain"}
_TRAIN_KEYS = {"axles", "spacings", "tracks", "guideway", "speed", "centre_of_gravity"}
_KEYS = {
    "road": _ROAD_KEYS | {"surfacing", "deck_weight", "speed"},
    "pedestrian": {"footways", "surfacing", "deck_weight"},
    "rail": _TRAIN_KEYS
    | {"standard", "trailing_load", "track", "track_weight", "gauge", "rail_height", "nosing"}
    | {"wheel_diameter"},
    "monorail": _TRAIN_KEYS | {"cars"},
    "none": {"standard"},
}
_STANDARDS = {"road": ("sni_1725", "rsni_t_02"), "rail": ("pm_60", "1988"), "none": ("sni_1725", "rsni_t_02")}


class Traffic(Train):
    kind: Annotated[Literal["road", "rail", "monorail", "pedestrian", "none"], ANY_CASE] = "road"
    standard: Annotated[Literal["sni_1725", "rsni_t_02", "pm_60", "1988"], ANY_CASE] | None = None
    importance: Annotated[Importance, ANY_CASE] = "typical"
    supervised: bool = False  # the superimposed dead load is controlled, and takes the lower factor
    gusset_allowance: Annotated[float, Field(ge=0, le=0.5)] = 0.1  # on a truss with no modelled gussets
    speed: Annotated[Speed, within(1, 400, "km/h", 1 / 3.6)] | None = None  # on curves

    carriageways: (
        Annotated[tuple[Band, ...], Field(min_length=1, max_length=MOST_WAYS), ONE_OR_MANY] | None
    ) = None
    footways: Annotated[tuple[Band, ...], Field(max_length=MOST_WAYS), ONE_OR_MANY] | None = None
    lanes: Annotated[int, Field(ge=1, le=12)] | None = None  # on each carriageway
    median: bool = False
    one_way: bool = False
    surfacing: Thickness | None = None
    overlay: Thickness = 0.05
    rain: Thickness = 0.05
    deck_weight: Pressure | None = None  # of a deck that is not modelled

    tracks: Annotated[tuple[Offset, ...], Field(min_length=1, max_length=MOST_WAYS), ONE_OR_MANY] | None = (
        None
    )
    guideway: Selector | None = None
    centre_of_gravity: Annotated[Distance, within(0, 5, "m", 1.0)] = 1.8
    trailing_load: LineLoad = 0.0
    track: Annotated[TrackForm, ANY_CASE] | None = None
    track_weight: LineLoad | None = None
    gauge: Annotated[Length, within(500, 1800, "mm", 1e-3)] = 1.067
    rail_height: Annotated[Distance, within(0, 2, "m", 1.0)] = 0.35
    nosing: Annotated[float, Field(ge=0, le=1)] | None = None
    wheel_diameter: Annotated[Length, within(300, 2500, "mm", 1e-3)] = 0.904
    cars: Annotated[int, Field(ge=1, le=MOST_AXLES // 4)] = 4

    @model_validator(mode="after")
    def _keys_suit_the_kind(self) -> Self:
        """A key that has no effect is a slip, most often a forgotten `kind`."""
        idle = self.model_fields_set - _KEYS[self.kind] - {"kind", "importance", "supervised"}
        idle -= set() if self.kind == "none" else {"gusset_allowance"}
        if idle:
            raise ValueError(
                f'{min(idle)} has no effect with kind = "{self.kind}". Change the kind, or remove it'
            )
        if self.standard and self.standard not in _STANDARDS[self.kind]:
            raise ValueError(
                f"the standard for {self.kind} traffic is one of: {', '.join(_STANDARDS[self.kind])}"
            )
        if self.trailing_load and not self.axles:
            raise ValueError("trailing_load follows the axles of a train, so give axles and spacings too")
        for first, second in (("tracks", "guideway"), ("axles", "cars")):
            if {first, second} <= self.model_fields_set:
                raise ValueError(f"give {first} or {second}, and not both")
        return self
