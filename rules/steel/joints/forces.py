"""The force on every bolt, from the frame's forces at the member end that it holds."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely

from ifccheck.analysis.beams import FACE
from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.geometry.box import axes_along
from ifccheck.model.arrays import Floats
from ifccheck.model.effects import MY, Demand
from ifccheck.model.sections import Shape
from ifccheck.model.structure import Member
from ifccheck.text import Text

from ..bar import demand_on
from ..formulas.bolts import share_out
from ..soundness import require_sound
from .clusters import Cluster, Layer
from .tracing import Fastening, Grip, Joints, joints_of

EDGE_LEVER = 1.5  # diameters from a single line of bolts to where the plies bear on each other


@dataclass(frozen=True, eq=False)
class Load:
    """What the `carried` layer puts on the bolts of one cluster, in the cluster's axes."""

    carried: Layer
    opposing: tuple[Layer, ...]  # one for each shear plane
    packing: float
    shear: Floats  # (sets, bolts, 2)
    direct: Floats  # (sets, 1, 2): what each would take if there were no moment
    tension: Floats  # (sets, bolts)
    combinations: tuple[str, ...]
    along: Floats  # (2,) the member's axis, or zero where the bolts lie along it
    length: float  # of the joint
    bolts: int  # in the whole joint
    is_rigid: bool  # the frame holds the member's end against turning
    assumptions: tuple[str, ...]


def loads_on(cluster: Cluster, context: Context) -> list[Load]:
    """One for each layer that loads it. Empty where the bolts are only there for erection."""
    if (holders := joints_of(context).holders.get(cluster)) is None:
        raise CannotCheck(Text("The force on these bolts is not known: they hold no end of a steel bar."))
    by_layer: dict[Layer, list[Load]] = defaultdict(list)
    for load in (load for member in holders for load in _loads_from(member, context).get(cluster, ())):
        if isinstance(load, CannotCheck):
            raise load
        by_layer[load.carried].append(load)
    return [added(loads) for loads in by_layer.values()]


def added(loads: Sequence[Load]) -> Load:
    """Extremes of different members may not be concurrent, so each combination adds their whole ranges."""
    if len(loads) == 1:
        return loads[0]
    first, names = loads[0], tuple(dict.fromkeys(loads[0].combinations))

    def bounds(values: list[Floats]) -> Floats:
        """(2, combinations, ...): the least and the greatest sum."""
        parts = [
            [value[np.array(load.combinations) == name] for name in names]
            for value, load in zip(values, loads, strict=True)
        ]
        return np.sum(
            [[[pick(sets, axis=0) for sets in part] for pick in (np.min, np.max)] for part in parts], axis=0
        )

    def corners(values: list[Floats]) -> Floats:
        both = bounds(values)
        return np.concatenate(
            [np.stack([both[x, ..., 0], both[y, ..., 1]], axis=-1) for x, y in product((0, 1), repeat=2)]
        )

    note = Text(
        "The worst forces of the members that share these bolts are added, though they may not coincide."
    )
    return Load(
        first.carried,
        first.opposing,
        first.packing,
        corners([load.shear for load in loads]),
        corners([load.direct for load in loads]),
        np.tile(bounds([load.tension for load in loads])[1], (4, 1)),
        names * 4,
        first.along,
        max(load.length for load in loads),
        first.bolts,
        any(load.is_rigid for load in loads),
        (note, *(sentence for load in loads for sentence in load.assumptions)),
    )


def _loads_from(member: Member, context: Context) -> dict[Cluster, list[Load | CannotCheck]]:
    if (_loads_from, member) not in context.scratch:
        joints, demand, found = joints_of(context), None, defaultdict(list)
        bolted = (item for item in joints.fastenings[member] if not item.end.is_welded)
        for item, grips in ((one, grips) for one in bolted for grips in (one.direct, one.onward) if grips):
            try:
                require_sound([member.global_id], context)
                demand = demand or demand_on(member, context)
                loads: list[Load | CannotCheck] = list(_share(item, grips, demand, joints, context))
            except CannotCheck as why:
                loads = [why] * len(grips)
            for grip, load in zip(grips, loads, strict=True):
                found[grip.cluster].append(load)
        context.scratch[_loads_from, member] = found
    known: dict[Cluster, list[Load | CannotCheck]] = context.scratch[_loads_from, member]
    return known


