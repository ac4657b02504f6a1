"""Joins a grillage to its beams: vertically all along them, and in plan at as few places as will do."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cache

import numpy as np

from ..geometry.box import axes_along
from ..model.arrays import Floats
from ..model.frame import Link
from ..model.roles import Role
from .builder import Builder, nearest
from .chains import Chain
from .fixity import held, is_cast_with_slab
from .grillage import Grillage
from .pieces import Piece
from .roles import Framing
from .slabs import Rest

_DRAG = 5e7  # N/m; several rigid ties along the bridge would lock the girders' end rotations together
_ROW = 1.5  # joints this close along the bridge are one cross frame


class SlabLinks:
    def __init__(self, builder: Builder, framing: Framing, grillage: Grillage, rests: list[Rest]) -> None:
        self.builder, self.framing, self.grillage, self.rests = builder, framing, grillage, rests
        self._nodes = grillage.nodes[grillage.nodes >= 0]
        self._plan = np.array([builder.nodes[node] for node in self._nodes.tolist()])[:, :2]
        self._cast = {tie: is_cast_with_slab(tie, framing) for tie in {rest.tie for rest in rests}}

    def _over(self, points: list[Floats]) -> list[int]:
        return self._nodes[nearest(self._plan, np.array(points)[:, :2])].tolist()

    def _under(self, rests: list[Rest]) -> dict[Rest, int]:
        """The beam's node at each."""
        by_beam: dict[Piece, list[Rest]] = defaultdict(list)
        for rest in rests:
            by_beam[rest.beam].append(rest)
        nodes: dict[Rest, int] = {}
        for beam, own in by_beam.items():
            found = self.builder.nearest_nodes(beam, np.array([rest.point for rest in own]))
            nodes.update(zip(own, found.tolist(), strict=True))
        return nodes

    def bear(self) -> dict[int, float]:
        """Returns the beams' nodes that the slab bears on, with the level of its top at each."""
        if not self.rests:
            return {}
        plan = np.array([rest.point[:2] for rest in self.rests])
        spread = np.linalg.svd(plan - plan.mean(axis=0), compute_uv=False)[-1] / np.sqrt(len(plan))
        one_beam = spread < 0.15  # it would let the slab roll off
        linked: dict[tuple[int, Chain], int] = {}
        anchored = set()
        rests = sorted(self.rests, key=lambda rest: round(abs(rest.station - rest.beam.axis.length / 2), 2))
        under, shared_held = self._under(rests), cache(held)
        level_axes = cache(lambda x, y: axes_along(np.array([x, y, 0.0])))
        for rest, over in zip(rests, self._over([rest.point for rest in rests]), strict=True):
            key = (over, self.framing.chain_of[rest.beam])
            if key in linked:
                continue
            linked[key] = under[rest]
            cast = self._cast[rest.tie]
            stiffness = shared_held(cast and rest.tie not in anchored, cast, 1, cast or one_beam, 0, 0)
            anchored.add(rest.tie)
            axes = level_axes(*rest.beam.axis.tangent(rest.station)[:2].tolist())
            self.builder.links.append(
                Link(rest.beam.global_id, (key[0], linked[key]), rest.point, axes, stiffness)
            )
        tops = dict(zip(self._nodes.tolist(), self.grillage.tops[self.grillage.nodes >= 0], strict=True))
        return {node: float(tops[over]) for (over, _), node in linked.items()}

    def hold_in_plan(
        self, units: Mapping[Piece, int], beams: Mapping[int, list[Chain]], anchors: Floats
    ) -> None:
        """`beams` are each unit's level chains, and `anchors` the stations of the fixed bearings."""
        by_unit: dict[int, list[Rest]] = defaultdict(list)
        for rest in self.rests:
            if not self._cast[rest.tie]:
                by_unit[units[rest.beam]].append(rest)
        for unit, rests in by_unit.items():
            for node, stiffness in self._ties(self._holds(beams[unit], rests), anchors).items():
                point = self.builder.nodes[node]
                (over,) = self._over([point])
                at = np.append(point[:2], self.builder.nodes[over][2])
                link = Link(
                    self.grillage.slabs[0].global_id, (over, node), at, self.framing.layout.axes, stiffness
                )
                self.builder.links.append(link)

    def _holds(self, chains: list[Chain], rests: list[Rest]) -> list[dict[int, Floats]]:
        """For each main member under the slab, the joints that it could be tied to, with their places."""
        layout = self.framing.layout
        tops = self.grillage.tops[self.grillage.nodes >= 0]
        low, high = self.grillage.grid.bounds[:, 0] + [-_ROW, _ROW]
        level, reach = float(tops.mean()), 2.5 + float(np.ptp(tops))
        near = [c for c in chains if c.role is not Role.BRACING and abs(c.lead.solid.top - level) < reach]
        holds = []
        for chain in [c for c in near if c.role in (Role.GIRDER, Role.CHORD)] or near:
            joints, places = self.framing.places(chain)
            under = (low <= places[:, 0]) & (places[:, 0] <= high)
            holds.append(dict(zip(joints[under].tolist(), places[under], strict=True)))
        places_held = np.array([place for hold in holds for place in hold.values()]).reshape(-1, 3)
        if len(places_held) and np.ptp(places_held[:, :2], axis=0).max() > _ROW / 2:
            return [hold for hold in holds if hold]
        # A panel that lies between cross frames is tied to the beams beneath it.
        own: dict[Piece, dict[int, Floats]] = defaultdict(dict)
        for rest, node in self._under(rests).items():
            own[rest.beam][node] = layout.local(rest.point)
        return list(own.values())

    def _ties(self, holds: list[dict[int, Floats]], anchors: Floats) -> dict[int, Floats]:
        """Sideways once at each cross frame, and lengthways once on each member, near the fixed bearings."""
        place = {node: point for hold in holds for node, point in hold.items()}
        rows: list[list[int]] = []
        for node in sorted(place, key=lambda node: place[node][0]):
            if rows and place[node][0] - place[rows[-1][0]][0] < _ROW / (1 if len(holds) > 1 else 3):
                rows[-1].append(node)
            else:
                rows.append([node])
        ties: dict[int, Floats] = defaultdict(lambda: np.zeros(6))
        middle = self.grillage.grid.bounds.mean(axis=0)
        for row in rows:
            central = min(
                row, key=lambda n: (round(abs(place[n][1] - middle[1]), 1), place[n][1], -place[n][2])
            )
            ties[central][1] = _DRAG
        fixed = anchors if len(anchors) else middle[:1]
        for hold in holds:
            ties[min(hold, key=lambda node: np.abs(place[node][0] - fixed).min())][0] = _DRAG
        return ties
