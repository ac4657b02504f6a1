"""The rebuilt structure: the frame model, and what its pieces mean."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from shapely import MultiPolygon, Polygon

from .arrays import Floats
from .deck import Deck
from .elements import BarGroup, BoltGroup, Element, Tendon
from .frame import Frame
from .materials import Material
from .notes import Finding, Origin
from .roles import Role
from .sections import Section

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True, slots=True)
class Bay:
    """The stretch between two restraints. It may run on into the next member in line."""

    segments: tuple[int, ...]  # in order
    length: float
    factor: float = 1.0  # K; above 1 the bay sways or has a free end
    origin: Origin = Origin.GEOMETRY
    # False where only the bending of other members holds its ends, as in a half-through truss.
    # The length is then the whole stretch between firm restraints.
    firm: bool = True


@dataclass(frozen=True, slots=True)
class Span:
    """The stretch between two points of support, over which deflection is measured."""

    segments: tuple[int, ...]  # in order, each starting where the last one ended
    length: float
    free_end: int | None = None  # 0 or 1 for a cantilever: the end that nothing holds


@dataclass(frozen=True, eq=False, slots=True)
class Member:
    """A bar or a slab. One element can hold several members, such as the columns of a pier."""

    element: Element
    role: Role
    material: Material  # with the project file's grade, unlike element.material
    section: Section  # the typical one; each segment has its own
    length: float
    segments: tuple[int, ...]  # in order along a bar; a slab's strips along the bridge
    cross_segments: tuple[int, ...] = ()  # a slab's strips across the bridge
    bays_y: tuple[Bay, ...] = ()  # for buckling about local y
    bays_z: tuple[Bay, ...] = ()
    bays_top: tuple[Bay, ...] = ()  # for lateral-torsional buckling with the +z flange in compression
    bays_bottom: tuple[Bay, ...] = ()
    spans: tuple[Span, ...] = ()
    bars: tuple[BarGroup, ...] = ()
    tendons: tuple[Tendon, ...] = ()
    assumptions: tuple[str, ...] = ()  # the defaults its forces rest on

    @property
    def global_id(self) -> str:
        return self.element.global_id

    @property
    def is_slab(self) -> bool:
        return bool(self.cross_segments)


@dataclass(frozen=True, eq=False, slots=True)
class Other:
    """A physical element that is not a member, and what became of it."""

    element: Element
    role: Role
    material: Material
    reason: str
    load_bearing: bool = False  # so it must be checked, or be reported as not checked
    bars: tuple[BarGroup, ...] = ()


@dataclass(frozen=True, eq=False, slots=True)
class Weight:
    """Weight that no segment carries as its own, hung from a node by a rigid offset."""

    global_id: str
    role: Role
    material: Material
    node: int
    point: Floats
    force: float  # N, downwards


@dataclass(frozen=True, eq=False)
class Bearing:
    """Exactly one of `link` and `support` is set. Their x axis runs along the bridge, z is up."""

    global_id: str  # of the bearing, or of the member where a support is only assumed
    link: int | None
    support: int | None
    modelled: bool
    line: int  # bearings on one pier or abutment share it


@dataclass(frozen=True, eq=False)
class Ply:
    """One thickness that bolts pass through. A bolt through both walls of a box has two."""

    global_id: str  # of the member, where the plate is part of a built-up one
    thickness: float
    level: float = 0.0  # of its middle plane, along the joint's z
    outline: Polygon | MultiPolygon = field(default_factory=Polygon)  # in that plane, in the joint's x and y
    bolts: tuple[int, ...] = ()  # those of the group that pass through it


@dataclass(frozen=True, eq=False)
class BoltedJoint:
    group: BoltGroup
    plies: tuple[Ply, ...]  # in the order the bolts pass through them
    # A unit vector per row, with z along the bolts. The origin is the start of the first bolt.
    axes: Floats = field(default_factory=lambda: np.eye(3))


@dataclass(frozen=True, eq=False)
class Structure:
    frame: Frame
    members: tuple[Member, ...]
    others: tuple[Other, ...] = ()
    weights: tuple[Weight, ...] = ()
    decks: tuple[Deck, ...] = ()
    bearings: tuple[Bearing, ...] = ()
    bolted: tuple[BoltedJoint, ...] = ()
    solid_weights: Mapping[str, float] = field(default_factory=dict)  # net of overlaps, by GlobalId
    findings: tuple[Finding, ...] = ()
    assumptions: tuple[str, ...] = ()

    def _members_at(self, nodes: set[int]) -> dict[int, list[int]]:
        """For each of these nodes that any member has, the indices of those that have it."""
        users: dict[int, list[int]] = defaultdict(list)
        for index, member in enumerate(self.members):
            segments = (self.frame.segments[i] for i in (*member.segments, *member.cross_segments))
            for node in nodes.intersection(node for segment in segments for node in segment.nodes):
                users[node].append(index)
        return dict(users)

    @cached_property
    def borne(self) -> dict[Bearing, list[Member]]:
        """The members that rest directly on each bearing."""
        links, supports = self.frame.links, self.frame.supports
        nodes = {
            b: supports[b.support or 0].node if b.link is None else links[b.link].nodes[0]
            for b in self.bearings
        }
        users = self._members_at(set(nodes.values()))
        return {bearing: [self.members[i] for i in users.get(node, ())] for bearing, node in nodes.items()}

    @cached_property
    def graph(self) -> "nx.Graph":
        """It has a node ("member", index), ("joint", frame node) or ("support", index) for each.

        Members and supports are adjacent to their joints; a link is an edge between two joints.
        """
        import networkx as nx  # slow to load, and a check needs none of it

        frame, graph = self.frame, nx.Graph()
        users = self._members_at(set(range(len(frame.nodes))))
        held = {node for link in frame.links for node in link.nodes} | {s.node for s in frame.supports}
        joints = sorted(held.union(node for node, indices in users.items() if len(indices) > 1))
        for index, member in enumerate(self.members):
            graph.add_node(("member", index), global_id=member.global_id, role=member.role)
        graph.add_nodes_from((("joint", node), {"point": frame.nodes[node]}) for node in joints)
        graph.add_edges_from((("member", i), ("joint", node)) for node in joints for i in users.get(node, ()))
        for index, link in enumerate(frame.links):
            graph.add_edge(*(("joint", node) for node in link.nodes), link=index)
        for index, support in enumerate(frame.supports):
            graph.add_edge(("support", index), ("joint", support.node))
        return graph
