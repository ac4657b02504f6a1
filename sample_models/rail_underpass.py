"""A 12 m single-track railway truss over a road, named in Indonesian. The abutments' bases are at z = 0."""

from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from ifccheck.model.arrays import Floats

from .abutment import SEAT, Abutment
from .reinforcement import Cage
from .steelwork import (
    ACROSS,
    ALONG,
    BRACING_PLATE,
    GAP,
    GUSSET,
    SIDES,
    UP,
    Bolting,
    Bracing,
    Truss,
    warren_bars,
)
from .underpass_road import add_road
from .writer import Bridge, Properties, Style, angle, circle, h_section, length, outline, rectangle

SPAN, PANEL, HEIGHT, CENTRES, STRINGERS = 12.0, 4.0, 5.85, 5.4, 1.067
STATIONS = (0.0, 4.0, 8.0, 12.0)
SOFFIT, CHORD_LEVEL, FLOOR_LEVEL, PAD = 6.9, 7.1, 7.48, 0.086
STEEL = "STEEL/BJ 50"
TRUSS = h_section(0.4, 0.4, 0.013, 0.021, 0.022)
CROSS_BEAM = h_section(0.9, 0.3, 0.016, 0.028, 0.028)
STRINGER = h_section(0.7, 0.3, 0.013, 0.024, 0.028)
BRACING = h_section(0.2, 0.2, 0.008, 0.012, 0.013)
CROSS_WEB, STRINGER_WEB = CROSS_BEAM.sizes[2], STRINGER.sizes[2]
CLEAT, CLEAT_GAUGE = 0.014, 0.056
BRACING_BOLTS = Bolting(0.023, "A325", pitch=0.1, edge=0.06)
STRINGER_BOLTS = Bolting(0.026, "A325", pitch=0.1, edge=0.044)
CROSS_BEAM_BOLTS = Bolting(0.026, "A325", pitch=0.13, edge=0.05)
HALF_RAIL = [(0.07, 0), (0.07, 0.011), (0.008, 0.0235), (0.008, 0.11), (0.035, 0.124), (0.035, 0.159)]
R54 = outline(HALF_RAIL + [(-x, y) for x, y in reversed(HALF_RAIL)], name="R54")


def build() -> Bridge:
    bridge = superstructure()
    for mark, x, behind in (("A1", 0, -1), ("A2", SPAN, 1)):
        _substructure(bridge, Abutment(mark, x, behind, 0.0, 6.0))
    add_road(bridge, SPAN / 2)
    return bridge


def superstructure() -> Bridge:
    """Steelwork with its bolts, the track, and the bearings with their anchors."""
    bridge = Bridge("rail_underpass", Style("IFC2X3", "mm", "profile", "tekla"))
    truss = _truss()
    truss.build(bridge)
    _cross_beams(bridge, truss.inner_face)
    _stringers(bridge)
    _bracing(bridge, truss.inner_face)
    _track(bridge)
    _bearings(bridge)
    return bridge


def _truss() -> Truss:
    """The bottom chords and diagonals stop clear of the bolts that hold the cross beams."""
    bars = []
    for bar in warren_bars(3, PANEL, HEIGHT, CHORD_LEVEL, TRUSS, ("Batang bawah", "Batang atas", "Diagonal")):
        if bar.name == "Diagonal":
            first, last = (0.78 if z == CHORD_LEVEL else 0.6 for _, z in bar.nodes)
            bars.append(replace(bar, setback=(first, last), bolts=22 if bar.mark in ("D1", "D6") else 18))
        elif bar.name == "Batang bawah":
            bars.append(replace(bar, setback=(0.12, 0.12), bolts=28))
        else:
            bars.append(replace(bar, bolts=24))
    bolting = Bolting(0.0254, "A325", pitch=0.08, edge=0.05)
    return Truss(bars, CENTRES, STEEL, "Pelat buhul", floor=FLOOR_LEVEL + 0.45, bolting=bolting)


