"""The ties that hold precast units together (SNI 7833:2012 4.5)."""

import numpy as np

from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.model.arrays import Floats
from ifccheck.model.results import Check
from ifccheck.model.roles import Role
from ifccheck.model.structure import Member, Other
from ifccheck.text import Text

from . import supplied
from .bodies.blocks import SKIN, Block
from .bodies.wall_cuts import level_slice
from .column_strength import filling
from .criteria import Line, verdict
from .materials import MOST_FY, MPA
from .reinforcement import reinforced
from .scope import is_column, is_slab
from .settings import FilledPile

TIES = "concrete.precast.ties"
COLUMN_TIE, PANEL_TIE, SLAB_TIE = 1.4 * MPA, 44e3, 4.4e3  # of the gross area, each, and per metre


def check_member(member: Member, context: Context) -> Check | None:
    if member.role is Role.COLUMN and is_column(member):
        fill = filling(member, context)
        return _column(member, context, fill) if fill or member.material.precast else None
    if not (is_slab(member) and member.material.precast):
        return None
    strength = _stated(member, context, length=None)
    return _judge(member, SLAB_TIE, strength, "N/m", "4.4 kN/m", None)


def _column(member: Member, context: Context, fill: FilledPile | None) -> Check | None:
    """Both ends are joints. Modelled bars count as far as they are anchored beyond them."""
    area = member.section.outline.convex_hull.area if fill else member.section.area
    notes: tuple[str, ...] = ()
    if supplied.prefers_model(member, context, "joint") and (bars := reinforced(member, context)).is_modelled:
        strength = min(bars.sections[0].yield_force, bars.sections[-1].yield_force)
    elif fill and supplied.notation(member, context).joint is None:
        strength = sum(ring.area for ring in fill.bars) * min(fill.fy, MOST_FY)
        notes = (Text("The bars of the core are anchored beyond both ends."),)
    else:
        strength = _stated(member, context, length=member.section.outline.length)
    return _judge(member, COLUMN_TIE * area, strength, "N", "1.4 Ag", None, notes)


def check_panel(block: Block) -> Check | None:
    """Two ties, so the strongest bar cannot count for more than one."""
    item, context = block.item, block.context
    at = level_slice(block, block.axes[:2], block.bottom + SKIN / 2)
    if supplied.prefers_model(item, context, "joint"):
        forces = at.section.areas * at.section.strengths
        total, largest = forces.sum(), forces.max(initial=0)
    else:
        total, bars = _stated(item, context, at.width), supplied.notation(item, context)
        largest = max((one.bar_area for one in bars.joint or ()), default=0) * supplied.required_yield(
            bars, context
        )
    strength = max(min(total, 2 * (total - largest)), 0.0)
    return _judge(item, 2 * PANEL_TIE, strength, "N", "2 × 44 kN", at.centre)


def _stated(item: Member | Other, context: Context, length: float | None) -> float:
    """Over that length of joint, or per metre."""
    bars = supplied.notation(item, context)
    if bars.joint is None or (length is None and not all(one.spacing for one in bars.joint)):
        raise CannotCheck(Text("The bars across its joints are not given."), supplied.JOINT_BARS)
    area = sum(one.area * (length or 1.0 if one.spacing else 1.0) for one in bars.joint)
    return area * supplied.required_yield(bars, context)


def _judge(
    item: Member | Other,
    due: float,
    strength: float,
    unit: str,
    formula: str,
    point: Floats | None,
    notes: tuple[str, ...] = (),
) -> Check | None:
    lines = [Line("Tn,min", due, unit, formula), Line("Tn", strength, unit, "As fy")]
    texts = Text("Tension across a joint of the precast unit."), Text("Anchor more bars across the joint.")
    return verdict(
        item.element.global_id, TIES, np.array(due), strength, unit, texts, lines, (), point, notes
    )
