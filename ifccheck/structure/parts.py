"""Gives bars and tendons to the members they lie in, and finds the plies that bolts pass through."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from ..geometry.box import Box, axes_along, near_pairs
from ..geometry.probe import plumb
from ..geometry.solid import Solid
from ..geometry.touch import inside
from ..model.arrays import Floats
from ..model.elements import BarGroup, BoltGroup, Tendon
from ..model.roles import Role
from ..model.structure import BoltedJoint, Ply
from .pieces import Form, Piece

Steel = TypeVar("Steel", BarGroup, Tendon)


def assign_to_hosts(items: Sequence[Steel], pieces: list[Piece]) -> dict[Piece, list[Steel]]:
    """A bar that runs on into the next member, such as a column's into its cap, belongs to both."""
    hosts = [piece for piece in pieces if not piece.is_metal and piece.form is not Form.ASIDE]
    samples = [_samples(item.paths if isinstance(item, BarGroup) else (item.path,)) for item in items]
    boxes = [Box.around(points, np.eye(3)) for points in samples]
    found: dict[Piece, list[Steel]] = defaultdict(list)
    for i, j in near_pairs(boxes, [host.solid.box for host in hosts], 0.0):
        points = samples[i][hosts[j].solid.box.distance(samples[i]) == 0]
        if len(points) and inside(hosts[j].solid, points).any():
            found[hosts[j]].append(items[i])
    return found


def _samples(paths: Sequence[Floats]) -> Floats:
    points = []
    for path in paths[:: len(paths) // 30 + 1]:
        stations = np.append(0.0, np.linalg.norm(np.diff(path, axis=0), axis=1).cumsum())
        count = int(np.clip(stations[-1] / 0.4, 6, 400))
        at = (np.arange(count) + 0.5) / count * stations[-1]
        points.append(np.column_stack([np.interp(at, stations, path[:, k]) for k in range(3)]))
    return np.vstack(points)


def find_plies(bolts: Sequence[BoltGroup], pieces: list[Piece]) -> list[BoltedJoint]:
    plies = [p for piece in pieces for p in (piece, *piece.absorbed) if p.role is not Role.FASTENER]
    plies = [piece for piece in plies if piece.role is not Role.IGNORED]
    boxes = [Box.around(np.vstack([group.starts, group.ends]), np.eye(3)) for group in bolts]
    crossed: dict[int, list[tuple[float, Ply]]] = defaultdict(list)
    for i, j in near_pairs(boxes, [piece.solid.box for piece in plies], 0.01):
        if found := _crossing(bolts[i], plies[j]):
            crossed[i].append(found)
    return [
        BoltedJoint(group, tuple(ply for _, ply in sorted(crossed[index], key=lambda item: item[0])))
        for index, group in enumerate(bolts)
    ]


def _crossing(group: BoltGroup, piece: Piece) -> tuple[float, Ply] | None:
    """Probes just beside each bolt, as the bolt itself may stand in a modelled hole."""
    shank = group.ends[0] - group.starts[0]
    length = float(np.linalg.norm(shank))
    if length < 1e-4 or piece.solid.box.distance((group.starts + group.ends) / 2).min() > length:
        return None
    axes = np.roll(axes_along(shank), -1, axis=0)  # z along the bolt
    turned = Solid((piece.solid.vertices - group.starts[0]) @ axes.T, piece.solid.faces)
    ends = np.sort(
        [((points - group.starts[0]) @ axes.T)[:, 2] for points in (group.starts, group.ends)], axis=0
    )
    beside = 0.6 * (group.hole_diameter or 1.15 * (group.diameter or 0.02))
    centres = ((group.starts - group.starts[0]) @ axes.T)[:, :2]
    plan = (centres[:, None] + beside * np.array([[1, 0], [-1, 0], [0, 1], [0, -1]])).reshape(-1, 2)
    runs = plumb(turned, plan)
    low, high = (np.repeat(limit, 4)[runs.lines] for limit in ends)
    gripped = (np.minimum(runs.tops, high) - np.maximum(runs.bottoms, low)).clip(0)
    thickness = np.median(np.bincount(runs.lines, gripped, len(plan)).reshape(-1, 4), axis=1)
    if thickness.max(initial=0.0) < 1e-3:
        return None
    depth = float(np.average(np.maximum(runs.bottoms, low) - low, weights=gripped))
    return depth, Ply(piece.global_id, float(np.median(thickness[thickness >= 1e-3])))
