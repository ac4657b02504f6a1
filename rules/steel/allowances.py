"""What buckling leaves of a piece's allowable stresses under PPBBI.

PPBBI's own rules for buckling of plates and beams are replaced by reductions from the LRFD formulas.
"""

import math

from ifccheck.model.results import Step
from ifccheck.text import Text

from .formulas import allowable, compression, flexure, shear
from .formulas.plates import slender_factor
from .formulas.worked import Worked
from .grade import MODULUS
from .piece import Piece, shared
from .profile import MAJOR, MINOR

REDUCED = Text("Buckling lowers the allowable stress in the proportion that the LRFD formulas give.")


@shared
def buckling_factor(piece: Piece) -> Worked:
    profile, steel = piece.profile, piece.steel
    found = compression.slenderness(profile, piece.lengths).assuming(*piece.buckling_assumptions)
    if compression.can_twist(profile):
        twisting = compression.twisting_stress(profile, steel, piece.lengths, piece.twist_length)
        if (ratio := math.pi * math.sqrt(MODULUS / twisting.value)) > found.value:
            found = found.then(
                *twisting.steps, Step("λ", ratio, "", "π √(E / Fe)", Text("it buckles by twisting"))
            )
    omega, slender = allowable.omega(found.value, steel.fy), slender_factor(profile, steel)
    found = found.then(*omega.steps, *slender.steps, Step("ω'", omega.value / slender.value, "", "ω / Q"))
    return found.assuming(REDUCED) if slender.value < 1 else found


@shared
def local_share(piece: Piece, axis: int, sense: int) -> float:
    nominal = flexure.nominal_moment(piece.profile, piece.steel, axis, sense).value
    return min(1.0, nominal / (piece.steel.fy * piece.profile.elastic[axis]))


@shared
def shear_sections(piece: Piece) -> list[Step]:
    """Less whatever buckling takes."""
    profile, steel = piece.profile, piece.steel
    shares = [shear.shear_buckling(profile, steel, axis, piece.stiffeners).value for axis in (MAJOR, MINOR)]
    shares.append(shear.torsion_buckling(profile, steel).value)
    note = Text("reduced for shear buckling, by RSNI T-03 chapter 7")
    return [
        step
        if share == 1
        else Step(step.symbol, share * step.value, step.unit, f"{share:.3g} {step.formula}", note)
        for step, share in zip(allowable.shear_sections(profile), shares, strict=True)
    ]


@shared
def euler_load(piece: Piece, axis: int) -> float:
    ratio = compression.axis_slenderness(piece.profile, piece.lengths)[axis]
    return allowable.buckling_load(piece.profile.section.area, ratio)
