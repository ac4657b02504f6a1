"""The places along a member at which it is checked, with their factored forces."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ifccheck.checking.rule import Context
from ifccheck.model.arrays import Floats, Ints
from ifccheck.model.effects import Level, Placement
from ifccheck.model.frame import Segment
from ifccheck.model.structure import Member


@dataclass(frozen=True, eq=False)
class Stations:
    member: Member
    context: Context
    run: tuple[int, ...]  # the segments, in order
    forces: Floats  # (sets, stations, 6)
    combinations: tuple[str, ...]
    segment_ids: Ints
    positions: Floats
    points: Floats
    analysed: Ints | None  # the nearest station of the analysis; None if the forces are not its own
    _dimensions: dict[str, Floats] = field(default_factory=dict, init=False)

    @property
    def count(self) -> int:
        return len(self.positions)

    @cached_property
    def segments(self) -> list[Segment]:
        return [self.context.structure.frame.segments[index] for index in self.segment_ids]

    def dimension(self, name: str) -> Floats:
        """A field of each station's `Section`."""
        if name not in self._dimensions:
            self._dimensions[name] = np.array([getattr(segment.section, name) for segment in self.segments])
        return self._dimensions[name].copy()

    def placement(self, force_set: int, station: int) -> Placement | None:
        if self.analysed is None:
            return None
        return self.context.effects.placement(
            self.run, Level.FACTORED, force_set, int(self.analysed[station])
        )

    def by_combination(self, values: Floats) -> Floats:
        """Gives each set the greatest value among the sets of its combination."""
        names = np.array(self.combinations)
        greatest = {name: values[names == name].max(axis=0) for name in set(self.combinations)}
        return np.array([greatest[name] for name in self.combinations])

    def refined(self, step: float) -> "Stations":
        """With stations at most `step` apart, so that no change in the bars falls between two."""
        gaps = np.diff(self.positions) * (np.diff(self.segment_ids) == 0)
        pieces = np.maximum(np.ceil(gaps / step - 1e-9), 1).astype(int)
        places = np.concatenate([*(i + np.arange(n) / n for i, n in enumerate(pieces)), [self.count - 1]])
        before = places.astype(int)
        after, share = np.minimum(before + 1, self.count - 1), places - before
        return replace(
            self,
            forces=self.forces[:, before] + (self.forces[:, after] - self.forces[:, before]) * share[:, None],
            segment_ids=self.segment_ids[before],
            positions=self.positions[before] + (self.positions[after] - self.positions[before]) * share,
            points=self.points[before] + (self.points[after] - self.points[before]) * share[:, None],
            analysed=np.rint(places).astype(np.int64),
        )


def stations_of(member: Member, context: Context, run: Sequence[int]) -> Stations:
    demand = context.demand(run, Level.FACTORED)
    return Stations(
        member,
        context,
        tuple(run),
        demand.forces,
        demand.combinations,
        demand.segments,
        demand.positions,
        demand.points,
        np.arange(len(demand.positions)),
    )
