"""Lateral-torsional buckling under a major-axis moment: RSNI T-03 chapter 7 and SNI 1729 F2 to F11."""

import math
from functools import lru_cache

import numpy as np

from ifccheck.model.arrays import Floats
from ifccheck.model.results import Step
from ifccheck.model.sections import Shape
from ifccheck.text import Text

from ..grade import MODULUS, Steel
from ..profile import FLANGED, MAJOR, MINOR, ROUND, STEMMED, Profile
from ..settings import Standard
from . import girder as unequal
from .flexure import first_yield_step, flange_is_compressed, girder_modulus, has_thin_web, plastic_moment
from .worked import Worked, between, worked

_ON_THE_LINE = "Mr + (Mp − Mr)(Lr − Lb) / (Lr − Lp)"


def can_tip(profile: Profile) -> bool:
    """A section that is as stiff one way as the other cannot buckle sideways."""
    profile.require_known()
    closed = profile.shape in (Shape.BOX, Shape.RECTANGLE)
    return profile.shape not in ROUND and not (closed and profile.section.iz > 0.99 * profile.section.iy)


def gains_from_gradient(profile: Profile) -> bool:
    return profile.shape not in (*STEMMED, Shape.ANGLE) and not profile.flanges


def gradient_factor(peak: float, quarters: Floats, standard: Standard) -> float:
    """Cb, from the largest moment in the unbraced length and those at its three quarter points."""
    factor = 12.5 * abs(peak) / (2.5 * abs(peak) + float(np.abs(quarters) @ [3, 4, 3]))
    return min(factor, 3.0 if standard is Standard.SNI_1729 else 2.3)


def ceiling(profile: Profile, steel: Steel, sense: int) -> float:
    """The Mp that no moment gradient can lift the resistance above."""
    if profile.flanges:
        return unequal.compressed(profile, steel, sense).full.value
    if profile.shape in FLANGED and has_thin_web(profile, steel):
        return steel.fy * girder_modulus(profile, steel).value
    return plastic_moment(profile, steel, MAJOR, sense).value


@lru_cache(maxsize=16384)
def buckling_moment(profile: Profile, steel: Steel, length: float, sense: int = 0) -> Worked:
    """Mb under a uniform moment. Then Mn = min(Mp, Cb Mb)."""
    if profile.flanges:
        return unequal.buckling_moment(profile, steel, length, sense)
    full = plastic_moment(profile, steel, MAJOR, sense)
    start = worked(
        Step("Lb", length, "m", note=Text("between restraints to the compressed edge")), *full.steps
    )
    if profile.shape in FLANGED:
        thin = has_thin_web(profile, steel)
        return (
            _plate_girder(profile, steel, length, start) if thin else _flanged(profile, steel, length, start)
        )
    if profile.shape is Shape.BOX:
        return _box(profile, steel, length, start)
    if profile.shape is Shape.RECTANGLE:
        return _flat(profile, steel, length, start)
    elastic = (
        _angle(profile, length) if profile.shape is Shape.ANGLE else _stemmed(profile, steel, length, sense)
    )
    first, critical = steel.fy * profile.elastic[MAJOR], elastic.value
    if critical <= first:
        moment, formula = (0.92 - 0.17 * critical / first) * critical, "(0.92 − 0.17 Me / (fy S)) Me"
    else:
        moment, formula = (
            (1.92 - 1.17 * math.sqrt(first / critical)) * first,
            "(1.92 − 1.17 √(fy S / Me)) fy S",
        )
    return start.then(*elastic.steps, Step("Mb", moment, "N*m", formula))


def _by_length(start: Worked, length: float, limits: tuple[Step, Step], first: Step, elastic: Step) -> Worked:
    """Plastic up to Lp, on a straight line to Lr, and elastic beyond. `start` ends with Mp."""
    plastic, inelastic = (limit.value for limit in limits)
    if length <= plastic:
        return start.then(*limits, Step("Mb", start.value, "N*m", "Mp"))
    if length > inelastic:
        return start.then(*limits, elastic)
    moment = between(length, (plastic, start.value), (inelastic, first.value))
    return start.then(*limits, first, Step("Mb", moment, "N*m", _ON_THE_LINE))


