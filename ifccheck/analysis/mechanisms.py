"""Which structures cannot stand, and which elements move in them."""

from collections.abc import Iterable

import numpy as np
from scipy import sparse

from ..model.arrays import Bools, Ints, as_point
from ..model.effects import T
from ..model.notes import Finding
from ..text import Text
from .beams import HeldLoads
from .solver import Solver

MOVES = 1e-4  # of the mode's largest movement
EXCITES = 1e-6  # work done on a mode, relative to the load


def find_mechanisms(
    solver: Solver, loads: Iterable[tuple[HeldLoads, sparse.csr_array]]
) -> tuple[Bools, list[Finding]]:
    """Whether each structure stands. A free mode that moves no segment and takes no load is harmless."""
    beams, shapes = solver.beams, solver.modes.shapes
    both = np.repeat(np.arange(len(beams)), 2)
    travel = solver.chord_rows(both, beams.lengths[both] * np.tile([0.0, 1.0], len(beams))) @ shapes
    moving = solver.springs.unstable.copy()
    moving[(abs(travel) > MOVES).tocoo().row // 6] = True

    excited = np.zeros(shapes.shape[1], bool)
    for held, nodal in loads:
        work = sparse.diags_array(1 / abs(nodal).sum(axis=1).clip(1e-300)) @ nodal @ shapes
        excited[(abs(work) > EXCITES).tocoo().col] = True
        twisted = np.abs(held.jumps[:, T]) > EXCITES * np.abs(held.jumps).max(axis=1)
        moving[held.loads.segments[twisted & beams.released[held.loads.segments, :, T].all(axis=1)]] = True
    turning = np.unique((abs(shapes[:, np.flatnonzero(excited)]) > MOVES).tocoo().row // 6)

    nodes = solver.springs.nodes
    elements = np.isin(nodes[:, 0], turning) | np.isin(nodes[:, 1], turning)
    elements[: len(beams)] |= moving
    labels = solver.structure_of[nodes[:, 1]]
    stands = np.ones(solver.structure_of.max() + 1, bool)
    stands[labels[elements]] = stands[solver.structure_of[turning]] = False
    findings = [
        _finding(solver, np.flatnonzero(elements & (labels == label)), int(label))
        for label in np.flatnonzero(~stands)
    ]
    return stands, findings


def element_ids(solver: Solver, elements: Ints) -> tuple[str, ...]:
    frame = solver.frame
    ids = [*frame.segment_ids, *(item.global_id for group in (frame.links, frame.supports) for item in group)]
    return tuple(dict.fromkeys(ids[element] for element in elements if ids[element]))


def _finding(solver: Solver, elements: Ints, label: int) -> Finding:
    nodes = (
        solver.springs.nodes[elements, 1] if len(elements) else np.flatnonzero(solver.structure_of == label)
    )
    if any(solver.structure_of[support.node] == label for support in solver.frame.supports):
        message = Text(
            "These elements can move without straining anything: a support, a brace or a fixed joint is "
            "missing. The structure they belong to was not analysed."
        )
    else:
        message = Text("These elements have no path to any support, so they were not analysed.")
    point = as_point(solver.frame.nodes[nodes].mean(axis=0))
    return Finding("mechanism", message, element_ids(solver, elements), point, blocking=True)
