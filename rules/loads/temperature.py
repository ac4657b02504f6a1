"""A uniform change of temperature (EUn), which lengthens or shortens the bridge."""

import numpy as np

from ifccheck.analysis.loads import StaticAction
from ifccheck.analysis.placing import strained
from ifccheck.model.arrays import Floats
from ifccheck.model.materials import Material, MaterialKind
from ifccheck.model.roles import Role
from ifccheck.text import Text

from .bridges import SPANNING, Bridge, units
from .plan import Kind, Plan
from .site_tables import Heat

SUBSTRUCTURE = (Role.PILE, Role.COLUMN, Role.WALL)


def expansion(material: Material) -> float:
    """Per kelvin. Anything not listed takes that of steel."""
    if material.kind is MaterialKind.CONCRETE:
        return 10e-6 if material.fc is not None and material.fc < 30e6 else 11e-6
    return 24e-6 if material.kind is MaterialKind.ALUMINIUM else 12e-6


def extremes(concrete_deck: bool, altitude: float | None) -> tuple[float, float]:
    """In degrees Celsius. A bridge of unknown altitude may be in the hills."""
    return 15.0 if altitude is not None and altitude <= 500 else 10.0, 40.0 if concrete_deck else 45.0


def add_temperature(plan: Plan) -> None:
    heat, frame = plan.project.table("temperature", Heat), plan.structure.frame
    if not heat.applies:
        plan.basis.append(Text("No change of temperature acts, as the project file says."))
        return
    for index, bridge in enumerate(plan.bridges):
        if not (spanning := bridge.with_role(*SPANNING) or bridge.with_role(Role.DECK, Role.SLAB)):
            continue
        floor = bridge.with_role(Role.DECK) or spanning
        lowest, highest = extremes(
            all(m.material.kind is MaterialKind.CONCRETE for m in floor), heat.altitude
        )
        lowest = lowest if heat.lowest is None else heat.lowest
        highest = highest if heat.highest is None else heat.highest
        coldest, warmest = (lowest, highest) if heat.set_at is None else (heat.set_at, heat.set_at)
        if not lowest <= coldest <= warmest <= highest:
            message = (
                f"the range, {lowest:g} to {highest:g} degC, must rise and must hold set_at. Correct it."
            )
            raise plan.project.error(("temperature",), message)
        alpha = max(expansion(member.material) for member in spanning)
        changes = np.array([[highest - coldest], [lowest - warmest]])
        cold = [i for member in bridge.with_role(*SUBSTRUCTURE) for i in member.segments]
        hot = np.setdiff1d(np.flatnonzero(bridge.holds[plan.solver.beams.nodes[:, 0]]), cold)
        loads = strained(frame, hot, _stretching(plan, bridge)[hot]).mixed(alpha * changes)
        plan.join(Kind.TEMPERATURE, plan.add(StaticAction(f"EUn {index}", "EUn", loads, permanent=False)))
        plan.applied.add("load.temperature")
        plan.basis.append(
            Text(
                "EUn: between {lowest:g} and {highest:g} °C, the deck warms by {rise:g} K or cools by "
                "{fall:g} K, and its length changes by {alpha:g} millionths for each. Movements take a "
                "factor of 1.2.",
                lowest=lowest,
                highest=highest,
                rise=highest - coldest,
                fall=warmest - lowest,
                alpha=round(alpha * 1e6, 6),
            )
        )


def _stretching(plan: Plan, bridge: Bridge) -> Floats:
    """(segments, 6): the forces that would give a unit strain along the bridge.

    They come from a movement of the nodes, so rigid offsets grow too, and a free deck is left unstressed.
    """
    frame, springs = plan.structure.frame, plan.solver.springs
    bodies = units(plan.structure, by_segments=False)
    places = bridge.local(frame.nodes)[:, 0] * bridge.holds
    moved = np.zeros((len(frame.nodes), 6))
    moved[:, :3] = np.outer((np.bincount(bodies, places) / np.bincount(bodies))[bodies], bridge.axes[0])
    count = 6 * len(frame.segments)
    forces = springs.stiffness.ravel()[:count] * (springs.stretch[:count] @ moved.ravel())
    return np.asarray(springs.to_start[:, :count] @ forces).reshape(-1, 6)
