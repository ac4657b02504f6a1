"""A whole model's results in one line, for setting models side by side."""

from dataclasses import dataclass

from .overview import Overview, severity
from .results import Results, Status


@dataclass(frozen=True)
class Standing:
    status: Status  # a pass only if every check was made and passed
    utilisation: float | None  # None if no check has a ratio, or none of those that fail
    element: str  # where it governs
    rule: str
    passed: int  # elements
    failed: int
    not_checked: int
    checks: int
    checks_made: int
    omissions: int  # matters that no rule covers

    @property
    def coverage(self) -> float:
        return self.checks_made / self.checks if self.checks else 0.0

    @property
    def severity(self) -> float:
        """The utilisation, for sorting."""
        if self.utilisation is None:
            return float("inf") if self.status is Status.FAIL else -1.0
        return self.utilisation


def standing_of(results: Results) -> Standing:
    overview = Overview(results)
    elements = overview.coverage()
    made = [check for check in results.checks if check.status is not Status.NOT_CHECKED]
    rated = (check for check in made if severity(check) >= 0)
    # A failure that has a ratio says more than one that has none.
    worst = max(rated, key=lambda c: (c.status is Status.FAIL, c.ratio or 0.0), default=None)
    is_incomplete = results.status is Status.PASS and elements["not_checked"]
    return Standing(
        status=Status.NOT_CHECKED if is_incomplete else results.status,
        utilisation=worst.ratio if worst else None,
        element=str(overview.name(worst.global_id)) if worst else "",
        rule=worst.rule if worst else "",
        passed=elements["pass"],
        failed=elements["fail"] + elements["waived"],
        not_checked=elements["not_checked"],
        checks=len(results.checks),
        checks_made=len(made),
        omissions=len(results.omissions),
    )
