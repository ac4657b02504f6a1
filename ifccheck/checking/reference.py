"""The installed rules as a page of Markdown, which is docs/rules.md."""

from collections.abc import Sequence

from ..model.results import RuleInfo

_INTRODUCTION = """\
# Rule reference

Written by `ifccheck rules --markdown > docs/rules.md`, so change the rules and not this page.

There are {total} rules: {checks} checks, and the loads, combinations and assumptions that they rest on.
{confirmed} are confirmed, which means that the formula was seen in a published text.
**Compare the others with your copy of the standard before you rely on them.**

Only a check of strength can make a load-bearing element pass. A check of detailing or layout can fail it.
The report gives each formula with its numbers put in.
"""
_HEADING = "| Rule | What | Kind | Standard and clause | Confirmed |\n|---|---|---|---|---|"


def rules_markdown(rules: Sequence[RuleInfo]) -> str:
    families: dict[str, list[RuleInfo]] = {}
    for rule in rules:
        families.setdefault(rule.id.partition(".")[0], []).append(rule)
    checks, confirmed = sum(r.kind == "check" for r in rules), sum(r.confirmed for r in rules)
    lines = [_INTRODUCTION.format(total=len(rules), checks=checks, confirmed=confirmed)]
    lines.append(" · ".join(f"[{family}](#{family})" for family in sorted(families)))
    for family, own in sorted(families.items()):
        lines += [f"\n## {family}\n", _HEADING, *map(_row, own)]
    return "\n".join(lines) + "\n"


def _row(rule: RuleInfo) -> str:
    kind = rule.subject if rule.kind == "check" else rule.kind
    cells = (f"`{rule.id}`", rule.title, kind, rule.reference, "yes" if rule.confirmed else "no")
    return "| " + " | ".join(" ".join(cell.split()).replace("|", "\\|") for cell in cells) + " |"
