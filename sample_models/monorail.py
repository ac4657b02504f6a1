"""Five 20 m spans of twin monorail beams, made continuous by post-tensioning. The ground is at z = 0."""

import numpy as np

from ifccheck.model.arrays import Floats

from .piles import SpunPiles
from .reinforcement import BOTTOM, TOP, Cage
from .writer import Bridge, Properties, Style, circle, length, outline, rectangle

SPANS, SPAN, TRACKS = 5, 20.0, 4.25
COLUMN_TOP, HEAD, BEAM_DEPTH, RECESS = 7.7, 1.6, 1.8, 0.042
BEAM_LEVEL = COLUMN_TOP + HEAD + BEAM_DEPTH / 2
CONCRETE = "Concrete f'c 50 MPa"
STRAND = "Strand Grade 270"
HALF_BEAM = [(0.4, -0.9), (0.4, -0.3), (0.4 - RECESS, -0.3), (0.4 - RECESS, 0.3), (0.4, 0.3), (0.4, 0.9)]
BEAM = outline(HALF_BEAM + [(-x, -y) for x, y in HALF_BEAM], name="800x1800")


def guideway() -> Bridge:
    bridge = Bridge("monorail_guideway", Style("IFC4X3_ADD2", "mm", "mapped", "revit"))
    for side, y in (("L", TRACKS / 2), ("R", -TRACKS / 2)):
        for number in range(1, SPANS + 1):
            _beam(bridge, f"GB{number}{side}", (number - 1) * SPAN, y)
        x = np.linspace(0, SPANS * SPAN, 40 * SPANS + 1)
        path = np.column_stack([x, np.full_like(x, y), BEAM_LEVEL + _continuity_profile(x)])
        bridge.tendon(
            f"T{side}",
            path,
            1801e-6,
            STRAND,
            force=2399e3,
            friction=0.2,
            anchor_set=0.0025,
            name="Continuity tendon",
        )
    for number in range(1, SPANS + 2):
        _pier(bridge, str(number), (number - 1) * SPAN)
    return bridge


def add_foundation(
    bridge: Bridge,
    mark: str,
    x: float,
    y: float,
    piles: int,
    bottom: int,
    top: tuple[int, float],
    legs: int,
    material: str,
) -> None:
    """A cap on one row of piles across the track. `top` is a count and a size of bars."""
    half = 1.0 + 1.25 * (piles - 1)
    bridge.block(
        mark, (x - 1, y - half, -2), (x + 1, y + half, 0), material, name="Pile cap", ifc_class="IfcFooting"
    )
    cage = Cage(bridge, mark, (x, y - half, -1), (x, y + half, -1), (2.0, 2.0), 0.07, link=16)
    cage.row(BOTTOM, bottom, 32, hooked=True)
    cage.row(TOP, *top, hooked=True)
    cage.links(legs, 200)
    SpunPiles(1.0, 0.14, 22.0, "C").group(bridge, mark, (x, y, -2), (1, 0), (piles, 2.5))


def _beam(bridge: Bridge, mark: str, x: float, y: float) -> None:
    start, end = (x, y, BEAM_LEVEL), (x + SPAN, y, BEAM_LEVEL)
    precast = {"Precast": {"CastingMethod": "PRECAST"}}
    bridge.member(mark, start, end, BEAM, CONCRETE, name="Guideway beam", properties=precast)
    cage = Cage(bridge, mark, start, end, (BEAM_DEPTH, 0.8 - 2 * RECESS), 0.04, link=13)
    cage.row(TOP, 4, 19)
    cage.row(BOTTOM, 4, 19)
    cage.sides(2, 19)
    cage.links(2, 200)
    t = np.linspace(0, 1, 41)
    for number, offset in enumerate((-0.17, 0.17), 1):
        path = np.column_stack(
            [x + SPAN * t, np.full_like(t, y + offset), BEAM_LEVEL - 4 * 0.61 * t * (1 - t)]
        )
        bridge.tendon(
            f"{mark}.T{number}",
            path,
            17 * 140e-6,
            STRAND,
            force=3090e3,
            friction=0.15,
            anchor_set=0.0025,
            name="Span tendon",
        )


def _continuity_profile(x: Floats) -> Floats:
    """Parabolas from 0.5 below the centroid at midspan to 0.5 above it at the piers.

    They reverse a tenth of a span from each pier, and are anchored 0.4 above the centroid, clear of
    the span tendons' anchorages.
    """
    from_middle = np.abs(x % SPAN / SPAN - 0.5)
    rise = np.where(from_middle < 0.4, 5 * from_middle**2, 1 - 20 * (0.5 - from_middle) ** 2)
    outer = np.minimum(x, SPANS * SPAN - x) < SPAN / 2
    return np.where(outer, 3.6 * from_middle**2, rise) - 0.5


def _pier(bridge: Bridge, number: str, x: float) -> None:
    level = COLUMN_TOP + HEAD / 2
    start, end = (x, -5.85 / 2, level), (x, 5.85 / 2, level)
    bridge.member(f"PH{number}", start, end, rectangle(HEAD, HEAD), CONCRETE, name="Pier head")
    head = Cage(bridge, f"PH{number}", start, end, (HEAD, HEAD), 0.07, link=16)
    head.row(TOP, 12, 32, hooked=True)
    head.row(BOTTOM, 7, 32, hooked=True)
    head.sides(4, 16)
    head.links(5, 100)

    foot, top = (x, 0, 0), (x, 0, COLUMN_TOP)
    filled: Properties = {"Precast": {"PileClass": "C", "CoreDiameter": length(0.72)}}
    bridge.member(
        f"C{number}", foot, top, circle(1.0), CONCRETE, name="Column, filled spun shell", properties=filled
    )
    core = Cage(bridge, f"C{number}", foot, top, (0.72, 0.72), 0.03, link=13)
    core.ring(20, 32, (-1.3, COLUMN_TOP + 1.3))
    core.hoops(100)
    add_foundation(bridge, f"PC{number}", x, 0, 3, 20, (10, 32), 5, "Concrete K-400")
