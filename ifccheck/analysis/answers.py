"""The portions' answers. Those of a long viaduct are worked out while the first are being checked."""

from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from functools import lru_cache

from ..memory import trim
from ..model.arrays import Singles
from ..model.diagrams import Rows
from ..progress import Progress, silent
from .helpers import shared
from .problem import Problem, Task
from .shelf import FileShelf, Shelf
from .solved import Solved
from .solving import Answer, Outcome, solve, solve_with
from .threads import each
from .traffic import Traffic

STAGE = "Solving the frame"
KEPT = 4  # portions in memory; with more, the viaduct is long
MANY = 50  # portions; with more, freed memory is handed back before each, for a tenth more time


@dataclass(frozen=True, eq=False)
class _Kept:
    answer: Answer
    solved: Callable[[], Solved]
    rows: Rows


class Answers:
    def __init__(self, problem: Problem, progress: Progress) -> None:
        self._problem, self._progress, self._count = problem, progress, problem.portions.count
        self._kept, self._fault = list[_Kept](), list[BaseException]()
        is_long = self._count > KEPT
        self._shelf = FileShelf() if is_long else Shelf()
        self._traffic: dict[int, Traffic] = {}
        self.solved = lru_cache(2)(lambda portion: self._get(portion).solved())
        progress(STAGE, 0, self._count)
        if is_long:
            work = _solve_frugally if self._count > MANY else solve
            self._coming = shared(work, map(problem.task, range(self._count)))
        else:
            self._coming = self._solved_here()
            self._get(self._count - 1)

    def __getitem__(self, portion: int) -> Answer:
        return self._get(portion).answer

    def __iter__(self) -> Iterator[Answer]:
        return map(self.__getitem__, range(self._count))

    @property
    def are_all_in(self) -> bool:
        return len(self._kept) == self._count

    def traffic(self, portion: int) -> Traffic:
        """On a long viaduct it is quicker to make again than to store."""
        if portion not in self._traffic:
            self._traffic = {portion: self._problem.moving_task(portion).traffic()}
            self._traffic[portion].solver.factorise_here()
        return self._traffic[portion]

    def rows(self, portion: int, count: int) -> Rows:
        """Of its diagrams."""
        if portion < len(self._kept):
            return self._kept[portion].rows
        return _ComingRows(lambda: self._get(portion).rows, count)

    def _solved_here(self) -> Generator[Outcome, None, None]:
        tasks = list(map(self._problem.task, range(self._count)))
        self._traffic = {portion: task.traffic() for portion, task in enumerate(tasks)}
        for traffic in self._traffic.values():
            traffic.solver.factorise_here()
        progress = self._progress if self._count == 1 else silent
        yield from each(lambda at: solve_with(self._traffic[at], tasks[at], progress), range(self._count))

    def _get(self, portion: int) -> _Kept:
        while len(self._kept) <= portion:
            # The rule that first met a fault may have let it pass for one of its own.
            if self._fault:
                raise self._fault[0]
            try:
                if self._count > KEPT:  # a finished portion's things go, to make room
                    self._traffic = {}
                    self.solved.cache_clear()
                self._keep(*next(self._coming))
            except BaseException as fault:
                self._fault.append(fault)
                self._coming.close()
                raise
        return self._kept[portion]

    def _keep(self, answer: Answer, solved: Solved, values: Singles) -> None:
        self._kept.append(_Kept(answer, self._shelf.keep(solved), self._shelf.keep_rows(values)))
        self._progress(STAGE, len(self._kept), self._count)
        if self.are_all_in:
            self._coming.close()


def _solve_frugally(task: Task) -> Outcome:
    trim()
    return solve(task)


@dataclass(frozen=True)
class _ComingRows:
    rows: Callable[[], Rows]
    count: int

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, rows: slice, /) -> Singles:
        return self.rows()[rows]
