"""Work for helper processes, which must be able to import it."""

import os
import sys


def square(task):
    """The task is a number, the caller's process, and what to do in any other."""
    number, caller, mischief = task
    if os.getpid() != caller:
        if mischief == "dies" and number:
            os._exit(1)
        if mischief == "prints":
            print("noise" * 1000, flush=True)
            print("noise", end="", file=sys.stderr, flush=True)
    # Replies shrink, so that the rest of an earlier one would show.
    return number**2, os.getpid(), bytes(10_000 // (number + 1))


def reciprocal(number):
    return 1 / number
