"""The response modification factor R of each segment, by the kind of pier that it belongs to."""

from collections.abc import Iterator

import numpy as np

from ifccheck.analysis.stability import connected
from ifccheck.model.arrays import Floats
from ifccheck.model.roles import Role
from ifccheck.model.structure import Member
from ifccheck.text import Text

from .bridges import Bridge
from .plan import Plan
from .site import seismic
from .spectrum import Substructure, response_factor

WALL_ASPECT = 2.5
UPRIGHTS = (Role.COLUMN, Role.WALL)


def mark_response_factors(plan: Plan, bridge: Bridge, inverses: Floats) -> None:
    """Sets 1 / R in (2, segments), along and across. Only columns and the heads on them yield."""
    given = seismic(plan.project)
    stated = "importance" in plan.traffic.model_fields_set
    importance = plan.traffic.importance if stated else "critical"
    choices = (given.r_along, given.substructure_along), (given.r_across, given.substructure_across)
    for pier in _piers(plan, bridge):
        along, across = (
            factor or response_factor(kind or _kind(plan, bridge, pier, way), importance)
            for way, (factor, kind) in enumerate(choices)
        )
        inverses[:, [index for member in pier for index in member.segments]] = [[1 / along], [1 / across]]
        plan.basis.append(
            Text(
                "EQ: the columns of a pier ({count} in all), with their head, take R = {along:g} along "
                "the bridge and {across:g} across it.",
                count=sum(member.role in UPRIGHTS for member in pier),
                along=along,
                across=across,
            )
        )
        if not stated and not (given.r_along and given.r_across):
            plan.basis.append(Text("EQ: no importance is given, so R is that of a critical bridge."))


def _piers(plan: Plan, bridge: Bridge) -> Iterator[list[Member]]:
    """Columns that one head joins. A cap joins none, and a post on the deck is no pier."""
    frame, members = plan.structure.frame, bridge.with_role(*UPRIGHTS, Role.PIER_HEAD)
    heads = [frame.segments[i].nodes for m in bridge.with_role(Role.PIER_HEAD) for i in m.segments]
    labels = connected(len(frame.nodes), np.array(heads, np.int64).reshape(-1, 2))
    deck = max((c.levels.max() for d in bridge.decks for c in d.carriers), default=np.inf)
    piers: dict[int, list[Member]] = {}
    for member in members:
        own = [frame.segments[index] for index in member.segments]
        top = max((node for s in own for node in s.nodes), key=lambda node: frame.nodes[node, 2])
        if frame.nodes[top, 2] <= deck:
            piers.setdefault(int(labels[top]), []).append(member)
    return (pier for pier in piers.values() if any(member.role in UPRIGHTS for member in pier))


def _kind(plan: Plan, bridge: Bridge, pier: list[Member], way: int) -> Substructure:
    uprights = [member for member in pier if member.role in UPRIGHTS]
    shapes = [bridge.local(plan.boxes(member.segments[:1])[0]) for member in uprights]
    sizes = np.array([np.ptp(shape, axis=0) for shape in shapes])
    if (sizes[:, way] >= WALL_ASPECT * sizes[:, 1 - way]).any():
        return "wall"
    # A bent acts as a frame only in its own plane.
    spread = np.ptp([shape.mean(axis=0) for shape in shapes], axis=0)
    return "multi_column" if spread[way] > max(2 * spread[1 - way], 0.5) else "single_column"
