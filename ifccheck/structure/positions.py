"""What pieces are by their place: bearings, kerbs, footings, walls, piles and slabs on the ground."""

import numpy as np

from ..model.materials import MaterialKind
from ..model.roles import Role
from ..text import Text
from .contacts import Contacts
from .corbels import find_corbels
from .forms import LIES_ON_DECK, MASSIVE, sort_again
from .pieces import BEARS_LOAD, CONTACT, SEAT_GAP, Form, Piece, of_form

_KERB_HEIGHT = 0.12
_PAD_GAP = 0.15  # for plates and mortar that may not be modelled


def mark_possible_bearings(pieces: list[Piece]) -> list[tuple[Piece, Form]]:
    """Squat pads, with the form that each goes back to if nothing rests on it."""
    marked = []
    for piece in of_form(pieces, Form.BLOCK, Form.BAR, Form.LOAD):
        length, width, height = piece.solid.plan_box.size
        kind = piece.material.kind
        if piece.forced or (piece.form is Form.LOAD and piece.role is not Role.PLATE):
            continue
        squat = 0.12 <= width <= length <= min(1.5, 3 * width) and height <= min(0.5, 1.5 * width)
        solid_pad = piece.solid.volume > 0.5 * length * width * height and height >= 0.04
        not_masonry = kind not in (MaterialKind.CONCRETE, MaterialKind.MASONRY, MaterialKind.TIMBER)
        if squat and (kind is MaterialKind.RUBBER or (solid_pad and not_masonry)):
            marked.append((piece, piece.form))
            piece.form = Form.BEARING
    return marked


def sort_by_position(
    pieces: list[Piece], pads: list[tuple[Piece, Form]], contacts: Contacts
) -> dict[Piece, Piece]:
    """Returns the corbels, each with its host."""
    for pad, form in pads:
        carried = [p for p in contacts.above(pad, _PAD_GAP + 0.1) if p.is_level or p.form is Form.SLAB]
        packs = pad.is_metal and any(p.is_metal and p.is_level for p in contacts.beneath(pad))
        if carried and not packs:
            pad.role = Role.BEARING
        else:
            pad.form = form
    for piece in of_form(pieces, Form.BLOCK):
        if not piece.forced and piece.hint in MASSIVE and _is_on_bearings(piece, contacts):
            sort_again(piece)  # an end beam that is named after its abutment
    for piece in of_form(pieces, *BEARS_LOAD):
        if not piece.forced and (role := _riding_role(piece, contacts)):
            piece.become(Form.LOAD, role)
    corbels = find_corbels(pieces, contacts)
    for piece in sorted(of_form(pieces, Form.BAR, Form.SLAB), key=lambda piece: piece.solid.bottom):
        if not piece.forced and not piece.is_metal and not piece.is_upright and _is_massive(piece, contacts):
            piece.become(Form.BLOCK, None)
    for piece in of_form(pieces, Form.BAR):
        if _is_wall_panel(piece, contacts):
            piece.become(Form.BLOCK, None)
    for piece in of_form(pieces, Form.BLOCK):
        _sort_block(piece, contacts)
    for piece in of_form(pieces, Form.BAR):
        if _is_pile(piece, contacts):
            piece.role = Role.PILE
    return corbels


def _is_on_bearings(piece: Piece, contacts: Contacts) -> bool:
    return any(contacts.is_on(piece, pad, _PAD_GAP) for pad in contacts.near(piece, Form.BEARING))


