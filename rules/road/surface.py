"""The top of a pavement, and exact heights above it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ifccheck.geometry.probe import plumb
from ifccheck.geometry.solid import Solid
from ifccheck.model.arrays import Floats
from ifccheck.model.elements import Element
from ifccheck.model.roles import Role

PLAN = np.eye(3)[[2, 0, 1]]  # the axes of a level cut
JOINT = 0.01  # gaps up to twice this are joints between pieces of one surface


@dataclass(frozen=True, eq=False)
class Body:
    """An element that has a mesh. It is only made into a solid if something comes near it."""

    element: Element
    role: Role

    @property
    def global_id(self) -> str:
        return self.element.global_id

    @property
    def name(self) -> str:
        return self.element.name or self.global_id

    @cached_property
    def solid(self) -> Solid:
        assert self.element.mesh is not None
        return Solid.of(self.element.mesh)

    @cached_property
    def bounds(self) -> Floats:
        """The lowest corner and the highest."""
        assert self.element.mesh is not None
        return np.array([self.element.mesh.vertices.min(axis=0), self.element.mesh.vertices.max(axis=0)])

    @cached_property
    def faces(self) -> Floats:
        """The triangles that show in plan."""
        areas = self.solid.face_areas
        return self.solid.triangles[np.abs(areas[:, 2]) > 1e-10 + 1e-4 * np.linalg.norm(areas, axis=1)]

    @cached_property
    def top(self) -> Floats:
        """The triangles that are seen from above. Their normals cannot be trusted to say so."""
        centres = self.faces.mean(axis=1)
        return self.faces[~(plumb(self.solid, centres[:, :2]).highest > centres[:, 2] + 1e-3)]

    @cached_property
    def plan(self) -> shapely.Geometry:
        return closed(shapely.polygons(self.top[..., :2]))

    def level_near(self, place: shapely.Geometry) -> float:
        """Of its top, where that comes nearest to something in plan."""
        plans = shapely.polygons(self.top[..., :2])
        index = shapely.distance(plans, place).argmin()
        point = shapely.get_coordinates(shapely.shortest_line(plans[index], place))[:1]
        return float(levels(self.top[[index]], point)[0])


@dataclass(frozen=True, eq=False)
class Headroom:
    height: float
    point: Floats  # on the underside
    body: Body
    covered: shapely.Geometry  # the part of the surface that the body is over


def closed(regions: Sequence[shapely.Geometry] | np.ndarray) -> shapely.Geometry:
    union = shapely.union_all(regions)
    return union.buffer(JOINT, join_style="mitre").buffer(-JOINT, join_style="mitre")


def near(bodies: Sequence[Body], region: shapely.Geometry, reach: float = 0.0) -> list[Body]:
    """Those whose bounding boxes come within `reach` of a region in plan."""
    corners = np.array([body.bounds[:, :2].ravel() for body in bodies]).reshape(-1, 4)
    close = shapely.dwithin(shapely.box(*corners.T), region, reach)
    return [body for body, is_close in zip(bodies, close, strict=True) if is_close]


def normals(triangles: Floats) -> Floats:
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])


def levels(triangles: Floats, points: Floats) -> Floats:
    """The z of each triangle's plane over its point."""
    normal, corner = normals(triangles), triangles[:, 0]
    return corner[:, 2] - ((points - corner[:, :2]) * normal[:, :2]).sum(axis=1) / normal[:, 2]


def headroom(surface: Body, region: shapely.Geometry, body: Body, above: float) -> Headroom | None:
    """The least height of a body over a region of a surface, leaving out what is no higher than `above`.

    Between two flat faces it lies at a corner of their overlap in plan, so no thin bar is missed.
    """
    lower, upper = shapely.polygons(surface.top[..., :2]), shapely.polygons(body.faces[..., :2])
    j, i = shapely.STRtree(lower).query(upper, predicate="intersects")
    overlaps = shapely.intersection(shapely.intersection(lower[i], upper[j]), region)
    overlaps[shapely.area(overlaps) < 1e-8] = None
    points, pair = shapely.get_coordinates(overlaps, return_index=True)
    undersides = levels(body.faces[j[pair]], points)
    heights = undersides - levels(surface.top[i[pair]], points)
    # A face that dips to the surface counts at its full depth, and one that stays below does not count.
    over = np.unique(pair[heights > above])
    if not len(over):
        return None
    least = np.where(np.isin(pair, over), heights, np.inf).argmin()
    point = np.append(points[least], undersides[least])
    return Headroom(max(float(heights[least]), 0.0), point, body, shapely.union_all(overlaps[over]))
