"""The project file's own point, line and area loads."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from ifccheck.analysis.loads import Loads, Shaking, StaticAction
from ifccheck.analysis.lumps import Lumps
from ifccheck.model.arrays import UP, Floats
from ifccheck.text import Text

from .given_tables import PERMANENT, Load
from .hosts import CELL, Hosts
from .permanent import superimposed_factors
from .plan import Kind, Plan
from .spectrum import COMPANION

POINTS_ON_A_LINE = 64
_NATURES = {
    "self_weight": Text("self weight"),
    "superimposed": Text("superimposed dead load"),
    "traffic": Text("traffic"),
    "braking": Text("braking"),
    "wind": Text("wind"),
    "wind_on_vehicles": Text("wind on vehicles"),
    "temperature": Text("temperature"),
    "friction": Text("bearing friction"),
    "collision": Text("collision"),
    "earthquake": Text("earthquake"),
}
Placed = tuple[Load, Lumps]  # the sizes are in N


def add_given(plan: Plan) -> None:
    cases: dict[str, list[Placed]] = defaultdict(list)
    for index, load in enumerate(plan.project.table("loads", list[Load])):
        first = cases[load.case][0][0] if cases[load.case] else load
        if (first.action, first.factors) != (load.action, load.factors):
            message = f"the loads of the case {load.case!r} must share one action and the same factors."
            raise plan.project.error(("loads", index), message)
        cases[load.case].append((load, _lumps(plan, index, load)))
        plan.applied.add("load.given")
    shaking = {}
    for case, placed in cases.items():
        first = placed[0][0]
        _describe(plan, placed)
        if first.action in PERMANENT:
            _add_permanent(plan, placed)
        elif first.action == "earthquake":
            shaking[case] = _total(plan, placed)
        else:
            key = plan.add(StaticAction(f"given {case}", case, _rows(plan, placed), permanent=False))
            plan.join(Kind[first.action.upper()], key)
            if first.action == "traffic":
                plan.reached += [lumps.nodes for _, lumps in placed]
    if shaking:
        _add_earthquake(plan, shaking)


def refuse_taken_names(plan: Plan) -> None:
    """Two cases of one name would be drawn as one."""
    automatic = [action for action in plan.actions if not action.key.startswith(("given ", "EQ given"))]
    taken = {action.case for action in automatic}
    taken |= {
        case for a in automatic if isinstance(a, StaticAction) and a.shaking for case in a.shaking.cases
    }
    for index, load in enumerate(plan.project.table("loads", list[Load])):
        if load.case in taken:
            message = f"there is already a load case called {load.case!r}. Give this one another name."
            raise plan.project.error(("loads", index, "case"), message)


def _lumps(plan: Plan, index: int, load: Load) -> Lumps:
    hosts = Hosts.of(plan, ("loads", index), load.on)
    if load.at is not None:
        points, sizes = _points(load)
        lumps = hosts.at(points, sizes)
        plan.read_under(hosts.at(points[[len(points) // 2]], np.ones(1)))
    elif hosts.are_bars and load.pressure is None:
        lumps = hosts.lengths()
    elif load.line is None:
        lumps = hosts.areas(np.array(load.direction) if load.pressure else -UP)
    else:
        message = "a line load on a slab or a solid block needs its two ends. Add at and to."
        raise plan.project.error(("loads", index), message)
    return lumps.scaled(load.line or load.pressure or (load.force or 0.0) / lumps.sizes.sum())


def _points(load: Load) -> tuple[Floats, Floats]:
    """A point, a line or a strip, with the length or the area that each of its points stands for."""
    start = np.array(load.at, float)
    if load.to is None:
        return start[None], np.ones(1)
    run, width = np.array(load.to) - start, load.width or 0.0
    length = float(np.linalg.norm(run))
    along = int(np.clip(length / CELL, POINTS_ON_A_LINE, 400))
    across = int(np.clip(np.ceil(width / CELL), 1, 40))
    # A strip faces its load, or else lies flat.
    sides = (np.cross(run, normal) for normal in (load.direction, UP, (1.0, 0.0, 0.0)))
    side = next(side / np.linalg.norm(side) for side in sides if np.linalg.norm(side) > 0.1 * length)
    line = start + np.outer((np.arange(along) + 0.5) / along, run)
    offsets = np.outer((np.arange(across) + 0.5) / across - 0.5, width * side)
    points = (line[:, None] + offsets).reshape(-1, 3)
    return points, np.full(len(points), length * (width or 1.0) / len(points))


def _total(plan: Plan, placed: Sequence[Placed], sign: float = 1.0) -> Loads:
    frame = plan.structure.frame
    pushes = (lumps.pushed(frame, np.array(load.direction) * sign**load.reverses) for load, lumps in placed)
    return Loads.stacked(list(pushes)).total()


def _rows(plan: Plan, placed: Sequence[Placed]) -> Loads:
    """A row for each position, and for each way. A load with no position is in them all."""
    rows = []
    for position in _positions(placed) or [""]:
        own = [item for item in placed if item[0].position is None or str(item[0].position) == position]
        signs = (1.0, -1.0) if any(load.reverses for load, _ in own) else (1.0,)
        rows += [_total(plan, own, sign) for sign in signs]
    return Loads.stacked(rows)


def _positions(placed: Sequence[Placed]) -> list[str]:
    return list(dict.fromkeys(str(load.position) for load, _ in placed if load.position is not None))


def _add_permanent(plan: Plan, placed: Sequence[Placed]) -> None:
    first = placed[0][0]
    usual = (1.3, 0.75) if first.action == "self_weight" else superimposed_factors(plan.traffic.supervised)
    key = plan.add(StaticAction(f"given {first.case}", first.case, _total(plan, placed)))
    plan.permanent[key] = first.factors or usual
    plan.weights += [lumps.scaled(max(-load.direction[2], 0.0)) for load, lumps in placed]


def _add_earthquake(plan: Plan, cases: Mapping[str, Loads]) -> None:
    shaking = Shaking(tuple(cases), np.eye(len(cases)), np.eye(len(cases)), COMPANION)
    loads = Loads.stacked(list(cases.values()))
    key = plan.add(StaticAction("EQ given", "EQ", loads, permanent=False, shaking=shaking))
    plan.offer(Kind.EARTHQUAKE, Text("given forces"), [key])
    plan.applied.add("seismic.directions")
    plan.basis.append(
        Text("Each given earthquake case acts either way, with 30 % of the others, and is not divided by R.")
    )


def _describe(plan: Plan, placed: Sequence[Placed]) -> None:
    for position in dict.fromkeys(load.position for load, _ in placed):
        own = [(load, lumps) for load, lumps in placed if load.position == position]
        x, y, z = np.sum([lumps.sizes.sum() * np.array(load.direction) for load, lumps in own], axis=0) / 1e3
        case, load = own[0][0].case, own[0][0]
        text = Text(
            "{case}: {action} from the project file, ({x:.1f}, {y:.1f}, {z:.1f}) kN in all along x, y and z.",
            case=case if position is None else Text("{case}, position {name}", case=case, name=position),
            action=_NATURES[load.action],
            x=x + 0.0,
            y=y + 0.0,
            z=z + 0.0,
        )
        plan.basis.append(Text("{load} It acts either way.", load=text) if load.reverses else text)
