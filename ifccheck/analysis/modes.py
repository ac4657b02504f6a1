"""Natural modes of the masses on a frame, and how the responses in those modes go together.

The modes are Ritz vectors grown from the ground's own pushes, so none is spent on a rattling brace.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ..model.arrays import GRAVITY, Floats
from .beams import HeldLoads
from .loads import Loads
from .lumps import Lumps
from .portions import DividedLoads, Portions

MOST_MODES = 40
RIGID_PERIOD = 0.03  # s; anything stiffer moves with the ground


@dataclass(frozen=True, eq=False)
class Modes:
    """Shapes and pushes are scaled by the root of each mass, which makes the shapes orthonormal."""

    periods: Floats  # descending
    shapes: Floats  # (modes, 3 * masses)
    pushes: Floats  # (directions, 3 * masses): a unit movement of the ground

    @property
    def participation(self) -> Floats:
        """(directions, modes)"""
        return self.pushes @ self.shapes.T

    @property
    def mass_shares(self) -> Floats:
        return self.participation**2 / (self.pushes**2).sum(axis=1, keepdims=True)

    @property
    def missing(self) -> Floats:
        """(directions, 3 * masses): the part of each push that no mode holds."""
        return self.pushes - self.participation @ self.shapes


class Vibration:
    """The `weights` are all on one structure, and their sizes are in N. `ways` is (directions, 3)."""

    def __init__(self, portions: Portions, weights: Lumps, ways: Floats) -> None:
        frame, count, portion = portions.whole, len(weights), int(portions.nodes.group_of[weights.nodes[0]])
        self._solver = solver = portions.solver(portion)
        self._roots = np.repeat(np.sqrt(weights.sizes / GRAVITY), 3)
        self.pushes = np.tile(ways, count) * self._roots
        each, unit = weights.picked(np.repeat(np.arange(count), 3)), np.tile(np.eye(3), (count, 1))
        self._units = each.rows(frame, np.arange(3 * count), unit, 3 * count)
        own = DividedLoads(portions, self._units).on(portion)
        self._nodal = solver.nodal(own, HeldLoads.of(solver.beams, own.along))
        # A mass between two nodes also moves with the bending of its own segment.
        along = replace(own.along, vectors=own.along.vectors * [1, 1, 1, 0, 0, 0])
        held, inner = HeldLoads.of(solver.beams, along), np.flatnonzero(weights.segments >= 0)
        items, places = held.pairs(portions.segments.places[weights.segments[inner]])
        rows = 3 * inner[places, None] + np.arange(3)
        sags = held.sag(items, weights.at[inner[places]])
        entries = sags.ravel(), (rows.ravel(), np.repeat(along.rows[items], 3))
        self._local = sparse.csr_array(entries, shape=(3 * count, 3 * count))

    def loads(self, shapes: Floats) -> Loads:
        """The inertia of each shape at an acceleration of 1 g."""
        return self._units.mixed(shapes * self._roots * GRAVITY)

    def _flexed(self, shapes: Floats) -> Floats:
        forces = (shapes * self._roots).T
        states = self._solver.solve(sparse.csr_array(self._nodal.T @ forces))
        return (
            np.asarray(self._nodal @ states[: self._solver.freedoms] + self._local @ forces).T * self._roots
        )

    def rayleigh_periods(self) -> Floats:
        """For each direction, from the shape that its push gives."""
        moved = self._flexed(self.pushes)
        return _period((moved**2).sum(axis=1) / (moved * self.pushes).sum(axis=1).clip(1e-300))

    def modes(self) -> Modes:
        basis, images = np.zeros((0, len(self._roots))), np.zeros((0, len(self._roots)))
        fresh = self._flexed(self.pushes)
        while len(basis) < MOST_MODES:
            known = len(basis)
            for vector in fresh:
                size = np.linalg.norm(vector)
                for _ in range(2):
                    vector = vector - (basis @ vector) @ basis
                if np.linalg.norm(vector) > 1e-8 * size:
                    basis = np.vstack([basis, vector / np.linalg.norm(vector)])
            if len(basis) == known:
                break
            fresh = self._flexed(basis[known:])
            images = np.vstack([images, fresh])
        reduced = basis @ images.T
        flexibility, mixes = np.linalg.eigh((reduced + reduced.T) / 2)
        return Modes(_period(flexibility[::-1]), mixes.T[::-1] @ basis, self.pushes)


def _period(flexibility: Floats) -> Floats:
    return 2 * np.pi * np.sqrt(flexibility.clip(1e-18))


def correlation(periods: Floats, damping: float, periodic_above: float) -> Floats:
    """Der Kiureghian's CQC coefficients. By Gupta's rule, stiff modes move ever more as one."""
    ratio = np.divide.outer(periods, periods)
    cqc = 8 * damping**2 * (1 + ratio) * ratio**1.5
    cqc /= (1 - ratio**2) ** 2 + 4 * damping**2 * ratio * (1 + ratio) ** 2
    limits = np.log([RIGID_PERIOD, max(periodic_above, 2 * RIGID_PERIOD)])
    rigid = np.interp(np.log(periods), limits, [1.0, 0.0])
    periodic = np.sqrt(1 - rigid**2)
    return np.outer(rigid, rigid) + np.outer(periodic, periodic) * cqc
