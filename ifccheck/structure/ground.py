"""Where load leaves the model, and what has no way to the ground."""

from collections import defaultdict

import numpy as np
import shapely

from ..geometry.box import hull, norm
from ..model.arrays import Floats, as_point
from ..model.notes import Finding, Need
from ..model.roles import Role
from ..text import Text
from .pieces import BEARS_LOAD, Form, Kind, Piece, Tie, ids, of_form, tied_groups, ties_by_group

_PILE_EMBEDMENT = 2.5
_FIXITY_DEPTH = 6  # pile diameters below the head
SUPPORTS_NEED = Need(
    "supports",
    Text("supports"),
    "supports",
    'at = "ends"\nfixity = "fixed"',
    Text("Model the bearings or the substructure, or move the element so that it meets what carries it."),
)


def natural_supports(pieces: list[Piece], ties: list[Tie]) -> list[Tie]:
    """Under footings and at the tips of piles."""
    found = []
    blocks = of_form(pieces, Form.BLOCK)
    touching: dict[Piece, list[Tie]] = defaultdict(list)
    for tie in ties:
        for piece, _ in tie.ends:
            touching[piece].append(tie)
    for body in tied_groups(blocks, ties, Kind.RIGID):
        outer = [t for p in body for t in touching[p] if not (t.upper in body and t.lower in body)]
        base = min(body, key=lambda piece: (round(piece.solid.bottom, 2), -piece.solid.volume))
        held_up = any(t.upper in body and t.at_upper[2] < base.solid.bottom + _PILE_EMBEDMENT for t in outer)
        # A corbel or a diaphragm hangs from the bar that it is cast against.
        hung = any(t.weak and base.solid.bottom > t.upper.solid.bottom - 0.3 for t in outer if t.upper.bar)
        hung = hung or any(tie.lower is base and holds_diaphragm(tie) for tie in outer)
        if not held_up and not hung and (outer or base.solid.volume > 0.2):
            found.append(
                Tie.at(Kind.RIGID, base, None, np.append(base.solid.centroid[:2], base.solid.bottom))
            )
    for pile in of_form(pieces, Form.BAR):
        if pile.role is Role.PILE and not any(t.inline and t.upper is pile for t in touching[pile]):
            found += _pile_supports(pile)
    return found


def holds_diaphragm(tie: Tie) -> bool:
    """The block is cast against a girder's side, clear of its ends, and reaches little below it."""
    beam, block = tie.upper, tie.lower
    if not (tie.weak and beam.is_level and block and block.solid.bottom > beam.solid.bottom - 1):
        return False
    return 2 < beam.axis.station_of(tie.at_upper) < beam.axis.length - 2


def default_pile_note() -> str:
    return Text(
        "The pile is fixed at its tip and held sideways {count} diameters below its head.",
        count=_FIXITY_DEPTH,
    )


def _pile_supports(pile: Piece) -> list[Tie]:
    bar = pile.axis
    pile.notes.append(default_pile_note())
    station = bar.length - _FIXITY_DEPTH * bar.size
    lateral = [Tie.at(Kind.LATERAL, pile, None, bar.at(station))] if station > 2 * bar.size else []
    return [Tie.at(Kind.RIGID, pile, None, bar.points[0]), *lateral]


def support_the_rest(
    pieces: list[Piece], ties: list[Tie], refused: set[Piece]
) -> tuple[list[Tie], list[Finding]]:
    """A whole structure exported without supports gets assumed ones. A stray piece is floating."""
    grounded = {tie.upper for tie in ties if tie.lower is None}
    structures = tied_groups(of_form(pieces, *BEARS_LOAD), ties)
    structures.sort(key=lambda group: (not grounded.intersection(group), -sum(p.weight for p in group)))
    standing: list[tuple[list[Piece], shapely.Geometry]] = []  # each with its outline in plan
    added: list[Tie] = []
    findings = []
    for group, own in zip(structures, ties_by_group(structures, ties), strict=True):
        feet = [tie for tie in _column_feet(group, own) if tie.upper not in refused]
        if grounded.intersection(group):
            added += feet
        elif _is_stray(group, standing, bool(feet)) or not (
            assumed := feet or [tie for tie in _span_ends(group, own) if tie.upper not in refused]
        ):
            findings.append(_floating(group))
            continue
        else:
            added += assumed
        if any(piece.form is not Form.BLOCK for piece in group):
            standing.append((group, _plan(group)))
    return added, findings


