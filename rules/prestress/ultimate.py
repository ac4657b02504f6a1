"""The bending strength of a prestressed section at every station (SNI 03-2847-2002 20.7).

Tendons have the code's approximate fps where that holds: they yield, keep half their strength as
prestress, and the stress block stays within the flange. Elsewhere strain compatibility may give them less.
"""

from dataclasses import dataclass

import numpy as np

from ifccheck.model.arrays import Bools, Floats, Ints

from ..concrete.beam_flexure import span_to_depth
from ..concrete.materials import CRUSHING_STRAIN, beta1
from ..concrete.section import ReinforcedSection
from .cables import RECESS
from .forces import Stressed
from .formulas.strength import bonded_stress, developed_stress, strand_stress, unbonded_stress
from .girders import Girder

TENSION_SIDE = 0.45  # of the depth, from the compressed face
_YIELD_STRAIN = 0.01
_DEPTHS = np.linspace(0.001, 1.2, 160) ** 2  # of the neutral axis, as shares of the section's


@dataclass(frozen=True, eq=False)
class Strength:
    """Nominal, by station. The tendons meant are those on the tension side, or all if there are none."""

    excess: Floats  # (stations, depths of the neutral axis): the axial compression that is left over
    moments: Floats
    blocks: Floats  # a
    stresses: Floats  # fps
    depth: Floats  # dp
    width: Floats  # b
    area: Floats

    def read(self, values: Floats, tension: Floats | float = 0.0) -> Floats:
        """One of the curves at these axial forces; zero where the tension alone exhausts the steel."""
        forces = np.broadcast_to(tension, np.broadcast_shapes(np.shape(tension), self.area.shape)).T
        curves = zip(forces, np.maximum.accumulate(self.excess, axis=1), values, strict=True)
        return np.array([np.interp(-force, excess, curve, left=0.0) for force, excess, curve in curves]).T


def strength(girder: Girder, sections: list[ReinforcedSection], direction: Floats) -> Strength:
    """`direction` points to the compressed side."""
    groups: dict[ReinforcedSection, list[int]] = {}
    for station, section in enumerate(sections):
        groups.setdefault(section, []).append(station)
    curves, sizes = np.zeros((4, len(sections), len(_DEPTHS))), np.zeros((3, len(sections)))
    for section, at in groups.items():
        curves[:, at], sizes[:, at] = _of_section(girder, section, direction, np.array(at))
    return Strength(*curves, *sizes)


def _of_section(
    girder: Girder, section: ReinforcedSection, direction: Floats, at: Ints
) -> tuple[Floats, Floats]:
    """Arrays are by tendon, station and depth of the neutral axis."""
    top, height = section.extent(direction)
    areas = np.array([tendon.area[at] for tendon in girder.tendons])
    levels = np.array([direction @ [tendon.course.y[at], tendon.course.z[at]] for tendon in girder.tendons])
    depths = top - levels
    pulling = areas * (depths > TENSION_SIDE * height)
    pulling = np.where(pulling.any(axis=0), pulling, areas)
    area = pulling.sum(axis=0)
    shares = pulling / area.clip(1e-12)
    depth = np.where(area > 0, (shares * depths).sum(axis=0), section.effective_depth(direction))
    width = float(section.block(direction, np.array([0.05 * height]))[0][0]) / (0.05 * height)
    bars = (section.areas * section.strengths)[section.tension_bars(direction)].sum()
    indices = area.clip(1e-12) / (width * depth), bars / (width * depth * section.fc)

    axes = _DEPTHS * height
    strains = CRUSHING_STRAIN * (depths[..., None] / axes - 1)
    blocks = beta1(section.fc) * axes
    in_flange = section.block(direction, blocks)[0] >= 0.98 * width * blocks
    pairs = zip(girder.tendons, strains, strict=True)
    stresses = np.array([_stress(girder, tendon, at, strain, indices, in_flange) for tendon, strain in pairs])
    compression, moments = section.forces(direction, axes)
    pulls = stresses * areas[..., None]
    excess = compression - pulls.sum(axis=0)
    moment = moments @ direction - (pulls * levels[..., None]).sum(axis=0)
    block = np.broadcast_to(blocks, moment.shape)
    mean = (stresses * shares[..., None]).sum(axis=0)
    return np.array([excess, moment, block, mean]), np.array([depth, np.full(len(at), width), area])


def _stress(
    girder: Girder,
    tendon: Stressed,
    at: Ints,
    added: Floats,
    indices: tuple[Floats, Floats],
    in_flange: Bools,
) -> Floats:
    cable, fse, grid = tendon.cable, tendon.effective[at], girder.grid
    if cable.method == "unbonded":
        most = unbonded_stress(fse, cable.fpy, girder.fc, indices[0], span_to_depth(grid.member))
    else:
        most = np.maximum(bonded_stress(cable.fpu, cable.fpy, girder.fc, *indices), fse)
    if cable.is_pretensioned:
        is_debonded = cable.length < grid.positions[-1] - 2 * RECESS
        most = developed_stress(tendon.from_end[at], fse, most, cable.strand_diameter, is_debonded)
    strain = (fse / cable.modulus)[:, None] + added
    compatible = np.minimum(strand_stress(strain, cable.modulus, cable.fpy, cable.fpu), most[:, None])
    holds = in_flange & (strain >= _YIELD_STRAIN) & (fse >= 0.5 * cable.fpu)[:, None]
    return np.where(holds, most[:, None], compatible)
