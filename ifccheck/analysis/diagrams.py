"""Draws each load case of one portion on its own, at the stations where forces are read."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..model.arrays import Bools, Floats
from ..model.diagrams import FORCES, MOVEMENTS, VALUES
from .beams import ragged
from .envelopes import Envelope
from .extremes import Readings
from .loads import Loads, MovingAction, StaticAction
from .search import search
from .shaking import sizes
from .solver import Solver
from .statics import Solution
from .traffic import Traffic

SUPPORTS_AT_A_TIME = 32
VALUES_AT_A_TIME = 50_000  # rows times places


class Sheet:
    def __init__(self, solver: Solver, readings: Readings, cases: Sequence[str]) -> None:
        self._solver, self._column = solver, {case: index for index, case in enumerate(cases)}
        self._segments, step = ragged(readings.divisions + 1)
        self._shares = step / readings.divisions[self._segments]
        self._x = solver.beams.lengths[self._segments] * self._shares
        self.values = np.zeros((len(step), len(cases), VALUES), np.float32)
        self.reactions = np.zeros((len(cases), len(solver.frame.supports), 3))
        self.loads = [np.zeros((0, 4)) for _ in cases]

    def add_standing(self, solution: Solution, rows: Mapping[StaticAction, slice]) -> None:
        """Of an action with several rows, the shape and reactions are those of the first."""
        reactions = solution.reactions()[..., :3]
        for action, own in rows.items():
            if shaking := action.shaking:
                for way, case in enumerate(shaking.cases):
                    self.reactions[self._column[case]] += sizes(shaking, way, reactions[own])
            else:
                self.reactions[self._column[action.case]] += reactions[own.start]
        step = max(1, VALUES_AT_A_TIME // len(solution.loads))
        for chunk in (slice(first, first + step) for first in range(0, len(self._x), step)):
            places = self._segments[chunk], self._x[chunk]
            forces, moved = np.ascontiguousarray(solution.forces(*places)), solution.displacements(*places)
            for action, own in rows.items():
                self._add_rows(action, chunk, forces[own], moved[own])

    def _add_rows(self, action: StaticAction, chunk: slice, forces: Floats, moved: Floats) -> None:
        if shaking := action.shaking:
            for way, case in enumerate(shaking.cases):
                peak = np.abs(sizes(shaking, way, forces))
                self.values[chunk, self._column[case]] += np.hstack([-peak, peak, sizes(shaking, way, moved)])
            return
        least, greatest = forces.min(axis=0), forces.max(axis=0)
        if not action.permanent:
            least, greatest = np.minimum(least, 0), np.maximum(greatest, 0)
        self.values[chunk, self._column[action.case]] += np.hstack([least, greatest, moved[0]])

    def add_moving(self, traffic: Traffic, envelopes: Mapping[str, Envelope], solved: Bools) -> Solution:
        """Gives the solution of the deflected shapes, so that their equilibrium can be checked."""
        solver, actions = self._solver, list(traffic.actions.values())
        everywhere = [Loads.stacked([part.route.loads.total() for part in a.parts]).total() for a in actions]
        rise = Solution(solver, Loads.stacked(everywhere)).displacements(self._segments, self._x)[..., 2]
        lowest = np.where(solved[self._segments], rise, np.inf).argmin(axis=1)
        loads = [self._deflecting(traffic, action, at) for action, at in zip(actions, lowest, strict=True)]
        solution = Solution(solver, Loads.stacked(loads))
        for action, moved in zip(actions, solution.displacements(self._segments, self._x), strict=True):
            values = self.values[:, self._column[action.case]]
            values[:, FORCES] += envelopes[action.key].ranges(self._segments, self._shares).reshape(-1, 12)
            values[:, MOVEMENTS] += moved
        self._add_greatest_reactions(traffic)
        return solution

    def _deflecting(self, traffic: Traffic, action: MovingAction, station: int) -> Loads:
        place, column = (self._segments[[station]], self._x[[station]]), self._column[action.case]
        adjoint, loads = self._solver.adjoint(self._solver.rise_rows(*place)), []
        for part, surface, window in traffic.rise_surfaces(action, adjoint, *place):
            found = search(part, surface, window, np.zeros(1, bool))
            weights = np.zeros(part.route.points.shape[:2])
            weights[:, window] = found.weights()[0, 1]
            loads.append(part.route.loads.mixed(weights.reshape(1, -1)))
            if stand := found.stand(0, 1):
                self.loads[column] = np.vstack([self.loads[column], stand.forces, stand.pressure])
        return Loads.stacked(loads).total()

    def _add_greatest_reactions(self, traffic: Traffic) -> None:
        supports, rows = self._solver.frame.supports, self._solver.support_rows()
        bearing = np.flatnonzero([s.stiffness[:3].clip(max=1) @ np.abs(s.axes[:, 2]) for s in supports])
        for first in range(0, len(bearing), SUPPORTS_AT_A_TIME):
            chosen = bearing[first : first + SUPPORTS_AT_A_TIME]
            found = traffic.extremes(rows[(6 * chosen[:, None] + np.arange(3)).ravel()], np.eye(3)[2:])
            for key, values in found.items():
                self.reactions[self._column[traffic.actions[key].case], chosen] += values[:, 0]

    def blank(self, segments: Bools, supports: Bools) -> None:
        self.values[segments[self._segments]] = self.reactions[:, supports] = np.nan
