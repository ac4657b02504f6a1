"""Steel as a standard sees it."""

import math
from dataclasses import dataclass

from ifccheck.checking.rule import CannotCheck
from ifccheck.model.arrays import GRAVITY
from ifccheck.model.materials import Material
from ifccheck.model.notes import Need
from ifccheck.text import Text

from .settings import Standard

MPA = 1e6
MODULUS = 200e9
KGF_PER_CM2 = GRAVITY * 1e4
ALLOWABLE_MODULUS = 2.1e6 * KGF_PER_CM2
THICKEST = 0.040  # that a grade with one yield stress covers
GAUGING = 0.0002  # a 16 mm plate may measure this much more
STRONGEST_IN_PPBBI = 365 * MPA  # BJ 52 and its like

NEED_GRADE = Need(
    "steel-grade",
    Text("steel grade"),
    "elements",
    'grade = "BJ 37"',
    Text("Put the grade in the material's name, such as BJ 37, SS400 or S355."),
)
NEED_YIELD = Need("steel-yield", Text("yield stress of thick steel"), "elements", 'fy = "215 MPa"')
NEED_STRENGTH = Need("steel-strength", Text("tensile strength of the steel"), "elements", 'fu = "370 MPa"')
NEED_STANDARD = Need("steel-standard", Text("steel standard"), "steel", 'standard = "RSNI T-03"')


@dataclass(frozen=True)
class Steel:
    """Under PPBBI, the formulas of RSNI T-03 say how much buckling takes from the allowable stress."""

    fy: float
    standard: Standard = Standard.T03

    @property
    def by_1729(self) -> bool:
        return self.standard is Standard.SNI_1729

    @property
    def shear_modulus(self) -> float:
        return 77.2e9 if self.by_1729 else 80e9

    @property
    def k(self) -> float:
        return math.sqrt(MODULUS / self.fy)

    @property
    def phi_compression(self) -> float:
        return 0.90 if self.by_1729 else 0.85

    def first_yield(self, rolled: bool) -> float:
        """The yield stress less the residual stress."""
        return 0.7 * self.fy if self.by_1729 else self.fy - (70 if rolled else 115) * MPA


def yield_stress(material: Material, thickness: float, *, given: bool = False) -> float:
    """Of a plate this thick. A yield stress that was `given` as a number holds at any thickness."""
    if material.fy is None:
        raise CannotCheck(Text("Its steel grade is not known."), NEED_GRADE)
    if given:
        return material.fy
    for limit, fy in material.fy_by_thickness or ((THICKEST, material.fy),):
        if thickness <= limit + GAUGING:
            return fy
    reason = Text(
        "The yield stress of {grade} is not known for steel {thickness:.0f} mm thick.",
        grade=material.grade or material.name,
        thickness=1000 * thickness,
    )
    raise CannotCheck(reason, NEED_YIELD)


def ultimate_stress(material: Material) -> float:
    if material.fy is None:
        raise CannotCheck(Text("Its steel grade is not known."), NEED_GRADE)
    if material.fu is None:
        raise CannotCheck(Text("The tensile strength of its steel is not known."), NEED_STRENGTH)
    return material.fu


def nominal_yield(fy: float) -> float:
    """PPBBI counts 1 MPa as 10 kgf/cm2."""
    return 10 * fy / MPA * KGF_PER_CM2


def allowable_stress(fy: float) -> float:
    if fy > STRONGEST_IN_PPBBI:
        raise CannotCheck(Text("PPBBI has no allowable stress for steel stronger than BJ 52."), NEED_STANDARD)
    return nominal_yield(fy) / 1.5
