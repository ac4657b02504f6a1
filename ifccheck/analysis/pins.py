"""A fully pinned joint takes no moment, so a load that is off its centre must bear on its bars."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ..memory import for_one_run
from ..model.frame import CONTINUOUS, Frame
from .packed import PackedFrame
from .springs import Springs, blocks

_FREE = 1e-10  # the squared stretch of the springs, for a rotation of one radian


def past_pins(frame: Frame, nodal: sparse.csr_array) -> sparse.csr_array:
    """Turns a moment that its joint cannot take into forces on the bars' ends, with the same resultant."""
    changes = _changes(frame)
    if changes.nnz:
        return nodal + nodal @ changes
    nodal.eliminate_zeros()
    return nodal


@for_one_run
def _changes(frame: Frame) -> sparse.csr_array:
    count, doubtful = len(frame.nodes), _without_rigid_bars(frame)
    near = tuple(s for s in frame.segments if s.nodes[0] in doubtful or s.nodes[1] in doubtful)
    links = tuple(link for link in frame.links if not doubtful.isdisjoint(link.nodes))
    frame = replace(frame, segments=near, links=links)
    packed = PackedFrame.of(frame)
    beams = packed.beams
    springs, nodes = Springs.of(packed), np.intersect1d(list(doubtful), beams.nodes).astype(np.int64)
    ties = springs.stretch[np.flatnonzero(springs.stiffness.ravel() > 0)].tocsc()
    turns = [ties[:, 6 * nodes + axis] for axis in (3, 4, 5)]
    held = np.array([[a.multiply(b).sum(axis=0) for a in turns] for b in turns]).transpose(2, 0, 1)
    stiffness, axes = np.linalg.eigh(held)
    values, rows, columns = [], [], []
    for index in np.flatnonzero(stiffness[:, 0] < _FREE):
        node, free = nodes[index], axes[index][:, stiffness[index] < _FREE]
        others = np.setdiff1d(beams.nodes[(beams.nodes == node).any(axis=1)], node)
        if not len(others):
            continue
        levers = np.hstack([np.cross(arm, np.eye(3)).T for arm in frame.nodes[others] - frame.nodes[node]])
        forces = np.linalg.pinv(levers, rcond=1e-6) @ free @ free.T
        moved = np.zeros((len(others) + 1, 6, 6))
        moved[1:, 3:, :3] = forces.reshape(-1, 3, 3).transpose(0, 2, 1)
        moved[0, 3:, :3], moved[0, 3:, 3:] = -moved[1:, 3:, :3].sum(axis=0), -(levers @ forces).T
        values += list(moved)
        rows += [node] * len(moved)
        columns += [node, *others]
    places = np.array(rows, np.int64), np.array(columns, np.int64)
    return blocks(np.array(values).reshape(-1, 6, 6), *places, (count, count))


def _without_rigid_bars(frame: Frame) -> set[int]:
    nodes = set(range(len(frame.nodes)))
    for s in frame.segments:
        if s.releases == (CONTINUOUS, CONTINUOUS) and s.section.torsion * s.bending_factor > 0:
            nodes.difference_update(s.nodes)
    return nodes
