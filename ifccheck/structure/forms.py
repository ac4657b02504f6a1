"""What each solid is by its shape alone: a bar, a slab, a block, or only a weight."""

from dataclasses import replace

import numpy as np
import shapely

from ..geometry.bar import Bar, bar_from_prism, bar_from_solid, is_thin_walled
from ..geometry.box import near_pairs
from ..geometry.solid import Solid
from ..model.arrays import UP
from ..model.materials import MaterialKind
from ..model.roles import CARRIED, PARTS, Role
from ..model.sections import Shape
from ..text import Text
from .pieces import Form, Piece, groups, of_form

MASSIVE = frozenset({Role.ABUTMENT, Role.FOOTING, Role.CAP, Role.WALL})
_SLABS = frozenset({Role.DECK, Role.SLAB})
# These words are also used for things that do bear load, so their position decides.
LIES_ON_DECK = frozenset({Role.KERB, Role.FOOTWAY, Role.SURFACING})
_NEVER_STRUCTURAL = {MaterialKind.ASPHALT: Role.SURFACING, MaterialKind.SOIL: Role.FILL}
_MISLEADING = frozenset({Role.RAILING, Role.TRACK, Role.EQUIPMENT, Role.FASTENER})
_TIER_SLICES = 30
_NEXT_MEMBER = 3.0  # m; one that continues a bar starts within this of it
_PLAN = np.array([UP, *np.eye(3)[:2]])


def sort_by_shape(piece: Piece) -> list[Piece]:
    """The piece with its form, or the several pieces that it holds."""
    if _settled_by_name(piece):
        return [piece]
    bodies = _bodies(piece)
    if len(bodies) == 1:
        return [_shaped(piece)]
    # The name and the extrusion describe the whole, and say little about each body.
    whole = replace(piece.element, prism=None)
    pieces = [replace(piece, element=whole, solid=body, notes=[]) for body in bodies]
    for one in pieces:
        if (one.hint in MASSIVE and _is_post(one.solid)) or (
            one.hint is Role.COLUMN and not _stands(one.solid, 1)
        ):
            one.hint, one.forced = None, False
    return [_shaped(one) for one in pieces]


def sort_again(piece: Piece) -> None:
    """For a piece whose name has proved misleading."""
    piece.hint = piece.role = None
    _shaped(piece)


def doubt_names(pieces: list[Piece]) -> None:
    """A deep beam on bearings or under a slab is a member, even if called a railing, a rail or an anchor."""
    named = [p for p in of_form(pieces, Form.LOAD) if p.hint in _MISLEADING and _may_be_misnamed(p)]
    others = of_form(pieces, Form.BEARING, Form.SLAB, Form.BAR)
    near: dict[Piece, list[Piece]] = {piece: [] for piece in named}
    for i, j in near_pairs(
        [p.solid.box for p in named], [p.solid.box for p in others], _NEXT_MEMBER
    ).tolist():
        near[named[i]].append(others[j])
    for piece, around in near.items():
        pads, slabs = ([p.solid for p in of_form(around, form)] for form in (Form.BEARING, Form.SLAB))
        bars = [p.solid for p in of_form(around, Form.BAR) if p.is_metal]
        solid = piece.solid
        length, _, height = solid.plan_box.size
        stout = solid.box.size[0] > 3 and solid.box.size[2] > 0.1
        if stout and (piece.hint is Role.FASTENER or any(_continues(solid, bar) for bar in bars)):
            if _shaped(replace(piece, hint=None, role=None)).form is Form.BAR:
                sort_again(piece)
            continue
        if length < 3 or height < 0.25:
            continue
        on_pad = any(pad.top < solid.centroid[2] and solid.box.gap(pad.box) < 0.1 for pad in pads)
        covered = sum(
            slab.plan_hull.intersection(solid.plan_hull).area
            for slab in slabs
            if slab.centroid[2] > solid.centroid[2] + 0.2 and solid.box.gap(slab.box) < 0.06
        )
        if on_pad or (covered > 0.7 * solid.plan_hull.area and piece.hint is not Role.EQUIPMENT):
            trial = _shaped(replace(piece, hint=None, role=None))
            if trial.is_level:
                sort_again(piece)


def _may_be_misnamed(piece: Piece) -> bool:
    if piece.forced or piece.element.class_role or piece.material.kind in _NEVER_STRUCTURAL:
        return False
    return bool(max(piece.solid.box.size[0], piece.solid.plan_box.size[0]) >= 3)


def _continues(solid: Solid, bar: Solid) -> bool:
    """End to end, and of much the same size."""
    one, two = solid.box, bar.box
    if abs(one.axes[0] @ two.axes[0]) < 0.99 or not 0.7 < one.size[1] / two.size[1] < 1.4:
        return False
    along, *aside = np.abs(one.axes @ (two.centre - one.centre))
    return bool(max(aside) < one.size[2] / 2 and abs(along - (one.size[0] + two.size[0]) / 2) < 0.5)


