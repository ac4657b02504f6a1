"""The elements that a given load stands on, and the points at which it reaches them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from ifccheck.analysis.lumps import Lumps
from ifccheck.model.arrays import UP, Floats
from ifccheck.model.structure import Member, Other, Weight
from ifccheck.project.places import Keys
from ifccheck.project.selectors import Selector

from .outlines import cells, faces_of, faces_of_boxes, shadow
from .plan import Plan

REACH = np.array([1.0, 1.0, 5.0])  # m beyond the elements; a load may act well above what carries it
CELL, MOST_CELLS = 0.25, 2000


@dataclass(frozen=True, eq=False)
class Hosts:
    plan: Plan
    keys: Keys  # of the entry in the project file
    members: list[Member]
    others: list[Other]  # rigid bodies, and whatever else hangs from the frame
    weights: list[Weight]  # of those others

    @classmethod
    def of(cls, plan: Plan, keys: Keys, selector: Selector) -> "Hosts":
        structure = plan.structure
        members = [m for m in structure.members if m.segments and selector.matches(m.element, m.role)]
        hung = {weight.global_id for weight in structure.weights} - {m.global_id for m in members}
        others = [
            o for o in structure.others if o.element.global_id in hung and selector.matches(o.element, o.role)
        ]
        if not members and not others:
            message = "it selects nothing that is part of the analysed structure. Select what takes the load."
            raise plan.project.error((*keys, "on"), message)
        ids = {other.element.global_id for other in others}
        return cls(plan, keys, members, others, [w for w in structure.weights if w.global_id in ids])

    @cached_property
    def _shapes(self) -> list[Floats]:
        """The triangles of each element. A member of an analysis model may have only its sections."""
        shapes = [faces_of(other.element.mesh) for other in self.others if other.element.mesh]
        for member in self.members:
            mesh = member.element.mesh
            shapes.append(faces_of(mesh) if mesh else faces_of_boxes(self.plan.boxes(member.segments)))
        return shapes

    def at(self, points: Floats, sizes: Floats) -> Lumps:
        """Each point goes to the nearest element."""
        self._refuse_strays(points)
        frame = self.plan.structure.frame
        segments = np.array([i for m in self.members for i in (*m.segments, *m.cross_segments)], np.int64)
        gaps, parts = np.full((2, len(points)), np.inf), []
        if self.weights:
            gaps[0], nearest = KDTree([weight.point for weight in self.weights]).query(points)
            nodes = np.array([weight.node for weight in self.weights], np.int64)[nearest]
            hung = Lumps.on_nodes(frame, nodes, points, sizes)
        if len(segments):
            borne = Lumps.on_nearest(frame, segments, points, sizes)
            gaps[1] = np.linalg.norm(borne.points - borne.roots, axis=1)
            parts += self._onto_decks(borne.picked(gaps[1] <= gaps[0]))
        if self.weights:
            parts.append(hung.picked(gaps[0] < gaps[1]))
        return Lumps.joined(parts)

    def _onto_decks(self, lumps: Lumps) -> list[Lumps]:
        """A strip of slab stands for a width, and a load beside its axis does not twist it."""
        structure, parts = self.plan.structure, []
        for deck in (deck for deck in structure.decks if deck.slab and deck.carriers):
            slabs = (m for m in self.members if m.is_slab and m.global_id in deck.global_ids)
            own = np.isin(lumps.segments, [i for m in slabs for i in (*m.segments, *m.cross_segments)])
            if own.any():
                parts.append(Lumps.on_deck(structure.frame, deck, lumps.points[own], lumps.sizes[own]))
                lumps = lumps.picked(~own)
        return [*parts, lumps]

    def _refuse_strays(self, points: Floats) -> None:
        bounds = np.array([(shape.min(axis=(0, 1)), shape.max(axis=(0, 1))) for shape in self._shapes])
        near = np.zeros(len(points), bool)
        for low, high in bounds:
            near |= ((points > low - REACH) & (points < high + REACH)).all(axis=1)
        if not near.all():
            stray, low, high = (
                ", ".join(f"{value:.2f}" for value in point)
                for point in (points[~near][0], bounds[:, 0].min(axis=0), bounds[:, 1].max(axis=0))
            )
            raise self.plan.project.error(
                self.keys,
                f"the point ({stray}) is off the selected elements, which lie between ({low}) and ({high}) "
                "m. Give it in the model's coordinates.",
            )

    @property
    def are_bars(self) -> bool:
        return not self.others and not any(member.is_slab for member in self.members)

    def lengths(self) -> Lumps:
        """Along the axes of bars. Each lump's size is its length."""
        structure = self.plan.structure
        own = np.array([index for member in self.members for index in member.segments], np.int64)
        counts = 2 * self.plan.divisions[own]
        shares = np.concatenate([(np.arange(count) + 0.5) / count for count in counts])
        sizes = np.array([structure.frame.segments[index].length for index in own]) / counts
        return Lumps.on_axes(structure.frame, np.repeat(own, counts), shares, np.repeat(sizes, counts))

    def areas(self, way: Floats) -> Lumps:
        """Over what is seen of them when looking along `way`. Each lump's size is its area."""
        side = np.cross(way, UP) if abs(way[2]) < 0.99 else np.cross(way, [0.0, 1.0, 0.0])
        axes = np.array([side, np.cross(way, side), way])
        axes /= np.linalg.norm(axes, axis=1, keepdims=True)
        origin = self._shapes[0][0, 0]
        faces = (np.concatenate(self._shapes) - origin) @ axes.T
        seen = shadow(faces[..., :2])
        step = max(CELL, np.sqrt(shapely.envelope(seen).area / MOST_CELLS))
        places, sizes = cells(seen, step, step)
        return self.at(origin + np.column_stack([places, _front(faces, places)]) @ axes, sizes)


def _front(faces: Floats, places: Floats) -> Floats:
    """The depth of the first face at each place."""
    normals = np.cross(faces[:, 1] - faces[:, 0], faces[:, 2] - faces[:, 0])
    facing = np.abs(normals[:, 2]) > 1e-9
    faces, normals = faces[facing], normals[facing]
    place, face = shapely.STRtree(shapely.polygons(faces[..., :2])).query_nearest(shapely.points(places))
    rise = ((places[place] - faces[face, 0, :2]) * normals[face, :2]).sum(axis=1) / normals[face, 2]
    depths = np.full(len(places), np.inf)
    np.minimum.at(depths, place, faces[face, 0, 2] - rise)
    return depths.clip(faces[..., 2].min(), faces[..., 2].max())
