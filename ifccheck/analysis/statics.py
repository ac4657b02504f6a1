"""Loads that stand still: their forces, displacements and reactions, and the check of equilibrium."""

import numpy as np
from scipy.special import factorial

from ..model.arrays import Floats, Ints
from .beams import HeldLoads, carried
from .loads import STRAIN, Loads
from .solver import Solver


class Solution:
    """Every result has one leading entry for each row of the loads."""

    def __init__(self, solver: Solver, loads: Loads) -> None:
        self.solver, self.loads = solver, loads
        self.held = HeldLoads.of(solver.beams, loads.along)
        self.nodal = solver.nodal(loads, self.held)
        self.states = solver.solve(self.nodal.T)
        self._starts = solver.start_forces @ self.states
        self.structures = np.union1d(  # those that it loads
            solver.structure_of[self.nodal.tocoo().col // 6],
            solver.structure_of_segment[loads.along.segments],
        )

    def forces(self, segments: Ints, x: Floats) -> Floats:
        starts = self._starts.reshape(-1, 6, len(self.loads))[segments].transpose(2, 0, 1)
        forces = carried(starts, x)
        items, places = self.held.pairs(segments)
        if len(items):
            np.add.at(forces, (self.loads.along.rows[items], places), self.held.forces(items, x[places]))
        return forces

    def displacements(self, segments: Ints, x: Floats, rows: int | None = None) -> Floats:
        """Of the first `rows` rows, or of them all."""
        chord, sag = self.solver.shape_rows(segments, x)
        moved = chord @ self.states[: self.solver.freedoms, :rows] + sag @ self._starts[:, :rows]
        moved = moved.T.reshape(moved.shape[1], -1, 3)
        pairs = np.array(self.held.pairs(segments))
        items, places = pairs[:, self.loads.along.rows[pairs[0]] < len(moved)]
        np.add.at(moved, (self.loads.along.rows[items], places), self.held.sag(items, x[places]))
        return moved

    def reactions(self) -> Floats:
        """(rows, supports, 6) in world axes."""
        return (self.solver.support_rows() @ self.states).T.reshape(len(self.loads), -1, 6)

    def imbalance(self) -> Floats:
        """For each structure, the worst out-of-balance force or moment, relative to its load.

        It takes the loads as given against the reactions, and then the balance of every node.
        """
        solver, frame = self.solver, self.solver.frame
        labels = solver.structure_of
        roots = np.unique(labels, return_index=True)[1]
        centres = frame.nodes[roots]
        sizes = np.ones(len(roots))
        np.maximum.at(sizes, labels, np.linalg.norm(frame.nodes - centres[labels], axis=1))
        sums, gross = np.zeros((len(self.loads), len(roots), 6)), np.zeros((len(self.loads), len(roots)))

        def add(rows: Ints, nodes: Ints, points: Floats, vectors: Floats, is_load: bool = True) -> None:
            owner = labels[nodes]
            moments = vectors[:, 3:] + np.cross(points - centres[owner], vectors[:, :3])
            scaled = np.hstack([vectors[:, :3], moments / sizes[owner, None]])
            np.add.at(sums, (rows, owner), scaled)
            np.add.at(gross, (rows, owner), is_load * np.abs(scaled).max(axis=1))

        nodal = self.loads.nodal.tocoo()
        add(
            nodal.row,
            nodal.col // 6,
            frame.nodes[nodal.col // 6],
            np.eye(6)[nodal.col % 6] * nodal.data[:, None],
        )
        along = self.loads.along
        reach = solver.beams.lengths[along.segments] - along.at
        points = solver.beams.points(along.segments, along.at + reach * along.kinds / (along.kinds + 1))
        totals = along.vectors * (reach**along.kinds / factorial(along.kinds))[:, None]
        # An imposed strain adds to the size of the load, but has no resultant.
        is_strain = along.kinds == STRAIN
        totals[is_strain] = 0.0
        add(along.rows, solver.beams.nodes[along.segments, 0], points, totals)
        strained = along.rows[is_strain], labels[solver.beams.nodes[along.segments[is_strain], 0]]
        np.maximum.at(gross, strained, np.abs(along.vectors[is_strain]).max(axis=1))
        nodes = np.array([support.node for support in frame.supports], np.int64)
        points = np.array([support.point for support in frame.supports], float).reshape(-1, 3)
        for row, reactions in enumerate(self.reactions()):
            add(np.full(len(nodes), row), nodes, points, reactions, is_load=False)

        worst = np.abs(sums).max(axis=2)
        residual = self.nodal.T.toarray() - solver.springs.stretch.T @ (solver.spring_forces @ self.states)
        residual = np.abs(residual).reshape(len(labels), 6, -1)
        residual[:, 3:] /= sizes[labels, None, None]
        np.maximum.at(worst.T, labels, residual.max(axis=1))
        return np.nan_to_num(worst / np.where(gross > 0, gross, np.inf), nan=1.0).max(axis=0)
