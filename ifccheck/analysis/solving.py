"""Solves one portion of the frame for every action that reaches it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

import numpy as np
from scipy import sparse

from ..model.arrays import Bools, Floats, Singles
from ..model.effects import Deflection
from ..model.notes import Finding
from ..model.structure import Span
from ..progress import Progress, silent
from .balance import IMBALANCE, barely_held, imbalance, out_of_balance
from .deflections import deflections
from .diagrams import Sheet
from .envelopes import Envelope, find_envelopes
from .extremes import reaction_sums
from .influence import Influences
from .loads import Loads, MovingAction
from .mechanisms import find_mechanisms
from .problem import Task
from .profiles import Profiles
from .solved import Solved
from .statics import Solution
from .traffic import Traffic

SPRINGS_AT_A_TIME = 8


@dataclass(frozen=True, eq=False)
class Answer:
    """What stays in memory of one solved portion."""

    findings: Sequence[Finding]
    error: float
    solved_segments: Bools
    solved_springs: Bools
    moving: Mapping[str, MovingAction]  # without their routes
    deflections: dict[Span, Deflection | None]
    reactions: dict[int, dict[str, Floats]]  # the moving actions' extremes, by spring
    diagram_reactions: Floats
    diagram_loads: Sequence[Floats]


Outcome = tuple[Answer, Solved, Singles]  # the last holds the diagrams


def solve(task: Task) -> Outcome:
    return solve_with(task.traffic(), task, silent)


def solve_with(traffic: Traffic, task: Task, progress: Progress) -> Outcome:
    solver, count, standing = traffic.solver, len(traffic.solver.beams), task.standing
    idle = Loads(sparse.csr_array((1, solver.freedoms)))
    solution = Solution(solver, Loads.stacked([action.loads for action in standing] or [idle]))
    ends = accumulate((len(action.loads) for action in standing), initial=0)
    rows = {action: slice(*own) for action, own in zip(standing, pairwise(ends), strict=True)}
    units = [(unit.held, unit.nodal) for unit in traffic.units.values()]
    stands, findings = find_mechanisms(solver, [(solution.held, solution.nodal), *units])
    owner = solver.structure_of[solver.springs.nodes[:, 1]]

    sheet, errors = Sheet(solver, traffic.readings, task.cases), imbalance(solution)
    sheet.add_standing(solution, rows)
    envelopes, sags = _moving(traffic, task.spans, progress) if traffic.actions else ({}, {})
    if traffic.actions:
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
    answer = Answer(
        findings,
        float(errors.max()),
        is_solved[:count],
        is_solved[count:],
        {key: replace(action, parts=(), segment_impact=None) for key, action in traffic.actions.items()},
        sags,
        spring_extremes(traffic, task.bearings),
        sheet.reactions,
        sheet.loads,
    )
    return answer, solved, sheet.values


def _moving(
    traffic: Traffic, spans: Sequence[Span], progress: Progress
) -> tuple[dict[str, Envelope], dict[Span, Deflection | None]]:
    profiles = Profiles(traffic.solver, spans)
    influences = Influences(traffic.solver, traffic.units, profiles)
    envelopes = find_envelopes(traffic, influences, progress)
    return envelopes, dict(zip(spans, deflections(traffic, profiles, influences.adjoint), strict=True))


def spring_extremes(traffic: Traffic, springs: Sequence[int]) -> dict[int, dict[str, Floats]]:
    solver, found = traffic.solver, dict[int, dict[str, Floats]]()
    for first in range(0, len(springs), SPRINGS_AT_A_TIME):
        chosen = springs[first : first + SPRINGS_AT_A_TIME]
        extremes = traffic.extremes(
            solver.reaction_rows(len(solver.beams) + np.array(chosen)), reaction_sums()
        )
        found |= {s: {key: v[[at]] for key, v in extremes.items()} for at, s in enumerate(chosen)}
    return found