def _plan(group: list[Piece]) -> shapely.Geometry:
    return hull(np.concatenate([piece.solid.plan_box.corners[:, :2] for piece in group]))


def _is_stray(
    group: list[Piece], standing: list[tuple[list[Piece], shapely.Geometry]], has_feet: bool
) -> bool:
    if len(group) == 1 and any(len(other) > 1 for other, _ in standing):
        return True
    if len(group) > 1 and has_feet:
        return False
    plan = _plan(group)
    return any(plan.intersects(outline) and _lies_over(group, other) for other, outline in standing)


def _lies_over(group: list[Piece], other: list[Piece]) -> bool:
    ours, theirs = (np.array([piece.solid.plan_hull for piece in pieces]) for pieces in (group, other))
    i, j = shapely.STRtree(theirs).query(ours)
    return bool((shapely.area(shapely.intersection(ours[i], theirs[j])) > 0.01).any())


def _floating(group: list[Piece]) -> Finding:
    for piece in group:
        piece.reason = Text("It is not connected to anything that reaches the ground.")
    message = Text(
        "{name} is floating: it is not connected to anything that reaches the ground ({count} in all).",
        name=group[0].element.name,
        count=len(ids(group)),
    )
    return Finding("floating", message, ids(group), as_point(group[0].solid.centroid), True, SUPPORTS_NEED)


def _column_feet(group: list[Piece], ties: list[Tie]) -> list[Tie]:
    """Free lower ends of columns that reach well below the beams they carry."""
    members = set(group)
    lowest_tie: dict[Piece, float] = defaultdict(lambda: np.inf)
    for tie in (tie for tie in ties if tie.upper in members):
        for piece, point in tie.ends:
            lowest_tie[piece] = min(lowest_tie[piece], point[2])
    legs = [
        p
        for p in group
        if p.bar and p.form is Form.BAR and p.axis.direction[2] > 0.8 and p.role is not Role.PILE
    ]
    legs = [p for p in legs if lowest_tie[p] - p.axis.points[0, 2] > max(0.6, 0.3 * p.axis.length)]
    spanning = [p.solid.bottom for p in group if p.is_level or p.form is Form.SLAB]
    if not spanning and len(group) > 1:
        spanning = [np.inf]
    floor = min(spanning, default=np.inf)
    # A post that stops short of the chord beneath it is loose, and must not be stood on the ground.
    feet = [p for p in legs if p.axis.points[0, 2] < floor - 0.3 or not _over_another(p, group)]
    for piece in feet:
        piece.notes.append(Text("A column with no footing modelled is taken as fixed at its foot."))
    return [Tie.at(Kind.RIGID, piece, None, piece.axis.points[0]) for piece in feet]


def _over_another(leg: Piece, group: list[Piece]) -> bool:
    foot = leg.axis.points[0]
    bottom = min(piece.solid.bottom for piece in group)
    return bool(foot[2] > bottom + 0.3) or any(
        other.is_level and other.solid.box.distance(foot) < 1.0 for other in group
    )


