"""Ultimate strength in bending and shear, and of anchorages (SNI 03-2847-2002 13.4, 20.7, 20.8, 20.13)."""

import numpy as np

from ifccheck.model.arrays import Floats

from ...concrete.materials import MPA, Values, beta1, rupture, shear_root
from .stresses import Fibres

TRANSFER_DIAMETERS = 50  # over which a pretensioned strand takes up its force


def bonded_stress(fpu: float, fpy: float, fc: float, ratio: Values, bars_index: Values = 0.0) -> Floats:
    """fps. `ratio` is Aps/(b dp), and `bars_index` is As fy/(b dp f'c)."""
    share = round(fpy / fpu, 3)
    gamma = 0.28 if share >= 0.90 else 0.40 if share >= 0.85 else 0.55
    return np.asarray(fpu * (1 - gamma / beta1(fc) * (ratio * fpu / fc + bars_index)))


def unbonded_stress(fse: Values, fpy: float, fc: float, ratio: Values, span_to_depth: float) -> Floats:
    divisor, most = (100, 400 * MPA) if span_to_depth <= 35 else (300, 200 * MPA)
    return np.asarray(np.minimum(fse + np.minimum(70 * MPA + fc / (divisor * ratio), most), fpy))


def strand_stress(strain: Floats, ep: float, fpy: float, fpu: float) -> Floats:
    """The power formula of Devalapura and Tadros."""
    elastic = ep * strain
    bend = (1 + np.abs(elastic / (1.04 * fpy)) ** 7.36) ** (1 / 7.36)
    return np.asarray(np.minimum(elastic * (0.031 + 0.969 / bend), fpu))


def developed_stress(bonded: Floats, fse: Floats, fps: Floats, diameter: float, debonded: bool) -> Floats:
    """What a pretensioned strand can carry at a bonded length (clause 14.9)."""
    transfer = TRANSFER_DIAMETERS * diameter
    full = (fps - 2 / 3 * fse) / (7 * MPA) * diameter * (2 if debonded else 1)
    beyond = ((bonded - transfer) / np.maximum(full - transfer, 1e-3)).clip(0, 1)
    return np.asarray(fse * (bonded / transfer).clip(0, 1) + (fps - fse) * beyond)


def steel_index(block: Values, depth: Values) -> Values:
    """ωp with the bars, from the depth of the stress block."""
    return 0.85 * block / depth


def most_steel_index(fc: float) -> float:
    return 0.36 * beta1(fc)


def cracking_moment(fc: float, modulus: Values, precompression: Values) -> Values:
    """The moment that uses up a face's precompression and then cracks it."""
    return modulus * (rupture(fc) + precompression)


def shear_cracking_moment(fc: float, modulus: Values, precompression: Values) -> Floats:
    """Mcre. The precompression is what prestress and unfactored dead load leave on the face."""
    return np.asarray(np.maximum(modulus * (0.5 * shear_root(fc) + precompression), 0))


def flexure_shear(fc: float, web: Values, dead: Values, added: Values, cracking_share: Values) -> Floats:
    """Vci. `web` is bw d, and `cracking_share` is Mcre/Mmax."""
    base = shear_root(fc) * web
    return np.asarray(np.maximum(base / 20 + dead + added * cracking_share, base / 7))


def web_shear(fc: float, web: Values, precompression: Values, lift: Values) -> Floats:
    """Vcw. `lift` is Vp, negative where the tendon adds to the shear."""
    return np.asarray(np.maximum(0.3 * (shear_root(fc) + precompression) * web + lift, 0))


def widest_links(fc: float, height: Values, web: Values, steel_shear: Values) -> Floats:
    is_heavy = steel_shear > shear_root(fc) * web / 3
    return np.asarray(np.minimum(0.75 * height, 0.6) / np.where(is_heavy, 2, 1))


def interface_stress(ties_stress: Values) -> Floats:
    """Across a roughened joint with a slab (clause 19.5.2). `ties_stress` is Av fy/(bv s)."""
    tied = np.minimum(1.8 * MPA + 0.6 * ties_stress, 3.5 * MPA)
    return np.asarray(np.where(ties_stress >= MPA / 3, tied, 0.6 * MPA))


def bearing_limits(spread: float, fci: float, fc: float) -> tuple[float, float]:
    """Under an anchor plate, at stressing and in service. `spread` is A2/Ab."""
    return min(0.8 * max(spread - 0.2, 0) ** 0.5, 1.25) * fci, min(0.6 * spread**0.5, 1.0) * fc


def bursting_force(jacking: float, plate: float, depth: float) -> float:
    return 0.25 * 1.2 * jacking * max(1 - plate / depth, 0)


def bursting_steel(force: float, fy: float) -> float:
    return force / (0.85 * fy)


def moduli(fibres: Fibres) -> Floats:
    """Wt and Wb. A face at the centroid never cracks."""
    return np.array([fibres.inertia / np.maximum(face, 1e-6) for face in (fibres.top, fibres.bottom)])
