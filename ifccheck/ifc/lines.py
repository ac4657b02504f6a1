"""A curve member of an analytical model, with its section and its solid."""

from dataclasses import dataclass, field, replace

import numpy as np
import shapely.affinity

from ..geometry.box import cross
from ..geometry.recognise import measure_section
from ..geometry.section_properties import Outline
from ..model.arrays import UP, Floats
from ..model.elements import Element, Prism
from ..model.frame import Releases
from ..model.materials import MaterialKind
from ..model.sections import Section
from ..text import Text
from .elements import material_profiles
from .entities import Entity, Unreadable, get, is_a, related
from .faces import extruded
from .placement import Placer, direction, unit
from .solids import Solids, moved
from .topology import SAME_POINT, edge

_CENTRED = (None, 10, 15)  # cardinal points: the centroid and the shear centre


@dataclass(eq=False)
class Line:
    element: Element
    start: Floats
    length: float
    axes: Floats  # the file's local x, y and z, a row each
    offset: Floats  # from the line to the centroid
    section: Section
    up: Floats  # the section's own z
    nodes: dict[float, int] = field(default_factory=dict)  # by distance from the start
    releases: dict[float, Releases] = field(default_factory=dict)

    def point(self, distance: float) -> Floats:
        return self.start + distance * self.axes[0]

    def distance(self, point: Floats) -> float:
        return self.station(float((point - self.start) @ self.axes[0]))

    def station(self, distance: float) -> float:
        """On the line, and the same number for places that are one."""
        distance = min(max(distance, 0.0), self.length)
        return next((d for d in (0.0, self.length, *self.nodes) if abs(d - distance) < SAME_POINT), distance)


def read_line(
    member: Entity, element: Element, definition: Entity | None, placer: Placer, solids: Solids
) -> Line:
    ends = edge(member, placer)
    if ends is None:
        raise Unreadable(Text("it has no line"))
    x = unit(ends[1] - ends[0])
    default = UP if abs(x[2]) < 0.999 else np.array([1.0, 0.0, 0.0])
    rotation = placer.world(member.ObjectPlacement)[:3, :3]
    # IFC2X3 has no Axis, and turns a member by its placement.
    z = rotation @ direction(get(member, "Axis"), UP)
    z = default if abs(z @ x) > 0.999 else z
    z = unit(z - (z @ x) * x)
    axes = np.array([x, cross(z, x), z])
    outline = _on_cardinal_point(
        _outline(member, element, definition, solids), get(definition, "CardinalPoint")
    )
    measured = measure_section(outline, upright=element.material.kind is MaterialKind.CONCRETE)
    length = float(np.linalg.norm(ends[1] - ends[0]))
    matrix = np.eye(4)
    matrix[:3] = np.array([axes[1], z, x, ends[0]]).T
    solid = replace(
        element,
        mesh=moved(extruded(outline, length * UP), matrix),
        prism=Prism(outline, ends[0], axes[1], z, length * x),
    )
    offset = measured.centroid.round(7) @ axes[1:]
    return Line(solid, ends[0], length, axes, offset, measured.section, measured.up @ axes[1:])


def _outline(member: Entity, element: Element, definition: Entity | None, solids: Solids) -> Outline:
    profiles = material_profiles(definition)
    for relation in related(member, "HasAssociations"):  # IFC2X3
        profiles += related(get(relation, "RelatingProfileProperties"), "ProfileDefinition")
        if get(relation, "ProfileOrientation") is not None:
            raise Unreadable(Text("its profile has an orientation of its own"))
    if len(profiles) > 1 or is_a(definition, "IfcMaterialProfileSetUsageTapering"):
        raise Unreadable(Text("it has more than one profile"))
    if profiles and profiles[0].is_a() != "IfcProfileDef":
        return solids.outline(profiles[0])
    if element.named_section is None:
        raise Unreadable(Text("it has no profile"))
    return element.named_section.outline


def _on_cardinal_point(outline: Outline, cardinal_point: int | None) -> Outline:
    """Moved so that the member's line passes through its origin."""
    left, bottom, right, top = outline.bounds
    centre, middle = outline.centroid, (left + right) / 2
    places: dict[int | None, tuple[float, float]] = dict.fromkeys(_CENTRED, (centre.x, centre.y))
    places |= {2: (middle, bottom), 5: (middle, (bottom + top) / 2), 8: (middle, top)}
    places |= {11: (centre.x, bottom), 14: (centre.x, top)}
    if cardinal_point not in places:
        raise Unreadable(
            Text("its profile is set to one side (cardinal point {point})", point=cardinal_point)
        )
    return shapely.affinity.translate(outline, *(-value for value in places[cardinal_point]))
