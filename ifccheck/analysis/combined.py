"""The analysed structure, which combines its actions when a rule asks for forces."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
from scipy import sparse

from ..model.arrays import Bools, Floats, Ints, as_point
from ..model.effects import Deflection, Demand, Diagram, Gauge, Level, Placement, Reaction, Resultant
from ..model.frame import Link, Support
from ..model.notes import Finding
from ..model.structure import Span
from ..text import Text
from .beams import ragged
from .envelopes import Envelope, concurrent, rise_rows
from .extremes import directions, reaction_sums, worst
from .given import GivenForces, replaced
from .loads import Combination, Shaking, Term
from .search import joined
from .shaking import peaks, together
from .solver import Solver
from .statics import Solution

DEFLECTION_POINTS = 25


@dataclass(frozen=True, eq=False)
class Analysed:
    """Implements `Effects`."""

    solver: Solver
    combinations: tuple[Combination, ...]
    statics: Mapping[str, Solution]
    envelopes: Mapping[str, Envelope]
    sums: Floats  # (segments, sums, 6)
    divisions: Ints  # (segments,)
    solved: Bools  # by segment, then link, then support
    diagrams: Mapping[str, Diagram]
    findings: tuple[Finding, ...]
    equilibrium_error: float
    shakings: Mapping[str, Shaking] = field(default_factory=dict)  # of the static actions that have one
    given: Mapping[tuple[int, Level], GivenForces] = field(default_factory=dict)  # by segment
    _deflections: dict[Span, Deflection | None] = field(default_factory=dict)
    _actings: dict[tuple[Level, str | None, frozenset[int]], list[Combination]] = field(default_factory=dict)

    def is_solved(self, segments: Sequence[int]) -> bool:
        return bool(self.solved[list(segments)].all())

    def demand(self, segments: Sequence[int], level: Level, state: str | None = None) -> Demand:
        ours, entries = self.own_demand(segments, level, state), []
        for forces in self._given(segments, level, state):
            own = list(forces.member.segments)
            lengths, starts = self.solver.beams.lengths[own], np.full(len(self.solver.beams), np.nan)
            starts[own] = np.cumsum(lengths) - lengths
            owners, x, _ = self._stations(segments)
            entries.append((forces, (starts[owners] + x) / lengths.sum()))
        return replaced(ours, entries) if entries else ours

    def _given(self, segments: Sequence[int], level: Level, state: str | None) -> list[GivenForces]:
        found = (self.given.get((index, level)) for index in (segments if state is None else ()))
        return list(dict.fromkeys(forces for forces in found if forces))

    def own_demand(self, segments: Sequence[int], level: Level, state: str | None = None) -> Demand:
        owners, x, positions = self._stations(segments)
        towards = directions(self.sums[owners])
        chosen = self._acting(level, state, frozenset(self.solver.structure_of_segment[owners].tolist()))
        forces, names = _combine(chosen, towards, lambda key: self._extremes(key, owners, x, towards))
        forces[:, ~self.solved[owners]] = np.nan
        return Demand(forces, names, owners, positions, self.solver.beams.points(owners, x))

    def reaction(
        self, level: Level, *, link: int | None = None, support: int | None = None, state: str | None = None
    ) -> Reaction | None:
        if link is not None and support is None:
            element = len(self.solver.beams) + link
        elif support is not None and link is None:
            element = len(self.solver.beams) + len(self.solver.frame.links) + support
        else:
            raise ValueError("Give either a link or a support.")
        if not self.solved[element]:
            return None
        rows = self.solver.reaction_rows(np.array([element]))
        values, names = self._read(rows, reaction_sums(), level, state, element - len(self.solver.beams))
        return Reaction(values[:, :6], values[:, 6:], names)

    def resultant(self, gauge: Gauge, level: Level, state: str | None = None) -> Resultant | None:
        frame = self.solver.frame
        places = [*gauge.links, *(len(frame.links) + index for index in gauge.supports)]
        elements = len(self.solver.beams) + np.array(places, np.int64)
        if not self.solved[elements].all():
            return None
        springs: list[Link | Support] = [*frame.links, *frame.supports]
        moves = np.zeros((6, len(places), 12))
        for column, spring in enumerate(springs[place] for place in places):
            moves[:3, column, :3] = moves[3:, column, 3:6] = gauge.axes @ spring.axes.T
            moves[3:, column, :3] = gauge.axes @ np.cross(spring.point - gauge.point, spring.axes).T
        rows = sparse.csr_array(moves.reshape(6, -1)) @ self.solver.reaction_rows(elements)
        return Resultant(*self._read(rows, gauge.sums, level, state))

    def _read(
        self, rows: sparse.csr_array, sums: Floats, level: Level, state: str | None, spring: int | None = None
    ) -> tuple[Floats, tuple[str, ...]]:
        """What these rows read from the state, at each extreme of each combination."""
        towards = directions(sums)[None]
        adjoint = cache(lambda: self.solver.solve(rows.T, refine=False))

        def extremes(key: str) -> Floats:
            if shaking := self.shakings.get(key):
                alone = peaks(shaking, (rows @ self.statics[key].states).T[None], towards)
                if spring is not None and shaking.spring_factors is not None:
                    alone[..., :6] *= shaking.spring_factors[spring]
                return together(shaking, alone, towards)
            if key in self.statics:
                return worst((rows @ self.statics[key].states).T[None], towards)
            return self.envelopes[key].read(adjoint(), sums) * self.envelopes[key].action.impact

        values, names = _combine(self._chosen(level, state), towards, extremes)
        return values[:, 0], names

    def deflection(self, span: Span) -> Deflection | None:
        if span not in self._deflections:
            self._deflections[span] = self._deflection(span)
        return self._deflections[span]

    def placement(
        self, segments: Sequence[int], level: Level, force_set: int, station: int, state: str | None = None
    ) -> Placement | None:
        if self._given(segments, level, state):
            return None
        owners, x, _ = self._stations(segments)
        index, direction = divmod(force_set, 2 * self.sums.shape[1])
        description, points = "", []
        for term in self._chosen(level, state)[index].terms:
            envelope = self.envelopes.get(term.action)
            if envelope is not None and envelope.action.deflects:
                for stand in envelope.stands(int(owners[station]), float(x[station]), direction):
                    where = Text("{case}: {where}", case=envelope.action.case, where=stand.description)
                    description = joined(description, where)
                    points += [as_point(point) for point in stand.forces]
        return Placement(description, tuple(points)) if description else None

    def _chosen(self, level: Level, state: str | None) -> list[Combination]:
        return [
            c
            for c in self.combinations
            if c.level is level and (not c.on_request if state is None else c.state == state)
        ]

    def _acting(self, level: Level, state: str | None, structures: frozenset[int]) -> list[Combination]:
        """The chosen combinations, less the standing loads that are all on other structures."""
        key = level, state, structures
        if key not in self._actings:
            apart = {name for name, found in self.statics.items() if structures.isdisjoint(found.structures)}
            self._actings[key] = [
                replace(c, terms=tuple(term for term in c.terms if term.action not in apart))
                for c in self._chosen(level, state)
            ]
        return self._actings[key]

    def _stations(self, segments: Sequence[int]) -> tuple[Ints, Floats, Floats]:
        chosen = np.array(segments, np.int64)
        lengths, parts = self.solver.beams.lengths[chosen], self.divisions[chosen]
        owner, step = ragged(parts + 1)
        x = lengths[owner] * step / parts[owner]
        return chosen[owner], x, x + (np.cumsum(lengths) - lengths)[owner]

    def _extremes(self, key: str, segments: Ints, x: Floats, towards: Floats) -> Floats:
        if key in self.statics:
            forces = self.statics[key].forces(segments, x).transpose(1, 0, 2)
            if shaking := self.shakings.get(key):
                alone = peaks(shaking, forces, towards)
                if shaking.segment_factors is not None:
                    alone *= shaking.segment_factors[:, segments, None, None]
                return together(shaking, alone, towards)
            return forces if forces.shape[1] == 1 else worst(forces, towards)
        envelope = self.envelopes[key]
        return envelope.forces(segments, x) * _impact(envelope, segments)[:, None, None]

    def _deflection(self, span: Span) -> Deflection | None:
        live = [envelope for envelope in self.envelopes.values() if envelope.action.deflects]
        if not live or not span.segments or not self.is_solved(span.segments):
            return None
        chosen = np.array(span.segments)
        ends = np.cumsum(self.solver.beams.lengths[chosen])
        share = np.linspace(0, 1, DEFLECTION_POINTS)
        owner = np.searchsorted(ends, share * ends[-1]).clip(max=len(ends) - 1)
        segments = chosen[owner]
        x = share * ends[-1] - ends[owner] + self.solver.beams.lengths[segments]
        far = share if span.free_end is None else np.full_like(share, 1 - span.free_end)
        relative = np.eye(len(share), dtype=np.float32)
        relative[:, 0] -= 1 - far
        relative[:, -1] -= far

        adjoint = self.solver.solve(rise_rows(self.solver, segments, x).T, refine=False)
        alone, beside, reached = {}, np.zeros((len(x), 2)), False
        for envelope in live:
            values = np.zeros((len(x), 2))
            for part, surfaces, window in envelope.sag_surfaces(adjoint, segments, x):
                reached |= bool(surfaces.any())
                surfaces = np.tensordot(relative, surfaces, 1)[:, None]
                sums = np.ones((len(x), 1, 1))
                values += np.abs(concurrent(part, surfaces, window, sums, np.zeros(1, bool))[:, :, 0])
            values *= _impact(envelope, chosen).max()
            if envelope.action.accompanies:
                beside += values
            else:
                alone[envelope.action.case] = values
        if not reached:
            return None
        totals = {case: (values + beside).max(axis=1) for case, values in alone.items()}
        totals = totals or {live[0].action.case: beside.max(axis=1)}
        case = max(totals, key=lambda name: totals[name].max())
        point = self.solver.beams.points(segments, x)[totals[case].argmax()]
        return Deflection(float(totals[case].max()), case, point)


def _impact(envelope: Envelope, segments: Ints) -> Floats:
    action = envelope.action
    return (
        np.full(len(segments), action.impact)
        if action.segment_impact is None
        else action.segment_impact[segments]
    )


def _combine(
    combinations: Sequence[Combination], towards: Floats, extremes: Callable[[str], Floats]
) -> tuple[Floats, tuple[str, ...]]:
    """(combinations * directions, places, c). Each action takes its worse factor in each direction."""
    places, count, width = towards.shape
    totals = np.zeros((len(combinations), places, count, width))
    users: defaultdict[str, defaultdict[Term, list[Floats]]] = defaultdict(lambda: defaultdict(list))
    for total, combination in zip(totals, combinations, strict=True):
        for term in combination.terms:
            users[term.action][term].append(total)
    for key, terms in users.items():
        values = np.broadcast_to(extremes(key), towards.shape)
        # Where an action has no effect on the extreme sought, rounding must not choose its factor.
        effect = np.einsum("pdc,pdc->pd", values, towards)
        adverse = effect >= -1e-12 * np.abs(values).max(axis=2)
        for term, sharing in terms.items():
            factored = values * np.where(adverse, term.adverse, term.relieving)[:, :, None]
            if term.movement is not None:
                factored[..., 6:] += values[..., 6:] * adverse[..., None] * (term.movement - term.adverse)
            for total in sharing:
                total += factored
    names = tuple(combination.name for combination in combinations for _ in range(count))
    return totals.transpose(0, 2, 1, 3).reshape(len(names), places, width), names
