"""Solids as IFC geometry, in the form and length unit of a style."""

from collections.abc import Sequence
from typing import Any

import ifcopenshell
import numpy as np
import shapely
from shapely import Polygon

from ifccheck.model.arrays import Floats

from .parts import Extrusion, Part, Rod, Vector
from .profiles import Profile
from .style import METRES_PER_UNIT, Style

Entity = Any
# Revit keeps the parameters of these, and writes other sections as outlines.
REVIT_PARAMETRIC = {
    "IfcIShapeProfileDef",
    "IfcCircleHollowProfileDef",
    "IfcCircleProfileDef",
    "IfcRectangleProfileDef",
}
KINDS = {"brep": "Brep", "faceset": "Tessellation"}


class Shapes:
    def __init__(self, file: ifcopenshell.file, style: Style) -> None:
        self.new = file.create_entity
        self.style = style
        self.scale = 1 / METRES_PER_UNIT[style.unit]
        self._shared: dict[tuple[Any, ...], Entity] = {}
        self.world = self.placement(np.zeros(3), np.eye(3))
        self.context = self.new("IfcGeometricRepresentationContext", None, "Model", 3, 1e-5, self.world)
        self._body = self.new(
            "IfcGeometricRepresentationSubContext",
            ContextIdentifier="Body",
            ContextType="Model",
            ParentContext=self.context,
            TargetView="MODEL_VIEW",
        )

    def placement(self, origin: Vector, axes: Floats) -> Entity:
        z, x = (self._once("IfcDirection", _numbers(axes[row], 12)) for row in (2, 0))
        return self._once("IfcAxis2Placement3D", self._point(origin), z, x)

    def body(self, part: Part) -> tuple[Entity, Entity]:
        """The part's placement, and its shape in that placement."""
        first = part.solids[0]
        origin, axes = (first.path[0], np.eye(3)) if isinstance(first, Rod) else (first.origin, first.axes)
        items = [item for solid in part.solids for item in self._items(solid, origin, axes)]
        kind = (
            "AdvancedSweptSolid" if isinstance(first, Rod) else KINDS.get(self.style.geometry, "SweptSolid")
        )
        shape = self.new("IfcShapeRepresentation", self._body, "Body", kind, items)
        if part.copies is not None:
            shape = self._mapped(shape, part.copies @ axes.T)
        elif self.style.geometry == "mapped":
            shape = self._mapped(shape, np.zeros((1, 3)))
        return self.placement(origin, axes), self.new("IfcProductDefinitionShape", None, None, [shape])

    def _mapped(self, shape: Entity, offsets: Floats) -> Entity:
        source = self.new("IfcRepresentationMap", self.world, shape)
        moves = [
            self._once("IfcCartesianTransformationOperator3D", None, None, self._point(offset))
            for offset in offsets
        ]
        items = [self.new("IfcMappedItem", source, move) for move in moves]
        return self.new("IfcShapeRepresentation", self._body, "Body", "MappedRepresentation", items)

    def _items(self, solid: Extrusion | Rod, origin: Floats, axes: Floats) -> list[Entity]:
        if isinstance(solid, Rod):
            path = self._polyline((solid.path - origin) @ axes.T)
            limits = (0.0, len(solid.path) - 1.0) if self.style.schema == "IFC2X3" else ()
            return [self.new("IfcSweptDiskSolid", path, self.size(solid.diameter / 2), None, *limits)]
        at, turned = axes @ (solid.origin - origin), solid.axes @ axes.T
        if self.style.geometry in KINDS:
            build = self._brep if self.style.geometry == "brep" else self._face_set
            return [
                build(polygon, _corners(polygon, solid.depth) @ turned + at)
                for polygon in solid.profile.polygons
            ]
        position, upwards = self.placement(at, turned), self._once("IfcDirection", (0.0, 0.0, 1.0))
        return [
            self.new("IfcExtrudedAreaSolid", area, position, upwards, self.size(solid.depth))
            for area in self._areas(solid.profile)
        ]

    def _areas(self, profile: Profile) -> list[Entity]:
        name = profile.name("*" if self.style.exporter == "tekla" else "x") or None
        kept = self.style.exporter != "revit" or profile.ifc_class in REVIT_PARAMETRIC
        if profile.ifc_class and kept and self.style.geometry != "outline":
            position = self._once("IfcAxis2Placement2D", self._point((0, 0)))
            sizes = {key: self.size(value) for key, value in profile.attributes.items()}
            return [
                self._once(
                    profile.ifc_class, ProfileType="AREA", ProfileName=name, Position=position, **sizes
                )
            ]
        return [self._outline(polygon, name) for polygon in profile.polygons]

    def _outline(self, polygon: Polygon, name: str | None) -> Entity:
        outer, *inner = (self._polyline(np.array(ring.coords)) for ring in shapely.get_rings(polygon))
        if inner:
            return self._once("IfcArbitraryProfileDefWithVoids", "AREA", name, outer, tuple(inner))
        return self._once("IfcArbitraryClosedProfileDef", "AREA", name, outer)

    def _brep(self, polygon: Polygon, corners: Floats) -> Entity:
        points = [self._point(corner) for corner in corners]
        rings, top = _rings(polygon), len(corners) // 2

        def face(loops: Sequence[Sequence[int]]) -> Entity:
            outer, *inner = (self.new("IfcPolyLoop", [points[i] for i in loop]) for loop in loops)
            holes = [self.new("IfcFaceBound", loop, True) for loop in inner]
            return self.new("IfcFace", [self.new("IfcFaceOuterBound", outer, True), *holes])

        key = ("brep", *(point.id() for point in points))
        if key not in self._shared:
            ends = [[ring[::-1] for ring in rings], [[i + top for i in ring] for ring in rings]]
            faces = [face(loops) for loops in ends + [[side] for side in _sides(rings, top)]]
            self._shared[key] = self.new("IfcClosedShell", faces)
        return self.new("IfcFacetedBrep", self._shared[key])

    def _face_set(self, polygon: Polygon, corners: Floats) -> Entity:
        top = len(corners) // 2
        index = {tuple(point): i for i, point in enumerate(_corners(polygon, 0)[:top, :2])}
        pieces = shapely.orient_polygons(shapely.constrained_delaunay_triangles(polygon).geoms)
        end = np.array([[index[point] for point in piece.exterior.coords[:3]] for piece in pieces])
        sides = np.array(_sides(_rings(polygon), top))
        triangles = np.vstack([end[:, ::-1], end + top, sides[:, :3], sides[:, [0, 2, 3]]]) + 1
        points = self.new("IfcCartesianPointList3D", (corners * self.scale).round(8).tolist())
        return self.new(
            "IfcTriangulatedFaceSet", Coordinates=points, Closed=True, CoordIndex=triangles.tolist()
        )

    def size(self, metres: float) -> float:
        return round(float(metres) * self.scale, 8)

    def _point(self, point: Vector) -> Entity:
        return self._once("IfcCartesianPoint", tuple(self.size(value) + 0.0 for value in point))

    def _polyline(self, points: Floats) -> Entity:
        return self._once("IfcPolyline", tuple(self._point(point) for point in points))

    def _once(self, ifc_class: str, *values: Any, **named: Any) -> Entity:
        key = (ifc_class, _key(values), _key(tuple(named.items())))
        if key not in self._shared:
            self._shared[key] = self.new(ifc_class, *values, **named)
        return self._shared[key]


def _key(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(_key(item) for item in value)
    return value.id() if isinstance(value, ifcopenshell.entity_instance) else value


def _numbers(vector: Floats, digits: int) -> tuple[float, ...]:
    return tuple(round(float(value), digits) + 0.0 for value in vector)


def _corners(polygon: Polygon, depth: float) -> Floats:
    """Every ring's corners on the first face, then on the last."""
    flat = np.vstack([np.array(ring.coords)[:-1] for ring in shapely.get_rings(polygon)])
    return np.vstack([np.column_stack([flat, np.full(len(flat), level)]) for level in (0.0, depth)])


def _rings(polygon: Polygon) -> list[list[int]]:
    ends = np.cumsum([len(ring.coords) - 1 for ring in shapely.get_rings(polygon)]).tolist()
    return [list(range(start, end)) for start, end in zip([0, *ends], ends, strict=False)]


def _sides(rings: list[list[int]], top: int) -> list[list[int]]:
    return [
        [a, b, b + top, a + top] for ring in rings for a, b in zip(ring, ring[1:] + ring[:1], strict=True)
    ]
