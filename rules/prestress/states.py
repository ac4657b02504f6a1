"""The times at which a girder's stresses are checked, with the forces and the limits of each."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ifccheck.model.arrays import Bools, Floats
from ifccheck.model.effects import MY, N
from ifccheck.text import Text

from ..concrete.criteria import Criterion, Line
from ..concrete.materials import MPA
from ..concrete.section import HOGGING, SAGGING, ReinforcedSection
from .formulas.stresses import service_limits, transfer_limits
from .loaded import Loaded, half_widths
from .restraint import AT_TRANSFER, CREEP, SECONDARY
from .settings import settings
from .tendon_checks import loss_lines


@dataclass(frozen=True, eq=False)
class State:
    """A time in its life. Stresses are (2, stations) or (2, sets, stations): top, then bottom."""

    name: str
    prestress: Floats  # (stations, 6)
    forces: Floats  # of the loads and restraints
    from_loads: Floats
    tension: Floats
    compression: float
    lines: list[Line]

    @property
    def force(self) -> Floats:
        return -self.prestress[:, N]

    @property
    def eccentricity(self) -> Floats:
        return np.asarray(-self.prestress[:, MY] / self.force.clip(1.0))

    def where(self, beam: Loaded) -> Bools | bool:
        return beam.girder.clear_of_ends if self.forces.ndim == 3 else True

    def stresses(self, beam: Loaded) -> Floats:
        own = beam.bare_faces(self.prestress)
        return np.asarray(self.from_loads + (own[:, None] if self.forces.ndim == 3 else own))


def at_transfer(beam: Loaded) -> Iterator[State]:
    girder, line, grid = beam.girder, beam.girder.line, beam.girder.grid
    stages = {tendon.stage for tendon in girder.tendons}
    positions = line.positions[line.part(grid)]
    ends = np.array([line.positions[0], *line.supports, line.positions[-1]])
    at_end = np.abs(positions[:, None] - ends).min(axis=1) <= grid.depth
    if "span" in stages:
        fci, name = girder.conditions.fci["span"], Text("at transfer")
        lines = [Line("f'ci", fci, "Pa")]
        limits = transfer_limits(fci, at_end)
        yield State(
            name, girder.primary("initial", "span"), girder.own, beam.bare_faces(girder.own), *limits, lines
        )
    if "final" in stages:
        fci, secondary = girder.conditions.fci["final"], beam.restraint(AT_TRANSFER)
        forces, prestress = girder.own + secondary, girder.primary("initial")
        is_simple = len(line.bays) == 1 and not girder.is_built_in
        tension, compression = transfer_limits(fci, at_end & is_simple)
        name = Text("when the tendons of the finished structure are stressed")
        lines = [Line("f'ci", fci, "Pa"), Line("Msec", secondary[:, MY], "N*m", note=Text("secondary"))]
        yield State(
            name, prestress, forces, beam.bare_faces(forces), tension * ~beam.dry_joints, compression, lines
        )


def _aged(beam: Loaded, name: str, forces: Floats, compression_share: float = 1.0) -> State:
    girder = beam.girder
    tension, compression = service_limits(girder.fc, beam.dry_joints)
    lines = [Line("f'c", girder.fc, "Pa"), *loss_lines(girder)]
    lines.append(Line("Mg", girder.dead[:, MY], "N*m", note=Text("self weight, as built")))
    if SECONDARY in beam.prestress.restraints:
        lines.append(Line("Msec", beam.restraint(SECONDARY)[:, MY], "N*m", note=Text("secondary")))
    if girder.is_staged:
        lines.append(Line("Mcreep", beam.restraint(CREEP)[:, MY], "N*m", note=Text("in full, after creep")))
    if girder.topping:
        lines += [
            Line("Ic", girder.composite[0].inertia, "m4", note=Text("with the slab")),
            Line("ybc", girder.composite[0].bottom, "m"),
            Line("Mc", beam.on_composite(forces)[1], "N*m", note=Text("the part of M that the slab shares")),
        ]
    prestress = girder.primary("effective")
    return State(name, prestress, forces, beam.faces(forces), tension, compression * compression_share, lines)


def in_service(beam: Loaded) -> State:
    is_bridge = settings(beam.context.project).compression_limit == "bridge"
    return _aged(beam, Text("in service"), beam.working.forces, 1.0 if is_bridge else 0.60 / 0.45)


def unloaded(beam: Loaded) -> list[State]:
    early = _aged(beam, Text("under permanent load"), beam.permanent)
    if not beam.girder.is_staged:
        return [early]
    late = beam.permanent + beam.restraint(CREEP)
    return [early, _aged(beam, Text("under permanent load, after creep"), late)]


def section_lines(beam: Loaded, state: State) -> list[Line]:
    fibres = beam.girder.grid.fibres
    return [
        Line("A", fibres.area, "m2"),
        Line("Wt", fibres.inertia / fibres.top, "m3"),
        Line("Wb", fibres.inertia / fibres.bottom, "m3"),
        *state.lines,
        Line("P", state.force, "N"),
        Line("e", state.eccentricity, "m", note=Text("below the centroid")),
        Line("N", -state.forces[..., N], "N", note=Text("compression is positive")),
        Line("M", state.forces[..., MY], "N*m", note=Text("all loads and restraints; sagging is positive")),
    ]


def tension_bars(beam: Loaded, state: State) -> Iterator[Criterion]:
    """For the top, then the bottom. Each applies where the stress is over its limit and the bars suffice."""
    grid, stresses = beam.girder.grid, state.stresses(beam)
    widths = 2 * grid.each([half_widths(segment.section.outline) for segment in grid.segments]).T
    message = Text(
        "Bonded bars carry the whole tensile force, since the stress at transfer is over its limit."
    )
    for stress, width, direction in zip(stresses, widths, (HOGGING, SAGGING), strict=True):
        pull = (-stress).clip(0)
        force = pull * width * grid.depth * (pull / np.ptp(stresses, axis=0).clip(1.0)).clip(max=1) / 2
        steel = np.array([_bars_force(section, direction) for section in beam.reinforcement[0]])
        lines = [*section_lines(beam, state), Line("f", stress, "Pa"), Line("b", width, "m")]
        lines.append(Line("T", force, "N", "f b c / 2", Text("c is the depth in tension")))
        lines.append(Line("Ts", steel, "N", "As min(0.6 fy, 210 MPa)"))
        is_held = (pull > state.tension) & (force <= steel) & (stresses.max(axis=0) > 0)
        yield Criterion(beam.working, force, steel, "N", message, "", lines, is_held)


def _bars_force(section: ReinforcedSection, direction: Floats) -> float:
    forces = section.areas * np.minimum(0.6 * section.strengths, 210 * MPA)
    return float(forces[section.tension_bars(direction)].sum())
