"""One topic, read from its markup and edited in place so that what we do not know survives."""

import re
import uuid
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime

from lxml import etree

from ..errors import InputError
from ..model.scene import Camera
from ..text import printable
from .container import Node, Refused, add, find, parse, parse_if_sound, serialise, text_of
from .viewpoint import read_camera, read_selection, viewpoint_xml
from .vocabulary import Vocabulary, means

AUTHOR = "ifccheck"

_NAMESPACE = uuid.UUID("5d0c3f0e-7b54-4c1d-9a47-1fcc4ec0b0cf")  # every Guid we ever issued rests on it
_MARKUP_ORDER = ["Header", "Topic", "Comment", "Viewpoints"]
_TOPIC_ORDER = [
    *("ReferenceLink", "ReferenceLinks", "Title", "Priority", "Index", "Labels", "CreationDate"),
    *("CreationAuthor", "ModifiedDate", "ModifiedAuthor", "DueDate", "AssignedTo", "Stage", "Description"),
    *("BimSnippet", "DocumentReference", "DocumentReferences", "RelatedTopic", "RelatedTopics"),
    *("Comments", "Viewpoints"),
]


@dataclass(frozen=True)
class Comment:
    guid: str
    author: str
    date: str  # as the file has it
    text: str


def stable_guid(*facts: object) -> str:
    return str(uuid.uuid5(_NAMESPACE, ascii([str(fact) for fact in facts])))


def now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def moment(date: str) -> datetime:
    """No zone means UTC. A date that cannot be read is older than any other."""
    try:
        parsed = datetime.fromisoformat(date)
    except ValueError:
        parsed = datetime.min
    return parsed if parsed.tzinfo else parsed.replace(tzinfo=UTC)