def _flanged(profile: Profile, steel: Steel, length: float, start: Worked) -> Worked:
    section, radius, stress = profile.section, profile.radius[MINOR], first_yield_step(steel, profile.rolled)
    constants, inelastic, elastic = (_by_1729 if steel.by_1729 else _by_t03)(profile, steel, length)
    given = (
        Step("Iz", section.iz, "m4"),
        Step("rz", radius, "m"),
        Step("J", section.torsion, "m4"),
        Step("Iw", profile.warping, "m6"),
    )
    start = start._replace(steps=(*start.steps, *given, stress, *constants))
    plastic = Step("Lp", 1.76 * radius * steel.k, "m", "1.76 rz √(E/fy)")
    first = Step("Mr", stress.value * profile.elastic[MAJOR], "N*m", "fL S")
    return _by_length(start, length, (plastic, inelastic), first, elastic)


def _by_t03(profile: Profile, steel: Steel, length: float) -> tuple[tuple[Step, ...], Step, Step]:
    section, modulus, stress = profile.section, profile.elastic[MAJOR], steel.first_yield(profile.rolled)
    twisting, bending = steel.shear_modulus * section.torsion, MODULUS * section.iz
    x1 = math.pi / modulus * math.sqrt(MODULUS * twisting * section.area / 2)
    x2 = 4 * (modulus / twisting) ** 2 * profile.warping / section.iz
    inelastic = profile.radius[MINOR] * x1 / stress * math.sqrt(1 + math.sqrt(1 + x2 * stress**2))
    warping = (math.pi / length) ** 2 * MODULUS * profile.warping
    elastic = math.pi / length * math.sqrt(bending * (twisting + warping))
    constants = (
        Step("G", steel.shear_modulus, "Pa"),
        Step("A", section.area, "m2"),
        Step("X1", x1, "Pa", "(π / S) √(E G J A / 2)"),
        Step("X2 fL²", x2 * stress**2, "", "4 (S fL / (G J))² Iw / Iz"),
    )
    return (
        constants,
        Step("Lr", inelastic, "m", "rz (X1 / fL) √(1 + √(1 + X2 fL²))"),
        Step("Mb", elastic, "N*m", "(π / Lb) √(E Iz G J + (π E / Lb)² Iz Iw)"),
    )


def _by_1729(profile: Profile, steel: Steel, length: float) -> tuple[tuple[Step, ...], Step, Step]:
    section, modulus, strain = profile.section, profile.elastic[MAJOR], 0.7 * steel.fy / MODULUS
    radius = math.sqrt(math.sqrt(section.iz * profile.warping) / modulus)
    j = section.torsion / (2 * modulus) * math.sqrt(section.iz / profile.warping)  # J c / (S ho)
    inelastic = 1.95 * radius / strain * math.sqrt(j + math.sqrt(j**2 + 6.76 * strain**2))
    squared = (length / radius) ** 2
    elastic = modulus * math.pi**2 * MODULUS / squared * math.sqrt(1 + 0.078 * j * squared)
    return (
        (Step("rts", radius, "m", "√(√(Iz Iw) / S)"), Step("j", j, "", "J √(Iz / Iw) / (2 S)")),
        Step("Lr", inelastic, "m", "1.95 rts (E / fL) √(j + √(j² + 6.76 (fL / E)²))"),
        Step("Mb", elastic, "N*m", "S π² E / (Lb/rts)² √(1 + 0.078 j (Lb/rts)²)"),
    )


