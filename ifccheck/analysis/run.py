"""The analysis stage: a structure and its loading in, effects out."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..memory import trim
from ..model.diagrams import Diagrams
from ..model.structure import Structure
from ..progress import Progress, silent
from .combined import KEPT, MANY, Analysed
from .extremes import SPAN_DIVISIONS
from .loads import Loading
from .shelf import FileShelf, Shelf
from .solving import Answer, Problem, solve_portion
from .threads import each

STAGE = "Solving the frame"
FINELY_DRAWN = 400  # segments; larger frames have short segments and need fewer stations on each


def analyse(structure: Structure, loading: Loading, progress: Progress = silent) -> Analysed:
    if not len(structure.frame.nodes):  # one idle node spares every later step the empty case
        structure = replace(structure, frame=replace(structure.frame, nodes=np.zeros((1, 3))))
        loading = Loading()
    problem = Problem(structure, loading)
    count, answers = problem.portions.count, []
    shelf = FileShelf() if count > KEPT else Shelf()
    progress(STAGE, 0, count)
    solve = partial(solve_portion, problem, shelf, progress if count == 1 else silent)
    for answer in each(solve, range(count)):
        answers.append(answer)
        progress(STAGE, len(answers), count)
        if count > MANY:
            trim()
    return Analysed(problem, answers, _diagrams(problem, answers))


def _diagrams(problem: Problem, answers: Sequence[Answer]) -> Diagrams:
    portions, frame, divisions = problem.portions, problem.portions.whole, problem.divisions
    order = np.argsort(portions.segments.group_of, kind="stable")
    first = np.zeros(len(order), np.int64)
    first[order] = np.cumsum(divisions[order] + 1) - divisions[order] - 1
    reactions = np.zeros((len(problem.cases), len(frame.supports), 3))
    for portion, answer in enumerate(answers):
        supports = portions.springs.items(portion) - len(frame.links)
        reactions[:, supports[supports >= 0]] = answer.diagram_reactions
    loads = [np.vstack(parts) for parts in zip(*(answer.diagram_loads for answer in answers), strict=True)]
    drawn = SPAN_DIVISIONS if len(divisions) <= FINELY_DRAWN else max(8, int(divisions.max()) // 2)
    blocks = [answer.diagram_values for answer in answers]
    return Diagrams(problem.cases, blocks, first, divisions, drawn, reactions, loads)
