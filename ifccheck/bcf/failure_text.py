"""The title, description and priority of a topic about failures."""

from ..model.overview import Overview, role_name, severity, unique
from ..model.quantities import format_quantity, format_ratio
from ..model.results import Check, Status, Verdict
from ..text import Text, joined
from .draft import Draft, label, missing, shortened
from .record import Entry
from .waivers import HOW_TO_WAIVE

CRITICAL = 1.5  # utilisation
CALCULATIONS = 6  # in one description
NAME_LENGTH = 60  # characters of a name in a title


def describe_failures(draft: Draft, overview: Overview) -> None:
    verdicts = {entry.id: overview.verdicts[entry.id] for entry in draft.entries if entry.state == "fail"}
    urgency = {i: (v.waived, -round(severity(v.governing), 6)) for i, v in verdicts.items()}
    draft.entries.sort(key=lambda entry: (urgency.get(entry.id, (False, 0.0)), entry.id))
    failing = [verdicts[entry.id] for entry in draft.entries if entry.id in verdicts]
    draft.selected = tuple(entry.id for entry in draft.entries if entry.id and entry.state != "missing")
    draft.count = len(draft.entries)
    draft.title = _title(draft, failing, overview)
    draft.priority = _priority(failing)
    worst: dict[tuple[str, str], Check] = {}  # another rule or another section needs another remedy
    for verdict in failing:
        worst.setdefault((verdict.governing.rule, overview.section(verdict.global_id)), verdict.governing)
    for check in list(worst.values())[:CALCULATIONS]:
        draft.lines += [*_calculation(check, overview), ""]
    draft.lines += shortened([_line(entry, verdicts.get(entry.id), overview) for entry in draft.entries])
    waivers = (check.waiver for verdict in failing for check in verdict.checks if check.waiver)
    draft.lines += unique(
        Text("Waived by {author} on {date}: {reason}", author=w.author, date=w.date[:10], reason=w.reason)
        for w in waivers
    )
    if not all(verdict.waived for verdict in failing):
        draft.lines += ["", HOW_TO_WAIVE]


def _title(draft: Draft, failing: list[Verdict], overview: Overview) -> str:
    role = role_name(draft.entries[0].role or draft.key.split("/")[1])
    if not failing:
        return Text("{role}: an earlier failure is missing or can no longer be checked", role=role)
    worst = failing[0].governing
    values = {"role": role, "rule": overview.rule_title(worst.rule), "ratio": format_ratio(worst.ratio)}
    if len(failing) == 1:
        name = overview.name(worst.global_id)
        if len(name) > NAME_LENGTH:  # names often differ only at their end
            name = f"{name[: NAME_LENGTH // 2]}…{name[-NAME_LENGTH // 2 :]}"
        title = Text("{role} {name} fails at utilisation {ratio}: {rule}", name=name, **values)
        if worst.ratio is None:
            title = Text("{role} {name} fails: {rule}", name=name, **values)
    else:
        if any(verdict.governing.rule != worst.rule for verdict in failing):
            values["rule"] = Text("{rule}, and other checks", rule=values["rule"])
        title = Text(
            "{role}: {count} elements fail at utilisation up to {ratio}: {rule}", count=len(failing), **values
        )
        if worst.ratio is None:
            title = Text("{role}: {count} elements fail: {rule}", count=len(failing), **values)
    return Text("[Waived] {title}", title=title) if all(verdict.waived for verdict in failing) else title


def _priority(failing: list[Verdict]) -> str:
    if not failing:
        return "High"
    if all(verdict.waived for verdict in failing):
        return "Low"
    return "Critical" if severity(failing[0].governing) >= CRITICAL else "High"


def _calculation(check: Check, overview: Overview) -> list[str]:
    reference = overview.reference(check)
    lines: list[str] = [joined(filter(None, (overview.rule_title(check.rule), reference)), " – ")]
    if check.demand is not None and check.capacity is not None:
        lines.append(
            Text(
                "Worst is {name}: demand {demand}, capacity {capacity}, utilisation {ratio}.",
                name=overview.name(check.global_id),
                demand=format_quantity(check.demand, check.unit),
                capacity=format_quantity(check.capacity, check.unit, like=check.demand),
                ratio=format_ratio(check.ratio),
            )
        )
    if check.combination:
        lines.append(Text("Combination: {name}.", name=check.combination))
    if check.message:
        lines.append(check.message)
    remedy = check.remedy or Text("Raise the capacity or lower the demand until utilisation is 1.00 or less.")
    return [*lines, Text("To fix it: {remedy}", remedy=remedy)]


def _line(entry: Entry, verdict: Verdict | None, overview: Overview) -> str:
    if entry.state == "missing":
        return joined(("-", missing(entry)), " ")
    if verdict is None:
        return Text("- {element}: failed earlier, and cannot be checked now", element=label(entry))
    checks = sorted(
        (check for check in verdict.checks if check.rule in entry.ratios), key=severity, reverse=True
    )
    parts = [_outcome(check, overview.rule_title(check.rule)) for check in checks]
    return Text("- {element}: {checks}", element=label(entry), checks=joined(parts, "; "))


def _outcome(check: Check, rule: str) -> str:
    if check.status is Status.NOT_CHECKED:
        return Text("{rule} cannot be checked now", rule=rule)
    if check.waiver:
        return Text("{rule} {ratio} (waived)", rule=rule, ratio=format_ratio(check.ratio))
    return joined((rule, format_ratio(check.ratio)), " ")
