"""Exact area properties of an outline, and turning it onto other axes."""

import math
from typing import NamedTuple, TypeAlias

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ..model.arrays import Floats

Outline: TypeAlias = Polygon | MultiPolygon


class Inertia(NamedTuple):
    """About the origin of the outline's (y, z) coordinates."""

    iy: float
    iz: float
    product: float


def inertia(outline: Outline) -> Inertia:
    iy = iz = product = 0.0
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(outline))):
        points = shapely.get_coordinates(ring)
        (y0, z0), (y1, z1) = points[:-1].T, points[1:].T
        cross = y0 * z1 - y1 * z0
        iy += cross @ (z0 * z0 + z0 * z1 + z1 * z1) / 12
        iz += cross @ (y0 * y0 + y0 * y1 + y1 * y1) / 12
        product += cross @ (y0 * z1 + 2 * y0 * z0 + 2 * y1 * z1 + y1 * z0) / 24
    return Inertia(float(iy), float(iz), float(product))


def centroid(outline: Outline) -> Floats:
    return np.array(outline.centroid.coords[0])


def moved(outline: Outline, origin: Floats) -> Outline:
    """The same outline, measured from `origin`."""
    return shapely.transform(outline, lambda points: points - origin)


def turned(outline: Outline, angle: float) -> Outline:
    """The same outline, in axes turned anticlockwise by `angle`."""
    cos, sin = math.cos(angle), math.sin(angle)
    return shapely.transform(outline, lambda points: points @ np.array([[cos, -sin], [sin, cos]]))


def principal_angle(outline: Outline) -> float:
    """The turn that makes y the major axis of a centred outline; none where every axis is alike."""
    iy, iz, product = inertia(outline)
    if math.hypot(iy - iz, 2 * product) < 1e-3 * (iy + iz):
        return 0.0
    return 0.5 * math.atan2(-2 * product, iy - iz)


def extent(outline: Outline) -> tuple[float, float]:
    """Depth along z, and width along y."""
    left, bottom, right, top = outline.bounds
    return top - bottom, right - left


def mean_thickness(outline: Outline) -> float:
    return float(2 * outline.area / outline.length)
