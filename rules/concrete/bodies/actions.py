"""The factored forces that members, bearings, the ground and gravity put on a rigid body."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
import shapely
from shapely import Polygon

from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.geometry.probe import plan_grid, plumb
from ifccheck.geometry.solid import Solid
from ifccheck.model.arrays import UP, Floats
from ifccheck.model.effects import Level, Reaction
from ifccheck.model.frame import Segment
from ifccheck.model.roles import Role
from ifccheck.text import Text

from ...index import index_of
from ...loads.permanent import self_weight_factors
from ..scope import plan_of
from .blocks import SKIN, Block, body_of

_ON_START = np.array([1.0, -1.0, -1.0, 1.0, -1.0, 1.0])  # internal forces, as they act on a segment's start
_ASSUMED_PAD = 0.2


class Kind(Enum):
    PILE = auto()
    COLUMN = auto()
    BEAM = auto()
    BEARING = auto()
    GROUND = auto()
    WEIGHT = auto()


@dataclass(frozen=True, eq=False)
class Place:
    """Where something meets a body. Its forces are found only when they are asked for."""

    kind: Kind
    point: Floats
    plan: Polygon
    is_below: bool
    source: tuple[str, int, int]  # "segment", "link" or "support"; its index; which end meets the body

    @property
    def size(self) -> float:
        return float(2 * np.sqrt(self.plan.area / np.pi))


@dataclass(frozen=True, eq=False)
class Action:
    """Sets of forces are concurrent within one action, but not between two."""

    points: Floats  # (k, 3)
    forces: Floats  # (combinations, sets, k, 3), in world axes
    moments: Floats  # (combinations, sets, 3)
    size: float  # the width over which each force is spread
    place: Place | None = None


def combination_names(context: Context) -> list[str]:
    return [c.name for c in context.effects.combinations if c.level is Level.FACTORED and not c.on_request]


def places_on(block: Block) -> list[Place]:
    """Of its whole body."""
    cache = block.context.cache
    if not block.item.load_bearing:
        return []
    if (Place, block.node) not in cache:
        cache[Place, block.node] = [*_members(block), *_springs(block)]
    places: list[Place] = cache[Place, block.node]
    return places


def _members(block: Block) -> Iterator[Place]:
    structure = block.context.structure
    for member in index_of(structure).members_at([block.node]):
        kind = {Role.PILE: Kind.PILE, Role.COLUMN: Kind.COLUMN}.get(member.role, Kind.BEAM)
        for index in member.segments:
            segment = structure.frame.segments[index]
            if segment.nodes.count(block.node) == 1:
                end, points = segment.nodes.index(block.node), (segment.start, segment.end)
                is_below = kind is not Kind.BEAM and points[1 - end][2] < points[end][2]
                yield Place(
                    kind, points[end], plan_of(segment, points[end]), is_below, ("segment", index, end)
                )


def _springs(block: Block) -> Iterator[Place]:
    structure = block.context.structure
    frame, found = structure.frame, index_of(structure)

    def pad(global_id: str, point: Floats) -> Polygon:
        for other in found.others_of([global_id]):
            if other.role is Role.BEARING and other.element.mesh:
                return Solid.of(other.element.mesh).plan_hull
        return shapely.box(*(point[:2] - _ASSUMED_PAD / 2), *(point[:2] + _ASSUMED_PAD / 2))

    for index in found.links_at.numbers([block.node]):
        link = frame.links[index]
        end = link.nodes.index(block.node)
        yield Place(Kind.BEARING, link.point, pad(link.global_id, link.point), end == 0, ("link", index, end))
    for index in found.supports_at.numbers([block.node]):
        support = frame.supports[index]
        kind = Kind.GROUND if support.stiffness.all() else Kind.BEARING
        yield Place(kind, support.point, pad(support.global_id, support.point), True, ("support", index, 0))


def is_on(place: Place, block: Block) -> bool:
    """It meets this block, of all those in the body."""
    if (key := (is_on, place, *body_of(block))) not in block.context.cache:
        block.context.cache[key] = min(
            body_of(block), key=lambda one: float(one.solid.box.distance(place.point))
        )
    return block is block.context.cache[key]


def end_forces(context: Context, index: int, end: int) -> Floats:
    """(combinations, sets, 6): what a segment puts on its node, in world axes."""
    segment: Segment = context.structure.frame.segments[index]
    along = (segment.end - segment.start) / segment.length
    if not context.effects.is_solved([index]):
        raise _unsolved()
    inner = context.effects.own_demand([index], Level.FACTORED).forces[:, -end] * _ON_START * (1 - 2 * end)
    return _in_world(context, inner, np.array([along, np.cross(segment.up, along), segment.up]))


def spring_forces(context: Context, kind: str, index: int, end: int) -> Floats:
    """Likewise for a link or a support. End 0 is what it carries."""
    frame, effects = context.structure.frame, context.effects
    found: Reaction | None = (
        effects.reaction(Level.FACTORED, link=index)
        if kind == "link"
        else effects.reaction(Level.FACTORED, support=index)
    )
    if found is None:
        raise _unsolved()
    axes = (frame.links if kind == "link" else frame.supports)[index].axes
    return _in_world(context, found.forces * (1 - 2 * end), axes)


def _unsolved() -> CannotCheck:
    return CannotCheck(Text("It has no forces, because its part of the structure was not analysed."))


def _in_world(context: Context, forces: Floats, axes: Floats) -> Floats:
    return (forces.reshape(-1, 2, 3) @ axes).reshape(len(combination_names(context)), -1, 6)


def action_at(block: Block, place: Place) -> Action:
    context, (kind, index, end) = block.context, place.source
    if place not in context.cache:
        forces = (
            end_forces(context, index, end) if kind == "segment" else spring_forces(context, kind, index, end)
        )
        if place.kind is Kind.GROUND:
            context.cache[place] = _ground(min(body_of(block), key=lambda one: one.bottom), place, forces)
        else:
            context.cache[place] = Action(
                place.point[None], forces[:, :, None, :3], forces[..., 3:], place.size, place
            )
    action: Action = context.cache[place]
    return action


def _ground(base: Block, place: Place, reaction: Floats) -> Action:
    """A plane of pressure, on ground that takes no tension."""
    footprint = base.plan(base.bottom + SKIN)
    plan, cell = plan_grid(footprint if footprint.area else base.solid.plan_hull, 0.05, 24)
    basis = np.column_stack([np.ones(len(plan)), plan - place.point[:2]])
    wanted, rows = np.unique(
        reaction[..., [2, 4, 3]].reshape(-1, 3).round() * [1, -1, 1], axis=0, return_inverse=True
    )
    bears = np.ones((len(wanted), len(plan)))
    for _ in range(15):  # each pass drops the part that the last one found in tension
        stiffness = (bears[:, None] * basis.T) @ basis
        pushes = (np.linalg.pinv(stiffness) @ wanted[..., None])[..., 0] @ basis.T
        bears = 1.0 * (pushes > 0)
    pushes = pushes.clip(0)
    if (np.abs(pushes @ basis - wanted) > 0.02 * np.abs(wanted).max(axis=1, keepdims=True)).any():
        raise CannotCheck(Text("It tips over under factored loads, so the pressure under it is not known."))
    forces = pushes[rows.ravel()].reshape(*reaction.shape[:2], -1, 1) * UP
    points = np.column_stack([plan, np.full(len(plan), base.bottom)])
    return Action(points, forces, 0 * reaction[..., :3], float(np.sqrt(cell)), place)


def weights_on(block: Block) -> Action:
    """Its own weight cell by cell, and all else that hangs on its node, with the higher and lower factors."""
    context = block.context
    plan, cell = plan_grid(block.solid.plan_hull, 0.05, 24)
    runs = plumb(block.solid, plan)
    heights = np.minimum(runs.tops, block.top) - np.maximum(runs.bottoms, block.bottom)
    hung = [w for w in index_of(context.structure).weights_at([block.node]) if w.global_id != block.global_id]
    points = [*np.column_stack([plan[runs.lines], (runs.tops + runs.bottoms) / 2]), *(w.point for w in hung)]
    weights = np.append(heights.clip(0) * cell * block.item.material.unit_weight, [w.force for w in hung])
    forces = -np.multiply.outer(np.outer(self_weight_factors(block.item.material), weights), UP)
    count = len(combination_names(context))
    return Action(
        np.array(points),
        np.broadcast_to(forces, (count, *forces.shape)),
        np.zeros((count, 2, 3)),
        float(np.sqrt(cell)),
    )


def beyond(actions: list[Action], point: Floats, normal: Floats, about: Floats) -> Floats:
    """(3, 2, combinations): the greatest and least moment, upward force and sideways force past a plane.

    The extremes of each action are added up, as if they came together. For the forces, one that
    straddles the plane counts in proportion (clause 17.5.4).
    """
    total = np.zeros((3, 2, len(actions[0].forces)))
    for action in actions:
        arms = action.points - point
        is_past, shares = arms @ normal > 1e-6, (0.5 + arms @ normal / action.size).clip(0, 1)
        if shares.any():
            levers = np.cross(about, arms) * is_past[:, None]
            moment = np.einsum("cski,ki->cs", action.forces, levers) + is_past.all() * (
                action.moments @ about
            )
            force = np.einsum("cski,k->csi", action.forces, shares)
            effects = np.array([moment, force[..., 2], force @ np.cross(about, UP)])
            total += np.stack([effects.max(axis=2), effects.min(axis=2)], axis=1)
    return total
