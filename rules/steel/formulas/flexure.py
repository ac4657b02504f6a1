"""The moment a cross-section can carry: RSNI T-03 chapter 7 and SNI 1729 F2 to F11."""

from functools import lru_cache

from ifccheck.checking.rule import CannotCheck
from ifccheck.model.results import Step
from ifccheck.model.sections import Shape
from ifccheck.text import Text

from ..grade import MODULUS, Steel
from ..profile import FLANGED, MAJOR, MINOR, SOLID, Profile
from . import girder
from .plates import Plate, effective_width, flange, usable_plates, web_restraint
from .worked import Worked, between, worked

POSITIVE, NEGATIVE = 0, 1  # the sense of a moment


def flange_is_compressed(profile: Profile, axis: int, sense: int) -> bool:
    """Of a tee or double angle, bent in the plane of its stem."""
    return axis == profile.web_axis and profile.reach[axis][sense] < profile.reach[axis][1 - sense]


def plastic_moment(profile: Profile, steel: Steel, axis: int, sense: int = POSITIVE) -> Worked:
    """What a compact, restrained section carries. The tip of a stem in compression may only just yield."""
    profile.require_known()
    elastic, plastic = profile.elastic[axis], profile.plastic[axis]
    most = 1.6 if steel.by_1729 and profile.shape is not Shape.ANGLE else 1.5
    if profile.shape in (Shape.TEE, Shape.DOUBLE_ANGLE) and not flange_is_compressed(profile, axis, sense):
        most = 1.0
    moment = Step("Mp", steel.fy * min(plastic, most * elastic), "N*m", f"fy min(Z, {most} S)")
    return worked(Step("S", elastic, "m3"), Step("Z", plastic, "m3"), moment)


@lru_cache(maxsize=4096)
def nominal_moment(profile: Profile, steel: Steel, axis: int, sense: int = POSITIVE) -> Worked:
    """Mn from yielding and local buckling."""
    plates, full = usable_plates(profile, steel), plastic_moment(profile, steel, axis, sense)
    if profile.shape in SOLID:
        return full.then(Step("Mn", full.value, "N*m", "Mp"))
    if profile.shape is Shape.PIPE:
        return _pipe(profile, steel, plates[0], full)
    if profile.shape is Shape.BOX:
        return _box(profile, steel, axis, full)
    if profile.flanges and axis == MAJOR:
        return girder.nominal_moment(profile, steel, sense)
    if profile.shape in FLANGED:
        return _flanged(profile, steel, axis, full)
    return _outstands(profile, steel, axis, sense, full)


def has_thin_web(profile: Profile, steel: Steel) -> bool:
    web = usable_plates(profile, steel)[0]
    return web.ratio > web.compact


def girder_modulus(profile: Profile, steel: Steel) -> Worked:
    """Rpg S of SNI 1729 F5, which is also safe for a web that is only noncompact."""
    _, width, tw, tf = profile.plates
    web, share = usable_plates(profile, steel)[0], profile.clear[0] * tw / (width * tf)
    if profile.shape is not Shape.H or share > 10:
        raise CannotCheck(Text("Its web is not compact, and it lies outside the formulas for plate girders."))
    factor = min(1.0, 1 - share / (1200 + 300 * share) * (web.ratio - web.noncompact))
    return worked(
        *web.steps,
        Step("aw", share, "", "h tw / (B tf)"),
        Step("Rpg", factor, "", "min(1, 1 − aw (h/tw − λr) / (1200 + 300 aw))"),
        Step("Se", factor * profile.elastic[MAJOR], "m3", "Rpg S"),
    )


def _flanged(profile: Profile, steel: Steel, axis: int, full: Worked) -> Worked:
    modulus, symbol = profile.elastic[axis], "S"
    if axis == MAJOR and has_thin_web(profile, steel):
        girder = girder_modulus(profile, steel)
        modulus, symbol = girder.value, "Se"
        full = worked(full.steps[0], *girder.steps, Step("Mp", steel.fy * modulus, "N*m", "fy Se"))
    plate = flange(profile, steel, rolled=profile.rolled or axis == MINOR)
    if plate.ratio <= plate.compact:
        return full.then(*plate.steps, Step("Mn", full.value, "N*m", "Mp"))
    stress = steel.first_yield(profile.rolled)
    first = stress * modulus
    if plate.ratio <= plate.noncompact:
        moment = between(plate.ratio, (plate.compact, full.value), (plate.noncompact, first))
        formula = "Mp − (Mp − Mr)(b/tf − λp) / (λr − λp)"
    elif steel.by_1729:
        factor = 0.69 if axis == MINOR else 0.9 * web_restraint(profile)
        moment, formula = factor * MODULUS * modulus / plate.ratio**2, f"{factor:.3g} E {symbol} / (b/tf)²"
    else:
        moment, formula = first * (plate.noncompact / plate.ratio) ** 2, "Mr (λr / (b/tf))²"
    return full.then(
        *plate.steps,
        first_yield_step(steel, profile.rolled),
        Step("Mr", first, "N*m", f"fL {symbol}"),
        Step("Mn", moment, "N*m", formula),
    )


