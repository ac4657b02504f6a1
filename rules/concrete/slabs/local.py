"""The local moments and shears of a slab on beams, for one panel of every row at a time."""

from dataclasses import dataclass

import numpy as np

from ifccheck.model.arrays import Bools, Floats, Ints

from ..stations import Stations
from . import plate
from .rows import Cantilever, Panel, Rows
from .spread import Spread

DEAD, LIVE = 0, 1
_LEAST_CANTILEVER = 0.35  # a shorter one lies on the beam's flange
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
class _Places:
    """Stations, each with its row and its place in plan: across the beams, then along them."""

    at: Ints
    row: Ints
    x: Floats
    y: Floats

    def picked(self, chosen: Bools) -> "_Places":
        return _Places(self.at[chosen], self.row[chosen], self.x[chosen], self.y[chosen])

    def beyond(self, beams: Floats) -> Floats:
        """Signed distances, with each row's nearest station moved onto its beam so that no peak is missed."""
        distances, nearest = self.x - beams[self.row], np.full(len(beams), np.inf)
        np.minimum.at(nearest, self.row, np.abs(distances))
        gaps = np.abs(distances) - nearest[self.row]
        return np.sign(distances) * gaps * (gaps > 1e-6)


@dataclass(frozen=True, eq=False)
class _Inside:
    """The stations in a panel."""

    panel: Panel
    places: _Places
    share: Floats  # of the way across it
    dead: Floats  # sagging, by combination and station
    uneven: Floats  # the part of it from load that the other panels do not share

    def across(self, values: Floats) -> Floats:
        """From values by row at plate.PLACES."""
        place = self.share * (len(plate.PLACES) - 1)
        before = np.minimum(place.astype(int), len(plate.PLACES) - 2)
        first, second = values[self.places.row, before], values[self.places.row, before + 1]
        return first + (second - first) * (place - before)


def local_forces(stations: Stations, rows: Rows, spanning: bool) -> Local:
    """`spanning` says that the stations run over the beams, not along them."""
    spread, count = rows.spread, stations.count
    sagging, hogging, (shear, pressure) = np.zeros((3, 2, spread.forces.shape[2], count))
    found = Local(
        sagging, hogging, shear, pressure, np.zeros(count), np.zeros(count, int), np.zeros(count, bool)
    )
    plan = spread.panels.plan(stations.points)
    places = _Places(np.arange(count), spread.panels.nearest_rows(plan), *plan.T)
    for panel in rows.panels:
        _add_panel(found, places.picked(panel.is_there[places.row]), rows, panel, spanning)
    for cantilever in rows.cantilevers:
        _add_cantilever(found, places, spread, cantilever, spanning)
    return found


def _raise(target: Floats, at: Ints, values: Floats) -> None:
    target[:, at] = np.maximum(target[:, at], values)


def _add_panel(found: Local, places: _Places, rows: Rows, panel: Panel, spanning: bool) -> None:
    gaps = np.array([places.beyond(panel.start), -places.beyond(panel.end)])
    is_inside = gaps.min(axis=0) >= 0
    own = places.picked(is_inside)
    span, pressure, shared = (
        panel.span[own.row],
        panel.pressures.max(axis=0)[:, own.row],
        rows.shared[:, own.row],
    )
    share = ((own.x - panel.start[own.row]) / span).clip(0, 1)
    found.span[own.at], found.continuous_ends[own.at] = span, 2 - panel.ends.sum(axis=0)[own.row]
    found.pressure[:, own.at] = pressure
    # Only the load that all panels share is relieved by their continuity.
    shape = 4 * share * (1 - share) * span**2
    even, uneven = rows.sag[own.row] * shared * shape, 0.125 * (pressure - shared) * shape
    inside = _Inside(panel, own, share, even + uneven, uneven)
    if spanning:
        _add_spanwise(found, inside, gaps[:, is_inside], rows.hog[own.row] * pressure * span**2, rows.spread)
    else:
        _add_lengthways(found, inside, rows.spread)


