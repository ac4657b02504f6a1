"""Shear and torsion: RSNI T-03 chapter 7 and SNI 1729 G2 to G7 and H3.

The shear that goes with bending about the MAJOR axis is Vz.
"""

import math
from functools import lru_cache

from ifccheck.model.results import Step
from ifccheck.model.sections import Shape
from ifccheck.text import Text

from ..grade import MODULUS, Steel
from ..profile import FLANGED, MAJOR, OPEN, SOLID, Profile
from .plates import usable_plates
from .worked import PHI, Worked, worked


def buckling_factor(slenderness: float, kv: float, steel: Steel) -> Step:
    """Cv, without tension-field action."""
    reach = steel.k * math.sqrt(kv) / slenderness
    if reach >= 1 / 1.10:
        return Step("Cv", 1.0, note=Text("it yields before it buckles"))
    if reach >= 1 / 1.37:
        return Step("Cv", 1.10 * reach, "", "1.10 √(kv E / fy) / (h/t)")
    factor = 1.51 if steel.by_1729 else 1.5
    return Step("Cv", factor * reach**2, "", f"{factor} kv E / (fy (h/t)²)")


def _shear_plates(profile: Profile, axis: int) -> tuple[int, float, float]:
    """How many plates carry the shear, and the length and thickness of each."""
    depth, width, tw, tf = profile.plates
    if profile.shape is Shape.ANGLE:
        return 1, width, tf
    if profile.shape is Shape.BOX:
        return 2, profile.clear[axis], (tw, tf)[axis]
    if axis == profile.web_axis:
        return (2 if profile.shape is Shape.DOUBLE_ANGLE else 1), depth, tw
    if profile.flanges:  # the stiffer one takes nearly all of it
        return 1, *max(profile.flanges, key=lambda plate: plate.thickness * plate.width**3)
    return (1 if profile.shape is Shape.TEE else 2), width, tf


def shear_buckling(profile: Profile, steel: Steel, axis: int, spacing: float | None = None) -> Worked:
    """The share of the shear yield stress that is reached. `spacing` is that of the web stiffeners."""
    plates = usable_plates(profile, steel)
    if profile.shape in SOLID:
        return worked(Step("Cv", 1.0))
    if profile.shape is Shape.PIPE:
        share = min(1.0, 0.78 * MODULUS / plates[0].ratio ** 1.5 / (0.6 * steel.fy))
        return worked(Step("D/t", plates[0].ratio), Step("Cv", share, "", "min(1, 1.3 E / (fy (D/t)^1.5))"))
    in_web = axis == profile.web_axis
    ratio = plates[0 if in_web or profile.shape is Shape.ANGLE else 1].ratio
    has_panels = in_web and profile.shape in FLANGED
    kv = Step("kv", 5.0 if has_panels or profile.shape is Shape.BOX else 1.2)
    if has_panels and spacing and (aspect := spacing / profile.clear[0]) <= min(3.0, (260 / ratio) ** 2):
        kv = Step("kv", 5 + 5 / aspect**2, "", "5 + 5 / (a/h)²", Text("a/h = {aspect:.2f}", aspect=aspect))
    found = worked(Step("h/t", ratio), kv, buckling_factor(ratio, kv.value, steel))
    if has_panels and spacing is None and found.value < 1:
        return found.assuming(
            Text("No stiffeners were found on this web. Give their spacing under [[steel.stiffeners]].")
        )
    return found


@lru_cache(maxsize=4096)
def shear_resistance(
    profile: Profile, steel: Steel, axis: int = MAJOR, spacing: float | None = None
) -> Worked:
    share, phi = shear_buckling(profile, steel, axis, spacing), PHI
    if profile.shape in (*SOLID, Shape.PIPE):
        part = 0.5 if profile.shape is Shape.PIPE else 2 / 3
        area = Step("Aw", part * profile.section.area, "m2", f"{part:.3g} A")
    else:
        count, length, thickness = _shear_plates(profile, axis)
        area = Step(
            "Aw", count * length * thickness, "m2", f"{count} × {1e3 * length:.4g} × {1e3 * thickness:.3g}"
        )
    if steel.by_1729 and profile.shape is Shape.H and profile.rolled and axis == MAJOR:
        phi = 1.0 if profile.clear[0] / profile.section.web <= 2.24 * steel.k else PHI
    return share.then(
        area, Step("φVn", phi * 0.6 * steel.fy * area.value * share.value, "N", f"{phi:.2f} × 0.6 fy Aw Cv")
    )


def shear_stress_per_force(profile: Profile, axis: int) -> Step:
    """The peak elastic shear stress that a unit force causes, as the area V / tau."""
    profile.require_known()
    section = profile.section
    if profile.shape in (*SOLID, Shape.PIPE):
        part = {Shape.PIPE: 0.5, Shape.CIRCLE: 0.75}.get(profile.shape, 2 / 3)
        return Step("Av", part * section.area, "m2", f"{part:.3g} A")
    if profile.shape is Shape.H and axis != MAJOR:
        count, width, thickness = _shear_plates(profile, axis)
        return Step("Av", count * width * thickness / 1.5, "m2", f"{count} B tf / 1.5")
    count, _, thickness = _shear_plates(profile, axis)
    if profile.shape is Shape.DOUBLE_ANGLE and axis != profile.web_axis:
        return Step("Av", 2 * section.width * thickness / 1.5, "m2", "2 B t / 1.5")
    return Step("Av", profile.inertia[axis] * count * thickness / profile.first_moment[axis], "m2", "I t / Q")


def torsion_modulus(profile: Profile) -> Step:
    """C in tau = T / C, for uniform torsion."""
    profile.require_known()
    depth, width, tw, tf = profile.plates
    if profile.shape in OPEN:
        return Step("C", profile.section.torsion / profile.thickness, "m3", "J / t")
    if profile.shape is Shape.BOX:
        corners = (
            (4 - math.pi) * (profile.section.root_radius + tw / 2) ** 2 if profile.section.root_radius else 0
        )
        return Step("C", 2 * ((depth - tf) * (width - tw) - corners) * min(tw, tf), "m3", "2 Am t")
    if profile.shape is Shape.RECTANGLE:
        return Step("C", (depth * width) ** 2 / (3 * depth + 1.8 * width), "m3", "H² B² / (3 H + 1.8 B)")
    return Step("C", 2 * profile.section.torsion / depth, "m3", "2 J / D")


def torsion_buckling(profile: Profile, steel: Steel) -> Step:
    """The share of the shear yield stress that the wall of a twisted tube reaches."""
    ratio = max((plate.ratio for plate in usable_plates(profile, steel)), default=0.0)
    if profile.shape is Shape.PIPE:
        return Step("Ct", min(1.0, steel.k**2 / ratio**1.5), "", "min(1, E / (fy (D/t)^1.5))")
    if profile.shape is not Shape.BOX or ratio <= 2.45 * steel.k:
        return Step("Ct", 1.0, note=Text("it yields before it buckles"))
    if ratio <= 3.07 * steel.k:
        return Step("Ct", 2.45 * steel.k / ratio, "", "2.45 √(E/fy) / (h/t)")
    return Step("Ct", 0.458 * (math.pi * steel.k / ratio) ** 2 / 0.6, "", "0.458 π² E / (0.6 fy (h/t)²)")


def torsion_resistance(profile: Profile, steel: Steel) -> Worked:
    modulus, share = torsion_modulus(profile), torsion_buckling(profile, steel)
    resistance = PHI * 0.6 * steel.fy * share.value * modulus.value
    return worked(modulus, share, Step("φTn", resistance, "N*m", "0.90 × 0.6 fy Ct C"))
