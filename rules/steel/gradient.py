"""The moment gradient factor Cb, credited only where a combination has one moment diagram."""

import numpy as np

from ifccheck.checking.rule import Context
from ifccheck.model.arrays import Floats, Ints
from ifccheck.model.effects import MY, Demand, Level
from ifccheck.model.structure import Bay, Member

from .formulas.lateral import gradient_factor
from .settings import Standard

SAME_SHAPE = 0.01  # of the peak moment


def gradient_factors(
    member: Member, context: Context, level: Level, demand: Demand, standard: Standard
) -> tuple[Floats, Floats]:
    """For the top flange's bays and the bottom flange's: (sets, stations)."""
    moments, names = demand.forces[:, :, MY], np.array(demand.combinations)
    factors = np.ones_like(moments), np.ones_like(moments)
    for name in dict.fromkeys(demand.combinations):
        sets = np.flatnonzero(names == name)
        diagram = _one_diagram(moments[sets])
        if diagram is None:
            continue
        row, station = np.unravel_index(np.abs(moments[sets]).argmax(), moments[sets].shape)
        if context.effects.placement(member.segments, level, int(sets[row]), int(station)):
            continue
        for bays, factor in zip((member.bays_top, member.bays_bottom), factors, strict=True):
            for bay in (bay for bay in bays if _is_plain(bay, member, context)):
                stations = np.flatnonzero(np.isin(demand.segments, bay.segments))
                factor[np.ix_(sets, stations)] = _factor(diagram, demand.positions, stations, standard)
    return factors


def _one_diagram(moments: Floats) -> Floats | None:
    """The worst diagram, if the sets differ by no more than a load factor."""
    high, low = moments.max(axis=0), moments.min(axis=0)
    sagging = high >= -low
    outer, inner = np.where(sagging, high, low), np.where(sagging, low, high)
    peak = np.abs(outer).argmax()
    if outer[peak] == 0 or inner[peak] / outer[peak] < 0.25:
        return None
    misfit = np.abs(inner * outer[peak] / inner[peak] - outer).max()
    return outer if misfit <= SAME_SHAPE * abs(outer[peak]) else None


def _is_plain(bay: Bay, member: Member, context: Context) -> bool:
    """Held at both ends, prismatic, wholly within the member, and as long as its own segments."""
    segments = [context.structure.frame.segments[index] for index in bay.segments]
    areas = [segment.section.area for segment in segments]
    return (
        bay.firm
        and bay.factor <= 1
        and set(bay.segments) <= set(member.segments)
        and min(areas) > 0.99 * max(areas)
        and abs(sum(segment.length for segment in segments) - bay.length) <= 0.1 * bay.length
    )


def _factor(diagram: Floats, positions: Floats, stations: Ints, standard: Standard) -> float:
    places, moments = positions[stations], diagram[stations]
    peak = np.abs(moments).max()
    quarters = np.interp(places[0] + np.ptp(places) * np.array([0.25, 0.5, 0.75]), places, moments)
    return gradient_factor(peak, quarters, standard) if peak > 0 and len(places) > 2 else 1.0
