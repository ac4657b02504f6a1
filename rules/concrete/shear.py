"""Shear strength of a section with links (SNI 03-2847-2002 13.3, 13.5), along either axis."""

from dataclasses import dataclass, replace

import numpy as np

from ifccheck.checking.rule import CannotCheck
from ifccheck.model.arrays import Bools, Floats
from ifccheck.model.effects import MY, MZ, VY, VZ
from ifccheck.model.structure import Member, Other
from ifccheck.text import Text

from .criteria import Criterion, Line
from .interaction import uniaxial
from .links import Legs
from .materials import MPA, Values, root, shear_root
from .reinforcement import Reinforced
from .section import ReinforcedSection, Y, Z, direction_of, is_round, web_width
from .settings import Settings, entry_for, settings
from .stations import STEP

SHEARS, MOMENTS = (VY, VZ), (MZ, MY)  # by axis
_LIGHTWEIGHT = 21e3


def refuse_lightweight(item: Member | Other) -> None:
    if item.material.unit_weight < _LIGHTWEIGHT:
        raise CannotCheck(Text("Its concrete is lightweight, which the shear formulas do not cover."))


def concrete_shear(fc: float, width: Values, depth: Values, compressive_stress: Values = 0.0) -> Floats:
    stress = np.asarray(compressive_stress) / MPA
    factor = np.where(stress >= 0, 1 + stress / 14, np.maximum(1 + 0.3 * stress, 0))
    return np.asarray(factor * shear_root(fc) * width * depth / 6)


def link_shear(fc: float, width: Values, depth: Values, per_length: Values, fy: Values) -> Floats:
    return np.asarray(np.minimum(per_length * fy * depth, 2 / 3 * shear_root(fc) * width * depth))


def least_links(fc: float, width: Values, fy: Values) -> Values:
    return max(root(fc) / 16, MPA / 3) * width / fy


def hinge_moment(section: ReinforcedSection, direction: Floats, compression: Values, frame: str) -> Floats:
    """Nominal, or with 1.25 fy in a special frame."""
    if frame == "special":
        section = replace(section, strengths=1.25 * section.strengths)
    return uniaxial(section, direction, compression)[0]


def frame_note(options: Settings) -> str:
    return Text('Shear and detailing follow frame = "{frame}" in the [concrete] table.', frame=options.frame)


@dataclass(frozen=True, eq=False)
class Shear:
    """Along one axis. Arrays are by station, or by set and station."""

    bars: Reinforced
    legs: Legs
    width: Floats
    depth: Floats
    demand: Floats
    concrete: Floats
    origin: list[Line]  # how the demand and Nu were found

    @property
    def phi(self) -> float:
        return settings(self.bars.stations.context).shear_phi

    @property
    def steel(self) -> Floats:
        return link_shear(self.bars.fc, self.width, self.depth, self.legs.per_length, self.legs.fy)

    @property
    def strength(self) -> Floats:
        return self.phi * (self.concrete + self.steel)

    @property
    def steel_needed(self) -> Floats:
        """Vs."""
        return (self.demand / self.phi - self.concrete).clip(0)

    def lines(self) -> list[Line]:
        return [
            Line("f'c", self.bars.fc, "Pa"),
            Line("bw", self.width, "m"),
            Line("d", self.depth, "m"),
            *self.origin,
            Line("Vu", self.demand, "N"),
            Line(
                "Vc",
                self.concrete,
                "N",
                "k √f'c bw d / 6",
                Text("k = 1 + Nu/(14 Ag), or 1 + 0.3 Nu/Ag in tension"),
            ),
            Line("Av", self.legs.area, "m2"),
            Line("s", self.legs.spacing, "m"),
            Line("fyv", self.legs.fy, "Pa"),
            Line("φ", self.phi),
        ]


