"""``ifccheck batch``, once its options have been read."""

from collections.abc import Callable
from itertools import count
from pathlib import Path

from ..errors import InputError
from ..file_set import write_set
from ..model.quantities import format_ratio
from ..terminal import one_line
from .inventory import INDEX, SUMMARY, find_models
from .run import Batch, Row, run_batch
from .summary import STATUSES, index_html, summary_csv, tally


def check_inventory(root: Path, batch: Batch, say: Callable[[str], None]) -> int:
    """Returns the exit code."""
    entries, number = find_models(root), count(1)
    try:
        batch.out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{batch.out}: cannot be made a folder ({error.strerror}). Choose another with --out."
        ) from error
    rows = run_batch(entries, batch, lambda row: say(f"[{next(number)}/{len(entries)}] {_line(row)}"))
    write_set(batch.out, [(INDEX, index_html(rows)), (SUMMARY, summary_csv(rows))], last=SUMMARY)
    counts = tally(rows)
    say("\n" + " ".join(f"{STATUSES[status]}: {total}." for status, total in counts.items()))
    say(f"Written to {batch.out}: {INDEX}, {SUMMARY}, and a folder for each model")
    return 1 if "fail" in counts else 0 if counts.keys() == {"pass"} else 3


def _line(row: Row) -> str:
    standing = row.outcome.standing
    detail = row.outcome.error
    if standing:
        detail = f"{standing.checks_made} of {standing.checks} checks made"
        if standing.utilisation is not None:
            detail = f"utilisation {format_ratio(standing.utilisation)}, {detail}"
    unchanged = " (unchanged, skipped)" if row.skipped else ""
    return one_line(f"{row.entry.name}: {STATUSES[row.outcome.status].upper()}, {detail}{unchanged}")
