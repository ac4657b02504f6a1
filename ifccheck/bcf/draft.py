"""What a topic should say after this check, before it is put into a language and a file."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..text import Text
from .record import Entry
from .tracking import Known

LISTED = 20  # lines of a list in a description or a comment


@dataclass
class Draft:
    key: str
    known: Known | None  # the topic it continues
    type: str
    title: str = ""  # empty once nothing is left to say: the last wording then stays
    lines: list[str] = field(default_factory=list)
    priority: str = "Normal"
    status: str | None = None  # None keeps whatever people have set
    news: list[str] = field(default_factory=list)  # the lines of a comment
    selected: tuple[str, ...] = ()
    entries: list[Entry] = field(default_factory=list)
    answered: list[str] = field(default_factory=list)
    count: int = 0


def shortened(lines: Sequence[str], limit: int = LISTED) -> list[str]:
    if len(lines) <= limit:
        return list(lines)
    return [*lines[:limit], Text("... and {count} more.", count=len(lines) - limit)]


def label(entry: Entry) -> str:
    """Name and Tag as well, since some tools cannot select by GlobalId."""
    if entry.tag:
        return Text("{name} (Tag {tag}, {id})", name=entry.name, tag=entry.tag, id=entry.id)
    return entry.id if entry.name in ("", entry.id) else f"{entry.name} ({entry.id})"


def missing(entry: Entry) -> str:
    return Text("{element} is missing from the model, which does not count as fixed.", element=label(entry))
