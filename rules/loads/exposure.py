"""What a wind across the bridge meets: trusses and columns one by one, and the rest as one elevation."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from ifccheck.analysis.beams import ragged
from ifccheck.analysis.lumps import Lumps
from ifccheck.model.arrays import UP, Floats, Ints
from ifccheck.model.roles import CARRIED, Role
from ifccheck.model.structure import Member, Weight

from ..index import index_of
from .bridges import Bridge
from .outlines import cells, faces_of, in_runs, shadow, sketch
from .plan import Plan

TRUSS = (Role.CHORD, Role.DIAGONAL)
BEAMS = (Role.GIRDER, Role.STRINGER)
UPRIGHTS = (Role.COLUMN, Role.WALL)
FLOOR = (Role.DECK, Role.SLAB, Role.CROSS_BEAM, Role.PIER_HEAD)
CELL = 1.0
NARROWEST_COUPLE = 1.0  # m
SIDE_ON = [0, 2]  # of the bridge's axes


class Elevation:
    """What is the same from either side of a bridge."""

    def __init__(self, plan: Plan, bridge: Bridge) -> None:
        self.plan, self.bridge = plan, bridge
        bars = bridge.with_role(*TRUSS, *BEAMS, *UPRIGHTS)
        boxes = self.corners(_segments(bars))
        own = np.split(boxes, np.cumsum([len(bar.segments) for bar in bars]))
        self.seen = {bar: _shadow_of(one) for bar, one in zip(bars, own, strict=False)}
        self.across = {bar: float(one[..., 1].mean()) for bar, one in zip(bars, own, strict=False)}

    def corners(self, segments: Sequence[int] | Ints) -> Floats:
        return self.bridge.local(self.plan.boxes(segments))

    @cached_property
    def _hung(self) -> list[Weight]:
        return index_of(self.plan.structure).weights_at(self.bridge.nodes.tolist())

    @cached_property
    def ground(self) -> float:
        """The lowest level above the piles."""
        boxes = self.plan.boxes(_segments([m for m in self.bridge.members if m.role is not Role.PILE]))
        return float(min([boxes[..., 2].min(initial=np.inf), *(weight.point[2] for weight in self._hung)]))

    @cached_property
    def floor(self) -> shapely.Geometry:
        """With whatever stands on it."""
        others = index_of(self.plan.structure).others_of(weight.global_id for weight in self._hung)
        above = (o.element.mesh for o in others if o.role in CARRIED or o.role in (*FLOOR, Role.WALL))
        shapes = [sketch(self.bridge.local(faces_of(mesh))[..., SIDE_ON]) for mesh in above if mesh]
        shapes += [_shadow_of(self.corners(member.segments)) for member in self.bridge.with_role(*FLOOR)]
        return shapely.union_all(shapes)

    @cached_property
    def carriers(self) -> Ints:
        """Segments of the floor and the piers' heads. Top chords take only their own wind."""
        levels, bridge = self.plan.beams.ends[:, 0, 2], self.bridge
        members = bridge.with_role(*BEAMS, Role.DECK, Role.SLAB, Role.PIER_HEAD)
        if len(floor := _segments(members or bridge.with_role(*FLOOR))):
            level = np.median(levels[floor])
            members += [m for m in bridge.with_role(Role.CHORD) if abs(levels[m.segments[0]] - level) < 1.0]
        return _segments(members)

    @cached_property
    def search(self) -> tuple[KDTree, float]:
        """Of the middles of those, with how far a point on one can be from its middle."""
        beams = self.plan.beams
        return KDTree(beams.ends[self.carriers].mean(axis=1)), float(beams.lengths[self.carriers].max() / 2)

    @cached_property
    def edges(self) -> tuple[float, float]:
        """Of those, to the right and to the left."""
        across = self.corners(self.carriers)[..., 1]
        return float(across.min()), float(across.max())

    @cached_property
    def size(self) -> tuple[float, float]:
        """The length and the width of the superstructure."""
        corners = self.corners(_segments(self.bridge.with_role(*TRUSS, *BEAMS, Role.DECK, Role.SLAB)))
        return (
            (float(np.ptp(corners[..., 0])), float(np.ptp(corners[..., 1]))) if len(corners) else (0.0, 0.0)
        )


