"""The LRFD rules for forces that act together."""

from collections.abc import Iterator

import numpy as np

from ifccheck.model.arrays import Floats
from ifccheck.model.effects import MY, MZ, N
from ifccheck.model.results import Step
from ifccheck.model.sections import Shape
from ifccheck.text import Text

from .formulas import combined
from .formulas.worked import Worked
from .outcome import Outcome, Place, Usage, compared, worst, worst_place
from .profile import FLANGED, MAJOR, MINOR, STEMMED
from .settings import Standard
from .usage import Usages


def interaction(usages: Usages) -> Outcome | None:
    """It also speaks for a member with no force at all, so that none goes without a verdict."""
    bar = usages.bar
    applies = sum(map(bar.carries, (N, MY, MZ))) > 1 or not bar.carries(*range(6))
    found = [_axial_and_bending(usages) if applies else None, _shear_and_bending(usages)]
    return max(filter(None, found), key=lambda outcome: outcome.ratio, default=None)


def torsion(usages: Usages) -> Outcome | None:
    alone = worst(usages.torsion)
    if alone is None or alone.ratio <= combined.TORSION_COUNTS_FROM:
        return alone
    twist, shear = usages.share(usages.torsion), usages.share(usages.shear)
    axial, bending = _axial_share(usages), _bending_share(usages)
    total = combined.with_torsion(axial + bending, shear, twist)
    if total.max() <= alone.ratio:
        return alone
    place = worst_place(total)
    steps = (
        *_normal_steps(usages, place, axial, bending),
        *_pair(usages.shear, place, "φVn"),
        Step("v", float(shear[place]), "", "Vu / φVn"),
        *usages.torsion[0].explain(place).steps,
        Step("Tu", float(usages.torsion[0].demand[place]), "N*m"),
        Step("t", float(twist[place]), "", "Tu / φTn"),
    )
    what = Text("The interaction of torsion with the other forces")
    return _outcome(
        what, total, place, steps, "p + m + (v + t)²", _assumptions(usages, place, usages.torsion)
    )


def _axial_and_bending(usages: Usages) -> Outcome:
    axial, bending = _axial_share(usages), _bending_share(usages)
    # Tees and angles lie outside the range of the bilinear curve.
    is_linear = bool(usages.shapes & {*STEMMED, Shape.ANGLE})
    total = axial + bending if is_linear else combined.axial_and_bending(axial, bending)
    place = worst_place(total)
    formula = "p + m" if is_linear else "p + 8 m / 9" if axial[place] >= 0.2 else "p / 2 + m"
    what = Text("The interaction of axial force and bending")
    steps = tuple(_normal_steps(usages, place, axial, bending))
    return _outcome(what, total, place, steps, formula, _assumptions(usages, place))


def _shear_and_bending(usages: Usages) -> Outcome | None:
    if usages.bar.standard is not Standard.T03 or not usages.shapes <= {*FLANGED, Shape.BOX}:
        return None
    if not any(usage.share[usage.place] > combined.SHEAR_COUNTS_FROM for usage in usages.shear):
        return None
    total = combined.shear_and_bending(usages.share(usages.shear), usages.share(usages.major))
    place = worst_place(total)
    steps = (*_pair(usages.major, place, "φMny"), *_pair(usages.shear, place, "φVn"))
    formula = "(Muy / φMny + 0.625 Vu / φVn) / 1.375"
    return _outcome(Text("The interaction of shear and bending"), total, place, steps, formula, ())


def _axial(usages: Usages) -> list[Usage]:
    return usages.tension + usages.fracture + usages.compression + usages.twisting


def _axial_share(usages: Usages) -> Floats:
    return usages.share(_axial(usages))


def _bending_share(usages: Usages) -> Floats:
    major = usages.amplifiers[MAJOR] * usages.share(usages.major + usages.lateral)
    minor = usages.amplifiers[MINOR] * usages.share(usages.minor)
    return np.hypot(major, minor) if usages.is_round else major + minor


def _governing(usages: list[Usage], place: Place) -> Usage | None:
    return usages[0] if len(usages) == 1 else max(usages, key=lambda usage: usage.share[place], default=None)


def _pair(usages: list[Usage], place: Place, symbol: str) -> Iterator[Step]:
    """The force, and the least resistance to it."""
    if usage := _governing(usages, place):
        yield Step(usage.symbol, float(usage.demand[place]), usage.unit, note=usage.what)
        yield Step(symbol, usage.capacity_at(place), usage.unit)


def _normal_steps(usages: Usages, place: Place, axial: Floats, bending: Floats) -> Iterator[Step]:
    yield from _pair(_axial(usages), place, "φNn")
    yield Step("p", float(axial[place]), "", "Nu / φNn" if _axial(usages) else "")
    terms = []
    for axis, name, group in ((MAJOR, "y", usages.major + usages.lateral), (MINOR, "z", usages.minor)):
        yield from _pair(group, place, f"φMn{name}")
        is_amplified = group and usages.push[place] > 0
        if is_amplified:
            yield Step(f"Ne{name}", float(usages.buckling_load(axis)[place[1]]), "N", f"π² E A / λ{name}²")
            formula = f"1 / max(1 − Nu / Ne{name}, 0.05)"
            yield Step(f"δ{name}", float(usages.amplifiers[axis][place]), "", formula)
        terms += [f"{f'δ{name} ' if is_amplified else ''}Mu{name} / φMn{name}"] if group else []
    formula = f"√(({')² + ('.join(terms)})²)" if usages.is_round and terms else " + ".join(terms)
    yield Step("m", float(bending[place]), "", formula)


def _assumptions(usages: Usages, place: Place, *more: list[Usage]) -> tuple[str, ...]:
    groups = (_axial(usages), usages.major + usages.lateral, usages.minor, *more)
    governing = filter(None, (_governing(group, place) for group in groups))
    return tuple(sentence for usage in governing for sentence in usage.explain(place).assumptions)


def _outcome(
    what: str,
    total: Floats,
    place: Place,
    steps: tuple[Step, ...],
    formula: str,
    assumptions: tuple[str, ...],
) -> Outcome:
    value = float(total[place])
    working = Worked(value, (*steps, Step("u", value, "", formula)), assumptions)
    return Outcome(value, 1.0, "", compared(what, value, 1.0, ""), working, *place)
