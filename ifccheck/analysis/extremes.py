"""Where along the segments forces are found, and which extremes are sought there.

An extreme is the greatest value of a weighted sum of forces, called a direction. Directions come in
pairs: entry 2 i seeks the greatest of sum i, and entry 2 i + 1 the least.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ..model.arrays import Bools, Floats, Ints
from ..model.effects import MY, MZ, VY, VZ, N, T
from ..model.frame import Segment
from ..model.materials import MaterialKind
from ..model.structure import Structure

SPAN_DIVISIONS = 32  # a peak between two stations is then missed by under 0.1 %
SINGLE, CORNERS, SHEAR_AND_TORSION = range(6), range(6, 10), range(10, 12)
_CORNER_SIGNS = np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])
DIRECTIONS = 24


@dataclass(frozen=True, eq=False)
class Readings:
    """By segment."""

    divisions: Ints
    bars: Bools  # it is not a strip of a slab
    sums: Floats  # (segments, sums, 6)
    sought: Bools  # (segments, sums): those that get a search of their own under a moving load

    @classmethod
    def of(cls, segments: Sequence[Segment], bars: Bools, divisions: Ints) -> Self:
        sums = _section_sums(segments)
        concrete = np.array([s.material.kind is MaterialKind.CONCRETE for s in segments], bool)
        sought = np.ones(sums.shape[:2], bool)
        sought[:, CORNERS], sought[:, SHEAR_AND_TORSION] = bars[:, None], (bars & concrete)[:, None]
        # No rule reads the shear and bending in a level slab's own plane.
        level = np.array([segment.up[2] > 0.9 for segment in segments], bool)
        sought[:, [VY, MZ]] = (bars | ~level)[:, None]
        return cls(divisions, bars, sums, sought)


def divisions(structure: Structure) -> Ints:
    """How many equal parts each segment is read in: a power of two, by its share of its span."""
    lengths = np.array([segment.length for segment in structure.frame.segments]).clip(1e-9)
    spans = lengths.copy()
    for member in structure.members:
        spans[[*member.segments, *member.cross_segments]] = member.length
    for member in structure.members:
        for span in member.spans:
            spans[list(span.segments)] = span.length
    wanted = (SPAN_DIVISIONS * lengths / np.maximum(spans, lengths)).clip(2, SPAN_DIVISIONS)
    return (2 ** np.ceil(np.log2(wanted) - 1e-9)).astype(np.int64)


def _section_sums(segments: Sequence[Segment]) -> Floats:
    """(segments, 12, 6): each force alone, the stress at four corners, and shear with torsion.

    Interaction checks peak between the extremes of single forces, near those of these stresses.
    """
    sections = [segment.section for segment in segments]
    sizes = np.array([(s.area, s.iy, s.iz, s.depth, s.width) for s in sections], float).reshape(-1, 5)
    area, iy, iz, depth, width = np.nan_to_num(sizes).clip(1e-12).T
    sums = np.zeros((len(sections), 12, 6))
    sums[:, SINGLE] = np.eye(6)
    sums[:, CORNERS, N] = 1.0
    sums[:, CORNERS, MY] = np.outer(area * depth / (2 * iy), _CORNER_SIGNS[:, 0])
    sums[:, CORNERS, MZ] = np.outer(area * width / (2 * iz), _CORNER_SIGNS[:, 1])
    sums[:, SHEAR_AND_TORSION, VZ] = 1.0
    sums[:, SHEAR_AND_TORSION, T] = np.outer(2 / depth.clip(1e-3) + 2 / width.clip(1e-3), [1, -1])
    return sums


def reaction_sums() -> Floats:
    """(sums, 12): each force and movement alone, then bearing with overturning and with sliding."""
    mixed = np.zeros((8, 12))
    mixed[:, 2] = 1.0
    mixed[:4, 3:5] = _CORNER_SIGNS  # as on a base 6 m square
    mixed[4:, 0:2] = 3 * _CORNER_SIGNS  # as with a friction coefficient of a third
    return np.vstack([np.eye(12), mixed])


def is_bending(sums: Floats) -> Bools:
    """A truss hogs through the axial forces of its chords."""
    return np.asarray(sums[:, [N, MY]].any(axis=1))


def directions(sums: Floats) -> Floats:
    return np.stack([sums, -sums], axis=-2).reshape(*sums.shape[:-2], 2 * sums.shape[-2], sums.shape[-1])


def worst(candidates: Floats, towards: Floats) -> Floats:
    """Of (places, candidates, c), the one that goes furthest in each of (places, directions, c)."""
    places, count, width = candidates.shape
    if count == 2:  # as for most loads that act either way, and far quicker
        best = (towards @ (candidates[:, 1] - candidates[:, 0])[:, :, None])[:, :, 0] > 0
    else:
        best = (towards @ candidates.transpose(0, 2, 1)).argmax(axis=2)
    return candidates.reshape(-1, width).take(best + count * np.arange(places)[:, None], axis=0)
