"""A concrete outline with its bars, and its response to a plane strain (SNI 03-2847-2002 12.2)."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ifccheck.model.arrays import Bools, Floats, Ints

from .materials import CRUSHING_STRAIN, STEEL_MODULUS, beta1

Outline: TypeAlias = Polygon | MultiPolygon
Y, Z = 0, 1
# A direction (y, z) points to the compressed side.
SAGGING, HOGGING = np.array([0.0, 1.0]), np.array([0.0, -1.0])
_LAYER_GAP = 0.1


def direction_of(axis: int, sign: float) -> Floats:
    return sign * np.eye(2)[axis]


@dataclass(frozen=True, eq=False)
class ReinforcedSection:
    """Coordinates are (y, z) from the centroid of the outline. Compression is positive."""

    outline: Outline
    fc: float
    centres: Floats  # (bars, 2)
    diameters: Floats
    areas: Floats  # less than the whole bar where it is not fully developed
    strengths: Floats

    @property
    def steel_area(self) -> float:
        return float(self.areas.sum())

    @property
    def yield_force(self) -> float:
        return float(self.areas @ self.strengths)

    @property
    def squash_load(self) -> float:
        return 0.85 * self.fc * (self.outline.area - self.steel_area) + self.yield_force

    @cached_property
    def _edges(self) -> Floats:
        """(edges, 2, 2), with the concrete on their left."""
        plain = shapely.orient_polygons(self.outline.simplify(1e-4 * self.outline.area**0.5))
        rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(plain))]
        return np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])

    def extent(self, direction: Floats) -> tuple[float, float]:
        """The level of the most compressed fibre, and the whole depth."""
        levels = self._edges[:, 0] @ direction
        return float(levels.max()), float(np.ptp(levels))

    def bar_depths(self, direction: Floats) -> Floats:
        return self.extent(direction)[0] - self.centres @ direction

    def block(self, direction: Floats, depths: Floats) -> tuple[Floats, Floats]:
        """Area and first moments (y, z) of the concrete within each depth of the compressed face."""
        across = np.array([direction[Z], -direction[Y]])
        (u0, u1), (v0, v1) = (self._edges @ across).T, (self._edges @ direction).T
        slope = (u1 - u0) / np.where(np.abs(v1 - v0) > 1e-12, v1 - v0, np.inf)
        # Green's theorem over the clipped edges; the cut itself is level, so it adds nothing.
        cut = v0.max() - depths[:, None]
        va, vb = np.maximum(v0, cut), np.maximum(v1, cut)
        ua, ub, rise = u0 + slope * (va - v0), u0 + slope * (vb - v0), vb - va
        area = (rise * (ua + ub)).sum(axis=1) / 2
        sideways = (rise * (ua * ua + ua * ub + ub * ub)).sum(axis=1) / 6
        upwards = (rise * (ua * (2 * va + vb) + ub * (va + 2 * vb))).sum(axis=1) / 6
        return area, sideways[:, None] * across + upwards[:, None] * direction

    def bar_stresses(self, direction: Floats, neutral_axes: Floats) -> Floats:
        strains = CRUSHING_STRAIN * (1 - self.bar_depths(direction) / neutral_axes[:, None])
        return np.clip(STEEL_MODULUS * strains, -self.strengths, self.strengths)

    def forces(self, direction: Floats, neutral_axes: Floats) -> tuple[Floats, Floats]:
        """Nominal axial force and moments (Mz, My) for each depth of the neutral axis."""
        stress, blocks = 0.85 * self.fc, beta1(self.fc) * neutral_axes
        area, first_moments = self.block(direction, blocks)
        displaced = np.clip((blocks[:, None] - self.bar_depths(direction)) / self.diameters + 0.5, 0, 1)
        bars = (self.bar_stresses(direction, neutral_axes) - stress * displaced) * self.areas
        return stress * area + bars.sum(axis=1), stress * first_moments + bars @ self.centres

    def balanced_depth(self, direction: Floats) -> float:
        """Of the neutral axis, when the farthest bar just yields."""
        farthest = self.bar_depths(direction).max(initial=self.extent(direction)[1] / 2)
        yield_strain = self.strengths.max(initial=0.0) / STEEL_MODULUS
        return float(farthest * CRUSHING_STRAIN / (CRUSHING_STRAIN + yield_strain))

    def tension_bars(self, direction: Floats) -> Bools:
        """The layers at the tension face, without the bars up the sides."""
        depths = self.bar_depths(direction)
        order: Ints = np.argsort(-depths)
        breaks = np.cumsum(-np.diff(depths[order], prepend=depths[order][:1]) > _LAYER_GAP)
        chosen = np.zeros(len(depths), dtype=bool)
        chosen[order] = breaks == 0
        height, deepest = self.extent(direction)[1], depths.max(initial=0.0)
        # A slab's single mat may lie a little short of mid-depth.
        return chosen & (depths > max(min(0.501 * height, deepest - 0.01), 0.4 * height))

    def tension_area(self, direction: Floats) -> float:
        return float(self.areas[self.tension_bars(direction)].sum())

    def effective_depth(self, direction: Floats) -> float:
        """To the centroid of the tension bars; 0.8 h on a face that has none."""
        weights = self.areas * self.tension_bars(direction)
        if not weights.any():
            return 0.8 * self.extent(direction)[1]
        return float(np.average(self.bar_depths(direction), weights=weights))

    @property
    def fy(self) -> float:
        """The lowest of its bars, for formulas that know only one."""
        return float(self.strengths.min()) if len(self.strengths) else 240e6


def plain_section(outline: Outline, fc: float) -> ReinforcedSection:
    return ReinforcedSection(outline, fc, np.empty((0, 2)), np.empty(0), np.empty(0), np.empty(0))


def is_round(outline: Outline) -> bool:
    """Solid or hollow."""
    hull = outline.convex_hull
    return bool(4 * np.pi * hull.area / hull.length**2 > 0.98)


def web_width(outline: Outline, axis: int) -> float:
    """The least width that carries a shear along `axis`. A solid circle counts its diameter."""
    low, high = np.reshape(outline.bounds, (2, 2))
    if is_round(outline) and outline.area > 0.99 * outline.convex_hull.area:
        return float((high - low).min())
    shares = [0.5] if is_round(outline) else np.linspace(0.1, 0.9, 17)
    cuts = np.tile([low - 1, high + 1], (len(shares), 1, 1))
    cuts[:, :, axis] = (low[axis] + np.multiply(shares, high[axis] - low[axis]))[:, None]
    return float(shapely.length(shapely.intersection(outline, shapely.linestrings(cuts))).min())
