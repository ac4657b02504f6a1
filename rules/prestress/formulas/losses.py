"""The force in a tendon: its limits, friction, anchor set, and the ACI-ASCE 423 estimate of later losses."""

from typing import Literal

import numpy as np

from ifccheck.model.arrays import Floats

from ...concrete.materials import MPA, Values

Strand = Literal["low_relaxation", "stress_relieved"]
Jacked = Literal["start", "end", "both"]

YIELD_SHARE = {"low_relaxation": 0.90, "stress_relieved": 0.85}
THICK = 0.15  # m of volume per surface; beyond it the shrinkage formula is optimistic
_EVEN = 0.002  # a friction curve this close to its chord, as a share of the force, is a straight line
_DAY = 86400.0
_KSH = ((1, 3, 5, 7, 10, 20, 30, 60), (0.92, 0.85, 0.80, 0.77, 0.73, 0.64, 0.58, 0.45))
_STRESS_SHARES = (0.60, 0.65, 0.70, 0.75, 0.80)
# Kre, J, and C at each share. Stress-relieved strand is not allowed at 0.80, so its last C is extrapolated.
_RELAXATION = {
    "low_relaxation": (35 * MPA, 0.04, (0.33, 0.53, 0.75, 1.00, 1.28)),
    "stress_relieved": (138 * MPA, 0.15, (0.49, 0.73, 1.00, 1.45, 1.90)),
}


def stress_limits(fpu: float, fpy: float) -> tuple[float, float, float]:
    """At the jack, anywhere just after transfer, and at an anchorage after seating (clause 20.5)."""
    return min(0.94 * fpy, 0.80 * fpu), min(0.82 * fpy, 0.74 * fpu), 0.70 * fpu


def turned(path: Floats, distances: Floats) -> Floats:
    """The sum of a polyline's changes of direction, up to each distance along it."""
    pieces = np.diff(path, axis=0)
    lengths = np.linalg.norm(pieces, axis=1)
    chords = np.linalg.norm(np.diff(pieces / lengths[:, None], axis=0), axis=1)
    angles = np.append(0.0, np.cumsum(2 * np.arcsin((chords / 2).clip(max=1))))
    return np.asarray(angles[np.searchsorted(np.cumsum(lengths)[:-1], distances)])


def after_friction(jacking: float, friction: float, wobble: float, x: Floats, angle: Floats) -> Floats:
    return jacking * np.exp(-(friction * angle + wobble * x))


def set_loss(x: Floats, force: Floats, stretch: float) -> Floats:
    """Mirrors the friction curve from the jack at x = 0 until it encloses `stretch`: set * Ep * Aps."""
    chord = np.interp(x, x[[0, -1]], force[[0, -1]])
    curve = chord if np.abs(force - chord).max() <= _EVEN * force[0] else force
    # The area that the mirror encloses when it stands at the level of each point in turn.
    areas = 2 * np.append(0.0, np.cumsum(-np.diff(curve) * (x[:-1] + x[1:]) / 2))
    if stretch >= areas[-1]:
        return np.asarray(2 * (curve - curve[-1]) + (stretch - areas[-1]) / x[-1])
    return np.asarray(2 * (curve - np.interp(stretch, areas, curve)).clip(0))


def seated(
    x: Floats, angle: Floats, jacking: float, friction: float, wobble: float, stretch: float, jacked: Jacked
) -> tuple[Floats, Floats]:
    """The force after friction, and after anchor set too. Two jacks give the larger of their curves."""
    back, back_angle = (x[-1] - x)[::-1], (angle[-1] - angle)[::-1]
    forward = after_friction(jacking, friction, wobble, x, angle)
    backward = after_friction(jacking, friction, wobble, back, back_angle)
    if jacked == "both":
        lead = forward - backward[::-1]
        count = int(np.clip(((lead > 0).sum() + (lead >= 0).sum()) // 2, 2, len(x) - 2))
    else:
        count = len(x) if jacked == "start" else 0
    halves = ((x[:count], forward[:count]), (back[: len(x) - count], backward[: len(x) - count]))
    first, second = (
        np.array([force, force - set_loss(along, force, stretch)]) if len(along) else np.empty((2, 0))
        for along, force in halves
    )
    pulled, anchored = np.hstack([first, second[:, ::-1]])
    return pulled, anchored


def elastic(kes: float, modular_ratio: float, fcir: Values) -> Floats:
    return np.asarray(np.maximum(kes * modular_ratio * fcir, 0.0))


def shrinkage_factor(age: float) -> float:
    """Ksh, by the time from the end of curing to stressing."""
    return float(np.interp(age / _DAY, *_KSH))


def shrinkage(ksh: float, ep: float, volume_per_surface: Values, humidity: float) -> Floats:
    return np.asarray(
        8.2e-6 * ksh * ep * np.maximum(1 - 2.362 * volume_per_surface, 0) * 100 * (1 - humidity)
    )


def creep(kcr: float, modular_ratio: float, fcir: Values, fcds: Values) -> Floats:
    return np.asarray(np.maximum(kcr * modular_ratio * (fcir - fcds), 0.0))


def relaxation_factor(strand: Strand, stress_share: Values) -> Floats:
    return np.asarray(np.interp(stress_share, _STRESS_SHARES, _RELAXATION[strand][2]))


def relaxation(strand: Strand, stress_share: Values, other_losses: Values) -> Floats:
    kre, j, _ = _RELAXATION[strand]
    return np.asarray(np.maximum(kre - j * other_losses, 0) * relaxation_factor(strand, stress_share))