def _riding_role(piece: Piece, contacts: Contacts) -> Role | None:
    """Surfacing, footways and kerbs lie on a slab or along its edge, and add only weight."""
    if piece.is_upright or piece.is_metal:
        return None
    if _is_haunch(piece, contacts):
        return Role.DECK
    slabs = contacts.near(piece, Form.SLAB)
    hint = piece.hint if piece.hint in LIES_ON_DECK else None
    if piece.form is Form.SLAB:
        if contacts.seated_share(piece, slabs) > 0.6 and not _carries(piece, contacts):
            # Traffic runs over a topping that is laid in strips, so only a raised one narrows the road.
            raised = piece.solid.volume > _KERB_HEIGHT * piece.solid.plan_hull.area
            return hint or (Role.FOOTWAY if raised and piece.solid.plan_box.size[1] < 3 else Role.SURFACING)
        return (
            hint if hint and not _is_held_up(piece, contacts) and not _adjoins_deck(piece, contacts) else None
        )
    if not slabs or _carries(piece, contacts) or contacts.near(piece, Form.BEARING):
        return hint if hint and not _is_held_up(piece, contacts) else None
    length = piece.solid.plan_box.size[0]
    touched = [(slab, contacts.touch(piece, slab)) for slab in slabs]
    touched = [(slab, points) for slab, points in touched if len(points)]
    if (
        not touched
        or np.ptp(np.vstack([p for _, p in touched]) @ piece.solid.plan_box.axes[0]) < 0.6 * length
    ):
        return hint
    slab = max(touched, key=lambda pair: len(pair[1]))[0]
    upstand = (
        slab.solid.box.axes[2]
        * np.sign(slab.solid.box.axes[2, 2])
        @ (piece.solid.centroid - slab.solid.centroid)
    )
    on_columns = any(other.is_upright for other in contacts.beneath(piece))
    if hint or (upstand > 0.05 and not on_columns):
        return hint or (Role.KERB if piece.solid.box.size[1] < 2 else Role.WALL)
    return None


def _is_haunch(piece: Piece, contacts: Contacts) -> bool:
    """A thin strip between a beam and its slab."""
    if not piece.is_level or piece.axis.section.depth > 0.25:
        return False
    beams = [beam for beam in contacts.near(piece, Form.BAR) if beam.is_level]
    return any(_lies_along(piece, beam, contacts) for beam in beams) and any(
        other.form is Form.SLAB for other in contacts.above(piece)
    )


def _is_held_up(piece: Piece, contacts: Contacts) -> bool:
    """By beams, columns or bearings, unlike a road that lies on the ground."""
    beneath = contacts.beneath(piece, _PAD_GAP)
    return any(p.form in (Form.BAR, Form.BEARING) and p.hint not in LIES_ON_DECK for p in beneath)


def _adjoins_deck(piece: Piece, contacts: Contacts) -> bool:
    """A verge that is cast beside the deck slab cantilevers from it."""
    way = piece.solid.plan_box.axes[0]
    for slab in contacts.near(piece, Form.SLAB):
        if _is_held_up(slab, contacts) and len(points := contacts.touch(piece, slab)):
            alongside = abs(way @ slab.solid.plan_box.axes[0]) > 0.9
            if alongside and np.ptp((points - points[0]) @ way) > 0.6 * piece.solid.plan_box.size[0]:
                return True
    return False


def _carries(piece: Piece, contacts: Contacts) -> bool:
    """A column or a bearing stands on it, or a girder or a slab that is well above its own level."""
    for other in contacts.near(piece, *BEARS_LOAD, Form.BEARING):
        standing = other.form is Form.BEARING or (other.is_upright and not other.is_metal)
        spanning = other.form is Form.SLAB or (other.is_level and other.axis.size > 0.25)
        raised = (
            spanning and other.solid.centroid[2] > piece.solid.bottom + 1.0 and not _in_line(piece, other)
        )
        if (standing or raised) and contacts.is_on(other, piece, SEAT_GAP):
            return True
    return False


def _in_line(piece: Piece, other: Piece) -> bool:
    """Such as a parapet on its kerb."""
    return other.is_level and abs(other.axis.direction @ piece.solid.plan_box.axes[0]) > 0.9


def _is_massive(piece: Piece, contacts: Contacts) -> bool:
    """It does not span: it lies on the ground or on blocks, or caps piles under a column or wall."""
    if _is_on_bearings(piece, contacts):
        return False
    blocks = contacts.near(piece, Form.BLOCK)
    if contacts.seated_share(piece, blocks) > 0.6 or any(_lies_along(piece, b, contacts) for b in blocks):
        return True
    standing = [p for p in contacts.above(piece, _PAD_GAP) if p.solid.top > piece.solid.top + CONTACT]
    beneath = contacts.beneath(piece, SEAT_GAP)
    bears_deck = any(p.form is Form.BEARING for p in contacts.above(piece, _PAD_GAP))
    if beneath and piece.form is Form.SLAB and bears_deck and all(p.form is Form.BLOCK for p in beneath):
        return True
    if beneath:
        tall = [p for p in standing if p.solid.top > piece.solid.top + 1.0 and not p.is_metal]
        on_piles = all(p.is_upright and not contacts.beneath(p) for p in beneath)
        thick = piece.solid.volume / piece.solid.plan_hull.area >= 0.45
        return on_piles and thick and any(p.is_upright or p.form is Form.BLOCK for p in tall)
    if piece.form is Form.SLAB:
        return any(p.hint not in LIES_ON_DECK for p in standing)
    # A beam with nothing under it may hang between others. Bearings or crossing girders show a seat.
    crossing = [p for p in standing if p.is_level and abs(p.axis.direction @ piece.axis.direction) < 0.8]
    seated = [p for p in crossing if len(contacts.seat(p, piece, _PAD_GAP, 0.1))]
    hung = any(p not in standing and len(contacts.touch(piece, p)) for p in contacts.near(piece, Form.BAR))
    deep = piece.axis.length < 8 * piece.solid.plan_box.size[2]  # a wall, too deep to be a girder
    return not hung and bool(
        seated
        or (deep and standing)
        or any(p.form in (Form.BEARING, Form.BLOCK) or p.is_upright for p in standing)
    )


