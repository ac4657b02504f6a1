"""What names mean: the one object that the other stages ask."""

import re
from collections.abc import Iterable, Sequence
from functools import cache, cached_property

from ..model.materials import Material, MaterialKind
from ..model.roles import Role
from ..model.sections import Section, Shape
from .grades import Grades
from .profiles import Profiles, build
from .schema import MappingData
from .words import Vocabulary, spaced, squeezed


class Mappings:
    def __init__(self, data: MappingData) -> None:
        self.data = data
        self.grades = Grades(data)
        self._section = cache(Profiles(data).section)
        words: list[tuple[str, Role | None]] = [(w, role) for role in data.roles for w in data.roles[role]]
        self._role_words = Vocabulary([*words, *((word, None) for word in data.neutral_words)])
        self._bolt_words = Vocabulary((word, True) for word in data.bolt_words)
        self._anchor_words = Vocabulary((word, True) for word in data.anchor_words)
        self._qualifiers = {spaced(word) for word in data.qualifiers}
        self._classes = {name.casefold(): role for name, role in data.classes.items()}
        self._properties: dict[str, list[tuple[str, str]]] = {}
        for key, entries in data.properties.items():
            for entry in entries:
                set_name, _, name = squeezed(entry).rpartition(".")
                self._properties.setdefault(name, []).append((set_name, key))

    def __reduce__(self) -> tuple[type["Mappings"], tuple[MappingData]]:
        return Mappings, (self.data,)

    def material(self, name: str) -> Material:
        """Strengths are None unless the name gives them. A name with two grades gives the weaker."""
        kind = self.grades.kind(name)
        readings = self.grades.readings(name, kind)
        return self.grades.material(name, readings[0].kind if readings else kind, readings)

    def default_material(self, kind: MaterialKind) -> Material:
        return self.grades.default(kind)

    def bar_yield(self, name: str) -> float | None:
        readings = self.grades.readings(name, MaterialKind.STEEL)
        if not readings and re.fullmatch(r"(grade|gr\.?) ?\d\d", name.strip().casefold()):
            readings = self.grades.readings(f"A615 {name.strip()}", MaterialKind.STEEL)
        return min((reading.fy for reading in readings if reading.fy), default=None)

    def bolt_grade(self, name: str) -> str | None:
        return self.grades.bolt_grade(name)

    def section(self, name: str) -> Section | None:
        return self._section(name)

    def steel_table(self) -> Sequence[Section]:
        """The stock H sections, lightest first."""
        return self._stock

    @cached_property
    def _stock(self) -> tuple[Section, ...]:
        sections = filter(None, (build(Shape.H, row) for row in self.data.stock))
        return tuple(sorted(sections, key=lambda section: section.area))

    def role(self, text: str) -> Role | None:
        found = {hit.meaning for part in text.split(":") for hit in self._role_words.find(self._head(part))}
        return next((role for role in self.data.roles if role in found), None)

    def _head(self, text: str) -> str:
        words = spaced(text).split()
        end = next((at for at, word in enumerate(words) if at and word in self._qualifiers), len(words))
        return " ".join(words[:end])

    def names_bolt(self, text: str) -> bool:
        return bool(self._bolt_words.find(text))

    def names_anchor(self, text: str) -> bool:
        return bool(self._anchor_words.find(text))

    def class_role(self, lineage: Iterable[str], predefined_type: str = "") -> Role | None:
        """`lineage` is the IFC class, then its parents."""
        for name in lineage:
            for key in (f"{name}.{predefined_type}".casefold(), name.casefold()):
                if key in self._classes:
                    return None if self._classes[key] == "none" else Role(self._classes[key])
        return None

    def keys(self, set_name: str, name: str) -> list[str]:
        """What a property holds: "fy", "bars.top", ..."""
        entries = self._properties.get(squeezed(name), ())
        return [key for wanted, key in entries if not wanted or wanted == squeezed(set_name)]
