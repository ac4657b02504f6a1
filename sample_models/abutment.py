"""The cantilever abutment that both trusses stand on."""

from dataclasses import dataclass

import numpy as np

from ifccheck.model.arrays import Floats, Point

from .reinforcement import GRADE, spaced
from .writer import Bridge

# (distance from the toe, height above the underside)
OUTLINE = [
    *[(0, 0), (4, 0), (4, 1), (2.5, 1.4), (2.5, 5.4), (3.3, 5.85), (3.3, 7.35)],
    *[(2.8, 7.35), (2.8, 7.8), (2.3, 7.8), (2.3, 6.8), (1.5, 6.8), (1.5, 1.4), (0, 1)],
]
BEARING_LINE, SEAT, COVER = 2.0, 6.8, 0.05
Section = list[tuple[float, float]]


@dataclass(frozen=True)
class Abutment:
    mark: str
    x: float  # of the bearings
    behind: int  # the direction along x in which the fill lies
    base: float  # the level of its underside
    length: float

    def point(self, from_toe: float, y: float, height: float) -> Point:
        return self.x + self.behind * (from_toe - BEARING_LINE), y, self.base + height

    def face(self, section: Section, y: float) -> Floats:
        return np.array([self.point(from_toe, y, height) for from_toe, height in section])

    def build(self, bridge: Bridge, name: str, material: str) -> None:
        face, sweep = self.face(OUTLINE, -self.length / 2), (0, self.length, 0)
        bridge.prism(self.mark, face, sweep, material, name=name, ifc_class="IfcWall")
        main = COVER + 0.011
        stem = [(1.8, 0.1), (2.5 - main, 0.1), (2.5 - main, 7.8 - main)]
        self._main_bars(bridge, "stem", stem, 50)
        levels = spaced(1.4, 7.7, 150)
        self._distribution(bridge, "stem", [(2.5 - COVER - 0.03, level) for level in levels], 16)
        top = [(0.06, 0.952), (1.5, 1.337), (2.5, 1.337), (3.94, 0.952)]
        self._main_bars(bridge, "top", top, 175)
        self._main_bars(bridge, "bottom", [(main, 0.5), (main, main), (4 - main, main), (4 - main, 0.5)], 175)
        places = spaced(0.1, 3.9, 250)
        under_top = np.interp(places, *np.array(top).T) - 0.018
        self._distribution(bridge, "top", list(zip(places, under_top, strict=True)), 12)
        self._distribution(bridge, "bottom", [(place, COVER + 0.028) for place in places], 12)

    def _main_bars(self, bridge: Bridge, where: str, shape: Section, spacing: float) -> None:
        half = self.length / 2 - COVER - 0.011
        offsets = np.outer(spaced(-half, half, spacing), (0, 1, 0))
        bridge.bars(
            f"{self.mark}/{where}", self.face(shape, 0), 0.022, GRADE, offsets=offsets, name="Main bar"
        )

    def _distribution(self, bridge: Bridge, where: str, places: Section, diameter: float) -> None:
        half = self.length / 2 - COVER
        starts = self.face(places, -half)
        path, mark = [starts[0], np.add(starts[0], (0, 2 * half, 0))], f"{self.mark}/{where} distribution"
        bridge.bars(mark, path, diameter / 1000, GRADE, offsets=starts - starts[0], name="Distribution bar")
