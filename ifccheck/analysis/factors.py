"""Combines the actions' extremes. Each action takes its worse factor in each direction."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from ..model.arrays import Floats
from .loads import Combination


class Factors:
    """Of these combinations, for those actions that are `acting`."""

    def __init__(self, combinations: Sequence[Combination], acting: Collection[str]) -> None:
        terms = [(row, t) for row, c in enumerate(combinations) for t in c.terms if t.action in acting]
        self._keys = {key: index for index, key in enumerate(dict.fromkeys(t.action for _, t in terms))}
        # On forces, then on movements; when adverse, then when relieving.
        table = np.zeros((2, len(combinations), 2, len(self._keys)))
        for row, term in terms:
            moving = term.adverse if term.movement is None else term.movement
            table[:, row, 0, self._keys[term.action]] += term.adverse, moving
            table[:, row, 1, self._keys[term.action]] += term.relieving
        self._forces, self._movements = table.reshape(2, len(combinations), 2 * len(self._keys))

    def combine(self, extremes: Mapping[str, Floats], towards: Floats) -> Floats:
        """(combinations * directions, places, c), for directions (places, directions, c)."""
        places, count, width = towards.shape
        parts = np.empty((2, len(self._keys), places, count, width))
        values = parts[1]
        for key, index in self._keys.items():
            values[index] = extremes[key]
        # Where an action has no effect on the extreme sought, rounding must not choose its factor.
        floor = -1e-12 * np.abs(values[:, :, :2]).max(axis=(1, 2, 3), keepdims=True, initial=0.0)[..., 0]
        adverse = np.einsum("apdc,pdc->apd", values, towards) >= floor
        np.multiply(values, adverse[..., None], out=parts[0])
        values -= parts[0]
        flat = parts.reshape(2 * len(self._keys), towards.size)
        totals = (self._forces @ flat).reshape(-1, *towards.shape)
        if width > 6:
            totals[..., 6:] = (self._movements @ flat).reshape(totals.shape)[..., 6:]
        return totals.transpose(0, 2, 1, 3).reshape(-1, places, width)
