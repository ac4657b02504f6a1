"""Finds our topics in a returned BCF, and their elements in the model as it is now."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from urllib.parse import quote

import numpy as np
from scipy.spatial import KDTree

from ..model.overview import ElementResult, Overview
from .archive import Archive
from .record import Entry, Record, Stored, read_record
from .topic import Topic, stable_guid

REACH_WITH_TAG = 1.0  # m; a deeper section or a moved joint shifts the centre this far at most
REACH_WITHOUT_TAG = 0.25
# Tekla can derive the Tag from the GlobalId. Such a Tag changes with it, and so is no evidence.
_DERIVED_TAG = re.compile(r"ID[0-9a-f]{8}-[0-9a-f-]{27}", re.I)


@dataclass(frozen=True)
class Known:
    """A topic from an earlier check."""

    topic: Topic
    stored: Stored
    record: Record
    now: dict[str, str | None]  # each entry's present GlobalId; None if it is missing


def topic_key(*parts: object) -> str:
    return "/".join(quote(str(part), safe="") for part in parts)


def topic_guid(overview: Overview, key: str) -> str:
    return stable_guid(overview.results.source.project_guid, key)


class Tracker:
    def __init__(self, overview: Overview) -> None:
        self.overview = overview
        self._alike: dict[tuple[str, str], list[ElementResult]] = {}
        for element in overview.elements.values():
            if element.centre is not None and np.isfinite(element.centre).all():
                self._alike.setdefault(_kind(element.tag, element.role), []).append(element)
        self._trees: dict[tuple[str, str], KDTree] = {}

    def entry(self, global_id: str) -> Entry:
        """What is needed to find the element again under another GlobalId."""
        element = self.overview.elements[global_id]
        tag = "" if _DERIVED_TAG.fullmatch(element.tag) else element.tag
        entry = Entry(id=global_id, name=element.name, tag=tag, role=element.role)
        if element.centre is not None and np.isfinite(element.centre).all():
            kind = _kind(element.tag, element.role)
            (_, neighbour), _ = self._tree(kind).query(element.centre, k=2)
            x, y, z = (round(float(value), 3) for value in element.centre)
            entry.at = (x, y, z)
            # Short of halfway to its nearest twin, so that a twin is never taken for a deleted element.
            entry.reach = round(min(REACH_WITH_TAG if kind[0] else REACH_WITHOUT_TAG, 0.4 * neighbour), 2)
        return entry

    def known_topics(self, archive: Archive | None) -> list[Known]:
        """Ours, and about this model. Other people's topics and other models' are left alone."""
        source = self.overview.results.source
        found = []
        for topic in archive.topics if archive else ():
            if (stored := read_record(topic) or self._by_guid(topic)) is None:
                continue
            record = stored.record or Record(elements=[Entry(id=global_id) for global_id in topic.selected])
            now = self._find(record.elements)
            same_project = record.project == source.project_guid
            if same_project or source.name in topic.model_names or any(now.values()):
                found.append(Known(topic, stored, record, now))
        return found

    def _by_guid(self, topic: Topic) -> Stored | None:
        """A failure whose description someone has replaced."""
        roles = {self.overview.elements[i].role for i in topic.selected if i in self.overview.elements}
        keys = {topic_guid(self.overview, key): key for key in (topic_key("failure", role) for role in roles)}
        key = keys.get(topic.guid.lower())
        return Stored(key, None, topic.description, topic.description) if key else None

    def _find(self, entries: Iterable[Entry]) -> dict[str, str | None]:
        now = {e.id: e.id if e.id in self.overview.elements else self._rematch(e) for e in entries}
        claims = list(now.values())
        return {old: new if new == old or claims.count(new) == 1 else None for old, new in now.items()}

    def _rematch(self, entry: Entry) -> str | None:
        kind = _kind(entry.tag, entry.role)
        if entry.at is None or not entry.reach or kind not in self._alike:
            return None
        near = self._tree(kind).query_ball_point(entry.at, entry.reach)
        return self._alike[kind][near[0]].global_id if len(near) == 1 else None

    def _tree(self, kind: tuple[str, str]) -> KDTree:
        if kind not in self._trees:
            self._trees[kind] = KDTree([element.centre for element in self._alike[kind]])
        return self._trees[kind]


def _kind(tag: str, role: str) -> tuple[str, str]:
    """Elements that could be taken for each other share a Tag or, without one, a role."""
    return ("", role) if not tag or _DERIVED_TAG.fullmatch(tag) else (tag, "")
