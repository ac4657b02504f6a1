"""An office's own rule: a cap on the bending stress in timber under working loads."""

import numpy as np

from ifccheck.plugin import (
    MY,
    CannotCheck,
    Check,
    Context,
    Level,
    MaterialKind,
    Member,
    Need,
    RuleInfo,
    RulePack,
    Step,
    Stress,
    Table,
    judge,
    member_rule,
)

INFO = RuleInfo("office.timber_bending", "Bending stress in timber", "Office practice", confirmed=False)
NEED = Need("timber-stress", "allowable timber stress", "office", 'timber_stress = "10 MPa"')


class Office(Table):
    timber_stress: Stress | None = None


def is_timber_beam(member: Member) -> bool:
    return member.material.kind is MaterialKind.TIMBER and not member.is_slab


def bending(member: Member, context: Context) -> Check:
    allowed = context.project.table("office", Office).timber_stress
    if allowed is None:
        raise CannotCheck("No allowable stress is given for timber.", NEED)
    moment = float(np.abs(context.demand(member.segments, Level.WORKING).forces[..., MY]).max())
    modulus = 2 * member.section.iy / member.section.depth
    steps = Step("M", moment, "N*m"), Step("S", modulus, "m3"), Step("σ", moment / modulus, "Pa", "M / S")
    return judge(member.global_id, INFO.id, moment / modulus, allowed, unit="Pa", steps=steps)


PACK = RulePack(rules=(member_rule(INFO, is_timber_beam, bending),), tables={"office": Office})
