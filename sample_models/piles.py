"""Factory-made spun piles. Their wires are the maker's, so a model states only the class."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from .writer import Bridge, Vector, pipe


@dataclass(frozen=True)
class SpunPiles:
    diameter: float
    wall: float
    length: float
    pile_class: str
    name: str = "Spun pile"
    material: str = "Concrete f'c 50 MPa"

    def group(
        self, bridge: Bridge, mark: str, centre: Vector, x: tuple[int, float], y: tuple[int, float]
    ) -> None:
        """A grid of (count, spacing) each way, with the heads at the level of `centre`."""
        lines = [(np.arange(count) - (count - 1) / 2) * spacing for count, spacing in (x, y)]
        for number, (dx, dy) in enumerate(product(*lines), 1):
            head = np.add(centre, (dx, dy, 0))
            bridge.member(
                f"{mark}.P{number}",
                head - (0, 0, self.length),
                head,
                pipe(self.diameter, self.wall),
                self.material,
                name=self.name,
                ifc_class="IfcPile",
                properties={"Precast": {"PileClass": self.pile_class, "CastingMethod": "PRECAST"}},
            )
