"""One item of a body as triangles, made once however many elements share it."""

import re
from contextlib import suppress

import numpy as np
import shapely
import shapely.affinity
from shapely.errors import ShapelyError

from ..geometry.box import cross
from ..geometry.section_properties import Outline
from ..model.arrays import UP, Floats
from ..model.elements import Mesh, Prism
from ..text import Text
from . import kernel
from .entities import DAMAGE, Entity, File, Unreadable
from .faces import FACETED, extruded, faceted_mesh
from .lofts import loft
from .placement import Placed, Placer, direction, unit
from .soundness import DEPTH_LIMIT, require_sound

_SQUARE = 1e-5  # radians


def moved(mesh: Mesh, matrix: Floats) -> Mesh:
    mirrored = cross(matrix[0, :3], matrix[1, :3]).dot(matrix[2, :3]) < 0
    return Mesh(
        mesh.vertices @ matrix[:3, :3].T + matrix[:3, 3], mesh.faces[:, ::-1] if mirrored else mesh.faces
    )


class Solids:
    def __init__(self, placer: Placer) -> None:
        self._placer = placer
        self._outlines: dict[int | str, Outline] = {}  # by step id, and by wording
        self._meshes: dict[tuple[int, bool], tuple[Mesh, bool]] = {}
        self._extrusions: dict[int, tuple[Outline, Floats, Floats]] = {}

    def mesh(self, placed: Placed, coarse: bool) -> tuple[Mesh, bool]:
        """In world coordinates, and whether every cut in it was made."""
        if placed.item.is_a() == "IfcExtrudedAreaSolid":
            return self._extruded(placed.item, placed.matrix), True
        key = placed.item.id(), coarse
        if key not in self._meshes:
            self._meshes[key] = self._build(placed.item, coarse)
        mesh, is_cut = self._meshes[key]
        return moved(mesh, placed.matrix), is_cut

    def outline(self, profile: Entity) -> Outline:
        if profile.id() not in self._outlines:
            wording = _wording(self._placer.file, profile)
            if wording not in self._outlines:
                outline = kernel.profile_outline(self._placer.file, profile)
                if not isinstance(outline, shapely.Polygon | shapely.MultiPolygon) or outline.is_empty:
                    raise Unreadable(Text("its profile has no area"))
                self._outlines[wording] = outline
            self._outlines[profile.id()] = self._outlines[wording]
        return self._outlines[profile.id()]

    def prism(self, placed: Placed) -> Prism | None:
        """With u, v and the sweep right-handed, even under a mirror."""
        if placed.item.is_a() != "IfcExtrudedAreaSolid":
            return None
        outline, position, sweep = self._extrusion(placed.item)
        matrix = placed.matrix @ position
        x, y, sweep = matrix[:3, 0], matrix[:3, 1], matrix[:3, :3] @ sweep
        along, u = unit(sweep), unit(x)
        if max(abs(u @ along), abs(unit(y) @ along)) > _SQUARE:
            return None
        v = unit(cross(along, u))
        if max(abs(x @ u - 1), abs(y @ u), abs(y @ v - 1)) > 1e-12:
            outline = shapely.affinity.affine_transform(outline, [x @ u, y @ u, 0, y @ v, 0, 0])
        return Prism(outline, matrix[:3, 3].copy(), u, v, sweep)

    def _extruded(self, item: Entity, matrix: Floats) -> Mesh:
        outline, position, sweep = self._extrusion(item)
        return moved(extruded(outline, sweep), matrix @ position)

    def _extrusion(self, item: Entity) -> tuple[Outline, Floats, Floats]:
        """Its outline, its position, and its sweep from there."""
        if item.id() not in self._extrusions:
            outline, sweep = self.outline(item.SweptArea), self._sweep(item)
            self._extrusions[item.id()] = outline, self._placer.axes(item.Position), sweep
        return self._extrusions[item.id()]

    def _sweep(self, item: Entity) -> Floats:
        if item.ExtrudedDirection is None or abs(item.Depth) * self._placer.scale < 1e-7:
            raise Unreadable(Text("its extrusion has no length"))
        return direction(item.ExtrudedDirection, UP) * item.Depth * self._placer.scale

    def _build(self, item: Entity, coarse: bool) -> tuple[Mesh, bool]:
        if item.is_a() == "IfcExtrudedAreaSolid":
            return self._extruded(item, np.eye(4)), True
        with suppress(KeyError, ShapelyError):  # a face that crosses itself, which the kernel can often mend
            if item.is_a() in FACETED:
                return faceted_mesh(item, self._placer.scale), True
            if item.is_a("IfcSectionedSolidHorizontal") and (lofted := loft(item, self._placer)):
                return lofted, True
        try:
            mesh, is_cut = kernel.item_mesh(self._placer.file, item, coarse)
            return mesh, is_cut or not item.is_a("IfcBooleanResult")
        except DAMAGE:
            if not item.is_a("IfcBooleanResult"):
                raise
        return self._build(uncut(item), coarse)[0], False


def _wording(file: File, root: Entity) -> str:
    """The same text for entities that say the same. Exporters write a profile again for each member."""
    require_sound(file, root)
    numbers: dict[str, str] = {}
    text = "".join(map(str, file.traverse(root)))
    return re.sub(r"#\d+", lambda found: numbers.setdefault(found[0], f"#{len(numbers)}"), text)


def uncut(item: Entity) -> Entity:
    """The solid that a chain of boolean operations starts from."""
    for _ in range(DEPTH_LIMIT):
        if not item.is_a("IfcBooleanResult"):
            return item
        item = item.FirstOperand
    raise Unreadable(Text("its definition refers to itself"))
