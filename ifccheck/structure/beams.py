"""Cuts a bar into frame segments between its joints."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

from ..geometry.box import axes_along, norm
from ..model.frame import CONTINUOUS, Releases, Segment
from ..model.roles import Role
from .builder import Builder
from .pieces import Piece
from .skeleton import Stop

_LOADED_ALONG = (Role.GIRDER, Role.STRINGER, Role.CROSS_BEAM, Role.PIER_HEAD)
_UNRELEASED = (CONTINUOUS, CONTINUOUS)
_SHORTEST = 0.1
_CRACKED_TORSION = 0.2  # an uncracked diaphragm would clamp the girders that it joins


@dataclass(frozen=True)
class Cuts:
    """What a bar needs besides its joints."""

    stations: list[float]  # where a slab bears on it
    ends: tuple[Releases, Releases]
    sliding: frozenset[int] = frozenset()  # joints at which the bay before them passes no axial force


def add_bar(builder: Builder, piece: Piece, stops: list[Stop], cuts: Cuts) -> None:
    bar = piece.axis
    marks = _marks(builder, piece, stops, cuts.stations)
    # Two stops of one joint have only the rigid joint between them.
    stretches = [(a, b) for a, b in pairwise(marks) if a[1] != b[1] and b[0] - a[0] > 1e-3]
    builder.nodes_of[piece] = list(dict.fromkeys(node for _, node in marks))
    role = piece.role or Role.GIRDER
    if not stretches:
        builder.weigh(piece, role, marks[0][1], piece.solid.centroid, piece.weight)
        return
    sections = [bar.weakest(start, end) for (start, _), (end, _) in stretches]
    if role is Role.CROSS_BEAM and not piece.is_metal:
        cracked = {
            section: replace(section, torsion=_CRACKED_TORSION * section.torsion) for section in sections
        }
        sections = [cracked[section] for section in sections]
    volumes = [bar.weakest(*[(a + b) / 2] * 2).area * (b - a) for (a, _), (b, _) in stretches]
    stubs = [max(marks[0][0], 0.0), max(bar.length - marks[-1][0], 0.0)]
    stub_weights = [piece.weight * stub / bar.length for stub in stubs]
    for (_, node), weight in zip((marks[0], marks[-1]), stub_weights, strict=True):
        builder.weigh(piece, role, node, builder.nodes[node], weight)
    density = (piece.weight - sum(stub_weights)) / sum(volumes)
    straight = axes_along(bar.direction, bar.up)[2].copy() if len(bar.points) == 2 else None
    points = {station: bar.at(station) for station, _ in marks}
    for index, ((start, first), (end, last)) in enumerate(stretches):
        at_ends = (index == 0, index == len(stretches) - 1)
        ends = [release if at_end else CONTINUOUS for release, at_end in zip(cuts.ends, at_ends, strict=True)]
        if last in cuts.sliding:
            ends[1] = (True, *ends[1][1:])
        a, b = points[start], points[end]
        weight = density * volumes[index] / norm(b - a)
        up = axes_along(b - a, bar.up)[2] if straight is None else straight
        segment = Segment(
            piece.global_id,
            (first, last),
            a,
            b,
            up,
            sections[index],
            piece.material,
            weight,
            (ends[0], ends[1]) if ends != [CONTINUOUS, CONTINUOUS] else _UNRELEASED,
        )
        builder.along[piece].append(builder.segment(segment))


def _marks(builder: Builder, piece: Piece, stops: list[Stop], loaded: list[float]) -> list[tuple[float, int]]:
    """Every node on the bar, by station."""
    bar = piece.axis
    stations = [stop.station for stop in stops]
    low, high = stations[0], stations[-1]
    extra: list[float] = []
    for station in (*loaded, *bar.changes.tolist(), *bar.stations[1:-1].tolist()):
        if low < station < high and min(abs(station - other) for other in (*stations, *extra)) > _SHORTEST:
            extra.append(float(station))
    if piece.role in _LOADED_ALONG:
        longest = min((high - low) / 8, 1.5)
    else:
        longest = math.inf if piece.is_metal and piece.role is not Role.PILE else (high - low) / 4
    for start, end in pairwise(sorted([*stations, *extra])):
        count = math.ceil((end - start) / max(longest, 2 * _SHORTEST) - 0.02)
        extra += [start + step * ((end - start) / count) for step in range(1, count)]
    marks = [(stop.station, stop.joint) for stop in stops] + [(s, builder.node(bar.at(s))) for s in extra]
    return sorted(marks, key=lambda mark: mark[0])
