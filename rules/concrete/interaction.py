"""Strength under axial force and bending, by strain compatibility (SNI 03-2847-2002 12.2, 12.3).

A section's failure surface is computed once on a grid, and every demand is read from it. The
surface is convex, so the straight lines between grid points lie on its safe side.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ifccheck.model.arrays import Bools, Floats

from .materials import MPA, PHI_FLEXURE, PHI_SPIRAL, PHI_TIED, Values, beta1, phi_axial_bending
from .section import ReinforcedSection, Y, Z, direction_of

_DEPTHS = np.concatenate([np.linspace(1e-3, 1, 64) ** 2, np.geomspace(1.03, 15, 16)])  # of the section's
_ANGLES = np.linspace(0, 2 * np.pi, 72, endpoint=False)
_AXES = [direction_of(axis, sign) for axis in (Y, Z) for sign in (1, -1)]


@dataclass(frozen=True, eq=False)
class Bending:
    """The nominal strength in the direction of each demand."""

    moment: Floats
    demand: Floats  # measured from the same point: zero moment, wherever the section can carry that
    neutral_axis: Floats  # its depth
    angle: Floats  # from z to the compressed side


def uniaxial(section: ReinforcedSection, direction: Floats, axial: Values) -> tuple[Floats, Floats]:
    """Nominal moment and depth of the neutral axis at each nominal axial force."""
    moments, depths = _read(_curve(section, direction), np.atleast_1d(axial))
    return moments @ direction, depths


def biaxial(section: ReinforcedSection, axial: Floats, moments: Floats) -> Bending:
    """`moments` is (n, 2): (Mz, My). Both they and `axial` are nominal, that is divided by phi."""
    directions = _directions(section)
    slices = [_read(curve, axial) for curve in _surface(section)]
    contour = np.stack([moment for moment, _ in slices], axis=1)
    reach, edge, share, inside = _reach(contour, moments)
    demand = np.linalg.norm(moments, axis=1)
    if not inside.all():
        # Unequal bars under a large axial force: zero moment is itself beyond the surface.
        centre = contour[~inside].mean(axis=1)
        shifted = moments[~inside] - centre
        reach[~inside], edge[~inside], share[~inside], _ = _reach(contour[~inside] - centre[:, None], shifted)
        demand[~inside] = np.linalg.norm(shifted, axis=1)
    nearest = (edge + (share > 0.5)).astype(int) % len(directions)
    depths = np.stack([depth for _, depth in slices], axis=1)[np.arange(len(axial)), nearest]
    return Bending(reach, demand, depths, np.arctan2(directions[nearest, Y], directions[nearest, Z]))


def axial_limits(section: ReinforcedSection, spiral: bool) -> tuple[float, float]:
    """Design strength in compression, and in tension."""
    factor = 0.85 * PHI_SPIRAL if spiral else 0.80 * PHI_TIED
    return factor * section.squash_load, PHI_FLEXURE * section.yield_force


def phi(section: ReinforcedSection, compression: Floats, spiral: bool) -> Floats:
    least = PHI_SPIRAL if spiral else PHI_TIED
    transition = 0.10 * section.fc * section.outline.area
    if compression.max() > 0 and not _is_ordinary(section):
        balanced = (section.forces(way, np.array([section.balanced_depth(way)]))[0][0] for way in _AXES)
        transition = min(transition, least * min(balanced))
    return phi_axial_bending(compression, transition, least)


def required_steel(
    section: ReinforcedSection,
    direction: Floats,
    depth: float,
    fy: float,
    moment: Values,
    tension: Values = 0.0,
) -> Floats:
    """Tension bars at `depth` for a factored moment. Infinite where they would not yield."""
    blocks = np.linspace(0, 1, 80) ** 2 * beta1(section.fc) * depth * 600 / (600 + fy / MPA)
    area, first_moments = section.block(direction, blocks)
    top, _ = section.extent(direction)
    strengths = PHI_FLEXURE * 0.85 * section.fc * (first_moments @ direction + area * (depth - top))
    for_bending = np.interp(moment, strengths, 0.85 * section.fc * area / fy, right=np.inf)
    return np.asarray(for_bending + np.maximum(tension, 0) / (2 * PHI_FLEXURE * fy))


def _is_ordinary(section: ReinforcedSection) -> bool:
    """Symmetric bars of at most 400 MPa, at least 0.7 h apart (clause 11.3.2.2)."""
    if not section.steel_area or section.strengths.max() > 400 * MPA:
        return False
    size = np.ptp(np.reshape(section.outline.bounds, (2, 2)), axis=0)
    offset = np.abs(section.areas @ section.centres) / section.steel_area
    return bool((offset < 0.01 * size).all() and (np.ptp(section.centres, axis=0) >= 0.7 * size).all())


def _directions(section: ReinforcedSection) -> Floats:
    """Spread as if the section were square, which keeps a narrow one as accurate."""
    size = np.ptp(np.reshape(section.outline.bounds, (2, 2)), axis=0)
    directions = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]) / size
    return directions / np.linalg.norm(directions, axis=1, keepdims=True)


def _curve(section: ReinforcedSection, direction: Floats) -> Floats:
    """Rows of axial force, Mz, My and depth of the neutral axis."""
    depths = _DEPTHS * section.extent(direction)[1]
    forces, moments = section.forces(direction, depths)
    return np.vstack([np.maximum.accumulate(forces), moments.T, depths])


@lru_cache(maxsize=256)
def _surface(section: ReinforcedSection) -> list[Floats]:
    return [_curve(section, direction) for direction in _directions(section)]


def _read(curve: Floats, axial: Floats) -> tuple[Floats, Floats]:
    found = np.array([np.interp(axial, curve[0], values) for values in curve[1:]])
    return found[:2].T, found[2]


def _reach(contour: Floats, towards: Floats) -> tuple[Floats, Floats, Floats, Bools]:
    """How far each ray from the origin runs before it leaves its contour, and where it does."""
    size = np.linalg.norm(towards, axis=1, keepdims=True)
    ray = np.where(size > 0, towards / np.where(size > 0, size, 1), [0.0, 1.0])
    along = contour[..., Y] * ray[:, Y, None] + contour[..., Z] * ray[:, Z, None]
    aside = contour[..., Z] * ray[:, Y, None] - contour[..., Y] * ray[:, Z, None]
    next_along, next_aside = np.roll(along, -1, axis=1), np.roll(aside, -1, axis=1)
    crosses = (aside > 0) != (next_aside > 0)
    share = aside / np.where(crosses, aside - next_aside, 1)
    distance = along + share * (next_along - along)
    ahead = crosses & (distance > 0)
    edge, rows = np.where(ahead, distance, np.inf).argmin(axis=1), np.arange(len(contour))
    reach = np.where(ahead.any(axis=1), distance[rows, edge], 0.0)
    return reach, edge.astype(float), share[rows, edge], ahead.sum(axis=1) % 2 == 1
