"""An IfcSectionedSolidHorizontal as a closed mesh. The kernel's has open edges and faces turned inwards."""

import math
from itertools import pairwise

import numpy as np
import shapely

from ..geometry.box import cross
from ..model.arrays import UP, Floats
from ..model.elements import Mesh
from . import kernel
from .entities import Entity, is_a, related
from .faces import skinned
from .placement import Placer, unit

_STEP = 1.0  # m between rings; on a radius of 50 m a chord strays 2.5 mm
_MOST_RINGS = 2000  # between two sections


def loft(item: Entity, placer: Placer) -> Mesh | None:
    """None unless the sections are plain polygons with matching points, square to the directrix."""
    loops = [_loop(profile, placer) for profile in item.CrossSections]
    places = item.CrossSectionPositions
    if not all(map(_is_square, places)) or not all(len(loop) == len(loops[0]) > 2 for loop in loops):
        return None
    is_straight = item.Directrix.is_a("IfcPolyline") and len(item.Directrix.Points) == 2
    if not (is_straight or item.Directrix.is_a("IfcGradientCurve")):
        return None
    stations = [place.Location.DistanceAlong.wrappedValue * placer.scale for place in places]
    distances, sections = [stations[0]], [loops[0]]
    for (start, first), (end, last) in pairwise(zip(stations, loops, strict=True)):
        if end < start:
            return None
        count = 1 if is_straight else min(max(math.ceil((end - start) / _STEP), 1), _MOST_RINGS)
        for share in np.linspace(0, 1, count + 1)[1:].tolist():
            distances.append(start + share * (end - start))
            sections.append(first + share * (last - first))
    if is_straight:
        frames = _straight_frames(item.Directrix, distances, placer)
    else:
        frames = kernel.frames_along(placer.file, item.Directrix, distances)
    if not shapely.LinearRing(loops[0]).is_ccw:
        sections = [section[::-1] for section in sections]
    sideways = [
        [place.Location.OffsetLateral or 0.0, place.Location.OffsetVertical or 0.0] for place in places
    ]
    offsets = np.array([np.interp(distances, stations, values) for values in np.transpose(sideways)]).T
    rings = [
        frame[:3, 3] + (section + offset * placer.scale) @ frame[:3, 1:3].T
        for frame, section, offset in zip(frames, sections, offsets, strict=True)
    ]
    return skinned(rings, sections[0], sections[-1])


def _is_square(place: Entity) -> bool:
    location = place.Location
    return (
        place.Axis is None
        and place.RefDirection is None
        and is_a(location, "IfcPointByDistanceExpression")
        and not location.OffsetLongitudinal
        and not location.DistanceAlong.is_a("IfcParameterValue")
    )


def _loop(profile: Entity, placer: Placer) -> Floats:
    if profile.is_a() != "IfcArbitraryClosedProfileDef":
        return np.zeros((0, 2))
    curve = profile.OuterCurve
    if curve.is_a("IfcIndexedPolyCurve") and not curve.Segments:
        points = np.array(curve.Points.CoordList)[:, :2] * placer.scale
    elif curve.is_a("IfcPolyline"):
        points = np.array([placer.point(point)[:2] for point in related(curve, "Points")])
    else:
        return np.zeros((0, 2))
    return points[:-1] if np.allclose(points[0], points[-1], atol=1e-7) else points


def _straight_frames(line: Entity, distances: list[float], placer: Placer) -> list[Floats]:
    start, end = map(placer.point, line.Points)
    x = unit(end - start)
    y = unit(cross(UP, x))
    return [np.column_stack([x, y, cross(x, y), start + distance * x]) for distance in distances]
