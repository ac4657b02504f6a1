"""The concurrent forces at each extreme of a moving load, and where the load then stands."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy import sparse

from ..model.arrays import Bools, Floats, Ints
from ..model.effects import MY, MZ, VZ, N
from .beams import carried, ragged
from .extremes import directions, worst
from .influence import Influences
from .loads import Convoy, Loads, MovingAction, Spread
from .search import Singles, Stand, search
from .solver import Solver

CHUNK = 3_000_000  # ordinates held at a time
RECENT = 16  # positions that are kept, since a member's rules ask for the same few
Part = Convoy | Spread


class Envelope:
    """`sums` is (segments, sums, 6), and `sought` marks those that get a search of their own."""

    def __init__(
        self,
        solver: Solver,
        influences: Influences,
        action: MovingAction,
        sums: Floats,
        sought: Bools,
        parts: Ints,
    ) -> None:
        self.solver, self.influences, self.action = solver, influences, action
        self._sums, self._sought = sums, sought
        self._stands: dict[tuple[int, float, int], list[Stand]] = {}
        # Forces are linear along a segment that the load does not stand on, so its ends are enough.
        self._ridden = np.zeros(len(sums), bool)
        for part in action.parts:
            self._ridden[part.route.loads.along.segments] = True
        self.divisions = np.where(self._ridden, parts, 1)
        self._first = np.cumsum(self.divisions + 1) - self.divisions - 1
        self._forces = np.zeros((int((self.divisions + 1).sum()), 2 * sums.shape[1], 6), np.float32)

    def fill(self) -> Iterator[int]:
        """Finds every extreme, and yields the number of segments dealt with as it goes."""
        order = np.argsort(self.influences.chainage[self.solver.beams.nodes[:, 0]], kind="stable")
        kinds, kind_of = np.unique(self._sought, axis=0, return_inverse=True)
        for part in self.action.parts:
            for kind, sought in enumerate(kinds):
                chosen = order[(kind_of[order] == kind) & ~self._ridden[order]]
                for chunk in _chunks(len(chosen), part, 2 * sought.sum()):
                    self._fill_ends(part, chosen[chunk], np.flatnonzero(sought))
                    yield len(chosen[chunk])
            ridden = order[self._ridden[order]]
            owner, step = ragged(self.divisions[ridden] + 1)
            for chunk in _chunks(len(owner), part, 12):
                self._fill_stations(part, ridden[owner[chunk]], step[chunk])
                yield int((step[chunk] == 0).sum())

    def _fill_ends(self, part: Part, segments: Ints, sought: Ints) -> None:
        found = self.influences.surfaces(part.route, segments, np.zeros(len(segments)))
        if found is None:
            return
        surfaces, window = found
        sums, lengths = self._sums[segments], self.solver.beams.lengths[segments, None]
        varying = sought[sums[0, sought][:, [MY, MZ]].any(axis=1)]
        at_end = sums[:, varying] @ carried(np.eye(6), lengths).transpose(0, 2, 1)
        bending = _is_bending(sums[0, np.concatenate([sought, varying])])
        starts = concurrent(part, *found, np.concatenate([sums[:, sought], at_end], axis=1), bending)
        for end in range(2):
            candidates = carried(starts, end * lengths)
            steps = self.influences.shear_steps(part.route, segments, end, window)
            if steps is not None:
                both = np.concatenate([surfaces, surfaces[:, [VZ]] + steps[:, None]], axis=1)
                shear = np.broadcast_to(np.eye(7)[6], (len(segments), 1, 7))
                stepped = concurrent(part, both, window, shear, np.zeros(1, bool))
                beside = carried(stepped[..., :6], end * lengths)
                beside[..., VZ] = stepped[..., 6]
                candidates = np.concatenate([candidates, beside], axis=1)
            self._forces[self._first[segments] + end] += worst(candidates, directions(sums))

    def _fill_stations(self, part: Part, segments: Ints, steps: Ints) -> None:
        x = self.solver.beams.lengths[segments] * steps / self.divisions[segments]
        found = self.influences.surfaces(part.route, segments, x)
        if found is not None:
            sums = self._sums[segments]
            self._forces[self._first[segments] + steps] += concurrent(
                part, *found, sums, _is_bending(sums[0])
            )

    def forces(self, segments: Ints, x: Floats) -> Floats:
        """(places, directions, 6). An envelope of straight lines is convex, so blending two ends is safe."""
        at = x / self.solver.beams.lengths[segments] * self.divisions[segments]
        before = np.minimum(at.astype(int), self.divisions[segments] - 1)
        share, row = (at - before)[:, None, None], self._first[segments] + before
        return self._forces[row] * (1 - share) + self._forces[row + 1] * share

    def stands(self, segment: int, x: float, direction: int) -> list[Stand]:
        place = segment, x, direction
        if place not in self._stands:
            self._stands = dict(list(self._stands.items())[-RECENT:]) | {place: self._find_stands(*place)}
        return self._stands[place]

    def _find_stands(self, segment: int, x: float, direction: int) -> list[Stand]:
        sums, stands = self._sums[segment, [direction // 2]], []
        end = round(x / self.solver.beams.lengths[segment])
        for part in self.action.parts:
            found = self.influences.surfaces(part.route, np.array([segment]), np.array([x]))
            if found is None:
                continue
            surface = np.tensordot(sums.astype(np.float32), found[0][0], 1)
            steps = self.influences.shear_steps(part.route, np.array([segment]), end, found[1])
            if direction // 2 == VZ and steps is not None:
                surface += steps.clip(max=0) if direction % 2 else steps.clip(min=0)
            stands.append(search(part, surface, found[1], _is_bending(sums)).stand(0, direction % 2))
        return [stand for stand in stands if stand is not None]

    def read(self, adjoint: Floats, sums: Floats) -> Floats:
        """(groups, directions, c) for groups of c rows that read the state, solved into `adjoint`."""
        groups = adjoint.shape[1] // sums.shape[1]
        total = np.zeros((groups, 2 * len(sums), sums.shape[1]))
        for part in self.action.parts:
            surfaces, window = self.influences.units[part.route].read(adjoint)
            surfaces = surfaces.reshape(groups, -1, *surfaces.shape[1:])
            every = np.broadcast_to(sums, (groups, *sums.shape))
            total += concurrent(part, surfaces, window, every, np.zeros(len(sums), bool))
        return total

    def sag_surfaces(
        self, adjoint: Floats, segments: Ints, x: Floats
    ) -> Iterator[tuple[Part, Singles, range]]:
        """Each part's influence on the rise of these places. `adjoint` is from `rise_rows`."""
        for part in self.action.parts:
            unit = self.influences.units[part.route]
            items, places = unit.held.pairs(segments)
            surfaces, window = unit.read(adjoint, items)
            unit.add_local(surfaces[:, None], window, items, places, unit.held.sag(items, x[places])[:, 2:])
            yield part, surfaces, window

    @cached_property
    def everywhere(self) -> Loads:
        """Every unit load at once, which shows roughly where the structure deflects most."""
        return Loads.stacked([part.route.loads.total() for part in self.action.parts]).total()


