"""Width-to-thickness limits (SNI 1729 Table B4.1), and the strength left to slender plates (E7)."""

import math
from functools import lru_cache
from typing import NamedTuple

from ifccheck.checking.rule import CannotCheck
from ifccheck.model.results import Step
from ifccheck.model.sections import Shape
from ifccheck.text import Text

from ..grade import MODULUS, MPA, Steel
from ..profile import FLANGED, SOLID, Profile
from .worked import Worked, worked

WIDEST_OUTSTAND = 60.0  # AISI S100 B1.1; the hot-rolled standards set no limit
DEEPEST_WEB = 260.0  # SNI 1729 F13.2


class Plate(NamedTuple):
    symbol: str
    ratio: float
    compact: float  # lambda_p in flexure
    noncompact: float  # lambda_r in flexure
    stocky: float  # lambda_r in uniform compression
    most: float  # where the methods for slender plates end

    @property
    def in_flexure(self) -> Text:
        if self.ratio <= self.compact:
            return Text("compact")
        return Text("noncompact") if self.ratio <= self.noncompact else Text("slender")

    @property
    def steps(self) -> tuple[Step, ...]:
        return (
            Step(self.symbol, self.ratio),
            Step("λp", self.compact, note=Text("limit of a compact plate")),
            Step("λr", self.noncompact, note=Text("limit of a noncompact plate")),
        )


@lru_cache(maxsize=4096)
def plates(profile: Profile, steel: Steel) -> tuple[Plate, ...]:
    """The web, stem or long leg, then the flange or short leg. A pipe has one plate and a solid bar none."""
    profile.require_known()
    depth, _, tw, tf = profile.plates
    (h, b), k = profile.clear, steel.k
    if profile.shape in SOLID:
        return ()
    if profile.shape is Shape.PIPE:
        return (Plate("D/t", depth / tw, 0.07 * k**2, 0.31 * k**2, 0.11 * k**2, 0.45 * k**2),)
    if profile.shape is Shape.BOX:
        return (
            Plate("h/tw", h / tw, 2.42 * k, 5.70 * k, 1.40 * k, DEEPEST_WEB),
            Plate("b/tf", b / tf, 1.12 * k, 1.40 * k, 1.40 * k, DEEPEST_WEB),
        )
    if profile.shape in FLANGED:
        return _web(h / tw, steel), flange(profile, steel, rolled=profile.rolled)
    if profile.shape is Shape.TEE:
        stem = Plate("H/tw", h / tw, 0.84 * k, 1.03 * k, 0.75 * k, WIDEST_OUTSTAND)
        return stem, flange(profile, steel, rolled=profile.rolled)
    leg = (
        0.54 * k,
        0.91 * k,
        0.45 * k if steel.by_1729 else 200 / math.sqrt(steel.fy / MPA),
        WIDEST_OUTSTAND,
    )
    return Plate("H/t", h / tw, *leg), Plate("B/t", b / tf, *leg)


def usable_plates(profile: Profile, steel: Steel) -> tuple[Plate, ...]:
    found = plates(profile, steel)
    if any(plate.ratio > plate.most for plate in found):
        raise CannotCheck(Text("Its plates are thinner than the steel formulas allow."))
    return found


def flange(profile: Profile, steel: Steel, *, rolled: bool) -> Plate:
    ratio, k, root = profile.clear[1] / profile.section.flange, steel.k, math.sqrt(steel.fy / MPA)
    if steel.by_1729:
        compact, noncompact, stocky = 0.38 * k, k, 0.56 * k
    else:
        compact, noncompact, stocky = 170 / root, 370 / math.sqrt(steel.first_yield(True) / MPA), 250 / root
    if not rolled:
        kc = web_restraint(profile)
        noncompact = 0.95 * math.sqrt(kc * MODULUS / max(0.7 * steel.fy, steel.first_yield(False)))
        stocky = 0.64 * k * math.sqrt(kc)
    return Plate("b/tf", ratio, compact, noncompact, stocky, WIDEST_OUTSTAND)


def _web(ratio: float, steel: Steel) -> Plate:
    k, root = steel.k, math.sqrt(steel.fy / MPA)
    limits = (3.76 * k, 5.70 * k, 1.49 * k) if steel.by_1729 else (1680 / root, 2550 / root, 665 / root)
    return Plate("h/tw", ratio, *limits, min(DEEPEST_WEB, 0.40 * k**2))


def web_restraint(profile: Profile) -> float:
    """kc: how well the web of a welded section holds its flange."""
    return min(max(4 / math.sqrt(profile.clear[0] / profile.section.web), 0.35), 0.76)


def effective_width(width: float, thickness: float, k: float, edge: float) -> float:
    """Of a slender plate held along both edges, at the yield stress. `edge` is 0.34, or 0.38 in a box."""
    return min(width, 1.92 * thickness * k * (1 - edge * k * thickness / width))


@lru_cache(maxsize=4096)
def slender_factor(profile: Profile, steel: Steel) -> Worked:
    """Q = Qs Qa, which is 1 where no plate is slender in compression."""
    found = usable_plates(profile, steel)
    if all(plate.ratio <= plate.stocky for plate in found):
        return worked(Step("Q", 1.0, note=Text("no plate is slender in compression")))
    ratios = [Step(plate.symbol, plate.ratio) for plate in found]
    outstands, held = _outstand_factor(profile, steel), _area_factor(profile, steel)
    return worked(
        *ratios,
        Step("Qs", outstands, note=Text("outstands, by SNI 1729 E7.1")),
        Step("Qa", held, note=Text("effective share of the area at the yield stress, by SNI 1729 E7.2")),
        Step("Q", outstands * held, "", "Qs Qa"),
    )


def _outstand_factor(profile: Profile, steel: Steel) -> float:
    if profile.shape in (Shape.BOX, Shape.PIPE):
        return 1.0
    (first, second), k = plates(profile, steel), steel.k
    if profile.shape in (Shape.ANGLE, Shape.DOUBLE_ANGLE):
        return _outstand(max(first.ratio, second.ratio) / k, 1.34, 0.76, 0.91, 0.53)
    if profile.rolled:
        factor = _outstand(second.ratio / k, 1.415, 0.74, 1.03, 0.69)
    else:
        factor = _outstand(second.ratio / k / math.sqrt(web_restraint(profile)), 1.415, 0.65, 1.17, 0.90)
    stem = _outstand(first.ratio / k, 1.908, 1.22, 1.03, 0.69) if profile.shape is Shape.TEE else 1.0
    return min(factor, stem)


def _outstand(slenderness: float, start: float, slope: float, elastic_from: float, elastic: float) -> float:
    return min(1.0, start - slope * slenderness) if slenderness < elastic_from else elastic / slenderness**2


def _area_factor(profile: Profile, steel: Steel) -> float:
    found = plates(profile, steel)
    if profile.shape is Shape.PIPE:
        return min(1.0, 0.038 * steel.k**2 / found[0].ratio + 2 / 3)
    is_box = profile.shape is Shape.BOX
    counts = (2, 2) if is_box else (int(profile.shape in FLANGED), 0)
    lost = sum(
        count * thickness * (width - effective_width(width, thickness, steel.k, 0.38 if is_box else 0.34))
        for count, plate, width, thickness in zip(
            counts, found, profile.clear, profile.plates[2:], strict=True
        )
        if count and plate.ratio > plate.stocky
    )
    return 1 - lost / profile.section.area
