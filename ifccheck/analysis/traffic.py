"""What the moving loads do to single readings: a reaction, a deflection, or the force at one place.

By reciprocity, one solution gives the influence of every unit load on one reading.
"""

from collections.abc import Collection, Iterator, Sequence

import numpy as np
from scipy import sparse

from ..model.arrays import Floats, Ints, Singles
from ..model.effects import VZ
from .beams import carried
from .extremes import Readings, is_bending
from .loads import Convoy, MovingAction, Spread
from .panels import States
from .search import Stand, concurrent, search
from .solver import Solver
from .springs import blocks
from .unit_loads import UnitLoads, arrivals_at_ends

Extreme = tuple[int, float, int]  # a segment, a share of its length, and a direction


class Traffic:
    def __init__(self, solver: Solver, actions: Sequence[MovingAction], readings: Readings) -> None:
        self.solver, self.readings = solver, readings
        self.actions = {action.key: action for action in actions}
        arrivals = arrivals_at_ends(solver, readings.bars)
        routes = dict.fromkeys(part.route for action in actions for part in action.parts)
        self.units = {route: UnitLoads(solver, route, arrivals) for route in routes}

    def extremes(self, rows: sparse.csr_array, sums: Floats) -> dict[str, Floats]:
        """By action, without impact: (groups, directions, c) for groups of c rows that read the state."""
        adjoint, groups = self.solver.adjoint(rows), rows.shape[0] // sums.shape[1]
        every, bending = np.broadcast_to(sums, (groups, *sums.shape)), np.zeros(len(sums), bool)
        found = {key: np.zeros((groups, 2 * len(sums), sums.shape[1])) for key in self.actions}
        for key, action in self.actions.items():
            for part in action.parts:
                surfaces, window = self.units[part.route].read(adjoint)
                surfaces = surfaces.reshape(groups, -1, *surfaces.shape[1:])
                found[key] += concurrent(part, surfaces, window, every, bending)
        return found

    def stands(
        self, keys: Sequence[Collection[str]], extremes: Sequence[Extreme]
    ) -> list[list[tuple[str, Stand]]]:
        """For each extreme of the envelopes, where the parts of those actions stand, with their cases."""
        segments, shares, directions = map(np.array, zip(*extremes, strict=True))
        beams, index = self.solver.beams, np.arange(len(segments))
        sums, x = self.readings.sums[segments, directions // 2], shares * beams.lengths[segments]
        reads = sums[:, None] @ carried(np.eye(6), x[:, None]).transpose(0, 2, 1)
        rows = blocks(reads, index, segments, (len(index), len(beams))) @ self.solver.start_forces
        adjoint, found = self.solver.adjoint(rows), list[list[tuple[str, Stand]]]([] for _ in index)
        for key, action in self.actions.items():
            wanted = [at for at, own in enumerate(keys) if key in own]
            for part in action.parts if wanted else ():
                unit = self.units[part.route]
                items, places = unit.held.pairs(segments)
                surfaces, window = unit.read(adjoint, items)
                if len(items):
                    inside = (unit.held.forces(items, x[places]) * sums[places]).sum(axis=1, keepdims=True)
                    unit.add_local(surfaces[:, None], window, items, places, inside)
                for at in index[directions // 2 == VZ]:
                    if (steps := unit.shear_steps(segments[[at]], round(shares[at]), window)) is not None:
                        surfaces[at] += steps[0].clip(max=0) if directions[at] % 2 else steps[0].clip(min=0)
                best = search(part, surfaces[wanted], window, is_bending(sums[wanted]))
                for row, at in enumerate(wanted):
                    if stand := best.stand(row, directions[at] % 2):
                        found[at].append((action.case, stand))
        return found

    def rise_surfaces(
        self, action: MovingAction, adjoint: States, segments: Ints, x: Floats
    ) -> Iterator[tuple[Convoy | Spread, Singles, range]]:
        """Each part's influence on the rise of these places. `adjoint` is of `Solver.rise_rows`."""
        for part in action.parts:
            unit = self.units[part.route]
            items, places = unit.held.pairs(segments)
            surfaces, window = unit.read(adjoint, items)
            if len(items):
                inside = unit.held.sag(items, x[places])[:, 2:]
                unit.add_local(surfaces[:, None], window, items, places, inside)
            yield part, surfaces, window
