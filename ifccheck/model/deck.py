"""The surface that traffic runs on, and how a load on it reaches the frame."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from shapely import MultiPolygon, Polygon

from .arrays import Floats, Ints

_STRETCH = 60.0  # m of deck whose points are shared out together
_MOST_GAPS = 200_000  # between points and carriers, held at once


@dataclass(frozen=True, eq=False)
class Carrier:
    """A line of nodes that takes load from the deck: a strip of slab, a stringer or a cross beam."""

    points: Floats  # (k, 2) in deck coordinates, ascending along the carrier
    nodes: Ints  # (k,)
    levels: Floats  # (k,) world z of the surface above each point


@dataclass(frozen=True, eq=False)
class Deck:
    """Deck coordinates are (s, t): s along the bridge, t across it, both level, from `origin`."""

    global_ids: tuple[str, ...]
    origin: Floats
    along: Floats
    outline: Polygon | MultiPolygon
    carriageway: Polygon | MultiPolygon  # the outline less kerbs, footways and parapets
    footways: Polygon | MultiPolygon
    carriers: tuple[Carrier, ...]
    support_lines: tuple[float, ...]  # s of each abutment and pier, ascending
    continuous: bool  # over its inner support lines
    slab: bool = True  # False for a bare floor of beams
    crosswise: bool = False  # the carriers run across the bridge
    surfaced: bool = False  # the surfacing is modelled, so its weight is already counted
    rails: tuple[Floats, ...] = ()  # (k, 2) centre line of each modelled rail
    beyond: tuple[str, ...] = ()  # girders and chords of its structure that it does not cover

    @property
    def across(self) -> Floats:
        return np.array([-self.along[1], self.along[0], 0.0])

    @cached_property
    def lowest(self) -> float:
        """The level of the lowest point of its surface."""
        return min(float(carrier.levels.min()) for carrier in self.carriers)

    def to_deck(self, world: Floats) -> Floats:
        return (world - self.origin) @ np.array([self.along, self.across]).T

    def to_world(self, points: Floats) -> Floats:
        """The points on the running surface."""
        rows, seats, values = self._seats.shares(points)
        levels = np.bincount(rows, values * self._seats.levels[seats], len(points))
        return self._to_world(points, levels)

    def shares(self, points: Floats, node_count: int) -> sparse.csr_array:
        """Each node's share of a load at each point, (points, nodes), by the lever rule.

        A row sums to one. Where the point lies outside the carriers, `transfer` adds the moment.
        """
        rows, seats, values = self._seats.shares(points)
        return sparse.csr_array((values, (rows, self._seats.nodes[seats])), shape=(len(points), node_count))

    def transfer(self, points: Floats, nodes: Floats, force: Floats, height: float = 0.0) -> sparse.csr_array:
        """Nodal loads, (points, 6 * nodes), in exact equilibrium with `force` at each point.

        The force is one vector, or one for each point, and acts `height` above the surface.
        """
        rows, seats, values = self._seats.shares(points)
        loaded = self._seats.nodes[seats]
        places = self._to_world(self._seats.points[seats], self._seats.levels[seats])
        centres = np.column_stack([np.bincount(rows, values * axis, len(points)) for axis in places.T])
        residual = self._to_world(points, centres[:, 2] + height) - centres
        arms = places - nodes[loaded] + residual[rows]
        forces = np.broadcast_to(force, (len(points), 3))[rows]
        loads = values[:, None] * np.hstack([forces, np.cross(arms, forces)])
        columns = 6 * loaded[:, None] + np.arange(6)
        entries = (loads.ravel(), (np.repeat(rows, 6), columns.ravel()))
        return sparse.csr_array(entries, shape=(len(points), 6 * len(nodes)))

    def _to_world(self, points: Floats, levels: np.ndarray) -> Floats:
        world = self.origin + points @ np.array([self.along, self.across])
        world[:, 2] = levels
        return world

    @cached_property
    def _seats(self) -> "_Seats":
        return _Seats(self.carriers, self.crosswise)


class _Seats:
    """The points of all the carriers in one row. Work on them grows with the load, not with the deck."""

    def __init__(self, carriers: tuple[Carrier, ...], crosswise: bool) -> None:
        self.points = np.vstack([carrier.points for carrier in carriers])
        self.nodes = np.concatenate([carrier.nodes for carrier in carriers])
        self.levels = np.concatenate([carrier.levels for carrier in carriers])
        self._run, self._side = (1, 0) if crosswise else (0, 1)
        self._starts = np.cumsum([0, *(len(carrier.nodes) for carrier in carriers)])
        self._low = self.points[self._starts[:-1], self._run]
        self._high = self.points[self._starts[1:] - 1, self._run]
        self._sides = self.points[:, self._side].min(), self.points[:, self._side].max()

    def shares(self, points: Floats) -> tuple[Ints, Ints, Floats]:
        """Triplets: a point, a seat, and that seat's share of a load at the point."""
        at, offset = points[:, self._run], points[:, self._side]
        order = at.argsort(kind="stable")
        found = [(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))]
        stretches = np.flatnonzero(np.diff((at[order] - at[order[:1]]) // _STRETCH)) + 1
        for stretch in np.split(order, stretches) if len(order) else ():
            near = self._near(at[stretch], offset[stretch])
            for chunk in np.array_split(stretch, len(stretch) * len(near) // _MOST_GAPS + 1):
                weights = self._lever_rule(near, at[chunk], offset[chunk])
                for carrier, share in zip(near, weights, strict=True):
                    if len(loaded := share.nonzero()[0]):
                        found += self._along(carrier, chunk[loaded], at[chunk[loaded]], share[loaded])
        rows, seats, values = (np.concatenate(column) for column in zip(*found, strict=True))
        return rows, seats, values

    def _of(self, carrier: int, axis: int) -> Floats:
        return self.points[self._starts[carrier] : self._starts[carrier + 1], axis]

    def _near(self, at: Floats, offset: Floats) -> Ints:
        """Leaves out only those carriers that end too far away for the lever rule to choose them."""
        first, last = at.min(), at.max()
        width = max(offset.max() - self._sides[0], self._sides[1] - offset.min())
        best = np.maximum(self._low - first, last - self._high).clip(0).min()
        return np.flatnonzero(~(np.maximum(self._low - last, first - self._high) > best + width / 5 + 1))

    def _lever_rule(self, carriers: Ints, at: Floats, offset: Floats) -> Floats:
        """Each carrier's share of each point, (carriers, points)."""
        lines = [np.interp(at, self._of(each, self._run), self._of(each, self._side)) for each in carriers]
        gap = np.array(lines) - offset
        beyond = np.maximum(self._low[carriers, None] - at, at - self._high[carriers, None]).clip(0)
        # A carrier that ends before the point counts only where none reaches it.
        distance = np.abs(gap) + 10 * beyond
        left = np.where(gap <= 0, distance, np.inf).argmin(axis=0)
        right = np.where(gap > 0, distance, np.inf).argmin(axis=0)
        nearest, columns = distance.argmin(axis=0), np.arange(len(at))
        reach = beyond[nearest, columns] + 1.0
        left = np.where((gap[left, columns] <= 0) & (beyond[left, columns] <= reach), left, nearest)
        right = np.where((gap[right, columns] > 0) & (beyond[right, columns] <= reach), right, nearest)
        width = gap[right, columns] - gap[left, columns]
        to_right = (-gap[left, columns] / np.where(width > 1e-9, width, np.inf)).clip(0, 1)
        shares = np.zeros_like(gap)
        shares[left, columns] = 1 - to_right
        shares[right, columns] += to_right
        return shares

    def _along(self, carrier: int, rows: Ints, at: Floats, share: Floats) -> list[tuple[Ints, Ints, Floats]]:
        """Parts a carrier's share between its seats on either side."""
        stations, start = self._of(carrier, self._run), self._starts[carrier]
        place = np.interp(at, stations, np.arange(len(stations)))
        before = place.astype(np.int64)
        after = np.minimum(before + 1, len(stations) - 1)
        return [
            (rows, start + before, share * (1 - place + before)),
            (rows, start + after, share * (place - before)),
        ]
