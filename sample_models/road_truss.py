"""A 55 m through Warren truss with a concrete deck. The bottom chords lie at z = 0."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from .abutment import SEAT, Abutment
from .piles import SpunPiles
from .reinforcement import BOTTOM, GRADE, TOP, Cage, spaced
from .steelwork import GAP, SIDES, Bracing, Truss, warren_bars
from .writer import Bridge, Style, angle, h_section, length, pipe

PANELS, PANEL, HEIGHT, CENTRES = 11, 5.0, 6.0, 7.5
SPAN = PANELS * PANEL
STATIONS = [i * PANEL for i in range(PANELS + 1)]
SOFFIT, SLAB_TOP, HALF_DECK, OVERHANG = 0.8, 1.0, 3.5, 0.25
TRUSS = h_section(0.4, 0.4, 0.013, 0.021, 0.022)
CROSS_BEAM = h_section(0.8, 0.3, 0.014, 0.026, 0.028)
STRINGER = h_section(0.4, 0.2, 0.008, 0.013, 0.016)
TOP_BRACING = h_section(0.244, 0.175, 0.007, 0.011, 0.016)
BOTTOM_BRACING = angle(0.15, 0.15, 0.016)
RAIL = pipe(0.0763, 0.005)
FOOTWAY_TOP, RIBS, BEARING_SEAT = 1.25, 0.045, -0.3


def build() -> Bridge:
    bridge = superstructure()
    _deck_steel(bridge)
    low, high = (-OVERHANG, -3, SLAB_TOP), (SPAN + OVERHANG, 3, SLAB_TOP + 0.05)
    bridge.block("ASPHALT", low, high, "Asphalt", name="Asphalt surfacing")
    for side, sign in SIDES.items():
        _footway(bridge, side, sign)
        _railing(bridge, side, sign)
    for mark, x, behind in (("A1", 0, -1), ("A2", SPAN, 1)):
        _substructure(bridge, Abutment(mark, x, behind, BEARING_SEAT - SEAT, 9.0))
    return bridge


def superstructure() -> Bridge:
    """Steelwork, deck slab and bearings.

    Marks: BC1L..BC11R, TC1L..TC10R, D1L..D22R, CB1..CB12, S1.1..S11.5, DECK, B1L..B2R.
    """
    bridge = Bridge("road_truss", Style("IFC4", "mm", "profile", "revit"))
    truss = _truss()
    truss.build(bridge)
    _floor(bridge, truss.inner_face)
    _bracing(bridge, truss.inner_face)
    low, high = (-OVERHANG, -HALF_DECK, SOFFIT), (SPAN + OVERHANG, HALF_DECK, SLAB_TOP)
    decking = {"Sheet Thickness": length(0.001), "Rib Height": length(RIBS)}
    bridge.block("DECK", low, high, "Concrete K-350", name="Deck slab", properties={"Decking": decking})
    for side, sign in SIDES.items():
        for line, (x, name) in enumerate(((0, "Fixed bearing"), (SPAN, "Roller bearing")), 1):
            bridge.bearing(
                f"B{line}{side}", (x, sign * CENTRES / 2, -0.2), (0.4, 0.45, 0.1), "Steel BJ 52", name=name
            )
    return bridge


def _truss() -> Truss:
    bars = warren_bars(PANELS, PANEL, HEIGHT, 0, TRUSS, ("Bottom chord", "Top chord", "Diagonal"))
    ends = {"BC1": (-OVERHANG, GAP), f"BC{PANELS}": (GAP, -OVERHANG)}
    bars = [
        replace(bar, setback=(0.5, 0.5) if bar.name == "Diagonal" else ends.get(bar.mark, bar.setback))
        for bar in bars
    ]
    return Truss(bars, CENTRES, "Steel BJ 52", "Gusset plate", floor=SOFFIT)


def _floor(bridge: Bridge, face: float) -> None:
    for number, x in enumerate(STATIONS, 1):
        start, end = (x, -face, SOFFIT - 0.4), (x, face, SOFFIT - 0.4)
        bridge.member(f"CB{number}", start, end, CROSS_BEAM, "Steel BJ 52", name="Cross beam")
    web = CROSS_BEAM.sizes[2] / 2
    for number, x in enumerate(STATIONS[:-1], 1):
        for line, y in enumerate((-3.0, -1.5, 0.0, 1.5, 3.0), 1):
            start, end = (x, y, SOFFIT - 0.2), (x + PANEL, y, SOFFIT - 0.2)
            bridge.member(
                f"S{number}.{line}", start, end, STRINGER, "Steel BJ 52", setback=web, name="Stringer"
            )


def _bracing(bridge: Bridge, face: float) -> None:
    bottom = Bracing(bridge, "BB", "Bottom bracing", BOTTOM_BRACING, "Steel BJ 37", 0.0)
    bottom.crosses(STATIONS, CENTRES, 0.45)
    bottom.plates(face, "Bracing plate")
    top = Bracing(bridge, "TB", "Top bracing", TOP_BRACING, "Steel BJ 37", HEIGHT - 0.122)
    nodes = [x + PANEL / 2 for x in STATIONS[:-1]]
    top.crosses(nodes, CENTRES, 0.4)
    setback = CENTRES / 2 - face + GAP
    for number, x in enumerate(nodes, 1):
        top.bar(f"S{number}", (x, -CENTRES / 2), (x, CENTRES / 2), (setback, setback))
    top.plates(face, "Bracing plate")


def _deck_steel(bridge: Bridge) -> None:
    """The bottom bars take their cover from the top of the decking's ribs."""
    level, depth = (SOFFIT + RIBS + SLAB_TOP) / 2, SLAB_TOP - SOFFIT - RIBS
    cage = Cage(
        bridge, "DECK", (-OVERHANG, 0, level), (SPAN + OVERHANG, 0, level), (depth, 2 * HALF_DECK), 0.04
    )
    for face in (TOP, BOTTOM):
        cage.cross_layer(face, 16, 200)
        cage.layer(face, 13, 150, inset=16)
    for number, x in enumerate(STATIONS, 1):
        heads = [(x + dx, y, SOFFIT + 0.1) for y in spaced(-3.4, 3.4, 200) for dx in (-0.05, 0.05)]
        bridge.studs(f"CB{number} studs", heads, (0, 0, -0.1), 0.019)


