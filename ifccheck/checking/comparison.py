"""Forces from another analysis, side by side with ours."""

from collections.abc import Iterator

import numpy as np

from ..analysis.given import GivenForces
from ..model.effects import MY, MZ, VY, VZ, Effects, N, T
from ..model.results import Comparison

_NAMES = ("axial", "shear_major", "moment_major", "shear_minor", "moment_minor", "torsion")


def comparisons(given: tuple[GivenForces, ...], effects: Effects) -> Iterator[Comparison]:
    for forces in given:
        member, level = forces.member, forces.level
        if not effects.is_solved(member.segments):
            continue
        about_y = member.section.iy >= 0.999 * member.section.iz
        order = [N, VZ, MY, VY, MZ, T] if about_y else [N, VY, MZ, VZ, MY, T]
        ranges = []
        for demand in (effects.demand(member.segments, level), effects.own_demand(member.segments, level)):
            values = demand.forces.reshape(-1, 6)[:, order] if demand.forces.size else np.zeros((1, 6))
            low, high = values.min(axis=0).round(3) + 0.0, values.max(axis=0).round(3) + 0.0
            ranges.append({name: (float(a), float(b)) for name, a, b in zip(_NAMES, low, high, strict=True)})
        yield Comparison(member.global_id, str(level), *ranges)
