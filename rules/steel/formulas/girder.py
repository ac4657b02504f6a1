"""Major-axis bending of an I-section with unequal flanges: SNI 1729 F4, and F5 where the web is slender."""

import math
from functools import lru_cache
from typing import NamedTuple

from ifccheck.checking.rule import CannotCheck
from ifccheck.model.results import Step
from ifccheck.text import Text

from ..grade import MODULUS, Steel
from ..profile import MAJOR, Profile
from .plates import web_restraint
from .worked import Worked, between, worked

SMALL_FLANGE = 0.23  # Iyc / Iy up to which the web adds no plastic reserve, and J is not counted


class Compressed(NamedTuple):
    """The section as one sense of the moment finds it."""

    full: Worked  # the moment at which the compression flange yields
    tension: Step  # and that for the tension flange
    modulus: float  # Sxc, less what a slender web sheds
    first_yield: float  # FL
    radius: float  # rt
    twist: float  # J / (Sxc ho)


@lru_cache(maxsize=4096)
def compressed(profile: Profile, steel: Steel, sense: int) -> Compressed:
    section, fy, (width, thickness) = profile.section, steel.fy, profile.flanges[sense]
    near, far = profile.reach[MAJOR][sense], profile.reach[MAJOR][1 - sense]
    sc, st = section.iy / near, section.iy / far
    hc = 2 * (near - thickness)
    share, aw = thickness * width**3 / 12 / section.iz, hc * section.web / (width * thickness)
    if not 0.1 <= share <= 0.9 or not 0 < aw <= 10:
        raise CannotCheck(Text("Its flanges are too unequal, or too small, for the formulas for I-sections."))
    ratio, slender = hc / section.web, 5.70 * steel.k
    given = (
        Step("Sxc", sc, "m3", note=Text("to the compressed edge")),
        Step("Sxt", st, "m3"),
        Step("hc/tw", ratio),
        Step("λrw", slender, "", "5.70 √(E/fy)"),
        Step("aw", aw, "", "hc tw / (bfc tfc)"),
    )
    radius = width / math.sqrt(12 + 2 * aw)
    if ratio > slender:
        shed = 1 - aw / (1200 + 300 * aw) * (ratio - slender)
        factor = Step("Rpg", shed, "", "1 − aw (hc/tw − λrw) / (1200 + 300 aw)")
        full = worked(*given, factor, Step("Mp", shed * fy * sc, "N*m", "Rpg fy Sxc"))
        first = min(0.7 * fy, steel.first_yield(False))
        return Compressed(full, Step("Mt", fy * st, "N*m", "fy Sxt"), shed * sc, first, radius, 0.0)

    plastic = fy * min(profile.plastic[MAJOR], (1.6 if steel.by_1729 else 1.5) * sc)
    hp = min(max(section.area - 2 * width * thickness, 1e-9) / section.web, 2 * profile.clear[0])
    compact = min(hc / hp * steel.k / (0.54 * plastic / (fy * min(sc, st)) - 0.09) ** 2, slender)

    def plastified(modulus: float) -> float:
        most = plastic / (fy * modulus)
        if share <= SMALL_FLANGE:
            return min(1.0, most)
        return most if ratio <= compact else min(most, between(ratio, (compact, most), (slender, 1.0)))

    full = worked(
        *given,
        Step("λpw", compact, "", "min(λrw, (hc/hp) √(E/fy) / (0.54 Z / S − 0.09)²)"),
        Step("Rpc", plastified(sc), note=Text("plastic reserve of the web, by SNI 1729 F4")),
        Step("Rpt", plastified(st)),
        Step("Mp", plastified(sc) * fy * sc, "N*m", "Rpc fy Sxc"),
    )
    first = min(fy * min(max(st / sc, 0.5), 0.7), steel.first_yield(False))
    twist = section.torsion / (sc * profile.flange_centres) if share > SMALL_FLANGE else 0.0
    return Compressed(
        full, Step("Mt", plastified(st) * fy * st, "N*m", "Rpt fy Sxt"), sc, first, radius, twist
    )


def nominal_moment(profile: Profile, steel: Steel, sense: int) -> Worked:
    """The least of either flange yielding and the compressed one buckling locally."""
    found, (width, thickness) = compressed(profile, steel, sense), profile.flanges[sense]
    ratio, kc = width / (2 * thickness), web_restraint(profile)
    compact, noncompact = (
        0.38 * steel.k,
        0.95 * math.sqrt(kc * MODULUS / max(found.first_yield, 0.7 * steel.fy)),
    )
    if ratio <= compact:
        local = Step("Mf", found.full.value, "N*m", "Mp")
    elif ratio <= noncompact:
        moment = between(ratio, (compact, found.full.value), (noncompact, found.first_yield * found.modulus))
        local = Step("Mf", moment, "N*m", "Mp − (Mp − fL Se)(b/tf − λp) / (λr − λp)")
    else:
        stress = min(0.9 * MODULUS * kc / ratio**2, found.first_yield)
        local = Step("Mf", stress * found.modulus, "N*m", "min(0.9 E kc / (b/tf)², fL) Se")
    return found.full.then(
        *_stress_steps(found),
        Step("b/tf", ratio),
        Step("λp", compact),
        Step("λr", noncompact),
        local,
        found.tension,
        Step("Mn", min(found.full.value, local.value, found.tension.value), "N*m", "min(Mp, Mf, Mt)"),
    )


def buckling_moment(profile: Profile, steel: Steel, length: float, sense: int) -> Worked:
    found = compressed(profile, steel, sense)
    radius, j, strain = found.radius, found.twist, found.first_yield / MODULUS
    plastic = 1.1 * radius * steel.k
    inelastic = 1.95 * radius / strain * math.sqrt(j + math.sqrt(j**2 + 6.76 * strain**2))
    if length <= plastic:
        moment = Step("Mb", found.full.value, "N*m", "Mp")
    elif length <= inelastic:
        value = between(length, (plastic, found.full.value), (inelastic, found.first_yield * found.modulus))
        moment = Step("Mb", value, "N*m", "Mp − (Mp − fL Se)(Lb − Lp) / (Lr − Lp)")
    else:
        squared = (length / radius) ** 2
        value = found.modulus * math.pi**2 * MODULUS / squared * math.sqrt(1 + 0.078 * j * squared)
        moment = Step("Mb", value, "N*m", "Se π² E / (Lb/rt)² √(1 + 0.078 j (Lb/rt)²)")
    return found.full.then(
        *_stress_steps(found),
        Step("Lb", length, "m", note=Text("between restraints to the compressed edge")),
        Step("rt", radius, "m", "bfc / √(12 (1 + aw / 6))"),
        Step("j", j, "", "J / (Sxc ho)" if j else ""),
        Step("Lp", plastic, "m", "1.1 rt √(E/fy)"),
        Step("Lr", inelastic, "m", "1.95 rt (E / fL) √(j + √(j² + 6.76 (fL / E)²))"),
        moment,
    )


def _stress_steps(found: Compressed) -> tuple[Step, Step]:
    return (
        Step("Se", found.modulus, "m3", note=Text("Sxc, times Rpg where the web is slender")),
        Step("fL", found.first_yield, "Pa", note=Text("the yield stress less the residual stress")),
    )
