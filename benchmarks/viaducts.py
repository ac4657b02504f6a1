"""Steel truss viaducts of any length, for the benchmarks: viaducts.py FILE MEMBERS [piers]"""

import sys
from dataclasses import replace
from pathlib import Path

from ifccheck_samples.steelwork import GAP, SIDES, Bracing, Truss, warren_bars
from ifccheck_samples.writer import Bridge, Style, angle, h_section, rectangle

PANELS, PANEL, HEIGHT, CENTRES, SOFFIT, OVERHANG = 5, 5.0, 6.0, 7.5, 0.8, 0.25
SPAN, JOINT = PANELS * PANEL, 0.05
STEEL, CONCRETE = "Steel BJ 52", "Concrete K-350"
PITCH, SEAT = SPAN + 2 * OVERHANG + JOINT, -0.3
MEMBERS_IN_A_SPAN = 100


def truss_span() -> Bridge:
    """A through Warren truss with gussets, a floor, plan bracing, a slab and four bearings."""
    bridge, chord = Bridge(), h_section(0.4, 0.4, 0.013, 0.021, 0.022)
    ends = {"BC1": (-OVERHANG, GAP), f"BC{PANELS}": (GAP, -OVERHANG)}
    bars = [
        replace(bar, setback=(0.5, 0.5) if bar.name == "Diagonal" else ends.get(bar.mark, bar.setback))
        for bar in warren_bars(PANELS, PANEL, HEIGHT, 0, chord, ("Bottom chord", "Top chord", "Diagonal"))
    ]
    truss = Truss(bars, CENTRES, STEEL, "Gusset plate", floor=SOFFIT)
    truss.build(bridge)
    stations = [index * PANEL for index in range(PANELS + 1)]
    _floor(bridge, stations, truss.inner_face)
    _bracing(bridge, stations, truss.inner_face)
    low, high = (-OVERHANG, -3.5, SOFFIT), (SPAN + OVERHANG, 3.5, SOFFIT + 0.2)
    bridge.block("DECK", low, high, CONCRETE, name="Deck slab")
    for side, sign in SIDES.items():
        for x, name in ((0, "Fixed bearing"), (SPAN, "Roller bearing")):
            bridge.bearing(f"B{x}{side}", (x, sign * CENTRES / 2, -0.2), (0.4, 0.45, 0.1), STEEL, name=name)
    return bridge


def _floor(bridge: Bridge, stations: list[float], face: float) -> None:
    beam, stringer = h_section(0.8, 0.3, 0.014, 0.026, 0.028), h_section(0.4, 0.2, 0.008, 0.013, 0.016)
    for x in stations:
        start, end = (x, -face, SOFFIT - 0.4), (x, face, SOFFIT - 0.4)
        bridge.member(f"CB{x}", start, end, beam, STEEL, name="Cross beam")
    for x in stations[:-1]:
        for y in (-3.0, -1.5, 0.0, 1.5, 3.0):
            start, end = (x, y, SOFFIT - 0.2), (x + PANEL, y, SOFFIT - 0.2)
            bridge.member(f"S{x}/{y}", start, end, stringer, STEEL, setback=0.007, name="Stringer")


def _bracing(bridge: Bridge, stations: list[float], face: float) -> None:
    bottom = Bracing(bridge, "BB", "Bottom bracing", angle(0.15, 0.15, 0.016), STEEL, 0.0)
    bottom.crosses(stations, CENTRES, 0.45)
    bottom.plates(face, "Bracing plate")
    section = h_section(0.244, 0.175, 0.007, 0.011, 0.016)
    top = Bracing(bridge, "TB", "Top bracing", section, STEEL, HEIGHT - 0.122)
    nodes, setback = [x + PANEL / 2 for x in stations[:-1]], CENTRES / 2 - face + GAP
    top.crosses(nodes, CENTRES, 0.4)
    for x in nodes:
        top.bar(f"S{x}", (x, -CENTRES / 2), (x, CENTRES / 2), (setback, setback))
    top.plates(face, "Bracing plate")


def viaduct(members: int, piers: bool = False) -> Bridge:
    """Simple spans end to end. Modelled piers join them all into one structure."""
    bridge, span = Bridge("viaduct", Style("IFC4", "mm", "profile", "revit")), truss_span()
    count = max(1, round(members / MEMBERS_IN_A_SPAN))
    for number in range(count):
        shift = (number * PITCH, 0, 0)
        for mark, part in span.parts.items():
            solids = tuple(replace(solid, origin=solid.origin + shift) for solid in part.solids)
            bridge.parts[f"{number + 1}/{mark}"] = replace(part, solids=solids)
    for number in range(count + 1) if piers else ():
        _pier(bridge, f"P{number}", number * PITCH - OVERHANG - JOINT / 2)
    return bridge


def _pier(bridge: Bridge, mark: str, x: float) -> None:
    head = (x, -4.5, SEAT - 0.6), (x, 4.5, SEAT - 0.6)
    bridge.member(f"{mark}/H", *head, rectangle(1.2, 1.6), CONCRETE, name="Pier head")
    for y in (-3.0, 3.0):
        ends = (x, y, -8.0), (x, y, SEAT - 1.2)
        bridge.member(f"{mark}/C{y}", *ends, rectangle(1.2, 1.2), CONCRETE, name="Pier column")
    bridge.block(f"{mark}/F", (x - 2.5, -5, -9.5), (x + 2.5, 5, -8.0), CONCRETE, name="Footing")


if __name__ == "__main__":
    viaduct(int(sys.argv[2]), "piers" in sys.argv[3:]).write(Path(sys.argv[1]))
