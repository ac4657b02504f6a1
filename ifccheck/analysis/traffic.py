"""What the moving loads do to single readings: a reaction, a deflection, or the force at one place.

By reciprocity, one solution gives the influence of every unit load on one reading.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import sparse

from ..model.arrays import Bools, Floats, Ints, Singles
from ..model.effects import VZ
from .beams import carried
from .extremes import Readings, is_bending
from .loads import Convoy, MovingAction, Spread
from .search import Stand, concurrent, search
from .solver import Solver
from .unit_loads import UnitLoads, arrivals_at_ends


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

    def stands(self, key: str, segment: int, x: float, direction: int) -> list[Stand]:
        """Where each part of an action stands for one extreme of the envelope."""
        sums, stands = self.readings.sums[segment, [direction // 2]], []
        reads = sparse.csr_array(sums @ carried(np.eye(6), x).T)
        adjoint = self.solver.adjoint(reads @ self.solver.start_forces[6 * segment : 6 * segment + 6])
        segments, end = np.array([segment]), round(x / self.solver.beams.lengths[segment])
        for part in self.actions[key].parts:
            unit = self.units[part.route]
            items, places = unit.held.pairs(segments)
            surface, window = unit.read(adjoint, items)
            if len(items):
                inside = unit.held.forces(items, np.full(len(items), x)) @ sums.T
                unit.add_local(surface[:, None], window, items, places, inside)
            if direction // 2 == VZ and (steps := unit.shear_steps(segments, end, window)) is not None:
                surface += steps.clip(max=0) if direction % 2 else steps.clip(min=0)
            stands.append(search(part, surface, window, is_bending(sums)).stand(0, direction % 2))
        return [stand for stand in stands if stand is not None]

    def rise_surfaces(
        self, action: MovingAction, adjoint: tuple[Floats, Bools], segments: Ints, x: Floats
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
