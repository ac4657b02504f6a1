"""Works through an inventory, a few models at a time."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from threading import Event

from ..errors import InputError
from ..file_set import restore
from .cluster import Cluster, connect
from .inventory import Entry, fingerprint, inputs_of
from .outcome import Outcome, forget, recall, remember
from .process import POLL, Terms, check_apart

_MOST_LOCAL_JOBS = 8  # by default; memory runs out before the cores do


@dataclass(frozen=True)
class Row:
    entry: Entry
    outcome: Outcome
    skipped: bool = False


@dataclass(frozen=True)
class Batch:
    out: Path
    terms: Terms
    jobs: int | None = None
    scheduler: str | None = None
    force: bool = False


def run_batch(entries: list[Entry], batch: Batch, tell: Callable[[Row], None]) -> list[Row]:
    """Each thread only watches over one process, here or on a worker."""
    stop, rows = Event(), []
    with connect(batch.scheduler) if batch.scheduler else nullcontext() as cluster:
        pool = ThreadPoolExecutor(batch.jobs or _usual_jobs(cluster))
        try:
            pending = {pool.submit(_row, entry, batch, cluster, stop) for entry in entries}
            while pending:
                done, pending = wait(pending, POLL)  # on Windows, a wait without end ignores Ctrl-C
                for future in done:
                    rows.append(future.result())
                    tell(rows[-1])
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)
    return rows


def _usual_jobs(cluster: Cluster | None) -> int:
    if cluster:
        return cluster.threads or _MOST_LOCAL_JOBS
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_LOCAL_JOBS)


def _row(entry: Entry, batch: Batch, cluster: Cluster | None, stop: Event) -> Row:
    model, folder = entry.model, batch.out / entry.folder
    try:
        restore(folder)
        inputs = inputs_of(model)
        mark = fingerprint(model, inputs, batch.terms.snapshots)
        if not batch.force and (known := recall(folder, mark)):
            return Row(entry, known, skipped=True)
        forget(folder)
        if cluster:
            outcome = cluster.check(model, inputs, folder, batch.terms, stop)
        else:
            outcome = check_apart(model, folder, batch.terms, stop)
        if outcome.standing:
            remember(folder, mark, outcome)
        else:
            restore(folder)  # it may have been stopped while it wrote
        return Row(entry, outcome)
    except InputError as error:
        return Row(entry, Outcome(error=str(error)))
    except OSError as error:
        return Row(entry, Outcome(error=f"{error.filename or model}: cannot be used ({error.strerror})."))
