"""Which of many solids lie near a point."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
import shapely

from ..model.arrays import Floats
from .solid import Solid


class Nearby:
    def __init__(self, solids: Iterable[Solid]) -> None:
        self._solids = list(solids)

    @cached_property
    def _tree(self) -> shapely.STRtree:
        corners = np.array([solid.box.corners[:, :2] for solid in self._solids])
        return shapely.STRtree(shapely.linestrings(corners))

    def within(self, reach: float, point: Floats) -> list[Solid]:
        """By their boxes."""
        if not self._solids:
            return []
        x, y = point[:2].tolist()
        near = self._tree.query(shapely.box(x - reach, y - reach, x + reach, y + reach))
        return [
            self._solids[index]
            for index in sorted(near.tolist())
            if self._solids[index].box.distance(point) < reach
        ]