class Topic:
    """Every change goes straight into the archive's entries."""

    def __init__(self, entries: dict[str, bytes], name: str, version: str, vocabulary: Vocabulary) -> None:
        self._entries, self._name, self._version, self._vocabulary = entries, name, version, vocabulary
        self._folder = name[: -len("markup.bcf")]
        self._root = parse(name, entries[name])
        if not find(self._root, "Topic"):
            raise Refused(f"{name!r} holds no topic")
        self._node = find(self._root, "Topic")[0]

    @property
    def guid(self) -> str:
        return self._node.get("Guid") or self._folder.strip("/")

    @property
    def title(self) -> str:
        return text_of(self._node, "Title")

    @property
    def description(self) -> str:
        return text_of(self._node, "Description")

    @property
    def priority(self) -> str:
        return text_of(self._node, "Priority")

    @property
    def index(self) -> int | None:
        text = text_of(self._node, "Index")
        return int(text) if re.fullmatch("[0-9]{1,9}", text) else None

    @property
    def status(self) -> str:
        return self._node.get("TopicStatus") or self._from_comments("VerbalStatus")

    @property
    def type(self) -> str:
        return self._node.get("TopicType") or self._from_comments("Status")

    @property
    def is_closed(self) -> bool:
        return means(self.status, "Closed")

    @property
    def comments(self) -> tuple[Comment, ...]:
        """In the order of the file."""
        return tuple(
            Comment(node.get("Guid", ""), *(text_of(node, tag) for tag in ("Author", "Date", "Comment")))
            for node in self._comment_nodes()
        )

    @property
    def model_names(self) -> tuple[str, ...]:
        paths = ("Header/File/Filename", "Header/Files/File/Filename")
        return tuple(node.text or "" for path in paths for node in find(self._root, path))

    @property
    def camera(self) -> Camera | None:
        root = parse_if_sound(self._entries, self._view_file("Viewpoint", "viewpoint.bcfv"))
        return None if root is None else read_camera(root)

    @property
    def selected(self) -> tuple[str, ...]:
        root = parse_if_sound(self._entries, self._view_file("Viewpoint", "viewpoint.bcfv"))
        return () if root is None else read_selection(root)

    @property
    def snapshot(self) -> bytes | None:
        """PNG or JPEG."""
        return self._entries.get(self._view_file("Snapshot", "snapshot.png")) or None

    def add_comment(self, text: str, author: str, *, viewpoint: str | None = None) -> None:
        if not text.strip() or not author.strip():
            raise InputError("A comment needs some text and the name of its author.")
        self._add_comment(text, author, self.status, viewpoint)

    def set_status(self, status: str, author: str) -> None:
        if not status.strip() or not author.strip():
            raise InputError("A change of status needs the status and the name of its author.")
        if status == self.status:
            return
        self._vocabulary.allow("TopicStatus", status)
        if self._version == "1.0":
            self._add_comment(status, author, status)
        else:
            self._node.set("TopicStatus", printable(status))
            self._save(author)

    def reword(self, title: str, description: str, priority: str) -> None:
        fields = {"Title": title}
        if self._version != "1.0":
            fields |= {"Description": description} | ({"Priority": priority} if priority else {})
        else:
            self._add_comment(description, AUTHOR, self.status)  # 1.0 has no other place for it
        changed = {tag: text for tag, text in fields.items() if text != text_of(self._node, tag)}
        for tag, text in changed.items():
            self._child(tag).text = printable(text)
        if "Priority" in changed:
            self._vocabulary.allow("Priority", priority)
        if changed:
            self._save(AUTHOR)

    def can_take_viewpoint(self) -> bool:
        return self._version != "1.0" or f"{self._folder}viewpoint.bcfv" not in self._entries

    def add_viewpoint(self, camera: Camera, tags: Mapping[str, str], snapshot: bytes | None) -> str:
        """Viewpoints are never edited. The new one goes first, because that is the one tools show."""
        earlier = self._viewpoint_nodes()
        guid = stable_guid(self.guid.lower(), "viewpoint", len(earlier), *tags)
        suffix = f"_{guid}" if f"{self._folder}viewpoint.bcfv" in self._entries else ""
        files = {"Viewpoint": (f"viewpoint{suffix}.bcfv", viewpoint_xml(self._version, guid, camera, tags))}
        if snapshot:
            files["Snapshot"] = (f"snapshot{suffix}.png", snapshot)
        self._entries.update({self._folder + name: data for name, data in files.values()})
        if self._version == "1.0":
            return guid
        if self._version == "3.0":
            node = add(self._child("Viewpoints"), "ViewPoint", Guid=guid)
        else:
            node = add(self._root, "Viewpoints", Guid=guid)
        for tag, (name, _) in files.items():
            add(node, tag, name)
        if earlier:
            earlier[0].addprevious(node)
        self._save(AUTHOR)
        return guid

    def _add_comment(self, text: str, author: str, status: str, viewpoint: str | None = None) -> None:
        guid = stable_guid(self.guid.lower(), "comment", len(self._comment_nodes()), author, text)
        kind = self.type if self.type in ("Error", "Warning", "Info") else "Unknown"
        if self._version == "3.0":
            node = add(self._child("Comments"), "Comment", Guid=guid)
        else:
            node = _insert(self._root, "Comment", _MARKUP_ORDER)
            node.set("Guid", guid)
        if self._version < "2.1":
            add(node, "VerbalStatus", status)
            add(node, "Status", kind)
        for tag, value in (("Date", now()), ("Author", author), ("Comment", text)):
            add(node, tag, value)
        if self._version < "2.1":
            add(node, "Topic", Guid=self.guid)
        if viewpoint and self._version != "1.0":
            add(node, "Viewpoint", Guid=viewpoint)
        self._save(author)

    def _save(self, author: str) -> None:
        if self._version != "1.0":
            self._child("ModifiedDate").text = now()
            self._child("ModifiedAuthor").text = printable(author)
            self._vocabulary.allow("User", author)
        self._entries[self._name] = serialise(self._root)

    def _child(self, tag: str) -> Node:
        found = find(self._node, tag)
        return found[0] if found else _insert(self._node, tag, _TOPIC_ORDER)

    def _comment_nodes(self) -> list[Node]:
        return [*find(self._root, "Comment"), *find(self._node, "Comments/Comment")]

    def _viewpoint_nodes(self) -> list[Node]:
        return [*find(self._root, "Viewpoints"), *find(self._node, "Viewpoints/ViewPoint")]

    def _view_file(self, tag: str, default: str) -> str:
        nodes = self._viewpoint_nodes()
        return self._folder + (text_of(nodes[0], tag) if nodes else default)

    def _from_comments(self, tag: str) -> str:
        nodes = sorted(self._comment_nodes(), key=lambda node: moment(text_of(node, "Date")))
        return next((text_of(node, tag) for node in reversed(nodes) if text_of(node, tag)), "")


def _insert(parent: Node, tag: str, order: list[str]) -> Node:
    """Adds a child before the first one that the schema puts after it."""
    later = order[order.index(tag) + 1 :]
    successor = next((n for n in parent.iterchildren("{*}*") if etree.QName(n).localname in later), None)
    node = add(parent, tag)
    if successor is not None:
        successor.addprevious(node)
    return node
