"""Collects the nodes, segments, links and supports of the frame model as it is put together."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from ..model.arrays import Floats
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

    def node(self, point: Floats) -> int:
        self.nodes.append(point)
        return len(self.nodes) - 1

    def segment(self, segment: Segment) -> int:
        self.segments.append(segment)
        return len(self.segments) - 1

    def weigh(self, piece: Piece, role: Role, node: int, point: Floats, force: float) -> None:
        if force > 0:
            self.weights.append(Weight(piece.global_id, role, piece.material, node, point, float(force)))

    def nearest_node(self, piece: Piece, point: Floats) -> int:
        nodes = self.nodes_of[piece]
        return nodes[int(np.linalg.norm(np.array([self.nodes[n] for n in nodes]) - point, axis=1).argmin())]

    def frame(self) -> Frame:
        nodes = np.array(self.nodes).reshape(-1, 3)
        return Frame(nodes, tuple(self.segments), tuple(self.links), tuple(self.supports))
