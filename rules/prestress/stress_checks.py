"""Concrete stresses at transfer and in service (SNI 03-2847-2002 20.4)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ifccheck.checking.rule import Context
from ifccheck.model.arrays import Bools, Floats
from ifccheck.model.results import Check, Figure
from ifccheck.model.structure import Member
from ifccheck.text import Text

from ..concrete.criteria import Criterion, Line
from .formulas.stresses import service_limits
from .loaded import Loaded, loaded
from .states import State, at_transfer, in_service, section_lines, tension_bars, unloaded


def _criteria(
    beam: Loaded, state: State, held: Sequence[Bools | bool] = (False, False)
) -> Iterator[Criterion]:
    """`held` marks where bars carry the tension of the top, and of the bottom."""
    where = state.where(beam)
    # A slab takes the loads across the bridge.
    lateral = state.prestress + state.forces * (beam.girder.topping is None)
    faces = (Text("top"), "(P + N)/A + (M − P e)/Wt"), (Text("bottom"), "(P + N)/A − (M − P e)/Wb")
    for (face, formula), stress, sideways, by_bars in zip(
        faces, state.stresses(beam), beam.sideways(lateral), held, strict=True
    ):
        is_split = beam.girder.topping is not None and state.forces is not beam.girder.own
        note = Text("Mc acts on the section with the slab") if is_split else ""
        lines = [*section_lines(beam, state), Line("f", stress, "Pa", formula, note)]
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
        yield Criterion(
            beam.working, pull, state.tension, "Pa", message, remedy, lines, where & ~np.asarray(by_bars)
        )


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
    states = list(at_transfer(beam))
    criteria = []
    for state in states:
        bars = list(tension_bars(beam, state))
        criteria += [*_criteria(beam, state, [face.where for face in bars]), *bars]
    check = beam.verdict("stress_transfer", criteria)
    return check and replace(check, figures=(_stress_figure(beam, states),))


def check_service(member: Member, context: Context) -> Check | None:
    beam = loaded(member, context)
    sustained = [criterion for state in unloaded(beam) for criterion in _criteria(beam, state)]
    return _judged(beam, "stress_service", [in_service(beam)], *_slab_criteria(beam), *sustained)


def check_staged(member: Member, context: Context) -> Check | None:
    beam = loaded(member, context)
    return _judged(beam, "stress_staged", unloaded(beam)) if beam.girder.is_staged else None
