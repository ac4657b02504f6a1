"""Where holes and connections weaken a member in tension."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely

from ifccheck.checking.rule import Context
from ifccheck.geometry.box import axes_along
from ifccheck.model.arrays import Floats
from ifccheck.model.frame import Segment
from ifccheck.model.structure import Member

from ..net_section import UNKNOWN, Holes, Row
from .tracing import REACH, Fastening, Grip, joints_of


def holes_by_segment(member: Member, context: Context) -> dict[int, tuple[Holes, ...]]:
    joints, segments = joints_of(context), context.structure.frame.segments
    fastenings = joints.fastenings.get(member, [])
    holding = {grip.cluster for item in fastenings if not item.end.is_welded for grip in item.direct}
    grips = {
        *joints.through.get(member.global_id, ()),
        *(grip for item in fastenings for grip in item.direct),
    }
    everywhere = [
        Holes(welded=True, lag=item.end.declared.shear_lag)
        if item.end.declared and item.end.is_welded
        else UNKNOWN
        for item in fastenings
        if item.end.is_welded or not (item.direct or _has_end_plate(item))
    ]
    if not grips:
        return dict.fromkeys(member.segments, tuple(dict.fromkeys(everywhere)))
    found = {}
    for index in member.segments:
        # The frame's end may stop short of the solid's, or run on to the node.
        outer = (index == member.segments[0], index == member.segments[-1])
        here = (
            _holes(run, segments[index], any(grip.cluster in holding for grip in run))
            for run in _runs(grips, segments[index], outer)
        )
        found[index] = tuple(dict.fromkeys((*everywhere, *here)))
    return found


def _has_end_plate(item: Fastening) -> bool:
    return any(abs(grip.cluster.axes[2] @ item.end.inwards) > 0.5 for grip in item.onward)


def _local(grip: Grip, segment: Segment) -> Floats:
    axes = axes_along(segment.end - segment.start, segment.up)
    return (grip.cluster.points_in(grip.carried.level) - segment.start) @ axes.T


def _runs(grips: set[Grip], segment: Segment, outer: tuple[bool, bool]) -> Iterator[list[Grip]]:
    """Holes that lie close together along the segment, or just beyond it."""
    size = max(segment.section.depth, segment.section.width)
    low, high = -(1.0 if outer[0] else 0.05), segment.length + (1.0 if outer[1] else 0.05)
    spots = [(_local(grip, segment), grip) for grip in grips]
    spots = [
        (points, grip)
        for points, grip in spots
        if points[:, 0].max() > low
        and points[:, 0].min() < high
        and np.abs(points[:, 1:]).max() < size
        and abs(grip.cluster.axes[2] @ (segment.end - segment.start)) < 0.5 * segment.length
    ]
    run: list[Grip] = []
    reached = -np.inf
    spots.sort(key=lambda spot: (spot[0][:, 0].min(), spot[1].cluster.global_id, spot[1].carried.level))
    for points, grip in spots:
        if run and points[:, 0].min() > reached + REACH:
            yield run
            run = []
        run.append(grip)
        reached = max(reached, points[:, 0].max())
    if run:
        yield run


def _holes(run: list[Grip], segment: Segment, holds_it: bool) -> Holes:
    axes = axes_along(segment.end - segment.start, segment.up)
    plates: dict[tuple[float, ...], list[Grip]] = defaultdict(list)
    for grip in run:
        normal = axes[1:] @ grip.cluster.axes[2]
        normal = normal / np.linalg.norm(normal) * np.sign(normal[np.abs(normal).argmax()])
        level = float(_local(grip, segment)[0, 1:] @ normal)
        key = next((key for key in plates if abs(key[2] - level) < 0.003 and normal @ key[:2] > 0.99), None)
        plates[key or (*normal.round(4).tolist(), round(level, 4))].append(grip)
    rows = tuple(_row(key, grips, segment, axes) for key, grips in plates.items())
    length = np.ptp(np.concatenate([_local(grip, segment)[:, 0] for grip in run]))
    return Holes(rows, round(float(length), 4) if holds_it else None)


def _row(key: tuple[float, ...], grips: list[Grip], segment: Segment, axes: Floats) -> Row:
    across = np.array([-key[1], key[0]])
    points = np.vstack([_local(grip, segment) for grip in grips])
    places = np.column_stack([points[:, 0] - points[:, 0].min(), points[:, 1:] @ across]).round(4)
    cluster, layer = max(grips, key=lambda grip: grip.cluster.bolt.size or np.inf)
    width = np.ptp(shapely.get_coordinates(layer.outline) @ cluster.axes[:2] @ (across @ axes[1:]))
    return Row(
        (key[0], key[1]),
        key[2],
        round(layer.thickness, 5),
        round(float(width), 4),
        cluster.bolt,
        tuple(sorted({(x, y) for x, y in places.tolist()}, key=lambda place: place[::-1])),
    )
