"""The frame model: nodes with six freedoms, joined by segments and links, held by supports.

Six-component arrays are ordered x, y, z, then rotation about x, y, z.
"""

import math
from dataclasses import dataclass

import numpy as np

from .arrays import Floats
from .materials import Material
from .sections import Section

RIGID = np.inf
Releases = tuple[bool, bool, bool, bool, bool, bool]
CONTINUOUS: Releases = (False, False, False, False, False, False)
PINNED: Releases = (False, False, False, False, True, True)


@dataclass(frozen=True, eq=False, slots=True)
class Segment:
    """A prismatic beam from `start` to `end`, tied to its nodes by rigid offsets."""

    global_id: str
    nodes: tuple[int, int]
    start: Floats  # on the centroid
    end: Floats
    up: Floats  # local z, square to the axis; local y is z cross x
    section: Section
    material: Material
    weight: float = 0.0  # its own, in N/m
    releases: tuple[Releases, Releases] = (CONTINUOUS, CONTINUOUS)  # in local axes
    bending_factor: float = 1.0  # on iy and torsion, for cracking
    shear_area: float = RIGID  # in both planes; a finite one adds shear deformation

    @property
    def length(self) -> float:
        return math.dist(self.start.tolist(), self.end.tolist())


@dataclass(frozen=True, eq=False, slots=True)
class Link:
    """A spring at `point`, tied to each of two nodes by a rigid offset: a bearing, or a seat."""

    global_id: str
    nodes: tuple[int, int]  # the one carried, then the one that carries it
    point: Floats
    axes: Floats  # (3, 3), a unit vector per row
    stiffness: Floats  # (6,) in those axes: 0 is free, RIGID is held


@dataclass(frozen=True, eq=False, slots=True)
class Support:
    """Where load leaves the model: a spring to the ground at `point`, offset rigidly from its node."""

    global_id: str
    node: int
    point: Floats
    axes: Floats
    stiffness: Floats


@dataclass(frozen=True, eq=False)
class Frame:
    """It may hold several separate structures. Each is solved, or found to be a mechanism, alone."""

    nodes: Floats  # (n, 3) in world coordinates, which may be far from the origin
    segments: tuple[Segment, ...]
    links: tuple[Link, ...] = ()
    supports: tuple[Support, ...] = ()
