"""What the next check must know about a topic, kept at the end of its description.

Only the BCF comes back, and tools may replace Guids and drop labels and unknown files, so the
record is visible text: ``[ifccheck 1 KEY] {JSON}``. Add fields with defaults; never rename one.
"""

import hashlib
import json
import re
from dataclasses import dataclass
from typing import Literal

from pydantic import BaseModel, ConfigDict

from ..errors import InputError
from ..model.arrays import Point
from ..text import printable
from .topic import Topic

RECORD_FORMAT = 1
_MARK = re.compile(r"\[ifccheck\s+([0-9]{1,6})\s+([^\s\]]+)\]\s*")


class _Data(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)


class Grant(_Data):
    comment: str  # the digest of the comment that gave the waiver
    ratio: float | None


class Entry(_Data):
    """An element that the topic waits for."""

    id: str
    name: str = ""
    tag: str = ""
    role: str = ""
    at: Point | None = None
    reach: float = 0.0  # m; no other element like it stood within twice this distance
    state: Literal["fail", "not_checked", "missing"] = "fail"
    ratios: dict[str, float | None] = {}  # by rule, as last seen failing
    worse: str = ""  # when a re-check last found it worse
    waived: dict[str, Grant] = {}


class Record(_Data):
    project: str = ""
    count: int = 0  # of elements; a request keeps entries for only the first few
    settled: bool = False  # the last check had nothing left to raise
    priority: str = ""  # as we set it, so that someone's change can be told and kept
    wording: str = ""  # the digest of the title and text, for the same purpose
    answered: list[str] = []  # the digests of the waiver comments already dealt with
    elements: list[Entry] = []


@dataclass(frozen=True)
class Stored:
    key: str
    record: Record | None  # None if a tool has cut or garbled it
    prose: str  # everything but the record
    text: str


def read_record(topic: Topic) -> Stored | None:
    # Version 1.0 has no description, so there it is in the newest comment that has one.
    texts = [topic.description] if topic.description else [c.text for c in reversed(topic.comments)]
    for text in texts:
        if mark := _MARK.search(text):
            if int(mark[1]) > RECORD_FORMAT:
                raise InputError(
                    f"The returned BCF's topic {topic.title!r} was written by a newer ifccheck. Upgrade it."
                )
            try:
                data, end = json.JSONDecoder(strict=False).raw_decode(text, mark.end())
                return Stored(mark[2], Record.model_validate(data), text[: mark.start()] + text[end:], text)
            except (ValueError, RecursionError):
                return Stored(mark[2], None, text, text)
    return None


def with_record(prose: str, key: str, record: Record) -> str:
    data = json.dumps(record.model_dump(exclude_defaults=True), separators=(", ", ":"))
    data = data.replace("[ifccheck", "\\u005bifccheck")
    return f"{prose.rstrip()}\n[ifccheck {RECORD_FORMAT} {key}] {data}"


def harmless(text: str) -> str:
    """Names from the model can neither break the XML nor pose as a record."""
    return printable(text).replace("[ifccheck", "(ifccheck").strip()


def digest(*texts: str) -> str:
    """Blind to white space, which tools change freely."""
    return hashlib.sha256("".join("".join(texts).split()).encode()).hexdigest()[:10]


def rounded(ratio: float | None) -> float | None:
    return None if ratio is None or not abs(ratio) < float("inf") else round(float(ratio), 3)


def is_worse(ratio: float | None, than: float | None) -> bool:
    """A failure without a ratio has no capacity, which is as bad as it gets."""
    ratio = rounded(ratio)
    return than is not None and (ratio is None or ratio > than)
