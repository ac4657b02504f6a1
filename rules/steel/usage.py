"""How much of each design resistance a member uses. The rules that combine forces share these."""

from collections.abc import Callable
from functools import cached_property, reduce

import numpy as np

from ifccheck.model.arrays import Floats
from ifccheck.model.effects import MY, MZ, VY, VZ, N, T
from ifccheck.model.results import Step
from ifccheck.model.sections import Shape
from ifccheck.text import Text

from . import resistances
from .bar import Bar
from .formulas import combined, compression, flexure, lateral
from .formulas.worked import PHI, Worked
from .net_section import refuse_guess
from .outcome import Outcome, Place, Usage, against, worst
from .piece import Piece
from .profile import MAJOR, MINOR, ROUND, SOLID

SENSES = ((flexure.POSITIVE, 1), (flexure.NEGATIVE, -1))


class Usages:
    """Each is a list, empty where the force does not act."""

    def __init__(self, bar: Bar) -> None:
        self.bar = bar
        self.shapes = {piece.profile.shape for piece in bar.pieces}
        self.is_round = self.shapes <= set(ROUND)
        self.push = np.maximum(-bar.force(N), 0)

    @cached_property
    def tension(self) -> list[Usage]:
        return self._tie(resistances.yielding)

    @cached_property
    def fracture(self) -> list[Usage]:
        """On the sections that are known. Without fu there are none, and `check_fracture` asks for it."""
        known = self.bar.member.material.fu is not None
        return self._tie(resistances.fracture, False) if known else []

    def check_fracture(self) -> Outcome | None:
        if self.bar.trial and self.bar.member.material.fu is None:
            return None
        return without_guess(lambda guessing: worst(self._tie(resistances.fracture, guessing)))

    @cached_property
    def compression(self) -> list[Usage]:
        return self._strut(resistances.flexural_buckling)

    @cached_property
    def twisting(self) -> list[Usage]:
        if not any(compression.can_twist(piece.profile) for piece in self.bar.pieces):
            return []
        return self._strut(resistances.twisting)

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
        resistance = self.bar.along(resistances.moment, MAJOR, flexure.POSITIVE)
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
            return against(what, "Vu", "N", force, bar.along(resistances.shear_force, axis))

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
        resistance = self.bar.along(resistances.torque)
        return [against(Text("The factored torque"), "Tu", "N*m", np.abs(self.bar.force(T)), resistance)]

    @cached_property
    def amplifiers(self) -> tuple[Floats, Floats]:
        """On the moments about y and z, for the sway of a compressed member."""
        about_y, about_z = (
            combined.amplification(self.push, self.buckling_load(axis)) for axis in (MAJOR, MINOR)
        )
        return about_y, about_z

    def buckling_load(self, axis: int) -> Floats:
        return self.bar.values(resistances.euler_load, axis)

    def share(self, usages: list[Usage]) -> Floats:
        return reduce(np.maximum, [usage.share for usage in usages] or [np.zeros(self.push.shape)])

    def _tie(self, resistance: Callable[..., Worked], *arguments: object) -> list[Usage]:
        if not self.bar.acting[0][N]:
            return []
        pull, along = np.maximum(self.bar.force(N), 0), self.bar.along(resistance, *arguments)
        return [against(Text("The factored tension"), "Nu", "N", pull, along)]

    def _strut(self, resistance: Callable[[Piece], Worked]) -> list[Usage]:
        if not self.bar.acting[1][N]:
            return []
        return [against(Text("The factored compression"), "Nu", "N", self.push, self.bar.along(resistance))]

    def _bending(self, axis: int, component: int, symbol: str, what: str) -> list[Usage]:
        def usage(sense: int, sign: int) -> Usage:
            resistance = self.bar.along(resistances.moment, axis, sense)
            return against(what, symbol, "N*m", np.maximum(sign * self.bar.force(component), 0), resistance)

        return [usage(sense, sign) for sense, sign in SENSES if self.bar.acting[sense][component]]

    def _tipping(self, sense: int, sign: int) -> Usage:
        bar = self.bar
        uniform, ceiling, gradient = tipping_terms(bar, sense)
        capacity = PHI * np.minimum(ceiling, gradient * uniform)

        def explain(place: Place) -> Worked:
            if gradient[place] == 1:
                factor = Step("Cb", 1.0, note=Text("no credit is taken for the shape of the moment diagram"))
            else:
                factor = Step("Cb", float(gradient[place]), "", "12.5 Mmax / (2.5 Mmax + 3 MA + 4 MB + 3 MC)")
            resistance = Step("φMn", float(capacity[place]), "N*m", "0.90 min(Mp, Cb Mb)")
            return resistances.buckling_moment(bar.piece(place[1]), sense).then(factor, resistance)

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
    uniform, ceiling, gains = bar.values(resistances.tipping, sense).T
    gradient = (
        np.where(gains, bar.forces.gradient(sense), 1.0) if gains.any() else np.ones(bar.force(MY).shape)
    )
    return uniform, ceiling, gradient
