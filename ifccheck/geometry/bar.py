"""A member's axis and sections, from its extrusion or by slicing its mesh."""

from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import accumulate, pairwise
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from ..model.arrays import UP, Floats
from ..model.elements import Prism
from ..model.sections import Section, Shape
from .box import Box, axes_along, norm, unit
from .recognise import Measured, measure_section
from .solid import Outline, Solid

_MOST_SLICES = 24
_SOLID_SHAPES = (Shape.RECTANGLE, Shape.CIRCLE, Shape.OTHER)
_SLICED: "WeakKeyDictionary[Solid, dict[tuple[bytes, bool], Bar | None]]" = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Bar:
    """A station is a distance along the axis from its start. It may lie beyond either end."""

    points: Floats  # the centroid line, from one end of the solid to the other
    up: Floats  # local z at mid-length
    changes: Floats  # the stations at which the section changes
    sections: tuple[Section, ...]  # one more than `changes`
    section: Section  # the typical one

    @cached_property
    def stations(self) -> Floats:
        return np.array(self._stations)

    @cached_property
    def _stations(self) -> list[float]:
        return [0.0, *accumulate(map(norm, self.points[1:] - self.points[:-1]))]

    @cached_property
    def length(self) -> float:
        return self._stations[-1]

    @cached_property
    def direction(self) -> Floats:
        return unit(self.points[-1] - self.points[0])

    @cached_property
    def steepness(self) -> float:
        """The sine of its slope from end to end."""
        return abs(float(self.direction[2]))

    @cached_property
    def size(self) -> float:
        return max(self.section.depth, self.section.width)

    @cached_property
    def height(self) -> float:
        """Of its section as it lies, at its start."""
        return self.boxes[0].breadth(UP)

    @cached_property
    def tangents(self) -> Floats:
        return (self.points[1:] - self.points[:-1]) / (self.stations[1:] - self.stations[:-1])[:, None]

    @cached_property
    def _lines(self) -> list[tuple[float, ...]]:
        """Each stretch's station, start and tangent as plain floats, which are quicker one at a time."""
        stretches = zip(self._stations, self.points.tolist(), self.tangents.tolist(), strict=False)
        return [(station, *start, *tangent) for station, start, tangent in stretches]

    @cached_property
    def boxes(self) -> tuple[Box, ...]:
        """One around each straight stretch."""
        outline = shapely.get_coordinates([section.outline for section in self.sections])
        boxes = []
        for start, end in zip(self.points, self.points[1:], strict=False):
            axes = axes_along(end - start, self.up)
            ring = outline @ axes[1:]
            if self.section.shape is Shape.ANGLE:  # its principal axes run across its legs
                sides = np.diff(ring, axis=0)
                axes = axes_along(end - start, unit(sides[np.linalg.norm(sides, axis=1).argmax()]))
            boxes.append(Box.around(np.concatenate([start + ring, end + ring]), axes))
        return tuple(boxes)

    def _stretch(self, station: float) -> int:
        return bisect_left(self._stations, station, 1, len(self._stations) - 1) - 1

    def at(self, station: float) -> Floats:
        start, x, y, z, dx, dy, dz = self._lines[self._stretch(station)]
        run = station - start
        return np.array([x + run * dx, y + run * dy, z + run * dz])

    def tangent(self, station: float) -> Floats:
        return self.tangents[self._stretch(station)]

    def station_of(self, point: Floats) -> float:
        if len(self.points) == 2:
            (_, x, y, z, dx, dy, dz), (px, py, pz) = self._lines[0], point.tolist()
            return float((px - x) * dx + (py - y) * dy + (pz - z) * dz)
        along = ((point - self.points[:-1]) * self.tangents).sum(axis=1)
        feet = self.points[:-1] + along.clip(0, np.diff(self.stations))[:, None] * self.tangents
        index = np.linalg.norm(feet - point, axis=1).argmin()
        return float(self.stations[index] + along[index])

    def nearest(self, point: Floats) -> Floats:
        """On the axis, between its ends."""
        return self.at(min(max(self.station_of(point), 0.0), self.length))

    def weakest(self, start: float, end: float) -> Section:
        """The least section between two stations."""
        if len(self.sections) == 1:
            return self.sections[0]
        margin = min(0.02, (end - start) / 2)
        first, last = np.searchsorted(self.changes, [start + margin, end - margin])
        return min(self.sections[first : last + 1], key=lambda section: section.area)


