"""A tendon with all that is known about it, and where it crosses a member's stations."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
import shapely

from ifccheck.checking.rule import CannotCheck
from ifccheck.model.arrays import Bools, Floats
from ifccheck.model.elements import Element, Tendon
from ifccheck.model.roles import Role
from ifccheck.model.structure import Member
from ifccheck.text import Text, joined

from .formulas import losses
from .lines import Grid
from .profiles import drawn_by
from .settings import JACKED, METHOD, STEEL, Method, Settings, TendonData, merged

T = TypeVar("T")

RECESS = 0.3  # m; an anchorage this near a member's end is at that end
_LEAST_COSINE = 0.7  # a tendon at a wider angle only passes through
_MOST_UNSTATED_FRICTION = 0.15  # beyond this loss, it matters which end is jacked
_SAMPLES = 800


@dataclass(frozen=True, eq=False)
class Course:
    """A tendon at each station of one member, in the member's axes."""

    present: Bools
    along: Floats  # from the tendon's start
    y: Floats
    z: Floats
    slope: Floats  # dz/dx


def clean_path(tendon: Tendon) -> Floats:
    steps = np.linalg.norm(np.diff(tendon.path, axis=0), axis=1)
    return np.asarray(tendon.path[np.append(True, steps > 1e-4)])


def distances(path: Floats) -> Floats:
    return np.append(0.0, np.linalg.norm(np.diff(path, axis=0), axis=1).cumsum())


def course_of(path: Floats, grid: Grid) -> Course:
    """A tendon that stops at a joint is absent from it."""
    marks = distances(path)
    local = np.einsum("sij,spj->spi", grid.axes, path[None] - grid.points[:, None])
    run, lengths = np.diff(local, axis=1), np.diff(marks)
    is_along = np.abs(run[..., 0]) > _LEAST_COSINE * lengths
    share = -local[:, :-1, 0] / np.where(is_along, run[..., 0], np.inf)
    slack = np.full((2, *share.shape), 1e-3)
    slack[0, :, 0] = slack[1, :, -1] = np.where(grid.from_end < RECESS, RECESS, 1e-3)
    crosses = is_along & (share * lengths > -slack[0]) & ((share - 1) * lengths < slack[1])
    places = local[:, :-1] + share.clip(0, 1)[..., None] * run
    offsets = np.where(crosses, np.linalg.norm(places[..., 1:], axis=2), np.inf)
    at = np.arange(len(offsets)), offsets.argmin(axis=1)
    along = marks[at[1]] + share[at].clip(0, 1) * lengths[at[1]]
    present = offsets[at] < 2 * np.abs(grid.bounds).max(axis=0)
    present &= ~grid.joints | (np.minimum(along, marks[-1] - along) > RECESS)
    slope = run[at][:, 2] / np.where(present, run[at][:, 0], np.inf)
    return Course(present, along, places[at][:, 1] * present, places[at][:, 2] * present, slope)


def require_inside(course: Course, grid: Grid, is_modelled: bool) -> None:
    """The project file's tendons stand on the centre line for any that are set evenly about it."""
    outlines = [s.section.outline if is_modelled else s.section.outline.convex_hull for s in grid.segments]
    gaps = shapely.distance(np.array(outlines)[grid.order], shapely.points(course.y, course.z))
    if (gaps[course.present] > 0.02).any():
        raise CannotCheck(Text("A tendon lies outside its concrete, and external tendons are not covered."))