def _cross_beams(bridge: Bridge, face: float) -> None:
    for number, x in enumerate(STATIONS, 1):
        mark, start, end = f"CB{number}", (x, -face, FLOOR_LEVEL), (x, face, FLOOR_LEVEL)
        bridge.member(mark, start, end, CROSS_BEAM, STEEL, setback=GAP, name="Gelagar melintang")
        for side, sign in SIDES.items():
            seat = np.array([x, sign * face, FLOOR_LEVEL])
            _cleats(bridge, mark + side, seat, -sign * ACROSS, CROSS_WEB, CROSS_BEAM_BOLTS)
            _seat_bolts(bridge, mark + side, seat, -sign * ACROSS, CROSS_WEB, CROSS_BEAM_BOLTS, GUSSET)


def _stringers(bridge: Bridge) -> None:
    """Where two stringers meet a cross beam, one set of bolts holds the cleats of both."""
    for (number, stations), (side, sign) in product(enumerate(pairwise(STATIONS), 1), SIDES.items()):
        mark = f"S{number}{side}"
        start, end = (np.array([x, sign * STRINGERS / 2, FLOOR_LEVEL]) for x in stations)
        bridge.member(
            mark, start, end, STRINGER, STEEL, setback=CROSS_WEB / 2 + GAP, name="Gelagar memanjang"
        )
        first, last = start + CROSS_WEB / 2 * ALONG, end - CROSS_WEB / 2 * ALONG
        _cleats(bridge, f"{mark}.1", first, ALONG, STRINGER_WEB, STRINGER_BOLTS)
        _cleats(bridge, f"{mark}.2", last, -ALONG, STRINGER_WEB, STRINGER_BOLTS)
        behind = CROSS_WEB + (CLEAT if number > 1 else 0)
        _seat_bolts(bridge, f"{mark}.1", first, ALONG, STRINGER_WEB, STRINGER_BOLTS, behind)
        if stations[1] == SPAN:
            _seat_bolts(bridge, f"{mark}.2", last, -ALONG, STRINGER_WEB, STRINGER_BOLTS, CROSS_WEB)


def _cleats(bridge: Bridge, mark: str, seat: Floats, outwards: Floats, web: float, bolting: Bolting) -> None:
    """Two angles on the face at `seat`, bolted through the web that runs `outwards` from it."""
    profile, sideways = angle(0.1, 0.1, CLEAT), np.cross(outwards, UP)
    from_heel = profile.shape.centroid.x - profile.shape.bounds[0]
    half = (2.5 * bolting.pitch + bolting.edge) * UP
    for face, sign in zip("ab", (1, -1), strict=True):
        middle = seat + from_heel * outwards + sign * (web / 2 + from_heel) * sideways
        start, end = middle - sign * half, middle + sign * half
        bridge.member(f"{mark} cleat {face}", start, end, profile, STEEL, up=outwards, name="Siku penyambung")
    grip = (web + 2 * CLEAT) * sideways
    heads = _six(seat + CLEAT_GAUGE * outwards - grip / 2, bolting)
    bridge.bolts(f"{mark} web", heads, grip, bolting.diameter, bolting.grade)


def _seat_bolts(
    bridge: Bridge, mark: str, seat: Floats, outwards: Floats, web: float, bolting: Bolting, behind: float
) -> None:
    """Through each cleat's other leg, and the thickness `behind` the face."""
    for face, sign in zip("ab", (1, -1), strict=True):
        middle = seat + CLEAT * outwards + sign * (web / 2 + CLEAT_GAUGE) * np.cross(outwards, UP)
        grip = -(CLEAT + behind) * outwards
        bridge.bolts(f"{mark} seat {face}", _six(middle, bolting), grip, bolting.diameter, bolting.grade)


def _six(middle: Floats, bolting: Bolting) -> Floats:
    return middle + np.outer((np.arange(6) - 2.5) * bolting.pitch, UP)


