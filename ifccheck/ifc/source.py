"""Opens a file, and keeps account of whatever the parser drops on the way."""

import base64
import hashlib
import re
import string
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import ifcopenshell

from ..errors import InputError
from ..text import Text
from .counts import NESTING_LIMIT, refuse_excess
from .entities import File, instances, label, related
from .notes import Notes
from .numbers import require_numbers
from .step import Step, read_step

# The schema that is used to read each family of labels.
_SCHEMAS = (("IFC2X3", "IFC2X3"), ("IFC4X[1-4]", "IFC4X3_ADD2"), ("IFC4(?!X)|IFC2X4", "IFC4"))
# IFC4X3 folded these subclasses into their parents, whose attributes are the same.
_FOLDED = re.compile(
    r"(=\s*IFC(?:BEAM|COLUMN|MEMBER|PLATE|SLAB|DOOR|WINDOW))(?:STANDARD|ELEMENTED)CASE\b", re.IGNORECASE
)
_GLOBAL_ID = re.compile(r"[0-3][0-9A-Za-z_$]{21}")
_LARGEST_ID = 2**31 - 1
_LETTERS = string.ascii_uppercase + string.ascii_lowercase
_IFC_DIGITS = bytes.maketrans(
    f"{_LETTERS}{string.digits}+/".encode(), f"{string.digits}{_LETTERS}_$".encode()
)


@dataclass(frozen=True)
class Lost:
    """An element of a class that the parser does not know."""

    step_id: int
    ifc_class: str
    name: str


@dataclass(frozen=True)
class Source:
    step: Step
    file: File
    global_ids: dict[int, str]  # of every product, lost ones too, by step id; unique
    lost: tuple[Lost, ...]
    damaged: frozenset[int]  # entities that refer to something missing
    mentioned: set[int]  # every entity that is defined or referred to


def open_source(path: Path, notes: Notes) -> Source:
    step = read_step(path)
    if step.garbled_line:
        message = Text(
            "Some text, as on line {line}, seems to be in a code page other than Windows-1252, so names may "
            "be garbled, here and in the checked model. Save the file as UTF-8.",
            line=step.garbled_line,
        )
        notes.add("code_page", message)
    ids = _record_ids(step, path)
    require_numbers(step.skeleton, path)
    file = _parse(step, path, notes)
    refuse_excess(file, path)
    mentioned = step.mentioned()
    missing = mentioned - set(file.entity_names())
    stated = {product.id(): label(product, "GlobalId") for product in instances(file, "IfcProduct")}
    lost, damaged = [], frozenset[int]()
    if missing:
        damaged = _referring(step, missing)
        lost = _lost_elements(step, missing & ids, stated, notes)
    if absent := missing - ids:
        message = Text(
            "The file refers to {count} entities that it does not hold, such as #{example}. Export it again.",
            count=len(absent),
            example=min(absent),
        )
        notes.add("broken_reference", message)
    _vet_aggregation(file, path, notes)
    damaged &= set(file.entity_names())
    return Source(step, file, _unique_ids(stated, notes), tuple(lost), damaged, mentioned)


def stable_guid(seed: str) -> str:
    """As `ifcopenshell.guid.compress` would write the hash, which is several times slower."""
    digits = base64.b64encode(b"\0\0" + hashlib.sha256(seed.encode()).digest()[:16])
    return digits[2:].translate(_IFC_DIGITS).decode()


def _record_ids(step: Step, path: Path) -> set[int]:
    if re.search(r"#\d{11}", step.skeleton):
        raise InputError(f"{path}: an entity's number is above {_LARGEST_ID}. Export the model again.")
    counts = Counter(int(found[1]) for found in re.finditer(r"#(\d+)\s*=", step.skeleton))
    if max(counts) > _LARGEST_ID:
        raise InputError(f"{path}: an entity's number is above {_LARGEST_ID}. Export the model again.")
    step_id, count = counts.most_common(1)[0]
    if count > 1:
        raise InputError(
            f"{path}: #{step_id} is defined {count} times, as when two files are pasted together. "
            "Export the model again."
        )
    return set(counts)


def _parse(step: Step, path: Path, notes: Notes) -> File:
    schema = next((schema for family, schema in _SCHEMAS if re.match(family, step.schema)), None)
    if schema is None:
        raise InputError(
            f"{path}: its schema is {step.schema!r}, which cannot be read. "
            "Export it as IFC2X3, IFC4 or IFC4X3."
        )
    _refuse_inline_entities(step, schema, path)
    text = step.with_plain_header(schema)
    if text is None:
        raise InputError(f"{path}: its header is not followed by DATA. Export the model again.")
    if schema != step.schema:
        message = Text(
            "The file is labelled {label} and was read as {schema}. Anything that this lost is listed.",
            label=step.schema,
            schema=schema,
        )
        notes.add("schema_relabelled", message)
    if schema == "IFC4X3_ADD2":
        text = _FOLDED.sub(r"\1", text)
    ifcopenshell.get_log()  # empties it
    try:
        file = ifcopenshell.file.from_string(text)
        if file.good():
            return file
        log = ifcopenshell.get_log()
    except RuntimeError as error:
        log = str(error)
    offsets = re.findall(r"(?:offset|at) (\d+)", log)
    place = f" near line {text.count(chr(10), 0, int(offsets[-1])) + 1}" if offsets else ""
    raise InputError(f"{path}: the IFC text has a syntax error{place}. Export the model again.")


