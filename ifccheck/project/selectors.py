"""How a table of the project file picks elements."""

import fnmatch
import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from ..model.elements import Element
from ..model.roles import Role
from .quantities import ANY_CASE, ONE_OR_MANY, Table


def _dotted(value: Any) -> Any:
    """TOML reads an unquoted Set.Name as a table inside a table."""
    if not isinstance(value, dict):
        return value
    flat: dict[str, Any] = {}
    for key, item in value.items():
        flat |= {f"{key}.{k}": v for k, v in item.items()} if isinstance(item, dict) else {key: item}
    return flat


Words = Annotated[tuple[str, ...], Field(min_length=1), ONE_OR_MANY]
AnyRole = Annotated[Role, ANY_CASE]


class Selector(Table):
    """Every key that is given must match, and a list matches if any of its items does."""

    global_id: Words = ()
    name: Words = ()
    role: Annotated[tuple[AnyRole, ...], Field(min_length=1), ONE_OR_MANY] = ()
    material: Words = ()  # its name, grade or kind
    ifc_class: Words = ()
    property: Annotated[dict[str, bool | float | str], BeforeValidator(_dotted)] = Field(default_factory=dict)

    def matches(self, element: Element, role: Role | None) -> bool:
        material = element.material
        return (
            (not self.global_id or element.global_id in self.global_id)
            and (not self.role or role in self.role)
            and _any_fits(self.name, element.name)
            and _any_fits(self.material, material.name, material.grade or material.name, material.kind)
            and _any_fits(self.ifc_class, element.ifc_class, element.ifc_class.removesuffix("StandardCase"))
            and all(_has_property(element, key, value) for key, value in self.property.items())
        )

    def criteria(self) -> dict[str, Any]:
        """The selecting keys that were given."""
        return {key: getattr(self, key) for key in Selector.model_fields if getattr(self, key)}

    def alternatives(self) -> Iterator["Selector"]:
        """Itself, then each listed GlobalId and name alone, so that a slip in a list is noticed."""
        yield self
        for key in ("global_id", "name"):
            if len(items := getattr(self, key)) > 1:
                yield from (self.model_copy(update={key: (item,)}) for item in items)


@lru_cache(maxsize=8192)
def fits(pattern: str, text: str) -> bool:
    """Blind to case and spacing. Only * and ? are wild, since real names hold square brackets."""
    return fnmatch.fnmatchcase(_plain(text), _plain(pattern).replace("[", "[[]"))


def _plain(text: str) -> str:
    return " ".join(text.casefold().split())


def _any_fits(patterns: tuple[str, ...], *texts: str) -> bool:
    return not patterns or any(fits(pattern, text) for pattern in patterns for text in texts)


def _has_property(element: Element, key: str, wanted: bool | float | str) -> bool:
    found = (value for name, value in element.properties.items() if name.casefold() == key.casefold())
    return any(_same(wanted, value) for value in found)


def _same(wanted: bool | float | str, value: bool | float | str) -> bool:
    if isinstance(wanted, str) or isinstance(value, str):
        return fits(*(f"{item:g}" if isinstance(item, float) else str(item) for item in (wanted, value)))
    return math.isclose(wanted, value, rel_tol=1e-6)
