"""Which members these rules take, and as what."""

import re
from collections.abc import Callable
from functools import wraps
from typing import TypeVar, cast

import numpy as np
import shapely

from ifccheck.checking.rule import Context
from ifccheck.model.arrays import Floats
from ifccheck.model.frame import Segment
from ifccheck.model.materials import MaterialKind
from ifccheck.model.roles import Role
from ifccheck.model.sections import Shape
from ifccheck.model.structure import Member

from ..index import index_of

T = TypeVar("T")

_BEAMS = {Role.GIRDER, Role.STRINGER, Role.CROSS_BEAM, Role.PIER_HEAD, Role.DECK, Role.SLAB}
_COLUMNS = {Role.COLUMN, Role.PILE, Role.CHORD, Role.DIAGONAL, Role.BRACING}
_PRESTRESSED = re.compile(
    r"pre.?stress|(pre|post).?tension|pra.?teg|pra.?tekan|pas[ck]a.?tarik|pra.?tarik|voorgespannen|voorspan"
    r"|spannbeton|spennbetong|(?<![a-z])(pci|psc|pcu|spun|pc[ -][iuvt])(?![a-z])",
    re.IGNORECASE,
)
_CORBEL = re.compile("corbel|korbel|konsol|ledge", re.IGNORECASE)


def is_concrete(member: Member) -> bool:
    """A slab with no material counts, so that its grade and bars are asked for."""
    kind = member.material.kind
    return kind is MaterialKind.CONCRETE or (kind is MaterialKind.UNKNOWN and member.is_slab)


def is_prestressed(member: Member) -> bool:
    element = member.element
    names = (element.name, element.object_type, element.profile_name, element.material.name)
    return bool(member.tendons) or any(_PRESTRESSED.search(name) for name in names)


def is_corbel(member: Member) -> bool:
    """By name, and too short for a beam."""
    return bool(_CORBEL.search(member.element.name)) and member.length < 4 * member.section.depth


def is_slab(member: Member) -> bool:
    return is_concrete(member) and member.is_slab and member.role in _BEAMS


def is_beam(member: Member) -> bool:
    return is_concrete(member) and not member.is_slab and member.role in _BEAMS and not is_corbel(member)


def is_factory_pile(member: Member) -> bool:
    """Spun or prestressed. Its strength is the maker's, and the foundation rules check it."""
    is_spun = member.section.shape is Shape.PIPE and not member.bars
    is_rated = is_spun or is_prestressed(member) or bool(member.element.data.get("pile.class"))
    return member.role is Role.PILE and is_concrete(member) and is_rated


def is_column(member: Member) -> bool:
    is_bar = is_concrete(member) and not member.is_slab
    return is_bar and member.role in _COLUMNS and not is_factory_pile(member)


def is_covered(member: Member) -> bool:
    return is_slab(member) or is_beam(member) or is_column(member)


def plan_of(segment: Segment, point: Floats) -> shapely.Polygon:
    """The outline in plan of a post at that point; of a level bar, a square as wide as it is."""
    along, section = (segment.end - segment.start) / segment.length, segment.section
    if abs(along[2]) < 0.7:
        return shapely.box(*(point[:2] - section.width / 2), *(point[:2] + section.width / 2))
    axes = np.array([np.cross(segment.up, along), segment.up])[:, :2]
    return shapely.transform(section.outline.convex_hull, lambda yz: point[:2] + yz @ axes)


def per_member(compute: Callable[[Member, Context], T]) -> Callable[[Member, Context], T]:
    """Lets the rules share one result for each member."""

    @wraps(compute)
    def cached(member: Member, context: Context) -> T:
        if (compute, member) not in context.scratch:
            context.scratch[compute, member] = compute(member, context)
        return cast(T, context.scratch[compute, member])

    return cached


@per_member
def rigid_nodes(member: Member, context: Context) -> dict[int, float]:
    """The nodes that take moment from it, each with its distance along the member."""
    nodes, position = {}, 0.0
    for index in member.segments:
        segment = context.structure.frame.segments[index]
        for node, releases, place in zip(segment.nodes, segment.releases, (0, segment.length), strict=True):
            if not (releases[4] and releases[5]):
                nodes[node] = position + place
        position += segment.length
    return nodes


def joints_with(member: Member, context: Context, roles: set[Role]) -> list[tuple[float, Member]]:
    """Where members of those roles are built into it, in order along it."""
    own = rigid_nodes(member, context)
    joints = [
        (own[node], other)
        for other in index_of(context.structure).members_at(own)
        if other.role in roles and other is not member
        for node in own.keys() & rigid_nodes(other, context).keys()
    ]
    return sorted(joints, key=lambda joint: joint[0])


def storeys(member: Member, context: Context, height: float) -> Floats:
    """(n, 2): the clear stretches of a column, between its ends and the beams built into it."""
    stretches, start = [], 0.0
    for position, beam in joints_with(member, context, _BEAMS):
        reach = beam.section.depth / 2
        if start + reach < position < height - reach:
            stretches.append((start, position - reach))
            start = position + reach
    return np.array([*stretches, (start, height)])


def framing_beams(member: Member, context: Context) -> set[Member]:
    return {beam for _, beam in joints_with(member, context, _BEAMS)}
