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
UNUSED = -1  # in place of a station
NEGLIGIBLE = 1e-5  # N or N m, for a load of 1 N


class UnitLoads:
    """A route's loads as the solver takes them."""

    def __init__(self, solver: Solver, route: Route) -> None:
        self.route, self.shape = route, route.points.shape[:2]
        self.held = HeldLoads.of(solver.beams, route.loads.along)
        self.nodal = solver.nodal(route.loads, self.held)
        self._sizes = abs(self.nodal)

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

    def read(self, adjoint: Floats, items: Ints | None = None) -> tuple[Singles, range]:
        """(rows, lines, stations), from the states that the solver gives for rows that read the state.

        The window holds the stations that have any effect, and those of `items`.
        """
        moved = adjoint[: self.nodal.shape[1]]
        touched = np.flatnonzero(self._sizes @ moved.any(axis=1))
        if items is not None:
            touched = np.concatenate([touched, self.route.loads.along.rows[items]])
        window = self.window(touched % self.shape[1])
        values = self.nodal[self.rows(window)] @ moved
        return np.ascontiguousarray(values.T, np.float32).reshape(-1, self.shape[0], len(window)), window


class Influences:
    def __init__(self, solver: Solver, routes: Sequence[Route], bars: Bools, progress: Progress) -> None:
        self.units = {route: UnitLoads(solver, route) for route in dict.fromkeys(routes)}
        points = solver.frame.nodes
        self.chainage = points[:, np.ptp(points, axis=0).argmax()]
        basis = _basis(sparse.vstack([unit.nodal for unit in self.units.values()]), self.chainage)
        self._count = basis.shape[1]
        self._structure_of_load = solver.structure_of[basis.indices[basis.indptr[:-1]] // 6]
        self._structure_of_segment = solver.structure_of_segment
        self._mixtures = {r: (unit.nodal @ basis).astype(np.float32) for r, unit in self.units.items()}
        self._reach = {r: _reach(mixture, len(r.stations)) for r, mixture in self._mixtures.items()}
        arrivals = _arrivals(solver, bars)
        self._steps = {route: arrivals @ route.loads.nodal.T.tocsr() for route in self.units}
        self._blocks: list[tuple[Ints, Singles]] = []
        for first in range(0, self._count, BLOCK):
            progress("Influence surfaces", first, self._count)
            self._blocks.append(_stressed(solver, basis[:, first : first + BLOCK]))

    def surfaces(self, route: Route, segments: Ints, x: Floats) -> tuple[Singles, range] | None:
        """(places, 6, lines, stations), within the window of stations that has any effect."""
        unit, reach = self.units[route], self._reach[route]
        lines, stations = unit.shape
        items, places = unit.held.pairs(segments)
        reached = [route.loads.along.rows[items] % stations]
        basic = np.zeros((self._count, len(segments), 6), np.float32)
        own = np.isin(self._structure_of_load, self._structure_of_segment[segments])
        least, greatest = segments.min(), segments.max()
        for index, (stressed, forces) in enumerate(self._blocks):
            if index in reach and len(stressed) and stressed[0] <= greatest and least <= stressed[-1]:
                at = np.searchsorted(stressed, segments).clip(max=len(stressed) - 1)
                found = np.flatnonzero(stressed[at] == segments)
                if len(found):
                    values = forces[at[found]].transpose(2, 0, 1)
                    block = slice(index * BLOCK, (index + 1) * BLOCK)
                    basic[block, found] = carried(values, x[found]) if x.any() else values
                    reached.append(reach[index][own[block]].ravel())
        touched = np.concatenate(reached)
        touched = touched[touched != UNUSED]
        if not len(touched):
            return None
        window = unit.window(touched)
        values = self._mixtures[route][unit.rows(window)] @ basic.reshape(self._count, 6 * len(segments))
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
        surfaces = steps[:, self.units[route].rows(window)].astype(np.float32).toarray()
        return surfaces.reshape(len(segments), -1, len(window))


def _stressed(solver: Solver, loads: sparse.csc_array) -> tuple[Ints, Singles]:
    """The segments that these loads stress, and the forces at their starts: (segments, 6, loads)."""
    loaded = solver.structure_of[loads.indices // 6]
    segments = np.flatnonzero(np.isin(solver.structure_of_segment, loaded))
    rows = solver.start_forces[(6 * segments[:, None] + np.arange(6)).ravel()]
    forces = (rows @ solver.solve(loads, refine=False)).reshape(len(segments), 6, loads.shape[1])
    forces = np.nan_to_num(forces.astype(np.float32), copy=False)
    stressed = np.abs(forces).max(axis=(1, 2)) > NEGLIGIBLE
    return segments[stressed], forces[stressed]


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
    """For each block that the route uses: the first and last station that use each of its loads."""
    entries = mixture.tocoo()
    first, last = np.full(mixture.shape[1], stations), np.full(mixture.shape[1], UNUSED)
    np.minimum.at(first, entries.col, entries.row % stations)
    np.maximum.at(last, entries.col, entries.row % stations)
    ends = np.column_stack([np.minimum(first, last), last])
    return {
        int(block): ends[block * BLOCK : (block + 1) * BLOCK] for block in np.unique(entries.col // BLOCK)
    }
