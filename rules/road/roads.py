"""Finds the roads that pass under the structure."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ifccheck.checking.rule import CannotCheck, Context, not_checked
from ifccheck.geometry.probe import plan_grid, plumb
from ifccheck.model.deck import Deck
from ifccheck.model.materials import MaterialKind
from ifccheck.model.results import Check
from ifccheck.model.roles import PARTS, Role
from ifccheck.model.structure import Member, Other

from .settings import settings
from .surface import PLAN, Body, Headroom, closed, headroom, near

BESIDE = 5.0  # m; footways, drains and abutments this near belong to a road's cross-section
_NARROWEST = 2.25  # m; a truck's wheels
_WIDEST_MEDIAN = 8.0
_KERB_HEIGHT = 0.6  # what is no higher above a road than this lies on it
_FLUSH = 0.05  # what stands prouder than this of the surface is in the way
_EDGING = (Role.KERB, Role.FOOTWAY, Role.RAILING)
NEVER_IN_THE_WAY = (Role.IGNORED, Role.FILL, Role.REINFORCEMENT, Role.TENDON, Role.APPROACH_SLAB)


@dataclass(frozen=True, eq=False)
class Road:
    surfaces: tuple[Body, ...]  # the top layer
    edging: tuple[Body, ...]  # kerbs, medians, barriers and footways
    structure: tuple[Body, ...]  # near it, with all that is fixed to it
    on_deck: bool

    @cached_property
    def plan(self) -> shapely.Geometry:
        return closed([surface.plan for surface in self.surfaces])

    def level_near(self, place: shapely.Geometry) -> float:
        return min(self.surfaces, key=lambda surface: surface.plan.distance(place)).level_near(place)

    @cached_property
    def obstacles(self) -> shapely.Geometry:
        """Where the structure stands at the road's level."""
        cuts = []
        lowest, highest = np.sort([z for surface in self.surfaces for z in surface.bounds[:, 2]])[[0, -1]]
        for body in (body for body in self.structure if body.role not in PARTS):
            if body.bounds[0, 2] < highest + _FLUSH and body.bounds[1, 2] > lowest:
                level = self.level_near(body.solid.plan_hull) + _FLUSH + 1e-4  # off round numbers
                cuts.append(body.solid.slice(np.array([0.0, 0.0, level]), PLAN))
        return shapely.union_all(cuts)

    @cached_property
    def carriageway(self) -> shapely.Geometry:
        """The lanes with their shoulders."""
        return self.plan.difference(shapely.union_all([self.obstacles, *(b.plan for b in self.edging)]))

    @cached_property
    def covered(self) -> shapely.Geometry:
        """The part of the carriageway that has the structure over it."""
        shadows = []
        for surface in self.surfaces:
            for body in (body for body in self._higher(surface) if body.role not in PARTS):
                if body.bounds[0, 2] > surface.bounds[1, 2] + _KERB_HEIGHT:
                    shadows.append(body.solid.plan_hull)
                elif (room := headroom(surface, self._clear, body, _FLUSH)) and room.height > _KERB_HEIGHT:
                    shadows.append(room.covered)
        return shapely.union_all([self._clear.intersection(shadow) for shadow in shadows])

    def lowest_over(self, surface: Body) -> Headroom | None:
        lowest = None
        for body in sorted(self._higher(surface), key=lambda body: body.bounds[0, 2]):
            if lowest and body.bounds[0, 2] - surface.bounds[1, 2] > lowest.height - 1e-5:
                break
            room = headroom(surface, self._clear, body, _FLUSH)
            if room and (lowest is None or room.height < lowest.height):
                lowest = room
        return lowest

    @cached_property
    def _clear(self) -> shapely.Geometry:
        """Without this margin, a pier that stands in the road would be over its very edge."""
        return self.carriageway.difference(self.obstacles.buffer(0.02))

    def _higher(self, surface: Body) -> list[Body]:
        level = surface.top[..., 2].min() + _FLUSH
        return [body for body in near(self.structure, surface.plan) if body.bounds[1, 2] > level]


def bodies(items: Sequence[Member | Other]) -> list[Body]:
    meshed = (item for item in items if item.element.mesh is not None and len(item.element.mesh.faces))
    return list({item.element.global_id: Body(item.element, item.role) for item in meshed}.values())


def roads(context: Context) -> list[Road]:
    """Those with the structure over them, a deck's own included, or else those that the project selects."""
    if roads not in context.cache:
        context.cache[roads] = list(_find(context))
    return list(context.cache[roads])


def ground_roads(context: Context) -> list[Road]:
    return [road for road in roads(context) if not road.on_deck]


