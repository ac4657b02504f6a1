"""Which bolts carry which member's end: those through the member, then those through its plates."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import shapely

from ifccheck.checking.rule import Context
from ifccheck.geometry.box import Box, axes_along, near_pairs
from ifccheck.model.structure import Member

from .clusters import Cluster, Layer, items_of, modelled_clusters
from .ends import End, declared_clusters, ends_of

REACH = 0.25  # from a member's tip to its first bolts, and from those to the next
TOUCH = 0.005
CAP = 0.03  # the thickest plate that closes a tube


class Grip(NamedTuple):
    """Bolts, and the layer that brings them their load."""

    cluster: Cluster
    carried: Layer


@dataclass(eq=False)
class Fastening:
    """Each of `direct` and `onward` carries the whole of the end's forces."""

    end: End
    direct: list[Grip]  # through the member itself
    onward: list[Grip] = field(default_factory=list)  # through its cleats, gusset or end plate
    shares_plate: bool = False  # other ends load the onward bolts too


@dataclass(frozen=True, eq=False)
class Joints:
    clusters: tuple[Cluster, ...]
    fastenings: dict[Member, list[Fastening]]  # for its start and its end
    through: dict[str, list[Grip]]  # by the GlobalId of the layer
    carried: dict[Cluster, set[Layer]]
    holders: dict[Cluster, list[Member]]  # whose ends it holds


def joints_of(context: Context) -> Joints:
    if "steel.joints" not in context.cache:
        context.cache["steel.joints"] = _trace(context)
    found: Joints = context.cache["steel.joints"]
    return found


def _trace(context: Context) -> Joints:
    clusters = list(modelled_clusters(context))
    through: dict[str, list[Grip]] = defaultdict(list)
    for cluster in clusters:
        for layer in cluster.layers:
            through[layer.global_id].append(Grip(cluster, layer))
    members = {member.global_id for member in context.structure.members}
    ends = [end for member in context.structure.members for end in ends_of(member, context)]
    near = {end: _near_tip(end, through.get(end.member.global_id, [])) for end in ends}
    ending = {grip.carried for grips in near.values() for grip in grips}
    fastenings = [Fastening(end, _own(end, near[end], members, ending)) for end in ends]
    _follow_plates([item for item in fastenings if not item.end.is_welded], through, members, context)

    by_member: dict[Member, list[Fastening]] = defaultdict(list)
    carried: dict[Cluster, set[Layer]] = defaultdict(set)
    holders: dict[Cluster, dict[Member, None]] = defaultdict(dict)
    for item in fastenings:
        if not item.direct and not item.onward:
            for cluster in declared_clusters(item.end, context):
                clusters.append(cluster)
                item.direct += [Grip(cluster, layer) for layer in cluster.layers if layer.global_id]
        by_member[item.end.member].append(item)
        for grip in (*item.direct, *item.onward):
            carried[grip.cluster].add(grip.carried)
            holders[grip.cluster][item.end.member] = None
    held = {cluster: list(own) for cluster, own in holders.items()}
    return Joints(tuple(clusters), dict(by_member), dict(through), dict(carried), held)


def _near_tip(end: End, grips: list[Grip]) -> list[Grip]:
    found, reached = [], 0.0
    for grip in sorted(grips, key=lambda grip: end.depth_of(grip.cluster.points).min()):
        depths = end.depth_of(grip.cluster.points)
        if depths.min() > reached + REACH or depths.mean() > end.member.length / 2:
            break
        if len(grip.cluster.layers) > 1 and depths.min() > -REACH:
            found.append(grip)
            reached = max(reached, depths.max())
    return found


def _own(end: End, grips: list[Grip], members: set[str], ending: set[Layer]) -> list[Grip]:
    """Bolts that only fix something else to the member must not be counted as holding it."""

    def holds(grip: Grip, layer: Layer) -> bool:
        if layer.global_id in members:
            return layer not in ending
        corners = shapely.get_coordinates(layer.outline) @ grip.cluster.axes[:2] + grip.cluster.origin
        return bool(end.depth_of(corners).min() < -0.002)

    def others(grip: Grip) -> Iterator[Layer]:
        return (layer for layer in grip.cluster.layers if layer.global_id != end.member.global_id)

    sure = [grip for grip in grips if any(holds(grip, layer) for layer in others(grip))]
    return sure or [grip for grip in grips if any(layer.global_id in members for layer in others(grip))]


