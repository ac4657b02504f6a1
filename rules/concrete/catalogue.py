"""How this pack names its rules."""

from collections.abc import Callable

from ifccheck.checking.rule import Rule, member_rule
from ifccheck.model.results import RuleInfo, Subject
from ifccheck.model.structure import Member

from .estimates import MemberCheck


def info(
    name: str,
    title: str,
    clauses: str,
    confirmed: bool = False,
    kind: str = "check",
    subject: Subject = "strength",
) -> RuleInfo:
    reference = f"SNI 03-2847-2002 {clauses}" if clauses[0].isdigit() else clauses
    return RuleInfo(f"concrete.{name}", title, reference, confirmed, kind, subject)


def rule(
    name: str,
    title: str,
    clauses: str,
    applies: Callable[[Member], bool],
    check: MemberCheck,
    confirmed: bool = False,
    subject: Subject = "strength",
) -> Rule:
    return member_rule(info(name, title, clauses, confirmed, subject=subject), applies, check)
