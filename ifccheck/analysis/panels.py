"""A symmetric factorisation as dense panels, which solves many loads at the speed of matrix products.

Only the panels that the loads reach are visited, so a wheel on a long viaduct costs a few spans' work.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg.lapack import dtrtri
from scipy.sparse.linalg import SuperLU

from ..model.arrays import Bools, Floats, Ints

WIDTH = 36  # unknowns


class _Panel(NamedTuple):
    own: slice
    rows: Ints  # the later unknowns that it is tied to
    inverse: Floats  # of its own triangle
    ties: Floats  # (rows, own)
    later: list[int]  # the panels that hold those rows


class Panels:
    """`scales` turns each unknown into a movement, so that all can be compared with one floor."""

    def __init__(self, factors: SuperLU, scales: Floats) -> None:
        lower, self._pivots, self._scales = factors.L, factors.U.diagonal()[:, None], scales[:, None]
        self._panels = [_panel(lower, first) for first in range(0, len(scales), WIDTH)]
        self._earlier: list[list[int]] = [[] for _ in self._panels]
        for index, panel in enumerate(self._panels):
            for other in panel.later:
                self._earlier[other].append(index)

    def solve(self, loads: sparse.coo_array, floor: float = 0.0, share: float = 0.0) -> tuple[Floats, Bools]:
        """The unknowns, and which of them were worked out. The others are left at zero.

        A part is left out if all that holds it moves less than `floor` plus `share` of the largest movement.
        """
        values, reached = np.zeros((len(self._scales), loads.shape[1])), np.zeros(len(self._scales), bool)
        np.add.at(values, (loads.row, loads.col), loads.data)
        loaded = self._forward(values, loads)
        waiting, peak = np.zeros(len(loaded), bool), np.zeros(loads.shape[1])

        def settle(index: int, around: Floats) -> None:
            own, _, inverse, ties, _ = self._panels[index]
            values[own] = inverse.T @ (values[own] - ties.T @ around)
            reached[own] = waiting[self._earlier[index]] = True

        for index in np.flatnonzero(loaded)[::-1]:
            panel = self._panels[index]
            settle(index, values[panel.rows])
            if share:
                peak = np.maximum(peak, np.abs(values[panel.own] * self._scales[panel.own]).max(axis=0))
        floors = floor + share * peak
        for index in np.flatnonzero(~loaded)[::-1].tolist():
            if waiting[index]:
                rows = self._panels[index].rows
                around = values[rows]
                if not (np.abs(around * self._scales[rows]) <= floors).all():
                    settle(index, around)
        return values, reached

    def _forward(self, values: Floats, loads: sparse.coo_array) -> Bools:
        """Each panel works on the run of columns that has reached it, which is short if they are in order."""
        first, end = np.full(len(self._panels), loads.shape[1]), np.zeros(len(self._panels), np.int64)
        np.minimum.at(first, loads.row // WIDTH, loads.col)
        np.maximum.at(end, loads.row // WIDTH, loads.col + 1)
        firsts, ends = first.tolist(), end.tolist()
        for index, panel in enumerate(self._panels):
            if ends[index]:
                columns = slice(firsts[index], ends[index])
                own = panel.inverse @ values[panel.own, columns]
                values[panel.rows, columns] -= panel.ties @ own
                values[panel.own, columns] = own / self._pivots[panel.own]
                for other in panel.later:
                    firsts[other], ends[other] = (
                        min(firsts[other], columns.start),
                        max(ends[other], columns.stop),
                    )
        return np.array(ends, bool)


def _panel(lower: sparse.csc_array, first: int) -> _Panel:
    end = min(first + WIDTH, lower.shape[0])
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
    return _Panel(
        slice(first, end), rows, inverse, dense[width:].copy(), sorted(set((rows // WIDTH).tolist()))
    )
