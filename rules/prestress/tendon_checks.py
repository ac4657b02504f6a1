"""The stress in the tendons, and their losses (SNI 03-2847-2002 20.5, 20.6)."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ifccheck.checking.rule import Context
from ifccheck.model.arrays import Floats
from ifccheck.model.effects import N
from ifccheck.model.results import Check, Figure
from ifccheck.model.structure import Member
from ifccheck.text import Text

from ..concrete.criteria import Criterion, Line
from .forces import Stressed, When
from .formulas.losses import stress_limits
from .girders import Girder
from .lines import STEP
from .loaded import Loaded, loaded


def _mean(girder: Girder, stresses: list[Floats | float]) -> Floats:
    areas = [tendon.area for tendon in girder.tendons]
    total = np.sum([area * stress for area, stress in zip(areas, stresses, strict=True)], axis=0)
    return np.asarray(total / np.sum(areas, axis=0).clip(1e-12))


def _jacking(girder: Girder) -> Floats:
    return _mean(girder, [tendon.cable.force / tendon.cable.area for tendon in girder.tendons])


def loss_lines(girder: Girder) -> list[Line]:
    """The mean of all the tendons at a station."""

    def mean(name: str) -> Floats:
        return _mean(girder, [getattr(tendon, name) for tendon in girder.tendons])

    return [
        Line("Aps", np.sum([tendon.area for tendon in girder.tendons], axis=0), "m2"),
        Line("fpj", _jacking(girder), "Pa", note=Text("at the jack; the mean of the tendons here")),
        Line("FR", _jacking(girder) - mean("pulled"), "Pa", "fpj (1 − exp(−μ α − K x))", Text("friction")),
        Line("ANC", mean("pulled") - mean("seated"), "Pa", note=Text("anchor set")),
        Line(
            "ES", mean("elastic") + mean("shortening"), "Pa", "Kes (Ep/Eci) fcir", Text("elastic shortening")
        ),
        Line("SH", mean("shrinkage"), "Pa", "8.2e-6 Ksh Ep (1 − 0.002362 V/S)(100 − RH)", Text("shrinkage")),
        Line("CR", mean("creep"), "Pa", "Kcr (Ep/Ec)(fcir − fcds)", Text("creep")),
        Line("RE", mean("relaxation"), "Pa", "(Kre − J (SH + CR + ES)) C", Text("relaxation")),
        Line("fse", mean("effective"), "Pa", "fpj − FR − ANC − ES − SH − CR − RE"),
    ]


def force_figure(beam: Loaded) -> Figure:
    states: dict[When, str] = {
        "pulled": Text("After friction"),
        "seated": Text("After anchor set"),
        "initial": Text("At transfer"),
        "effective": Text("After all losses"),
    }
    curves = {name: -beam.girder.primary(when)[:, N] for when, name in states.items()}
    return beam.figure(Text("Force in the tendons"), Text("Force"), "N", curves)


def check_tendon_stress(member: Member, context: Context) -> Check | None:
    beam = loaded(member, context)
    criteria = [criterion for tendon in beam.girder.tendons for criterion in _limits(beam, tendon)]
    check = beam.verdict("tendon_stress", criteria)
    return check and replace(check, figures=(force_figure(beam),))


def _limits(beam: Loaded, tendon: Stressed) -> Iterator[Criterion]:
    cable, present = tendon.cable, tendon.course.present
    # The last tendon to be post-tensioned loses nothing by elastic shortening.
    bonded = tendon.acting_area / tendon.area.clip(1e-12)
    anchored = tendon.initial * bonded if cable.is_pretensioned else tendon.seated
    at_anchor = present & (tendon.from_end < 1.01 * STEP) & (not cable.is_pretensioned)
    cases = (
        (cable.force / cable.area, "min(0.94 fpy, 0.80 fpu)", Text("Tendon stress at the jack."), present),
        (anchored, "min(0.82 fpy, 0.74 fpu)", Text("Tendon stress just after transfer."), present),
        (anchored, "0.70 fpu", Text("Tendon stress at an anchorage, after seating."), at_anchor),
    )
    given = [Line("Pj", cable.force, "N"), Line("Aps", cable.area, "m2")]
    given += [Line("fpu", cable.fpu, "Pa"), Line("fpy", cable.fpy, "Pa")]
    remedy = Text("Jack to a lower force, and add strands to make up for it.")
    for (stress, formula, message, where), limit in zip(
        cases, stress_limits(cable.fpu, cable.fpy), strict=True
    ):
        lines = [*given, Line("fp", stress, "Pa"), Line("fp,max", limit, "Pa", formula)]
        yield Criterion(beam.working, stress, limit, "Pa", message, remedy, lines, where)


def check_total_loss(member: Member, context: Context) -> Check | None:
    """No code limits it, so it is judged only against the loss that the design allowed for."""
    beam = loaded(member, context)
    girder = beam.girder
    if girder.given.design_loss is None:
        return None
    jacking = _jacking(girder)
    loss = 1 - _mean(girder, [tendon.effective for tendon in girder.tendons]) / jacking.clip(1.0)
    lines = [*loss_lines(girder), Line("loss", loss, "", "1 − fse/fpj")]
    message = Text("The total loss, against the one that the design allows for.")
    remedy = Text("Design for the larger loss, jack both ends, or use low-relaxation strand.")
    criterion = Criterion(
        beam.working, loss, girder.given.design_loss, "", message, remedy, lines, jacking > 0
    )
    check = beam.verdict("loss_total", [criterion])
    return check and replace(check, figures=(force_figure(beam),))
