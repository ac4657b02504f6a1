"""A line of prestressed beams as it is built: which tendons and which loads act at each stage."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifccheck.analysis.loads import Loads
from ifccheck.analysis.placing import gravity
from ifccheck.analysis.solver import Solver
from ifccheck.analysis.statics import Solution
from ifccheck.checking.rule import CannotCheck
from ifccheck.model.arrays import Bools, Floats
from ifccheck.model.effects import MY
from ifccheck.model.elements import Element, Model
from ifccheck.model.frame import Link, Support
from ifccheck.model.roles import CARRIED, Role
from ifccheck.model.structure import Member, Structure
from ifccheck.text import Text

from ..concrete.supplied import concrete_strength
from ..index import index_of
from .cables import Cable, cable_of, clean_path, course_of, require_inside, tendon_data
from .forces import Conditions, Laid, Stressed, When, primary, with_losses
from .formulas.stresses import Fibres
from .lines import PIER, BeamLine, Grid
from .profiles import drawn_by
from .settings import ORDER, RELEASE, TENDONS, BeamData, Settings, Stage, merged
from .topping import Topping, carried_slabs, topping_of

_WEEK = 7 * 86400.0
_CROSSING = (Role.CROSS_BEAM, Role.BRACING)


@dataclass(frozen=True, eq=False)
class Site:
    """What all the lines share."""

    model: Model
    structure: Structure
    options: Settings

    @cached_property
    def elements(self) -> dict[str, Element]:
        return {element.global_id: element for element in self.model.elements}

    @cached_property
    def carriers(self) -> dict[Member, list[Member]]:
        return carried_slabs(self.structure)

    @cached_property
    def solver(self) -> Solver:
        return Solver(self.structure.frame)

    @cached_property
    def _gravity(self) -> Solution:
        """Rows: self weight, what is carried, then the bare beams of each role."""
        frame, weights = self.structure.frame, self.structure.weights
        rows = [
            gravity(frame, range(len(frame.segments)), [w for w in weights if w.role not in CARRIED]),
            gravity(frame, (), [w for w in weights if w.role in CARRIED]),
        ]
        for role in self._roles:
            rows.append(
                gravity(frame, [i for m in self.structure.members if m.role == role for i in m.segments], ())
            )
        return Solution(self.solver, Loads.stacked(rows))

    @cached_property
    def _roles(self) -> list[str]:
        return sorted({member.role for member in self.structure.members if member.tendons})

    def is_built_in(self, line: BeamLine) -> bool:
        """Whether more than bearings, cross beams and a slab hold it against turning."""
        frame, own = self.structure.frame, {grid.member for grid in line.grids}
        nodes = {node for index in line.ids for node in frame.segments[index].nodes}
        index = index_of(self.structure)
        springs: list[Link | Support] = [*index.supports_at(nodes), *index.links_at(nodes)]
        stiff = (m not in own and not m.is_slab and m.role not in _CROSSING for m in index.members_at(nodes))
        return any(spring.stiffness[MY] > 0 for spring in springs) or any(stiff)

    def weights_on(self, line: BeamLine) -> Floats:
        """(3, stations, 6) on the finished frame: self weight, what is carried, and the line's own weight."""
        return self._gravity.forces(line.ids, line.x)[
            [0, 1, 2 + self._roles.index(line.grids[0].member.role)]
        ]


@dataclass(frozen=True, eq=False)
class Girder:
    """One prestressed member. Forces are (stations, 6), unfactored."""

    line: BeamLine
    grid: Grid
    given: BeamData
    conditions: Conditions
    topping: Topping | None
    tendons: tuple[Stressed, ...]
    own: Floats  # its own weight, when its first tendons are stressed
    early: Floats  # the weight that it takes as a simple span; zero if it never is one
    staging: Floats  # what that adds to the self weight's forces on the finished frame
    dead: Floats  # all the self weight, as built
    is_staged: bool  # it is a simple span first, and restrained afterwards
    is_built_in: bool

    @property
    def fc(self) -> float:
        return self.conditions.fc

    @cached_property
    def composite(self) -> tuple[Fibres, Floats]:
        """The section for later loads, and how far its centroid lies above the girder's."""
        return _composite(self.grid, self.topping)

    @cached_property
    def clear_of_ends(self) -> Bools:
        """False within half its depth of a simply supported end, where it does not act as a beam."""
        line, reach = self.line, self.grid.depth / 2
        x = line.positions[line.part(self.grid)]
        if self.is_built_in or not line.bays:
            return np.ones(len(x), dtype=bool)
        first, last = line.supports[[0, -1]]
        at_start = (first < 2 * reach) & (x < first + reach)
        at_end = (line.positions[-1] - last < 2 * reach) & (x > last - reach)
        return np.asarray(~(at_start | at_end))

    def primary(self, when: When, stage: Stage | None = None) -> Floats:
        return primary((t for t in self.tendons if stage in (None, t.stage)), when, self.grid)


