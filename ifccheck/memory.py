"""Keeps a large model from costing more memory, or more time in the collector, than it must."""

import ctypes
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_MANY = 5000  # elements; for fewer it is not worth the time


@contextmanager
def uncollected() -> Iterator[None]:
    """The collector would search the growing model again and again, and find little."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def give_back(elements: int) -> None:
    """After a stage. Linux's C library would keep what it freed, though later stages can use little of it."""
    if elements > _MANY:
        gc.collect()
        if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
            trim(0)
