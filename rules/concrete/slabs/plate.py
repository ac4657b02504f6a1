"""Moments per metre in a long panel of slab between two beams, by thin-plate theory.

The wheel functions take lengths as shares of the span, and give moments for a unit wheel load.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from ifccheck.model.arrays import Floats

POISSON = 0.2
PLACES = np.linspace(0, 1, 21)  # across the panel, where sagging is given

Beside = Sequence[tuple[float, float]]  # wheels in line along the beams: distance, and share of the load
ALONE: Beside = ((0.0, 1.0),)

_WAVES = np.pi * np.arange(1, 102)
_STEP = 0.25
_SPECTRUM = np.arange(_STEP / 2, 200, _STEP)
_EDGES = np.linspace(0, 1, 201)


def dead_coefficients(spans: Sequence[float]) -> tuple[float, float]:
    """k in m = k w l², for sagging and for hogging. Unequal spans take the worst of each."""
    if len(spans) == 1:
        return 0.125, 0.0
    if max(spans) > 1.2 * min(spans):
        return 0.125, 0.125
    return (0.070, 0.125) if len(spans) == 2 else (0.080, 0.107)


def wheel_sagging(
    centres: Floats, u: float, v: float, beside: Beside = ALONE, poisson: float = POISSON
) -> tuple[Floats, Floats]:
    """In the span's direction and square to it, with simply supported edges: (*centres, PLACES)."""
    distance, share = np.transpose(beside)
    edges = distance + np.array([[v / 2], [-v / 2]])
    t = _WAVES[:, None, None] * np.abs(edges)
    signs = np.sign(edges) * [[1], [-1]] * share / (2 * v)
    a, b = ((signs * term).sum(axis=(1, 2)) for term in (1 - (1 + t / 2) * np.exp(-t), t / 2 * np.exp(-t)))
    start, end = (np.cos((centres + side).clip(0, 1)[..., None] * _WAVES) for side in (-u / 2, u / 2))
    loads, shapes = 2 * (start - end) / (_WAVES**3 * u), np.sin(np.outer(_WAVES, PLACES))
    return loads * (a + poisson * b) @ shapes, loads * (b + poisson * a) @ shapes


def wheel_hogging(centres: Floats, u: float, v: float, beside: Beside = ALONE, end: bool = False) -> Floats:
    """At a clamped edge, from which `centres` run. The far edge of an `end` panel can rotate."""
    distance, share = np.transpose(beside)
    spread = np.sinc(_SPECTRUM * v / (2 * np.pi)) * (np.cos(np.outer(_SPECTRUM, distance)) @ share)
    totals = np.append(0.0, np.cumsum(spread @ _edge_moments(end) * _STEP / np.pi * np.diff(_EDGES)))
    return (np.interp(centres + u / 2, _EDGES, totals) - np.interp(centres - u / 2, _EDGES, totals)) / u


@cache
def _edge_moments(end: bool) -> Floats:
    k, x = _SPECTRUM[:, None], (_EDGES[:-1] + _EDGES[1:]) / 2
    y, sinh, cosh = 1 - x, np.sinh(k), np.cosh(k)
    if end:
        return (cosh * np.sinh(k * y) - y * sinh * np.cosh(k * y)) / (sinh * cosh - k)
    return (x * sinh * np.sinh(k * y) - k * y * np.sinh(k * x)) / (sinh**2 - k**2)


def cantilever_width(arm: Floats, across_traffic: bool) -> Floats:
    """The width of root that takes a wheel, in metres (AASHTO Standard Specifications 3.24.5.1)."""
    return 0.8 * arm + 1.143 if across_traffic else np.minimum(0.35 * arm + 0.975, 2.134)
