"""A member's stirrups, ties or spiral at every station."""

from dataclasses import dataclass

import numpy as np
import shapely

from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.model.arrays import Bools, Floats
from ifccheck.model.structure import Member
from ifccheck.project.bars import Bars
from ifccheck.text import Text

from . import supplied
from .materials import MOST_LINK_FY
from .modelled import Pieces, pieces_near
from .reinforcement import reinforced
from .scope import is_column, per_member
from .section import Y, Z, is_round
from .stations import Stations

_SAME_SET = 0.035  # legs closer than this along the member are one set
_MOST_PROJECTION = 0.45  # of a link beyond its section, as into a slab


@dataclass(frozen=True, eq=False)
class Legs:
    """The legs that resist shear along one axis, by station."""

    area: Floats  # of one set
    spacing: Floats
    diameter: Floats  # of the outermost leg
    cover: Floats  # clear, to that leg
    fy: Floats
    closed: Bools

    @property
    def per_length(self) -> Floats:
        return self.area / self.spacing


@dataclass(frozen=True, eq=False)
class Links:
    legs: tuple[Legs, Legs]  # along y, then along z
    spiral: bool
    assumptions: tuple[str, ...] = ()


@per_member
def links_of(member: Member, context: Context) -> Links:
    stations, bars = reinforced(member, context).stations, supplied.notation(member, context)
    fy = supplied.stated_yield(bars, context, links=True)
    if supplied.prefers_model(member, context, "links") and (links := _modelled(stations, fy)):
        return links
    return _from_notation(stations, bars, fy)


def _from_notation(stations: Stations, bars: Bars, fy: float | None) -> Links:
    member, count = stations.member, stations.count
    if bars.links is None:
        raise CannotCheck(Text("Its stirrups or ties are not given."), supplied.LINKS)
    if fy is None:
        raise supplied.no_bar_grade()
    sets = [(bars.end_links or bars.links) if is_end else bars.links for is_end in _end_zones(stations, bars)]
    legs = np.array([links.count or 2 for links in sets])

    def with_legs(number: Floats) -> Legs:
        return Legs(
            number * np.array([links.bar_area for links in sets]),
            np.array([links.spacing for links in sets]),
            np.array([links.diameter for links in sets]),
            np.full(count, supplied.cover(bars)),
            np.full(count, min(fy, MOST_LINK_FY)),
            legs > 1,
        )

    notes = [Text("Links given in notation are closed hoops, with two legs unless a number is given.")]
    if not (bars.links_fy or bars.links_grade):
        notes.append(Text("The links have the grade of the main bars, since bars.links_grade is not given."))
    sideways = legs if is_column(member) else np.minimum(legs, 2)
    spiral = bool(bars.spiral) and is_round(member.section.outline)
    return Links((with_legs(sideways), with_legs(legs)), spiral, tuple(notes))


def _end_zones(stations: Stations, bars: Bars) -> Bools:
    """Next to the member's ends, and to the ends of its spans."""
    if bars.end_links is None:
        return np.zeros(stations.count, dtype=bool)
    if bars.end_zone is None:
        raise CannotCheck(Text("bars.end_links needs bars.end_zone, the length over which they run."))
    segments = stations.context.structure.frame.segments
    ends = [stations.points[0], stations.points[-1]]
    for span in stations.member.spans:
        ends += [segments[span.segments[0]].start, segments[span.segments[-1]].end]
    distances = np.linalg.norm(stations.points[:, None] - np.array(ends), axis=2)
    return np.asarray(distances.min(axis=1) <= bars.end_zone)


def _modelled(stations: Stations, stated_fy: float | None) -> Links | None:
    segments = list(dict.fromkeys(stations.segments))
    pieces = pieces_near(segments, stations.context)
    rows: tuple[list[Floats], list[Floats]] = ([], [])
    start = 0.0
    for segment in segments:
        near = pieces.local(segment, 0.0)
        transverse = _transverse(near)
        for axis in (Y, Z):
            found = _crossings(transverse, segment.section.outline, axis, segment.length, stated_fy)
            rows[axis].append(found + np.eye(found.shape[1])[0] * start)
        start += segment.length
    along_y, along_z = (np.concatenate(found) for found in rows)
    if not len(along_z):
        return None
    turns = np.unique(along_z[:, -1], return_counts=True)[1]
    is_spiral = turns[turns > 6].sum() > len(along_z) / 2 and is_round(stations.member.section.outline)
    return Links((_legs(along_y, stations.positions), _legs(along_z, stations.positions)), bool(is_spiral))


