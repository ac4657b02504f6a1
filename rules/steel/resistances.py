"""The LRFD design resistances of a piece, with their working."""

from ifccheck.model.results import Step
from ifccheck.text import Text

from .formulas import compression, flexure, lateral, shear, tension
from .formulas.worked import PHI, Worked
from .grade import ultimate_stress
from .piece import Piece, shared
from .profile import MAJOR, OPEN, profile_of


@shared
def yielding(piece: Piece) -> Worked:
    return tension.yield_resistance(piece.profile.section.area, piece.steel.fy)


@shared
def fracture(piece: Piece, guessing: bool) -> Worked:
    nets, fu = (net for net in piece.nets if guessing or not net.is_guess), ultimate_stress(piece.material)
    area, lag = min((net[:2] for net in nets), key=lambda net: net[0].value * net[1].value)
    found = tension.fracture_resistance(area.value, lag.value, fu)
    steps = (*area.steps, *lag.steps, found.steps[0], found.steps[-1])
    return Worked(found.value, steps, area.assumptions + lag.assumptions)


@shared
def flexural_buckling(piece: Piece) -> Worked:
    found = compression.flexural_resistance(piece.profile, piece.steel, piece.lengths)
    return found.assuming(*piece.buckling_assumptions)


@shared
def twisting(piece: Piece) -> Worked:
    if not compression.can_twist(piece.profile):
        return flexural_buckling(piece)
    found = compression.torsional_resistance(piece.profile, piece.steel, piece.lengths, piece.twist_length)
    return found.assuming(*piece.buckling_assumptions)


@shared
def euler_load(piece: Piece, axis: int) -> float:
    ratio = compression.axis_slenderness(piece.profile, piece.lengths)[axis]
    return compression.euler_stress(ratio) * piece.profile.section.area


@shared
def moment(piece: Piece, axis: int, sense: int) -> Worked:
    nominal = flexure.nominal_moment(piece.profile, piece.steel, axis, sense)
    return nominal.then(Step("φMn", PHI * nominal.value, "N*m", "0.90 Mn"))


@shared
def buckling_moment(piece: Piece, sense: int) -> Worked:
    """Where the section changes between restraints, all of it buckles at the least stress of any."""
    profile, stretch = piece.profile, piece.unbraced[sense]
    if not lateral.can_tip(profile):
        full = flexure.plastic_moment(profile, piece.steel, MAJOR, sense)
        return full.then(Step("Mb", full.value, "N*m", "Mp"))
    found = lateral.buckling_moment(profile, piece.steel, stretch.effective, sense).assuming(
        *stretch.assumptions
    )
    others = (profile_of(section, profile.rolled) for section in stretch.sections)
    stresses = [
        lateral.buckling_moment(other, piece.steel, stretch.effective, sense).value / other.elastic[MAJOR]
        for other in others
        if other.shape is profile.shape and lateral.can_tip(other)
    ]
    if not stresses or min(stresses) * profile.elastic[MAJOR] > 0.999 * found.value:
        return found
    least = Step("Fb", min(stresses), "Pa", note=Text("the least Mb / S between these restraints"))
    return found.then(least, Step("Mb", least.value * profile.elastic[MAJOR], "N*m", "Fb S"))


@shared
def tipping(piece: Piece, sense: int) -> tuple[float, float, bool]:
    """Mb, the Mp that caps it, and whether the shape of the moment diagram may raise it."""
    uniform, ceiling = buckling_moment(piece, sense).value, lateral.ceiling(piece.profile, piece.steel, sense)
    return uniform, ceiling, uniform < ceiling and lateral.gains_from_gradient(piece.profile)


@shared
def shear_force(piece: Piece, axis: int) -> Worked:
    return shear.shear_resistance(piece.profile, piece.steel, axis, piece.stiffeners)


@shared
def torque(piece: Piece) -> Worked:
    return with_warping_note(piece, shear.torsion_resistance(piece.profile, piece.steel))


def with_warping_note(piece: Piece, found: Worked) -> Worked:
    if piece.profile.shape not in OPEN:
        return found
    return found.assuming(Text("Loads pass through the shear centre, and the section is free to warp."))
