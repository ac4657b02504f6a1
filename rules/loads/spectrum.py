"""The site class, the design spectrum and the response modification factor, by SNI 2833:2016."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from ifccheck.model.arrays import Floats

from .settings import Importance

SiteClass = Literal["sa", "sb", "sc", "sd", "se", "sf"]
Substructure = Literal[
    "wall",
    "single_column",
    "multi_column",
    "raked_concrete_piles",
    "concrete_piles",
    "raked_steel_piles",
    "steel_piles",
]

COMPANION = 0.3  # of the earthquake in the other direction
CONNECTION_R = 0.8
DAMPING = 0.05

_STEPS = np.array([0.1, 0.2, 0.3, 0.4, 0.5])  # of PGA and S1; those of Ss are 2.5 times these
_AMPLIFICATION = {  # F_PGA and Fa, then Fv
    "sa": ((0.8,) * 5, (0.8,) * 5),
    "sb": ((1.0,) * 5, (1.0,) * 5),
    "sc": ((1.2, 1.2, 1.1, 1.0, 1.0), (1.7, 1.6, 1.5, 1.4, 1.3)),
    "sd": ((1.6, 1.4, 1.2, 1.1, 1.0), (2.4, 2.0, 1.8, 1.6, 1.5)),
    "se": ((2.5, 1.7, 1.2, 0.9, 0.9), (3.5, 3.2, 2.8, 2.4, 2.4)),
}
_R = {  # for a critical bridge, an important one, and any other
    "wall": (1.5, 1.5, 2.0),
    "raked_concrete_piles": (1.5, 1.5, 2.0),
    "single_column": (1.5, 2.0, 3.0),
    "concrete_piles": (1.5, 2.0, 3.0),
    "raked_steel_piles": (1.5, 2.0, 3.0),
    "multi_column": (1.5, 3.5, 5.0),
    "steel_piles": (1.5, 3.5, 5.0),
}


def harmonic_mean(thicknesses: Sequence[float], values: Sequence[float]) -> float:
    if min(values) <= 0:
        return 0.0
    return sum(thicknesses) / sum(t / value for t, value in zip(thicknesses, values, strict=True))


def class_by_blows(blows: float) -> SiteClass:
    return "sc" if blows > 50 else "sd" if blows >= 15 else "se"


def class_by_strength(undrained: float) -> SiteClass:
    return "sc" if undrained >= 100e3 else "sd" if undrained >= 50e3 else "se"


def class_by_velocity(velocity: float) -> SiteClass:
    if velocity > 750:
        return "sa" if velocity > 1500 else "sb"
    return "sc" if velocity > 350 else "sd" if velocity >= 175 else "se"


def amplification(site: SiteClass, pga: float, ss: float, s1: float) -> tuple[float, float, float]:
    """F_PGA, Fa and Fv. Class SF has none."""
    short, long = _AMPLIFICATION[site]
    f_pga, fa = np.interp([pga, ss / 2.5], _STEPS, short)
    return float(f_pga), float(fa), float(np.interp(s1, _STEPS, long))


@dataclass(frozen=True)
class Spectrum:
    """Accelerations are in g."""

    ground: float  # As
    plateau: float  # SDS
    at_one_second: float  # SD1

    @classmethod
    def of(cls, site: SiteClass, pga: float, ss: float, s1: float) -> Self:
        f_pga, fa, fv = amplification(site, pga, ss, s1)
        return cls(f_pga * pga, fa * ss, fv * s1)

    @property
    def ts(self) -> float:
        return self.at_one_second / self.plateau

    @property
    def t0(self) -> float:
        return 0.2 * self.ts

    @property
    def zone(self) -> int:
        return 1 + sum(round(self.at_one_second, 9) > limit for limit in (0.15, 0.30, 0.50))

    def coefficient(self, periods: Floats) -> Floats:
        """Csm"""
        rising = np.interp(periods, (0.0, self.t0), (self.ground, self.plateau))
        return np.where(periods <= self.ts, rising, self.at_one_second / np.maximum(periods, self.ts))


def response_factor(substructure: Substructure, importance: Importance) -> float:
    return _R[substructure][{"critical": 0, "important": 1}.get(importance, 2)]
