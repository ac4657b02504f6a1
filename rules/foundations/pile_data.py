"""What the model and the project file say about a pile: its kind, how it went in, and its soil."""

import re
from dataclasses import dataclass
from functools import cached_property

import shapely

from ifccheck.checking.rule import CannotCheck
from ifccheck.model.materials import MaterialKind
from ifccheck.model.notes import Need
from ifccheck.model.sections import Shape
from ifccheck.model.structure import Member
from ifccheck.project.schema import Project
from ifccheck.text import Text

from ..concrete.scope import is_factory_pile
from . import spun
from .boreholes import log_for
from .groups import Group, Pile
from .settings import Installation, PileEntry, Settings, merged, settings
from .shaft import Shaft
from .soil import Log

CLASS_NEED = Need(
    "pile-class",
    Text("class of a spun or prestressed pile"),
    "piles",
    'pile_class = "A2"  # or the maker\'s allowable_load, cracking_moment and ultimate_moment',
    Text("Set the property PileClass."),
)
_WORDS: dict[Installation, str] = {
    "prebored": r"pre.?bor|pra.?bor|inner.?bor",
    "bored": r"\b(bored?|bor|borepile|drilled|strauss)\b",
    "driven": r"\b(driven|pancang|dipancang|jacked)\b",
}


@dataclass(frozen=True, eq=False)
class PileData:
    pile: Pile
    group: Group
    project: Project

    @property
    def options(self) -> Settings:
        return settings(self.project)

    @cached_property
    def given(self) -> PileEntry:
        elements = [*((m.element, m.role) for m in self.pile.members), *self.group.carried]
        return merged(PileEntry, self.project.table("piles", list[PileEntry]), elements)

    @cached_property
    def log(self) -> Log:
        elements = [*((m.element, m.role) for m in self.pile.members), *self.group.carried]
        return log_for(self.project, elements, self.group.heads.mean(axis=0))

    @property
    def upper(self) -> Member:
        return self.pile.members[-1]

    @property
    def rigidity(self) -> float:
        return min(m.material.modulus * min(m.section.iy, m.section.iz) for m in self.pile.members)

    @cached_property
    def _stated_installation(self) -> Installation | None:
        element = self.upper.element
        text = " ".join((str(element.data.get("pile.installation", "")), element.name, element.object_type))
        named = (kind for kind, words in _WORDS.items() if re.search(words, text.replace("_", " "), re.I))
        return self.given.installation or next(named, None)

    @property
    def installation(self) -> Installation:
        """Where nothing says, the way that gives its kind of pile the least."""
        member = self.upper
        is_cast = member.material.kind is MaterialKind.CONCRETE and not member.material.precast
        return self._stated_installation or (
            "bored" if is_cast and not is_factory_pile(member) else "prebored"
        )

    @cached_property
    def shaft(self) -> Shaft:
        pile, ground, lowest = self.pile, self.log.ground_level, self.pile.members[0]
        if pile.axis[2] < 0.7:
            raise CannotCheck(Text("It leans more than 45°, which is beyond the methods for piles."))
        hulls = [shapely.convex_hull(member.section.outline) for member in pile.members]
        is_closed = self.given.closed_tip
        if is_closed is None:
            is_closed = lowest.material.kind is not MaterialKind.STEEL
        return Shaft(
            round(min(min(m.section.depth, m.section.width) for m in pile.members), 4),
            round(hulls[0].area if is_closed else lowest.section.area, 6),
            round(min(hull.length for hull in hulls), 4),
            round(float(ground - pile.head[2]), 3),
            round(float(ground - pile.tip[2]), 3),
            self.installation,
            round(min(m.section.area * m.material.unit_weight for m in pile.members)),
            round(float(1 / pile.axis[2]), 4),
            self.given.penetration,
        )

    @property
    def assumptions(self) -> tuple[str, ...]:
        """Those of its resistance in the soil."""
        notes = []
        if self._stated_installation is None:
            notes.append(
                Text("Nothing says that the pile is driven, so it is taken to stand in a bored hole.")
            )
        if self.given.closed_tip is None and self.pile.members[0].section.shape in (Shape.PIPE, Shape.BOX):
            is_steel = self.pile.members[0].material.kind is MaterialKind.STEEL
            notes.append(Text("Its tip is open.") if is_steel else Text("Its tip is closed or plugged."))
        return tuple(notes)

    def rated(self, member: Member, key: str) -> float:
        """A field of a factory-made pile's `Rating`: the project file's, or else the catalogue's."""
        if (value := getattr(self.given, key)) is not None:
            return float(value)
        name = self.given.pile_class or str(member.element.data.get("pile.class", ""))
        if not name:
            raise CannotCheck(Text("Its class is not given."), CLASS_NEED)
        section, fc = member.section, member.material.fc
        found = spun.rating(section.depth, section.web, name) if section.shape is Shape.PIPE else None
        if found is None or (fc is not None and fc < spun.LEAST_FC):
            reason = Text("The table of spun piles has no class {name} of its size and concrete.", name=name)
            raise CannotCheck(reason, CLASS_NEED)
        return float(getattr(found, key))
