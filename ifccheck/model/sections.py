"""Cross-sections, in a member's own axes: y across, z up its depth, origin at the centroid."""

from dataclasses import dataclass
from enum import StrEnum

from shapely import MultiPolygon, Polygon


class Shape(StrEnum):
    H = "H"  # doubly symmetric
    CHANNEL = "channel"
    ANGLE = "angle"
    DOUBLE_ANGLE = "double_angle"
    TEE = "tee"
    BOX = "box"
    PIPE = "pipe"
    RECTANGLE = "rectangle"
    CIRCLE = "circle"
    OTHER = "other"


@dataclass(frozen=True, eq=False)
class Section:
    """A recognised thin-walled shape lies on its principal axes, with y the major one (iy >= iz)."""

    shape: Shape
    outline: Polygon | MultiPolygon  # coordinates are (y, z)
    area: float
    iy: float  # about y: resists My and loads along z
    iz: float
    torsion: float  # St Venant constant J
    depth: float  # H; a circle's diameter; an angle's longer leg
    width: float  # B
    web: float = 0.0  # tw; the wall of a pipe; the leg of an angle
    flange: float = 0.0  # tf
    root_radius: float = 0.0
    label: str = ""  # "H 400x200x8x13"
