"""Bars and tendons, read from their centre lines without meshing."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ..model.arrays import Floats
from ..model.elements import BarGroup, Element, Tendon
from ..text import Text
from .bodies import BodyReader
from .curves import Curves, chained
from .entities import DAMAGE, Entity, get, is_a, number
from .notes import Notes
from .placement import Placed
from .properties import Property, PropertyReader, holding
from .rods import rods
from .units import Units

Line = tuple[Floats, float | None]  # a centre line, and the diameter of the solid around it

_DIAMETERS = (0.003, 0.15)  # m; anything else is no bar or bolt
_TENDON_AREAS = (1e-5, 0.03)  # m2
_STRAND_STRESS = 2400e6  # Pa; no tendon can be pulled harder


def size(item: Property) -> float | None:
    """A diameter in metres. Without a unit it is in millimetres, as in "16", "D16" or "M20"."""
    if item.in_si:
        return float(item.value)
    match = re.fullmatch(r"[^\W\d]{0,2} ?(\d+(?:[.,]\d+)?) ?(?:mm)?", str(item.value))
    return float(match[1].replace(",", ".")) / 1000 if match else None


def safe_diameter(sizes: Sequence[float | None], global_id: str, notes: Notes) -> float | None:
    given = sorted({round(value, 5) for value in sizes if value})
    believed = [value for value in given if _DIAMETERS[0] <= value <= _DIAMETERS[1]]
    shown = ", ".join(f"{1000 * value:g}" for value in given)
    if believed and given[-1] > 1.02 * given[0]:
        message = Text(
            "The sources for the diameter of these bars or bolts disagree ({sizes} mm). {used:g} mm is used.",
            sizes=shown,
            used=1000 * believed[0],
        )
        notes.add("conflicting_values", message, global_id)
    elif given and not believed:
        message = Text("A diameter of {sizes} mm is not plausible and was not used.", sizes=shown)
        notes.add("implausible_value", message, global_id)
    return min(believed, default=None)


class PartReader:
    def __init__(
        self, bodies: BodyReader, curves: Curves, properties: PropertyReader, units: Units, notes: Notes
    ) -> None:
        self._bodies, self._curves, self._properties = bodies, curves, properties
        self._units, self._notes = units, notes

    def lines(self, product: Entity, or_axis: bool) -> list[Line]:
        """Empty unless every solid of the element has a centre line."""
        for identifier in (None, "axis") if or_axis else (None,):
            try:
                items = (
                    self._bodies.items(product, [identifier]) if identifier else self._bodies.items(product)
                )
                return [line for placed in items for line in self._lines(placed)]
            except DAMAGE:
                continue
        return []

    def _lines(self, placed: Placed) -> list[Line]:
        item = placed.item
        stretch = abs(float(np.linalg.det(placed.matrix[:3, :3]))) ** (1 / 3) * self._units.length
        if item.is_a("IfcCurve"):
            return [(placed.to_world(self._curves.points(item)), None)]
        if item.is_a("IfcSweptDiskSolid"):
            return [(placed.to_world(self._curves.points(item.Directrix)), 2 * item.Radius * stretch)]
        if is_a(get(item, "SweptArea"), "IfcCircleProfileDef") and get(item, "Directrix") is not None:
            points = self._curves.points(item.Directrix)
            swept = Placed(item, placed.matrix @ self._bodies.placer.axes(item.Position))
            return [(swept.to_world(points), 2 * item.SweptArea.Radius * stretch)]
        found = rods(self._bodies.solids.mesh(placed, coarse=True)[0])
        if not all(rod.is_plain for rod in found):
            raise ValueError("the solid is not a straight round bar")
        return [(np.array([rod.start, rod.end]), 2 * rod.radius) for rod in found]

    def bars(self, product: Entity, element: Element, lines: list[Line]) -> list[BarGroup]:
        stated = [size(item) for item in holding(self._properties.of(product), "bar.diameter")]
        stated += [value * self._units.length for value in self._attributes(product, "NominalDiameter")]
        by_diameter = defaultdict(list)
        for path, drawn in lines:
            by_diameter[drawn and round(drawn, 4)].append(path)
        groups = []
        for drawn, paths in by_diameter.items():
            if diameter := safe_diameter([*stated, drawn], element.global_id, self._notes):
                groups.append(BarGroup(element.global_id, tuple(paths), diameter, element.material.fy))
        return groups

    def tendons(self, product: Entity, element: Element, lines: list[Line]) -> list[Tendon]:
        """An element that draws several tendons shares its area and its force among them."""
        paths = [lines[0][0]]
        for path, _ in lines[1:]:
            if np.linalg.norm(paths[-1][[0, -1], None] - path[[0, -1]], axis=2).min() < 0.002:
                paths[-1] = chained([paths[-1], path])
            else:
                paths.append(path)
        area = self._least(product, element, "CrossSectionArea", "AREA", "tendon.area", _TENDON_AREAS)
        forces = (1e3, _STRAND_STRESS * (area or _TENDON_AREAS[1]))
        force = self._least(product, element, "TensionForce", "FORCE", "tendon.force", forces)
        stress = number(product, "PreStress") * self._units.factor("PRESSURE")
        if area and not force and 100e6 < stress < _STRAND_STRESS:
            force = stress * area
        count = len(paths)
        return [
            Tendon(
                element.global_id,
                path,
                area and area / count,
                element.material.fu,
                force and force / count,
                number(product, "FrictionCoefficient") or None,
                number(product, "AnchorageSlip") * self._units.length or None,
            )
            for path in paths
        ]

    def _attributes(self, product: Entity, name: str) -> list[float]:
        """An element's own value replaces that of its type."""
        value = number(product, name) or number(self._properties.types.get(product.id()), name)
        return [value] if value else []

    def _least(
        self,
        product: Entity,
        element: Element,
        name: str,
        quantity: str,
        key: str,
        limits: tuple[float, float],
    ) -> float | None:
        values = [value * self._units.factor(quantity) for value in self._attributes(product, name)]
        values += [float(item.value) for item in holding(self._properties.of(product), key) if item.in_si]
        believed = [value for value in values if limits[0] <= value <= limits[1]]
        if len(believed) < len(values):
            message = Text("The {name} of these tendons is not plausible and was not used.", name=name)
            self._notes.add("implausible_value", message, element.global_id)
        if believed and not math.isclose(min(believed), max(believed), rel_tol=0.02):
            message = Text(
                "The sources for the {name} of these tendons disagree. The lowest is used.", name=name
            )
            self._notes.add("conflicting_values", message, element.global_id)
        return min(believed, default=None)
