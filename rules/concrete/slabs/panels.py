"""How a slab is held: in rows of panels between beams, or at the points from which it spans alone."""

from dataclasses import dataclass, replace
from statistics import median
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ifccheck.analysis.stability import connected
from ifccheck.checking.rule import Context
from ifccheck.model.arrays import Floats, Ints
from ifccheck.model.frame import Link, Segment, Support
from ifccheck.model.roles import Role
from ifccheck.model.structure import Member

from ...index import index_of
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

    def nearest_rows(self, plan: Floats) -> Ints:
        numbers = np.repeat(np.arange(len(self.rows)), [len(row.places) for row in self.rows])
        x, y = np.concatenate([row.places for row in self.rows]), np.array([row.at for row in self.rows])
        return np.asarray(numbers[KDTree(np.column_stack([x, y[numbers]])).query(plan)[1]])


@dataclass(frozen=True, eq=False)
class Slabs:
    """Elements that are cast in one piece are one whole slab."""

    wholes: list[list[Member]]
    numbers: dict[Member, int]  # of the whole that each is part of
    by_node: sparse.csr_array  # (nodes, wholes): one where the node is in it


def slabs_of(context: Context) -> Slabs:
    if Slabs not in context.cache:
        slabs = [member for member in context.structure.members if member.is_slab]
        own = [nodes_of([slab], context) for slab in slabs]
        owners = np.repeat(np.arange(len(slabs)), [len(nodes) for nodes in own])
        shape = len(context.structure.frame.nodes), len(slabs)
        holds = sparse.csr_array((np.ones(len(owners)), (np.concatenate(own), owners)), shape)
        count, labels = connected_components(holds.T @ holds)
        wholes: list[list[Member]] = [[] for _ in range(count)]
        for slab, label in zip(slabs, labels, strict=True):
            wholes[label].append(slab)
        by_node = (holds @ sparse.eye_array(count, format="csr")[labels]).sign()
        context.cache[Slabs] = Slabs(wholes, dict(zip(slabs, labels.tolist(), strict=True)), by_node)
    found: Slabs = context.cache[Slabs]
    return found


def whole_slab(member: Member, context: Context) -> list[Member]:
    slabs = slabs_of(context)
    return slabs.wholes[slabs.numbers[member]]


def nodes_of(slabs: list[Member], context: Context) -> Ints:
    segments = context.structure.frame.segments
    strips = (segments[i] for slab in slabs for i in (*slab.segments, *slab.cross_segments))
    return np.array(sorted({node for strip in strips for node in strip.nodes}), np.int64)


@per_member
def seats(member: Member, context: Context) -> list[Link | Support]:
    """All that holds the whole slab up."""
    index, nodes = index_of(context.structure), set(nodes_of(whole_slab(member, context), context).tolist())
    links = [link for link in index.links_at(nodes) if link.nodes[1] not in nodes]
    held: list[Link | Support] = [*links, *index.supports_at(nodes)]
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
    held = seats(member, context)
    under = index_of(context.structure).members_of(seat.global_id for seat in held)
    beams = {one.global_id for one in under if one.role in _BEAMS and not one.is_slab}
    rests = [seat for seat in held if isinstance(seat, Link) and seat.global_id in beams]
    strips = [
        [frame.segments[index] for slab in slabs for index in (slab.cross_segments if way else slab.segments)]
        for way in (0, 1)
    ]
    if not rests or not all(strips):
        return None
    runs = np.array([(way[0].end - way[0].start) * [1, 1, 0] for way in strips])
    axes = runs / np.linalg.norm(runs, axis=1, keepdims=True)
    grid = _Grid.of(strips, frame.nodes)
    found = [_panels(way, axes[[way, 1 - way]], grid, rests) for way in (0, 1)]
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


class _Grid(NamedTuple):
    """A slab's nodes, numbered among themselves. Pairs are for its strips along the bridge, and across."""

    nodes: Ints
    points: Floats
    ends: list[Ints]  # (strips, 2)
    widths: Floats  # of the widest strip at each node

    @classmethod
    def of(cls, strips: list[list[Segment]], points: Floats) -> Self:
        pairs = [np.array([strip.nodes for strip in way]) for way in strips]
        nodes = np.unique(np.concatenate(pairs))
        ends, widths = [np.searchsorted(nodes, way) for way in pairs], np.zeros((2, len(nodes)))
        for way in (0, 1):
            np.maximum.at(widths[way], ends[way], np.array([[strip.section.width] for strip in strips[way]]))
        return cls(nodes, points[nodes], ends, widths)


def _panels(way: int, axes: Floats, grid: _Grid, rests: list[Link]) -> Panels | None:
    plan, labels = grid.points @ axes.T, connected(len(grid.nodes), grid.ends[way])
    sizes = grid.widths[[way, 1 - way]]  # of each node's cell: along the beams, then across them
    across, along = np.abs(np.array([rest.axes[0] for rest in rests]) @ axes.T).T
    is_beam = along > across
    seated = np.array([rest.point for rest in rests]) @ axes.T
    under = labels[np.searchsorted(grid.nodes, [rest.nodes[0] for rest in rests])]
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
        width, edges = median(sizes[0, own].tolist()), np.array([first, *inner, last])
        rows.append(Row(float(plan[own[0], 1]), width, grid.nodes[own], places, edges, beams))
    if not (carried := _carried(rows)):
        return None
    return Panels(bool(way), axes, carried, _distinct(seated[~is_beam, 1]))


def _distinct(places: Floats) -> Floats:
    places = np.sort(places)
    return np.append(places[:1], places[1:][places[1:] - places[:-1] > _SAME_BEAM])


def _carried(rows: list[Row]) -> tuple[Row, ...]:
    """A row over a joint or a pier head misses the beams, and takes those of the row beside it."""
    held = [row for row in rows if len(row.beams)]
    stations, carried = np.array([row.at for row in held]), []
    for row in rows:
        near = [held[at] for at in np.flatnonzero(np.abs(stations - row.at) <= max(1.0, 1.5 * row.width))]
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
