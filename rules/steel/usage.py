"""How much of each design resistance a member uses. The rules that combine forces share these."""

from collections.abc import Callable
from functools import cached_property, reduce

import numpy as np

from ifccheck.model.arrays import Floats
from ifccheck.model.effects import MY, MZ, VY, VZ, N, T
from ifccheck.model.results import Step
from ifccheck.model.sections import Shape
from ifccheck.text import Text

from .bar import Bar, Piece
from .formulas import combined, compression, flexure, lateral, shear, tension
from .formulas.worked import PHI, Worked
from .grade import ultimate_stress
from .net_section import refuse_guess
from .outcome import Outcome, Place, Usage, against, worst
from .profile import MAJOR, MINOR, OPEN, ROUND, SOLID, profile_of

SENSES = ((flexure.POSITIVE, 1), (flexure.NEGATIVE, -1))


class Usages:
    """Each is a list, empty where the force does not act."""

    def __init__(self, bar: Bar) -> None:
        self.bar = bar
        self.shapes = {piece.profile.shape for piece in bar.pieces}
        self.is_round = self.shapes <= set(ROUND)

    @cached_property
    def push(self) -> Floats:
        return np.maximum(-self.bar.force(N), 0)

    @cached_property
    def tension(self) -> list[Usage]:
        if not self.bar.acting[0][N]:
            return []
        resistance = self.bar.along(lambda p: tension.yield_resistance(p.profile.section.area, p.steel.fy))
        return [
            against(Text("The factored tension"), "Nu", "N", np.maximum(self.bar.force(N), 0), resistance)
        ]

    @cached_property
    def fracture(self) -> list[Usage]:
        """On the sections that are known. Without fu there are none, and `check_fracture` asks for it."""
        known = self.bar.member.material.fu is not None
        return self._fracture(guessing=False) if known else []

    def check_fracture(self) -> Outcome | None:
        if self.bar.trial and self.bar.member.material.fu is None:
            return None
        return without_guess(lambda guessing: worst(self._fracture(guessing=guessing)))

    def _fracture(self, *, guessing: bool) -> list[Usage]:
        def resistance(p: Piece) -> Worked:
            nets, fu = (net for net in p.nets if guessing or not net.is_guess), ultimate_stress(p.material)
            area, lag = min((net[:2] for net in nets), key=lambda net: net[0].value * net[1].value)
            found = tension.fracture_resistance(area.value, lag.value, fu)
            steps = (*area.steps, *lag.steps, found.steps[0], found.steps[-1])
            return Worked(found.value, steps, area.assumptions + lag.assumptions)

        if not self.bar.acting[0][N]:
            return []
        pull = np.maximum(self.bar.force(N), 0)
        return [against(Text("The factored tension"), "Nu", "N", pull, self.bar.along(resistance))]

    @cached_property
    def compression(self) -> list[Usage]:
        return self._strut(lambda p: compression.flexural_resistance(p.profile, p.steel, p.lengths))

    @cached_property
    def twisting(self) -> list[Usage]:
        if not any(compression.can_twist(piece.profile) for piece in self.bar.pieces):
            return []

        def resistance(p: Piece) -> Worked:
            if not compression.can_twist(p.profile):
                return compression.flexural_resistance(p.profile, p.steel, p.lengths)
            return compression.torsional_resistance(p.profile, p.steel, p.lengths, p.twist_length)

        return self._strut(resistance)

    @cached_property
    def major(self) -> list[Usage]:
        return self._bending(MAJOR, MY, "Muy", Text("The factored moment about the major axis"))

    @cached_property
    def minor(self) -> list[Usage]:
        return self._bending(MINOR, MZ, "Muz", Text("The factored moment about the minor axis"))

    @cached_property
    def flexure(self) -> list[Usage]:
        if not (self.is_round and self.bar.carries(MY, MZ)):
            return self.major + self.minor
        moment = np.hypot(self.bar.force(MY), self.bar.force(MZ))
        resistance = self.bar.along(lambda p: _design_moment(p, MAJOR, flexure.POSITIVE))
        return [against(Text("The factored resultant moment"), "Mu", "N*m", moment, resistance)]

    @cached_property
    def lateral(self) -> list[Usage]:
        acting = [(sense, sign) for sense, sign in SENSES if self.bar.acting[sense][MY]]
        if not acting or not any(lateral.can_tip(piece.profile) for piece in self.bar.pieces):
            return []
        return [self._tipping(sense, sign) for sense, sign in acting]

    @cached_property
    def shear(self) -> list[Usage]:
        bar = self.bar

        def usage(what: str, force: Floats, axis: int) -> Usage:
            resistance = bar.along(lambda p: shear.shear_resistance(p.profile, p.steel, axis, p.stiffeners))
            return against(what, "Vu", "N", force, resistance)

        if bar.carries(VY, VZ) and self.shapes & {*ROUND, *SOLID, Shape.ANGLE}:
            resultant = np.hypot(bar.force(VY), bar.force(VZ))
            axes = (MAJOR,) if len(self.shapes) == 1 else (MAJOR, MINOR)
            return [usage(Text("The factored resultant shear"), resultant, axis) for axis in axes]
        directions = (
            (Text("The factored shear from major-axis bending"), VZ, MAJOR),
            (Text("The factored shear from minor-axis bending"), VY, MINOR),
        )
        return [
            usage(what, np.abs(bar.force(force)), axis)
            for what, force, axis in directions
            if bar.carries(force)
        ]

    @cached_property
    def torsion(self) -> list[Usage]:
        if not self.bar.carries(T):
            return []
        resistance = self.bar.along(
            lambda p: with_warping_note(p, shear.torsion_resistance(p.profile, p.steel))
        )
        return [against(Text("The factored torque"), "Tu", "N*m", np.abs(self.bar.force(T)), resistance)]

    @cached_property
    def amplifiers(self) -> tuple[Floats, Floats]:
        """On the moments about y and z, for the sway of a compressed member."""
        about_y, about_z = (
            combined.amplification(self.push, self.buckling_load(axis)) for axis in (MAJOR, MINOR)
        )
        return about_y, about_z

    def buckling_load(self, axis: int) -> Floats:
        def load(p: Piece) -> float:
            ratio = compression.axis_slenderness(p.profile, p.lengths)[axis]
            return compression.euler_stress(ratio) * p.profile.section.area

        return self.bar.values(load)

    def share(self, usages: list[Usage]) -> Floats:
        return reduce(np.maximum, (usage.share for usage in usages), np.zeros_like(self.push))

    def _strut(self, resistance: Callable[[Piece], Worked]) -> list[Usage]:
        if not self.bar.acting[1][N]:
            return []
        along = self.bar.along(lambda piece: resistance(piece).assuming(*piece.buckling_assumptions))
        return [against(Text("The factored compression"), "Nu", "N", self.push, along)]

    def _bending(self, axis: int, component: int, symbol: str, what: str) -> list[Usage]:
        def usage(sense: int, sign: int) -> Usage:
            resistance = self.bar.along(lambda piece: _design_moment(piece, axis, sense))
            return against(what, symbol, "N*m", np.maximum(sign * self.bar.force(component), 0), resistance)

        return [usage(sense, sign) for sense, sign in SENSES if self.bar.acting[sense][component]]

    def _tipping(self, sense: int, sign: int) -> Usage:
        bar = self.bar
        uniform, ceiling, gradient = tipping_terms(bar, sense)
        buckling = bar.along(lambda piece: _buckling_moment(piece, sense))
        capacity = PHI * np.minimum(ceiling, gradient * uniform)

        def explain(place: Place) -> Worked:
            if gradient[place] == 1:
                factor = Step("Cb", 1.0, note=Text("no credit is taken for the shape of the moment diagram"))
            else:
                factor = Step("Cb", float(gradient[place]), "", "12.5 Mmax / (2.5 Mmax + 3 MA + 4 MB + 3 MC)")
            resistance = Step("φMn", float(capacity[place]), "N*m", "0.90 min(Mp, Cb Mb)")
            return buckling.at(place[1]).then(factor, resistance)

        what = Text("The factored sagging moment") if sign > 0 else Text("The factored hogging moment")
        return Usage(what, "Muy", "N*m", np.maximum(sign * bar.force(MY), 0), capacity, explain)


