"""Takes each steel member through all the member rules at once, so that they share its forces."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ifccheck.checking.rule import CannotCheck, Context, Rule, judge, member_rule, not_checked
from ifccheck.mapping.load import load_mappings
from ifccheck.model.arrays import as_point
from ifccheck.model.materials import MaterialKind
from ifccheck.model.results import Check, Status, Step
from ifccheck.model.roles import Role
from ifccheck.model.sections import Section, Shape
from ifccheck.model.structure import Member
from ifccheck.text import Text

from .bar import Bar, Piece, prepare
from .catalogue import DEFLECTION, MEMBER_RULES, MemberRule
from .grade import MODULUS
from .outcome import Outcome
from .settings import Standard, standard_of
from .stresses import Stresses
from .usage import Usages

WORTH_PLACING = 0.1  # below this ratio, finding where the traffic stood is not worth its time


def is_steel(member: Member) -> bool:
    return member.material.kind is MaterialKind.STEEL


def as_rule(rule: MemberRule) -> Rule:
    def check(member: Member, context: Context) -> Check | None:
        key = ("steel.member", member)
        if key not in context.cache:
            context.cache[key] = {found.rule: found for found in _check_member(member, context)}
        found: Check | None = context.cache[key].get(rule.info.id)
        return found

    return member_rule(rule.info, lambda member: is_steel(member) and not member.is_slab, check)


def _check_member(member: Member, context: Context) -> list[Check]:
    standard = standard_of(context.project)
    rules = [rule for rule in MEMBER_RULES if standard in rule.references]
    try:
        bar = prepare(member, context)
    except CannotCheck as why:
        wanted = (rule for rule in rules if rule is not DEFLECTION or member.spans)
        return [not_checked(member.global_id, rule.info.id, why) for rule in wanted]
    checks = list(_apply(rules, bar))
    if all(check.status is not Status.FAIL for check in checks):
        return checks
    remedy = _remedy(rules, bar, checks)
    return [replace(c, remedy=c.remedy or remedy) if c.status is Status.FAIL else c for c in checks]


def _usages(bar: Bar) -> Usages:
    return Stresses(bar) if bar.standard is Standard.PPBBI else Usages(bar)


def _apply(rules: Iterable[MemberRule], bar: Bar) -> Iterator[Check]:
    usages = _usages(bar)
    for rule in rules:
        try:
            if outcome := rule.apply(usages):
                yield _as_check(rule, outcome, bar)
        except CannotCheck as why:
            yield not_checked(bar.member.global_id, rule.info.id, why)


def _as_check(rule: MemberRule, outcome: Outcome, bar: Bar) -> Check:
    member, demand, station, force_set = bar.member, bar.demand, outcome.station, outcome.force_set
    steps, assumptions = outcome.working.steps, outcome.working.assumptions
    position, point, combination, placement = None, outcome.point, outcome.case, None
    if station is not None:
        position, point = float(demand.positions[station]), as_point(demand.points[station])
        if outcome.uses_grade:
            steps = (*_material_steps(bar.piece(station)), *steps)
            assumptions += tuple(_section_assumptions(bar.piece(station)))
        if force_set is not None:
            combination = demand.combinations[force_set]
            placement = bar.placement(force_set, station) if outcome.ratio >= WORTH_PLACING else None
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


def _material_steps(piece: Piece) -> Iterator[Step]:
    note = Text(
        "{grade} in {section} (source: {origin})",
        grade=piece.material.grade or piece.material.name,
        section=piece.profile.section.label,
        origin=str(piece.material.origin),
    )
    yield Step("fy", piece.steel.fy, "Pa", note=note)
    if piece.standard is not Standard.PPBBI:
        yield Step("E", MODULUS, "Pa")


def _section_assumptions(piece: Piece) -> Iterator[str]:
    if not piece.profile.rolled:
        yield Text("The section has no fillets, so it is taken as welded.")
    if piece.standard is Standard.T03 and piece.profile.shape not in (Shape.H, Shape.OTHER):
        yield Text("Where RSNI T-03 has no formula for this shape, that of SNI 1729 (AISC 360) is used.")


def _remedy(rules: Sequence[MemberRule], bar: Bar, checks: Sequence[Check]) -> str:
    ratios = {check.rule: check.ratio or 0.0 for check in checks}
    worst_first = sorted(rules, key=lambda rule: -ratios.get(rule.info.id, 0.0))
    if bar.member.material.fy is None:
        return Text("Use a stiffer section or add restraints. With the grade, a section can be named.")
    for section in _stock(bar.context):
        if (ratio := _utilisation(worst_first, bar.with_section(section))) is not None:
            return Text(
                "{section} is the lightest section in the table that passes every member rule under the "
                "same forces, at {ratio:.2f}. Check again after the change, as the forces will shift.",
                section=section.label,
                ratio=ratio,
            )
    return Text(
        "No section in the table passes under these forces. Add restraints or use a built-up section."
    )


def _utilisation(rules: Iterable[MemberRule], bar: Bar) -> float | None:
    """None as soon as a rule fails or cannot be applied."""
    usages, highest = _usages(bar), 0.0
    for rule in rules:
        try:
            outcome = rule.apply(usages)
        except CannotCheck:
            return None
        highest = max(highest, outcome.ratio if outcome else 0.0)
        if highest > 1:
            return None
    return highest


def _stock(context: Context) -> Sequence[Section]:
    if "steel.stock" not in context.cache:
        context.cache["steel.stock"] = load_mappings(context.project.mappings).steel_table()
    stock: Sequence[Section] = context.cache["steel.stock"]
    return stock
