"""An abutment's stem, toe and heel as slices, with the forces that the foundation rules find there."""

from collections.abc import Callable

import numpy as np
import shapely

from ifccheck.checking.rule import Context
from ifccheck.text import Text

from ...foundations.abutments import Abutment, abutments_of
from ...foundations.cuts import Cut
from .blocks import Block
from .sections import ACROSS, VERTICAL, Loaded, Slice


def abutment_of(block: Block) -> Abutment | None:
    walls = abutments_of(block.context.structure, block.context.project)
    return next((wall for wall in walls if block.item in wall.body.parts), None)


def is_wing(block: Block) -> bool:
    """A part of an abutment that runs back into the fill, and is not its base."""
    wall = abutment_of(block)
    if wall is None or block.item is wall.body.parts[0]:
        return False
    return block.solid.plan_box.extent(wall.axes[1]) < 0.4 * wall.length


def cuts_in(block: Block, find: Callable[[Abutment, Context], list[Cut]]) -> list[Loaded]:
    """Those that pass through this block."""
    if (wall := abutment_of(block)) is None or is_wing(block):
        return []
    if (find, wall) not in block.context.cache:
        block.context.cache[find, wall] = find(wall, block.context)
    own = (cut for cut in block.context.cache[find, wall] if block.solid.box.distance(cut.point) == 0)
    return [_loaded(block, cut, wall) for cut in own]


def _loaded(block: Block, cut: Cut, wall: Abutment) -> Loaded:
    axes = np.array([cut.normal, np.cross(-cut.face, cut.normal), -cut.face])
    outline = shapely.box(-cut.length / 2, -cut.thickness / 2, cut.length / 2, cut.thickness / 2)
    height = cut.point[2] - wall.body.underside
    where = {
        "stem": Text("in the stem, {height:.2f} m above the underside", height=height),
        "toe": Text("at the root of the toe"),
        "heel": Text("at the root of the heel"),
    }[cut.part]
    at = Slice(block, cut.point, axes, outline, VERTICAL if cut.part == "stem" else ACROSS)
    moment, shear, compression = (values * cut.length for values in (cut.moment, cut.shear, cut.compression))
    spread = Text("The forces are spread evenly along the wall, and its wings take no share.")
    return Loaded(at, where, cut.combinations, moment, shear, compression, (spread, *wall.assumptions))
