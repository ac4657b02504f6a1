"""Loads that stand still: their forces, displacements and reactions."""

from dataclasses import dataclass

import numpy as np

from ..model.arrays import Floats, Ints
from .beams import HeldLoads, carried
from .loads import Loads
from .packed import PackedFrame
from .solver import Solver
from .springs import rigid_arms


@dataclass(frozen=True, eq=False)
class SegmentForces:
    held: HeldLoads
    starts: Floats  # (rows, segments, 6), from the movements of the nodes

    def at(self, segments: Ints, x: Floats) -> Floats:
        forces = carried(self.starts[:, segments], x)
        items, places = self.held.pairs(segments)
        if len(items):
            _add(forces, self.held.loads.rows[items], places, self.held.forces(items, x[places]))
        return forces


class Solution:
    """Every result has one leading entry for each row of the loads."""

    def __init__(self, solver: Solver, loads: Loads) -> None:
        self.solver, self.loads = solver, loads
        self.held = HeldLoads.of(solver.beams, loads.along)
        self.nodal = solver.nodal(loads, self.held)
        self.states = solver.solve(self.nodal.T)
        starts = (solver.start_forces @ self.states).T.reshape(len(loads), -1, 6)
        self.inner = SegmentForces(self.held, starts)

    def forces(self, segments: Ints, x: Floats) -> Floats:
        return self.inner.at(segments, x)

    def displacements(self, segments: Ints, x: Floats) -> Floats:
        beams, (used, owner) = self.solver.beams, np.unique(segments, return_inverse=True)
        nodes = beams.nodes[used]
        arms = rigid_arms((beams.ends[used] - self.solver.frame.nodes[nodes]).reshape(-1, 3))[:, :3]
        ends = arms @ self.states[: self.solver.freedoms].reshape(-1, 6, len(self.loads))[nodes.ravel()]
        ends, share = ends.reshape(len(used), 2, 3, -1), (x / beams.lengths[segments])[:, None, None]
        sags = beams.unit_sags(segments, x) @ self.inner.starts[:, segments].transpose(1, 2, 0)
        moved = (ends[owner, 0] * (1 - share) + ends[owner, 1] * share + sags).transpose(2, 0, 1)
        items, places = self.held.pairs(segments)
        if len(items):
            _add(moved, self.loads.along.rows[items], places, self.held.sag(items, x[places]))
        return moved

    def reactions(self) -> Floats:
        """(rows, supports, 6) in world axes."""
        return (self.solver.support_rows() @ self.states).T.reshape(len(self.loads), -1, 6)


def bearing_forces(task: tuple[PackedFrame, Loads, Ints]) -> Floats:
    """Along z of these links and supports, under one row of loads."""
    frame, loads, springs = task
    solver = Solver(frame)
    rows = solver.reaction_rows(len(solver.beams) + springs)
    return np.asarray(rows @ Solution(solver, loads).states[:, 0])[2::12]


def _add(totals: Floats, rows: Ints, places: Ints, values: Floats) -> None:
    """As `np.add.at`, which is several times slower."""
    count, width = totals.shape[1:]
    flat = ((rows * count + places) * width)[:, None] + np.arange(width)
    totals += np.bincount(flat.ravel(), values.ravel(), totals.size).reshape(totals.shape)
