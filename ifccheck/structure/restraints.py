"""Spans, buckling lengths and unbraced lengths."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple, TypeVar

import numpy as np

from ..geometry.box import cross, norm
from ..geometry.nearby import Nearby
from ..model.arrays import UP, Floats
from ..model.roles import Role
from ..model.structure import Bay, Span
from .builder import Builder
from .chains import Chain
from .columns import FREE_END, Columns
from .pieces import Form, Kind, Piece, of_form
from .roles import Framing
from .u_frames import UFrames, on_u_frames

Stretch = TypeVar("Stretch", Bay, Span)

_BRACED_ON_THE_SKEW = 1.3  # an angle held in one plane buckles about an axis between its principal ones


class Lengths(NamedTuple):
    bays_y: Sequence[Bay] = ()
    bays_z: Sequence[Bay] = ()
    bays_top: Sequence[Bay] = ()
    bays_bottom: Sequence[Bay] = ()
    spans: Sequence[Span] = ()


class Restraints:
    def __init__(
        self,
        framing: Framing,
        builder: Builder,
        slab_nodes: Mapping[int, float],
        columns: Columns,
        plates: Nearby,
    ) -> None:
        """`slab_nodes` are the nodes of beams at which a slab bears, with the level of its top."""
        self.framing, self.skeleton, self.builder, self.slab_nodes = (
            framing,
            framing.skeleton,
            builder,
            slab_nodes,
        )
        self.columns, self._plates = columns, plates
        self._u_frames = UFrames(builder, plates)
        layout = framing.layout
        diagonal = [
            c for c in framing.chains if c.is_level and np.abs(layout.axes @ c.direction)[:2].min() > 0.26
        ]
        self._plan_braces = set(diagonal)
        self._plan_joints = {joint for chain in diagonal for joint in chain.joints}
        self._slabs = Nearby(piece.solid for piece in of_form(layout.pieces, Form.SLAB))
        self._by_slab: dict[Chain, bool] = {}
        self._held: dict[int, Floats] = {}  # by joint, for the chain in hand
        self._alike: dict[Bay, Bay] = {}  # its bays, which are mostly the same about each axis
        sloping = [chain for chain in framing.with_role(Role.DIAGONAL) if chain.direction[2] <= 0.99]
        self._triangulated = {c for web in sloping for c in framing.met(web) if c.role is Role.CHORD}

    def of(self, chain: Chain) -> dict[Piece, Lengths]:
        """Each piece gets the bays and spans that it is a part of."""
        owners = {index: piece for piece in chain.pieces for index in self.builder.along[piece]}
        if not owners:
            return {}

        def shared_out(stretches: Sequence[Stretch]) -> dict[Piece, list[Stretch]]:
            own: dict[Piece, list[Stretch]] = {piece: [] for piece in chain.pieces}
            for stretch in stretches:
                for piece in {owners[index] for index in stretch.segments}:
                    own[piece].append(stretch)
            return own

        whole = self._lengths(chain, list(owners))
        if len(chain.pieces) == 1:
            return {chain.lead: whole}
        y, z, top, bottom = (shared_out(bays) for bays in whole[:4])
        spans = shared_out(whole.spans)
        return {p: Lengths(y[p], z[p], top[p], bottom[p], spans[p]) for p in chain.pieces}

    def _lengths(self, chain: Chain, segments: list[int]) -> Lengths:
        self._held.clear()
        self._alike.clear()
        z = chain.lead.axis.up
        y = cross(z, chain.lead.axis.direction)
        if chain.role in (Role.COLUMN, Role.PILE):
            about_y, about_z = (self._column_bays(chain, segments, way) for way in (z, y))
            flanges = [
                Bay(bay.segments, bay.length, FREE_END if bay.factor >= FREE_END else 1.0) for bay in about_z
            ]
            return Lengths(about_y, about_z, flanges, flanges, [])
        about_y = self._bays(chain, segments, lambda joint: self._hold(chain, joint, z) >= 0.9)
        about_z = self._bays(
            chain, segments, lambda joint: self._hold(chain, joint, y) >= 0.9 or self._slab_holds(joint, y)
        )
        flanges = about_z
        if 0.3 < abs(y[2]) < 0.9 and chain.is_level:
            skew = self._bays(chain, segments, lambda joint: self._hold(chain, joint, y) >= 0.5)
            if len(skew) > len(about_z):
                about_z = [Bay(bay.segments, bay.length, _BRACED_ON_THE_SKEW * bay.factor) for bay in skew]
        if chain.role is Role.CHORD:
            about_y, about_z = (self._flag_half_through(chain, bays) for bays in (about_y, about_z))
            if self._lacks_a_brace(chain, about_z):
                about_z = [Bay(tuple(segments), self._length(segments), firm=False)]
        top = bottom = flanges
        if z[2] > 0.9:
            top, bottom = (self._flange_bays(chain, segments, y, side) for side in (1, -1))
        return Lengths(about_y, about_z, top, bottom, self._spans(chain, segments))

    def _cut(self, segments: list[int], at: Callable[[int], bool]) -> list[list[int]]:
        runs: list[list[int]] = [[]]
        for index in segments:
            if runs[-1] and at(self.builder.segments[index].nodes[0]):
                runs.append([])
            runs[-1].append(index)
        return runs

    def _length(self, run: list[int]) -> float:
        return sum(self.builder.segments[index].length for index in run)

    def _ends(self, run: list[int]) -> tuple[int, int]:
        return self.builder.segments[run[0]].nodes[0], self.builder.segments[run[-1]].nodes[1]

    def _is_tied(self, joint: int) -> bool:
        return joint in self.skeleton.at and any(stop.ties for stop in self.skeleton.at[joint])

    def _bays(self, chain: Chain, segments: list[int], holds: Callable[[int], bool]) -> list[Bay]:
        bays = []
        for run in self._cut(segments, holds):
            free = any(not self._is_tied(end) and not holds(end) for end in self._ends(run))
            bay = Bay(tuple(run), self._length(run), FREE_END if free else 1.0)
            bays.append(self._alike.setdefault(bay, bay))
        return bays

    def _seated(self, joint: int) -> list[Piece]:
        """The beams that lie on one another here."""
        ties = (*self.skeleton.held_by[joint], *self.skeleton.holding[joint])
        return [piece for tie in ties if tie.kind is Kind.SEAT for piece, _ in tie.ends]

    def _neighbours(self, chain: Chain, joint: int) -> list[Chain]:
        """Those that meet it here and lead somewhere."""
        seated = [self.framing.chain_of[piece] for piece in self._seated(joint)]
        return [
            other
            for other in (*self.framing.at.get(joint, ()), *seated)
            if other is not chain and other.links_joints
        ]

    def _hold(self, chain: Chain, joint: int, direction: Floats) -> float:
        """How much of `direction` the joint is held in, from 0 to 1."""
        if joint not in self.skeleton.at:
            return 0.0
        if joint not in self._held:
            self._held[joint] = self._held_ways(chain, joint)
        return norm(self._held[joint].dot(direction))

    def _held_ways(self, chain: Chain, joint: int) -> Floats:
        """Unit vectors, square to each other."""
        if joint in chain.supports and self.skeleton.is_founded(joint):
            return np.eye(3)
        axis = chain.lead.axis.direction
        # Hangers and posts alone hold a chord only through the bending of the other chord.
        in_truss = chain.role in (Role.DIAGONAL, Role.BRACING) or chain in self._triangulated
        ways = [UP] if joint in chain.supports and chain.is_level else []
        for other in self._neighbours(chain, joint):
            if (
                other.role is Role.COLUMN
                and joint in chain.supports
                and self.skeleton.is_founded(other.joints[0])
            ):
                return np.eye(3)
            if other.is_level and (chain.role is not Role.CHORD or self._is_braced_in_plan(other)):
                ways.append(other.direction * [1, 1, 0])
            elif (in_truss and other.role is Role.DIAGONAL) or (
                chain.role is Role.BRACING and not other.is_level
            ):
                ways.append(other.direction)
        if not ways:
            return np.empty((0, 3))
        rows = np.array(ways)
        _, sizes, basis = np.linalg.svd(rows - (rows @ axis)[:, None] * axis, full_matrices=False)
        return basis[sizes > 0.25]

    def _is_braced_in_plan(self, strut: Chain) -> bool:
        """Struts alone let two chords sway together."""
        return not self._plan_joints.isdisjoint(strut.joints) or self._is_by_slab(strut)

    def _is_by_slab(self, chain: Chain) -> bool:
        if chain not in self._by_slab:
            self._by_slab[chain] = bool(self._slabs.within(1.5, chain.lead.solid.centroid))
        return self._by_slab[chain]

    def _slab_holds(self, node: int, direction: Floats) -> bool:
        return node in self.slab_nodes and abs(direction[2]) < 0.3

    def _flange_bays(self, chain: Chain, segments: list[int], y: Floats, side: int) -> list[Bay]:
        sway = cache(partial(self._flange_sway, chain, y, side))
        bays = self._bays(chain, segments, lambda joint: sway(joint) < np.inf)
        sways = [sway(self.builder.segments[bay.segments[0]].nodes[0]) for bay in bays[1:]]
        return on_u_frames(chain, bays, sways) if any(sways) else bays

    def _flange_sway(self, chain: Chain, y: Floats, side: int, joint: int) -> float:
        """In m/N: 0 where the flange is held firmly, and infinite where it is not held."""
        if joint in chain.supports or (side > 0 and self._slab_holds_top(chain, joint)):
            return 0.0
        sway = np.inf
        if self._hold(chain, joint, y) < 0.9:
            return sway
        own = next(stop for stop in self.skeleton.at[joint] if self.framing.chain_of[stop.piece] is chain)
        depth, point = own.piece.axis.section.depth, own.point
        for other in self._neighbours(chain, joint):
            if abs(other.direction.dot(y)) <= 0.25:
                continue
            bar = self._piece_at(other, joint, point).axis
            rise = side * (bar.at(bar.station_of(point))[2] - point[2]) / depth
            stiff = (
                other.role is not Role.BRACING and other in self.framing.at[joint] and bar.size >= 0.3 * depth
            )
            # A cross beam at the foot of a half-through girder reaches its top flange only by a stiffener.
            low = side > 0 and own.piece.is_metal and other.is_level and rise + bar.size / depth / 2 < 0
            if low and not self._is_stiffened(point, depth):
                continue
            if stiff or rise > 0.2 or bar.size >= 0.5 * depth > abs(rise) * depth:
                is_far = rise < -0.05 and other.is_level
                if not (is_far and chain.role is Role.GIRDER and own.piece.is_metal):
                    return 0.0
                level = point[2] + side * rise * depth
                sway = min(sway, self._u_frames.flexibility(own, other, level, side))
        return sway

    def _piece_at(self, chain: Chain, joint: int, point: Floats) -> Piece:
        """Of a chain that meets the joint, or that is seated there."""
        here = [stop.piece for stop in self.skeleton.at[joint] if self.framing.chain_of[stop.piece] is chain]
        here = here or [piece for piece in self._seated(joint) if self.framing.chain_of[piece] is chain]
        return (
            here[0] if len(here) == 1 else min(here, key=lambda piece: float(piece.solid.box.distance(point)))
        )

    def _slab_holds_top(self, chain: Chain, node: int) -> bool:
        """Not if it lies on the bottom flange, or at the foot of an upstand beam."""
        rise = self.slab_nodes.get(node, -np.inf) - self.builder.nodes[node][2]
        return bool(rise > 0.2 * chain.lead.axis.section.depth)

    def _is_stiffened(self, point: Floats, depth: float) -> bool:
        near = self._plates.within(0.3, point)
        return any(s.top > point[2] + 0.3 * depth and s.bottom < point[2] - 0.15 * depth for s in near)

    def _lacks_a_brace(self, chord: Chain, bays: list[Bay]) -> bool:
        """With one open panel, the braced ones can swing as a whole."""
        if len(bays) < 2 or chord not in self.framing.top_chords or self._is_by_slab(chord):
            return False
        local, joints = self.framing.layout.local, set(chord.joints)
        joints |= {joint for other in self.framing.met(chord) if other.is_level for joint in other.joints}
        braces = self._plan_braces.intersection(other for joint in joints for other in self.framing.at[joint])
        reaches = [sorted(local(brace.stops[end].point)[0] for end in (0, -1)) for brace in braces]
        segments = (self.builder.segments[index] for bay in bays for index in bay.segments if braces)
        middles = (local((each.start + each.end) / 2)[0] for each in segments if each.length > 1)
        low, high = np.reshape(reaches, (-1, 2)).T
        return any(not ((low - 0.5 < middle) & (middle < high + 0.5)).any() for middle in middles)

    def _flag_half_through(self, chain: Chain, bays: list[Bay]) -> list[Bay]:
        flagged = []
        for bay in bays:
            inner = [self.builder.segments[index].nodes[0] for index in bay.segments[1:]]
            posts = any(o.role is Role.DIAGONAL for joint in inner for o in self.framing.at.get(joint, ()))
            flagged.append(Bay(bay.segments, bay.length, bay.factor, firm=not posts))
        return flagged

    def _spans(self, chain: Chain, segments: list[int]) -> list[Span]:
        if chain.role in (Role.BRACING, Role.DIAGONAL) or not chain.supports:
            return []
        spans = []
        for run in self._cut(segments, lambda joint: joint in chain.supports):
            free = [end not in chain.supports for end in self._ends(run)]
            length = self._length(run)
            # The stub beyond a bearing only follows the girder's end rotation.
            if not any(free) or length > max(1.0, 1.5 * chain.lead.axis.size):
                spans.append(Span(tuple(run), length, free.index(True) if any(free) else None))
        return spans

    def _column_bays(self, chain: Chain, segments: list[int], direction: Floats) -> list[Bay]:
        bays = []
        for run in self._cut(segments, lambda joint: self.columns.is_held(chain, joint, direction)):
            length, ends = self._length(run), self._ends(run)
            if chain.role is Role.PILE and any(
                t.kind is Kind.LATERAL for t in self.skeleton.held_by[ends[1]]
            ):
                bays.append(Bay(tuple(run), min(length, 6 * chain.lead.axis.size)))  # held by the soil
                continue
            # The load acts on top of the head, above the end of the column.
            rise = max(2 * (self.builder.nodes[ends[1]][2] - self.builder.segments[run[-1]].end[2]), 0.0)
            bays.append(Bay(tuple(run), length, self.columns.factor(chain, ends, direction, length, rise)))
        return bays
