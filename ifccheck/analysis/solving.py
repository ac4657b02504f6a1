"""Solves one portion of the frame for every action that reaches it."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate, pairwise

import numpy as np
from scipy import sparse

from ..model.arrays import Bools, Floats
from ..model.diagrams import Rows
from ..model.effects import Deflection
from ..model.notes import Finding
from ..model.structure import Span, Structure
from ..progress import Progress
from .balance import IMBALANCE, barely_held, imbalance, out_of_balance
from .deflections import deflections
from .diagrams import Sheet
from .dividing import DividedActions
from .envelopes import find_envelopes
from .extremes import Readings, divisions, reaction_sums
from .loads import Loading, Loads, MovingAction, StaticAction
from .mechanisms import find_mechanisms
from .portions import Portions
from .shelf import Shelf
from .solved import Solved
from .solver import Solver
from .springs import spring_number
from .statics import Solution
from .traffic import Traffic

SPRINGS_AT_A_TIME = 8


class Problem:
    """The whole structure and its loading, divided into portions."""

    def __init__(self, structure: Structure, loading: Loading) -> None:
        frame, self.loading = structure.frame, loading
        owned = [(*member.segments, *member.cross_segments) for member in structure.members]
        self.portions = portions = Portions(frame, filter(None, owned))
        self.actions = DividedActions(portions, loading.actions)
        self.lengths = np.array([segment.length for segment in frame.segments]).clip(1e-9)
        self.divisions, self._bars = divisions(structure), np.ones(len(frame.segments), bool)
        self.cases = _cases(loading) if frame.segments else _cases(loading, moving=False)
        self.spans, self.bearings = defaultdict[int, list[Span]](list), defaultdict[int, list[int]](list)
        for member, segments in zip(structure.members, owned, strict=True):
            self._bars[list(segments)] = not member.is_slab
            for span in (span for span in member.spans if span.segments):
                self.spans[int(portions.segments.group_of[span.segments[0]])].append(span)
        for bearing in structure.bearings:
            portion, own = portions.springs.find(spring_number(frame, bearing))
            self.bearings[portion].append(own)

    def own_span(self, span: Span) -> Span:
        return replace(span, segments=tuple(self.portions.segments.places[list(span.segments)].tolist()))

    def traffic(self, portion: int) -> Traffic:
        frame, segments = self.portions.frame(portion), self.portions.segments.items(portion)
        readings = Readings.of(frame, self._bars[segments], self.divisions[segments])
        return Traffic(Solver(frame), self.actions.moving(portion), readings)


def _cases(loading: Loading, moving: bool = True) -> list[str]:
    standing = [action for action in loading.actions if isinstance(action, StaticAction)]
    cases = [case for a in standing for case in (a.shaking.cases if a.shaking else [a.case])]
    cases += [a.case for a in loading.actions if isinstance(a, MovingAction) and a.parts and moving]
    return list(dict.fromkeys(cases))


@dataclass(frozen=True, eq=False)
class Answer:
    """Of one portion. The bulky parts are fetched when they are wanted."""

    findings: Sequence[Finding]
    error: float
    solved_segments: Bools
    solved_springs: Bools
    solved: Callable[[], Solved]
    traffic: Callable[[], Traffic]
    moving: Mapping[str, MovingAction]  # without their routes
    deflections: dict[Span, Deflection | None]
    reactions: dict[int, dict[str, Floats]]  # the moving actions' extremes, by spring
    diagram_values: Rows
    diagram_reactions: Floats
    diagram_loads: Sequence[Floats]


def solve_portion(problem: Problem, shelf: Shelf, progress: Progress, portion: int) -> Answer:
    traffic, standing = problem.traffic(portion), problem.actions.standing(portion)
    solver, count = traffic.solver, len(traffic.solver.beams)
    idle = Loads(sparse.csr_array((1, solver.freedoms)))
    solution = Solution(solver, Loads.stacked([action.loads for action in standing] or [idle]))
    ends = accumulate((len(action.loads) for action in standing), initial=0)
    rows = {action: slice(*own) for action, own in zip(standing, pairwise(ends), strict=True)}
    units = [(unit.held, unit.nodal) for unit in traffic.units.values()]
    stands, findings = find_mechanisms(solver, [(solution.held, solution.nodal), *units])
    owner = solver.structure_of[solver.springs.nodes[:, 1]]

    sheet, errors, envelopes = Sheet(solver, traffic.readings, problem.cases), imbalance(solution), {}
    sheet.add_standing(solution, rows)
    if traffic.actions:
        envelopes = find_envelopes(traffic, progress)
        errors = np.maximum(errors, imbalance(sheet.add_moving(traffic, envelopes, stands[owner[:count]])))
    errors *= stands
    findings += out_of_balance(solver, owner, errors)
    stands &= errors <= IMBALANCE
    dead = solution.states[: solver.freedoms, [own.start for a, own in rows.items() if a.permanent]]
    findings += barely_held(solver, owner, stands, dead.sum(axis=1).reshape(-1, 6))
    is_solved = stands[owner]
    sheet.blank(~is_solved[:count], ~is_solved[len(owner) - len(solver.frame.supports) :])

    springs = solver.reaction_rows(np.arange(count, len(owner))) @ solution.states
    solved = Solved(
        traffic.readings,
        solution.inner,
        springs.reshape(-1, 12, len(solution.loads)).transpose(0, 2, 1),
        {action.key: (own, action.shaking) for action, own in rows.items()},
        envelopes,
        {key: action.impacts(np.arange(count)) for key, action in traffic.actions.items()},
    )
    spans = problem.spans.get(portion, []) if traffic.actions else []
    return Answer(
        findings,
        float(errors.max()),
        is_solved[:count],
        is_solved[count:],
        shelf.keep(solved),
        shelf.keep_or_remake(traffic, partial(problem.traffic, portion)),
        {key: replace(action, parts=(), segment_impact=None) for key, action in traffic.actions.items()},
        dict(zip(spans, deflections(traffic, [problem.own_span(span) for span in spans]), strict=True)),
        spring_extremes(traffic, problem.bearings.get(portion, []) if traffic.actions else []),
        shelf.keep_rows(sheet.values),
        sheet.reactions,
        sheet.loads,
    )


def spring_extremes(traffic: Traffic, springs: Sequence[int]) -> dict[int, dict[str, Floats]]:
    solver, found = traffic.solver, dict[int, dict[str, Floats]]()
    for first in range(0, len(springs), SPRINGS_AT_A_TIME):
        chosen = springs[first : first + SPRINGS_AT_A_TIME]
        extremes = traffic.extremes(
            solver.reaction_rows(len(solver.beams) + np.array(chosen)), reaction_sums()
        )
        found |= {s: {key: v[[at]] for key, v in extremes.items()} for at, s in enumerate(chosen)}
    return found
