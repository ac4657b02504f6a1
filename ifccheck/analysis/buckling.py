"""Elastic buckling of part of a frame, with the stiffness of all of it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
from scipy import sparse

from ..model.arrays import Floats
from ..model.frame import CONTINUOUS, Frame
from .solver import Solver

PARTS = 16  # straight pieces to a half wave overrate the buckling load by 0.3 %


class Buckling:
    """The `struts` are cut into short pieces so that they can bow. Other segments only lean."""

    def __init__(self, frame: Frame, struts: Iterable[int]) -> None:
        divided, self._pieces = _divided(frame, sorted(set(struts)))
        self._solver = Solver(divided)

    def load_factor(self, compressions: Mapping[int, float], way: Floats) -> float:
        """What these forces, by segment, are multiplied by when the frame buckles along the unit `way`."""
        solver = self._solver
        owners = [
            (piece, force) for at, force in compressions.items() for piece in self._pieces.get(at, [at])
        ]
        pieces = np.array([piece for piece, _ in owners])
        lengths = solver.beams.lengths[pieces]
        along = sparse.kron(sparse.eye_array(len(pieces)), way[None], format="csr")
        drift = along @ (solver.chord_rows(pieces, lengths) - solver.chord_rows(pieces, 0 * lengths))
        flexibility = drift @ solver.solve(drift.T)[: solver.freedoms]

        # A piece that leans by d pushes its ends apart sideways with N d / L.
        softening = np.array([force for _, force in owners]) / lengths
        sizes, shapes = np.linalg.eigh((flexibility + flexibility.T) / 2)
        root = shapes * np.sqrt(sizes.clip(0))
        largest = float(np.linalg.eigvalsh(root.T @ (softening[:, None] * root))[-1])
        return 1 / largest if largest > 0 else math.inf


def _divided(frame: Frame, struts: list[int]) -> tuple[Frame, dict[int, list[int]]]:
    """Segments keep their numbers, and the added pieces follow them."""
    nodes, segments, pieces = list(frame.nodes), list(frame.segments), {}
    step = max(frame.segments[index].length for index in struts) / PARTS
    for index in struts:
        whole = frame.segments[index]
        count = max(math.ceil(whole.length / step - 1e-6), 1)
        points = np.linspace(whole.start, whole.end, count + 1)
        joints = [whole.nodes[0], *range(len(nodes), len(nodes) + count - 1), whole.nodes[1]]
        nodes += list(points[1:-1])
        parts = [
            replace(
                whole,
                nodes=(joints[at], joints[at + 1]),
                start=points[at],
                end=points[at + 1],
                releases=(
                    whole.releases[0] if at == 0 else CONTINUOUS,
                    whole.releases[1] if at == count - 1 else CONTINUOUS,
                ),
            )
            for at in range(count)
        ]
        pieces[index] = [index, *range(len(segments), len(segments) + count - 1)]
        segments[index] = parts[0]
        segments += parts[1:]
    return replace(frame, nodes=np.array(nodes), segments=tuple(segments)), pieces
