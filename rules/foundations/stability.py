"""Spread bases: overturning, sliding, eccentricity and the pressure on the ground."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from ifccheck.checking.rule import RULE_FAULTS, CannotCheck, Context, Rule, judge, not_checked, rule_fault
from ifccheck.model.arrays import Floats, as_point
from ifccheck.model.effects import Gauge
from ifccheck.model.materials import MaterialKind
from ifccheck.model.notes import Need
from ifccheck.model.results import Check, RuleInfo, Step
from ifccheck.text import Text

from . import working
from .abutments import Abutment, abutments_of, may_retain
from .bodies import Body, bodies_of
from .contact import Base
from .earth_loads import FILL_NEED, Earth, burdens
from .settings import FootingEntry, merged, settings
from .working import Sets

_PRESSURE = Need(
    "allowable-pressure",
    Text("allowable pressure on the ground"),
    "footings",
    'allowable_pressure = "200 kPa"',
)
_FRICTION = Need(
    "founding-soil", Text("friction angle of the founding soil"), "footings", 'friction_angle = "30 deg"'
)
_WIDEN = Text("Widen the base, or put it on piles.")


def sliding_resistance(load: Floats | float, angle: float, adhesion: float, area: Floats | float) -> Floats:
    return np.asarray(load * math.tan(angle) + adhesion * area)


@dataclass(frozen=True, eq=False)
class Footing:
    """Forces are those of the ground on the base, about its centroid and in `axes`."""

    body: Body
    wall: Abutment | None
    context: Context
    known: Sets | None = None  # in place of those of its support

    @property
    def axes(self) -> Floats:
        return self.wall.axes if self.wall else self.body.axes

    @cached_property
    def base(self) -> Base:
        centre, axes = self.body.centre[:2], self.axes[:2, :2]
        return Base(shapely.transform(self.body.footprint, lambda points: (points - centre) @ axes.T))

    @cached_property
    def given(self) -> FootingEntry:
        return merged(
            FootingEntry, self.context.project.table("footings", list[FootingEntry]), self.body.elements
        )

    @cached_property
    def sets(self) -> Sets:
        if self.known:
            return self.known
        if self.wall is None and may_retain(self.body, self.context.project):
            raise CannotCheck(Text("The model does not show on which side it retains fill."), FILL_NEED)
        if self.body.footprint.area < 0.1 * self.body.solid.plan_hull.area:
            raise CannotCheck(Text("Its underside slopes or steps, and only a level base can be checked."))
        b, length = np.ptp(self.base.corners, axis=0)
        signs = [(i, j) for i in (1, 0, -1) for j in (1, 0, -1) if i or j]
        # The pressure at each edge and corner; tipping about each; sliding each way; and each force alone.
        sums = [[0, 0, 1, j * share / length, i * share / b, 0] for share in (6, 3, 2) for i, j in signs]
        sums += [[3 * i, 3 * j, 1, 0, 0, 0] for i, j in signs]
        supports = () if self.body.support is None else (self.body.support,)
        gauge = Gauge(self.body.centre, self.axes, np.vstack([sums, np.eye(6)[:5]]), supports=supports)
        sets = working.resultant(self.context, gauge)
        keys = np.column_stack([sets.forces.round(), sets.earthquake])
        first = np.sort(np.unique(keys, axis=0, return_index=True)[1])
        return Sets(sets.forces[first], tuple(sets.combinations[i] for i in first), sets.earthquake[first])

    @property
    def load(self) -> Floats:
        return self.sets.forces[:, 2]

    @cached_property
    def offsets(self) -> Floats:
        """(sets, 2): where the resultant cuts the base."""
        return self.sets.forces[:, [4, 3]] * [-1, 1] / self.load.clip(1.0)[:, None]

    @cached_property
    def planes(self) -> list[Floats | None]:
        return [self.base.plane(load, at) for load, at in zip(self.load, self.offsets, strict=True)]

    def tipping(self) -> tuple[Floats, Floats]:
        """(sets, 4): the resisting and the overturning moment about the edges at -x, +x, -y and +y."""
        ways = np.array([(-1, 0), (1, 0), (0, -1), (0, 1)])
        reach = (self.base.corners @ ways.T).max(axis=0)
        net = np.outer(self.load, reach) - (self.sets.forces[:, [4, 3]] * [-1, 1]) @ ways.T
        resisting = np.outer(self.load, reach) - self._weight_moment() @ ways.T
        return resisting, resisting - net

    def _weight_moment(self) -> Floats:
        """(sets, 2): Σ W x. All but its own weight and its soil comes down on its bearings or columns."""
        body, frame = self.body, self.context.structure.frame
        lumps = [(weight.force, ((weight.point - body.centre) @ self.axes.T)[:2]) for weight in body.weights]
        if self.wall:
            lumps += [(-p.force[2], p.point[:2]) for p in burdens(self.wall) if p.kind is Earth.FILL]
        seats = [frame.links[index].point for index in body.bearings]
        seats += [frame.segments[member.segments[0]].start for member in body.built_in]
        seat = ((np.mean(seats, axis=0) - body.centre) @ self.axes.T)[:2] if seats else np.zeros(2)
        seat = seat.clip(self.base.corners.min(axis=0), self.base.corners.max(axis=0))
        own = sum(force for force, _ in lumps)
        return np.asarray(sum(force * point for force, point in lumps) + np.outer(self.load - own, seat))

    def verdict(self, rule: str, worst: int, demand: float, capacity: float, **details: Any) -> Check:
        notes = self.wall.assumptions if self.wall else ()
        return judge(
            self.body.global_id,
            rule,
            demand,
            max(capacity, 0.0),
            combination=self.sets.combinations[worst],
            point=as_point(self.body.centre),
            **{"remedy": _WIDEN, **details, "assumptions": (*notes, *details.get("assumptions", ()))},
        )


def check_overturning(footing: Footing, rule: str) -> Check:
    options, (resisting, overturning) = settings(footing.context.project), footing.tipping()
    required = np.where(footing.sets.earthquake, options.overturning_earthquake, options.overturning)
    demand = required[:, None] * overturning.clip(0)
    ratios = np.where(resisting > 0, demand / resisting.clip(1e-9), np.inf)
    worst, edge = (int(index) for index in np.unravel_index(ratios.argmax(), ratios.shape))
    steps = [
        Step("V", footing.load[worst], "N"),
        Step("Mr", resisting[worst, edge], "N*m", "Σ W x", Text("about the edge of the base")),
        Step("Mo", overturning[worst, edge], "N*m", "Σ H z"),
        Step("SF,min", required[worst]),
    ]
    if overturning[worst, edge] > 1:
        steps.append(Step("SF", resisting[worst, edge] / overturning[worst, edge], "", "Mr / Mo"))
    return footing.verdict(
        rule, worst, demand[worst, edge], resisting[worst, edge], unit="N*m", steps=tuple(steps)
    )


def check_sliding(footing: Footing, rule: str) -> Check:
    sets, given, options = footing.sets, footing.given, settings(footing.context.project)
    if given.friction_angle is None:
        raise CannotCheck(Text("The friction angle of the soil under it is not given."), _FRICTION)
    material, is_cast = footing.body.parts[0].material, given.cast_against_soil
    if is_cast is None:
        is_cast = material.kind is MaterialKind.CONCRETE and not material.precast
    angle = given.friction_angle * (1 if is_cast else 2 / 3)
    areas = np.array([0.0 if plane is None else footing.base.pressed(plane).area for plane in footing.planes])
    resistance = sliding_resistance(footing.load.clip(0), angle, given.adhesion, areas)
    required = np.where(sets.earthquake, options.sliding_earthquake, options.sliding)
    push = np.hypot(sets.forces[:, 0], sets.forces[:, 1])
    worst = int((required * push / resistance.clip(1e-9)).argmax())
    note = (
        Text("φ, as it is cast against the soil")
        if is_cast
        else Text("⅔ φ, as it is not cast against the soil")
    )
    steps = (
        Step("V", footing.load[worst], "N"),
        Step("H", push[worst], "N"),
        Step("δb", math.degrees(angle), "°", note=note),
        Step("ca", given.adhesion, "N/m2"),
        Step("Ac", areas[worst], "m2", note=Text("in contact")),
        Step("R", resistance[worst], "N", "V tan δb + ca Ac"),
        Step("SF,min", required[worst]),
    )
    remedy = Text("Lengthen the heel, add a shear key, or put it on piles.")
    return footing.verdict(
        rule, worst, (required * push)[worst], resistance[worst], unit="N", steps=steps, remedy=remedy
    )


def check_eccentricity(footing: Footing, rule: str) -> Check:
    offsets, share = footing.offsets, np.where(footing.sets.earthquake, 2.0, 1.0)
    limits = np.column_stack([share * footing.base.kern(axis, offsets[:, axis]) for axis in (0, 1)])
    limits *= footing.load[:, None] > 0
    ratios = np.where(limits > 0, np.abs(offsets) / limits.clip(1e-9), np.inf)
    worst, axis = (int(index) for index in np.unravel_index(ratios.argmax(), ratios.shape))
    steps = (
        Step("B", float(np.ptp(footing.base.corners[:, axis])), "m"),
        Step("V", footing.load[worst], "N"),
        Step(
            "M", abs(footing.sets.forces[worst, 4 - axis]), "N*m", note=Text("about the centre of the base")
        ),
        Step("e", abs(offsets[worst, axis]), "m", "M / V"),
        Step(
            "e,max",
            limits[worst, axis],
            "m",
            note=Text("B/6 for a rectangle, and twice that with earthquake"),
        ),
    )
    return footing.verdict(rule, worst, abs(offsets[worst, axis]), limits[worst, axis], unit="m", steps=steps)


def check_pressure(footing: Footing, rule: str) -> Check:
    base, planes, allowable = footing.base, footing.planes, footing.given.allowable_pressure
    if (tipped := next((n for n, plane in enumerate(planes) if plane is None), None)) is not None:
        message = Text("The resultant falls outside the base, or lifts it.")
        return footing.verdict(rule, tipped, abs(footing.load[tipped]), 0.0, unit="N", message=message)
    peaks = np.array([base.pressures(plane).max() for plane in planes if plane is not None])
    if allowable is None:
        reason = Text(
            "The allowable pressure is not given. It needs up to {peak:.0f} kPa.", peak=peaks.max() / 1e3
        )
        raise CannotCheck(reason, _PRESSURE)
    increase = np.where(footing.sets.earthquake, settings(footing.context.project).earthquake_increase, 1.0)
    worst = int((peaks / increase).argmax())
    plane = np.asarray(planes[worst])
    steps = (
        Step("V", footing.load[worst], "N"),
        Step("ex", abs(footing.offsets[worst, 0]), "m"),
        Step("ey", abs(footing.offsets[worst, 1]), "m"),
        Step("A", base.outline.area, "m2"),
        Step("Ac", base.pressed(plane).area, "m2", note=Text("in contact")),
        Step("q,min", max(base.pressures(plane).min(), 0.0), "N/m2"),
        Step("q,max", peaks[worst], "N/m2", note=Text("linear over the contact, with no tension")),
        Step("qa", allowable, "N/m2"),
        Step("ft", increase[worst]),
    )
    return footing.verdict(rule, worst, peaks[worst], increase[worst] * allowable, unit="N/m2", steps=steps)


def as_if_spread(
    wall: Abutment, sets: Sets, point: Floats, axes: Floats, context: Context
) -> tuple[Step, ...]:
    """A piled abutment's stability without its piles, from their forces about `point` and in `axes`."""
    force = sets.forces[:, :3] @ axes
    moment = sets.forces[:, 3:] @ axes + np.cross(point - wall.body.centre, force)
    footing = Footing(
        wall.body, wall, context, replace(sets, forces=np.hstack([force @ wall.axes.T, moment @ wall.axes.T]))
    )
    resisting, overturning = footing.tipping()
    note, load = Text("the abutment without its piles, for information"), footing.load.clip(1.0)
    return (
        Step("Mr/Mo", float((resisting / overturning.clip(1.0)).min()), note=note),
        Step("H/V", float((np.hypot(*force[:, :2].T) / load).max()), note=note),
        Step("e", float(np.abs(footing.offsets[:, 0]).max()), "m", note=note),
    )


def footing_rule(info: RuleInfo, check: Callable[[Footing, str], Check]) -> Rule:
    def run(context: Context) -> Iterator[Check]:
        if Footing not in context.cache:
            walls = {wall.body: wall for wall in abutments_of(context.structure, context.project)}
            spread = (body for body in bodies_of(context.structure) if not body.piles)
            context.cache[Footing] = [Footing(body, walls.get(body), context) for body in spread]
        for footing in context.cache[Footing]:
            try:
                yield check(footing, info.id)
            except CannotCheck as why:
                yield not_checked(footing.body.global_id, info.id, why)
            except RULE_FAULTS as fault:
                yield rule_fault(footing.body.global_id, info.id, fault)

    return Rule(info, run)
