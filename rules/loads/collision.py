"""A vehicle that runs into a pier (TC). One column is struck at a time."""

import numpy as np

from ifccheck.analysis.loads import Loads, StaticAction
from ifccheck.analysis.lumps import Lumps
from ifccheck.model.arrays import Floats
from ifccheck.model.notes import Need
from ifccheck.model.roles import Role
from ifccheck.model.structure import Member
from ifccheck.text import Text

from .plan import Kind, Plan
from .site_tables import Collision
from .substructure import piers_of

# The force, its height above the road, and its angles to the road.
SNI = 1800e3, 1.2, np.radians([0.0, 15.0, -15.0])
OLDER = 100e3, 1.8, np.radians([10.0, -10.0])
PASSING = Need(
    "collision",
    Text("whether a road or track passes the piers"),
    "collision",
    "applies = true  # or false, if none comes within 9 m (15 m for a track) or the piers are protected",
)
HEADROOM = 2.5  # m; no road passes a shorter column


def add_collision(plan: Plan) -> None:
    given, frame = plan.project.table("collision", Collision), plan.structure.frame
    if not given.applies:
        plan.basis.append(Text("No vehicle can strike a pier, as the project file says."))
        return
    if "collision" not in plan.project.tables:
        if columns := _exposed(plan, given):
            reason = Text("No collision was applied, because what passes the piers is not known.")
            plan.cannot_apply("load.collision", reason, piers_of(plan.structure, columns), PASSING)
        return
    force, height, angles = OLDER if plan.traffic.standard == "rsni_t_02" else SNI
    if given.road_heading is None:
        turns = np.arange(8) * np.pi / 4
    else:
        turns = given.road_heading + np.concatenate([angles, angles + np.pi])
    rows = []
    for member in _exposed(plan, given):
        ends = _ends(plan, member)
        level = (ends[:, 2].min() if given.road_level is None else given.road_level) + height
        if ends[:, 2].min() <= level <= ends[:, 2].max():
            rising = ends[np.argsort(ends[:, 2])]
            point = np.array([[np.interp(level, rising[:, 2], values) for values in rising.T]])
            struck = Lumps.on_nearest(frame, np.array(member.segments), point, np.array([force]))
            plan.read_under(struck)
            start = 0.0 if given.road_heading is not None else _facing(plan, member)
            rows += [struck.pushed(frame, np.array([np.cos(t), np.sin(t), 0.0])) for t in start + turns]
    if not rows:
        if given.model_fields_set - {"applies"}:
            message = f"no column or pile stands {height:g} m above the road. Check piers and road_level."
            raise plan.project.error(("collision",), message)
        return
    plan.join(Kind.COLLISION, plan.add(StaticAction("TC", "TC", Loads.stacked(rows), permanent=False)))
    plan.applied.add("load.collision")
    plan.basis.append(
        Text(
            "TC: {force:.0f} kN strikes one column at a time ({count} in all), {height:g} m above {level}, "
            "{way}. If no road or track passes within reach, set applies = false under [collision].",
            force=force / 1e3,
            count=len(rows) // len(turns),
            height=height,
            level=Text("its foot") if given.road_level is None else Text("the road"),
            way=Text("from any side") if given.road_heading is None else Text("nearly along the road"),
        )
    )


def _ends(plan: Plan, member: Member) -> Floats:
    segments = plan.structure.frame.segments
    return np.array(
        [end for index in member.segments for end in (segments[index].start, segments[index].end)]
    )


def _facing(plan: Plan, member: Member) -> float:
    """So that two of the blows are square to the column's faces, however the model is turned."""
    up = plan.structure.frame.segments[member.segments[0]].up
    return float(np.arctan2(up[1], up[0]))


def _exposed(plan: Plan, given: Collision) -> list[Member]:
    """Unless they are selected, the columns that stand lower than everything that spans."""
    found = []
    for bridge in plan.bridges:
        if given.piers:
            found += [m for m in bridge.members if given.piers.matches(m.element, m.role) and not m.is_slab]
            continue
        spanning = bridge.with_role(Role.GIRDER, Role.CHORD, Role.DECK, Role.PIER_HEAD)
        soffit = min((_ends(plan, member)[:, 2].max() for member in spanning), default=np.inf)
        for member in bridge.with_role(Role.COLUMN, *([] if given.road_level is None else [Role.PILE])):
            levels = _ends(plan, member)[:, 2]
            if np.ptp(levels) >= HEADROOM and levels.min() < soffit - 1.0:
                found.append(member)
    return found
