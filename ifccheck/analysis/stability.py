"""Finds the movements that nothing resists, from geometry alone, so stiffness cannot hide one."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import SuperLU, splu

from ..model.arrays import Floats, Ints
from .springs import GROUND, Springs, blocks, rigid_arms

UNRESISTED = 1e-12  # the squared stretch of the springs, for a movement of unit size


@dataclass(frozen=True, eq=False)
class FreeModes:
    shapes: sparse.csc_array  # (6 * nodes, modes), each with a largest entry of one
    freedoms: Ints  # (modes,) holding these removes the modes and restrains nothing else


def connected(count: int, pairs: Ints) -> Ints:
    """A label for each node, the same for those that the pairs join."""
    pairs = pairs[pairs[:, 0] != GROUND]
    graph = sparse.coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(count, count))
    return connected_components(graph, directed=False)[1].astype(np.int64)


def factorise(matrix: sparse.sparray, order: str = "MMD_AT_PLUS_A") -> SuperLU:
    """A symmetric factorisation, with pivots taken from the diagonal."""
    options = {"SymmetricMode": True, "Equil": False}
    return splu(sparse.csc_array(matrix), permc_spec=order, diag_pivot_thresh=0.0, options=options)


def free_modes(points: Floats, springs: Springs) -> FreeModes:
    """Nodes joined in all six freedoms move as one body, which leaves a small, well-scaled problem."""
    acts = springs.stiffness > 0
    body = connected(len(points), springs.nodes[acts.all(axis=1)])
    roots = np.unique(body, return_index=True)[1]
    arms = points - points[roots[body]]
    sizes = np.ones(len(roots))
    np.maximum.at(sizes, body, np.linalg.norm(arms, axis=1))
    motions = rigid_arms(arms)
    motions[:, :, 3:] /= sizes[body, None, None]
    spread = blocks(motions, np.arange(len(points)), body, (len(points), len(roots)))

    first, second = springs.nodes.T
    between = (first == GROUND) | (body[first] != body[second])
    ties = springs.stretch[np.flatnonzero(acts & between[:, None])] @ spread
    ties = sparse.diags_array(1 / np.sqrt(ties.power(2).sum(axis=1)).clip(1e-300)) @ ties
    gram = (ties.T @ ties).tocsc()

    # By Sylvester's law of inertia, each eigenvalue below the shift leaves one negative pivot.
    factors = factorise(gram - UNRESISTED * sparse.eye_array(gram.shape[0]))
    is_free = factors.U.diagonal()[factors.perm_c] < 0
    free = np.flatnonzero(is_free)
    shapes = _shapes(gram, free, np.flatnonzero(~is_free), spread)
    return FreeModes(shapes, 6 * roots[free // 6] + free % 6)


def _shapes(gram: sparse.csc_array, free: Ints, held: Ints, spread: sparse.csr_array) -> sparse.csc_array:
    parts = [sparse.csc_array((spread.shape[0], 0))]
    rest = factorise(gram[held][:, held]) if len(free) and len(held) else None
    for first in range(0, len(free), 128):
        chosen = free[first : first + 128]
        modes = np.zeros((gram.shape[0], len(chosen)))
        modes[chosen, np.arange(len(chosen))] = 1.0
        if rest is not None:
            modes[held] = -rest.solve(gram[:, chosen].toarray()[held])
        shapes = spread @ modes
        shapes /= np.abs(shapes).max(axis=0)
        parts.append(sparse.csc_array(np.where(np.abs(shapes) > 1e-10, shapes, 0.0)))
    return sparse.hstack(parts, format="csc")