def _composite(grid: Grid, topping: Topping | None) -> tuple[Fibres, Floats]:
    return topping.acting_with(grid.fibres) if topping else (grid.fibres, np.zeros(len(grid.x)))


def girders_of(line: BeamLine, site: Site) -> Iterator[Girder]:
    laid = _lay_tendons(line, site)
    stages = {tendon.stage for tendons in laid.values() for tendon in tendons}
    weight, carried, own = site.weights_on(line)
    early = staging = np.zeros_like(weight)
    if "span" in stages:
        # A slab is cast on the simple spans, unless tendons have joined them first.
        on_frame = own if "final" in stages else weight
        early, own = line.released(on_frame), line.on_simple_spans()
        staging = early - on_frame
    is_built_in = site.is_built_in(line)
    is_staged = "span" in stages and (is_built_in or len(line.bays) > 1)
    for grid in line.grids:
        member, at = grid.member, line.part(grid)
        given = merged(
            BeamData,
            member.element,
            (e for e in site.options.beams if e.matches(member.element, member.role)),
        )
        fc, fci = concrete_strength(member), _strengths_at_stressing(member, given)
        if "final" in stages and member in site.carriers and not given.stressed_before_slab:
            reason = Text("It carries a slab, and tendons stressed after the slab is cast are not covered.")
            raise CannotCheck(reason, ORDER)
        span = min((span.length for span in member.spans if span.free_end is None), default=member.length)
        is_bare = given.composite is False
        topping = None if is_bare else topping_of(grid, site.carriers, site.structure, span, given.slab_width)
        dead, (composite, _) = (weight + staging)[at], _composite(grid, topping)
        later = (dead - own[at])[:, MY] / grid.fibres.inertia + carried[at, MY] / composite.inertia
        age = _WEEK if given.age is None else given.age
        conditions = Conditions(fc, fci, age, site.options.humidity, own[at, MY], later)
        tendons = with_losses(laid[grid], grid, conditions)
        forces = own[at], early[at], staging[at], dead
        yield Girder(line, grid, given, conditions, topping, tendons, *forces, is_staged, is_built_in)


def _strengths_at_stressing(member: Member, given: BeamData) -> dict[Stage, float]:
    if given.fci is None:
        raise CannotCheck(Text("The strength of its concrete at stressing is not given."), RELEASE)
    fc = concrete_strength(member)
    return {"span": min(given.fci, fc), "final": min(given.fci_final or given.fci, fc)}


def _lay_tendons(line: BeamLine, site: Site) -> dict[Grid, list[Laid]]:
    tendons = list(dict.fromkeys(tendon for grid in line.grids for tendon in grid.member.tendons))
    laid: dict[Grid, list[Laid]] = {grid: [] for grid in line.grids}
    for tendon in [t for t in tendons if drawn_by(t) is not None] or tendons:
        if len(path := clean_path(tendon)) < 2:
            continue
        courses = {grid: course_of(path, grid) for grid in line.grids if tendon in grid.member.tendons}
        if not (courses := {grid: course for grid, course in courses.items() if course.present.any()}):
            continue
        hosts = [grid.member for grid in courses]
        cable = cable_of(path, tendon_data(tendon, site.elements.get(tendon.global_id), hosts, site.options))
        reach = np.concatenate([line.positions[line.part(g)][c.present] for g, c in courses.items()])
        if np.ptp(np.concatenate([c.along[c.present] for c in courses.values()])) < cable.length - 2 * PIER:
            raise CannotCheck(Text("A tendon runs on beyond the beams that were rebuilt as joined to it."))
        stage = _stage(cable, line, reach, all(m.material.precast or m in site.carriers for m in hosts))
        for grid, course in courses.items():
            require_inside(course, grid, is_modelled=drawn_by(tendon) is None)
            laid[grid].append(Laid(cable, course, stage))
    if not all(laid.values()):
        raise CannotCheck(Text("It is prestressed, but no tendons are given along it."), TENDONS)
    return laid


def _stage(cable: Cable, line: BeamLine, reach: Floats, is_precast: bool) -> Stage:
    piers = line.supports[1:-1]
    is_alone = (
        line.has_joints_at_piers and not ((piers > reach.min() + PIER) & (piers < reach.max() - PIER)).any()
    )
    stage = cable.given.stage or ("span" if cable.is_pretensioned or (is_precast and is_alone) else "final")
    if stage == "span" and not is_alone:
        raise CannotCheck(
            Text("A tendon is stressed on a simple span, but the beam does not part into such spans.")
        )
    return stage
