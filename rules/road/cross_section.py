"""Cuts across a road where the structure is over it."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.geometry.box import long_side
from ifccheck.model.arrays import Floats
from ifccheck.model.roles import Role
from ifccheck.text import Text

from .roads import BESIDE, Road
from .surface import closed

Stretch = tuple[float, float]  # from left to right

_STEP = 0.002  # along the road, to see which way its edges run
_NARROWEST_LANE = 1.5  # a strip of paving that is narrower is no carriageway
_NARROWEST_FOOTWAY = 0.5
_SHARPEST_TAPER = np.radians(35)
_KERB = 0.6  # the widest that may lie between a carriageway and its footway


@dataclass(frozen=True, eq=False)
class Carriageway:
    width: float  # square to its edges, with the shoulders
    edges: tuple[str, str]  # what lies along each: "median", "footway" or "verge"
    line: shapely.LineString  # where it was measured


@dataclass(frozen=True, eq=False)
class CrossSection:
    carriageways: tuple[Carriageway, ...]
    medians: tuple[float, ...]
    total: float  # over the footways
    intrusion: float  # how far the structure stands into that, from the sides


class _Cutter:
    """Stations run along the road, and offsets across it."""

    def __init__(self, road: Road) -> None:
        corners = shapely.get_coordinates(road.plan)
        self.origin, self.along = corners[0], direction(road)
        self.across = np.array([-self.along[1], self.along[0]])
        offsets = (corners - self.origin) @ self.across
        self.reach = offsets.min() - 2 * BESIDE, offsets.max() + 2 * BESIDE

    def stations(self, region: shapely.Geometry) -> Floats:
        return (shapely.get_coordinates(region) - self.origin) @ self.along

    def line(self, station: float, stretch: Stretch) -> shapely.LineString:
        return shapely.LineString(self.origin + station * self.along + np.outer(stretch, self.across))

    def cut(self, region: shapely.Geometry, station: float, least: float = 0.0) -> list[Stretch]:
        if region.is_empty:
            return []
        parts = shapely.get_parts(region.intersection(self.line(station, self.reach)))
        offsets = [
            (shapely.get_coordinates(p) - self.origin) @ self.across for p in parts if p.length > least
        ]
        return sorted((float(row.min()), float(row.max())) for row in offsets)


def direction(road: Road) -> Floats:
    """Along its kerbs, if it has any: a stub of road may be wider than it is long."""
    pieces = [body.plan for body in road.edging] or [road.plan]
    return long_side(shapely.get_coordinates(max(pieces, key=lambda piece: piece.length)))


def cross_sections(road: Road, context: Context) -> list[CrossSection]:
    if (cross_sections, road) not in context.cache:
        context.cache[cross_sections, road] = _cross_sections(road)
    if not context.cache[cross_sections, road]:
        raise CannotCheck(Text("No carriageway could be measured across this road."))
    return list(context.cache[cross_sections, road])


def _cross_sections(road: Road) -> list[CrossSection]:
    if road.carriageway.is_empty:
        return []
    cutter = _Cutter(road)
    footways = closed([body.plan for body in road.edging if body.role is Role.FOOTWAY])
    zone = cutter.stations(road.carriageway if road.covered.is_empty else road.covered)
    # Widths change only at corners, so there is a cut on each side of every corner.
    corners = np.concatenate([cutter.stations(part) for part in (road.carriageway, footways, road.obstacles)])
    corners = np.unique(np.append(corners, [zone.min(), zone.max()]).round(3))
    stations = np.concatenate([corners - 5 * _STEP, corners + 5 * _STEP, (corners[1:] + corners[:-1]) / 2])
    stations = np.sort(stations[(stations > zone.min()) & (stations < zone.max())])
    found = (_section(road, footways, cutter, station) for station in stations)
    return [section for section in found if section]


def _section(road: Road, footways: shapely.Geometry, cutter: _Cutter, station: float) -> CrossSection | None:
    ways = cutter.cut(road.carriageway, station, _NARROWEST_LANE)
    ahead = cutter.cut(road.carriageway, station + _STEP, _NARROWEST_LANE)
    if not ways or len(ahead) != len(ways):
        return None
    walks, walls = cutter.cut(footways, station), cutter.cut(road.obstacles, station)
    headings = np.arctan(np.subtract(ahead, ways) / _STEP)  # of each carriageway's two edges
    for way, (first, second) in zip(ways, headings, strict=True):
        is_walled = any(abs(face - edge) < 0.01 for wall in walls for face in wall for edge in way)
        if abs(first - second) > _SHARPEST_TAPER and not is_walled:
            return None  # the cut leaves through the end of the modelled road
    # On a bend the cut is longer than the road is wide. This is exact for concentric edges.
    squareness = (np.cos(headings.mean(axis=1)) / np.cos(np.ptp(headings, axis=1) / 2)).clip(max=1)
    left, left_edge, left_intrusion = _side(-ways[0][0], _mirrored(walks), _mirrored(walls))
    right, right_edge, right_intrusion = _side(ways[-1][1], walks, walls)
    edges = [left_edge, *["median"] * (len(ways) - 1), right_edge]
    return CrossSection(
        tuple(
            Carriageway(round(float((way[1] - way[0]) * square), 3), pair, cutter.line(station, way))
            for way, square, pair in zip(ways, squareness, pairwise(edges), strict=True)
        ),
        tuple(round(float((b[0] - a[1]) * squareness.min()), 3) for a, b in pairwise(ways)),
        round(float((left + right) * squareness.max()), 3),
        round(float((left_intrusion + right_intrusion) * squareness.max()), 3),
    )


def _mirrored(stretches: list[Stretch]) -> list[Stretch]:
    return sorted((-right, -left) for left, right in stretches)


def _side(edge: float, walks: list[Stretch], walls: list[Stretch]) -> tuple[float, str, float]:
    """Outwards from a carriageway: where the road ends, what lies there, and what a wall takes of it."""
    start, end = next((w for w in walks if w[1] > edge and w[0] < edge + _KERB), (edge, edge))
    face = min((wall[0] for wall in walls if wall[1] > edge), default=np.inf)
    is_walkable = min(end, face) - start >= _NARROWEST_FOOTWAY
    return end, "footway" if is_walkable else "verge", max(end - face, 0.0)
