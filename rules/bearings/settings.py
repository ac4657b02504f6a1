"""The project file's ``[bearings]`` table."""

from typing import Annotated

from pydantic import Field

from ifccheck.project.quantities import Force, Length, Stress, Table, within
from ifccheck.project.schema import Project
from ifccheck.project.selectors import Selector


class Data(Table):
    """What the supplier states about a bearing."""

    layers: Annotated[int, Field(ge=1, le=50)] | None = None
    layer_thickness: Annotated[Length, within(2, 100, "mm", 1e-3)] | None = None
    shear_modulus: Annotated[Stress, within(0.3, 3, "MPa", 1e6)] | None = None
    rated_stress: Annotated[Stress, within(1, 50, "MPa", 1e6)] | None = None
    rated_load: Force | None = None
    restraint: Force | None = None  # the horizontal working load that its stops or guides are designed for
    slides: bool | None = None  # a sliding surface takes its free movements


class Entry(Selector, Data):
    """One ``[[bearings.data]]`` table."""


class BearingSettings(Table):
    bond_stress: Annotated[Stress, within(0.1, 10, "MPa", 1e6)] | None = None  # allowable, on an anchor
    data: tuple[Entry, ...] = ()


def settings_of(project: Project) -> BearingSettings:
    return project.table("bearings", BearingSettings)
