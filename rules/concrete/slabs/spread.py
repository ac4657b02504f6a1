"""The loads on a slab's panels: pressures row by row, the vehicles that reach each row, and barriers."""

from dataclasses import dataclass

import numpy as np

from ifccheck.checking.rule import Context
from ifccheck.geometry.probe import plumb
from ifccheck.geometry.solid import Solid
from ifccheck.model.arrays import Floats, Ints
from ifccheck.model.effects import Level
from ifccheck.model.roles import Role
from ifccheck.model.structure import Member

from ..scope import per_member
from ..settings import settings
from . import loads
from .panels import Panels, Row, panels_of
from .wheels import Patches


@dataclass(frozen=True, eq=False)
class Spread:
    panels: Panels
    forces: Floats  # (2, variants, combinations, rows, columns): down, and moment about the beams
    areas: Floats  # (rows, columns); zero off the slab
    columns: dict[Row, Ints]
    lines: Floats  # (rows, 2): the middle and the width of each
    vehicles: list[tuple[Patches, Floats, Floats]]  # with its factors, and its places in plan
    barriers: Floats  # (k, 4): place in plan, moment per metre of a sideways force, and 1 for a railing

    @property
    def ends(self) -> tuple[float, float]:
        """Of the slab, along the beams."""
        return float((self.lines @ [1, -0.5]).min()), float((self.lines @ [1, 0.5]).max())

    def pressures(self, row: Row, window: float) -> Floats:
        """(2, variants, combinations, cells). A node's load spreads over a window along the beams."""
        (at, widths), (first, last), window = self.lines.T, self.ends, max(window, row.width)
        start = max(min(row.at - window / 2, last - window), first)
        shares = (np.minimum(at + widths / 2, start + window) - np.maximum(at - widths / 2, start)).clip(
            0
        ) / widths
        near, own = np.flatnonzero(shares), self.columns[row]
        totals = np.einsum("r,...rj->...j", shares[near], self.forces[..., near, :][..., own])
        return totals / (shares[near] @ self.areas[near][:, own])

    def wheels(self, row: Row) -> list[tuple[Patches, Floats, float, float]]:
        """Each vehicle that reaches the row, with how far its axles move across the beams."""
        found = []
        for patches, factors, places in self.vehicles:
            reach = row.width + 1.0 + (0.0 if self.panels.across else patches.wheels.track.max())
            if len(near := places[np.abs(places[:, 1] - row.at) < reach, 0]):
                found.append((patches, factors, float(near.min()), float(near.max())))
        return found

    def heaviest_patch(self) -> tuple[Floats, Floats]:
        """By combination, the most that stands on four nodes above the usual pressure; and where."""
        pressures = np.where(self.areas > 0, self.forces[0] / np.where(self.areas > 0, self.areas, 1), np.nan)
        excess = (self.forces[0] - np.nanmedian(pressures, axis=(2, 3), keepdims=True) * self.areas).clip(0)
        patches = excess[:, :, 1:] + excess[:, :, :-1]
        patches = (patches[..., 1:] + patches[..., :-1]).max(axis=0)
        row = self.panels.rows[int(patches.max(axis=(0, 2)).argmax())]
        place = np.interp(patches.max(axis=(0, 1)).argmax() + 0.5, self.columns[row], row.places)
        return patches.max(axis=(1, 2)), np.array([place, row.at]) @ self.panels.axes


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
        (Patches(wheels, panels.across, u, v), loads.factors(chosen, wheels.key), panels.plan(wheels.points))
        for wheels in loads.wheels_on(member, context)
    ]
    return Spread(
        panels,
        forces,
        areas,
        dict(zip(rows, np.split(columns, np.cumsum(counts)[:-1]), strict=True)),
        np.array([(row.at, row.width) for row in rows]),
        vehicles,
        _barriers(context, panels, nodes, bool(vehicles)) if level is Level.FACTORED else np.empty((0, 4)),
    )


def _barriers(context: Context, panels: Panels, nodes: Ints, has_traffic: bool) -> Floats:
    """Kerbs and railings are pushed outwards at their tops."""
    options, structure, own = settings(context), context.structure, set(nodes.tolist())
    kerb = options.kerb_force * has_traffic
    forces = {Role.KERB: kerb, Role.FOOTWAY: kerb, Role.RAILING: options.railing_force}
    found, on_slab = [np.empty((0, 4))], [weight for weight in structure.weights if weight.node in own]
    for other in (other for other in structure.others if panels.across and other.role in forces):
        hung = [weight for weight in on_slab if weight.global_id == other.element.global_id]
        if hung and other.element.mesh:
            points = np.array([weight.point for weight in hung])
            tops = np.fmax(plumb(Solid.of(other.element.mesh), points[:, :2]).highest, points[:, 2])
            arms = (tops - structure.frame.nodes[[weight.node for weight in hung], 2]).clip(0)
            is_railing = np.full(len(hung), other.role is Role.RAILING)
            found.append(np.column_stack([panels.plan(points), forces[other.role] * arms, is_railing]))
    return np.concatenate(found)
