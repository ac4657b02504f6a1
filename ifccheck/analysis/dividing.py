"""The actions that reach one portion of a frame, as that portion sees them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .loads import Action, Convoy, Loads, MovingAction, Route, Spread, StaticAction
from .portions import DividedLoads, Portions


class DividedActions:
    def __init__(self, portions: Portions, actions: Sequence[Action]) -> None:
        self._portions = portions
        self._standing = [action for action in actions if isinstance(action, StaticAction)]
        self._moving = [action for action in actions if isinstance(action, MovingAction)]
        loads = [a.loads for a in self._standing] + [p.route.loads for a in self._moving for p in a.parts]
        self._loads = {each: DividedLoads(portions, each) for each in dict.fromkeys(loads)}

    def standing(self, portion: int) -> list[StaticAction]:
        acting = (action for action in self._standing if portion in self._loads[action.loads].loaded)
        return [self._static(action, portion) for action in acting]

    def _static(self, action: StaticAction, portion: int) -> StaticAction:
        shaking = action.shaking
        if shaking and shaking.segment_factors is not None:
            segments = self._portions.segments.items(portion)
            shaking = replace(shaking, segment_factors=shaking.segment_factors[:, segments])
        if shaking and shaking.spring_factors is not None:
            springs = self._portions.springs.items(portion)
            shaking = replace(shaking, spring_factors=shaking.spring_factors[springs])
        return replace(action, loads=self._loads[action.loads].on(portion), shaking=shaking)

    def moving(self, portion: int) -> list[MovingAction]:
        segments = self._portions.segments.items(portion)
        routes = dict.fromkeys(part.route for action in self._moving for part in action.parts)
        stretches = {
            route: _stretch(route, self._loads[route.loads].on(portion))
            for route in routes
            if portion in self._loads[route.loads].loaded and len(segments)
        }
        return [
            replace(a, parts=parts, segment_impact=a.impacts(segments))
            for a in self._moving
            if (parts := tuple(_part(p, *stretches[p.route]) for p in a.parts if p.route in stretches))
        ]


def _stretch(route: Route, loads: Loads) -> tuple[Route, slice]:
    """The stations that these loads are on, and one more at each end, where the influence is zero."""
    lines, count = route.points.shape[:2]
    loaded = np.concatenate([np.flatnonzero(np.diff(loads.nodal.indptr)), loads.along.rows]) % count
    kept = slice(max(loaded.min() - 1, 0), min(loaded.max() + 2, count))
    rows = (count * np.arange(lines)[:, None] + np.arange(kept.start, kept.stop)).ravel()
    own = Loads(loads.nodal[rows], replace(loads.along, rows=rows.searchsorted(loads.along.rows)))
    wheels = route.wheels[:, kept] if route.wheels.shape[1] > 1 else route.wheels
    return Route(route.stations[kept], route.offsets, route.points[:, kept], own, wheels), kept


def _part(part: Convoy | Spread, route: Route, kept: slice) -> Convoy | Spread:
    if isinstance(part, Spread) and part.knife_edge is not None:
        return replace(part, route=route, knife_edge=part.knife_edge[kept])
    return replace(part, route=route)
