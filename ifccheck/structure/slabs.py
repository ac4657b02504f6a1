"""How a slab lies on its beams. It spreads load onto them, and never acts compositely with them."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ..geometry.box import axes_along
from ..model.arrays import Floats
from ..model.frame import Link
from ..model.roles import Role
from ..text import Text
from .builder import Builder
from .fixity import held, is_cast_with_slab
from .grillage import Grid, Grillage, grid_lines
from .pieces import Form, Kind, Piece, Tie, groups, of_form
from .roles import Framing

_CRACKED = 0.25  # the share of its stiffness that a slab on beams keeps across them
_BESIDE_BEAMS = 0.05  # and along them, so that the beams carry the span
_DRAG = 2e8  # N/m; several rigid ties along the bridge would lock the girders' end rotations together


@dataclass(frozen=True, eq=False)
class Rest:
    """A point at which a slab bears on a beam."""

    tie: Tie
    station: float


@dataclass(frozen=True, eq=False)
class SlabPlan:
    slabs: list[Piece]
    grid: Grid
    rests: list[Rest]


def plan_slabs(framing: Framing) -> list[SlabPlan]:
    layout = framing.layout
    joined = [(tie.upper, tie.lower) for tie in layout.ties if tie.inline]
    return [_plan(slabs, framing) for slabs in groups(of_form(layout.pieces, Form.SLAB), joined)]


def _plan(slabs: list[Piece], framing: Framing) -> SlabPlan:
    layout = framing.layout
    corners = layout.local(np.vstack([slab.solid.vertices for slab in slabs]))[:, :2]
    bounds = np.array([corners.min(axis=0), corners.max(axis=0)])
    size = bounds[1] - bounds[0]
    step = float(min(np.clip(np.sqrt(size.prod() / 700), 0.5, 1.25), size.min() / 3))
    under = [t for t in layout.ties if t.kind is Kind.UNDER_SLAB and t.upper in slabs]
    under = [t for t in under if t.lower and t.lower.role is not Role.BRACING]
    beams: tuple[list[Tie], list[Tie]] = ([], [])  # those along the bridge, and those across it
    for tie in under:
        along, across, _ = np.abs(layout.axes @ _beam(tie).axis.direction)
        beams[int(across > along)].append(tie)
    points = [
        point for t in layout.ties if t not in under and not t.inline for p, point in t.ends if p in slabs
    ]
    places = [[_middle(tie, framing)[1 - way] for tie in beams[way]] for way in (0, 1)]
    spacings = [
        np.diff(np.unique(np.round(p, 0))).mean() if np.ptp(p or [0]) > 0.6 else np.inf for p in places
    ]
    way = int(spacings[1] < spacings[0])
    loose = [tie for tie in under if is_cast_with_slab(tie, framing)]
    one_way = spacings[way] < 0.6 * spacings[1 - way] and len(loose) < len(under)
    if one_way:  # beams that carry the slab's beams need not touch the slab too
        unneeded = [t for t in beams[1 - way] if t not in loose and _carries_beams(t, beams[way], framing)]
        under = [tie for tie in under if tie not in unneeded]
    local = layout.local(np.array(points).reshape(-1, 3))
    lines = []
    for index in (0, 1):
        on = [
            _middle(t, framing)[index]
            for t in beams[1 - index]
            if t in under and _is_square(t, 1 - index, framing)
        ]
        required = [*on, *local[:, index]]
        between = one_way and index == way and not required
        if between:
            required = _beam_supports(beams[way], framing, index)
        lines.append(grid_lines(bounds[0, index], bounds[1, index], required, step, between=between))
    factors = [_CRACKED if len(loose) < len(under) else 1.0] * 2
    if one_way:
        factors[way] = _BESIDE_BEAMS
    grid = Grid(lines[0], lines[1], bounds, (factors[0], factors[1]))
    for tie in under:
        if tie not in loose:
            _beam(tie).notes.append(Text("It carries the slab without composite action."))
    return SlabPlan(
        slabs, grid, [rest for tie in under for rest in _rests(tie, grid, int(tie in beams[1]), framing)]
    )


def _beam(tie: Tie) -> Piece:
    assert tie.lower is not None
    return tie.lower


def _middle(tie: Tie, framing: Framing) -> Floats:
    bar = _beam(tie).axis
    return framing.layout.local(bar.at(bar.station_of((tie.at_upper + tie.at_lower) / 2)))


def _is_square(tie: Tie, way: int, framing: Framing) -> bool:
    return bool(abs(framing.layout.axes[1 - way] @ _beam(tie).axis.direction) * _beam(tie).axis.length < 0.5)


def _carries_beams(tie: Tie, beams: list[Tie], framing: Framing) -> bool:
    chain = framing.chain_of[_beam(tie)]
    carried = {framing.chain_of[_beam(other)] for other in beams}
    return any(other in carried for other in framing.met(chain))


def _beam_supports(beams: list[Tie], framing: Framing, index: int) -> list[float]:
    chains = {framing.chain_of[_beam(tie)] for tie in beams}
    points = [framing.skeleton.points[joint] for chain in chains for joint in chain.supports]
    places = np.sort(framing.layout.local(np.array(points).reshape(-1, 3))[:, index])
    # On a skew bridge the supports are not in rows, and an even grid serves best.
    gaps = np.diff(places)
    return [] if ((gaps > 0.15) & (gaps < 0.8)).any() else list(places)


def _rests(tie: Tie, grid: Grid, way: int, framing: Framing) -> list[Rest]:
    bar = _beam(tie).axis
    low, high = sorted(bar.station_of(point) for point in (tie.at_upper, tie.at_lower))
    slack = max(0.15, bar.length / 100)  # the contact was sampled, so it reaches a little further
    places = framing.layout.local(bar.points)[:, way]
    order = places.argsort()
    stations = np.interp((grid.s, grid.t)[way], places[order], bar.stations[order], left=np.nan, right=np.nan)
    stations = stations[(stations >= low - slack) & (stations <= high + slack)]
    return [Rest(tie, float(station)) for station in (stations if len(stations) else [(low + high) / 2])]


def link_slab(
    builder: Builder,
    grillage: Grillage,
    rests: list[Rest],
    framing: Framing,
    units: dict[Piece, int],
    anchors: list[Floats],
) -> None:
    """`anchors` are the points at which the beams are held along the bridge."""
    if not rests:
        return
    layout = framing.layout
    nodes = grillage.nodes[grillage.nodes >= 0]
    plan = np.array([builder.nodes[node][:2] for node in nodes])

    def over(point: Floats) -> int:
        return int(nodes[np.linalg.norm(plan - point[:2], axis=1).argmin()])

    points = np.array([_beam(rest.tie).axis.at(rest.station) for rest in rests])
    spread = np.linalg.svd(points[:, :2] - points[:, :2].mean(axis=0), compute_uv=False)
    one_beam = spread[-1] < 0.15 * np.sqrt(len(points))  # it would let the slab roll off
    seen: set[tuple[int, object]] = set()
    cast = {tie: is_cast_with_slab(tie, framing) for tie in {rest.tie for rest in rests}}
    for rest, point in zip(rests, points, strict=True):
        beam, node = _beam(rest.tie), over(point)
        if (node, framing.chain_of[beam]) in seen:
            continue
        seen.add((node, framing.chain_of[beam]))
        monolithic = cast[rest.tie]
        middle = monolithic and rest is min(
            (r for r in rests if r.tie is rest.tie), key=lambda r: abs(r.station - beam.axis.length / 2)
        )
        stiffness = held(middle, monolithic, 1, monolithic or one_beam, 0, 0)
        axes = axes_along(beam.axis.tangent(rest.station) * [1, 1, 0])
        builder.links.append(
            Link(beam.global_id, (node, builder.nearest_node(beam, point)), point, axes, stiffness)
        )
    carriers = {units[_beam(rest.tie)] for rest in rests if not cast[rest.tie]}
    for unit in sorted(carriers):
        for joint, directions in _plan_ties(unit, framing, units, anchors, grillage).items():
            point = builder.nodes[joint]
            node = over(point)
            at = np.append(point[:2], builder.nodes[node][2])
            builder.links.append(
                Link(grillage.slabs[0].global_id, (node, joint), at, layout.axes, directions)
            )


def _plan_ties(
    unit: int, framing: Framing, units: dict[Piece, int], anchors: list[Floats], grillage: Grillage
) -> dict[int, Floats]:
    """Sideways once at each cross frame, and lengthways only near the fixed bearings."""
    layout, skeleton = framing.layout, framing.skeleton
    level = float(grillage.tops[grillage.nodes >= 0].mean())
    reach = 2.5 + np.ptp(grillage.tops[grillage.nodes >= 0])
    low, high = grillage.grid.bounds[:, 0]
    chains = [
        c for c in framing.chains if units[c.lead] == unit and c.is_level and c.role is not Role.BRACING
    ]
    chains = [c for c in chains if abs(c.lead.solid.top - level) < reach]
    place = {
        j: layout.local(skeleton.points[j])
        for c in chains
        for j in c.joints
        if any(s.ties for s in skeleton.at[j])
    }
    place = {joint: point for joint, point in place.items() if low - 1.5 <= point[0] <= high + 1.5}
    main = [c for c in chains if c.role in (Role.GIRDER, Role.CHORD)] or chains
    on_main = [joint for chain in main for joint in chain.joints if joint in place]
    ties: dict[int, Floats] = defaultdict(lambda: np.zeros(6))
    rows: list[list[int]] = []
    for joint in sorted(on_main, key=lambda joint: place[joint][0]):
        if rows and place[joint][0] - place[rows[-1][0]][0] < 1.5:
            rows[-1].append(joint)
        else:
            rows.append([joint])
    middle = grillage.grid.bounds[:, 1].mean()
    for row in rows:
        ties[min(row, key=lambda j: (round(abs(place[j][1] - middle), 1), place[j][1], -place[j][2]))][1] = (
            _DRAG
        )
    fixed = [
        float(layout.local(point)[0])
        for point in anchors
        if low - 1.5 <= layout.local(point)[0] <= high + 1.5
    ]
    target = min(fixed, default=(low + high) / 2)
    for chain in main:
        if joints := [joint for joint in chain.joints if joint in place]:
            joint = min(joints, key=lambda joint: abs(place[joint][0] - target))
            if abs(place[joint][0] - target) < max(3.0, high - low if not fixed else 0.25 * (high - low)):
                ties[joint][0] = _DRAG
    return ties
