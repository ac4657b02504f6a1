"""Solids that differ only in place share their measurements."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..model.arrays import Floats
from ..model.elements import Mesh
from .box import Box
from .solid import Solid
from .surface import Surface

_SAME = 1.01e-7  # m; not round, as points drawn on round numbers would fall on either side of a step


@dataclass(frozen=True, eq=False)
class _Copy(Solid):
    """The same shape in another place, which borrows what has been measured of the original."""

    copied: Solid

    @property
    def original(self) -> Solid:
        return self.copied

    @cached_property
    def surface(self) -> Surface:
        return self.original.surface

    @cached_property
    def face_areas(self) -> Floats:
        return self.original.face_areas

    @cached_property
    def _several(self) -> tuple[Solid, ...]:
        return tuple(_Copy(one.vertices + self.shift, one.faces, one) for one in self.original._several)

    @cached_property
    def _mass(self) -> tuple[float, Floats]:
        return self.original.volume, self.original.centroid + self.shift

    @cached_property
    def plan_box(self) -> Box:
        return self.original.plan_box.moved(self.shift)

    @cached_property
    def box(self) -> Box:
        return self.original.box.moved(self.shift)


def as_key(lengths: Floats) -> bytes:
    """The same for lengths that differ only by rounding."""
    return np.rint(lengths / _SAME).astype(np.int64).tobytes()


def solids_of(meshes: Iterable[Mesh]) -> Iterator[Solid]:
    """Exporters repeat a shape without saying so. Those that differ only in place are measured once."""
    originals: dict[bytes, Solid] = {}
    for mesh in meshes:
        solid = Solid.of(mesh)
        key = hashlib.sha256(as_key(solid.vertices - solid.vertices[0]) + solid.faces.tobytes()).digest()
        original = originals.setdefault(key, solid)
        yield solid if original is solid else _Copy(solid.vertices, original.faces, original)