def is_thin_walled(section: Section) -> bool:
    return section.shape not in _SOLID_SHAPES or section.area < 0.22 * section.outline.convex_hull.area


def canonical(direction: Floats) -> Floats:
    """Members run upwards, or else towards +x, or else towards +y."""
    for component, limit in ((2, 0.5), (0, 1e-3), (1, 0.0)):
        if abs(direction[component]) > limit:
            return direction * np.sign(direction[component])
    return direction


def bar_from_prism(prism: Prism, *, upright: bool) -> Bar:
    axes = axes_along(canonical(unit(prism.sweep)))
    turn = (np.array([prism.u, prism.v]) @ axes[1:].T).round(12) + 0.0
    measured = _measure_turned(prism.outline, turn.tobytes(), bool(upright and abs(axes[0, 2]) < 0.9))
    start = prism.origin + measured.centroid @ axes[1:]
    points = np.array([start, start + prism.sweep])[:: 1 if prism.sweep @ axes[0] > 0 else -1]
    return Bar(points, measured.up @ axes[1:], np.empty(0), (measured.section,), measured.section)


@lru_cache(maxsize=1024)
def _measure_turned(outline: Outline, turn: bytes, upright: bool) -> Measured:
    matrix = np.frombuffer(turn).reshape(2, 2)
    return measure_section(shapely.transform(outline, lambda uv: uv @ matrix), upright=upright)


def bar_from_solid(solid: Solid, direction: Floats, *, upright: bool) -> Bar | None:
    """None where slices square to `direction` do not follow one another like those of a bar."""
    known, key = _SLICED.setdefault(solid.original, {}), (direction.tobytes(), upright)
    if key not in known:
        known[key] = _sliced(solid.original, direction, upright)
    bar = known[key]
    return bar and replace(bar, points=bar.points + solid.shift)


def _sliced(solid: Solid, direction: Floats, upright: bool) -> Bar | None:
    axes = axes_along(canonical(direction))
    origin = solid.box.centre
    upright = upright and abs(axes[0] @ UP) < 0.9
    along = (solid.vertices - origin) @ axes[0]
    size = float(np.ptp((solid.vertices - origin) @ axes[1:].T, axis=0).max())
    for least in (2, 16):  # finely only where it tapers or bends
        edges = _slice_edges(along, size, least)
        middles = (edges[:-1] + edges[1:]) / 2
        cuts = [solid.slice(origin + x * axes[0], axes) for x in middles]
        if len(cuts) > 16 or np.ptp(shapely.bounds(cuts), axis=0).max() < 0.002 * size:
            break
    if not all(cut.area > 0 for cut in cuts):
        return None
    centres = np.array([cut.centroid.coords[0] for cut in cuts])
    typical = _typical(cuts, np.diff(edges))
    bounds = np.reshape(cuts[typical].bounds, (2, 2))
    if len(cuts) > 4 and _wanders(cuts, np.diff(bounds, axis=0)[0]):
        return _curved(solid, origin + np.column_stack([middles, centres]) @ axes, upright)
    measured = measure_section(cuts[typical], upright=upright)
    through = origin + measured.centroid @ axes[1:]
    points = through + np.outer([along.min(), along.max()], axes[0])
    changes, sections = _profile(cuts, edges - along.min(), typical, measured, upright)
    return Bar(points, measured.up @ axes[1:], changes, sections, measured.section)


def _slice_edges(along: Floats, size: float, least: int) -> Floats:
    """Bounds of the stretches to slice: between the mesh's corners, clear of mitred or coped ends."""
    zone = min(size, float(np.ptp(along)) / 5)
    low, high = along[along <= along.min() + zone].max(), along[along >= along.max() - zone].min()
    corners = np.unique(along[(along > low + 0.003) & (along < high - 0.003)].round(3))
    if len(corners) > _MOST_SLICES:
        return np.linspace(low, high, _MOST_SLICES + 1)
    step = (high - low) / (least - 0.01)
    pieces = [np.linspace(a, b, int((b - a) / step) + 2)[:-1] for a, b in pairwise([low, *corners, high])]
    merged = np.append(np.concatenate(pieces), high)
    return merged[np.append(True, np.diff(merged) > 2e-3)]


