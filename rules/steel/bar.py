"""A steel member made ready for the rules: its forces, and its section and restraints at each station."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.model.arrays import Floats, Ints
from ifccheck.model.effects import Demand, Level, Placement
from ifccheck.model.materials import Material
from ifccheck.model.sections import Section
from ifccheck.model.structure import Bay, Member
from ifccheck.text import Text

from .formulas.worked import Worked
from .grade import Steel, yield_stress
from .gradient import gradient_factors
from .joints.holes import holes_by_segment
from .net_section import Holes, Net, net_of, whole
from .profile import MAJOR, MINOR, Pair, Profile, profile_of
from .settings import Standard, level_of, settings_of, standard_of
from .stiffeners import modelled_spacings
from .u_frames import soft_bay

NOISE = 1e4  # Pa: a force that causes less stress than this is rounding
SHORTEST = 1e-3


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


@dataclass(frozen=True)
class Piece:
    """The part of a member that has one section and one set of restraints."""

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

    def with_section(self, section: Section) -> "Piece":
        def uniform(pair: tuple[Stretch, Stretch]) -> tuple[Stretch, Stretch]:
            return pair[0]._replace(sections=()), pair[1]._replace(sections=())

        buckling, unbraced = uniform(self.buckling), uniform(self.unbraced)
        profile = profile_of(section)
        holes = tuple(
            one._replace(rows=tuple(row.moved_to(profile) for row in one.rows)) for one in self.holes
        )
        return replace(
            self, profile=profile, buckling=buckling, unbraced=unbraced, stiffeners=None, holes=holes
        )


class Along(NamedTuple):
    """Something worked out for each piece."""

    worked: list[Worked]
    piece_of: Ints

    @property
    def values(self) -> Floats:
        return np.array([item.value for item in self.worked])[self.piece_of]

    def at(self, station: int) -> Worked:
        return self.worked[self.piece_of[station]]


@dataclass(frozen=True, eq=False)
class Bar:
    member: Member
    context: Context
    level: Level
    demand: Demand
    pieces: tuple[Piece, ...]
    piece_of: Ints  # by station
    gradients: tuple[Floats, Floats]  # Cb for a positive and a negative My: (sets, stations)
    trial: Section | None = None  # stands in for the member's own section
    _placements: dict[tuple[int, int], Placement | None] = field(default_factory=dict)

    @property
    def standard(self) -> Standard:
        return self.pieces[0].standard

    def force(self, component: int) -> Floats:
        """(sets, stations)"""
        return self.demand.forces[:, :, component]

    def placement(self, force_set: int, station: int) -> Placement | None:
        if (force_set, station) not in self._placements:
            found = self.context.effects.placement(self.member.segments, self.level, force_set, station)
            self._placements[force_set, station] = found
        return self._placements[force_set, station]

    def piece(self, station: int) -> Piece:
        return self.pieces[self.piece_of[station]]

    def along(self, work: Callable[[Piece], Worked]) -> Along:
        return Along([work(piece) for piece in self.pieces], self.piece_of)

    def values(self, read: Callable[[Piece], float]) -> Floats:
        return np.array([read(piece) for piece in self.pieces])[self.piece_of]

    @cached_property
    def acting(self) -> tuple[list[bool], list[bool]]:
        """Whether each of the six forces is ever positive beyond noise, and whether it is ever negative."""
        scales = np.array([list(_stress_scales(piece.profile)) for piece in self.pieces])[self.piece_of]
        forces = self.demand.forces
        greatest, least = (forces.max(axis=0) / scales).max(axis=0), (forces.min(axis=0) / scales).min(axis=0)
        return (greatest > NOISE).tolist(), (least < -NOISE).tolist()

    def carries(self, *components: int) -> bool:
        return any(signs[component] for signs in self.acting for component in components)

    def with_section(self, section: Section) -> "Bar":
        return replace(
            self, pieces=tuple(piece.with_section(section) for piece in self.pieces), trial=section
        )


def prepare(member: Member, context: Context) -> Bar:
    standard, level = standard_of(context.project), level_of(context.project)
    demand = context.demand(member.segments, level)
    if not demand.forces.size or not np.isfinite(demand.forces).all():
        raise CannotCheck(Text("No load combination gives it forces."))
    by_segment = dict(zip(member.segments, _pieces(member, context, standard, level), strict=True))
    index = {piece: number for number, piece in enumerate(dict.fromkeys(by_segment.values()))}
    of_segment = {segment: index[piece] for segment, piece in by_segment.items()}
    piece_of = np.array([of_segment[segment] for segment in demand.segments.tolist()])
    gradients = gradient_factors(member, context, level, demand, standard)
    return Bar(member, context, level, demand, tuple(index), piece_of, gradients)


def _pieces(member: Member, context: Context, standard: Standard, level: Level) -> Iterator[Piece]:
    element, project = member.element, context.project
    fy_given = project.corrections(element, member.role).fy is not None
    named = element.named_section
    stiffened = [entry for entry in settings_of(project).stiffeners if entry.matches(element, member.role)]
    about_y, about_z, top, bottom = (
        _stretches(bays, member, context)
        for bays in (member.bays_y, member.bays_z, member.bays_top, member.bays_bottom)
    )
    for axis, bays, stretches in ((MAJOR, member.bays_y, about_y), (MINOR, member.bays_z, about_z)):
        for bay in (bay for bay in bays if not bay.firm):
            if soft := soft_bay(bay, axis, context, level):
                stretches |= dict.fromkeys(bay.segments, Stretch(soft.length, 1.0, (), (), (soft.note,)))
    holes, spacings = holes_by_segment(member, context), modelled_spacings(member, context)
    for index in member.segments:
        section = context.structure.frame.segments[index].section
        rolled = named is not None and named.shape is section.shape and named.root_radius > 0
        yield Piece(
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

    def stretch(bay: Bay, *assumptions: str) -> Stretch:
        lengths: defaultdict[Section, float] = defaultdict(float)
        for segment in (context.structure.frame.segments[index] for index in bay.segments):
            lengths[segment.section] += segment.length
        shares = tuple(round(length / sum(lengths.values()), 6) for length in lengths.values())
        notes = (*assumptions, *_bay_assumptions(tuple(lengths)))
        return Stretch(round(bay.length, 6), bay.factor, tuple(lengths), shares, notes)

    held_at_ends = Text("No restraint was found along it, so it is taken as held at its ends only.")
    found = dict.fromkeys(member.segments, stretch(Bay(member.segments, member.length), held_at_ends))
    for bay in sorted(bays, key=lambda bay: bay.factor * bay.length):
        found |= dict.fromkeys(bay.segments, stretch(bay))
    return found


def _bay_assumptions(sections: tuple[Section, ...]) -> Iterator[str]:
    if min(section.area for section in sections) < 0.99 * max(section.area for section in sections):
        yield Text("The section changes between restraints, so a lower bound on the buckling load is used.")


def _stress_scales(profile: Profile) -> Iterator[float]:
    """Roughly, what each of the six forces is divided by to give a stress."""
    yield from [profile.section.area] * 3
    yield profile.section.torsion / profile.thickness
    yield from profile.elastic
