"""Member forces from another analysis, which take the place of ours where a rule asks for forces."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..model.arrays import Floats
from ..model.effects import VY, VZ, Demand, Level
from ..model.structure import Member

# For one combination: ascending shares of the member's length, and (stations, 6) forces at them.
Profile = tuple[Floats, Floats]
_TURNED = np.where(np.isin(np.arange(6), [VY, VZ]), -1.0, 1.0)


@dataclass(frozen=True, eq=False)
class GivenForces:
    member: Member
    level: Level
    profiles: Mapping[str, Sequence[Profile]]  # by combination

    def at(self, shares: Floats) -> dict[str, list[Floats]]:
        """Each profile acts both ways round, since a table does not say from which end it runs."""
        return {
            name: [
                forces
                for stations, values in profiles
                for forces in (_read(stations, values, shares), _read(stations, values * _TURNED, 1 - shares))
            ]
            for name, profiles in self.profiles.items()
        }


def _read(stations: Floats, values: Floats, shares: Floats) -> Floats:
    """(2, places, 6): interpolated, and then with each row on its nearest place, so no peak is lost."""
    between = np.column_stack([np.interp(shares, stations, column) for column in values.T])
    nearest = np.abs(shares - stations[:, None]).argmin(axis=1)
    sizes = (np.abs(values) / np.abs(values).max(axis=0).clip(1e-9)).max(axis=1)
    snapped = between.copy()
    for row in np.argsort(sizes, kind="stable"):
        snapped[nearest[row]] = values[row]
    return np.array([between] if np.allclose(between, snapped) else [between, snapped])


def replaced(ours: Demand, given: Sequence[tuple[GivenForces, Floats]]) -> Demand:
    """Each entry has the share of its member's length at every station, or NaN off that member.

    Stations that no entry covers keep our sets, in which the others are then idle.
    """
    sets: dict[tuple[str, int], Floats] = {}
    covered = np.zeros(len(ours.positions), bool)
    for forces, shares in given:
        own = np.isfinite(shares)
        covered |= own
        for name, options in forces.at(shares[own]).items():
            for index, values in enumerate(np.concatenate(options)):
                sets.setdefault((name, index), np.zeros((len(own), 6)))[own] = values
    theirs, names = np.array(list(sets.values())), tuple(name for name, _ in sets)
    if covered.all():
        return replace(ours, forces=theirs, combinations=names)
    kept = np.where(covered[:, None], 0.0, ours.forces)
    return replace(ours, forces=np.concatenate([theirs, kept]), combinations=names + ours.combinations)
