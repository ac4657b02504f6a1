"""The decks that carry monorail switches: three portals, with girders on corbels. The ground is at z = 0."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ifccheck.model.arrays import Floats

from .monorail import add_foundation
from .reinforcement import BOTTOM, TOP, Cage, Reach
from .writer import Bridge, Style, rectangle

PORTALS = (0.0, 15.0, 30.0)
COLUMN_TOP, HEAD_DEPTH, HEAD_WIDTH, GIRDER_DEPTH, SLAB = 6.2, 1.85, 0.8, 1.2, 0.2
SOFFIT = COLUMN_TOP + HEAD_DEPTH
CORBEL_TOP = SOFFIT - GIRDER_DEPTH


@dataclass(frozen=True)
class HeadBars:
    top: int  # D32
    bottom: int  # D32
    side: int  # D22


@dataclass(frozen=True)
class Switch:
    name: str
    style: Style
    concrete: str
    cap_concrete: str
    width: float
    girder_lines: int
    columns: dict[float, int]  # the number of piles under the column at each y
    slab_bar_along: int
    head_supports: HeadBars
    head_span: HeadBars
    column_legs: int
    cap_bars: int
    cap_legs: int

    def build(self) -> Bridge:
        bridge = Bridge(self.name, self.style)
        for number, x in enumerate(PORTALS, 1):
            self._head(bridge, f"PH{number}", x)
            for line, (y, piles) in enumerate(self.columns.items(), 1):
                self._column(bridge, f"C{number}.{line}", x, y)
                bars, mark = self.cap_bars, f"PC{number}.{line}"
                add_foundation(bridge, mark, x, y, piles, bars, (bars, 22), self.cap_legs, self.cap_concrete)
        for bay, (first, last) in enumerate(pairwise(PORTALS), 1):
            for line in range(1, self.girder_lines + 1):
                y = 2.0 * line - self.girder_lines - 1
                self._girder(bridge, f"G{bay}.{line}", first + HEAD_WIDTH / 2, last - HEAD_WIDTH / 2, y)
        self._slab(bridge)
        return bridge

    def _slab(self, bridge: Bridge) -> None:
        low, high = (0, -self.width / 2, SOFFIT), (PORTALS[-1], self.width / 2, SOFFIT + SLAB)
        bridge.block("DECK", low, high, self.concrete, name="Deck slab")
        level = SOFFIT + SLAB / 2
        cage = Cage(bridge, "DECK", (0, 0, level), (PORTALS[-1], 0, level), (SLAB, self.width), 0.04)
        for face in (TOP, BOTTOM):
            cage.cross_layer(face, 22, 100)
            cage.layer(face, self.slab_bar_along, 100, inset=22)

    def _girder(self, bridge: Bridge, mark: str, first: float, last: float, line: float) -> None:
        half = self.width / 2
        y, z = float(np.clip(line, 0.3 - half, half - 0.3)), SOFFIT - GIRDER_DEPTH / 2
        start, end = (first, y, z), (last, y, z)
        bridge.member(mark, start, end, rectangle(GIRDER_DEPTH, 0.6), self.concrete, name="Girder")
        cage = Cage(bridge, mark, start, end, (GIRDER_DEPTH, 0.6), 0.07, link=13)
        span, quarter = cage.length, cage.length / 4
        into_heads = (-0.68, span + 0.68)  # to the far side of their cages
        supports = [(into_heads[0], quarter + 1), (span - quarter - 1, into_heads[1])]
        cage.row(TOP, 6, 25, 2, supports, into_heads, hooked=True)
        cage.row(BOTTOM, 4, 25, 5, [(quarter - 1, span - quarter + 1)], into_heads, hooked=True)
        cage.sides(4, 16, into_heads)
        cage.links(3, 100, (0.05, quarter))
        cage.links(2, 150, (quarter + 0.1, span - quarter - 0.1))
        cage.links(3, 100, (span - quarter, span - 0.05))
        edges = (max(line - 1, -half), min(line + 1, half))
        self._corbel(bridge, f"{mark}.K1", first, 0.4, edges)
        self._corbel(bridge, f"{mark}.K2", last, -0.4, edges)

    def _corbel(self, bridge: Bridge, mark: str, face: float, reach: float, edges: Reach) -> None:
        """A girder's share of the ledge that runs along the head."""
        low, high = (face, edges[0], CORBEL_TOP - 0.6), (face + reach, edges[1], CORBEL_TOP)
        bridge.block(mark, low, high, self.concrete, name="Corbel", ifc_class="IfcMember")
        y, z = sum(edges) / 2, CORBEL_TOP - 0.3
        size = (0.6, edges[1] - edges[0])
        cage = Cage(bridge, mark, (face, y, z), (face + reach, y, z), size, 0.054, link=16)
        cage.layer(TOP, 19, 100, reach=(-0.7, 0.346), hooked=True)
        cage.cross_layer(TOP, 13, 200, inset=19)
        cage.links(2, 200)

    def _head(self, bridge: Bridge, mark: str, x: float) -> None:
        level, half = SOFFIT - HEAD_DEPTH / 2, self.width / 2
        start, end = (x, -half, level), (x, half, level)
        bridge.member(mark, start, end, rectangle(HEAD_DEPTH, HEAD_WIDTH), self.concrete, name="Pier head")
        cage = Cage(bridge, mark, start, end, (HEAD_DEPTH, HEAD_WIDTH), 0.08, link=16)
        # The middle half of each span has the span's bars; the rest, cantilevers included, the supports'.
        inner = [half + a + share * (b - a) for a, b in pairwise(self.columns) for share in (0.25, 0.75)]
        zones = list(pairwise([cage.whole[0], *inner, cage.whole[1]]))
        supports, spans = zones[::2], zones[1::2]
        over, between = self.head_supports, self.head_span
        lapped = [(max(a - 1.0, cage.whole[0]), min(b + 1.0, cage.whole[1])) for a, b in supports]
        cage.row(TOP, between.top, 32, over.top - between.top, lapped, hooked=True)
        extra = between.bottom - over.bottom
        cage.row(BOTTOM, over.bottom, 32, extra, [(a - 1.0, b + 1.0) for a, b in spans if extra], hooked=True)
        for zone in supports:
            cage.sides(over.side, 22, zone)
            cage.links(5, 100, zone)
        for first, last in spans:
            cage.sides(between.side, 22, (first, last))
            cage.links(5, 200, (first + 0.1, last - 0.1))

    def _column(self, bridge: Bridge, mark: str, x: float, y: float) -> None:
        foot, top = (x, y, 0), (x, y, COLUMN_TOP)
        bridge.member(mark, foot, top, rectangle(1.6, 1.6), self.concrete, name="Column")
        cage = Cage(bridge, mark, foot, top, (1.6, 1.6), 0.07, link=13)
        for place in cage.round_edge(10, 32):
            # The head is narrower than the column, so the bars beside it turn in under it and then rise.
            inside = _under_head(place @ cage.axes[:2, :2]) @ cage.axes[:2, :2].T
            turn = [(*place, COLUMN_TOP - 0.09), (*inside, COLUMN_TOP - 0.09)] * (
                not np.allclose(place, inside)
            )
            cage.bent([(*place, -1.8), *turn, (*inside, SOFFIT - 0.2)], 32)
        cage.links(self.column_legs, 150, cross_legs=self.column_legs)


