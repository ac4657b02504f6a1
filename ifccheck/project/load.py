"""Reads a project file, or says where it is wrong and what to write instead."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, get_origin

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from ..errors import InputError
from ..files import read_text
from .corrections import ElementEntry, JointEntry, SupportEntry
from .places import Keys
from .quantities import suggestion
from .schema import FORMAT, Project
from .selectors import Words

LIMIT_BYTES = 2_000_000
_MOST_NESTING = 32
_MOST_ERRORS = 10
_OWN_TABLES: Mapping[str, Any] = {
    "mappings": Words,
    "elements": list[ElementEntry],
    "joints": list[JointEntry],
    "supports": list[SupportEntry],
}
_SYNTAX_HINTS = (
    ("[“”‘’]", 'Use straight quotes ("), not the curly ones of a word processor.'),
    (r'"[^"]*\\', "In a path, write / in place of \\."),
    (r"=\s*(True|False|TRUE|FALSE)\b", "Write true and false in lower case."),
    (r"=\s*-?\d+,\d+\s*(#|$)", "A plain number takes a decimal point, not a comma."),
    (r"=\s*[^\s\"'\[{]", 'Text and quantities need quotes, as in cover = "40 mm".'),
)


def load_project(path: Path | None, tables: Mapping[str, Any]) -> Project:
    """`tables` gives the type of each rule pack's table, by name."""
    if path is None:
        return Project()
    source = Project(path, text=_read(path))
    document = _parse(path, source.text)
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
    return _parse(path, _read(path))


def _read(path: Path) -> str:
    # No-break spaces come with text pasted from a document.
    return read_text(path, LIMIT_BYTES).replace("\xa0", " ")


def _parse(path: Path, text: str) -> dict[str, Any]:
    too_deep = InputError(f"{path}: nested more than {_MOST_NESTING} deep. Check that it is a project file.")
    # The TOML reader takes quadratic time over a long dotted key.
    if re.search(rf"""(?:\.[ \t]*+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+){{{_MOST_NESTING}}}""", text):
        raise too_deep
    try:
        document = tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise InputError(f"{path}: not valid TOML: {error}. {_syntax_hint(text, str(error))}") from None
    level: list[Any] = [document]
    for _ in range(_MOST_NESTING):
        nests = (item.values() if isinstance(item, dict) else item for item in level)
        level = [item for nest in nests for item in nest if isinstance(item, dict | list)]
    if level:
        raise too_deep
    return document


def _syntax_hint(text: str, error: str) -> str:
    if "Cannot overwrite" in error or "Cannot declare" in error or "Cannot mutate" in error:
        return "Give each key once in a table, and start each entry of a list with its own [[heading]]."
    number = re.search(r"line (\d+)", error)
    line = text.split("\n")[int(number[1]) - 1 if number else -1][:200]
    hints = (hint for pattern, hint in _SYNTAX_HINTS if re.search(pattern, line))
    return next(hints, "Each line is a [heading], a key = value, or a comment after #.")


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
