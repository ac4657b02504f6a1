"""Compression: RSNI T-03 chapter 6 and SNI 1729 E3 to E6."""

import math

import numpy as np

from ifccheck.checking.rule import CannotCheck
from ifccheck.model.results import Step
from ifccheck.model.sections import Shape
from ifccheck.text import Text

from ..grade import MODULUS, Steel
from ..profile import FLANGED, MAJOR, MINOR, STEMMED, Pair, Profile
from .plates import slender_factor
from .worked import Worked, worked

STITCH_SHARE = 0.75  # SNI 1729 E6.2: one angle between stitches, against the pair


def euler_stress(slenderness: float) -> float:
    return math.pi**2 * MODULUS / max(slenderness, 1e-3) ** 2


def critical_stress(elastic: float, steel: Steel, slender: float = 1.0) -> Worked:
    """The column curve, from the elastic buckling stress and the factor Q for slender plates."""
    squared = steel.fy / elastic
    base, tail = (0.658, 0.877) if steel.by_1729 else (0.66, 0.88)
    if slender * squared <= 2.25:
        stress = Step("Fcr", slender * base ** (slender * squared) * steel.fy, "Pa", f"Q {base}^(Q λc²) fy")
    else:
        stress = Step("Fcr", tail * elastic, "Pa", f"{tail} fy / λc²")
    return worked(Step("λc", math.sqrt(squared), "", "√(fy / Fe)"), stress)


def axis_slenderness(profile: Profile, lengths: Pair) -> Pair:
    """Lk / r about y and z. The stitches of a double angle slip when it bends across its gap."""
    ratios = [length / radius for length, radius in zip(lengths, profile.radius, strict=True)]
    if profile.shape is Shape.DOUBLE_ANGLE:
        across = 1 - profile.web_axis
        ratios[across] = math.hypot(ratios[across], STITCH_SHARE * max(ratios))
    return ratios[MAJOR], ratios[MINOR]


def slenderness(profile: Profile, lengths: Pair) -> Worked:
    """The one that governs flexural buckling."""
    profile.require_known()
    found = worked(
        Step("Lky", lengths[MAJOR], "m"),
        Step("ry", profile.radius[MAJOR], "m"),
        Step("Lkz", lengths[MINOR], "m"),
        Step("rz", profile.radius[MINOR], "m"),
    )
    formula, ratio = "max(Lky / ry, Lkz / rz)", max(axis_slenderness(profile, lengths))
    if profile.shape is Shape.ANGLE:
        one_leg = one_leg_slenderness(profile, max(lengths))
        return found.then(
            Step("λe", one_leg, note=Text("loaded through one leg, by SNI 1729 E5")),
            Step("λ", max(ratio, one_leg), "", "max(Lky / ry, Lkz / rz, λe)"),
        ).assuming(
            Text("The angle is connected through its less favourable leg, by welds or at least two bolts.")
        )
    if profile.shape is Shape.DOUBLE_ANGLE:
        formula = "max(Lk / r in the plane of the gap, √((Lk / r across it)² + (0.75 max(Lk / r))²))"
        found = found.assuming(
            Text("The two angles are stitched together at the widest spacing SNI 1729 E6 allows.")
        )
    return found.then(Step("λ", ratio, "", formula))


def one_leg_slenderness(profile: Profile, length: float) -> float:
    """SNI 1729 E5(a), for whichever leg gives more."""
    legs = profile.section.depth / profile.section.width
    if legs >= 1.7:
        raise CannotCheck(
            Text("Its legs are too unequal for the formula for an angle loaded through one leg.")
        )
    through_short, through_long = (
        72 + 0.75 * ratio if ratio <= 80 else 32 + 1.25 * ratio
        for ratio in (length / radius for radius in profile.legs.radii)
    )
    return max(through_short + 4 * (legs**2 - 1), through_long)


def flexural_resistance(profile: Profile, steel: Steel, lengths: Pair) -> Worked:
    ratio = slenderness(profile, lengths)
    elastic = ratio.then(Step("Fe", euler_stress(ratio.value), "Pa", "π² E / λ²"))
    return _resistance(profile, steel, _on_column_curve(profile, steel, elastic))


def can_twist(profile: Profile) -> bool:
    """Closed and solid sections do not, and SNI 1729 E4 exempts angles with b / t up to 20."""
    if profile.shape is Shape.ANGLE:
        return profile.section.depth / profile.section.web > 20
    return profile.shape in (*FLANGED, *STEMMED)


