"""Road traffic and pedestrians, by SNI 1725:2016 or RSNI T-02-2005."""

from collections.abc import Sequence

import numpy as np

from ifccheck.analysis.loads import Convoy, MovingAction, Spread, StaticAction
from ifccheck.analysis.search import tributary
from ifccheck.analysis.ways import DOWN, Way
from ifccheck.model.arrays import Floats, Ints
from ifccheck.text import Text

from . import formulas as f
from .curves import outward_pushes
from .layout import carriageways, report_unreached, surfaces
from .permanent import SURFACING, add_missing_deck, add_surfacing
from .plan import Kind, Plan
from .vehicles import add_vehicles

ROAD_DECK, FOOTBRIDGE_DECK = 5e3, 1e3  # Pa, where only the floor's beams are modelled
BRAKING_APART = 8  # spans or decks; those this far apart share no pier, so they may brake the same way
AHEAD = np.array([1.0, 0.0, 0.0])


def add_road(plan: Plan) -> None:
    rule, traffic = "load.road.lane_d", plan.traffic
    report_unreached(plan, rule)
    roads = carriageways(plan, rule)
    add_missing_deck(plan, surfaces(plan, "load.self_weight", lambda deck: deck.outline), ROAD_DECK)
    add_surfacing(plan, roads, SURFACING, traffic.overlay, traffic.rain)
    footways = surfaces(plan, "load.road.pedestrian", lambda d: d.footways, f.NARROWEST_FOOTWAY, "footways")
    beside = add_pedestrians(plan, footways)
    if roads:
        plan.roads += roads
        plan.applied |= {f"load.road.{name}" for name in ("lane_d", "truck_t", "dynamic", "braking")}
        lanes = [_lanes(plan, road) for road in roads]
        beside += _add_centrifugal(plan, roads, lanes)
        plan.offer(Kind.TRAFFIC, "TD", [_add_lane_load(plan, roads, lanes), *beside])
        plan.offer(Kind.TRAFFIC, "TT", [_add_trucks(plan, roads, lanes), *beside])
        plan.offer(Kind.BRAKING, "", _add_braking(plan, roads, lanes))
    elif beside:
        plan.offer(Kind.TRAFFIC, "TP", beside)
    add_vehicles(plan, beside, roads=roads)


def add_footbridge(plan: Plan) -> None:
    rule = "load.road.pedestrian"
    report_unreached(plan, rule)
    walks = surfaces(plan, rule, lambda d: d.carriageway.union(d.footways), 0.3, "footways", required=True)
    add_missing_deck(plan, surfaces(plan, "load.self_weight", lambda deck: deck.outline), FOOTBRIDGE_DECK)
    add_surfacing(plan, walks, 0.0, 0.0, 0.0)
    if keys := add_pedestrians(plan, walks, accompanies=False):
        plan.offer(Kind.TRAFFIC, "TP", keys)
    add_vehicles(plan, (), roads=walks)


def _lanes(plan: Plan, road: Way) -> int:
    lanes = plan.traffic.lanes or f.design_lanes(road.width, plan.traffic.median)
    if road.width / lanes < f.WHEEL_TRACK:
        message = f"{lanes} lanes do not fit on a carriageway {road.width:.2f} m wide. Give fewer."
        raise plan.project.error(("traffic", "lanes"), message)
    deck = road.legs[0].strip.deck
    if not plan.traffic.lanes:
        plan.applied.add("load.road.design_lanes")
    plan.basis.append(
        Text(
            "Carriageway {width:.2f} m wide and {length:.1f} m long, with {lanes}. Distances "
            "are from its start, heading ({x:.2f}, {y:.2f}) in plan, and offsets are to the left.",
            width=road.width,
            length=road.stations[-1],
            lanes=Text("one design lane") if lanes == 1 else Text("{count} design lanes", count=lanes),
            x=deck.along[0] * road.legs[0].way + 0.0,
            y=deck.along[1] * road.legs[0].way + 0.0,
        )
    )
    return lanes


def add_pedestrians(plan: Plan, footways: Sequence[Way], accompanies: bool = True) -> list[str]:
    if not footways:
        return []
    plan.applied.add("load.road.pedestrian")
    routes = [footway.surface() for footway in footways]
    parts = tuple(Spread(route, tributary(route.offsets), f.footway_pressure) for route in routes)
    widths = ", ".join(f"{footway.width:.2f}" for footway in footways)
    plan.basis.append(Text("TP: 5 kPa on the adverse parts of footways {widths} m wide.", widths=widths))
    return [plan.add(MovingAction("TP", "TP", parts, accompanies=accompanies))]


def _full_width(plan: Plan, road: Way, lanes: int) -> float:
    return min(lanes * f.LANE_WIDTH, road.width) if plan.traffic.standard == "rsni_t_02" else np.inf


