"""Tension: RSNI T-03 chapter 5 and SNI 1729 D2, D3."""

from collections.abc import Iterable

from ifccheck.model.results import Step

from ..settings import Standard
from .worked import PHI, Worked, worked

PHI_FRACTURE = 0.75
HOLE_DAMAGE = 0.002  # SNI 1729 B4.3b widens each hole by this


def yield_resistance(area: float, fy: float) -> Worked:
    return worked(Step("A", area, "m2"), Step("φNn", PHI * fy * area, "N", "0.90 fy A"))


def net_area(
    area: float,
    holes: int,
    hole_diameter: float,
    thickness: float,
    standard: Standard,
    staggers: Iterable[tuple[float, float]] = (),
) -> float:
    """On a path through `holes`. Each slanting step of it has a pitch s and a gauge g."""
    width = hole_diameter + (HOLE_DAMAGE if standard is Standard.SNI_1729 else 0.0)
    regained = sum(pitch**2 / (4 * gauge) for pitch, gauge in staggers)
    return min(area - (holes * width - regained) * thickness, area - min(holes, 1) * width * thickness)


def shear_lag(eccentricity: float, connection_length: float, standard: Standard) -> float:
    """U, where only some of the section's plates are connected."""
    factor = max(1 - eccentricity / connection_length, 0.0)
    return factor if standard is Standard.SNI_1729 else min(factor, 0.90)


def fracture_resistance(net: float, lag: float, fu: float) -> Worked:
    resistance = Step("φNn", PHI_FRACTURE * fu * lag * net, "N", "0.75 fu U An")
    return worked(Step("fu", fu, "Pa"), Step("An", net, "m2"), Step("U", lag), resistance)
