"""The uncracked section: fibre stresses, their limits, the cable zone and camber. Compression is positive."""

from dataclasses import dataclass

import numpy as np

from ifccheck.model.arrays import Bools, Floats

from ...concrete.materials import Values, root

# The precast industry's long-term multipliers on prestress, own weight, a topping, and later dead load.
UNTOPPED, TOPPED = (2.45, 2.70, 3.0, 3.0), (2.20, 2.40, 2.30, 3.0)


@dataclass(frozen=True, eq=False)
class Fibres:
    area: Values
    inertia: Values
    top: Values  # from the centroid, both positive where it lies between them
    bottom: Values

    def stress(self, force: Values, moment: Values, level: Values) -> Floats:
        """At a level above the centroid. The moment sags, and includes -P e."""
        return np.asarray(force / self.area + moment * level / self.inertia)

    def faces(self, force: Values, moment: Values) -> Floats:
        """At the top, then at the bottom."""
        return np.array([self.stress(force, moment, self.top), self.stress(force, moment, -self.bottom)])

    def topped(self, area: Values, thickness: Values, rise: Values) -> tuple["Fibres", Values]:
        """With a slab centred `rise` above the top, and how far that lifts the centroid."""
        arm = self.top + rise
        lift = area * arm / (self.area + area)
        inertia = self.inertia + self.area * lift**2 + area * (thickness**2 / 12 + (arm - lift) ** 2)
        return Fibres(self.area + area, inertia, self.top - lift, self.bottom + lift), lift


def transfer_limits(fci: float, at_simple_end: Bools | bool = False) -> tuple[Floats, float]:
    """Tension and compression (clause 20.4.1)."""
    return np.asarray(np.where(at_simple_end, 0.50, 0.25) * root(fci)), 0.60 * fci


def service_limits(fc: float, at_dry_joint: Bools | bool = False) -> tuple[Floats, float]:
    """Tension and compression (clause 20.4.2)."""
    return np.asarray(np.where(at_dry_joint, 0.0, 0.50) * root(fc)), 0.45 * fc


def lowest_tendon(
    fibres: Fibres, force: Values, loads: Floats, tension: Values, compression: float
) -> Floats:
    """e,max, from the stresses that the loads alone put on the top and the bottom."""
    mean = force / fibres.area
    top, bottom = (mean + loads[0] + tension) / fibres.top, (compression - mean - loads[1]) / fibres.bottom
    return np.asarray(np.minimum(top, bottom) * fibres.inertia / force)


def highest_tendon(
    fibres: Fibres, force: Values, loads: Floats, tension: Values, compression: float
) -> Floats:
    """e,min: the same limits on the section turned over."""
    over = Fibres(fibres.area, fibres.inertia, fibres.bottom, fibres.top)
    return -lowest_tendon(over, force, loads[::-1], tension, compression)


def creep_share(coefficient: float) -> float:
    """How much of the continuous beam's moment creep brings about in spans that were joined under load."""
    return coefficient / (1 + 0.8 * coefficient)


def integral(values: Floats, x: Floats) -> Floats:
    """From the start to each station."""
    from scipy.integrate import cumulative_trapezoid  # slow to load

    return np.asarray(cumulative_trapezoid(values, x, initial=0))


def bent(x: Floats, curvature: Floats) -> tuple[Floats, Floats]:
    """Downward slope and deflection from the tangent at the start, for a sagging curvature."""
    slope = -integral(curvature, x)
    return slope, integral(slope, x)
