"""Cuts the modelled main bars at each station, counting each only as far as it is developed."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
import shapely
from scipy.spatial import KDTree

from ifccheck.geometry.probe import plumb
from ifccheck.geometry.solid import Solid
from ifccheck.model.arrays import Bools, Floats, Ints

from .layout import metre_strip
from .modelled import LEAST_COSINE, Pieces, pieces_near
from .scope import is_column
from .section import Outline, ReinforcedSection, Y, Z
from .stations import Stations
from .supplied import rib_height

_WIDEST_GAP = 0.6  # the most width of slab that one bar stands for
_MOST_FALL = 0.5  # how far above or below its strip a slab may really lie
_STEPS = 20  # development is rounded down to these, so that stations share sections


@dataclass(frozen=True, eq=False)
class _Cuts:
    """One row for each bar at each station."""

    station: Ints
    piece: Ints
    travelled: Floats  # along the piece
    centres: Floats  # (y, z) in the section
    shares: Floats  # of the bar's area that acts along the member; in a slab, per metre

    def take(self, rows: Bools | Ints) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))


def cut_sections(
    stations: Stations, fc: float, stated_fy: float | None, whole: bool = False
) -> list[ReinforcedSection]:
    """With `whole`, every bar counts in full, as it does for spacing and least steel."""
    member, context = stations.member, stations.context
    pieces = pieces_near(list(dict.fromkeys(stations.segments)), context)
    axes = _axes(stations)
    cuts = _crossings(stations, pieces, axes)
    if member.is_slab:
        ribs = rib_height(member, context)
        outlines = [metre_strip(segment.section, ribs) for segment in stations.segments]
        cuts = _in_strips(cuts, stations, pieces)
    else:
        outlines = [segment.section.outline for segment in stations.segments]
        cuts = replace(cuts, centres=cuts.centres.round(3) + 0.0)
        cuts = cuts.take(shapely.contains_xy(np.array(outlines, object)[cuts.station], *cuts.centres.T))
    bars = pieces.take(cuts.piece)
    strengths, areas = bars.strengths(stated_fy), bars.areas * cuts.shares
    if not whole:
        height = cuts.centres[:, Z] - shapely.bounds(np.array(outlines, object))[cuts.station, 1]
        is_top = height * np.abs(axes[cuts.station, 2, 2]) > 0.3
        developed = bars.developed(cuts.travelled, strengths, fc, is_top)
        if not is_column(member):
            developed *= _running_on(cuts, stations, axes[:, 0], bars.diameter, areas, developed)
        areas = areas * np.floor(developed * _STEPS + 1e-6) / _STEPS
    rows = np.column_stack([cuts.station, cuts.centres, bars.diameter, strengths])[areas > 0]
    # Shared between members, since a bridge repeats its girders and columns.
    known = context.cache.setdefault(cut_sections, {})
    return _sections(rows, areas[areas > 0], outlines, fc, known)


def _axes(stations: Stations) -> Floats:
    """(stations, 3, 3)."""
    along = np.array([segment.end - segment.start for segment in stations.segments])
    along /= np.linalg.norm(along, axis=1, keepdims=True)
    up = np.array([segment.up for segment in stations.segments])
    return np.stack([along, np.cross(up, along), up], axis=1)


def _crossings(stations: Stations, pieces: Pieces, axes: Floats) -> _Cuts:
    middles = stations.middles
    # A hair inside its segment, so that a bar which stops at the joint counts on its own side only.
    inwards = np.sign(((middles - stations.points) * axes[:, 0]).sum(axis=1))
    points = stations.points + 1e-4 * inwards[:, None] * axes[:, 0]
    reach = np.column_stack([stations.dimension("width"), stations.dimension("depth")])
    if stations.member.is_slab:
        reach = reach / 2 + [1.5 * _WIDEST_GAP, _MOST_FALL]
    station, piece = _near_pairs(points, axes, reach, pieces)
    starts = np.einsum("nij,nj->ni", axes[station], pieces.starts[piece] - points[station])
    runs = np.einsum("nij,nj->ni", axes[station], (pieces.ends - pieces.starts)[piece])
    lengths = np.linalg.norm(runs, axis=1)
    cosine = np.abs(runs[:, 0]) / lengths
    is_main = cosine > LEAST_COSINE
    share = -starts[:, 0] / np.where(is_main, runs[:, 0], 1)
    centres = (starts + share[:, None] * runs)[:, 1:]
    crosses = (starts[:, 0] > 0) != (starts[:, 0] + runs[:, 0] > 0)
    cuts = _Cuts(station, piece, share * lengths, centres, cosine**2)
    return cuts.take(is_main & crosses & (np.abs(centres) < reach[station]).all(axis=1))


def _near_pairs(points: Floats, axes: Floats, reach: Floats, pieces: Pieces) -> tuple[Ints, Ints]:
    """Stations and pieces whose boxes meet, as seen from above the first station."""
    view = axes[0, :2].T
    headings = np.unique(axes[:, 0].round(2), axis=0)
    chosen = np.flatnonzero(np.abs(pieces.directions @ headings.T).max(axis=1) > LEAST_COSINE - 0.02)
    ends = np.stack([pieces.starts[chosen], pieces.ends[chosen]]) @ view
    tree = shapely.STRtree(shapely.box(*ends.min(axis=0).T, *ends.max(axis=0).T))
    centres, half = points @ view, np.einsum("ni,nij->nj", reach, np.abs(axes[:, 1:] @ view)) + 1e-6
    station, piece = tree.query(shapely.box(*(centres - half).T, *(centres + half).T))
    return station, chosen[piece]


def _slab_faces(stations: Stations) -> Floats:
    """The real soffit and top at each station, from its level: strips follow neither fall nor haunch."""
    faces = stations.dimension("depth")[:, None] * [-0.5, 0.5]
    if (mesh := stations.member.element.mesh) is None:
        return faces
    runs = plumb(Solid.of(mesh), stations.points[:, :2])
    found = np.column_stack([runs.lowest, runs.highest]) - stations.points[:, 2:]
    hit = np.flatnonzero(~np.isnan(found[:, 0]))
    return found[hit[KDTree(stations.points[hit]).query(stations.points)[1]]] if len(hit) else faces


def _in_strips(cuts: _Cuts, stations: Stations, pieces: Pieces) -> _Cuts:
    """Each bar keeps its cover, and is spread over the width that it stands for."""
    faces, depth = _slab_faces(stations)[cuts.station], stations.dimension("depth")[cuts.station]
    above_middle = cuts.centres[:, Z] - faces.mean(axis=1)
    cover = np.ptp(faces, axis=1) / 2 - np.abs(above_middle)
    levels = (np.sign(above_middle) * (depth / 2 - cover).clip(0)).round(3) + 0.0
    mats = (2 * cuts.station + (levels > 0)) * 1000 + np.rint(pieces.diameter[cuts.piece] * 1e3)
    order = np.lexsort([cuts.centres[:, Y], mats])
    order = order[cover[order] > 0]
    cuts, levels = cuts.take(order), levels[order]
    low, high = _tributaries(cuts.centres[:, Y], mats[order])
    width = stations.dimension("width")[cuts.station]
    inside = (np.minimum(high, width / 2) - np.maximum(low, -width / 2)).clip(0) / (high - low)
    centres = np.column_stack([np.zeros(len(levels)), levels])
    return replace(cuts, centres=centres, shares=cuts.shares * inside / width).take(inside > 0)


def _tributaries(places: Floats, mats: Floats) -> tuple[Floats, Floats]:
    """Half way to the next bar of its mat on each side, so that an even mat gives its exact area."""
    gaps = np.where(np.diff(mats) == 0, np.diff(places), np.nan)
    before, after = np.append(np.nan, gaps)[: len(places)], np.append(gaps, np.nan)[: len(places)]
    before, after = np.where(np.isnan(before), after, before), np.where(np.isnan(after), before, after)
    before, after = (np.nan_to_num(gap, nan=_WIDEST_GAP).clip(1e-5, _WIDEST_GAP) for gap in (before, after))
    return places - before / 2, places + after / 2


def _running_on(
    cuts: _Cuts, stations: Stations, along: Floats, diameters: Floats, areas: Floats, developed: Floats
) -> Floats:
    """Bars must run a depth beyond where they are needed, except at the ends (clause 14.10.3)."""
    face = 2 * cuts.station + (cuts.centres[:, Z] > 0)
    present, active = (np.bincount(face, a, 2 * stations.count) for a in (areas, areas * developed))
    largest = np.zeros(stations.count)
    np.maximum.at(largest, cuts.station, diameters)
    depths = stations.dimension("depth")[:, None]
    shifts = np.maximum(0.9 * depths, 12 * largest[:, None])
    tree, limit = KDTree(stations.points), present.reshape(-1, 2)
    for sign in (1, -1):
        gap, there = tree.query(stations.points + sign * shifts * along)
        gap_beyond, _ = tree.query(stations.points + sign * (shifts + np.maximum(depths, 0.5)) * along)
        is_inner = (np.maximum(gap, gap_beyond) < 0.2)[:, None]
        limit = np.where(is_inner, np.minimum(limit, present.reshape(-1, 2)[there]), limit)
    return np.minimum(limit.ravel() / np.maximum(active, 1e-12), 1)[face]


def _sections(
    rows: Floats, areas: Floats, outlines: list[Outline], fc: float, known: dict[object, ReinforcedSection]
) -> list[ReinforcedSection]:
    """`rows` hold station, y, z, diameter and fy. Bars that are alike in all of these become one."""
    order = np.lexsort(rows.T[::-1])
    firsts = np.flatnonzero(np.diff(rows[order], axis=0, prepend=np.nan).any(axis=1))
    totals = np.add.reduceat(areas[order], firsts).round(9) if len(firsts) else areas
    merged = np.column_stack([rows[order][firsts], totals])
    blocks = np.split(merged[:, 1:], np.searchsorted(merged[:, 0], np.arange(1, len(outlines))))
    names = {id(outline): outline.wkb for outline in {id(one): one for one in outlines}.values()}
    sections = []
    for outline, bars in zip(outlines, blocks, strict=True):
        if (key := (names[id(outline)], fc, bars.tobytes())) not in known:
            known[key] = ReinforcedSection(outline, fc, bars[:, :2], bars[:, 2], bars[:, 4], bars[:, 3])
        sections.append(known[key])
    return sections
