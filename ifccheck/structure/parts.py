"""Gives bars and tendons to the members they lie in, and finds the plies that bolts pass through."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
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
_THINNEST = 1e-3
_NEXT_WALL = 0.025  # between the middles of two walls of one solid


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
    parts = [piece for piece in pieces if piece.role not in (Role.FASTENER, Role.IGNORED)]
    boxes = [Box.around(np.vstack([group.starts, group.ends]), np.eye(3)) for group in bolts]
    axes = [np.roll(axes_along(group.ends[0] - group.starts[0]), -1, axis=0) for group in bolts]
    crossed: dict[int, list[Ply]] = defaultdict(list)
    for i, j in near_pairs(boxes, [part.solid.box for part in parts], 0.01):
        crossed[i] += _crossings(bolts[i], axes[i], parts[j].solid, parts[j].global_id)
    return [
        BoltedJoint(group, tuple(sorted(crossed[index], key=lambda ply: ply.level)), axes[index])
        for index, group in enumerate(bolts)
    ]


def _crossings(group: BoltGroup, axes: Floats, solid: Solid, owner: str) -> Iterator[Ply]:
    """Probes just beside each bolt, as the bolt itself may stand in a modelled hole."""
    starts, ends = ((points - group.starts[0]) @ axes.T for points in (group.starts, group.ends))
    if solid.box.distance((group.starts + group.ends) / 2).min() > ends[0, 2]:
        return
    turned = Solid((solid.vertices - group.starts[0]) @ axes.T, solid.faces)
    beside = 0.6 * (group.hole_diameter or 1.15 * (group.diameter or 0.02))
    plan = (starts[:, None, :2] + beside * np.array([[1, 0], [-1, 0], [0, 1], [0, -1]])).reshape(-1, 2)
    runs = plumb(turned, plan)
    low, high = (np.repeat(limit, 4)[runs.lines] for limit in np.sort([starts[:, 2], ends[:, 2]], axis=0))
    bottoms, tops = np.maximum(runs.bottoms, low), np.minimum(runs.tops, high)
    order = np.argsort(bottoms + tops)
    order = order[(tops - bottoms)[order] >= _THINNEST]
    middles = (bottoms + tops) / 2
    for layer in np.split(order, np.flatnonzero(np.diff(middles[order]) > _NEXT_WALL) + 1):
        gripped = np.bincount(runs.lines[layer], (tops - bottoms)[layer], len(plan)).reshape(-1, 4)
        thickness = np.sort(gripped, axis=1)[:, 1]  # one probe may miss the ply, and two may meet a fillet
        through = np.flatnonzero(thickness >= _THINNEST)
        if len(through):
            level = float(np.median(middles[layer]))
            outline = turned.slice(np.array([0, 0, level]), np.eye(3)[[2, 0, 1]])
            yield Ply(owner, float(np.median(thickness[through])), level, outline, tuple(through.tolist()))
