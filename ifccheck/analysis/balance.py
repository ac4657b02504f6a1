"""Checks a solution against equilibrium, and against movements too large for linear analysis."""

from collections.abc import Iterator

import numpy as np

from ..model.arrays import Bools, Floats, Ints
from ..model.notes import Finding
from ..text import Text
from .beams import FACTORIALS
from .loads import STRAIN
from .mechanisms import element_ids
from .solver import Solver
from .statics import Solution

IMBALANCE = 1e-4  # relative to the load; beyond it a structure's results are not used


def imbalance(solution: Solution) -> Floats:
    """For each structure, the worst out-of-balance force or moment, relative to its load.

    It takes the loads as given against the reactions, and then the balance of every node.
    """
    solver, frame = solution.solver, solution.solver.frame
    labels = solver.structure_of
    roots = np.unique(labels, return_index=True)[1]
    centres = frame.nodes[roots]
    sizes = np.ones(len(roots))
    np.maximum.at(sizes, labels, np.linalg.norm(frame.nodes - centres[labels], axis=1))
    sums, gross = np.zeros((len(solution.loads), len(roots), 6)), np.zeros((len(solution.loads), len(roots)))

    def add(rows: Ints, nodes: Ints, points: Floats, vectors: Floats, is_load: bool = True) -> None:
        owner = labels[nodes]
        moments = vectors[:, 3:] + np.cross(points - centres[owner], vectors[:, :3])
        scaled = np.hstack([vectors[:, :3], moments / sizes[owner, None]])
        np.add.at(sums, (rows, owner), scaled)
        np.add.at(gross, (rows, owner), is_load * np.abs(scaled).max(axis=1))

    nodal = solution.loads.nodal.tocoo()
    add(
        nodal.row,
        nodal.col // 6,
        frame.nodes[nodal.col // 6],
        np.eye(6)[nodal.col % 6] * nodal.data[:, None],
    )
    along = solution.loads.along
    reach = solver.beams.lengths[along.segments] - along.at
    points = solver.beams.points(along.segments, along.at + reach * along.kinds / (along.kinds + 1))
    totals = along.vectors * (reach**along.kinds / FACTORIALS[along.kinds])[:, None]
    # An imposed strain adds to the size of the load, but has no resultant.
    is_strain = along.kinds == STRAIN
    totals[is_strain] = 0.0
    add(along.rows, solver.beams.nodes[along.segments, 0], points, totals)
    strained = along.rows[is_strain], labels[solver.beams.nodes[along.segments[is_strain], 0]]
    np.maximum.at(gross, strained, np.abs(along.vectors[is_strain]).max(axis=1))
    nodes = np.array([support.node for support in frame.supports], np.int64)
    points = np.array([support.point for support in frame.supports], float).reshape(-1, 3)
    for row, reactions in enumerate(solution.reactions()):
        add(np.full(len(nodes), row), nodes, points, reactions, is_load=False)

    worst = np.abs(sums).max(axis=2)
    residual = solution.nodal.T.toarray() - solver.springs.stretch.T @ (
        solver.spring_forces @ solution.states
    )
    residual = np.abs(residual).reshape(len(labels), 6, -1)
    residual[:, 3:] /= sizes[labels, None, None]
    np.maximum.at(worst.T, labels, residual.max(axis=1))
    return np.nan_to_num(worst / np.where(gross > 0, gross, np.inf), nan=1.0).max(axis=0)


def out_of_balance(solver: Solver, owner: Ints, errors: Floats) -> Iterator[Finding]:
    for label in np.flatnonzero(errors > IMBALANCE):
        message = Text(
            "The forces in this structure miss equilibrium by {error:.1e} of its load, so they were not "
            "used. It is close to a mechanism.",
            error=errors[label],
        )
        yield Finding(
            "equilibrium", message, element_ids(solver, np.flatnonzero(owner == label)), blocking=True
        )


def barely_held(solver: Solver, owner: Ints, stands: Bools, moved: Floats) -> Iterator[Finding]:
    """Geometry a hair from a mechanism solves, with movements that linear analysis cannot describe."""
    travel = np.linalg.norm(moved[:, :3], axis=1)
    for label in np.intersect1d(solver.structure_of[travel > 1.0], np.flatnonzero(stands)):
        own = solver.structure_of == label
        if travel[own].max() > np.linalg.norm(np.ptp(solver.frame.nodes[own], axis=0)) / 10:
            far = own & (travel > travel[own].max() / 10)
            elements = np.flatnonzero((owner == label) & far[solver.springs.nodes].any(axis=1))
            message = Text(
                "These elements move up to {travel:.3g} m under permanent load. They are close to a "
                "mechanism, and their forces cannot be relied on.",
                travel=travel[own].max(),
            )
            yield Finding("mechanism", message, element_ids(solver, elements), blocking=True)
