"""Trusses and plan bracing as they are fabricated. x runs along the bridge, y across, z up."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ifccheck.model.arrays import Floats

from .writer import Bridge, Profile, Vector
from .writer.parts import axes_along, unit

ALONG, ACROSS, UP = np.eye(3)
SIDES = {"L": 1, "R": -1}
GAP = 0.01  # between parts that do not bear on each other
GUSSET = 0.016
BRACING_PLATE = 0.010
Node = tuple[float, float]


@dataclass(frozen=True)
class Bolting:
    diameter: float
    grade: str
    pitch: float
    edge: float


@dataclass(frozen=True)
class TrussBar:
    """An H with its flanges in the plane of the truss. Nodes are (x, z)."""

    mark: str
    name: str
    nodes: tuple[Node, Node]
    profile: Profile
    setback: tuple[float, float]
    bolts: int = 0  # through each flange, at each end


@dataclass(frozen=True)
class Truss:
    """A plane truss between twin gussets, built once on each side of the bridge."""

    bars: Sequence[TrussBar]
    centres: float
    material: str
    gusset_name: str
    floor: float  # the level that the lower gussets reach, to take the cross beams
    lap: float = 0.5  # of a gusset on each bar, unless the bolts decide it
    bolting: Bolting | None = None

    @property
    def width(self) -> float:
        return max(bar.profile.sizes[0] for bar in self.bars)

    @property
    def inner_face(self) -> float:
        return (self.centres - self.width) / 2 - GUSSET

    def build(self, bridge: Bridge) -> None:
        for side, sign in SIDES.items():
            y = sign * self.centres / 2
            laps: dict[Node, list[Floats]] = defaultdict(list)
            for bar in self.bars:
                mark, ends = f"{bar.mark}{side}", [np.array([x, y, z]) for x, z in bar.nodes]
                bridge.member(
                    mark,
                    ends[0],
                    ends[1],
                    bar.profile,
                    self.material,
                    up=ACROSS,
                    setback=bar.setback,
                    name=bar.name,
                )
                for end in (0, 1):
                    inwards = unit(ends[1 - end] - ends[end])
                    tip = ends[end] + bar.setback[end] * inwards
                    laps[bar.nodes[end]] += self._connect(bridge, f"{mark}.{end + 1}", bar, tip, inwards)
            for number, node in enumerate(sorted(laps), 1):
                self._gussets(bridge, f"G{number}{side}", node, y, laps[node])

    def _connect(
        self, bridge: Bridge, mark: str, bar: TrussBar, tip: Floats, inwards: Floats
    ) -> list[Floats]:
        """Bolt or pack one end of a bar. Returns the corners that its gussets must cover."""
        depth, width, _, flange = bar.profile.sizes
        sideways, lap = np.cross(inwards, ACROSS), self.lap
        if self.bolting:
            rows, lines = np.divmod(np.arange(bar.bolts), 4)
            outer = width / 2 - self.bolting.edge
            gauges = np.array([outer - self.bolting.pitch, self.bolting.pitch - outer, outer, -outer])
            reach = self.bolting.edge + rows * self.bolting.pitch
            holes = tip + np.outer(reach, inwards) + np.outer(gauges[lines], sideways)
            lap = reach.max() + self.bolting.edge
            for face, sign in zip("ab", (1, -1), strict=True):
                heads, grip = holes + sign * (depth / 2 + GUSSET) * ACROSS, -sign * (GUSSET + flange) * ACROSS
                bridge.bolts(f"{mark}{face}", heads, grip, self.bolting.diameter, self.bolting.grade)
        corners = _strip(tip, lap * inwards, width * sideways)
        if (pack := (self.width - depth) / 2) > 0:
            for face, sign in zip("ab", (1, -1), strict=True):
                middle = np.array(corners) + sign * (depth + pack) / 2 * ACROSS
                bridge.plate(f"{mark}{face} pack", middle, pack, self.material, name="Packing plate")
        return corners

    def _gussets(self, bridge: Bridge, mark: str, node: Node, y: float, corners: list[Floats]) -> None:
        (x, z), half = node, self.bars[0].profile.sizes[1] / 2
        top = max(z + half, self.floor)
        core = [(x + dx, level) for dx in (-0.2, 0.2) for level in (z - half, top)]
        hull = _hull([*core, *np.array(corners)[:, ::2]])
        for face, sign in zip("ab", (1, -1), strict=True):
            plane = y + sign * (self.width + GUSSET) / 2
            bridge.plate(
                mark + face, np.insert(hull, 1, plane, axis=1), GUSSET, self.material, name=self.gusset_name
            )


def warren_bars(
    panels: int, panel: float, height: float, level: float, profile: Profile, names: Sequence[str]
) -> list[TrussBar]:
    """Bottom chords BC, top chords TC and diagonals D, node to node, numbered from 1."""
    zigzag = [(i * panel / 2, level + height * (i % 2)) for i in range(2 * panels + 1)]
    lines = {"BC": zigzag[::2], "TC": zigzag[1::2], "D": zigzag}
    return [
        TrussBar(f"{prefix}{i}", name, (nodes[i - 1], nodes[i]), profile, (GAP, GAP))
        for (prefix, nodes), name in zip(lines.items(), names, strict=True)
        for i in range(1, len(nodes))
    ]


class Bracing:
    """Level bracing that rests on plates, whose top face is at `level`."""

    def __init__(
        self,
        bridge: Bridge,
        prefix: str,
        name: str,
        profile: Profile,
        material: str,
        level: float,
        bolting: Bolting | None = None,
    ) -> None:
        self.bridge, self.prefix, self.name = bridge, prefix, name
        self.profile, self.material, self.level, self.bolting = profile, material, level, bolting
        self.laps: dict[Node, list[Floats]] = defaultdict(list)

    def crosses(self, stations: Sequence[float], centres: float, setback: float) -> None:
        """In each bay one diagonal runs through, and the other is in two halves."""
        y = centres / 2
        for bay in range(1, len(stations)):
            first, last = stations[bay - 1], stations[bay]
            middle = ((first + last) / 2, 0.0)
            run = unit((last - first, centres, 0))
            crossing = 2 * np.arcsin(min(run[:2]))
            clear = float((self.profile.sizes[1] * 0.75 + GAP) / np.tan(crossing / 2))
            self.bar(f"{bay}a", (first, -y), (last, y), (setback, setback))
            self.bar(f"{bay}b", (first, y), middle, (setback, clear))
            self.bar(f"{bay}c", middle, (last, -y), (clear, setback))
            self.laps[middle] += self._lap(np.array([*middle, self.level]) - 0.12 * run, run, 0.24)
            self._bolt(f"{self.prefix}{bay}a.m", np.array([*middle, self.level]) - 0.06 * run, run, 1)

    def bar(self, mark: str, start: Node, end: Node, setback: tuple[float, float]) -> None:
        mark, shape = self.prefix + mark, self.profile.shape
        ends = np.array([(*start, self.level), (*end, self.level)])
        axis = ends + (shape.centroid.y - shape.bounds[1]) * UP
        self.bridge.member(
            mark,
            axis[0],
            axis[1],
            self.profile,
            self.material,
            setback=setback,
            name=self.name,
            ifc_class="IfcMember",
        )
        run = unit(ends[1] - ends[0])
        for index, (node, sign) in enumerate(((start, 1), (end, -1))):
            tip = ends[index] + sign * setback[index] * run
            self.laps[node] += self._lap(tip, sign * run, 0.22)
            self._bolt(f"{mark}.{index + 1}", tip, run, sign)

    def plates(self, face: float, name: str, reach: float = 0.2) -> None:
        """A plate under each node. Those at the sides are welded to the faces at y = ±`face`."""
        for number, (x, y) in enumerate(sorted(self.laps), 1):
            root = [(x + dx, np.sign(y) * face) for dx in (-reach, reach)] if y else []
            hull = _hull([*root, *np.array(self.laps[x, y])[:, :2]])
            corners = np.insert(hull, 2, self.level - BRACING_PLATE / 2, axis=1)
            self.bridge.plate(f"{self.prefix}P{number}", corners, BRACING_PLATE, self.material, name=name)

    def _lap(self, tip: Floats, inwards: Floats, lap: float) -> list[Floats]:
        return _strip(tip, lap * inwards, (self.profile.sizes[1] + 0.06) * np.cross(inwards, UP))

    def _bolt(self, mark: str, tip: Floats, run: Floats, sign: int) -> None:
        """Two bolts: one each side of an H's web, or in line on an angle's flat leg."""
        if not self.bolting:
            return
        sideways, shape, pitch = axes_along(run)[0], self.profile.shape, self.bolting.pitch
        first = tip + sign * self.bolting.edge * run - BRACING_PLATE * UP
        if self.profile.prefix == "L":
            first = first + (shape.bounds[0] - shape.centroid.x + 0.55 * self.profile.sizes[1]) * sideways
            heads = [first, first + sign * pitch * run]
        else:
            heads = [first - pitch / 2 * sideways, first + pitch / 2 * sideways]
        grip = (BRACING_PLATE + self.profile.sizes[-1]) * UP
        self.bridge.bolts(mark, heads, grip, self.bolting.diameter, self.bolting.grade)


def _strip(start: Floats, run: Floats, width: Floats) -> list[Floats]:
    return [start - width / 2, start + run - width / 2, start + run + width / 2, start + width / 2]


def _hull(points: Sequence[Vector]) -> Floats:
    return np.array(shapely.MultiPoint(points).convex_hull.simplify(1e-6).exterior.coords)[:-1]
