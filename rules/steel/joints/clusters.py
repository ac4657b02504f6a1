"""Bolts that pass through the same steel plies, and the room that each ply leaves around them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon

from ifccheck.checking.rule import Context
from ifccheck.geometry.section_properties import Outline
from ifccheck.model.arrays import Floats
from ifccheck.model.materials import Material, MaterialKind
from ifccheck.model.structure import BoltedJoint, Member, Other, Ply

from ..formulas.bolts import Bolt
from ..settings import settings_of, standard_of

HEADINGS = 72  # directions in which the room around a bolt is measured


@dataclass(frozen=True, eq=False)
class Layer:
    """A steel ply, with its bolt holes filled in."""

    global_id: str
    name: str
    material: Material
    fy_given: bool
    thickness: float
    level: float
    outline: Outline


@dataclass(frozen=True, eq=False)
class Cluster:
    """`places`, and the layers' outlines and levels, are in `axes` from `origin`, with z along the bolts."""

    global_id: str  # that its checks are filed under
    bolt: Bolt
    origin: Floats
    axes: Floats
    places: Floats  # (bolts, 2)
    layers: tuple[Layer, ...]

    @cached_property
    def points(self) -> Floats:
        """In the world, halfway through the layers."""
        return self.points_in((self.layers[0].level + self.layers[-1].level) / 2)

    def points_in(self, level: float) -> Floats:
        return self.origin + self.places @ self.axes[:2] + level * self.axes[2]

    @cached_property
    def room(self) -> dict[Layer, Floats]:
        """(bolts, HEADINGS): the clear distance from each hole to the edge or to the next hole."""
        angles = np.arange(HEADINGS) * 2 * np.pi / HEADINGS
        ways, radius = np.column_stack([np.cos(angles), np.sin(angles)]), self.bolt.hole / 2
        arms = self.places[None] - self.places[:, None]
        ahead = arms @ ways.T
        aside = (arms**2).sum(axis=2)[..., None] - ahead**2
        entry = ahead - np.sqrt((radius**2 - aside).clip(0))
        to_hole = np.where((ahead > 1e-6) & (aside < radius**2), entry, np.inf).min(axis=1)
        return {
            layer: (np.minimum(to_edge(layer.outline, self.places, ways), to_hole) - radius).clip(1e-4)
            for layer in self.layers
        }

    def clear_along(self, layer: Layer, pushes: Floats) -> Floats:
        """The room in the direction of each push (sets, bolts, 2): the less of the two nearest headings."""
        turn = np.arctan2(pushes[..., 1], pushes[..., 0]) / (2 * np.pi) * HEADINGS
        bolts = np.arange(len(self.places))
        before, after = (np.floor(turn + 0.02).astype(int), np.ceil(turn - 0.02).astype(int))
        return np.minimum(*(self.room[layer][bolts, heading % HEADINGS] for heading in (before, after)))


def to_edge(outline: Outline, places: Floats, ways: Floats) -> Floats:
    """(places, ways): how far it is to the boundary along each unit vector. Zero from outside."""
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(outline))]
    starts = np.vstack([ring[:-1] for ring in rings]) @ [1, 1j]
    sides = np.vstack([np.diff(ring, axis=0) for ring in rings]) @ [1, 1j]
    arms, heading = (starts - (places @ [1, 1j])[:, None])[:, None], (ways @ [1, 1j])[:, None]
    with np.errstate(divide="ignore", invalid="ignore"):
        slant = (heading.conj() * sides).imag
        distance, share = (arms.conj() * sides).imag / slant, (arms.conj() * heading).imag / slant
    found = np.where((distance >= 0) & (np.abs(share - 0.5) <= 0.5 + 1e-9), distance, np.inf).min(axis=2)
    return np.where(shapely.contains_xy(outline, *places.T)[:, None], found, 0.0)


def items_of(context: Context) -> dict[str, Member | Other]:
    if "steel.items" not in context.cache:
        structure = context.structure
        items: list[Member | Other] = [*structure.others, *structure.members]
        context.cache["steel.items"] = {item.element.global_id: item for item in items}
    found: dict[str, Member | Other] = context.cache["steel.items"]
    return found


def modelled_clusters(context: Context) -> Iterator[Cluster]:
    """One group may hold several, as on both sides of a splice."""
    items = items_of(context)
    for joint in context.structure.bolted:
        plies = [
            ply for ply in joint.plies if _is_steel(items.get(ply.global_id)) and not ply.outline.is_empty
        ]
        by_plies: dict[tuple[Ply, ...], list[int]] = defaultdict(list)
        for index in range(len(joint.group.starts)):
            by_plies[tuple(ply for ply in plies if index in ply.bolts)].append(index)
        origin, bolt = joint.group.starts[0], bolt_of(joint, context)
        places = (joint.group.starts - origin) @ joint.axes[:2].T
        for crossed, bolts in by_plies.items():
            if crossed and not joint.group.anchor:
                layers = tuple(_layer(ply, items[ply.global_id], context) for ply in crossed)
                yield Cluster(joint.group.global_id, bolt, origin, joint.axes, places[bolts], layers)


def bolt_of(joint: BoltedJoint, context: Context) -> Bolt:
    """As modelled, then as the project file corrects it."""
    group, item = joint.group, items_of(context).get(joint.group.global_id)
    size, hole, allowable = group.diameter, group.hole_diameter, None
    grade = None if group.holes_only else group.grade
    for entry in settings_of(context.project).bolts:
        if item and entry.matches(item.element, item.role):
            size, hole = (entry.diameter, None) if entry.diameter else (size, hole)
            grade, allowable = entry.grade or grade, entry.allowable or allowable
    return Bolt(standard_of(context.project), size, grade, hole, allowable)


def _is_steel(item: Member | Other | None) -> bool:
    """A plate of no known material may be steel, and then its grade is asked for."""
    return item is not None and item.material.kind in (MaterialKind.STEEL, MaterialKind.UNKNOWN)


def _layer(ply: Ply, item: Member | Other, context: Context) -> Layer:
    def filled(part: Polygon) -> Polygon:
        return Polygon(part.exterior, [hole for hole in part.interiors if hole.length > 0.2])

    outline = shapely.union_all([filled(part) for part in shapely.get_parts(ply.outline)])
    given = context.project.corrections(item.element, item.role).fy is not None
    return Layer(ply.global_id, item.element.name, item.material, given, ply.thickness, ply.level, outline)
