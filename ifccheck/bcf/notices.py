"""Topics that are not failures: a request for each missing datum, a warning for each kind of
finding, and one warning for everything else that could not be checked."""

from collections.abc import Iterable, Iterator

from ..model.notes import Finding, Need
from ..model.overview import Gap, Overview, unique
from ..model.results import Status
from ..text import Text, joined
from .draft import Draft, label, missing, shortened
from .tracking import Known, Tracker, topic_key
from .vocabulary import means

MAX_SELECTED = 1000  # components in a viewpoint; tools slow down beyond it
FOLLOWED = 20  # elements of a request that are named and followed from check to check

_FINDINGS = {
    "floating": Text("Elements that nothing supports"),
    "loose_end": Text("Members with a loose end"),
    "duplicate": Text("Duplicate elements"),
    "mechanism": Text("The structure is unstable"),
    "implausible_value": Text("Implausible values"),
}


def notice_drafts(tracker: Tracker, known_topics: list[Known]) -> list[Draft]:
    earlier = {k.stored.key: k for k in reversed(known_topics) if not k.stored.key.startswith("failure/")}
    drafts = [*_requests(tracker), *_findings(tracker), *_unchecked(tracker)]
    for draft in drafts:
        if known := earlier.pop(draft.key, None):
            _continue(draft, known)
    drafts += [_conclude(known, tracker.overview) for known in earlier.values()]
    return sorted(drafts, key=lambda draft: ["High", "Normal", "Low"].index(draft.priority))


def _requests(tracker: Tracker) -> Iterator[Draft]:
    overview = tracker.overview
    sources: list[Gap | Finding] = [*overview.gaps(), *overview.results.findings]
    causes: dict[str, tuple[Need, list[Gap | Finding]]] = {}
    for source in sources:
        if source.need:
            causes.setdefault(source.need.cause, (source.need, []))[1].append(source)
    for cause, (need, group) in causes.items():
        draft = _draft(tracker, topic_key("request", cause), "Request", group)
        draft.title = _counted(Text("Missing data: {what}", what=need.what), draft.count)
        draft.lines = shortened(unique(s.summary if isinstance(s, Gap) else s.message for s in group), 5)
        if rules := unique(rule for source in group if isinstance(source, Gap) for rule in source.rules):
            titles = joined(map(overview.rule_title, rules), "; ")
            draft.lines.append(Text("Checks that wait for it: {rules}.", rules=titles))
        if need.in_model:
            draft.lines += ["", Text("In the model: {how}", how=need.in_model)]
        draft.lines += [
            "",
            Text("In the project file, table {table}:", table=need.table),
            need.example.strip(),
        ]
        draft.lines += _named(draft)
        yield draft


def _findings(tracker: Tracker) -> Iterator[Draft]:
    kinds: dict[str, list[Finding]] = {}
    for finding in tracker.overview.results.findings:
        if not finding.need:
            kinds.setdefault(finding.kind, []).append(finding)
    for kind, group in kinds.items():
        draft = _draft(tracker, topic_key("finding", kind), "Warning", group)
        what = _FINDINGS.get(kind) or Text("Finding in the model: {kind}", kind=kind.replace("_", " "))
        draft.title = _counted(what, draft.count)
        draft.lines = shortened(unique(finding.message for finding in group))
        draft.priority = "High" if any(finding.blocking for finding in group) else "Low"
        if draft.priority == "High":
            draft.lines.append(Text("These elements cannot pass until this is put right."))
        draft.lines += _named(draft)
        yield draft


def _unchecked(tracker: Tracker) -> Iterator[Draft]:
    if gaps := [gap for gap in tracker.overview.gaps() if not gap.need]:
        draft = _draft(tracker, "not-checked", "Warning", gaps)
        draft.title = _counted(Text("Not checked, and to be verified another way"), draft.count)
        draft.lines = shortened([_counted(gap.summary, len(gap.global_ids)) for gap in gaps])
        draft.lines += _named(draft)
        draft.priority = "Low"
        yield draft


def _draft(tracker: Tracker, key: str, kind: str, sources: Iterable[Gap | Finding]) -> Draft:
    ids = sorted({i for source in sources for i in source.global_ids if i and i in tracker.overview.elements})
    entries = [tracker.entry(i).model_copy(update={"state": "not_checked"}) for i in ids[:FOLLOWED]]
    return Draft(key, None, kind, selected=tuple(ids[:MAX_SELECTED]), entries=entries, count=len(ids))


def _counted(what: str, count: int) -> str:
    if count == 1:
        return Text("{what} (1 element)", what=what)
    return Text("{what} ({count} elements)", what=what, count=count) if count else what


def _named(draft: Draft) -> list[str]:
    lines: list[str] = [joined(("-", label(entry)), " ") for entry in draft.entries]
    if draft.count > len(lines):
        lines.append(Text("... and {count} more.", count=draft.count - len(lines)))
    return ["", *lines] if lines else []


def _continue(draft: Draft, known: Known) -> None:
    draft.known = known
    record = known.record
    changed = known.stored.record is not None and record.count != draft.count
    if changed:
        draft.news.append(
            Text("Elements concerned: {old} before, {new} now.", old=record.count, new=draft.count)
        )
    # A person may close a mere warning, and it stays closed until it concerns more elements or returns.
    acknowledged = draft.priority == "Low" and draft.count <= record.count and not record.settled
    if (known.topic.is_closed or means(known.topic.status, "Waived")) and not acknowledged:
        draft.status = "Open"
        draft.news.append(Text("Reopened: this check still finds it."))


def _conclude(known: Known, overview: Overview) -> Draft:
    """For a topic that this check no longer raises."""
    draft = Draft(known.stored.key, known, known.topic.type)
    entries = known.record.elements
    if known.record.settled:
        return draft
    # Deleting an element can cure a finding, such as a duplicate. It supplies no data and checks nothing.
    gone = [] if draft.key.startswith("finding/") else [e for e in entries if known.now[e.id] is None]
    told = all(entry.state == "missing" for entry in gone)
    if gone and not (told and known.topic.is_closed):
        draft.entries = [entry.model_copy(update={"state": "missing"}) for entry in gone]
        draft.count = len(gone)
        draft.news = [] if told else [missing(entry) for entry in gone]
        draft.status = "Open" if known.topic.is_closed else None
    elif not gone:
        draft.status = "Closed"
        draft.news = [Text("Closed: this check no longer finds it.")]
        verdicts = [overview.verdicts.get(known.now[entry.id] or "") for entry in entries]
        if any(verdict and verdict.status is not Status.PASS for verdict in verdicts):
            draft.news.append(Text("Some of its elements fail or are not checked for other reasons."))
    return draft