def _follow_plates(
    fastenings: list[Fastening], through: dict[str, list[Grip]], members: set[str], context: Context
) -> None:
    """A cleat serves one end, and has the first claim on its bolts. A gusset serves several."""
    boxes = {
        plate: Box.around(mesh.vertices, axes_along(grips[0].cluster.axes[2]))
        for plate, grips in through.items()
        if plate not in members and (mesh := items_of(context)[plate].element.mesh)
    }
    near = _plates_near([item for item in fastenings if not item.direct], boxes)
    plates = {
        item: {layer.global_id for grip in item.direct for layer in grip.cluster.layers} - members
        if item.direct
        else _end_plate(item.end, near[item], through) or _tongue(item.end, near[item], through)
        for item in fastenings
    }
    users: dict[str, int] = defaultdict(int)
    for plate in (plate for used in plates.values() for plate in used):
        users[plate] += 1
    taken = {grip.cluster for item in fastenings for grip in item.direct}

    def butts(item: Fastening, grip: Grip) -> bool:
        """An end plate may be bolted to the very end of another member."""
        return not item.direct and abs(grip.cluster.axes[2] @ item.end.inwards) > 0.5

    for shared in (False, True):
        for item in (item for item in fastenings if not item.onward):
            chosen = sorted(plate for plate in plates[item] if (users[plate] > 1) == shared)
            grips = (grip for plate in chosen for grip in through[plate] if len(grip.cluster.layers) > 1)
            item.onward = _once(grip for grip in grips if grip.cluster not in taken or butts(item, grip))
            item.shares_plate = shared and bool(item.onward)
        taken |= {grip.cluster for item in fastenings for grip in item.onward}


def _plates_near(items: list[Fastening], boxes: dict[str, Box]) -> dict[Fastening, dict[str, Box]]:
    """Those within a section's size of each one's tip."""
    found: dict[Fastening, dict[str, Box]] = {item: {} for item in items}
    if boxes:
        sizes = (max(item.end.member.section.depth, item.end.member.section.width, CAP) for item in items)
        tips = [
            Box(item.end.tip, np.eye(3), np.full(3, 2 * size))
            for item, size in zip(items, sizes, strict=True)
        ]
        plates = list(boxes)
        for tip, plate in near_pairs(tips, list(boxes.values()), TOUCH).tolist():
            found[items[tip]][plates[plate]] = boxes[plates[plate]]
    return found


def _once(grips: Iterable[Grip]) -> list[Grip]:
    return list({grip.cluster: grip for grip in grips}.values())


def _end_plate(end: End, boxes: dict[str, Box], through: dict[str, list[Grip]]) -> set[str]:
    """The nearest bolted plate that lies across the tip, and so is welded to it."""
    if not boxes:
        return set()
    size = max(end.member.section.depth, end.member.section.width)
    line = end.tip + np.outer(np.arange(size / 2, -TOUCH, -TOUCH / 2), end.inwards)
    found = []
    for plate, box in boxes.items():
        if abs(box.axes[0] @ end.inwards) > 0.5 and box.distance(end.tip) < size:
            grip = through[plate][0]
            local = (line - grip.cluster.origin) @ grip.cluster.axes.T
            met = np.abs(local[:, 2] - grip.carried.level) <= grip.carried.thickness / 2
            met &= shapely.contains_xy(grip.carried.outline, *local[:, :2].T)
            found += [(int(met.argmax()), plate)] if met.any() else []
    return {min(found)[1]} if found else set()


def _tongue(end: End, boxes: dict[str, Box], through: dict[str, list[Grip]]) -> set[str]:
    """The bolted plate that lies on the member's axis and stands out from its tip, as on a tube."""
    found = []
    for plate, box in boxes.items():
        if abs(box.axes[0] @ end.inwards) < 0.05 and box.distance(end.tip) < CAP:
            cluster, layer = through[plate][0]
            local = (end.tip - CAP * end.inwards - cluster.origin) @ cluster.axes.T
            if abs(local[2] - layer.level) < 1.6 * layer.thickness and shapely.contains_xy(
                layer.outline, *local[:2]
            ):
                corners = shapely.get_coordinates(layer.outline) @ cluster.axes[:2] + cluster.origin
                found.append((float(end.depth_of(corners).max()), plate))
    return {max(found)[1]} if found else set()
