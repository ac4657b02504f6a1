"""Look-ups in a structure, so that no rule reads the whole of a long bridge for each of its elements."""

from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np
from scipy.spatial import KDTree

from ifccheck.analysis.portions import Portions
from ifccheck.memory import for_one_run
from ifccheck.model.arrays import Floats, Ints
from ifccheck.model.structure import Member, Structure

T = TypeVar("T")


class Lookup(Generic[T]):
    """Items filed under keys. They come back once each, in the order in which they were given."""

    def __init__(self, filed: Iterable[tuple[T, Iterable[Hashable]]]) -> None:
        self._items: list[T] = []
        self._numbers: dict[Hashable, tuple[int, ...]] = {}
        for number, (item, keys) in enumerate(filed):
            self._items.append(item)
            own = (number,)  # most keys have one item, and share this
            for key in set(keys):
                self._numbers[key] = self._numbers[key] + own if key in self._numbers else own

    def numbers(self, keys: Iterable[Hashable]) -> list[int]:
        return sorted({number for key in keys for number in self._numbers.get(key, ())})

    def __call__(self, keys: Iterable[Hashable]) -> list[T]:
        return [self._items[number] for number in self.numbers(keys)]


class Index:
    """What is `at` a node, and what is `of` a GlobalId."""

    def __init__(self, structure: Structure) -> None:
        frame, members = structure.frame, structure.members
        self.links_at = Lookup((link, link.nodes) for link in frame.links)
        self.supports_at = Lookup((support, [support.node]) for support in frame.supports)
        self.weights_at = Lookup((weight, [weight.node]) for weight in structure.weights)
        self.weights_of = Lookup((weight, [weight.global_id]) for weight in structure.weights)
        self.members_of = Lookup((member, [member.global_id]) for member in members)
        self.others_of = Lookup((other, [other.element.global_id]) for other in structure.others)
        self.decks_of = Lookup((deck, deck.global_ids) for deck in structure.decks)
        self.on_line = Lookup((bearing, [bearing.line]) for bearing in structure.bearings)
        self.members_at = Lookup(
            (member, [node for index in member.segments for node in frame.segments[index].nodes])
            for member in members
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
