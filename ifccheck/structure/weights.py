"""Hangs the weight of everything that is not a member on whatever carries it."""

from collections import defaultdict, deque
from functools import reduce

import numpy as np
import shapely

from ..geometry.box import Box, near_pairs
from ..geometry.probe import plan_grid, plumb
from ..model.arrays import Floats
from ..model.roles import CARRIED, PARTS, Role
from ..text import Text
from .builder import Builder
from .pieces import BEARS_LOAD, CONTACT, Form, Piece, of_form

_LOOSE = 0.5  # a gap that brackets or bedding, left out of the model, would explain
_OVERHANG = 2.5  # beyond this from its hosts, a part of the piece is off the structure
_IN_HOST = (Role.REINFORCEMENT, Role.TENDON)


def hang_weights(builder: Builder, pieces: list[Piece]) -> dict[Piece, list[Piece]]:
    """Returns what was hung on each piece."""
    loads = [piece for piece in of_form(pieces, Form.LOAD) if piece.role not in _IN_HOST]
    hosts = _hosts(loads, [piece for piece in of_form(pieces, *BEARS_LOAD) if builder.nodes_of.get(piece)])
    hung: dict[Piece, list[Piece]] = defaultdict(list)
    for piece in loads:
        share = _hang(builder, piece, hosts[piece]) if hosts.get(piece) else 0.0
        if share == 0:
            piece.become(Form.ASIDE, piece.role, Text("It does not rest on the analysed structure."))
        elif share < 0.98:
            piece.reason = Text(
                "{share:.0%} of its weight is on the structure; the rest lies beyond it.", share=share
            )
        for host in hosts[piece] if share else ():
            hung[host].append(piece)
    return hung


def _hosts(loads: list[Piece], members: list[Piece]) -> dict[Piece, list[Piece]]:
    boxes = [piece.solid.box for piece in loads]
    owners = [piece for piece in members for _ in piece.boxes]
    member_boxes = [box for piece in members for box in piece.boxes]
    near: dict[Piece, list[tuple[Piece, Box]]] = defaultdict(list)
    for i, j in near_pairs(boxes, member_boxes, _LOOSE).tolist():
        near[loads[i]].append((owners[j], member_boxes[j]))

    def within(reach: float, load: Piece) -> list[Piece]:
        touched = (member for member, box in near[load] if load.solid.box.gap(box) <= reach)
        return _best(load, list(dict.fromkeys(touched)))

    hosts = {load: within(CONTACT, load) for load in loads}
    # Rails lie on sleepers, and nuts on plates.
    touching: dict[Piece, list[Piece]] = defaultdict(list)
    unhosted = [load for load in loads if not hosts[load]]
    for i, j in near_pairs([load.solid.box for load in unhosted], boxes, CONTACT):
        if unhosted[i] is not loads[j] and unhosted[i].solid.box.gap(boxes[j]) <= CONTACT:
            touching[loads[j]].append(unhosted[i])
    queue = deque(load for load in loads if hosts[load])
    depth = dict.fromkeys(queue, 0)
    while queue:
        load = queue.popleft()
        for other in touching[load]:
            if other not in depth:
                depth[other] = depth[load] + 1
                queue.append(other)
            if depth[other] > depth[load]:
                hosts[other] = list(dict.fromkeys([*hosts[other], *hosts[load]]))
    for load in loads:
        hosts[load] = hosts[load] or within(_LOOSE, load)
    return hosts


def _best(load: Piece, touched: list[Piece]) -> list[Piece]:
    """What lies on a slab is carried by it, whatever else it brushes. Bracing carries only its own parts."""
    if load.role in PARTS:
        return touched
    if any(piece.form is Form.SLAB for piece in touched):
        return of_form(touched, Form.SLAB, Form.BLOCK)
    return [piece for piece in touched if piece.role is not Role.BRACING] or touched


def _lumps(piece: Piece) -> tuple[Floats, Floats]:
    """Points spread through the piece, and the share of its weight at each."""
    solid = piece.solid
    length, width, _ = solid.plan_box.size
    even = piece.element.prism is not None and width <= 1.0
    if length > 1.5 and len(solid.faces) < 3000 and not even:
        if width > 1.0:
            plan, _ = plan_grid(solid.plan_hull, 0.5, 400)
            runs = plumb(solid, plan)
            volumes, centres = runs.moment(0), np.column_stack([plan, runs.lowest])
        else:
            volumes, centres = solid.laminae(int(np.clip(length / 0.5, 2, 200)))
        if volumes.sum() > 0 and (volumes > 0).mean() > 0.2:
            return centres[volumes > 0], volumes[volumes > 0] / volumes.sum()
    count = int(np.ceil(length / 0.75)) if length > 1.5 else 1
    if count == 1:
        return solid.centroid[None], np.ones(1)
    offsets = ((np.arange(count) + 0.5) / count - 0.5) * solid.box.size[0]
    return solid.box.centre + np.outer(offsets, solid.box.axes[0]), np.full(count, 1 / count)


def _beyond_reach(host: Piece, piece: Piece, points: Floats) -> Floats:
    """How far each point is from the host; infinite where the host cannot be carrying it."""
    distances = reduce(np.minimum, (box.distance(points) for box in host.boxes))
    if host.form is Form.BAR or piece.role in PARTS:
        if len(points) == 1:
            return distances
        return np.where(distances <= max(_OVERHANG, distances.min()), distances, np.inf)
    aside = shapely.distance(host.solid.plan_hull, shapely.points(points[:, :2]))
    return np.where(aside <= aside.min() + 0.3, distances, np.inf)


def _hang(builder: Builder, piece: Piece, hosts: list[Piece]) -> float:
    points, shares = _lumps(piece)
    distances = np.array([_beyond_reach(host, piece, points) for host in hosts])
    nearest, on = distances.argmin(axis=0), np.isfinite(distances).any(axis=0)
    role = piece.role or Role.EQUIPMENT
    # An edge beam that is cast with the deck is self weight; only what is laid on later is not.
    if role is Role.KERB and not piece.is_metal:
        role = Role.DECK
    for index in sorted(set(nearest[on].tolist())):
        host, chosen = hosts[index], on & (nearest == index)
        # A part of a joint, or a sleeper across two beams, does not twist them.
        centred = host.form is Form.BAR and (role not in CARRIED or len(hosts) > 1)
        picks = builder.nearest_nodes(host, points[chosen])
        for node in sorted(set(picks.tolist())):
            share = shares[chosen][picks == node]
            centre = builder.nodes[node] if centred else share @ points[chosen][picks == node] / share.sum()
            builder.weigh(piece, role, node, centre, piece.weight * share.sum())
    return float(shares[on].sum())
