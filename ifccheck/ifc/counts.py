"""How much a file holds, found without unfolding it. A few mapped items can stand for billions of solids."""

from pathlib import Path

from ..errors import InputError
from ..text import Text
from .entities import DAMAGE, Entity, File, Unreadable
from .step import EXPORT_LESS

ELEMENT_LIMIT = 500_000
SOLID_LIMIT = 5_000_000  # in the model
MODEL_TRIANGLE_LIMIT = 50_000_000
ITEM_LIMIT = 100_000  # solids in one element
NESTING_LIMIT = 64  # placements, mapped items or parts, each within the next

_SHAPE, _REPRESENTATIONS, _ITEMS, _SOURCE, _MAPPED = 6, 2, 3, 0, 1  # the same in every schema


class SolidCounts:
    def __init__(self) -> None:
        self._counts: dict[int, int] = {}

    def of(self, representation: Entity, depth: int = 0) -> int:
        if depth > NESTING_LIMIT:
            raise Unreadable(Text("its shape refers to itself, or is nested too deeply"))
        key = representation.id()
        if key not in self._counts:
            self._counts[key] = sum(
                self.of(_at(_at(item, _SOURCE), _MAPPED), depth + 1) if item.is_a("IfcMappedItem") else 1
                for item in _at(representation, _ITEMS) or ()
            )
        return self._counts[key]

    def made_by(self, element: Entity) -> int:
        """The solids that reading it makes: none if it is damaged, or past the limit."""
        try:
            count = max(map(self.of, _at(_at(element, _SHAPE), _REPRESENTATIONS)))
        except DAMAGE:
            return 0
        return count if count <= ITEM_LIMIT else 0


def _at(entity: Entity, position: int) -> Entity:
    """By position, which is several times quicker than by name."""
    return entity.get_argument(position)


def refuse_excess(file: File, path: Path) -> None:
    elements = file.by_type("IfcElement")
    if len(elements) > ELEMENT_LIMIT:
        raise InputError(
            f"{path}: it holds {len(elements):,} elements, and the limit is {ELEMENT_LIMIT:,}. {EXPORT_LESS}"
        )
    total = sum(map(SolidCounts().made_by, elements))
    if total > SOLID_LIMIT:
        raise InputError(
            f"{path}: it holds {total:,} solids, and the limit is {SOLID_LIMIT:,}. {EXPORT_LESS}"
        )


def refuse_triangles(count: int, path: Path) -> None:
    """They are known only as the elements are read."""
    if count > MODEL_TRIANGLE_LIMIT:
        raise InputError(
            f"{path}: it holds more than the limit of {MODEL_TRIANGLE_LIMIT:,} triangles. {EXPORT_LESS}"
        )
