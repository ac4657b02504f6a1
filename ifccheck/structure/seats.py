"""Ties that involve a bearing, a block or a slab."""

from collections.abc import Iterator

import numpy as np

from ..geometry.box import long_side
from ..geometry.probe import plan_grid, plumb
from ..geometry.touch import inside
from ..model.arrays import Floats
from ..model.roles import Role
from ..text import Text
from .contacts import Contacts
from .meetings import seat_centre
from .pieces import CONTACT, SEAT_GAP, Form, Kind, Piece, Tie, groups, of_form

_SUPPORT_SPACING = 1.5  # of the points that stand for a long seat
_HAUNCH = 0.25  # a gap between a beam and its slab, left for a haunch that is not modelled


def through_bearings(pieces: list[Piece], contacts: Contacts) -> list[Tie]:
    pads = of_form(pieces, Form.BEARING)
    stacked = [
        (a, b)
        for a in pads
        for b in contacts.near(a, Form.BEARING)
        if a.solid.box.gap(b.solid.box) < 0.02
        and a.solid.plan_hull.intersection(b.solid.plan_hull).area > 1e-3
    ]
    ties = []
    for layers in groups(pads, stacked):
        pad = max(
            layers,
            key=lambda p: (
                p.element.class_role is Role.BEARING,
                not p.is_metal,
                p.hint is Role.BEARING,
                p.solid.volume,
            ),
        )
        found = list(_through(pad, layers, contacts))
        for layer in layers:
            if layer is not pad:
                layer.become(Form.LOAD, Role.PLATE)
        if not found:
            pad.become(Form.LOAD, Role.BEARING, Text("Nothing rests on this bearing."))
            pad.unchecked = True
        ties += found
    return ties


def _through(pad: Piece, layers: list[Piece], contacts: Contacts) -> Iterator[Tie]:
    top, bottom = max(p.solid.top for p in layers), min(p.solid.bottom for p in layers)
    level = float(pad.solid.centroid[2])
    near = list(dict.fromkeys(other for layer in layers for other in contacts.near(layer)))
    plan, _ = plan_grid(pad.solid.plan_hull, 0.1)
    if not near or not len(plan):
        return
    over, under = np.full((2, len(near), len(plan)), np.inf)
    for index, other in enumerate(near):
        runs = plumb(other.solid, plan)
        above = (runs.bottoms > bottom) & (runs.tops > top - 1e-3)
        below = (runs.tops < top) & (runs.bottoms < bottom + 1e-3)
        np.minimum.at(over[index], runs.lines[above], runs.bottoms[above] - top)
        np.minimum.at(under[index], runs.lines[below], bottom - runs.tops[below])
    nearest = over.min()
    if nearest > 0.3:
        return
    lower = near[int(under.min(axis=1).argmin())] if under.min() <= 0.3 else None
    resting = {
        near[index]: plan[row <= nearest + 0.08]
        for index, row in enumerate(over)
        if row.min() <= nearest + 0.08
    }
    strip = pad.solid.plan_box.size[0] > _SUPPORT_SPACING
    in_line = [p for p in resting if p.is_level and not p.is_metal]
    shared = len(in_line) == 2 and abs(in_line[0].axis.direction @ in_line[1].axis.direction) > 0.95
    for upper in resting if strip or shared else [max(resting, key=lambda p: len(resting[p]))]:
        points = resting[upper] if strip or shared else pad.solid.centroid[None, :2]
        for centre in _spread(np.column_stack([points, np.full(len(points), level)])):
            yield Tie(Kind.BEARING, upper, lower, centre, centre, bearing=pad)


def _spread(points: Floats) -> list[Floats]:
    """The centre of each stretch of a seat."""
    x = long_side(points[:, :2])
    local = (points - points[0])[:, :2] @ np.array([x, [-x[1], x[0]]]).T
    size = np.ptp(local, axis=0) + 1e-6
    counts = np.ceil(size / _SUPPORT_SPACING)
    cells = ((local - local.min(axis=0)) / size * counts).astype(int)
    index = np.unique(cells, axis=0, return_inverse=True)[1].ravel()
    return [points[index == cell].mean(axis=0) for cell in range(index.max() + 1)]


def with_masses(pieces: list[Piece], contacts: Contacts) -> list[Tie]:
    ties: list[Tie] = []
    done: set[Piece] = set()
    for mass in of_form(pieces, Form.SLAB, Form.BLOCK):
        done.add(mass)
        for other in contacts.near(mass):
            if other.form is Form.BAR:
                ties += (
                    _slab_and_bar(mass, other, contacts)
                    if mass.form is Form.SLAB
                    else _block_and_bar(mass, other, contacts)
                )
            elif other not in done:
                ties += _two_masses(mass, other, contacts)
    return ties


