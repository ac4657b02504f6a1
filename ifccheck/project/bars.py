"""Reinforcement as drawings write it: 12D32, D16-200, 5D16-100."""

import math
import re
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import PlainValidator

from .quantities import ANY_CASE, Length, Stress, Table, within

_NOTATION = re.compile(
    r"(\d{1,3})?[ x×-]*[dsøφϕ∅⌀p] ?(\d{1,2}(?:[.,]\d)?)(?: ?[-‐‑‒–—−@] ?(\d{2,4})(?: ?mm)?)?", re.IGNORECASE
)


@dataclass(frozen=True)
class BarSet:
    """With a spacing, `count` is the legs of a link or the layers of a mat, and may be left out."""

    count: int | None
    diameter: float
    spacing: float | None

    @property
    def bar_area(self) -> float:
        return math.pi * self.diameter**2 / 4

    @property
    def area(self) -> float:
        """In all, or per metre where there is a spacing."""
        return (self.count or 1) * self.bar_area / (self.spacing or 1.0)

    def __str__(self) -> str:
        spacing = f"-{self.spacing * 1e3:.0f}" if self.spacing else ""
        return f"{self.count or ''}D{self.diameter * 1e3:g}{spacing}"


def read_bars(text: object) -> BarSet:
    match = _NOTATION.fullmatch(" ".join(text.split())) if isinstance(text, str) else None
    if not match or not (match[1] or match[3]):
        raise ValueError(
            f'{text!r} is not bar notation. Write a number of bars, as in "12D32", '
            'or a spacing in mm, as in "D16-200"'
        )
    count = int(match[1]) if match[1] else None
    diameter = float(match[2].replace(",", "."))
    spacing = int(match[3]) if match[3] else None
    if count == 0 or not 4 <= diameter <= 60:
        raise ValueError(f"{text!r} needs at least one bar, with a diameter of 4 to 60 mm")
    if spacing is not None and spacing < diameter + 15:
        raise ValueError(f"{text!r} leaves no room between the bars. Give the spacing in mm")
    return BarSet(count, diameter / 1e3, None if spacing is None else spacing / 1e3)


def _read_layers(value: object) -> tuple[BarSet, ...]:
    if isinstance(value, str) and value.strip().lower() == "none":
        return ()
    layers = value.split("+") if isinstance(value, str) else value
    if not isinstance(layers, list) or not 1 <= len(layers) <= 10:
        raise ValueError('it needs bars in quotes, such as "12D32", or up to ten layers: "12D32 + 6D25"')
    return tuple(read_bars(layer) for layer in layers)


def _read_links(value: object) -> BarSet:
    links = read_bars(value)
    if links.spacing is None:
        raise ValueError(f'{value!r} has no spacing. Write links as "D13-150", or "4D13-150" for four legs')
    return links


Layers = Annotated[tuple[BarSet, ...], PlainValidator(_read_layers)]  # outermost first; "none" is empty
Links = Annotated[BarSet, PlainValidator(_read_links)]
SteelStrength = Annotated[Stress, within(100, 2500, "MPa", 1e6)]


class Bars(Table):
    top: Layers | None = None  # in a slab, along the bridge
    bottom: Layers | None = None
    side: Layers | None = None  # on each side face
    main: Layers | None = None  # round the perimeter
    top_across: Layers | None = None
    bottom_across: Layers | None = None
    outer: Annotated[Literal["along", "across"], ANY_CASE] | None = None  # a slab's layer nearest the faces
    vertical: Layers | None = None  # on a wall's back face, against the fill
    horizontal: Layers | None = None
    vertical_front: Layers | None = None
    horizontal_front: Layers | None = None
    ties: Layers | None = None  # the legs of a corbel's closed horizontal ties, in its top two thirds
    joint: Layers | None = None  # anchored across each joint of a precast unit
    links: Links | None = None
    end_links: Links | None = None  # where they are closer, next to the supports
    end_zone: Length | None = None  # how far `end_links` run
    spiral: bool | None = None
    cover: Annotated[Length, within(10, 300, "mm", 1e-3)] | None = None  # clear, to the outermost bar
    grade: str | None = None
    fy: SteelStrength | None = None
    links_grade: str | None = None
    links_fy: SteelStrength | None = None
