"""An abutment and the fill that it retains, measured from its solids.

Its own coordinates start at the centre of the underside: x towards the fill, y along the wall, z up.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from ifccheck.checking.rule import CannotCheck
from ifccheck.geometry.box import axes_along
from ifccheck.geometry.solid import Outline
from ifccheck.model.arrays import Floats
from ifccheck.model.roles import Role
from ifccheck.model.structure import Structure
from ifccheck.project.schema import Project
from ifccheck.text import Text

from ..loads.settings import Traffic
from . import earth
from .bodies import Body, bodies_of
from .boreholes import log_for
from .settings import AbutmentEntry, merged

ROAD_SURCHARGE = 0.6  # m of fill
RAIL_SURCHARGE = 50e3  # Pa
_MOST_STRIPS = 40
_SIDES = {"+x": (1, 0, 0), "-x": (-1, 0, 0), "+y": (0, 1, 0), "-y": (0, -1, 0)}


class Lump(NamedTuple):
    size: float  # a volume or a force
    point: Floats  # in the abutment's own coordinates


@dataclass(frozen=True, eq=False)
class Strip:
    """A slice through the wall, in (x, z), that stands for a stretch of it."""

    y: float
    width: float
    concrete: Outline
    fill: Outline  # what stands on the heel
    front: Outline  # and on the toe


@dataclass(frozen=True, eq=False)
class Abutment:
    body: Body
    axes: Floats
    given: AbutmentEntry
    height: float  # of the fill, above the underside
    water: float  # likewise; 0 where it is drained
    surcharge: float  # Pa
    at_rest: bool
    is_under_rails: bool

    def local(self, points: Floats) -> Floats:
        return (points - self.body.centre) @ self.axes.T

    def world(self, points: Floats) -> Floats:
        return self.body.centre + points @ self.axes

    @cached_property
    def base(self) -> Outline:
        return shapely.transform(
            self.body.footprint, lambda xy: (xy - self.body.centre[:2]) @ self.axes[:2, :2].T
        )

    @property
    def toe(self) -> float:
        return float(self.base.bounds[0])

    @property
    def heel(self) -> float:
        return float(self.base.bounds[2])

    @cached_property
    def length(self) -> float:
        return float(self.base.convex_hull.area / (self.heel - self.toe))

    @property
    def coefficient(self) -> float:
        return (earth.at_rest if self.at_rest else earth.active)(self.given.fill_angle)

    @cached_property
    def strips(self) -> tuple[Strip, ...]:
        _, low, _, high = self.base.bounds
        breaks = np.unique(self.local(self.body.solid.vertices)[:, 1].clip(low, high).round(3))
        if len(breaks) > _MOST_STRIPS:
            breaks = np.linspace(low, high, _MOST_STRIPS)
        edges = [np.linspace(a, b, int(np.ceil((b - a) / 2)) + 1) for a, b in pairwise(breaks)]
        strips = [self._strip((a + b) / 2, b - a) for run in edges for a, b in pairwise(run)]
        return tuple(strip for strip in strips if strip.concrete.area)

    def _strip(self, y: float, width: float) -> Strip:
        concrete = self.body.solid.slice(self.world(np.array([0, y, 0])), self.axes[[1, 0, 2]])
        concrete = concrete.intersection(shapely.box(-1e3, 0, 1e3, 1e3))
        if not concrete.area:
            return Strip(y, width, concrete, concrete, concrete)
        corners = shapely.get_coordinates(concrete)
        top = corners[:, 1].max()
        crest, foot = (
            corners[corners[:, 1] > top - 1e-3, 0],
            corners[corners[:, 1] < corners[:, 1].min() + 0.02, 0],
        )
        front = 0.0 if self.given.front_level is None else self.given.front_level - self.body.underside
        # Above the concrete, the fill is taken to stand flush with the back of the crest.
        barrier = concrete.union(shapely.box(crest.min(), top - 1e-3, crest.max(), 1e3))

        def beside(edge: float, level: float) -> Outline:
            room = shapely.box(foot.min(), 0, foot.max(), max(level, 1e-6)).difference(barrier)
            parts = shapely.get_parts(room.buffer(-1e-4, join_style="mitre").buffer(1e-4, join_style="mitre"))
            return shapely.MultiPolygon(
                [p for p in parts if p.area and p.bounds[0] - 1e-3 < edge < p.bounds[2] + 1e-3]
            )

        return Strip(y, width, concrete, beside(foot.max(), self.height), beside(foot.min(), front))

    def lump(self, what: str, within: Outline | None = None) -> Lump:
        """The volume of each strip's "concrete", "fill" or "front", or of its part in a region of (x, z)."""
        shapes = [getattr(strip, what) for strip in self.strips]
        shapes = [shape if within is None else shape.intersection(within) for shape in shapes]
        parts = [
            (shape.area * strip.width, shape.centroid.x, strip.y, shape.centroid.y)
            for shape, strip in zip(shapes, self.strips, strict=True)
            if shape.area
        ]
        if not parts:
            return Lump(0.0, np.zeros(3))
        table = np.array(parts)
        return Lump(float(table[:, 0].sum()), table[:, 0] @ table[:, 1:] / table[:, 0].sum())

    @property
    def assumptions(self) -> tuple[str, ...]:
        given, said = self.given, self.given.model_fields_set
        notes = []
        if not {"fill_weight", "fill_angle"} <= said:
            notes.append(
                Text(
                    "The fill is taken as granular, with {weight:.3g} kN/m³ and φ = {angle:.3g}°.",
                    weight=given.fill_weight / 1e3,
                    angle=np.degrees(given.fill_angle),
                )
            )
        if given.fill_level is None:
            notes.append(
                Text("The fill is level with the deck or the top of the abutment, whichever is higher.")
            )
        if self.is_under_rails and self.surcharge <= ROAD_SURCHARGE * given.fill_weight:
            notes.append(Text("The surcharge is no more than a road's, and a railway needs a larger one."))
        if not self.water:
            notes.append(Text("The fill is drained."))
        return (*notes, Text("Passive resistance in front of the base is left out."))