def _refuse_inline_entities(step: Step, schema: str, path: Path) -> None:
    """Only a simple type may wrap a value, as in IFCREAL(1.). An entity there crashes the parser."""
    written = {name.upper() for name in set(re.findall(r"[(,]\s*+([Ii][Ff][Cc]\w++)", step.skeleton))}
    entities = (entity.name_uc() for entity in ifcopenshell.schema_by_name(schema).entities())
    if misplaced := written.intersection(entities):
        raise InputError(f"{path}: {min(misplaced)} stands in the place of a value. Export the model again.")


def _referring(step: Step, missing: set[int]) -> frozenset[int]:
    records = re.finditer(r"#(\d+)\s*=([^;]*)", step.skeleton)
    return frozenset(
        int(record[1])
        for record in records
        if not missing.isdisjoint(map(int, re.findall(r"#(\d+)", record[2])))
    )


def _lost_elements(step: Step, dropped: set[int], stated: dict[int, str], notes: Notes) -> list[Lost]:
    """Adds their GlobalIds to `stated`. An element shows itself by having a shape as its seventh value."""
    records = {record.id: record for record in step.records()}
    lost = []
    for step_id in sorted(dropped & records.keys()):
        values = step.arguments(records[step_id])
        shape = records.get(int(values[6][1:])) if re.fullmatch(r"#\d+", "".join(values[6:7])) else None
        if values[6:] and values[0].startswith("'") and shape and shape.name == "IFCPRODUCTDEFINITIONSHAPE":
            stated[step_id] = _unquote(values[0])
            lost.append(Lost(step_id, records[step_id].name, _unquote(values[2])))
    if dropped:
        message = Text(
            "{count} entities could not be read and were left out. Their classes: {classes}.",
            count=len(dropped),
            classes=", ".join(sorted({records[i].name for i in dropped if i in records})[:20]),
        )
        notes.add("entities_dropped", message)
    return lost


def _unquote(value: str) -> str:
    return ifcopenshell.ifcopenshell_wrapper.decode_spf_string(value[1:-1]) if value.startswith("'") else ""


def _unique_ids(stated: dict[int, str], notes: Notes) -> dict[int, str]:
    """The first to use a GlobalId keeps it. Substitutes are the same on every run."""
    unique: dict[int, str] = {}
    uses: Counter[str] = Counter()
    for step_id, global_id in sorted(stated.items()):
        is_valid = _GLOBAL_ID.fullmatch(global_id)
        is_kept = is_valid and not uses[global_id]
        unique[step_id] = global_id if is_kept else stable_guid(f"{global_id}/{uses[global_id]}")
        if not is_valid:
            message = Text("These elements have no valid GlobalId, so the results give them a substitute.")
            notes.add("malformed_global_id", message, unique[step_id])
        elif uses[global_id]:
            message = Text(
                "These elements repeat a GlobalId, so the results give the later ones a substitute."
            )
            notes.add("duplicate_global_id", message, global_id, unique[step_id])
        uses[global_id] += 1
    return unique


def _vet_aggregation(file: File, path: Path, notes: Notes) -> None:
    """Cuts cycles, in memory only. The kernel climbs from a part to its whole, and would never stop."""
    links = _parts(file)
    if not _is_too_deep(links):
        return
    import networkx as nx  # slow to load, and seldom needed here

    graph = nx.DiGraph([(whole, part) for whole, part, _ in links])
    loops = {node: at for at, loop in enumerate(nx.strongly_connected_components(graph)) for node in loop}
    for step_id in sorted({key for whole, part, key in links if loops[whole] == loops[part]}):
        file.remove(file.by_id(step_id))
        notes.add(
            "broken_reference", Text("An element is said to be a part of itself. That was disregarded.")
        )
    if _is_too_deep(_parts(file)):
        raise InputError(
            f"{path}: its elements are parts of each other more than {NESTING_LIMIT} deep. "
            "Export the model again, with fewer levels of assemblies."
        )


def _parts(file: File) -> list[tuple[int, int, int]]:
    """The ids of each whole, its part and their relation."""
    links = []
    for relation in instances(file, "IfcRelAggregates", "IfcRelNests", "IfcRelVoidsElement"):
        wholes = related(relation, "RelatingObject") + related(relation, "RelatingBuildingElement")
        parts = related(relation, "RelatedObjects") + related(relation, "RelatedOpeningElement")
        links += [(whole.id(), part.id(), relation.id()) for whole in wholes for part in parts]
    return links


def _is_too_deep(links: list[tuple[int, int, int]]) -> bool:
    for _ in range(NESTING_LIMIT):
        parts = {part for _, part, _ in links}
        links = [link for link in links if link[0] in parts]
    return bool(links)
