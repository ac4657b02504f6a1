"""Findings on the rebuilt structure: loose ends, and weight that never reached it."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import permutations

import shapely
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import distance_matrix

from ..geometry.box import near_pairs
from ..model.arrays import Floats, as_point
from ..model.elements import Element
from ..model.notes import Finding, Need
from ..model.roles import PARTS, Role
from ..text import Text
from .fixity import default_fixity_note
from .gaps import whole
from .pieces import BEARS_LOAD, Form, Piece, ids
from .roles import Framing

_LONGEST_RIGID_SPAN = 6.0
_HOVERS = 3.0  # m above a member, at most
_NEGLIGIBLE = 0.01  # of a structure's weight
_JOINT_NEED = Need(
    "joint",
    Text("a connection for a loose end"),
    "joints",
    'between = [{ global_id = "..." }, { global_id = "..." }]\nconnect = true',
    Text("Extend the member to its joint, or model the gusset."),
)
_FIXITY_NEED = Need(
    "bearing-fixity",
    Text("bearing fixity"),
    "elements",
    'fixity = "fixed"  # on one line; "guided" or "free" where they slide',
    Text("Give each bearing a Fixity property."),
)
IGNORE_NEED = Need(
    "unreadable",
    Text("a solid that can be read"),
    "elements",
    'set_role = "ignored"',
    Text("Export it again as a solid, or leave it out if it is no part of the bridge."),
)


def loose_ends(framing: Framing) -> Iterator[Finding]:
    """An end that meets nothing. A short overhang, or a bracket under a slab, is meant to be so."""
    for chain in framing.chains:
        tied = [stop for stop in chain.stops if stop.ties]
        for end, nearest in ((chain.stops[0], 0), (chain.stops[-1], -1)):
            if end.ties or not tied or chain in framing.under_slab or chain.role is Role.PILE:
                continue
            overhang = float(((end.point - tied[nearest].point) ** 2).sum() ** 0.5)
            if overhang < max(0.8, 0.3 * chain.length) or (not chain.lead.is_metal and chain.is_level):
                continue
            message = Text(
                "One end of {name} meets nothing, {length:.1f} m from its last joint. "
                "It is analysed as a cantilever.",
                name=end.piece.element.name,
                length=overhang,
            )
            # A cantilever beam is analysed truly. A strut or tie that misses its joint is not.
            blocking = not (chain.is_level or chain.is_upright) or chain.role in (Role.BRACING, Role.CHORD)
            yield Finding(
                "loose_end",
                message,
                (end.piece.global_id,),
                as_point(end.point),
                blocking,
                _JOINT_NEED if blocking else None,
            )


def lost_weight(framing: Framing, pieces: list[Piece]) -> Iterator[Finding]:
    """What hovers over a structure is surely meant to bear on it, so its members cannot pass without it.

    `pieces` are those that neither stand nor were hung.
    """
    own = framing.layout.pieces
    members = [piece for piece in own if piece.form in (Form.BAR, Form.SLAB)]
    loose = [p for p in pieces if p.form in BEARS_LOAD]
    loose += [p for p in pieces if p.form is Form.ASIDE and p.role not in (Role.IGNORED, Role.APPROACH_SLAB)]
    beams = [member for member in members if not member.is_upright]
    near = near_pairs([p.solid.plan_box for p in loose], [p.solid.plan_box for p in beams], _HOVERS)
    over = list(dict.fromkeys(loose[i] for i, j in near.tolist() if _hovers(loose[i], beams[j])))
    over += [p for p in loose if p.role is Role.EQUIPMENT and p not in over and _is_slung_under(p, framing)]
    over += [p for p in pieces if p.role is Role.APPROACH_SLAB and not p.forced and _covers(p, framing)]
    weight = sum(piece.weight for piece in over)
    if over and weight > _NEGLIGIBLE * sum(piece.weight for piece in members):
        heaviest = max(over, key=lambda piece: piece.weight)
        message = Text(
            "{weight:.1f} kN lies over this structure without touching it, mostly {name}, so that weight "
            "never reached the members.",
            weight=weight / 1e3,
            name=heaviest.element.name,
        )
        yield Finding("lost_weight", message, whole(framing), as_point(heaviest.solid.centroid), True)


def _is_slung_under(piece: Piece, framing: Framing) -> bool:
    """Such as a pipe whose hangers are not modelled."""
    main = [beam.solid for chain in framing.with_role(Role.GIRDER, Role.CHORD) for beam in chain.pieces]
    if not main or not 0 <= min(solid.bottom for solid in main) - piece.solid.top < 1.5:
        return False
    plan = shapely.union_all([solid.plan_hull for solid in main]).convex_hull
    return bool(plan.intersection(piece.solid.plan_hull).area > 0.5 * piece.solid.plan_hull.area)


def _covers(slab: Piece, framing: Framing) -> bool:
    """A slab that lies over the length of a girder is not on the ground."""
    hull = slab.solid.plan_hull
    return any(
        _hovers(slab, beam) and beam.solid.plan_hull.intersection(hull).area > 0.5 * beam.solid.plan_hull.area
        for chain in framing.with_role(Role.GIRDER, Role.STRINGER)
        for beam in chain.pieces
    )


def spanning_bodies(framing: Framing) -> Iterator[Finding]:
    """A rigid body spreads load over a pile group well enough, but it is no model of an arch or a span."""
    layout, skeleton = framing.layout, framing.skeleton
    props: dict[int, list[Floats]] = defaultdict(list)
    for tie in layout.ties:
        for (block, point), (prop, _) in permutations(tie.ends, 2):
            springs_from = prop.is_upright and not prop.is_metal and point[2] > prop.solid.centroid[2]
            beneath = prop is tie.lower or (springs_from and block.solid.bottom > prop.solid.centroid[2])
            if block.form is Form.BLOCK and prop.form is not Form.BLOCK and beneath:
                props[skeleton.bodies[block]].append(point[:2])
    for joint, points in props.items():
        longest = minimum_spanning_tree(distance_matrix(points, points)).max()
        if longest > _LONGEST_RIGID_SPAN:
            blocks = [piece for piece in layout.pieces if skeleton.bodies.get(piece) == joint]
            message = Text(
                "{name} spans {length:.1f} m but is not a bar or a slab, so it was taken as rigid. "
                "Its own forces, and any thrust on what carries it, are unknown.",
                name=max(blocks, key=lambda piece: piece.solid.volume).element.name,
                length=longest,
            )
            near = [stop.piece for stop in skeleton.at.get(joint, ())]
            yield Finding(
                "rigid_span", message, ids([*blocks, *near]), as_point(skeleton.points[joint]), True
            )


def missing_substructure(framing: Framing) -> Iterator[Finding]:
    """Where other piers are modelled, a line of bearings on nothing may have lost its own."""
    pads = [tie for tie in framing.layout.lines if tie.bearing]
    bare = [tie.bearing for tie in pads if tie.bearing and tie.lower is None]
    if bare and len(bare) < len(pads):
        message = Text(
            "Nothing is modelled under {name}, though other bearings have a pier or an abutment. "
            "It is taken to stand on firm ground.",
            name=bare[0].element.name,
        )
        note = Text("A bearing with nothing modelled under it is taken to stand on firm ground.")
        for tie in (tie for tie in pads if tie.lower is None):
            tie.upper.notes.append(note)
        yield Finding("no_substructure", message, ids(bare), as_point(bare[0].solid.centroid))


def unknown_fixity(framing: Framing) -> Iterator[Finding]:
    pads = [tie.bearing for tie in framing.layout.lines if tie.bearing and tie.fixity is None]
    if pads:
        yield Finding("assumed_fixity", default_fixity_note(), ids(pads), need=_FIXITY_NEED)


def _hovers(piece: Piece, member: Piece) -> bool:
    rise = piece.solid.bottom - member.solid.top
    return bool(
        member.solid.bottom < piece.solid.centroid[2] and rise < _HOVERS
    ) and piece.solid.plan_hull.intersects(member.solid.plan_hull)


def unreadable_weight(element: Element, role: Role | None, members: tuple[str, ...]) -> Finding:
    """Where it lies is unknown too, so no member can be trusted to be free of it."""
    light = role in PARTS or role in (Role.RAILING, Role.EQUIPMENT)
    message = Text(
        "{name} has no solid that can be read, so its weight is missing: {why}",
        name=element.name,
        why=element.unreadable or Text("It has no solid."),
    )
    blocked = (element.global_id,) if light else (element.global_id, *members)
    return Finding("unreadable", message, blocked, blocking=not light, need=None if light else IGNORE_NEED)