@dataclass(frozen=True, eq=False)
class Exposure:
    """For a wind that blows towards `side` (1 is to the left). Each lump's size is an area."""

    plan: Plan
    bridge: Bridge
    elevation: Elevation
    side: int

    @property
    def way(self) -> Floats:
        return self.side * self.bridge.axes[1]

    def _downwind(self, member: Member) -> float:
        return self.side * self.elevation.across[member]

    def _spread(self, members: Sequence[Member], areas: Sequence[float] | None = None) -> Lumps:
        """Each member's area, or else all that it shows, evenly along its axis."""
        if areas is None:
            areas = shapely.area([self.elevation.seen[member] for member in members])
        segments = _segments(members)
        owners = ragged(np.array([len(member.segments) for member in members], np.int64))[0]
        lengths, counts = self.plan.beams.lengths[segments], (self.plan.divisions[segments] // 2).clip(1)
        sizes = (np.array(areas) / np.bincount(owners, lengths))[owners] * lengths / counts
        which, part = ragged(counts)
        return Lumps.on_axes(
            self.plan.structure.frame, segments[which], (part + 0.5) / counts[which], sizes[which]
        )

    @cached_property
    def _trusses(self) -> tuple[list[Member], list[Member]]:
        members = self.bridge.with_role(*TRUSS)
        places = np.array([self._downwind(member) for member in members])
        # A lone truss is all to windward.
        middle = places.min() + max(np.ptp(places) / 2, 0.5) if members else 0.0
        return (
            [member for member, place in zip(members, places, strict=True) if place <= middle],
            [member for member, place in zip(members, places, strict=True) if place > middle],
        )

    @cached_property
    def windward(self) -> Lumps:
        return self._spread(self._trusses[0])

    @cached_property
    def leeward(self) -> Lumps:
        return self._spread(self._trusses[1])

    @cached_property
    def columns(self) -> Lumps:
        return self._spread(self.bridge.with_role(*UPRIGHTS))

    @cached_property
    def truss_outline(self) -> float:
        """The area within the axes of the chords and end posts, span by span."""
        ends = self.plan.beams.ends[_segments(self._trusses[0])]
        lines = shapely.linestrings(self.bridge.local(ends)[..., SIDE_ON])
        trusses = shapely.get_parts(shapely.union_all(shapely.buffer(lines, 0.3, quad_segs=2)))
        tree = shapely.STRtree(lines)
        joined = [shapely.multilinestrings(lines[tree.query(truss, "intersects")]) for truss in trusses]
        return float(sum(shapely.convex_hull(truss).area for truss in joined))

    def _beams(self) -> tuple[Lumps, shapely.Geometry]:
        """Each takes what is not sheltered by one before it. Also gives all that they and the chords hide."""
        truss, beams = self._trusses[0], sorted(self.bridge.with_role(*BEAMS), key=self._downwind)
        shapes = np.array([self.elevation.seen[member] for member in (*truss, *beams)], object)
        tree, shelters, areas = shapely.STRtree(shapes), np.arange(len(shapes)) < len(truss), []
        for number in range(len(truss), len(shapes)):
            near, shown = tree.query(shapes[number]), shapes[number]
            for shelter in shapes[near[shelters[near]]]:
                shown = shown.difference(shelter)
            areas.append(shown.area)
            shelters[number] = areas[-1] > 0
        return self._spread(beams, areas), shapely.union_all(shapes[shelters])

    def _rest(self, hidden: shapely.Geometry) -> Lumps:
        """What is left of the floor, tied to the member that is furthest to windward."""
        bridge, carriers = self.bridge, self.elevation.carriers
        places, areas = cells(self.elevation.floor.difference(hidden), CELL, np.inf)
        if not len(carriers) or not len(areas):
            return self._spread([])
        edge = self.elevation.edges[self.side < 0]
        points = np.column_stack([places[:, 0], np.full(len(places), edge), places[:, 1]])
        lumps = self._on_nearest(bridge.origin + points @ bridge.axes, areas)
        # What runs on far beyond the structure, such as a rail, is held by something else there.
        return lumps.picked(np.abs((lumps.points - lumps.roots) @ bridge.axes[0]) < 2 * CELL)

    def _on_nearest(self, points: Floats, sizes: Floats) -> Lumps:
        """Only the carriers that can be the nearest to a few points in a row are searched."""
        carriers, (tree, reach) = self.elevation.carriers, self.elevation.search
        found = []
        for first in range(0, len(points), 8):
            some = slice(first, first + 8)
            near = tree.query_ball_point(points[some], tree.query(points[some])[0] + reach)
            own = carriers[np.unique(np.concatenate(near))]
            found.append(Lumps.on_nearest(self.plan.structure.frame, own, points[some], sizes[some]))
        return Lumps.joined(found)

    @cached_property
    def solid(self) -> Lumps:
        beams, hidden = self._beams()
        return Lumps.joined([beams, self._rest(hidden)])

    def pushes(self, forces: Lumps) -> list[tuple[Lumps, Floats]]:
        """With the way of each. What overturns a floor presses on its two edges, and twists no beam."""
        levers = (forces.points - forces.roots) @ UP
        is_high = np.abs(levers) > 1e-6
        parts = [(forces, self.way)]
        if len(high := forces.picked(is_high)):
            far = self._on_nearest(high.roots + np.ptp(self.elevation.edges) * self.way, high.sizes)
            arms = (far.roots - high.roots) @ self.way
            couples = arms > NARROWEST_COUPLE
            lifts = np.outer((levers[is_high] / arms.clip(NARROWEST_COUPLE))[couples], UP)
            parts = [
                (forces.picked(~is_high), self.way),
                (high.picked(~couples), self.way),
                (high.picked(couples).centred(), self.way + lifts),
                (far.picked(couples).centred(), -lifts),
            ]
        return [(lumps, np.broadcast_to(way, (len(lumps), 3))) for lumps, way in parts]


def exposures(plan: Plan) -> Iterator[tuple[Exposure, Exposure]]:
    for bridge in plan.bridges:
        elevation = Elevation(plan, bridge)
        yield Exposure(plan, bridge, elevation, 1), Exposure(plan, bridge, elevation, -1)


def _segments(members: Sequence[Member]) -> Ints:
    return np.array([index for member in members for index in member.segments], np.int64)


def _shadow_of(boxes: Floats) -> shapely.Geometry:
    return shadow((in_runs(boxes) if len(boxes) > 1 else boxes)[..., SIDE_ON])
