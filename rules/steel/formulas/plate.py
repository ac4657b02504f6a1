"""Elastic bending of a flat steel plate under a patch of pressure."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ifccheck.model.quantities import format_quantity
from ifccheck.model.results import Step
from ifccheck.text import Text

from ..grade import MODULUS
from .worked import PHI

POISSON = 0.3
LIVE_FACTOR, OWN_FACTOR = 1.8, 1.1
DEFLECTION_DIVISOR = 300
_ODD = np.arange(1, 400, 2)


class Patch(NamedTuple):
    pressure: float  # with the dynamic allowance
    across: float
    along: float


class Response(NamedTuple):
    moment: float  # factored, per width
    deflection: float  # under the patch alone
    span: float  # that the deflection is compared with
    steps: tuple[Step, ...]


class Verdict(NamedTuple):
    demand: float
    capacity: float
    unit: str
    message: str
    steps: tuple[Step, ...]
    too_flexible: bool

    @property
    def ratio(self) -> float:
        return self.demand / self.capacity


def _rigidity(thickness: float) -> float:
    return MODULUS * thickness**3 / (12 * (1 - POISSON**2))


def navier(across: float, along: float, patch: Patch) -> tuple[float, float, float]:
    """At the centre of a simply supported panel: D times the deflection, and the moments across and along."""
    m, n = _ODD[:, None], _ODD[None]
    alpha, beta = (m * np.pi / across) ** 2, (n * np.pi / along) ** 2
    u, v = min(patch.across / across, 1.0), min(patch.along / along, 1.0)
    terms = 16 * patch.pressure * np.sin(m * np.pi * u / 2) * np.sin(n * np.pi * v / 2)
    terms = terms / (np.pi**2 * m * n * (alpha + beta) ** 2)
    return (
        float(terms.sum()),
        float((terms * (alpha + POISSON * beta)).sum()),
        float((terms * (beta + POISSON * alpha)).sum()),
    )


@lru_cache(maxsize=256)
def on_four_sides(across: float, along: float, patch: Patch, own_weight: float, thickness: float) -> Response:
    sag, *live = navier(across, along, patch)
    _, *own = navier(across, along, Patch(own_weight, across, along))
    wheel, dead = max(zip(live, own, strict=True))
    steps = (
        Step("a", across, "m", note=Text("the panel, across the traffic")),
        Step("b", along, "m"),
        Step("p", patch.pressure, "Pa", note=Text("on the loaded patch, with its dynamic allowance")),
        Step("mp", wheel, "N*m/m", note=Text("from Navier's double series")),
        Step("mg", dead, "N*m/m"),
    )
    return Response(
        LIVE_FACTOR * wheel + OWN_FACTOR * dead, sag / _rigidity(thickness), min(across, along), steps
    )


def overhanging(reach: float, patch: Patch, own_weight: float, thickness: float) -> Response:
    """A strip loaded all over, with no spread: a cantilever, or half of a simple span, whichever is worse."""
    wheel, dead = patch.pressure * reach**2 / 2, own_weight * reach**2 / 2
    steps = (
        Step("c", reach, "m", note=Text("the furthest that the plate reaches from a beam")),
        Step("p", patch.pressure, "Pa", note=Text("on the loaded patch, with its dynamic allowance")),
        Step("mp", wheel, "N*m/m", "p c² / 2"),
        Step("mg", dead, "N*m/m"),
    )
    sag = 5 * patch.pressure * reach**4 / (24 * _rigidity(thickness))
    return Response(LIVE_FACTOR * wheel + OWN_FACTOR * dead, sag, 2 * reach, steps)


def verdict(response: Response, thickness: float, fy: float) -> Verdict:
    """The worse of strength and stiffness."""
    resistance, limit = PHI * fy * thickness**2 / 4, response.span / DEFLECTION_DIVISOR
    steps = (
        Step("t", thickness, "m"),
        Step("fy", fy, "Pa"),
        *response.steps,
        Step("mu", response.moment, "N*m/m", "1.8 mp + 1.1 mg"),
        Step("φmn", resistance, "N*m/m", "0.90 fy t² / 4"),
        Step("δ", response.deflection, "m"),
        Step("δmax", limit, "m", f"{response.span:.3g} m / {DEFLECTION_DIVISOR}"),
    )
    message = Text(
        "The factored moment is {moment} against {resistance}, and the deflection {sag} against {limit}.",
        moment=format_quantity(response.moment, "N*m/m", like=resistance),
        resistance=format_quantity(resistance, "N*m/m"),
        sag=format_quantity(response.deflection, "m", like=limit),
        limit=format_quantity(limit, "m"),
    )
    by_strength, by_stiffness = (response.moment, resistance, "N*m/m"), (response.deflection, limit, "m")
    worse = max(by_strength, by_stiffness, key=lambda found: found[0] / found[1])
    return Verdict(*worse, message, steps, response.deflection > thickness / 2)
