"""A pile's capacity against depth, and the log beside it."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ifccheck.checking.rule import CannotCheck
from ifccheck.model.results import Figure, Trace
from ifccheck.text import Text

from .axial_methods import NAMES, capacities
from .settings import Settings
from .shaft import Shaft
from .soil import Log, Soil

_POINTS = 24
_SOILS = {
    Soil.CLAY: Text("clay"),
    Soil.CLAYEY_SILT: Text("clayey silt"),
    Soil.SANDY_SILT: Text("sandy silt"),
    Soil.SAND: Text("sand"),
    Soil.GRAVEL: Text("gravel"),
    Soil.WEAK: Text("peat or fill"),
    None: "",
}


def _by_depth(title: str, traces: list[Trace], label: str, unit: str, log: Log) -> Figure:
    frame = Trace("line", ((0.0, 0.0), (0.0, log.depth)))  # gives both figures the same depths
    return Figure(title, (*traces, frame), label, unit, Text("Depth"), "m", y_down=True)


@lru_cache(maxsize=16)
def log_figure(log: Log) -> Figure:
    """Layers of a kind that follow one another are one stepped outline."""
    has_blows = any(layer.n is not None for layer in log.layers)
    runs: list[tuple[Soil | None, list[tuple[float, float]]]] = []
    for layer in log.layers:
        if (value := layer.n if has_blows else layer.qc) is not None:
            if not runs or runs[-1][0] is not layer.soil or runs[-1][1][-1][1] < layer.top:
                runs.append((layer.soil, [(0.0, layer.top)]))
            runs[-1][1].extend([(value, layer.top), (value, layer.bottom)])
    traces = [Trace("outline", (*points, (0.0, points[-1][1])), _SOILS[soil]) for soil, points in runs]
    title = Text("Log of {name}", name=log.name)
    return _by_depth(title, traces, "N" if has_blows else "qc", "" if has_blows else "Pa", log)


@lru_cache(maxsize=64)
def _curves(pile: Shaft, log: Log, options: Settings) -> tuple[Trace, ...]:
    depths = np.linspace(min(pile.top + 2 * pile.diameter, pile.tip), log.depth - 0.02, _POINTS).round(2)
    curves: dict[str, list[tuple[float, float]]] = {}
    for depth in sorted({pile.tip, *map(float, depths)}):
        with suppress(CannotCheck):
            for name, found in capacities(replace(pile, tip=depth), log, options)[0].items():
                curves.setdefault(name, []).append((round(max(found.allowable, 0.0), -2), depth))
    # A method that holds only at some depths is drawn as dots, so that no line crosses the others.
    return tuple(
        Trace("line" if len(points) >= _POINTS else "points", tuple(points), NAMES[name])
        for name, points in curves.items()
    )


def capacity_figure(pile: Shaft, log: Log, options: Settings, needed: float) -> Figure:
    point = Trace("points", ((round(needed, -2), pile.tip),), Text("needed, at its tip"))
    title = Text("Allowable load of one pile, by the depth of its tip")
    return _by_depth(title, [*_curves(pile, log, options), point], "Qa", "N", log)
