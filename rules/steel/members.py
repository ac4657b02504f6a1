"""Takes each steel member through all the member rules at once, so that they share its forces."""

from dataclasses import replace

from ifccheck.checking.rule import CannotCheck, Context, Rule, judge, member_rule, not_checked
from ifccheck.model.materials import MaterialKind
from ifccheck.model.results import Check, Status, Step
from ifccheck.model.roles import Role
from ifccheck.model.sections import Shape
from ifccheck.model.structure import Member
from ifccheck.text import Text

from .bar import Bar, prepare
from .catalogue import DEFLECTION, MEMBER_RULES, MemberRule, usages_of
from .formulas.worked import Worked, worked
from .grade import MODULUS
from .outcome import Outcome
from .piece import Piece, shared
from .remedy import remedy
from .settings import Standard, standard_of

WORTH_PLACING = 0.1  # below this ratio, finding where the traffic stood is not worth its time
_RULES = {one: [rule for rule in MEMBER_RULES if one in rule.references] for one in Standard}


def is_steel(member: Member) -> bool:
    return member.material.kind is MaterialKind.STEEL


def _is_bar(member: Member) -> bool:
    return is_steel(member) and not member.is_slab


def as_rule(rule: MemberRule) -> Rule:
    def check(member: Member, context: Context) -> Check | None:
        if (key := ("steel.member", member)) not in context.scratch:
            context.scratch[key] = {found.rule: found for found in _check_member(member, context)}
        found: Check | None = context.scratch[key].get(rule.info.id)
        return found

    return member_rule(rule.info, _is_bar, check)


def _check_member(member: Member, context: Context) -> list[Check]:
    rules = _RULES[standard_of(context.project)]
    try:
        bar = prepare(member, context)
    except CannotCheck as why:
        wanted = (rule for rule in rules if rule is not DEFLECTION or member.spans)
        return [not_checked(member.global_id, rule.info.id, why) for rule in wanted]
    checks = _apply(rules, bar)
    if all(check.status is not Status.FAIL for check in checks):
        return checks
    advice = remedy(rules, bar, checks)
    return [replace(c, remedy=c.remedy or advice) if c.status is Status.FAIL else c for c in checks]


def _apply(rules: list[MemberRule], bar: Bar) -> list[Check]:
    usages, outcomes, checks = usages_of(bar), [], []
    for rule in rules:
        try:
            if outcome := rule.apply(usages):
                outcomes.append((rule, outcome))
        except CannotCheck as why:
            checks.append(not_checked(bar.member.global_id, rule.info.id, why))
    # A search for where the traffic stood is costly, so it is made for failures and for the most used check.
    loaded = [outcome for _, outcome in outcomes if outcome.force_set is not None]
    least = min(max([WORTH_PLACING, *(outcome.ratio for outcome in loaded)]), 1.0)
    placed = {(outcome.force_set, outcome.station) for outcome in loaded if outcome.ratio >= least}
    return checks + [
        _as_check(rule, one, bar, (one.force_set, one.station) in placed) for rule, one in outcomes
    ]


def _as_check(rule: MemberRule, outcome: Outcome, bar: Bar, is_placed: bool) -> Check:
    member, demand, station, force_set = bar.member, bar.forces.demand, outcome.station, outcome.force_set
    _, steps, assumptions = outcome.working
    position, point, combination, placement = None, outcome.point, outcome.case, None
    if station is not None:
        position, point = bar.forces.place(station)
        if outcome.uses_grade:
            material = _material(bar.piece(station))
            steps, assumptions = material.steps + steps, assumptions + material.assumptions
        if force_set is not None:
            combination = demand.combinations[force_set]
            placement = bar.forces.placement(force_set, station) if is_placed else None
    is_truss = rule is DEFLECTION and member.role is Role.CHORD
    return judge(
        member.global_id,
        rule.info.id,
        outcome.demand,
        outcome.capacity,
        combination=combination,
        message=outcome.message,
        unit=outcome.unit,
        reference=rule.references[bar.standard],
        position=position,
        point=point,
        placement=placement,
        steps=steps,
        assumptions=tuple(dict.fromkeys(assumptions)),
        remedy=Text("Deepen the truss, or enlarge both of its chords.") if is_truss else "",
    )


@shared
def _material(piece: Piece) -> Worked:
    """What opens every calculation that uses the grade."""
    note = Text(
        "{grade} in {section} (source: {origin})",
        grade=piece.material.grade or piece.material.name,
        section=piece.profile.section.label,
        origin=str(piece.material.origin),
    )
    found = worked(Step("fy", piece.steel.fy, "Pa", note=note))
    if piece.standard is not Standard.PPBBI:
        found = found.then(Step("E", MODULUS, "Pa"))
    if not piece.profile.rolled:
        found = found.assuming(Text("The section has no fillets, so it is taken as welded."))
    if piece.standard is Standard.T03 and piece.profile.shape not in (Shape.H, Shape.OTHER):
        note = Text("Where RSNI T-03 has no formula for this shape, that of SNI 1729 (AISC 360) is used.")
        found = found.assuming(note)
    return found
