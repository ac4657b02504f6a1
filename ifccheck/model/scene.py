"""What pictures are drawn from: the solids, the rebuilt model and its diagrams."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from .arrays import Bools, Floats, Ints, Point
from .diagrams import Diagram
from .results import Results


@dataclass(frozen=True, eq=False)
class Scene:
    """World coordinates. An `owner` is an index into `global_ids`."""

    global_ids: tuple[str, ...]
    vertices: Floats  # (n, 3)
    faces: Ints  # (m, 3)
    face_owners: Ints
    nodes: Floats  # (nodes, 3)
    joints: Ints  # the nodes where different elements meet
    segment_ends: Floats  # (segments, 2, 3)
    segment_nodes: Ints  # (segments, 2); an end away from its node is a rigid offset
    segment_ups: Floats  # (segments, 3) local z
    segment_owners: Ints
    segment_released: Bools  # (segments, 2)
    link_points: Floats
    link_nodes: Ints  # (links, 2)
    support_points: Floats
    support_nodes: Ints
    support_held: Bools  # (supports, 6)
    diagrams: Mapping[str, Diagram]


@dataclass(frozen=True)
class Camera:
    position: Point
    direction: Point
    up: Point
    field_of_view: float = 60.0  # degrees, horizontal


@dataclass(frozen=True)
class Shot:
    camera: Camera | None = None  # None frames the selection, or else the whole model
    selected: tuple[str, ...] = ()  # drawn in colour with the rest faded; empty colours everything
    size: tuple[int, int] = (960, 600)


Renderer = Callable[[Scene, Results, Sequence[Shot]], list[bytes]]
"""Draws a PNG per shot, coloured by utilisation. Found at the entry point `ifccheck.renderer`."""
