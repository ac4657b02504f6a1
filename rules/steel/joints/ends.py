"""The ends of steel bars, and the bolts that the project file gives them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ifccheck.checking.rule import Context
from ifccheck.geometry.box import axes_along, cross, unit
from ifccheck.mapping.load import load_mappings
from ifccheck.model.arrays import Floats
from ifccheck.model.frame import Segment
from ifccheck.model.materials import MaterialKind
from ifccheck.model.sections import Section, Shape
from ifccheck.model.structure import Member
from ifccheck.text import Text

from ..formulas.bolts import Bolt
from ..profile import FLANGED, MAJOR, profile_of
from ..settings import Connection, settings_of, standard_of
from .clusters import Cluster, Layer

OVERHANG = 1.0  # the furthest that a solid is taken to run on past its end in the frame


@dataclass(frozen=True, eq=False)
class End:
    member: Member
    side: int  # 0 at its start and 1 at its end
    segment: Segment
    declared: Connection | None

    @cached_property
    def axes(self) -> Floats:
        return axes_along(self.segment.end - self.segment.start, self.segment.up)

    @property
    def inwards(self) -> Floats:
        return -self.axes[0] if self.side else self.axes[0]

    @cached_property
    def tip(self) -> Floats:
        """Where the solid ends, on the centroid."""
        node, mesh = (self.segment.start, self.segment.end)[self.side], self.member.element.mesh
        if mesh is None:
            return node
        depths = (mesh.vertices - node) @ self.inwards
        return node + depths[depths > -OVERHANG].min(initial=self.member.length / 2) * self.inwards

    def depth_of(self, points: Floats) -> Floats:
        return (points - self.tip) @ self.inwards

    @property
    def is_welded(self) -> bool:
        return self.declared is not None and self.declared.type == "welded"


def ends_of(member: Member, context: Context) -> Iterator[End]:
    if member.is_slab or not member.segments or member.material.kind is not MaterialKind.STEEL:
        return
    entries = settings_of(context.project).connections
    declared = next(
        (entry for entry in reversed(entries) if entry.matches(member.element, member.role)), None
    )
    for side in (0, 1):
        yield End(member, side, context.structure.frame.segments[member.segments[-side]], declared)


def declared_clusters(end: End, context: Context) -> Iterator[Cluster]:
    """Draws the bolts and plates that the project file describes."""
    given, project, member = end.declared, context.project, end.member
    if given is None or given.type == "welded":
        return
    assert given.rows and given.edge and given.plate_thickness and given.plate_grade
    keys = ("steel", "connections", settings_of(project).connections.index(given))
    if "steel.mappings" not in context.cache:
        context.cache["steel.mappings"] = load_mappings(project.mappings)
    plate = context.cache["steel.mappings"].material(given.plate_grade)
    if plate.fy is None:
        raise project.error((*keys, "plate_grade"), 'this is no steel grade. An example is "BJ 37".')
    faces = _faces(member.section, given.through)
    if not faces:
        message = f"{member.element.name!r} ({member.section.label}) has no {given.through} to bolt through."
        raise project.error((*keys, "through"), message)

    along = given.edge + np.arange(given.rows) * (given.pitch or 0.0)
    across = (np.arange(given.lines) - (given.lines - 1) / 2) * (given.gauge or 0.0)
    places = np.array([(x, y) for x in along for y in across])
    cover = shapely.box(
        -member.length, across[0] - given.edge, along[-1] + given.edge, across[-1] + given.edge
    )
    bolt = Bolt(standard_of(project), given.diameter, given.grade, None, given.allowable)
    fy_given = project.corrections(member.element, member.role).fy is not None
    for middle, normal, width, thickness in faces:
        out = normal @ end.axes[1:]
        strip = shapely.box(0, -width / 2, member.length, width / 2)
        own = Layer(member.global_id, member.element.name, member.material, fy_given, thickness, 0.0, strip)
        level = (thickness + given.plate_thickness) / 2
        outer, inner = (
            Layer("", Text("the joining plate"), plate, False, given.plate_thickness, side * level, cover)
            for side in (1, -1)
        )
        layers = (inner, own, outer) if given.plates == 2 else (own, outer)
        axes = np.array([end.inwards, cross(out, end.inwards), out])
        yield Cluster(member.global_id, bolt, end.tip + middle @ end.axes[1:], axes, places, layers)


def _faces(section: Section, through: str | None) -> list[tuple[Floats, Floats, float, float]]:
    """The middle, outward normal, width and thickness of each bolted plate, in the section's axes."""
    profile = profile_of(section)
    depth, width, web, flange = profile.plates
    left, bottom, right, top = section.outline.bounds
    y, z = np.eye(2)
    if profile.shape in FLANGED and through == "flanges":
        (b1, t1), (b2, t2) = profile.flanges or ((width, flange),) * 2
        middle = (left + right) / 2 * y
        return [(middle + (top - t1 / 2) * z, z, b1, t1), (middle + (bottom + t2 / 2) * z, -z, b2, t2)]
    if profile.shape is Shape.H and through == "web":
        return [(0 * y, y, depth, web)]
    if profile.shape is Shape.CHANNEL and through == "web":
        back = min(left, right, key=abs)
        return [((back - np.sign(back) * web / 2) * y, np.sign(back) * y, depth, web)]
    if profile.shape is Shape.RECTANGLE and through == "web":
        return [(0 * y, y, depth, width)]
    if profile.shape is Shape.DOUBLE_ANGLE and through == "leg":
        stem, normal, low, high = (z, y, bottom, top) if profile.web_axis == MAJOR else (y, z, left, right)
        return [
            ((low + high) / 2 * stem + side * web * normal, -side * normal, depth, web) for side in (1, -1)
        ]
    if profile.shape is Shape.ANGLE and through == "leg":
        ring = shapely.get_coordinates(section.outline.simplify(0.01 * web))
        longest = np.linalg.norm(np.diff(ring, axis=0), axis=1).argmax()
        middle, run = ring[longest : longest + 2].mean(axis=0), unit(ring[longest + 1] - ring[longest])
        normal = np.array([run[1], -run[0]]) * np.sign(middle @ [run[1], -run[0]])
        return [(middle - web / 2 * normal, normal, depth, web)]
    return []
