"""Keeps a large model from costing more memory, or more time in the collector, than it must."""

import ctypes
import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import TypeVar

Kept = TypeVar("Kept")
_FORGETTERS: list[Callable[[], None]] = []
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


@contextmanager
def seldom_collected() -> Iterator[None]:
    """Only young objects are searched. Those that grow old are nearly all the model and its results."""
    usual = gc.get_threshold()
    gc.set_threshold(5000, 10, 1000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def give_back(elements: int) -> None:
    """After a stage, for a model with this many elements."""
    if elements > _MANY:
        gc.collect()
        trim()


def trim() -> None:
    """Linux's C library would keep what has been freed, though later work can use little of it."""
    if sys.platform == "linux" and (malloc_trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        malloc_trim(0)


def for_one_run(function: Callable[..., Kept]) -> Callable[..., Kept]:
    """Remembers the last answer until `forget`, so that a finished model is not held for ever."""
    remembering = lru_cache(maxsize=1)(function)
    _FORGETTERS.append(remembering.cache_clear)
    return remembering


def forget() -> None:
    for clear in _FORGETTERS:
        clear()
