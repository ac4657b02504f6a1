"""Curvature and gradient from three points of a line. Curvature is one over the radius."""

import numpy as np

from ifccheck.model.arrays import Floats


def gradient(start: Floats, end: Floats) -> float:
    return float((end[2] - start[2]) / _run(start, end))


def plan_curvature(before: Floats, at: Floats, after: Floats) -> float:
    """Of the circle through them."""
    (ax, ay), (bx, by) = (at - before)[:2], (after - at)[:2]
    return float(2 * abs(ax * by - ay * bx) / (_run(before, at) * _run(at, after) * _run(before, after)))


def vertical_curvature(before: Floats, at: Floats, after: Floats) -> float:
    """Of the parabola through them: the change of gradient over the length in which it happens."""
    change = gradient(at, after) - gradient(before, at)
    return abs(change) / ((_run(before, at) + _run(at, after)) / 2)


def _run(start: Floats, end: Floats) -> float:
    return float(np.linalg.norm((end - start)[:2]))
