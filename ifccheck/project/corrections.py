"""What the engineer can correct: elements, joints and supports."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, TypeAdapter, ValidationError, model_validator

from ..model.notes import Origin
from .bars import Bars, SteelStrength
from .quantities import ANY_CASE, IN_SI, Distance, Length, Stress, Table, UnitWeight, within
from .selectors import AnyRole, Selector

Release = Annotated[Literal["pinned", "rigid"], ANY_CASE]
Fixity = Literal["fixed", "guided", "transverse", "free", "clamped"]

_SHORTHANDS = {
    "release": ("release_start", "release_end"),
    "buckling_length": ("buckling_length_major", "buckling_length_minor"),
}
# A new grade must not leave the strengths of the old one in force.
_SUPERSEDES = {
    "grade": ("fy", "fu", "fc"),
    "bars.grade": ("bars.fy",),
    "bars.links_grade": ("bars.links_fy",),
}


class _Values(Table):
    set_role: AnyRole | None = None
    grade: str | None = None
    fy: SteelStrength | None = None
    fu: SteelStrength | None = None
    fc: Annotated[Stress, within(5, 150, "MPa", 1e6)] | None = None
    unit_weight: Annotated[UnitWeight, within(0.1, 120, "kN/m3", 1e3)] | None = None
    precast: bool | None = None
    section: str | None = None
    release_start: Release | None = None
    release_end: Release | None = None
    buckling_length_major: Length | None = None
    buckling_length_minor: Length | None = None
    unbraced_length: Length | None = None
    fixity: Annotated[Fixity, ANY_CASE] | None = None
    bars: Bars = Bars()


class _Given(_Values):
    release: Release | None = None
    buckling_length: Length | None = None

    @cached_property
    def given(self) -> dict[str, Any]:
        """By dotted key, such as "bars.top"."""
        values = {key: getattr(self, key) for key in _Given.model_fields if key != "bars"}
        values |= {f"bars.{key}": value for key, value in self.bars}
        return {key: value for key, value in values.items() if value is not None}


class _Picked(Selector):
    @model_validator(mode="after")
    def _picks_something(self) -> Self:
        if not self.criteria():
            raise ValueError(
                "it does not say which elements it is for. Add global_id, name, role, material, ifc_class "
                'or property; name = "*" picks them all'
            )
        return self


class ElementEntry(_Picked, _Given):
    """One ``[[elements]]`` table."""


class JointEntry(Table):
    """One ``[[joints]]`` table."""

    between: tuple[_Picked, _Picked]
    connect: bool


_DISTANCE = TypeAdapter(Distance)
_MOST_PLACES = 500


def _read_places(value: object) -> object:
    if isinstance(value, str) and value.strip().isalpha():
        if value.strip().lower() not in ("start", "end", "ends"):
            raise ValueError(
                f'{value!r} is not a place. Use "start", "end", "ends" or a length such as "12 m"'
            )
        return value.strip().lower()
    if value == []:
        raise ValueError("the list of places is empty")
    if isinstance(value, list) and len(value) > _MOST_PLACES:
        raise ValueError(f"this list is longer than the limit of {_MOST_PLACES}. Shorten it")
    try:
        return tuple(map(_DISTANCE.validate_python, value if isinstance(value, list) else [value]))
    except ValidationError as error:
        raise ValueError(_reason(error)) from None


class SupportEntry(_Picked):
    """One ``[[supports]]`` table. Lengths in `at` run from the member's start."""

    at: Annotated[Literal["start", "end", "ends"] | tuple[float, ...], BeforeValidator(_read_places)] = "ends"
    fixity: Annotated[Literal[Fixity, "none"], ANY_CASE]


class Corrections(_Values):
    """All that is said about one element; None where nothing is.

    `release` and `buckling_length` arrive as the two keys that each stands for.
    """

    origins: Mapping[str, Origin] = Field(default_factory=dict)  # by dotted key, such as "bars.top"
    unreadable: Mapping[str, str] = Field(default_factory=dict)  # IFC properties left out, and why


_NOTHING = Corrections.model_construct()


def merge(data: Mapping[str, str | float | bool], entries: Iterable[ElementEntry]) -> Corrections:
    """The model's own data first, then the entries in order. The later one wins, key by key."""
    entries = list(entries)
    if not (data or entries):
        return _NOTHING
    from_model, unreadable = _read_model_data(data)
    sources = [(from_model, Origin.PROPERTY), *((entry.given, Origin.PROJECT) for entry in entries)]
    merged: dict[str, tuple[Any, Origin]] = {}
    for given, origin in sources:
        for key in given:
            for stale in _SUPERSEDES.get(key, ()):
                merged.pop(stale, None)
        spelt_out = {
            long: given[short] for short in _SHORTHANDS if short in given for long in _SHORTHANDS[short]
        }
        spelt_out |= {key: value for key, value in given.items() if key not in _SHORTHANDS}
        merged |= {key: (value, origin) for key, value in spelt_out.items()}
    bars = {key.removeprefix("bars."): value for key, (value, _) in merged.items() if "." in key}
    return Corrections.model_construct(
        **{key: value for key, (value, _) in merged.items() if "." not in key},
        bars=Bars.model_construct(**bars) if bars else _NOTHING.bars,
        origins={key: origin for key, (_, origin) in merged.items()},
        unreadable={key: why for key, why in unreadable.items() if key not in merged},
    )


def _read_model_data(data: Mapping[str, str | float | bool]) -> tuple[dict[str, Any], dict[str, str]]:
    values: dict[str, Any] = {}
    unreadable = {}
    for key, value in data.items():
        name = key.removeprefix("bars.")
        # Other keys belong to rule packs, and exporters write unset properties as blanks or zeros.
        is_known = name in (_Given if name == key else Bars).model_fields
        if not is_known or (value is not False and value in ("", 0)):
            continue
        try:
            table = {key: value} if name == key else {"bars": {name: value}}
            values |= _Given.model_validate(table, context=IN_SI).given
        except ValidationError as error:
            unreadable[key] = _reason(error)
    return values, unreadable


def _reason(error: ValidationError) -> str:
    return error.errors()[0]["msg"].removeprefix("Value error, ")
