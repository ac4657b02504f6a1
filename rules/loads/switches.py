"""A monorail switch: movable track beams, which bear on the deck through a carriage at each joint."""

import numpy as np

from ifccheck.analysis.loads import Loads, StaticAction
from ifccheck.analysis.lumps import Lumps
from ifccheck.model.arrays import UP, Floats
from ifccheck.text import Text

from . import formulas as f
from .given_tables import Switch
from .hosts import Hosts
from .plan import Kind, Plan
from .wind_formulas import MONORAIL_WIND

BEAM_FACTORS = 1.3, 0.75


def carriage_reaction(axles: tuple[float, ...], spacings: tuple[float, ...], beam: float) -> float:
    """The greatest static share of the train, between two beams that each rest on their ends."""
    places = np.cumsum([0.0, *spacings])
    return float(((1 - np.abs(places[:, None] - places) / beam).clip(0) @ axles).max())


def add_switches(plan: Plan) -> None:
    for index, switch in enumerate(plan.project.table("switches", list[Switch])):
        if plan.traffic.kind != "monorail":
            message = 'a switch carries a monorail train, so set kind = "monorail" under [traffic].'
            raise plan.project.error(("switches", index), message)
        _add_switch(plan, index, switch)
        plan.applied |= {"load.monorail.switch", "load.monorail.impact"}


def _add_switch(plan: Plan, index: int, switch: Switch) -> None:
    frame, traffic = plan.structure.frame, plan.traffic
    hosts = Hosts.of(plan, ("switches", index), switch.on)
    lines = [np.linspace(switch.pivot, end, switch.beams + 1) for end in switch.ends]
    positions = [hosts.at(line, np.ones(len(line))) for line in lines]
    beam = min(float(np.linalg.norm(line[1] - line[0])) for line in lines)
    axles, spacings = (traffic.axles, traffic.spacings) if traffic.axles else f.monorail_train(traffic.cars)
    impact = 1 + float(f.monorail_impact(np.array(beam)))
    train = impact * carriage_reaction(axles, spacings, beam)

    def action(case: str, rows: list[Loads], permanent: bool = False) -> str:
        return plan.add(StaticAction(f"{case} {index}", case, Loads.stacked(rows), permanent))

    beams = action("switch beams", [p.pushed(frame, -switch.beam_weight * UP) for p in positions], True)
    plan.permanent[beams] = BEAM_FACTORS
    plan.weights.append(Lumps.joined(positions).scaled(switch.beam_weight / len(positions)))
    plan.join(Kind.TRAFFIC, action("switch train", [p.pushed(frame, -train * UP) for p in positions]))
    plan.switched += [position.nodes for position in positions]

    def level(line: Floats, sizes: Floats, height: float, turn: bool) -> list[Loads]:
        """Either way along the line, or across it, at a height above the running surface."""
        way = (line[-1] - line[0]) * [1, 1, 0]
        way = (np.cross(UP, way) if turn else way) / np.linalg.norm(way)
        lumps = hosts.at(line, sizes).raised(switch.beam_depth + height)
        return [lumps.pushed(frame, sign * way) for sign in (1, -1)]

    count, length = switch.beams + 1, switch.beams * beam
    places = np.cumsum([0.0, *spacings])
    aboard = float((((places >= places[:, None]) & (places <= places[:, None] + length)) @ axles).max())
    braking, lateral = f.monorail_braking(aboard), f.MONORAIL_LATERAL * max(axles) * impact
    side = switch.beam_depth + plan.wind.train_height
    wind, each = MONORAIL_WIND * side * length, np.full(count, 1 / count)
    rows = [row for line in lines for row in level(line, braking * each, traffic.centre_of_gravity, False)]
    plan.join(Kind.BRAKING, action("switch braking", rows))
    rows = [row for line in lines for one in np.eye(count) for row in level(line, lateral * one, 0.0, True)]
    plan.join(Kind.NOSING, action("switch lateral", rows))
    if plan.wind.applies:
        rows = [row for line in lines for row in level(line, wind * each, side / 2 - switch.beam_depth, True)]
        plan.join(Kind.WIND_ON_VEHICLES, action("switch wind", rows))
    plan.basis.append(
        Text(
            "Switch: each of {count} carriages bears {beam:.1f} kN of track beam and {train:.1f} kN of "
            "train, with an impact of {impact:.2f}, in the worst of {positions} positions. They share "
            "{braking:.1f} kN of braking and {wind:.1f} kN of wind, and any one takes {lateral:.1f} kN "
            "sideways.",
            count=count,
            beam=switch.beam_weight / 1e3,
            train=train / 1e3,
            impact=impact - 1,
            positions=len(positions),
            braking=braking / 1e3,
            wind=plan.wind.applies * wind / 1e3,
            lateral=lateral / 1e3,
        )
    )
