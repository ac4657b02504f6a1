"""Railway and monorail trains, with their impact and horizontal forces."""

from collections.abc import Callable, Sequence

import numpy as np

from ifccheck.analysis.loads import Convoy, Loads, MovingAction
from ifccheck.analysis.paths import Path
from ifccheck.analysis.search import tributary
from ifccheck.analysis.ways import DOWN
from ifccheck.model.arrays import Floats
from ifccheck.model.materials import MaterialKind
from ifccheck.model.notes import Need
from ifccheck.model.roles import Role
from ifccheck.text import Text

from . import formulas as f
from .curves import outward_pushes
from .layout import Track, surfaces, tracks
from .permanent import add_superimposed
from .plan import Kind, Plan
from .road import AHEAD, add_pedestrians
from .settings import TrackForm
from .vehicles import Impact, add_vehicles

LEFT = np.array([0.0, 1.0, 0.0])
WAGON_STEP = 1.0  # m between the point loads that stand for the trailing load
LONGEST_TRAIN = 400.0  # m of wagons
Axles = tuple[float, ...]

TRAIN = Need(
    "train",
    Text("the design train"),
    "traffic",
    'axles = ["18 tf", "18 tf", "18 tf"]\nspacings = ["1.5 m", "1.5 m"]\ntrailing_load = "5 tf/m"',
)
TRACK_WEIGHT = Need(
    "track-weight",
    Text("the weight of the track and its ballast"),
    "traffic",
    'track_weight = "45 kN/m"',
    Text("Model the rails, sleepers and ballast."),
)


def add_railway(plan: Plan) -> None:
    traffic, older = plan.traffic, plan.traffic.standard == "1988"
    lines = tracks(plan, "load.rail.axles", traffic.gauge)
    if not lines:
        return add_vehicles(plan, ())
    plan.tracks += lines
    plan.applied |= {f"load.rail.{name}" for name in ("axles", "impact", "nosing", "traction", "braking")}
    form: TrackForm = traffic.track or (
        "direct" if any(d.slab for d in plan.structure.decks) else "timber_sleepers"
    )
    _add_track(plan, lines, form)
    locomotive, gaps = (traffic.axles, traffic.spacings) if traffic.axles else _default_train(plan, lines)
    length = min(max(line.stations[-1] for line in lines), LONGEST_TRAIN)
    wagons = (traffic.trailing_load * WAGON_STEP,) * (
        int(length / WAGON_STEP + 1) if traffic.trailing_load else 0
    )
    spacings = (*gaps, *(WAGON_STEP,) * len(wagons))
    if wagons and length == LONGEST_TRAIN:
        plan.basis.append(Text("The trailing load is {length:.0f} m long.", length=length))

    impact = _impact(plan, lines, lambda span: f.rail_impact(span, form), by_member=True)
    _compare_impact(plan, lines, (*locomotive, *wagons), spacings)
    beside = add_pedestrians(
        plan, surfaces(plan, "load.road.pedestrian", lambda d: d.footways, f.NARROWEST_FOOTWAY)
    )
    beside += _add_centrifugal(
        plan, "load.rail.centrifugal", lines, (*locomotive, *wagons), spacings, traffic.rail_height
    )
    plan.offer(Kind.TRAFFIC, "", [_add_train(plan, lines, (*locomotive, *wagons), spacings, impact), *beside])

    share = traffic.nosing if traffic.nosing is not None else (0.10 if older else 0.20)
    nosing = (locomotive[:1], ()) if older else (locomotive, gaps)
    if share:
        plan.offer(
            Kind.NOSING,
            "",
            [_add_horizontal(plan, "nosing", lines, share * LEFT, traffic.rail_height, *nosing)],
        )
    pulling = tuple(f.RAIL_TRACTION * axle for axle in locomotive)
    braking = (
        *(f.rail_braking(a, 0, older) for a in locomotive),
        *(f.rail_braking(0, w, older) for w in wagons),
    )
    options = (
        {"traction": (pulling, gaps), "braking": (braking, spacings)}
        if older
        else {"braking": (braking, spacings)}
    )
    for case, train in options.items():
        key = _add_horizontal(plan, case, lines, AHEAD, traffic.rail_height, *train)
        plan.offer(Kind.BRAKING, case if older else "", [key])
    values = {"share": 100 * share, "height": traffic.rail_height}
    plan.basis.append(
        Text(
            "Nosing is {share:.0f} % of the leading axle, traction 25 % of the locomotive, and braking a "
            "sixth of it with a tenth of the wagons, all {height:.2f} m above the deck.",
            **values,
        )
        if older
        else Text(
            "Nosing is {share:.0f} % of each axle, and braking or traction 25 % of the train, both "
            "{height:.2f} m above the deck.",
            **values,
        )
    )
    return add_vehicles(plan, beside, tracks=lines, impact=impact)


