"""A whole IFC file: project, site, units, elements, materials and properties."""

import uuid
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import ifcopenshell
import ifcopenshell.guid
import numpy as np

from .exporters import APPLICATIONS, PROXY, describe
from .parts import Measure, Part, Value
from .shapes import Entity, Shapes
from .style import METRES_PER_UNIT, Style

NAMESPACE = uuid.UUID("6f1d3c0e-52b7-4a49-9a57-3e0b1c7d8a24")
# Attributes that IFC2X3 demands, and later schemas leave optional.
REQUIRED_IN_2X3 = {
    "IfcFooting": {"PredefinedType": "NOTDEFINED"},
    "IfcPile": {"PredefinedType": "NOTDEFINED"},
    "IfcReinforcingBar": {"BarRole": "NOTDEFINED"},
}
SI_UNITS = {
    "AREAUNIT": "SQUARE_METRE",
    "VOLUMEUNIT": "CUBIC_METRE",
    "PLANEANGLEUNIT": "RADIAN",
    "FORCEUNIT": "NEWTON",
    "PRESSUREUNIT": "PASCAL",
}
PLAIN_TYPES = {bool: "IfcBoolean", int: "IfcInteger", str: "IfcLabel"}


def global_id(*names: str) -> str:
    return str(ifcopenshell.guid.compress(_identity(*names).hex))


def to_ifc(name: str, parts: Mapping[str, Part], style: Style) -> str:
    document = _Document(name, style)
    for mark, part in parts.items():
        document.add(mark, part)
    return document.finish()


def _identity(*names: str) -> uuid.UUID:
    return uuid.uuid5(NAMESPACE, "\n".join(names))


class _Document:
    def __init__(self, name: str, style: Style) -> None:
        self.name, self.style = name, style
        self.file = ifcopenshell.file(schema=style.schema)
        self.new = self.file.create_entity
        schema = ifcopenshell.schema_by_name(style.schema)
        self.classes = {entity.name(): entity for entity in schema.entities()}
        self.shapes = Shapes(self.file, style)
        self.history = self._history()
        self.container = self._spatial_structure()
        self.elements: list[Entity] = []
        self.by_material: dict[str, list[Entity]] = defaultdict(list)

    def add(self, mark: str, part: Part) -> None:
        described = describe(mark, part, _identity(self.name, mark), self.style)
        ifc_class = described.ifc_class if described.ifc_class in self.classes else PROXY
        known = {attribute.name() for attribute in self.classes[ifc_class].all_attributes()}
        given: dict[str, Value] = {**part.attributes, **described.attributes}
        if self.style.schema == "IFC2X3":
            given = {**REQUIRED_IN_2X3.get(ifc_class, {}), **given}
        attributes = {key: self._plain(value) for key, value in given.items() if key in known and value != ""}
        position, shape = self.shapes.body(part)
        placement = self.new("IfcLocalPlacement", self.container.ObjectPlacement, position)
        element = self._rooted(
            ifc_class, (mark,), ObjectPlacement=placement, Representation=shape, **attributes
        )
        self.elements.append(element)
        if described.material:
            self.by_material[described.material].append(element)
        for title in {**described.properties, **part.properties}:
            values = {**described.properties.get(title, {}), **part.properties.get(title, {})}
            self._property_set(mark, element, title, values)

    def finish(self) -> str:
        if self.elements:
            self._relate(
                "IfcRelContainedInSpatialStructure",
                RelatedElements=self.elements,
                RelatingStructure=self.container,
            )
        for name, elements in self.by_material.items():
            material = self.new("IfcMaterial", name)
            self._relate("IfcRelAssociatesMaterial", name, RelatedObjects=elements, RelatingMaterial=material)
        header = self.file.header.file_name
        header.name = f"{self.name}.ifc"
        header.time_stamp = "1970-01-01T00:00:00"  # the same bridge gives the same bytes
        header.originating_system = APPLICATIONS[self.style.exporter]
        return str(self.file.to_string())

    def _history(self) -> Entity:
        organisation = self.new("IfcOrganization", Name="ifccheck")
        user = self.new("IfcPersonAndOrganization", self.new("IfcPerson", "sample", "Sample"), organisation)
        application = self.new(
            "IfcApplication", organisation, "1", APPLICATIONS[self.style.exporter], "samples"
        )
        return self.new("IfcOwnerHistory", user, application, None, "NOCHANGE", CreationDate=0)

    def _units(self) -> Entity:
        unit = self.style.unit
        metre = self.new("IfcSIUnit", None, "LENGTHUNIT", "MILLI" if unit == "mm" else None, "METRE")
        if unit in ("ft", "inch"):
            factor = self.new(
                "IfcMeasureWithUnit", self.new("IfcLengthMeasure", METRES_PER_UNIT[unit]), metre
            )
            exponents = self.new("IfcDimensionalExponents", 1, 0, 0, 0, 0, 0, 0)
            name = "FOOT" if unit == "ft" else "INCH"
            metre = self.new("IfcConversionBasedUnit", exponents, "LENGTHUNIT", name, factor)
        others = [self.new("IfcSIUnit", None, kind, None, name) for kind, name in SI_UNITS.items()]
        return self.new("IfcUnitAssignment", [metre, *others])

    def _spatial_structure(self) -> Entity:
        parent = self._rooted(
            "IfcProject",
            ("", "project"),
            Name=self.name,
            RepresentationContexts=[self.shapes.context],
            UnitsInContext=self._units(),
        )
        east = self.style.east
        position = self.shapes.placement(
            self.style.offset, np.array([east, (-east[1], east[0], 0), (0, 0, 1)])
        )
        placement = None
        for ifc_class in ("IfcSite", "IfcBuilding", "IfcBuildingStorey"):
            placement = self.new("IfcLocalPlacement", placement, position)
            child = self._rooted(
                ifc_class,
                ("", ifc_class),
                Name=self.name,
                ObjectPlacement=placement,
                CompositionType="ELEMENT",
            )
            self._relate("IfcRelAggregates", ifc_class, RelatingObject=parent, RelatedObjects=[child])
            parent, position = child, self.shapes.world
        return parent

    def _property_set(self, mark: str, element: Entity, title: str, values: Mapping[str, Value]) -> None:
        properties = [
            self.new("IfcPropertySingleValue", name, None, self._typed(value))
            for name, value in values.items()
        ]
        definition = self._rooted("IfcPropertySet", (mark, title), Name=title, HasProperties=properties)
        self._relate(
            "IfcRelDefinesByProperties",
            mark,
            title,
            RelatedObjects=[element],
            RelatingPropertyDefinition=definition,
        )

    def _typed(self, value: Value) -> Entity:
        ifc_type = value.ifc_type if isinstance(value, Measure) else PLAIN_TYPES.get(type(value), "IfcReal")
        return self.new(ifc_type, self._plain(value))

    def _plain(self, value: Value) -> str | float | bool:
        if not isinstance(value, Measure):
            return value
        return (
            self.shapes.size(value.value) if value.ifc_type.endswith("LengthMeasure") else float(value.value)
        )

    def _relate(self, ifc_class: str, *key: str, **attributes: Any) -> None:
        self._rooted(ifc_class, ("", ifc_class, *key), **attributes)

    def _rooted(self, ifc_class: str, key: tuple[str, ...], **attributes: Any) -> Entity:
        return self.new(
            ifc_class, GlobalId=global_id(self.name, *key), OwnerHistory=self.history, **attributes
        )
