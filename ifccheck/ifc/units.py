"""The file's units, as factors to SI."""

import math
from collections.abc import Iterator
from pathlib import Path

from ifcopenshell.util.unit import prefixes

from ..errors import InputError
from .entities import DAMAGE, Entity, File, get, instances, is_a, label, related

_MOST_STEPS = 50  # units that one unit is made of
_POWERS = {"SQUARE_METRE": 2, "CUBIC_METRE": 3}
# Where a file leaves one of these out, it follows from its units of force and length: their powers.
_FROM_FORCE_AND_LENGTH = {
    "TORQUE": (1, 1),
    "LINEARFORCE": (1, -1),
    "LINEARSTIFFNESS": (1, -1),
    "ROTATIONALSTIFFNESS": (1, 1),
}


class Units:
    def __init__(self, file: File, path: Path) -> None:
        projects = instances(file, "IfcProject")
        assignments = [a for project in projects for a in related(project, "UnitsInContext")]
        self._factors: dict[str, float] = {}
        for assignment in (assignments or instances(file, "IfcUnitAssignment"))[:1]:
            for unit in related(assignment, "Units"):
                self._factors.setdefault(label(unit, "UnitType").removesuffix("UNIT"), unit_factor(unit))
        self.length = self._factors.get("LENGTH", math.nan)
        if not 1e-7 < self.length < 1e4:
            raise InputError(
                f"{path}: it does not say what its unit of length is (IfcProject.UnitsInContext), "
                "so no size in it can be trusted. Export the model again."
            )
        if not 0 < self.factor("PLANEANGLE") < math.inf:  # which would also crash the geometry kernel
            raise InputError(f"{path}: its unit of angle is damaged. Export the model again.")
        for name, (force, length) in _FROM_FORCE_AND_LENGTH.items():
            self._factors.setdefault(name, self.factor("FORCE") ** force * self.length**length)

    def factor(self, quantity: str) -> float:
        """For "AREA" or "IfcAreaMeasure" alike. NaN where the unit is damaged; 1 where there is none."""
        name = quantity.upper().removeprefix("IFC").removesuffix("MEASURE")
        name = name.removeprefix("POSITIVE").removeprefix("NONNEGATIVE").removeprefix("QUANTITY")
        return self._factors.get("MASS" if name == "WEIGHT" else name, 1.0)


def unit_factor(unit: Entity) -> float:
    try:
        return _factor(unit, iter(range(_MOST_STEPS)))
    except DAMAGE:
        return math.nan


def _factor(unit: Entity, steps: Iterator[int]) -> float:
    if next(steps, None) is None:
        raise ValueError("the unit is defined by itself")
    if is_a(unit, "IfcSIUnit"):
        prefix = prefixes[unit.Prefix] if get(unit, "Prefix") else 1.0
        return prefix ** _POWERS.get(unit.Name, 1) * (1e-3 if unit.Name == "GRAM" else 1.0)
    if is_a(unit, "IfcDerivedUnit"):
        return math.prod(_factor(part.Unit, steps) ** part.Exponent for part in unit.Elements)
    conversion = unit.ConversionFactor
    return float(conversion.ValueComponent.wrappedValue) * _factor(conversion.UnitComponent, steps)
