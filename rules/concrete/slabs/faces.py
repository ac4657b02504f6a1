"""A slab's four mats, each with the forces that it carries."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifccheck.checking.rule import Context
from ifccheck.model.arrays import Bools, Floats
from ifccheck.model.structure import Member

from ..criteria import Line
from ..estimates import slab_face
from ..reinforcement import Reinforced, reinforced, reinforced_across, with_whole_bars
from ..scope import per_member
from ..section import HOGGING, SAGGING, ReinforcedSection, Z
from ..settings import SteelDeck, entry_for, settings
from .forces import StripForces, method_notes, strip_forces
from .panels import panels_of


@dataclass(frozen=True, eq=False)
class Face:
    bars: Reinforced
    whole: Reinforced  # with each bar counted in full, for detailing
    forces: StripForces
    across: bool
    direction: Floats
    is_main: bool  # it runs the way that the slab spans
    is_sheet: bool  # composite steel decking takes the place of its bars

    @property
    def name(self) -> str:
        return slab_face(self.direction, self.across)

    @property
    def is_bottom(self) -> bool:
        return bool(self.direction[Z] > 0)

    @cached_property
    def moment(self) -> Floats:
        return self.forces.design_moment(self.direction[Z])

    @cached_property
    def critical(self) -> Bools:
        """The stations near its greatest moment. None on a face with a small part of the slab's."""
        peaks = self.moment.max(axis=0)
        either = max(float(moment.max()) for moment in self.forces.moments)
        return np.asarray(peaks > max(0.7 * peaks.max(), 0.25 * either)) & (not self.is_sheet)

    @cached_property
    def area(self) -> Floats:
        return self.whole.each(lambda section: section.tension_area(self.direction))

    @cached_property
    def depth(self) -> Floats:
        return self.whole.each(lambda section: section.effective_depth(self.direction))

    @cached_property
    def fy(self) -> Floats:
        return self.whole.each(lambda section: section.fy)

    @cached_property
    def spacing(self) -> Floats:
        """Of its outermost layer; infinite on a bare face."""
        return self.whole.each(lambda section: mat_spacing(section, self.direction))

    def lines(self) -> list[Line]:
        return [
            Line("f'c", self.bars.fc, "Pa"),
            Line("fy", self.fy, "Pa"),
            Line("h", self.bars.stations.dimension("depth"), "m"),
            Line("d", self.depth, "m"),
            Line("As", self.area, "m2/m", note=self.name),
        ]


def mat_spacing(section: ReinforcedSection, direction: Floats) -> float:
    depths, in_tension = section.bar_depths(direction), section.tension_bars(direction)
    outer = in_tension & (depths > depths.max(initial=0) - 0.03)
    bars = float((section.areas / (np.pi * section.diameters**2 / 4))[outer].sum())
    return round(1 / bars, 3) if bars else np.inf


def sheet_of(member: Member, context: Context) -> SteelDeck | None:
    deck = entry_for(member, settings(context).steel_decks)
    return deck if deck and deck.composite else None


def spans_across(member: Member, context: Context) -> bool:
    if panels := panels_of(member, context):
        return panels.across
    along, across = (strip_forces(member, context, way).design_moment(1).max() for way in (False, True))
    return bool(across > along)


@per_member
def faces_of(member: Member, context: Context) -> list[Face]:
    """Bottom and top along the bridge, then across it."""
    faces, sheet = [], sheet_of(member, context)
    for across, bars in ((False, reinforced(member, context)), (True, reinforced_across(member, context))):
        whole, forces = with_whole_bars(bars), strip_forces(member, context, across)
        is_main = across == spans_across(member, context)
        has_sheet = sheet is not None and across == (sheet.ribs == "across")
        faces.append(Face(bars, whole, forces, across, SAGGING, is_main, has_sheet))
        faces.append(Face(bars, whole, forces, across, HOGGING, is_main, False))
    return faces


def notes_of(member: Member, context: Context) -> tuple[str, ...]:
    given = (note for face in faces_of(member, context) for note in face.bars.assumptions)
    return (*given, *method_notes(member, context))
