"""Reads the steelwork's verdicts out of a checked sample."""

from collections import Counter

from ifccheck.model.materials import MaterialKind

OURS = ("steel.", "bolt.", "bearing.", "anchor.")


def unchecked(run):
    """Whatever these rules left open, and any steel or rubber that no rule covers."""
    kinds = {element.global_id: element.material.kind for element in run.model.elements}
    return [
        (check.rule, check.message)
        for check in run.results.checks
        if check.status == "not_checked"
        and (
            check.rule.startswith(OURS)
            or (
                check.rule == "model.coverage"
                and kinds.get(check.global_id) in (MaterialKind.STEEL, MaterialKind.RUBBER)
            )
        )
    ]


def of_rule(run, rule):
    return [check for check in run.results.checks if check.rule == rule]


def statuses(run, rule):
    return Counter(check.status for check in of_rule(run, rule))
