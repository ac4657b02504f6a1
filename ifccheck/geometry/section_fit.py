"""Names a shape by gauging its plates, drawing the ideal shape from them and comparing the two."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from ..model.arrays import Floats
from ..model.sections import Shape
from . import section_outlines as outlines
from .section_outlines import Plates
from .section_properties import Outline, centroid, extent, mean_thickness, moved, turned

STEEPEST_FLANGE = 0.18  # rolled I-beams slope at up to 1 in 6; a concrete haunch is steeper
ALIKE = 0.03  # between thicknesses that should be equal
LARGEST_MISFIT = 0.05  # of the area: room for rounded toes and faceted fillets
FILLET_AREA = 1 - math.pi / 4

_IDEAL: dict[Shape, Callable[[Plates], Polygon]] = {
    Shape.H: outlines.h_outline,
    Shape.CHANNEL: outlines.channel_outline,
    Shape.TEE: outlines.tee_outline,
    Shape.ANGLE: outlines.angle_outline,
    Shape.BOX: outlines.box_outline,
}


class Fit(NamedTuple):
    shape: Shape
    plates: Plates
    angle: float = 0.0  # turning the axes by this puts the depth along z


def fit_shape(outline: Outline) -> Fit | None:
    """`outline` is centred. None where it is no standard shape."""
    if round_fit := _round(outline):
        return round_fit
    faces = _face_angle(_corners_only(outline))
    for quarter in range(4):
        angle = faces + quarter * math.pi / 2
        placed = turned(outline, angle)
        placed = moved(placed, np.array(placed.bounds[:2]))
        if found := (_single(placed) if isinstance(placed, Polygon) else _double_angle(placed)):
            return found._replace(angle=angle)
    return None


def _round(outline: Outline) -> Fit | None:
    if not isinstance(outline, Polygon) or len(outline.interiors) > 1:
        return None
    rings = shapely.get_rings(outline)
    radii = [float(np.hypot(*shapely.get_coordinates(ring).T).max()) for ring in rings]
    # Exporters draw a rod with as few as 8 sides, but an octagonal pier is meant as one.
    flats = 0.99 * math.cos(math.pi / (8 if radii[0] < 0.075 else 12))
    if np.any(shapely.distance(shapely.Point(0, 0), rings) < flats * np.array(radii)):
        return None
    diameter = 2 * radii[0]
    if len(rings) == 1:
        return Fit(Shape.CIRCLE, Plates(diameter, diameter, 0.0, 0.0))
    wall = radii[0] - radii[1]
    if math.dist(centroid(Polygon(rings[0])), centroid(Polygon(rings[1]))) > ALIKE * wall:
        return None
    return Fit(Shape.PIPE, Plates(diameter, diameter, wall, 0.0))


def _corners_only(outline: Outline) -> Outline:
    """Not for gauging: it can drop the point where a fillet starts, and so tilt a face."""
    return outline.simplify(0.01 * mean_thickness(outline))


def _face_angle(outline: Outline) -> float:
    """The direction, within 45 degrees of y, along or across which most of the boundary runs."""
    rings = shapely.get_rings(shapely.get_parts(outline))
    sides = np.concatenate([np.diff(shapely.get_coordinates(ring), axis=0) for ring in rings]) @ [1, 1j]
    sides = sides[np.argsort(-np.abs(sides))[:64]]
    directions, weights = np.exp(4j * np.angle(sides)), np.abs(sides) ** 2
    parallel = np.abs(directions[:, None] - directions) < 4 * math.radians(0.5)
    best = parallel[np.argmax(parallel @ weights)]
    return float(np.angle(directions[best] @ weights[best])) / 4


def _single(outline: Polygon) -> Fit | None:
    depth, width = extent(outline)
    if not outline.interiors and outline.area > 0.985 * depth * width and _is_rectangle(outline):
        return Fit(Shape.RECTANGLE, Plates(depth, width, 0.0, 0.0))
    for shape, plates, root in _gauge(outline):
        if fitted := _compare(outline, shape, plates, root):
            return Fit(shape, fitted)
    return None


def _is_rectangle(outline: Polygon) -> bool:
    """Small chamfers are allowed; grooves and sloping sides are not."""
    depth, width = extent(outline)
    corner, play = 0.15 * min(depth, width), 0.003 * min(depth, width)
    tall = shapely.box(corner, play, width - corner, depth - play)
    wide = shapely.box(play, corner, width - play, depth - corner)
    return bool(outline.contains(tall) and outline.contains(wide))


def _cuts(outline: Polygon, axis: int, at: float) -> Floats:
    """Where the line on which coordinate `axis` equals `at` enters and leaves the material: (k, 2)."""
    found = []
    for ring in shapely.get_rings(outline):
        points = shapely.get_coordinates(ring)
        offset = points[:, axis] - at
        crossing = np.flatnonzero((offset[:-1] > 0) != (offset[1:] > 0))
        start, end = points[crossing, 1 - axis], points[crossing + 1, 1 - axis]
        found.append(start + (end - start) * offset[crossing] / (offset[crossing] - offset[crossing + 1]))
    return np.sort(np.concatenate(found)).reshape(-1, 2)


def _thickness(cuts: Floats) -> float | None:
    """Of one plate, or of two that are alike."""
    sizes = cuts[:, 1] - cuts[:, 0]
    return float(sizes.mean()) if len(sizes) in (1, 2) and np.ptp(sizes) <= ALIKE * sizes.max() else None


def _gauge(outline: Polygon) -> Iterator[tuple[Shape, Plates, float]]:
    """The shape it could be as it stands, its plates, and the y of the web's inner face."""
    depth, width = extent(outline)
    webs = _cuts(outline, 1, 0.55 * depth)
    web = _thickness(webs)
    if web is None or web > 0.6 * width or len(outline.interiors) != len(webs) - 1:
        return
    face = float(webs[0, 1])
    outstand = (webs[1, 0] if outline.interiors else width) - face
    if outstand < 0.15 * width:
        return
    cuts = [_cuts(outline, 0, face + share * outstand) for share in (0.5, 0.4, 0.6)]
    flange, inner, outer = map(_thickness, cuts)
    if flange is None or inner is None or outer is None or flange > 0.5 * depth / len(cuts[0]):
        return
    taper = 2.5 * (inner - outer)
    if not -0.01 <= 2 * taper / outstand <= STEEPEST_FLANGE or taper >= flange:
        return
    at_edge, two_flanges = webs[0, 0] < 0.25 * web, len(cuts[0]) == 2
    if outline.interiors:
        shape = Shape.BOX
    elif two_flanges:
        shape = Shape.CHANNEL if at_edge else Shape.H
    else:
        shape = Shape.ANGLE if at_edge else Shape.TEE
    if shape is not Shape.ANGLE or math.isclose(web, flange, rel_tol=ALIKE):
        yield shape, Plates(depth, width, web, flange, taper=taper), face


