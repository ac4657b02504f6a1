"""Property sets and quantities, in SI, and what the mappings say they hold."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ..mapping.mappings import Mappings
from .entities import DAMAGE, Entity, File, get, instances, is_a, label, related
from .units import Units, unit_factor

OWN_PREFIX = "IfcCheck_"  # the sets that hold our results

_WITHOUT_UNIT = ("IfcReal", "IfcInteger", "IfcNumericMeasure", "IfcCountMeasure", "IfcPositiveInteger")
# IFC2X3 gives a material's properties as attributes.
_MATERIAL_ATTRIBUTES = {
    "YoungModulus": "MODULUSOFELASTICITY",
    "YieldStress": "PRESSURE",
    "UltimateStress": "PRESSURE",
    "CompressiveStrength": "PRESSURE",
    "MassDensity": "MASSDENSITY",
}


@dataclass(frozen=True)
class Property:
    name: str  # "Set.Name"
    value: str | float | bool
    in_si: bool  # False for text, and for a number that has no unit
    keys: tuple[str, ...]  # what it holds, by the mappings


Properties = dict[str, Property]


def holding(properties: Properties, key: str) -> list[Property]:
    """Exporters write what nobody filled in as a blank or a zero, so those are left out."""
    return [item for item in properties.values() if key in item.keys and item.value not in ("", 0)]


class PropertyReader:
    def __init__(self, file: File, units: Units, mappings: Mappings) -> None:
        self._units, self._mappings = units, mappings
        self._read: dict[int, Properties] = {}
        self._sets: dict[int, list[Entity]] = defaultdict(list)
        self.types: dict[int, Entity] = {}
        for relation in instances(file, "IfcRelDefinesByType"):
            for kind in related(relation, "RelatingType"):
                for owner in related(relation, "RelatedObjects"):
                    self.types[owner.id()] = kind
                    self._sets[owner.id()] += related(kind, "HasPropertySets")
        for relation in instances(file, "IfcRelDefinesByProperties"):
            sets = related(relation, "RelatingPropertyDefinition")
            if sets and not sets[0].id():  # IFC4 allows a set of sets here
                sets = related(sets[0], "wrappedValue")
            for owner in related(relation, "RelatedObjects"):
                self._sets[owner.id()] += sets
        for definition in instances(file, "IfcMaterialProperties"):
            for material in related(definition, "Material"):
                self._sets[material.id()].append(definition)

    def of(self, owner: Entity) -> Properties:
        """Of an element or a material. An element's own values replace those of its type."""
        found: Properties = {}
        for definition in self._sets.get(owner.id(), ()):
            if definition.id() not in self._read:
                self._read[definition.id()] = {item.name: item for item in self._read_set(definition)}
            own = self._read[definition.id()]
            found |= {name: item for name, item in own.items() if item.value != "" or name not in found}
        return found

    def _read_set(self, definition: Entity) -> Iterator[Property]:
        set_name = label(definition, "Name") or definition.is_a()
        if set_name.startswith(OWN_PREFIX):
            return
        lists = ("HasProperties", "Quantities", "Properties", "ExtendedProperties")
        members = next(filter(None, (related(definition, name) for name in lists)), [])
        for member in _flattened(members):
            try:
                value, in_si = self._value(member)
            except DAMAGE:
                continue
            if value is not None:
                yield self._property(set_name, label(member, "Name"), value, in_si)
        if not members:
            for name, quantity in _MATERIAL_ATTRIBUTES.items():
                if isinstance(stated := get(definition, name), float):
                    yield self._property(set_name, name, stated * self._units.factor(quantity), True)

    def _property(self, set_name: str, name: str, value: str | float | bool, in_si: bool) -> Property:
        return Property(f"{set_name}.{name}", value, in_si, tuple(self._mappings.keys(set_name, name)))

    def _value(self, member: Entity) -> tuple[str | float | bool | None, bool]:
        if member.is_a("IfcPhysicalSimpleQuantity"):
            return self._in_si(member[3], member.is_a(), member[2])
        if member.is_a("IfcPropertySingleValue"):
            values, unit = [member[2]], member[3]
        else:
            values = related(member, "EnumerationValues") or related(member, "ListValues")
            unit = get(member, "Unit")
        if len(values) > 1:
            return ", ".join(str(value[0]) for value in values), False
        value = values[0][0]
        if isinstance(value, str | bool):
            return value.strip() if isinstance(value, str) else value, False
        return self._in_si(value, values[0].is_a(), unit)

    def _in_si(self, value: float, measure: str, unit: Entity | None) -> tuple[float | None, bool]:
        converted = value * (self._units.factor(measure) if unit is None else unit_factor(unit))
        return converted if math.isfinite(
            converted
        ) else None, unit is not None or measure not in _WITHOUT_UNIT


def _flattened(members: Iterable[Entity]) -> Iterator[Entity]:
    """With those one level down in a complex property."""
    for member in members:
        if is_a(member, "IfcComplexProperty"):
            yield from related(member, "HasProperties")
        else:
            yield member
