"""Draws a `Figure` as inline SVG. The page's style sheet gives it its colours."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from markupsafe import Markup

from ..model.overview import unique
from ..model.quantities import display_unit, format_number
from ..model.results import Figure, Trace

WIDTH, HEIGHT = 300, 170
SQUARE_HEIGHT = 250  # for figures with equal scales
LEFT, RIGHT, TOP, BOTTOM = 52, 12, 8, 34
STYLES = 6  # classes s0 to s5


@dataclass(frozen=True)
class _Axis:
    low: float
    high: float
    start: float  # pixels
    end: float

    def pixel(self, value: float) -> float:
        return round(self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start), 1)

    def ticks(self, unit: str) -> tuple[str, list[tuple[float, str]]]:
        name, factor = display_unit(unit, max(abs(self.low), abs(self.high)))
        low, high = self.low / factor, self.high / factor
        power = 10 ** math.floor(math.log10((high - low) / 5))
        step = next(power * m for m in (1, 2, 5, 10) if (high - low) / (power * m) <= 6)
        values = [index * step for index in range(math.ceil(low / step), math.floor(high / step) + 1)]
        return name, [(self.pixel(value * factor), format_number(value)) for value in values]


def plot(figure: Figure, say: Callable[[str], str]) -> Markup:
    """Nothing, for a figure with no finite point. `say` translates."""
    points = np.array([point for trace in figure.traces for point in _finite(trace.points)])
    if not len(points):
        return Markup()
    height = SQUARE_HEIGHT if figure.equal_aspect else HEIGHT
    x, y = _axes(figure, points, height)
    labels = unique(trace.label for trace in figure.traces)
    styles = {label: f"s{index % STYLES}" for index, label in enumerate(labels)}
    shapes = [*_grid(figure, x, y, height, say), *(_shape(t, x, y, styles[t.label]) for t in figure.traces)]
    keys = [Markup('<span class="key {}">{}</span> ').format(styles[k], say(k)) for k in labels if k]
    return Markup(
        '<figure class="plot"><figcaption>{0}</figcaption>'
        '<svg viewBox="0 0 {1} {2}" role="img" aria-label="{0}">{3}</svg><div>{4}</div></figure>'
    ).format(say(figure.title), WIDTH, height, Markup().join(shapes), Markup().join(keys))


def _axes(figure: Figure, points: np.ndarray, height: int) -> tuple[_Axis, _Axis]:
    centre, span = (points.min(0) + points.max(0)) / 2, np.ptp(points, axis=0)
    flat = span <= 1e-9 * np.abs(centre)
    span = 1.08 * np.where(flat, np.where(centre == 0, 1.0, np.abs(centre)), span)
    room = np.array([WIDTH - LEFT - RIGHT, height - TOP - BOTTOM])
    if figure.equal_aspect:
        span = room * (span / room).max()
    low, high = centre - span / 2, centre + span / 2
    ends = (TOP, height - BOTTOM) if figure.y_down else (height - BOTTOM, TOP)
    return _Axis(low[0], high[0], LEFT, WIDTH - RIGHT), _Axis(low[1], high[1], *ends)


def _grid(figure: Figure, x: _Axis, y: _Axis, height: int, say: Callable[[str], str]) -> Iterator[Markup]:
    (x_unit, x_ticks), (y_unit, y_ticks) = x.ticks(figure.x_unit), y.ticks(figure.y_unit)
    floor = height - BOTTOM
    lines = [(text, f"M{at} {TOP}V{floor}") for at, text in x_ticks]
    lines += [(text, f"M{LEFT} {at}H{WIDTH - RIGHT}") for at, text in y_ticks]
    yield Markup('<path class="grid" d="{}"/>').format("".join(line for _, line in lines))
    yield Markup('<path class="zero" d="{}"/>').format("".join(line for text, line in lines if text == "0"))
    for at, text in x_ticks:
        yield Markup('<text x="{}" y="{}">{}</text>').format(at, floor + 12, text)
    for at, text in y_ticks:
        yield Markup('<text class="y" x="{}" y="{}">{}</text>').format(LEFT - 4, round(at + 3, 1), text)
    x_title, y_title = (
        f"{say(label)} ({unit})" if unit else say(label)
        for label, unit in ((figure.x_label, x_unit), (figure.y_label, y_unit))
    )
    yield Markup('<text x="{}" y="{}">{}</text>').format((LEFT + WIDTH - RIGHT) / 2, height - 6, x_title)
    yield Markup('<text transform="translate(9 {}) rotate(-90)">{}</text>').format((TOP + floor) / 2, y_title)


def _shape(trace: Trace, x: _Axis, y: _Axis, style: str) -> Markup:
    def path(points: Iterable[tuple[float, float]]) -> str:
        pixels = [pixel for pixel, _ in groupby(f"{x.pixel(a):g} {y.pixel(b):g}" for a, b in _finite(points))]
        return "M" + "L".join(pixels) if pixels else ""

    if trace.kind == "points":
        radius = max(1.0, (x.pixel(trace.diameter) - x.pixel(0)) / 2) if trace.diameter else 3.0
        dot = Markup('<circle class="{}" cx="{:g}" cy="{:g}" r="{:.1f}"/>')
        return Markup().join(
            dot.format(style, x.pixel(a), y.pixel(b), radius) for a, b in _finite(trace.points)
        )
    if trace.kind == "outline":
        rings = "".join(f"{ring}Z" for ring in map(path, (trace.points, *trace.holes)) if ring)
        return Markup('<path class="outline {}" d="{}"/>').format(style, rings)
    return Markup('<path class="line {}" d="{}"/>').format(style, path(trace.points))


def _finite(points: Iterable[tuple[float, float]]) -> list[tuple[float, float]]:
    return [(a, b) for a, b in points if math.isfinite(a) and math.isfinite(b)]
