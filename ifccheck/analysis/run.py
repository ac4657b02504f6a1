"""The analysis stage: a structure and its loading in, effects out."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..model.arrays import Bools, Floats, Ints
from ..model.effects import Diagram, Effects
from ..model.materials import MaterialKind
from ..model.notes import Finding
from ..model.structure import Structure
from ..progress import Progress, silent
from ..text import Text
from .combined import Analysed
from .diagrams import added, blank, moving_diagram, shaking_diagrams, static_diagram
from .envelopes import Envelope
from .extremes import CORNERS, SHEAR_AND_TORSION, SPAN_DIVISIONS, divisions, section_sums
from .influence import Influences
from .loads import Loading, MovingAction, StaticAction
from .mechanisms import element_ids, find_mechanisms
from .solver import Solver
from .statics import Solution

IMBALANCE = 1e-4  # relative to the load; beyond it a structure's results are not used
FINELY_DRAWN = 400  # segments; larger frames have short segments and need fewer stations on each


def analyse(structure: Structure, loading: Loading, progress: Progress = silent) -> Effects:
    frame = structure.frame
    if not len(frame.nodes):  # one idle node spares every later step the empty case
        frame, loading = replace(frame, nodes=np.zeros((1, 3))), Loading()
    progress("Solving the frame", 0, 1)
    solver = Solver(frame)
    standing = [action for action in loading.actions if isinstance(action, StaticAction)]
    moving = [a for a in loading.actions if isinstance(a, MovingAction) and a.parts and frame.segments]
    routes = [part.route for action in moving for part in action.parts]
    stands, findings = find_mechanisms(solver, [*(a.loads for a in standing), *(r.loads for r in routes)])
    statics = {action.key: Solution(solver, action.loads) for action in standing}
    progress("Solving the frame", 1, 1)

    owner = solver.structure_of[solver.springs.nodes[:, 1]]
    sums, parts = section_sums(frame), divisions(structure)
    envelopes = _envelopes(structure, solver, moving, sums, parts, progress)
    drawn = SPAN_DIVISIONS if len(frame.segments) <= FINELY_DRAWN else max(8, parts.max() // 2)
    diagrams: dict[str, Diagram] = {}
    solutions = list(statics.values())
    for action in standing:
        for case, diagram in (
            shaking_diagrams(statics[action.key], action.shaking, drawn)
            if action.shaking
            else [(action.case, static_diagram(statics[action.key], action.permanent, drawn))]
        ):
            diagrams[case] = added(diagram, diagrams.get(case))
    for envelope in envelopes.values():
        diagram, solution = moving_diagram(envelope, stands[owner[: len(frame.segments)]], drawn)
        diagrams[envelope.action.case] = added(diagram, diagrams.get(envelope.action.case))
        solutions.append(solution)

    errors = (
        np.max([np.zeros(len(stands)), *(solution.imbalance() for solution in solutions)], axis=0) * stands
    )
    findings += _out_of_balance(solver, owner, errors)
    stands &= errors <= IMBALANCE
    findings += _barely_held(solver, owner, stands, [statics[a.key] for a in standing if a.permanent])
    solved = stands[owner]
    for diagram in diagrams.values():
        blank(diagram, ~solved[: len(frame.segments)], ~solved[len(solved) - len(frame.supports) :])
    combinations = tuple(
        replace(
            c, terms=tuple(term for term in c.terms if term.action in statics or term.action in envelopes)
        )
        for c in loading.combinations
    )
    return Analysed(
        solver,
        combinations,
        statics,
        envelopes,
        sums,
        parts,
        solved,
        diagrams,
        tuple(findings),
        float(errors.max()),
        {action.key: action.shaking for action in standing if action.shaking},
        {(index, forces.level): forces for forces in loading.given for index in forces.member.segments},
    )


def _envelopes(
    structure: Structure,
    solver: Solver,
    actions: Sequence[MovingAction],
    sums: Floats,
    parts: Ints,
    progress: Progress,
) -> dict[str, Envelope]:
    if not actions:
        return {}
    bars = np.ones(len(sums), bool)
    for member in structure.members:
        bars[[*member.segments, *member.cross_segments]] = not member.is_slab
    influences = Influences(
        solver, [part.route for action in actions for part in action.parts], bars, progress
    )
    concrete = np.array([s.material.kind is MaterialKind.CONCRETE for s in structure.frame.segments])
    sought = np.ones(sums.shape[:2], bool)
    sought[:, CORNERS], sought[:, SHEAR_AND_TORSION] = bars[:, None], (bars & concrete)[:, None]
    envelopes = {action.key: Envelope(solver, influences, action, sums, sought, parts) for action in actions}
    done, total = 0, len(sums) * sum(len(action.parts) for action in actions)
    for envelope in envelopes.values():
        for count in envelope.fill():
            done += count
            progress("Moving loads", done, total)
    return envelopes


def _out_of_balance(solver: Solver, owner: Ints, errors: Floats) -> Iterator[Finding]:
    for label in np.flatnonzero(errors > IMBALANCE):
        message = Text(
            "The forces in this structure miss equilibrium by {error:.1e} of its load, so they were not "
            "used. It is close to a mechanism.",
            error=errors[label],
        )
        yield Finding(
            "equilibrium", message, element_ids(solver, np.flatnonzero(owner == label)), blocking=True
        )


def _barely_held(
    solver: Solver, owner: Ints, stands: Bools, permanent: Sequence[Solution]
) -> Iterator[Finding]:
    """Geometry a hair from a mechanism solves, with movements that linear analysis cannot describe."""
    if not permanent:
        return
    moved = np.sum([solution.states[: solver.freedoms, 0] for solution in permanent], axis=0).reshape(-1, 6)
    travel = np.linalg.norm(moved[:, :3], axis=1)
    for label in np.intersect1d(solver.structure_of[travel > 1.0], np.flatnonzero(stands)):
        own = solver.structure_of == label
        if travel[own].max() > np.linalg.norm(np.ptp(solver.frame.nodes[own], axis=0)) / 10:
            far = own & (travel > travel[own].max() / 10)
            elements = np.flatnonzero((owner == label) & far[solver.springs.nodes].any(axis=1))
            message = Text(
                "These elements move up to {travel:.3g} m under permanent load. They are close to a "
                "mechanism, and their forces cannot be relied on.",
                travel=travel[own].max(),
            )
            yield Finding("mechanism", message, element_ids(solver, elements), blocking=True)
