"""The frame's equations, factorised once.

The state is the nodes' displacements followed by one force for each very stiff spring. Keeping those
forces as unknowns lets rigid links and very short segments stand beside slender members without loss
of precision. Separate structures are separate blocks of the matrix and never affect each other.
"""

import threading
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU

from ..model.arrays import Floats, Ints, Singles
from ..model.frame import Frame
from .beams import HeldLoads
from .loads import Loads
from .ordering import elimination_order
from .packed import PackedFrame
from .panels import Panels, States
from .springs import Springs, blocks, rigid_arms
from .stability import FreeModes, connected, factorise, free_modes

STIFF = 1e12  # N/m or N m/rad; what a spring has beyond this is carried by an unknown force
RIGID_STIFFNESS = 1e18  # finite, so that redundant rigid links share load as equal springs would
STILL = 1e-15  # m or rad, for a load of 1 N
UNFELT = 1e-6  # of the peak of an influence surface
IN_CACHE = 1200  # rows of forces
MANY, LONG = 8, 30_000  # columns, unknowns; panels pay for themselves with either


class _Factors(NamedTuple):
    factors: SuperLU
    order: Ints  # of elimination
    rank: Ints  # each unknown's place in it
    branches: Ints  # where the large ones start in it


class Near(NamedTuple):
    segments: Ints  # ascending
    forces: Singles  # (loads, segments, 6) at their starts
    read: Floats  # (rows, loads)


