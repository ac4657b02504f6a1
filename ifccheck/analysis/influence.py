"""Influence surfaces of the segments' forces, from the one factorisation.

The thousands of unit loads on the routes are mixtures of about one load for each node that they reach.
Only those few are solved, a block at a time, and a block is kept only while segments near it are searched.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..model.arrays import Floats, Ints, Singles
from .beams import carried
from .loads import Route
from .solver import Solver
from .threads import each
from .unit_loads import UnitLoads

BLOCK = 208  # loads
REGION = 2500  # segments
NEGLIGIBLE = 1e-4  # N or N m, for a load of 1 N


class _Block(NamedTuple):
    segments: Ints  # those that it stresses, ascending
    forces: Singles  # (segments, 6, loads) at their starts


class Influences:
    def __init__(self, solver: Solver, units: Mapping[Route, UnitLoads]) -> None:
        self._solver, self._units = solver, units
        points = solver.frame.nodes
        self._chainage = points[:, np.ptp(points, axis=0).argmax()]
        self._basis = _basis(sparse.vstack([unit.nodal for unit in units.values()]), self._chainage)
        self._mixtures = {r: (unit.nodal @ self._basis).astype(np.float32) for r, unit in units.items()}
        self._reach = {r: _reach(mixture, len(r.stations)) for r, mixture in self._mixtures.items()}
        self._blocks: dict[int, _Block] = {}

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
        if len(regions) == 1:
            return first, last
        region_of = np.zeros(len(self._solver.beams), np.int64)
        for index, region in enumerate(regions):
            region_of[region] = index
        loads = np.repeat(np.arange(count), 2)
        columns = 2 * (loads // BLOCK) + np.tile([0, 1], count)
        weights = np.random.default_rng(0).normal(0, 10, len(loads))
        trials = self._basis @ sparse.csc_array((weights, (loads, columns)), shape=(count, 2 * blocks))
        for start in range(0, blocks, 16):
            segments, forces = self._stressed(trials[:, 2 * start : 2 * start + 32])
            stressed = ~(np.abs(forces).max(axis=1) <= NEGLIGIBLE)
            for block, by in enumerate((stressed[:, 0::2] | stressed[:, 1::2]).T, start):
                reached = region_of[segments[by]]
                first[block], last[block] = reached.min(initial=len(regions)), reached.max(initial=0)
        return first, last

    def _block(self, index: int) -> _Block:
        return self._stressed(self._basis[:, index * BLOCK : (index + 1) * BLOCK])

    def _stressed(self, loads: sparse.csc_array) -> _Block:
        segments, forces = self._solver.forces_near(loads)
        stressed = ~(np.abs(forces).max(axis=(1, 2)) <= NEGLIGIBLE)  # so that NaN is never taken for nothing
        return _Block(segments, forces) if stressed.all() else _Block(segments[stressed], forces[stressed])

    def surfaces(self, route: Route, segments: Ints, x: Floats) -> tuple[Singles, range] | None:
        """(places, 6, lines, stations), within the window of stations that has any effect."""
        unit, reach = self._units[route], self._reach[route]
        items, places = unit.held.pairs(segments)
        touched = [route.loads.along.rows[items] % unit.shape[1]]
        basic = np.zeros((self._basis.shape[1], len(segments), 6), np.float32)
        for index, (stressed, forces) in self._blocks.items():
            if index in reach and len(stressed):
                at = stressed.searchsorted(segments).clip(max=len(stressed) - 1)
                absent = stressed[at] != segments
                if not absent.all():
                    values = forces[at]
                    values[absent] = 0.0
                    values = values.transpose(2, 0, 1)
                    basic[index * BLOCK : (index + 1) * BLOCK] = carried(values, x) if x.any() else values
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