def _add_lane_load(plan: Plan, roads: Sequence[Way], lanes: Sequence[int]) -> str:
    parts = []
    for road, count in zip(roads, lanes, strict=True):
        allowance, piers, ends = np.zeros(len(road.stations)), list[float](), list[float]()
        for index, leg in enumerate(road.legs):
            supports, own = road.supports(index), road.leg_of == index
            spans = np.diff(supports)
            if leg.strip.deck.continuous:
                spans[:] = f.equivalent_span(list(spans))
            (piers if leg.strip.deck.continuous else ends).extend(supports[1:-1])
            ends += [supports[0], supports[-1]]
            span_of = np.searchsorted(supports[1:-1], road.stations[own])
            allowance[own] = np.array([f.knife_edge_allowance(span) for span in spans])[span_of]
        route = road.surface()
        knife, full = f.KNIFE_EDGE * (1 + allowance), _full_width(plan, road, count)
        parts.append(
            Spread(route, tributary(route.offsets), f.lane_pressure, knife, tuple(piers), tuple(ends), full)
        )
        plan.basis.append(
            Text(
                "TD: up to 9 kPa on the adverse lengths and widths, less beyond a loaded length of 30 m, "
                "with a knife edge of 49 kN/m and a dynamic allowance of {allowance:.3g} on it.",
                allowance=allowance.max(),
            )
        )
        if piers:
            plan.basis.append(
                Text("TD: a second knife edge stands in the next span for hogging over a pier.")
            )
        if full < road.width:
            plan.basis.append(
                Text("TD: half intensity outside the worst {width:.2f} m of the width.", width=full)
            )
    return plan.add(MovingAction("TD", "TD", tuple(parts)))


def _trucks(road: Way, lanes: int, scale: float, push: Floats = DOWN, height: float = 0.0) -> Convoy:
    pitch = min(f.LANE_WIDTH, road.width / lanes)
    axles = tuple(scale * axle for axle in f.TRUCK_AXLES)
    return Convoy(road.lanes(f.WHEEL_TRACK, pitch, push, height), axles, f.TRUCK_SPACINGS, lanes, pitch)


def _add_trucks(plan: Plan, roads: Sequence[Way], lanes: Sequence[int]) -> str:
    plan.basis.append(
        Text(
            "TT: a 500 kN truck in each lane where it is adverse, heading either way, with a rear spacing "
            "of 4 to 9 m and a dynamic allowance of 0.3."
        )
    )
    parts = (_trucks(road, count, 1 + f.TRUCK_ALLOWANCE) for road, count in zip(roads, lanes, strict=True))
    return plan.add(MovingAction("TT", "TT", tuple(parts)))


def _add_centrifugal(plan: Plan, roads: Sequence[Way], lanes: Sequence[int]) -> list[str]:
    """SNI 1725 8.8: four thirds of the truck's own centrifugal force."""
    pushes = outward_pushes(plan, "load.road.centrifugal", roads, is_road=True)
    parts = tuple(_trucks(roads[i], lanes[i], 4 / 3, push, f.VEHICLE_HEIGHT) for i, push in pushes.items())
    return [plan.add(MovingAction("TR", "TR", parts, deflects=False))] if parts else []


def _units(road: Way) -> Ints:
    """By station: the number of its stretch with its own fixed bearings, a deck or a simple span."""
    numbers: list[Ints] = []
    for index, leg in enumerate(road.legs):
        joints = np.zeros(0) if leg.strip.deck.continuous else road.supports(index)[1:-1]
        first = numbers[-1][-1] + 1 if numbers else 0
        numbers.append(first + np.searchsorted(joints, road.stations[road.leg_of == index]))
    return np.unique(np.concatenate(numbers), return_inverse=True)[1]


def _add_braking(plan: Plan, roads: Sequence[Way], lanes: Sequence[int]) -> list[str]:
    """Each unit takes the whole force for its own length, so a pier that fixes two takes both."""
    keys: list[str] = []
    roads_at = np.bincount(np.concatenate([road.nodes for road in roads]))
    for road, count in zip(roads, lanes, strict=True):
        divided = roads_at[road.nodes].max() > 1
        heading = count if plan.traffic.one_way or divided else -(-count // 2)
        units, route = _units(road), road.surface(AHEAD, f.VEHICLE_HEIGHT)
        cells = np.outer(tributary(route.offsets), tributary(route.stations))
        shares = -road.surface().loads.nodal[:, 2::6].sum(axis=1).reshape(cells.shape)
        lengths = np.bincount(units, tributary(road.stations)).tolist()
        forces = [heading * f.lane_braking(length) for length in lengths]
        if plan.traffic.standard == "rsni_t_02":
            width = (_full_width(plan, road, count) + road.width) / 2
            forces = [f.older_braking(length, width) for length in lengths]
        pushes = cells * (forces / np.bincount(units, (cells * shares).sum(axis=0)))[units]
        for turn in range(min(len(forces), BRAKING_APART)):
            loads = route.loads.mixed(np.outer([1, -1], pushes * (units % BRAKING_APART == turn)))
            keys.append(plan.add(StaticAction(f"TB {len(keys)}", "TB", loads, permanent=False)))
        plan.basis += [
            Text(
                "TB: {force:.0f} kN of braking along the deck, either way, 1.8 m above the road.",
                force=force / 1e3,
            )
            for force in forces
        ]
    return keys