def _compare(outline: Polygon, shape: Shape, plates: Plates, face: float) -> Plates | None:
    """The plates with their radii, if the ideal shape drawn from them matches the outline."""
    depth, width, web, flange = plates[:4]
    thin, thick = min(web, flange), max(web, flange)
    room = min(0.45 * (width - face), 0.45 * (depth - 2 * flange), 4 * thick)
    sharp = _IDEAL[shape](plates)
    root = shapely.box(face, flange, face + room, flange + plates.taper + room)
    fillet = outline.intersection(root).difference(sharp)
    heel = sharp.intersection(shapely.box(0, 0, web + room, flange + room)).difference(outline)
    radius = math.sqrt(fillet.area / FILLET_AREA)
    heel_radius = math.sqrt(heel.area / FILLET_AREA) if shape not in (Shape.H, Shape.TEE) else 0.0
    if radius > 1.6 * room or heel_radius > 0.5 * min(depth, width):
        return None
    drawn = plates._replace(root_radius=min(radius, 2 * room), heel_radius=heel_radius)
    ideal = shapely.make_valid(_IDEAL[shape](drawn))
    # An angle's toes may be rounded through their whole thickness, which also moves its centroid.
    toes = 2 * FILLET_AREA * thin**2 if shape is Shape.ANGLE else 0.0
    drift = (0.01 if shape is Shape.H else 0.04) * min(depth, width)
    matches = (
        outline.symmetric_difference(ideal).area <= LARGEST_MISFIT * outline.area + toes
        and math.dist(centroid(outline), centroid(ideal)) <= drift
        and ideal.buffer(0.35 * thin).contains(outline)
        and outline.buffer(0.5 * thin if not plates.taper > ALIKE * flange else 0.5 * thick).contains(ideal)
    )
    return drawn._replace(root_radius=_true_radius(outline, drawn, face)) if matches else None


def _true_radius(outline: Polygon, plates: Plates, face: float) -> float:
    """Facets add area to a fillet. A plain chamfer may be a weld, so it counts as no radius."""
    radius, root = plates.root_radius, plates.flange + plates.taper
    y, z = (np.unique(shapely.get_coordinates(_corners_only(outline)), axis=0) - [face, root]).T
    clear = 0.02 * min(plates.web, plates.flange)
    facets = 1 + np.count_nonzero((y > clear) & (z > clear) & (y < radius) & (z < radius))
    if facets == 1:
        return 0.0
    turn = math.pi / 2 - math.atan(2 * plates.taper / (plates.width - face))
    return radius * math.sqrt(FILLET_AREA / (math.tan(turn / 2) - facets / 2 * math.sin(turn / facets)))


def _double_angle(outline: Outline) -> Fit | None:
    """Two like angles back to back, with their outstanding legs at the bottom."""
    if len(outline.geoms) != 2:
        return None
    left, right = sorted(outline.geoms, key=lambda part: part.bounds[0])
    mirrored = shapely.transform(left, lambda points: points * [-1, 1] + [outline.bounds[2], 0])
    if right.symmetric_difference(mirrored).area > LARGEST_MISFIT * right.area:
        return None
    one = _single(moved(right, np.array(right.bounds[:2])))
    if (
        one is None
        or one.shape is not Shape.ANGLE
        or right.bounds[0] - left.bounds[2] > 0.5 * one.plates.width
    ):
        return None
    return Fit(Shape.DOUBLE_ANGLE, one.plates)
