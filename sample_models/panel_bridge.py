"""A temporary 26 m half-through Pratt truss with a chequer plate deck. The bottom chords lie at z = 0."""

from itertools import pairwise

import numpy as np

from .reinforcement import BOTTOM, TOP, Cage
from .steelwork import GAP, SIDES, Bracing, Truss, TrussBar
from .writer import Bridge, Style, h_section, rectangle

PANELS, PANEL, HEIGHT, CENTRES = 8, 3.25, 2.5, 7.0
SPAN = PANELS * PANEL
STATIONS = [i * PANEL for i in range(PANELS + 1)]
FLOOR_SOFFIT, FLOOR_TOP, HALF_DECK = -0.075, 0.375, 3.1
STEEL = "STEEL/BJ 37"
CHORD = h_section(0.2, 0.2, 0.008, 0.012, 0.013)
WEB = h_section(0.15, 0.15, 0.007, 0.01, 0.011)
CROSS_BEAM = h_section(0.45, 0.2, 0.009, 0.014, 0.018)
STRINGER = h_section(0.25, 0.125, 0.006, 0.009, 0.012)


def build() -> Bridge:
    bridge = Bridge(
        "panel_bridge", Style("IFC2X3", "mm", "brep", "tekla", 25.0, (701_250.0, 9_312_400.0, 0.0))
    )
    truss = Truss(_bars(), CENTRES, STEEL, "Gusset plate", floor=FLOOR_TOP, lap=0.2)
    truss.build(bridge)
    _floor(bridge, truss.inner_face)
    bracing = Bracing(bridge, "BB", "Plan bracing", WEB, STEEL, FLOOR_SOFFIT)
    bracing.crosses(STATIONS, CENTRES, 0.45)
    bracing.plates(truss.inner_face, "Bracing plate")
    for line, (x, name) in enumerate(((0, "Fixed bearing"), (SPAN, "Roller bearing")), 1):
        for side, sign in SIDES.items():
            bridge.bearing(f"B{line}{side}", (x, sign * CENTRES / 2, -0.1), (0.3, 0.3, 0.1), STEEL, name=name)
        _abutment(bridge, f"A{line}", x, -0.2)
    return bridge


def _bars() -> list[TrussBar]:
    """Each length of chord runs through a joint to the next but one."""
    low, high = ([(x, z) for x in STATIONS] for z in (0.0, HEIGHT))
    bars = []
    for number, i in enumerate(range(0, PANELS, 2), 1):
        setback = (-0.2 if i == 0 else GAP, -0.2 if i == PANELS - 2 else GAP)
        bars.append(TrussBar(f"BC{number}", "Bottom chord", (low[i], low[i + 2]), CHORD, setback))
    for number, i in enumerate(range(1, PANELS - 1, 2), 1):
        setback = (-0.1 if i == 1 else GAP, -0.1 if i == PANELS - 3 else GAP)
        bars.append(TrussBar(f"TC{number}", "Top chord", (high[i], high[i + 2]), CHORD, setback))
    bars += [
        TrussBar(f"V{i}", "Truss vertical", (low[i], high[i]), WEB, (0.11, 0.11)) for i in range(1, PANELS)
    ]
    for i in range(PANELS):
        rises = i == 0 or PANELS / 2 <= i < PANELS - 1
        nodes = (low[i], high[i + 1]) if rises else (high[i], low[i + 1])
        bars.append(TrussBar(f"D{i + 1}", "Diagonal", nodes, WEB, (0.28, 0.28)))
    return bars


def _floor(bridge: Bridge, face: float) -> None:
    for number, x in enumerate(STATIONS, 1):
        start, end = (x, -face, FLOOR_TOP - 0.225), (x, face, FLOOR_TOP - 0.225)
        bridge.member(f"CB{number}", start, end, CROSS_BEAM, STEEL, name="Cross beam")
    web, z = CROSS_BEAM.sizes[2] / 2, FLOOR_TOP - 0.125
    for number, (first, last) in enumerate(pairwise(STATIONS), 1):
        for line, y in enumerate(np.linspace(-3, 3, 9), 1):
            bridge.member(
                f"S{number}.{line}",
                (first, y, z),
                (last, y, z),
                STRINGER,
                STEEL,
                setback=web,
                name="Stringer",
            )
    corners = ((-0.1, -HALF_DECK), (SPAN + 0.1, -HALF_DECK), (SPAN + 0.1, HALF_DECK), (-0.1, HALF_DECK))
    bridge.plate("DECK", [(x, y, FLOOR_TOP + 0.01) for x, y in corners], 0.02, STEEL, name="Chequer plate")


def _abutment(bridge: Bridge, mark: str, x: float, seat: float) -> None:
    start, end = (x, -4, seat - 0.5), (x, 4, seat - 0.5)
    bridge.member(mark, start, end, rectangle(1.0, 1.5), "CONCRETE/fc 25 MPa", name="Abutment seat")
    cage = Cage(bridge, mark, start, end, (1.0, 1.5), 0.05, link=16)
    cage.links(2, 300)
    for face in (TOP, BOTTOM):
        cage.layer(face, 25, 300)
    low, high = (x - 1.5, -4.5, seat - 3), (x + 1.5, 4.5, seat - 1)
    bridge.block(f"{mark}.G", low, high, "MISCELLANEOUS/Stone gabion", name="Gabion", ifc_class="IfcFooting")
