"""Corbels, ledges and plinths: they hand what rests on them to the member that they are cast onto."""

from ..model.materials import MaterialKind
from ..model.roles import Role
from ..text import Text
from .contacts import Contacts
from .pieces import CONTACT, Form, Piece, Tie, of_form

_FURTHEST_REACH = 1.2


def find_corbels(pieces: list[Piece], contacts: Contacts) -> dict[Piece, Piece]:
    """Each corbel, with its host."""
    hosts = {}
    for piece in of_form(pieces, Form.BAR, Form.BLOCK):
        if piece.is_metal or piece.forced or piece.is_upright:
            continue
        larger = [bar for bar in contacts.near(piece, Form.BAR) if bar.solid.volume > 3 * piece.solid.volume]
        # A seat on masonry or gabions must spread its load by itself.
        concrete = [bar for bar in larger if bar.material.kind is MaterialKind.CONCRETE]
        found = [bar for bar in concrete if _is_cast_onto(piece, bar, contacts)]
        if len(found) == 1:
            hosts[piece] = found[0]
    for piece in hosts:
        piece.become(Form.BLOCK, Role.CORBEL)
    return hosts


def _is_cast_onto(piece: Piece, bar: Piece, contacts: Contacts) -> bool:
    if bar.solid.box.distance(piece.solid.box.corners).max() > _FURTHEST_REACH:
        return False
    beside = bar.solid.bottom - CONTACT <= piece.solid.bottom and piece.solid.top <= bar.solid.top + CONTACT
    if not (beside or (bar.is_level and contacts.seated_share(piece, [bar]) > 0.6)):
        return False
    carried = [
        p for p in contacts.above(piece, 0.3) if p.form is Form.BEARING or (p.is_level and p is not bar)
    ]
    return bool(carried) and len(contacts.touch(piece, bar)) > 0


def through_corbels(ties: list[Tie], hosts: dict[Piece, Piece]) -> list[Tie]:
    kept = []
    for tie in ties:
        if tie.lower in hosts and tie.lower and tie.upper not in hosts and not tie.weak:
            tie.lower = hosts[tie.lower]
        if tie.upper not in hosts and tie.lower not in hosts and tie.upper is not tie.lower:
            kept.append(tie)
    for piece, host in hosts.items():
        reason = Text(
            "Cast onto {name}, which takes its weight and what rests on it.", name=host.element.name
        )
        piece.become(Form.LOAD, Role.CORBEL, reason)
        piece.unchecked = True
    return kept
