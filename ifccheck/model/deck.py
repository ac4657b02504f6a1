"""The surface that traffic runs on, and how a load on it reaches the frame."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from shapely import MultiPolygon, Polygon

from .arrays import UP, Floats, Ints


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
        return np.cross(UP, self.along)

    def to_deck(self, world: Floats) -> Floats:
        return (world - self.origin) @ np.array([self.along, self.across]).T

    def to_world(self, points: Floats) -> Floats:
        """The points on the running surface."""
        levels = np.zeros(max(int(carrier.nodes.max()) for carrier in self.carriers) + 1)
        for carrier in self.carriers:
            levels[carrier.nodes] = carrier.levels
        return self._to_world(points, self.shares(points, len(levels)) @ levels)

    def shares(self, points: Floats, node_count: int) -> sparse.csr_array:
        """Each node's share of a load at each point, (points, nodes), by the lever rule.

        A row sums to one. Where the point lies outside the carriers, `transfer` adds the moment.
        """
        run, side = (1, 0) if self.crosswise else (0, 1)
        at, offset = points[:, run], points[:, side]
        lines = np.array([np.interp(at, c.points[:, run], c.points[:, side]) for c in self.carriers])
        beyond = np.array(
            [np.maximum(c.points[0, run] - at, at - c.points[-1, run]).clip(0) for c in self.carriers]
        )
        gap = lines - offset
        # A carrier that ends before the point counts only where none reaches it.
        distance = np.abs(gap) + 10 * beyond
        left = np.where(gap <= 0, distance, np.inf).argmin(axis=0)
        right = np.where(gap > 0, distance, np.inf).argmin(axis=0)
        nearest, columns = distance.argmin(axis=0), np.arange(len(points))
        reach = beyond[nearest, columns] + 1.0
        left = np.where((gap[left, columns] <= 0) & (beyond[left, columns] <= reach), left, nearest)
        right = np.where((gap[right, columns] > 0) & (beyond[right, columns] <= reach), right, nearest)
        width = gap[right, columns] - gap[left, columns]
        to_right = (-gap[left, columns] / np.where(width > 1e-9, width, np.inf)).clip(0, 1)

        rows, nodes, values = [], [], []
        for index, carrier in enumerate(self.carriers):
            share = (left == index) * (1 - to_right) + (right == index) * to_right
            loaded = np.flatnonzero(share)
            place = np.interp(at[loaded], carrier.points[:, run], np.arange(len(carrier.nodes)))
            before = place.astype(int)
            after = np.minimum(before + 1, len(carrier.nodes) - 1)
            rows += [loaded, loaded]
            nodes += [carrier.nodes[before], carrier.nodes[after]]
            values += [share[loaded] * (1 - place + before), share[loaded] * (place - before)]
        entries = (np.concatenate(values), (np.concatenate(rows), np.concatenate(nodes)))
        return sparse.csr_array(entries, shape=(len(points), node_count))

    def transfer(self, points: Floats, nodes: Floats, force: Floats, height: float = 0.0) -> sparse.csr_array:
        """Nodal loads, (points, 6 * nodes), in exact equilibrium with `force` at each point.

        The force is one vector, or one for each point, and acts `height` above the surface.
        """
        shares = self.shares(points, len(nodes)).tocoo()
        seats = np.zeros_like(nodes)
        for carrier in self.carriers:
            seats[carrier.nodes] = self._to_world(carrier.points, carrier.levels)
        centres = shares @ seats
        residual = self._to_world(points, centres[:, 2] + height) - centres
        arms = seats[shares.col] - nodes[shares.col] + residual[shares.row]
        forces = np.broadcast_to(force, (len(points), 3))[shares.row]
        loads = shares.data[:, None] * np.hstack([forces, np.cross(arms, forces)])
        columns = 6 * shares.col[:, None] + np.arange(6)
        entries = (loads.ravel(), (np.repeat(shares.row, 6), columns.ravel()))
        return sparse.csr_array(entries, shape=(len(points), 6 * len(nodes)))

    def _to_world(self, points: Floats, levels: Floats) -> Floats:
        world = self.origin + points @ np.array([self.along, self.across])
        world[:, 2] = levels
        return world