def _transverse(pieces: Pieces) -> Pieces:
    """Leaves out main bars, and with them their hooks."""
    is_along = np.abs(pieces.directions[:, 0]) > 0.5
    return pieces.take(
        ~np.isin(pieces.bar, pieces.bar[is_along & (pieces.lengths > 8 * pieces.diameter)]) & ~is_along
    )


def _crossings(
    pieces: Pieces, outline: shapely.Polygon, axis: int, length: float, fy: float | None
) -> Floats:
    """A row for each leg through the middle: position, offset, area, diameter, cover, fy, closed, bar."""
    low, high = np.reshape(outline.bounds, (2, 2))
    legs, places = pieces.cut(1 + axis, (low[axis] + high[axis]) / 2 + 1e-4)
    # A leg must span the section: a slab's bar or a short tie that passes through does not.
    levels = np.column_stack([pieces.starts[:, 1 + axis], pieces.ends[:, 1 + axis]]).clip(
        low[axis], high[axis]
    )
    bars, owner = np.unique(pieces.bar, return_inverse=True)
    first, last, overshoot = np.full((3, len(bars)), [[np.inf], [-np.inf], [0.0]])
    np.minimum.at(first, owner, levels.min(axis=1))
    np.maximum.at(last, owner, levels.max(axis=1))
    ends = np.stack([pieces.starts[:, 1:], pieces.ends[:, 1:]])
    np.maximum.at(overshoot, owner, np.maximum(low - ends, ends - high).max(axis=(0, 2), initial=0))
    # Nor does a column's or a girder's bar that is anchored in it.
    own = np.searchsorted(bars, legs.bar)
    is_long = ~legs.closed & (legs.remaining.sum(axis=1) > outline.length + 2 * _MOST_PROJECTION)
    spans = (last - first)[own] * ((overshoot[own] < _MOST_PROJECTION) & ~is_long)
    keep = shapely.contains_xy(outline, *places[:, 1:].T) & (spans > 0.5 * (high - low)[axis])
    keep &= (places[:, 0] >= -1e-6) & (places[:, 0] < length - 1e-6)
    legs, places = legs.take(keep), places[keep]
    cover = shapely.distance(outline.boundary, shapely.points(places[:, 1:])) - legs.diameter / 2
    area = legs.areas * np.abs(legs.directions[:, 1 + axis])
    strengths = np.minimum(legs.strengths(fy), MOST_LINK_FY)
    rows = np.column_stack(
        [places[:, 0], places[:, 2 - axis], area, legs.diameter, cover, strengths, legs.closed, legs.bar]
    )
    # Where a hoop laps itself, the two ends are one leg.
    close = np.linalg.norm(places[:, None] - places[None], axis=2) < 2 * legs.diameter
    return rows[~np.tril(close & (legs.bar[:, None] == legs.bar), -1).any(axis=1)]


def _legs(rows: Floats, positions: Floats) -> Legs:
    if not len(rows):
        none, one = np.zeros(len(positions)), np.ones(len(positions))
        return Legs(none, one, none, none, MOST_LINK_FY * one, none > 0)
    place, offset, area, diameter, cover, fy, closed, _ = rows.T
    # Sets are found on one side only, because a spiral crosses the other half a pitch later.
    marks = np.sort(place[offset > 0] if (offset > 0).any() else place)
    marks = marks[np.append(True, np.diff(marks) > _SAME_SET)]
    gaps = np.diff(marks) if len(marks) > 1 else np.array([positions[-1]])
    owner = np.searchsorted(marks[:-1] + 0.75 * np.diff(marks), place)
    outermost = np.array([np.where(owner == n, np.abs(offset), -1).argmax() for n in range(len(marks))])
    after = np.searchsorted(marks, positions)
    sides = np.stack([(after - 1).clip(0), after.clip(max=len(marks) - 1)])
    overhang = np.maximum(place.min() - positions, positions - place.max())
    # The end of a member lies in the cover, a little beyond its last link.
    spacing = np.maximum(
        gaps[(after - 1).clip(0, len(gaps) - 1)], 2 * (overhang - (cover + diameter / 2).min())
    )
    return Legs(
        np.bincount(owner, area, len(marks))[sides].min(axis=0),
        spacing.round(4),
        diameter[outermost][sides].min(axis=0),
        cover[outermost][sides].max(axis=0),
        np.full(len(positions), fy.min()),
        (np.bincount(owner, closed, len(marks)) > 0)[sides].all(axis=0),
    )