def _share(
    item: Fastening, grips: list[Grip], demand: Demand, joints: Joints, context: Context
) -> Iterator[Load]:
    end, counts = item.end, [len(grip.cluster.places) for grip in grips]
    sides = [_opposing(grip, joints.carried[grip.cluster]) for grip in grips]
    weights = np.repeat(
        [len(s[0]) * grip.cluster.bolt.area for grip, s in zip(grips, sides, strict=True)], counts
    )
    points = np.vstack([grip.cluster.points for grip in grips])
    centre, diameter = np.average(points, axis=0, weights=weights), grips[0].cluster.bolt.diameter
    wrench, notes = _wrench(item, grips, centre, demand, context)
    forces, unheld = share_out(points - centre, weights, wrench, diameter / 2)
    levered = unheld[:, None] / (len(points) * EDGE_LEVER * diameter)

    for grip, (opposing, packing), bolts in zip(
        grips, sides, np.split(np.arange(len(points)), np.cumsum(counts)[:-1]), strict=True
    ):
        axes = grip.cluster.axes
        local = forces[:, bolts] @ axes.T
        # A push towards the opposing layer passes by contact.
        pulls = [local[..., 2] * np.sign(grip.carried.level - layer.level) for layer in opposing]
        along = axes[:2] @ end.inwards
        yield Load(
            grip.carried,
            opposing,
            packing,
            local[..., :2],
            (wrench[:, :3] @ axes[:2].T * weights[bolts[0]] / weights.sum())[:, None],
            np.max(pulls, axis=0).clip(0) + levered,
            demand.combinations,
            along / np.linalg.norm(along) if np.linalg.norm(along) > 0.5 else 0 * along,
            float(np.ptp(points @ end.inwards)),
            len(points),
            not end.segment.releases[end.side][MY],
            (*notes, *end.member.assumptions),
        )


def _wrench(
    item: Fastening, grips: list[Grip], centre: Floats, demand: Demand, context: Context
) -> tuple[Floats, tuple[str, ...]]:
    """(sets, 6): what the member puts on the bolts, about their centre and in world axes."""
    end, notes = item.end, []
    own = np.vstack([grip.cluster.points for grip in item.direct or item.onward])
    depths = end.depth_of(demand.points)
    # The segment just inside the last bolt carries all that the bolts bring in.
    inner = np.flatnonzero(depths > end.depth_of(own).max() + 1e-6)
    segment = demand.segments[inner[depths[inner].argmin()] if len(inner) else depths.argmax()]
    stations = np.flatnonzero(demand.segments == segment)
    station = stations[np.abs(depths[stations] - end.depth_of(own).mean()).argmin()]
    point = demand.points[station]
    if end.segment.releases[end.side][MY] and item.direct and item.onward and not item.shares_plate:
        seat = np.vstack([grip.cluster.points for grip in item.onward]).mean(axis=0)
        station, point = -end.side, end.tip + end.depth_of(seat) * end.inwards
        notes.append(Text("The pinned end turns where its cleats meet their support."))
    bar = context.structure.frame.segments[demand.segments[station]]
    local = (-1 if end.side else 1) * FACE * demand.forces[:, station]
    force, moment = (local.reshape(-1, 2, 3) @ axes_along(bar.end - bar.start, bar.up)).transpose(1, 0, 2)

    arm, normal = point - centre, grips[0].cluster.axes[2]
    if end.member.section.shape in (Shape.ANGLE, Shape.DOUBLE_ANGLE):
        arm = (arm @ end.inwards) * end.inwards
        notes.append(Text("The offset of an angle's bolt line from its centroid is neglected."))
    elif abs(normal @ end.inwards) < 0.5 and all(abs(g.cluster.axes[2] @ normal) > 0.99 for g in grips):
        arm = arm - (arm @ normal) * normal  # the member bends with a lap, and its shear lag allows for that
    if grips is item.onward:
        notes.append(
            Text("The plate passes all its load to these bolts, and no other member is welded to it.")
        )
    return np.hstack([force, moment + np.cross(arm, force)]), tuple(notes)


def _opposing(grip: Grip, carried: set[Layer]) -> tuple[tuple[Layer, ...], float]:
    """The layer on each side that takes the load away, and the thickest packing before it."""
    others = [layer for layer in grip.cluster.layers if layer is not grip.carried]
    free = [layer for layer in others if layer not in carried] or others
    free = [layer for layer in free if _leads_away(layer, grip)] or [max(free, key=lambda x: x.outline.area)]
    found, packing = [], 0.0
    for side in (-1, 1):
        beyond = [layer for layer in free if side * (layer.level - grip.carried.level) > 0]
        if beyond:
            layer = max(beyond, key=lambda layer: layer.outline.area)
            gap = abs(layer.level - grip.carried.level) - (layer.thickness + grip.carried.thickness) / 2
            found.append(layer)
            packing = max(packing, gap)
    return tuple(found or free[:1]), packing


def _leads_away(layer: Layer, grip: Grip) -> bool:
    """A packing or a washer plate lies wholly on the carried layer, and so gives no second shear plane."""
    return not shapely.contains(grip.carried.outline.buffer(0.002), layer.outline)
