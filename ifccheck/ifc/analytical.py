"""An IfcStructuralAnalysisModel as a frame. Whatever cannot be read stops its members from passing."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise

import numpy as np

from ..model.arrays import Floats
from ..model.elements import AnalyticalModel, Element, StoredLoadCase
from ..model.frame import CONTINUOUS, PINNED, RIGID, Frame, Releases, Segment, Support
from ..text import Text
from .bodies import Body, BodyReader
from .elements import ElementReader
from .entities import DAMAGE, Entity, File, Unreadable, get, instances, is_a, label, reason, related
from .lines import Line, read_line
from .notes import Notes
from .source import Source
from .stored_loads import LineLoad, PointLoad, load_cases, read_action
from .topology import SAME_POINT, stiffness, vertex
from .units import Units


def read_analytical(
    source: Source, units: Units, bodies: BodyReader, elements: ElementReader, notes: Notes
) -> tuple[AnalyticalModel | None, list[Element]]:
    """Also gives its members as elements. A file with no readable curve member has no such model."""
    items = _structural_items(source.file, notes)
    builder = _Builder(source, units, bodies, elements)
    for member in (item for item in items if item.is_a("IfcStructuralMember")):
        builder.add_member(member)
    if not builder.lines:
        return None, builder.unreadable
    for connection in (item for item in items if item.is_a("IfcStructuralConnection")):
        with builder.guard(connection):
            builder.add_connection(connection)
    builder.join_free_ends()
    model = builder.model(builder.loads())
    if any(_is_structural(source.file.by_id(step_id)) for step_id in source.damaged):
        builder.faults.append(Text("Parts of the analysis model are missing from the file."))
    found = [line.element for line in builder.lines.values()]
    # In a frame, one missing member, restraint or load changes the forces in all the rest.
    for message in builder.faults:
        notes.add("analytical_model", message, *(element.global_id for element in found), blocking=True)
    return model, found + builder.unreadable


def _is_structural(entity: Entity) -> bool:
    return "Structural" in entity.is_a() or is_a(entity, "IfcRelAssignsToGroup", "IfcTopologyRepresentation")


def _structural_items(file: File, notes: Notes) -> list[Entity]:
    groups = [
        [item for each in related(model, "IsGroupedBy") for item in related(each, "RelatedObjects")]
        for model in instances(file, "IfcStructuralAnalysisModel")
    ]
    if sum(map(bool, groups)) > 1:
        notes.add("analytical_model", Text("The file holds several analysis models. The largest is used."))
        chosen = {item.id() for item in max(groups, key=len)}
        return [item for item in instances(file, "IfcStructuralItem") if item.id() in chosen]
    return instances(file, "IfcStructuralItem")


class _Builder:
    def __init__(self, source: Source, units: Units, bodies: BodyReader, elements: ElementReader) -> None:
        self._source, self._units, self._elements = source, units, elements
        self._placer, self._solids = bodies.placer, bodies.solids
        self._nodes: list[Floats] = []
        self._connections: dict[int, int] = {}  # the node of each
        self._supports: list[Support] = []
        self.lines: dict[int, Line] = {}
        self.unreadable: list[Element] = []
        self.faults: list[str] = []

    @contextmanager
    def guard(self, entity: Entity) -> Iterator[None]:
        try:
            yield
        except DAMAGE as error:
            self._fault(entity, reason(error))

    def _fault(self, entity: Entity, why: str) -> None:
        name = label(entity, "Name") or f"{entity.is_a()} #{entity.id()}"
        self.faults.append(
            Text("In the analysis model, {name} cannot be used: {reason}.", name=name, reason=why)
        )

    def add_member(self, member: Entity) -> None:
        try:
            if not member.is_a("IfcStructuralCurveMember"):
                raise Unreadable(Text("it is a surface, and only curve members are analysed"))
            definition = self._elements.materials.definition(member)
            element = self._elements.element(member, Body())
            line = self.lines[member.id()] = read_line(
                member, element, definition, self._placer, self._solids
            )
        except DAMAGE as error:
            self._fault(member, reason(error))
            why = Text("This analytical member could not be read: {reason}.", reason=reason(error))
            self.unreadable.append(self._elements.element(member, Body(unreadable=why)))
            return
        kind = label(member, "PredefinedType")
        if kind == "PIN_JOINED_MEMBER":
            line.releases = {0.0: PINNED, line.length: PINNED}
        elif kind in ("CABLE", "TENSION_MEMBER", "COMPRESSION_MEMBER"):
            self._fault(member, Text("it acts one way only, which a linear analysis cannot follow"))

    def add_connection(self, connection: Entity) -> None:
        point = vertex(connection, self._placer) if connection.is_a("IfcStructuralPointConnection") else None
        if point is None:
            raise Unreadable(Text("it is not a point"))
        node = self._connections[connection.id()] = len(self._nodes)
        self._nodes.append(point)
        for relation in related(connection, "ConnectsStructuralMembers"):
            for member in related(relation, "RelatingStructuralMember"):
                if line := self.lines.get(member.id()):
                    with self.guard(member):
                        self._connect(line, node, relation)
        if connection.AppliedCondition is not None:
            springs = stiffness(connection.AppliedCondition, self._units, unset=0.0)
            axes = self._placer.world(connection.ObjectPlacement) @ self._placer.axes(
                get(connection, "ConditionCoordinateSystem")
            )
            if springs.any():
                global_id = self._source.global_ids[connection.id()]
                self._supports.append(Support(global_id, node, point, axes[:3, :3].T, springs))

    def _connect(self, line: Line, node: int, relation: Entity) -> None:
        """A node that lies off the line is tied to it by a rigid offset."""
        distance = line.distance(self._nodes[node])
        if relation.is_a("IfcRelConnectsWithEccentricity") and 0 < distance < line.length:
            nearest = 0.0 if distance < line.length / 2 else line.length
            distance = nearest if abs(distance - nearest) < 2 * line.section.depth else distance
        if line.nodes.setdefault(distance, node) != node:
            raise Unreadable(Text("two connections meet it at one point"))
        if relation.AppliedCondition is not None:
            line.releases[distance] = self._releases(line, relation)
            if any(line.releases[distance]) and 0 < distance < line.length:
                raise Unreadable(Text("it is released between its ends"))

    def _releases(self, line: Line, relation: Entity) -> Releases:
        """Turned from the axes of the condition to those of the section."""
        springs = stiffness(relation.AppliedCondition, self._units, unset=RIGID)
        if ((springs > 0) & (springs < RIGID)).any():
            raise Unreadable(Text("its end is held by a spring"))
        given = self._placer.axes(relation.ConditionCoordinateSystem)[:3, :3].T @ line.axes
        own = np.array([line.axes[0], np.cross(line.up, line.axes[0]), line.up])
        shares = (springs == 0).reshape(2, 3) @ (given @ own.T) ** 2
        if np.abs(shares - shares.round()).max() > 0.01:
            raise Unreadable(Text("it is released about an axis that is askew to its section"))
        n, vy, vz, t, my, mz = (bool(share > 0.5) for share in shares.ravel())
        return n, vy, vz, t, my, mz

    def join_free_ends(self) -> None:
        """An end that names no connection joins whatever node is there."""
        for line in self.lines.values():
            for distance in {0.0, line.length} - line.nodes.keys():
                gaps = np.linalg.norm(np.reshape(self._nodes, (-1, 3)) - line.point(distance), axis=1)
                if gaps.min(initial=np.inf) < SAME_POINT:
                    line.nodes[distance] = int(gaps.argmin())
                else:
                    self._split(line, distance)

    def _split(self, line: Line, distance: float) -> float:
        distance = line.station(distance)
        if distance not in line.nodes:
            line.nodes[distance] = len(self._nodes)
            self._nodes.append(line.point(distance))
        return distance

    def loads(self) -> dict[str, list[PointLoad | LineLoad]]:
        """By load case. Members are split where a load starts, ends or stands."""
        cases: dict[str, list[PointLoad | LineLoad]] = {}
        for name, actions in load_cases(self._source.file):
            cases[name] = []
            for action, factor in actions:
                with self.guard(action):
                    cases[name] += self._loads(action, factor)
        return cases

    def _loads(self, action: Entity, factor: float) -> list[PointLoad | LineLoad]:
        target = related(action, "AssignedToStructuralItem")[0].RelatingElement
        line = self.lines.get(target.id())
        if line is None and target.id() not in self._connections:
            if is_a(target, "IfcStructuralCurveMember", "IfcStructuralPointConnection"):
                return []  # it belongs to another model, or its fault is already told
            raise Unreadable(Text("it acts on neither a curve member nor a node"))
        loads = read_action(action, factor, line, self._placer, self._units)
        for load in loads:
            if line is None and isinstance(load, PointLoad):
                load.node = self._connections[target.id()]
            elif line and isinstance(load, PointLoad):
                load.node = line.nodes[self._split(line, load.distance)]
            elif line and isinstance(load, LineLoad):
                load.start, load.end = self._split(line, load.start), self._split(line, load.end)
        return loads

    def model(self, loads: dict[str, list[PointLoad | LineLoad]]) -> AnalyticalModel:
        segments: list[Segment] = []
        stretches: dict[Line, list[tuple[int, float, float]]] = {}
        for line in self.lines.values():
            for start, end in pairwise(sorted(line.nodes)):
                stretches.setdefault(line, []).append((len(segments), start, end))
                segments.append(_segment(line, start, end))
        cases = [
            StoredLoadCase(
                name,
                nodal=tuple((load.node, load.force) for load in listed if isinstance(load, PointLoad)),
                distributed=tuple(
                    (index, load.at(start), load.at(end))
                    for load in listed
                    if isinstance(load, LineLoad)
                    for index, start, end in stretches[load.line]
                    if load.start <= start and end <= load.end
                ),
            )
            for name, listed in loads.items()
            if listed
        ]
        return AnalyticalModel(
            Frame(np.array(self._nodes), tuple(segments), (), tuple(self._supports)), tuple(cases)
        )


def _segment(line: Line, start: float, end: float) -> Segment:
    material = line.element.material
    return Segment(
        global_id=line.element.global_id,
        nodes=(line.nodes[start], line.nodes[end]),
        start=line.point(start) + line.offset,
        end=line.point(end) + line.offset,
        up=line.up,
        section=line.section,
        material=material,
        weight=line.section.area * material.unit_weight,
        shear_area=5 / 6 * line.section.area,  # analysis programs include shear deformation
        releases=(
            line.releases.get(start, CONTINUOUS) if start == 0 else CONTINUOUS,
            line.releases.get(end, CONTINUOUS) if end == line.length else CONTINUOUS,
        ),
    )
