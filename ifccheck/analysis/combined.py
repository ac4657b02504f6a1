"""The analysed structure, which combines its actions when a rule asks for forces."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property, lru_cache
from itertools import groupby

import numpy as np
from scipy import sparse

from ..model.arrays import Floats, Ints
from ..model.diagrams import Diagrams
from ..model.effects import Deflection, Demand, Gauge, Level, Placement, Reaction, Resultant, Sought
from ..model.frame import Link, Support
from ..model.notes import Finding
from ..model.structure import Member, Span
from .answers import Answers
from .deflections import deflections
from .extremes import DIRECTIONS, directions, reaction_sums
from .factors import Factors
from .given import GivenForces, replaced
from .loads import Combination
from .placements import placements
from .problem import Problem
from .profiles import Profiles
from .solving import Answer, spring_extremes

EXTREMES_AT_A_TIME = 3600
MEMBERS_AT_A_TIME = 300


class Analysed:
    """Implements `Effects`."""

    def __init__(self, problem: Problem, answers: Answers, diagrams: Callable[[bool], Diagrams]) -> None:
        self._diagrams, self._problem, self._answers = diagrams, problem, answers
        acting = {action.key for action in problem.loading.actions}
        self.combinations = tuple(
            replace(c, terms=tuple(term for term in c.terms if term.action in acting))
            for c in problem.loading.combinations
        )
        self._portions, self._frame = problem.portions, problem.portions.whole
        self._given_at = {(i, f.level): f for f in problem.loading.given for i in f.member.segments}
        self._solved, self.traffic = answers.solved, answers.traffic
        self._factors, self._chosen = lru_cache(32)(self._factors_of), cache(self._combinations_of)
        self._last_stations = lru_cache(1)(problem.stations)

    @property
    def diagrams(self) -> Diagrams:
        return self._diagrams(self._answers.are_all_in)

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        return tuple(finding for answer in self._answers for finding in answer.findings)

    @property
    def equilibrium_error(self) -> float:
        return max(answer.error for answer in self._answers)

    def in_turn(self, members: Iterable[Member]) -> list[list[Member]]:
        def portion(member: Member) -> int:
            return int(self._portions.segments.group_of[member.segments[0]]) if member.segments else 0

        groups = (list(group) for _, group in groupby(sorted(members, key=portion), portion))
        return [g[at : at + MEMBERS_AT_A_TIME] for g in groups for at in range(0, len(g), MEMBERS_AT_A_TIME)]

    def is_solved(self, segments: Sequence[int]) -> bool:
        groups, chosen = self._portions.segments, np.array(segments, np.int64)
        portion_of = groups.group_of[chosen]
        return all(
            self._answers[portion].solved_segments[groups.places[chosen[portion_of == portion]]].all()
            for portion in set(portion_of.tolist())
        )

    def demand(self, segments: Sequence[int], level: Level, state: str | None = None) -> Demand:
        ours, entries = self.own_demand(segments, level, state), []
        for forces in self._given(segments, level, state):
            own = list(forces.member.segments)
            lengths, starts = self._problem.lengths[own], np.full(len(self._frame.segments), np.nan)
            starts[own] = np.cumsum(lengths) - lengths
            owners, shares, _ = self._stations(segments)
            along = starts[owners] + shares * self._problem.lengths[owners]
            entries.append((forces, along / lengths.sum()))
        return replaced(ours, entries) if entries else ours

    def _given(self, segments: Sequence[int], level: Level, state: str | None) -> list[GivenForces]:
        if state is not None or not self._given_at:
            return []
        found = (self._given_at.get((index, level)) for index in segments)
        return list(dict.fromkeys(forces for forces in found if forces))

    def own_demand(self, segments: Sequence[int], level: Level, state: str | None = None) -> Demand:
        return self._demand(segments, level, state, DIRECTIONS)

    def tension(self, segments: Sequence[int], level: Level) -> Demand:
        if self._given(segments, level, None):
            return self.demand(segments, level)
        return self._demand(segments, level, None, 1)

    def _demand(self, segments: Sequence[int], level: Level, state: str | None, count: int) -> Demand:
        """In the first `count` directions."""
        owners, shares, positions = self._stations(segments)
        names, portion_of = self._names(level, state, count), self._portions.segments.group_of[owners]
        forces, points = np.empty((len(names), len(owners), 6)), np.empty((len(owners), 3))
        cuts = {
            *range(0, len(owners), EXTREMES_AT_A_TIME // count),
            *(np.flatnonzero(np.diff(portion_of)) + 1).tolist(),
        }
        for chunk in map(slice, sorted(cuts), [*sorted(cuts)[1:], None]):
            portion, own = int(portion_of[chunk.start]), self._portions.segments.places[owners[chunk]]
            solved = self._solved(portion)
            towards = directions(solved.readings.sums[own, :count])[:, :count]
            beams = solved.forces.held.beams
            extremes = solved.on_segments(own, shares[chunk], towards)
            forces[:, chunk] = self._factors(portion, level, state).combine(extremes, towards)
            forces[:, chunk][:, ~self._answers[portion].solved_segments[own]] = np.nan
            points[chunk] = beams.points(own, shares[chunk] * beams.lengths[own])
        return Demand(forces, names, owners.copy(), positions.copy(), points)

    def reaction(
        self, level: Level, *, link: int | None = None, support: int | None = None, state: str | None = None
    ) -> Reaction | None:
        if link is not None and support is None:
            spring = link
        elif support is not None and link is None:
            spring = len(self._frame.links) + support
        else:
            raise ValueError("Give either a link or a support.")
        portion, own = self._portions.springs.find(spring)
        answer, towards = self._answers[portion], directions(reaction_sums())[None]
        if not answer.solved_springs[own]:
            return None
        extremes = self._solved(portion).on_spring(own, towards)
        if answer.moving:
            if own not in answer.reactions:
                answer.reactions.update(spring_extremes(self.traffic(portion), [own]))
            extremes |= self._with_impact(answer, answer.reactions[own])
        values = self._factors(portion, level, state).combine(extremes, towards)[:, 0]
        return Reaction(values[:, :6], values[:, 6:], self._names(level, state, towards.shape[1]))

    def resultant(self, gauge: Gauge, level: Level, state: str | None = None) -> Resultant | None:
        """Separate structures each stand at their own worst."""
        frame, towards = self._frame, directions(gauge.sums)[None]
        springs = np.array([*gauge.links, *(len(frame.links) + index for index in gauge.supports)], np.int64)
        parts: list[Link | Support] = [frame.links[index] for index in gauge.links]
        reads = np.zeros((6, len(springs), 12))
        for column, part in enumerate([*parts, *(frame.supports[index] for index in gauge.supports)]):
            reads[:3, column, :3] = reads[3:, column, 3:6] = gauge.axes @ part.axes.T
            reads[3:, column, :3] = gauge.axes @ np.cross(part.point - gauge.point, part.axes).T
        names = self._names(level, state, towards.shape[1])
        portion_of = self._portions.springs.group_of[springs]
        total = np.zeros((len(names), 6))
        for portion in np.unique(portion_of).tolist():
            answer, chosen = self._answers[portion], portion_of == portion
            own = self._portions.springs.places[springs[chosen]]
            if not answer.solved_springs[own].all():
                return None
            extremes = self._solved(portion).on_gauge(own, reads[:, chosen], towards)
            if answer.moving:
                traffic = self.traffic(portion)
                rows = traffic.solver.reaction_rows(len(traffic.solver.beams) + own)
                rows = sparse.csr_array(reads[:, chosen].reshape(6, -1)) @ rows
                extremes |= self._with_impact(answer, traffic.extremes(rows, gauge.sums))
            total += self._factors(portion, level, state).combine(extremes, towards)[:, 0]
        return Resultant(total, names)

    @staticmethod
    def _with_impact(answer: Answer, extremes: Mapping[str, Floats]) -> dict[str, Floats]:
        return {key: values * answer.moving[key].impact for key, values in extremes.items()}

    def deflection(self, span: Span) -> Deflection | None:
        if not span.segments or not self.is_solved(span.segments):
            return None
        portion = int(self._portions.segments.group_of[span.segments[0]])
        answer, own = self._answers[portion], self._problem.own_span(span)
        if answer.moving and own not in answer.deflections:
            traffic = self.traffic(portion)
            answer.deflections[own] = deflections(traffic, Profiles(traffic.solver, [own]))[0]
        return answer.deflections.get(own)

    def placement(
        self, segments: Sequence[int], level: Level, force_set: int, station: int, state: str | None = None
    ) -> Placement | None:
        sought = self.placement_later(segments, level, force_set, station, state)
        return self.placements([sought])[sought] if sought else None

    def placement_later(
        self, segments: Sequence[int], level: Level, force_set: int, station: int, state: str | None = None
    ) -> Sought | None:
        if self._given(segments, level, state):
            return None
        owners, shares, _ = self._stations(segments)
        segment, (index, direction) = int(owners[station]), divmod(force_set, DIRECTIONS)
        portion, own = self._portions.segments.find(segment)
        moving, envelopes = self._answers[portion].moving, self._solved(portion).envelopes
        share = float(shares[station])
        keys = tuple(
            key
            for key in (term.action for term in self._chosen(level, state)[index].terms)
            if key in moving and moving[key].deflects
            if envelopes[key].acts(own, share, direction)
        )
        return Sought(actions=keys, segment=segment, share=share, direction=direction) if keys else None

    def placements(self, sought: Iterable[Sought]) -> dict[Sought, Placement | None]:
        groups = defaultdict[int, list[Sought]](list)
        for one in sorted(dict.fromkeys(sought), key=lambda one: one.segment):
            groups[int(self._portions.segments.group_of[one.segment])].append(one)

        found: dict[Sought, Placement | None] = {}
        for portion, group in groups.items():
            found |= placements(self.traffic(portion), self._portions.segments.places, group)
        return found

    def _combinations_of(self, level: Level, state: str | None) -> list[Combination]:
        return [
            c
            for c in self.combinations
            if c.level is level and (not c.on_request if state is None else c.state == state)
        ]

    def _names(self, level: Level, state: str | None, count: int) -> tuple[str, ...]:
        return tuple(name for c in self._chosen(level, state) for name in [c.name] * count)

    def _factors_of(self, portion: int, level: Level, state: str | None) -> Factors:
        solved = self._solved(portion)
        return Factors(self._chosen(level, state), {*solved.standing, *solved.envelopes})

    def _stations(self, segments: Sequence[int]) -> tuple[Ints, Floats, Floats]:
        return self._last_stations(tuple(segments))
