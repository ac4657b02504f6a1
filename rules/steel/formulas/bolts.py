"""Bearing-type bolts in standard holes: RSNI T-03 chapter 11, SNI 1729 J3 and J4.3, and PPBBI."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ifccheck.checking.rule import CannotCheck
from ifccheck.model.arrays import Floats
from ifccheck.model.notes import Need
from ifccheck.model.results import Step
from ifccheck.text import Text

from ..grade import KGF_PER_CM2, MPA
from ..settings import Edges, Standard
from .worked import Worked, worked

PHI = 0.75
PRYING = 1.3  # on the tension in a bolt, for the bending of the plate it holds
NEED_GRADE = Need(
    "bolt-grade",
    Text("bolt grade"),
    "steel",
    'bolts = [{ name = "*", grade = "8.8" }]',
    Text("Put the grade in the bolt's standard or name, such as 8.8, A325 or F10T."),
)
NEED_SIZE = Need("bolt-size", Text("bolt diameter"), "steel", 'bolts = [{ name = "*", diameter = "20 mm" }]')


class Grade(NamedTuple):
    fu: float  # MPa
    fy: float
    shear: float  # Fnv and Fnt of SNI 1729 Table J3.2, with the thread in the shear plane
    tension: float


def _by_class(fu: float, fy: float) -> Grade:
    return Grade(fu, fy, 0.45 * fu, 0.75 * fu)


GRADES = {
    "4.6": _by_class(400, 240),
    "A307": Grade(414, 240, 188, 310),
    "4.8": _by_class(400, 320),
    "5.6": _by_class(500, 300),
    "5.8": _by_class(500, 400),
    "6.8": _by_class(600, 480),
    "F8T": _by_class(800, 640),
    "8.8": Grade(830, 640, 372, 620),
    "A325": Grade(830, 560, 372, 620),
    "F10T": _by_class(1000, 900),
    "10.9": Grade(1000, 900, 457, 780),
    "A490": Grade(1000, 900, 457, 780),
    "12.9": Grade(1000, 900, 457, 780),  # the standards credit nothing above 10.9
}
_SIZES = (12, 16, 20, 22, 24, 27, 30, 36)
_CORE_SHARES = np.array([76.2, 144, 225, 282, 324, 427, 519, 759]) / (np.pi / 4 * np.array(_SIZES) ** 2)
_LEAST_EDGES = (19, 22, 26, 28, 30, 34, 38, 46)  # SNI 1729 Table J3.4M


@dataclass(frozen=True)
class Bolt:
    standard: Standard
    size: float | None
    grade: str | None = None
    given_hole: float | None = None
    given_allowable: float | None = None

    @property
    def diameter(self) -> float:
        if self.size is None:
            raise CannotCheck(Text("The diameter of the bolts is not known."), NEED_SIZE)
        return self.size

    @property
    def area(self) -> float:
        return math.pi * self.diameter**2 / 4

    @property
    def hole(self) -> float:
        small = self.diameter < (0.0221 if self.standard is Standard.SNI_1729 else 0.0241)
        return max(self.given_hole or self.diameter + (0.002 if small else 0.003), self.diameter)

    @property
    def strength(self) -> Grade:
        if self.grade not in GRADES:
            raise CannotCheck(Text("The grade of the bolts is not known."), NEED_GRADE)
        return GRADES[self.grade]

    @property
    def allowable(self) -> float:
        """PPBBI's basic stress. High-strength bolts have the 1225 kgf/cm2 of A325 in shear."""
        return self.given_allowable or (1225 / 0.6 if self.strength.fu >= 830 else 1600) * KGF_PER_CM2


def spacing_limits(bolt: Bolt, thickness: float) -> tuple[Step, Step]:
    d = bolt.diameter
    least = Step("smin", 2.5 * d, "m", "2.5 d")
    if bolt.standard is Standard.PPBBI:
        return least, Step("smax", min(7 * d, 14 * thickness), "m", "min(7 d, 14 t)")
    if bolt.standard is Standard.T03:
        return least, Step("smax", min(15 * thickness, 0.2), "m", "min(15 t, 200 mm)")
    return Step("smin", 8 / 3 * d, "m", "8 d / 3"), Step(
        "smax", min(24 * thickness, 0.305), "m", "min(24 t, 305 mm)"
    )


def edge_limits(bolt: Bolt, thickness: float, edges: Edges = "machine_cut") -> tuple[Step, Step]:
    d = bolt.diameter
    if bolt.standard is Standard.PPBBI:
        return Step("emin", 1.5 * d, "m", "1.5 d"), Step(
            "emax", min(3 * d, 6 * thickness), "m", "min(3 d, 6 t)"
        )
    most = Step("emax", min(12 * thickness, 0.15), "m", "min(12 t, 150 mm)")
    if bolt.standard is Standard.T03:
        factor = {"sheared": 1.75, "machine_cut": 1.5, "rolled": 1.25}[edges]
        return Step("emin", factor * d, "m", f"{factor} d"), most
    least = max(float(np.interp(1e3 * d, _SIZES, _LEAST_EDGES)) / 1e3, 1.25 * d)
    return Step("emin", least, "m", note=Text("from SNI 1729 Table J3.4M")), most


