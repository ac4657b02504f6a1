"""What the analysis hands to the rules.

Internal forces are in each segment's local axes, in the order of the constants below. Tension is
positive; MY puts the -z face in tension (sagging) and MZ the -y face; VZ = dMY/dx and VY = dMZ/dx.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING, Protocol

from .arrays import Floats, Ints
from .diagrams import Diagrams
from .notes import Finding
from .structure import Member, Span

if TYPE_CHECKING:
    from ..analysis.loads import Combination

N, VY, VZ, T, MY, MZ = range(6)


class Level(StrEnum):
    """A rule asks for one of these, so factored and working loads never mix."""

    FACTORED = "factored"
    WORKING = "working"


@dataclass(frozen=True, eq=False)
class Demand:
    """Sets of concurrent forces: for each combination, one set per extreme that was sought.

    Stations follow the order of the segments asked for, and include both ends of each.
    """

    forces: Floats  # (sets, stations, 6)
    combinations: tuple[str, ...]  # the name of each set's combination
    segments: Ints  # (stations,)
    positions: Floats  # (stations,) distance from the start of the first segment
    points: Floats  # (stations, 3)


@dataclass(frozen=True, eq=False)
class Reaction:
    """Sets of concurrent forces that a link or support puts on what it carries, in its own axes."""

    forces: Floats  # (sets, 6); z is positive when it bears
    movements: Floats  # (sets, 6) of what it carries, relative to what carries it
    combinations: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Gauge:
    """Adds up the forces that several links and supports put on what they carry."""

    point: Floats  # moments are about it
    axes: Floats  # (3, 3), a unit vector per row
    sums: Floats  # (k, 6): the greatest and the least of each weighted sum are sought
    links: tuple[int, ...] = ()
    supports: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Resultant:
    forces: Floats  # (sets, 6), concurrent, in the gauge's axes
    combinations: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Deflection:
    value: float  # the largest under live load, measured vertically from the line of the span's supports
    case: str
    point: Floats


class Effects(Protocol):
    @property
    def findings(self) -> tuple[Finding, ...]:
        """Mechanisms, and any failure of the equilibrium check."""

    @property
    def diagrams(self) -> Diagrams:
        """By load case: "MS", "MA", "TD", ..."""

    @property
    def equilibrium_error(self) -> float:
        """The worst out-of-balance force or moment, relative to the load."""

    @property
    def combinations(self) -> "tuple[Combination, ...]": ...

    def resultant(self, gauge: Gauge, level: Level, state: str | None = None) -> Resultant | None:
        """None where the structure was not solved."""

    def in_turn(self, members: Iterable[Member]) -> list[list[Member]]:
        """In groups whose forces are at hand together, which is the quick order on a long viaduct."""

    def is_solved(self, segments: Sequence[int]) -> bool: ...

    def demand(self, segments: Sequence[int], level: Level, state: str | None = None) -> Demand:
        """`state` picks one limit state, such as "Service III", in place of the level's usual ones.

        There are no sets where the loading has no such state.
        """

    def own_demand(self, segments: Sequence[int], level: Level, state: str | None = None) -> Demand:
        """That of this analysis, even where `demand` gives forces from another."""

    def tension(self, segments: Sequence[int], level: Level) -> Demand:
        """`demand`, but it may leave out every set except those with the greatest axial force."""

    def reaction(
        self, level: Level, *, link: int | None = None, support: int | None = None, state: str | None = None
    ) -> Reaction | None:
        """None where the structure was not solved."""

    def deflection(self, span: Span) -> Deflection | None:
        """None where no live load acts on the structure."""

    def placement(
        self, segments: Sequence[int], level: Level, force_set: int, station: int, state: str | None = None
    ) -> "Placement | None":
        """Where the moving load stands for that entry of `demand`."""

    def placement_later(
        self, segments: Sequence[int], level: Level, force_set: int, station: int, state: str | None = None
    ) -> "Placement | None":
        """A `Sought` to put in a check, which costs next to nothing. None if no moving load has a part."""

    def placements(self, sought: "Iterable[Sought]") -> "Mapping[Sought, Placement | None]":
        """All at once, which is several times quicker than one by one."""


@dataclass(frozen=True)
class Placement:
    description: str
    points: tuple[tuple[float, float, float], ...] = ()  # of wheels, axles or knife edges


@dataclass(frozen=True, kw_only=True)
class Sought(Placement):
    """Stands in for a placement until the runner looks it up."""

    description: str = ""
    actions: tuple[str, ...]
    segment: int
    share: float  # of the segment's length
    direction: int
