"""Failures as topics, one for each role, and what became of each element since the last check.

The role is the key because it outlasts the things a modeller changes: the section, the name, the
rule that governs. An element stays in its topic until it is seen to pass.
"""

from itertools import count

from ..model.overview import Overview, severity
from ..model.quantities import format_ratio
from ..model.results import Check, Status, Verdict
from ..text import Text
from .draft import Draft, label, missing
from .failure_text import describe_failures
from .record import Entry, Grant, is_worse, rounded
from .topic import now
from .tracking import Known, Tracker, topic_key
from .vocabulary import means
from .waivers import HOW_TO_WAIVE, read_decisions

TOPIC_SIZE = 200  # elements; more start another topic, which keeps descriptions and viewpoints usable
NOTABLE = 0.01  # a smaller change of utilisation gets no comment


def failure_drafts(tracker: Tracker, known_topics: list[Known]) -> list[Draft]:
    """The worst first."""
    overview = tracker.overview
    drafts = [_review(tracker, known) for known in known_topics if known.stored.key.startswith("failure/")]
    placed = {entry.id for draft in drafts for entry in draft.entries}
    for global_id, verdict in sorted(overview.verdicts.items()):
        if verdict.status is Status.FAIL and global_id not in placed:
            draft = _home(drafts, overview.elements[global_id].role)
            draft.entries.append(_failing(tracker, verdict, None))
            if draft.known:
                draft.entries[-1].worse = now()
                draft.news.append(_change(None, draft.entries[-1], verdict, overview))
    for draft in drafts:
        _settle_status(draft, overview)
        if draft.entries:
            describe_failures(draft, overview)
    return sorted(drafts, key=lambda draft: (-_worst(draft, overview), draft.key))


def _home(drafts: list[Draft], role: str) -> Draft:
    keys = (topic_key("failure", role, part) if part > 1 else topic_key("failure", role) for part in count(1))
    while True:
        key = next(keys)
        draft = next((draft for draft in drafts if draft.key == key), None)
        if draft is None:
            drafts.append(draft := Draft(key, None, "Error"))
        if len(draft.entries) < TOPIC_SIZE:
            return draft


def _review(tracker: Tracker, known: Known) -> Draft:
    decisions = read_decisions(known)
    draft = Draft(known.stored.key, known, "Error", news=decisions.replies, answered=list(decisions.comments))
    for old in known.record.elements:
        global_id = known.now[old.id]
        if global_id not in (None, old.id):
            draft.news.append(Text("{element} was found again as {id}.", element=label(old), id=global_id))
        entry = _follow(tracker, old, global_id, decisions.grants[old.id], draft.news)
        # Closing the topic after being told is how a person accepts that an element is gone.
        accepted = entry and known.topic.is_closed and entry.state == old.state != "fail"
        if entry and not accepted:
            draft.entries.append(entry)
    return draft


def _follow(
    tracker: Tracker, old: Entry, global_id: str | None, grants: dict[str, Grant], news: list[str]
) -> Entry | None:
    """The entry as it stands now, or None if the element is fixed."""
    overview = tracker.overview
    if global_id is None:
        news += [missing(old)] if old.state != "missing" else []
        return old.model_copy(update={"state": "missing", "waived": grants})
    verdict = overview.verdicts.get(global_id)
    if verdict and verdict.status is Status.FAIL:
        entry = _failing(tracker, verdict, old)
        if old.state != "fail" or _differs(old, entry):
            news.append(_change(old, entry, verdict, overview))
        entry.waived = _standing(grants, verdict, old, entry, overview, news)
        return entry
    passed = {check.rule for check in verdict.checks if check.status is Status.PASS} if verdict else set()
    entry = tracker.entry(global_id)
    if verdict and (verdict.status is Status.PASS or (old.ratios and passed >= old.ratios.keys())):
        news.append(_fixed(old, entry, verdict, overview))
        return None
    if old.state != "not_checked":
        news.append(_unchecked(old, entry, verdict))
    return entry.model_copy(
        update={"state": "not_checked", "ratios": old.ratios, "waived": grants, "worse": old.worse}
    )


def _failing(tracker: Tracker, verdict: Verdict, old: Entry | None) -> Entry:
    entry = tracker.entry(verdict.global_id)
    entry.ratios = {check.rule: rounded(check.ratio) for check in _failures(verdict)}
    if old:
        before = old.ratios
        worse = any(rule not in before or is_worse(r, before[rule]) for rule, r in entry.ratios.items())
        entry.worse = now() if worse else old.worse
        # A rule that failed is waited for until it is seen to pass.
        passed = {check.rule for check in verdict.checks if check.status is Status.PASS}
        entry.ratios = {rule: r for rule, r in before.items() if rule not in passed} | entry.ratios
    return entry


