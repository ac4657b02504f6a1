"""The places along spans where deflection is read."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ..model.arrays import Floats, Ints, Singles
from ..model.structure import Span
from .solver import Solver

SHARES = np.linspace(0, 1, 13)  # of a span


class Profiles:
    """Spans are chosen by their number in `spans`."""

    def __init__(self, solver: Solver, spans: Sequence[Span]) -> None:
        places = [(np.zeros(0, np.int64), np.zeros(0)), *(_places(solver.beams.lengths, s) for s in spans)]
        segments, x = map(np.concatenate, zip(*places, strict=True))
        self.spans, self.segments, self.x = (
            spans,
            segments.reshape(-1, len(SHARES)),
            x.reshape(-1, len(SHARES)),
        )
        self._rows = solver.rise_rows(segments, x)
        far = [SHARES if span.free_end is None else np.full_like(SHARES, 1 - span.free_end) for span in spans]
        self._to_far = np.array(far, np.float32).reshape(self.x.shape)

    def rows(self, chosen: Ints) -> sparse.csr_array:
        """They read the rise of each place, less what a load does inside its own segment."""
        return self._rows[(len(SHARES) * chosen[:, None] + np.arange(len(SHARES))).ravel()]

    def relative(self, chosen: Ints, rises: Singles) -> Singles:
        """(spans, places, loads): measured from the line of each span's supports."""
        to_far = self._to_far[chosen, :, None]
        return np.asarray(rises - rises[:, :1] * (1 - to_far) - rises[:, -1:] * to_far)


def _places(lengths: Floats, span: Span) -> tuple[Ints, Floats]:
    chosen = np.array(span.segments)
    ends = np.cumsum(lengths[chosen])
    owner = np.searchsorted(ends, SHARES * ends[-1]).clip(max=len(ends) - 1)
    return chosen[owner], SHARES * ends[-1] - ends[owner] + lengths[chosen[owner]]
