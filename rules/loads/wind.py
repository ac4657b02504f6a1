"""Wind across the bridge, on the structure (EWs) and on what it carries (EWL)."""

from collections.abc import Callable, Sequence

import numpy as np

from ifccheck.analysis.loads import Loads, Route, StaticAction
from ifccheck.analysis.lumps import Lumps
from ifccheck.analysis.search import tributary
from ifccheck.model.arrays import UP, Floats
from ifccheck.text import Text

from . import formulas as f
from . import wind_formulas as w
from .exposure import Exposure, exposures
from .layout import surfaces
from .plan import Kind, Plan
from .trains import LEFT

Forces = Callable[[Exposure], Lumps]  # the sizes are in N
Sides = Sequence[tuple[Exposure, Exposure]]
EITHER_WAY = np.array([[1.0], [-1.0]])


def add_wind(plan: Plan) -> None:
    if not plan.wind.applies:
        plan.basis.append(Text("No wind acts on the model's surfaces, as the project file says."))
        return
    sides, traffic = list(exposures(plan)), plan.traffic
    if traffic.kind in ("rail", "monorail"):
        (_add_railway if traffic.kind == "rail" else _add_monorail)(plan, sides)
    elif traffic.standard == "rsni_t_02":
        _add_older(plan, sides)
    else:
        plan.offer(Kind.WIND, "", _add_sni(plan, sides))
        _add_uplift(plan)
        _on_road(plan, w.ON_VEHICLES, f.VEHICLE_HEIGHT)


def _on_structure(plan: Plan, sides: Sides, case: str, forces: Forces, how: str) -> list[str]:
    """Each separate structure has the same two rows: from the right, and from the left."""
    rows, totals = [], []
    for side in range(2):
        found = [(pair[side], forces(pair[side])) for pair in sides]
        totals.append(sum(lumps.sizes.sum() for _, lumps in found))
        if pushes := [push for exposure, lumps in found for push in exposure.pushes(lumps)]:
            parts, ways = zip(*pushes, strict=True)
            rows.append(Lumps.joined(parts).pushed(plan.structure.frame, np.concatenate(ways)))
    if not max(totals):
        return []
    plan.basis.append(
        Text(
            "{case}: {total:.1f} kN of wind across the structure, from either side. {how}",
            case=case,
            total=max(totals) / 1e3,
            how=how,
        )
    )
    return [plan.add(StaticAction(case, case, Loads.stacked(rows), permanent=False))]


def _on_vehicles(plan: Plan, routes: Sequence[Route], load: float, height: float) -> list[str]:
    """Roads and tracks may run opposite ways, so each takes its own worst side."""
    if routes:
        plan.basis.append(
            Text(
                "EWL: {load:.2f} kN/m of wind on vehicles, from either side, {height:.2f} m up.",
                load=load / 1e3,
                height=height,
            )
        )
    pushes = (route.loads.mixed(EITHER_WAY * load * tributary(route.stations)) for route in routes)
    keys = [plan.add(StaticAction(f"EWL {i}", "EWL", loads, False)) for i, loads in enumerate(pushes)]
    for key in keys:
        plan.join(Kind.WIND_ON_VEHICLES, key)
    return keys


def _on_road(plan: Plan, load: float, height: float) -> list[str]:
    routes = [road.lanes(f.WHEEL_TRACK, road.width, LEFT, height) for road in plan.roads]
    return _on_vehicles(plan, routes, load, height)


def _on_trains(plan: Plan, pressure: float, band: float, foot: float) -> None:
    height = foot + band / 2
    _on_vehicles(plan, [track.line(LEFT, height) for track in plan.tracks], pressure * band, height)


def _heights(exposure: Exposure, lumps: Lumps) -> Floats:
    ground = exposure.plan.wind.ground_level
    return lumps.points[:, 2] - (exposure.elevation.ground if ground is None else ground)


def _at_least(lumps: Lumps, total: float) -> Lumps:
    return lumps.scaled(max(total / lumps.sizes.sum(), 1.0)) if lumps.sizes.sum() else lumps


def _add_sni(plan: Plan, sides: Sides) -> list[str]:
    wind = plan.wind
    speed = wind.speed or wind.base_speed

    def forces(exposure: Exposure) -> Lumps:
        def pressed(lumps: Lumps, base: float) -> Lumps:
            design = w.design_speed(_heights(exposure, lumps), wind.terrain, speed, wind.base_speed)
            return lumps.scaled(base * (design / wind.base_speed) ** 2)

        length = exposure.elevation.size[0]
        front = pressed(Lumps.joined([exposure.windward, exposure.solid]), w.WINDWARD)
        return Lumps.joined(
            [
                _at_least(front, w.LEAST_WINDWARD * length),
                _at_least(pressed(exposure.leeward, w.LEEWARD), w.LEAST_LEEWARD * length),
                pressed(exposure.columns, w.WINDWARD),
            ]
        )

    plan.applied.add("load.wind.sni1725")
    how = Text(
        "The base pressure is 2.4 kPa, or 1.2 kPa on a leeward truss, and at least 4.4 or 2.2 kN/m. V10 is "
        "{speed:.0f} km/h and VB {base:.0f} km/h. It rises above 10 m, for {terrain}, with the ground at "
        "{ground}.",
        speed=speed / w.KMH,
        base=wind.base_speed / w.KMH,
        terrain={"open": Text("open country"), "suburban": Text("a suburb"), "city": Text("a city")}[
            wind.terrain
        ],
        ground=Text("the lowest part above the piles")
        if wind.ground_level is None
        else f"z = {wind.ground_level:g} m",
    )
    return _on_structure(plan, sides, "EWs", forces, how)


