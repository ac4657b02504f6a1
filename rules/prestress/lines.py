"""Prestressed members that run on into each other, and the stations at which they are worked out."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifccheck.checking.rule import CannotCheck
from ifccheck.model.arrays import Bools, Floats, Ints
from ifccheck.model.effects import MY, VZ
from ifccheck.model.frame import Frame, Segment
from ifccheck.model.structure import Member, Span
from ifccheck.text import Text

from .formulas.stresses import Fibres, bent, integral

STEP = 0.25  # between stations
PIER = 1.5  # m; what lies this near a support lies at it


def chains(members: Iterable[Member], frame: Frame) -> list[tuple[Member, ...]]:
    """Each starts where the one before it ends, and takes moment from it."""
    members = list(members)
    starting: dict[int, list[Member]] = {}
    for member in members:
        starting.setdefault(frame.segments[member.segments[0]].nodes[0], []).append(member)
    following = {}
    for member in members:
        last = frame.segments[member.segments[-1]]
        for other in starting.get(last.nodes[1], ()):
            first = frame.segments[other.segments[0]]
            is_hinge = last.releases[1][MY] or first.releases[0][MY]
            if axes_of(last)[0] @ axes_of(first)[0] > 0.95 and not is_hinge:
                following[member] = other
    found, seen = [], set()
    inner = set(following.values())
    for member in sorted(members, key=lambda member: member in inner):
        chain, link = [], member
        while link not in seen:
            chain.append(link)
            seen.add(link)
            link = following.get(link, link)
        found += [tuple(chain)] if chain else []
    return found


def axes_of(segment: Segment) -> Floats:
    along = (segment.end - segment.start) / segment.length
    return np.array([along, np.cross(segment.up, along), segment.up])


@dataclass(frozen=True, eq=False)
class Grid:
    """One member's stations. Both ends of every segment are among them."""

    member: Member
    segments: tuple[Segment, ...]
    order: Ints  # of each station's segment in the member
    x: Floats  # in that segment
    joints: Bools  # where it meets the member before or after it

    @classmethod
    def of(cls, member: Member, frame: Frame, joined: tuple[bool, bool] = (False, False)) -> "Grid":
        segments = tuple(frame.segments[index] for index in member.segments)
        places = [np.linspace(0, s.length, int(np.ceil(s.length / STEP - 1e-9)) + 1) for s in segments]
        order = np.repeat(np.arange(len(segments)), [len(x) for x in places])
        joints = np.zeros(len(order), dtype=bool)
        joints[[0, -1]] = joined
        return cls(member, segments, order, np.concatenate(places), joints)

    def each(self, values: Sequence[object]) -> Floats:
        """From one value for each segment to one for each station."""
        return np.array(values, dtype=float)[self.order]

    @cached_property
    def ids(self) -> Ints:
        return np.array(self.member.segments)[self.order]

    @cached_property
    def positions(self) -> Floats:
        lengths = np.array([segment.length for segment in self.segments])
        return np.asarray((np.cumsum(lengths) - lengths)[self.order] + self.x)

    @cached_property
    def axes(self) -> Floats:
        return self.each([axes_of(segment) for segment in self.segments])

    @cached_property
    def points(self) -> Floats:
        return self.each([segment.start for segment in self.segments]) + self.x[:, None] * self.axes[:, 0]

    @cached_property
    def bounds(self) -> Floats:
        """(4, stations): the least y and z of the outline, then the greatest."""
        return self.each([segment.section.outline.bounds for segment in self.segments]).T

    @cached_property
    def fibres(self) -> Fibres:
        area, inertia = self.each([(s.section.area, s.section.iy) for s in self.segments]).T
        return Fibres(area, inertia, self.bounds[3], -self.bounds[1])

    @property
    def depth(self) -> Floats:
        return np.asarray(self.bounds[3] - self.bounds[1])

    @property
    def from_end(self) -> Floats:
        return np.asarray(np.minimum(self.positions, self.positions[-1] - self.positions))

    def among(self, segment_ids: Ints, positions: Floats) -> Floats:
        """Each station's fractional index among other stations of the member, in its own segment."""
        order = np.append(0, np.cumsum(np.diff(segment_ids) != 0))
        return np.asarray(np.interp(self.positions + self.order, positions + order, np.arange(len(order))))


