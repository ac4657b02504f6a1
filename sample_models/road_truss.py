"""A 55 m through Warren truss with a concrete deck. The bottom chords lie at z = 0."""

from dataclasses import replace

from .steelwork import GAP, SIDES, Bracing, Truss, warren_bars
from .writer import Bridge, Style, angle, h_section

PANELS, PANEL, HEIGHT, CENTRES = 11, 5.0, 6.0, 7.5
SPAN = PANELS * PANEL
STATIONS = [i * PANEL for i in range(PANELS + 1)]
SOFFIT, SLAB_TOP, HALF_DECK, OVERHANG = 0.8, 1.0, 3.5, 0.25
TRUSS = h_section(0.4, 0.4, 0.013, 0.021, 0.022)
CROSS_BEAM = h_section(0.8, 0.3, 0.014, 0.026, 0.028)
STRINGER = h_section(0.4, 0.2, 0.008, 0.013, 0.016)
TOP_BRACING = h_section(0.244, 0.175, 0.007, 0.011, 0.016)
BOTTOM_BRACING = angle(0.15, 0.15, 0.016)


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
    bridge.block("DECK", low, high, "Concrete K-350", name="Deck slab")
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
    return Truss(bars, CENTRES, "Steel BJ 52", "Gusset plate", floor=SOFFIT, lap=0.5)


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
