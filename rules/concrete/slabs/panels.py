"""How a slab is held: in rows of panels between beams, or at the points from which it spans alone."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ifccheck.checking.rule import Context
from ifccheck.model.arrays import Floats, Ints
from ifccheck.model.frame import Link, Segment, Support
from ifccheck.model.roles import Role
from ifccheck.model.structure import Member

from ..scope import per_member

_BEAMS = {Role.GIRDER, Role.STRINGER, Role.CROSS_BEAM, Role.CHORD}
_WIDEST_PANEL = 6.0  # beyond it a slab is a span, unless the grillage leaves that to the beams
_SOFT = 0.1  # strips that keep less of their stiffness only lie beside the beams
_SAME_BEAM = 0.2


@dataclass(frozen=True, eq=False)
class Row:
    """One strip of the grillage from edge to edge, over the beams."""

    at: float  # along the beams
    width: float
    nodes: Ints
    places: Floats  # of the nodes, ascending across the beams
    edges: Floats  # of their cells
    beams: Floats


@dataclass(frozen=True, eq=False)
class Panels:
    across: bool  # the slab spans across the bridge
    axes: Floats  # (2, 3): the way it spans, then along the beams
    rows: tuple[Row, ...]
    crossings: Floats  # along the beams: where others pass under it the other way

    def plan(self, points: Floats) -> Floats:
        return points @ self.axes.T


@per_member
def whole_slab(member: Member, context: Context) -> list[Member]:
    """With the other elements that are cast in one piece with it."""
    frame, slabs = context.structure.frame, [m for m in context.structure.members if m.is_slab]
    strips = [frame.segments[index] for slab in slabs for index in (*slab.segments, *slab.cross_segments)]
    labels = _components(strips, len(frame.nodes))
    own = labels[nodes_of([member], context)]
    return [slab for slab in slabs if np.isin(labels[nodes_of([slab], context)], own).any()]


def nodes_of(slabs: list[Member], context: Context) -> Ints:
    segments = context.structure.frame.segments
    return np.unique([segments[i].nodes for slab in slabs for i in (*slab.segments, *slab.cross_segments)])


@per_member
def seats(member: Member, context: Context) -> list[Link | Support]:
    """All that holds the whole slab up."""
    frame, nodes = context.structure.frame, set(nodes_of(whole_slab(member, context), context))
    links = [link for link in frame.links if link.nodes[0] in nodes and link.nodes[1] not in nodes]
    held: list[Link | Support] = [*links, *(support for support in frame.supports if support.node in nodes)]
    return [seat for seat in held if seat.stiffness[2] > 0]


def clear_span(member: Member, context: Context) -> float:
    """Twice the greatest distance to a support, which also doubles a cantilever."""
    if not (held := seats(member, context)):
        return member.length
    frame = context.structure.frame
    strips = [frame.segments[index] for index in (*member.segments, *member.cross_segments)]
    points = np.array([np.linspace(strip.start[:2], strip.end[:2], 3) for strip in strips])
    return 2 * float(KDTree([seat.point[:2] for seat in held]).query(points)[0].max())


@per_member
def panels_of(member: Member, context: Context) -> Panels | None:
    """None for a slab that spans by itself."""
    frame, slabs = context.structure.frame, whole_slab(member, context)
    beams = {m.global_id for m in context.structure.members if m.role in _BEAMS and not m.is_slab}
    held = seats(member, context)
    rests = [seat for seat in held if isinstance(seat, Link) and seat.global_id in beams]
    strips = [
        [frame.segments[index] for slab in slabs for index in (slab.cross_segments if way else slab.segments)]
        for way in (0, 1)
    ]
    if not rests or not all(strips):
        return None
    runs = np.array([(way[0].end - way[0].start) * [1, 1, 0] for way in strips])
    axes = runs / np.linalg.norm(runs, axis=1, keepdims=True)
    found = [_panels(way, axes[[way, 1 - way]], strips, rests, frame.nodes) for way in (0, 1)]
    if not (panels := min(filter(None, found), key=_widest, default=None)):
        return None
    is_soft = min(way[0].bending_factor for way in strips) < _SOFT
    return panels if is_soft or (len(rests) == len(held) and _widest(panels) <= _WIDEST_PANEL) else None


def _widest(panels: Panels) -> float:
    return max(
        max(
            np.diff(row.beams).max(initial=0),
            2 * (row.beams[0] - row.edges[0]),
            2 * (row.edges[-1] - row.beams[-1]),
        )
        for row in panels.rows
    )


def _components(strips: list[Segment], count: int) -> Ints:
    ends = np.reshape([strip.nodes for strip in strips], (-1, 2)).T
    return np.asarray(connected_components(sparse.coo_array((np.ones(len(strips)), ends), (count, count)))[1])


def _panels(
    way: int, axes: Floats, strips: list[list[Segment]], rests: list[Link], nodes: Floats
) -> Panels | None:
    plan, labels = nodes @ axes.T, _components(strips[way], len(nodes))
    sizes = np.zeros((2, len(nodes)))  # of each node's cell: along the beams, then across them
    for size, run in zip(sizes, (strips[way], strips[1 - way]), strict=True):
        np.maximum.at(size, [strip.nodes for strip in run], [[strip.section.width] for strip in run])
    is_beam = np.array([abs(rest.axes[0] @ axes[1]) > abs(rest.axes[0] @ axes[0]) for rest in rests])
    seated = np.array([rest.point for rest in rests]) @ axes.T
    under = labels[[rest.nodes[0] for rest in rests]]
    rows = []
    for label in np.unique(labels[sizes[0] > 0]):
        own = np.flatnonzero(labels == label)
        own = own[plan[own, 0].argsort()]
        places = plan[own, 0]
        inner = (places[:-1] + places[1:]) / 2
        first, last = (
            min(inner[0] - sizes[1, own[0]], places[0]),
            max(inner[-1] + sizes[1, own[-1]], places[-1]),
        )
        beams = _distinct(seated[is_beam & (under == label), 0])
        width, edges = float(np.median(sizes[0, own])), np.array([first, *inner, last])
        rows.append(Row(float(plan[own[0], 1]), width, own, places, edges, beams))
    if not (carried := _carried(rows)):
        return None
    return Panels(bool(way), axes, carried, _distinct(seated[~is_beam, 1]))


def _distinct(places: Floats) -> Floats:
    places = np.sort(places)
    return places[np.diff(places, prepend=-np.inf) > _SAME_BEAM]


def _carried(rows: list[Row]) -> tuple[Row, ...]:
    """A row over a joint or a pier head misses the beams, and takes those of the row beside it."""
    held = [row for row in rows if len(row.beams)]
    carried = []
    for row in rows:
        near = [one for one in held if abs(one.at - row.at) <= max(1.0, 1.5 * row.width)]
        if not near:
            return ()
        inside = (
            one.beams[(one.beams > row.edges[0] - 0.3) & (one.beams < row.edges[-1] + 0.3)]
            for one in [row, *near]
        )
        if not len(beams := max(inside, key=len)):
            return ()
        carried.append(replace(row, beams=beams))
    return tuple(carried)
