"""A project file once it has been read. ``Project()`` is the empty one."""

import difflib
import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar, cast

from pydantic import BaseModel

from ..errors import InputError
from ..model.elements import Element
from ..model.roles import Role
from .corrections import Corrections, ElementEntry, JointEntry, SupportEntry, merge
from .places import Keys, place
from .selectors import Selector

FORMAT = 1

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Project:
    path: Path | None = None
    mappings: tuple[Path, ...] = ()
    elements: tuple[ElementEntry, ...] = ()
    joints: tuple[JointEntry, ...] = ()
    supports: tuple[SupportEntry, ...] = ()
    tables: Mapping[str, Any] = field(default_factory=dict)  # the rule packs' own, validated
    text: str = ""

    def table(self, name: str, kind: type[T]) -> T:
        """A pack's table: ``table("traffic", Traffic)`` or ``table("vehicles", list[Vehicle])``.

        Where the file has none, it is the table's defaults or an empty list.
        """
        return cast(T, self.tables[name]) if name in self.tables else kind()

    def corrections(self, element: Element, role: Role | None) -> Corrections:
        return merge(element.data, (entry for entry in self.elements if entry.matches(element, role)))

    def error(self, keys: Keys, message: str) -> InputError:
        """For a fault found later, at a place such as ``("vehicles", 0, "path")``."""
        return InputError(f"{place(self.path, self.text, keys)}: {message}")

    def check_selectors(self, candidates: Iterable[tuple[Element, Role | None]]) -> None:
        """A selector that matches nothing is a slip, and its data would be silently lost."""
        pairs = list(candidates)
        tables = {"elements": self.elements, "joints": self.joints, "supports": self.supports, **self.tables}
        for keys, selector in _selectors(tables, ()):
            for part in selector.alternatives():
                if part.criteria() and not any(part.matches(*pair) for pair in pairs):
                    raise self.error(keys, _no_match(part, pairs))


def _selectors(value: object, keys: Keys) -> Iterator[tuple[Keys, Selector]]:
    if isinstance(value, Selector):
        yield keys, value
    if isinstance(value, BaseModel | dict):
        for key, item in dict(value).items():
            yield from _selectors(item, (*keys, key))
    elif isinstance(value, list | tuple):
        for index, item in enumerate(value):
            yield from _selectors(item, (*keys, index))


def _no_match(selector: Selector, pairs: list[tuple[Element, Role | None]]) -> str:
    criteria = selector.criteria()
    wanted = " and ".join(
        f"{key} = {json.dumps(value[0] if isinstance(value, tuple) and len(value) == 1 else value)}"
        for key, value in criteria.items()
    )
    present = {
        "name": {element.name for element, _ in pairs},
        "role": {str(role) for _, role in pairs if role},
        "material": {element.material.name for element, _ in pairs},
        "ifc_class": {element.ifc_class for element, _ in pairs},
    }
    message = f"no element has {wanted}. Correct the selector, or remove it."
    for key in (key for key in criteria if key in present):
        alone = Selector.model_validate({key: criteria[key]})
        if not any(alone.matches(*pair) for pair in pairs):
            close = difflib.get_close_matches(criteria[key][0], present[key], n=8, cutoff=0)
            return f"{message} The nearest in the model: {', '.join(map(repr, close)) or 'none'}."
    return message
