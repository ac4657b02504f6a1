"""Allowable stresses by PPBBI 1984."""

import math
from typing import NamedTuple

import numpy as np

from ifccheck.model.arrays import Floats
from ifccheck.model.results import Step
from ifccheck.model.sections import Shape
from ifccheck.text import Text

from ..grade import ALLOWABLE_MODULUS, nominal_yield
from ..profile import MAJOR, MINOR, Profile
from .shear import shear_stress_per_force, torsion_modulus
from .worked import Worked, worked

SHEAR_SHARE = 0.58  # of the basic allowable stress
NET_SECTION_SHARE = 0.75


def omega(slenderness: float, fy: float) -> Worked:
    """The buckling factor by which a strut's stress is multiplied."""
    limit = math.pi * math.sqrt(ALLOWABLE_MODULUS / (0.7 * nominal_yield(fy)))
    relative = slenderness / limit
    if relative <= 0.183:
        factor = Step("ω", 1.0)
    elif relative < 1:
        factor = Step("ω", 1.41 / (1.593 - relative), "", "1.41 / (1.593 − λs)")
    else:
        factor = Step("ω", 2.381 * relative**2, "", "2.381 λs²")
    note = Text("E = 2.1 million kgf/cm², and 1 MPa counts as 10 kgf/cm²")
    return worked(
        Step("λg", limit, "", "π √(E / (0.7 fy))", note), Step("λs", relative, "", "λ / λg"), factor
    )


def buckling_load(area: float, slenderness: float) -> float:
    """The force at which n, the margin against elastic buckling, falls to 1."""
    return math.pi**2 * ALLOWABLE_MODULUS * area / (1.5 * slenderness**2)


def equivalent_stress(normal: Floats, shear: Floats) -> Floats:
    return np.sqrt(normal**2 + 3 * shear**2)


class StressPoint(NamedTuple):
    """A place on the section: its share of the peak stress from each action."""

    name: str
    major: float = 1.0
    minor: float = 1.0
    shear_z: float = 1.0
    shear_y: float = 1.0
    torsion: float = 1.0


def stress_points(profile: Profile) -> tuple[StressPoint, ...]:
    """Other shapes than the doubly symmetric H take every peak as if it fell at one place."""
    if profile.shape is not Shape.H or profile.flanges:
        return (StressPoint(Text("every peak taken together")),)
    depth, width, tw, tf = profile.plates
    in_flange = width * tf * (depth - tf) / 2 / profile.first_moment[MAJOR]
    web_twist, flange_twist = tw / max(tw, tf), tf / max(tw, tf)
    return (
        StressPoint(Text("tip of the flange"), 1.0, 1.0, 0.0, 0.0, flange_twist),
        StressPoint(
            Text("middle of the flange"), 1.0, tw / width, in_flange * tw / (2 * tf), 1.0, flange_twist
        ),
        StressPoint(Text("top of the web"), 1 - 2 * tf / depth, tw / width, in_flange, 0.0, web_twist),
        StressPoint(Text("middle of the web"), 0.0, tw / width, 1.0, 0.0, web_twist),
    )


def shear_sections(profile: Profile) -> tuple[Step, Step, Step]:
    """What Vz, Vy and T are divided by to give their peak shear stresses."""
    along_z, along_y = (shear_stress_per_force(profile, axis) for axis in (MAJOR, MINOR))
    return (
        Step("Avz", along_z.value, "m2", along_z.formula),
        Step("Avy", along_y.value, "m2", along_y.formula),
        torsion_modulus(profile),
    )
