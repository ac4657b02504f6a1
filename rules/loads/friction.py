"""Friction (BF) in the bearings that let the deck slide along the bridge."""

from collections import defaultdict

import numpy as np

from ifccheck.analysis.helpers import shared
from ifccheck.analysis.loads import Loads, StaticAction
from ifccheck.analysis.lumps import Lumps
from ifccheck.analysis.packed import PackedFrame
from ifccheck.analysis.portions import DividedLoads
from ifccheck.analysis.springs import spring_number
from ifccheck.analysis.statics import bearing_forces
from ifccheck.model.arrays import Floats, Ints
from ifccheck.model.frame import Link, Support
from ifccheck.text import Text

from .bridges import carried_node, spring_of, units
from .plan import Kind, Plan
from .site_tables import Friction

_FEW = 12  # portions, which are solved before a helper has started


def add_friction(plan: Plan) -> None:
    friction, structure = plan.project.table("friction", Friction), plan.structure
    springs = [spring_of(structure, bearing) for bearing in structure.bearings]
    if not friction.applies:
        plan.basis.append(Text("The bearings have no friction, as the project file says."))
        return
    if all(spring.stiffness[0] for spring in springs):
        return
    forces = friction.coefficient * _permanent_reactions(plan).clip(0)
    unit_of = units(structure, by_segments=True)[[carried_node(spring) for spring in springs]]
    # The two sides of a fixed point, and neighbouring decks, need not slide at the same time.
    groups: dict[tuple[int, bool], list[tuple[Link | Support, float]]] = defaultdict(list)
    for rank, unit in enumerate(dict.fromkeys(unit_of[np.argsort([b.line for b in structure.bearings])])):
        own = [springs[index] for index in np.flatnonzero(unit_of == unit)]
        still = np.mean([s.point for s in [s for s in own if s.stiffness[0]] or own], axis=0)
        for spring, force in zip(own, forces[unit_of == unit], strict=True):
            if not spring.stiffness[0]:
                ahead = bool((spring.point - still) @ spring.axes[0] > 0)
                groups[rank % 2, ahead].append((spring, force))
    for index, drags in enumerate(groups.values()):
        loads = _dragged(plan, drags).mixed(np.array([[1.0], [-1.0]]))
        plan.join(Kind.FRICTION, plan.add(StaticAction(f"BF {index}", "BF", loads, permanent=False)))
    plan.applied.add("load.bearing_friction")
    plan.basis.append(
        Text(
            "BF: each sliding bearing drags with {share:g} of its permanent reaction, either way along the "
            "bridge, which is {total:.1f} kN in all.",
            share=friction.coefficient,
            total=sum(f for s, f in zip(springs, forces, strict=True) if not s.stiffness[0]) / 1e3,
        )
    )


def _permanent_reactions(plan: Plan) -> Floats:
    frame, portions = plan.structure.frame, plan.portions
    dead = [a.loads for a in plan.actions if isinstance(a, StaticAction) and a.key in plan.permanent]
    means = [DividedLoads(portions, one.mixed(np.full((1, len(one)), 1 / len(one)))) for one in dead]
    springs = np.array([spring_number(frame, bearing) for bearing in plan.structure.bearings])
    reactions, portion_of = np.zeros(len(springs)), portions.springs.group_of[springs]

    def task(portion: int) -> tuple[PackedFrame, Loads, Ints]:
        loads = Loads.stacked([loads.on(portion) for loads in means]).total()
        return portions.packed(portion), loads, portions.springs.places[springs[portion_of == portion]]

    borne = np.unique(portion_of).tolist()
    solved = (shared if len(borne) > _FEW else map)(bearing_forces, map(task, borne))
    for portion, forces in zip(borne, solved, strict=True):
        reactions[portion_of == portion] = forces
    return reactions


def _dragged(plan: Plan, drags: list[tuple[Link | Support, float]]) -> Loads:
    """Each pulls on what it carries, and the other way on what carries it."""
    pulls = [
        (node, spring.point, sign * force, spring.axes[0])
        for spring, force in drags
        for node, sign in zip(
            spring.nodes if isinstance(spring, Link) else [spring.node], (1, -1), strict=False
        )
    ]
    nodes, points, sizes, ways = map(np.array, zip(*pulls, strict=True))
    return Lumps.on_nodes(plan.structure.frame, nodes, points, sizes).pushed(plan.structure.frame, ways)
