"""The points, lines and restraints of an analytical model."""

import numpy as np

from ..model.arrays import Floats
from ..model.frame import RIGID
from ..text import Text
from .bodies import representation
from .entities import Entity, Unreadable, get, is_a, related
from .placement import Placed, Placer
from .units import Units

SAME_POINT = 0.001  # m


def _reference_items(product: Entity, placer: Placer) -> list[Placed]:
    shapes = related(get(product, "Representation"), "Representations")
    shape = representation(product, ["reference"]) or next(iter(shapes), None)
    return [] if shape is None else placer.items(product, shape)


def vertex(product: Entity, placer: Placer) -> Floats | None:
    """Where a connection or a point load is. IFC2X3 may give only a placement."""
    for placed in _reference_items(product, placer):
        return placed.to_world(placer.point(placed.item.VertexGeometry))
    return None if product.ObjectPlacement is None else placer.world(product.ObjectPlacement)[:3, 3]


def edge(product: Entity, placer: Placer) -> tuple[Floats, Floats] | None:
    items = _reference_items(product, placer)
    if not items:
        return None
    item, is_forward = items[0].item, True
    if item.is_a("IfcOrientedEdge"):
        item, is_forward = item.EdgeElement, item.Orientation
    curve = get(item, "EdgeGeometry")
    is_straight = curve is None or is_a(curve, "IfcLine") or len(related(curve, "Points")) == 2
    if len(items) > 1 or not is_straight:
        raise Unreadable(Text("it is not one straight line"))
    start, end = (
        items[0].to_world(placer.point(each.VertexGeometry)) for each in (item.EdgeStart, item.EdgeEnd)
    )
    if np.linalg.norm(end - start) < SAME_POINT:
        raise Unreadable(Text("it has no length"))
    return (start, end) if is_forward else (end, start)


def stiffness(condition: Entity, units: Units, unset: float) -> Floats:
    """The six stiffnesses of an IfcBoundaryNodeCondition. IFC2X3 writes -1 for rigid."""
    if not condition.is_a("IfcBoundaryNodeCondition"):
        raise Unreadable(Text("its restraint is an {name}", name=condition.is_a()))
    values = []
    for index in range(6):
        value = condition[1 + index]
        value = value.wrappedValue if hasattr(value, "wrappedValue") else value
        if value is None:
            values.append(unset)
        elif value is True or value < 0:
            values.append(RIGID)
        else:
            values.append(value * units.factor("LINEARSTIFFNESS" if index < 3 else "ROTATIONALSTIFFNESS"))
    if np.isnan(values).any():
        raise Unreadable(Text("its unit of stiffness is not defined"))
    return np.array(values, dtype=float)
