"""The model as read from the file: world coordinates, metres, no structure yet."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from shapely import MultiPolygon, Polygon

from .arrays import Floats, Ints
from .frame import Frame
from .materials import Material
from .notes import Finding
from .roles import Role
from .sections import Section


@dataclass(frozen=True, eq=False, slots=True)
class Mesh:
    """Triangles as exported: possibly open, inside out, or several solids in one."""

    vertices: Floats  # (n, 3)
    faces: Ints  # (m, 3)


@dataclass(frozen=True, eq=False, slots=True)
class Prism:
    """The exact form of a body that is one square, uncut extrusion."""

    outline: Polygon | MultiPolygon  # in the (u, v) plane through origin, arcs finely divided
    origin: Floats
    u: Floats
    v: Floats
    sweep: Floats  # from the first face to the last, square to u and v


@dataclass(frozen=True, eq=False, slots=True)
class Element:
    """A physical element. Openings, and assemblies with no body of their own, are not elements."""

    global_id: str  # unique in the model, even where the file repeats one
    step_id: int
    ifc_class: str
    name: str
    material: Material
    mesh: Mesh | None  # None with a reason in `unreadable`
    prism: Prism | None = None
    unreadable: str = ""
    object_type: str = ""
    tag: str = ""
    class_role: Role | None = None  # suggested by the IFC class and predefined type
    name_role: Role | None = None  # suggested by words in its names
    profile_name: str = ""
    named_section: Section | None = None  # what the profile name stands for, to cross-check
    stated_volume: float | None = None
    properties: Mapping[str, str | float | bool] = field(default_factory=dict)  # "Set.Name", in SI
    # Design data found through the mappings, under the project file's names, such as "bars.top".
    data: Mapping[str, str | float | bool] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class BarGroup:
    global_id: str
    paths: tuple[Floats, ...]  # one (n, 3) centre line per bar
    diameter: float
    fy: float | None


@dataclass(frozen=True, eq=False)
class Tendon:
    global_id: str
    path: Floats  # (n, 3)
    area: float | None
    fpu: float | None
    jacking_force: float | None
    friction: float | None = None
    anchor_set: float | None = None


@dataclass(frozen=True, eq=False)
class BoltGroup:
    global_id: str
    starts: Floats  # (n, 3): each bolt's axis, end to end
    ends: Floats
    diameter: float | None
    hole_diameter: float | None
    grade: str | None  # "8.8", "A325", "F10T", or a steel grade for an anchor
    anchor: bool = False
    holes_only: bool = False


@dataclass(frozen=True, eq=False)
class StoredLoadCase:
    name: str
    nodal: tuple[tuple[int, Floats], ...]  # node, six world components
    # segment, and the world force per length at its start and at its end
    distributed: tuple[tuple[int, Floats, Floats], ...]


@dataclass(frozen=True, eq=False)
class AnalyticalModel:
    """An IfcStructuralAnalysisModel. Its curve members are among the model's elements."""

    frame: Frame
    cases: tuple[StoredLoadCase, ...] = ()


@dataclass(frozen=True, eq=False)
class Original:
    """The file's own text, less the results of any earlier check."""

    packed_data: bytes  # by zlib: all that comes before the end of the data section
    ending: bytes
    highest_id: int
    step_ids: dict[str, int]  # by GlobalId
    needs_history: bool  # as in IFC2X3
    history: int | None  # the id of an IfcOwnerHistory


@dataclass(frozen=True, eq=False)
class Model:
    name: str  # the file's name
    schema: str
    exporter: str
    elements: tuple[Element, ...]
    bars: tuple[BarGroup, ...] = ()
    tendons: tuple[Tendon, ...] = ()
    bolts: tuple[BoltGroup, ...] = ()
    analytical: AnalyticalModel | None = None
    project_guid: str = ""
    findings: tuple[Finding, ...] = ()
    original: Original | None = None  # of a model that was read from a file
