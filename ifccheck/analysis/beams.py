"""Beam theory along the segments, as arrays over many segments or stations at once."""

import math
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import Self

import numpy as np

from ..model.arrays import Bools, Floats, Ints, ranges
from ..model.effects import MY, MZ, VY, VZ, N, T
from ..model.frame import Frame
from .loads import POINT, STRAIN, SegmentLoads

FACE = np.array([1.0, -1.0, -1.0, 1.0, -1.0, 1.0])  # internal forces <-> what acts on the face towards +x
PLANES = ((VY, MZ), (VZ, MY))
SHORTEST = 1e-9
FACTORIALS = np.array([math.factorial(n) for n in range(6)], float)
_PROPERTIES = attrgetter(
    *("material.modulus", "material.shear_modulus"),
    *("section.area", "section.iy", "section.iz", "section.torsion"),
    *("bending_factor", "shear_area"),
)


@dataclass(frozen=True, eq=False)
class Beams:
    nodes: Ints  # (segments, 2)
    ends: Floats  # (segments, 2, 3)
    axes: Floats  # (segments, 3, 3), a local axis per row
    lengths: Floats
    rigidity: Floats  # (segments, 6): EA, then EI in the places of both shear and moment, and GJ
    released: Bools  # (segments, 2, 6)
    slip: Floats  # 1 / (G As), which is zero without shear deformation

    @classmethod
    def of(cls, frame: Frame) -> Self:
        segments = frame.segments
        ends = np.stack([_vectors([s.start for s in segments]), _vectors([s.end for s in segments])], axis=1)
        up = _vectors([s.up for s in segments])
        run = ends[:, 1] - ends[:, 0]
        lengths = np.linalg.norm(run, axis=1)
        any_square = np.cross(up, np.eye(3)[np.abs(up).argmin(axis=1)])
        x = _unit(np.where(lengths[:, None] > SHORTEST, run, any_square))
        y = np.cross(up, x)
        any_square = np.cross(np.eye(3)[np.abs(x).argmin(axis=1)], x)
        y = _unit(np.where(np.linalg.norm(y, axis=1, keepdims=True) > 1e-9, y, any_square))
        modulus, shear_modulus, area, iy, iz, torsion, factor, shear_area = np.fromiter(
            map(_PROPERTIES, segments), (float, 8), len(segments)
        ).T
        major, minor, twist = modulus * iy * factor, modulus * iz, shear_modulus * torsion * factor
        kinds = {releases: index for index, releases in enumerate({s.releases for s in segments})}
        return cls(
            np.fromiter((s.nodes for s in segments), (np.int64, 2), len(segments)),
            ends,
            np.stack([x, y, np.cross(x, y)], axis=1),
            np.maximum(lengths, SHORTEST),
            np.nan_to_num(np.column_stack([modulus * area, minor, major, twist, major, minor])).clip(0),
            np.array(list(kinds), bool).reshape(-1, 2, 6)[[kinds[s.releases] for s in segments]],
            1 / shear_area / shear_modulus.clip(1.0),
        )

    def __len__(self) -> int:
        return len(self.lengths)

    def points(self, segments: Ints, x: Floats) -> Floats:
        return self.ends[segments, 0] + x[:, None] * self.axes[segments, 0]

    def to_local(self, segments: Ints, vectors: Floats) -> Floats:
        return np.einsum("kij,knj->kni", self.axes[segments], vectors.reshape(-1, 2, 3)).reshape(-1, 6)

    def to_world(self, segments: Ints, vectors: Floats) -> Floats:
        return np.einsum("kij,kni->knj", self.axes[segments], vectors.reshape(-1, 2, 3)).reshape(-1, 6)

    def sag(self, segments: Ints, x: Floats, first: Floats, second: Floats, whole: Floats) -> Floats:
        """World displacement from the chord, given the forces integrated once and twice up to x.

        `whole` holds both integrals over the full length: the first for forces, the second for the moments.
        """
        parts = [N, MZ, MY]
        here = np.concatenate([first[..., :3], second[..., 3:]], axis=-1)
        strain = here - whole * (x / self.lengths[segments])[:, None]
        rigidity = self.rigidity[segments][:, parts]
        local = strain[..., parts] / np.where(rigidity > 0, rigidity, np.inf)
        local[..., 1:] -= strain[..., [VY, VZ]] * self.slip[segments, None]
        return np.einsum("...ki,kij->...kj", local, self.axes[segments])

    def unit_sags(self, segments: Ints, x: Floats) -> Floats:
        """(places, 3, 6): `sag` for each unit force at the start of an unloaded segment."""
        lengths, rigidity = self.lengths[segments], self.rigidity[segments]
        flexibility, local = 1 / np.where(rigidity > 0, rigidity, np.inf), np.zeros((len(x), 3, 6))
        for axis, (shear, moment) in enumerate(PLANES, 1):
            local[:, axis, moment] = flexibility[:, moment] * x * (x - lengths) / 2
            local[:, axis, shear] = flexibility[:, moment] * x * (x * x - lengths * lengths) / 6
        return self.axes[segments].transpose(0, 2, 1) @ local


def carried(start: Floats, x: Floats | float, integrals: int = 0) -> Floats:
    """The forces at x in an unloaded segment that has `start` at its start, or their integrals up to x."""
    x = np.asarray(x)[..., None]
    forces = start * (x**integrals / math.factorial(integrals))
    lever = x[..., 0] ** (integrals + 1) / math.factorial(integrals + 1)
    for shear, moment in PLANES:
        forces[..., moment] += start[..., shear] * lever
    return forces


