"""The bending strength of a prestressed section at every station (SNI 03-2847-2002 20.7).

It is found by strain compatibility, with no tendon above the code's approximate fps. So it is the
code's hand formula where that holds, and stays right for a flanged section or a low prestress.
"""

from dataclasses import dataclass

import numpy as np

from ifccheck.model.arrays import Floats, Ints

from ..concrete.beam_flexure import span_to_depth
from ..concrete.materials import CRUSHING_STRAIN, beta1
from ..concrete.section import ReinforcedSection
from .cables import RECESS
from .forces import Stressed
from .formulas.strength import bonded_stress, developed_stress, strand_stress, unbonded_stress
from .girders import Girder

_DEPTHS = np.linspace(0.01, 1.2, 120) ** 2  # of the neutral axis, as shares of the section's


@dataclass(frozen=True, eq=False)
class Strength:
    """By station. The tendons meant are those on the tension side, or all if there are none."""

    moment: Floats  # nominal
    block: Floats  # a
    depth: Floats  # dp
    width: Floats  # b
    area: Floats
    stress: Floats


def strength(
    girder: Girder, sections: list[ReinforcedSection], direction: Floats, tension: Floats
) -> Strength:
    """`direction` points to the compressed side, and `tension` is the nominal axial force."""
    groups: dict[ReinforcedSection, list[int]] = {}
    for station, section in enumerate(sections):
        groups.setdefault(section, []).append(station)
    found = np.zeros((6, len(sections)))
    for section, at in groups.items():
        found[:, at] = _of_section(girder, section, direction, np.array(at), tension[at])
    return Strength(*found)


def _of_section(
    girder: Girder, section: ReinforcedSection, direction: Floats, at: Ints, tension: Floats
) -> Floats:
    """Arrays are by tendon, station and depth of the neutral axis."""
    top, height = section.extent(direction)
    areas = np.array([tendon.area[at] for tendon in girder.tendons])
    levels = np.array([direction @ [tendon.course.y[at], tendon.course.z[at]] for tendon in girder.tendons])
    depths = top - levels
    pulling = areas * (depths > 0.45 * height)
    pulling = np.where(pulling.any(axis=0), pulling, areas)
    area = pulling.sum(axis=0)
    shares = pulling / area.clip(1e-12)
    depth = np.where(area > 0, (shares * depths).sum(axis=0), section.effective_depth(direction))
    width = float(section.block(direction, np.array([0.05 * height]))[0][0]) / (0.05 * height)
    bars = (section.areas * section.strengths)[section.tension_bars(direction)].sum()
    indices = area.clip(1e-12) / (width * depth), bars / (width * depth * section.fc)

    axes = _DEPTHS * height
    strains = CRUSHING_STRAIN * (depths[..., None] / axes - 1)
    stresses = np.array(
        [_stress(girder, t, at, strain, *indices) for t, strain in zip(girder.tendons, strains, strict=True)]
    )
    compression, moments = section.forces(direction, axes)
    pulls = stresses * areas[..., None]
    excess = compression - pulls.sum(axis=0) + tension[:, None]
    moment = moments @ direction - (pulls * levels[..., None]).sum(axis=0)
    mean = (stresses * shares[..., None]).sum(axis=0)
    balanced = _at_balance(excess, np.array([moment, np.broadcast_to(axes, moment.shape), mean]))
    block = beta1(section.fc) * balanced[1]
    return np.array([balanced[0].clip(0), block, depth, np.full(len(at), width), area, balanced[2]])


def _stress(
    girder: Girder, tendon: Stressed, at: Ints, added: Floats, ratio: Floats, bars_index: Floats
) -> Floats:
    cable, fse, grid = tendon.cable, tendon.effective[at], girder.grid
    if cable.method == "unbonded":
        most = unbonded_stress(fse, cable.fpy, girder.fc, ratio, span_to_depth(grid.member))
    else:
        most = np.maximum(bonded_stress(cable.fpu, cable.fpy, girder.fc, ratio, bars_index), fse)
    if cable.is_pretensioned:
        is_debonded = cable.length < grid.positions[-1] - 2 * RECESS
        most = developed_stress(tendon.from_end[at], fse, most, cable.strand_diameter, is_debonded)
    strain = (fse / cable.modulus)[:, None] + added
    return np.asarray(np.minimum(strand_stress(strain, cable.modulus, cable.fpy, cable.fpu), most[:, None]))


def _at_balance(excess: Floats, values: Floats) -> Floats:
    """(k, stations): the values where the excess of compression passes zero. Nothing where it never does."""
    rows, after = np.arange(len(excess)), (excess >= 0).argmax(axis=1)
    low, high = excess[rows, after - 1], excess[rows, after]
    share = low / np.where(after > 0, low - high, np.inf)
    return np.asarray(
        (values[:, rows, after - 1] * (1 - share) + values[:, rows, after] * share) * (after > 0)
    )
