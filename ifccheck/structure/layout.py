"""The separate structures in a model: which way each runs, and where its lines of support are."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain

import numpy as np
import shapely

from ..geometry.bar import Bar, canonical
from ..geometry.box import axes_along, long_side, unit
from ..geometry.surface import components
from ..model.arrays import Floats, ranges
from ..model.roles import Role
from ..model.sections import Section
from .pieces import BEARS_LOAD, Form, Kind, Piece, Tie, group_index, of_form, tied_groups, ties_by_group


@dataclass(frozen=True, eq=False)
class Layout:
    pieces: list[Piece]
    ties: list[Tie]
    origin: Floats
    axes: Floats  # along, across, up
    lines: dict[Tie, int]  # the line of support that each bearing is on, counted along the bridge

    def local(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.axes.T

    def runs_along(self, direction: Floats) -> bool:
        along, across, _ = np.abs(self.axes @ direction)
        return bool(across < 0.42 * along)


def lay_out(pieces: list[Piece], ties: list[Tie]) -> list[Layout]:
    """Only what stands on the ground gets a layout."""
    structures = _side_by_side(tied_groups(of_form(pieces, *BEARS_LOAD), ties), ties)
    layouts = []
    for group, own in zip(structures, ties_by_group(structures, ties), strict=True):
        axes = axes_along(_direction(group, own))
        origin = np.mean([piece.solid.centroid for piece in group], axis=0)
        _face_forward(group, axes)
        layouts.append(Layout(group, own, origin, axes, _support_lines(own, origin, axes)))
    return layouts


def _side_by_side(groups: list[list[Piece]], ties: list[Tie]) -> list[list[Piece]]:
    """Bare girders that lie next to each other, each on its own bearings, are one bridge."""
    grounded = {tie.upper for tie in ties if tie.lower is None}
    merged: list[list[Piece]] = []
    bare: list[list[Piece]] = []  # those of level bars alone
    for group in (list(group) for group in groups if grounded.intersection(group)):
        is_bare = all(piece.is_level for piece in group)
        if partner := next((other for other in bare if is_bare and _lies_beside(group, other)), None):
            partner += group
            continue
        merged.append(group)
        if is_bare:
            bare.append(group)
    return merged


def _lies_beside(group: list[Piece], other: list[Piece]) -> bool:
    girder = group[0]
    parallel = all(abs(piece.axis.direction @ girder.axis.direction) > 0.99 for piece in chain(group, other))
    return parallel and any(piece.solid.box.gap(girder.solid.box) < 3.5 for piece in reversed(other))


def _agreement(directions: Floats, weights: Floats, cosine: float, *, either_way: bool = False) -> Floats:
    """For each direction, the sum of the weights of those near it. A long bridge repeats a few."""
    distinct, index = np.unique(directions.round(7) + 0.0, axis=0, return_inverse=True)
    totals = np.bincount(index.ravel(), weights)
    cosines = (rows @ distinct.T for rows in np.array_split(distinct, len(distinct) // 256 + 1))
    sums = [((np.abs(rows) if either_way else rows) > cosine) @ totals for rows in cosines]
    return np.concatenate(sums, dtype=np.float64)[index.ravel()]


def _direction(group: list[Piece], ties: list[Tie]) -> Floats:
    bodies = group_index(tied_groups(group, ties, Kind.RIGID))
    rough = _of_main_beams(group, ties, bodies)
    if rough is None:
        rough = _between_supports(ties, bodies)
    spanning = [p for p in group if p.is_level or p.form is Form.SLAB] or group
    if rough is None:
        rough = np.append(long_side(np.vstack([p.solid.plan_box.corners[:, :2] for p in spanning])), 0.0)
        heads = [piece for piece in group if piece.hint is Role.PIER_HEAD]
        if heads:  # a pier exported alone, or a frame with no bearings
            rough = heads[0].solid.plan_box.axes[1]
    # Follow the members themselves where they agree, so that grid lines fall on them.
    sides = [(p.axis.direction * [1, 1, 0], p.axis.length * 10) for p in spanning if p.is_level]
    for slab in of_form(spanning, Form.SLAB):
        sides += [
            (np.append(edge, 0.0), float(np.linalg.norm(edge))) for edge in _edges(slab.solid.plan_hull)
        ]
    near = [
        (unit(side) * np.sign(side @ rough), weight)
        for side, weight in sides
        if abs(unit(side) @ rough) > 0.96
    ]
    if near:
        directions, weights = np.array([side for side, _ in near]), np.array([weight for _, weight in near])
        agreeing = _agreement(directions, weights, 0.9999)
        if agreeing.max() > 0.5 * weights.sum():
            rough = directions[agreeing.argmax()]
    return _from_first_piece(rough, group)


def _edges(outline: shapely.Polygon) -> Floats:
    edges = np.diff(shapely.get_coordinates(outline.simplify(0.01)), axis=0)
    return edges[np.linalg.norm(edges, axis=1) > 0.5]


def _from_first_piece(direction: Floats, group: list[Piece]) -> Floats:
    """The bridge starts at the end that the file starts with, however the model is turned."""
    places = (np.array([piece.solid.centroid for piece in group]) - group[0].solid.centroid) @ direction
    offsets = places - (places.min() + places.max()) / 2
    telling = offsets[np.abs(offsets) > 0.2]
    return -direction * np.sign(telling[0]) if len(telling) else canonical(direction)


def _between_supports(ties: list[Tie], bodies: dict[Piece, int]) -> Floats | None:
    seats: dict[int, list[Floats]] = {}
    for tie in ties:
        if tie.kind is Kind.BEARING and tie.lower:
            seats.setdefault(bodies[tie.lower], []).append(tie.at_lower[:2])
    centres = np.array([np.mean(points, axis=0) for points in seats.values() if len(points) > 1])
    if len(centres) < 2 or len(centres) < len(seats) - 1 or np.ptp(centres, axis=0).max() < 2:
        return None
    centred = centres - centres.mean(axis=0)
    return np.append(np.linalg.svd(centred)[2][0], 0.0)


def _of_main_beams(group: list[Piece], ties: list[Tie], bodies: dict[Piece, int]) -> Floats | None:
    """The way that beams run from one support to another."""
    bearings = [tie for tie in ties if tie.kind is Kind.BEARING]
    seats: dict[Piece, set[object]] = defaultdict(set)
    for tie in bearings:
        seats[tie.upper].add(bodies[tie.lower] if tie.lower else tie)
    lines = tied_groups([p for p in group if p.is_level], [tie for tie in ties if tie.inline])
    lines = [line for line in lines if len(set().union(*(seats[piece] for piece in line))) > 1]
    if not lines:
        return None
    lengths = np.array([sum(piece.axis.length for piece in line) for line in lines])
    directions = np.array(
        [unit(np.sum([p.axis.length * _flat(p, line[0]) for p in line], 0)) for line in lines]
    )
    best = int(_agreement(directions, lengths, 0.95, either_way=True).argmax())
    parallel = np.abs(directions @ directions[best]) > 0.95
    points = np.array([tie.at_upper for tie in bearings])
    across = np.ptp((points - points[0]) @ axes_along(directions[best])[1])
    # A few cross beams, far apart, can hold all the bearings of a long bridge.
    cross_beams = across > 1.2 * lengths[best] and parallel.sum() <= max(2, across / 6)
    return None if cross_beams else directions[best]


def _flat(piece: Piece, first: Piece) -> Floats:
    return piece.axis.direction * [1, 1, 0] * np.sign(piece.axis.direction @ first.axis.direction)


def _face_forward(group: list[Piece], axes: Floats) -> None:
    forward = 0.8 * axes[0] + 0.6 * axes[1]
    for piece in of_form(group, Form.BAR):
        if abs(piece.axis.direction[2]) <= 0.5 and piece.axis.direction @ forward < 0:
            piece.bar, piece.flipped = _reversed(piece.axis), True


def _reversed(bar: Bar) -> Bar:
    mirrored = {section: _mirrored(section) for section in {bar.section, *bar.sections}}
    sections = tuple(mirrored[section] for section in bar.sections[::-1])
    return Bar(bar.points[::-1], bar.up, bar.length - bar.changes[::-1], sections, mirrored[bar.section])


@lru_cache(maxsize=1024)
def _mirrored(section: Section) -> Section:
    outline = shapely.transform(section.outline, lambda yz: yz * [-1, 1])
    symmetric = outline.symmetric_difference(section.outline).area < 1e-3 * section.area
    return section if symmetric else replace(section, outline=outline)


def _support_lines(ties: list[Tie], origin: Floats, axes: Floats) -> dict[Tie, int]:
    bearings = [tie for tie in ties if tie.kind is Kind.BEARING]
    if not bearings:
        return {}
    s, t, _ = ((np.array([tie.at_upper for tie in bearings]) - origin) @ axes.T).T
    longest = np.diff(np.sort(s)).max(initial=0.0)
    reach, order = max(0.45 * longest, 0.3), s.argsort()
    which, places = ranges(
        np.arange(len(s)), s[order].searchsorted(s[order] + reach, "right") - np.arange(len(s))
    )
    i, j = order[which], order[places]
    # A skew line runs along the bridge as it crosses it, but by less than a span.
    together = s[j] - s[i] <= 1.2 * np.abs(t[j] - t[i]) + min(2.2, 0.3 * longest) + 0.05
    labels = components(i[together], j[together], len(s))
    rank = np.argsort(np.argsort(np.bincount(labels, s) / np.bincount(labels)))
    return {tie: int(rank[label]) for tie, label in zip(bearings, labels, strict=True)}
