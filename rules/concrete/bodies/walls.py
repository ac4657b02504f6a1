"""Walls and abutment stems: bending, shear and least steel (SNI 03-2847-2002 16)."""

from collections.abc import Iterator

import numpy as np
import shapely

from ifccheck.model.results import Check, Status
from ifccheck.model.roles import Role
from ifccheck.text import Text

from ...foundations.cuts import stem_cuts
from ..criteria import Line, governing, verdict
from ..materials import MPA
from ..section import ReinforcedSection, Z
from .abutments import abutment_of, cuts_in, is_wing
from .blocks import Block
from .cap_cuts import cap_of, is_cap
from .sections import HORIZONTAL, Slice, bending, shearing
from .wall_cuts import level_slice, pushed, wall_cuts

STRENGTH, RATIO = "concrete.wall.flexure_shear", "concrete.wall.ratio"


def is_wall(block: Block) -> bool:
    """With a stem, if it is also a base. Any other block is checked as a wall too."""
    if is_cap(block):
        return block.item.role in (Role.WALL, Role.ABUTMENT) or cap_of(block).tier is not None
    return block.item.role is not Role.CORBEL


def check_strength(block: Block) -> Check | None:
    cuts = cuts_in(block, stem_cuts) or wall_cuts(pushed(block))
    checks = bending(STRENGTH, cuts)
    if not any(check and check.status is Status.NOT_CHECKED for check in checks):
        checks += [shearing(STRENGTH, cut) for cut in cuts]
    return governing(checks)


def least_ratio(section: ReinforcedSection, vertical: bool) -> float:
    is_light = section.fy >= 400 * MPA and section.diameters.max(initial=0) <= 0.0161
    return ((0.0025, 0.0020), (0.0015, 0.0012))[vertical][bool(is_light)]


def check_ratio(block: Block) -> Check | None:
    wall = abutment_of(block)
    axes = block.axes[:2] if wall is None else wall.axes[:2] if is_wing(block) else wall.axes[1::-1]
    level = level_slice(block, axes, block.bottom + 0.4 * (block.top - block.bottom))
    if not level.outline.area:
        return None
    # The bars along it are counted over the height at which it is this thick, clear of any base.
    axes = np.array([axes[0], level.axes[0], axes[1]])
    reach = 0.2 * (block.top - block.bottom) if is_cap(block) else block.top - block.bottom
    outline = block.solid.slice(level.centre, axes).intersection(shapely.box(-reach, -1e3, reach, 1e3))
    slices = [level, *([Slice(block, level.centre, axes, outline, HORIZONTAL)] if outline.area else [])]
    return governing(check for at in slices for check in _limits(at, at is level))


def _limits(at: Slice, vertical: bool) -> Iterator[Check | None]:
    section, global_id = at.whole, at.block.global_id
    way = Text("vertical bars") if vertical else Text("horizontal bars")
    ratio, widest = least_ratio(section, vertical), min(3 * at.height, 0.45)
    counts = np.bincount(section.centres[:, Z] > 0, section.areas / (np.pi * section.diameters**2 / 4), 2)
    notes = list(at.assumptions)
    if at.height > 0.25 and not counts.all():
        notes.append(Text("A wall over 250 mm thick should have bars on both faces, and this has not."))
    lines = [
        Line("h", at.height, "m"),
        Line("As", section.steel_area / at.width, "m2/m", note=Text("both faces together")),
        Line("ρ", section.steel_area / at.outline.area),
        Line("ρmin", ratio),
    ]
    texts = Text("The least steel, in the {bars}.", bars=way), Text("Add bars.")
    yield verdict(
        global_id,
        RATIO,
        ratio * at.height,
        section.steel_area / at.width,
        "m2/m",
        texts,
        lines,
        (),
        at.centre,
        notes,
    )
    if counts.any():
        texts = Text("Spacing of the {face}.", face=way), Text("Space the bars closer.")
        limit, spacing = [Line("s,max", widest, "m", "min(3 h, 450 mm)")], at.width / counts[counts > 0].min()
        yield verdict(global_id, RATIO, round(spacing, 3), widest, "m", texts, limit, (), at.centre, notes)
