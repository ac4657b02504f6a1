"""What can be asked of a view. Light to import, because `ifccheck --help` does."""

from dataclasses import dataclass
from enum import StrEnum


class Colouring(StrEnum):
    UTILISATION = "utilisation"
    STATUS = "status"


class Quantity(StrEnum):
    DEFLECTION = "deflection"
    AXIAL = "axial"
    SHEAR = "shear"
    MOMENT = "moment"
    LATERAL_SHEAR = "lateral-shear"
    LATERAL_MOMENT = "lateral-moment"
    TORSION = "torsion"


class Direction(StrEnum):
    OBLIQUE = "oblique"
    SIDE = "side"
    END = "end"
    TOP = "top"
    BELOW = "below"


@dataclass(frozen=True)
class Look:
    colouring: Colouring = Colouring.UTILISATION
    rebuilt: bool = False
    case: str | None = None  # with a case, its diagram of `quantity` is drawn
    quantity: Quantity = Quantity.DEFLECTION
    direction: Direction = Direction.OBLIQUE
