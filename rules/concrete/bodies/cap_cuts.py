"""Where a cap, a footing or a rigid pier head is critical, and the forces there (clauses 17.4, 17.5)."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon

from ifccheck.analysis.loads import StaticAction
from ifccheck.geometry.solid import Outline
from ifccheck.model.arrays import UP, Floats
from ifccheck.model.roles import Role
from ifccheck.text import Text

from ...index import index_of
from ..section import is_round
from .abutments import abutment_of, is_wing
from .actions import Action, Kind, Place, action_at, beyond, combination_names, is_on, places_on, weights_on
from .blocks import SKIN, Block, body_of
from .sections import ACROSS, ALONG, Loaded, Slice

_SAME_LINE = 0.3


def is_cap(block: Block) -> bool:
    """It spreads load: onto piles or the ground, or out from the columns under it."""
    if block.item.role is Role.CORBEL:
        return False
    under = {place.kind for place in places_on(block) if place.is_below and is_on(place, block)}
    is_wall = block.item.role in (Role.WALL, Role.ABUTMENT) and cap_of(block).tier is None
    return bool(under - {Kind.GROUND}) or (bool(under) and (not is_wall or len(body_of(block)) > 1))


def _tier(block: Block) -> Outline | None:
    """The stem or the pedestal, where that is one element with its base."""
    levels = block.bottom + (block.top - block.bottom) * np.array([0.01, 0.35, 0.5, 0.65, 0.9])
    base, *plans = (block.plan(level) for level in levels)
    narrow = [plan for plan in plans if 0 < plan.area < 0.7 * base.area]
    return min(narrow, key=lambda plan: plan.area) if narrow else None


@dataclass(frozen=True, eq=False)
class Plane:
    """An upright plane, with its free side towards `normal`."""

    point: Floats
    axis: int
    sign: int
    where: str


@dataclass(frozen=True, eq=False)
class Cap:
    block: Block

    @cached_property
    def places(self) -> list[Place]:
        return places_on(self.block)

    @cached_property
    def actions(self) -> list[Action]:
        return [*(action_at(self.block, place) for place in self.places), weights_on(self.block)]

    @cached_property
    def is_founded(self) -> bool:
        return any(place.kind in (Kind.PILE, Kind.GROUND) for place in self.places)

    @cached_property
    def origin(self) -> Floats:
        return np.append(self.block.solid.plan_box.centre[:2], self.block.bottom)

    def local(self, plan: Outline) -> Outline:
        return shapely.transform(plan, lambda xy: (xy - self.origin[:2]) @ self.block.axes[:2, :2].T)

    def places_of(self, places: list[Place]) -> Floats:
        return (np.reshape([place.point for place in places], (-1, 3)) - self.origin) @ self.block.axes[:2].T

    @cached_property
    def outline(self) -> Outline:
        plan = self.block.plan(self.block.bottom + SKIN) if self.is_founded else Polygon()
        return self.local(plan if plan.area else self.block.solid.plan_hull)

    @cached_property
    def tier(self) -> Outline | None:
        return _tier(self.block) if self.is_founded else None

    @cached_property
    def posts(self) -> list[Place]:
        """What it spreads load from: those on top of a foundation, or those under a head."""
        return [p for p in self.places if p.is_below != self.is_founded and is_on(p, self.block)]

    @cached_property
    def walls(self) -> list[Outline]:
        """The blocks that stand on it, without an abutment's wings."""
        block = self.block
        standing = [one for one in body_of(block) if one.bottom > block.bottom + 0.1 and not is_wing(one)]
        plans = [
            self.tier,
            *(one.plan(one.bottom + SKIN) for one in standing if one.bottom < block.top + 0.1),
        ]
        return [self.local(plan) for plan in plans if plan and self.is_founded]

    @cached_property
    def anchors(self) -> list[Outline]:
        posts = [self.local(place.plan) for place in self.posts]
        return [
            *self.walls,
            *(plan for plan in posts if not any(w.contains(plan.centroid) for w in self.walls)),
        ]

    @cached_property
    def is_loaded_blindly(self) -> bool:
        """Much of its load was put straight on its node, so the frame model does not say where."""
        context, node = self.block.context, self.block.node
        actions = context.loading.actions if context.loading else ()
        direct = sum(
            np.abs(action.loads.nodal[:, [6 * node + 2]].toarray()).max()
            for action in actions
            if isinstance(action, StaticAction) and not action.case.startswith(("TA", "EQ"))
        )
        return bool(direct > 1.2 * sum(w.force for w in index_of(context.structure).weights_at([node])))

    def faces(self) -> Iterator[Plane]:
        """Of each column or wall. A round column counts as a square of its area, and a bearing as a point."""
        pads = [self.local(place.plan) for place in self.posts if place.kind is not Kind.COLUMN]
        for plan in self.anchors:
            low, high = np.reshape(plan.bounds, (2, 2))
            half = (high - low) / 2 * (0 if plan in pads else np.sqrt(np.pi / 4) if is_round(plan) else 1)
            for axis, sign in ((0, 1), (0, -1), (1, 1), (1, -1)):
                place = (low + high)[axis] / 2 + sign * (half[axis] + SKIN * (plan in self.walls))
                yield self._plane(place, axis, sign, Text("at the face of what it carries"))
        if self.is_loaded_blindly or not self.anchors:
            for sign in (1, -1):
                yield self._plane(0.0, 1, sign, Text("on its centre line"))

    def spans(self) -> Iterator[Plane]:
        """Between several columns or bearings, the moment reverses over the rest and midway."""
        centres = np.reshape([plan.centroid.coords[0] for plan in self.anchors], (-1, 2))
        others = self.places_of([p for p in self.places if p not in self.posts and p.kind is not Kind.GROUND])
        for axis in (0, 1):
            lines = distinct(centres[:, axis])
            inner = [
                place for place in distinct(others[:, axis]) if len(lines) and lines[0] < place < lines[-1]
            ]
            for place in (*inner, *(lines[:-1] + lines[1:]) / 2):
                yield self._plane(place, axis, 1 if place > 0 else -1, Text("between its loads"))

    def _plane(self, place: float, axis: int, sign: int, where: str) -> Plane:
        return Plane(self.origin + place * self.block.axes[axis], axis, sign, where)

    def slice(self, line: Plane, shift: float = 0.0) -> Slice | None:
        """None beyond its edge. What overhangs from higher up is no part of it."""
        normal = line.sign * self.block.axes[line.axis]
        point = line.point + shift * normal
        outline, axes = self.block.cut(point, normal)
        parts = [part for part in shapely.get_parts(outline) if part.area > 1e-3]
        lowest = [part for part in parts if part.bounds[1] < min(one.bounds[1] for one in parts) + 0.2]
        return (
            Slice(self.block, point, axes, shapely.union_all(lowest), (ALONG, ACROSS)[line.axis])
            if lowest
            else None
        )

    def loaded(self, line: Plane, shift: float = 0.0) -> Loaded | None:
        """None where only its own weight lies beyond."""
        if (at := self.slice(line, shift)) is None:
            return None
        normal, centre = at.axes[0], at.centre
        reach = 0.5 if shift else 0.0
        if not any(((a.points - centre) @ normal > 1e-6 - reach * a.size).any() for a in self.actions[:-1]):
            return None
        moment, shear, _ = beyond(self.actions, centre, normal, np.cross(normal, UP)).reshape(3, -1)
        names = 2 * combination_names(self.block.context)
        return Loaded(at, line.where, names, moment, shear, 0 * moment, self.notes)

    def between_piles(self) -> list[Loaded]:
        """Where loads have no known place, each row of piles may take its share from midway to the next."""
        piles = [place for place in self.places if place.kind is Kind.PILE]
        along, names = self.places_of(piles)[:, 0], 2 * combination_names(self.block.context)
        if not self.is_loaded_blindly or len(rows := distinct(along)) < 2:
            return []
        loads = np.array([action_at(self.block, pile).forces[:, :, 0, 2].max(axis=1) for pile in piles])
        load = ((np.abs(along - rows[:, None]) <= _SAME_LINE) @ loads).max(axis=0)
        at = self.slice(self._plane(float(rows[len(rows) // 2]), 0, 1, ""))
        moment, shear = np.outer((1, -1), load).ravel() * np.diff(rows).max() / 8, np.tile(load / 2, 2)
        return (
            [Loaded(at, Text("between two rows of piles"), names, moment, shear, 0 * moment, self.notes)]
            if at
            else []
        )

    @cached_property
    def notes(self) -> tuple[str, ...]:
        notes = [
            Text("The extremes of each pile, column and bearing are added up, as if they came together.")
        ]
        if self.is_loaded_blindly:
            notes.append(Text("Loads put straight on it are taken to stand along its centre line."))
        if abutment_of(self.block) is None and self.is_founded:
            notes.append(Text("Its torsion, and any soil on it, are left out."))
        return tuple(notes)


def distinct(places: Floats) -> Floats:
    places = np.sort(places)
    return places[np.diff(places, prepend=-np.inf) > _SAME_LINE]


def cap_of(block: Block) -> Cap:
    cap: Cap = block.context.cache.setdefault((Cap, block), Cap(block))
    return cap
