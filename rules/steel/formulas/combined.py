"""Forces acting together: SNI 1729 H1 to H3 and Appendix 8, and RSNI T-03 chapter 7."""

import numpy as np

from ifccheck.model.arrays import Floats

TORSION_COUNTS_FROM = 0.2  # of the resistance, by SNI 1729 H3.2
SHEAR_COUNTS_FROM = 0.6  # of the resistance: below this a web carries its share of the moment too


def amplification(compression: Floats, buckling_load: Floats) -> Floats:
    """1 / (1 - N/Ne), with Cm = 1. A member past 0.95 Ne has failed already, so it stops at 20."""
    return 1 / np.maximum(1 - compression / buckling_load, 0.05)


def axial_and_bending(axial: Floats, bending: Floats) -> Floats:
    """Both are shares of the resistance."""
    return np.where(axial >= 0.2, axial + 8 / 9 * bending, axial / 2 + bending)


def shear_and_bending(shear: Floats, bending: Floats) -> Floats:
    return np.where(shear > SHEAR_COUNTS_FROM, (bending + 0.625 * shear) / 1.375, 0.0)


def with_torsion(normal: Floats, shear: Floats, torsion: Floats) -> Floats:
    return np.where(torsion > TORSION_COUNTS_FROM, normal + (shear + torsion) ** 2, 0.0)
