"""Writes ``issues.bcf``: new topics, and the answer to a returned file."""

from collections.abc import Mapping
from itertools import count

from ..errors import InputError
from ..model.framing import frame_camera
from ..model.overview import Overview
from ..model.results import Results
from ..model.scene import Renderer, Scene, Shot
from ..text import Text, joined, translate
from .archive import Archive, Heading, new_archive
from .draft import Draft
from .failures import failure_drafts
from .notices import notice_drafts
from .record import Record, digest, harmless, with_record
from .topic import AUTHOR, Topic, stable_guid
from .tracking import Known, Tracker, topic_guid
from .viewpoint import SNAPSHOT_SIZE
from .vocabulary import means
from .waivers import apply_waivers

_RECORD_NOTE = Text("ifccheck reads the next line at the next check. Please leave it as it is.")


def write_issues(
    results: Results,
    scene: Scene,
    *,
    returned: Archive | None = None,
    version: str | None = None,
    renderer: Renderer | None = None,
    catalogue: Mapping[str, str],
) -> bytes:
    """`returned` is answered in its own version and is not changed. No renderer means no snapshots."""
    if returned and version and version != returned.version:
        raise InputError(
            f"The returned BCF is version {returned.version} and is answered in that version, because "
            f"converting it would lose other people's data. Do not ask for version {version}."
        )
    archive = returned.copy() if returned else new_archive(version or "2.1")
    overview = Overview(apply_waivers(results, returned))
    tracker = Tracker(overview)
    known = tracker.known_topics(archive)
    drafts = [*failure_drafts(tracker, known), *notice_drafts(tracker, known)]
    writer = _Writer(archive, overview, catalogue)
    topics = [writer.revise(draft, draft.known) if draft.known else writer.create(draft) for draft in drafts]
    views = _add_viewpoints(list(zip(topics, drafts, strict=True)), overview, scene, renderer)
    for topic, draft in zip(topics, drafts, strict=True):
        if draft.status and not means(topic.status, draft.status):
            topic.set_status(archive.word("TopicStatus", draft.status), AUTHOR)
        if draft.news:
            news = joined([Text("Re-check of {model}", model=results.source.name), *draft.news])
            topic.add_comment(writer.say(news), AUTHOR, viewpoint=views.get(topic))
    return archive.to_bytes()


class _Writer:
    def __init__(self, archive: Archive, overview: Overview, catalogue: Mapping[str, str]) -> None:
        self.archive, self.overview, self.catalogue = archive, overview, catalogue

    def say(self, text: str) -> str:
        return harmless(translate(text, self.catalogue))

    def create(self, draft: Draft) -> Topic:
        first = topic_guid(self.overview, draft.key)
        guids = (stable_guid(first, attempt) if attempt else first for attempt in count())
        guid = next(guid for guid in guids if not self.archive.holds(guid))
        title, prose = self._wording(draft)
        priority = self.archive.word("Priority", draft.priority)
        description = self._description(draft, prose, digest(title, prose), priority)
        heading = Heading(draft.type, title, description, priority)
        return self.archive.add_topic(guid, heading, self.overview.results.source)

    def revise(self, draft: Draft, known: Known) -> Topic:
        """Touches the topic only if it has something new to say."""
        topic, record = known.topic, known.record
        if draft.title:
            title, prose = self._wording(draft)
            wording, priority = digest(title, prose), self.archive.word("Priority", draft.priority)
        else:
            title, prose = topic.title, harmless(known.stored.prose)
            wording, priority = record.wording, record.priority
        if wording == record.wording:  # then people's edits to the title and text stay where they are
            title, prose = topic.title, harmless(known.stored.prose)
        elif digest(topic.title, known.stored.prose) != record.wording:
            edited = Text("The title or description had been edited. It read:")
            draft.news += [edited, topic.title, known.stored.prose]
        description = self._description(draft, prose, wording, priority)
        if (title, digest(description)) != (topic.title, digest(known.stored.text)):
            topic.reword(title, description, priority if topic.priority == record.priority else "")
        return topic

    def _wording(self, draft: Draft) -> tuple[str, str]:
        return " ".join(self.say(draft.title).split()), self.say(joined([*draft.lines, "", _RECORD_NOTE]))

    def _description(self, draft: Draft, prose: str, wording: str, priority: str) -> str:
        record = Record(
            project=self.overview.results.source.project_guid,
            count=draft.count,
            settled=not draft.title and not draft.entries,
            priority=priority,
            wording=wording,
            answered=draft.answered,
            elements=draft.entries,
        )
        return with_record(prose, draft.key, record)


def _add_viewpoints(
    topics: list[tuple[Topic, Draft]], overview: Overview, scene: Scene, renderer: Renderer | None
) -> dict[Topic, str]:
    wanted = [(topic, draft) for topic, draft in topics if _needs_view(topic, draft, renderer is not None)]
    cameras = [frame_camera(scene, draft.selected) for _, draft in wanted]
    pictures: list[bytes] = [b""] * len(wanted)
    if renderer and wanted:
        shots = [
            Shot(c, draft.selected, SNAPSHOT_SIZE) for c, (_, draft) in zip(cameras, wanted, strict=True)
        ]
        pictures = renderer(scene, overview.results, shots)
    return {
        topic: topic.add_viewpoint(camera, {i: overview.elements[i].tag for i in draft.selected}, picture)
        for (topic, draft), camera, picture in zip(wanted, cameras, pictures, strict=True)
    }


def _needs_view(topic: Topic, draft: Draft, can_draw: bool) -> bool:
    if draft.known is None:
        return True
    if not draft.selected or not topic.can_take_viewpoint():
        return False
    # Judged by our own record, since a person may have put a viewpoint of their own first.
    record = draft.known.record
    shown = {entry.id for entry in record.elements if entry.state != "missing"}
    same = shown == {entry.id for entry in draft.entries if entry.state != "missing"}
    return not same or record.count != draft.count or (can_draw and not topic.snapshot)
