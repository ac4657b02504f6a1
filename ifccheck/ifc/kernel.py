"""The calls into ifcopenshell's geometry kernel. Everything it returns is in metres."""

import math
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import ifcopenshell
import ifcopenshell.geom
import numpy as np
import shapely
from shapely.errors import ShapelyError

from ..model.arrays import Floats
from ..model.elements import Mesh
from ..text import Text
from .entities import Entity, File, Unreadable, is_a
from .soundness import require_sound

# The mesher's angular and linear deflections.
_FINE = 0.2, 1e-3  # a circle gets 63 sides, and loses 0.2 % of its area
_COARSE = 0.6, 5e-3  # 21 sides, and 1.5 %
_FILLETS = 0.2, 5e-5  # bare edges are divided by the linear deflection alone


@cache
def _settings(deflections: tuple[float, float] = _FINE, curves: bool = False) -> Any:
    settings = ifcopenshell.geom.settings()
    settings.set("mesher-angular-deflection", deflections[0])
    settings.set("mesher-linear-deflection", deflections[1])
    settings.set("no-normals", True)
    if curves:
        settings.set("dimensionality", ifcopenshell.ifcopenshell_wrapper.CURVES_SURFACES_AND_SOLIDS)
    return settings


@contextmanager
def _silenced() -> Iterator[None]:
    """The kernel prints debugging text straight to the process's standard output."""
    try:
        sys.stdout.flush()
        saved = os.dup(1)
    except (AttributeError, OSError, ValueError):  # there is no standard output
        yield
        return
    nowhere = os.open(os.devnull, os.O_WRONLY)
    try:
        os.dup2(nowhere, 1)
        yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)
        os.close(nowhere)


def _create(settings: Any, *entities: Entity) -> Any:
    ifcopenshell.get_log()  # empties it
    try:
        with _silenced():
            return ifcopenshell.geom.create_shape(settings, *entities)
    except RuntimeError:
        raise Unreadable(Text("its {item} cannot be turned into a solid", item=entities[-1].is_a())) from None


def _mesh(geometry: Any, matrix: Floats | None = None) -> Mesh:
    vertices = np.frombuffer(geometry.verts_buffer, dtype=np.float64).reshape(-1, 3)
    faces = np.frombuffer(geometry.faces_buffer, dtype=np.int32).reshape(-1, 3).astype(np.int64)
    return Mesh(vertices.copy() if matrix is None else vertices @ matrix[:3, :3].T + matrix[:3, 3], faces)


def _matrix(transformation: Any) -> Floats:
    return np.array(transformation.matrix).reshape(4, 4).T


def item_mesh(file: File, item: Entity, coarse: bool = False) -> tuple[Mesh, bool]:
    """Of a solid, and whether every cut in it was made."""
    require_sound(file, item)
    mesh = _mesh(_create(_settings(_COARSE if coarse else _FINE), item))
    if not len(mesh.faces):
        raise Unreadable(Text("its {item} cannot be turned into a solid", item=item.is_a()))
    return mesh, "[error]" not in ifcopenshell.get_log()


def profile_outline(file: File, profile: Entity) -> shapely.Geometry:
    require_sound(file, profile)
    is_round = is_a(profile, "IfcCircleProfileDef", "IfcEllipseProfileDef")
    has_fillets = profile.is_a("IfcParameterizedProfileDef") and not is_round
    geometry = _create(_settings(_FILLETS if has_fillets else _FINE), profile)
    if not (has_fillets or geometry.faces_buffer):
        geometry = _create(_settings(_FILLETS), profile)
    mesh = _mesh(geometry)
    # The kernel leaves noise of about 1e-10 m, which would make straight edges crooked.
    points = mesh.vertices[:, :2].round(8)
    if len(mesh.faces):
        pieces = shapely.polygons(points[mesh.faces])
    else:  # a parametric profile without a hole comes as a loop of edges
        edges = np.frombuffer(geometry.edges_buffer, dtype=np.int32).reshape(-1, 2)
        pieces = shapely.get_parts(shapely.polygonize(shapely.linestrings(points[edges])))
    return shapely.simplify(_union(pieces[shapely.area(pieces) > 0]), 1e-8)


def _union(pieces: np.ndarray) -> shapely.Geometry:
    """The quick way holds where they meet edge to edge, as all but those of a composite profile do."""
    with suppress(ShapelyError):
        union = shapely.coverage_union_all(pieces)
        if union.is_valid and math.isclose(union.area, shapely.area(pieces).sum()):
            return union
    return shapely.union_all(pieces)


def curve_points(file: File, curve: Entity) -> Floats:
    require_sound(file, curve)
    return _mesh(_create(_settings(curves=True), curve)).vertices


def frames_along(file: File, curve: Entity, distances: Sequence[float]) -> list[Floats]:
    """On an alignment curve: matrices whose x is the tangent and whose y points to the left."""
    require_sound(file, curve)
    with _silenced():
        function = ifcopenshell.geom.map_shape(_settings(), curve)
        evaluator = ifcopenshell.ifcopenshell_wrapper.function_item_evaluator(_settings(), function)
        return [np.array(evaluator.evaluate(distance)) for distance in distances]


def placement_matrix(file: File, placement: Entity) -> Floats:
    require_sound(file, placement)
    return _matrix(_create(_settings(), placement))


def product_mesh(product: Entity, representation: Entity) -> tuple[Mesh, bool]:
    """In world coordinates less its openings, and whether every cut was made."""
    shape = _create(_settings(), product, representation)
    return _mesh(shape.geometry, _matrix(shape.transformation)), "[error]" not in ifcopenshell.get_log()


def product_meshes(file: File, products: Sequence[tuple[Entity, Entity]]) -> Iterator[tuple[int, Mesh]]:
    """`product_mesh` for many, on all cores. It leaves out any that gave trouble."""
    wanted = {product.id(): (str(body.id()), product.GlobalId) for product, body in products}
    ifcopenshell.get_log()
    meshes = {}
    with _silenced():
        threads = min(os.cpu_count() or 1, 8)
        shapes = ifcopenshell.geom.iterator(
            _settings(), file, threads, include=[pair[0] for pair in products]
        )
        for shape in shapes:
            if shape.id in wanted and shape.geometry.id.split("-")[0] == wanted[shape.id][0]:
                meshes[shape.id] = _mesh(shape.geometry, _matrix(shape.transformation))
    errors = [line for line in ifcopenshell.get_log().splitlines() if "[error]" in line]
    blamed = {step_id for step_id in meshes for line in errors if f"{{{wanted[step_id][1]}}}" in line}
    if all("{" in line for line in errors):
        yield from ((step_id, mesh) for step_id, mesh in meshes.items() if step_id not in blamed)