@dataclass(frozen=True, eq=False)
class BeamLine:
    """Its arrays hold the stations of all its members, end to end."""

    grids: tuple[Grid, ...]

    @classmethod
    def of(cls, members: Sequence[Member], frame: Frame) -> "BeamLine":
        return cls(tuple(Grid.of(m, frame, (m is not members[0], m is not members[-1])) for m in members))

    @cached_property
    def ids(self) -> Ints:
        return np.concatenate([grid.ids for grid in self.grids])

    @cached_property
    def x(self) -> Floats:
        return np.concatenate([grid.x for grid in self.grids])

    @cached_property
    def positions(self) -> Floats:
        starts = np.cumsum([0, *(grid.positions[-1] for grid in self.grids)])
        return np.concatenate([grid.positions + at for grid, at in zip(self.grids, starts, strict=False)])

    def part(self, grid: Grid) -> slice:
        start = sum(len(other.x) for other in self.grids[: self.grids.index(grid)])
        return slice(start, start + len(grid.x))

    @cached_property
    def spans(self) -> dict[Span, slice]:
        """In order, each with its stations."""
        found = {}
        for span in dict.fromkeys(span for grid in self.grids for span in grid.member.spans):
            if not np.isin(span.segments, self.ids).all():
                raise CannotCheck(Text("Its span runs on into a member that is not prestressed with it."))
            stations = np.flatnonzero(np.isin(self.ids, span.segments))
            found[span] = slice(int(stations[0]), int(stations[-1]) + 1)
        return dict(sorted(found.items(), key=lambda item: item[1].start))

    @cached_property
    def bays(self) -> list[slice]:
        """The spans that are held at both ends."""
        return [stations for span, stations in self.spans.items() if span.free_end is None]

    @cached_property
    def supports(self) -> Floats:
        held = [
            (stations.start, stations.stop - 1)[end]
            for span, stations in self.spans.items()
            for end in (0, 1)
            if end != span.free_end
        ]
        return np.unique(self.positions[held].round(6))

    @property
    def has_joints_at_piers(self) -> bool:
        """So that each span could stand alone before they were joined."""
        joints = self.positions[np.concatenate([grid.joints for grid in self.grids])]
        return bool(self.bays) and all((np.abs(joints - pier) < PIER).any() for pier in self.supports[1:-1])

    def released(self, forces: Floats) -> Floats:
        """The same loads on simple spans. Only the overhangs at the two ends keep their moments."""
        simple = forces.copy()
        for bay in self.bays:
            before = forces[bay.start - 1, MY] if bay is self.bays[0] and bay.start else 0.0
            after = forces[bay.stop, MY] if bay is self.bays[-1] and bay.stop < len(forces) else 0.0
            first, last = forces[bay.start, MY] - before, forces[bay.stop - 1, MY] - after
            along = self.positions[bay] - self.positions[bay.start]
            simple[bay, MY] -= first + (last - first) * along / along[-1]
            simple[bay, VZ] -= (last - first) / along[-1]
        return simple

    def on_simple_spans(self) -> Floats:
        """The forces from its own weight, by statics."""
        load = np.concatenate([g.each([s.weight * s.up[2] for s in g.segments]) for g in self.grids])
        shear = -integral(load, self.positions)
        forces = np.zeros((len(load), 6))
        forces[:, VZ], forces[:, MY] = shear, integral(shear, self.positions)
        beyond = slice(self.bays[-1].stop, None)
        forces[beyond, MY] -= forces[-1, MY] + shear[-1] * (self.positions[beyond] - self.positions[-1])
        forces[beyond, VZ] -= shear[-1]
        return self.released(forces)

    def deflections(self, curvature: Floats) -> Iterator[tuple[Span, slice, Floats]]:
        """Downwards from each span's chord. A cantilever goes by the span beside it, or by its root."""
        x = self.positions
        slope, sag = bent(x, curvature)
        for span, stations in self.spans.items():
            root = stations.stop - 1 if span.free_end == 0 else stations.start
            tilt = slope[root]
            if self.bays:
                bay = stations if span.free_end is None else self.bays[-span.free_end]
                tilt = (sag[bay.stop - 1] - sag[bay.start]) / (x[bay.stop - 1] - x[bay.start])
            yield span, stations, sag[stations] - sag[root] - tilt * (x[stations] - x[root])
