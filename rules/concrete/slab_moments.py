"""Design moments per metre of a slab's strips, with twisting added after Wood and Armer."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ifccheck.model.arrays import Floats
from ifccheck.model.effects import MY, N, T

from .stations import Stations


@dataclass(frozen=True, eq=False)
class StripForces:
    """(sets, stations), per metre of width."""

    bending: Floats
    twisting: Floats
    tension: Floats

    def design_moment(self, sign: float) -> Floats:
        """For the bottom bars with +1, and for the top bars with -1."""
        return (sign * self.bending + self.twisting).clip(0)


def strip_forces(stations: Stations, crossing: Stations) -> StripForces:
    """A plate has one twisting moment, so a strip takes at least the mean of its own and the crossing one."""
    width = stations.dimension("width")
    own = np.abs(stations.forces[..., T]) / width
    theirs = crossing.by_combination(np.abs(crossing.forces[..., T]) / crossing.dimension("width"))
    by_name = dict(zip(crossing.combinations, theirs, strict=True))
    _, nearest = KDTree(crossing.points).query(stations.points)
    other = np.array([by_name[name][nearest] for name in stations.combinations])
    twisting = np.maximum(own, (own + other) / 2)
    return StripForces(stations.forces[..., MY] / width, twisting, stations.forces[..., N] / width)
