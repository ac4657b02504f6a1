"""Builds single rows of `Loads` that stand still."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ..model.arrays import UP, Floats, Ints
from ..model.frame import Frame
from ..model.structure import Weight
from .loads import RAMP, STRAIN, UNIFORM, Loads, SegmentLoads
from .pins import past_pins


def standing(
    frame: Frame,
    nodal: Sequence[tuple[int, Floats]] = (),
    distributed: Sequence[tuple[int, Floats, Floats]] = (),
) -> Loads:
    """Six world components on nodes, and world forces per length at the start and end of segments."""
    row = np.zeros((len(frame.nodes), 6))
    for node, vector in nodal:
        row[node] += vector
    segments = np.array([segment for segment, _, _ in distributed], np.int64)
    ends = np.array([(start, end) for _, start, end in distributed], float).reshape(-1, 2, 3)
    rise = ends[:, 1] - ends[:, 0]
    sloping = np.flatnonzero(rise.any(axis=1))
    lengths = np.array([frame.segments[segment].length for segment in segments[sloping]]).clip(1e-9)
    forces = np.vstack([ends[:, 0], rise[sloping] / lengths[:, None]])
    along = SegmentLoads(
        np.zeros(len(forces), np.int64),
        np.concatenate([segments, segments[sloping]]),
        np.zeros(len(forces)),
        np.repeat([UNIFORM, RAMP], [len(segments), len(sloping)]),
        np.hstack([forces, np.zeros_like(forces)]),
    )
    return Loads(sparse.csr_array(row.reshape(1, -1)), along)


def strained(frame: Frame, segments: Ints, forces: Floats) -> Loads:
    """Imposes on each segment the strain that these internal forces at its start would give it."""
    count = len(segments)
    along = SegmentLoads(np.zeros(count, np.int64), segments, np.zeros(count), np.full(count, STRAIN), forces)
    return Loads(sparse.csr_array((1, 6 * len(frame.nodes))), along)


def gravity(frame: Frame, segments: Sequence[int], weights: Sequence[Weight]) -> Loads:
    """The own weight of these segments, and these weights hung from their nodes."""
    nodes, forces = np.array([w.node for w in weights], np.int64), -np.outer([w.force for w in weights], UP)
    arms = np.reshape([w.point for w in weights], (-1, 3)) - frame.nodes[nodes]
    row = np.zeros((len(frame.nodes), 6))
    np.add.at(row, nodes, np.hstack([forces, np.cross(arms, forces)]))
    own = np.array([index for index in dict.fromkeys(segments) if frame.segments[index].weight], np.int64)
    vectors = -np.outer([frame.segments[index].weight for index in own.tolist()], np.append(UP, np.zeros(3)))
    along = SegmentLoads(np.zeros_like(own), own, np.zeros(len(own)), np.full(len(own), UNIFORM), vectors)
    return Loads(past_pins(frame, sparse.csr_array(row.reshape(1, -1))), along)
