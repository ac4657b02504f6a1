"""``summary.csv`` and ``index.html``: the inventory, worst first."""

import csv
import io
import math
import os
import re
from collections import Counter
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined

from ..model.quantities import format_ratio
from ..text import printable
from ..version import VERSION
from .run import Row

STATUSES = {"fail": "Fail", "error": "Error", "not_checked": "Incomplete", "pass": "Pass"}
_COLUMNS = (
    *("model", "status", "utilisation", "governing_element", "governing_rule", "coverage"),
    *("elements_passed", "elements_failed", "elements_not_checked", "checks", "checks_made"),
    *("matters_not_covered", "folder", "message"),
)
# Where lists are separated by semicolons, a spreadsheet starts a new cell at each one.
_FORMULA = re.compile(r"""(^|;)(?=[\s"]*[=+\-@])""")


def ranked(rows: list[Row]) -> list[Row]:
    """A model that could not be checked comes last, having no utilisation."""

    def rank(row: Row) -> tuple[float, str]:
        return -row.outcome.standing.severity if row.outcome.standing else math.inf, row.entry.name

    return sorted(rows, key=rank)


def tally(rows: list[Row]) -> dict[str, int]:
    counts = Counter(row.outcome.status for row in rows)
    return {status: counts[status] for status in STATUSES if counts[status]}


def summary_csv(rows: list[Row]) -> bytes:
    stream = io.StringIO()
    writer = csv.DictWriter(stream, _COLUMNS)
    writer.writeheader()
    for row in ranked(rows):
        writer.writerow({k: _as_text(v) if isinstance(v, str) else v for k, v in _cells(row).items()})
    return stream.getvalue().encode("utf-8-sig")  # without the mark, Excel takes it for the local code page


def _cells(row: Row) -> dict[str, str | float | None]:
    cells: dict[str, str | float | None] = {"model": row.entry.name, "status": row.outcome.status}
    standing = row.outcome.standing
    if standing is None:
        return cells | {"message": row.outcome.error}
    ratio = standing.utilisation
    return cells | {
        # Each is rounded against the bridge, so that neither reads as 1 when it is not.
        "utilisation": None if ratio is None else math.ceil(round(ratio * 1000, 6)) / 1000,
        "coverage": math.floor(round(standing.coverage * 1000, 6)) / 1000,
        "governing_element": standing.element,
        "governing_rule": standing.rule,
        "elements_passed": standing.passed,
        "elements_failed": standing.failed,
        "elements_not_checked": standing.not_checked,
        "checks": standing.checks,
        "checks_made": standing.checks_made,
        "matters_not_covered": standing.omissions,
        "folder": row.entry.folder,
    }


def _as_text(text: str) -> str:
    return _FORMULA.sub(r"\1'", re.sub(r"[\r\n\t]+", " ", printable(text)))


def index_html(rows: list[Row]) -> bytes:
    environment = Environment(
        loader=PackageLoader("ifccheck.batch", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = environment.get_template("index.html").render(
        rows=ranked(rows),
        tally=tally(rows),
        STATUSES=STATUSES,
        ratio=format_ratio,
        link=lambda folder: quote(os.fsencode(folder)),
        version=VERSION,
    )
    return printable(page).encode()
