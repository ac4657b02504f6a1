"""A block of a ply tearing out along its bolt lines."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ifccheck.geometry.box import long_side
from ifccheck.model.arrays import Floats, as_point
from ifccheck.model.results import Step
from ifccheck.text import Text

from ..formulas import bolts
from ..formulas.tension import HOLE_DAMAGE
from ..grade import ultimate_stress, yield_stress
from ..outcome import Outcome, compared
from ..settings import Standard
from .clusters import Cluster, Layer, to_edge
from .forces import Load
from .strength import Strength

SAME_LINE = 0.003


def block_shear(strength: Strength) -> Outcome | None:
    found = (
        outcome for layer, load in strength.pressed for outcome in _each_way(strength.cluster, layer, load)
    )
    return max(found, key=lambda outcome: outcome.ratio, default=None)


def _each_way(cluster: Cluster, layer: Layer, load: Load) -> Iterator[Outcome]:
    fy = yield_stress(layer.material, layer.thickness, given=layer.fy_given)
    fu, first = ultimate_stress(layer.material), load.along if load.along.any() else long_side(cluster.places)
    second = np.array([-first[1], first[0]])
    for way, is_axial in (
        (first, load.along.any()),
        (-first, load.along.any()),
        (second, False),
        (-second, False),
    ):
        forces = load.shear.sum(axis=1) @ way
        force, lengths = max(float(forces.max()), 0.0), list(blocks(cluster, layer, way))
        # Shear across a member, on several lines of bolts, stresses the tension plane unevenly.
        uniform = 1.0 if is_axial or np.ptp(cluster.places @ [-way[1], way[0]]) < SAME_LINE else 0.5
        t = layer.thickness
        resistance = min(
            (
                bolts.block_shear((t * gross, t * net, t * across), fy, fu, uniform)
                for gross, net, across in lengths
            ),
            key=lambda found: found.value,
        )
        what, limit = (
            Text("The force that tears a block out of {ply}", ply=layer.name),
            max(resistance.value, 1.0),
        )
        yield Outcome(
            force,
            limit,
            "N",
            compared(what, force, limit, "N"),
            resistance.then(Step("Ru", force, "N")).assuming(*load.assumptions),
            case=load.combinations[int(forces.argmax())],
            point=as_point(cluster.points.mean(axis=0)),
        )


def blocks(cluster: Cluster, layer: Layer, way: Floats) -> Iterator[tuple[float, float, float]]:
    """Gross and net lengths in shear, and the net length in tension, of each block that frees every bolt."""
    side = np.array([-way[1], way[0]])
    hole = cluster.bolt.hole + (HOLE_DAMAGE if cluster.bolt.standard is Standard.SNI_1729 else 0.0)
    along, across = cluster.places @ way, cluster.places @ side
    order = np.argsort(across)
    lines = np.split(order, np.flatnonzero(np.diff(across[order]) > SAME_LINE) + 1)
    hindmost = np.array([line[along[line].argmin()] for line in lines])
    ahead, left, right = to_edge(layer.outline, cluster.places[hindmost], np.array([way, -side, side])).T
    net = (ahead - (np.array([len(line) for line in lines]) - 0.5) * hole).clip(0)
    offsets, last = across[hindmost], len(lines) - 1

    def to_left(line: int) -> float:
        return max(left[0] + offsets[line] - offsets[0] - (line + 0.5) * hole, 0.0)

    def to_right(line: int) -> float:
        return max(right[last] + offsets[last] - offsets[line] - (last - line + 0.5) * hole, 0.0)

    if last:
        yield ahead[0] + ahead[last], net[0] + net[last], max(np.ptp(offsets) - last * hole, 0.0)
    yield ahead[last], net[last], to_left(last)
    yield ahead[0], net[0], to_right(0)
    for low, high in pairwise(range(len(lines))):
        yield ahead[low] + ahead[high], net[low] + net[high], to_left(low) + to_right(high)