def _settled_by_name(piece: Piece) -> bool:
    hint = piece.hint
    if hint is Role.IGNORED:
        piece.become(Form.ASIDE, hint, Text("Marked as no part of the structure."))
    elif hint is Role.APPROACH_SLAB:
        piece.become(Form.ASIDE, hint, Text("An approach slab: taken to rest on the ground."))
    elif not piece.forced and piece.material.kind in _NEVER_STRUCTURAL:
        piece.become(Form.LOAD, hint if hint in CARRIED else _NEVER_STRUCTURAL[piece.material.kind])
    elif hint in PARTS | CARRIED and (piece.forced or hint not in LIES_ON_DECK | {Role.PLATE}):
        piece.become(Form.LOAD, hint)
    elif hint is Role.BEARING and (piece.forced or _could_be_bearing(piece.solid)):
        piece.become(Form.BEARING, hint)
    else:
        return False
    return True


def _could_be_bearing(solid: Solid) -> bool:
    _, width, height = solid.plan_box.size
    return bool(height < 0.8 and width < 2 and (solid.plan_box.size[0] < 3 or height < 0.3))


def _stands(solid: Solid, slenderness: float) -> bool:
    box = solid.box
    leaning = abs(box.axes[0, 2]) > 0.85 and box.size[0] >= slenderness * box.size[1]
    return bool(leaning or solid.plan_box.size[2] >= slenderness * solid.plan_box.size[0])


def _is_post(solid: Solid) -> bool:
    return _stands(solid, 4) and bool(solid.box.size[1] < 2 * solid.box.size[2])


def _bodies(piece: Piece) -> list[Solid]:
    if piece.element.prism and len(shapely.get_parts(piece.element.prism.outline)) == 1:
        tiered = not piece.is_metal and abs(piece.element.prism.sweep[2]) < 1e-3
        return _tiers(piece.solid, piece.hint) if tiered else [piece.solid]
    if piece.solid.box.size[0] < 1.0:
        return [piece.solid]
    shells = piece.solid.shells
    bodies = _gathered(piece) if 1 < len(shells) <= 400 else [piece.solid]
    return bodies if piece.is_metal else [tier for body in bodies for tier in _tiers(body, piece.hint)]


def _gathered(piece: Piece) -> list[Solid]:
    """Shells that run together, such as flanges and a web, are one body. A pile and its cap are two."""
    shells = [replace(piece, solid=shell) for shell in piece.solid.shells if shell.volume > 0]
    boxes = [shell.solid.box for shell in shells]
    pairs = []
    for i, j in near_pairs(boxes, boxes, 0.03):
        a, b = sorted((boxes[i], boxes[j]), key=lambda box: -box.size[0])
        small = min(shells[i].solid.volume, shells[j].solid.volume) < 0.02 * piece.solid.volume
        fitting = small and b.size[0] < 1.5 * a.size[1] and (piece.is_metal or b.size[0] < 2)
        in_line = abs(a.axes[0] @ b.axes[0]) > 0.95 and (piece.is_metal or b.size[1] > 0.6 * a.size[1])
        if i < j and (fitting or in_line) and a.gap(b) < 0.03:
            pairs.append((shells[i], shells[j]))
    bodies = groups(shells, pairs)
    if len(bodies) < 2:
        return [piece.solid]
    return [Solid.of(*(shell.solid for shell in body)) for body in bodies]


