"""The moment gradient factor Cb, credited only where a combination has one moment diagram."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from ifccheck.checking.rule import Context
from ifccheck.model.arrays import Floats, Ints
from ifccheck.model.effects import MY, Demand
from ifccheck.model.structure import Bay, Member

from .formulas.lateral import gradient_factor
from .settings import Standard, level_of, standard_of

SAME_SHAPE = 0.01  # of the peak moment
_QUARTERS = np.array([0.25, 0.5, 0.75])


def gradient_factors(
    bays: Sequence[Bay],
    member: Member,
    context: Context,
    demand: Demand,
) -> Floats:
    """(sets, stations), for one flange's bays."""
    moments, standard = demand.forces[:, :, MY], standard_of(context.project)
    factors, segments = np.ones(moments.shape), demand.segments[:, None]
    plain = [(segments == bay.segments).nonzero()[0] for bay in bays if _is_plain(bay, member, context)]
    for sets, diagram in _single_diagrams(moments, demand.combinations) if plain else ():
        row, station = divmod(int(np.abs(moments[sets]).argmax()), len(diagram))
        if not context.effects.placement_later(
            member.segments, level_of(context.project), int(sets[row]), station
        ):
            for stations in plain:
                factors[sets[:, None], stations] = _factor(
                    diagram[stations], demand.positions[stations], standard
                )
    return factors


def _single_diagrams(moments: Floats, names: tuple[str, ...]) -> Iterator[tuple[Ints, Floats]]:
    """The sets of each combination in which they differ by no more than a load factor, and the worst."""
    sets = _sets_by_combination(names)
    grouped = moments[sets]
    high, low = grouped.max(axis=1), grouped.min(axis=1)
    sagging = high >= -low
    outer, inner = np.where(sagging, high, low), np.where(sagging, low, high)
    peaks = np.arange(len(sets)), np.abs(outer).argmax(axis=1)
    most, least = outer[peaks], inner[peaks]
    misfit = np.abs(inner * most[:, None] - outer * least[:, None]).max(axis=1)
    alike = (most != 0) & (least * most >= 0.25 * most**2) & (misfit <= SAME_SHAPE * least * most)
    return zip(sets[alike], outer[alike], strict=True)


@lru_cache(maxsize=16)
def _sets_by_combination(names: tuple[str, ...]) -> Ints:
    """(combinations, sets). One with fewer sets than the others repeats its own."""
    groups = [np.flatnonzero(np.array(names) == name) for name in dict.fromkeys(names)]
    return np.array([np.resize(group, max(map(len, groups))) for group in groups])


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


def _factor(moments: Floats, places: Floats, standard: Standard) -> float:
    peak = float(np.abs(moments).max())
    quarters = np.interp(places[0] + (places[-1] - places[0]) * _QUARTERS, places, moments)
    return gradient_factor(peak, quarters, standard) if peak > 0 and len(places) > 2 else 1.0
