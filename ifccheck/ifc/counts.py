"""How much a file holds, found without unfolding it. A few mapped items can stand for billions of solids."""

from contextlib import suppress
from pathlib import Path

from ..errors import InputError
from ..text import Text
from .entities import DAMAGE, Entity, File, Unreadable, get, related
from .step import EXPORT_LESS

ELEMENT_LIMIT = 500_000
SOLID_LIMIT = 5_000_000  # in the model
ITEM_LIMIT = 100_000  # solids in one element
NESTING_LIMIT = 64  # placements, mapped items or parts, each within the next


class SolidCounts:
    def __init__(self) -> None:
        self._counts: dict[int, int] = {}

    def of(self, representation: Entity, depth: int = 0) -> int:
        if depth > NESTING_LIMIT:
            raise Unreadable(Text("its shape refers to itself, or is nested too deeply"))
        key = representation.id()
        if key not in self._counts:
            self._counts[key] = sum(
                self.of(item.MappingSource.MappedRepresentation, depth + 1)
                if item.is_a("IfcMappedItem")
                else 1
                for item in representation.Items or ()
            )
        return self._counts[key]

    def read_of(self, representation: Entity) -> int:
        """The solids that reading it makes: none if it is damaged, or past the limit."""
        with suppress(*DAMAGE):
            if (count := self.of(representation)) <= ITEM_LIMIT:
                return count
        return 0


def refuse_excess(file: File, path: Path) -> None:
    elements = file.by_type("IfcElement")
    if len(elements) > ELEMENT_LIMIT:
        raise InputError(
            f"{path}: it holds {len(elements):,} elements, and the limit is {ELEMENT_LIMIT:,}. {EXPORT_LESS}"
        )
    counts = SolidCounts()
    shared = [get(source, "MappedRepresentation") for source in file.by_type("IfcRepresentationMap")]
    largest = max(map(counts.read_of, shared), default=1)
    if largest * max(len(elements), len(file.by_type("IfcMappedItem"))) <= SOLID_LIMIT:
        return  # as nearly always, with no need to look at each element
    shapes = (related(get(element, "Representation"), "Representations") for element in elements)
    total = sum(max(map(counts.read_of, own), default=0) for own in shapes)
    if total > SOLID_LIMIT:
        raise InputError(
            f"{path}: it holds {total:,} solids, and the limit is {SOLID_LIMIT:,}. {EXPORT_LESS}"
        )