def _add_spanwise(found: Local, inside: _Inside, gaps: Floats, hogging: Floats, spread: Spread) -> None:
    """Hogging fades from each beam to the middle of the panel."""
    panel, at, row = inside.panel, inside.places.at, inside.places.row
    fading = (1 - 2 * gaps / panel.span[row]).clip(0) * ~panel.ends[:, row]
    _raise(found.sagging[DEAD], at, inside.dead)
    _raise(found.hogging[DEAD], at, hogging * fading.max(axis=0))
    _raise(found.shear, at, panel.shear[:, row])
    for number, factors in enumerate(vehicle.factors[:, None] for vehicle in spread.vehicles):
        _raise(found.sagging[LIVE], at, factors * inside.across(panel.wheel_sagging[number]))
        _raise(found.hogging[LIVE], at, factors * (fading.T * panel.wheel_hogging[number, row]).max(axis=1))
        _raise(found.shear, at, (panel.shear + factors * panel.wheel_shear[number])[:, row])


def _add_lengthways(found: Local, inside: _Inside, spread: Spread) -> None:
    """Along the beams. It fades towards a free end, and reverses over a beam that passes the other way."""
    panel, at, y, share = inside.panel, inside.places.at, inside.places.y, inside.share
    (low, high), crossings, span = spread.ends, spread.panels.crossings, panel.span[inside.places.row]
    fading = (2 * np.minimum(y - low, high - y) / span).clip(0, 1)
    is_two_way = np.diff(crossings).min(initial=np.inf) < 2 * span
    dead = plate.POISSON * (inside.dead - inside.uneven) + _LENGTHWAYS * inside.uneven
    over = (1 - 2 * (_to_nearest(y, crossings, low + span / 2, high - span / 2) - 0.15) / span).clip(0, 1)
    _raise(found.sagging[DEAD], at, np.where(is_two_way, inside.dead, dead) * fading)
    _raise(found.hogging[DEAD], at, found.pressure[:, at] * span**2 / 2 * share * (1 - share) * over)
    for number, factors in enumerate(vehicle.factors[:, None] for vehicle in spread.vehicles):
        main, square = (
            inside.across(panel.wheel_sagging[number]),
            inside.across(panel.wheel_lengthways[number]),
        )
        _raise(found.sagging[LIVE], at, factors * np.maximum(main * is_two_way, square) * fading)
        _raise(found.hogging[LIVE], at, factors * _OVER_CROSSING * main * over)


def _to_nearest(y: Floats, crossings: Floats, low: Floats, high: Floats) -> Floats:
    """Of the crossings, which ascend, those between low and high. Infinite where there is none."""
    after = np.searchsorted(crossings, y.clip(low, high))
    near = np.concatenate([[-np.inf], crossings, [np.inf]])[[after, after + 1]]
    return np.asarray(np.abs(y - near).min(axis=0, where=(near > low) & (near < high), initial=np.inf))


def _add_cantilever(found: Local, places: _Places, spread: Spread, arm: Cantilever, spanning: bool) -> None:
    """Its moment runs on into the first panel, and fades across that. `places` holds every station."""
    row, length, out = places.row, arm.length[places.row], arm.side * places.beyond(arm.root)
    np.copyto(found.span, 2 * length, where=(out >= 0) & (found.span == 0))
    if not spanning:
        return
    fading = np.where(out > 0, 1 - out / length, 1 + out / arm.back[row]).clip(0)
    pushes = _pushes(spread, arm, row, out) * np.where(out > 0, 1, fading)
    np.maximum(found.hogging[DEAD], arm.dead[:, row] * fading, out=found.hogging[DEAD])
    np.maximum(found.hogging[LIVE], arm.live[:, row] * fading + pushes, out=found.hogging[LIVE])
    own = np.flatnonzero((out >= 0) & (length >= _LEAST_CANTILEVER))
    found.overhangs[own], found.continuous_ends[own], found.span[own] = True, 0, 2 * length[own]
    found.pressure[:, own] = arm.weight[:, row[own]] / length[own]
    found.shear[:, own] = arm.weight[:, row[own]] * fading[own] + arm.wheel_shear[:, row[own]]


def _pushes(spread: Spread, arm: Cantilever, rows: Ints, out: Floats) -> Floats:
    """The moment of the kerb and of the railing that stand further out than each station."""
    found, (x, y, moment, kind) = np.zeros(len(rows)), spread.barriers.T
    for number, row in enumerate(spread.panels.rows if len(x) else ()):
        at, reach = np.flatnonzero(rows == number), arm.side * (x - arm.root[number])
        near = (np.abs(y - row.at) < row.width + 1.5) & (reach > -0.3)
        moments = (reach[near, None].clip(0) >= out[at]) * moment[near, None]
        found[at] = sum(moments[kind[near] == one].max(axis=0, initial=0) for one in (0, 1))
    return found
