"""The BCF beside the results, as the page reads and changes it."""

from pathlib import Path
from typing import Any

from ifccheck.bcf.archive import read_bcf
from ifccheck.bcf.record import read_record
from ifccheck.bcf.topic import Topic, moment
from ifccheck.bcf.vocabulary import means
from ifccheck.bcf.waivers import HOW_TO_WAIVE
from ifccheck.errors import InputError
from ifccheck.files import write_atomically
from ifccheck.model.arrays import Floats

from .parts import camera_data


def list_issues(path: Path, centre: Floats) -> dict[str, Any]:
    """The model can be reviewed without its BCF, so a fault here is only shown."""
    try:
        archive = read_bcf(path)
        return {"topics": [_topic(topic, centre) for topic in archive.topics], "statuses": archive.statuses}
    except InputError as error:
        return {"topics": [], "statuses": [], "error": str(error).replace(str(path), path.name)}


def save_reply(path: Path, guid: str, author: str, comment: str, status: str) -> None:
    """Reads the file afresh, so that what another program has written meanwhile is kept.

    An empty comment or status is left out.
    """
    archive = read_bcf(path)
    topic = archive.topic(guid)
    if topic is None:
        raise InputError(f"{path}: no longer holds this issue. Reload the page.")
    if means(status, "Waived") and not comment.strip().lower().startswith(("waive", "dispensasi")):
        raise InputError(f"The status alone waives nothing. {HOW_TO_WAIVE}")
    if status:
        topic.set_status(status, author.strip())
    if comment.strip():
        topic.add_comment(comment.strip(), author.strip())
    write_atomically(path, archive.to_bytes())


def _topic(topic: Topic, centre: Floats) -> dict[str, Any]:
    camera = topic.camera
    plain = ("guid", "title", "type", "priority", "status", "is_closed", "selected")
    return {
        **{name: getattr(topic, name) for name in plain},
        "description": _description(topic),
        "comments": [vars(comment) for comment in sorted(topic.comments, key=lambda c: moment(c.date))],
        "camera": camera and camera_data(camera, centre),
    }


def _description(topic: Topic) -> str:
    """Without the record kept for the next check, and the line above it that asks to leave it alone."""
    stored = read_record(topic)
    if not stored or not stored.record or stored.text != topic.description:
        return topic.description
    before = stored.text.partition("[ifccheck")[0]
    return (before.rstrip().rpartition("\n")[0] + stored.prose[len(before) :]).strip()
