"""The loads on a slab's panels: pressures row by row, the vehicles that reach each row, and barriers."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifccheck.checking.rule import Context
from ifccheck.geometry.copies import solids_of
from ifccheck.geometry.probe import plumb
from ifccheck.model.arrays import Bools, Floats, Ints
from ifccheck.model.effects import Level
from ifccheck.model.roles import Role
from ifccheck.model.structure import Member

from ...index import index_of
from ..scope import per_member
from ..settings import settings
from . import loads
from .panels import Panels, panels_of
from .wheels import Patches


class Vehicle(NamedTuple):
    patches: Patches
    factors: Floats  # by combination
    reach: Floats  # (2, rows): how far its axles move across the beams; NaN on a row that it does not reach


@dataclass(frozen=True, eq=False)
class Spread:
    panels: Panels
    forces: Floats  # (2, variants, combinations, rows, columns): down, and moment about the beams
    areas: Floats  # (rows, columns); zero off the slab
    columns: list[Ints]  # of each row's cells
    lines: Floats  # (rows, 2): the middle and the width of each
    vehicles: list[Vehicle]
    barriers: Floats  # (k, 4): place in plan, moment per metre of a sideways force, and 1 for a railing

    @property
    def ends(self) -> tuple[float, float]:
        """Of the slab, along the beams."""
        return float((self.lines @ [1, -0.5]).min()), float((self.lines @ [1, 0.5]).max())

    def pressures(self, windows: Floats) -> Floats:
        """(2, variants, combinations, rows, cells). A node's load spreads over its row's window."""
        (at, widths), (first, last) = self.lines.T, self.ends
        windows = np.maximum(windows, widths)
        starts = np.maximum(np.minimum(at - windows / 2, last - windows), first)
        order, ends = at.argsort(), starts + windows
        low, high = np.searchsorted(at[order], [starts - widths.max() / 2, ends + widths.max() / 2])
        cells, is_own = self._cells
        totals, areas = np.zeros((*self.forces.shape[:3], *cells.shape)), np.zeros(cells.shape)
        for step in range((high - low).max()):
            near = order[np.minimum(low + step, high - 1)]
            middle, half = at[near], widths[near] / 2
            inside = (np.minimum(middle + half, ends) - np.maximum(middle - half, starts)).clip(0)
            shares = (inside / widths[near] * (low + step < high))[:, None]
            totals += shares * self.forces[..., near[:, None], cells]
            areas += shares * self.areas[near[:, None], cells]
        return totals / areas * is_own

    @cached_property
    def _cells(self) -> tuple[Ints, Bools]:
        cells = padded(self.columns)
        return cells, np.arange(cells.shape[1]) < np.array([[len(own)] for own in self.columns])

    def heaviest_patch(self) -> tuple[Floats, Floats]:
        """By combination, the most that stands on four nodes above the usual pressure; and where."""
        pressures = np.where(self.areas > 0, self.forces[0] / np.where(self.areas > 0, self.areas, 1), np.nan)
        excess = (self.forces[0] - np.nanmedian(pressures, axis=(2, 3), keepdims=True) * self.areas).clip(0)
        patches = excess[:, :, 1:] + excess[:, :, :-1]
        patches = (patches[..., 1:] + patches[..., :-1]).max(axis=0)
        number = int(patches.max(axis=(0, 2)).argmax())
        row = self.panels.rows[number]
        place = np.interp(patches.max(axis=(0, 1)).argmax() + 0.5, self.columns[number], row.places)
        return patches.max(axis=(1, 2)), np.array([place, row.at]) @ self.panels.axes


def padded(rows: Sequence[NDArray[Any]]) -> NDArray[Any]:
    """Side by side. A shorter one repeats its last value."""
    counts = np.array([[len(row)] for row in rows])
    return np.concatenate(rows)[
        counts.cumsum(axis=0) - counts + np.minimum(np.arange(counts.max()), counts - 1)
    ]


def spread_on(member: Member, context: Context, level: Level) -> Spread | None:
    """None for a slab that spans by itself."""
    return (_factored if level is Level.FACTORED else _working)(member, context)


@per_member
def _factored(member: Member, context: Context) -> Spread | None:
    return _spread(member, context, Level.FACTORED)


@per_member
def _working(member: Member, context: Context) -> Spread | None:
    return _spread(member, context, Level.WORKING)


def _spread(member: Member, context: Context, level: Level) -> Spread | None:
    if (panels := panels_of(member, context)) is None:
        return None
    chosen, rows = loads.combinations(context, level), panels.rows
    places, columns = np.unique(np.concatenate([row.places for row in rows]).round(3), return_inverse=True)
    counts = [len(row.nodes) for row in rows]
    owners, nodes = np.repeat(np.arange(len(rows)), counts), np.concatenate([row.nodes for row in rows])
    nodal, areas = (
        loads.nodal_loads(context, chosen, nodes, panels.axes[1]),
        np.zeros((len(rows), len(places))),
    )
    forces = np.zeros((*nodal.shape[:3], *areas.shape))
    forces[..., owners, columns] = nodal
    areas[owners, columns] = np.concatenate([row.width * np.diff(row.edges) for row in rows])
    thinnest = min(context.structure.frame.segments[i].section.depth for i in member.cross_segments)
    u, v = (loads.loaded_area(member, context) + thinnest).round(3)[:: 1 if panels.across else -1]
    vehicles = [
        Vehicle(
            Patches(wheels, panels.across, u, v), loads.factors(chosen, wheels.key), _reach(wheels, panels)
        )
        for wheels in loads.wheels_on(member, context)
    ]
    return Spread(
        panels,
        forces,
        areas,
        np.split(columns, np.cumsum(counts)[:-1]),
        np.array([(row.at, row.width) for row in rows]),
        vehicles,
        _barriers(context, panels, nodes, bool(vehicles)) if level is Level.FACTORED else np.empty((0, 4)),
    )


def _reach(wheels: loads.Wheels, panels: Panels) -> Floats:
    places = panels.plan(wheels.points)
    x, y = places[places[:, 1].argsort()].T
    at, widths = np.array([(row.at, row.width) for row in panels.rows]).T
    reach = widths + 1.0 + (0.0 if panels.across else wheels.track.max())
    bounds = zip(np.searchsorted(y, at - reach, "right"), np.searchsorted(y, at + reach), strict=True)
    return np.array([(x[a:b].min(), x[a:b].max()) if a < b else (np.nan, np.nan) for a, b in bounds]).T


def _barriers(context: Context, panels: Panels, nodes: Ints, has_traffic: bool) -> Floats:
    """Kerbs and railings are pushed outwards at their tops."""
    options, structure, index = settings(context), context.structure, index_of(context.structure)
    kerb = options.kerb_force * has_traffic
    forces = {Role.KERB: kerb, Role.FOOTWAY: kerb, Role.RAILING: options.railing_force}
    found, on_slab = [np.empty((0, 4))], index.weights_at(nodes.tolist())
    others = index.others_of(weight.global_id for weight in on_slab if panels.across)
    meshes = {other: other.element.mesh for other in others if other.role in forces and other.element.mesh}
    for other, solid in zip(meshes, solids_of(meshes.values()), strict=True):
        hung = [weight for weight in on_slab if weight.global_id == other.element.global_id]
        points = np.array([weight.point for weight in hung])
        tops = np.fmax(plumb(solid, points[:, :2]).highest, points[:, 2])
        arms = (tops - structure.frame.nodes[[weight.node for weight in hung], 2]).clip(0)
        is_railing = np.full(len(hung), other.role is Role.RAILING)
        found.append(np.column_stack([panels.plan(points), forces[other.role] * arms, is_railing]))
    return np.concatenate(found)
