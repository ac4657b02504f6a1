"""The analysis stage: a structure and its loading in, effects out."""

from dataclasses import replace
from functools import cache, partial

import numpy as np

from ..model.diagrams import Diagrams, OuterForces
from ..model.structure import Structure
from ..progress import Progress, silent
from .answers import Answers
from .combined import Analysed
from .extremes import SPAN_DIVISIONS
from .loads import Loading
from .problem import Problem

FINELY_DRAWN = 400  # segments; larger frames have short segments and need fewer stations on each


def analyse(structure: Structure, loading: Loading, progress: Progress = silent) -> Analysed:
    if not len(structure.frame.nodes):  # one idle node spares every later step the empty case
        structure = replace(structure, frame=replace(structure.frame, nodes=np.zeros((1, 3))))
        loading = Loading()
    problem = Problem(structure, loading)
    answers = Answers(problem, progress)
    return Analysed(problem, answers, cache(partial(_diagrams, problem, answers)))


def _diagrams(problem: Problem, answers: Answers, all_in: bool) -> Diagrams:
    """Once all the answers are in, they stand alone, and the problem can be let go."""
    portions, divisions = problem.portions, problem.divisions
    order = np.argsort(portions.segments.group_of, kind="stable")
    first = np.zeros(len(order), np.int64)
    first[order] = np.cumsum(divisions[order] + 1) - divisions[order] - 1
    counts = np.bincount(portions.segments.group_of, divisions + 1, portions.count).astype(int).tolist()
    blocks = [answers.rows(portion, count) for portion, count in enumerate(counts)]
    drawn = SPAN_DIVISIONS if len(divisions) <= FINELY_DRAWN else max(8, int(divisions.max()) // 2)
    outer = _outer(problem, answers) if all_in else partial(_outer, problem, answers)
    return Diagrams(problem.cases, blocks, first, divisions, drawn, outer)


def _outer(problem: Problem, answers: Answers) -> OuterForces:
    portions, frame = problem.portions, problem.portions.whole
    reactions = np.zeros((len(problem.cases), len(frame.supports), 3))
    for portion, answer in enumerate(answers):
        supports = portions.springs.items(portion) - len(frame.links)
        reactions[:, supports[supports >= 0]] = answer.diagram_reactions
    loads = [np.vstack(parts) for parts in zip(*(answer.diagram_loads for answer in answers), strict=True)]
    return OuterForces(reactions, loads)