class Solver:
    """Nothing is factorised until something is solved."""

    def __init__(self, frame: Frame | PackedFrame) -> None:
        self.frame = frame = PackedFrame.of(frame) if isinstance(frame, Frame) else frame
        self.beams, springs = frame.beams, Springs.of(frame)
        self.springs = springs
        self.freedoms = 6 * len(frame.nodes)
        self.structure_of = connected(len(frame.nodes), springs.nodes)

        stiffness = springs.stiffness.ravel().clip(0, RIGID_STIFFNESS)
        self._stiff = stiff = np.flatnonzero(stiffness > 2 * STIFF)
        direct = sparse.diags_array(np.where(stiffness > 2 * STIFF, STIFF, stiffness)) @ springs.stretch
        unknown = sparse.eye_array(len(stiffness), format="csc")[:, stiff].tocsr()
        self.spring_forces = sparse.hstack([direct.tocsr(), unknown], format="csr")
        self.start_forces = springs.to_start @ self.spring_forces
        self.size = self.freedoms + len(stiff)
        flexibility = sparse.diags_array(-1 / (stiffness[stiff] - STIFF), format="csr")
        self._fits = sparse.hstack([springs.stretch[stiff], flexibility], format="csr")
        self._lock = threading.RLock()
        self._factorised: _Factors | None = None
        self._panels: Panels | None = None

    @cached_property
    def modes(self) -> FreeModes:
        return free_modes(self.frame.nodes, self.springs)

    @cached_property
    def _held(self) -> sparse.csr_array:
        """Free modes are held only to make the matrix regular.

        A structure in which one of them moves a member or takes load is reported as a mechanism.
        """
        held = np.bincount(self.modes.freedoms, minlength=self.freedoms) * STIFF
        return sparse.diags_array(held, shape=(self.freedoms, self.size), format="csr")

    def factorise_here(self) -> None:
        """Before other threads use it. SciPy never frees factors that are let go in another thread."""
        _ = self._factors

    @property
    def _factors(self) -> _Factors:
        with self._lock:  # in Python 3.11, a cached property would make all solvers wait for each other
            self._factorised = self._factorised or self._factorise()
            return self._factorised

    def _factorise(self) -> _Factors:
        stretch = self.springs.stretch.T.tocsr()
        matrix = sparse.vstack([stretch @ self.spring_forces + self._held, self._fits], format="csr")
        order, branches = elimination_order(len(self.frame.nodes), self.springs.nodes, self._stiff // 6)
        rank = np.argsort(order)
        return _Factors(factorise(_renumbered(matrix[order], rank), "NATURAL"), order, rank, branches)

    def solve(self, loads: sparse.sparray) -> Floats:
        """States, (size, columns), for loads on the freedoms. One step of refinement removes rounding."""
        right = self._dense(loads)
        states = self._substitute(right)
        balance = self.springs.stretch.T @ (self.spring_forces @ states) + self._held @ states
        return states + self._substitute(right - np.vstack([balance, self._fits @ states]))

    def forces_near(
        self, loads: sparse.sparray, rows: sparse.csr_array | None = None, among: Ints | None = None
    ) -> Near:
        """What these unit loads do to the segments that they move, and to `rows` that read the state.

        `among` are the only segments that are wanted, where those are known.
        """
        rows = sparse.csr_array((0, self.size)) if rows is None else rows
        wanted = None if among is None else np.append(self._start_rows(among).indices, rows.indices)
        states = self._near(loads, floor=STILL, wanted=wanted)
        whole = np.asarray(states.places[: self.freedoms].reshape(-1, 6).all(axis=1))
        segments = np.flatnonzero(whole[self.beams.nodes].all(axis=1)) if among is None else among
        reads = self._start_rows(segments)
        forces = np.empty((loads.shape[1], reads.shape[0]), np.float32)
        for first in range(0, reads.shape[0], IN_CACHE):
            forces[:, first : first + IN_CACHE] = states.read(reads[first : first + IN_CACHE]).T
        return Near(segments, forces.reshape(len(forces), len(segments), 6), states.read(rows))

    def _start_rows(self, segments: Ints) -> sparse.csr_array:
        if len(segments) == len(self.beams):
            return self.start_forces
        return self.start_forces[(6 * segments[:, None] + np.arange(6)).ravel()]

    def adjoint(self, rows: sparse.sparray) -> States:
        """By freedom and row: what that row reads for a unit load on that freedom."""
        return self._near(rows.T, share=UNFELT)

    def _near(
        self, loads: sparse.sparray, floor: float = 0.0, share: float = 0.0, wanted: Ints | None = None
    ) -> States:
        factors, order, rank, _ = self._factors
        if (loads.shape[1] < MANY and self.size < LONG) or not self._is_symmetric:
            values = np.vstack([np.zeros(loads.shape[1]), factors.solve(self._dense(loads)[order])])
            places = rank + 1
            moved = np.flatnonzero(np.abs(values).sum(axis=1)[places[: self.freedoms]]) // 6
            places[: self.freedoms] *= np.repeat(np.isin(self.structure_of, self.structure_of[moved]), 6)
            return States(values, places)
        entries = loads.tocoo()
        ordered = sparse.coo_array(
            (entries.data, (rank[entries.row], entries.col)), (self.size, loads.shape[1])
        )
        values, places = self._paneled().solve(
            ordered, floor, share, None if wanted is None else rank[wanted]
        )
        return States(values, places[rank])

    @cached_property
    def _is_symmetric(self) -> bool:
        """False only if a pivot was exactly zero, so that rows had to be exchanged."""
        factors, unmoved = self._factors.factors, np.arange(self.size)
        return np.array_equal(factors.perm_r, unmoved) and np.array_equal(factors.perm_c, unmoved)

    def _paneled(self) -> Panels:
        with self._lock:
            if self._panels is None:
                factors, order, _, branches = self._factors
                self._panels = Panels(factors, np.where(order < self.freedoms, 1.0, 1 / STIFF), branches)
            return self._panels

    def _dense(self, loads: sparse.sparray) -> Floats:
        right, entries = np.zeros((self.size, loads.shape[1])), loads.tocoo()
        np.add.at(right, (entries.row, entries.col), entries.data)
        return right

    def _substitute(self, right: Floats) -> Floats:
        (factors, order, rank, _), states = self._factors, np.zeros(right.shape)
        for first in range(0, right.shape[1], 16):  # few enough columns to stay in the cache
            states[:, first : first + 16] = factors.solve(right[order, first : first + 16])[rank]
        return states

    def nodal(self, loads: Loads, held: HeldLoads) -> sparse.csr_array:
        """(rows, freedoms): the nodal loads, with those that the loaded segments pass on."""
        segments = loads.along.segments
        nodes = self.beams.nodes[segments].ravel()
        arms = rigid_arms(self.beams.ends[segments].reshape(-1, 3) - self.frame.nodes[nodes])
        values = held.on_ends().reshape(-1, 1, 6) @ arms
        shape = len(loads), len(self.frame.nodes)
        return loads.nodal + blocks(values, np.repeat(loads.along.rows, 2), nodes, shape)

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

    def rise_rows(self, segments: Ints, x: Floats) -> sparse.csr_array:
        """(places, size): the upward displacement, less what a load does inside its own segment."""
        chord = self.chord_rows(segments, x)[2::3]
        chord.resize((len(x), self.size))
        sags = self.beams.unit_sags(segments, x)[:, 2:]
        return (
            chord + blocks(sags, np.arange(len(x)), segments, (len(x), len(self.beams))) @ self.start_forces
        )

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


def _renumbered(matrix: sparse.csr_array, columns: Ints) -> sparse.csr_array:
    return sparse.csr_array((matrix.data, columns[matrix.indices], matrix.indptr), matrix.shape)
