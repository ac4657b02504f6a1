"""From an IFC file to the model: every physical element, in metres and world coordinates."""

from pathlib import Path

from ..mapping.mappings import Mappings
from ..memory import uncollected
from ..model.elements import BarGroup, BoltGroup, Element, Model, Tendon
from ..model.materials import MaterialKind
from ..model.roles import Role
from ..progress import Progress, silent
from ..text import Text
from .analytical import read_analytical
from .bodies import Body, BodyReader
from .bolts import BoltReader
from .counts import refuse_triangles
from .curves import Curves
from .elements import ElementReader, physical_products
from .entities import Entity, File, get, instances, is_a, label
from .notes import Notes
from .original import original_of
from .parts import PartReader
from .placement import Placer
from .properties import PropertyReader
from .source import Source, open_source
from .units import Units

READING = "Reading elements"
_ROUGH = (Role.RAILING, Role.EQUIPMENT, Role.FASTENER, Role.REINFORCEMENT, Role.TENDON, Role.IGNORED)
_LINES = ("IfcReinforcingBar", "IfcReinforcingMesh", "IfcTendon")


@uncollected()
def read_model(path: Path, mappings: Mappings, progress: Progress = silent) -> Model:
    """Raises InputError where the file cannot be used at all. Lesser faults become findings."""
    notes = Notes()
    source = open_source(path, notes)
    units, original = Units(source.file, path), original_of(source)
    reader = _Reader(source, units, mappings, notes)
    products = physical_products(source.file)
    progress(READING, 0, len(products))
    reader.bodies.cut_openings(products)
    elements, triangles = [], 0
    for done, product in enumerate(products, start=1):
        elements.append(element := reader.element(product))
        triangles += len(element.mesh.faces) if element.mesh else 0
        refuse_triangles(triangles, path)
        progress(READING, done, len(products))
    analytical, members = read_analytical(source, units, reader.bodies, reader.elements, notes)
    elements += members + _lost_elements(source, mappings)
    for element in elements:
        if element.unreadable:
            notes.add("unreadable", element.unreadable, element.global_id, blocking=True)
    return Model(
        name=path.name,
        schema=source.step.schema,
        exporter=_exporter(source.file),
        elements=tuple(elements),
        bars=tuple(reader.bars),
        tendons=tuple(reader.tendons),
        bolts=tuple(reader.bolts),
        analytical=analytical,
        project_guid=next(
            (label(project, "GlobalId") for project in instances(source.file, "IfcProject")), ""
        ),
        findings=notes.findings(),
        original=original,
    )


class _Reader:
    """Reads elements one by one, and gathers the bars, tendons and bolts among them."""

    def __init__(self, source: Source, units: Units, mappings: Mappings, notes: Notes) -> None:
        placer = Placer(source.file, units.length)
        properties = PropertyReader(source.file, units, mappings)
        self.bodies = BodyReader(source, placer, notes)
        self.elements = ElementReader(source, properties, mappings, notes)
        self._parts = PartReader(
            self.bodies, Curves(placer, units.factor("PLANEANGLE")), properties, units, notes
        )
        self._bolts = BoltReader(properties, units.length, mappings, notes)
        self._notes = notes
        self.bars: list[BarGroup] = []
        self.tendons: list[Tendon] = []
        self.bolts: list[BoltGroup] = []

    def element(self, product: Entity) -> Element:
        labels = self.elements.labels(product)
        names, class_role, name_role = labels
        is_line = is_a(product, *_LINES)
        # Revit has no tendons, so people draw them as bars or as generic models.
        is_named = class_role is None and name_role in (Role.REINFORCEMENT, Role.TENDON)
        lines = self._parts.lines(product, or_axis=is_line) if is_line or is_named else []
        body = Body() if lines else self.bodies.body(product, class_role in _ROUGH)
        element = self.elements.element(product, body, labels)
        if lines and Role.TENDON in (class_role, name_role):
            self.tendons += self._parts.tendons(product, element, lines)
        elif lines and (groups := self._parts.bars(product, element, lines)):
            self.bars += groups
        elif is_line or lines:
            message = Text(
                "These bars or tendons have no readable centre line or diameter, so they add no strength. "
                "Export them as swept disks."
            )
            self._notes.add("unreadable_bars", message, element.global_id)
        elif Role.FASTENER in (class_role, name_role) and (
            group := self._bolts.group(product, element, names)
        ):
            self.bolts.append(group)
        return element


def _lost_elements(source: Source, mappings: Mappings) -> list[Element]:
    return [
        Element(
            global_id=source.global_ids[lost.step_id],
            step_id=lost.step_id,
            ifc_class=lost.ifc_class,
            name=lost.name,
            material=mappings.default_material(MaterialKind.UNKNOWN),
            mesh=None,
            unreadable=Text(
                "Its class {name} is not part of {schema}, so it was lost in reading.",
                name=lost.ifc_class,
                schema=source.file.schema_identifier,
            ),
            name_role=mappings.role(lost.name),
        )
        for lost in source.lost
    ]


def _exporter(file: File) -> str:
    for application in instances(file, "IfcApplication"):
        name, version = label(application, "ApplicationFullName"), label(application, "Version")
        if name:
            return name if version in name else f"{name} {version}"
    return label(get(get(file, "header"), "file_name"), "originating_system")
