"""What stands on a slab, read from the loads of the analysis: forces at its nodes, and wheels."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ifccheck.analysis.loads import Combination, Convoy, Loads, MovingAction, Spread, StaticAction
from ifccheck.analysis.search import tributary
from ifccheck.checking.rule import Context
from ifccheck.geometry.solid import Solid
from ifccheck.model.arrays import Floats, Ints
from ifccheck.model.effects import Level
from ifccheck.model.roles import Role
from ifccheck.model.structure import Member

from ...index import index_of
from ..scope import per_member
from ..settings import settings
from .panels import nodes_of, slabs_of

_NOTABLE = 10e3  # N at a node
_MOST_VARIANTS = 30


@dataclass(frozen=True, eq=False)
class Wheels:
    """One vehicle on one route."""

    key: str  # of its action
    loads: Floats  # on a wheel of each axle, with the dynamic allowance
    axles: Floats  # their distances from the first, as close as they come
    track: Floats  # the offset of each wheel of an axle
    pitch: float  # to a vehicle alongside; infinite where there is none
    points: Floats  # (k, 3): where the middle of an axle can stand on the slab

    @cached_property
    def _likeness(self) -> bytes:
        return np.concatenate([self.loads, self.axles, [self.pitch], self.track]).round(6).tobytes()

    def __hash__(self) -> int:
        return hash(self._likeness)

    def __eq__(self, other: object) -> bool:
        """The same vehicle, wherever it runs."""
        return (
            isinstance(other, Wheels)
            and self._likeness == other._likeness
            and len(self.track) == len(other.track)
        )


class _Standing(NamedTuple):
    """The rows of all the loads that do not move, stacked so that those on one slab are quick to find."""

    nodal: sparse.csc_array
    keys: list[str]  # of each load's action
    firsts: Ints  # the first row of each load, and then the count of rows


def combinations(context: Context, level: Level) -> list[Combination]:
    given = context.loading.combinations if context.loading else ()
    return [one for one in given if one.level is level and not one.on_request]


def factors(chosen: list[Combination], key: str) -> Floats:
    """By combination. Everything on a panel is taken as adverse."""
    return np.array([sum(term.adverse for term in one.terms if term.action == key) for one in chosen], float)


def nodal_loads(context: Context, chosen: list[Combination], nodes: Ints, about: Floats) -> Floats:
    """(2, variants, combinations, nodes): the downward force, and the size of the moment about an axis.

    A load that can stand in several places gives a variant for each. Past a limit, it stands in them all.
    """
    total, columns = np.zeros((2, 1, len(chosen), len(nodes))), (6 * nodes[:, None] + np.arange(6)).ravel()
    standing = _all_standing(context)
    on_slab = standing.nodal[:, columns].tocsr()
    for number in np.flatnonzero(np.diff(on_slab.indptr[standing.firsts])):
        if (weights := factors(chosen, standing.keys[number])).any():
            first, last = standing.firsts[number : number + 2]
            at = on_slab[first:last].toarray().reshape(last - first, -1, 6)
            rows = np.array([(-at[..., 2]).clip(0), np.abs(at[..., 3:] @ about)])
            if np.ptp(rows[0], axis=0).max() < _NOTABLE or len(at) * total.shape[1] > _MOST_VARIANTS:
                rows = rows.max(axis=1, keepdims=True)
            total = total[:, :, None] + rows[:, None, :, None] * weights[:, None]
            total = total.reshape(2, -1, len(chosen), len(nodes))
    return total


def _all_standing(context: Context) -> _Standing:
    if _Standing not in context.cache:
        actions = context.loading.actions if context.loading else ()
        found = [(action.key, loads.nodal) for action in actions for loads in _standing(action)]
        none = sparse.csr_array((0, 6 * len(context.structure.frame.nodes)))
        context.cache[_Standing] = _Standing(
            sparse.vstack([none, *(nodal for _, nodal in found)], format="csr").tocsc(),
            [key for key, _ in found],
            np.cumsum([0, *(nodal.shape[0] for _, nodal in found)]),
        )
    standing: _Standing = context.cache[_Standing]
    return standing


def _standing(action: StaticAction | MovingAction) -> list[Loads]:
    """A crowd or a lane load covers the whole slab. Its knife edge is for the main members."""
    if isinstance(action, StaticAction):
        return [action.loads]
    covered = []
    for part in action.parts:
        if isinstance(part, Spread) and action.deflects:
            areas = np.outer(part.widths, tributary(part.route.stations)).reshape(1, -1)
            covered.append(part.route.loads.mixed(areas * part.pressure(np.zeros(1)) * action.impact))
    return covered


@per_member
def wheels_on(member: Member, context: Context) -> list[Wheels]:
    found: list[Wheels] = []
    for action in context.loading.actions if context.loading else ():
        if isinstance(action, MovingAction) and action.deflects:
            by_segment = action.segment_impact
            impact = action.impact if by_segment is None else by_segment[list(member.segments)].max()
            convoys = (part for part in action.parts if isinstance(part, Convoy))
            found += filter(
                None, (_wheels(action.key, convoy, member, context, impact) for convoy in convoys)
            )
    return found


def _shares(convoy: Convoy, member: Member, context: Context) -> tuple[Ints, Floats]:
    """The points of its route that load the whole slab, and the share of an axle that each puts there."""
    slabs = slabs_of(context)
    if (_shares, convoy.route) not in context.cache:
        context.cache[_shares, convoy.route] = -(convoy.route.loads.nodal[:, 2::6] @ slabs.by_node).tocsc()
    down = context.cache[_shares, convoy.route][:, [slabs.numbers[member]]]
    return down.indices, down.data


def _wheels(key: str, convoy: Convoy, member: Member, context: Context, impact: float) -> Wheels | None:
    route, (points, down) = convoy.route, _shares(convoy, member, context)
    if down.max(initial=0.0) <= 0.1:
        return None
    track = float(np.median(np.linalg.norm(route.wheels[-1] - route.wheels[0], axis=1)))
    return Wheels(
        key,
        np.array(convoy.axles) * down.max() * impact / len(route.wheels),
        np.append(0.0, np.cumsum(np.min(convoy.spacings, axis=0))),
        np.linspace(-track / 2, track / 2, len(route.wheels)),
        convoy.pitch if convoy.abreast > 1 else np.inf,
        route.points.reshape(-1, 3)[points[down > 0.1]],
    )


def heaviest_wheel(member: Member, context: Context, chosen: list[Combination]) -> Floats:
    """By combination. Two wheels that touch are one."""
    loads = [
        factors(chosen, wheels.key)
        * wheels.loads.max()
        * (np.abs(wheels.track - wheels.track[0]) < 0.5).sum()
        for wheels in wheels_on(member, context)
    ]
    return np.max([np.zeros(len(chosen)), *loads], axis=0)


@per_member
def loaded_area(member: Member, context: Context) -> Floats:
    """Across and along the traffic, on the concrete. Only surfacing that is modelled spreads a wheel."""
    options, index, layers = settings(context), index_of(context.structure), []
    if any(deck.surfaced for deck in index.decks_of([member.global_id])):
        hung = index.weights_at(nodes_of([member], context).tolist())
        on_it = index.others_of(weight.global_id for weight in hung if weight.role is Role.SURFACING)
        meshes = (other.element.mesh for other in on_it)
        layers = [solid.volume / solid.plan_hull.area for solid in map(Solid.of, filter(None, meshes))]
    return np.array([options.wheel_width, options.wheel_length]) + 2 * round(min(layers, default=0.0), 3)
