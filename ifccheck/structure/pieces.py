"""The working data of the rebuild: pieces of material, and the ties between them."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TypeVar

from ..geometry.bar import Bar
from ..geometry.box import Box
from ..geometry.solid import Solid
from ..model.arrays import Floats
from ..model.elements import Element
from ..model.materials import Material, MaterialKind
from ..model.roles import Role

T = TypeVar("T", bound=Hashable)

_METALS = (MaterialKind.STEEL, MaterialKind.ALUMINIUM)
CONTACT = 0.06  # real models meet with anything from a 40 mm overlap to a 20 mm gap
SEAT_GAP = 0.45  # the room left for bearings that are not modelled


class Form(Enum):
    BAR = auto()
    SLAB = auto()
    BLOCK = auto()  # a rigid body
    BEARING = auto()
    LOAD = auto()  # only its weight counts
    ASIDE = auto()


BEARS_LOAD = (Form.BAR, Form.SLAB, Form.BLOCK)


@dataclass(eq=False, slots=True)
class Piece:
    """An element, or one body of an element that holds several."""

    element: Element
    solid: Solid
    material: Material
    form: Form
    hint: Role | None = None
    forced: bool = False  # the engineer gave the role, so geometry does not overrule it
    bar: Bar | None = None
    role: Role | None = None
    reason: str = ""  # why it is not a member
    unchecked: bool = False  # it may bear load, though the analysis does not let it
    overlap: float = 0.0  # volume that another piece already counts
    flipped: bool = False  # its axis was turned round to follow the bridge
    absorbed: tuple["Piece", ...] = ()  # the other plates of a built-up member
    notes: list[str] = field(default_factory=list)

    @property
    def global_id(self) -> str:
        return self.element.global_id

    @property
    def axis(self) -> Bar:
        assert self.bar is not None
        return self.bar

    @property
    def boxes(self) -> tuple[Box, ...]:
        return self.bar.boxes if self.bar else (self.solid.box,)

    @property
    def is_metal(self) -> bool:
        return self.material.kind in _METALS

    @property
    def is_level(self) -> bool:
        return self.form is Form.BAR and self.axis.steepness < 0.26

    @property
    def is_upright(self) -> bool:
        return self.form is Form.BAR and self.axis.steepness > 0.94

    @property
    def weight(self) -> float:
        return max(self.solid.volume - self.overlap, 0.0) * self.material.unit_weight

    def become(self, form: Form, role: Role | None, reason: str = "") -> None:
        self.form, self.role, self.reason = form, self.hint if self.forced else role, reason


class Kind(Enum):
    RIGID = auto()
    SEAT = auto()  # a beam lying on another: held in place, free to rock
    BEARING = auto()  # modelled or assumed; its fixity comes from its place in the bridge
    UNDER_SLAB = auto()  # a beam that a slab lies on, along its length
    LATERAL = auto()  # a pile held sideways by the ground


@dataclass(eq=False, slots=True)
class Tie:
    """`upper` is the one carried, where that is known. With no `lower`, the tie goes to the ground."""

    kind: Kind
    upper: Piece
    lower: Piece | None
    at_upper: Floats
    at_lower: Floats
    bearing: Piece | None = None
    fixity: str | None = None  # given in the project file
    weak: bool = False  # a touch at the side, which counts only where nothing better holds the piece
    inline: bool = False  # two bars end to end

    @staticmethod
    def at(kind: Kind, upper: Piece, lower: Piece | None, point: Floats, *, weak: bool = False) -> "Tie":
        return Tie(kind, upper, lower, point, point, weak=weak)

    @property
    def ends(self) -> list[tuple[Piece, Floats]]:
        upper = self.upper, self.at_upper
        return [upper, (self.lower, self.at_lower)] if self.lower else [upper]


def of_form(pieces: Iterable[Piece], *forms: Form) -> list[Piece]:
    return [piece for piece in pieces if piece.form in forms]


def groups(items: Iterable[T], pairs: Iterable[tuple[T, T | None]]) -> list[list[T]]:
    """The connected sets of `items`, each in the order given."""
    sets: dict[T | None, list[T]] = {item: [item] for item in items}
    for a, b in pairs:
        large, small = sets.get(a), sets.get(b)
        if large and small and large is not small:
            if len(large) < len(small):
                large, small = small, large
            large += small
            sets.update(dict.fromkeys(small, large))
    found: dict[T, list[T]] = {}
    for item, joined in sets.items():
        assert item is not None
        found.setdefault(joined[0], []).append(item)
    return list(found.values())


def tied_groups(pieces: Iterable[Piece], ties: Iterable[Tie], *kinds: Kind) -> list[list[Piece]]:
    return groups(pieces, ((tie.upper, tie.lower) for tie in ties if not kinds or tie.kind in kinds))


def group_index(sets: Iterable[Iterable[Piece]]) -> dict[Piece, int]:
    return {piece: index for index, group in enumerate(sets) for piece in group}


def ties_by_group(sets: list[list[Piece]], ties: Iterable[Tie]) -> list[list[Tie]]:
    """For each set, the ties whose upper piece is in it."""
    index = group_index(sets)
    own: list[list[Tie]] = [[] for _ in sets]
    for tie in ties:
        if tie.upper in index:
            own[index[tie.upper]].append(tie)
    return own


def ids(pieces: Iterable[Piece]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(piece.global_id for piece in pieces))
