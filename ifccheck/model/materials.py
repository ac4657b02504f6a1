"""Materials. Stiffness and weight have defaults; strength never has."""

from dataclasses import dataclass
from enum import StrEnum

from .notes import Origin


class MaterialKind(StrEnum):
    STEEL = "steel"
    CONCRETE = "concrete"
    TIMBER = "timber"
    MASONRY = "masonry"
    ALUMINIUM = "aluminium"
    RUBBER = "rubber"
    ASPHALT = "asphalt"
    SOIL = "soil"
    OTHER = "other"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Material:
    name: str  # as the file or the project gives it
    kind: MaterialKind
    unit_weight: float  # N/m3
    modulus: float
    shear_modulus: float
    grade: str | None = None  # the recognised name: "BJ 37", "S275", "K-350"
    fy: float | None = None
    fu: float | None = None
    fc: float | None = None  # cylinder strength
    origin: Origin = Origin.DEFAULT  # of the strength
    precast: bool = False
    fy_by_thickness: tuple[tuple[float, float], ...] = ()  # (up to this thickness, fy), ascending
