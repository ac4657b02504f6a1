"""Each load case on its own, unfactored, for drawing and for the results file. NaN where unsolved."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple, Protocol

import numpy as np

from .arrays import Floats, Ints, Singles

FORCES, MOVEMENTS, VALUES = slice(0, 12), slice(12, 15), 15  # at a station


@dataclass(frozen=True, eq=False)
class Diagram:
    """One load case at equally spaced stations on every segment."""

    forces: Floats  # (segments, stations, 2, 6): the least and the greatest
    displacements: Floats  # (segments, stations, 3); a moving load stands where it deflects most
    reactions: Floats  # (supports, 3) in world axes; a moving load stands where each bears most
    loads: Floats  # (k, 4) x, y, z and size of a moving load's forces in that deflected shape


class OuterForces(NamedTuple):
    reactions: Floats  # (cases, supports, 3)
    loads: Sequence[Floats]  # by case


class Rows(Protocol):
    """(stations, cases, VALUES), which need not be in memory."""

    def __len__(self) -> int: ...

    def __getitem__(self, rows: slice, /) -> Singles: ...


class Diagrams(Mapping[str, Diagram]):
    """By load case. A short segment is stored at fewer stations, and is straight between them.

    A segment's stations follow one another from row `first` of the `blocks` laid end to end.
    """

    def __init__(
        self,
        cases: Sequence[str],
        blocks: Sequence[Rows],
        first: Ints,
        divisions: Ints,
        drawn: int,  # the divisions of every segment in a `Diagram`
        outer: OuterForces | Callable[[], OuterForces],  # which may have to wait for the analysis
    ) -> None:
        self.cases, self.blocks, self.first, self.divisions = tuple(cases), blocks, first, divisions
        self.drawn, self._outer = drawn, cache(outer) if callable(outer) else lambda: outer
        self._starts = np.cumsum([0, *map(len, blocks)])
        self._whole = lru_cache(maxsize=3)(self._diagram)

    @property
    def reactions(self) -> Floats:
        return self._outer().reactions

    @property
    def loads(self) -> Sequence[Floats]:
        return self._outer().loads

    @staticmethod
    def of(diagrams: Mapping[str, Diagram], segments: int, supports: int) -> "Diagrams":
        if isinstance(diagrams, Diagrams):
            return diagrams
        given = list(diagrams.values())
        stations = given[0].forces.shape[1] if given else 2
        values = np.zeros((segments * stations, len(given), VALUES), np.float32)
        for index, diagram in enumerate(given):
            values[:, index, FORCES] = diagram.forces.reshape(-1, 12)
            values[:, index, MOVEMENTS] = diagram.displacements.reshape(-1, 3)
        reactions = np.array([diagram.reactions for diagram in given]).reshape(len(given), supports, 3)
        return Diagrams(
            list(diagrams),
            [values],
            stations * np.arange(segments),
            np.full(segments, stations - 1),
            stations - 1,
            OuterForces(reactions, [diagram.loads for diagram in given]),
        )

    def __len__(self) -> int:
        return len(self.cases)

    def __iter__(self) -> Iterator[str]:
        return iter(self.cases)

    def __contains__(self, case: object) -> bool:
        return case in self.cases

    def __getitem__(self, case: str) -> Diagram:
        """Of the whole frame, which is costly on a large one. `forces` reads a few segments."""
        if case not in self.cases:
            raise KeyError(case)
        return self._whole(self.cases.index(case))

    def forces(self, segments: Sequence[int]) -> dict[str, Floats]:
        """By case: (segments, stations, 2, 6), at the stations of the most finely divided of them."""
        chosen = np.array(segments, np.int64)
        values = self._read(chosen, int(self.divisions[chosen].max(initial=1)), slice(None))
        forces = values[..., FORCES].reshape(*values.shape[:3], 2, 6)
        return {case: forces[:, :, index] for index, case in enumerate(self.cases)}

    def _diagram(self, index: int) -> Diagram:
        values = self._read(np.arange(len(self.first)), self.drawn, slice(index, index + 1))[:, :, 0]
        forces = values[..., FORCES].reshape(*values.shape[:2], 2, 6)
        return Diagram(forces, values[..., MOVEMENTS], self.reactions[index], self.loads[index])

    def _read(self, segments: Ints, divisions: int, cases: slice) -> Floats:
        parts = self.divisions[segments, None]
        at = parts * np.arange(divisions + 1) / divisions
        before = np.minimum(at.astype(np.int64), parts - 1)
        rows, share = self.first[segments, None] + before, (at - before)[..., None, None]
        values = np.empty((*at.shape, len(self.cases[cases]), VALUES))
        block_of = self._starts.searchsorted(self.first[segments], "right") - 1
        for index in np.unique(block_of):
            own = np.flatnonzero(block_of == index)
            wanted = rows[own] - self._starts[index]
            least = wanted.min()
            stored = self.blocks[index][least : wanted.max() + 2][:, cases]
            values[own] = stored[wanted - least] * (1 - share[own]) + stored[wanted - least + 1] * share[own]
        return values
