"""Cross-sections in metres: x across, y up the depth. A member's axis runs through the centroid."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon, affinity

CIRCLE_SIDES = 64
FILLET_SIDES = 6


@dataclass(frozen=True, eq=False)
class Profile:
    shape: Polygon | MultiPolygon  # a standard shape is centred on its bounding box, as in IFC
    prefix: str = ""
    sizes: tuple[float, ...] = ()  # those in its name
    ifc_class: str = ""  # empty where IFC has no parametric form
    attributes: dict[str, float] = field(default_factory=dict)

    @property
    def area(self) -> float:
        return float(self.shape.area)

    @property
    def polygons(self) -> list[Polygon]:
        return list(shapely.get_parts(shapely.orient_polygons(self.shape)))

    def name(self, times: str = "x") -> str:
        return self.prefix + times.join(f"{round(size * 1000, 1):g}" for size in self.sizes)


def h_section(depth: float, width: float, web: float, flange: float, radius: float = 0.0) -> Profile:
    inner = depth / 2 - flange
    fillet = [
        (web / 2 + radius * (1 - np.cos(turn)), inner - radius * (1 - np.sin(turn)))
        for turn in np.linspace(0, np.pi / 2, FILLET_SIDES + 1 if radius else 1)
    ]
    quarter = [*fillet, (width / 2, inner), (width / 2, depth / 2)]
    half = [(x, -y) for x, y in reversed(quarter)] + quarter
    attributes = {
        "OverallDepth": depth,
        "OverallWidth": width,
        "WebThickness": web,
        "FlangeThickness": flange,
    }
    if radius:
        attributes["FilletRadius"] = radius
    shape = Polygon(half + [(-x, -y) for x, y in half])
    return Profile(shape, "H", (depth, width, web, flange), "IfcIShapeProfileDef", attributes)


def channel(depth: float, width: float, web: float, flange: float) -> Profile:
    """The web is on the -x side."""
    shape = _block(width, depth) - shapely.box(web - width / 2, flange - depth / 2, width, depth / 2 - flange)
    attributes = {"Depth": depth, "FlangeWidth": width, "WebThickness": web, "FlangeThickness": flange}
    return Profile(shape, "C", (depth, width, web, flange), "IfcUShapeProfileDef", attributes)


def angle(depth: float, width: float, thickness: float) -> Profile:
    """The heel is at -x, -y."""
    shape = _block(width, depth) - shapely.box(thickness - width / 2, thickness - depth / 2, width, depth)
    attributes = {"Depth": depth, "Width": width, "Thickness": thickness}
    return Profile(shape, "L", (depth, width, thickness), "IfcLShapeProfileDef", attributes)


def tee(depth: float, width: float, web: float, flange: float) -> Profile:
    """The flange is on top."""
    under = depth / 2 - flange
    half = [(web / 2, -depth / 2), (web / 2, under), (width / 2, under), (width / 2, depth / 2)]
    attributes = {"Depth": depth, "FlangeWidth": width, "WebThickness": web, "FlangeThickness": flange}
    shape = Polygon(half + [(-x, y) for x, y in reversed(half)])
    return Profile(shape, "T", (depth, width, web, flange), "IfcTShapeProfileDef", attributes)


def double_angle(depth: float, width: float, thickness: float, gap: float = 0.01) -> Profile:
    """Back to back, with the outstanding legs at the bottom."""
    right = affinity.translate(angle(depth, width, thickness).shape, (width + gap) / 2)
    shape = right | affinity.scale(right, -1, origin=(0, 0))
    return Profile(shape, "2L", (depth, width, thickness))


def box(depth: float, width: float, wall: float) -> Profile:
    shape = _block(width, depth) - _block(width - 2 * wall, depth - 2 * wall)
    attributes = {"XDim": width, "YDim": depth, "WallThickness": wall}
    return Profile(shape, "RHS", (depth, width, wall), "IfcRectangleHollowProfileDef", attributes)


def pipe(diameter: float, wall: float) -> Profile:
    attributes = {"Radius": diameter / 2, "WallThickness": wall}
    shape = _disc(diameter) - _disc(diameter - 2 * wall)
    return Profile(shape, "CHS", (diameter, wall), "IfcCircleHollowProfileDef", attributes)


def rectangle(depth: float, width: float) -> Profile:
    attributes = {"XDim": width, "YDim": depth}
    return Profile(_block(width, depth), "", (depth, width), "IfcRectangleProfileDef", attributes)


def circle(diameter: float) -> Profile:
    return Profile(_disc(diameter), "D", (diameter,), "IfcCircleProfileDef", {"Radius": diameter / 2})


def outline(
    points: Iterable[Sequence[float]], holes: Iterable[Iterable[Sequence[float]]] = (), name: str = ""
) -> Profile:
    return Profile(Polygon(points, list(holes)), name)


def _block(width: float, depth: float) -> Polygon:
    return shapely.box(-width / 2, -depth / 2, width / 2, depth / 2)


def _disc(diameter: float) -> Polygon:
    return shapely.Point(0, 0).buffer(diameter / 2, quad_segs=CIRCLE_SIDES // 4)
