"""What a wind across the bridge meets: trusses and columns one by one, and the rest as one elevation."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ifccheck.analysis.extremes import divisions
from ifccheck.analysis.loads import Loads
from ifccheck.analysis.lumps import Lumps
from ifccheck.model.arrays import UP, Floats, Ints
from ifccheck.model.roles import CARRIED, Role
from ifccheck.model.structure import Member

from .bridges import Bridge
from .outlines import boxes, cells, faces_of, shadow, sketch
from .plan import Plan

TRUSS = (Role.CHORD, Role.DIAGONAL)
BEAMS = (Role.GIRDER, Role.STRINGER)
FLOOR = (Role.DECK, Role.SLAB, Role.CROSS_BEAM, Role.PIER_HEAD)
CELL = 1.0
NARROWEST_COUPLE = 1.0  # m
SIDE_ON = [0, 2]  # of the bridge's axes


@dataclass(frozen=True, eq=False)
class Exposure:
    """For a wind that blows towards `side` (1 is to the left). Each lump's size is an area."""

    plan: Plan
    bridge: Bridge
    side: int
    twin: "Exposure | None" = None  # for the other side, which has the same elevation

    @property
    def way(self) -> Floats:
        return self.side * self.bridge.axes[1]

    def _corners(self, segments: Sequence[int]) -> Floats:
        return self.bridge.local(boxes(self.plan.structure.frame, segments))

    def _seen(self, member: Member) -> shapely.Geometry:
        return shadow(self._corners(member.segments)[..., SIDE_ON])

    def _downwind(self, member: Member) -> float:
        return float(self.side * self._corners(member.segments)[..., 1].mean())

    def _spread(self, members: Sequence[Member], areas: Sequence[float] | None = None) -> Lumps:
        """Each member's area, or else all that it shows, evenly along its axis."""
        structure, parts = self.plan.structure, self._divisions
        segments, shares, sizes = list[int](), list[float](), list[float]()
        for place, member in enumerate(members):
            area = self._seen(member).area if areas is None else areas[place]
            lengths = np.array([structure.frame.segments[index].length for index in member.segments])
            for index, share in zip(member.segments, lengths / lengths.sum(), strict=True):
                count = max(int(parts[index]) // 2, 1)
                segments += [index] * count
                shares += list((np.arange(count) + 0.5) / count)
                sizes += [area * share / count] * count
        return Lumps.on_axes(structure.frame, np.array(segments, np.int64), np.array(shares), np.array(sizes))

    @cached_property
    def _divisions(self) -> Ints:
        return divisions(self.plan.structure)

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
        return self._spread(self.bridge.with_role(Role.COLUMN, Role.WALL))

    @cached_property
    def truss_outline(self) -> float:
        """The area within the axes of the chords and end posts, span by span."""
        frame, members = self.plan.structure.frame, self._trusses[0]
        ends = np.array(
            [(frame.segments[i].start, frame.segments[i].end) for m in members for i in m.segments]
        )
        lines = shapely.linestrings(self.bridge.local(ends.reshape(-1, 2, 3))[..., SIDE_ON])
        trusses = shapely.get_parts(shapely.union_all(shapely.buffer(lines, 0.3, quad_segs=2)))
        joined = [shapely.multilinestrings(lines[shapely.intersects(lines, truss)]) for truss in trusses]
        return float(sum(shapely.convex_hull(truss).area for truss in joined))

    @cached_property
    def _beams(self) -> tuple[Lumps, shapely.Geometry]:
        """Each takes what is not sheltered by one before it. Also gives all that they and the chords hide."""
        hidden = shapely.union_all([self._seen(member) for member in self._trusses[0]])
        members, areas = sorted(self.bridge.with_role(*BEAMS), key=self._downwind), []
        for member in members:
            seen = self._seen(member)
            areas.append(seen.difference(hidden).area)
            hidden = hidden.union(seen) if areas[-1] > 0 else hidden
        return self._spread(members, areas), hidden

    @cached_property
    def floor(self) -> shapely.Geometry:
        """The elevation of the floor and of whatever stands on it."""
        structure, bridge = self.plan.structure, self.bridge
        ids = {weight.global_id for weight in structure.weights if bridge.holds[weight.node]}
        above = (o for o in structure.others if o.role in CARRIED or o.role in FLOOR or o.role is Role.WALL)
        meshes = [o.element.mesh for o in above if o.element.global_id in ids and o.element.mesh]
        shapes = [
            *(bridge.local(faces_of(mesh))[..., SIDE_ON] for mesh in meshes),
            *(self._corners(member.segments)[..., SIDE_ON] for member in bridge.with_role(*FLOOR)),
        ]
        return shapely.union_all([sketch(shape) for shape in shapes])

    @cached_property
    def _rest(self) -> Lumps:
        """What no beam or chord hides of that, tied to the member that is furthest to windward."""
        structure, bridge = self.plan.structure, self.bridge
        places, areas = cells((self.twin or self).floor.difference(self._beams[1]), CELL, np.inf)
        if not len(self._carriers) or not len(areas):
            return self._spread([])
        edge = self.side * (self.side * self._corners(list(self._carriers))[..., 1]).min()
        points = np.column_stack([places[:, 0], np.full(len(places), edge), places[:, 1]])
        lumps = Lumps.on_nearest(structure.frame, self._carriers, bridge.origin + points @ bridge.axes, areas)
        # What runs on far beyond the structure, such as a rail, is held by something else there.
        return lumps.picked(np.abs((lumps.points - lumps.roots) @ bridge.axes[0]) < 2 * CELL)

    @cached_property
    def _carriers(self) -> Ints:
        """Segments of the floor and the piers' heads. Top chords take only their own wind."""
        frame, bridge = self.plan.structure.frame, self.bridge
        members = bridge.with_role(*BEAMS, Role.DECK, Role.SLAB, Role.PIER_HEAD)
        floor = [frame.segments[i].start[2] for m in members or bridge.with_role(*FLOOR) for i in m.segments]
        chords = bridge.with_role(Role.CHORD) if floor else []
        members += [m for m in chords if abs(frame.segments[m.segments[0]].start[2] - np.median(floor)) < 1.0]
        return np.array([index for member in members for index in member.segments], np.int64)

    @cached_property
    def solid(self) -> Lumps:
        return Lumps.joined([self._beams[0], self._rest])

    def loads(self, forces: Lumps) -> Loads:
        """The sizes are in N. What overturns a floor presses on its two edges, and twists no beam."""
        frame = self.plan.structure.frame
        levers = (forces.points - forces.roots) @ UP
        high = forces.picked(np.abs(levers) > 1e-6)
        if not len(high):
            return forces.pushed(frame, self.way)
        far = Lumps.on_nearest(frame, self._carriers, high.roots + self._width * self.way, high.sizes)
        arms = (far.roots - high.roots) @ self.way
        couples = arms > NARROWEST_COUPLE
        lifts = (levers[np.abs(levers) > 1e-6] / arms.clip(NARROWEST_COUPLE))[couples]
        near, far = high.picked(couples).centred(), far.picked(couples).centred()
        parts = [
            forces.picked(np.abs(levers) <= 1e-6).pushed(frame, self.way),
            high.picked(~couples).pushed(frame, self.way),
            near.pushed(frame, self.way + np.outer(lifts, UP)),
            far.pushed(frame, -np.outer(lifts, UP)),
        ]
        return Loads.stacked(parts).total()

    @cached_property
    def _width(self) -> float:
        return float(np.ptp(self._corners(list(self._carriers))[..., 1]))

    @cached_property
    def size(self) -> Floats:
        """The length, the width and the mean solid depth of the superstructure."""
        members = self.bridge.with_role(*TRUSS, *BEAMS, Role.DECK, Role.SLAB)
        if not members:
            return np.zeros(3)
        corners = self._corners([index for member in members for index in member.segments])
        length, width, _ = np.ptp(corners, axis=(0, 1))
        return np.array([length, width, self.solid.sizes.sum() / max(length, 1e-3)])


def exposures(plan: Plan) -> Iterator[tuple[Exposure, Exposure]]:
    for bridge in plan.bridges:
        first = Exposure(plan, bridge, 1)
        yield first, Exposure(plan, bridge, -1, first)
