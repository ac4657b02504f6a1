"""Where things are: 4 x 4 matrices in metres, and the items of a representation with theirs."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ..geometry.box import cross, norm
from ..model.arrays import Floats
from ..text import Text
from . import kernel
from .counts import ITEM_LIMIT, NESTING_LIMIT, SolidCounts
from .entities import Entity, File, Unreadable, get, is_a

_X, _Y, _Z = np.eye(3)


@dataclass(frozen=True, eq=False)
class Placed:
    item: Entity
    matrix: Floats

    def to_world(self, points: Floats) -> Floats:
        return points @ self.matrix[:3, :3].T + self.matrix[:3, 3]


def unit(vector: Floats) -> Floats:
    size = norm(vector)
    if not 1e-12 < size < np.inf:
        raise Unreadable(Text("a direction in it has no length"))
    return vector / size


def direction(entity: Entity | None, default: Floats) -> Floats:
    return (
        default if entity is None else unit(np.array((*get(entity, "DirectionRatios"), 0.0)[:3], dtype=float))
    )


class Placer:
    def __init__(self, file: File, scale: float) -> None:
        self.file, self.scale = file, scale
        self._counts = SolidCounts()
        self._placements: dict[int, Floats] = {}
        self._origins: dict[int, Floats] = {}  # of representation maps
        self._turns: dict[tuple[object, ...], Floats] = {}  # many members, bars or bolts share one

    def point(self, point: Entity) -> Floats:
        return np.array((*get(point, "Coordinates"), 0.0)[:3], dtype=float) * self.scale

    def axes(self, placement: Entity | None) -> Floats:
        """Of an IfcAxis2Placement."""
        if placement is None:
            return np.eye(4)
        axis, reference = get(placement, "Axis"), placement.RefDirection
        key = axis and axis.DirectionRatios, reference and reference.DirectionRatios
        if key not in self._turns:
            z = direction(axis, _Z)
            x = _squared(direction(reference, _X), z)
            self._turns[key] = _matrix(x, cross(z, x), z, np.zeros(3))
        return self._turned(key, placement.Location)

    def _turned(self, key: tuple[object, ...], origin: Entity) -> Floats:
        matrix = self._turns[key].copy()
        matrix[:3, 3] = self.point(origin)
        return matrix

    def world(self, placement: Entity | None, depth: int = 0) -> Floats:
        """Of an IfcObjectPlacement."""
        if placement is None:
            return np.eye(4)
        if depth > NESTING_LIMIT:
            raise Unreadable(Text("its placement refers to itself, or is nested too deeply"))
        if placement.id() not in self._placements:
            if placement.is_a("IfcLocalPlacement"):
                if placement.RelativePlacement is None:
                    raise Unreadable(Text("its placement is empty"))
                matrix = self.world(placement.PlacementRelTo, depth + 1) @ self.axes(
                    placement.RelativePlacement
                )
            else:
                matrix = self._along_alignment(placement, depth)
            self._placements[placement.id()] = matrix
        return self._placements[placement.id()]

    def items(self, product: Entity, representation: Entity) -> list[Placed]:
        """In world coordinates, with mapped items followed down to what they show."""
        start = self.world(product.ObjectPlacement)
        items = list(islice(self._items(representation, start, 0), ITEM_LIMIT + 1))
        if len(items) > ITEM_LIMIT:
            raise _too_many()
        return items

    def _items(self, representation: Entity, matrix: Floats, depth: int) -> Iterator[Placed]:
        if depth > NESTING_LIMIT:
            raise Unreadable(Text("its shape refers to itself, or is nested too deeply"))
        if not representation.Items:
            raise Unreadable(Text("its shape is empty"))
        for item in representation.Items:
            if item.is_a("IfcMappedItem"):
                source = item.MappingSource
                if source.id() not in self._origins:
                    if self._counts.of(source.MappedRepresentation) > ITEM_LIMIT:
                        raise _too_many()
                    self._origins[source.id()] = self.axes(source.MappingOrigin)
                moved = matrix @ self._operator(item.MappingTarget) @ self._origins[source.id()]
                yield from self._items(source.MappedRepresentation, moved, depth + 1)
            else:
                yield Placed(item, matrix)

    def _operator(self, operator: Entity) -> Floats:
        if not operator.is_a("IfcCartesianTransformationOperator3D"):
            raise Unreadable(Text("its {item} cannot be followed", item=operator.is_a()))
        first, second, origin, scale, third, *scales = map(operator.get_argument, range(len(operator)))
        key = (*(axis and axis.get_argument(0) for axis in (first, second, third)), scale, *scales)
        if key not in self._turns:
            z = direction(third, _Z)
            x = _squared(direction(first, _X), z)
            y = cross(z, x)
            if direction(second, y) @ y < 0:
                y = -y  # a mirror
            along_x = 1.0 if scale is None else scale
            along_y, along_z = (each or along_x for each in scales or (None, None))
            self._turns[key] = _matrix(x * along_x, y * along_y, z * along_z, np.zeros(3))
        return self._turned(key, origin)

    def _along_alignment(self, placement: Entity, depth: int) -> Floats:
        try:
            return kernel.placement_matrix(self.file, placement)
        except Unreadable:
            stated = get(placement, "CartesianPosition")
            if not is_a(stated, "IfcAxis2Placement3D"):
                raise Unreadable(Text("its {item} cannot be followed", item=placement.is_a())) from None
            return self.world(get(placement, "PlacementRelTo"), depth + 1) @ self.axes(stated)


def _too_many() -> Unreadable:
    return Unreadable(Text("it holds more than {limit} solids", limit=ITEM_LIMIT))


def _squared(x: Floats, z: Floats) -> Floats:
    if abs(x @ z) > 1 - 1e-12:
        x = _Y if abs(z[0]) > 0.9 else _X
    return unit(x - (x @ z) * z)


def _matrix(x: Floats, y: Floats, z: Floats, origin: Floats) -> Floats:
    matrix = np.eye(4)
    matrix[:3] = np.array([x, y, z, origin]).T
    return matrix
