"""A girder with the forces of the analysis on its stations, and the stresses that they give."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import shapely

from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.model.arrays import Bools, Floats, Ints
from ifccheck.model.effects import MY, MZ, Level, N, Placement
from ifccheck.model.results import Check, Figure, Trace
from ifccheck.model.structure import Member
from ifccheck.text import Text

from ..concrete.criteria import Criterion, worst
from ..concrete.reinforcement import reinforced
from ..concrete.scope import per_member
from ..concrete.section import ReinforcedSection, plain_section
from ..concrete.stations import Stations
from .forces import volume_per_surface
from .formulas.losses import THICK
from .formulas.stresses import service_limits
from .girders import Girder
from .restraint import SECONDARY, STAGING, Prestress, prestress_of
from .settings import settings
from .topping import Topping

_WEIGHT_FACTOR = 1.3  # the largest that concrete's own weight takes


class _WorkingStations(Stations):
    def placement(self, force_set: int, station: int) -> Placement | None:
        assert self.analysed is not None
        return self.context.effects.placement_later(
            self.run, Level.WORKING, force_set, int(self.analysed[station])
        )


def _between(values: Floats, index: Floats) -> Floats:
    """(sets, stations, 6) at fractional stations."""
    before = np.minimum(index.astype(int), values.shape[1] - 2)
    return np.asarray(values[:, before] + np.diff(values, axis=1)[:, before] * (index - before)[:, None])


@dataclass(frozen=True, eq=False)
class Loaded:
    girder: Girder
    prestress: Prestress
    context: Context

    def restraint(self, case: str) -> Floats:
        return self.prestress.restraint(case, self.girder.grid)

    def _stations(self, kind: type[Stations], level: Level, added: Floats | float) -> Stations:
        grid = self.girder.grid
        demand = self.context.demand(grid.member.segments, level)
        if not demand.combinations:
            raise CannotCheck(Text("No load combination acts on it."))
        index = grid.among(demand.segments, demand.positions)
        # The frame's staging is near enough for its supports. The beam takes it from statics.
        forces = _between(demand.forces, index) + self.girder.staging - self.restraint(STAGING) + added
        places = grid.ids, grid.positions, grid.points, np.rint(index).astype(np.int64)
        return kind(grid.member, self.context, grid.member.segments, forces, demand.combinations, *places)

    @cached_property
    def working(self) -> Stations:
        return self._stations(_WorkingStations, Level.WORKING, 0.0)

    @cached_property
    def factored(self) -> Stations:
        """Where staging adds to the weight's forces, it takes the weight's factor."""
        staging, early = self.girder.staging, self.girder.early
        shared = np.sign(early) * np.minimum(np.abs(staging), np.abs(early)) * (staging * early > 0)
        return self._stations(Stations, Level.FACTORED, (_WEIGHT_FACTOR - 1) * shared)

    def nearest(self, other: Stations) -> Ints:
        return np.rint(self.girder.grid.among(other.segment_ids, other.positions)).astype(np.int64)

    def _case(self, case: str) -> Floats:
        grid = self.girder.grid
        if case not in self.context.effects.diagrams:
            return np.zeros((len(grid.x), 6))
        forces = self.context.effects.diagrams.forces(grid.member.segments)[case].mean(axis=2)
        count, lengths = forces.shape[1], grid.each([segment.length for segment in grid.segments])
        return _between(forces.reshape(1, -1, 6), count * grid.order + (count - 1) * grid.x / lengths)[0]

    @cached_property
    def on_bare(self) -> Floats:
        """The forces that the girder carries without its slab."""
        return self.girder.dead + self.restraint(SECONDARY)

    @cached_property
    def permanent(self) -> Floats:
        """Before creep has moved any of it."""
        return self._case("MS") + self._case("MA") + self.girder.staging + self.restraint(SECONDARY)

    def on_composite(self, forces: Floats) -> tuple[Floats, Floats]:
        """The compression and the moment that come after the slab has hardened."""
        later = forces - self.on_bare
        return -later[..., N], later[..., MY] + later[..., N] * self.girder.composite[1]

    def slab_stress(self, forces: Floats, topping: Topping) -> Floats:
        """At its top."""
        fibres = self.girder.composite[0]
        return topping.modular_ratio * fibres.stress(*self.on_composite(forces), fibres.top + topping.crown)

    def faces(self, forces: Floats) -> Floats:
        """(2, ..., stations): the stress at the girder's top and bottom from loads, without the tendons."""
        bare, later = self.girder.grid.fibres, forces - self.on_bare
        added = bare.faces(-later[..., N], later[..., MY])
        if topping := self.girder.topping:
            # A slab that cracks leaves the girder to itself.
            is_whole = -self.slab_stress(forces, topping) <= service_limits(topping.fc)[0]
            added = np.where(is_whole, self.girder.composite[0].faces(*self.on_composite(forces)), added)
        first = self.bare_faces(self.on_bare)
        return np.asarray(added + (first[:, None] if forces.ndim == 3 else first))

    def bare_faces(self, forces: Floats) -> Floats:
        return self.girder.grid.fibres.faces(-forces[..., N], forces[..., MY])

    def sideways(self, forces: Floats) -> Floats:
        """(2, ..., stations): what lateral bending adds to, or takes from, the corners of each face."""
        grid = self.girder.grid
        per_moment = grid.each(
            [np.array(half_widths(s.section.outline)) / s.section.iz for s in grid.segments]
        )
        return np.array([np.abs(forces[..., MZ]) * face for face in per_moment.T])

    @cached_property
    def dry_joints(self) -> Bools:
        """Joints between members that no bonded bars are known to cross."""
        grid, grids = self.girder.grid, self.girder.line.grids
        dry, place = grid.joints.copy(), grids.index(grid)
        for end, step in ((0, -1), (-1, 1)):
            if dry[end]:
                is_crossed = bool(set(grid.member.bars) & set(grids[place + step].member.bars))
                stated = self.girder.given.joints
                dry[end] = stated == "dry" or (stated is None and not is_crossed)
        return dry

    @cached_property
    def reinforcement(self) -> tuple[list[ReinforcedSection], tuple[str, ...]]:
        """Each station's section, and what that rests on. Bars only help, so unknown ones are left out."""
        grid, plain = self.girder.grid, cache(lambda outline: plain_section(outline, self.girder.fc))
        sections = [plain(grid.segments[index].section.outline) for index in grid.order]
        try:
            bars = reinforced(grid.member, self.context)
        except CannotCheck as why:
            return sections, (Text("No bars are counted. {reason}", reason=why.reason),)
        found = zip(sections, self.nearest(bars.stations), self.dry_joints, strict=True)
        return [none if is_dry else bars.sections[at] for none, at, is_dry in found], bars.assumptions

    def verdict(self, rule: str, criteria: Sequence[Criterion], *notes: str) -> Check | None:
        return worst(f"prestress.{rule}", criteria, (*notes, *self._notes()))

    def figure(self, title: str, label: str, unit: str, curves: dict[str, Floats]) -> Figure:
        x = self.girder.grid.positions.round(3).tolist()
        traces = (Trace("line", tuple(zip(x, y.tolist(), strict=True)), name) for name, y in curves.items())
        return Figure(title, tuple(traces), Text("Distance along the beam"), "m", label, unit)

    def _notes(self) -> Iterator[str]:
        girder = self.girder
        yield from (note for tendon in girder.tendons for note in tendon.cable.notes)
        yield Text(
            "Losses are for a humidity of {humidity:.0f} %, and post-tensioning {days:g} days after curing.",
            humidity=100 * settings(self.context.project).humidity,
            days=girder.conditions.age / 86400,
        )
        if volume_per_surface(girder.grid).max() > THICK:
            yield Text("Its volume per surface is over 150 mm, where the estimate of shrinkage is low.")
        if all(tendon.stage == "final" for tendon in girder.tendons):
            yield Text("Its tendons are stressed on the finished structure.")
        elif girder.is_staged:
            yield Text("It is stressed as a simple span, and joined to the structure afterwards.")
        if girder.topping:
            yield Text(
                "It carries the wet slab unpropped. For later loads, {width:.0f} × {thickness:.0f} mm of "
                "slab acts with it, across a roughened joint that its stirrups pass through. The frame's "
                "forces are those of a model without composite action.",
                width=1e3 * girder.topping.width,
                thickness=1e3 * girder.topping.thickness,
            )


def half_widths(outline: shapely.Polygon | shapely.MultiPolygon) -> tuple[float, float]:
    """How far the upper and the lower half reach sideways."""
    y, z = shapely.get_coordinates(outline).T
    return float(np.abs(y[z >= 0]).max()), float(np.abs(y[z <= 0]).max())


@per_member
def loaded(member: Member, context: Context) -> Loaded:
    prestress = prestress_of(context.model, context.structure, context.project)
    for chain, why in prestress.refused.items():
        if member in chain:
            raise CannotCheck(why.reason, why.need)
    return Loaded(prestress.girders[member], prestress, context)
