"""The concurrent forces at each extreme of a moving load."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..model.arrays import Floats, Ints, Singles
from ..model.effects import MY, MZ, VZ
from ..progress import Progress
from .beams import carried, ragged
from .extremes import Readings, directions, is_bending, worst
from .influence import Influences
from .loads import Convoy, MovingAction, Spread
from .search import concurrent
from .threads import each
from .traffic import Traffic

CHUNK, FEWEST = 800_000, 24  # ordinates at a time, to stay in the cache; and places, to be worth a call
LONGEST = 300  # stations; about as far as a load is felt


@dataclass(frozen=True, eq=False)
class Envelope:
    values: Singles  # (stations, directions, 6), without impact
    first: Ints  # each segment's first station
    divisions: Ints

    def forces(self, segments: Ints, shares: Floats, count: int | None = None) -> Floats:
        """(places, directions, 6). An envelope of straight lines is convex, so blending two ends is safe."""
        row, share = self._between(segments, shares)
        return self.values[row, :count] * (1 - share) + self.values[row + 1, :count] * share

    def acts(self, segment: int, share: float, direction: int) -> bool:
        at = share * int(self.divisions[segment])
        first = int(self.first[segment])
        return bool(self.values[first + math.floor(at) : first + math.ceil(at) + 1, direction].any())

    def ranges(self, segments: Ints, shares: Floats) -> Floats:
        """(places, 2, 6): the least and the greatest of each force."""
        row, share = self._between(segments, shares)
        single = np.arange(6)
        own = self.values[:, [2 * single + 1, 2 * single], single]
        return np.asarray(own[row] * (1 - share) + own[row + 1] * share)

    def _between(self, segments: Ints, shares: Floats) -> tuple[Ints, Floats]:
        at = shares * self.divisions[segments]
        before = np.minimum(at.astype(int), self.divisions[segments] - 1)
        return self.first[segments] + before, (at - before)[:, None, None]


def find_envelopes(traffic: Traffic, influences: Influences, progress: Progress) -> dict[str, Envelope]:
    searches = [_Search(traffic, influences, action) for action in traffic.actions.values()]
    done, total = 0, len(searches) * len(traffic.solver.beams)
    progress("Moving loads", done, total)
    for region in influences.regions():
        for count in each(lambda task: task(), [task for s in searches for task in s.tasks(region)]):
            done += count
            progress("Moving loads", done, total)
    return {search.action.key: search.envelope for search in searches}


class _Search:
    def __init__(self, traffic: Traffic, influences: Influences, action: MovingAction) -> None:
        self.action, self._influences, self._units = action, influences, traffic.units
        self._readings: Readings = traffic.readings
        self._lengths = traffic.solver.beams.lengths
        # Forces are linear along a segment that the load does not stand on, so its ends are enough.
        self._ridden = np.zeros(len(self._lengths), bool)
        for part in action.parts:
            self._ridden[part.route.loads.along.segments] = True
        parts = np.where(self._ridden, self._readings.divisions, 1)
        values = np.zeros((int((parts + 1).sum()), 2 * self._readings.sums.shape[1], 6), np.float32)
        self.envelope = Envelope(values, np.cumsum(parts + 1) - parts - 1, parts)

    def tasks(self, region: Ints) -> Iterator[Callable[[], int]]:
        """Each fills stations of its own, and returns the number of segments that it dealt with."""
        plain, ridden = region[~self._ridden[region]], region[self._ridden[region]]
        kinds, kind_of = np.unique(self._readings.sought[plain], axis=0, return_inverse=True)
        for kind, sought in enumerate(kinds):
            chosen = plain[kind_of.ravel() == kind]
            for chunk in self._chunks(len(chosen), 2 * sought.sum()):
                yield partial(self._fill_ends, np.sort(chosen[chunk]), np.flatnonzero(sought))
        owner, step = ragged(self.envelope.divisions[ridden] + 1)
        for chunk in self._chunks(len(owner), 12):
            yield partial(self._fill_stations, ridden[owner[chunk]], step[chunk])

    def _chunks(self, count: int, sums: int) -> Iterator[slice]:
        routes = (part.route for part in self.action.parts)
        size = max(len(route.offsets) * min(len(route.stations), LONGEST) for route in routes)
        step = max(FEWEST, CHUNK // (size * sums))
        return (slice(first, first + step) for first in range(0, count, step))

    def _fill_ends(self, segments: Ints, sought: Ints) -> int:
        for part in self.action.parts:
            if found := self._influences.surfaces(part.route, segments, np.zeros(len(segments))):
                self._add_ends(part, segments, sought, *found)
        return len(segments)

    def _add_ends(
        self, part: Convoy | Spread, segments: Ints, sought: Ints, surfaces: Singles, window: range
    ) -> None:
        sums, lengths = self._readings.sums[segments], self._lengths[segments, None]
        varying = sought[sums[0, sought][:, [MY, MZ]].any(axis=1)]
        at_end = sums[:, varying] @ carried(np.eye(6), lengths).transpose(0, 2, 1)
        bending = is_bending(sums[0, np.concatenate([sought, varying])])
        both_ends = np.concatenate([sums[:, sought], at_end], axis=1)
        starts, towards = concurrent(part, surfaces, window, both_ends, bending), directions(sums)
        for end in range(2):
            candidates = carried(starts, end * lengths)
            steps = self._units[part.route].shear_steps(segments, end, window)
            if steps is not None:
                both = np.concatenate([surfaces, surfaces[:, [VZ]] + steps[:, None]], axis=1)
                shear = np.broadcast_to(np.eye(7)[6], (len(segments), 1, 7))
                stepped = concurrent(part, both, window, shear, np.zeros(1, bool))
                beside = carried(stepped[..., :6], end * lengths)
                beside[..., VZ] = stepped[..., 6]
                candidates = np.concatenate([candidates, beside], axis=1)
            self.envelope.values[self.envelope.first[segments] + end] += worst(candidates, towards)

    def _fill_stations(self, segments: Ints, steps: Ints) -> int:
        envelope, sums = self.envelope, self._readings.sums[segments]
        x = self._lengths[segments] * steps / envelope.divisions[segments]
        for part in self.action.parts:
            if found := self._influences.surfaces(part.route, segments, x):
                forces = concurrent(part, *found, sums, is_bending(sums[0]))
                envelope.values[envelope.first[segments] + steps] += forces
        return int((steps == 0).sum())
