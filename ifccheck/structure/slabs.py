"""How a slab lies on its beams. It spreads load onto them, and never acts compositely with them."""

from dataclasses import dataclass

import numpy as np

from ..model.arrays import Floats
from ..model.roles import Role
from ..text import Text
from .fixity import is_cast_with_slab
from .grillage import Grid, grid_lines
from .pieces import Form, Kind, Piece, Tie, group_index, groups, of_form
from .roles import Framing

_CRACKED = 0.25  # the share of its stiffness that a slab on beams keeps across them
_BESIDE_BEAMS = 0.05  # and along them, so that the beams carry the span


@dataclass(frozen=True, eq=False, slots=True)
class Rest:
    """A point at which a slab bears on a beam."""

    tie: Tie
    beam: Piece
    station: float
    point: Floats


@dataclass(frozen=True, eq=False)
class SlabPlan:
    slabs: list[Piece]
    grid: Grid
    rests: list[Rest]


def plan_slabs(framing: Framing) -> list[SlabPlan]:
    layout = framing.layout
    joined = [(tie.upper, tie.lower) for tie in layout.ties if tie.inline]
    plates = groups(of_form(layout.pieces, Form.SLAB), joined)
    index = group_index(plates)
    ties: list[list[Tie]] = [[] for _ in plates]
    for tie in (tie for tie in layout.ties if not tie.inline):
        for number in {index[piece] for piece, _ in tie.ends if piece in index}:
            ties[number].append(tie)
    return [_plan(slabs, own, framing) for slabs, own in zip(plates, ties, strict=True)]


def _plan(slabs: list[Piece], own: list[Tie], framing: Framing) -> SlabPlan:
    layout = framing.layout
    corners = layout.local(np.vstack([slab.solid.vertices for slab in slabs]))[:, :2]
    bounds = np.array([corners.min(axis=0), corners.max(axis=0)])
    size = bounds[1] - bounds[0]
    step = float(min(np.clip(np.sqrt(size.prod() / 700), 0.5, 1.25), size.min() / 3))
    under = [tie for tie in own if tie in framing.slab_ties and _beam(tie).role is not Role.BRACING]
    beams: tuple[list[Tie], list[Tie]] = ([], [])  # those along the bridge, and those across it
    for tie in under:
        along, across, _ = np.abs(layout.axes @ _beam(tie).axis.direction)
        beams[int(across > along)].append(tie)
    points = [point for t in own if t.kind is not Kind.UNDER_SLAB for p, point in t.ends if p in slabs]
    places = [[_middle(tie, framing)[1 - way] for tie in beams[way]] for way in (0, 1)]
    spacings = [
        np.diff(np.unique(np.round(p, 0))).mean() if np.ptp(p or [0]) > 0.6 else np.inf for p in places
    ]
    way = int(spacings[1] < spacings[0])
    loose = {tie for tie in under if is_cast_with_slab(tie, framing)}
    one_way = spacings[way] < 0.6 * spacings[1 - way] and len(loose) < len(under)
    if one_way:  # beams that carry the slab's beams need not touch the slab too
        carried = {framing.chain_of[_beam(tie)] for tie in beams[way]}
        meeting = [t for t in beams[1 - way] if carried.intersection(framing.met(framing.chain_of[_beam(t)]))]
        unneeded = set(meeting) - loose
        under = [tie for tie in under if tie not in unneeded]
    local = layout.local(np.array(points).reshape(-1, 3))
    lines, bearing, crossing = [], set(under), set(beams[1])
    for index in (0, 1):
        on = [
            _middle(t, framing)[index]
            for t in beams[1 - index]
            if t in bearing and _is_square(t, 1 - index, framing)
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
            _beam(tie).notes.append(Text("Beams carry their slab without composite action."))
    return SlabPlan(
        slabs, grid, [rest for tie in under for rest in _rests(tie, grid, int(tie in crossing), framing)]
    )


def _beam(tie: Tie) -> Piece:
    assert tie.lower is not None
    return tie.lower


def _middle(tie: Tie, framing: Framing) -> Floats:
    bar = _beam(tie).axis
    return framing.layout.local(bar.at(bar.station_of((tie.at_upper + tie.at_lower) / 2)))


def _is_square(tie: Tie, way: int, framing: Framing) -> bool:
    return bool(abs(framing.layout.axes[1 - way] @ _beam(tie).axis.direction) * _beam(tie).axis.length < 0.5)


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
    return [
        Rest(tie, _beam(tie), station, bar.at(station)) for station in stations.tolist() or [(low + high) / 2]
    ]
