"""Every loss in turn, for each tendon at each station of a member."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ifccheck.model.arrays import Floats
from ifccheck.model.effects import MY, MZ, VZ, N

from ..concrete.materials import modulus
from .cables import Cable, Course
from .formulas import losses
from .formulas.strength import TRANSFER_DIAMETERS
from .lines import Grid
from .settings import Stage

When = Literal["pulled", "seated", "initial", "effective"]


@dataclass(frozen=True, eq=False)
class Laid:
    """A cable in one member."""

    cable: Cable
    course: Course
    stage: Stage

    @property
    def area(self) -> Floats:
        return np.where(self.course.present, self.cable.count * self.cable.area, 0.0)

    @property
    def from_end(self) -> Floats:
        return np.asarray(np.minimum(self.course.along, self.cable.length - self.course.along))

    @property
    def acting_area(self) -> Floats:
        """A pretensioned strand takes up its force by bond."""
        if not self.cable.is_pretensioned:
            return self.area
        return self.area * (self.from_end / (TRANSFER_DIAMETERS * self.cable.strand_diameter)).clip(0, 1)


@dataclass(frozen=True, eq=False)
class Stressed(Laid):
    """With the stresses in its steel, and the losses between them."""

    pulled: Floats  # after friction
    seated: Floats  # after anchor set
    elastic: Floats
    shortening: Floats  # elastic too, when a later stage is stressed
    shrinkage: Floats
    creep: Floats
    relaxation: Floats

    @property
    def initial(self) -> Floats:
        return self.seated - self.elastic

    @property
    def effective(self) -> Floats:
        return (self.initial - self.shortening - self.shrinkage - self.creep - self.relaxation).clip(0)


@dataclass(frozen=True, eq=False)
class Conditions:
    fc: float
    fci: dict[Stage, float]
    age: float
    humidity: float
    own_moment: Floats  # acting when the first tendons are stressed
    later_gradient: Floats  # M/I of the dead load added afterwards


def _on_concrete(tendon: Laid, stress: Floats) -> Floats:
    force, course = stress * tendon.acting_area, tendon.course
    forces = np.zeros((len(force), 6))
    forces[:, [N, VZ, MY, MZ]] = np.column_stack([-force, *(force * [course.slope, course.z, course.y])])
    return forces


def primary(tendons: Iterable[Stressed], when: When, grid: Grid) -> Floats:
    """(stations, 6): the internal forces that the tendons put on the concrete of a free beam."""
    return sum((_on_concrete(t, getattr(t, when)) for t in tendons), np.zeros((len(grid.x), 6)))


def volume_per_surface(grid: Grid) -> Floats:
    return grid.each([segment.section.area / segment.section.outline.length for segment in grid.segments])


def with_losses(tendons: Sequence[Laid], grid: Grid, conditions: Conditions) -> tuple[Stressed, ...]:
    stresses = {tendon: tendon.cable.stresses(tendon.course.along) for tendon in tendons}
    by_stage = {stage: np.zeros((len(grid.x), 6)) for stage in ("span", "final")}
    for tendon in tendons:
        by_stage[tendon.stage] += _on_concrete(tendon, stresses[tendon][1])
    first = "span" if any(tendon.stage == "span" for tendon in tendons) else "final"
    by_stage[first][:, MY] += conditions.own_moment

    def stressed(tendon: Laid) -> Stressed:
        cable, (pulled, seated), z = tendon.cable, stresses[tendon], tendon.course.z
        fcir = {s: _felt(tendon, grid.fibres.stress(-f[:, N], f[:, MY], z)) for s, f in by_stage.items()}
        fcds = _felt(tendon, -conditions.later_gradient * z)
        young = {stage: cable.modulus / modulus(fci) for stage, fci in conditions.fci.items()}
        kes, ksh, kcr = _factors(cable, conditions.age)
        elastic = losses.elastic(kes, young[tendon.stage], fcir[tendon.stage])
        shortening = losses.elastic(float(tendon.stage == "span"), young["final"], fcir["final"])
        shrinkage = losses.shrinkage(ksh, cable.modulus, volume_per_surface(grid), conditions.humidity)
        creep = losses.creep(kcr, cable.modulus / modulus(conditions.fc), fcir["span"] + fcir["final"], fcds)
        others = (elastic, shortening, shrinkage, creep)
        relaxation = losses.relaxation(cable.strand, seated / cable.fpu, np.sum(others, axis=0))
        return Stressed(cable, tendon.course, tendon.stage, pulled, seated, *others, relaxation)

    return tuple(map(stressed, tendons))


def _factors(cable: Cable, age: float) -> tuple[float, float, float]:
    """Kes, Ksh and Kcr."""
    if cable.is_pretensioned:
        return 1.0, 1.0, 2.0
    return 0.0 if cable.given.together else 0.5, losses.shrinkage_factor(age), 1.6


def _felt(tendon: Laid, stress: Floats) -> Floats:
    """An unbonded tendon slides, so it feels the mean of the concrete's stress along it."""
    is_free = tendon.cable.method == "unbonded"
    return np.full_like(stress, stress[tendon.course.present].mean()) if is_free else stress
