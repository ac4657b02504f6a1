"""Reads the shipped mapping files, then the user's own on top."""

import tomllib
from collections.abc import Sequence
from functools import cache
from importlib import resources
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ..errors import InputError
from ..model.sections import Shape
from ..toml_file import parse_toml, read_toml_text
from .mappings import Mappings
from .profiles import build
from .schema import MappingData

__all__ = ["Mappings", "load_mappings"]

SIZE_LIMIT = 5_000_000
_SHIPPED = ("materials", "sections", "roles", "properties", "revit", "tekla")


def load_mappings(extra: Sequence[Path] = ()) -> Mappings:
    """Each file in `extra` extends or overrides those before it."""
    table = _shipped()
    data = MappingData.model_validate(table)
    for path in extra:
        own = _parse(path)
        _validate({key: value for key, value in own.items() if key != "kinds"}, path)
        table = _merge(table, own)
        data = _validate(table, path)
    return Mappings(data)


@cache
def _shipped() -> dict[str, Any]:
    table: dict[str, Any] = {}
    for name in _SHIPPED:
        text = resources.files("ifccheck_mappings").joinpath(f"{name}.toml").read_text(encoding="utf-8")
        table = _merge(table, tomllib.loads(text))
    return table


def _parse(path: Path) -> dict[str, Any]:
    table = parse_toml(path, read_toml_text(path, SIZE_LIMIT))
    if "format" not in table:
        raise InputError(f"{path}: a mapping file must say its format. Add `format = 1` as the first line.")
    if table["format"] != 1:
        raise InputError(
            f"{path}: format = {table['format']!r}, but this ifccheck reads mapping files of format 1. "
            "Correct it, or upgrade ifccheck."
        )
    return table


def _validate(table: dict[str, Any], path: Path) -> MappingData:
    try:
        data = MappingData.model_validate(table)
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(str(key) for key in fault["loc"] if key != "[key]")
        reason = "there is no such key" if fault["type"] == "extra_forbidden" else fault["msg"]
        raise InputError(
            f"{path}: {place}: {reason.removeprefix('Value error, ')}. See docs/mappings.md for the format."
        ) from error
    rows = [(f"stock.{at}", Shape.H, row) for at, row in enumerate(table.get("stock", []))]
    for shape, named in data.sections.items():
        rows += [(f"sections.{shape}.{name}", shape, row) for name, row in named.items()]
    for place, shape, row in rows:
        if build(shape, row) is None:
            raise InputError(
                f"{path}: {place}: {row} are not the dimensions of a section of shape {shape}. "
                "See docs/mappings.md for their order."
            )
    return data


def _merge(base: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    merged = _overlay(base, own)
    # A grade is replaced whole, so that no strength of the old one stays in force.
    merged["grades"] = base.get("grades", {}) | own.get("grades", {})
    merged["grade_patterns"] = own.get("grade_patterns", []) + base.get("grade_patterns", [])
    for table in ("roles", "prefixes", "properties"):
        moved = [word for words in own.get(table, {}).values() for word in words]
        merged[table] = {
            key: own.get(table, {}).get(key, [])
            + [w for w in base.get(table, {}).get(key, []) if w not in moved]
            for key in merged.get(table, {})
        }
    return merged


def _overlay(old: Any, new: Any) -> Any:
    """Tables are merged and lists of words are joined. Numbers, and lists of them, are replaced."""
    if isinstance(old, dict) and isinstance(new, dict):
        return old | {key: _overlay(old.get(key), value) for key, value in new.items()}
    if isinstance(old, list) and isinstance(new, list) and all(isinstance(item, str) for item in old):
        return old + new
    return new
