"""Sections from their dimensions, in metres.

Thin-walled shapes come on their principal axes with y the major one, so an angle is turned, and
so is a tee that is stiffer across its flange than along its stem.
"""

import math
from functools import lru_cache

import shapely

from ..model.sections import Section, Shape
from . import section_outlines as outlines
from .section_outlines import Plates
from .section_properties import Outline, centroid, inertia, moved, principal_angle, turned
from .section_torsion import rectangle_torsion, thin_walled_torsion

_SYMBOLS = {
    Shape.H: "H",
    Shape.CHANNEL: "C",
    Shape.TEE: "T",
    Shape.ANGLE: "L",
    Shape.DOUBLE_ANGLE: "2L",
    Shape.BOX: "Box",
    Shape.PIPE: "Pipe",
    Shape.RECTANGLE: "Rectangle",
    Shape.CIRCLE: "Circle",
    Shape.OTHER: "Outline",
}


def h_section(depth: float, width: float, web: float, flange: float, root_radius: float = 0.0) -> Section:
    _require(0 <= root_radius < min(depth / 2 - flange, (width - web) / 2), web, flange)
    plates = Plates(depth, width, web, flange, root_radius)
    return _on_principal_axes(Shape.H, outlines.h_outline(plates), plates)


def channel_section(
    depth: float, width: float, web: float, flange: float, root_radius: float = 0.0
) -> Section:
    _require(0 <= root_radius < min(depth / 2 - flange, width - web), web, flange)
    plates = Plates(depth, width, web, flange, root_radius)
    return _on_principal_axes(Shape.CHANNEL, outlines.channel_outline(plates), plates)


def tee_section(depth: float, width: float, web: float, flange: float, root_radius: float = 0.0) -> Section:
    _require(0 <= root_radius < min(depth - flange, (width - web) / 2), web, flange)
    plates = Plates(depth, width, web, flange, root_radius)
    return _on_principal_axes(Shape.TEE, turned(outlines.tee_outline(plates), math.pi), plates)


def angle_section(depth: float, width: float, thickness: float, root_radius: float = 0.0) -> Section:
    _require(0 <= root_radius < min(depth, width) - thickness, thickness)
    plates = Plates(max(depth, width), min(depth, width), thickness, thickness, root_radius)
    return _on_principal_axes(Shape.ANGLE, outlines.angle_outline(plates), plates)


def box_section(
    depth: float, width: float, web: float, flange: float | None = None, root_radius: float = 0.0
) -> Section:
    """`root_radius` is the inner radius of the corners; the flanges are as thick as the webs by default."""
    flange = web if flange is None else flange
    _require(0 <= root_radius < min(depth / 2 - flange, width / 2 - web), web, flange)
    heel = root_radius + min(web, flange) if root_radius else 0.0
    plates = Plates(depth, width, web, flange, root_radius, heel)
    outline = outlines.box_outline(plates)
    if abs(principal_angle(moved(outline, centroid(outline)))) > 1:
        plates = Plates(width, depth, flange, web, root_radius, heel)
    return _on_principal_axes(Shape.BOX, outlines.box_outline(plates), plates)


def pipe_section(diameter: float, wall: float) -> Section:
    _require(2 * wall < diameter, wall)
    bore = diameter - 2 * wall
    area, second = math.pi * (diameter**2 - bore**2) / 4, math.pi * (diameter**4 - bore**4) / 64
    outline = shapely.Polygon(_disc(diameter).exterior, [_disc(bore).exterior])
    name = label(Shape.PIPE, diameter, wall)
    return Section(
        Shape.PIPE, outline, area, second, second, 2 * second, diameter, diameter, wall, label=name
    )


def circle_section(diameter: float) -> Section:
    _require(True, diameter)
    area, second = math.pi * diameter**2 / 4, math.pi * diameter**4 / 64
    name = label(Shape.CIRCLE, diameter)
    return Section(
        Shape.CIRCLE, _disc(diameter), area, second, second, 2 * second, diameter, diameter, label=name
    )


@lru_cache(maxsize=4096)
def rectangle_section(depth: float, width: float) -> Section:
    """Its z runs along `depth`, even where that is the shorter side."""
    _require(True, depth, width)
    outline = shapely.box(-width / 2, -depth / 2, width / 2, depth / 2)
    area = depth * width
    iy, iz, torsion = area * depth**2 / 12, area * width**2 / 12, rectangle_torsion(depth, width)
    name = label(Shape.RECTANGLE, depth, width)
    return Section(Shape.RECTANGLE, outline, area, iy, iz, torsion, depth, width, label=name)


def thin_walled_section(shape: Shape, outline: Outline, plates: Plates) -> Section:
    """`outline` is already centred and on the section's axes. A double angle's plates are one angle's."""
    iy, iz, _ = inertia(outline)
    depth, width, web, flange, root_radius = plates[:5]
    equal_walls = shape not in (Shape.H, Shape.CHANNEL, Shape.TEE) and math.isclose(web, flange, rel_tol=0.02)
    name = label(shape, *plates[: 3 if equal_walls else 4])
    torsion = thin_walled_torsion(shape, plates)
    return Section(
        shape, outline, outline.area, iy, iz, torsion, depth, width, web, flange, root_radius, name
    )


def label(shape: Shape, *dimensions: float) -> str:
    return f"{_SYMBOLS[shape]} " + "x".join(f"{round(1000 * size, 1):g}" for size in dimensions)


def _on_principal_axes(shape: Shape, outline: Outline, plates: Plates) -> Section:
    outline = moved(outline, centroid(outline))
    return thin_walled_section(shape, turned(outline, principal_angle(outline)), plates)


def _disc(diameter: float) -> shapely.Polygon:
    return shapely.Point(0, 0).buffer(diameter / 2, quad_segs=32)


def _require(fits: bool, *sizes: float) -> None:
    if not (fits and all(0 < size < math.inf for size in sizes)):
        raise ValueError("these dimensions do not make a section")
