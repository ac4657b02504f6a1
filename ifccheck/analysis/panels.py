"""A symmetric factorisation as dense panels, which solves many loads at the speed of matrix products.

Only the panels that the loads reach are visited, so a wheel on a long viaduct costs a few spans' work.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg.lapack import dtrtri
from scipy.sparse.linalg import SuperLU

from ..model.arrays import Floats, Ints

WIDTH = 36  # unknowns
_FIRST_ROOM = 32_000  # unknowns


class States(NamedTuple):
    """Of the unknowns that were worked out. The others share row 0, which is zero."""

    values: Floats  # (rows, loads)
    places: Ints  # each unknown's row

    def read(self, rows: sparse.csr_array) -> Floats:
        """`rows` may leave out the last unknowns."""
        entries = rows.data, self.places[rows.indices], rows.indptr
        return np.asarray(sparse.csr_array(entries, (rows.shape[0], len(self.values))) @ self.values)


class _Panel(NamedTuple):
    own: slice
    rows: Ints  # the later unknowns that it is tied to
    inverse: Floats  # of its own triangle
    ties: Floats  # (rows, own): the share of a load on each of its own that it passes to those
    later: list[int]  # the panels that hold those rows


class _Room:
    """States that grow as panels are reached."""

    def __init__(self, size: int, loads: int) -> None:
        self.values, self.places = np.empty((min(size, _FIRST_ROOM) + 1, loads)), np.zeros(size, np.int64)
        self.values[0], self.used = 0.0, 1

    def add(self, own: slice) -> slice:
        rows = slice(self.used, self.used + own.stop - own.start)
        if rows.stop > len(self.values):
            earlier, self.values = self.values, np.empty((2 * rows.stop, self.values.shape[1]))
            self.values[: self.used] = earlier[: self.used]
        self.places[own], self.used = np.arange(rows.start, rows.stop), rows.stop
        return rows

    def at(self, unknowns: Ints) -> Floats:
        return self.values.take(self.places[unknowns], axis=0)


class Panels:
    """`scales` turns each unknown into a movement, so that all can be compared with one floor.

    No panel straddles the start of one of the `branches`, or it would pass loads on to that branch.
    """

    def __init__(self, factors: SuperLU, scales: Floats, branches: Ints) -> None:
        self._pivots, self._scales, lower = factors.U.diagonal()[:, None], scales[:, None], factors.L
        cuts = sorted({0, *branches.tolist(), len(scales)})
        starts = [start for first, end in pairwise(cuts) for start in range(first, end, WIDTH)]
        self._panel_of = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(scales)))
        self._panels = [_panel(lower, *own, self._panel_of) for own in pairwise([*starts, len(scales)])]
        self._earlier: list[list[int]] = [[] for _ in self._panels]
        for index, panel in enumerate(self._panels):
            for other in panel.later:
                self._earlier[other].append(index)

    def solve(
        self, loads: sparse.coo_array, floor: float = 0.0, share: float = 0.0, wanted: Ints | None = None
    ) -> States:
        """A part is left out if what holds it moves less than `floor` plus `share` of the largest movement.

        Given the unknowns that are `wanted`, it is instead left out if none of them depends on it.
        """
        room = _Room(len(self._scales), loads.shape[1])
        loaded = self._forward(room, loads)
        waiting, peak = [False] * len(self._panels), np.zeros(loads.shape[1])
        for index, rows in reversed(loaded.items()):
            own, tied, inverse, ties, _ = self._panels[index]
            np.add(inverse.T @ room.values[rows], ties.T @ room.at(tied), out=room.values[rows])
            if share:
                peak = np.maximum(peak, np.abs(room.values[rows] * self._scales[own]).max(axis=0))
            for other in self._earlier[index]:
                waiting[other] = True
        floors = floor + share * peak
        for index in reversed(self._needed(wanted)):
            if waiting[index] and index not in loaded:
                own, tied, _, ties, _ = self._panels[index]
                around = room.at(tied)
                if wanted is not None or _moves(around, self._scales[tied], floors):
                    rows = room.add(own)
                    np.matmul(ties.T, around, out=room.values[rows])
                    for other in self._earlier[index]:
                        waiting[other] = True
        return States(room.values[: room.used], room.places)

    def _needed(self, wanted: Ints | None) -> list[int]:
        if wanted is None:
            return list(range(len(self._panels)))
        needed = np.bincount(self._panel_of[wanted], minlength=len(self._panels)).astype(bool).tolist()
        for index, panel in enumerate(self._panels):
            for other in panel.later if needed[index] else ():
                needed[other] = True
        return [index for index, is_needed in enumerate(needed) if is_needed]

    def _forward(self, room: _Room, loads: sparse.coo_array) -> dict[int, slice]:
        """Gives the rows of each panel that the loads pass through."""
        runs = self._runs(loads)
        loaded = {index: room.add(self._panels[index].own) for index in runs}
        values = room.values[: room.used]
        values[:] = 0.0
        np.add.at(values, (room.places[loads.row], loads.col), loads.data)
        for index, columns in runs.items():
            own, tied, inverse, ties, _ = self._panels[index]
            borne = values[loaded[index], columns]
            values[room.places[tied], columns] += ties @ borne
            np.divide(inverse @ borne, self._pivots[own], out=borne)
        return loaded

    def _runs(self, loads: sparse.coo_array) -> dict[int, slice]:
        """For each of those panels, the run of loads that passes through it."""
        first, end = np.full(len(self._panels), loads.shape[1]), np.zeros(len(self._panels), np.int64)
        np.minimum.at(first, self._panel_of[loads.row], loads.col)
        np.maximum.at(end, self._panel_of[loads.row], loads.col + 1)
        firsts, ends, runs = first.tolist(), end.tolist(), {}
        for index, panel in enumerate(self._panels):
            if ends[index]:
                runs[index] = slice(firsts[index], ends[index])
                for other in panel.later:
                    firsts[other], ends[other] = (
                        min(firsts[other], firsts[index]),
                        max(ends[other], ends[index]),
                    )
        return runs


def _moves(states: Floats, scales: Floats, floors: Floats) -> bool:
    """The first few rows nearly always settle it."""
    return not all((np.abs(states[some] * scales[some]) <= floors).all() for some in (slice(6), slice(None)))


def _panel(lower: sparse.csc_array, first: int, end: int, panel_of: Ints) -> _Panel:
    width, entries = end - first, slice(lower.indptr[first], lower.indptr[end])
    indices = lower.indices[entries] - first
    used = np.zeros(indices.max() + 1, bool)
    used[indices] = True
    rows, places = np.flatnonzero(used), np.empty(len(used), np.int64)
    places[rows] = np.arange(len(rows))
    dense = np.zeros((len(rows), width))
    columns = np.repeat(np.arange(width), np.diff(lower.indptr[first : end + 1]))
    dense[places[indices], columns] = lower.data[entries]
    rows = rows[width:] + first
    inverse = dtrtri(dense[:width], lower=True, unitdiag=True)[0]
    ties = -dense[width:] @ inverse
    return _Panel(slice(first, end), rows, inverse, ties, sorted(set(panel_of[rows].tolist())))
