"""Two-way shear round a loaded area (SNI 03-2847-2002 13.12.2.1)."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely
from shapely import Polygon

from ifccheck.model.arrays import Floats
from ifccheck.text import Text

from .criteria import Line
from .materials import Values, shear_root
from .section import Outline, is_round


def punching_strength(fc: float, perimeter: Values, depth: Values, aspect: float, alpha: float) -> Floats:
    """Nominal. `aspect` is the loaded area's long side over its short one."""
    factor = np.minimum(min((1 + 2 / aspect) / 6, 1 / 3), (alpha * depth / perimeter + 2) / 12)
    return np.asarray(factor * shear_root(fc) * perimeter * depth)


def punching_lines(
    fc: float, phi: float, perimeter: Values, depth: Values, aspect: float, alpha: float
) -> list[Line]:
    strength = punching_strength(fc, perimeter, depth, aspect, alpha)
    return [
        Line("f'c", fc, "Pa"),
        Line("d", depth, "m", note=Text("the mean of both directions")),
        Line("bo", perimeter, "m", note=Text("at d/2 from the loaded area, within the concrete")),
        Line("βc", aspect),
        Line("αs", alpha),
        Line("Vc", strength, "N", "min((1 + 2/βc)/6, (αs d/bo + 2)/12, 1/3) √f'c bo d"),
        Line("φ", phi),
        Line("φVc", phi * strength, "N", "φ Vc"),
    ]


@dataclass(frozen=True, eq=False)
class Perimeter:
    inside: Outline
    length: float
    alpha: float


def aspect_of(loaded: Polygon) -> float:
    corners = shapely.get_coordinates(shapely.oriented_envelope(loaded))
    sides = np.linalg.norm(np.diff(corners[:3], axis=0), axis=1)
    return float(sides.max() / sides.min())


def around(loaded: Polygon, depth: float) -> Polygon:
    return loaded.buffer(depth / 2, join_style="round" if is_round(loaded) else "mitre")


def within(inside: Outline, concrete: Outline) -> Perimeter:
    """An edge that it reaches is no part of it."""
    kept = inside.boundary.intersection(concrete.buffer(-1e-4)).length
    low, high = np.reshape(concrete.bounds, (2, 2))
    first, last = np.reshape(inside.bounds, (2, 2))
    open_sides = max(int((first < low).sum() + (last > high).sum()), int(not concrete.contains(inside)))
    return Perimeter(inside, kept, max(40 - 10 * open_sides, 20))


def perimeters(loaded: Polygon, depth: float, concrete: Outline) -> Iterator[Perimeter]:
    """The closed one, then those that run out to an edge or a corner. The axes follow the edges."""
    ring = shapely.get_coordinates(around(loaded, depth))
    far = 2 * np.ptp(shapely.get_coordinates(concrete), axis=0).max()
    for x, y in product((0, -far, far), repeat=2):
        swept = np.concatenate([ring + shift for shift in ((0, 0), (x, 0), (0, y), (x, y))])
        if (found := within(shapely.linestrings(swept).convex_hull, concrete)).length > 0:
            yield found
