"""Ideal outlines of the thin-walled shapes: web along z, the corner of their bounding box at the origin."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from shapely import Polygon

ARC_STEPS = 16
Corner = tuple[float, float, float]  # y, z and the radius that rounds it


class Plates(NamedTuple):
    depth: float
    width: float
    web: float
    flange: float  # halfway along its outstand
    root_radius: float = 0.0
    heel_radius: float = 0.0  # on the outside of a bend
    taper: float = 0.0  # the flange is this much thicker at its root, and thinner at its toe


def h_outline(plates: Plates) -> Polygon:
    depth, width, web, flange, root, _, taper = plates
    lower = [(width, 0.0, 0.0), (width, flange - taper, 0.0), ((width + web) / 2, flange + taper, root)]
    right = lower + [(y, depth - z, radius) for y, z, radius in reversed(lower)]
    return _rounded(right + [(width - y, z, radius) for y, z, radius in reversed(right)])


def channel_outline(plates: Plates) -> Polygon:
    """The web is on the left."""
    depth, width, web, flange, root, heel, taper = plates
    lower = [(0.0, 0.0, heel), (width, 0.0, 0.0), (width, flange - taper, 0.0), (web, flange + taper, root)]
    return _rounded(lower + [(y, depth - z, radius) for y, z, radius in reversed(lower)])


def tee_outline(plates: Plates) -> Polygon:
    """The flange is at the bottom."""
    depth, width, web, flange, root, _, taper = plates
    face = (width + web) / 2
    right = [
        (width, 0.0, 0.0),
        (width, flange - taper, 0.0),
        (face, flange + taper, root),
        (face, depth, 0.0),
    ]
    return _rounded(right + [(width - y, z, radius) for y, z, radius in reversed(right)])


def angle_outline(plates: Plates) -> Polygon:
    """The heel is at the origin."""
    depth, width, web, flange, root, heel, _ = plates
    foot = [(0.0, 0.0, heel), (width, 0.0, 0.0), (width, flange, 0.0)]
    return _rounded([*foot, (web, flange, root), (web, depth, 0.0), (0.0, depth, 0.0)])


def box_outline(plates: Plates) -> Polygon:
    depth, width, web, flange, root, heel, _ = plates

    def ring(y: float, z: float, radius: float) -> Polygon:
        corners = [(y, z), (width - y, z), (width - y, depth - z), (y, depth - z)]
        return _rounded([(*corner, radius) for corner in corners])

    return Polygon(ring(0.0, 0.0, heel).exterior, [ring(web, flange, root).exterior])


def _rounded(corners: Sequence[Corner]) -> Polygon:
    points = [complex(y, z) for y, z, _ in corners]
    ring: list[complex] = []
    for index, (here, (_, _, radius)) in enumerate(zip(points, corners, strict=True)):
        ring += _arc(points[index - 1], here, points[(index + 1) % len(points)], radius)
    return Polygon([(point.real, point.imag) for point in ring])


def _arc(before: complex, corner: complex, after: complex, radius: float) -> list[complex]:
    if radius <= 0:
        return [corner]
    heading = (corner - before) / abs(corner - before)
    turn = float(np.angle((after - corner) / heading))
    start = corner - heading * radius * math.tan(abs(turn) / 2)
    centre = start + heading * 1j * math.copysign(radius, turn)
    return list(centre + (start - centre) * np.exp(1j * np.linspace(0, turn, ARC_STEPS + 1)))