@dataclass(frozen=True, eq=False)
class HeldLoads:
    """What each load does inside its own segment while the segment's nodes are held still."""

    beams: Beams
    loads: SegmentLoads
    jumps: Floats  # (loads, 6) the change in the internal forces, in local axes
    start: Floats  # (loads, 6)

    @classmethod
    def of(cls, beams: Beams, loads: SegmentLoads) -> Self:
        jumps = -FACE * beams.to_local(loads.segments, loads.vectors)
        jumps = np.where((loads.kinds == STRAIN)[:, None], loads.vectors, jumps)
        free = cls(beams, loads, jumps, np.zeros_like(jumps))
        lengths, released = beams.lengths[loads.segments], beams.released[loads.segments]
        end, first, second = (free.forces(np.arange(len(jumps)), lengths, n) for n in range(3))
        start = np.zeros_like(jumps)
        for part in (N, T):
            held = np.where(released[:, 1, part], -end[:, part], -first[:, part] / lengths)
            start[:, part] = np.where(released[:, 0, part], 0.0, held)
        for shear, moment in PLANES:
            known = end[:, shear], end[:, moment], first[:, moment], second[:, moment]
            soft = beams.rigidity[loads.segments, shear] * beams.slip[loads.segments] / lengths**2
            ends = released[:, :, [shear, moment]]
            start[:, [shear, moment]] = _held_bending(lengths, ends, *known, soft, soft * first[:, shear])
        return cls(beams, loads, jumps, start)

    def forces(self, items: Ints, x: Floats, integrals: int = 0) -> Floats:
        is_strain = self.loads.kinds[items] == STRAIN
        power = np.where(is_strain, POINT, self.loads.kinds[items]) + integrals
        past = x - self.loads.at[items]
        step, jumps = (past >= 0) / FACTORIALS[power], self.jumps[items]
        for order in range(power.max(initial=0)):  # several times quicker than a power
            step *= np.where(power > order, past, 1.0)
        forces, slope = jumps * step[:, None], step * past / (power + 1)
        for shear, moment in PLANES:
            forces[:, moment] += jumps[:, shear] * slope
        if not integrals:
            forces[is_strain] = 0.0
        return forces + carried(self.start[items], x, integrals)

    def sag(self, items: Ints, x: Floats) -> Floats:
        segments, sags = self.loads.segments[items], np.zeros((len(items), 3))
        inside = np.flatnonzero((x != 0) & (x != self.beams.lengths[segments]))  # its ends are on the chord
        items, segments, x = items[inside], segments[inside], x[inside]
        lengths = self.beams.lengths[segments]
        whole = np.hstack([self.forces(items, lengths, 1)[:, :3], self.forces(items, lengths, 2)[:, 3:]])
        sags[inside] = self.beams.sag(segments, x, self.forces(items, x, 1), self.forces(items, x, 2), whole)
        return sags

    def on_ends(self) -> Floats:
        """(loads, 2, 6): what each puts on the two ends of its segment, in world axes."""
        segments = self.loads.segments
        end = self.forces(np.arange(len(segments)), self.beams.lengths[segments])
        return np.stack([self.beams.to_world(segments, FACE * f) for f in (self.start, -end)], axis=1)

    def pairs(self, segments: Ints) -> tuple[Ints, Ints]:
        """Every pair of a load and a place in `segments` that are on the same segment."""
        order, loaded = self._by_segment
        first, last = loaded.searchsorted(segments, "left"), loaded.searchsorted(segments, "right")
        places, items = ranges(first, last - first)
        return order[items], places

    @cached_property
    def _by_segment(self) -> tuple[Ints, Ints]:
        order = np.argsort(self.loads.segments, kind="stable")
        return order, self.loads.segments[order]


def ragged(counts: Ints) -> tuple[Ints, Ints]:
    """For groups of these sizes laid end to end: each entry's group, and its place in the group."""
    return ranges(np.zeros_like(counts), counts)


def _held_bending(
    length: Floats,
    released: Bools,
    shear: Floats,
    moment: Floats,
    first: Floats,
    second: Floats,
    soft: Floats,
    slipped: Floats,
) -> Floats:
    """Start shear and moment from the first two conditions that hold: a release, or else continuity.

    `soft` is EI / (G As L2), and `slipped` is that times the integral of the load's own shear.
    """
    one, zero = np.ones_like(length), np.zeros_like(length)
    slides, hinged = released[:, :, 0].any(axis=1), released[:, :, 1]
    conditions = [  # a V L + b M + c = 0, and where it holds
        ((zero, one, zero), hinged[:, 0]),
        ((one, one, moment), hinged[:, 1]),
        ((one, zero, np.where(released[:, 0, 0], 0.0, shear * length)), slides),
        ((one / 2, one, first / length), ~hinged.any(axis=1)),
        ((1 / 6 - soft, one / 2, second / length**2 - slipped), ~hinged[:, 0]),
        ((1 / 3 + soft, one / 2, first / length - second / length**2 + slipped), hinged[:, 0]),
    ]
    rows = np.array([row for row, _ in conditions]).transpose(2, 0, 1)
    order = np.argsort(~np.array([holds for _, holds in conditions]).T, axis=1, kind="stable")
    chosen = np.take_along_axis(rows, order[:, :2, None], axis=1)
    solved = np.linalg.solve(chosen[:, :, :2], -chosen[:, :, 2:])[:, :, 0]
    return solved / np.stack([length, one], axis=1)


def _unit(vectors: Floats) -> Floats:
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True).clip(1e-300)


def _vectors(vectors: list[Floats]) -> Floats:
    return np.concatenate([np.zeros(0), *vectors]).reshape(-1, 3)
