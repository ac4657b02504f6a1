"""Camber and deflection, by integrating the curvature of the uncracked beam (SNI 03-2847-2002 11.5)."""

from collections.abc import Iterator

import numpy as np

from ifccheck.checking.rule import Context
from ifccheck.model.arrays import Floats
from ifccheck.model.effects import MY
from ifccheck.model.results import Check
from ifccheck.model.structure import Member, Span
from ifccheck.text import Text

from ..concrete.criteria import Criterion, Line
from ..concrete.materials import modulus
from .formulas.stresses import TOPPED, UNTOPPED
from .loaded import Loaded, loaded
from .restraint import AT_TRANSFER
from .settings import settings


def _curvatures(beam: Loaded) -> Floats:
    """(4, stations): from prestress, own weight, the rest of the self weight, and later dead load."""
    girder = beam.girder
    young, aged = modulus(girder.conditions.fci["span"]), modulus(girder.fc)
    bare, composite = girder.grid.fibres.inertia, girder.composite[0].inertia
    parts = (
        (girder.primary("initial") + beam.restraint(AT_TRANSFER), young * bare),
        (girder.own, young * bare),
        (girder.dead - girder.own, aged * bare),
        (beam.permanent - beam.on_bare, aged * composite),
    )
    return np.array([forces[:, MY] / rigidity for forces, rigidity in parts])


def _length(span: Span) -> float:
    return span.length * (1 if span.free_end is None else 2)


def check_deflection(member: Member, context: Context) -> Check | None:
    beam = loaded(member, context)
    line, grid = beam.girder.line, beam.girder.grid
    curvatures = np.hstack([_curvatures(loaded(other.member, context)) for other in line.grids])
    sags, lengths = np.zeros_like(curvatures), np.zeros(len(line.x))
    for sag, curvature in zip(sags, curvatures, strict=True):
        for span, stations, values in line.deflections(curvature):
            # A stub beyond a bearing only follows the span.
            if span.free_end is None or span.length > 2 * member.section.depth:
                sag[stations], lengths[stations] = values, _length(span)
    at = line.part(grid)
    return beam.verdict(
        "deflection", [*_permanent(beam, sags[:, at], lengths[at]), *_live(beam, lengths[at])]
    )


def _permanent(beam: Loaded, sags: Floats, lengths: Floats) -> Iterator[Criterion]:
    divisor = settings(beam.context.project).camber_limit
    factors = TOPPED if beam.girder.topping else UNTOPPED
    lines = [
        Line("L", lengths, "m", note=Text("a cantilever counts twice")),
        Line("dp", sags[0], "m", note=Text("prestress at transfer; downwards is positive")),
        Line("dg", sags[1], "m", note=Text("its own weight")),
        Line("ds", sags[2], "m", note=Text("the rest of the self weight")),
        Line("dsd", sags[3], "m", note=Text("later dead load")),
    ]
    long_term = " + ".join(
        f"{factor:.2f} {line.symbol}" for factor, line in zip(factors, lines[1:], strict=True)
    )
    states = (
        (sags[0] + sags[1], "dp + dg", Text("Camber at transfer.")),
        (np.array(factors) @ sags, long_term, Text("Long-term camber or sag.")),
    )
    remedy = Text("Balance the prestress better against the dead load, or deepen the beam.")
    for net, formula, message in states:
        steps = [
            *lines,
            Line("d", net, "m", formula),
            Line("d,max", lengths / divisor, "m", f"L/{divisor:g}"),
        ]
        yield Criterion(
            beam.working, np.abs(net), lengths / divisor, "m", message, remedy, steps, lengths > 0
        )


def _live(beam: Loaded, lengths: Floats) -> Iterator[Criterion]:
    girder, divisor = beam.girder, settings(beam.context.project).live_deflection_limit
    grid = girder.grid
    # The frame has the bare girder, and the model's own modulus.
    softer = max(grid.member.material.modulus / modulus(girder.fc), 1.0)
    stiffening = softer * float(np.max(grid.fibres.inertia / girder.composite[0].inertia))
    for span in grid.member.spans:
        on_span = np.isin(grid.ids, span.segments) & (lengths > 0)
        if on_span.any() and (found := beam.context.effects.deflection(span)):
            gaps = np.where(on_span, np.linalg.norm(grid.points - found.point, axis=1), np.inf)
            value, limit = stiffening * found.value, _length(span) / divisor
            lines = [
                Line("L", _length(span), "m", note=Text("a cantilever counts twice")),
                Line("d0", found.value, "m", note=Text("of the frame, under {case}", case=found.case)),
                Line("d", value, "m", "d0 E I / (Ec Ic)"),
                Line("d,max", limit, "m", f"L/{divisor:g}"),
            ]
            message, remedy = Text("Deflection under live load."), Text("Deepen the beam.")
            yield Criterion(beam.working, value, limit, "m", message, remedy, lines, gaps == gaps.min())
