"""A value together with the hand calculation that gives it."""

from typing import NamedTuple

from ifccheck.model.results import Step

PHI = 0.90  # for yielding in tension, flexure and shear


class Worked(NamedTuple):
    value: float
    steps: tuple[Step, ...] = ()
    assumptions: tuple[str, ...] = ()

    def then(self, *steps: Step) -> "Worked":
        """Carries the calculation on. The last step gives the new value."""
        return Worked(steps[-1].value, self.steps + steps, self.assumptions)

    def assuming(self, *assumptions: str) -> "Worked":
        return Worked(self.value, self.steps, self.assumptions + assumptions)


def worked(*steps: Step) -> Worked:
    return Worked(steps[-1].value, steps)


def between(at: float, start: tuple[float, float], end: tuple[float, float]) -> float:
    """On the straight line through two points."""
    return start[1] + (end[1] - start[1]) * (at - start[0]) / (end[0] - start[0])
