"""What a rule pack hands to the analysis: loads, and how they combine. No design code is known here."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from scipy import sparse

from ..model.arrays import Floats, Ints
from ..model.effects import Level
from ..model.notes import Finding
from .given import GivenForces

# A STRAIN is no force: the segment deforms freely as it would under those internal forces, in local axes.
POINT, UNIFORM, RAMP, STRAIN = range(4)


@dataclass(frozen=True, eq=False)
class SegmentLoads:
    """Loads on the axes of segments. Each acts at `at`, or from there to the segment's end."""

    rows: Ints = field(default_factory=lambda: np.zeros(0, np.int64))  # in the `Loads` that holds them
    segments: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    at: Floats = field(default_factory=lambda: np.zeros(0))
    kinds: Ints = field(default_factory=lambda: np.zeros(0, np.int64))  # POINT, UNIFORM, RAMP, STRAIN
    vectors: Floats = field(default_factory=lambda: np.zeros((0, 6)))  # world axes: N, N/m or N/m2


@dataclass(frozen=True, eq=False)
class Loads:
    """Several separate sets of loads, one to a row."""

    nodal: sparse.csr_array  # (rows, 6 * nodes) in world axes
    along: SegmentLoads = field(default_factory=SegmentLoads)

    def __len__(self) -> int:
        return int(self.nodal.shape[0])

    @classmethod
    def stacked(cls, parts: Sequence["Loads"]) -> Self:
        firsts = np.cumsum([0, *map(len, parts)])
        along = SegmentLoads(
            np.concatenate([part.along.rows + first for part, first in zip(parts, firsts, strict=False)]),
            np.concatenate([part.along.segments for part in parts]),
            np.concatenate([part.along.at for part in parts]),
            np.concatenate([part.along.kinds for part in parts]),
            np.concatenate([part.along.vectors for part in parts]),
        )
        return cls(sparse.vstack([part.nodal for part in parts], format="csr"), along)

    def mixed(self, weights: Floats | sparse.csr_array) -> "Loads":
        """New rows that are weighted sums of these. `weights` is (new rows, rows)."""
        matrix, old = sparse.csr_array(weights), self.along
        uses = matrix[:, old.rows].tocoo()
        item = uses.col
        vectors = old.vectors[item] * uses.data[:, None]
        along = SegmentLoads(
            uses.row.astype(np.int64), old.segments[item], old.at[item], old.kinds[item], vectors
        )
        return Loads(matrix @ self.nodal, along)

    def total(self) -> "Loads":
        return self.mixed(np.ones((1, len(self))))


@dataclass(frozen=True, eq=False)
class Route:
    """Unit loads on a grid of parallel lines, between whose stations influence is taken as linear."""

    stations: Floats  # (n,) ascending distance along the route
    offsets: Floats  # (m,) ascending distance of each line to the left of the route's centre
    points: Floats  # (m, n, 3)
    loads: Loads  # m * n rows, line by line; a row is empty where its point is off the structure
    wheels: Floats = field(default_factory=lambda: np.zeros((1, 1, 3)))  # (wheels, n or 1, 3) from a point


@dataclass(frozen=True, eq=False)
class Convoy:
    """Axles that run both ways along a route, on its worst lines."""

    route: Route
    axles: tuple[float, ...]
    spacings: tuple[tuple[float, ...], ...]  # each is one possible list of the gaps between the axles
    abreast: int = 1  # how many may stand on different lines, each at its own worst station
    pitch: float = 0.0  # the least distance between those lines
    reversible: bool = False  # the forces may act either way


@dataclass(frozen=True, eq=False)
class Spread:
    """A pressure on the adverse parts of a route, with a knife edge across it."""

    route: Route
    widths: Floats  # (m,) the width that each line stands for
    pressure: Callable[[Floats], Floats]  # for a total loaded length; it never rises with the length
    knife_edge: Floats | None = None  # (n,) force per width
    piers: tuple[float, ...] = ()  # stations of supports that the deck is continuous over
    ends: tuple[float, ...] = ()  # stations of its other supports
    full_width: float = np.inf  # the load is halved outside the worst strips of this total width