def _lies_along(piece: Piece, block: Piece, contacts: Contacts) -> bool:
    """Such as a back wall on its abutment."""
    if piece.form is not Form.BAR or not len(seat := contacts.seat(piece, block, CONTACT / 2)):
        return False
    return bool(np.ptp((seat - seat[0]) @ piece.axis.direction) > 0.7 * piece.axis.length)


def _is_wall_panel(piece: Piece, contacts: Contacts) -> bool:
    """Upright and flat, with nothing on it."""
    if piece.forced or piece.is_metal or not piece.is_upright or piece.hint in (Role.COLUMN, Role.PILE):
        return False
    _, width, thickness = piece.solid.box.size
    return bool(width > 3 * thickness) and not contacts.above(piece, SEAT_GAP)


def _sort_block(piece: Piece, contacts: Contacts) -> None:
    """A block that holds nothing up and stands on a member is a weight on that member."""
    if piece.forced or contacts.above(piece, SEAT_GAP):
        return
    beneath = contacts.beneath(piece)
    if beneath and all(p.form is Form.SLAB or p.is_level for p in beneath):
        piece.become(Form.LOAD, piece.hint if piece.hint in MASSIVE else Role.EQUIPMENT)
    elif piece.solid.volume < 0.02:
        piece.become(Form.LOAD, Role.PLATE, Text("Too small to be a member."))


def _is_pile(piece: Piece, contacts: Contacts) -> bool:
    if piece.forced or piece.axis.direction[2] < 0.85:
        return piece.forced and piece.hint is Role.PILE
    foot, head = piece.axis.points[[0, -1]]
    near = contacts.near(piece, *BEARS_LOAD, Form.BEARING)
    if piece.hint is Role.PILE:
        # It may have a shoe or a bell at its tip, but not a beam or a cap.
        broad = [
            p for p in near if not p.is_upright and p.solid.plan_box.size[0] > max(2, 3 * piece.axis.size)
        ]
        return not any(p.solid.box.distance(foot) < _PAD_GAP and p.solid.bottom < foot[2] for p in broad)
    if any(other.solid.box.distance(foot) < SEAT_GAP and not other.is_upright for other in near):
        return False
    capping = [other for other in near if other.solid.box.distance(head) < _PAD_GAP and not other.is_metal]
    slender = piece.axis.length > 15 * piece.axis.size and piece.hint is not Role.COLUMN
    return (
        any(other.form is Form.BLOCK and other.hint is not Role.PIER_HEAD for other in capping)
        and (piece.hint is not Role.COLUMN)
    ) or bool(slender and capping)


def count_overlaps_once(pieces: list[Piece], contacts: Contacts) -> None:
    """Shared concrete is taken from the smaller piece. Steel overlaps are slight, and stay counted."""
    solid = [piece for piece in pieces if piece.form is not Form.ASIDE and not piece.is_metal]
    order = {piece: (piece.solid.volume, index) for index, piece in enumerate(solid)}
    for small in solid:
        for large in contacts.near(small, *BEARS_LOAD, Form.LOAD):
            if (
                large in order
                and order[large] > order[small]
                and small.solid.box.gap(large.solid.box) < -1e-3
            ):
                found = contacts.stack(small, large)
                small.overlap += found.shared_volume if found else 0.0
        small.overlap = min(small.overlap, small.solid.volume)
