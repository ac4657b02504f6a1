"""The project file's ``[steel]`` table, and the standard that it selects."""

import re
from enum import StrEnum
from typing import Annotated

from pydantic import BeforeValidator, Field

from ifccheck.project.quantities import Length, Table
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


class SteelSettings(Table):
    standard: Annotated[Standard, BeforeValidator(_read_standard)] | None = None
    urban_footways: bool = False
    deflection_divisor: Annotated[float, Field(ge=100, le=5000)] | None = None
    stiffeners: tuple[Stiffeners, ...] = ()


def settings_of(project: Project) -> SteelSettings:
    return project.table("steel", SteelSettings)


def traffic_kind(project: Project) -> str:
    return str(project.tables["traffic"].kind) if "traffic" in project.tables else "road"


def standard_of(project: Project) -> Standard:
    return settings_of(project).standard or (
        Standard.PPBBI if traffic_kind(project) == "rail" else Standard.T03
    )