def _standing(
    grants: dict[str, Grant], verdict: Verdict, old: Entry, entry: Entry, overview: Overview, news: list[str]
) -> dict[str, Grant]:
    """The waivers that still hold. One that has lapsed does not return if the ratio falls again."""
    standing = {rule: grant for rule, grant in grants.items() if rule in entry.ratios}
    for check in _failures(verdict):
        grant = standing.get(check.rule)
        about = {"element": label(entry), "rule": overview.rule_title(check.rule)}
        if grant and not check.waiver:
            del standing[check.rule]
            before, after = (_exact(ratio) for ratio in (grant.ratio, check.ratio))
            news.append(
                Text(
                    "{element}: the waiver for {rule} has lapsed. Utilisation rose from {old} to {new}.",
                    **about,
                    old=before,
                    new=after,
                )
            )
        elif grant and check.waiver and grant != old.waived.get(check.rule):
            news.append(
                Text(
                    "{element}: {rule} is waived by {author} up to utilisation {ratio}. It still fails.",
                    **about,
                    author=check.waiver.author,
                    ratio=_exact(grant.ratio),
                )
            )
        elif not grant and check.rule in old.waived:
            news.append(Text("{element}: the waiver for {rule} was withdrawn.", **about))
    return standing


def _settle_status(draft: Draft, overview: Overview) -> None:
    if draft.known is None:
        return
    topic = draft.known.topic
    if not draft.entries:
        if draft.known.record.elements and not topic.is_closed:
            draft.status = "Closed"
            draft.news.insert(0, Text("Closed: every element of this topic is fixed."))
    elif all(_is_waived(entry, overview) for entry in draft.entries):
        draft.status = "Waived"
    elif topic.is_closed or means(topic.status, "Waived"):
        draft.status = "Open"
        if any(entry.state == "fail" for entry in draft.entries):
            worst = format_ratio(rounded(_worst(draft, overview)))
            draft.news += [
                Text("Reopened: it still fails, with utilisation {ratio}.", ratio=worst),
                HOW_TO_WAIVE,
            ]
        else:
            draft.news.append(Text("Reopened: it has not been seen to pass."))


def _is_waived(entry: Entry, overview: Overview) -> bool:
    if entry.state != "fail" or not overview.verdicts[entry.id].waived:
        return False
    checks = overview.verdicts[entry.id].checks
    return not any(check.rule in entry.ratios and check.status is Status.NOT_CHECKED for check in checks)


def _differs(old: Entry, new: Entry) -> bool:
    if old.ratios.keys() != new.ratios.keys():
        return True
    pairs = [(ratio, new.ratios[rule]) for rule, ratio in old.ratios.items()]
    return any(a != b and (a is None or b is None or abs(a - b) >= NOTABLE) for a, b in pairs)


def _change(old: Entry | None, entry: Entry, verdict: Verdict, overview: Overview) -> str:
    values = {
        "element": label(entry),
        "new": format_ratio(verdict.governing.ratio),
        "rule": overview.rule_title(verdict.governing.rule),
    }
    if old is None or not old.ratios:
        return Text("{element} now fails: utilisation {new} ({rule}).", **values)
    return Text("{element} still fails: utilisation was {old}, now {new} ({rule}).", old=_was(old), **values)


def _fixed(old: Entry, entry: Entry, verdict: Verdict, overview: Overview) -> str:
    text = Text(
        "{element} is fixed: utilisation was {old}, now {new} ({rule}).",
        element=label(entry),
        old=_was(old),
        new=format_ratio(verdict.utilisation),
        rule=overview.rule_title(verdict.governing.rule),
    )
    if gone := sorted(old.ratios.keys() - {check.rule for check in verdict.checks}):
        return Text("{text} No longer applicable: {rules}.", text=text, rules=", ".join(gone))
    if verdict.status is Status.NOT_CHECKED:
        return Text("{text} Some of its other checks could not be made.", text=text)
    return text


def _unchecked(old: Entry, entry: Entry, verdict: Verdict | None) -> str:
    gaps = [check for check in verdict.checks if check.status is Status.NOT_CHECKED] if verdict else []
    gaps.sort(key=lambda check: check.rule not in old.ratios)
    return Text(
        "{element} could not be checked this time, which does not count as fixed. {why}",
        element=label(entry),
        why=gaps[0].message if gaps else Text("No rule gave a verdict on it."),
    )


def _failures(verdict: Verdict) -> list[Check]:
    return [check for check in verdict.checks if check.status is Status.FAIL]


def _was(entry: Entry) -> str:
    return format_ratio(max((ratio for ratio in entry.ratios.values() if ratio is not None), default=None))


def _exact(ratio: float | None) -> str:
    return "–" if ratio is None else f"{ratio:.3f}"


def _worst(draft: Draft, overview: Overview) -> float:
    failing = [overview.verdicts[entry.id] for entry in draft.entries if entry.state == "fail"]
    return round(max((severity(verdict.governing) for verdict in failing), default=0.0), 6)