def _footway(bridge: Bridge, side: str, sign: int) -> None:
    low, high = (-OVERHANG, sign * 3, SLAB_TOP), (SPAN + OVERHANG, sign * HALF_DECK, FOOTWAY_TOP)
    bridge.block(f"F{side}", low, high, "Concrete K-125", name="Footway")
    y, z = sign * 3.25, (SLAB_TOP + FOOTWAY_TOP) / 2
    cage = Cage(bridge, f"F{side}", (-OVERHANG, y, z), (SPAN + OVERHANG, y, z), (0.25, 0.5), 0.03)
    cage.cross_layer(TOP, 12, 100)
    cage.layer(TOP, 8, 200, inset=12)


def _railing(bridge: Bridge, side: str, sign: int) -> None:
    """A length of pipe from each diagonal to the next, against their inner flanges."""
    y, z = sign * ((CENTRES - TRUSS.sizes[0]) / 2 - RAIL.sizes[0] / 2), FOOTWAY_TOP + 0.9
    inset = PANEL / 2 * z / HEIGHT
    crossings = [x + along for x in STATIONS[:-1] for along in (inset, PANEL - inset)]
    for number, (first, last) in enumerate(pairwise(crossings), 1):
        start, end = (first, y, z), (last, y, z)
        bridge.member(
            f"R{number}{side}", start, end, RAIL, "Steel BJ 37", name="Handrail", ifc_class="IfcRailing"
        )


def _substructure(bridge: Bridge, abutment: Abutment) -> None:
    abutment.build(bridge, "Abutment", "Concrete K-350")
    piles = SpunPiles(0.3, 0.06, 20.0, "A2")
    piles.group(bridge, abutment.mark, abutment.point(2, 0, 0), (3, 1.0), (9, 1.0))
    wing = [(2.5, 1.4), (4, 1), (4, 7.35), (3.3, 7.35), (3.3, 5.85), (2.5, 5.4)]
    for side, sign in SIDES.items():
        mark, y = f"{abutment.mark}.W{side}", sign * abutment.length / 2
        face, sweep = abutment.face(wing, y), (0, -sign * 0.3, 0)
        bridge.prism(mark, face, sweep, "Concrete K-250", name="Wing wall", ifc_class="IfcWall")
        for number, inset in enumerate((0.058, 0.242), 1):
            level = abutment.face([(2.0, 0), (3.95, 0)], y - sign * inset)
            rises = np.outer(spaced(1.5, 5.35, 200), (0, 0, 1))
            bridge.bars(f"{mark}/h{number}", level, 0.016, GRADE, offsets=rises, name="Main bar")
            short = abutment.face([(2.4, 0), (3.95, 0)], y - sign * inset)
            rises = np.outer(spaced(5.52, 7.32, 200), (0, 0, 1))
            bridge.bars(f"{mark}/t{number}", short, 0.016, GRADE, offsets=rises, name="Main bar")
            upright = abutment.face(
                [(0, 0.5), (0, 5.35)], y - sign * (inset + (0.015 if number == 1 else -0.015))
            )
            steps = np.outer(spaced(2.55, 3.95, 200), (abutment.behind, 0, 0))
            bridge.bars(f"{mark}/v{number}", upright, 0.013, GRADE, offsets=steps, name="Distribution bar")