def first_yield_step(steel: Steel, rolled: bool) -> Step:
    formula = "0.7 fy" if steel.by_1729 else f"fy − {70 if rolled else 115} MPa"
    return Step("fL", steel.first_yield(rolled), "Pa", formula)


def _pipe(profile: Profile, steel: Steel, wall: Plate, full: Worked) -> Worked:
    modulus, moment, formula = profile.elastic[MAJOR], full.value, "Mp"
    if wall.ratio > wall.noncompact:
        moment, formula = 0.33 * MODULUS / wall.ratio * modulus, "0.33 E S / (D/t)"
    elif wall.ratio > wall.compact:
        moment = min(moment, (0.021 * MODULUS / wall.ratio + steel.fy) * modulus)
        formula = "min(Mp, (0.021 E / (D/t) + fy) S)"
    return full.then(*wall.steps, Step("Mn", moment, "N*m", formula))


def _box(profile: Profile, steel: Steel, axis: int, full: Worked) -> Worked:
    thicknesses, k = profile.plates[2:], steel.k
    web, wide, thick = profile.clear[axis] / thicknesses[axis], profile.clear[1 - axis], thicknesses[1 - axis]
    if web > 5.70 * k:
        raise CannotCheck(Text("The formulas for a box do not cover slender webs."))
    first = steel.fy * profile.elastic[axis]
    if wide / thick > 1.40 * k:
        # The buckled strip is taken from both flanges, which keeps the neutral axis and errs low.
        reach, lost = max(profile.reach[axis]), 2 * thick * (wide - effective_width(wide, thick, k, 0.38))
        by_flange = steel.fy * (profile.inertia[axis] - lost * (reach - thick / 2) ** 2) / reach
        formula = "fy (I − 2 (b − be) t (c − t/2)²) / c"
    else:
        by_flange = full.value - (full.value - first) * (3.57 * wide / thick / k - 4.0)
        formula = "Mp − (Mp − fy S)(3.57 (b/t) √(fy/E) − 4.0)"
    by_web = full.value - (full.value - first) * (0.305 * web / k - 0.738)
    return full.then(
        Step("b/t", wide / thick),
        Step("Mf", by_flange, "N*m", formula),
        Step("h/t", web),
        Step("Mw", by_web, "N*m", "Mp − (Mp − fy S)(0.305 (h/t) √(fy/E) − 0.738)"),
        Step("Mn", min(full.value, by_flange, by_web), "N*m", "min(Mp, Mf, Mw)"),
    )


def _outstands(profile: Profile, steel: Steel, axis: int, sense: int, full: Worked) -> Worked:
    """Tees and angles: whichever plate has its tip or its whole width in compression may buckle."""
    stem, table = usable_plates(profile, steel)
    if profile.shape is Shape.ANGLE:
        plate, modulus = stem, profile.elastic[axis]
    else:
        in_stem = axis == profile.web_axis and not flange_is_compressed(profile, axis, sense)
        plate, modulus = stem if in_stem else table, profile.inertia[axis] / profile.reach[axis][sense]
    if plate.ratio <= plate.compact:
        return full.then(*plate.steps, Step("Mn", full.value, "N*m", "Mp"))
    relative, ratio = plate.ratio / steel.k, f"({plate.symbol})"
    if plate.ratio > plate.noncompact:
        factor = 0.71 if profile.shape is not Shape.TEE else 0.69
        factor = min(factor, 0.7 * (plate.noncompact / steel.k) ** 2) if plate.symbol == "b/tf" else factor
        moment, formula = factor * MODULUS * modulus / plate.ratio**2, f"{factor:.3g} E Sc / {ratio}²"
    elif profile.shape is Shape.TEE and plate is table:
        moment = between(
            plate.ratio, (plate.compact, full.value), (plate.noncompact, 0.7 * steel.fy * modulus)
        )
        formula = "Mp − (Mp − 0.7 fy Sc)(b/tf − λp) / (λr − λp)"
    else:
        start, slope = (2.55, 1.84) if profile.shape is Shape.TEE else (2.43, 1.72)
        moment = steel.fy * modulus * (start - slope * relative)
        formula = f"fy Sc ({start} − {slope} {ratio} √(fy/E))"
    return full.then(
        *plate.steps,
        Step("Sc", modulus, "m3", note=Text("to the compressed edge")),
        Step("Mn", min(full.value, moment), "N*m", f"min(Mp, {formula})"),
    )