def _add_uplift(plan: Plan) -> None:
    """Twice the pressure on the windward half has its resultant at the quarter point."""
    for index, deck in enumerate(surfaces(plan, "load.self_weight", lambda deck: deck.outline)):
        route = deck.surface(UP)
        edges = np.concatenate(
            [route.offsets[:1], (route.offsets[1:] + route.offsets[:-1]) / 2, route.offsets[-1:]]
        )
        halves = np.diff([edges.clip(max=0), edges.clip(min=0)], axis=1)
        shares = 2 * w.UPLIFT * halves[:, :, None] * tributary(route.stations)
        loads = route.loads.mixed(shares.reshape(2, -1))
        plan.join(Kind.STORM, plan.add(StaticAction(f"EW uplift {index}", "EW uplift", loads, False)))
        plan.basis.append(Text("EW uplift: 0.96 kPa on the deck, centred on its windward quarter point."))


def _by_outline(exposure: Exposure, windward: float, leeward: float) -> list[Lumps]:
    """These pressures act on the outline of a truss, and its members share the force by their areas."""
    pairs = (exposure.windward, windward), (exposure.leeward, leeward)
    return [
        lumps.scaled(pressure * exposure.truss_outline / lumps.sizes.sum())
        for lumps, pressure in pairs
        if lumps.sizes.sum()
    ]


def _add_older(plan: Plan, sides: Sides) -> None:
    speed, ultimate = w.older_speeds(plan.wind.coastal)

    def forces(exposure: Exposure) -> Lumps:
        length, width = exposure.elevation.size
        depth = exposure.solid.sizes.sum() / length if length else 0.0
        truss = w.OLDER_SOLIDITY * w.older_pressure(speed, w.OLDER_TRUSS_DRAG)
        shares = (truss / 2, truss / 2) if len(exposure.leeward) else (truss, 0.0)
        drag = w.older_drag(width, max(depth, 1e-3), plan.wind.superelevation)
        solid = exposure.solid.scaled(w.older_pressure(speed, drag))
        columns = exposure.columns.scaled(w.older_pressure(speed, w.older_drag(1.0, 1.0)))
        return Lumps.joined([*_by_outline(exposure, *shares), solid, columns])

    how = Text(
        "The speed is {speed:g} m/s, and {ultimate:g} m/s when factored. A truss is 30 % solid.",
        speed=speed,
        ultimate=ultimate,
    )
    keys = _on_structure(plan, sides, "EWs", forces, how)
    plan.offer(Kind.WIND, "", keys)
    keys += _on_road(plan, w.older_on_vehicles(speed), w.OLDER_VEHICLE_HEIGHT / 2)
    plan.ultimate |= dict.fromkeys(keys, (ultimate / speed) ** 2)
    plan.applied.add("load.wind.rsni_t02")


def _uniform(plan: Plan, sides: Sides, case: str, pressure: float) -> list[str]:
    def forces(e: Exposure) -> Lumps:
        return Lumps.joined([e.windward, e.leeward, e.solid, e.columns]).scaled(pressure)

    how = Text("It is {pressure:.2f} kPa on all that the wind meets.", pressure=pressure / 1e3)
    return _on_structure(plan, sides, case, forces, how)


def _offer_storm(plan: Plan, keys: list[str]) -> None:
    """No train runs in it. The empty offer brings the rows for wind into use."""
    plan.offer(Kind.STORM, "", keys)
    plan.offer(Kind.WIND, "", [])


def _add_railway(plan: Plan, sides: Sides) -> None:
    def forces(e: Exposure) -> Lumps:
        windward, leeward = (w.RAIL_1988_SOLIDITY * p for p in (w.RAIL_1988_WINDWARD, w.RAIL_1988_LEEWARD))
        rest = Lumps.joined([e.solid, e.columns]).scaled(w.RAIL_1988_WINDWARD + w.RAIL_1988_LEEWARD)
        return Lumps.joined([*_by_outline(e, windward, leeward), rest])

    plan.applied.add("load.rail.wind")
    if plan.traffic.standard == "1988":
        how = Text("It is 100 kgf/m2 to windward and 50 to leeward. A truss is 25 % solid.")
        plan.offer(Kind.WIND, "", _on_structure(plan, sides, "EWs", forces, how))
        _on_trains(plan, w.RAIL_1988_TRAIN, w.RAIL_BAND, plan.traffic.rail_height)
    else:
        _offer_storm(plan, _uniform(plan, sides, "EWs", w.RAIL_EMPTY))
        plan.offer(Kind.WIND_ON_VEHICLES, "", _uniform(plan, sides, "EWs with train", w.RAIL_LOADED))
        _on_trains(plan, w.RAIL_LOADED, w.RAIL_BAND, plan.traffic.rail_height)


def _add_monorail(plan: Plan, sides: Sides) -> None:
    plan.applied.add("load.monorail.wind")
    _offer_storm(plan, _add_sni(plan, sides))
    plan.offer(Kind.WIND_ON_VEHICLES, "", _uniform(plan, sides, "EWs with train", w.MONORAIL_WIND))
    _on_trains(plan, w.MONORAIL_WIND, plan.wind.train_height, 0.0)