@dataclass(frozen=True, eq=False)
class Cable:
    """`count` like tendons on one path. Area and force are those of one."""

    path: Floats
    given: TendonData
    count: int
    area: float
    force: float
    fpu: float
    fpy: float
    modulus: float
    strand: losses.Strand
    method: Method
    jacked: losses.Jacked
    friction: float
    wobble: float
    anchor_set: float
    duct: float
    notes: tuple[str, ...]

    @property
    def is_pretensioned(self) -> bool:
        return self.method == "pretensioned"

    @property
    def strand_diameter(self) -> float:
        if self.given.strand_diameter is None:
            raise CannotCheck(Text("The diameter of its pretensioned strands is not given."), METHOD)
        return self.given.strand_diameter

    @cached_property
    def length(self) -> float:
        return float(distances(self.path)[-1])

    @cached_property
    def _forces(self) -> tuple[Floats, Floats, Floats]:
        x, stretch = np.linspace(0, self.length, _SAMPLES), self.anchor_set * self.modulus * self.area
        angle = losses.turned(self.path, x)
        return x, *losses.seated(x, angle, self.force, self.friction, self.wobble, stretch, self.jacked)

    def stresses(self, along: Floats) -> tuple[Floats, Floats]:
        """After friction, and after anchor set too."""
        x, pulled, seated = self._forces
        return np.interp(along, x, pulled) / self.area, np.interp(along, x, seated) / self.area


def tendon_data(
    tendon: Tendon, element: Element | None, hosts: Sequence[Member], options: Settings
) -> TendonData:
    """An entry applies if it selects the tendon, or a beam that it lies in."""
    selected = [(host.element, host.role) for host in hosts] + ([(element, Role.TENDON)] if element else [])
    entries = [
        entry
        for index, entry in enumerate(options.tendons)
        if (index == drawn_by(tendon) if entry.heights else any(entry.matches(*pair) for pair in selected))
    ]
    return merged(
        TendonData,
        element,
        entries,
        area=tendon.area,
        force=tendon.jacking_force,
        fpu=tendon.fpu,
        friction=tendon.friction,
        anchor_set=tendon.anchor_set,
    )


def cable_of(path: Floats, given: TendonData) -> Cable:
    if not (given.area and given.force and given.fpu):
        missing = ", ".join(key for key in ("area", "force", "fpu") if getattr(given, key) is None)
        raise CannotCheck(Text("Its tendons lack {keys}.", keys=missing), STEEL)
    defaults: list[str] = []

    def stated(value: T | None, default: T, note: str) -> T:
        defaults.extend([note] if value is None else [])
        return default if value is None else value

    length = distances(path)[-1]
    angle = float(losses.turned(path, np.array([length]))[0])
    if given.method is None and (given.area < 200e-6 or (angle < 0.01 and given.friction is None)):
        raise CannotCheck(Text("Its tendons may be pretensioned or post-tensioned."), METHOD)
    method: Method = stated(given.method, "bonded", Text("post-tensioned and grouted"))
    strand: losses.Strand = stated(given.strand, "stress_relieved", Text("stress-relieved strand"))
    jacked: losses.Jacked = "start"
    friction = wobble = anchor_set = duct = 0.0
    if method != "pretensioned":
        jacked = stated(given.jacked, jacked, Text("jacked at the start"))
        friction = stated(given.friction, 0.20, "μ = 0.20")
        wobble = stated(given.wobble_per_metre, 0.0033, "K = 0.0033/m")
        anchor_set = stated(given.anchor_set, 0.006, Text("an anchor set of 6 mm"))
        duct = stated(given.duct, math.sqrt(10 * given.area / math.pi), Text("ducts of 2.5 times their area"))
    if given.jacked is None and math.exp(-friction * angle - wobble * length) < 1 - _MOST_UNSTATED_FRICTION:
        raise CannotCheck(
            Text("Its tendons lose much to friction, and the jacked ends are not given."), JACKED
        )
    fpy = min(given.fpy or losses.YIELD_SHARE[strand] * given.fpu, given.fpu)
    notes = (
        (Text("Assumed for its tendons: {defaults}.", defaults=joined(defaults, ", ")),) if defaults else ()
    )
    steel = given.count or 1, given.area, given.force, given.fpu, fpy, given.modulus or 195e9
    return Cable(path, given, *steel, strand, method, jacked, friction, wobble, anchor_set, duct, notes)
