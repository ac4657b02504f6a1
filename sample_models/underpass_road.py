"""The divided road under the railway bridge, with its side drains. It runs along y."""

from itertools import product

from .steelwork import GAP
from .writer import Bridge, outline

SURFACE, KERB, END, ABUTMENT_END = 1.7, 0.2, 15.0, 3.0
HALF_MEDIAN, CARRIAGEWAY, FALL = 0.5, 4.2, 0.00056
LAYERS = (
    ("Perkerasan lapis permukaan", "MISCELLANEOUS/Laston", 0.05),
    ("Perkerasan lapis pondasi atas", "MISCELLANEOUS/Batu pecah kelas A", 0.2),
    ("Perkerasan lapis pondasi bawah", "MISCELLANEOUS/Sirtu kelas A", 0.2),
)
# Masonry 0.25 thick about a channel 0.9 wide and 1.0 deep.
DRAIN = outline(
    [(-0.7, 0), (-0.7, -1.25), (0.7, -1.25), (0.7, 0), (0.45, 0), (0.45, -1), (-0.45, -1), (-0.45, 0)]
)
CONCRETE = "CONCRETE/K-175"


def add_road(bridge: Bridge, centre: float) -> None:
    foot, top = SURFACE - 0.25, SURFACE + KERB
    low, high = (centre - HALF_MEDIAN, -END, foot), (centre + HALF_MEDIAN, END, top)
    bridge.block("MEDIAN", low, high, CONCRETE, name="Median jalan")
    for side, sign in (("W", -1), ("E", 1)):
        inner, edge = centre + sign * HALF_MEDIAN, centre + sign * (HALF_MEDIAN + CARRIAGEWAY)
        level = SURFACE
        for number, (name, material, thickness) in enumerate(LAYERS, 1):
            bridge.block(
                f"ROAD{side}{number}",
                (inner, -END, level - thickness),
                (edge, END, level),
                material,
                name=name,
            )
            level -= thickness
        # The footway narrows between the abutments.
        half = [(1.0, -END), (1.0, -ABUTMENT_END), (0.8, -ABUTMENT_END)]
        plan = [(0, END), (0, -END), *half, *((width, -y) for width, y in reversed(half))]
        face = [(edge + sign * width, y, foot) for width, y in plan]
        bridge.prism(f"FOOTWAY{side}", face, (0, 0, top - foot), CONCRETE, name="Trotoar")
    for number, (sign, towards) in enumerate(product((-1, 1), repeat=2), 1):
        x, z = centre + sign * (HALF_MEDIAN + CARRIAGEWAY + 1.7), SURFACE + DRAIN.shape.centroid.y
        start, end = (
            (x, towards * (ABUTMENT_END + GAP), z),
            (x, towards * END, z - FALL * (END - ABUTMENT_END - GAP)),
        )
        bridge.member(
            f"DRAIN{number}", start, end, DRAIN, "MISCELLANEOUS/Pasangan batu", name="Saluran drainase"
        )
