"""What loads each row of a slab on beams: its panels, and the cantilever at either end."""

from dataclasses import dataclass

import numpy as np

from ifccheck.model.arrays import Floats

from . import plate
from .spread import Spread, padded
from .wheels import on_cantilever, on_panel

_CONTINUITY = 1.15  # on the shear of a simple span (clause 10.3.3)


@dataclass(frozen=True, eq=False)
class Cells:
    """The rows side by side. A shorter one repeats its last beam and its last edge, which adds nothing."""

    places: Floats  # (rows, cells)
    edges: Floats  # (rows, cells + 1)
    beams: Floats  # (rows, panels + 1)

    def within(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        """The part of each cell between two places of its row: its length and its middle."""
        edges = self.edges.clip(start[:, None], end[:, None])
        return np.diff(edges), (edges[:, :-1] + edges[:, 1:]) / 2


class Panel:
    """The n-th panel of each row. Arrays are by row, after the combination or the vehicle."""

    def __init__(self, spread: Spread, cells: Cells, number: int) -> None:
        start, end = cells.beams[:, number : number + 2].T
        self.start, self.end, self.is_there = start, end, end > start
        self.span = span = np.where(self.is_there, end - start, 1.0)
        # The edges over which the slab is not continuous.
        self.ends = np.array([np.full(len(end), number == 0), end == cells.beams[:, -1]])
        (left, near), (right, far) = (
            cells.within(start, start + span / 2),
            cells.within(start + span / 2, end),
        )
        levers = left * (near - start[:, None]) + right * (end[:, None] - far)
        # By variant: the uniform ones with the same moment in a simple span.
        self.pressures = 4 * (_off_beams(spread, cells, span) * levers).sum(axis=-1) / span**2
        lengths, middles = cells.within(start, end)
        forces = _off_beams(spread, cells, 2 * span) * lengths
        at_end = (forces * (middles - start[:, None])).sum(axis=-1) / span
        reaction = np.maximum(at_end, forces.sum(axis=-1) - at_end).max(axis=0)
        self.shear = reaction * np.where(self.ends.all(axis=0), 1.0, _CONTINUITY)
        self._add_wheels(spread)

    def _add_wheels(self, spread: Spread) -> None:
        """With no factor."""
        shape = len(spread.vehicles), len(self.span)
        self.wheel_sagging, self.wheel_lengthways = np.zeros((2, *shape, len(plate.PLACES)))
        self.wheel_hogging, self.wheel_shear = np.zeros((*shape, 2)), np.zeros(shape)
        for number, vehicle in enumerate(spread.vehicles):
            low, high = _relative(vehicle.reach - self.start, self.span)
            for row in np.flatnonzero(self.is_there & np.isfinite(vehicle.reach[0])):
                span, (first, last) = round(float(self.span[row]), 2), self.ends[:, row].tolist()
                found, at = on_panel(vehicle.patches, span, low[row], high[row], (first, last)), (number, row)
                self.wheel_sagging[at], self.wheel_lengthways[at] = found.sagging, found.lengthways
                self.wheel_hogging[at], self.wheel_shear[at] = found.hogging, found.shear


class Cantilever:
    """That on one side of each row, with the forces at its root. Arrays are by row, after the combination."""

    def __init__(self, spread: Spread, cells: Cells, side: int) -> None:
        root, tip = (places[:, 0 if side < 0 else -1] for places in (cells.beams, cells.edges))
        self.side, self.root, self.length = side, root, (side * (tip - root)).clip(0.01)
        behind = side * (root[:, None] - cells.beams)
        back = behind.min(axis=1, where=behind > 0, initial=np.inf)
        self.back = np.where(np.isfinite(back), back, 1e-6)  # the span of the panel behind it
        lengths, middles = cells.within(np.minimum(root, tip), np.maximum(root, tip))
        forces, moments = spread.pressures(self.length) * lengths
        self.weight = forces.sum(axis=-1).max(axis=0)
        self.dead = (forces * np.abs(middles - root[:, None]) + moments).sum(axis=-1).max(axis=0)
        self.live, self.wheel_shear = np.zeros((2, *self.weight.shape))
        for vehicle in spread.vehicles:
            near, far = _relative(np.sort(side * (vehicle.reach - root), axis=0), self.length)
            found = np.zeros((2, len(root)))
            for row in np.flatnonzero(np.isfinite(vehicle.reach[0])):
                length = round(float(self.length[row]), 2)
                found[:, row] = on_cantilever(vehicle.patches, length, near[row], far[row])
            self.live = np.maximum(self.live, np.outer(vehicle.factors, found[0]))
            self.wheel_shear = np.maximum(self.wheel_shear, np.outer(vehicle.factors, found[1]))


class Rows:
    def __init__(self, spread: Spread) -> None:
        rows = spread.panels.rows
        cells = Cells(
            *(padded([getattr(row, name) for row in rows]) for name in ("places", "edges", "beams"))
        )
        self.spread = spread
        self.panels = [Panel(spread, cells, number) for number in range(cells.beams.shape[1] - 1)]
        self.cantilevers = [Cantilever(spread, cells, side) for side in (-1, 1)]
        # k in m = k w l², and the pressure that all the panels of a row share.
        spans = (np.diff(row.beams).tolist() or [1.0] for row in rows)
        self.sag, self.hog = np.array([plate.dead_coefficients(own) for own in spans]).T
        least = [np.where(panel.is_there, panel.pressures.min(axis=0), np.inf) for panel in self.panels]
        self.shared = np.min(least, axis=0) if least else np.zeros(0)


def _relative(reach: Floats, length: Floats) -> tuple[list[float], list[float]]:
    """Rounded and limited, so that panels which the axles can cross alike share their results."""
    return np.maximum(reach[0], -8.0).round(2).tolist(), np.minimum(reach[1], length + 8.0).round(2).tolist()


def _off_beams(spread: Spread, cells: Cells, windows: Floats) -> Floats:
    """What stands right over a beam goes into it, so that cell keeps no more than its neighbours have."""
    pressures = spread.pressures(windows)[0]
    beside = np.zeros_like(pressures)
    beside[..., 1:] = pressures[..., :-1]
    beside[..., :-1] = np.maximum(beside[..., :-1], pressures[..., 1:])
    is_over = np.abs(cells.places[..., None] - cells.beams[:, None]).min(axis=2) < 0.1
    return np.where(is_over, np.minimum(pressures, beside), pressures)
