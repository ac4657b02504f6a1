"""The part of a member that has one section and one set of restraints.

Equal pieces are one object, in whichever members they lie, so that their resistances are worked out once.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeVar, cast

import numpy as np

from ifccheck.checking.rule import Context
from ifccheck.model.effects import Level
from ifccheck.model.materials import Material
from ifccheck.model.sections import Section
from ifccheck.model.structure import Bay, Member
from ifccheck.text import Text

from .grade import Steel, yield_stress
from .joints.holes import holes_by_segment
from .net_section import Holes, Net, net_of, whole
from .profile import MAJOR, MINOR, Pair, Profile, profile_of
from .settings import Standard, settings_of
from .stiffeners import modelled_spacings
from .u_frames import soft_bay

SHORTEST = 1e-3

Work = TypeVar("Work", bound=Callable[..., object])


def shared(work: Work) -> Work:
    """For what depends on pieces alone, and not on their forces."""
    return cast(Work, lru_cache(maxsize=2048)(work))


class Stretch(NamedTuple):
    """What a bay means to the formulas."""

    length: float
    factor: float
    sections: tuple[Section, ...]  # all that lie in it
    shares: tuple[float, ...]  # of its length, for each of them
    assumptions: tuple[str, ...]

    @property
    def effective(self) -> float:
        return max(self.factor * self.length, SHORTEST)

    def inertia(self, axis: int) -> float:
        """Of a uniform strut that buckles no later: Dunkerley's bound, with each weak part at midlength."""
        flexibility = 1 / np.array([(section.iy, section.iz)[axis] for section in self.sections])
        added = math.pi**2 / 4 * (flexibility - flexibility.min()) @ self.shares
        return float(1 / min(flexibility.min() + added, flexibility.max()))


@dataclass(frozen=True, eq=False)
class Piece:
    profile: Profile
    material: Material
    fy_given: bool
    standard: Standard
    buckling: tuple[Stretch, Stretch]  # about y and z
    unbraced: tuple[Stretch, Stretch]  # for a positive and a negative My
    stiffeners: float | None
    holes: tuple[Holes, ...]

    @cached_property
    def nets(self) -> list[Net]:
        """Its whole section, and each weakened one."""
        return [whole(self.profile), *(net_of(holes, self.profile, self.standard) for holes in self.holes)]

    @cached_property
    def steel(self) -> Steel:
        return Steel(yield_stress(self.material, self.profile.thickness, given=self.fy_given), self.standard)

    @cached_property
    def lengths(self) -> Pair:
        """Buckling lengths, scaled so that this section has the critical load of the whole bay."""

        def length(axis: int) -> float:
            stretch, own = self.buckling[axis], self.profile.inertia[axis]
            return stretch.effective * math.sqrt(own / stretch.inertia(axis) if stretch.sections else 1)

        return length(MAJOR), length(MINOR)

    @property
    def twist_length(self) -> float:
        """Twist is held only where both flanges are."""
        return max(stretch.effective for stretch in (self.buckling[MINOR], *self.unbraced))

    @property
    def buckling_assumptions(self) -> tuple[str, ...]:
        return self.buckling[MAJOR].assumptions + self.buckling[MINOR].assumptions


_piece = shared(Piece)


@shared
def with_section(piece: Piece, section: Section) -> Piece:
    def uniform(pair: tuple[Stretch, Stretch]) -> tuple[Stretch, Stretch]:
        return pair[0]._replace(sections=(), shares=()), pair[1]._replace(sections=(), shares=())

    profile, bays = profile_of(section), (uniform(piece.buckling), uniform(piece.unbraced))
    holes = tuple(one._replace(rows=tuple(row.moved_to(profile) for row in one.rows)) for one in piece.holes)
    return _piece(profile, piece.material, piece.fy_given, piece.standard, *bays, None, holes)


def pieces_of(member: Member, context: Context, standard: Standard, level: Level) -> Iterator[Piece]:
    """One for each segment."""
    element, project = member.element, context.project
    fy_given = (
        bool(element.data or project.elements) and project.corrections(element, member.role).fy is not None
    )
    named = element.named_section
    stiffened = [entry for entry in settings_of(project).stiffeners if entry.matches(element, member.role)]
    kinds = (member.bays_y, member.bays_z, member.bays_top, member.bays_bottom)
    by_bays = {bays: _stretches(bays, member, context) for bays in set(kinds)}
    about_y, about_z, top, bottom = (dict(by_bays[bays]) for bays in kinds)
    for axis, bays, stretches in ((MAJOR, member.bays_y, about_y), (MINOR, member.bays_z, about_z)):
        for bay in bays:
            if not bay.firm and (soft := soft_bay(bay, axis, context, level)):
                stretches |= dict.fromkeys(bay.segments, Stretch(soft.length, 1.0, (), (), (soft.note,)))
    holes, spacings = holes_by_segment(member, context), modelled_spacings(member, context)
    for index in member.segments:
        section = context.structure.frame.segments[index].section
        rolled = named is not None and named.shape is section.shape and named.root_radius > 0
        yield _piece(
            profile_of(section, rolled),
            member.material,
            fy_given,
            standard,
            (about_y[index], about_z[index]),
            (top[index], bottom[index]),
            stiffened[-1].spacing if stiffened else spacings.get(index),
            holes[index],
        )


def _stretches(bays: tuple[Bay, ...], member: Member, context: Context) -> dict[int, Stretch]:
    """By segment. Where bays overlap, the longest counts."""
    found: dict[int, Stretch] = {}
    for bay in sorted(bays, key=lambda bay: bay.factor * bay.length):
        found |= dict.fromkeys(bay.segments, _stretch(bay, context))
    if loose := [index for index in member.segments if index not in found]:
        note = Text("No restraint was found along it, so it is taken as held at its ends only.")
        found |= dict.fromkeys(loose, _stretch(Bay(member.segments, member.length), context, note))
    return found


def _stretch(bay: Bay, context: Context, *notes: str) -> Stretch:
    lengths: defaultdict[Section, float] = defaultdict(float)
    for index in bay.segments:
        segment = context.structure.frame.segments[index]
        lengths[segment.section] += segment.length
    total, areas = sum(lengths.values()), [section.area for section in lengths]
    if min(areas) < 0.99 * max(areas):
        notes += (
            Text("The section changes between restraints, so a lower bound on the buckling load is used."),
        )
    shares = tuple([round(length / total, 6) for length in lengths.values()])
    return Stretch(round(bay.length, 6), bay.factor, tuple(lengths), shares, notes)