def each_surface(
    rule: str, check: Callable[[Road, Body, Context], Check | None]
) -> Callable[[Context], Iterator[Check]]:
    """Runs a check on every piece of the surface of every road on the ground."""

    def run(context: Context) -> Iterator[Check]:
        for road in ground_roads(context):
            for surface in road.surfaces:
                try:
                    result = check(road, surface, context)
                except CannotCheck as why:
                    result = not_checked(surface.global_id, rule, why)
                if result is not None:
                    yield result

    return run


def _find(context: Context) -> Iterator[Road]:
    structure, selector = context.structure, settings(context).surface
    paving = bodies(
        [o for o in structure.others if (selector.matches(o.element, o.role) if selector else _is_paving(o))]
    )
    paving = [body for body in paving if len(body.faces)]
    if not paving:
        return
    tops = [body for body in paving if _is_uppermost(body, paving)]
    carried = {weight.global_id for weight in structure.weights}
    fixed = [o for o in structure.others if o.load_bearing or o.element.global_id in carried]
    parts = bodies(
        [*structure.members, *(o for o in fixed if o.role not in (*NEVER_IN_THE_WAY, Role.SURFACING))]
    )
    edging = [body for body in bodies(structure.others) if body.role in _EDGING and len(body.faces)]
    on_deck = {body: any(_lies_on(deck, body) for deck in structure.decks) for body in tops}
    for is_on_deck in (False, True):
        for group in _neighbours([body for body in tops if on_deck[body] == is_on_deck]):
            road = _road(group, edging, parts, is_on_deck)
            is_wide = not road.plan.buffer(-_NARROWEST / 2).is_empty
            if selector or (is_wide and not road.covered.is_empty):
                yield road


def _is_paving(other: Other) -> bool:
    """A covering is as likely to be a ceiling or cladding."""
    is_finish = other.element.ifc_class == "IfcCovering" and other.material.kind is not MaterialKind.ASPHALT
    return other.role is Role.SURFACING and (not is_finish or other.element.name_role is Role.SURFACING)


def _is_uppermost(body: Body, paving: list[Body]) -> bool:
    points, _ = plan_grid(body.plan, 1.0, 20)
    if not len(points):
        points = shapely.get_coordinates(body.plan.representative_point())
    own, hidden = plumb(body.solid, points).highest, np.zeros(len(points), bool)
    for other in near(paving, body.plan):
        rise = plumb(other.solid, points).highest - own
        hidden |= (rise > 1e-3) & (rise < 1.5)  # any higher, and it is the surfacing of a deck
    return bool(hidden.mean() < 0.5)


def _lies_on(deck: Deck, body: Body) -> bool:
    points, _ = plan_grid(body.plan, 1.0, 60)
    places = deck.to_deck(np.column_stack([points, np.zeros(len(points))]))
    within = shapely.contains_xy(deck.outline, *places.T)
    if not within.any():
        return False
    rise = plumb(body.solid, points[within]).highest - deck.to_world(places[within])[:, 2]
    return bool(((rise > -0.1) & (rise < 1.5)).mean() > 0.5)


def _neighbours(tops: list[Body]) -> list[list[Body]]:
    """The pieces of each road. An approach on its embankment is not part of the road that it crosses."""
    groups: list[list[Body]] = []
    for body in tops:
        joined = [group for group in groups if any(_adjoin(body, other) for other in group)]
        groups = [group for group in groups if group not in joined]
        groups.append([*(other for group in joined for other in group), body])
    return groups


def _adjoin(first: Body, second: Body) -> bool:
    if first.plan.distance(second.plan) > _WIDEST_MEDIAN:
        return False
    ends = shapely.points(shapely.get_coordinates(shapely.shortest_line(first.plan, second.plan)))
    return abs(first.level_near(ends[0]) - second.level_near(ends[1])) < 1.5


def _road(surfaces: list[Body], edging: list[Body], parts: list[Body], on_deck: bool) -> Road:
    bare = Road(tuple(surfaces), (), (), on_deck)

    def is_at_its_level(body: Body) -> bool:
        foot = body.solid.vertices[body.solid.vertices[:, 2].argmin()]
        return -1.5 < foot[2] - bare.level_near(shapely.Point(foot[:2])) < _KERB_HEIGHT

    own = [body for body in near(edging, bare.plan, BESIDE) if is_at_its_level(body)]
    taken = {body.global_id for body in (*surfaces, *own)}
    structure = [body for body in near(parts, bare.plan, BESIDE) if body.global_id not in taken]
    return Road(tuple(surfaces), tuple(own), tuple(structure), on_deck)
