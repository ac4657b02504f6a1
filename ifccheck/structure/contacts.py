"""Which solids lie on or against which. Each pair is measured once, when first asked for."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ..geometry.copies import as_key
from ..geometry.probe import Stack, stack
from ..geometry.solid import Solid
from ..geometry.touch import touching
from ..model.arrays import Floats
from .pieces import BEARS_LOAD, CONTACT, SEAT_GAP, Form, Piece, of_form
from .tidy import neighbours

_NO_POINTS = np.empty((0, 3))


class Contacts:
    def __init__(self, pieces: list[Piece]) -> None:
        self._near: dict[Piece, list[Piece]] = defaultdict(list)
        self._stacks: dict[tuple[Solid, Solid, bytes], tuple[Stack | None, Floats]] = {}
        self._touches: dict[frozenset[Piece], Floats] = {}
        for a, b in neighbours(of_form(pieces, *BEARS_LOAD, Form.BEARING), SEAT_GAP):
            self._near[a].append(b)
            self._near[b].append(a)

    def near(self, piece: Piece, *forms: Form) -> list[Piece]:
        return of_form(self._near[piece], *(forms or BEARS_LOAD))

    def stack(self, upper: Piece, lower: Piece) -> Stack | None:
        """Two shapes that meet in the same way elsewhere are not probed again."""
        over, under = upper.solid, lower.solid
        key = over.original, under.original, as_key(over.shift - under.shift)
        if key not in self._stacks:
            self._stacks[key] = None if over.box.gap(under.box) > SEAT_GAP else stack(over, under), over.shift
        found, shift = self._stacks[key]
        return found and replace(found, points=found.points + (over.shift - shift))

    def seat(self, upper: Piece, lower: Piece, clearance: float = CONTACT, sunk: float = np.inf) -> Floats:
        """The points at which `upper` lies on `lower`."""
        if lower.solid.bottom >= upper.solid.top or lower.solid.top < upper.solid.bottom - clearance:
            return _NO_POINTS
        found = self.stack(upper, lower)
        return found.seat(clearance, sunk) if found else _NO_POINTS

    def seated_share(self, upper: Piece, lowers: list[Piece]) -> float:
        """The share of its plan over which it lies on any of `lowers`."""
        area = 0.0
        for lower in lowers:
            if len(points := self.seat(upper, lower)) and (found := self.stack(upper, lower)):
                area += len(points) * found.cell_area
        return area / max(np.abs(upper.solid.face_areas[:, 2]).sum() / 2, 1e-9)

    def touch(self, a: Piece, b: Piece) -> Floats:
        key = frozenset((a, b))
        if key not in self._touches:
            self._touches[key] = touching(a.solid, b.solid, CONTACT / 2)
        return self._touches[key]

    def is_on(self, upper: Piece, lower: Piece, clearance: float = CONTACT) -> bool:
        """An upright bar is found by its end, as plumb lines can miss a thin wall."""
        if upper.is_upright and lower.form is not Form.BAR:
            foot = upper.axis.points[0]
            return bool(
                lower.solid.box.distance(foot) <= max(clearance, 0.15) and foot[2] > lower.solid.bottom
            )
        if lower.is_upright and not upper.is_upright:
            head = lower.axis.points[-1]
            below = lower.solid.bottom < upper.solid.bottom - CONTACT
            return bool(below and upper.solid.box.distance(head) <= clearance + lower.axis.size / 4)
        return len(self.seat(upper, lower, clearance)) > 0

    def beneath(self, piece: Piece, clearance: float = CONTACT) -> list[Piece]:
        return [
            other
            for other in self.near(piece, *BEARS_LOAD, Form.BEARING)
            if self.is_on(piece, other, clearance)
        ]

    def above(self, piece: Piece, clearance: float = CONTACT) -> list[Piece]:
        return [
            other
            for other in self.near(piece, *BEARS_LOAD, Form.BEARING)
            if self.is_on(other, piece, clearance)
        ]
