"""Reads a project file, or says where it is wrong and what to write instead."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, get_origin

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from ..errors import InputError
from ..toml_file import parse_toml, read_toml_text
from .corrections import ElementEntry, JointEntry, SupportEntry
from .places import Keys
from .quantities import suggestion
from .schema import FORMAT, Project
from .selectors import Words

LIMIT_BYTES = 2_000_000
_MOST_ERRORS = 10
_OWN_TABLES: Mapping[str, Any] = {
    "mappings": Words,
    "elements": list[ElementEntry],
    "joints": list[JointEntry],
    "supports": list[SupportEntry],
}


def load_project(path: Path | None, tables: Mapping[str, Any]) -> Project:
    """`tables` gives the type of each rule pack's table, by name."""
    if path is None:
        return Project()
    source = Project(path, text=read_toml_text(path, LIMIT_BYTES))
    document = parse_toml(path, source.text)
    version = document.pop("format", FORMAT)
    if type(version) is not int or version != FORMAT:
        raise source.error(
            ("format",), f"this ifccheck reads format = {FORMAT}, not {version!r}. Correct it, or upgrade."
        )
    values = _validate(source, document, {**tables, **_OWN_TABLES})
    return replace(
        source,
        mappings=tuple(path.parent / name.replace("\\", "/") for name in values.pop("mappings", ())),
        elements=tuple(values.pop("elements", ())),
        joints=tuple(values.pop("joints", ())),
        supports=tuple(values.pop("supports", ())),
        tables=values,
    )


def read_document(path: Path) -> dict[str, Any]:
    """The file's tables as written, before any rule pack has looked at them."""
    return parse_toml(path, read_toml_text(path, LIMIT_BYTES))


def _validate(source: Project, document: dict[str, Any], kinds: Mapping[str, Any]) -> dict[str, Any]:
    values = {}
    errors: list[tuple[Keys, str]] = []
    for name, content in document.items():
        if name not in kinds:
            errors.append(((name,), f"this table is not known. {suggestion(name, [*kinds, 'format'])}"))
        elif get_origin(kinds[name]) is list and isinstance(content, dict):
            errors.append(((name,), f"there can be several of these, so write [[{name}]]."))
        else:
            try:
                values[name] = TypeAdapter(kinds[name]).validate_python(content)
            except ValidationError as error:
                errors += [_explain(name, content, details) for details in _causes(error)]
    if errors:
        raise InputError("\n".join(str(source.error(*error)) for error in errors[:_MOST_ERRORS]))
    return values


def _causes(error: ValidationError) -> list[ErrorDetails]:
    """A list whose items were refused is also reported as too short, which would only mislead."""
    details = error.errors()
    return [item for item in details if item["type"] != "too_short"] or details


def _explain(table: str, content: Any, error: ErrorDetails) -> tuple[Keys, str]:
    keys = (table, *_written_keys(content, error["loc"]))
    match error["type"]:
        case "unknown_key":
            return (*keys, error["ctx"]["key"]), error["msg"]
        case "missing" if isinstance(error["loc"][-1], str):
            return keys, f"the key {error['loc'][-1]!r} is missing. Add it."
        case "missing" | "too_short":
            return keys, "this list is too short. Add what is missing."
        case "too_long":
            return keys, f"this list is longer than the limit of {error['ctx']['max_length']}. Shorten it."
        case "model_type" | "dict_type":
            return keys, f"this must be a table: {f'[{table}]' if len(keys) == 1 else '{ key = value }'}."
        case "list_type" | "tuple_type":
            return keys, "this must be a list, in square brackets."
        case "value_error":
            return keys, error["msg"].removeprefix("Value error, ").rstrip(".") + "."
    return keys, f"{error['msg'].replace('Input', 'it', 1)}, not {repr(error['input'])[:60]}."


def _written_keys(content: Any, location: Keys) -> Keys:
    """Leaves out the steps that pydantic adds of its own, such as the branch of a union."""
    keys = []
    for key in location:
        in_table = isinstance(content, dict) and key in content
        if in_table or (isinstance(content, list) and isinstance(key, int) and key < len(content)):
            keys.append(key)
            content = content[key]
    return tuple(keys)