def _entries(bar: Piece, mass: Piece) -> list[Floats]:
    """Where the bar's axis enters the mass. It may stop short by a base plate and its grout."""
    axis = bar.axis
    short = 0.2 if bar.is_metal and not bar.is_level else CONTACT
    stations = np.arange(-short, axis.length + short, 0.01)
    points = np.column_stack([np.interp(stations, axis.stations, axis.points[:, k]) for k in range(3)])
    points += np.outer(np.minimum(stations, 0), axis.tangents[0])
    points += np.outer(np.maximum(stations - axis.length, 0), axis.tangents[-1])
    within = mass.solid.box.distance(points) == 0
    if within.any():
        within[within] = inside(mass.solid, points[within])
    entries = []
    for start, end in np.flatnonzero(np.diff(np.concatenate([[0], within, [0]]))).reshape(-1, 2):
        low, high = stations[start], stations[end - 1]
        ends_in = (low < 0.05, high > axis.length - 0.05)
        station = high if ends_in == (True, False) else low if ends_in == (False, True) else (low + high) / 2
        station = 0.0 if station < 0.015 else axis.length if station > axis.length - 0.015 else station
        entries.append(axis.at(float(station)))
    return entries


def _block_and_bar(block: Piece, bar: Piece, contacts: Contacts) -> list[Tie]:
    if bar.solid.box.gap(block.solid.box) > SEAT_GAP:
        return []
    entries = _entries(bar, block)
    if not bar.is_level:
        if not entries and len(points := contacts.touch(bar, block)) and bar.role is not Role.PILE:
            return [Tie.at(Kind.RIGID, bar, block, points.mean(axis=0), weak=True)]
        middle = bar.axis.at(bar.axis.length / 2)[2]
        return [
            Tie.at(Kind.RIGID, *((bar, block) if point[2] < middle else (block, bar)), point)
            for point in entries
        ]
    if not entries and (seats := bar_seats(bar, block, contacts, CONTACT)):
        return seats
    if len(points := contacts.seat(block, bar, CONTACT, 0.1)):
        return [Tie.at(Kind.RIGID, block, bar, points.mean(axis=0))]
    if not entries and len(points := contacts.touch(bar, block)):
        entries = [points.mean(axis=0)]
    return [Tie(Kind.RIGID, bar, block, point, point, weak=True) for point in entries]


def bar_seats(bar: Piece, lower: Piece, contacts: Contacts, clearance: float) -> list[Tie]:
    points = contacts.seat(bar, lower, clearance, 0.1)
    if not len(points):
        return []
    stations = (points - points[0]) @ bar.axis.direction
    order = stations.argsort()
    runs = np.split(points[order], np.flatnonzero(np.diff(stations[order]) > _SUPPORT_SPACING) + 1)
    return [Tie.at(Kind.BEARING, bar, lower, seat_centre(bar, run)) for run in runs]


def slab_seats(slab: Piece, lower: Piece, contacts: Contacts, clearance: float) -> list[Tie]:
    points = contacts.seat(slab, lower, clearance)
    if not len(points):
        return []
    cast_in = len(contacts.seat(slab, lower, clearance, 0.1)) < len(points) / 2
    return [
        Tie(Kind.RIGID if cast_in else Kind.BEARING, slab, lower, p, p, weak=cast_in) for p in _spread(points)
    ]


def _slab_and_bar(slab: Piece, bar: Piece, contacts: Contacts) -> list[Tie]:
    if bar.solid.box.gap(slab.solid.box) > _HAUNCH:
        return []
    if not bar.is_level:
        passes = bar.is_metal and not bar.is_upright  # a truss diagonal goes through a hole
        middle = bar.axis.at(bar.axis.length / 2)[2]
        points = [] if passes else _entries(bar, slab)
        return [Tie.at(Kind.RIGID, *((slab, bar) if p[2] > middle else (bar, slab)), p) for p in points]
    touches = contacts.seat(slab, bar)
    near = touches if len(touches) else contacts.seat(slab, bar, _HAUNCH)
    if not len(near) and not bar.is_metal and len(side := contacts.touch(slab, bar)):
        alongside = np.ptp((side - side[0]) @ bar.axis.direction) > 0.5 * min(
            bar.axis.length, slab.solid.box.size[1]
        )
        near = side if alongside else near
    if not len(near):
        return []
    order = ((near - near[0]) @ bar.axis.direction).argsort()
    # The two points are the ends of the stretch that the slab lies on.
    return [Tie(Kind.UNDER_SLAB, slab, bar, near[order[0]], near[order[-1]], weak=not len(touches))]


def _two_masses(a: Piece, b: Piece, contacts: Contacts) -> list[Tie]:
    if a.solid.box.gap(b.solid.box) > CONTACT:
        return []
    lower, upper = sorted((a, b), key=lambda piece: piece.solid.centroid[2])
    if a.form is not b.form:
        slab, block = (a, b) if a.form is Form.SLAB else (b, a)
        if seats := slab_seats(slab, block, contacts, CONTACT):
            return seats
        if len(points := contacts.seat(block, slab, CONTACT, 0.1)):
            return [Tie.at(Kind.RIGID, block, slab, points.mean(axis=0))]
        points = contacts.touch(slab, block)
        return [Tie(Kind.RIGID, slab, block, p, p, weak=True) for p in _spread(points)] if len(points) else []
    seated = a.form is Form.BLOCK and len(contacts.seat(upper, lower))
    points = contacts.seat(upper, lower) if seated else contacts.touch(a, b)
    if not len(points) or (a.form is Form.SLAB and np.ptp(points, axis=0).max() < 0.5):
        return []
    centre = points.mean(axis=0)
    return [Tie(Kind.RIGID, upper, lower, centre, centre, inline=a.form is Form.SLAB)]
