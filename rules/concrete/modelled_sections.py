"""Cuts the modelled main bars at each station, counting each only as far as it is developed."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from ifccheck.geometry.probe import plumb
from ifccheck.geometry.solid import Solid
from ifccheck.model.arrays import Floats
from ifccheck.model.frame import Segment
from ifccheck.model.sections import Section

from .layout import metre_strip
from .materials import MPA, development_length, hook_length
from .modelled import Pieces, pieces_near
from .scope import is_column
from .section import Outline, ReinforcedSection, Y, Z
from .stations import Stations

_LEAST_COSINE = 0.85  # a bar at a wider angle to the member is not a main bar
_SPREAD = 0.3  # the width over which a slab's bar is shared between neighbouring strips
_MOST_FALL = 0.5  # how far above or below its strip a slab may really lie
_STEPS = 20  # development is rounded down to these, so that stations share sections


@dataclass(frozen=True, eq=False)
class _Cut:
    outline: Outline
    centres: Floats
    diameters: Floats
    areas: Floats
    strengths: Floats
    developed: Floats  # 0 to 1

    def halves(self, weights: Floats) -> Floats:
        """Summed below and above the centroid."""
        return np.bincount(self.centres[:, Z] > 0, weights, minlength=2).astype(float)


def cut_sections(stations: Stations, fc: float, stated_fy: float | None) -> list[ReinforcedSection]:
    segments = stations.segments
    pieces = pieces_near(list(dict.fromkeys(segments)), stations.context)
    margin = _SPREAD + stations.member.is_slab * _MOST_FALL
    main = {segment: _main_bars(pieces, segment, margin) for segment in dict.fromkeys(segments)}
    faces = _slab_faces(stations) if stations.member.is_slab else [None] * stations.count
    cuts = [
        _cut(main[segment], segment, point, fc, stated_fy, slab)
        for segment, point, slab in zip(segments, stations.points, faces, strict=True)
    ]
    if not is_column(stations.member):
        cuts = _with_cut_offs(cuts, stations)
    # Shared between members, since a bridge repeats its girders and columns.
    known = stations.context.cache.setdefault(cut_sections, {})
    sections = []
    for cut in cuts:
        areas = cut.areas * np.floor(cut.developed * _STEPS + 1e-6) / _STEPS
        rows = np.column_stack([cut.centres, cut.diameters, areas, cut.strengths])[areas > 0]
        rows = rows[np.lexsort(rows.T)]
        section = ReinforcedSection(cut.outline, fc, rows[:, :2], rows[:, 2], rows[:, 3], rows[:, 4])
        sections.append(known.setdefault((cut.outline, fc, rows.tobytes()), section))
    return sections


def _main_bars(pieces: Pieces, segment: Segment, margin: float) -> Pieces:
    near = pieces.local(segment, margin)
    return near.take(np.abs(near.directions[:, 0]) > _LEAST_COSINE)


def _slab_faces(stations: Stations) -> list[Floats]:
    """The real soffit and top at each station, from its level: strips follow neither fall nor haunch."""
    faces = stations.dimension("depth")[:, None] * [-0.5, 0.5]
    if (mesh := stations.member.element.mesh) is None:
        return list(faces)
    runs = plumb(Solid.of(mesh), stations.points[:, :2])
    found = np.column_stack([runs.lowest, runs.highest]) - stations.points[:, 2:]
    hit = np.flatnonzero(~np.isnan(found[:, 0]))
    return list(found[hit[KDTree(stations.points[hit]).query(stations.points)[1]]] if len(hit) else faces)


def _in_strip(centres: Floats, strip: Section, faces: Floats) -> tuple[Floats, Floats]:
    """Each bar's place in a metre of the strip, where it keeps its cover, and its share of that metre."""
    above_middle = centres[:, Z] - faces.mean()
    cover = np.ptp(faces) / 2 - np.abs(above_middle)
    levels = (np.sign(above_middle) * (strip.depth / 2 - cover).clip(0)).round(3) + 0.0
    overlap = (strip.width / 2 - np.abs(centres[:, Y]) + _SPREAD / 2).clip(0, min(_SPREAD, strip.width))
    return np.column_stack([np.zeros(len(levels)), levels]), overlap / _SPREAD / strip.width * (cover > 0)


def _cut(
    pieces: Pieces, segment: Segment, point: Floats, fc: float, fy: float | None, slab: Floats | None
) -> _Cut:
    section = segment.section
    along = float((point - segment.start) @ (segment.end - segment.start)) / segment.length
    bars, places = pieces.cut(0, min(max(along, 1e-4), segment.length - 1e-4))
    if slab is None:
        outline, centres = section.outline, places[:, 1:].round(3) + 0.0
        shares = 1.0 * shapely.contains_xy(outline, *centres.T)
    else:
        outline, (centres, shares) = metre_strip(section), _in_strip(places[:, 1:], section, slab)
    inside = shares > 0
    bars, centres = bars.take(inside), centres[inside]
    strengths = bars.strengths(fy)
    cast_over = (centres[:, Z] - outline.bounds[1]) * abs(segment.up[2])
    travelled = np.linalg.norm(places[inside] - bars.starts, axis=1)
    developed = _developed(bars, travelled, strengths, fc, 1.0 * (cast_over > 0.3))
    areas = (bars.areas * shares[inside] * bars.directions[:, 0] ** 2).round(9)
    return _Cut(outline, centres, bars.diameter, areas, strengths, developed)


def _developed(bars: Pieces, travelled: Floats, fy: Floats, fc: float, top: Floats) -> Floats:
    moved = travelled[:, None] * [1, -1]
    plain = np.where(fy < 295 * MPA, 2, 1)[:, None]  # low grades come as plain bars, with half the bond
    by_bond = (bars.remaining + moved) / development_length(bars.diameter, fy, fc, top)[:, None]
    by_hook = (bars.to_hook + moved) / hook_length(bars.diameter, fy, fc)[:, None]
    return (np.maximum(by_bond, by_hook) / plain).min(axis=1).clip(0, 1)


def _with_cut_offs(cuts: list[_Cut], stations: Stations) -> list[_Cut]:
    """Bars must run a depth beyond where they are needed, except at the ends (clause 14.10.3)."""
    present = np.array([cut.halves(cut.areas) for cut in cuts])
    axes = np.array([(segment.end - segment.start) / segment.length for segment in stations.segments])
    depths = stations.dimension("depth")[:, None]
    shifts = np.maximum(0.9 * depths, [[12 * cut.diameters.max(initial=0)] for cut in cuts])
    tree, running_on = KDTree(stations.points), present
    for sign in (1, -1):
        gap, there = tree.query(stations.points + sign * shifts * axes)
        gap_beyond, _ = tree.query(stations.points + sign * (shifts + np.maximum(depths, 0.5)) * axes)
        is_inner = (np.maximum(gap, gap_beyond) < 0.2)[:, None]
        running_on = np.where(is_inner, np.minimum(running_on, present[there]), running_on)
    limited = []
    for cut, limit in zip(cuts, running_on, strict=True):
        scale = np.minimum(limit / np.maximum(cut.halves(cut.areas * cut.developed), 1e-12), 1)
        limited.append(replace(cut, developed=cut.developed * scale[1 * (cut.centres[:, Z] > 0)]))
    return limited