def _under_head(place: Floats) -> Floats:
    """Where a column's bar enters the head, from where it stands in the column. Both are in plan."""
    x, y = np.abs(place)
    if x < 0.3:
        return place
    return np.sign(place) * ((0.32, y) if x > 0.6 else (x - 0.33, y - 0.1))


THREE_IN_ONE = Switch(
    name="switch_3in1",
    style=Style("IFC4", "mm", "outline", "tekla"),
    concrete="CONCRETE/fc 50 MPa",
    cap_concrete="CONCRETE/K-400",
    width=16.0,
    girder_lines=9,
    columns={-4.0: 2, 4.0: 2},
    slab_bar_along=19,
    head_supports=HeadBars(top=12, bottom=8, side=10),
    head_span=HeadBars(top=6, bottom=10, side=5),
    column_legs=4,
    cap_bars=20,
    cap_legs=5,
)
FIVE_IN_ONE = Switch(
    name="switch_5in1",
    style=Style("IFC4", "m", "faceset", "revit"),
    concrete="Concrete f'c 50 MPa",
    cap_concrete="Concrete K-400",
    width=20.95,
    girder_lines=11,
    columns={-7.0: 2, 0.0: 3, 7.0: 2},
    slab_bar_along=22,
    head_supports=HeadBars(top=14, bottom=8, side=8),
    head_span=HeadBars(top=5, bottom=8, side=4),
    column_legs=2,
    cap_bars=18,
    cap_legs=4,
)
