"""The rigid bodies that meet the ground: caps, footings and abutments, each perhaps of several elements."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely

from ifccheck.geometry.box import axes_along, long_side
from ifccheck.geometry.solid import Outline, Solid
from ifccheck.model.arrays import UP, Floats
from ifccheck.model.elements import Element
from ifccheck.model.roles import Role
from ifccheck.model.structure import Member, Other, Structure, Weight

from ..index import index_of

_BLOCKS = {Role.ABUTMENT, Role.CAP, Role.FOOTING, Role.WALL, Role.CORBEL, Role.PIER_HEAD}
_SKIN = 0.01  # m; a cut this far inside a face misses its edges


@dataclass(frozen=True, eq=False)
class Body:
    node: int
    parts: tuple[Other, ...]  # the one that stands lowest comes first
    weights: tuple[Weight, ...]  # all that hangs on its node
    bearings: tuple[int, ...]  # the links that it carries
    piles: tuple[Member, ...]
    built_in: tuple[Member, ...]  # columns, and the beams of an integral bridge
    support: int | None  # the ground under a spread base
    heads: tuple[float, ...]  # the level at which each pile meets it

    @property
    def global_id(self) -> str:
        return self.parts[0].element.global_id

    @property
    def elements(self) -> list[tuple[Element, Role]]:
        return [(part.element, part.role) for part in self.parts]

    @cached_property
    def solid(self) -> Solid:
        return Solid.of(*(part.element.mesh for part in self.parts if part.element.mesh))

    @property
    def underside(self) -> float:
        """Piles may be one element with their cap, and then the solid reaches to their tips."""
        is_one = any(pile.element is part.element for pile in self.piles for part in self.parts)
        return min(self.heads) if is_one else self.solid.bottom

    @cached_property
    def footprint(self) -> Outline:
        return plan_cut(self.solid, self.underside)

    @cached_property
    def centre(self) -> Floats:
        """Of the underside."""
        return np.append(self.footprint.centroid.coords[0], self.underside)

    @cached_property
    def axes(self) -> Floats:
        """x runs across the base's shorter way, and z up."""
        along = np.append(long_side(shapely.get_coordinates(self.footprint)), 0.0)
        return axes_along(np.cross(along, UP))


def plan_cut(solid: Solid, level: float) -> Outline:
    """Just above a level, in world x and y."""
    origin = np.append(solid.vertices[0, :2], level + _SKIN)
    cut = solid.slice(origin, np.eye(3)[[2, 0, 1]])
    if not cut.area:
        return solid.plan_hull
    # Piles that reach into a cap are often cut out of it.
    filled = shapely.union_all([shapely.Polygon(part.exterior) for part in shapely.get_parts(cut)])
    return shapely.transform(filled, lambda points: points + origin[:2])


@lru_cache(maxsize=2)
def bodies_of(structure: Structure) -> tuple[Body, ...]:
    frame, index = structure.frame, index_of(structure)
    blocks = {
        other.element.global_id: other
        for other in structure.others
        if other.load_bearing and other.role in _BLOCKS and other.element.mesh
    }
    weights: dict[int, list[Weight]] = defaultdict(list)
    for weight in structure.weights:
        weights[weight.node].append(weight)
    bodies = []
    for node, hung in weights.items():
        own = sorted(
            (w for w in hung if w.global_id in blocks and w.role in _BLOCKS), key=lambda w: w.point[2]
        )
        if not own:
            continue
        parts = [blocks[global_id] for global_id in dict.fromkeys(weight.global_id for weight in own)]
        meeting = index.members_at([node])
        piles = tuple(member for member in meeting if member.role is Role.PILE)
        body = Body(
            node,
            tuple(sorted(parts, key=_bottom)),
            tuple(hung),
            tuple(i for i in index.links_at.numbers([node]) if frame.links[i].nodes[1] == node),
            piles,
            tuple(member for member in meeting if member.role is not Role.PILE),
            next((i for i in index.supports_at.numbers([node]) if frame.supports[i].stiffness.all()), None),
            tuple(float(frame.segments[pile.segments[-1]].end[2]) for pile in piles),
        )
        if body.piles or body.support is not None:
            bodies.append(body)
    return tuple(bodies)


def _bottom(part: Other) -> float:
    return round(float(part.element.mesh.vertices[:, 2].min()), 2) if part.element.mesh else np.inf