def _tiers(solid: Solid, hint: Role | None) -> list[Solid]:
    """Cuts a pier or a pile group made as one body where its legs meet its head or cap."""
    length, _, height = solid.plan_box.size
    if height < max(2.0, length / 10) or solid.volume > 0.8 * solid.plan_box.size.prod():
        return [solid]

    def cut(level: float) -> shapely.Geometry:
        return solid.slice(np.append(solid.vertices[0, :2], level), _PLAN)

    levels = solid.bottom + height * (np.arange(_TIER_SLICES) + 0.503) / _TIER_SLICES
    cuts = [cut(level) for level in levels]
    areas = shapely.area(cuts)
    middle = int(np.argsort(areas)[_TIER_SLICES // 3])
    wide = np.flatnonzero(areas > 1.8 * areas[middle])
    legs = shapely.get_parts(cuts[middle])
    if not len(wide) or len(legs) < (2 if hint in (Role.ABUTMENT, Role.WALL) else 1):
        return [solid]

    def last_of_legs(outside: float) -> float:
        within = levels[middle]
        for _ in range(12):
            probe = (within + outside) / 2
            within, outside = (within, probe) if cut(probe).area > 1.3 * areas[middle] else (probe, outside)
        return float(within - np.sign(outside - within) * 0.002)

    below, above = wide[wide < middle], wide[wide > middle]
    bottom = last_of_legs(levels[below.max()]) if len(below) else solid.bottom
    top = last_of_legs(levels[above.min()]) if len(above) else solid.top
    squat = 2 * shapely.minimum_bounding_radius(legs).max() > 1.5 * (top - bottom)
    wings = len(legs) > 1 and (shapely.length(legs) ** 2 / shapely.area(legs)).min() > 24
    even = np.abs(areas[(levels > bottom) & (levels < top)] / areas[middle] - 1) < 0.1
    if squat or wings or top - bottom < 1.5 or (len(legs) == 1 and even.mean() < 0.8):
        return [solid]
    bodies: list[Solid] = []
    rest = solid
    if len(below):
        base, rest = rest.split_at(bottom)
        bodies += base.shells
    if len(above):
        rest, head = rest.split_at(top)
        bodies += head.shells
    return [*bodies, *rest.shells]


def _shaped(piece: Piece) -> Piece:
    solid, hint = piece.solid, piece.hint
    length, width, thickness = solid.box.size
    flat = (
        piece.is_metal
        and not piece.forced
        and thickness < min(0.06, width / 4)
        and length < min(3, 5 * width)
    )
    if length < 0.25 or solid.volume <= 0 or flat:
        piece.become(Form.LOAD, Role.FASTENER if length < 0.1 else Role.PLATE)
    elif hint in MASSIVE and (piece.forced or not (piece.is_metal or _is_post(solid))):
        piece.become(Form.BLOCK, hint)
    elif _is_slab(piece):
        piece.become(Form.SLAB, None)
    elif bar := _as_bar(piece):
        piece.form, piece.bar = Form.BAR, bar
    elif piece.is_metal:
        piece.become(Form.LOAD, Role.PLATE)
        piece.unchecked = length > 3 and thickness > 0.1
    else:
        piece.become(Form.BLOCK, None)
    return piece


def _is_slab(piece: Piece) -> bool:
    solid = piece.solid
    if piece.forced:
        return piece.hint in _SLABS
    flat = np.abs(solid.face_areas[:, 2]).sum() / 2
    box = solid.box
    if abs(box.axes[2, 2]) < 0.9 or flat < 1.5:
        return False
    thickness = solid.volume / flat
    width = solid.plan_hull.area / solid.plan_box.size[0]
    if piece.is_metal:  # a deck plate, unlike a flange or a gusset, is broad
        return bool(width >= 1.8 and flat > 6 and box.size[2] < 0.15 * width)
    # A curved girder fills little of its hull.
    width = min(width, flat / solid.plan_box.size[0])
    least = 0.9 if piece.hint in _SLABS | LIES_ON_DECK else 1.8
    return bool(width >= least and width >= 2.5 * thickness and box.size[1] >= 1.5 * box.size[2])


def _as_bar(piece: Piece) -> Bar | None:
    solid, prism = piece.solid, piece.element.prism
    standing = (
        piece.hint in (Role.COLUMN, Role.PILE) and solid.plan_box.size[2] >= 0.6 * solid.plan_box.size[0]
    )
    standing = standing and not piece.is_metal and solid.plan_box.size[2] >= solid.plan_box.size[1]
    box = solid.box
    if box.size[0] >= (1.5 if piece.is_metal or abs(box.axes[0, 2]) > 0.9 else 2.2) * box.size[1]:
        direction = UP if standing and abs(box.axes[0, 2]) < 0.7 else box.axes[0]
    elif standing or piece.forced:
        direction = UP if piece.hint in (Role.COLUMN, Role.PILE) else box.axes[0]
    else:
        return None
    upright = piece.material.kind is MaterialKind.CONCRETE
    if prism and abs(prism.sweep @ direction) > 0.99 * np.linalg.norm(prism.sweep):
        bar: Bar | None = bar_from_prism(prism, upright=upright)
    else:
        bar = bar_from_solid(solid, direction, upright=upright)
    if bar and piece.material.kind is MaterialKind.UNKNOWN and not is_thin_walled(bar.section):
        bar = bar_from_solid(solid, direction, upright=True)
    return bar if bar and (piece.forced or _is_member(bar, piece)) else None


def _is_member(bar: Bar, piece: Piece) -> bool:
    section = bar.section
    filled = section.area * bar.length / piece.solid.volume
    islands = len(shapely.get_parts(section.outline))
    if not 0.5 < filled < 2 or (islands > 1 and not piece.is_metal):
        return False
    if piece.is_metal and bar.size <= 0.026 and bar.length < 1.5:
        return False  # an anchor rod or a stud
    if not piece.is_metal or section.shape is not Shape.RECTANGLE:
        return bar.length >= 0.3
    return bar.length >= max(1.0, 5 * bar.size)  # a flat bar or a girder's web, not a gusset
