"""The project file's own vehicles. Each is a load case, and an alternative to the code's traffic."""

from collections.abc import Sequence

from ifccheck.analysis.loads import Convoy, MovingAction
from ifccheck.analysis.paths import Path, paths
from ifccheck.analysis.ways import DOWN, Way
from ifccheck.model.arrays import Floats
from ifccheck.model.structure import Member
from ifccheck.project.selectors import fits
from ifccheck.text import Text

from .formulas import TRUCK_ALLOWANCE
from .layout import Track
from .plan import Kind, Plan
from .settings import MOST_VEHICLES, Vehicle

Impact = tuple[float, Floats | None]  # the multiplier in general, and for each segment
EDGE_CLEARANCE = 0.5  # m from a wheel to the kerb


def add_vehicles(
    plan: Plan,
    beside: Sequence[str],
    roads: Sequence[Way] = (),
    tracks: Sequence[Track] = (),
    impact: Impact = (1 + TRUCK_ALLOWANCE, None),
) -> None:
    """`beside` are the keys of the actions that go with any vehicle."""
    vehicles = plan.project.table("vehicles", list[Vehicle])
    if len(vehicles) > MOST_VEHICLES:
        message = f"there are more than the limit of {MOST_VEHICLES} vehicles. Keep the heaviest."
        raise plan.project.error(("vehicles", MOST_VEHICLES), message)
    for index, vehicle in enumerate(vehicles):
        if vehicle.name in {action.case for action in plan.actions} | {action.key for action in plan.actions}:
            message = f"there is already a load case called {vehicle.name!r}. Give the vehicle another name."
            raise plan.project.error(("vehicles", index, "name"), message)
        if vehicle.path:
            routes = [path.line(DOWN) for path in _paths(plan, index, vehicle)]
        else:
            pitch = vehicle.wheel_track + 2 * EDGE_CLEARANCE
            routes = [road.lanes(min(vehicle.wheel_track, road.width), pitch) for road in roads]
            routes += [track.line(DOWN) for track in tracks]
        if not routes:
            message = "the model has no deck for it to run on. Give a path of members."
            raise plan.project.error(("vehicles", index), message)
        plan.applied.add("load.vehicle")
        own = impact if vehicle.dynamic_allowance is None else (1 + vehicle.dynamic_allowance, None)
        parts = tuple(Convoy(route, vehicle.axles, (vehicle.spacings,)) for route in routes)
        plan.offer(
            Kind.TRAFFIC,
            vehicle.name,
            [plan.add(MovingAction(vehicle.name, vehicle.name, parts, *own)), *beside],
        )
        plan.basis.append(
            Text(
                "{name}: {total:.1f} kN on {axles} axles, heading either way on each route ({routes} in "
                "all), in place of the other traffic. Combinations add a dynamic allowance of "
                "{allowance:.2f}.",
                name=vehicle.name,
                total=sum(vehicle.axles) / 1e3,
                axles=len(vehicle.axles),
                routes=len(routes),
                allowance=own[0] - 1,
            )
        )


def _paths(plan: Plan, index: int, vehicle: Vehicle) -> list[Path]:
    chosen: dict[Member, None] = {}
    for place, wanted in enumerate(vehicle.path):
        keys = ("vehicles", index, "path", place)
        found = [m for m in plan.structure.members if m.global_id == wanted or fits(wanted, m.element.name)]
        if not found:
            raise plan.project.error(keys, f"no member has the GlobalId or name {wanted!r}. Correct it.")
        if any(member.is_slab for member in found):
            raise plan.project.error(
                keys, f"{wanted!r} is a slab. Leave out the path to run on the deck's lanes."
            )
        chosen |= dict.fromkeys(found)
    lines = paths(plan.structure, list(chosen))
    if any(not line.headings.any(axis=1).all() for line in lines):
        raise plan.project.error(
            ("vehicles", index, "path"), "it includes an upright member. Leave that one out."
        )
    return lines
