"""A monorail guideway's curves and gradients, against the limits of its vehicle."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from ifccheck.checking.rule import CannotCheck, Context, judge, not_checked
from ifccheck.model.arrays import as_point
from ifccheck.model.results import Check, Status, Step
from ifccheck.model.structure import Member
from ifccheck.text import Text

from .formulas.alignment import gradient, plan_curvature, vertical_curvature
from .running_line import Line, Triple, guideway_beams, joints, running_line
from .settings import GuidewaySettings

RADIUS_RULE, GRADIENT_RULE = "guideway.radius", "guideway.gradient"
_STRAIGHT = 1e-5  # the curvature of a radius of 100 km


def check_radius(context: Context) -> Iterator[Check]:
    lines, untraced = _lines(context)
    triples = {line: list(line.triples()) for line in lines}
    for line, triple in joints(lines):
        triples[line].append(triple)
    for line in lines:
        yield _radius(line, triples[line], _limits(context))
    yield from (not_checked(beam.global_id, RADIUS_RULE, why) for beam, why in untraced)


def check_gradient(context: Context) -> Iterator[Check]:
    lines, untraced = _lines(context)
    for line in lines:
        yield _gradient(line, _limits(context))
    yield from (not_checked(beam.global_id, GRADIENT_RULE, why) for beam, why in untraced)


def _limits(context: Context) -> GuidewaySettings:
    return context.project.table("guideway", GuidewaySettings)


def _lines(context: Context) -> tuple[list[Line], list[tuple[Member, CannotCheck]]]:
    if _lines not in context.cache:
        lines, untraced = context.cache[_lines] = [], []
        for beam in guideway_beams(context):
            try:
                lines.append(running_line(beam, context))
            except CannotCheck as why:
                untraced.append((beam, why))
    return context.cache[_lines]


def _defaults(limits: GuidewaySettings, *keys: str) -> tuple[str, ...]:
    note = Text("Guideway limits that [guideway] does not give are those of a typical straddle monorail.")
    return () if limits.model_fields_set >= set(keys) else (note,)


def _radius(line: Line, triples: list[Triple], limits: GuidewaySettings) -> Check:
    kinds = (
        (plan_curvature, limits.least_radius, Text("The tightest curve in plan.")),
        (vertical_curvature, limits.least_vertical_radius, Text("The tightest vertical curve.")),
    )
    bends = [
        (measure(*triple), least, what, triple[1]) for measure, least, what in kinds for triple in triples
    ]
    curvature, least, message, point = max(bends, key=lambda bend: bend[0] * bend[1] * (bend[0] > _STRAIGHT))
    defaults = _defaults(limits, "least_radius", "least_vertical_radius")
    if curvature <= _STRAIGHT:
        message = Text("It is straight in plan and in elevation.")
        return Check(line.beam.global_id, RADIUS_RULE, Status.PASS, ratio=0.0, message=message)
    check = judge(
        line.beam.global_id,
        RADIUS_RULE,
        least,
        round(1 / curvature, 1),
        unit="m",
        point=as_point(point),
        message=message,
        remedy=Text("Ease the curve to a radius of {radius:.0f} m.", radius=least),
        steps=(Step("R", 1 / curvature, "m", note=Text("through three points of the running surface")),),
        assumptions=defaults,
    )
    if line.is_straight:
        chords = Text("Straight beams that meet at an angle are read as the chords of a curve.")
        return replace(check, assumptions=(*defaults, chords))
    return check


def _gradient(line: Line, limits: GuidewaySettings) -> Check:
    start, end = max(pairwise(line.points), key=lambda pair: abs(gradient(*pair)))
    steepest, limit = round(100 * abs(gradient(start, end)), 3), round(100 * limits.steepest_gradient, 3)
    return judge(
        line.beam.global_id,
        GRADIENT_RULE,
        steepest,
        limit,
        unit="%",
        point=as_point((start + end) / 2),
        message=Text("The steepest stretch of the running surface."),
        remedy=Text("Ease the gradient to {limit:g} %.", limit=limit),
        steps=(Step("g", steepest, "%", note=Text("rise over horizontal run")),),
        assumptions=_defaults(limits, "steepest_gradient"),
    )
