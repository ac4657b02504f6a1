"""Divides a frame and its loads into portions that do not touch, which are then solved one by one."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..model.arrays import Ints
from ..model.frame import Frame, Segment
from .loads import Loads, SegmentLoads
from .packed import PackedFrame
from .solver import Solver
from .stability import connected

SMALL = 800  # nodes; smaller structures share a portion


class _Sorted:
    """Items numbered from zero, each in one group."""

    def __init__(self, group_of: NDArray[np.integer], count: int) -> None:
        self._order = np.argsort(group_of, kind="stable").astype(np.int32)
        self.sizes = np.bincount(group_of, minlength=count)
        self._starts = np.cumsum(self.sizes) - self.sizes

    def items(self, group: int) -> Ints:
        return self._order[self._starts[group] :][: self.sizes[group]].astype(np.int64)


class Groups(_Sorted):
    def __init__(self, group_of: Ints, count: int) -> None:
        super().__init__(group_of, count)
        self.group_of = group_of.astype(np.int32)
        self.places = np.empty(len(group_of), np.int64)  # each item's number within its group
        self.places[self._order] = np.arange(len(group_of)) - self._starts[group_of[self._order]]

    def find(self, item: int) -> tuple[int, int]:
        """Its group, and its place in that."""
        return int(self.group_of[item]), int(self.places[item])


class Portions:
    """`springs` are the links, then the supports. `together` lists sets of segments that must not part."""

    def __init__(self, frame: Frame, together: Iterable[Sequence[int]] = ()) -> None:
        self.whole = frame
        ends = np.array([segment.nodes for segment in frame.segments], np.int64).reshape(-1, 2)
        pairs = [link.nodes for link in frame.links] + [(s.node, s.node) for s in frame.supports]
        springs = np.array(pairs, np.int64).reshape(-1, 2)
        ties = [np.column_stack([ends[list(own), 0], np.full(len(own), ends[own[0], 0])]) for own in together]
        portion_of = _packed(connected(len(frame.nodes), np.vstack([ends, springs, *ties])))
        self.count = int(portion_of.max(initial=0)) + 1
        self.nodes, self.segments, self.springs = (
            Groups(portion_of[nodes], self.count) for nodes in (slice(None), ends[:, 0], springs[:, 0])
        )
        self._last: tuple[int, Solver] | None = None

    def solver(self, portion: int) -> Solver:
        """The last one is kept, since small structures that share a portion ask for it in turn."""
        last = self._last
        if last is None or last[0] != portion:
            self._last = last = portion, Solver(self.packed(portion))
        return last[1]

    def own_segments(self, portion: int) -> tuple[Segment, ...]:
        """They keep the whole frame's numbers for their nodes."""
        return tuple(map(self.whole.segments.__getitem__, self.segments.items(portion).tolist()))

    def frame(self, portion: int) -> Frame:
        if self.count == 1:
            return self.whole
        frame, place = self._loose(portion), self.nodes.places.item
        segments = (replace(s, nodes=(place(s.nodes[0]), place(s.nodes[1]))) for s in frame.segments)
        return replace(frame, segments=tuple(segments))

    def packed(self, portion: int) -> PackedFrame:
        packed = PackedFrame.of(self._loose(portion))
        return replace(packed, beams=replace(packed.beams, nodes=self.nodes.places[packed.beams.nodes]))

    def _loose(self, portion: int) -> Frame:
        """All but its segments have the portion's own numbers for their nodes."""
        whole, place = self.whole, self.nodes.places.item
        springs = self.springs.items(portion) - len(whole.links)
        links = [whole.links[index] for index in springs[springs < 0].tolist()]
        supports = [whole.supports[index] for index in springs[springs >= 0].tolist()]
        return Frame(
            whole.nodes[self.nodes.items(portion)],
            self.own_segments(portion),
            tuple(replace(link, nodes=(place(link.nodes[0]), place(link.nodes[1]))) for link in links),
            tuple(replace(support, node=place(support.node)) for support in supports),
        )


def _packed(structure_of: Ints) -> Ints:
    portions, portion, held = [], -1, SMALL
    for size in np.bincount(structure_of).tolist():
        if held + size > SMALL:
            portion, held = portion + 1, 0
        held += size
        portions.append(portion)
    return np.array(portions, np.int64)[structure_of]


class DividedLoads:
    """Sorted once, so that taking a portion's loads costs nothing for the rest of the frame."""

    def __init__(self, portions: Portions, loads: Loads) -> None:
        self._portions, self._loads, self._nodal = portions, loads, sparse.csr_array(loads.nodal)
        self._entries = _Sorted(portions.nodes.group_of[self._nodal.indices // 6], portions.count)
        self._items = _Sorted(portions.segments.group_of[loads.along.segments], portions.count)
        self.loaded = set(np.flatnonzero(self._entries.sizes + self._items.sizes).tolist())

    def on(self, portion: int) -> Loads:
        """All the rows, with the portion's own numbers for nodes and segments."""
        portions, along = self._portions, self._loads.along
        entries, items = self._entries.items(portion), self._items.items(portion)
        node, freedom = np.divmod(self._nodal.indices[entries], 6)
        starts = entries.searchsorted(self._nodal.indptr)
        nodal = sparse.csr_array(
            (self._nodal.data[entries], 6 * portions.nodes.places[node] + freedom, starts),
            shape=(len(self._loads), 6 * len(portions.nodes.items(portion))),
        )
        segments = portions.segments.places[along.segments[items]]
        own = SegmentLoads(
            along.rows[items], segments, along.at[items], along.kinds[items], along.vectors[items]
        )
        return Loads(nodal, own)
