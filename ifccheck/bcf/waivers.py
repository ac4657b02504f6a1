"""An engineer's comment ``WAIVE: reason`` accepts a topic's failures at the ratios it shows."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

from ..model.overview import Overview
from ..model.results import Results, Status, Waiver
from ..text import Text
from .archive import Archive
from .record import Grant, digest, is_worse
from .topic import AUTHOR, Comment, moment
from .tracking import Known, Tracker

_WAIVE = re.compile(r"(?:waived?|dispensasi)(\s[^:]*)?:\s*(\S.*)", re.I | re.S)
_WITHDRAW = re.compile(r"(unwaive|cabut\s+dispensasi)\b", re.I)
_ATTEMPT = re.compile(r"waive|dispensasi", re.I)

HOW_TO_WAIVE = Text(
    'To accept these failures as they stand, the responsible engineer adds the comment "WAIVE: reason".'
)


@dataclass
class Decisions:
    """What the engineer has decided in one topic."""

    grants: dict[str, dict[str, Grant]]  # by the entry's id, then by rule
    comments: dict[str, Comment]  # those about waivers, by digest, oldest first
    replies: list[str] = field(default_factory=list)

    def waiver(self, grant: Grant) -> Waiver:
        comment = self.comments[grant.comment]
        command = _WAIVE.fullmatch(comment.text)
        return Waiver(comment.author, comment.date, command[2] if command else comment.text, grant.ratio)


def apply_waivers(results: Results, returned: Archive | None) -> Results:
    """Marks the failures that are waived and have not got worse. They keep the status `fail`."""
    if returned is None:
        return results
    waivers: dict[tuple[str | None, str], Waiver] = {}
    for known in Tracker(Overview(results)).known_topics(returned):
        decisions = read_decisions(known)
        for old_id, grants in decisions.grants.items():
            waivers |= {(known.now[old_id], rule): decisions.waiver(grant) for rule, grant in grants.items()}
    checks = []
    for check in results.checks:
        waiver = waivers.get((check.global_id, check.rule))
        holds = waiver and check.status is Status.FAIL and not is_worse(check.ratio, waiver.ratio)
        checks.append(replace(check, waiver=waiver) if holds else check)
    return replace(results, checks=tuple(checks))


def read_decisions(known: Known) -> Decisions:
    comments = _waiver_comments(known)
    # A waiver goes with its comment, if that is deleted or reworded.
    grants = {
        entry.id: {rule: grant for rule, grant in entry.waived.items() if grant.comment in comments}
        for entry in known.record.elements
    }
    decisions = Decisions(grants, comments)
    for mark, comment in comments.items():
        if mark in known.record.answered:
            continue
        if _WITHDRAW.match(comment.text):
            decisions.grants = {global_id: {} for global_id in grants}
        elif objection := _grant(known, decisions, mark):
            reply = Text(
                "The waiver by {author} was not applied. {why}", author=comment.author, why=objection
            )
            decisions.replies.append(reply)
    return decisions


def _waiver_comments(known: Known) -> dict[str, Comment]:
    """Known by their words, since servers replace Guids and rewrite dates."""
    comments, repeats = dict[str, Comment](), Counter[str]()
    for comment in sorted(known.topic.comments, key=lambda comment: moment(comment.date)):
        if comment.author != AUTHOR and (_ATTEMPT.match(comment.text) or _WITHDRAW.match(comment.text)):
            # A tool that duplicates a comment keeps its date; an engineer who repeats one does not.
            if any((other.text, other.date) == (comment.text, comment.date) for other in comments.values()):
                continue
            repeats[digest(comment.text)] += 1
            comments[digest(comment.text, str(repeats[digest(comment.text)]))] = comment
    return comments


def _grant(known: Known, decisions: Decisions, mark: str) -> str | None:
    """Applies a new waiver, or says what is wrong with it."""
    comment = decisions.comments[mark]
    command = _WAIVE.fullmatch(comment.text)
    if not command or not comment.author:
        return HOW_TO_WAIVE
    failing = [entry for entry in known.record.elements if entry.state == "fail" and entry.ratios]
    if not failing:
        return Text("This topic records no failure to waive.")
    named = set((command[1] or "").replace(",", " ").split())
    if unknown := named - {entry.id for entry in failing}:
        return Text("{words} is not the GlobalId of a failing element in this topic.", words=min(unknown))
    chosen = [entry for entry in failing if not named or entry.id in named]
    if any(moment(comment.date) < moment(entry.worse) for entry in chosen):
        return Text(
            "It was written before the failures were last found worse. Add it again if it still stands."
        )
    for entry in chosen:
        decisions.grants[entry.id] = {rule: Grant(comment=mark, ratio=r) for rule, r in entry.ratios.items()}
    return None
