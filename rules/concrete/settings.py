"""The ``[concrete]`` table of the project file."""

from typing import Annotated, Literal

from pydantic import Field

from ifccheck.checking.rule import Context
from ifccheck.project.bars import Layers, SteelStrength
from ifccheck.project.quantities import ANY_CASE, Length, Stress, Table, within
from ifccheck.project.selectors import Selector


class FilledPile(Selector):
    """A spun pile with a reinforced concrete plug."""

    core_diameter: Length
    core_fc: Annotated[Stress, within(5, 150, "MPa", 1e6)]
    bars: Layers
    bar_circle: Length  # through the centres of the bars
    fy: SteelStrength
    shell_bears: bool = False  # at the joint; otherwise only the core counts


class Settings(Table):
    shear_phi: float = Field(default=0.70, ge=0.5, le=0.75)
    frame: Annotated[Literal["ordinary", "intermediate", "special"], ANY_CASE] = "intermediate"
    ductile_piers: bool | None = None
    sustained_share: float = Field(default=1.0, ge=0, le=1)
    torsion_steel: Annotated[Literal["perimeter", "quarters"], ANY_CASE] = "perimeter"
    aggregate: Annotated[Length, within(5, 80, "mm", 1e-3)] = 0.020
    filled_piles: tuple[FilledPile, ...] = ()


def settings(context: Context) -> Settings:
    return context.project.table("concrete", Settings)
