"""The concrete blocks of a structure, and a rule that takes them one at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ifccheck.checking.rule import RULE_FAULTS, CannotCheck, Context, Rule, not_checked, rule_fault
from ifccheck.geometry.solid import Outline, Solid
from ifccheck.model.arrays import UP, Floats
from ifccheck.model.materials import MaterialKind
from ifccheck.model.results import Check, RuleInfo
from ifccheck.model.roles import Role
from ifccheck.model.structure import Other

from ...index import index_of

_ROLES = {Role.ABUTMENT, Role.CAP, Role.FOOTING, Role.WALL, Role.CORBEL, Role.PIER_HEAD}
SKIN = 0.01  # a cut this far from a face misses its edges


@dataclass(frozen=True, eq=False)
class Block:
    item: Other
    context: Context
    solid: Solid
    node: int  # which carries its weight
    bottom: float  # above any piles that are one element with it
    top: float

    @property
    def global_id(self) -> str:
        return self.item.element.global_id

    @cached_property
    def axes(self) -> Floats:
        """Along its longer side in plan, across it, and up."""
        return self.solid.plan_box.axes

    def plan(self, level: float) -> Outline:
        """The cut at a level, in world x and y."""
        origin = np.append(self.solid.vertices[0, :2], level)
        return shapely.transform(self.solid.slice(origin, np.eye(3)[[2, 0, 1]]), lambda xy: xy + origin[:2])

    def cut(self, point: Floats, normal: Floats) -> tuple[Outline, Floats]:
        """The upright cut through a point, and its axes: the normal, sideways and up."""
        axes = np.array([normal, np.cross(UP, normal), UP])
        own = shapely.box(-1e4, self.bottom - point[2], 1e4, self.top - point[2])
        return self.solid.slice(point, axes).intersection(own), axes


def blocks_of(context: Context) -> list[Block]:
    """A wall that only loads the structure counts if it has bars, since it was then designed."""
    if Block not in context.cache:
        found = (_block(item, context) for item in context.structure.others if _is_block(item))
        context.cache[Block] = [block for block in found if block]
    blocks: list[Block] = context.cache[Block]
    return blocks


def _is_block(item: Other) -> bool:
    is_concrete = item.material.kind in (MaterialKind.CONCRETE, MaterialKind.UNKNOWN)
    return is_concrete and item.role in _ROLES and (item.load_bearing or bool(item.bars))


def _block(item: Other, context: Context) -> Block | None:
    structure, global_id = context.structure, item.element.global_id
    own = [w for w in index_of(structure).weights_of([global_id]) if w.role in _ROLES]
    if not own or item.element.mesh is None:
        return None
    heaviest, solid = max(own, key=lambda weight: weight.force), Solid.of(item.element.mesh)
    legs = (
        structure.frame.segments[i] for m in index_of(structure).members_of([global_id]) for i in m.segments
    )
    levels = np.array([point[2] for leg in legs for point in (leg.start, leg.end)])
    bottom = levels[levels < heaviest.point[2]].max(initial=solid.bottom)
    top = levels[levels > heaviest.point[2]].min(initial=solid.top)
    return Block(item, context, solid, heaviest.node, float(bottom), float(top))


def body_of(block: Block) -> list[Block]:
    """The blocks that move as one with it, itself included."""
    if not block.item.load_bearing or block.item.role is Role.CORBEL:
        return [block]
    return [
        other for other in blocks_of(block.context) if other.node == block.node and other.item.load_bearing
    ]


def block_rule(
    info: RuleInfo, applies: Callable[[Block], bool], check: Callable[[Block], Check | None]
) -> Rule:
    def run(context: Context) -> Iterator[Check]:
        for block in filter(applies, blocks_of(context)):
            try:
                result = check(block)
            except CannotCheck as why:
                result = not_checked(block.global_id, info.id, why)
            except RULE_FAULTS as fault:
                result = rule_fault(block.global_id, info.id, fault)
            if result is not None:
                yield result

    return Rule(info, run)
