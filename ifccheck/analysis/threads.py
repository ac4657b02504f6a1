"""Shares array work between the processor's cores. The results do not depend on how many there are."""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from threadpoolctl import threadpool_limits

Item = TypeVar("Item")
Result = TypeVar("Result")
MOST = 4  # beyond it, threads mostly wait for the interpreter, and each holds its own arrays
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_NAME = "ifccheck-analysis"
_taken: list[int] = []  # a core for each helper process at work


def each(work: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
    """In order. Work that has been shared out once is not shared out again."""
    count = min(len(items), cores())
    if count < 2 or threading.current_thread().name.startswith(_NAME):
        yield from map(work, items)
        return
    pool = ThreadPoolExecutor(count, _NAME)
    try:
        yield from pool.map(work, items)
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def own_threads() -> Iterator[None]:
    """Our products are too small for the matrix library's threads, which would only fight with ours."""
    with threadpool_limits(1, "blas"):
        yield


@contextmanager
def core_taken() -> Iterator[None]:
    _taken.append(1)
    try:
        yield
    finally:
        _taken.pop()


def cores() -> int:
    """Those that are free. OMP_NUM_THREADS is the usual way to hold a numerical program to fewer."""
    allowed = os.environ.get("OMP_NUM_THREADS", "")
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, min(int(allowed) if allowed.isdecimal() else usable, MOST) - sum(_taken))
