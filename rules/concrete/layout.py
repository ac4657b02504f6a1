"""Places bars given in drawing notation inside an outline."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
import shapely
from shapely import LineString, Polygon

from ifccheck.checking.rule import CannotCheck
from ifccheck.model.arrays import Floats
from ifccheck.model.sections import Section
from ifccheck.project.bars import Bars, BarSet
from ifccheck.text import Text

from .section import Outline, ReinforcedSection, Y, Z, is_round

Placed = tuple[Floats, BarSet]
_MOST_CORNERS = 12


def bar_section(outline: Outline, fc: float, bars: Bars, inset: float, fy: float) -> ReinforcedSection:
    """A beam or column. `inset` runs from the surface to the inside of the links."""
    if not isinstance(outline, Polygon):
        raise CannotCheck(Text("Its section is in several pieces, so the notation does not place the bars."))
    solid = Polygon(outline.exterior)
    placed = [
        (_on_face(solid, inset, layer, sign, drop), layer)
        for layers, sign in ((bars.top, 1), (bars.bottom, -1))
        for layer, drop in stacked(layers or ())
    ]
    placed += [(_round_edge(solid, inset + drop, layer), layer) for layer, drop in stacked(bars.main or ())]
    placed += [
        (_on_sides(solid, inset, drop, layer, placed), layer) for layer, drop in stacked(bars.side or ())
    ]
    centres = np.concatenate([np.empty((0, 2)), *(points for points, _ in placed)])
    if not shapely.contains_xy(outline, *centres.T).all():
        raise _no_room()
    diameters = np.array([layer.diameter for points, layer in placed for _ in points])
    return ReinforcedSection(
        outline, fc, centres, diameters, np.pi * diameters**2 / 4, np.full(len(centres), fy)
    )


def strip_section(
    strip: Outline, fc: float, bars: Bars, across: bool, cover: float, fy: float
) -> ReinforcedSection:
    """A metre of slab. Unless `bars.outer` says otherwise, each direction is taken as the inner one."""
    faces = [(1, bars.top, bars.top_across), (-1, bars.bottom, bars.bottom_across)]
    depth, rows = 2 * strip.bounds[3], []
    for sign, *both in faces:
        own, crossing = (layers or () for layers in (both[::-1] if across else both))
        is_outer = bars.outer == ("across" if across else "along")
        inset = cover + (crossing[0].diameter if crossing and not is_outer else 0.0)
        inset += strip.bounds[1] + depth / 2 if sign < 0 else 0.0  # the ribs of steel decking
        mats = tuple(BarSet(None, mat.diameter, mat.spacing) for mat in own for _ in range(mat.count or 1))
        for mat, drop in stacked(mats):
            # Where the slab thins out, bars with no room are left out.
            if (level := depth / 2 - inset - drop - mat.diameter / 2) > cover - depth / 2:
                rows.append((sign * level, mat.diameter, mat.area))
    levels, diameters, areas = np.reshape(rows, (-1, 3)).T
    centres = np.column_stack([np.zeros_like(levels), levels])
    return ReinforcedSection(strip, fc, centres, diameters, areas, np.full(len(areas), fy))


def metre_strip(strip: Section, ribs: float = 0.0) -> Outline:
    """A metre's width of a slab's strip, above any ribs. Voids are spread into one layer at mid-depth."""
    void = strip.depth - strip.area / strip.width
    return _metre_strip(round(strip.depth, 3), round(void, 3) if void > 0.02 * strip.depth else 0.0, ribs)


@lru_cache(maxsize=4096)
def _metre_strip(depth: float, void: float, ribs: float) -> Outline:
    solid = shapely.box(-0.5, min(ribs - depth / 2, 0.0), 0.5, depth / 2)
    return solid - shapely.box(-1, -void / 2, 1, void / 2) if void else solid


def _no_room() -> CannotCheck:
    return CannotCheck(Text("The bars and their cover do not fit inside its section."))


def stacked(layers: tuple[BarSet, ...]) -> Iterator[tuple[BarSet, float]]:
    """Each layer with the room that those outside it take."""
    drop = 0.0
    for layer in layers:
        yield layer, drop
        drop += layer.diameter + max(0.025, layer.diameter)


def _centre_line(solid: Polygon, inset: float, layer: BarSet) -> Outline:
    inner = solid.buffer(-inset - layer.diameter / 2, join_style="mitre")
    if inner.is_empty:
        raise _no_room()
    return shapely.orient_polygons(inner.simplify(1e-4))


def _count(layer: BarSet, length: float, ends: int) -> int:
    if layer.spacing is None:
        return layer.count or 0
    # Drawings write "6D25-100" for six bars at 100 mm; with no number, the bars fill the length.
    return layer.count or max(int(length / layer.spacing + 1e-9) + ends, 0)


def _on_face(solid: Polygon, inset: float, layer: BarSet, sign: int, drop: float) -> Floats:
    """Evenly along the edges that face up, or down, and lie near the extreme fibre."""
    rings = [np.array(part.exterior.coords) for part in shapely.get_parts(_centre_line(solid, inset, layer))]
    starts, ends = (np.concatenate(points) for points in ([r[:-1] for r in rings], [r[1:] for r in rings]))
    run, levels = ends - starts, sign * (starts + ends)[:, Z] / 2
    facing = -sign * run[:, Y] > np.abs(run[:, Z])
    if not facing.any():
        raise _no_room()
    chosen = np.flatnonzero(facing & (levels >= levels[facing].max() - 0.15 * np.ptp(starts[:, Z])))
    chosen = chosen[np.argsort(-sign * starts[chosen, Y])]
    marks = np.concatenate([[0], np.cumsum(np.linalg.norm(run[chosen], axis=1))])
    count = _count(layer, marks[-1], ends=1)
    places = np.interp(np.linspace(0, 1, count) if count > 1 else [0.5], marks / marks[-1], range(len(marks)))
    edge = np.minimum(places.astype(int), len(chosen) - 1)
    return starts[chosen[edge]] + (places - edge)[:, None] * run[chosen[edge]] - [0, sign * drop]


def _on_sides(solid: Polygon, inset: float, drop: float, layer: BarSet, others: list[Placed]) -> Floats:
    inner = _centre_line(solid, inset, layer)
    left, low, right, high = inner.bounds
    levels = np.concatenate([[low, high], *(points[:, Z] for points, _ in others)])
    widest = np.diff(np.sort(levels)).argmax()
    low, high = np.sort(levels)[widest : widest + 2]
    points = []
    for level in np.linspace(low, high, _count(layer, high - low, ends=-1) + 2)[1:-1]:
        first, _, last, _ = inner.intersection(LineString([(left - 1, level), (right + 1, level)])).bounds
        points += [(first + drop, level), (last - drop, level)]
    return np.reshape(points, (-1, 2))


def _round_edge(solid: Polygon, inset: float, layer: BarSet) -> Floats:
    """A bar in each corner and the rest as evenly as can be; on a curve, simply evenly."""
    inner = _centre_line(solid, inset, layer)
    if not isinstance(inner, Polygon):
        raise _no_room()
    count, corners = _count(layer, inner.length, ends=0), np.array(inner.exterior.coords)
    if is_round(solid) or len(corners) - 1 > min(count, _MOST_CORNERS):
        lowest = inner.exterior.project(shapely.Point(0, inner.bounds[1]))
        places = (lowest + np.arange(count) * inner.length / max(count, 1)) % inner.length
        return shapely.get_coordinates(shapely.line_interpolate_point(inner.exterior, places))
    lengths = np.linalg.norm(np.diff(corners, axis=0), axis=1)
    gaps = np.ones(len(lengths), dtype=int)
    while gaps.sum() < count:
        widest = int((lengths / gaps).round(6).argmax())
        gaps[widest] += 1
        opposite = (widest + len(gaps) // 2) % len(gaps)
        if gaps.sum() < count and abs(lengths[opposite] - lengths[widest]) < 1e-3:
            gaps[opposite] += 1
    return np.concatenate(
        [np.linspace(corners[i], corners[i + 1], n, endpoint=False) for i, n in enumerate(gaps)]
    )
