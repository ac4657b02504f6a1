"""The project file's ``[steel]`` table, and the standard that it selects."""

import re
from enum import StrEnum
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ifccheck.memory import for_one_run
from ifccheck.model.effects import Level
from ifccheck.project.quantities import ANY_CASE, Force, Length, LineLoad, Stress, Table, within
from ifccheck.project.schema import Project
from ifccheck.project.selectors import Selector


class Standard(StrEnum):
    T03 = "RSNI T-03-2005"
    SNI_1729 = "SNI 1729:2015"
    PPBBI = "PPBBI 1984"


_SPELLINGS = {
    r"(rsni)?t03(2005)?": Standard.T03,
    r"(sni)?1729(2015)?": Standard.SNI_1729,
    r"ppbbi(1984)?": Standard.PPBBI,
}


def _read_standard(value: object) -> object:
    word = re.sub(r"[\W_]", "", str(value).lower())
    return next((standard for form, standard in _SPELLINGS.items() if re.fullmatch(form, word)), value)


class Stiffeners(Selector):
    """Transverse web stiffeners, which the engineer vouches for."""

    spacing: Length


def _read_bolt_grade(value: object) -> object:
    return str(value).strip().upper() if isinstance(value, str | float) else value


Edges = Literal["sheared", "machine_cut", "rolled"]
BoltGrade = Literal[
    "4.6", "A307", "4.8", "5.6", "5.8", "6.8", "F8T", "8.8", "A325", "F10T", "10.9", "A490", "12.9"
]
Detail = Annotated[Length, within(5, 1000, "mm", 1e-3)]
Count = Annotated[int, Field(ge=1, le=30)]


class Bolts(Selector):
    """Supplies or corrects what the model says of its bolts."""

    grade: Annotated[BoltGrade, BeforeValidator(_read_bolt_grade)] | None = None
    diameter: Annotated[Length, within(6, 100, "mm", 1e-3)] | None = None
    allowable: Annotated[Stress, within(50, 700, "MPa", 1e6)] | None = None  # the basic stress, under PPBBI


class Connection(Bolts):
    """How both ends of the selected members are joined, where the model has no bolts."""

    type: Annotated[Literal["bolted", "welded"], ANY_CASE] = "bolted"
    shear_lag: Annotated[float, Field(gt=0, le=1)] | None = None  # U of a welded end
    through: Annotated[Literal["flanges", "web", "leg"], ANY_CASE] | None = None
    rows: Count | None = None  # along the member
    lines: Count = 1  # across each bolted plate
    pitch: Detail | None = None
    gauge: Detail | None = None
    edge: Detail | None = None
    plates: Literal[1, 2] = 1  # on one face, or on both
    plate_thickness: Annotated[Length, within(3, 150, "mm", 1e-3)] | None = None
    plate_grade: str | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        given = self.model_fields_set - {"type", *Selector.model_fields}
        needed = {"diameter", "grade", "through", "rows", "edge", "plate_thickness", "plate_grade"}
        needed |= {key for key, count in (("pitch", self.rows or 1), ("gauge", self.lines)) if count > 1}
        if idle := given - {"shear_lag"} if self.type == "welded" else given & {"shear_lag"}:
            raise ValueError(f"{min(idle)} has no effect on a {self.type} connection. Remove it")
        if self.type == "bolted" and needed - given:
            raise ValueError(f"a bolted connection also needs: {', '.join(sorted(needed - given))}")
        return self


class SteelSettings(Table):
    standard: Annotated[Standard, BeforeValidator(_read_standard)] | None = None
    urban_footways: bool = False
    deflection_divisor: Annotated[float, Field(ge=100, le=5000)] | None = None
    stiffeners: tuple[Stiffeners, ...] = ()
    bolts: tuple[Bolts, ...] = ()
    connections: tuple[Connection, ...] = ()
    edges: Annotated[Edges, ANY_CASE] | None = None
    railing_load: LineLoad | None = None
    railing_point_load: Force | None = None


@for_one_run
def settings_of(project: Project) -> SteelSettings:
    return project.table("steel", SteelSettings)


def traffic_kind(project: Project) -> str:
    return str(project.tables["traffic"].kind) if "traffic" in project.tables else "road"


def standard_of(project: Project) -> Standard:
    return settings_of(project).standard or (
        Standard.PPBBI if traffic_kind(project) == "rail" else Standard.T03
    )


def level_of(project: Project) -> Level:
    return Level.WORKING if standard_of(project) is Standard.PPBBI else Level.FACTORED
