"""Where an abutment's stem, toe and heel are critical, and the factored forces there.

    for wall in abutments_of(context.structure, context.project):
        for cut in (*stem_cuts(wall, context), *base_cuts(wall, context)): ...

The forces are spread evenly along the wall, and wing walls are given no share of them.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise, product
from typing import Literal

import numpy as np
import shapely

from ifccheck.analysis.loads import Combination
from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.model.arrays import UP, Floats
from ifccheck.model.effects import MY, MZ, VY, VZ, Gauge, Level, N, Resultant
from ifccheck.model.structure import Member
from ifccheck.text import Text

from ..loads.permanent import self_weight_factors
from . import earth
from .abutments import Abutment, Strip
from .contact import Base, integrals
from .earth_loads import Earth, Push, burdens, pushes
from .earthquake import coefficient
from .settings import settings
from .working import unsolved

_INSIDE = 0.005  # m; a cut lies this far into the thinner part


@dataclass(frozen=True, eq=False)
class Cut:
    """A section along the whole wall. The arrays hold sets of forces, each for a metre of wall."""

    part: Literal["stem", "toe", "heel"]
    point: Floats  # the middle of the section, in the world
    normal: Floats  # the way its main bars run
    face: Floats  # towards the face that a positive moment pulls: the fill's side, or the underside
    thickness: float
    length: float  # along the wall
    moment: Floats
    shear: Floats
    compression: Floats
    combinations: tuple[str, ...]


def stem_cuts(wall: Abutment, context: Context) -> list[Cut]:
    """At its foot, at every change of its outline, and between those at least every metre."""
    _require_bearings(wall)
    strip = _typical(wall)
    corners = shapely.get_coordinates(strip.concrete)[:, 1].round(3)
    levels = np.unique(corners[corners >= round(base_top(strip), 3)])
    heights = [z for a, b in pairwise(levels) for z in np.linspace(a, b, int(np.ceil(b - a)) + 1)[:-1]]
    return [_stem_cut(wall, context, strip, float(height) + _INSIDE) for height in heights]


def base_cuts(wall: Abutment, context: Context) -> list[Cut]:
    """At the two faces of the stem. There are none for a block with no toe or heel."""
    strip = _typical(wall)
    front, _, back, _ = _across(strip, base_top(strip) + _INSIDE).bounds
    sides = [(-1, front - _INSIDE, front - wall.toe), (1, back + _INSIDE, wall.heel - back)]
    return [_base_cut(wall, context, strip, side, x) for side, x, reach in sides if reach > 0.1]


def base_top(strip: Strip) -> float:
    """The highest point of the flatter upward faces in its lower half."""
    top, levels = strip.concrete.bounds[3], [0.0]
    for ring in shapely.get_rings(shapely.orient_polygons(shapely.get_parts(strip.concrete))):
        for a, b in pairwise(shapely.get_coordinates(ring)):
            if a[0] - b[0] > max(abs(a[1] - b[1]), 0.1) and max(a[1], b[1]) < top / 2:
                levels.append(max(a[1], b[1]))
    return float(max(levels))


def _typical(wall: Abutment) -> Strip:
    """The slice of median area along the wall, which passes by wing walls and plinths."""
    strips = sorted(wall.strips, key=lambda strip: strip.concrete.area)
    reach = np.cumsum([strip.width for strip in strips])
    return strips[int(np.searchsorted(reach, reach[-1] / 2))]


def _across(strip: Strip, height: float) -> shapely.Geometry:
    return strip.concrete.intersection(shapely.LineString([(-1e3, height), (1e3, height)]))


def _require_bearings(wall: Abutment) -> None:
    if wall.body.built_in:
        raise CannotCheck(Text("Members are built into it, and their forces on its stem are not known."))


def _usual(context: Context) -> list[Combination]:
    return [c for c in context.effects.combinations if c.level is Level.FACTORED and not c.on_request]


def _resultant(context: Context, gauge: Gauge) -> Resultant:
    if (found := context.effects.resultant(gauge, Level.FACTORED)) is None:
        raise unsolved()
    return found


def _about(point: Floats, force: Floats, at: Floats) -> Floats:
    """Fx, Fz and My."""
    return np.array([force[0], force[2], np.cross(at - point, force)[1]])


def _factored(
    wall: Abutment, combination: Combination, point: Floats, found: Iterable[Push], most: bool
) -> Floats:
    terms = {term.action: term.adverse if most else term.relieving for term in combination.terms}
    effects = (terms.get(p.kind.key(wall.body), 0.0) * _about(point, p.force, p.point) for p in found)
    return sum(effects, np.zeros(3))


def _own_weight(wall: Abutment, region: shapely.Polygon) -> tuple[float, Floats, tuple[float, float]]:
    material, lump = wall.body.parts[0].material, wall.lump("concrete", region)
    unit_weight = max(part.material.unit_weight for part in wall.body.parts)
    return lump.size * unit_weight, lump.point, self_weight_factors(material)


def _stem_cut(wall: Abutment, context: Context, strip: Strip, height: float) -> Cut:
    front, _, back, _ = _across(strip, height).bounds
    point = np.array([(front + back) / 2, 0.0, height])
    links = context.structure.frame.links
    # A bearing loads the cuts below its seat, but not the back wall that rises beside it.
    places = {index: wall.local(links[index].point) for index in wall.body.bearings}
    above = tuple(
        i for i, (x, _, z) in places.items() if z > height and (front < x < back or z > height + 0.6)
    )
    sums = np.vstack([np.eye(6)[[0, 2, 4]], [[0, 0, side * (back - front) / 3, 0, 1, 0] for side in (1, -1)]])
    deck = _resultant(context, Gauge(wall.world(point), wall.axes, sums, links=above))
    kh = coefficient(context.project, wall)
    earthen = list(pushes(wall, kh, settings(context.project).kv, height))
    weight, centre, factors = _own_weight(wall, shapely.box(-1e3, height, 1e3, 1e3))
    rows, names = [], []
    for combination in _usual(context):
        loads = -deck.forces[np.array(deck.combinations) == combination.name][:, [0, 2, 4]]
        for most, factor in product((True, False), factors):
            shake = kh * combination.earthquake * (-1 if most else 1)
            own = _about(point, weight * np.array([shake, 0, -factor]), centre)
            rows.append(np.unique(loads + own + _factored(wall, combination, point, earthen, most), axis=0))
            names += [combination.name] * len(rows[-1])
    shear, compression, moment = -np.vstack(rows).T / wall.length
    return Cut(
        "stem",
        wall.world(point),
        UP,
        wall.axes[0],
        back - front,
        wall.length,
        moment,
        shear,
        compression,
        tuple(names),
    )


def _base_cut(wall: Abutment, context: Context, strip: Strip, side: int, x: float) -> Cut:
    section = strip.concrete.intersection(shapely.LineString([(x, 0), (x, base_top(strip) + _INSIDE)]))
    _, bottom, _, top = section.bounds
    point, (low, high) = np.array([x, 0.0, (bottom + top) / 2]), sorted((x, side * 1e3))
    beyond = shapely.box(low, -1e3, high, 1e3)
    ground = (_from_piles if wall.body.piles else _from_soil)(wall, context, point, beyond)
    earthen = list(burdens(wall, low, high))
    if wall.water and (lifted := wall.base.intersection(beyond)).area:
        at = np.array([lifted.centroid.x, 0, 0])
        earthen.append(Push(Earth.UPLIFT, earth.WATER * wall.water * lifted.area * UP, at))
    weight, centre, factors = _own_weight(wall, beyond)
    rows, names = [], []
    for combination in _usual(context):
        for most, factor in zip((True, False), factors, strict=True):
            own = _about(point, -factor * weight * UP, centre)
            own += _factored(wall, combination, point, (p for p in earthen if p.force[2] < 0), most)
            own += _factored(wall, combination, point, (p for p in earthen if p.force[2] > 0), not most)
            rows.append(ground[combination.name] + own[1:])
            names += [combination.name] * len(rows[-1])
    shear, moment = np.vstack(rows).T / wall.length
    return Cut(
        "heel" if side > 0 else "toe",
        wall.world(point),
        wall.axes[0],
        -UP,
        top - bottom,
        wall.length,
        -side * moment,
        shear,
        np.zeros(len(names)),
        tuple(names),
    )


def _from_soil(wall: Abutment, context: Context, point: Floats, beyond: shapely.Polygon) -> dict[str, Floats]:
    """By combination, rows of the upward force and My that the ground puts on the part beyond a cut."""
    base, reach = Base(wall.base), (wall.heel - wall.toe) / 6
    sums = np.array([[0, 0, lever, 0, side, 0] for lever in (0, reach, 3 * reach) for side in (1, -1)])[1:]
    supports = () if wall.body.support is None else (wall.body.support,)
    found = _resultant(context, Gauge(wall.body.centre, wall.axes, sums, supports=supports))
    rows: dict[str, list[Floats]] = {}
    for name, force in zip(found.combinations, found.forces, strict=True):
        # One-way bending takes the whole width, so the moment along the wall does not enter.
        at = np.array([-force[4] / max(force[2], 1e-9), 0.0])
        if (plane := base.plane(force[2], at)) is None:  # it stands on its edge
            at = at.clip(wall.toe, wall.heel)
            load = max(force[2], 0.0) * beyond.intersects(shapely.Point(at))
            totals = load * np.append(1.0, at)
        else:
            totals = integrals(base.pressed(plane).intersection(beyond)) @ plane
        rows.setdefault(name, []).append(np.array([totals[0], totals[0] * point[0] - totals[1]]))
    return {name: np.unique(values, axis=0) for name, values in rows.items()}


def _from_piles(
    wall: Abutment, context: Context, point: Floats, beyond: shapely.Polygon
) -> dict[str, Floats]:
    """The greatest and the least of each pile are added up, as if they came together."""
    totals = {combination.name: np.zeros((2, 2)) for combination in _usual(context)}
    way = np.array([1.0, -np.sign(beyond.centroid.x)])  # an upward force, and the moment that it gives
    for pile in wall.body.piles:
        for name, effects in _pile_effects(wall, context, pile, point, beyond):
            totals[name] += np.array([(effects * way).max(axis=0), (effects * way).min(axis=0)]) * way
    return totals


def _pile_effects(
    wall: Abutment, context: Context, pile: Member, point: Floats, beyond: shapely.Polygon
) -> Iterator[tuple[str, Floats]]:
    top = context.structure.frame.segments[pile.segments[-1]]
    head, radius = wall.local(top.end), pile.section.depth / 2
    # A pile that straddles the cut counts in proportion.
    share = np.clip(0.5 + np.sign(beyond.centroid.x) * (head[0] - point[0]) / (2 * radius), 0, 1)
    if share:
        demand, axis = context.demand(pile.segments[-1:], Level.FACTORED), (top.end - top.start) / top.length
        axes, inner = np.array([axis, np.cross(top.up, axis), top.up]) @ wall.axes.T, demand.forces[:, -1]
        force = (inner[:, [N, VY, VZ]] * [-1, 1, 1]) @ axes
        moment = (inner[:, [MY, MZ]] * [1, -1]) @ axes[1:] + np.cross(head - point, force)
        effects, names = share * np.column_stack([force[:, 2], moment[:, 1]]), np.array(demand.combinations)
        yield from ((name, effects[names == name]) for name in dict.fromkeys(demand.combinations))
