"""Puts a moving load where it does most harm, for many influence surfaces at once."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import sparse

from ..model.arrays import Bools, Floats, Ints, Singles, ranges
from ..text import Text
from .loads import Convoy, Spread

Band = tuple[int, slice, Singles]  # neighbouring positions: the first, the stations they cover, their weights
NOISE = 1e-5  # ordinates below this share of a surface's peak are not adverse
MOST_PLACES = 2_000_000  # of axles; beyond it, only some heavy axles of a long train stand on every station
BAND, BANDS_AT_A_TIME, LINES_AT_A_TIME = 96, 12, 256
SIDES = np.array([1, -1], np.float32)


@dataclass(frozen=True, eq=False)
class Stand:
    """One position of a moving load."""

    description: str
    forces: Floats  # (k, 4): x, y, z and size of each wheel, or of points on a knife edge
    pressure: Floats  # (k, 4): the distributed load, gathered at points


@dataclass(frozen=True, eq=False)
class Found:
    weights: Callable[[], Singles]  # (surfaces, 2, lines, stations) on the unit loads: greatest, least
    stand: Callable[[int, int], Stand | None]  # by surface and side; None where nothing is adverse


def search(part: Convoy | Spread, influence: Singles, window: range, bending: Bools) -> Found:
    """`influence` is (surfaces, lines, stations in `window`), and is zero outside the window.

    `bending` marks the surfaces that may be of hogging over a pier.
    """
    if isinstance(part, Convoy):
        return _search_convoy(part, influence, window)
    return _search_spread(part, influence, window, bending)


def concurrent(
    part: Convoy | Spread, surfaces: Singles, window: range, sums: Floats, bending: Bools
) -> Floats:
    """(places, directions, c), from surfaces (places, c, lines, stations) and sums (places, sums, c)."""
    places, count, lines, stations = surfaces.shape
    flat = surfaces.reshape(places, count, -1)
    targets = (sums.astype(np.float32) @ flat).reshape(-1, lines, stations)
    weights = search(part, targets, window, np.tile(bending, places)).weights()
    return (weights.reshape(places, -1, lines * stations) @ flat.transpose(0, 2, 1)).astype(float)


def tributary(stations: Floats) -> Floats:
    edges = np.concatenate([stations[:1], (stations[1:] + stations[:-1]) / 2, stations[-1:]])
    return np.diff(edges)


@lru_cache(maxsize=16)
def _positions(convoy: Convoy, window: range) -> tuple[Floats, sparse.csr_array, list[Band]]:
    """Where the axles may stand, (positions, axles), and the weight each position puts on the stations.

    Influence is linear between stations, so an extreme has an axle on one; it is sought with the heavy ones.
    """
    stations, axles = convoy.route.stations[window], np.array(convoy.axles)
    heavy = np.flatnonzero(axles >= axles.max() / 2)
    affordable = max(2, MOST_PLACES // (len(stations) * len(axles)))
    heavy = heavy[np.unique(np.linspace(0, len(heavy) - 1, min(affordable, len(heavy))).round().astype(int))]
    found = []
    for index, gaps in enumerate(convoy.spacings):
        behind = np.concatenate([[0.0], np.cumsum(gaps)])
        anchors = heavy if index in (0, len(convoy.spacings) - 1) else heavy[:1]
        for way in (1, -1):
            places = stations[:, None, None] + way * (behind[anchors, None] - behind)
            places = places.reshape(-1, len(axles))
            found.append(places[np.unique(places[:, 0].round(7), return_index=True)[1]])
    places = np.vstack(found)
    places = places[np.argsort(places[:, [0, -1]].clip(stations[0], stations[-1]).sum(axis=1), kind="stable")]
    on = (places > stations[0] - 1e-9) & (places < stations[-1] + 1e-9)
    # Positions that differ only in axles beyond the ends are one.
    loads = np.sort(np.where(on, places.round(7) + 1j * axles, 0))
    kept = np.sort(np.unique(loads.view(f"V{loads[0].nbytes}")[:, 0], return_index=True)[1])
    places, (row, axle) = places[kept], np.nonzero(on[kept])
    at = np.interp(places[row, axle], stations, np.arange(len(stations)))
    before = at.astype(int).clip(0, len(stations) - 2)
    shares = np.concatenate([1 - at + before, at - before]) * np.tile(axles[axle], 2)
    entries = shares.astype(np.float32), (np.tile(row, 2), np.concatenate([before, before + 1]))
    matrix = sparse.csr_array(entries, shape=(len(places), len(stations)))
    bands = []
    for first in range(0, len(places), BAND):
        rows = matrix[first : first + BAND]
        covered = slice(rows.indices.min(), rows.indices.max() + 1)
        bands.append((first, covered, np.ascontiguousarray(rows.toarray()[:, covered].T)))
    return places, matrix, bands


def _furthest(lines: Singles, bands: list[Band]) -> tuple[Ints, Singles]:
    """For each influence line, the positions with the greatest and the least effect, and their sizes."""
    best, gain = np.zeros((len(lines), 2), np.int64), np.zeros((len(lines), 2), np.float32)
    for start in range(0, len(bands), BANDS_AT_A_TIME):
        group, offset = bands[start : start + BANDS_AT_A_TIME], bands[start][0]
        effects = np.empty((LINES_AT_A_TIME, sum(weights.shape[1] for *_, weights in group)), np.float32)
        found, sizes, index = np.empty_like(best), np.empty_like(gain), np.arange(LINES_AT_A_TIME)[:, None]
        for top in range(0, len(lines), LINES_AT_A_TIME):
            rows = slice(top, top + LINES_AT_A_TIME)
            own, values = lines[rows], effects[: len(lines) - top]
            for first, covered, weights in group:
                np.matmul(own[:, covered], weights, out=values[:, first - offset : first - offset + BAND])
            found[rows, 0], found[rows, 1] = values.argmax(axis=1), values.argmin(axis=1)
            sizes[rows] = values[index[: len(own)], found[rows]]
        sizes *= SIDES
        best, gain = np.where(sizes > gain, offset + found, best), np.maximum(sizes, gain)
    return best, gain


def _search_convoy(convoy: Convoy, influence: Singles, window: range) -> Found:
    places, matrix, bands = _positions(convoy, window)
    count, lines, stations = influence.shape
    flat = influence.reshape(-1, stations)
    ends, reached = _furthest(flat, bands)
    best: Ints = ends.reshape(count, lines, 2).transpose(0, 2, 1)
    gain: Singles = reached.reshape(count, lines, 2).transpose(0, 2, 1)
    signs = np.ones(gain.shape, np.float32)
    if convoy.reversible:
        signs[gain < gain[:, ::-1]] = -1
        best, gain = np.where(signs < 0, best[:, ::-1], best), np.maximum(gain, gain[:, ::-1])
    used = _choose_lines(gain.reshape(-1, lines), convoy).reshape(gain.shape)

    def weights() -> Singles:
        chosen = np.flatnonzero(used)
        positions = best.ravel()[chosen]
        owner, entries = ranges(matrix.indptr[positions], np.diff(matrix.indptr)[positions])
        rows = chosen[owner]
        found = np.zeros((used.size, stations), np.float32)
        found[rows, matrix.indices[entries]] = matrix.data[entries] * signs.ravel()[rows]
        return found.reshape(count, 2, lines, stations)

    def stand(surface: int, side: int) -> Stand | None:
        chosen = np.flatnonzero(used[surface, side])
        return _convoy_stand(convoy, chosen, places[best[surface, side, chosen]]) if len(chosen) else None

    return Found(weights, stand)


def _choose_lines(gain: Singles, convoy: Convoy) -> Bools:
    """The lines, far enough apart, whose gains add up to most: a small dynamic programme."""
    count, lines = gain.shape
    offsets = convoy.route.offsets
    clear = np.minimum(np.searchsorted(offsets, offsets - convoy.pitch + 1e-6), np.arange(lines))
    totals, options = np.zeros((count, lines + 1)), []  # the best that the first j lines can give
    for _ in range(convoy.abreast):
        options.append(gain + totals[:, clear])
        totals[:, 1:] = np.maximum.accumulate(options[-1], axis=1).clip(0)
    used, limit, rows = np.zeros(gain.shape, bool), np.full(count, lines), np.arange(count)
    floor = NOISE * gain.max(axis=1).clip(0)
    for option in reversed(options):
        line = np.where(np.arange(lines) < limit[:, None], option, -np.inf).argmax(axis=1)
        used[rows, line] |= (limit > 0) & (gain[rows, line] > floor)
        limit = np.minimum(limit, clear[line])
    return used


def _convoy_stand(convoy: Convoy, lines: Ints, places: Floats) -> Stand:
    route, wheels, description = convoy.route, [], ""
    for line, axles in zip(lines, places, strict=True):
        on = (axles > route.stations[0] - 1e-9) & (axles < route.stations[-1] + 1e-9)
        for path in route.points[line] + route.wheels:
            point = [np.interp(axles[on], route.stations, values) for values in path.T]
            wheels.append(np.column_stack([*point, np.array(convoy.axles)[on] / len(route.wheels)]))
        one: str = Text(
            "first axle at {first:.2f} m and last at {last:.2f} m", first=axles[0], last=axles[-1]
        )
        if len(route.offsets) > 1:
            one = Text("{axles}, {offset:+.2f} m from the centre line", axles=one, offset=route.offsets[line])
        description = joined(description, one)
    return Stand(description, np.vstack(wheels), np.zeros((0, 4)))


def joined(first: str, second: str) -> str:
    return Text("{first}; {second}", first=first, second=second) if first else second


def _search_spread(spread: Spread, influence: Singles, window: range, bending: Bools) -> Found:
    stations = spread.route.stations[window]
    lengths = tributary(spread.route.stations)[window].astype(np.float32)
    flat = influence.reshape(len(influence), -1)
    floor = NOISE * np.maximum(flat.max(axis=1), -flat.min(axis=1))[:, None]
    adverse = np.empty((len(flat), 2, flat.shape[1]), bool)
    adverse[:, 0], adverse[:, 1] = flat > floor, flat < -floor
    widths = adverse * np.repeat(spread.widths.astype(np.float32), len(stations))
    widths = widths.reshape(len(flat), 2, *influence.shape[1:])
    if spread.full_width < spread.widths.sum():
        widths = _halve_outside(widths, influence, spread.full_width)
    density = np.abs(np.einsum("rsmn,rmn->rsn", widths, influence))

    covered = _worst_lengths(spread, density, lengths)
    length = (covered @ lengths.astype(float))[..., None]
    pressure = spread.pressure(length)
    uniform = covered * lengths * pressure.astype(np.float32)
    knives = np.zeros_like(uniform)
    if spread.knife_edge is not None:
        force = spread.knife_edge[window].astype(np.float32)
        knives = force * _knife_edges(spread, stations, density * force, bending)

    def stand(surface: int, side: int) -> Stand | None:
        at = surface, side
        if not density[at].any():
            return None
        values = {"pressure": pressure[at].item() / 1e3, "length": length[at].item()}
        description: str = Text("{pressure:.2f} kPa over {length:.1f} m", **values)
        for station in stations[knives[at] > 0]:
            description = joined(description, Text("knife edge at {station:.2f} m", station=station))
        points = spread.route.points[:, window]
        loads = (widths[at] * knives[at], widths[at] * uniform[at])
        return Stand(description, *(np.column_stack([points[w > 0], w[w > 0]]) for w in loads))

    return Found(lambda: widths * (uniform + knives)[:, :, None], stand)


def _worst_lengths(spread: Spread, density: Singles, lengths: Singles) -> Bools:
    """For any loaded length the highest ordinates are the worst, so each length is tried in that order."""
    if np.ptp(spread.pressure(np.array([lengths.min(), lengths.sum()], float))) == 0:
        return density > 0
    order = np.argsort(-density, axis=2)
    ranked, steps = np.take_along_axis(density, order, axis=2), lengths[order]
    loaded = np.cumsum(steps * (ranked > 0), axis=2, dtype=float)
    last = (spread.pressure(loaded) * np.cumsum(ranked * steps, axis=2, dtype=float)).argmax(axis=2)
    covered = np.zeros(density.shape, bool)
    np.put_along_axis(covered, order, np.arange(len(lengths)) <= last[..., None], axis=2)
    return covered & (density > 0)


def _halve_outside(widths: Singles, influence: Singles, full_width: float) -> Singles:
    order = np.argsort(-np.abs(influence)[:, None] * (widths > 0), axis=2)
    ranked = np.take_along_axis(widths, order, axis=2)
    inside = (full_width - np.cumsum(ranked, axis=2) + ranked).clip(0, ranked)
    halved = np.empty_like(widths)
    np.put_along_axis(halved, order, (ranked + inside) / 2, axis=2)
    return halved


def _knife_edges(spread: Spread, stations: Floats, gain: Singles, bending: Bools) -> Bools:
    """One at the peak. Hogging has a lobe each side of a pier and a valley over it, and gets a second."""
    index = np.arange(len(stations))
    peak = gain.argmax(axis=2)
    second, second_gain = peak, np.zeros(peak.shape, np.float32)
    supports = np.sort([*spread.piers, *spread.ends])
    span = np.searchsorted(supports, stations)
    for pier in (pier for pier in spread.piers if stations[0] < pier < stations[-1]):
        before = np.searchsorted(supports, pier)
        valley = gain[:, :, np.abs(stations - pier).argmin()]
        for own, other in ((before, before + 1), (before + 1, before)):
            beside = index[span == other]
            if len(beside):
                top = gain[:, :, beside].max(axis=2)
                better = bending[:, None] & (span[peak] == own) & (top > second_gain) & (top > 1.1 * valley)
                second = np.where(better, beside[gain[:, :, beside].argmax(axis=2)], second)
                second_gain = np.where(better, top, second_gain)
    return (index == peak[..., None]) | (index == second[..., None])
