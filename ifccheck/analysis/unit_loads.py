"""A route's unit loads, as the solver takes them."""

import numpy as np
from scipy import sparse

from ..model.arrays import Bools, Floats, Ints, Singles
from .beams import HeldLoads
from .loads import Route
from .panels import States
from .solver import Solver


class UnitLoads:
    """`arrivals` is from `arrivals_at_ends`."""

    def __init__(self, solver: Solver, route: Route, arrivals: sparse.csr_array) -> None:
        self.route, self.shape = route, route.points.shape[:2]
        self.held = HeldLoads.of(solver.beams, route.loads.along)
        self.nodal = solver.nodal(route.loads, self.held)
        self._steps = (arrivals @ route.loads.nodal.T.tocsr()).astype(np.float32)
        self._has_step = np.diff(self._steps.indptr) > 0
        entries = self.nodal.tocoo()
        pairs = np.unique(entries.col.astype(np.int64) // 6 * self.shape[1] + entries.row % self.shape[1])
        self._nodes, self._stations = np.divmod(pairs, self.shape[1])

    def add_local(self, surfaces: Singles, window: range, items: Ints, places: Ints, values: Floats) -> None:
        """Adds what loads do inside their own segments to (places, c, lines, stations in the window)."""
        line, station = np.divmod(self.route.loads.along.rows[items], self.shape[1])
        np.add.at(np.moveaxis(surfaces, 1, -1), (places, line, station - window.start), values)

    def window(self, touched: Ints) -> range:
        """These stations and one more at each end, where the influence has died away."""
        first, last = (touched.min(), touched.max()) if len(touched) else (0, 0)
        return range(max(first - 1, 0), min(last + 2, self.shape[1]))

    def rows(self, window: range) -> Ints:
        return (np.arange(self.shape[0])[:, None] * self.shape[1] + np.array(window)).ravel()

    def read(self, adjoint: States, items: Ints | None = None) -> tuple[Singles, range]:
        """(rows, lines, stations), from what `Solver.adjoint` gives for rows that read the state.

        The window holds the stations that have any effect, and those of `items`.
        """
        reached = adjoint.places[: self.nodal.shape[1]].reshape(-1, 6).max(axis=1) > 0
        touched = self._stations[reached[self._nodes]]
        if items is not None:
            touched = np.concatenate([touched, self.route.loads.along.rows[items] % self.shape[1]])
        window = self.window(touched)
        nodal = self.nodal if len(window) == self.shape[1] else self.nodal[self.rows(window)]
        values = np.ascontiguousarray(adjoint.read(nodal).T, np.float32)
        return values.reshape(-1, self.shape[0], len(window)), window

    def shear_steps(self, segments: Ints, end: int, window: range) -> Singles | None:
        """(segments, lines, stations): the shear gained at one end if loads on its node stand just inside.

        A deck passes its loads to nodes, where a wheel over a support would miss the beam altogether.
        """
        if not self._has_step[2 * segments + end].any():
            return None
        steps = self._steps[2 * segments + end].toarray().reshape(len(segments), *self.shape)
        return np.asarray(steps[:, :, window.start : window.stop])


def arrivals_at_ends(solver: Solver, bars: Bools) -> sparse.csr_array:
    """(2 * segments, freedoms): reads the vertical load on each end node of a level bar, or seated on it."""
    beams, count = solver.beams, len(solver.frame.nodes)
    signs = np.outer(np.sign(beams.axes[:, 2, 2]) * (bars & (np.abs(beams.axes[:, 2, 2]) > 0.9)), [-1, 1])
    ends = sparse.csr_array(
        (signs.ravel(), (np.arange(signs.size), beams.nodes.ravel())), (signs.size, count)
    )
    ends.eliminate_zeros()
    seats = np.array([link.nodes[::-1] for link in solver.frame.links], np.int64).reshape(-1, 2)
    seated = sparse.csr_array((np.ones(len(seats)), tuple(seats.T)), (count, count)) + sparse.eye_array(count)
    return ends @ seated.sign() @ sparse.eye_array(6 * count, format="csr")[2::6]
