"""Whether a road's side drains carry the runoff, with freeboard."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ifccheck.checking.rule import CannotCheck, Context, judge, not_checked
from ifccheck.mapping.words import Vocabulary
from ifccheck.model.arrays import as_point
from ifccheck.model.materials import MaterialKind
from ifccheck.model.results import Check, Figure, Step, Trace
from ifccheck.model.roles import Role
from ifccheck.text import Text, joined

from . import needs
from .channels import Cut, cuts
from .formulas import drainage as f
from .formulas.alignment import gradient
from .roads import BESIDE, Road, bodies, ground_roads
from .settings import DrainEntry, settings
from .surface import Body, near

RULE = "road.drain"
LARGEST_CATCHMENT = 80e4  # m2, for the rational method
_LEVEL = 2e-5  # a fall of less than this is the rounding of a level drain
_ROUGHNESS = {MaterialKind.MASONRY: 0.025, MaterialKind.CONCRETE: 0.015, MaterialKind.SOIL: 0.022}
_WORDS = Vocabulary(
    [
        (word, True)
        for word in ("drain", "drainage", "drainase", "ditch", "uditch", "saluran", "selokan", "parit")
    ]
    + [
        (word, False)
        for word in ("deck drain", "cover", "lid", "tutup", "penutup", "grating", "inlet", "pipa")
    ]
)


def check_drains(context: Context) -> Iterator[Check]:
    entries = settings(context).drains
    if not entries and not ground_roads(context):
        return
    others = bodies(context.structure.others)
    drains = [
        body for body in others if any(e.criteria() and e.matches(body.element, body.role) for e in entries)
    ]
    for road in ground_roads(context):
        drains += [body for body in near(others, road.plan, BESIDE) if _is_side_drain(body, road)]
    if entries and not drains:
        reason = Text("The project file describes drains, and none was found beside a road.")
        yield not_checked("", RULE, CannotCheck(reason, needs.DRAINS))
    for drain in dict.fromkeys(drains):
        try:
            yield _check(drain, _merged(drain, entries))
        except CannotCheck as why:
            yield not_checked(drain.global_id, RULE, why)


def _is_side_drain(body: Body, road: Road) -> bool:
    """A downpipe on a pier, or a drain along the deck, has such a name too."""
    hits = [hit.meaning for hit in _WORDS.find(f"{body.element.name} {body.element.object_type}")]
    if not hits or not all(hits) or body.role is Role.IGNORED:
        return False
    length, _, height = body.solid.plan_box.size
    rise = body.solid.bottom - road.level_near(body.solid.plan_hull)
    return bool(length > 0.5 * height and -5.0 < rise < 0.5)


def _merged(drain: Body, entries: tuple[DrainEntry, ...]) -> DrainEntry:
    """The later entry wins, key by key."""
    matching = (entry for entry in entries if entry.matches(drain.element, drain.role))
    return DrainEntry.model_construct(**{k: v for entry in matching for k, v in entry if v is not None})


def _check(drain: Body, given: DrainEntry) -> Check:
    discharge, runoff_steps = _runoff(given)
    roughness = given.manning_n or _ROUGHNESS.get(drain.element.material.kind)
    if roughness is None:
        raise CannotCheck(Text("The roughness of its lining is not known."), needs.DRAINS)
    sections = cuts(drain.solid)
    slope = given.slope or _least_fall(sections)
    # A prismatic drain is solved once.
    shapes = {(round(c.channel.outline.area, 4), round(c.channel.depth, 3)): c for c in sections}
    flows = [(cut, cut.channel.flow_depth(discharge, slope, roughness)) for cut in shapes.values()]
    cut, depth = max(flows, key=lambda flow: (flow[1] + f.freeboard(flow[1])) / flow[0].channel.depth)
    area, perimeter = cut.channel.wetted(depth)
    needed, velocity = depth + f.freeboard(depth), discharge / area
    return judge(
        drain.global_id,
        RULE,
        needed,
        cut.channel.depth,
        unit="m",
        point=as_point(cut.invert),
        message=joined([Text("The depth of flow with its freeboard."), *_warnings(velocity)], " "),
        remedy=Text("Deepen it to {depth:.2f} m, widen it, or steepen it.", depth=needed + 0.005),
        steps=(
            *runoff_steps,
            Step("s", slope, note=Text("given") if given.slope else Text("measured")),
            Step("n", roughness, note=Text("given") if given.manning_n else drain.element.material.name),
            Step("h", depth, "m", note=Text("at which F R^(2/3) √s / n = Q")),
            Step("F", area, "m2"),
            Step("R", area / perimeter, "m", note=Text("F over the wetted perimeter")),
            Step("v", velocity, "m/s", "Q/F"),
            Step("W", f.freeboard(depth), "m", "√(0.5 h)"),
        ),
        figures=(_figure(cut, depth),),
        assumptions=(Text("Flow in the drains is uniform, with a free outfall."),),
    )


def _runoff(given: DrainEntry) -> tuple[float, tuple[Step, ...]]:
    if not given.catchments or given.intensity is None:
        raise CannotCheck(Text("Its catchment and the rainfall intensity are not both given."), needs.DRAINS)
    area, storage = sum(part.area for part in given.catchments), given.storage or 1.0
    if area > LARGEST_CATCHMENT:
        raise CannotCheck(Text("The rational method does not cover a catchment of more than 80 ha."))
    discharge = f.runoff(((part.c, part.area) for part in given.catchments), given.intensity, storage)
    return discharge, (
        Step(
            "C", sum(part.c * part.area for part in given.catchments) / area, note=Text("runoff coefficient")
        ),
        Step("Cs", storage, note=Text("storage coefficient")),
        Step("I", given.intensity * 3.6e6, "mm/h"),
        Step("A", area / 1e4, "ha"),
        Step("Q", discharge, "m³/s", "C Cs I A/360"),
    )


def _least_fall(sections: list[Cut]) -> float:
    rises = np.array([gradient(a.invert, b.invert) for a, b in pairwise(sections)])
    if np.abs(rises).min() < _LEVEL:
        raise CannotCheck(Text("It is modelled level, so its fall is not known."), needs.DRAINS)
    if ((rises[:-1] < 0) & (rises[1:] > 0)).any():
        raise CannotCheck(Text("It has a low point, so the water has no free outfall and may need pumping."))
    return float(np.abs(rises).min())


def _warnings(velocity: float) -> Iterator[str]:
    if velocity < f.SILTING_VELOCITY:
        yield Text("Warning: at {velocity:.2f} m/s it will silt up.", velocity=velocity)
    if velocity > f.SCOURING_VELOCITY:
        yield Text("Warning: at {velocity:.2f} m/s it may scour its lining.", velocity=velocity)


def _figure(cut: Cut, depth: float) -> Figure:
    outline, invert = cut.channel.outline, cut.channel.invert
    left, _, right, _ = outline.bounds
    section = tuple((x - left, y - invert) for x, y in outline.exterior.coords)
    levels = ((Text("Water"), depth), (Text("Freeboard"), depth + f.freeboard(depth)))
    lines = (Trace("line", ((0.0, level), (right - left, level)), label) for label, level in levels)
    traces = (Trace("outline", section), *lines)
    return Figure(Text("The drain's clear section"), traces, x_unit="m", y_unit="m", equal_aspect=True)
