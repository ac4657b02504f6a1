"""Names for the arrays that appear in signatures."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Point = tuple[float, float, float]

UP: Floats = np.array([0.0, 0.0, 1.0])
GRAVITY = 9.80665


def as_point(vector: Floats) -> Point:
    return float(vector[0]), float(vector[1]), float(vector[2])


def ranges(starts: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """All the numbers in these ranges: the index of the range of each, and the number itself."""
    which = np.repeat(np.arange(len(starts)), counts)
    return which, np.arange(len(which)) + (starts + counts - counts.cumsum())[which]
