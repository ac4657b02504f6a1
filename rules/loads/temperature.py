"""A uniform change of temperature (EUn), which lengthens or shortens the bridge."""

import numpy as np

from ifccheck.analysis.loads import Loads, StaticAction
from ifccheck.analysis.placing import strained
from ifccheck.analysis.springs import shifted
from ifccheck.model.arrays import Floats
from ifccheck.model.materials import Material, MaterialKind
from ifccheck.model.roles import Role
from ifccheck.text import Text

from .bridges import SPANNING, units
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
    strains = np.zeros((len(frame.nodes), 2))  # as it warms and as it cools
    for bridge in plan.bridges:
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
        strains[bridge.nodes] = alpha * (highest - coldest), alpha * (lowest - warmest)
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
    if strains.any():
        plan.join(Kind.TEMPERATURE, plan.add(StaticAction("EUn", "EUn", _loads(plan, strains), False)))


def _loads(plan: Plan, strains: Floats) -> Loads:
    """Separate structures share the two rows, since no force depends on more than one of them."""
    forces, own = _stretching(plan), strains[plan.beams.nodes[:, 0]]
    own[[i for member in plan.structure.members if member.role in SUBSTRUCTURE for i in member.segments]] = 0
    # What lies square to the bridge has only rounding.
    hot = np.flatnonzero(own.any(axis=1) & (np.abs(forces).max(axis=1) > 1e-9 * plan.beams.rigidity[:, 0]))
    return Loads.stacked(
        [strained(plan.structure.frame, hot, forces[hot] * own[hot, row, None]) for row in (0, 1)]
    )


def _stretching(plan: Plan) -> Floats:
    """(segments, 6): the forces that would give a unit strain along each bridge.

    They come from a movement of the nodes, so rigid offsets grow too, and a free deck is left unstressed.
    """
    frame, bodies = plan.structure.frame, units(plan.structure, by_segments=False)
    moved = np.zeros_like(frame.nodes)
    for bridge in plan.bridges:
        own = np.unique(bodies[bridge.nodes], return_inverse=True)[1]
        places = bridge.local(frame.nodes[bridge.nodes])[:, 0]
        moved[bridge.nodes] = np.outer((np.bincount(own, places) / np.bincount(own))[own], bridge.axes[0])
    return shifted(plan.beams, moved)
