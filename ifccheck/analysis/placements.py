"""Says where the moving loads stand for the extremes that govern checks."""

from collections.abc import Sequence

from ..model.arrays import Ints, Point
from ..model.effects import Placement, Sought
from ..text import Text
from .search import Stand, joined
from .threads import each
from .traffic import Traffic

AT_A_TIME = 96


def placements(traffic: Traffic, places: Ints, sought: Sequence[Sought]) -> dict[Sought, Placement | None]:
    """`places` gives each segment's number in this traffic's portion."""

    def together(batch: Sequence[Sought]) -> list[list[tuple[str, Stand]]]:
        extremes = [(int(places[one.segment]), one.share, one.direction) for one in batch]
        return traffic.stands([one.actions for one in batch], extremes)

    batches = [sought[first : first + AT_A_TIME] for first in range(0, len(sought), AT_A_TIME)]
    # Many extremes put a load on the same spot, or all their loads.
    spots, alike = dict[Point, Point](), dict[Placement | None, Placement | None]()
    found = (_described(stands, spots) for batch in each(together, batches) for stands in batch)
    return {one: alike.setdefault(placement, placement) for one, placement in zip(sought, found, strict=True)}


def _described(stands: Sequence[tuple[str, Stand]], spots: dict[Point, Point]) -> Placement | None:
    description = ""
    for case, stand in stands:
        description = joined(description, Text("{case}: {where}", case=case, where=stand.description))
    points = [(x, y, z) for _, stand in stands for x, y, z, _ in stand.forces.tolist()]
    return Placement(description, tuple(map(spots.setdefault, points, points))) if stands else None
