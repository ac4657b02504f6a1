"""Axial force with biaxial bending at every station, for beams and columns alike."""

from collections.abc import Callable, Sequence

import numpy as np

from ifccheck.checking.rule import CannotCheck
from ifccheck.model.arrays import Bools, Floats
from ifccheck.model.effects import MY, MZ, N
from ifccheck.model.results import Check, Status
from ifccheck.text import Text

from . import slenderness
from .criteria import Criterion, Line, worst
from .interaction import axial_limits, biaxial, phi
from .materials import beta1
from .reinforcement import Reinforced

Remedy = str | Callable[[int, int], str]


def material_lines(bars: Reinforced) -> list[Line]:
    return [
        Line("f'c", bars.fc, "Pa"),
        Line("β1", beta1(bars.fc)),
        Line("fy", bars.each(lambda section: section.fy), "Pa"),
        Line("b", bars.stations.dimension("width"), "m"),
        Line("h", bars.stations.dimension("depth"), "m"),
        Line("Ag", bars.each(lambda section: section.outline.area), "m2"),
        Line("Ast", bars.each(lambda section: section.steel_area), "m2", note=Text("all developed bars")),
    ]


def axial_criteria(bars: Reinforced, spiral: bool, remedy: Remedy) -> list[Criterion]:
    axial, lines, stressed = bars.stations.forces[..., N], material_lines(bars), bars.is_stressed()
    compression = bars.each(lambda section: axial_limits(section, spiral)[0])
    tension = bars.each(lambda section: axial_limits(section, spiral)[1])
    squash = [
        Line("P0", bars.each(lambda section: section.squash_load), "N", "0.85 f'c (Ag − Ast) + fy Ast"),
        Line("φPn,max", compression, "N", "0.85 × 0.70 P0" if spiral else "0.80 × 0.65 P0"),
    ]
    pull = [Line("φTn", tension, "N", "0.80 fy Ast")]
    return [
        Criterion(
            bars.stations, -axial, compression, "N", Text("Axial compression."), remedy, lines + squash
        ),
        Criterion(bars.stations, axial, tension, "N", Text("Axial tension."), remedy, lines + pull, stressed),
    ]


def bending_criterion(
    bars: Reinforced, forces: Floats, spiral: bool, remedy: Remedy, extra: Sequence[Line] = ()
) -> Criterion:
    """Utilisation is |Mu| / (phi |Mn|) at the same axial force and in the same direction."""
    compression = -forces[..., N]
    factor, demand, moment, depth, angle = np.zeros((5, *compression.shape))
    applies = np.ones(compression.shape, dtype=bool)
    for section, at in bars.groups():
        # Many sets of a combination hold the same forces.
        rows = np.ascontiguousarray(forces[:, at][..., [N, MZ, MY]].reshape(-1, 3), np.float64)
        _, firsts, back = np.unique(rows.view("V24")[:, 0], return_index=True, return_inverse=True)
        load, moments = -rows[firsts, 0], rows[firsts, 1:]
        phis = phi(section, load, spiral)
        found = biaxial(section, load / phis, moments / phis[:, None])
        results = (phis, phis * found.demand, found.moment, found.neutral_axis, np.degrees(found.angle))
        for target, values in zip((factor, demand, moment, depth, angle), results, strict=True):
            target[:, at] = values[back].reshape(-1, len(at))
        most, pull = axial_limits(section, spiral)
        # Beyond these the axial criteria fail, and there is no bending strength to compare with.
        applies[:, at] = (compression[:, at] <= most) & (compression[:, at] >= -pull)
        if not section.steel_area:
            moment[:, at] *= compression[:, at] > 0
            applies[:, at] = (compression[:, at] <= most) & bars.is_stressed()[:, at]
    lines = [
        *material_lines(bars),
        *extra,
        Line("Pu", compression, "N", note=Text("compression is positive")),
        Line("Muy", forces[..., MY], "N*m", note=Text("about the major axis; sagging is positive")),
        Line("Muz", forces[..., MZ], "N*m", note=Text("about the minor axis")),
        Line("Mu", demand, "N*m", "√(Muy² + Muz²)"),
        Line("φ", factor),
        Line("θ", angle, "°", note=Text("direction of the compressed side, from the top")),
        Line("c", depth, "m", note=Text("depth of the neutral axis at which Pn = Pu/φ")),
        Line("Mn", moment, "N*m", note=Text("by strain compatibility, in the direction of Mu")),
        Line("φMn", factor * moment, "N*m", "φ Mn"),
    ]
    message = Text("Bending, with the axial force that acts at the same time.")
    return Criterion(bars.stations, demand, factor * moment, "N*m", message, remedy, lines, applies)


def with_slenderness(
    rule: str, bars: Reinforced, spiral: bool, remedy: Remedy, where: Bools, others: Sequence[Criterion] = ()
) -> Check | None:
    """Strength with the moments magnified wherever `where` holds."""
    stations = bars.stations
    axes = [slenderness.buckling(stations, bars.fc, moment) for moment in (MY, MZ)] if where.any() else []
    broken = [limit for limit in slenderness.limits(stations, axes, where) if limit.ratios().max() > 1]
    notes = [*bars.assumptions, *slenderness.assumptions(stations.context, axes)]
    # Beyond the method there is no magnifier, but buckling or the first-order moments can still fail it.
    axes, buckled = [] if broken else axes, [limit for limit in broken if limit.unit == "N"]
    lines = [line for axis in axes for line in axis.lines()]
    variants = slenderness.magnified(stations, axes, where)
    criteria = [bending_criterion(bars, forces, spiral, remedy, lines) for forces in variants]
    check = worst(rule, [*criteria, *axial_criteria(bars, spiral, remedy), *buckled, *others], notes)
    if broken and (check is None or check.status is Status.PASS):
        raise CannotCheck(
            Text("It is too slender for moment magnification, and needs a second-order analysis.")
        )
    return check
