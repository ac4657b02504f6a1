"""Concrete stresses at transfer and in service, and the cable zone (SNI 03-2847-2002 20.4)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ifccheck.checking.rule import Context
from ifccheck.model.arrays import Bools, Floats
from ifccheck.model.effects import MY, N
from ifccheck.model.results import Check, Figure, Status
from ifccheck.model.structure import Member
from ifccheck.text import Text

from ..concrete.criteria import Criterion, Line
from .formulas.stresses import highest_tendon, lowest_tendon, service_limits, transfer_limits
from .loaded import Loaded, loaded
from .restraint import AT_TRANSFER, CREEP, SECONDARY
from .settings import settings
from .tendon_checks import loss_lines

_COVER = 0.04  # to a duct or a strand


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


def _transfers(beam: Loaded) -> Iterator[State]:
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


def _in_service(beam: Loaded, name: str, forces: Floats, compression_share: float = 1.0) -> State:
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


def _service(beam: Loaded) -> State:
    is_bridge = settings(beam.context.project).compression_limit == "bridge"
    return _in_service(beam, Text("in service"), beam.working.forces, 1.0 if is_bridge else 0.60 / 0.45)


def _unloaded(beam: Loaded) -> list[State]:
    early = _in_service(beam, Text("under permanent load"), beam.permanent)
    if not beam.girder.is_staged:
        return [early]
    late = beam.permanent + beam.restraint(CREEP)
    return [early, _in_service(beam, Text("under permanent load, after creep"), late)]


def _section_lines(beam: Loaded, state: State) -> list[Line]:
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


def _criteria(beam: Loaded, state: State) -> Iterator[Criterion]:
    where = state.where(beam)
    # A slab takes the loads across the bridge.
    lateral = state.prestress + state.forces * (beam.girder.topping is None)
    faces = (Text("top"), "(P + N)/A + (M − P e)/Wt"), (Text("bottom"), "(P + N)/A − (M − P e)/Wb")
    for (face, formula), stress, sideways in zip(
        faces, state.stresses(beam), beam.sideways(lateral), strict=True
    ):
        is_split = beam.girder.topping is not None and state.forces is not beam.girder.own
        note = Text("Mc acts on the section with the slab") if is_split else ""
        lines = [*_section_lines(beam, state), Line("f", stress, "Pa", formula, note)]
        lines.append(Line("fz", sideways, "Pa", "|Mz| y / Iz", Text("at a corner, from lateral bending")))
        message = Text("Compression at the {face}, {when}.", face=face, when=state.name)
        remedy = Text("Use stronger concrete or a larger section, or move the tendons from that face.")
        yield Criterion(
            beam.working, stress + sideways, state.compression, "Pa", message, remedy, lines, where
        )
        message = Text("Tension at the {face}, {when}.", face=face, when=state.name)
        remedy = Text(
            "Move the tendons towards that face, or change their force. At transfer, bonded bars may carry "
            "the whole tensile force instead. A joint with no bonded bars across it may have no tension."
        )
        pull = (sideways - stress).round(-3)
        yield Criterion(beam.working, pull, state.tension, "Pa", message, remedy, lines, where)


def _slab_criteria(beam: Loaded) -> Iterator[Criterion]:
    if topping := beam.girder.topping:
        fibres, forces = beam.girder.composite[0], beam.working.forces
        moment, stress = beam.on_composite(forces)[1], beam.slab_stress(forces, topping)
        lines = [
            Line("Mc", moment, "N*m"),
            Line("Ic", fibres.inertia, "m4"),
            Line("n", topping.modular_ratio),
        ]
        lines += [Line("y", fibres.top + topping.crown, "m"), Line("f", stress, "Pa", "n Mc y / Ic")]
        message, remedy = Text("Compression at the top of the slab."), Text("Use a stronger or thicker slab.")
        yield Criterion(beam.working, stress, service_limits(topping.fc)[1], "Pa", message, remedy, lines)


def _stress_figure(beam: Loaded, states: list[State]) -> Figure:
    curves: dict[str, Floats] = {}
    for state in states:
        for face, stress in zip((Text("top"), Text("bottom")), state.stresses(beam), strict=True):
            if stress.ndim == 1:
                curves[Text("{face}, {when}", face=face, when=state.name)] = stress
            else:
                curves[Text("{face}, greatest", face=face)] = stress.max(axis=0)
                curves[Text("{face}, least", face=face)] = stress.min(axis=0)
    curves[Text("limit of tension")] = -states[-1].tension
    return beam.figure(Text("Fibre stresses; compression is positive"), Text("Stress"), "Pa", curves)


def _judged(beam: Loaded, rule: str, states: list[State], *others: Criterion) -> Check | None:
    check = beam.verdict(rule, [*(c for state in states for c in _criteria(beam, state)), *others])
    return check and replace(check, figures=(_stress_figure(beam, states),))


def check_transfer(member: Member, context: Context) -> Check | None:
    beam = loaded(member, context)
    return _judged(beam, "stress_transfer", list(_transfers(beam)))


def check_service(member: Member, context: Context) -> Check | None:
    beam = loaded(member, context)
    sustained = [criterion for state in _unloaded(beam) for criterion in _criteria(beam, state)]
    return _judged(beam, "stress_service", [_service(beam)], *_slab_criteria(beam), *sustained)


def check_staged(member: Member, context: Context) -> Check | None:
    beam = loaded(member, context)
    return _judged(beam, "stress_staged", _unloaded(beam)) if beam.girder.is_staged else None


def check_cable_zone(member: Member, context: Context) -> Check | None:
    """A pass has no ratio, since a tendon near the edge of its zone uses up no strength."""
    beam = loaded(member, context)
    states = [*_transfers(beam), _service(beam)]
    zones = [_zone(beam, state) for state in states]
    criteria = [
        c for state, zone in zip(states, zones, strict=True) for c in _zone_criteria(beam, state, *zone)
    ]
    check = beam.verdict("cable_zone", [*criteria, *_edge_criteria(beam)])
    fibres = beam.girder.grid.fibres
    levels = {Text("Highest allowed"): zones[-1][0], Text("Tendons"): states[-1].eccentricity}
    levels[Text("Lowest allowed")] = zones[-1][1]
    curves: dict[str, Floats] = {name: e.clip(-fibres.top, fibres.bottom) for name, e in levels.items()}
    figure = replace(beam.figure(Text("Cable zone in service"), "e", "m", curves), y_down=True)
    return check and replace(
        check, figures=(figure,), ratio=None if check.status is Status.PASS else check.ratio
    )


def _zone(beam: Loaded, state: State) -> tuple[Floats, Floats]:
    given = beam.girder.grid.fibres, state.force.clip(1.0), state.from_loads, state.tension, state.compression
    return np.atleast_2d(highest_tendon(*given)).max(axis=0), np.atleast_2d(lowest_tendon(*given)).min(axis=0)


def _zone_criteria(beam: Loaded, state: State, least: Floats, most: Floats) -> Iterator[Criterion]:
    fibres, e, acts = beam.girder.grid.fibres, state.eccentricity, (state.force > 1.0) & state.where(beam)
    lines = [Line("P", state.force, "N"), Line("e", e, "m", note=Text("below the centroid"))]
    note = Text("the stress limits, solved for e")
    lines += [Line("e,min", least, "m", note=note), Line("e,max", most, "m", note=note)]
    remedy = Text("Bring the tendons into the zone. Where it is empty, change the force or the section.")
    low = Text("Depth of the tendons below the top, {when}.", when=state.name)
    high = Text("Height of the tendons above the soffit, {when}.", when=state.name)
    yield Criterion(beam.working, fibres.top + e, fibres.top + most, "m", low, remedy, lines, acts)
    yield Criterion(beam.working, fibres.bottom - e, fibres.bottom - least, "m", high, remedy, lines, acts)


def _edge_criteria(beam: Loaded) -> Iterator[Criterion]:
    fibres = beam.girder.grid.fibres
    message, remedy = (
        Text("Distance from a tendon to the nearer face."),
        Text("Move it further into the section."),
    )
    for tendon in beam.girder.tendons:
        cable, z = tendon.cable, tendon.course.z
        edge = beam.girder.given.edge or _COVER + (cable.duct or cable.strand_diameter) / 2
        room = np.minimum(fibres.top - z, fibres.bottom + z).round(4)
        yield Criterion(
            beam.working, edge, room, "m", message, remedy, [Line("z", z, "m")], tendon.course.present
        )
