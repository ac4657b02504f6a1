"""The format of a mapping file. Shipped files and a user's own are alike."""

import re
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from ..model.materials import MaterialKind
from ..model.roles import Role
from ..model.sections import Shape

Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]
Word = Annotated[str, Field(pattern=r"\w", max_length=100)]
Dimensions = Annotated[list[Annotated[float, Field(ge=0, lt=1e5)]], Field(min_length=1, max_length=5)]
Strength = Literal["fy", "fu", "fc"]

# In MPa. A value outside these is a slip of units or a placeholder.
BELIEVABLE: dict[Strength, tuple[float, float]] = {"fy": (150, 1900), "fu": (250, 2400), "fc": (5, 150)}


def is_believable(strength: Strength, mpa: float) -> bool:
    low, high = BELIEVABLE[strength]
    return low <= mpa <= high


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Kind(_Table):
    unit_weight_kn_m3: Annotated[float, Field(gt=0, le=120)]
    modulus_mpa: Annotated[float, Field(gt=0, le=500_000)]
    poisson: Annotated[float, Field(ge=0, le=20)]
    modulus_range_mpa: tuple[Positive, Positive] = (0.1, 500_000)
    unit_weight_range_kn_m3: tuple[Positive, Positive] = (0.1, 120)
    words: list[Word] = []
    weak_words: list[Word] = []


class Grade(_Table):
    kind: MaterialKind
    fy_mpa: Positive | None = None
    fu_mpa: Positive | None = None
    fc_mpa: Positive | None = None
    fy_by_thickness: list[tuple[Positive, Positive]] = []
    also: list[Word] = []

    @model_validator(mode="after")
    def _is_believable(self) -> Self:
        given: list[tuple[Strength, float | None]] = [
            ("fy", self.fy_mpa),
            ("fu", self.fu_mpa),
            ("fc", self.fc_mpa),
        ]
        for _, fy in self.fy_by_thickness:
            given.append(("fy", fy))
        for strength, mpa in given:
            if mpa is not None and not is_believable(strength, mpa):
                low, high = BELIEVABLE[strength]
                raise ValueError(f"{strength} = {mpa:g} is not between {low} and {high}; give it in MPa")
        return self


class GradePattern(_Table):
    pattern: str
    label: str
    kind: MaterialKind
    gives: Strength
    factor: Positive = 1.0
    needs_kind: bool = False  # only where a word of the name says that it is of this kind
    doubt: Literal["cube", "cylinder"] | None = None  # the name could mean either; this is how it is read

    @field_validator("pattern")
    @classmethod
    def _compiles(cls, pattern: str) -> str:
        try:
            groups = re.compile(f"(?:{pattern})").groups
        except re.error as error:
            raise ValueError(f"it is not a regular expression: {error}") from None
        if not groups:
            raise ValueError("it needs a group in brackets around the number")
        return pattern

    @field_validator("label")
    @classmethod
    def _has_known_fields(cls, label: str) -> str:
        if re.search("[{}]", re.sub(r"\{(text|number|mpa)\}", "", label)):
            raise ValueError("only {text}, {number} and {mpa} may stand in braces")
        return label


class MappingData(_Table):
    format: Literal[1]
    precast_words: list[Word] = []
    kinds: dict[MaterialKind, Kind] = {}
    heavy_kn_m3: dict[Word, Annotated[float, Field(gt=0, le=120)]] = {}
    grades: dict[Word, Grade] = {}
    grade_patterns: list[GradePattern] = []
    bolt_grades: dict[Word, list[Word]] = {}
    bolt_words: list[Word] = []
    anchor_words: list[Word] = []
    qualifiers: list[Word] = []
    neutral_words: list[Word] = []
    roles: dict[Role, list[Word]] = {}
    classes: dict[Word, Role | Literal["none"]] = {}
    stock: list[Dimensions] = []
    prefixes: dict[Shape, list[Word]] = {}
    sections: dict[Shape, dict[Word, Dimensions]] = {}
    properties: dict[Word, list[Word]] = {}
