"""The frame as a list of scalar springs: six for each segment, then each link, then each support.

A prismatic beam is exactly six uncoupled springs at its mid-point. A hinge moves the shear spring of
its plane to the hinge. Every element therefore has one form, and offsets are only lever arms.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse

from ..model.arrays import Bools, Floats, Ints
from ..model.frame import Frame, Link, Support
from ..model.structure import Bearing
from .beams import FACE, PLANES, Beams
from .packed import PackedFrame

GROUND = -1
SOFTEST = 0.01  # N/m or N m/rad; a softer spring holds nothing, and would be lost in rounding


@dataclass(frozen=True, eq=False)
class Springs:
    nodes: Ints  # (elements, 2); a spring's stretch is the movement of the second less that of the first
    stiffness: Floats  # (elements, 6)
    stretch: sparse.csr_array  # (6 * elements, 6 * nodes)
    to_start: sparse.csr_array  # (6 * segments, 6 * elements): spring forces to forces at the start
    unstable: Bools  # (segments,) released so that it slides or swings between its own nodes

    @classmethod
    def of(cls, frame: PackedFrame) -> Self:
        beams = frame.beams
        stiffness, seats, unstable = _beam_springs(beams)
        others: list[Link | Support] = [*frame.links, *frame.supports]
        pairs = [link.nodes[::-1] for link in frame.links] + [(GROUND, s.node) for s in frame.supports]
        nodes = np.vstack([beams.nodes, np.array(pairs, np.int64).reshape(-1, 2)])
        axes = np.vstack([beams.axes, np.array([o.axes for o in others], float).reshape(-1, 3, 3)])
        anchors = np.vstack([beams.ends[:, 0], np.array([o.point for o in others], float).reshape(-1, 3)])
        shifts = np.vstack([seats[:, :3, None] * beams.axes[:, None, 0], np.zeros((len(others), 3, 3))])
        stiffness = np.vstack([stiffness, np.array([o.stiffness for o in others], float).reshape(-1, 6)])

        to_start = np.tile(np.diag(FACE), (len(beams), 1, 1))
        for shear, moment in PLANES:
            to_start[:, moment, shear] = -FACE[shear] * seats[:, shear]
        index = np.arange(len(beams))
        return cls(
            nodes,
            np.where(stiffness >= SOFTEST, stiffness, 0.0),
            _stretch(frame.nodes, nodes, axes, anchors, shifts),
            blocks(to_start, index, index, (len(beams), len(nodes))),
            unstable,
        )


def spring_number(frame: Frame, bearing: Bearing) -> int:
    """Among the links, then the supports."""
    return len(frame.links) + (bearing.support or 0) if bearing.link is None else bearing.link


def shifted(beams: Beams, moves: Floats) -> Floats:
    """(segments, 6): the forces at each start when the nodes move by (nodes, 3) and do not turn."""
    stiffness, seats, _ = _beam_springs(beams)
    stretch = np.einsum("kij,kj->ki", beams.axes, moves[beams.nodes[:, 1]] - moves[beams.nodes[:, 0]])
    forces = np.zeros((len(beams), 6))
    forces[:, :3] = FACE[:3] * stiffness[:, :3] * stretch
    for shear, moment in PLANES:
        forces[:, moment] = -forces[:, shear] * seats[:, shear]
    return forces


def blocks(values: Floats, rows: Ints, columns: Ints, shape: tuple[int, int]) -> sparse.csr_array:
    """A sparse matrix of equal dense blocks. `rows`, `columns` and `shape` count blocks."""
    _, height, width = values.shape
    block, i, j = np.nonzero(values)
    entries = values[block, i, j], (rows[block] * height + i, columns[block] * width + j)
    return sparse.csr_array(entries, shape=(shape[0] * height, shape[1] * width))


def rigid_arms(arms: Floats) -> Floats:
    """(k, 6, 6): the movement at the end of each arm, from the movement at its root."""
    matrices = np.tile(np.eye(6), (len(arms), 1, 1))
    matrices[:, :3, 3:] = np.cross(arms[:, None], np.eye(3))
    return matrices


def _beam_springs(beams: Beams) -> tuple[Floats, Floats, Bools]:
    """Stiffness, each spring's distance from the start, and whether the segment is loose in itself."""
    lengths, released = beams.lengths, beams.released
    stiffness = beams.rigidity / lengths[:, None] * ~released.any(axis=1)
    seats = np.tile(lengths[:, None] / 2, 6)
    unstable = (released[:, 0, :3] & released[:, 1, :3]).sum(axis=1) > 0
    for shear, moment in PLANES:
        hinges = released[:, :, moment].sum(axis=1)
        stiffness[:, shear] *= np.array([12.0, 3.0, 0.0])[hinges] / lengths**2
        stiffness[:, shear] /= 1 + stiffness[:, shear] * lengths * beams.slip
        seats[:, shear] = np.where(hinges == 1, lengths * released[:, 1, moment], lengths / 2)
        unstable |= (hinges == 2) & released[:, :, shear].any(axis=1)
    return stiffness, seats, unstable


def _stretch(points: Floats, nodes: Ints, axes: Floats, anchors: Floats, shifts: Floats) -> sparse.csr_array:
    matrix = sparse.csr_array((6 * len(nodes), 6 * len(points)))
    for side, sign in enumerate((-1.0, 1.0)):
        tied = np.flatnonzero(nodes[:, side] != GROUND)
        node = nodes[tied, side]
        arms = (anchors[tied] - points[node])[:, None] + shifts[tied]  # subtract first: survey coordinates
        values = np.zeros((len(tied), 6, 6))
        values[:, :3, :3] = values[:, 3:, 3:] = axes[tied]
        values[:, :3, 3:] = np.cross(arms, axes[tied])
        matrix += blocks(sign * values, tied, node, (len(nodes), len(points)))
    return matrix
