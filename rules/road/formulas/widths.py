"""The classes of urban roads, and their least widths."""

from typing import NamedTuple

CLASSES = ("I", "II", "III", "IV")  # highest first
# Type I has full control of access. Its class follows from the function alone.
TYPE_I_CLASSES = {"primary_arterial": "I", "primary_collector": "II", "secondary_arterial": "II"}
# Type II: a volume in pcu/day, the class at or above it, and the class below it.
TYPE_II_CLASSES = {
    "primary_arterial": (0.0, "I", "I"),
    "primary_collector": (10_000.0, "I", "II"),
    "secondary_arterial": (20_000.0, "I", "II"),
    "secondary_collector": (6_000.0, "II", "III"),
    "local": (500.0, "III", "IV"),
}


class Widths(NamedTuple):
    lane: float | None  # None where the standard gives none
    median: float | None
    outer_shoulder: float
    beside_footway: float  # the outer shoulder, where there is a footway
    inner_shoulder: float


# Standard, then exceptional.
_WIDTHS = {
    ("I", "I"): (Widths(3.5, 2.5, 2.0, 2.0, 1.0), Widths(3.5, 2.5, 1.75, 1.75, 1.0)),
    ("I", "II"): (Widths(3.5, 2.0, 2.0, 2.0, 0.75), Widths(3.5, 2.0, 1.75, 1.75, 0.75)),
    ("II", "I"): (Widths(3.5, 2.0, 2.0, 0.5, 0.5), Widths(3.5, 1.0, 1.5, 0.5, 0.5)),
    ("II", "II"): (Widths(3.25, 2.0, 2.0, 0.5, 0.5), Widths(3.25, 1.0, 1.5, 0.5, 0.5)),
    ("II", "III"): (Widths(3.25, 1.5, 2.0, 0.5, 0.5), Widths(3.0, 1.0, 1.5, 0.5, 0.5)),
    ("II", "IV"): (Widths(None, None, 0.5, 0.5, 0.5),) * 2,
}


def depends_on_volume(road_type: str, function: str) -> bool:
    return road_type == "II" and TYPE_II_CLASSES[function][0] > 0


def required_class(road_type: str, function: str, daily_volume: float) -> str:
    if road_type == "I":
        return TYPE_I_CLASSES[function]
    threshold, at_or_above, below = TYPE_II_CLASSES[function]
    return at_or_above if daily_volume >= threshold else below


def least_widths(road_type: str, road_class: str, exceptional: bool) -> Widths:
    return _WIDTHS[road_type, road_class][exceptional]


def shoulder(widths: Widths, beside: str) -> float:
    """`beside` is what lies along that edge of a carriageway: "median", "footway" or "verge"."""
    shoulders = {"median": widths.inner_shoulder, "footway": widths.beside_footway}
    return shoulders.get(beside, widths.outer_shoulder)


def carriageway_width(widths: Widths, lanes: int, lane: float, edges: tuple[str, str]) -> float:
    return lanes * lane + sum(shoulder(widths, beside) for beside in edges)
