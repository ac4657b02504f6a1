"""The local moments and shears of a slab on beams, row by row and panel by panel."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ifccheck.model.arrays import Bools, Floats, Ints

from ..stations import Stations
from . import plate
from .panels import Row
from .spread import Spread
from .wheels import OnPanel, on_cantilever, on_panel

DEAD, LIVE = 0, 1
_LEAST_CANTILEVER = 0.35  # a shorter one lies on the beam's flange
_CONTINUITY = 1.15  # on the shear of a simple span (clause 10.3.3)
_LENGTHWAYS = 0.9  # a concentrated load's sagging along the beams, over that across them
_OVER_CROSSING = 1.4  # a wheel's hogging at a clamped edge, over its sagging


@dataclass(frozen=True, eq=False)
class Local:
    """Per metre, by combination and station. A moment is (2, ...): from distributed load, then wheels."""

    sagging: Floats
    hogging: Floats
    shear: Floats
    pressure: Floats
    span: Floats  # by station; a cantilever's is doubled
    continuous_ends: Ints
    overhangs: Bools


@dataclass(frozen=True, eq=False)
class _Panel:
    """One panel of one row, with its stations."""

    at: Ints
    share: Floats  # of the way across it
    span: float
    ends: tuple[bool, bool]  # the edges over which the slab is not continuous
    dead: Floats  # sagging, by combination and station
    uneven: Floats  # the part of it from load that the other panels do not share
    wheels: list[tuple[Floats, OnPanel]]  # with their factors


def local_forces(stations: Stations, spread: Spread, spanning: bool) -> Local:
    """`spanning` says that the stations run over the beams, not along them."""
    rows, count = spread.panels.rows, stations.count
    sagging, hogging, (shear, pressure) = np.zeros((3, 2, spread.forces.shape[2], count))
    found = Local(
        sagging, hogging, shear, pressure, np.zeros(count), np.zeros(count, int), np.zeros(count, bool)
    )
    plan = spread.panels.plan(stations.points)
    nodes = np.array([(place, row.at, index) for index, row in enumerate(rows) for place in row.places])
    owner = nodes[KDTree(nodes[:, :2]).query(plan)[1], 2]
    for index, row in enumerate(rows):
        if len(at := np.flatnonzero(owner == index)):
            if len(row.beams) > 1:
                _add_panels(found, at, plan, spread, row, spanning)
            for side in (-1, 1):
                _add_cantilever(found, at, plan[at, 0], spread, row, side, spanning)
    return found


def _raise(target: Floats, at: Ints, values: Floats) -> None:
    target[:, at] = np.maximum(target[:, at], values)


def _from(x: Floats, beam: float) -> Floats:
    """Signed distances, with the nearest station moved onto the beam so that no peak is missed."""
    gaps = np.abs(x - beam) - np.abs(x - beam).min()
    return np.sign(x - beam) * gaps * (gaps > 1e-6)


def _within(row: Row, start: float, end: float) -> tuple[Floats, Floats]:
    """The part of each cell between two places: its length and its middle."""
    edges = row.edges.clip(start, end)
    return np.diff(edges), (edges[:-1] + edges[1:]) / 2


def _relative(low: float, high: float, length: float) -> tuple[float, float]:
    """Rounded and limited, so that panels which the axles can cross alike share their results."""
    return round(max(low, -8.0), 2), round(min(high, length + 8.0), 2)


def _equivalent_pressure(spread: Spread, row: Row, start: float, end: float) -> Floats:
    """The uniform one with the same moment in a simple span, by variant and combination."""
    middle = (start + end) / 2
    (left, near), (right, far) = _within(row, start, middle), _within(row, middle, end)
    levers = left * (near - start) + right * (end - far)
    return 4 * _off_beams(spread, row, end - start) @ levers / (end - start) ** 2


def _reaction(spread: Spread, row: Row, start: float, end: float) -> Floats:
    lengths, middles = _within(row, start, end)
    levers = lengths * np.array([end - middles, middles - start]) / (end - start)
    return np.asarray((_off_beams(spread, row, 2 * (end - start)) @ levers.T).max(axis=(0, 2)))


def _off_beams(spread: Spread, row: Row, window: float) -> Floats:
    """What stands right over a beam goes into it, so that cell keeps no more than its neighbours have."""
    pressures = spread.pressures(row, window)[0]
    padded = np.pad(pressures, ((0, 0), (0, 0), (1, 1)))
    is_over = np.abs(row.places[:, None] - row.beams).min(axis=1) < 0.1
    return np.where(is_over, np.minimum(pressures, np.maximum(padded[..., :-2], padded[..., 2:])), pressures)


def _add_panels(found: Local, at: Ints, plan: Floats, spread: Spread, row: Row, spanning: bool) -> None:
    x, edges = plan[at, 0], np.column_stack([row.beams[:-1], row.beams[1:]])
    pressures = np.array([_equivalent_pressure(spread, row, start, end) for start, end in edges])
    sag, hog = plate.dead_coefficients(list(np.diff(row.beams)))
    uniform, vehicles = pressures.min(axis=(0, 1)), spread.wheels(row)
    for index, ((start, end), pressure) in enumerate(zip(edges, pressures.max(axis=1), strict=True)):
        span, ends = end - start, (index == 0, index == len(edges) - 1)
        gaps = np.array([_from(x, start), -_from(x, end)])
        if not (inside := (gaps >= 0).all(axis=0)).any():
            continue
        own, share = at[inside], ((x[inside] - start) / span).clip(0, 1)
        found.span[own], found.continuous_ends[own] = span, 2 - sum(ends)
        found.pressure[:, own] = pressure[:, None]
        # Only the load that all panels share is relieved by their continuity.
        shape = 4 * share * (1 - share) * span**2
        even, uneven = np.outer(sag * uniform, shape), np.outer(0.125 * (pressure - uniform), shape)
        wheels = [
            (factors, on_panel(patches, round(span, 2), *_relative(low - start, high - start, span), ends))
            for patches, factors, low, high in vehicles
        ]
        panel = _Panel(own, share, span, ends, even + uneven, uneven, wheels)
        if spanning:
            shear = _reaction(spread, row, start, end) * (_CONTINUITY if hog else 1)
            _add_spanwise(found, panel, gaps[:, inside], hog * pressure * span**2, shear)
        else:
            _add_lengthways(found, panel, plan[own, 1], spread)


def _add_spanwise(found: Local, panel: _Panel, gaps: Floats, hogging: Floats, shear: Floats) -> None:
    """Hogging fades from each beam to the middle of the panel."""
    fading = (1 - 2 * gaps / panel.span).clip(0) * ~np.array(panel.ends)[:, None]
    _raise(found.sagging[DEAD], panel.at, panel.dead)
    _raise(found.hogging[DEAD], panel.at, np.outer(hogging, fading.max(axis=0)))
    _raise(found.shear, panel.at, shear[:, None])
    for factors, wheel in panel.wheels:
        sagging = np.interp(panel.share, plate.PLACES, wheel.sagging)
        _raise(found.sagging[LIVE], panel.at, np.outer(factors, sagging))
        _raise(found.hogging[LIVE], panel.at, np.outer(factors, (fading.T * wheel.hogging).max(axis=1)))
        _raise(found.shear, panel.at, (shear + factors * wheel.shear)[:, None])


def _add_lengthways(found: Local, panel: _Panel, y: Floats, spread: Spread) -> None:
    """Along the beams. It fades towards a free end, and reverses over a beam that passes the other way."""
    (low, high), crossings, span, share = spread.ends, spread.panels.crossings, panel.span, panel.share
    fading = (2 * np.minimum(y - low, high - y) / span).clip(0, 1)
    is_two_way = np.diff(crossings).min(initial=np.inf) < 2 * span
    dead = plate.POISSON * (panel.dead - panel.uneven) + _LENGTHWAYS * panel.uneven
    inner = crossings[(crossings > low + span / 2) & (crossings < high - span / 2)]
    over = (1 - 2 * (np.abs(y[:, None] - inner).min(axis=1, initial=np.inf) - 0.15) / span).clip(0, 1)
    _raise(found.sagging[DEAD], panel.at, (panel.dead if is_two_way else dead) * fading)
    _raise(
        found.hogging[DEAD], panel.at, found.pressure[:, panel.at] * span**2 / 2 * share * (1 - share) * over
    )
    for factors, wheel in panel.wheels:
        main, square = (np.interp(share, plate.PLACES, m) for m in (wheel.sagging, wheel.lengthways))
        _raise(
            found.sagging[LIVE], panel.at, np.outer(factors, np.maximum(main * is_two_way, square) * fading)
        )
        _raise(found.hogging[LIVE], panel.at, np.outer(factors, _OVER_CROSSING * main * over))


def _add_cantilever(
    found: Local, at: Ints, x: Floats, spread: Spread, row: Row, side: int, spanning: bool
) -> None:
    """Its moment runs on into the first panel, and fades across that."""
    root, tip = (row.beams[0], row.edges[0]) if side < 0 else (row.beams[-1], row.edges[-1])
    length, out = max(side * (tip - root), 0.01), side * _from(x, root)
    found.span[at[(out >= 0) & (found.span[at] == 0)]] = 2 * length
    if not spanning:
        return
    lengths, middles = _within(row, *sorted((root, tip)))
    pressures, moments = spread.pressures(row, length)
    weight = (pressures @ lengths).max(axis=0)
    back = np.diff(row.beams)[0 if side < 0 else -1] if len(row.beams) > 1 else 1e-6
    fading = np.where(out > 0, 1 - out / length, 1 + out / back).clip(0)
    live, shear = np.zeros((len(weight), len(at))), np.zeros(len(weight))
    for patches, factors, low, high in spread.wheels(row):
        near, far = sorted((side * (low - root), side * (high - root)))
        moment, force = on_cantilever(patches, round(length, 2), *_relative(near, far, length))
        live, shear = np.maximum(live, np.outer(factors, moment * fading)), np.maximum(shear, factors * force)
    pushes = _pushes(spread, row, side * (spread.barriers[:, 0] - root), out) * np.where(out > 0, 1, fading)
    dead = pressures @ (lengths * np.abs(middles - root)) + moments @ lengths
    _raise(found.hogging[DEAD], at, np.outer(dead.max(axis=0), fading))
    _raise(found.hogging[LIVE], at, live + pushes)
    if length >= _LEAST_CANTILEVER:
        own = at[out >= 0]
        found.overhangs[own], found.continuous_ends[own], found.span[own] = True, 0, 2 * length
        found.pressure[:, own] = weight[:, None] / length
        found.shear[:, own] = np.outer(weight, fading[out >= 0]) + shear[:, None]


def _pushes(spread: Spread, row: Row, reach: Floats, out: Floats) -> Floats:
    """The moment of the kerb and of the railing that stand further out than each station."""
    near = (np.abs(spread.barriers[:, 1] - row.at) < row.width + 1.5) & (reach > -0.3)
    moments = (reach[near, None].clip(0) >= out) * spread.barriers[near, 2, None]
    kerb, railing = (moments[spread.barriers[near, 3] == kind].max(axis=0, initial=0) for kind in (0, 1))
    return np.asarray(kerb + railing)
