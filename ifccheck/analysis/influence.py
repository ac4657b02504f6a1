"""Influence surfaces of the segments' forces, from the one factorisation.

The thousands of unit loads on the routes are mixtures of about one load for each node that they reach.
Only those few are solved, a block at a time, and a block is kept only while segments near it are searched.
"""

from collections.abc import Iterator, Mapping

import numpy as np
from scipy import sparse

from ..model.arrays import Bools, Floats, Ints, Singles
from .beams import carried
from .loads import Route
from .solver import Near, Solver
from .threads import each
from .unit_loads import UnitLoads

BLOCK = 208  # loads
REGION = 2500  # segments
NEGLIGIBLE = 1e-4  # N or N m, for a load of 1 N


class Influences:
    """`watched` are rows that read the state. A frame of one region gets their `adjoint` at no cost."""

    def __init__(self, solver: Solver, units: Mapping[Route, UnitLoads], watched: sparse.csr_array) -> None:
        self._solver, self._units, self._watched = solver, units, watched
        self._is_whole = len(solver.beams) <= REGION
        points = solver.frame.nodes
        self._chainage = points[:, np.ptp(points, axis=0).argmax()]
        self._basis = _basis(sparse.vstack([unit.nodal for unit in units.values()]), self._chainage)
        self._mixtures = {r: (unit.nodal @ self._basis).astype(np.float32) for r, unit in units.items()}
        self._reach = {r: _reach(mixture, len(r.stations)) for r, mixture in self._mixtures.items()}
        self._blocks: dict[int, Near] = {}

    def regions(self) -> Iterator[Ints]:
        """The segments in order along the bridge. `surfaces` serves those of the last region given."""
        order = np.argsort(self._chainage[self._solver.beams.nodes[:, 0]], kind="stable")
        regions = np.array_split(order, -(-len(order) // REGION))
        first, last = self._regions_reached(regions)
        for index, region in enumerate(regions):
            self._blocks = {key: block for key, block in self._blocks.items() if last[key] >= index}
            fresh = np.flatnonzero(first == index).tolist()
            self._blocks |= dict(zip(fresh, each(self._block, fresh), strict=True))
            yield region

    def _regions_reached(self, regions: list[Ints]) -> tuple[Ints, Ints]:
        """The first and last for each block, from two random mixtures of its loads."""
        count = self._basis.shape[1]
        blocks = -(-count // BLOCK)
        first, last = np.zeros(blocks, np.int64), np.full(blocks, len(regions) - 1)
        if self._is_whole:
            return first, last
        region_of = np.zeros(len(self._solver.beams), np.int64)
        for index, region in enumerate(regions):
            region_of[region] = index
        loads = np.repeat(np.arange(count), 2)
        columns = 2 * (loads // BLOCK) + np.tile([0, 1], count)
        weights = np.random.default_rng(0).normal(0, 10, len(loads))
        trials = self._basis @ sparse.csc_array((weights, (loads, columns)), shape=(count, 2 * blocks))
        for start in range(0, blocks, 16):
            segments, forces, _ = self._solver.forces_near(trials[:, 2 * start : 2 * start + 32])
            stressed = ~(np.abs(forces).max(axis=2) <= NEGLIGIBLE)
            for block, by in enumerate(stressed[0::2] | stressed[1::2], start):
                reached = region_of[segments[by]]
                first[block], last[block] = reached.min(initial=len(regions)), reached.max(initial=0)
        return first, last

    def _block(self, index: int) -> Near:
        """Of the segments that it stresses."""
        loads = self._basis[:, index * BLOCK : (index + 1) * BLOCK]
        near = self._solver.forces_near(loads, self._watched if self._is_whole else None)
        sizes = np.maximum(near.forces.max(axis=0), -near.forces.min(axis=0)).max(axis=1)
        stressed = ~(sizes <= NEGLIGIBLE)  # so that NaN is never taken for nothing
        if stressed.all():
            return near
        return Near(near.segments[stressed], near.forces.compress(stressed, axis=1), near.read)

    def adjoint(self, rows: slice) -> tuple[Floats, Bools]:
        """After the last region: `Solver.adjoint` of these watched rows, which holds for the unit loads."""
        if not self._is_whole or not self._blocks:
            return self._solver.adjoint(self._watched[rows])
        moved = self._basis @ np.hstack([block.read[rows] for block in self._blocks.values()]).T
        return moved, np.asarray(moved.reshape(len(self._chainage), -1).any(axis=1))

    def surfaces(self, route: Route, segments: Ints, x: Floats) -> tuple[Singles, range] | None:
        """(places, 6, lines, stations), within the window of stations that has any effect."""
        unit, reach = self._units[route], self._reach[route]
        items, places = unit.held.pairs(segments)
        touched = [route.loads.along.rows[items] % unit.shape[1]]
        basic = np.zeros((self._basis.shape[1], len(segments), 6), np.float32)
        for index, (stressed, forces, _) in self._blocks.items():
            if index in reach and len(stressed):
                at = stressed.searchsorted(segments).clip(max=len(stressed) - 1)
                absent = stressed[at] != segments
                if not absent.all():
                    values = basic[index * BLOCK : (index + 1) * BLOCK]
                    forces.take(at, axis=1, out=values, mode="clip")
                    values[:, absent] = 0.0
                    if x.any():
                        values[:] = carried(values, x)
                    touched.append(reach[index])
        stations = np.concatenate(touched)
        if not len(stations):
            return None
        window = unit.window(stations)
        values = self._mixtures[route][unit.rows(window)] @ basic.reshape(len(basic), 6 * len(segments))
        surfaces = np.ascontiguousarray(values.T).reshape(len(segments), 6, -1, len(window))
        if len(items):
            unit.add_local(surfaces, window, items, places, unit.held.forces(items, x[places]))
        return surfaces, window


def _basis(loads: sparse.sparray, chainage: Floats) -> sparse.csc_array:
    """Orthonormal loads on single nodes that span the rows of `loads`, in order along the bridge."""
    gram = (loads.T @ loads).tocoo()
    own = gram.row // 6 == gram.col // 6
    nodes, owner = np.unique(gram.row[own] // 6, return_inverse=True)
    squares = np.zeros((len(nodes), 6, 6))
    np.add.at(squares, (owner, gram.row[own] % 6, gram.col[own] % 6), gram.data[own])
    sizes, vectors = np.linalg.eigh(squares)
    at, which = np.nonzero(sizes > 1e-12 * sizes[:, -1:].clip(1e-6))
    order = np.argsort(chainage[nodes[at]], kind="stable")
    at, which = at[order], which[order]
    places = (6 * nodes[at, None] + np.arange(6)).ravel(), np.repeat(np.arange(len(at)), 6)
    return sparse.csc_array((vectors[at, :, which].ravel(), places), shape=(loads.shape[1], len(at)))


def _reach(mixture: sparse.csr_array, stations: int) -> dict[int, Ints]:
    """For each block that the route uses: the first and last station that use it."""
    entries = mixture.tocoo()
    blocks, owner = np.unique(entries.col // BLOCK, return_inverse=True)
    first, last = np.full(len(blocks), stations), np.zeros(len(blocks), np.int64)
    np.minimum.at(first, owner, entries.row % stations)
    np.maximum.at(last, owner, entries.row % stations)
    return dict(zip(blocks.tolist(), np.column_stack([first, last]), strict=True))
