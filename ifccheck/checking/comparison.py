"""Forces from another analysis, side by side with ours."""

from collections.abc import Iterator

import numpy as np

from ..analysis.given import GivenForces
from ..model.effects import Effects
from ..model.force_ranges import FORCE_NAMES
from ..model.results import Comparison
from .elements import major_first


def comparisons(given: tuple[GivenForces, ...], effects: Effects) -> Iterator[Comparison]:
    for forces in given:
        member, level = forces.member, forces.level
        if not effects.is_solved(member.segments):
            continue
        order = major_first(member)
        ranges = []
        for demand in (effects.demand(member.segments, level), effects.own_demand(member.segments, level)):
            values = demand.forces.reshape(-1, 6)[:, order] if demand.forces.size else np.zeros((1, 6))
            low, high = values.min(axis=0).round(3) + 0.0, values.max(axis=0).round(3) + 0.0
            ranges.append(
                {name: (float(a), float(b)) for name, a, b in zip(FORCE_NAMES, low, high, strict=True)}
            )
        yield Comparison(member.global_id, str(level), *ranges)