def rise_rows(solver: Solver, segments: Ints, x: Floats) -> sparse.csr_array:
    """(places, size): the upward displacement, less what a load does inside its own segment."""
    chord = solver.chord_rows(segments, x)[2::3]
    chord.resize((len(x), solver.size))
    return chord + solver.sag_rows(segments, x)[2::3] @ solver.start_forces


def concurrent(part: Part, surfaces: Singles, window: range, sums: Floats, bending: Bools) -> Floats:
    """(places, directions, c), from surfaces (places, c, lines, stations) and sums (places, sums, c)."""
    places, count, lines, stations = surfaces.shape
    flat = surfaces.reshape(places, count, -1)
    targets = (sums.astype(np.float32) @ flat).reshape(-1, lines, stations)
    weights = search(part, targets, window, np.tile(bending, places)).weights
    return (weights.reshape(places, -1, lines * stations) @ flat.transpose(0, 2, 1)).astype(float)


def _is_bending(sums: Floats) -> Bools:
    """A truss hogs through the axial forces of its chords."""
    return np.asarray(sums[:, [N, MY]].any(axis=1))


def _chunks(count: int, part: Part, sums: int) -> Iterator[slice]:
    step = max(1, CHUNK // (len(part.route.loads) * sums))
    return (slice(first, first + step) for first in range(0, count, step))