def _plate_girder(profile: Profile, steel: Steel, length: float, start: Worked) -> Worked:
    _, width, tw, tf = profile.plates
    girder, stress = girder_modulus(profile, steel), first_yield_step(steel, profile.rolled)
    radius = width / math.sqrt(12 + 2 * profile.clear[0] * tw / (width * tf))
    start = worked(
        *start.steps[:2],
        *girder.steps,
        Step("rt", radius, "m", "B / √(12 (1 + aw / 6))"),
        stress,
        Step("Mp", steel.fy * girder.value, "N*m", "fy Se"),
    )
    limits = (
        Step("Lp", 1.1 * radius * steel.k, "m", "1.1 rt √(E/fy)"),
        Step("Lr", math.pi * radius * math.sqrt(MODULUS / stress.value), "m", "π rt √(E/fL)"),
    )
    elastic = Step(
        "Mb", girder.value * MODULUS * (math.pi * radius / length) ** 2, "N*m", "Se π² E / (Lb/rt)²"
    )
    return _by_length(start, length, limits, Step("Mr", stress.value * girder.value, "N*m", "fL Se"), elastic)


def _box(profile: Profile, steel: Steel, length: float, start: Worked) -> Worked:
    """AISC 360-16 F7.4; the edition behind SNI 1729:2015 leaves this mode out."""
    section = profile.section
    stiffness = MODULUS * profile.radius[MINOR] * math.sqrt(section.torsion * section.area)
    first = Step("Mr", 0.7 * steel.fy * profile.elastic[MAJOR], "N*m", "0.7 fy S")
    start = start._replace(steps=(*start.steps, Step("K", stiffness, "N*m2", "E rz √(J A)")))
    limits = (
        Step("Lp", 0.13 * stiffness / start.value, "m", "0.13 K / Mp"),
        Step("Lr", 2 * stiffness / first.value, "m", "2 K / (0.7 fy S)"),
    )
    return _by_length(start, length, limits, first, Step("Mb", 2 * stiffness / length, "N*m", "2 K / Lb"))


def _flat(profile: Profile, steel: Steel, length: float, start: Worked) -> Worked:
    ratio = length * profile.section.depth / profile.section.width**2 / steel.k**2
    first = steel.fy * profile.elastic[MAJOR]
    if ratio <= 0.08:
        moment, formula = start.value, "Mp"
    elif ratio <= 1.9:
        moment, formula = (1.52 - 0.274 * ratio) * first, "(1.52 − 0.274 x) fy S"
    else:
        moment, formula = 1.9 * first / ratio, "1.9 fy S / x"
    return start.then(Step("x", ratio, "", "Lb H fy / (B² E)"), Step("Mb", moment, "N*m", formula))


def _angle(profile: Profile, length: float) -> Worked:
    """With the long leg in compression, which is the worse way up."""
    section, asymmetry = profile.section, -profile.legs.asymmetry
    root = math.sqrt(asymmetry**2 + 0.052 * (length * section.web / profile.radius[MINOR]) ** 2)
    moment = 4.9 * MODULUS * section.iz / length**2 * (root + asymmetry)
    return worked(
        Step("Iz", section.iz, "m4"),
        Step("βw", asymmetry, "m"),
        Step("Me", moment, "N*m", "4.9 E Iz / Lb² (√(βw² + 0.052 (Lb t / rz)²) + βw)"),
    )


def _stemmed(profile: Profile, steel: Steel, length: float, sense: int) -> Worked:
    section, b = profile.section, 0.0
    if profile.web_axis == MAJOR:
        b = 2.3 * section.depth / length * math.sqrt(section.iz / section.torsion)
        b = b if flange_is_compressed(profile, MAJOR, sense) else -b
    plain = math.pi / length * math.sqrt(MODULUS * section.iz * steel.shear_modulus * section.torsion)
    return worked(
        Step("Iz", section.iz, "m4"),
        Step("J", section.torsion, "m4"),
        Step("b", b, "", "±2.3 (H / Lb) √(Iz / J)", Text("negative with the stem in compression")),
        Step("Me", plain * (b + math.hypot(1, b)), "N*m", "(π / Lb) √(E Iz G J) (b + √(1 + b²))"),
    )
