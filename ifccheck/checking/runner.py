"""Runs every rule on the analysed structure and gathers the results."""

from collections.abc import Mapping
from dataclasses import replace

from ..analysis.loads import Loading
from ..memory import give_back
from ..model.effects import Placement, Sought
from ..model.results import Check, Results, Source
from ..progress import Progress, silent
from ..version import VERSION
from .comparison import comparisons
from .coverage import load_bearing_ids, missing_loads, uncovered, withhold_passes, worst_of_each
from .elements import member_results, other_results, support_results
from .packs import all_rules
from .rule import RULE_FAULTS, Context, Rule, RulePack, rule_fault

STAGE = "Checking"
Assumed = dict[tuple[str, ...], tuple[str, ...]]


def run_rules(
    context: Context, loading: Loading, packs: tuple[RulePack, ...], progress: Progress = silent
) -> Results:
    model, structure, effects = context.model, context.structure, context.effects
    checks = _verdicts(context, [rule for pack in packs for rule in pack.rules], progress)
    faults = (*model.findings, *structure.findings, *effects.findings)
    checks = list(withhold_passes(checks, faults))
    checks += [
        *uncovered(structure, checks, all_rules(packs)),
        *missing_loads(loading.findings, structure, checks),
    ]
    applied = {*loading.applied, *(check.rule for check in checks)}
    omissions = dict.fromkeys(text for pack in packs if pack.omissions for text in pack.omissions(context))
    context.cache.clear()
    give_back(len(model.elements))
    checks, path = list(worst_of_each(checks)), context.project.path
    return Results(
        source=Source(
            model.name, model.schema, model.exporter, model.project_guid, path.name if path else None
        ),
        members=tuple(member_results(structure, effects)),
        others=tuple(other_results(structure)),
        supports=tuple(support_results(structure, effects)),
        checks=tuple(checks),
        findings=(*faults, *loading.findings),
        rules=tuple(info for info in all_rules(packs) if info.id in applied),
        basis=loading.basis,
        assumptions=structure.assumptions,
        omissions=tuple(omissions),
        equilibrium_error=float(effects.equilibrium_error),
        version=VERSION,
        comparisons=tuple(comparisons(loading.given, effects)),
    )


def _verdicts(context: Context, rules: list[Rule], progress: Progress) -> list[Check]:
    """A stretch of the bridge at a time, so that only its forces are in memory; then the other rules."""
    found: list[list[Check]] = [[] for _ in rules]
    assumed: Assumed = {}  # thousands of checks rest on the same few
    turns = [*context.effects.in_turn(context.structure.members), []]
    for done, turn in enumerate(turns):
        now, fresh = replace(context, turn=turn), dict[int, list[Check]]()
        for index, rule in enumerate(rules):
            progress(STAGE, done * len(rules) + index, len(turns) * len(rules))
            if rule.by_member or not turn:
                fresh[index] = _run(rule, now)
        sought = (c.placement for own in fresh.values() for c in own if isinstance(c.placement, Sought))
        placements = context.effects.placements(sought)
        for index, checks in fresh.items():
            found[index] += (_finished(check, placements, assumed) for check in checks)
        if len(turns) > 2:
            context.scratch.clear()
    progress(STAGE, 1, 1)
    return [check for checks in found for check in checks]


def _run(rule: Rule, context: Context) -> list[Check]:
    try:
        return list(rule.run(context))
    except RULE_FAULTS as fault:
        # Which elements it was for is unknown, so none of them may count as fully checked.
        ids = [member.global_id for member in context.turn or ()] or load_bearing_ids(context.structure)
        return [rule_fault(global_id, rule.info.id, fault) for global_id in ("", *ids)]


def _finished(check: Check, placements: Mapping[Sought, Placement | None], assumed: Assumed) -> Check:
    sought, own = check.placement, tuple(check.assumptions)
    placement = placements[sought] if isinstance(sought, Sought) else sought
    return replace(check, placement=placement, assumptions=assumed.setdefault(own, own))
