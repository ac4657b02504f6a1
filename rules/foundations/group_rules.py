"""A pile's place in its group: spacing, edge distance, and its share of the load under a rigid cap."""

from dataclasses import replace

import numpy as np
import shapely

from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.geometry.solid import Outline, Solid
from ifccheck.model.effects import Gauge
from ifccheck.model.materials import MaterialKind
from ifccheck.model.results import Check, Step
from ifccheck.model.roles import Role
from ifccheck.text import Text

from ..index import index_of
from . import working
from .abutments import abutments_of
from .axial import in_compression
from .bodies import plan_cut
from .groups import Group, rigid_cap_shares
from .loaded_pile import LoadedPile, loaded_piles
from .stability import as_if_spread
from .working import Sets

_SETTING_OUT = 0.002  # m; a rule that is met exactly passes


def check_spacing(pile: LoadedPile, rule: str) -> Check | None:
    """To the nearest pile of any group, at any depth, since raked piles may converge."""
    others = [other.pile for other in loaded_piles(pile.context) if other is not pile]
    if not others:
        return None
    tips, runs = np.array([o.tip for o in others]), np.array([o.head - o.tip for o in others])
    offsets = np.linspace(pile.pile.tip, pile.pile.head, 25)[:, None] - tips
    shares = ((offsets * runs).sum(axis=2) / (runs**2).sum(axis=1)).clip(0, 1)
    gaps = np.linalg.norm(offsets - shares[..., None] * runs, axis=2).min(axis=0)
    sizes = np.maximum([other.diameter for other in others], pile.pile.diameter)
    nearest = int((gaps / sizes).argmin())
    remedy = Text("Set the piles further apart.")
    return _distance(pile, rule, pile.options.spacing, sizes[nearest], gaps[nearest], remedy)


def check_edge(pile: LoadedPile, rule: str) -> Check | None:
    outline = _cap_outline(pile.group, pile.context)
    if outline is None:
        return None
    centre = shapely.Point(pile.pile.head[:2])
    distance = outline.boundary.distance(centre) * outline.contains(centre)
    return _distance(pile, rule, pile.options.edge, pile.pile.diameter, distance, Text("Enlarge the cap."))


def _distance(pile: LoadedPile, rule: str, times: float, diameter: float, found: float, remedy: str) -> Check:
    least = times * diameter
    steps = Step("D", diameter, "m"), Step("min", least, "m", f"{times:g} D")
    provided = least if abs(found - least) <= _SETTING_OUT else found
    return pile.verdict(rule, least, provided, unit="m", steps=steps, remedy=remedy)


def _cap_outline(group: Group, context: Context) -> Outline | None:
    """None where the piles run on as columns, or carry steel."""
    if (_cap_outline, group) not in context.cache:
        meshes = [
            element.mesh
            for element, role in group.carried
            if element.mesh and role is not Role.COLUMN and element.material.kind is not MaterialKind.STEEL
        ]
        level = float(group.heads[:, 2].max())
        context.cache[_cap_outline, group] = plan_cut(Solid.of(*meshes), level) if meshes else None
    return context.cache[_cap_outline, group]


def _on_cap(group: Group, context: Context) -> Sets | None:
    """What the piles together put on their cap. None unless they are alike, upright and under one body."""
    frame, first = context.structure.frame, group.piles[0]
    sizes = np.array([(p.diameter, p.head[2], p.tip[2]) for p in group.piles])
    is_alike = np.ptp(sizes, axis=0).max() < 0.05 and all(pile.axis[2] > 0.9999 for pile in group.piles)
    if group.body is None or len(group.piles) == 1 or not is_alike:
        return None
    ids = {member.global_id for pile in group.piles for member in pile.members}
    reach = shapely.multipoints(group.heads[:, :2]).buffer(first.diameter / 2)
    supports = tuple(
        index
        for index, support in enumerate(frame.supports)
        if support.global_id in ids and reach.contains(shapely.Point(support.point[:2]))
    )
    gauge = Gauge(group.heads.mean(axis=0), group.axes, rigid_cap_shares(group.plan), supports=supports)
    sets = working.resultant(context, gauge)
    segments = [frame.segments[index] for pile in group.piles for index in pile.segments]
    nodes = {node for segment in segments for node in segment.nodes} - {first.node}
    weight = sum(s.weight * s.length for s in segments)
    weight += sum(w.force for w in index_of(context.structure).weights_at(nodes))
    return replace(sets, forces=sets.forces - weight * np.eye(6)[2])


def check_share(pile: LoadedPile, rule: str) -> Check | None:
    """The hand method, beside the frame's forces. Whatever stops it is told by the axial check."""
    group, context = pile.group, pile.context
    try:
        if (_on_cap, group) not in context.cache:
            context.cache[_on_cap, group] = _on_cap(group, context)
        if (sets := context.cache[_on_cap, group]) is None:
            return None
        place = group.piles.index(pile.pile)
        loads = sets.forces @ rigid_cap_shares(group.plan)[place]
        check = in_compression(pile, rule, sets, loads)
    except CannotCheck:
        return None
    worst = int(np.where(np.array(sets.combinations) == check.combination, loads, -np.inf).argmax())
    (x, y), (xx, yy), forces = group.plan[place], (group.plan**2).sum(axis=0), sets.forces[worst]
    steps = (
        Step("n", len(group.piles)),
        Step("V", forces[2], "N"),
        Step("Mx", forces[3], "N*m"),
        Step("My", -forces[4], "N*m"),
        Step("x", x, "m"),
        Step("y", y, "m"),
        Step("Σx²", xx, "m2"),
        Step("Σy²", yy, "m2"),
        Step("P", loads[worst], "N", "V/n + My x/Σx² + Mx y/Σy²"),
    )
    return replace(check, steps=(*steps, *check.steps[:-1], *_stability(group, sets, context)))


def _stability(group: Group, sets: Sets, context: Context) -> tuple[Step, ...]:
    if (_stability, group) not in context.cache:
        walls = [wall for wall in abutments_of(context.structure, context.project) if wall.body is group.body]
        found = (as_if_spread(wall, sets, group.heads.mean(axis=0), group.axes, context) for wall in walls)
        context.cache[_stability, group] = next(found, ())
    return tuple(context.cache[_stability, group])
