"""The line that a train follows: along the top of each guideway beam, and on into the next."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.geometry.box import axes_along, unit
from ifccheck.geometry.probe import plumb
from ifccheck.geometry.solid import Solid
from ifccheck.model.arrays import Floats
from ifccheck.model.roles import Role
from ifccheck.model.structure import Member
from ifccheck.text import Text

from ..loads.settings import Traffic

Triple = tuple[Floats, Floats, Floats]

CHORD = 5.0  # m each side of a point; over less, the facets of a mesh would read as bends
_STEP = 1.0
_END = 0.25  # plumb lines stay this far inside a beam's ends, which lean where it slopes
_WIDEST_JOINT = 2.0
_STRAIGHT = 0.002


@dataclass(frozen=True, eq=False)
class Line:
    beam: Member
    points: Floats  # on the running surface, evenly spaced

    @property
    def length(self) -> float:
        return float(np.linalg.norm(np.diff(self.points[:, :2], axis=0), axis=1).sum())

    @property
    def is_straight(self) -> bool:
        offsets = self.points - self.points[0]
        return bool(np.linalg.norm(np.cross(offsets, unit(offsets[-1])), axis=1).max() < _STRAIGHT)

    def from_end(self, end: int, distance: float) -> Floats:
        steps = int(np.clip(round(distance / self.length * (len(self.points) - 1)), 0, len(self.points) - 1))
        return self.points[-1 - steps if end else steps]

    def triples(self) -> Iterator[Triple]:
        last = len(self.points) - 1
        reach = max(1, min(round(CHORD / self.length * last), last // 2))
        for index in range(reach, last - reach + 1):
            yield self.points[index - reach], self.points[index], self.points[index + reach]


def guideway_beams(context: Context) -> list[Member]:
    """Those that the project selects, or else the girders that no slab lies on."""
    traffic, structure = context.project.table("traffic", Traffic), context.structure
    if traffic.kind != "monorail" and "guideway" not in context.project.tables:
        return []
    bars = [member for member in structure.members if not member.is_slab]
    if traffic.guideway:
        return [member for member in bars if traffic.guideway.matches(member.element, member.role)]
    if any(deck.slab for deck in structure.decks):
        return []
    return [member for member in bars if member.role is Role.GIRDER]


def running_line(beam: Member, context: Context) -> Line:
    """Its top, since the axis of a haunched beam rises and falls where the train does not."""
    segments = [context.structure.frame.segments[index] for index in beam.segments]
    untraced = CannotCheck(Text("Its running surface could not be traced."))
    if not segments or beam.element.mesh is None:
        raise untraced
    axis = np.array([segments[0].start, *(segment.end for segment in segments)])[:, :2]
    along = np.append(0.0, np.linalg.norm(np.diff(axis, axis=0), axis=1).cumsum())
    stations = np.linspace(_END, along[-1] - _END, 2 * int(np.ceil(along[-1] / _STEP / 2)) + 1)
    plan = np.column_stack([np.interp(stations, along, axis[:, k]) for k in (0, 1)])
    if along[-1] < 3 * _END:
        raise untraced
    solid = Solid.of(beam.element.mesh)
    ways = np.asarray(np.gradient(plan, axis=0))
    plan = np.array([_centred(solid, place, way) for place, way in zip(plan, ways, strict=True)])
    points = np.column_stack([plan, plumb(solid, plan).highest])
    points = points[np.isfinite(points[:, 2])]
    if len(points) < max(3, 0.7 * len(plan)):
        raise untraced
    return Line(beam, points)


def _centred(solid: Solid, place: Floats, way: Floats) -> Floats:
    """On the middle of the beam's upper part. The analysis may have taken a gentle curve as straight."""
    axes = axes_along(np.append(way, 0.0))
    cut = solid.slice(np.append(place, 0.0), axes)
    if cut.is_empty:
        return place
    part = min(shapely.get_parts(cut), key=lambda part: abs(part.centroid.x))
    left, bottom, right, top = part.bounds
    upper = part.intersection(shapely.box(left, (bottom + top) / 2, right, top))
    return place + upper.centroid.x * axes[1, :2]


def joints(lines: list[Line]) -> Iterator[tuple[Line, Triple]]:
    """Three points across each joint. Straight beams are read as the chords of a curve."""
    ends = [(line, end) for line in lines for end in (0, 1)]
    tips = np.array([line.from_end(end, 0.0) for line, end in ends]).reshape(-1, 3)
    inwards = [unit(line.from_end(end, 2 * _STEP) - tip) for (line, end), tip in zip(ends, tips, strict=True)]
    for i, close in enumerate(KDTree(tips).query_ball_point(tips, _WIDEST_JOINT) if ends else ()):
        onward = [j for j in close if ends[j][0] is not ends[i][0] and inwards[i] @ inwards[j] < -0.1]
        if not onward:
            continue
        j = min(onward, key=lambda j: float(np.linalg.norm(tips[j] - tips[i])))
        (first, first_end), (second, second_end) = ends[i], ends[j]
        middle = (tips[i] + tips[j] - _END * (inwards[i] + inwards[j])) / 2
        reach = min(first.length, second.length)
        if first.is_straight and second.is_straight:
            reach += 2 * _END
            yield first, (middle + reach * inwards[i], middle, middle + reach * inwards[j])
        else:
            reach = min(reach, CHORD)
            yield first, (first.from_end(first_end, reach), middle, second.from_end(second_end, reach))
