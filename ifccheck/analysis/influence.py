"""Influence surfaces of the segments' forces, from the one factorisation.

The thousands of unit loads on the routes are mixtures of about one load for each node that they reach.
Only those few are solved, a block at a time, and a block is kept only while segments near it are searched.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..model.arrays import Bools, Floats, Ints, Singles
from .beams import carried
from .loads import Route
from .panels import States
from .profiles import SHARES, Profiles
from .solver import Near, Solver
from .threads import each
from .unit_loads import UnitLoads

BLOCK = 208  # loads
TRIALS, TRIED_AT_A_TIME = 4, 8  # mixtures for each block; blocks
REGION = 2500  # segments
NEGLIGIBLE = 1e-4  # N or N m, for a load of 1 N
STRAIGHT = 1e-13  # m, for a load of 1 N


class _Felt(NamedTuple):
    segments: Ints | None  # None is all
    spans: Ints


class _Block(NamedTuple):
    segments: Ints  # those that it stresses, ascending
    forces: Singles  # (loads, segments, 6) at their starts

    def only(self, kept: Bools) -> "_Block":
        return self if kept.all() else _Block(self.segments[kept], self.forces.compress(kept, axis=1))


class Influences:
    """The rises along the `profiles` are noted on the way, which saves solving again for deflections."""

    def __init__(self, solver: Solver, units: Mapping[Route, UnitLoads], profiles: Profiles) -> None:
        self._solver, self._units, self._profiles = solver, units, profiles
        points = solver.frame.nodes
        self._chainage = points[:, np.ptp(points, axis=0).argmax()]
        self._basis = _basis(sparse.vstack([unit.nodal for unit in units.values()]), self._chainage)
        mixtures = {r: (unit.nodal @ self._basis).astype(np.float32) for r, unit in units.items()}
        self._reach = {r: _reach(mixture, len(r.stations)) for r, mixture in mixtures.items()}

        @lru_cache(maxsize=32)
        def mixture(route: Route, window: range, first: int, end: int) -> sparse.csr_array:
            """The unit loads in the window, from the loads of these blocks."""
            return mixtures[route][units[route].rows(window)][:, first * BLOCK : end * BLOCK]

        self._mixture = mixture
        self._blocks: dict[int, _Block] = {}
        self._rises: dict[int, dict[int, Singles]] = defaultdict(dict)  # by span and block: (places, loads)

    def regions(self) -> Iterator[Ints]:
        """The segments in order along the bridge. `surfaces` serves those of the last region given."""
        order = np.argsort(self._chainage[self._solver.beams.nodes[:, 0]], kind="stable")
        regions, region_of = np.array_split(order, -(-len(order) // REGION)), np.empty_like(order)
        for index, region in enumerate(regions):
            region_of[region] = index
        keys = range(-(-self._basis.shape[1] // BLOCK))
        if len(regions) == 1:
            felt, first = [_Felt(None, np.arange(len(self._profiles.spans)))] * len(keys), [0] * len(keys)
        else:
            felt = [own for some in each(self._tried, keys[::TRIED_AT_A_TIME]) for own in some]
            first = [region_of[own.segments].min(initial=len(regions) - 1) for own in felt]
        for index, region in enumerate(regions):
            left = {key: own.only(region_of[own.segments] >= index) for key, own in self._blocks.items()}
            self._blocks = {key: own for key, own in left.items() if len(own.segments)}
            fresh = [key for key in keys if first[key] == index]
            for key, near in zip(fresh, each(lambda key: self._solved(key, felt[key]), fresh), strict=True):
                self._note(key, felt[key].spans, near)
            yield region

    def _tried(self, first: int) -> list[_Felt]:
        """Where each of some blocks may be felt, from a few random mixtures of its loads."""
        basis = self._basis[:, first * BLOCK : (first + TRIED_AT_A_TIME) * BLOCK]
        loads = np.repeat(np.arange(basis.shape[1]), TRIALS)
        columns = TRIALS * (loads // BLOCK) + np.arange(len(loads)) % TRIALS
        trials = basis @ sparse.csc_array(
            (np.random.default_rng(first).normal(0, 3, len(loads)), (loads, columns))
        )
        spans = np.arange(len(self._profiles.spans))
        segments, forces, rises = self._solver.forces_near(trials, self._profiles.rows(spans))
        sags = self._profiles.relative(
            spans, rises.astype(np.float32).reshape(len(spans), len(SHARES), len(forces))
        )
        stressed, bent = (
            ~(np.abs(forces).max(axis=2) <= NEGLIGIBLE),
            ~(np.abs(sags).max(axis=1).T <= STRAIGHT),
        )
        blocks = (slice(at, at + TRIALS) for at in range(0, len(forces), TRIALS))
        return [_Felt(segments[stressed[own].any(axis=0)], spans[bent[own].any(axis=0)]) for own in blocks]

    def _solved(self, key: int, felt: _Felt) -> Near:
        loads = self._basis[:, key * BLOCK : (key + 1) * BLOCK]
        return self._solver.forces_near(loads, self._profiles.rows(felt.spans), felt.segments)

    def _note(self, key: int, spans: Ints, near: Near) -> None:
        sizes = np.maximum(near.forces.max(axis=0), -near.forces.min(axis=0)).max(axis=1)
        stressed = ~(sizes <= NEGLIGIBLE)  # so that NaN is never taken for nothing
        self._blocks[key] = _Block(near.segments, near.forces).only(stressed)
        rises = near.read.astype(np.float32).reshape(len(spans), len(SHARES), len(near.forces))
        for span, own in zip(spans.tolist(), rises, strict=True):
            self._rises[span][key] = own

    def adjoint(self, spans: Ints) -> States | None:
        """After the last region: that of these spans' rows, as far as the unit loads need it.

        None if nothing bends one of them, which leaves open whether anything moves it.
        """
        if not all(span in self._rises for span in spans.tolist()):
            return None
        keys = [key for span in spans.tolist() for key in self._rises[span]]
        basis = self._basis[:, min(keys) * BLOCK : (max(keys) + 1) * BLOCK].tocsr()
        rises = np.zeros((basis.shape[1], len(spans), len(SHARES)))
        for column, span in enumerate(spans.tolist()):
            for key, own in self._rises[span].items():
                rises[(key - min(keys)) * BLOCK :][:BLOCK, column] = own.T
        felt, places = np.flatnonzero(np.diff(basis.indptr)), np.zeros(basis.shape[0], np.int64)
        places[felt] = np.arange(len(felt)) + 1
        moved = basis[felt] @ rises.reshape(len(rises), -1)
        return States(np.vstack([np.zeros(moved.shape[1]), moved]), places)

    def surfaces(self, route: Route, segments: Ints, x: Floats) -> tuple[Singles, range] | None:
        """(places, 6, lines, stations), within the window of stations that has any effect."""
        unit, reach = self._units[route], self._reach[route]
        items, places = unit.held.pairs(segments)
        felt = {}
        for index, (stressed, _) in self._blocks.items():
            if index in reach and len(stressed):
                at = stressed.searchsorted(segments).clip(max=len(stressed) - 1)
                if not (absent := stressed[at] != segments).all():
                    felt[index] = at, absent
        stations = np.concatenate([route.loads.along.rows[items] % unit.shape[1], *(reach[i] for i in felt)])
        if not len(stations):
            return None
        window, least = unit.window(stations), min(felt, default=0)
        mixture = self._mixture(route, window, least, max(felt, default=-1) + 1)
        basic = np.zeros((mixture.shape[1], len(segments), 6), np.float32)
        for index, (at, absent) in felt.items():
            values = basic[(index - least) * BLOCK :][:BLOCK]
            self._blocks[index].forces.take(at, axis=1, out=values, mode="clip")
            values[:, absent] = 0.0
            if x.any():
                values[:] = carried(values, x)
        values = mixture @ basic.reshape(len(basic), 6 * len(segments))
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