def shear_resistance(bolt: Bolt, joint_length: float = 0.0, packing: float = 0.0) -> Worked:
    """Of one shear plane, through the thread."""
    size, area = Step("d", bolt.diameter, "m"), Step("Ab", bolt.area, "m2", "π d² / 4")
    if bolt.standard is Standard.PPBBI:
        basic = Step("σb", bolt.allowable, "Pa", note=Text("basic allowable stress of the bolt"))
        found = worked(size, area, basic, Step("Rv", 0.6 * basic.value * area.value, "N", "0.6 σb Ab"))
    elif bolt.standard is Standard.T03:
        core, fu = _core_area(bolt), bolt.strength.fu * MPA
        kr = min(max(1.075 - joint_length / 4, 0.75), 1.0)
        found = worked(
            size,
            Step("Ac", core, "m2"),
            Step("fuf", fu, "Pa", note=bolt.grade or ""),
            Step("Lj", joint_length, "m"),
            Step("kr", kr, "", "1.075 − Lj / 4000 mm, between 0.75 and 1"),
            Step("Rv", PHI * 0.62 * fu * kr * core, "N", "0.75 × 0.62 fuf kr Ac"),
        )
    else:
        stress = bolt.strength.shear * MPA * (0.833 if joint_length > 0.965 else 1)
        found = worked(
            size,
            area,
            Step("Lj", joint_length, "m"),
            Step("Fnv", stress, "Pa", note=bolt.grade or ""),
            Step("Rv", PHI * stress * area.value, "N", "0.75 Fnv Ab"),
        )
    if packing > 0.0061:
        note = Text("for packing over 6 mm thick")
        return found.then(Step("Rv", 0.85 * found.value, "N", "0.85 Rv", note))
    return found


def tension_resistance(bolt: Bolt) -> Step:
    if bolt.standard is Standard.PPBBI:
        return Step("Rt", 0.7 * bolt.allowable * _core_area(bolt), "N", "0.7 σb Ac")
    if bolt.standard is Standard.T03:
        return Step("Rt", PHI * bolt.strength.fu * MPA * _core_area(bolt), "N", "0.75 fuf Ac")
    return Step("Rt", PHI * bolt.strength.tension * MPA * bolt.area, "N", "0.75 Fnt Ab")


def _core_area(bolt: Bolt) -> float:
    return bolt.area * float(np.interp(1e3 * bolt.diameter, _SIZES, _CORE_SHARES))


def bearing_resistance(bolt: Bolt, thickness: float, strength: float, clear: Floats) -> tuple[Floats, str]:
    """With its formula. `strength` is the ply's fu, or under PPBBI its allowable stress.

    `clear` runs along the force, from the hole to the edge or to the next hole.
    """
    d = bolt.diameter
    if bolt.standard is Standard.PPBBI:
        edge = (clear + bolt.hole / 2) / d
        factor = np.where(edge >= 1.999, 1.5, 1.2 * np.minimum(edge / 1.5, 1))
        formula = "k min(σa, σb) d t, k = 1.5 from e = 2 d and 1.2 from e = 1.5 d"
        return factor * min(strength, bolt.allowable) * d * thickness, formula
    if bolt.standard is Standard.T03:
        return PHI * np.minimum(
            3.2 * d, clear + d / 2
        ) * thickness * strength, "0.75 min(3.2 d, lc + d/2) t fu"
    return PHI * np.minimum(1.2 * clear, 2.4 * d) * thickness * strength, "0.75 min(1.2 lc, 2.4 d) t fu"


def bolts_needed(force: float, resistance: float) -> int:
    return max(2, math.ceil(force / resistance))


def block_shear(areas: tuple[float, float, float], fy: float, fu: float, uniform: float = 1.0) -> Worked:
    """`areas` are the gross and the net area in shear, and the net area in tension."""
    gross, net, tension = areas
    resistance = PHI * (0.6 * min(fu * net, fy * gross) + uniform * fu * tension)
    return worked(
        Step("fy", fy, "Pa"),
        Step("fu", fu, "Pa"),
        Step("Agv", gross, "m2"),
        Step("Anv", net, "m2"),
        Step("Ant", tension, "m2"),
        Step("Ubs", uniform),
        Step("φRn", resistance, "N", "0.75 (min(0.6 fu Anv, 0.6 fy Agv) + Ubs fu Ant)"),
    )


def share_out(arms: Floats, weights: Floats, loads: Floats, least_arm: float) -> tuple[Floats, Floats]:
    """The elastic method in space. `arms` run from the weighted centroid, where `loads` (sets, 6) act.

    Gives the force on each bolt, (sets, bolts, 3), and the size of the moment that has no lever arm
    among the bolts, such as one about a single line of them.
    """
    inertia = (weights @ (arms**2).sum(axis=1)) * np.eye(3) - (arms.T * weights) @ arms
    sizes, axes = np.linalg.eigh(inertia)
    held = sizes > weights.sum() * least_arm**2
    moments = loads[:, 3:] @ axes
    turn = (moments[:, held] / sizes[held]) @ axes[:, held].T
    movement = loads[:, None, :3] / weights.sum() + np.cross(turn[:, None], arms)
    return movement * weights[:, None], np.linalg.norm(moments[:, ~held], axis=1)
