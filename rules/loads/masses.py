"""The weight that an earthquake shakes."""

import numpy as np

from ifccheck.analysis.loads import Action, Convoy, Loads, MovingAction, Spread
from ifccheck.analysis.lumps import Lumps
from ifccheck.analysis.search import tributary
from ifccheck.model.roles import Role

from .plan import Kind, Plan

_PLACES, _SHARES = np.polynomial.legendre.leggauss(4)


def shaken_weights(plan: Plan, live_share: float) -> Lumps:
    """Everything permanent but the piles, which move with the ground, and a share of the traffic."""
    frame, hung = plan.structure.frame, plan.structure.weights
    nodes = np.array([weight.node for weight in hung], np.int64)
    points = np.array([weight.point for weight in hung], float).reshape(-1, 3)
    parts = [
        Lumps.on_nodes(frame, nodes, points, np.array([weight.force for weight in hung], float)),
        *_of_segments(plan),
        *plan.weights,
    ]
    if live_share:
        actions = {action.key: action for action in plan.actions}
        options = [
            Lumps.weights_of(frame, Loads.stacked([_present(actions[key]) for key in option.keys]).total())
            for option in plan.alternatives().get(Kind.TRAFFIC, ())
        ]
        parts += [lumps.scaled(live_share) for lumps in sorted(options, key=lambda o: o.sizes.sum())[-1:]]
    lumps = Lumps.joined(parts)
    return lumps.picked(lumps.sizes > 0)


def _of_segments(plan: Plan) -> list[Lumps]:
    """A short segment weighs on its ends. A long one must also bend under its own inertia."""
    structure, segments = plan.structure, plan.structure.frame.segments
    weights = np.array([segment.weight * segment.length for segment in segments])
    weights[[index for m in structure.members if m.role is Role.PILE for index in m.segments]] = 0.0
    is_long = plan.divisions > 2
    long = np.flatnonzero(is_long)
    inner = Lumps.on_axes(
        structure.frame,
        np.repeat(long, len(_PLACES)),
        np.tile((_PLACES + 1) / 2, len(long)),
        np.outer(weights[long], _SHARES / 2).ravel(),
    )
    nodes = np.array([segment.nodes for segment in segments], np.int64).ravel()
    ends = np.array([(segment.start, segment.end) for segment in segments]).reshape(-1, 3)
    return [inner, Lumps.on_nodes(structure.frame, nodes, ends, np.repeat(weights * ~is_long / 2, 2))]


def _present(action: Action) -> Loads:
    """One row: as much of the load as fits on the structure, spread evenly."""
    if isinstance(action, MovingAction):
        return Loads.stacked([_spread(part) for part in action.parts]).total()
    return action.loads.mixed(np.full((1, len(action.loads)), 1 / len(action.loads)))


def _spread(part: Convoy | Spread) -> Loads:
    lengths, lines = tributary(part.route.stations), len(part.route.offsets)
    if isinstance(part, Spread):
        across = part.widths * part.pressure(np.array(lengths.sum()))
    else:
        fits = np.cumsum([0.0, *part.spacings[0]]) <= lengths.sum()
        across = np.full(lines, part.abreast * (fits @ part.axles) / lengths.sum() / lines)
    return part.route.loads.mixed(np.outer(across, lengths).reshape(1, -1))
