"""The largest live-load deflection of each span, measured from the line of its supports."""

from collections.abc import Callable, Sequence

import numpy as np

from ..model.arrays import Bools, Floats, Ints
from ..model.effects import Deflection
from ..model.structure import Span
from .search import concurrent
from .solver import Solver
from .threads import each
from .traffic import Traffic

SHARES = np.linspace(0, 1, 13)  # of a span
AT_A_TIME = 8  # spans
Adjoint = Callable[[slice], tuple[Floats, Bools]]


class Profiles:
    """The places along some spans where deflection is read."""

    def __init__(self, solver: Solver, spans: Sequence[Span]) -> None:
        places = [(np.zeros(0, np.int64), np.zeros(0)), *(_places(solver.beams.lengths, s) for s in spans)]
        self.spans, (self.segments, self.x) = spans, map(np.concatenate, zip(*places, strict=True))
        self.rows = solver.rise_rows(self.segments, self.x)


def deflections(
    traffic: Traffic, profiles: Profiles, adjoint: Adjoint | None = None
) -> list[Deflection | None]:
    """None for a span that no live load moves. `adjoint` is that of a run of the profiles' rows."""
    if not any(action.deflects for action in traffic.actions.values()):
        return [None] * len(profiles.spans)

    def batch(first: int) -> list[Deflection | None]:
        rows = slice(first * len(SHARES), (first + AT_A_TIME) * len(SHARES))
        solved = adjoint(rows) if adjoint else traffic.solver.adjoint(profiles.rows[rows])
        spans = profiles.spans[first : first + AT_A_TIME]
        return _together(traffic, spans, profiles.segments[rows], profiles.x[rows], solved)

    return [found for some in each(batch, range(0, len(profiles.spans), AT_A_TIME)) for found in some]


def _together(
    traffic: Traffic, spans: Sequence[Span], segments: Ints, x: Floats, adjoint: tuple[Floats, Bools]
) -> list[Deflection | None]:
    solver, live = traffic.solver, [action for action in traffic.actions.values() if action.deflects]
    far = [SHARES if span.free_end is None else np.full_like(SHARES, 1 - span.free_end) for span in spans]
    to_far = np.array(far, np.float32)[:, :, None, None]
    alone, beside = {}, np.zeros((len(spans), len(SHARES), 2))
    reached = np.zeros(len(spans), bool)
    for action in live:
        values = np.zeros(beside.shape)
        for part, surfaces, window in traffic.rise_surfaces(action, adjoint, segments, x):
            rise = surfaces.reshape(len(spans), len(SHARES), *surfaces.shape[1:])
            reached |= rise.any(axis=(1, 2, 3))
            relative = rise - rise[:, :1] * (1 - to_far) - rise[:, -1:] * to_far
            relative = relative.reshape(len(x), 1, *surfaces.shape[1:])
            found = concurrent(part, relative, window, np.ones((len(x), 1, 1)), np.zeros(1, bool))
            values += np.abs(found).reshape(values.shape)
        values *= np.array([action.impacts(np.array(span.segments)).max() for span in spans])[:, None, None]
        if action.accompanies:
            beside += values
        else:
            alone[action.case] = values
    cases = list(alone) or [live[0].case]
    totals = (np.array(list(alone.values()) or [0 * beside]) + beside).max(axis=3)
    points = solver.beams.points(segments, x).reshape(len(spans), -1, 3)
    worst = [np.unravel_index(own.argmax(), own.shape) for own in totals.swapaxes(0, 1)]
    return [
        Deflection(_peak(totals[case, span], at), cases[case], points[span, at]) if reached[span] else None
        for span, (case, at) in enumerate(worst)
    ]


def _peak(values: Floats, at: np.integer) -> float:
    """Of the parabola through the highest value and its neighbours."""
    if not 0 < at < len(values) - 1:
        return float(values[at])
    before, top, after = values[at - 1 : at + 2]
    bend = 2 * top - before - after
    return float(top + (after - before) ** 2 / (8 * bend) if bend > 0 else top)


def _places(lengths: Floats, span: Span) -> tuple[Ints, Floats]:
    chosen = np.array(span.segments)
    ends = np.cumsum(lengths[chosen])
    owner = np.searchsorted(ends, SHARES * ends[-1]).clip(max=len(ends) - 1)
    return chosen[owner], SHARES * ends[-1] - ends[owner] + lengths[chosen[owner]]