def _span_ends(group: list[Piece], ties: list[Tie]) -> list[Tie]:
    level = [piece for piece in group if piece.is_level]
    note = Text("No bearings or substructure are modelled, so supports are assumed at the ends of the span.")
    for piece in group:
        piece.notes.append(note)
    if not level:
        return _slab_ends(of_form(group, Form.SLAB))
    lines = tied_groups(level, [tie for tie in ties if tie.inline])
    ends = [_line_ends(line) for line in lines]
    lengths = np.array([np.linalg.norm(line[1][1] - line[0][1]) for line in ends])
    main = lengths >= 0.8 * lengths.max()
    # Chords are those that web members frame into; stringers and top chords must not be propped.
    webbed = {p for t in ties for p, _ in t.ends if any(q.bar and not q.is_level for q, _ in t.ends)}
    chords = main & np.array([bool(webbed.intersection(line)) for line in lines])
    main = chords if chords.any() else main
    undersides = np.array([min(piece.solid.bottom for piece in line) for line in lines])
    depths = np.array([max(piece.axis.size for piece in line) for line in lines])
    main &= depths >= 0.7 * depths[main].max()
    main &= undersides <= undersides[main].min() + 0.8
    joints: dict[Piece, list[Floats]] = defaultdict(list)
    for piece, point in (
        end for tie in ties if tie.kind is Kind.RIGID for end in tie.ends if end[0].is_metal
    ):
        joints[piece].append(point)
    return [
        Tie.at(Kind.BEARING, piece, None, _at_end_joint(end, joints[piece]))
        for line, chosen in zip(ends, main, strict=True)
        if chosen
        for piece, end in line
    ]


def _line_ends(line: list[Piece]) -> list[tuple[Piece, Floats]]:
    ends = [(piece, point) for piece in line for point in piece.axis.points[[0, -1]]]
    ends.sort(key=lambda end: float((end[1] - line[0].axis.points[0]) @ line[0].axis.direction))
    return [ends[0], ends[-1]]


def _at_end_joint(end: Floats, joints: list[Floats]) -> Floats:
    """A truss is supported at its end joint, even where the chord stops short of it or runs past."""
    nearest = min(joints, key=lambda point: norm(point - end), default=end)
    return nearest if norm(nearest - end) < 0.8 else end


def _slab_ends(slabs: list[Piece]) -> list[Tie]:
    if not slabs:
        return []
    direction = max(slabs, key=lambda slab: slab.solid.volume).solid.plan_box.axes[0]
    ties = []
    for sign in (-1, 1):
        slab = max(slabs, key=lambda slab: float(sign * slab.solid.centroid @ direction))
        box = slab.solid.plan_box
        count = int(np.ceil(box.size[1] / 1.5))
        for share in (np.arange(count) + 0.5) / count - 0.5:
            point = (
                box.centre + sign * direction * box.extent(direction) / 2 + share * box.size[1] * box.axes[1]
            )
            ties.append(Tie.at(Kind.BEARING, slab, None, point))
    return ties


def shed_riders(pieces: list[Piece], ties: list[Tie]) -> list[Tie]:
    """Bars and blocks that only a slab holds are weights on it, such as railings and ribs."""
    frames = tied_groups(of_form(pieces, Form.BAR, Form.BLOCK), ties)
    supported = {t.upper for t in ties if t.lower is None}
    structure_stands = {
        piece
        for group in tied_groups(of_form(pieces, *BEARS_LOAD), ties)
        if supported.intersection(group)
        for piece in group
    }
    on_slab = {p for t in ties for p, _ in t.ends if any(q.form is Form.SLAB for q, _ in t.ends)}
    standing_on = {t.upper for t in ties if t.lower and t.lower.form is Form.SLAB}
    carrying = {t.lower for t in ties if t.upper.form is Form.SLAB}
    for frame in frames:
        if (
            supported.intersection(frame)
            or not on_slab.intersection(frame)
            or frame[0] not in structure_stands
        ):
            continue
        if standing_on.intersection(frame) and carrying.intersection(frame):
            continue  # an upper storey
        hangs = bool(carrying.intersection(frame))
        for piece in frame:
            reason = Text("Only the slab holds it, so it is taken as a weight on the slab.")
            piece.become(
                Form.LOAD, Role.GIRDER if hangs else Role.RAILING if piece.is_metal else Role.KERB, reason
            )
            piece.unchecked = hangs
    return [tie for tie in ties if all(piece.form in BEARS_LOAD for piece, _ in tie.ends)]
