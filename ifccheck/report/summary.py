"""One screen for the terminal: the verdict, the worst elements and what could not be checked."""

import unicodedata

from rich.console import Console
from rich.table import Table
from rich.text import Text as Styled

from ..model.overview import OUTCOMES, Overview, outcome, role_name
from ..model.quantities import format_ratio
from ..model.results import Results, Status
from .contents import findings_by_kind
from .verdict import headline

WORST, CAUSES, FINDINGS = 6, 4, 3  # lines of each list
_STYLES = {"fail": "bold red", "waived": "magenta", "not_checked": "yellow", "pass": "green"}
_PLAIN = {"×": "x", "·": "*", "–": "-", "—": "-", "≤": "<=", "≥": ">=", "φ": "phi", "λ": "lambda"}


def print_summary(results: Results, console: Console) -> None:
    overview = Overview(results)
    screen = _Screen(console)
    screen.line(f"{results.source.name}: {headline(overview)}", f"bold {_STYLES[results.status]}")
    coverage = overview.coverage()
    counts = [f"{coverage[key]} {name.lower()}" for key, name in OUTCOMES.items() if coverage[key]]
    made = sum(check.status is not Status.NOT_CHECKED for check in results.checks)
    screen.line(f"Elements: {', '.join(counts) or 'none'}. Checks made: {made} of {len(results.checks)}.")
    if results.omissions:
        screen.line(f"Matters that no rule covers, listed in the report: {len(results.omissions)}.")
    _print_worst(overview, screen)
    gaps = [
        (len(gap.global_ids), f"missing {gap.need.what}" if gap.need else gap.summary)
        for gap in overview.gaps()
    ]
    screen.counted("Not checked (elements, cause)", gaps, CAUSES)
    findings = [(len(group), group[0].message) for group in findings_by_kind(results)]
    screen.counted("Findings in the model (count, example)", findings, FINDINGS)


def _print_worst(overview: Overview, screen: "_Screen") -> None:
    rated = [v for v in overview.worst_first() if v.utilisation is not None or v.status is Status.FAIL][
        :WORST
    ]
    if not rated:
        return
    rows = [
        (
            screen.fit(role_name(overview.elements[verdict.global_id].role), 13),
            screen.fit(verdict.governing.rule, 32),
            screen.fit(format_ratio(verdict.governing.ratio), 7),
            OUTCOMES[outcome(verdict)],
        )
        for verdict in rated
    ]
    table = Table("Worst elements", "Role", "Rule", "Ratio", "Status", box=None, pad_edge=False)
    for column in table.columns:
        column.no_wrap, column.overflow = True, "crop"
    taken = sum(2 + max(6, *map(len, cells)) for cells in zip(*rows, strict=True))
    for verdict, (*cells, status) in zip(rated, rows, strict=True):
        name = screen.fit(overview.name(verdict.global_id), max(14, screen.console.width - taken))
        table.add_row(*map(Styled, (name, *cells)), Styled(status, _STYLES[outcome(verdict)]))
    screen.console.print()
    screen.console.print(table)


class _Screen:
    """Prints text as text: no markup, no escape codes, nothing the console cannot encode."""

    def __init__(self, console: Console) -> None:
        self.console = console

    def line(self, text: str, style: str = "") -> None:
        self.console.print(Styled(self.fit(text, 3 * self.console.width), style))

    def counted(self, title: str, rows: list[tuple[int, str]], limit: int) -> None:
        if not rows:
            return
        self.console.print()
        rest = f"; {len(rows) - limit} more in the report" if len(rows) > limit else ""
        self.line(title + rest, "bold")
        for count, text in rows[:limit]:
            self.console.print(Styled(f"{count:>6}  {self.fit(text, self.console.width - 8)}"))

    def fit(self, text: str, width: int) -> str:
        plain = "".join(map(self._printable, " ".join(text.split())))
        if len(plain) <= width:
            return plain
        tail = width // 4  # names often differ only at their end
        return f"{plain[: width - tail - 3]}...{plain[len(plain) - tail :]}"

    def _printable(self, character: str) -> str:
        if not character.isprintable():
            return "?"
        for form in (character, _PLAIN.get(character), unicodedata.normalize("NFKD", character)[0]):
            if form and form.encode(self.console.encoding, "ignore"):
                return form
        return "?"
