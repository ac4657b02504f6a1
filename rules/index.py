"""Look-ups in a structure, so that no rule reads the whole of a long bridge for each of its elements."""

from array import array
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np
from scipy.spatial import KDTree

from ifccheck.analysis.portions import Portions
from ifccheck.memory import for_one_run
from ifccheck.model.arrays import Floats, Ints, ranges
from ifccheck.model.structure import Member, Structure

T = TypeVar("T")


class Lookup(Generic[T]):
    """Items filed under keys. They come back once each, in the order in which they were given."""

    def __init__(self, filed: Iterable[tuple[T, Iterable[Hashable]]]) -> None:
        self._items: list[T] = []
        self._numbers: dict[Hashable, array[int]] = {}
        for number, (item, keys) in enumerate(filed):
            self._items.append(item)
            for key in set(keys):
                self._numbers.setdefault(key, array("i")).append(number)

    def numbers(self, keys: Iterable[Hashable]) -> list[int]:
        return sorted({number for key in keys for number in self._numbers.get(key, ())})

    def __call__(self, keys: Iterable[Hashable]) -> list[T]:
        return [self._items[number] for number in self.numbers(keys)]


class AtNodes(Generic[T]):
    """A `Lookup` by node, in arrays, since a long viaduct has very many."""

    def __init__(self, items: Sequence[T], nodes_of: Callable[[T], Iterable[int]]) -> None:
        pairs = ((node, number) for number, item in enumerate(items) for node in set(nodes_of(item)))
        nodes, numbers = np.fromiter(pairs, (np.int64, 2)).T
        order = np.argsort(nodes)
        self._items, self._nodes, self._numbers = items, nodes[order], numbers[order]

    def numbers(self, nodes: Iterable[int]) -> list[int]:
        keys = np.fromiter(nodes, np.int64)
        first, end = self._nodes.searchsorted(keys), self._nodes.searchsorted(keys, "right")
        return sorted(set(self._numbers[ranges(first, end - first)[1]].tolist()))

    def __call__(self, nodes: Iterable[int]) -> list[T]:
        return [self._items[number] for number in self.numbers(nodes)]


class Index:
    """What is `at` a node, and what is `of` a GlobalId."""

    def __init__(self, structure: Structure) -> None:
        frame, members = structure.frame, structure.members
        self.links_at = AtNodes(frame.links, lambda link: link.nodes)
        self.supports_at = AtNodes(frame.supports, lambda support: [support.node])
        self.weights_at = AtNodes(structure.weights, lambda weight: [weight.node])
        self.weights_of = Lookup((weight, [weight.global_id]) for weight in structure.weights)
        self.members_of = Lookup((member, [member.global_id]) for member in members)
        self.others_of = Lookup((other, [other.element.global_id]) for other in structure.others)
        self.decks_of = Lookup((deck, deck.global_ids) for deck in structure.decks)
        self.on_line = Lookup((bearing, [bearing.line]) for bearing in structure.bearings)
        self.members_at = AtNodes(
            members,
            lambda member: (node for index in member.segments for node in frame.segments[index].nodes),
        )
        self._structure = structure

    @cached_property
    def portions(self) -> Portions:
        """For a rule that needs a solver of its own."""
        return Portions(self._structure.frame)

    def members_near(self, point: Floats, reach: float) -> list[Member]:
        """Those with an end of a segment within this reach in plan."""
        tree, owners = self._ends
        numbers = np.unique(owners[tree.query_ball_point(point[:2], reach)])
        return [self._structure.members[number] for number in numbers]

    @cached_property
    def _ends(self) -> tuple[KDTree, Ints]:
        members, segments = self._structure.members, self._structure.frame.segments
        ends = [(segments[i].start[:2], segments[i].end[:2]) for member in members for i in member.segments]
        owners = np.repeat(np.arange(len(members)), [2 * len(member.segments) for member in members])
        return KDTree(np.reshape(ends, (-1, 2))), owners


@for_one_run
def index_of(structure: Structure) -> Index:
    return Index(structure)