def add_monorail(plan: Plan) -> None:
    traffic = plan.traffic
    lines = tracks(plan, "load.monorail.axles", 0.0)
    if not lines:
        return add_vehicles(plan, ())
    plan.tracks += lines
    plan.applied |= {f"load.monorail.{name}" for name in ("axles", "impact", "lateral", "braking")}
    axles, spacings = (traffic.axles, traffic.spacings) if traffic.axles else f.monorail_train(traffic.cars)
    impact = _impact(plan, lines, f.monorail_impact, by_member=False)
    lateral = f.MONORAIL_LATERAL * max(axles) * impact[0]
    beside = _add_centrifugal(plan, "load.monorail.centrifugal", lines, axles, spacings, 0.0)
    plan.offer(Kind.TRAFFIC, "", [_add_train(plan, lines, axles, spacings, impact), *beside])
    plan.offer(Kind.NOSING, "", [_add_horizontal(plan, "lateral", lines, LEFT, 0.0, (lateral,), ())])
    braking = tuple(map(f.monorail_braking, axles))
    plan.offer(
        Kind.BRAKING,
        "",
        [_add_horizontal(plan, "braking", lines, AHEAD, traffic.centre_of_gravity, braking, spacings)],
    )
    plan.basis.append(
        Text(
            "One axle pushes sideways with {lateral:.1f} kN at the running surface. Braking is 15 % of each "
            "axle, {height:.2f} m above it.",
            lateral=lateral / 1e3,
            height=traffic.centre_of_gravity,
        )
    )
    return add_vehicles(plan, beside, tracks=lines, impact=impact)


def _default_train(plan: Plan, lines: Sequence[Track]) -> tuple[Axles, Axles]:
    """Six axles fill a span of 12 m. On anything longer the rest of the train would be missing."""
    longer = [line.nodes for line in lines if sum(line.spans) > f.RAIL_LONGEST_SPAN * 1.02]
    message = Text(
        "The built-in six axles of 18 tf stand for a train only on a bridge up to 12 m long. They were "
        "applied, but the rest of the train was not."
    )
    plan.cannot_apply("load.rail.axles", message, plan.members_joined_to(longer), TRAIN)
    return f.RAIL_AXLES, f.RAIL_SPACINGS


def _add_track(plan: Plan, lines: Sequence[Track], form: TrackForm) -> None:
    nodes = {int(node) for line in lines for node in line.nodes}
    modelled = [w for w in plan.structure.weights if w.role in (Role.TRACK, Role.FILL) and w.node in nodes]
    weight = plan.traffic.track_weight
    if weight is None and form == "ballast" and all(w.material.kind is MaterialKind.STEEL for w in modelled):
        message = Text("The track is ballasted, and neither the model nor the project file gives its weight.")
        plan.cannot_apply(
            "load.superimposed", message, plan.members_joined_to(t.nodes for t in lines), TRACK_WEIGHT
        )
    if weight is None:
        weight = 0.0 if any(w.role is Role.TRACK for w in modelled) else f.OPEN_TRACK
    if weight:
        loads = Loads.stacked(
            [line.line(DOWN).loads.mixed(weight * tributary(line.stations)[None]) for line in lines]
        )
        add_superimposed(plan, loads, Text("{weight:.2f} kN/m for each track", weight=weight / 1e3))


def _impact(
    plan: Plan, lines: Sequence[Track], formula: Callable[[Floats], Floats], by_member: bool
) -> Impact:
    """A member that spans takes its own span, and anything else the bridge's shortest."""
    shortest = min(span for line in lines for span in line.spans)
    spans = np.full(len(plan.structure.frame.segments), shortest)
    ridden = {int(segment) for line in lines if isinstance(line, Path) for segment in line.segments}
    for member in plan.structure.members:
        if by_member and member.role in (Role.STRINGER, Role.CROSS_BEAM):
            spans[list(member.segments)] = min(member.length, shortest)
        for span in member.spans:
            if by_member or (span.free_end is None and ridden.issuperset(span.segments)):
                spans[list(span.segments)] = span.length
    return 1 + float(formula(np.array(shortest))), 1 + formula(spans)


def _compare_impact(plan: Plan, lines: Sequence[Track], axles: Axles, spacings: Axles) -> None:
    if speed := plan.traffic.speed:
        span = min(span for line in lines for span in line.spans)
        uniform = f.equivalent_uniform(axles, spacings, span)
        plan.basis.append(
            Text(
                "For comparison only: the older impact formula, by speed and wheel diameter, gives "
                "{impact:.2f} on a span of {span:.1f} m. It is not applied.",
                impact=f.older_rail_impact(span, speed, uniform, plan.traffic.wheel_diameter),
                span=span,
            )
        )


def _add_train(plan: Plan, lines: Sequence[Track], axles: Axles, spacings: Axles, impact: Impact) -> str:
    factors = np.array([impact[0]]) if impact[1] is None else impact[1]
    plan.basis.append(
        Text(
            "Train: {total:.0f} kN over {length:.1f} m, with a heaviest axle of {axle:.0f} kN, heading "
            "either way on each track where it is adverse ({tracks} in all). Combinations add an impact of "
            "{least:.2f} to {most:.2f}.",
            total=sum(axles) / 1e3,
            length=sum(spacings),
            axle=max(axles) / 1e3,
            tracks=len(lines),
            least=factors.min() - 1,
            most=factors.max() - 1,
        )
    )
    parts = tuple(Convoy(line.line(DOWN), axles, (spacings,)) for line in lines)
    return plan.add(MovingAction("train", "train", parts, *impact))


def _add_horizontal(
    plan: Plan, case: str, lines: Sequence[Track], push: Floats, height: float, axles: Axles, spacings: Axles
) -> str:
    parts = tuple(Convoy(line.line(push, height), axles, (spacings,), reversible=True) for line in lines)
    return plan.add(MovingAction(case, case, parts, deflects=False))


def _add_centrifugal(
    plan: Plan, rule: str, lines: Sequence[Track], axles: Axles, spacings: Axles, rail_height: float
) -> list[str]:
    height = rail_height + plan.traffic.centre_of_gravity
    pushes = outward_pushes(plan, rule, lines)
    parts = tuple(
        Convoy(lines[index].line(push, height), axles, (spacings,)) for index, push in pushes.items()
    )
    return [plan.add(MovingAction("TR", "TR", parts, deflects=False))] if parts else []