def coupled_stress(flexural: float, torsional: float, coupling: float) -> float:
    """Flexural-torsional buckling of a section with one axis of symmetry."""
    total = flexural + torsional
    return total / (2 * coupling) * (1 - math.sqrt(1 - 4 * flexural * torsional * coupling / total**2))


def twisting_stress(profile: Profile, steel: Steel, lengths: Pair, twist_length: float) -> Worked:
    """The elastic stress for torsional or flexural-torsional buckling."""
    torsional = _pure_torsion(profile, steel, twist_length)
    if profile.shape is Shape.H and not profile.flanges:
        return torsional.then(Step("Fe", torsional.value, "Pa", "Fet"))
    about_y, about_z = map(euler_stress, axis_slenderness(profile, lengths))
    y0, z0 = np.array(profile.shear_centre) / _polar_radius(profile)
    # An offset along y couples twist with bending about y, and one along z with bending about z.
    stiffness = np.array([about_y if y0 else np.inf, about_z if z0 else np.inf, torsional.value]) ** -0.5
    geometry = np.array([[1, 0, y0], [0, 1, z0], [y0, z0, 1]])
    least = 1 / np.linalg.eigvalsh(stiffness[:, None] * geometry * stiffness).max()
    cubic = "(Fe − Fey)(Fe − Fez)(Fe − Fet) = Fe² ((Fe − Fez)(y0/r0)² + (Fe − Fey)(z0/r0)²)"
    return torsional.then(
        Step("Fey", about_y, "Pa", "π² E / λy²"),
        Step("Fez", about_z, "Pa", "π² E / λz²"),
        Step("Fe", float(least), "Pa", cubic, Text("the least root that involves twist")),
    )


def torsional_resistance(profile: Profile, steel: Steel, lengths: Pair, twist_length: float) -> Worked:
    if profile.shape not in STEMMED or slender_factor(profile, steel).value < 1:
        elastic = twisting_stress(profile, steel, lengths, twist_length)
        return _resistance(profile, steel, _on_column_curve(profile, steel, elastic))
    torsional = _pure_torsion(profile, steel, twist_length)
    ratio = axis_slenderness(profile, lengths)[1 - profile.web_axis]
    flexural = critical_stress(euler_stress(ratio), steel).value
    coupling = 1 - (max(profile.shear_centre) / _polar_radius(profile)) ** 2
    formula = "(Fcs + Fet) / (2 Hs) (1 − √(1 − 4 Fcs Fet Hs / (Fcs + Fet)²))"
    stress = torsional.then(
        Step("λs", ratio, note=Text("about the axis of symmetry")),
        Step("Fcs", flexural, "Pa", note=Text("from the column curve at that slenderness")),
        Step("Hs", coupling, "", "1 − (y0² + z0²) / r0²"),
        Step("Fcr", coupled_stress(flexural, torsional.value, coupling), "Pa", formula),
    )
    return _resistance(profile, steel, stress)


def _polar_radius(profile: Profile) -> float:
    return math.hypot(*profile.shear_centre, *profile.radius)


def _pure_torsion(profile: Profile, steel: Steel, length: float) -> Worked:
    profile.require_known()
    section, radius = profile.section, _polar_radius(profile)
    stiffness = math.pi**2 * MODULUS * profile.warping / length**2 + steel.shear_modulus * section.torsion
    return worked(
        Step("Lt", length, "m", note=Text("between restraints against twist")),
        Step("G", steel.shear_modulus, "Pa"),
        Step("J", section.torsion, "m4"),
        Step("Iw", profile.warping, "m6"),
        Step("y0", profile.shear_centre[0], "m", note=Text("from the centroid to the shear centre")),
        Step("z0", profile.shear_centre[1], "m"),
        Step("r0", radius, "m", "√(y0² + z0² + (Iy + Iz) / A)"),
        Step("Fet", stiffness / (section.area * radius**2), "Pa", "(π² E Iw / Lt² + G J) / (A r0²)"),
    )


def _on_column_curve(profile: Profile, steel: Steel, elastic: Worked) -> Worked:
    slender = slender_factor(profile, steel)
    return elastic.then(*slender.steps, *critical_stress(elastic.value, steel, slender.value).steps)


def _resistance(profile: Profile, steel: Steel, stress: Worked) -> Worked:
    area, phi = profile.section.area, steel.phi_compression
    return stress.then(Step("A", area, "m2"), Step("φNn", phi * stress.value * area, "N", f"{phi:.2f} Fcr A"))
