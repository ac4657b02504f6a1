"""Recognises a welded I-section whose two flanges differ."""

from typing import NamedTuple

import shapely
from shapely import Polygon

from .section_properties import Outline

LARGEST_MISFIT = 0.02  # of the area: room for fillet welds


class Flange(NamedTuple):
    width: float
    thickness: float


class Girder(NamedTuple):
    web: float
    top: Flange
    bottom: Flange


def fit_girder(outline: Outline) -> Girder | None:
    """`outline` is centred, with its web along z. None for anything but three plates on one centre line."""
    if not isinstance(outline, Polygon) or outline.interiors:
        return None
    _, low, _, high = outline.bounds
    web = _width(outline, (low + high) / 2)
    top, bottom = _flange(outline, high, -1, web), _flange(outline, low, 1, web)
    if top is None or bottom is None:
        return None
    plates = (
        (web, low, high),
        (top.width, high - top.thickness, high),
        (bottom.width, low, low + bottom.thickness),
    )
    ideal = shapely.union_all(
        [shapely.box(-width / 2, start, width / 2, end) for width, start, end in plates]
    )
    fits = outline.symmetric_difference(ideal).area <= LARGEST_MISFIT * outline.area
    return Girder(web, top, bottom) if fits and outline.buffer(0.1 * web).contains(ideal) else None


def _width(outline: Polygon, level: float) -> float:
    left, _, right, _ = outline.bounds
    return float(outline.intersection(shapely.LineString([(left, level), (right, level)])).length)


def _flange(outline: Polygon, face: float, inwards: int, web: float) -> Flange | None:
    width = _width(outline, face + inwards * 0.001)
    if web <= 0 or width < 4 * web:
        return None
    middle = (outline.bounds[1] + outline.bounds[3]) / 2
    thickness = outline.intersection(shapely.LineString([(0.4 * width, face), (0.4 * width, middle)])).length
    return Flange(width, float(thickness)) if 0 < thickness < width / 3 else None