@lru_cache(maxsize=2)
def abutments_of(structure: Structure, project: Project) -> tuple[Abutment, ...]:
    found = []
    for body in bodies_of(structure):
        given = abutment_entry(body, project)
        is_abutment = any(part.role is Role.ABUTMENT for part in body.parts)
        if given.retains and (is_abutment or given.fill_side):
            side = np.array(_SIDES[given.fill_side], float) if given.fill_side else _away(body, structure)
            if side is not None:
                found.append(_abutment(body, side, given, structure, project))
    return tuple(found)


def abutment_entry(body: Body, project: Project) -> AbutmentEntry:
    return merged(AbutmentEntry, project.table("abutments", list[AbutmentEntry]), body.elements)


def may_retain(body: Body, project: Project) -> bool:
    """An abutment, or a wall that carries nothing, unless the project file says that it retains no fill."""
    roles = {part.role for part in body.parts}
    is_idle_wall = Role.WALL in roles and not body.bearings and not body.built_in and body.support is not None
    return abutment_entry(body, project).retains and (Role.ABUTMENT in roles or is_idle_wall)


def water_level(body: Body, project: Project) -> float | None:
    level = abutment_entry(body, project).water_level
    with suppress(CannotCheck):
        log = log_for(project, body.elements, body.centre)
        if level is None and log.water_depth is not None:
            return log.ground_level - log.water_depth
    return level


def _away(body: Body, structure: Structure) -> Floats | None:
    """From the span that it carries. None where it carries none, or has spans on both sides."""
    frame = structure.frame
    if not body.bearings and not body.built_in:
        return None
    standing = [m for m in structure.members if m.role is not Role.PILE and m.segments]
    ends = [(frame.segments[m.segments[0]].start, frame.segments[m.segments[-1]].end) for m in standing]
    if not ends:
        return None
    along = frame.links[body.bearings[0]].axes[0] if body.bearings else body.axes[0]
    normal = max(body.axes[:2], key=lambda axis: abs(axis @ along))
    offsets = np.reshape(ends, (-1, 3)) - body.centre
    size = body.solid.plan_box.size[0]
    ahead = offsets[np.abs(offsets @ np.cross(along, (0, 0, 1))) < size] @ normal
    reach = ahead.max(initial=0.0), -ahead.min(initial=0.0)
    if min(reach) > max(body.solid.plan_box.extent(normal), 0.25 * max(reach)) or not max(reach):
        return None
    return -normal if reach[0] > reach[1] else normal


def _abutment(
    body: Body, side: Floats, given: AbutmentEntry, structure: Structure, project: Project
) -> Abutment:
    normal = max((*body.axes[:2], *-body.axes[:2]), key=lambda axis: axis @ side)
    level = (
        max(body.solid.top, _deck_level(body, structure)) if given.fill_level is None else given.fill_level
    )
    height = level - body.underside
    if not 0 < height < 50:
        raise project.error(
            ("abutments",),
            f"the fill would stand {height:.2f} m above the underside of {body.parts[0].element.name!r}. "
            "Give fill_level as a level in the model.",
        )
    water, is_rail = water_level(body, project), project.table("traffic", Traffic).kind == "rail"
    if given.surcharge_height is not None:
        surcharge = given.surcharge_height * given.fill_weight
    else:
        surcharge = RAIL_SURCHARGE if is_rail else ROAD_SURCHARGE * given.fill_weight
    return Abutment(
        body,
        axes_along(normal),
        given,
        height,
        0.0 if water is None else float(np.clip(water - body.underside, 0, height)),
        surcharge,
        _is_propped(body, structure) if given.at_rest is None else given.at_rest,
        is_rail,
    )


def _deck_level(body: Body, structure: Structure) -> float:
    for deck in structure.decks:
        place = deck.to_deck(body.centre[None])
        if deck.outline.distance(shapely.Point(place[0])) < body.solid.plan_box.size[1]:
            return float(deck.to_world(place)[0, 2])
    return -np.inf


def _is_propped(body: Body, structure: Structure) -> bool:
    """The deck is built into it, or is fixed both to it and to every other support, so it cannot yield."""
    links = [structure.frame.links[b.link] for b in structure.bearings if b.link is not None]
    held = {link.nodes[1] for link in links if np.isinf(link.stiffness[0])}
    is_strutted = len(held) > 1 and body.node in held and held == {link.nodes[1] for link in links}
    return is_strutted or any(member.role is not Role.COLUMN for member in body.built_in)
