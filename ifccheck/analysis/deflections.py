"""The largest live-load deflection of each span, measured from the line of its supports."""

from collections.abc import Callable

import numpy as np

from ..model.arrays import Floats, Ints
from ..model.effects import Deflection
from .panels import States
from .profiles import SHARES, Profiles
from .search import concurrent
from .threads import each
from .traffic import Traffic

AT_A_TIME = 8  # spans


def deflections(
    traffic: Traffic, profiles: Profiles, known: Callable[[Ints], States | None] = lambda _: None
) -> list[Deflection | None]:
    """None for a span that no live load moves. `known` may save solving for the adjoint of some spans."""
    count = len(profiles.spans)
    if not any(action.deflects for action in traffic.actions.values()):
        return [None] * count

    def batch(first: int) -> list[Deflection | None]:
        chosen = np.arange(first, min(first + AT_A_TIME, count))
        adjoint = known(chosen) or traffic.solver.adjoint(profiles.rows(chosen))
        return _together(traffic, profiles, chosen, adjoint)

    return [found for some in each(batch, range(0, count, AT_A_TIME)) for found in some]


def _together(traffic: Traffic, profiles: Profiles, chosen: Ints, adjoint: States) -> list[Deflection | None]:
    solver, live = traffic.solver, [action for action in traffic.actions.values() if action.deflects]
    spans = [profiles.spans[index] for index in chosen]
    segments, x = profiles.segments[chosen].ravel(), profiles.x[chosen].ravel()
    alone, beside = {}, np.zeros((len(spans), len(SHARES), 2))
    reached = np.zeros(len(spans), bool)
    for action in live:
        values = np.zeros(beside.shape)
        for part, surfaces, window in traffic.rise_surfaces(action, adjoint, segments, x):
            rise = surfaces.reshape(len(spans), len(SHARES), -1)
            reached |= rise.any(axis=(1, 2))
            relative = profiles.relative(chosen, rise).reshape(len(x), 1, *surfaces.shape[1:])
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
