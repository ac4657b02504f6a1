"""The loading as it is gathered. Each kind of load adds its actions and says what it applied."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property

import numpy as np
import shapely

from ifccheck.analysis.beams import Beams
from ifccheck.analysis.extremes import divisions
from ifccheck.analysis.loads import Action, Loads, StaticAction
from ifccheck.analysis.lumps import Lumps
from ifccheck.analysis.paths import Path
from ifccheck.analysis.portions import Portions
from ifccheck.analysis.stability import connected
from ifccheck.analysis.ways import Way
from ifccheck.model.arrays import Floats, Ints
from ifccheck.model.notes import Finding, Need
from ifccheck.model.structure import Structure
from ifccheck.project.schema import Project

from .bridges import Bridge, bridges
from .settings import Traffic
from .site_tables import Wind


class Kind(Enum):
    """A column of the combination tables."""

    TRAFFIC = auto()
    BRAKING = auto()  # or traction
    NOSING = auto()
    WIND = auto()
    WIND_ON_VEHICLES = auto()
    STORM = auto()  # wind that acts only on the empty structure
    TEMPERATURE = auto()
    FRICTION = auto()
    COLLISION = auto()
    EARTHQUAKE = auto()
    UNCLASSIFIED = auto()  # stored in the model, with nothing to say what it is


@dataclass(frozen=True)
class Alternative:
    """Actions that act together, in place of the other alternatives of their kind."""

    name: str  # goes into the combination's name, unless empty
    keys: tuple[str, ...]


@dataclass
class Plan:
    structure: Structure
    project: Project
    actions: list[Action] = field(default_factory=list)
    permanent: dict[str, tuple[float, float]] = field(default_factory=dict)  # adverse and relieving factors
    transient: dict[Kind, list[Alternative]] = field(default_factory=dict)
    basis: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    applied: set[str] = field(default_factory=set)  # the ids of provisions
    joining: dict[Kind, list[str]] = field(default_factory=dict)
    ultimate: dict[str, float] = field(default_factory=dict)  # by key, where the ultimate load is larger
    weights: list[Lumps] = field(default_factory=list)  # permanent, beyond those of the solids
    reached: list[Ints] = field(default_factory=list)  # nodes under traffic that the project file gives
    switched: list[Ints] = field(default_factory=list)  # nodes under switches
    peaks: list[tuple[int, float]] = field(default_factory=list)  # see `Loading`
    roads: list[Way] = field(default_factory=list)
    tracks: list[Way | Path] = field(default_factory=list)

    @cached_property
    def traffic(self) -> Traffic:
        return self.project.table("traffic", Traffic)

    @cached_property
    def wind(self) -> Wind:
        return self.project.table("wind", Wind)

    @cached_property
    def portions(self) -> Portions:
        """For the loads that depend on how the structure responds."""
        return Portions(self.structure.frame)

    @cached_property
    def beams(self) -> Beams:
        return Beams.of(self.structure.frame)

    @cached_property
    def divisions(self) -> Ints:
        return divisions(self.structure)

    def boxes(self, segments: Sequence[int] | Ints) -> Floats:
        """(segments, 8, 3): the corners of the box round each."""
        own = np.array(segments, np.int64)
        rings = self._bounds[own][:, [[0, 1], [0, 3], [2, 1], [2, 3]]] @ self.beams.axes[own, 1:]
        return np.asarray(self.beams.ends[own, :, None] + rings[:, None]).reshape(-1, 8, 3)

    @cached_property
    def _bounds(self) -> Floats:
        return np.nan_to_num(shapely.bounds([one.section.outline for one in self.structure.frame.segments]))

    @cached_property
    def bridges(self) -> list[Bridge]:
        return list(bridges(self.structure, self._structure_of))

    def add_weight(self, case: str, loads: Loads, factors: tuple[float, float]) -> None:
        """A permanent load that is not the weight of a solid, and still has mass."""
        self.add_permanent(case, loads, factors)
        self.weights.append(Lumps.weights_of(self.structure.frame, loads.total()))

    def add_permanent(self, case: str, loads: Loads, factors: tuple[float, float]) -> None:
        """Loads of one case that share their factors are one action, adverse or relieving as a whole."""
        key = f"{case} {factors}"
        earlier = [a for a in self.actions if isinstance(a, StaticAction) and a.key == key]
        action = StaticAction(key, case, Loads.stacked([*(a.loads for a in earlier), loads]).total())
        self.actions = [*(a for a in self.actions if a.key != key), action]
        self.permanent[key] = factors

    def read_under(self, lumps: Lumps) -> None:
        """The moment peaks under a concentrated load, which may stand between two stations."""
        borne = lumps.picked(lumps.segments >= 0)
        self.peaks += zip(borne.segments.tolist(), borne.at.tolist(), strict=True)

    def add(self, action: Action) -> str:
        self.actions.append(action)
        return action.key

    def offer(self, kind: Kind, name: str, keys: Iterable[str]) -> None:
        self.transient.setdefault(kind, []).append(Alternative(name, tuple(keys)))

    def join(self, kind: Kind, key: str) -> None:
        """Adds an action to every alternative of its kind, those still to be offered included."""
        self.joining.setdefault(kind, []).append(key)

    def alternatives(self) -> dict[Kind, list[Alternative]]:
        return {
            kind: [
                Alternative(option.name, (*option.keys, *self.joining.get(kind, ())))
                for option in self.transient.get(kind, [Alternative("", ())])
            ]
            for kind in (*self.transient, *self.joining)
        }

    @cached_property
    def _structure_of(self) -> Ints:
        frame = self.structure.frame
        pairs = [segment.nodes for segment in frame.segments] + [link.nodes for link in frame.links]
        return connected(len(frame.nodes), np.array(pairs, np.int64).reshape(-1, 2))

    def members_joined_to(self, nodes: Iterable[Ints], joined: bool = True) -> tuple[str, ...]:
        """What bears load in the structures that hold these nodes, or else in all the other structures."""
        labels = {label for group in nodes for label in self._structure_of[group].tolist()}
        segments = self.structure.frame.segments
        found = (
            member.global_id
            for member in self.structure.members
            if member.segments
            and (self._structure_of[segments[member.segments[0]].nodes[0]] in labels) == joined
        )
        bodies = {other.element.global_id for other in self.structure.others if other.load_bearing}
        carrying = (
            weight.global_id
            for weight in self.structure.weights
            if weight.global_id in bodies and (self._structure_of[weight.node] in labels) == joined
        )
        return tuple(dict.fromkeys((*found, *carrying)))

    def cannot_apply(self, rule: str, message: str, members: tuple[str, ...], need: Need) -> None:
        if members:
            self.findings.append(Finding(rule, message, members, blocking=True, need=need))
