"""What it takes to add results to the file as it was read. It may be exported again during a long check."""

import zlib

from ..model.elements import Original
from .entities import Entity, File, instances, label, related
from .properties import OWN_PREFIX
from .source import Source


def original_of(source: Source) -> Original:
    stale = _own_entities(source.file)
    histories = [history.id() for history in instances(source.file, "IfcOwnerHistory")]
    before, after = _around_the_end(source, stale)
    return Original(
        zlib.compress(before, 1),
        after,
        # References to missing entities count too, or a new record would answer them.
        max(source.mentioned - stale),
        {global_id: step_id for step_id, global_id in source.global_ids.items()},
        source.file.schema_identifier == "IFC2X3",
        next(iter(histories), None),
    )


def _own_entities(file: File) -> set[int]:
    """Our sets and their links, with those of their properties that nothing else uses."""
    own: set[int] = set()
    members: dict[int, Entity] = {}
    for found in instances(file, "IfcPropertySet"):
        if label(found, "Name").startswith(OWN_PREFIX):
            users = list(file.get_inverse(found))
            if all(related(user, "RelatingPropertyDefinition") == [found] for user in users):
                own.update(entity.id() for entity in (found, *users))
                members |= {member.id(): member for member in related(found, "HasProperties")}
    return own | {
        i for i, member in members.items() if all(user.id() in own for user in file.get_inverse(member))
    }


def _around_the_end(source: Source, stale: set[int]) -> tuple[bytes, bytes]:
    """The text before the end of the data, less the stale records, and the text from there on."""
    text, end = source.step.text, source.step.end_of_data()
    pieces, at = [], 0
    for record in source.step.records() if stale else ():
        if record.id in stale:
            pieces.append(text[at : record.start])
            at = record.end + text.startswith("\n", record.end)
    return "".join([*pieces, text[at:end]]).encode("ascii"), text[end:].encode("ascii")
