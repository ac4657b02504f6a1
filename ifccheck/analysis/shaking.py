"""The extremes of an action whose rows are modes, with the forces that go with each extreme.

The forces of a random vibration fill an ellipsoid. The point of it that goes furthest in a direction
has the CQC value of that sum of forces, and the likeliest values of all the others.
"""

import numpy as np

from ..model.arrays import Floats
from .loads import Shaking


def peaks(shaking: Shaking, modal: Floats, towards: Floats) -> Floats:
    """(ways, places, directions, c), from the rows' values (places, rows, c), for each way alone."""
    scaled = shaking.amplitudes[:, None, :, None] * modal
    spread = scaled.swapaxes(2, 3) @ (shaking.correlation @ scaled)
    pulled = towards @ spread
    squares = (pulled * towards).sum(axis=3, keepdims=True)
    variances = np.diagonal(spread, axis1=2, axis2=3).clip(0)
    acts = squares > 1e-12 * (towards**2 @ variances[..., None]) + 1e-300
    # A way that adds nothing to the extreme sought still shakes, so it stands at its own largest force.
    largest = variances.argmax(axis=2)[:, :, None, None]
    own = (
        np.take_along_axis(spread, largest, axis=2) / np.sqrt(variances.max(axis=2) + 1e-300)[..., None, None]
    )
    signs = (-1.0) ** np.arange(towards.shape[1])[:, None]
    return np.where(acts, pulled / np.sqrt(np.where(acts, squares, 1.0)), signs * own)


def together(shaking: Shaking, alone: Floats, towards: Floats) -> Floats:
    """(places, directions, c): the worst way in full, with a share of each of the others."""
    leading = (alone * towards).sum(axis=3).argmax(axis=0)
    worst = np.take_along_axis(alone, leading[None, :, :, None], axis=0)[0]
    return np.asarray(shaking.companion * alone.sum(axis=0) + (1 - shaking.companion) * worst)


def sizes(shaking: Shaking, way: int, modal: Floats) -> Floats:
    """Each value's own peak, from (rows, ...), with the sign that it has when the ground pushes steadily."""
    scaled = shaking.amplitudes[way][:, None] * modal.reshape(len(modal), -1)
    peak = np.sqrt((scaled * (shaking.correlation @ scaled)).sum(axis=0).clip(0))
    return np.asarray(np.copysign(peak, scaled.sum(axis=0)).reshape(modal.shape[1:]))
