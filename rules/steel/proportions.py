"""Limits on a member's proportions: its slenderness, and the thinness of its plates."""

import numpy as np

from ifccheck.model.effects import MY, MZ, N
from ifccheck.model.quantities import format_number
from ifccheck.model.results import Step
from ifccheck.model.roles import Role
from ifccheck.model.sections import Shape
from ifccheck.text import Text

from .bar import Bar
from .formulas.plates import plates
from .formulas.worked import worked
from .grade import Steel
from .outcome import Outcome, compared
from .piece import Piece, shared
from .profile import MAJOR, MINOR, Profile
from .settings import Standard
from .usage import Usages

BEAMS = frozenset({Role.GIRDER, Role.STRINGER, Role.CROSS_BEAM, Role.PIER_HEAD, Role.DECK, Role.SLAB})
# Rigid joints put some axial force in every beam. It is a strut from this share of its Euler load.
STRUT_FROM = 0.05
STRUT_LIMITS = {Standard.T03: 140.0, Standard.SNI_1729: 200.0, Standard.PPBBI: 200.0}


def slenderness(usages: Usages) -> Outcome | None:
    return strut_slenderness(usages) or tie_slenderness(usages)


def strut_slenderness(usages: Usages) -> Outcome | None:
    bar = usages.bar
    if not bar.acting[1][N]:
        return None
    euler = np.minimum(usages.buckling_load(MAJOR), usages.buckling_load(MINOR))
    if bar.member.role in BEAMS and (usages.push / euler).max() < STRUT_FROM:
        return None
    what = Text("The slenderness of this compression member")
    return _most_slender(bar, what, STRUT_LIMITS[bar.standard], factored=True)


def tie_slenderness(usages: Usages) -> Outcome | None:
    """Rods are exempt."""
    bar = usages.bar
    if not bar.acting[0][N] or bar.member.role in BEAMS or usages.shapes == {Shape.CIRCLE}:
        return None
    limit = 300.0 if bar.member.role is Role.BRACING or bar.standard is Standard.SNI_1729 else 240.0
    return _most_slender(bar, Text("The slenderness of this tension member"), limit, factored=False)


def _most_slender(bar: Bar, what: str, limit: float, *, factored: bool) -> Outcome:
    outcomes = {piece: _slenderness(piece, what, limit, factored) for piece in bar.pieces}
    piece = max(outcomes, key=lambda piece: outcomes[piece].demand)
    return outcomes[piece]._replace(station=bar.first_station(piece))


@shared
def _slenderness(piece: Piece, what: str, limit: float, factored: bool) -> Outcome:
    factors = [stretch.factor if factored else 1.0 for stretch in piece.buckling]
    ratios = [factors[axis] * piece.buckling[axis].length / piece.profile.radius[axis] for axis in (0, 1)]
    axis = ratios.index(max(ratios))
    found = worked(
        Step("L", piece.buckling[axis].length, "m", note=Text("between restraints")),
        Step("K", factors[axis]),
        Step(("ry", "rz")[axis], piece.profile.radius[axis], "m"),
        Step("λ", ratios[axis], "", f"K L / {('ry', 'rz')[axis]}"),
    ).assuming(*piece.buckling[axis].assumptions)
    return Outcome(found.value, limit, "", compared(what, found.value, limit, ""), found, uses_grade=False)


def compactness(usages: Usages) -> Outcome | None:
    """Being slender is no failure, since the strength rules allow for it. Being past their range is."""
    bar = usages.bar
    outcomes = {piece: found for piece in bar.pieces if (found := _compactness(piece.profile, piece.steel))}
    if not outcomes or not bar.carries(N, MY, MZ):
        return None
    piece = max(outcomes, key=lambda piece: outcomes[piece].ratio)
    return outcomes[piece]._replace(station=bar.first_station(piece))


@shared
def _compactness(profile: Profile, steel: Steel) -> Outcome | None:
    if not (own := list(plates(profile, steel))):
        return None
    plate = max(own, key=lambda plate: plate.ratio / plate.most)
    weakest = max(own, key=lambda other: (other.ratio > other.noncompact, other.ratio > other.compact))
    message = Text(
        "The section is {flexure} in flexure and {compression} in compression. "
        "Its {symbol} is {ratio}, and the strength formulas hold up to {most}.",
        flexure=weakest.in_flexure,
        compression=Text("slender")
        if any(other.ratio > other.stocky for other in own)
        else Text("not slender"),
        symbol=plate.symbol,
        ratio=format_number(plate.ratio),
        most=format_number(plate.most),
    )
    note = Text("limit of a plate that is not slender in compression")
    steps = [step for other in own for step in (*other.steps, Step("λs", other.stocky, note=note))]
    return Outcome(plate.ratio, plate.most, "", message, worked(*steps))
