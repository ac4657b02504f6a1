"""The zone within which the tendons keep the concrete inside its stress limits."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ifccheck.checking.rule import Context
from ifccheck.model.arrays import Floats
from ifccheck.model.results import Check, Status
from ifccheck.model.structure import Member
from ifccheck.text import Text

from ..concrete.criteria import Criterion, Line
from .formulas.stresses import highest_tendon, lowest_tendon
from .loaded import Loaded, loaded
from .states import State, at_transfer, in_service, tension_bars

_COVER = 0.04  # to a duct or a strand


def check_cable_zone(member: Member, context: Context) -> Check | None:
    """A pass has no ratio, since a tendon near the edge of its zone uses up no strength."""
    beam = loaded(member, context)
    states = [*(_allowing_bars(beam, state) for state in at_transfer(beam)), in_service(beam)]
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


def _allowing_bars(beam: Loaded, state: State) -> State:
    top, bottom = (face.where for face in tension_bars(beam, state))
    return replace(state, tension=np.where(top | bottom, state.compression, state.tension))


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
