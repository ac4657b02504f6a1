"""A BCF file of version 1.0 to 3.0. Entries that are not edited are passed on byte for byte."""

from dataclasses import dataclass
from pathlib import Path

from lxml import etree

from ..errors import InputError
from ..model.overview import unique
from ..model.results import Source
from .container import REMEDY, Node, Refused, add, find, pack, parse, serialise, unpack
from .topic import AUTHOR, Topic, now
from .viewpoint import IFC_GUID
from .vocabulary import Vocabulary, own_word

VERSIONS = ("1.0", "2.0", "2.1", "3.0")


@dataclass(frozen=True)
class Heading:
    type: str
    title: str
    description: str
    priority: str


class Archive:
    def __init__(self, entries: dict[str, bytes]) -> None:
        self._entries = entries
        markups = [name for name in entries if name.lower().endswith("/markup.bcf")]
        self.version = _version(entries, markups)
        self._vocabulary = Vocabulary(entries, self.version)
        topics = [Topic(entries, name, self.version, self._vocabulary) for name in markups]
        self.topics = sorted(topics, key=lambda topic: (topic.index is None, topic.index))

    @property
    def statuses(self) -> tuple[str, ...]:
        """The words to offer someone who changes a status."""
        usual = [self.word("TopicStatus", meaning) for meaning in ("Open", "In Progress", "Closed", "Waived")]
        return unique([*usual, *self._words("TopicStatus")])

    def topic(self, guid: str) -> Topic | None:
        return next((topic for topic in self.topics if topic.guid.lower() == guid.lower()), None)

    def word(self, kind: str, meaning: str) -> str:
        """This file's own spelling of a TopicStatus, TopicType or Priority."""
        return own_word(meaning, self._words(kind))

    def add_topic(self, guid: str, heading: Heading, source: Source) -> Topic:
        words = {
            "TopicType": self.word("TopicType", heading.type),
            "TopicStatus": self.word("TopicStatus", "Open"),
            "Priority": heading.priority,
            "User": AUTHOR,
        }
        for kind, word in words.items():
            self._vocabulary.allow(kind, word)
        root = etree.Element("Markup")
        _add_header(root, self.version, source)
        node = add(root, "Topic", Guid=guid)
        add(node, "Title", heading.title)
        if self.version == "1.0":
            _add_first_comment(root, guid, heading)
        else:
            node.attrib.update({kind: words[kind] for kind in ("TopicType", "TopicStatus")})
            add(node, "Priority", heading.priority)
            add(node, "Index", str(1 + max((topic.index or 0 for topic in self.topics), default=0)))
            add(node, "CreationDate", now())
            add(node, "CreationAuthor", AUTHOR)
            add(node, "Description", heading.description)
        etree.indent(root)
        self._entries.update({f"{guid}/": b"", f"{guid}/markup.bcf": serialise(root)})
        self.topics.append(Topic(self._entries, f"{guid}/markup.bcf", self.version, self._vocabulary))
        return self.topics[-1]

    def holds(self, guid: str) -> bool:
        """Whether a topic or a folder already has this Guid."""
        return self.topic(guid) is not None or any(name.lower().startswith(guid) for name in self._entries)

    def copy(self) -> "Archive":
        return Archive(dict(self._entries))

    def to_bytes(self) -> bytes:
        return pack(self._entries)

    def _words(self, kind: str) -> list[str]:
        attribute = {"TopicStatus": "status", "TopicType": "type", "Priority": "priority"}[kind]
        used = [getattr(topic, attribute) for topic in self.topics]
        return [word for word in (*self._vocabulary.words(kind), *used) if word]


def read_bcf(path: Path) -> Archive:
    try:
        return Archive(unpack(Path(path)))
    except Refused as error:
        raise InputError(f"{path}: cannot be used as a BCF file: {error}. {REMEDY}") from error


def new_archive(version: str) -> Archive:
    if version not in ("2.1", "3.0"):
        raise InputError(f"A new BCF cannot be written in version {version!r}. Choose 2.1 or 3.0.")
    root = etree.Element("Version", VersionId=version)
    if version == "2.1":
        add(root, "DetailedVersion", version)
        return Archive({"bcf.version": serialise(root)})
    extensions = etree.Element("Extensions")
    statuses = add(extensions, "TopicStatuses")
    for status in ("Open", "In Progress", "Closed", "Waived"):
        add(statuses, "TopicStatus", status)
    return Archive({"bcf.version": serialise(root), "extensions.xml": serialise(extensions)})


def _version(entries: dict[str, bytes], markups: list[str]) -> str:
    stated = ""
    if "bcf.version" in entries:
        stated = parse("bcf.version", entries["bcf.version"]).get("VersionId", "").strip()[:3]
    elif not markups:
        raise Refused("it holds neither bcf.version nor any topic")
    if stated and stated not in VERSIONS:
        raise Refused(f"its version is {stated!r}, and ifccheck reads {', '.join(VERSIONS)}")
    if stated:
        return stated
    roots = [parse(name, entries[name]) for name in markups]
    if "extensions.xml" in entries or any(find(root, "Topic/Viewpoints") for root in roots):
        return "3.0"
    return "2.1" if not roots or any(find(root, "Topic/CreationDate") for root in roots) else "1.0"


def _add_header(root: Node, version: str, source: Source) -> None:
    header = add(root, "Header")
    file = add(add(header, "Files") if version == "3.0" else header, "File")
    if IFC_GUID.fullmatch(source.project_guid):
        file.set("IfcProject", source.project_guid)
    if source.name.strip():
        add(file, "Filename", source.name)


def _add_first_comment(root: Node, guid: str, heading: Heading) -> None:
    """Version 1.0 keeps the status, the type and the description on comments."""
    comment = add(root, "Comment", Guid=guid)
    add(comment, "VerbalStatus", "Open")
    add(comment, "Status", "Error" if heading.type == "Error" else "Warning")
    add(comment, "Date", now())
    add(comment, "Author", AUTHOR)
    add(comment, "Comment", heading.description)
    add(comment, "Topic", Guid=guid)
