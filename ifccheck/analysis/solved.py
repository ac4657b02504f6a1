"""What is kept of one solved portion, and each action's extremes read from it. Numbers are its own."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..model.arrays import Floats, Ints
from .envelopes import Envelope
from .extremes import Readings, worst
from .loads import Shaking
from .shaking import peaks, together
from .statics import SegmentForces


@dataclass(frozen=True, eq=False)
class Solved:
    readings: Readings
    forces: SegmentForces  # of the rows of all standing actions
    springs: Floats  # (links and supports, rows, 12): force, then movement
    standing: Mapping[str, tuple[slice, Shaking | None]]  # each action's rows
    envelopes: Mapping[str, Envelope]
    impacts: Mapping[str, Floats]  # by segment

    def on_segments(self, segments: Ints, shares: Floats, towards: Floats) -> dict[str, Floats]:
        """By action: (places, directions, 6), or (places, 1, 6) where it has only one state."""
        x = self.forces.held.beams.lengths[segments] * shares
        rows, found = self.forces.at(segments, x).transpose(1, 0, 2), {}
        for key, (own, shaking) in self.standing.items():
            factors = shaking.segment_factors if shaking else None
            scale = 1.0 if factors is None else factors[:, segments, None, None]
            found[key] = _extremes(rows[:, own], shaking, towards, scale)
        for key, envelope in self.envelopes.items():
            found[key] = (
                envelope.forces(segments, shares, towards.shape[1]) * self.impacts[key][segments, None, None]
            )
        return found

    def on_spring(self, spring: int, towards: Floats) -> dict[str, Floats]:
        """The same for one link or support, and the standing actions only."""
        found = {}
        for key, (own, shaking) in self.standing.items():
            factors = shaking.spring_factors if shaking else None
            scale = 1.0 if factors is None else np.repeat([factors[spring], 1.0], 6)
            found[key] = _extremes(self.springs[None, spring, own], shaking, towards, scale)
        return found

    def on_gauge(self, springs: Ints, reads: Floats, towards: Floats) -> dict[str, Floats]:
        """`reads` is (c, springs, 12)."""
        rows = np.einsum("csv,srv->rc", reads, self.springs[springs])[None]
        return {key: _extremes(rows[:, own], how, towards, 1.0) for key, (own, how) in self.standing.items()}


def _extremes(rows: Floats, shaking: Shaking | None, towards: Floats, scale: Floats | float) -> Floats:
    if shaking:
        return together(shaking, peaks(shaking, rows, towards) * scale, towards)
    return rows if rows.shape[1] == 1 else worst(rows, towards)