def shear_along(
    bars: Reinforced,
    legs: Legs,
    axis: int,
    demand: Floats,
    compression: Floats,
    no_concrete: Bools,
    origin: list[Line],
) -> Shear:
    """`no_concrete` marks the hinge zones of a special frame."""
    stations = bars.stations
    refuse_lightweight(stations.member)
    width = bars.each(lambda section: web_width(section.outline, axis))
    positive, negative = (_depths(bars, direction_of(axis, sign)) for sign in (1, -1))
    depth = np.where(stations.forces[..., MOMENTS[axis]] >= 0, positive, negative)
    if fill := entry_for(stations.member, settings(stations.context).filled_piles):  # only the core has hoops
        width, depth = np.minimum(width, fill.core_diameter), np.minimum(depth, 0.8 * fill.core_diameter)
    concrete = concrete_shear(bars.fc, width, depth, compression / stations.dimension("area"))
    axial = Line("Nu", compression, "N", note=Text("compression is positive"))
    return Shear(bars, legs, width, depth, demand, np.where(no_concrete, 0.0, concrete), [*origin, axial])


def _depths(bars: Reinforced, direction: Floats) -> Floats:
    def depth(section: ReinforcedSection) -> float:
        return (
            0.8 * section.extent(direction)[1]
            if is_round(section.outline)
            else section.effective_depth(direction)
        )

    heights, positions = bars.each(lambda section: section.extent(direction)[1]), bars.stations.positions
    has_bars = np.flatnonzero(bars.each(lambda section: section.tension_area(direction)))
    if not len(has_bars):
        return bars.each(depth)
    # The very end of a member lies beyond its modelled bars, or where they turn into the joint. An
    # inclined crack is longer than that, so it takes the depth from just inside.
    shares = bars.each(depth) / heights
    first, last = np.searchsorted(positions, positions[has_bars[[0, -1]]] + np.array([1, -1]) * STEP / 2)
    inside = np.clip(np.arange(len(shares)), min(first, has_bars[-1]), max(last - 1, has_bars[0]))
    is_near = np.abs(positions[inside] - positions) <= 3 * STEP
    return np.where(is_near, shares[inside], shares) * heights


def shear_criteria(shears: tuple[Shear, Shear]) -> list[Criterion]:
    stations = shears[Z].bars.stations
    names = Text("Shear across its width."), Text("Shear along its depth.")
    criteria = [criterion for axis in (Z, Y) for criterion in _one_way(shears[axis], names[axis])]
    ratios = [
        np.abs(stations.forces[..., SHEARS[axis]]) / shears[axis].strength.clip(1e-6) for axis in (Y, Z)
    ]
    lines = [Line("ry", ratios[Y], "", "Vuy / φVny"), Line("rz", ratios[Z], "", "Vuz / φVnz")]
    if is_round(stations.member.section.outline):
        both, limit, formula = np.hypot(*ratios), 1.0, "√(ry² + rz²)"
    else:
        both, limit, formula = ratios[Y] + ratios[Z], 1.5, "ry + rz"
    message, remedy = (
        Text("Shear along both axes at once."),
        Text("Close up the links, or enlarge the section."),
    )
    lines.append(Line("r", both, "", formula))
    return [
        *criteria,
        Criterion(stations, both, limit, "", message, remedy, lines, np.minimum(*ratios) > 0.01),
    ]


def _one_way(shear: Shear, message: str) -> list[Criterion]:
    stations, fc, legs = shear.bars.stations, shear.bars.fc, shear.legs
    least = least_links(fc, shear.width, legs.fy)
    needed = np.maximum(shear.steel_needed / (legs.fy * shear.depth), least)
    is_too_small = shear.steel_needed > 2 / 3 * shear_root(fc) * shear.width * shear.depth

    def remedy(force_set: int, station: int) -> str:
        if is_too_small[force_set, station]:
            return Text("Enlarge the section or raise the concrete grade: more links alone will not do.")
        return Text(
            "Provide links of at least {area:.0f} mm² per metre.", area=1e6 * needed[force_set, station]
        )

    strength = [
        Line("Vs", shear.steel, "N", "min(Av fyv d / s, 2/3 √f'c bw d)"),
        Line("φVn", shear.strength, "N", "φ (Vc + Vs)"),
    ]
    minimum = [Line("Av/s,min", least, "m2/m", "max(√f'c/16, 1/3) bw / fyv")]
    few = Text("The least links, which are due where the shear exceeds half of φVc.")
    is_due = shear.demand > shear.phi * shear.concrete / 2
    return [
        Criterion(stations, shear.demand, shear.strength, "N", message, remedy, shear.lines() + strength),
        Criterion(stations, least, legs.per_length, "m2/m", few, remedy, shear.lines() + minimum, is_due),
    ]
