"""The frame's equations, factorised once.

The state is the nodes' displacements followed by one force for each very stiff spring. Keeping those
forces as unknowns lets rigid links and very short segments stand beside slender members without loss
of precision. Separate structures are separate blocks of the matrix and never affect each other.
"""

import numpy as np
from scipy import sparse

from ..model.arrays import Floats, Ints
from ..model.frame import Frame
from .beams import Beams, HeldLoads, carried
from .loads import Loads
from .springs import GROUND, Springs, blocks, rigid_arms
from .stability import connected, factorise, free_modes

STIFF = 1e12  # N/m or N m/rad; what a spring has beyond this is carried by an unknown force
RIGID_STIFFNESS = 1e18  # finite, so that redundant rigid links share load as equal springs would
SMALL = 1000  # unknowns


class Solver:
    def __init__(self, frame: Frame) -> None:
        self.frame, self.beams = frame, Beams.of(frame)
        self.springs = springs = Springs.of(frame, self.beams)
        self.freedoms = 6 * len(frame.nodes)
        self.structure_of = connected(len(frame.nodes), springs.nodes)
        self.structure_of_segment = self.structure_of[self.beams.nodes[:, 0]]
        self._shapes: dict[tuple[bytes, bytes], tuple[sparse.csr_array, sparse.csr_array]] = {}
        self.modes = free_modes(frame.nodes, springs)

        stiffness = springs.stiffness.ravel().clip(0, RIGID_STIFFNESS)
        stiff = np.flatnonzero(stiffness > 2 * STIFF)
        direct = sparse.diags_array(np.where(stiffness > 2 * STIFF, STIFF, stiffness)) @ springs.stretch
        unknown = sparse.eye_array(len(stiffness), format="csc")[:, stiff]
        self.spring_forces = sparse.hstack([direct, unknown], format="csr")
        self.start_forces = springs.to_start @ self.spring_forces
        self.size = self.freedoms + len(stiff)

        # Free modes are held only to make the matrix regular. A structure in which one of them moves
        # a member or takes load is reported as a mechanism, and its results are never used.
        held = np.bincount(self.modes.freedoms, minlength=self.freedoms) * STIFF
        self._held = sparse.diags_array(held, shape=(self.freedoms, self.size))
        flexibility = sparse.diags_array(-1 / (stiffness[stiff] - STIFF))
        self._fits = sparse.hstack([springs.stretch[stiff], flexibility], format="csr")
        matrix = sparse.vstack(
            [springs.stretch.T @ self.spring_forces + self._held, self._fits], format="csr"
        )
        order = _elimination_order(len(frame.nodes), springs.nodes, stiff // 6)
        nodes = np.concatenate([np.arange(self.freedoms) // 6, springs.nodes[stiff // 6, 1]])
        self._parts = [
            (part, factorise(matrix[part][:, part], "NATURAL"))
            for part in _apart(order, self.structure_of[nodes])
        ]

    def solve(self, loads: sparse.sparray, refine: bool = True) -> Floats:
        """States, (size, columns), for loads on the freedoms or for rows that read the state."""
        right, entries = np.zeros((self.size, loads.shape[1])), loads.tocoo()
        np.add.at(right, (entries.row, entries.col), entries.data)
        states = self._substitute(right)
        if refine:
            balance = self.springs.stretch.T @ (self.spring_forces @ states) + self._held @ states
            states += self._substitute(right - np.vstack([balance, self._fits @ states]))
        return states

    def _substitute(self, right: Floats) -> Floats:
        states, loaded = np.zeros(right.shape), np.asarray(right.any(axis=1))
        for part, factors in self._parts:
            columns = np.flatnonzero(right[part[loaded[part]]].any(axis=0))
            for first in range(0, len(columns), 16):  # few enough columns to stay in the cache
                block = np.ix_(part, columns[first : first + 16])
                states[block] = factors.solve(right[block])
        return states

    def nodal(self, loads: Loads, held: HeldLoads) -> sparse.csr_array:
        """(rows, freedoms): the nodal loads, with those that the loaded segments pass on."""
        segments = loads.along.segments
        nodes = self.beams.nodes[segments].ravel()
        arms = rigid_arms(self.beams.ends[segments].reshape(-1, 3) - self.frame.nodes[nodes])
        values = held.on_ends().reshape(-1, 1, 6) @ arms
        shape = len(loads), len(self.frame.nodes)
        return loads.nodal + blocks(values, np.repeat(loads.along.rows, 2), nodes, shape)

    def shape_rows(self, segments: Ints, x: Floats) -> tuple[sparse.csr_array, sparse.csr_array]:
        """`chord_rows` and `sag_rows`. Every load case is drawn at the same places, so they are kept."""
        key = segments.tobytes(), x.tobytes()
        if key not in self._shapes:
            self._shapes = dict(list(self._shapes.items())[-1:])
            self._shapes[key] = self.chord_rows(segments, x), self.sag_rows(segments, x)
        return self._shapes[key]

    def chord_rows(self, segments: Ints, x: Floats) -> sparse.csr_array:
        """(3 * places, freedoms): the displacement of the straight line between a segment's ends."""
        share = x / self.beams.lengths[segments]
        rows = sparse.csr_array((3 * len(x), self.freedoms))
        for side, weight in enumerate((1 - share, share)):
            nodes = self.beams.nodes[segments, side]
            arms = rigid_arms(self.beams.ends[segments, side] - self.frame.nodes[nodes])[:, :3]
            shape = len(x), len(self.frame.nodes)
            rows += blocks(arms * weight[:, None, None], np.arange(len(x)), nodes, shape)
        return rows

    def sag_rows(self, segments: Ints, x: Floats) -> sparse.csr_array:
        """(3 * places, 6 * segments): the displacement from that line, for the forces at the start."""
        unit, lengths = np.eye(6)[:, None], self.beams.lengths[segments]
        whole = np.concatenate([carried(unit, lengths, 1)[..., :3], carried(unit, lengths, 2)[..., 3:]], -1)
        sag = self.beams.sag(segments, x, carried(unit, x, 1), carried(unit, x, 2), whole)
        return blocks(sag.transpose(1, 2, 0), np.arange(len(x)), segments, (len(x), len(self.beams)))

    def reaction_rows(self, elements: Ints) -> sparse.csr_array:
        """(12 * elements, size): the force on what each link or support carries, then its movement."""
        rows = (6 * elements[:, None] + np.arange(6)).ravel()
        movements = self.springs.stretch[rows]
        movements.resize((len(rows), self.size))
        order = np.arange(2 * len(rows)).reshape(2, -1, 6).transpose(1, 0, 2).ravel()
        return sparse.vstack([-self.spring_forces[rows], movements], format="csr")[order]

    def support_rows(self) -> sparse.csr_array:
        """(6 * supports, size): the reactions in world axes."""
        count = len(self.frame.supports)
        turn = np.array([np.kron(np.eye(2), s.axes.T) for s in self.frame.supports]).reshape(-1, 6, 6)
        total, index = len(self.springs.nodes), np.arange(count)
        return -blocks(turn, index, index + total - count, (count, total)) @ self.spring_forces


def _apart(order: Ints, structures: Ints) -> list[Ints]:
    """`order` split by the structure of each unknown. Small structures share a part."""
    sizes = np.bincount(structures)
    parts = ((np.cumsum(sizes) - sizes) // SMALL)[structures[order]]
    return [order[parts == part] for part in np.unique(parts)]


def _elimination_order(count: int, pairs: Ints, stiff: Ints) -> Ints:
    """Nodes by minimum degree, and each unknown force after its nodes, so no pivot is ever tiny."""
    joined = pairs[pairs[:, 0] != GROUND]
    graph = sparse.coo_array((np.ones(len(joined)), tuple(joined.T)), shape=(count, count))
    graph = graph + graph.T
    rank = factorise(graph + sparse.diags_array(graph.sum(axis=0) + 1.0)).perm_c
    last = np.where(pairs[stiff] == GROUND, -1, rank[pairs[stiff]]).max(axis=1)
    return np.argsort(np.concatenate([np.repeat(rank, 6), last]), kind="stable")
