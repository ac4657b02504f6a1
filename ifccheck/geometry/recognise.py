"""From an outline at any rotation to a section on its own axes."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ..model.arrays import Floats
from ..model.sections import Section, Shape
from .section_fit import Fit, fit_shape
from .section_properties import Outline, centroid, extent, inertia, moved, principal_angle, turned
from .section_torsion import outline_torsion, rectangle_torsion
from .shapes import label, thin_walled_section

LARGEST_LEAN = math.radians(3)  # an upright beam may follow the deck's crossfall
THICK_WALLED = 0.35  # of the bounding box filled: past this, the thin-walled formulas for J drift
_ROUND = (Shape.CIRCLE, Shape.PIPE)


@dataclass(frozen=True, eq=False)
class Measured:
    """`centroid` and `up` are in the outline's own coordinates. The section's y is (up[1], -up[0])."""

    section: Section
    centroid: Floats
    up: Floats


def measure_section(outline: Polygon | MultiPolygon, *, upright: bool = False) -> Measured:
    """Recognises the shape and puts it on its principal axes, with y the major one.

    With `upright`, z stays the outline's second axis, and a shape that does not stand that way
    is OTHER. A double angle has the dimensions of one of its angles, `depth` being the legs that
    lie back to back. Raises ValueError for an outline with no area.
    """
    if not outline.is_valid:
        outline = shapely.make_valid(outline, method="structure", keep_collapsed=False)
    if not 0 < outline.area < math.inf:
        raise ValueError("the outline has no area")
    centre = centroid(outline)
    # Rounding and a fixed order of points let equal slices share one measurement.
    key = shapely.transform(outline, lambda points: np.round(points - centre, 9) + 0.0).normalize().wkb
    section, angle = _measure(key, upright)
    return Measured(section, centre, np.array([0.0 - math.sin(angle), math.cos(angle)]))


@lru_cache(maxsize=4096)
def _measure(key: bytes, upright: bool) -> tuple[Section, float]:
    outline = _cleaned(shapely.from_wkb(key))
    fit = fit_shape(outline)
    if upright:
        fit, angle = _standing(fit), 0.0
    else:
        angle = _axes(outline, fit)
    outline = turned(outline, angle)
    if fit is not None and fit.shape is not Shape.RECTANGLE and fit.shape not in _ROUND:
        return _thin_walled(outline, _as_turned(fit, angle)), angle
    return _solid_or_round(outline, fit and _as_turned(fit, angle)), angle


def _cleaned(outline: Outline) -> Outline:
    """Without the slivers and pinholes that slicing a mesh leaves, and with touching parts joined."""
    if not outline.is_valid:
        outline = shapely.make_valid(outline, method="structure", keep_collapsed=False)
    speck, hair = 1e-5 * outline.area, 1e-5 * math.sqrt(outline.area)
    if isinstance(outline, MultiPolygon) and len(outline.geoms) > 1:
        outline = outline.buffer(10 * hair, join_style="mitre").buffer(-10 * hair, join_style="mitre")
    parts = [
        Polygon(part.exterior, [hole for hole in part.interiors if Polygon(hole).area > speck])
        for part in shapely.get_parts(outline)
        if part.area > speck
    ]
    outline = (parts[0] if len(parts) == 1 else MultiPolygon(parts)).simplify(hair)
    return moved(outline, centroid(outline))


def _standing(fit: Fit | None) -> Fit | None:
    if fit is None or fit.shape is Shape.ANGLE:
        return None
    period = math.pi / 2 if fit.shape in (Shape.RECTANGLE, Shape.BOX) else math.pi
    return fit if abs(math.remainder(fit.angle, period)) <= LARGEST_LEAN else None


def _axes(outline: Outline, fit: Fit | None) -> float:
    """The least turn that makes y the major axis. A symmetric shape's axes follow its faces."""
    if fit is None or fit.shape is Shape.ANGLE:
        angle = principal_angle(outline)
    elif fit.shape in _ROUND:
        angle = 0.0
    else:
        angle = math.remainder(fit.angle, math.pi / 2)
        iy, iz, _ = inertia(turned(outline, angle))
        angle += math.pi / 2 if iz > 1.002 * iy else 0.0
    # The offset keeps noise from flipping a section that lies exactly on its side.
    return math.remainder(angle + 1e-3, math.pi) - 1e-3


def _as_turned(fit: Fit, angle: float) -> Fit:
    """A box or rectangle has its depth along z, and an angle's depth is its longer leg."""
    depth, width, web, flange = fit.plates[:4]
    sideways = fit.shape in (Shape.BOX, Shape.RECTANGLE) and abs(math.sin(fit.angle - angle)) > 0.5
    if sideways or (fit.shape is Shape.ANGLE and width > depth):
        return fit._replace(plates=fit.plates._replace(depth=width, width=depth, web=flange, flange=web))
    return fit


def _thin_walled(outline: Outline, fit: Fit) -> Section:
    section = thin_walled_section(fit.shape, outline, fit.plates)
    if fit.shape is not Shape.DOUBLE_ANGLE and section.area > THICK_WALLED * section.depth * section.width:
        return replace(section, torsion=outline_torsion(outline))
    return section


def _solid_or_round(outline: Outline, fit: Fit | None) -> Section:
    iy, iz, _ = inertia(outline)
    shape = fit.shape if fit else Shape.OTHER
    depth, width, wall = fit.plates[:3] if fit else (*extent(outline), 0.0)
    if shape in _ROUND:
        torsion, name = iy + iz, label(shape, depth, wall) if wall else label(shape, depth)
    else:
        torsion = rectangle_torsion(depth, width) if fit else outline_torsion(outline)
        name = label(shape, depth, width)
    return Section(shape, outline, outline.area, iy, iz, torsion, depth, width, wall, label=name)
