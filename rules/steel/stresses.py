"""The allowable-stress rules of PPBBI, under working loads."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from ifccheck.model.arrays import Floats
from ifccheck.model.effects import MY, MZ, VY, VZ, N, T
from ifccheck.model.results import Step
from ifccheck.text import Text

from . import allowances
from .bar import Along
from .formulas import allowable, lateral
from .formulas.worked import Worked, worked
from .grade import allowable_stress
from .net_section import Net
from .outcome import Outcome, Place, Usage, worst
from .profile import MAJOR, MINOR
from .proportions import strut_slenderness, tie_slenderness
from .resistances import with_warping_note
from .usage import SENSES, Usages, tipping_terms, without_guess

_MOMENTS = ((MAJOR, MY, "y"), (MINOR, MZ, "z"))
_SHEARS = (("Vz", VZ, "N"), ("Vy", VY, "N"), ("T", T, "N*m"))


class Stresses(Usages):
    """Arrays are (sets, stations)."""

    def check_tension(self) -> Outcome | None:
        if not self.bar.acting[0][N]:
            return None
        found = without_guess(self._tension)
        assert found is not None
        return _unless_too_slender(found, None if strut_slenderness(self) else tie_slenderness(self))

    def check_compression(self) -> Outcome | None:
        if not self.bar.acting[1][N]:
            return None
        stress = self.push * self._buckling.values / self._area
        found = self._judge(Text("The buckling stress"), stress, "ω' |N| / A", self._axial_working)
        return _unless_too_slender(found, strut_slenderness(self))

    def check_bending(self) -> Outcome | None:
        if not self.bar.carries(MY, MZ):
            return None
        formula = "√(σy² + σz²)" if self.is_round else "σy + σz"
        return self._judge(
            Text("The bending stress"), self._add(*self._bending_stresses), formula, self._bending_working
        )

    def check_shear(self) -> Outcome | None:
        if not self.bar.carries(VY, VZ, T):
            return None

        def usage(point: int) -> Usage:
            def explain(place: Place) -> Worked:
                return self._shear_working(point, place).then(*self._limit(place, allowable.SHEAR_SHARE))

            limit = allowable.SHEAR_SHARE * self._allowable
            return Usage(Text("The shear stress"), "τ", "Pa", self._shear_at(point), limit, explain)

        return worst(map(usage, range(self._points.shape[0])))

    def check_combined(self) -> Outcome | None:
        """It also speaks for a member with no force at all, so that none goes without a verdict."""
        stresses = [
            allowable.equivalent_stress(*pair) for pair in map(self._both_at, range(len(self._points)))
        ]
        point = int(np.argmax([(stress / self._allowable).max() for stress in stresses]))

        def explain(place: Place) -> Worked:
            parts = (
                self._axial_working(place),
                self._bending_working(place),
                self._shear_working(point, place),
            )
            major, minor = self._points[point, place[1], :2]
            axial = "ω' |N| / A" if self.push[place] > 0 else "N / An"
            bending = "√((δy σy)² + (δz σz)²)" if self.is_round else f"{major:.3g} δy σy + {minor:.3g} δz σz"
            steps = (
                *(step for part in parts for step in part.steps),
                *self._sway_steps(place),
                Step("σn", float(self._both_at(point)[0][place]), "Pa", f"{axial} + {bending}"),
            )
            return Worked(0.0, steps, tuple(sentence for part in parts for sentence in part.assumptions))

        return self._judge(Text("The equivalent stress"), stresses[point], "√(σn² + 3 τ²)", explain)

    def buckling_load(self, axis: int) -> Floats:
        return self.bar.values(allowances.euler_load, axis)

    def _tension(self, guessing: bool) -> Outcome:
        def share(net: Net) -> float:
            return allowable.NET_SECTION_SHARE if net.has_holes else 1.0

        nets = [
            min(
                (net for net in piece.nets if guessing or not net.is_guess),
                key=lambda net: share(net) * net.area.value,
            )
            for piece in self.bar.pieces
        ]
        areas, shares = np.array([(net.area.value, share(net)) for net in nets])[self.bar.piece_of].T

        def explain(place: Place) -> Worked:
            found = nets[self.bar.piece_of[place[1]]].area.then(
                Step("N", float(self.bar.force(N)[place]), "N")
            )
            if areas[place[1]] < 0.849 * self._area[place[1]]:
                found = found.assuming(Text("The holes remove more than the 15 % that PPBBI advises."))
            return found.then(*self._limit(place, float(shares[place[1]]), "σt"))

        stress = np.maximum(self.bar.force(N), 0) / areas
        return Usage(
            Text("The tensile stress"), "σ", "Pa", stress, shares * self._allowable, explain
        ).outcome()

    @cached_property
    def _net_area(self) -> Floats:
        return self.bar.values(lambda piece: min(net.area.value for net in piece.nets if not net.is_guess))

    @cached_property
    def _area(self) -> Floats:
        return self.bar.values(lambda piece: piece.profile.section.area)

    @cached_property
    def _allowable(self) -> Floats:
        return self.bar.values(lambda piece: allowable_stress(piece.steel.fy))

    @cached_property
    def _buckling(self) -> Along:
        return self.bar.along(
            allowances.buckling_factor if self.bar.acting[1][N] else lambda _: worked(Step("ω'", 1.0))
        )

    @cached_property
    def _reductions(self) -> list[Floats]:
        """What local and lateral-torsional buckling leave of the allowable bending stress, about y and z."""
        return [self._reduction(axis, component) for axis, component, _ in _MOMENTS]

    def _reduction(self, axis: int, component: int) -> Floats:
        bar, left = self.bar, np.ones_like(self.push)
        for sense, sign in (pair for pair in SENSES if bar.acting[pair[0]][component]):
            share = bar.values(allowances.local_share, axis, sense)
            if axis == MAJOR and any(lateral.can_tip(piece.profile) for piece in bar.pieces):
                uniform, ceiling, gradient = tipping_terms(bar, sense)
                share = share * np.minimum(1, gradient * uniform / ceiling)
            left = np.where(sign * bar.force(component) > 0, share, left)
        return left

    @cached_property
    def _bending_stresses(self) -> list[Floats]:
        moduli = self.bar.values(lambda piece: piece.profile.elastic)
        return [
            np.abs(self.bar.force(force)) / (moduli[:, axis] * self._reductions[axis])
            for axis, force, _ in _MOMENTS
        ]

    @cached_property
    def _peak_shears(self) -> list[Floats]:
        sections = self.bar.values(lambda piece: [step.value for step in allowances.shear_sections(piece)])
        return [np.abs(self.bar.force(force)) / sections[:, at] for at, (_, force, _) in enumerate(_SHEARS)]

    @cached_property
    def _points(self) -> Floats:
        """(points, stations, the five shares)"""
        lists = [allowable.stress_points(piece.profile) for piece in self.bar.pieces]
        count = max(map(len, lists))
        shares = [[points[index % len(points)][1:] for points in lists] for index in range(count)]
        return np.array(shares)[:, self.bar.piece_of]

    def _add(self, first: Floats, second: Floats) -> Floats:
        return np.hypot(first, second) if self.is_round else first + second

    def _shear_at(self, point: int) -> Floats:
        along_z, along_y, twist = (
            self._points[point, :, 2 + at] * peak for at, peak in enumerate(self._peak_shears)
        )
        return self._add(along_z, along_y) + twist

    def _both_at(self, point: int) -> tuple[Floats, Floats]:
        axial = np.maximum(self.bar.force(N) / self._net_area, self.push * self._buckling.values / self._area)
        bending = (
            self._points[point, :, axis] * self.amplifiers[axis] * self._bending_stresses[axis]
            for axis in (0, 1)
        )
        return axial + self._add(*bending), self._shear_at(point)

    def _axial_working(self, place: Place) -> Worked:
        force = Step("N", float(self.bar.force(N)[place]), "N")
        if self.push[place] > 0:
            return self._buckling.at(place[1]).then(force, Step("A", float(self._area[place[1]]), "m2"))
        return worked(force, Step("An", float(self._net_area[place[1]]), "m2"))

    def _bending_working(self, place: Place) -> Worked:
        piece, found = self.bar.piece(place[1]), Worked(0.0)
        stretch = piece.unbraced[int(self.bar.force(MY)[place] < 0)]
        for axis, force, name in _MOMENTS:
            left = float(self._reductions[axis][place])
            if left < 1:
                found = found.assuming(allowances.REDUCED, *(stretch.assumptions if axis == MAJOR else ()))
                found = found.then(Step("Lb", stretch.effective, "m")) if axis == MAJOR else found
            found = found.then(
                Step(f"M{name}", float(self.bar.force(force)[place]), "N*m"),
                Step(f"S{name}", piece.profile.elastic[axis], "m3"),
                Step(
                    f"χ{name}",
                    left,
                    note=Text("what buckling leaves of the resistance, by RSNI T-03 chapter 7"),
                ),
                Step(
                    f"σ{name}",
                    float(self._bending_stresses[axis][place]),
                    "Pa",
                    f"|M{name}| / (χ{name} S{name})",
                ),
            )
        return found

    def _shear_working(self, point: int, place: Place) -> Worked:
        piece, terms = self.bar.piece(place[1]), []
        points = allowable.stress_points(piece.profile)
        here, found = points[point % len(points)], Worked(0.0)
        for (symbol, force, unit), section, share in zip(
            _SHEARS, allowances.shear_sections(piece), here[3:], strict=True
        ):
            found = found.then(Step(symbol, abs(float(self.bar.force(force)[place])), unit), section)
            terms.append(f"{share:.3g} {symbol} / {section.symbol}".removeprefix("1 "))
        formula = "√(({})² + ({})²) + {}".format(*terms) if self.is_round else " + ".join(terms)
        found = found.then(Step("τ", float(self._shear_at(point)[place]), "Pa", formula, here.name))
        return with_warping_note(piece, found) if self.bar.carries(T) else found

    def _sway_steps(self, place: Place) -> Iterator[Step]:
        for axis, _, name in _MOMENTS:
            formula = f"n / (n − 1), n = π² E A / (1.5 λ{name}² |N|)" if self.push[place] > 0 else ""
            yield Step(f"δ{name}", float(self.amplifiers[axis][place]), "", formula)

    def _limit(self, place: Place, share: float = 1.0, symbol: str = "τa") -> Iterator[Step]:
        basic = float(self._allowable[place[1]])
        yield Step("σa", basic, "Pa", "0.981 fy / 1.5", Text("1 MPa counts as 10 kgf/cm²"))
        if share != 1:
            yield Step(symbol, share * basic, "Pa", f"{share} σa")

    def _judge(self, what: str, stress: Floats, formula: str, explain: Callable[[Place], Worked]) -> Outcome:
        found = Usage(
            what, "σ", "Pa", stress, self._allowable, lambda at: explain(at).then(*self._limit(at))
        ).outcome()
        steps = (*found.working.steps[:-1], Step("σ", found.demand, "Pa", formula))
        return found._replace(working=found.working._replace(steps=steps))


def _unless_too_slender(stress: Outcome, slenderness: Outcome | None) -> Outcome:
    return slenderness if slenderness and slenderness.ratio > max(1, stress.ratio) else stress