def _bracing(bridge: Bridge, face: float) -> None:
    bottom = Bracing(
        bridge, "BB", "Ikatan angin bawah", BRACING, STEEL, SOFFIT + BRACING_PLATE, BRACING_BOLTS
    )
    bottom.crosses(STATIONS, CENTRES, 0.45)
    bottom.plates(face, "Pelat buhul")

    top = Bracing(
        bridge, "TB", "Ikatan angin atas", BRACING, STEEL, CHORD_LEVEL + HEIGHT - 0.1, BRACING_BOLTS
    )
    nodes, setback = (2.0, 6.0, 10.0), CENTRES / 2 - face + 2 * GAP
    top.crosses(nodes, CENTRES, 0.45)
    for number, x in enumerate(nodes, 1):
        top.bar(f"S{number}", (x, -CENTRES / 2), (x, CENTRES / 2), (setback, setback))
    top.plates(face, "Pelat buhul")

    lateral = Bracing(
        bridge, "SB", "Ikatan tumbuk", angle(0.1, 0.1, 0.01), STEEL, FLOOR_LEVEL + 0.15, BRACING_BOLTS
    )
    y = STRINGERS / 2
    for number, x in enumerate(STATIONS[:-1], 1):
        lateral.bar(f"{number}a", (x + 0.226, -y), (x + 2, y), (0.15, 0.15))
        lateral.bar(f"{number}b", (x + 2, y), (x + 3.774, -y), (0.15, 0.15))
    lateral.plates(y - STRINGER_WEB / 2, "Pelat buhul", reach=0.1)


def _track(bridge: Bridge) -> None:
    sleeper, seat = rectangle(0.145, 0.22), FLOOR_LEVEL + STRINGER.sizes[0] / 2
    places = [x + along for x in STATIONS[:-1] for along in np.linspace(0.3, PANEL - 0.3, 7)]
    for number, x in enumerate(places, 1):
        start, end = (x, -1, seat + 0.0725), (x, 1, seat + 0.0725)
        bridge.member(f"SL{number}", start, end, sleeper, "TIMBER/Kayu", name="Bantalan rel")
    for side, sign in SIDES.items():
        y, z = sign * (1.067 / 2 + 0.035), seat + 0.145 + R54.shape.centroid.y
        bridge.member(f"RAIL{side}", (-0.25, y, z), (SPAN + 0.25, y, z), R54, "STEEL/R260", name="Rel")


def _bearings(bridge: Bridge) -> None:
    """A pad under a sole plate, which four anchors hold to the abutment."""
    layers: Properties = {"Elastomer": {"Layers": 4, "LayerThickness": length(PAD / 4)}}
    lines = enumerate(((0, "Perletakan tetap"), (SPAN, "Perletakan geser")), 1)
    for (line, (x, name)), (side, sign) in product(lines, SIDES.items()):
        mark, y = f"B{line}{side}", sign * CENTRES / 2
        size, material = (0.406, 0.457, PAD), "MISCELLANEOUS/Elastomer"
        bridge.bearing(mark, (x, y, SEAT + PAD), size, material, name=name, properties=layers)
        thickness = SOFFIT - SEAT - PAD
        sole = [
            (x + 0.27 * i, y + 0.2285 * j, SOFFIT - thickness / 2)
            for i, j in ((-1, -1), (1, -1), (1, 1), (-1, 1))
        ]
        bridge.plate(f"{mark} sole", sole, thickness, STEEL, name="Pelat dasar")
        heads = [(x + dx, y + dy, SOFFIT) for dx, dy in product((-0.235, 0.235), (-0.1, 0.1))]
        bridge.bolts(f"{mark} anchors", heads, (0, 0, -0.4), 0.012, "BJ 52", anchor=True, name="Angkur")


def _substructure(bridge: Bridge, abutment: Abutment) -> None:
    abutment.build(bridge, "Abutmen", "CONCRETE/fc 35 MPa")
    for number, (from_toe, y) in enumerate(product((1.1, 2.9), (-1.8, 0, 1.8)), 1):
        mark = f"{abutment.mark}.P{number}"
        tip, head = abutment.point(from_toe, y, -26.5), abutment.point(from_toe, y, 0)
        bridge.member(
            mark, tip, head, circle(0.6), "CONCRETE/fc 25 MPa", name="Tiang bor", ifc_class="IfcPile"
        )
        cage = Cage(bridge, mark, tip, head, (0.6, 0.6), 0.05, link=10)
        cage.ring(16, 25, (0.05, cage.length + 0.85))
        cage.spiral(100)
