"""Joints and bearings take their forces from members, so a fault that blocks those blocks them too."""

from collections.abc import Iterable

from ifccheck.checking.rule import CannotCheck, Context


def require_sound(global_ids: Iterable[str], context: Context) -> None:
    if "steel.blocked" not in context.cache:
        findings = (*context.model.findings, *context.structure.findings, *context.effects.findings)
        context.cache["steel.blocked"] = {
            global_id: finding for finding in findings if finding.blocking for global_id in finding.global_ids
        }
    for global_id in global_ids:
        if finding := context.cache["steel.blocked"].get(global_id):
            raise CannotCheck(finding.message, finding.need)
