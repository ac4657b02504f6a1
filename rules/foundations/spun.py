"""Spun piles of f'c 50 MPa, from a maker's catalogue."""

from dataclasses import dataclass

from ifccheck.model.arrays import GRAVITY

TF = 1000 * GRAVITY
LEAST_FC = 49.5e6  # K-600 is just under 50 MPa
RUPTURE = 7.35e6  # Pa; the tensile stress at which a maker's cracking moment is reached


@dataclass(frozen=True)
class Rating:
    cracking_moment: float
    ultimate_moment: float
    allowable_load: float


# By diameter and wall in mm, then class: cracking moment and ultimate moment in tf·m, axial load in tf.
# fmt: off
_TABLE: dict[tuple[int, int], dict[str, tuple[float, float, float]]] = {
    (300, 60): {"A2": (2.5, 3.75, 72.6), "A3": (3, 4.5, 70.75), "B": (3.5, 6.3, 67.5), "C": (4, 8, 65.4)},
    (350, 65): {"A1": (3.5, 5.25, 93.1), "A3": (4.2, 6.3, 89.9), "B": (5, 9, 86.4), "C": (6, 12, 85)},
    (400, 75): {"A2": (5.5, 8.25, 121.1), "A3": (6.5, 9.75, 117.6), "B": (7.5, 13.5, 114.4),
                "C": (9, 18, 111.5)},
    (450, 80): {"A1": (7.5, 11.25, 149.5), "A2": (8.5, 12.75, 145.8), "A3": (10, 15, 143.8),
                "B": (11, 19.8, 139.1), "C": (12.5, 25, 134.9)},
    (500, 90): {"A1": (10.5, 15.75, 185.3), "A2": (12.5, 18.75, 181.7), "A3": (14, 21, 178.2),
                "B": (15, 27, 174.9), "C": (17, 34, 169)},
    (600, 100): {"A1": (17, 25.5, 252.7), "A2": (19, 28.5, 240), "A3": (22, 33, 243.2),
                 "B": (25, 45, 238.3), "C": (29, 58, 229.5)},
    (800, 120): {"A1": (40.13, 60.2, 409.17), "A2": (46.56, 69.84, 404.12), "A3": (52.11, 78.16, 390.58),
                 "B": (60.51, 108.92, 384.35), "C": (70.52, 141.04, 369.65)},
    (1000, 140): {"A1": (74.26, 111.39, 605.28), "A2": (85.05, 127.57, 593.49),
                  "A3": (95.37, 143.05, 579.51), "B": (112.88, 202.28, 568.75), "C": (125, 256.44, 550.28)},
}
# fmt: on


def rating(diameter: float, wall: float, pile_class: str) -> Rating | None:
    """None where the catalogue has no such pile. A thicker wall gains nothing."""
    name = "".join(pile_class.upper().split()).removeprefix("CLASS").removeprefix("KELAS").replace("-", "")
    for (size, thickness), classes in _TABLE.items():
        if abs(1e3 * diameter - size) < 5 and 1e3 * wall > thickness - 2 and name in classes:
            return Rating(*(TF * value for value in classes[name]))
    return None
