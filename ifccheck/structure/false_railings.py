"""Bars that are named as railings, and so only weighed, though they sit where a member would."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ..geometry.box import near_pairs
from ..model.arrays import as_point
from ..model.notes import Finding, Need
from ..model.roles import Role
from ..text import Text
from .pieces import BEARS_LOAD, CONTACT, Form, Piece, of_form

_GUSSET = 0.6  # how far short of its joint a member may stop
_ROLE_NEED = Need(
    "railing-or-member",
    Text("whether a railing bears load"),
    "elements",
    'set_role = "railing"  # or what it is: "cross_beam", "diagonal", "bracing", ...',
    Text("If it is a member, give it a name and a class that say so."),
)


def false_railings(pieces: list[Piece]) -> Iterator[Finding]:
    """The rest of the structure was analysed without them, so only they are stopped from passing."""
    rails = [p for p in of_form(pieces, Form.LOAD) if p.hint is Role.RAILING and not p.forced and _is_bar(p)]
    members = of_form(pieces, *BEARS_LOAD)
    near: dict[Piece, list[Piece]] = defaultdict(list)
    for i, j in near_pairs([p.solid.box for p in rails], [p.solid.box for p in members], _GUSSET):
        near[rails[i]].append(members[j])
    for rail, others in near.items():
        if _joins_members(rail, others) or _carries(rail, others):
            rail.unchecked = True
            message = Text(
                "{name} is named as a railing and was taken only as a weight, but it joins or carries "
                "members, so it may bear load.",
                name=rail.element.name,
            )
            point = as_point(rail.solid.centroid)
            yield Finding("false_railing", message, (rail.global_id,), point, True, _ROLE_NEED)


def _is_bar(piece: Piece) -> bool:
    length, width, _ = piece.solid.box.size
    return bool(length >= max(0.3, 2 * width) and width < 1.0)


def _is_level(rail: Piece) -> bool:
    return bool(abs(rail.solid.box.axes[0, 2]) < 0.26)


def _joins_members(rail: Piece, others: list[Piece]) -> bool:
    """A true rail may run between truss members, but it is lighter than they are, and above the floor."""
    box = rail.solid.box
    reach = np.linspace(0, _GUSSET if rail.is_metal else CONTACT, 13) + box.size[0] / 2
    first, last = (
        {p for p in others if any(b.distance(probe).min() <= CONTACT / 2 for b in p.boxes)}
        for probe in (box.centre + np.outer(sign * reach, box.axes[0]) for sign in (-1, 1))
    )
    if not (first - last and last - first):
        return False
    if not _is_level(rail):
        return True
    bars = [piece for piece in first | last if piece.form is Form.BAR and piece.is_metal == rail.is_metal]
    area = rail.solid.volume / box.size[0]
    is_as_heavy = any(area >= 0.5 * piece.axis.section.area for piece in bars)
    return is_as_heavy or any(piece.is_level and _crosses(rail, piece) for piece in bars)


def _crosses(rail: Piece, beam: Piece) -> bool:
    return bool(abs(rail.solid.box.axes[0] @ beam.axis.direction) < 0.9)


def _carries(rail: Piece, others: list[Piece]) -> bool:
    """A slab or a beam lies on it, as on a bracket or a stub."""
    solid = rail.solid
    return any(
        (other.form is Form.SLAB or other.is_level)
        and other.solid.centroid[2] > solid.top
        and solid.box.gap(other.solid.box) <= CONTACT / 2
        and other.solid.plan_hull.intersection(solid.plan_hull).area > 0.3 * solid.box.size[2] ** 2
        for other in others
    )
