"""A steel member made ready for the rules: its forces, and its section and restraints at each station."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.model.arrays import Floats, Ints, Point, as_point
from ifccheck.model.effects import Demand, Placement
from ifccheck.model.sections import Section
from ifccheck.model.structure import Member
from ifccheck.text import Text

from .formulas.worked import Worked
from .gradient import gradient_factors
from .piece import Piece, pieces_of, shared, with_section
from .settings import level_of, standard_of

NOISE = 1e4  # Pa: a force that causes less stress than this is rounding


class Along(NamedTuple):
    """Something worked out for each piece."""

    worked: list[Worked]
    piece_of: Ints

    @property
    def values(self) -> Floats:
        return np.array([item.value for item in self.worked])[self.piece_of]

    def at(self, station: int) -> Worked:
        return self.worked[self.piece_of[station]]


class Forces:
    """What the analysis gives a member, and so what every trial section shares."""

    def __init__(self, member: Member, context: Context) -> None:
        self.member, self.context = member, context
        self.demand = demand_on(member, context)
        self.components = np.ascontiguousarray(self.demand.forces.transpose(2, 0, 1))
        self.greatest, self.least = self.components.max(axis=1), self.components.min(axis=1)  # (6, stations)
        self._places: dict[int, tuple[float, Point]] = {}
        self._placements: dict[tuple[int, int], Placement | None] = {}
        self._gradients: dict[object, Floats] = {}

    def place(self, station: int) -> tuple[float, Point]:
        """Its distance along the member, and its point."""
        if station not in self._places:
            self._places[station] = (
                float(self.demand.positions[station]),
                as_point(self.demand.points[station]),
            )
        return self._places[station]

    def placement(self, force_set: int, station: int) -> Placement | None:
        if (force_set, station) not in self._placements:
            level = level_of(self.context.project)
            found = self.context.effects.placement_later(self.member.segments, level, force_set, station)
            self._placements[force_set, station] = found
        return self._placements[force_set, station]

    def gradient(self, sense: int) -> Floats:
        """Cb for a positive or a negative My: (sets, stations)."""
        bays = (self.member.bays_top, self.member.bays_bottom)[sense]
        if bays not in self._gradients:
            self._gradients[bays] = gradient_factors(bays, self.member, self.context, self.demand)
        return self._gradients[bays]


class Bar:
    def __init__(
        self, forces: Forces, pieces: tuple[Piece, ...], piece_of: Ints, trial: Section | None = None
    ) -> None:
        self.forces, self.member, self.context = forces, forces.member, forces.context
        self.pieces, self.piece_of = pieces, piece_of  # the second is by station
        self.trial = trial  # stands in for the member's own section
        self.standard = pieces[0].standard
        noise = self.values(_noise).T
        # Whether each of the six forces is ever positive beyond noise, and whether it is ever negative.
        self.acting: tuple[list[bool], list[bool]] = (
            (forces.greatest > noise).any(axis=1).tolist(),
            (forces.least < -noise).any(axis=1).tolist(),
        )

    def force(self, component: int) -> Floats:
        """(sets, stations)"""
        return self.forces.components[component]

    def piece(self, station: int) -> Piece:
        return self.pieces[self.piece_of[station]]

    def first_station(self, piece: Piece) -> int:
        return int((self.piece_of == self.pieces.index(piece)).argmax())

    def along(self, work: Callable[..., Worked], *arguments: object) -> Along:
        return Along([work(piece, *arguments) for piece in self.pieces], self.piece_of)

    def values(self, read: Callable[..., Any], *arguments: object) -> Floats:
        return np.array([read(piece, *arguments) for piece in self.pieces])[self.piece_of]

    def carries(self, *components: int) -> bool:
        positive, negative = self.acting
        return any(positive[component] or negative[component] for component in components)

    def with_section(self, section: Section) -> "Bar":
        pieces = tuple(with_section(piece, section) for piece in self.pieces)
        return Bar(self.forces, pieces, self.piece_of, section)


def demand_on(member: Member, context: Context) -> Demand:
    demand = context.demand(member.segments, level_of(context.project))
    if not demand.forces.size or not np.isfinite(demand.forces).all():
        raise CannotCheck(Text("No load combination gives it forces."))
    return demand


def prepare(member: Member, context: Context) -> Bar:
    forces, project = Forces(member, context), context.project
    pieces = list(pieces_of(member, context, standard_of(project), level_of(project)))
    numbers = {piece: number for number, piece in enumerate(dict.fromkeys(pieces))}
    of_segment = {segment: numbers[piece] for segment, piece in zip(member.segments, pieces, strict=True)}
    piece_of = np.array([of_segment[segment] for segment in forces.demand.segments.tolist()])
    return Bar(forces, tuple(numbers), piece_of)


@shared
def _noise(piece: Piece) -> Floats:
    """Roughly, the size of each of the six forces that causes that stress."""
    profile, area = piece.profile, piece.profile.section.area
    return NOISE * np.array([area, area, area, profile.section.torsion / profile.thickness, *profile.elastic])
