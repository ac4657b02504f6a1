"""What a bridge is made of, before any choice of schema or exporter."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ifccheck.model.arrays import Floats

from .profiles import Profile

Vector = Sequence[float] | Floats


@dataclass(frozen=True)
class Measure:
    """A typed property value in SI, such as Measure("IfcPressureMeasure", 240e6)."""

    ifc_type: str
    value: float


def length(metres: float) -> Measure:
    return Measure("IfcLengthMeasure", metres)


Value = str | float | bool | Measure
Properties = Mapping[str, Mapping[str, Value]]  # by set, then by name


@dataclass(frozen=True, eq=False)
class Extrusion:
    profile: Profile
    origin: Floats
    axes: Floats  # rows: the profile's x, its y, and the direction of the sweep
    depth: float


@dataclass(frozen=True, eq=False)
class Rod:
    """A bar or tendon, as a disc swept along a polyline."""

    path: Floats
    diameter: float


@dataclass(frozen=True, eq=False)
class Part:
    name: str
    ifc_class: str  # the fitting class of IFC4X3; a schema or an exporter may put another in its place
    material: str | None
    solids: tuple[Extrusion | Rod, ...]
    copies: Floats | None = None  # (n, 3): a group repeats its solids at each of these offsets
    properties: Properties = field(default_factory=dict)
    attributes: Mapping[str, Value] = field(default_factory=dict)
    grade: str = ""  # of bolts, bars and tendons, which exporters keep apart from the material
    diameter: float = 0.0  # likewise
    hole: float = 0.0

    @property
    def count(self) -> int:
        return 1 if self.copies is None else len(self.copies)

    @property
    def volume(self) -> float:
        return self.count * sum(_volume(solid) for solid in self.solids)


def unit(vector: Vector) -> Floats:
    return np.asarray(vector, dtype=float) / np.linalg.norm(vector)


def axes_along(direction: Vector, up: Vector | None = None) -> Floats:
    """Rows x, y, z with z along `direction` and y towards `up`: by default the sky, or +x if upright."""
    z = unit(direction)
    if up is None:
        up = (1, 0, 0) if abs(z[2]) > 0.999 else (0, 0, 1)
    y = unit(np.asarray(up) - np.dot(up, z) * z)
    return np.array([np.cross(y, z), y, z])


def _volume(solid: Extrusion | Rod) -> float:
    if isinstance(solid, Extrusion):
        return solid.profile.area * solid.depth
    return float(np.linalg.norm(np.diff(solid.path, axis=0), axis=1).sum() * np.pi * solid.diameter**2 / 4)
