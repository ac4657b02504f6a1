"""Concrete and bars to SNI 03-2847-2002."""

import math

import numpy as np

from ifccheck.model.arrays import Floats

MPA = 1e6
STEEL_MODULUS = 200e9
CRUSHING_STRAIN = 0.003
MOST_FY = 550 * MPA  # clause 11.4
MOST_LINK_FY = 400 * MPA  # clause 13.5.2
LEAST_FC = 17 * MPA  # clause 7.1.1

PHI_FLEXURE = 0.80
PHI_TIED = 0.65
PHI_SPIRAL = 0.70

Values = float | Floats


def root(fc: float) -> float:
    """The code's sqrt(f'c), which is itself a stress in MPa."""
    return math.sqrt(fc / MPA) * MPA


def shear_root(fc: float) -> float:
    return min(root(fc), 25 / 3 * MPA)


def modulus(fc: float) -> float:
    return 4700 * root(fc)


def rupture(fc: float) -> float:
    return 0.7 * root(fc)


def beta1(fc: float) -> float:
    return min(0.85, max(0.65, 0.85 - 0.05 * (fc / MPA - 30) / 7))


def phi_axial_bending(compression: Values, transition: float, phi_compression: float) -> Floats:
    """Falls from 0.80 with no compression to `phi_compression` at the load `transition`."""
    return np.asarray(np.interp(compression, [0.0, max(transition, 1.0)], [PHI_FLEXURE, phi_compression]))


def shrinkage_ratio(fy: Values) -> Floats:
    """Clause 9.12.2.1. Plain bars, under 300 MPa, need more."""
    strong = np.maximum(0.0018 * 400 * MPA / fy, 0.0014)
    return np.asarray(np.select([np.less(fy, 300 * MPA), np.less(fy, 400 * MPA)], [0.0025, 0.0020], strong))


def development_length(diameter: Floats, fy: Floats, fc: float, top: Floats) -> Floats:
    """Straight deformed bars in tension, clause 14.2.2. `top` is 1 over 300 mm of fresh concrete, else 0."""
    factor = np.where(diameter <= 0.0195, 12 / 25, 3 / 5) * (1 + 0.3 * top)
    return np.maximum(factor * fy / shear_root(fc) * diameter, 0.3)


def hook_length(diameter: Floats, fy: Floats, fc: float) -> Floats:
    """Development by a standard hook, clause 14.5."""
    return np.maximum(fy / 4 / shear_root(fc) * diameter, np.maximum(8 * diameter, 0.15))
