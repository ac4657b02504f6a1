"""The choices an exporter makes. None of them changes the bridge."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ifccheck.model.arrays import Floats, Point

from .parts import Vector

METRES_PER_UNIT = {"mm": 0.001, "m": 1.0, "ft": 0.3048, "inch": 0.0254}


@dataclass(frozen=True)
class Style:
    schema: Literal["IFC2X3", "IFC4", "IFC4X3_ADD2"] = "IFC4"
    unit: Literal["mm", "m", "ft", "inch"] = "mm"
    geometry: Literal["profile", "outline", "mapped", "brep", "faceset"] = "profile"
    exporter: Literal["plain", "tekla", "revit"] = "plain"  # names, classes and property sets
    rotation: float = 0.0  # of the site, in degrees anticlockwise
    offset: Point = (0.0, 0.0, 0.0)  # of the site, in metres

    def __post_init__(self) -> None:
        if (self.schema, self.geometry) == ("IFC2X3", "faceset"):
            raise ValueError("IFC2X3 has no face sets: use geometry='brep' or a later schema.")

    @property
    def east(self) -> Floats:
        """Where the bridge's x axis points in the world."""
        turn = math.radians(self.rotation)
        return np.array([math.cos(turn), math.sin(turn), 0.0])

    def to_world(self, point: Vector) -> Floats:
        cos, sin, _ = self.east
        return np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]]) @ np.asarray(point) + self.offset
