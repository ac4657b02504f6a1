"""A pile as the soil sees it."""

from dataclasses import dataclass

from .settings import Installation


@dataclass(frozen=True)
class Shaft:
    """Depths are below the original ground, so that of a head in the air is negative."""

    diameter: float
    tip_area: float
    perimeter: float
    head: float
    tip: float
    installation: Installation
    weight: float = 0.0  # N/m
    slope: float = 1.0  # its length for each metre of depth
    penetration: float | None = None  # into the bearing layer

    @property
    def top(self) -> float:
        """The depth at which it enters the soil."""
        return max(self.head, 0.0)

    @property
    def embedded(self) -> float:
        return (self.tip - self.top) * self.slope

    @property
    def free(self) -> float:
        return (self.top - self.head) * self.slope

    @property
    def is_driven(self) -> bool:
        return self.installation == "driven"
