"""Points that are tied to the frame, each with a size: a share of a load, or a weight."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
from scipy import sparse

from ..model.arrays import UP, Bools, Floats, Ints
from ..model.deck import Deck
from ..model.frame import Frame
from .loads import POINT, Loads, SegmentLoads
from .pins import past_pins

ON_NODE = -1
_INSIDE = 1e-6  # of a segment's length; a load at its very end must still be on it


@dataclass(frozen=True, eq=False)
class Lumps:
    """Each is tied by a rigid arm to the axis of a segment, or else to a node."""

    points: Floats  # (k, 3)
    sizes: Floats
    nodes: Ints  # on a segment, its first node
    segments: Ints  # or ON_NODE
    at: Floats  # along the segment
    roots: Floats  # (k, 3) where the arm starts

    def __len__(self) -> int:
        return len(self.sizes)

    @classmethod
    def on_nodes(cls, frame: Frame, nodes: Ints, points: Floats, sizes: Floats) -> Self:
        count = len(nodes)
        return cls(points, sizes, nodes, np.full(count, ON_NODE), np.zeros(count), frame.nodes[nodes])

    @classmethod
    def on_axes(cls, frame: Frame, segments: Ints, shares: Floats, sizes: Floats) -> Self:
        """`shares` run from 0 at a segment's start to 1 at its end."""
        starts, runs = _lines(frame, segments)
        shares = shares.clip(_INSIDE, 1 - _INSIDE)
        points = starts + shares[:, None] * runs
        nodes = np.array([frame.segments[index].nodes[0] for index in segments], np.int64)
        return cls(points, sizes, nodes, segments, shares * np.linalg.norm(runs, axis=1), points)

    @classmethod
    def on_nearest(cls, frame: Frame, segments: Ints, points: Floats, sizes: Floats) -> Self:
        starts, runs = _lines(frame, segments)
        squares = (runs**2).sum(axis=1).clip(1e-18)
        nearest, shares = np.zeros(len(points), np.int64), np.zeros(len(points))
        for index, point in enumerate(points):
            along = (((point - starts) * runs).sum(axis=1) / squares).clip(0, 1)
            nearest[index] = np.linalg.norm(point - starts - along[:, None] * runs, axis=1).argmin()
            shares[index] = along[nearest[index]]
        return replace(cls.on_axes(frame, segments[nearest], shares, sizes), points=points)

    @classmethod
    def on_deck(cls, frame: Frame, deck: Deck, points: Floats, sizes: Floats) -> Self:
        """Shared between the deck's nodes by the lever rule, as traffic is."""
        shares = deck.shares(deck.to_deck(points), len(frame.nodes)).tocoo()
        shifts = points - shares @ frame.nodes
        places = frame.nodes[shares.col] + shifts[shares.row]
        return cls.on_nodes(frame, shares.col.astype(np.int64), places, sizes[shares.row] * shares.data)

    @classmethod
    def weights_of(cls, frame: Frame, loads: Loads) -> "Lumps":
        """The downward nodal and point forces of one row, at the level of the frame."""
        down, along = -loads.nodal.toarray()[0, 2::6], loads.along
        nodes = np.flatnonzero(down > 0)
        own = (along.kinds == POINT) & (along.vectors[:, 2] < 0)
        lengths = np.array([frame.segments[index].length for index in along.segments[own]])
        return cls.joined(
            [
                cls.on_nodes(frame, nodes, frame.nodes[nodes], down[nodes]),
                cls.on_axes(frame, along.segments[own], along.at[own] / lengths, -along.vectors[own, 2]),
            ]
        )

    @classmethod
    def joined(cls, parts: Sequence["Lumps"]) -> Self:
        return cls(*(np.concatenate([getattr(part, f.name) for part in parts]) for f in fields(cls)))

    def picked(self, chosen: Bools | Ints) -> "Lumps":
        return Lumps(*(getattr(self, f.name)[chosen] for f in fields(self)))

    def scaled(self, factor: float | Floats) -> "Lumps":
        return replace(self, sizes=self.sizes * factor)

    def centred(self) -> "Lumps":
        return replace(self, points=self.roots)

    def raised(self, height: float) -> "Lumps":
        return replace(self, points=self.points + height * UP)

    def pushed(self, frame: Frame, way: Floats) -> Loads:
        """One row: each size times `way`, which is one vector or one for each lump."""
        return self.rows(frame, np.zeros(len(self), np.int64), self.sizes[:, None] * way, 1)

    def rows(self, frame: Frame, rows: Ints, forces: Floats, count: int) -> Loads:
        """`count` rows, in one of which each lump has its force."""
        vectors = np.hstack([forces, np.cross(self.points - self.roots, forces)])
        hung = self.segments == ON_NODE
        columns = 6 * self.nodes[hung, None] + np.arange(6)
        entries = vectors[hung].ravel(), (np.repeat(rows[hung], 6), columns.ravel())
        nodal = past_pins(frame, sparse.csr_array(entries, shape=(count, 6 * len(frame.nodes))))
        kinds = np.full((~hung).sum(), POINT)
        along = SegmentLoads(rows[~hung], self.segments[~hung], self.at[~hung], kinds, vectors[~hung])
        return Loads(nodal, along)


def _lines(frame: Frame, segments: Ints) -> tuple[Floats, Floats]:
    ends = np.array([(frame.segments[i].start, frame.segments[i].end) for i in segments]).reshape(-1, 2, 3)
    return ends[:, 0], ends[:, 1] - ends[:, 0]
