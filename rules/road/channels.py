"""The clear section and the fall of a drain, from its solid."""

from dataclasses import dataclass

import numpy as np
import shapely

from ifccheck.checking.rule import CannotCheck
from ifccheck.geometry.box import axes_along
from ifccheck.geometry.solid import Outline, Solid
from ifccheck.model.arrays import Floats
from ifccheck.text import Text

from .formulas.drainage import Channel

_MOST_CUTS = 40
_SMALLEST = 0.002  # m2; a groove or a lifting hole is no channel


@dataclass(frozen=True, eq=False)
class Cut:
    channel: Channel
    invert: Floats  # the point in the model


def cuts(solid: Solid) -> list[Cut]:
    """In order along it. A precast unit may be wider than it is long."""
    for axis in (0, 1):
        way, length = solid.plan_box.axes[axis], solid.plan_box.size[axis]
        count = int(np.clip(length, 3, _MOST_CUTS))
        places = solid.plan_box.centre + np.outer((np.arange(count) + 0.5) / count - 0.5, way * length)
        first = [cut for place in places if (cut := _cut(solid, place, way))]
        if len(first) == count:
            # Where it bends, those cuts are oblique and too wide.
            inverts = np.array([cut.invert for cut in first])
            ways = np.gradient(inverts, axis=0) * [1, 1, 0]
            square = [cut for pair in zip(inverts, ways, strict=True) if (cut := _cut(solid, *pair))]
            if len(square) == count:
                return square
    raise CannotCheck(Text("Its solid does not show a channel along its whole length."))


def _cut(solid: Solid, place: Floats, way: Floats) -> Cut | None:
    axes = axes_along(way)
    water = _water(solid.slice(place, axes))
    if water is None:
        return None
    channel = Channel(water)
    return Cut(channel, place + np.array([water.centroid.x, channel.invert]) @ axes[1:])


def _water(lining: Outline) -> shapely.Polygon | None:
    """The largest hollow, filled to where it would spill."""
    if lining.is_empty:
        return None
    left, bottom, right, top = lining.bounds
    pools = []
    for hollow in shapely.get_parts(lining.convex_hull.difference(lining)):
        if hollow.area > _SMALLEST:
            opening = hollow.boundary.difference(lining.buffer(1e-4))
            brim = top if opening.is_empty else opening.bounds[1]
            pools += list(shapely.get_parts(hollow.intersection(shapely.box(left, bottom, right, brim))))
    return max((pool for pool in pools if pool.area > _SMALLEST), key=lambda pool: pool.area, default=None)
