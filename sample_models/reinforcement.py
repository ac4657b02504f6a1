"""Bar cages, described as on a drawing: bar sizes and spacings in millimetres, the rest in metres."""

import math
from collections.abc import Sequence
from itertools import count

import numpy as np

from ifccheck.model.arrays import Floats

from .writer import Bridge, Vector
from .writer.parts import axes_along

GRADE = "BjTD 40"
TOP, BOTTOM = 1, -1
Reach = tuple[float, float]


def spaced(first: float, last: float, spacing: float) -> Floats:
    """As many places as fit at exactly this spacing in millimetres, centred on the stretch."""
    steps = math.floor((last - first) * 1000 / spacing + 1e-6)
    return (first + last) / 2 + (np.arange(steps + 1) - steps / 2) * spacing / 1000


class Cage:
    """The bars of one straight member. Places are (across, up, along), from the start of its axis."""

    def __init__(
        self,
        bridge: Bridge,
        mark: str,
        start: Vector,
        end: Vector,
        size: tuple[float, float],
        cover: float,
        link: float = 0,
        up: Vector | None = None,
    ) -> None:
        """`size` is depth and width. `cover` is to the links, of diameter `link`."""
        self.bridge, self.mark, self.link = bridge, mark, link
        self.origin, self.axes = np.asarray(start, dtype=float), axes_along(np.subtract(end, start), up)
        self.length = float(np.linalg.norm(np.subtract(end, start)))
        self.whole = (cover, self.length - cover)
        # Half sizes inside the links.
        self.y, self.x = (side / 2 - cover - link / 1000 for side in size)
        self._numbers = count(1)

    def row(
        self,
        face: int,
        through: int,
        diameter: float,
        extra: int = 0,
        zones: Sequence[Reach] = (),
        reach: Reach | None = None,
        hooked: bool = False,
    ) -> None:
        """Bars along a face: some run through, and the extra ones only over the zones.

        If `hooked`, those that get to an end of `reach` turn inwards there.
        """
        slots, layer = self._slots(face, through + extra, diameter)
        kept = np.linspace(0, max(layer, through) - 1, through).round().astype(int)
        ends = reach or self.whole
        for places, zone in [
            (slots[kept], ends),
            *((np.delete(slots, kept, axis=0), zone) for zone in zones),
        ]:
            self._along(places, diameter, zone, [-face * (hooked and end in ends) for end in zone])

    def sides(self, each: int, diameter: float, reach: Reach | None = None) -> None:
        x = self.x - diameter / 2000
        levels = np.linspace(-self.y, self.y, each + 2)[1:-1]
        self._along([(side, level) for side in (-x, x) for level in levels], diameter, reach)

    def perimeter(self, each: int, diameter: float, reach: Reach | None = None) -> None:
        """`each` bars a face, corners included."""
        self._along(self.round_edge(each, diameter), diameter, reach)

    def round_edge(self, each: int, diameter: float) -> Floats:
        steps = np.linspace(-1, 1, each)[:-1]
        places = np.array([place for t in steps for place in ((t, -1), (1, t), (-t, 1), (-1, -t))])
        return places * (np.array([self.x, self.y]) - diameter / 2000)

    def bent(self, path: Sequence[Vector], diameter: float) -> None:
        """One bar through these places."""
        self._add(np.asarray(path), np.zeros((1, 3)), diameter, "Longitudinal bar")

    def ring(self, bars: int, diameter: float, reach: Reach | None = None) -> None:
        turns = np.arange(bars) * 2 * np.pi / bars
        self._along(_circle(self.x - diameter / 2000, turns), diameter, reach)

    def layer(
        self,
        face: int,
        diameter: float,
        spacing: float,
        inset: float = 0,
        reach: Reach | None = None,
        hooked: bool = False,
    ) -> None:
        """Bars along the member, spread over a face and `inset` millimetres further in."""
        x, level = self.x - diameter / 2000, face * (self.y - (inset + diameter / 2) / 1000)
        self._along(
            [(place, level) for place in spaced(-x, x, spacing)], diameter, reach, [-face * hooked] * 2
        )

    def cross_layer(self, face: int, diameter: float, spacing: float, inset: float = 0) -> None:
        level = face * (self.y - (inset + diameter / 2) / 1000)
        self._across([(-self.x, level), (self.x, level)], diameter, spacing, None, "Transverse bar")

    def links(self, legs: int, spacing: float, reach: Reach | None = None, cross_legs: int = 2) -> None:
        """A closed link, with a straight tie for each further leg."""
        x, y = self.x + self.link / 2000, self.y + self.link / 2000
        hook = min(6 * self.link / 1000, x)
        corners = [(-x, y), (x, y), (x, -y), (-x, -y), (-x, y)]
        loop = [(hook / 2 - x, y - hook), *corners, (hook - x, y - hook / 2)]
        self._across(loop, self.link, spacing, reach, "Stirrup")
        for place in np.linspace(-x, x, legs)[1:-1]:
            self._across([(place, -y), (place, y)], self.link, spacing, reach, "Cross tie")
        for level in np.linspace(-y, y, cross_legs)[1:-1]:
            self._across([(-x, level), (x, level)], self.link, spacing, reach, "Cross tie")

    def hoops(self, spacing: float) -> None:
        loop = _circle(self.x + self.link / 2000, np.linspace(0, 2 * np.pi, 25))
        self._across(loop, self.link, spacing, None, "Hoop")

    def spiral(self, pitch: float) -> None:
        along = np.arange(*self.whole, pitch / 1000 / 16)
        loop = _circle(self.x + self.link / 2000, np.arange(len(along)) * 2 * np.pi / 16)
        self._add(np.column_stack([loop, along]), np.zeros((1, 3)), self.link, "Spiral")

    def _slots(self, face: int, bars: int, diameter: float) -> tuple[Floats, int]:
        """Places for the bars, and how many the outer layer holds. Those that do not fit go behind."""
        size = diameter / 1000
        pitch, x = size + max(size, 0.028), self.x - size / 2
        layer = min(bars, math.floor(2 * x / pitch) + 1)
        slots = [
            (place, face * (self.y - size / 2 - depth * pitch))
            for depth, done in enumerate(range(0, bars, layer))
            for place in np.linspace(-x, x, min(layer, bars - done))
        ]
        return np.array(slots), layer

    def _along(
        self,
        places: Sequence[Vector] | Floats,
        diameter: float,
        reach: Reach | None = None,
        turns: Sequence[int] = (0, 0),
    ) -> None:
        """`turns` gives each end a standard hook: up with 1, down with -1."""
        flat = np.asarray(places)
        ends = np.array([(*flat[0], along) for along in reach or self.whole])
        tips = ends + np.outer(turns, (0, 0.012 * diameter, 0))
        path = np.vstack([tips[:1][: abs(turns[0])], ends, tips[1:][: abs(turns[1])]])
        self._add(path, np.insert(flat - flat[0], 2, 0, axis=1), diameter, "Longitudinal bar")

    def _across(
        self,
        shape: Sequence[Vector] | Floats,
        diameter: float,
        spacing: float,
        reach: Reach | None,
        name: str,
    ) -> None:
        along = spaced(*(reach or self.whole), spacing)
        offsets = np.outer(along - along[0], (0, 0, 1))
        self._add(np.insert(np.asarray(shape), 2, along[0], axis=1), offsets, diameter, name)

    def _add(self, path: Floats, offsets: Floats, diameter: float, name: str) -> None:
        mark = f"{self.mark}/{next(self._numbers)}"
        world = self.origin + path @ self.axes
        self.bridge.bars(mark, world, diameter / 1000, GRADE, offsets=offsets @ self.axes, name=name)


def _circle(radius: float, turns: Floats) -> Floats:
    return radius * np.column_stack([np.cos(turns), np.sin(turns)])
