"""The pressure under a rigid base of any outline, on ground that takes no tension."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ifccheck.geometry.solid import Outline
from ifccheck.model.arrays import Floats


@dataclass(frozen=True, eq=False)
class Base:
    outline: Outline  # with its centroid at the origin

    @cached_property
    def corners(self) -> Floats:
        return shapely.get_coordinates(self.outline.convex_hull)

    @cached_property
    def moments(self) -> Floats:
        return integrals(self.outline)

    def kern(self, axis: int, sign: Floats) -> Floats:
        """The eccentricity along an axis, to that side, at which the far edge starts to lift."""
        far = np.where(sign >= 0, -self.corners[:, axis].min(), self.corners[:, axis].max())
        return np.asarray(self.moments[axis + 1, axis + 1] / (self.moments[0, 0] * far))

    def plane(self, load: float, at: Floats) -> Floats | None:
        """q = plane · (1, x, y) wherever that is positive. None where the base would tip over."""
        if load <= 0 or not self.outline.convex_hull.buffer(-1e-3).contains(shapely.Point(at)):
            return None
        wanted, moments = load * np.append(1.0, at), self.moments
        for _ in range(60):  # each pass drops the part that the last one found in tension
            plane = np.linalg.solve(moments, wanted)
            if self.pressures(plane).min() >= 0:
                return plane
            moments = integrals(self.pressed(plane))
            if np.allclose(moments @ plane, wanted, rtol=0, atol=1e-6 * load):
                return plane
        return None

    def pressures(self, plane: Floats) -> Floats:
        """At the corners; negative where it has lifted."""
        return plane[0] + self.corners @ plane[1:]

    def pressed(self, plane: Floats) -> Outline:
        """The part in contact."""
        if self.pressures(plane).min() >= 0:
            return self.outline
        slope = np.linalg.norm(plane[1:])
        inwards, size = plane[1:] / slope, 4 * np.abs(self.corners).max()
        start, side = -plane[0] / slope * inwards, size * np.array([-inwards[1], inwards[0]])
        far = start + size * inwards
        return self.outline.intersection(
            shapely.Polygon([start - side, start + side, far + side, far - side])
        )


def integrals(outline: Outline) -> Floats:
    """(3, 3): each product of 1, x and y, over the area."""
    total = np.zeros((3, 3))
    polygons = [part for part in shapely.get_parts(outline) if part.area]
    for ring in shapely.get_rings(shapely.orient_polygons(polygons)) if polygons else ():
        points = shapely.get_coordinates(ring)
        rows = np.column_stack([np.ones(len(points)), points])
        a, b, origin = rows[:-1], rows[1:], np.array([1.0, 0, 0])
        areas, sums = (a[:, 1] * b[:, 2] - a[:, 2] * b[:, 1]) / 2, a + b + origin
        total += (sum((v.T * areas) @ v for v in (a, b, sums)) + areas.sum() * np.outer(origin, origin)) / 12
    return total
