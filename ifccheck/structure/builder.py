"""Collects the nodes, segments, links and supports of the frame model as it is put together."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import KDTree

from ..model.arrays import Floats, Ints
from ..model.frame import Frame, Link, Segment, Support
from ..model.roles import Role
from ..model.structure import Weight
from .pieces import Piece


@dataclass
class Builder:
    nodes: list[Floats] = field(default_factory=list)
    segments: list[Segment] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    supports: list[Support] = field(default_factory=list)
    weights: list[Weight] = field(default_factory=list)
    along: dict[Piece, list[int]] = field(default_factory=lambda: defaultdict(list))  # a piece's segments
    across: dict[Piece, list[int]] = field(default_factory=lambda: defaultdict(list))
    nodes_of: dict[Piece, list[int]] = field(default_factory=lambda: defaultdict(list))
    _trees: dict[Piece, KDTree] = field(default_factory=dict)

    def node(self, point: Floats) -> int:
        self.nodes.append(point)
        return len(self.nodes) - 1

    def segment(self, segment: Segment) -> int:
        self.segments.append(segment)
        return len(self.segments) - 1

    def weigh(self, piece: Piece, role: Role, node: int, point: Floats, force: float) -> None:
        if force > 0:
            self.weights.append(Weight(piece.global_id, role, piece.material, node, point, float(force)))

    def nearest_nodes(self, piece: Piece, points: Floats) -> Ints:
        nodes = self.nodes_of[piece]
        if piece not in self._trees:
            self._trees[piece] = KDTree([self.nodes[node] for node in nodes])
        return np.array(nodes)[self._trees[piece].query(points)[1]]

    def nearest_node(self, piece: Piece, point: Floats) -> int:
        return int(self.nearest_nodes(piece, point[None])[0])

    def frame(self) -> Frame:
        nodes = np.array(self.nodes).reshape(-1, 3)
        return Frame(nodes, tuple(self.segments), tuple(self.links), tuple(self.supports))
