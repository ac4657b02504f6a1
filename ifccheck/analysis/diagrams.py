"""Each load case on its own, for drawing and for the results file."""

from collections.abc import Iterator

import numpy as np

from ..model.arrays import Bools, Floats, Ints
from ..model.effects import Diagram
from .envelopes import Envelope, rise_rows
from .loads import Loads, Shaking
from .search import search
from .shaking import sizes
from .solver import Solver
from .statics import Solution

SUPPORTS_AT_A_TIME = 32
VALUES_AT_A_TIME = 200_000  # rows times places


def places(solver: Solver, divisions: int) -> tuple[Ints, Floats]:
    lengths = solver.beams.lengths
    x = np.outer(lengths, np.linspace(0, 1, divisions + 1))
    return np.repeat(np.arange(len(lengths)), divisions + 1), x.ravel()


def static_diagram(solution: Solution, permanent: bool, divisions: int) -> Diagram:
    """Of several rows, the shape and reactions are those of the first."""
    segments, x = places(solution.solver, divisions)
    least, greatest = np.zeros((2, len(x), 6))
    for chunk in _chunks(solution, segments):
        forces = solution.forces(segments[chunk], x[chunk])
        least[chunk], greatest[chunk] = forces.min(axis=0), forces.max(axis=0)
    if not permanent:
        least, greatest = least.clip(max=0), greatest.clip(min=0)
    return Diagram(
        np.stack([least, greatest], axis=1).reshape(-1, divisions + 1, 2, 6),
        solution.displacements(segments, x, 1).reshape(-1, divisions + 1, 3),
        solution.reactions()[0, :, :3],
        np.zeros((0, 4)),
    )


def shaking_diagrams(solution: Solution, shaking: Shaking, divisions: int) -> Iterator[tuple[str, Diagram]]:
    segments, x = places(solution.solver, divisions)
    values, moved = np.zeros((len(shaking.cases), len(x), 9)), solution.displacements(segments, x)
    for chunk in _chunks(solution, segments):
        modal = np.concatenate([solution.forces(segments[chunk], x[chunk]), moved[:, chunk]], axis=2)
        values[:, chunk] = [sizes(shaking, way, modal) for way in range(len(values))]
    for way, case in enumerate(shaking.cases):
        own = values[way].reshape(-1, divisions + 1, 9)
        peak, reactions = np.abs(own[..., :6]), sizes(shaking, way, solution.reactions()[..., :3])
        yield case, Diagram(np.stack([-peak, peak], axis=2), own[..., 6:], reactions, np.zeros((0, 4)))


def _chunks(solution: Solution, segments: Ints) -> Iterator[Ints]:
    """Of the places that are in a loaded structure."""
    loaded = np.flatnonzero(np.isin(solution.solver.structure_of_segment, solution.structures)[segments])
    step = max(1, VALUES_AT_A_TIME // len(solution.loads))
    return (loaded[first : first + step] for first in range(0, len(loaded), step))


def moving_diagram(envelope: Envelope, solved: Bools, divisions: int) -> tuple[Diagram, Solution]:
    """Also gives the solution of its deflected shape, so that its equilibrium can be checked."""
    solver = envelope.solver
    segments, x = places(solver, divisions)
    single = np.arange(6)
    forces = np.zeros((len(x), 2, 6))
    for first in range(0, len(x), 20_000):
        chunk = slice(first, first + 20_000)
        found = envelope.forces(segments[chunk], x[chunk])
        forces[chunk] = np.stack([found[:, 2 * single + 1, single], found[:, 2 * single, single]], axis=1)
    loads, marks = _deflecting(envelope, solved)
    solution = Solution(solver, loads)
    moved = solution.displacements(segments, x).reshape(-1, divisions + 1, 3)
    return Diagram(
        forces.reshape(-1, divisions + 1, 2, 6), moved, _greatest_reactions(envelope), marks
    ), solution


def _deflecting(envelope: Envelope, solved: Bools) -> tuple[Loads, Floats]:
    solver = envelope.solver
    segments, x = places(solver, 4)
    rise = Solution(solver, envelope.everywhere).displacements(segments, x)[0, :, 2]
    lowest = [np.where(solved[segments], rise, np.inf).argmin()]
    adjoint = solver.solve(rise_rows(solver, segments[lowest], x[lowest]).T)
    loads, marks = [], [np.zeros((0, 4))]
    for part, surface, window in envelope.sag_surfaces(adjoint, segments[lowest], x[lowest]):
        found = search(part, surface, window, np.zeros(1, bool))
        weights = np.zeros(part.route.points.shape[:2])
        weights[:, window] = found.weights[0, 1]
        loads.append(part.route.loads.mixed(weights.reshape(1, -1)))
        if stand := found.stand(0, 1):
            marks += [stand.forces, stand.pressure]
    return Loads.stacked(loads).total(), np.vstack(marks)


def _greatest_reactions(envelope: Envelope) -> Floats:
    solver, rows = envelope.solver, envelope.solver.support_rows()
    reactions = np.zeros((len(solver.frame.supports), 3))
    bearing = np.flatnonzero(
        [s.stiffness[:3].clip(max=1) @ np.abs(s.axes[:, 2]) for s in solver.frame.supports]
    )
    for first in range(0, len(bearing), SUPPORTS_AT_A_TIME):
        chosen = bearing[first : first + SUPPORTS_AT_A_TIME]
        adjoint = solver.solve(rows[(6 * chosen[:, None] + np.arange(3)).ravel()].T, refine=False)
        reactions[chosen] = envelope.read(adjoint, np.array([[0.0, 0.0, 1.0]]))[:, 0]
    return reactions


def added(diagram: Diagram, other: Diagram | None) -> Diagram:
    if other is None:
        return diagram
    return Diagram(
        diagram.forces + other.forces,
        diagram.displacements + other.displacements,
        diagram.reactions + other.reactions,
        np.vstack([diagram.loads, other.loads]),
    )


def blank(diagram: Diagram, segments: Bools, supports: Bools) -> None:
    diagram.forces[segments] = diagram.displacements[segments] = diagram.reactions[supports] = np.nan
