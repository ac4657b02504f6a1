"""Influence surfaces of the segments' forces, from the one factorisation.

The thousands of unit loads on the routes are mixtures of about one load for each node that they reach.
Only those few are solved, a block at a time, and segments that a block leaves unstressed are not stored.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ..model.arrays import Bools, Floats, Ints
from ..progress import Progress
from .beams import HeldLoads, carried
from .loads import Route
from .search import Singles
from .solver import Solver

BLOCK = 64
NEGLIGIBLE = 1e-5  # N or N m, for a load of 1 N


class UnitLoads:
    """A route's loads as the solver takes them."""

    def __init__(self, solver: Solver, route: Route) -> None:
        self.route, self.shape = route, route.points.shape[:2]
        self.held = HeldLoads.of(solver.beams, route.loads.along)
        self.nodal = solver.nodal(route.loads, self.held)

    def add_local(self, surfaces: Singles, window: range, items: Ints, places: Ints, values: Floats) -> None:
        """Adds what loads do inside their own segments to (places, c, lines, stations in the window)."""
        line, station = np.divmod(self.route.loads.along.rows[items], self.shape[1])
        np.add.at(np.moveaxis(surfaces, 1, -1), (places, line, station - window.start), values)

    def read(self, adjoint: Floats) -> Singles:
        """(rows, lines, stations), from the states that the solver gives for rows that read the state."""
        values = self.nodal @ adjoint[: self.nodal.shape[1]]
        return np.ascontiguousarray(values.T, np.float32).reshape(-1, *self.shape)


class Influences:
    def __init__(self, solver: Solver, routes: Sequence[Route], bars: Bools, progress: Progress) -> None:
        self.units = {route: UnitLoads(solver, route) for route in dict.fromkeys(routes)}
        points = solver.frame.nodes
        self.chainage = points[:, np.ptp(points, axis=0).argmax()]
        basis = _basis(sparse.vstack([unit.nodal for unit in self.units.values()]), self.chainage)
        self._count = basis.shape[1]
        self._mixtures = {r: (unit.nodal @ basis).astype(np.float32) for r, unit in self.units.items()}
        self._reach = {r: _reach(mixture, len(r.stations)) for r, mixture in self._mixtures.items()}
        arrivals = _arrivals(solver, bars)
        self._steps = {route: arrivals @ route.loads.nodal.T.tocsr() for route in self.units}
        self._blocks: list[tuple[Ints, Singles]] = []
        for first in range(0, self._count, BLOCK):
            progress("Influence surfaces", first, self._count)
            states = solver.solve(basis[:, first : first + BLOCK], refine=False)
            forces = (solver.start_forces @ states).reshape(len(solver.beams), 6, states.shape[1])
            forces = np.nan_to_num(forces.astype(np.float32), copy=False)
            stressed = np.flatnonzero(np.abs(forces).max(axis=(1, 2)) > NEGLIGIBLE)
            self._blocks.append((stressed, forces[stressed]))

    def surfaces(self, route: Route, segments: Ints, x: Floats) -> tuple[Singles, range] | None:
        """(places, 6, lines, stations), within the window of stations that has any effect."""
        unit, reach = self.units[route], self._reach[route]
        lines, stations = unit.shape
        items, places = unit.held.pairs(segments)
        reached = [route.loads.along.rows[items] % stations]
        basic = np.zeros((self._count, len(segments), 6), np.float32)
        for index, (stressed, forces) in enumerate(self._blocks):
            if index in reach and len(stressed):
                at = np.searchsorted(stressed, segments).clip(max=len(stressed) - 1)
                found = np.flatnonzero(stressed[at] == segments)
                if len(found):
                    values = forces[at[found]].transpose(2, 0, 1)
                    basic[index * BLOCK : (index + 1) * BLOCK, found] = (
                        carried(values, x[found]) if x.any() else values
                    )
                    reached.append(reach[index])
        touched = np.concatenate(reached)
        if not len(touched):
            return None
        window = range(max(touched.min() - 1, 0), min(touched.max() + 2, stations))
        rows = (np.arange(lines)[:, None] * stations + np.array(window)).ravel()
        values = self._mixtures[route][rows] @ basic.reshape(self._count, 6 * len(segments))
        surfaces = np.ascontiguousarray(values.T).reshape(len(segments), 6, lines, len(window))
        unit.add_local(surfaces, window, items, places, unit.held.forces(items, x[places]))
        return surfaces, window

    def shear_steps(self, route: Route, segments: Ints, end: int, window: range) -> Singles | None:
        """(segments, lines, stations): the shear gained at one end if loads on its node stand just inside.

        A deck passes its loads to nodes, where a wheel over a support would miss the beam altogether.
        """
        steps = self._steps[route][2 * segments + end]
        if not steps.nnz:
            return None
        surfaces = steps.astype(np.float32).toarray().reshape(len(segments), *self.units[route].shape)
        return surfaces[:, :, window.start : window.stop]


def _arrivals(solver: Solver, bars: Bools) -> sparse.csr_array:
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


def _basis(loads: sparse.sparray, chainage: Floats) -> sparse.csc_array:
    """Orthonormal loads on single nodes that span the rows of `loads`, in order along the bridge."""
    gram = (loads.T @ loads).tocoo()
    own = gram.row // 6 == gram.col // 6
    squares = np.zeros((len(chainage), 6, 6))
    np.add.at(squares, (gram.row[own] // 6, gram.row[own] % 6, gram.col[own] % 6), gram.data[own])
    sizes, vectors = np.linalg.eigh(squares)
    node, which = np.nonzero(sizes > 1e-12 * sizes[:, -1:].clip(1e-6))
    order = np.argsort(chainage[node], kind="stable")
    node, which = node[order], which[order]
    places = (6 * node[:, None] + np.arange(6)).ravel(), np.repeat(np.arange(len(node)), 6)
    return sparse.csc_array((vectors[node, :, which].ravel(), places), shape=(loads.shape[1], len(node)))


def _reach(mixture: sparse.csr_array, stations: int) -> dict[int, Ints]:
    """The first and last station whose loads use each block."""
    entries = mixture.tocoo()
    block, station = entries.col // BLOCK, entries.row % stations
    return {int(b): np.array([(s := station[block == b]).min(), s.max()]) for b in np.unique(block)}