def _typical(cuts: list[Outline], lengths: Floats) -> int:
    """The median by length, so that holes and stiffeners do not count."""
    order = np.argsort(shapely.area(cuts), kind="stable")
    return int(order[np.searchsorted(lengths[order].cumsum(), lengths.sum() / 2)])


def _wanders(cuts: list[Outline], extent: Floats) -> bool:
    """Both faces of a curved bar move. One face of a haunched or notched bar stays where it is."""
    moves = np.ptp(shapely.bounds(cuts), axis=0).reshape(2, 2).min(axis=0)
    hollow = np.ptp(shapely.area(cuts)) > 0.5 * shapely.area(cuts).max()
    centres = np.ptp(shapely.get_coordinates(shapely.centroid(cuts)), axis=0)
    return bool(((moves > 0.1 * extent) & (centres > (0.5 if hollow else 0.1) * extent)).any())


def _curved(solid: Solid, centres: Floats, upright: bool) -> Bar | None:
    along = np.append(0.0, np.linalg.norm(np.diff(centres, axis=0), axis=1).cumsum())
    tangents = np.gradient(centres, along, axis=0, edge_order=2)
    frames = [axes_along(np.asarray(tangent)) for tangent in tangents]
    cuts = [_nearest_part(solid.slice(centre, axes)) for centre, axes in zip(centres, frames, strict=True)]
    if not all(cut.area > 0 for cut in cuts):
        return None
    centres = centres + np.array([c.centroid.coords[0] @ a[1:] for c, a in zip(cuts, frames, strict=True)])
    first, last = frames[0][0], frames[-1][0]
    start = centres[0] + first * ((solid.vertices - centres[0]) @ first).min()
    end = centres[-1] + last * ((solid.vertices - centres[-1]) @ last).max()
    points = np.vstack([start, centres, end])
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
    if steps.min() < 1e-4:
        return None
    edges = np.concatenate([[0.0], (steps.cumsum()[:-2] + steps.cumsum()[1:-1]) / 2, [steps.sum()]])
    typical = _typical(cuts, np.diff(edges))
    measured = measure_section(cuts[typical], upright=upright)
    changes, sections = _profile(cuts, edges, typical, measured, upright)
    return Bar(points, measured.up @ frames[typical][1:], changes, sections, measured.section)


def _nearest_part(cut: Outline) -> Outline:
    """A plane square to a curve can cut it again far away."""
    parts = shapely.get_parts(cut)
    if len(parts) < 2:
        return cut
    near = shapely.distance(parts, shapely.Point(0, 0))
    return shapely.union_all(parts[near <= near.min() + 0.5])


def _profile(
    cuts: list[Outline], edges: Floats, typical: int, measured: Measured, upright: bool
) -> tuple[Floats, tuple[Section, ...]]:
    section = measured.section
    changes: list[float] = []
    sections: list[Section] = []
    for cut, start, length in zip(cuts, edges, np.diff(edges), strict=False):
        ratio = cut.area / cuts[typical].area
        # A short thickening is a stiffener and a short, slight loss a bolt hole. A notch counts.
        local = length < min(0.15, section.depth / 2) and ratio > 0.75
        if local or abs(ratio - 1) < 0.01:
            here = sections[-1] if local and sections else section
        elif sections and abs(cut.area / sections[-1].area - 1) < 0.01:
            here = sections[-1]
        else:
            here = _on_same_axes(cut, measured.up, upright)
        if not sections or here is not sections[-1]:
            changes.append(start)
            sections.append(here)
    return np.array(changes[1:]), tuple(sections)


def _on_same_axes(cut: Outline, up: Floats, upright: bool) -> Section:
    """What a notch leaves may be stiffer the other way, but it still bends about the bar's own axes."""
    measured = measure_section(cut, upright=upright)
    if measured.up @ up > 0.99:
        return measured.section
    turn = np.array([[up[1], up[0]], [-up[0], up[1]]])
    return measure_section(shapely.transform(cut, lambda yz: yz @ turn), upright=True).section