@dataclass(frozen=True, eq=False)
class Shaking:
    """Says that an action's rows are modes, which the ground excites in each of several ways."""

    cases: tuple[str, ...]  # the diagram of each way, which shows its elastic forces
    amplitudes: Floats  # (ways, rows)
    correlation: Floats  # (rows, rows)
    companion: float  # the share of the other ways that acts with the worst
    segment_factors: Floats | None = None  # (ways, segments), on the forces in combinations
    spring_factors: Floats | None = None  # by link, then support; on a reaction's forces only


@dataclass(frozen=True, eq=False)
class StaticAction:
    """Loads that stay where they are. Of several rows, the worst one acts."""

    key: str  # unique; combinations refer to it
    case: str  # the diagram it adds to
    loads: Loads
    permanent: bool = True  # in its diagram, a transient action may also be absent
    shaking: Shaking | None = None


@dataclass(frozen=True, eq=False)
class MovingAction:
    """Each part, such as a track or a carriageway, is loaded at its own worst or left empty."""

    key: str
    case: str
    parts: tuple[Convoy | Spread, ...]
    # Multiplies the action in combinations and deflections, but not in its diagram.
    impact: float = 1.0
    segment_impact: Floats | None = None  # (segments,) in place of `impact`
    deflects: bool = True  # it is a vertical live load
    accompanies: bool = False  # its deflection adds to that of the other live loads

    def impacts(self, segments: Ints) -> Floats:
        each = self.segment_impact
        return np.full(len(segments), self.impact) if each is None else each[segments]


Action = StaticAction | MovingAction


@dataclass(frozen=True)
class Term:
    action: str  # its key
    adverse: float
    relieving: float = 0.0
    movement: float | None = None  # in place of `adverse`, on the movements of bearings


@dataclass(frozen=True)
class Combination:
    name: str
    level: Level
    terms: tuple[Term, ...]
    state: str = ""  # the limit state, which several combinations may share: "Strength I"
    on_request: bool = False  # left out unless a rule asks for its state by name
    earthquake: bool = False  # so the soil's lower factors of safety apply


@dataclass(frozen=True, eq=False)
class Loading:
    actions: tuple[Action, ...] = ()
    combinations: tuple[Combination, ...] = ()
    basis: tuple[str, ...] = ()  # sentences that say what was applied
    findings: tuple[Finding, ...] = ()  # loads that should act and could not; `kind` is the load's rule id
    permanent: tuple[Term, ...] = ()  # these join every pack's combinations that hold permanent load
    applied: tuple[str, ...] = ()  # the ids of the provisions that were used
    given: tuple[GivenForces, ...] = ()  # from another analysis
    # A segment, and a distance along it, where a concentrated load stands. Forces are also read there.
    peaks: tuple[tuple[int, float], ...] = ()

    @classmethod
    def merged(cls, loadings: Iterable["Loading"]) -> Self:
        """One pack's combinations may use another's actions. A later action replaces one of the same key."""
        parts = list(loadings)
        shared = tuple(term for part in parts for term in part.permanent)
        return cls(
            tuple({action.key: action for part in parts for action in part.actions}.values()),
            tuple(
                replace(c, terms=c.terms + shared) if any(term.relieving for term in c.terms) else c
                for part in parts
                for c in part.combinations
            ),
            tuple(dict.fromkeys(sentence for part in parts for sentence in part.basis)),
            tuple(finding for part in parts for finding in part.findings),
            applied=tuple(dict.fromkeys(rule for part in parts for rule in part.applied)),
            given=tuple(forces for part in parts for forces in part.given),
            peaks=tuple(peak for part in parts for peak in part.peaks),
        )
