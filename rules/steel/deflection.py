"""Deflection under live load."""

from ifccheck.checking.rule import Context
from ifccheck.model.arrays import as_point
from ifccheck.model.effects import Deflection
from ifccheck.model.results import Step
from ifccheck.model.roles import Role
from ifccheck.model.sections import Section
from ifccheck.model.structure import Span
from ifccheck.text import Text

from .bar import Bar
from .formulas.worked import Worked, worked
from .outcome import Outcome, compared
from .settings import settings_of, traffic_kind
from .usage import Usages


def span_divisor(traffic: str, *, truss: bool, cantilever: bool, urban_footways: bool) -> float:
    """The limit is the span divided by this."""
    strict = truss if traffic == "rail" else urban_footways
    if cantilever:
        return 375.0 if strict else 300.0
    return 1000.0 if strict else 800.0


def deflection(usages: Usages) -> Outcome | None:
    bar = usages.bar
    if bar.trial and bar.member.role is Role.CHORD:
        return None  # no single chord decides how far a truss sags
    measured = ((span, bar.context.effects.deflection(span)) for span in bar.member.spans)
    outcomes = [_outcome(bar, span, found) for span, found in measured if found is not None]
    return max(outcomes, key=lambda outcome: outcome.ratio, default=None)


def _outcome(bar: Bar, span: Span, found: Deflection) -> Outcome:
    value, limit = abs(found.value) * _softening(bar), _limit(bar, span)
    working = limit.then(Step("δ", value, "m", note=Text("unfactored live load, with its dynamic allowance")))
    message = compared(Text("The live-load deflection"), value, limit.value, "m")
    point = as_point(found.point)
    return Outcome(value, limit.value, "m", message, working, case=found.case, point=point, uses_grade=False)


def _limit(bar: Bar, span: Span) -> Worked:
    settings, traffic = settings_of(bar.context.project), traffic_kind(bar.context.project)
    is_cantilever = span.free_end is not None
    divisor = span_divisor(
        traffic,
        truss=bar.member.role is Role.CHORD,
        cantilever=is_cantilever,
        urban_footways=settings.urban_footways,
    )
    if settings.deflection_divisor:
        divisor = settings.deflection_divisor * (300 / 800 if is_cantilever else 1)
    note = Text("length of the cantilever") if is_cantilever else Text("span")
    limit = worked(
        Step("L", span.length, "m", note=note), Step("δmax", span.length / divisor, "m", f"L / {divisor:g}")
    )
    if settings.deflection_divisor:
        return limit
    if traffic not in ("road", "rail") or (traffic == "rail" and is_cantilever):
        return limit.assuming(
            Text("The limit for road bridges is used. Set deflection_divisor under [steel] for another.")
        )
    if traffic == "road" and not settings.urban_footways and _has_footways(bar.context):
        return limit.assuming(
            Text("The footways are not urban ones. If they are, set urban_footways under [steel].")
        )
    return limit


def _has_footways(context: Context) -> bool:
    if _has_footways not in context.cache:
        context.cache[_has_footways] = any(not deck.footways.is_empty for deck in context.structure.decks)
    return bool(context.cache[_has_footways])


def _softening(bar: Bar) -> float:
    """How much further the trial section would bend than the member's own."""
    if bar.trial is None:
        return 1.0
    upright = float(bar.context.structure.frame.segments[bar.member.segments[0]].up[2]) ** 2

    def flexibility(section: Section) -> float:
        return upright / section.iy + (1 - upright) / section.iz

    return flexibility(bar.trial) / flexibility(bar.member.section)
