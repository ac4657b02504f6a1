"""The drawings of a calculation: a section with its bars, and a column's interaction diagram."""

from dataclasses import replace

import numpy as np
import shapely

from ifccheck.model.arrays import Floats
from ifccheck.model.effects import MY, MZ, N
from ifccheck.model.results import Check, Figure, Trace
from ifccheck.text import Text

from .interaction import axial_limits, biaxial, phi
from .reinforcement import Reinforced
from .section import ReinforcedSection

_LEVELS = 24  # of axial force, in an interaction diagram
_MOST_BARS = 200


def with_section(check: Check | None, bars: Reinforced) -> Check | None:
    """Adds the governing section."""
    return check and replace(check, figures=(section_figure(bars.sections[_station(check, bars)]),))


def with_interaction(check: Check | None, bars: Reinforced, spiral: bool) -> Check | None:
    """Adds the governing section, and its strength in the direction of the governing moment."""
    if check is None:
        return None
    station, steps = _station(check, bars), {step.symbol: step.value for step in check.steps}
    section, forces = bars.sections[station], bars.stations.forces[:, station]
    loads = np.column_stack([np.hypot(forces[:, MY], forces[:, MZ]), -forces[:, N]])
    hardest = forces[loads[:, 0].argmax()]
    moment = np.array([steps.get("Muz", hardest[MZ]), steps.get("Muy", hardest[MY])])
    traces = [
        Trace("line", _rounded(_design_curve(section, spiral, moment), -2), Text("design strength")),
        Trace("points", _rounded(_outermost(loads), -2), Text("combinations, not magnified")),
    ]
    if "Mu" in steps and "Pu" in steps:
        traces.append(
            Trace("points", _rounded(np.array([[steps["Mu"], steps["Pu"]]]), -2), Text("governing"))
        )
    title = Text("Interaction in the direction of the governing moment")
    diagram = Figure(title, tuple(traces), "Mu", "N*m", "Pu", "N")
    return replace(check, figures=(section_figure(section), diagram))


def section_figure(section: ReinforcedSection) -> Figure:
    plain = section.outline.simplify(2e-3 * section.outline.area**0.5)
    traces = [
        Trace(
            "outline",
            _rounded(shapely.get_coordinates(part.exterior), 3),
            holes=tuple(_rounded(shapely.get_coordinates(ring), 3) for ring in part.interiors),
        )
        for part in shapely.get_parts(plain)
    ]
    for diameter in np.unique(section.diameters[:_MOST_BARS]):
        centres = section.centres[:_MOST_BARS][section.diameters[:_MOST_BARS] == diameter]
        traces.append(Trace("points", _rounded(centres, 3), f"D{diameter * 1e3:g}", diameter=float(diameter)))
    return Figure(Text("The governing section"), tuple(traces), "y", "m", "z", "m", equal_aspect=True)


def _station(check: Check, bars: Reinforced) -> int:
    """Of the two stations at a joint, the one with the steel that the check shows."""
    gaps = np.abs(bars.stations.positions - (check.position or 0.0))
    steel = next((step.value for step in check.steps if step.symbol == "Ast"), 0.0)
    return int(
        min(np.flatnonzero(gaps <= gaps.min() + 1e-9), key=lambda i: abs(bars.sections[i].steel_area - steel))
    )


def _design_curve(section: ReinforcedSection, spiral: bool, moment: Floats) -> Floats:
    most, pull = axial_limits(section, spiral)
    axial = np.union1d(np.linspace(-pull, most, _LEVELS)[1:], [0.0])
    factors = phi(section, axial, spiral)
    strengths = factors * biaxial(section, axial / factors, np.tile(moment, (len(axial), 1))).moment
    return np.array([(0, -pull), *zip(strengths, axial, strict=True), (0, most)])


def _outermost(points: Floats) -> Floats:
    return np.unique(shapely.get_coordinates(shapely.multipoints(points).convex_hull.simplify(1e3)), axis=0)


def _rounded(points: Floats, decimals: int) -> tuple[tuple[float, float], ...]:
    return tuple((x, y) for x, y in (points.round(decimals) + 0.0).tolist())
