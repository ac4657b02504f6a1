"""Collects the nodes, segments, links and supports of the frame model as it is put together."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from ..model.arrays import Floats, Ints
from ..model.frame import Frame, Link, Segment, Support
from ..model.roles import Role
from ..model.structure import Weight
from .pieces import Piece

_MOST_DISTANCES = 100_000  # beyond this, a tree is quicker


def nearest(places: Floats, points: Floats) -> Ints:
    """For each point, the index of the nearest place."""
    if len(places) * len(points) > _MOST_DISTANCES:
        return np.asarray(KDTree(places).query(points)[1])
    return np.asarray(cdist(points, places, "sqeuclidean").argmin(axis=1))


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

    def add_nodes(self, points: Floats) -> Ints:
        self.nodes.extend(points)
        return np.arange(len(self.nodes) - len(points), len(self.nodes))

    def segment(self, segment: Segment) -> int:
        self.segments.append(segment)
        return len(self.segments) - 1

    def weigh(self, piece: Piece, role: Role, node: int, point: Floats, force: float) -> None:
        if force > 1e-6:  # less is the rounding of a stub of no length
            self.weights.append(Weight(piece.global_id, role, piece.material, node, point, float(force)))

    def nearest_nodes(self, piece: Piece, points: Floats) -> Ints:
        nodes = self.nodes_of[piece]
        return np.array(nodes)[nearest(np.array([self.nodes[node] for node in nodes]), points)]

    def nearest_node(self, piece: Piece, point: Floats) -> int:
        return int(self.nearest_nodes(piece, point[None])[0])

    def frame(self) -> Frame:
        nodes = np.array(self.nodes).reshape(-1, 3)
        return Frame(nodes, tuple(self.segments), tuple(self.links), tuple(self.supports))
