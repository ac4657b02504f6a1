"""The places along a member at which it is checked, with their factored forces."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from ifccheck.analysis.beams import ragged
from ifccheck.checking.rule import Context
from ifccheck.model.arrays import Bools, Floats, Ints
from ifccheck.model.effects import Demand, Level, N, Placement
from ifccheck.model.frame import Segment
from ifccheck.model.roles import Role
from ifccheck.model.sections import Section
from ifccheck.model.structure import Member

from .scope import is_beam, joints_with, plan_of

STEP = 0.25  # between stations, where the bars vary along the member
_TIP = 3.0  # the length of pile over which the soil takes the last of a pull


@dataclass(frozen=True, eq=False)
class Stations:
    member: Member
    context: Context
    run: tuple[int, ...]  # the segments, in order
    forces: Floats  # (sets, stations, 6)
    combinations: tuple[str, ...]
    segment_ids: Ints
    positions: Floats
    points: Floats
    analysed: Ints | None  # the nearest station of the analysis; None if the forces are not its own

    @property
    def count(self) -> int:
        return len(self.positions)

    @cached_property
    def segments(self) -> list[Segment]:
        segments = self.context.structure.frame.segments
        return [segments[index] for index in self.segment_ids.tolist()]

    @cached_property
    def sections(self) -> tuple[list[Section], Ints]:
        """The different ones, and which of them each station has."""
        segments, of_station = self._distinct
        numbers: dict[Section, int] = {}
        of_segment = [numbers.setdefault(segment.section, len(numbers)) for segment in segments]
        return list(numbers), np.array(of_segment)[of_station]

    @property
    def middles(self) -> Floats:
        """Of each station's segment."""
        segments, of_station = self._distinct
        starts, ends = np.array([one.start for one in segments]), np.array([one.end for one in segments])
        return np.asarray((starts + ends)[of_station] / 2)

    @cached_property
    def _distinct(self) -> tuple[list[Segment], Ints]:
        indices, of_station = np.unique(self.segment_ids, return_inverse=True)
        return [self.context.structure.frame.segments[index] for index in indices.tolist()], of_station

    def dimension(self, name: str) -> Floats:
        """A field of each station's `Section`."""
        sections, of_station = self.sections
        return np.array([getattr(section, name) for section in sections])[of_station]

    def placement(self, force_set: int, station: int) -> Placement | None:
        if self.analysed is None:
            return None
        return self.context.effects.placement_later(
            self.run, Level.FACTORED, force_set, int(self.analysed[station])
        )

    def by_combination(self, values: Floats) -> Floats:
        """Gives each set the greatest value among the sets of its combination."""
        names = np.array(self.combinations)
        greatest = {name: values[names == name].max(axis=0) for name in set(self.combinations)}
        return np.array([greatest[name] for name in self.combinations])

    def refined(self, step: float) -> "Stations":
        """With stations at most `step` apart, so that no change in the bars falls between two."""
        gaps = np.diff(self.positions) * (np.diff(self.segment_ids) == 0)
        pieces = np.maximum(np.ceil(gaps / step - 1e-9), 1).astype(int)
        gap, part = ragged(pieces)
        places = np.append(gap + part / pieces[gap], self.count - 1)
        before = places.astype(int)
        after, share = np.minimum(before + 1, self.count - 1), places - before
        return replace(
            self,
            forces=self.forces[:, before] + (self.forces[:, after] - self.forces[:, before]) * share[:, None],
            segment_ids=self.segment_ids[before],
            positions=self.positions[before] + (self.positions[after] - self.positions[before]) * share,
            points=self.points[before] + (self.points[after] - self.points[before]) * share[:, None],
            analysed=None if self.analysed is None else np.rint(places).astype(np.int64),
        )


def stations_of(
    member: Member,
    context: Context,
    run: Sequence[int],
    level: Level = Level.FACTORED,
    only_tension: bool = False,
) -> Stations:
    quickly = only_tension and context.effects.is_solved(run)
    demand = context.effects.tension(run, level) if quickly else context.demand(run, level)
    return Stations(
        member,
        context,
        tuple(run),
        _design_forces(member, context, demand),
        demand.combinations,
        demand.segments,
        demand.positions,
        demand.points,
        np.arange(len(demand.positions)) if level is Level.FACTORED else None,
    )


def _design_forces(member: Member, context: Context, demand: Demand) -> Floats:
    if member.role is Role.PILE:
        # The frame model holds a pile at its tip, but a pull is shed along its shaft.
        forces, rise = demand.forces.copy(), demand.points[:, 2] - demand.points[:, 2].min()
        if any(support.global_id == member.global_id for support in context.structure.frame.supports):
            forces[..., N] *= np.where(forces[..., N] > 0, (rise / _TIP).clip(0, 1), 1)
        return forces
    return (
        demand.forces * ~_over_columns(member, context, demand.points)[:, None]
        if is_beam(member)
        else demand.forces
    )


def _over_columns(member: Member, context: Context, points: Floats) -> Bools:
    """A beam is designed at the face of a column that it is built into (clause 10.7.3)."""
    inside = np.zeros(len(points), bool)
    for _, column in joints_with(member, context, {Role.COLUMN}):
        for segment in (context.structure.frame.segments[index] for index in column.segments):
            for end in (segment.start, segment.end):
                touches = np.abs(points[:, 2] - end[2]) < member.section.depth / 2 + 0.1
                if touches.any():
                    inside |= touches & shapely.contains_xy(plan_of(segment, end), *points[:, :2].T)
    # The stations on both sides of a face stay, so that the face itself is covered.
    return inside & np.append(True, inside[:-1]) & np.append(inside[1:], True)
