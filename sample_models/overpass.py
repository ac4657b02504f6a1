"""Three designs for one overpass pier, named in Indonesian.

x runs across the deck and y along it. The ground is at z = 0. The decks are not modelled.
"""

from .piles import SpunPiles
from .reinforcement import BOTTOM, TOP, Cage
from .writer import Bridge, Style, rectangle

STYLE = Style("IFC4X3_ADD2", "m", "profile", "revit")
CONCRETE = "Beton f'c 29.05 MPa"
DECK_WIDTH, CAP_TOP, COLUMN_TOP, HEAD_DEPTH, COVER = 21.25, 2.0, 5.3, 2.1, 0.05


def single_pier() -> Bridge:
    bridge = Bridge("overpass_single_pier", STYLE)
    _head(bridge, COLUMN_TOP, (DECK_WIDTH, 2.5, HEAD_DEPTH), (23, 12), 100, 150)
    _column(bridge, "C1", 0, 4.0, 35)
    _cap(bridge, "PC1", 0, (10.2, 19.2), 4, 175, 500)
    _piles(33).group(bridge, "PC1", (0, 0, 0), (4, 2.6), (8, 2.4))
    return bridge


def twin_pier() -> Bridge:
    bridge = Bridge("overpass_twin_pier", STYLE)
    _head(bridge, COLUMN_TOP, (DECK_WIDTH, 2.5, HEAD_DEPTH), (23, 12), 100, 400)
    for number, x in enumerate((-5.5, 5.5), 1):
        _column(bridge, f"C{number}", x, 2.0, 17)
        _cap(bridge, f"PC{number}", x, (9.6, 9.6), 2, 125, 600)
        _piles(33).group(bridge, f"PC{number}", (x, 0, 0), (3, 3.6), (4, 2.4))
    return bridge


def pile_bent() -> Bridge:
    bridge = Bridge("overpass_pile_bent", STYLE)
    _head(bridge, 3.0, (21.6, 6.4, 2.6), (28, 14), 90, 600)
    _piles(31).group(bridge, "PH", (0, 0, 3.0), (9, 2.4), (3, 2.0))
    return bridge


def _piles(length: float) -> SpunPiles:
    return SpunPiles(0.8, 0.12, length, "A3", "Tiang pancang", "Beton f'c 50 MPa")


def _head(
    bridge: Bridge,
    soffit: float,
    size: tuple[float, float, float],
    bars: tuple[int, int],
    transverse: float,
    links: float,
) -> None:
    length, width, depth = size
    start, end = (-length / 2, 0, soffit + depth / 2), (length / 2, 0, soffit + depth / 2)
    bridge.member("PH", start, end, rectangle(depth, width), CONCRETE, name="Kepala pilar")
    cage = Cage(bridge, "PH", start, end, (depth, width), COVER, link=25)
    cage.row(TOP, bars[0], 32, hooked=True)
    cage.row(BOTTOM, bars[1], 32, hooked=True)
    # On piles the head spans across its width too, and sags.
    cage.cross_layer(BOTTOM if width > 2 * depth else TOP, 32, transverse, inset=32)
    cage.links(2, links)
    _back_wall(bridge, soffit + depth)


def _back_wall(bridge: Bridge, foot: float) -> None:
    half = DECK_WIDTH / 2
    bridge.block(
        "BW",
        (-half, -0.25, foot),
        (half, 0.25, foot + 1.3),
        CONCRETE,
        name="Dinding belakang",
        ifc_class="IfcWall",
    )
    cage = Cage(
        bridge, "BW", (0, 0, foot), (0, 0, foot + 1.3), (0.5, DECK_WIDTH), COVER, link=13, up=(0, 1, 0)
    )
    cage.links(2, 100)
    for face in (TOP, BOTTOM):
        cage.layer(face, 19, 175, reach=(-0.75, 1.25))
        cage.cross_layer(face, 19, 200, inset=19)


def _column(bridge: Bridge, mark: str, x: float, across: float, bars: int) -> None:
    foot, top = (x, 0, CAP_TOP), (x, 0, COLUMN_TOP)
    bridge.member(mark, foot, top, rectangle(across, 2.0), CONCRETE, name="Kolom")
    cage = Cage(bridge, mark, foot, top, (across, 2.0), COVER, link=25)
    cage.perimeter(bars, 32, (-1.3, cage.length + 1.3))
    cage.links(2, 300)


def _cap(
    bridge: Bridge,
    mark: str,
    x: float,
    size: tuple[float, float],
    layers: int,
    distribution: float,
    links: float,
) -> None:
    across, along = size
    low, high = (x - across / 2, -along / 2, 0), (x + across / 2, along / 2, CAP_TOP)
    bridge.block(mark, low, high, CONCRETE, name="Pile cap", ifc_class="IfcFooting")
    start, end = (x, -along / 2, CAP_TOP / 2), (x, along / 2, CAP_TOP / 2)
    cage = Cage(bridge, mark, start, end, (CAP_TOP, across), 0.075, link=25)
    for layer in range(layers):
        cage.layer(BOTTOM, 32, 75, inset=64 * layer)
        cage.cross_layer(BOTTOM, 32, 75, inset=64 * layer + 32)
    cage.layer(TOP, 32, distribution)
    cage.cross_layer(TOP, 32, distribution, inset=32)
    cage.links(2, links)