def without_guess(check: Callable[[bool], Outcome | None]) -> Outcome | None:
    """An assumed net section may pass a tie, but only a known one can fail it."""
    found = check(True)
    if found is None or found.ratio <= 1:
        return found
    known = check(False)
    return known if known and known.ratio > 1 else refuse_guess()


def tipping_terms(bar: Bar, sense: int) -> tuple[Floats, Floats, Floats]:
    """Mb and Mp at each station, and Cb for each set of forces there."""
    uniform = bar.values(lambda piece: _buckling_moment(piece, sense).value)
    ceiling = bar.values(lambda piece: lateral.ceiling(piece.profile, piece.steel, sense))
    gains = bar.values(lambda piece: lateral.gains_from_gradient(piece.profile))
    return uniform, ceiling, np.where(gains, bar.gradients[sense], 1.0)


def with_warping_note(piece: Piece, found: Worked) -> Worked:
    if piece.profile.shape not in OPEN:
        return found
    return found.assuming(Text("Loads pass through the shear centre, and the section is free to warp."))


def _design_moment(piece: Piece, axis: int, sense: int) -> Worked:
    nominal = flexure.nominal_moment(piece.profile, piece.steel, axis, sense)
    return nominal.then(Step("φMn", PHI * nominal.value, "N*m", "0.90 Mn"))


def _buckling_moment(piece: Piece, sense: int) -> Worked:
    """Where the section changes between restraints, all of it buckles at the least stress of any."""
    profile, stretch = piece.profile, piece.unbraced[sense]
    if not lateral.can_tip(profile):
        full = flexure.plastic_moment(profile, piece.steel, MAJOR, sense)
        return full.then(Step("Mb", full.value, "N*m", "Mp"))
    found = lateral.buckling_moment(profile, piece.steel, stretch.effective, sense).assuming(
        *stretch.assumptions
    )
    others = (profile_of(section, profile.rolled) for section in stretch.sections)
    stresses = [
        lateral.buckling_moment(other, piece.steel, stretch.effective, sense).value / other.elastic[MAJOR]
        for other in others
        if other.shape is profile.shape and lateral.can_tip(other)
    ]
    if not stresses or min(stresses) * profile.elastic[MAJOR] > 0.999 * found.value:
        return found
    least = Step("Fb", min(stresses), "Pa", note=Text("the least Mb / S between these restraints"))
    return found.then(least, Step("Mb", least.value * profile.elastic[MAJOR], "N*m", "Fb S"))
