"""A member's reinforced section at every station, from the modelled bars or from notation."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.model.arrays import Bools, Floats, Ints
from ifccheck.model.effects import MY, MZ, N
from ifccheck.model.structure import Member
from ifccheck.project.bars import Bars
from ifccheck.text import Text

from . import supplied
from .layout import bar_section, metre_strip, strip_section
from .materials import rupture
from .modelled_sections import cut_sections
from .scope import is_beam, per_member
from .section import ReinforcedSection
from .settings import entry_for, settings
from .slabs.forces import slab_stations
from .stations import STEP, Stations, stations_of

_ASSUMED_LINK = 0.016
_MAIN_KEYS = ("top", "bottom", "main", "top_across", "bottom_across")


@dataclass(frozen=True, eq=False)
class Reinforced:
    stations: Stations
    sections: list[ReinforcedSection]  # one for each station; equal ones are the same object
    assumptions: tuple[str, ...] = ()
    is_modelled: bool = False

    @property
    def fc(self) -> float:
        return self.sections[0].fc

    def groups(self) -> list[tuple[ReinforcedSection, Ints]]:
        """Each distinct section with its stations."""
        return self._groups

    @cached_property
    def _groups(self) -> list[tuple[ReinforcedSection, Ints]]:
        found: dict[ReinforcedSection, list[int]] = {}
        for station, section in enumerate(self.sections):
            found.setdefault(section, []).append(station)
        return [(section, np.array(stations)) for section, stations in found.items()]

    @cached_property
    def group_of(self) -> Ints:
        """For each station, the place of its section in `groups`."""
        places = np.empty(len(self.sections), np.int64)
        for place, (_, stations) in enumerate(self.groups()):
            places[stations] = place
        return places

    def each(self, measure: Callable[[ReinforcedSection], float]) -> Floats:
        return np.array([measure(section) for section, _ in self.groups()], float)[self.group_of]

    def is_stressed(self) -> Bools:
        """False where next to nothing acts, as at a free end, which lies in the cover beyond the bars."""
        stations = self.stations
        area, depth, width = (stations.dimension(name) for name in ("area", "depth", "width"))
        forces = np.abs(stations.forces)
        stress = (forces[..., N] + 6 * forces[..., MY] / depth + 6 * forces[..., MZ] / width) / area
        return np.asarray(stress > 0.05 * rupture(self.fc))


@per_member
def reinforced(member: Member, context: Context) -> Reinforced:
    """A beam, a column, or a metre's width of a slab's strips along the bridge."""
    return _reinforced(member, context, across=False)


@per_member
def reinforced_across(member: Member, context: Context) -> Reinforced:
    return _reinforced(member, context, across=True)


def with_whole_bars(bars: Reinforced) -> Reinforced:
    """With each bar counted in full, however little of it is developed."""
    if not bars.is_modelled:
        return bars
    member, context = bars.stations.member, bars.stations.context
    fy = supplied.stated_yield(supplied.notation(member, context), context)
    return replace(bars, sections=cut_sections(bars.stations, bars.fc, fy, whole=True))


def _reinforced(member: Member, context: Context, across: bool) -> Reinforced:
    # The prestress pack counts the bars of its beams, and a plug is reinforced whatever its shell.
    if not is_beam(member) and entry_for(member, settings(context).filled_piles) is None:
        supplied.refuse_prestress(member)
    bars = supplied.notation(member, context)

    def places(is_fine: bool) -> Stations:
        if member.is_slab:
            return slab_stations(member, context, across)
        stations = stations_of(member, context, member.segments)
        return stations.refined(STEP) if is_fine else stations

    if supplied.prefers_model(member, context, *_MAIN_KEYS):
        fc, stations = supplied.concrete_strength(member), places(True)
        sections = cut_sections(stations, fc, supplied.stated_yield(bars, context))
        if any(section.steel_area for section in sections):
            bond = Text(
                "Development lengths assume a cover and a clear spacing of at least one bar diameter."
            )
            return Reinforced(stations, sections, (bond,), is_modelled=True)
    _require_notation(member, bars)
    cover, fy = supplied.cover(bars), supplied.required_yield(bars, context)
    fc, stations = supplied.concrete_strength(member), places(bool(member.bars or bars.end_links))
    notes: list[str] = [Text("The bars given in notation run the whole length and are fully anchored.")]
    if member.is_slab:
        strip = cache(lambda outline: strip_section(outline, fc, bars, across, cover, fy))
        if bars.outer is None:
            notes.append(Text("Each direction is taken as the inner layer, since bars.outer is not given."))
        ribs = supplied.rib_height(member, context)
        return Reinforced(
            stations,
            [strip(metre_strip(segment.section, ribs)) for segment in stations.segments],
            tuple(notes),
        )
    link = max((links.diameter for links in (bars.links, bars.end_links) if links), default=_ASSUMED_LINK)
    if bars.links is None:
        notes.append(Text("The main bars are placed inside links of 16 mm, since none are given."))
    placed = cache(lambda outline: bar_section(outline, fc, bars, cover + link, fy))
    return Reinforced(
        stations, [placed(segment.section.outline) for segment in stations.segments], tuple(notes)
    )


def _require_notation(member: Member, bars: Bars) -> None:
    need = supplied.bars_need(member)
    if all(getattr(bars, key) is None for key in _MAIN_KEYS):
        raise CannotCheck(Text("Its reinforcement is not given."), need)
    if member.is_slab:
        keys: tuple[str, ...] = ("top", "bottom", "top_across", "bottom_across")
    else:
        keys = () if bars.main else ("top", "bottom")
    if any(getattr(bars, key) is None for key in keys):
        raise supplied.missing_bars(bars, keys, need)
    if member.is_slab and any(mat.spacing is None for key in keys for mat in getattr(bars, key)):
        raise CannotCheck(Text("A slab's bars need a spacing, as in D16-200."), need)
