"""The quantities in a model."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..model.arrays import Floats
from ..model.elements import Model
from ..model.materials import Material, MaterialKind
from ..model.roles import Role
from ..model.sections import Section
from ..model.structure import Member, Other, Structure

STEEL_DENSITY = 7850.0
UNITS = {"concrete": "m3", "bars": "kg", "tendons": "kg", "steel": "kg", "piles": "m", "other": "m3"}
_NOT_MEASURED = (Role.IGNORED, Role.REINFORCEMENT, Role.TENDON, Role.BEARING, Role.TRACK, Role.EQUIPMENT)


@dataclass(frozen=True)
class Takeoff:
    amounts: dict[tuple[str, str], float]  # by item of `UNITS`, and its grade, size or material
    piles: int
    bare_concrete: float  # m3 that bears load and has no modelled bars
    unmeasured: tuple[str, ...]  # the names of elements that should have counted

    def total(self, item: str) -> float:
        return sum(amount for (name, _), amount in self.amounts.items() if name == item)


def take_off(model: Model, structure: Structure) -> Takeoff:
    amounts: dict[tuple[str, str], float] = defaultdict(float)
    piles = [member for member in structure.members if member.role is Role.PILE]
    for pile in piles:
        amounts["piles", _size(pile.section)] += pile.length
    bare = 0.0
    for part, volume, bears_load in _volumes(structure):
        kind = part.material.kind
        if kind is MaterialKind.CONCRETE:
            amounts["concrete", _grade(part.material)] += volume
            bare += volume if bears_load and not part.bars else 0.0
        elif kind is MaterialKind.STEEL:
            amounts["steel", _grade(part.material)] += volume * STEEL_DENSITY
        elif bears_load:
            amounts["other", str(kind)] += volume
    for group in model.bars:
        mass = sum(map(_length, group.paths)) * np.pi * group.diameter**2 / 4 * STEEL_DENSITY
        amounts["bars", f"{group.diameter * 1e3:.0f} mm"] += mass
    for tendon in (tendon for tendon in model.tendons if tendon.area):
        amounts["tendons", ""] += _length(tendon.path) * (tendon.area or 0.0) * STEEL_DENSITY
    return Takeoff(dict(sorted(amounts.items())), len(piles), bare, tuple(_unmeasured(model, structure)))


def _volumes(structure: Structure) -> Iterator[tuple[Member | Other, float, bool]]:
    """Each element once, net of overlaps and without its piles, and whether it bears load."""
    parts: dict[str, list[Member | Other]] = defaultdict(list)
    everything: list[Member | Other] = [*structure.members, *structure.others]
    for part in everything:
        parts[part.element.global_id].append(part)
    for global_id, own in parts.items():
        rest = [part for part in own if part.role not in _NOT_MEASURED and not _is_pile(part)]
        if rest:
            volume = structure.solid_weights.get(global_id, 0.0) / rest[0].material.unit_weight
            piles = (part for part in own if isinstance(part, Member) and _is_pile(part))
            volume -= sum(pile.section.area * pile.length for pile in piles)
            if volume > 0:
                yield rest[0], volume, any(isinstance(part, Member) or part.load_bearing for part in rest)


def _is_pile(part: Member | Other) -> bool:
    return isinstance(part, Member) and part.role is Role.PILE


def _unmeasured(model: Model, structure: Structure) -> Iterator[str]:
    names = {element.global_id: element.name or element.global_id for element in model.elements}
    for other in structure.others:
        lost = other.element.mesh is None and other.element.unreadable
        if lost and (other.role not in _NOT_MEASURED or other.role in (Role.REINFORCEMENT, Role.TENDON)):
            yield names[other.element.global_id]
    yield from (names.get(t.global_id, t.global_id) for t in model.tendons if not t.area)
    yield from (names[m.global_id] for m in structure.members if m.global_id not in structure.solid_weights)


def _grade(material: Material) -> str:
    return material.grade or material.name


def _size(section: Section) -> str:
    """Its outer size, to 10 mm, since a meshed circle measures a little under."""
    return f"{round(max(section.depth, section.width) * 100) * 10} mm"


def _length(path: Floats) -> float:
    return float(np.linalg.norm(np.diff(path, axis=0), axis=1).sum())
