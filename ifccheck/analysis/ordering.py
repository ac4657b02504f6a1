"""The order in which the solver eliminates its unknowns."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import depth_first_order

from ..model.arrays import Ints
from .springs import GROUND
from .stability import factorise

LARGE = 100  # nodes in a branch of the elimination tree


def elimination_order(count: int, pairs: Ints, stiff: Ints) -> tuple[Ints, Ints]:
    """Nodes by minimum degree, and each unknown force after its nodes, so no pivot is ever tiny.

    It also gives the places in that order where a large branch of the elimination tree starts.
    """
    joined = pairs[pairs[:, 0] != GROUND]
    graph = sparse.coo_array((np.ones(len(joined)), tuple(joined.T)), shape=(count, count))
    graph = graph + graph.T
    factors = factorise(graph + sparse.diags_array(graph.sum(axis=0) + 1e-6))
    ranks, sizes = _by_branch(factors.L)
    rank = ranks[factors.perm_c]
    last = np.where(pairs[stiff] == GROUND, -1, rank[pairs[stiff]]).max(axis=1)
    keys = np.concatenate([np.repeat(rank, 6), last])
    order = np.argsort(keys, kind="stable")
    return order, keys[order].searchsorted(np.unique((ranks + 1 - sizes)[sizes >= LARGE]))


def _by_branch(lower: sparse.csc_array) -> tuple[Ints, Ints]:
    """New ranks with the same fill, in which each branch is in one piece; and the size of each branch."""
    count = lower.shape[0]
    columns = np.repeat(np.arange(count), np.diff(lower.indptr))
    parents = np.minimum.reduceat(np.where(lower.indices > columns, lower.indices, count), lower.indptr[:-1])
    tree = sparse.csr_array((np.ones(count), (parents, np.arange(count))), shape=(count + 1, count + 1))
    sizes = [1] * (count + 1)
    for node, parent in enumerate(parents.tolist()):
        sizes[parent] += sizes[node]
    return np.argsort(depth_first_order(tree, count, return_predecessors=False)[:0:-1]), np.array(sizes[:-1])
