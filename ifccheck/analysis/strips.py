"""Long strips of one deck, which may be skew, tapered or curved: a carriageway, a footway or a track."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ..model.arrays import Floats
from ..model.deck import Deck

SAME_PLACE = 0.03  # m
CLOSEST, WIDEST = 0.3, 0.75  # m; the mean and the largest step between stations
OVERHANG = 1.0  # m; rails may lie outside a narrow floor, on their sleepers
EDGE_SLOPES = (0.5, 1.5)  # an edge steeper than this in plan is an end, not a side


@dataclass(frozen=True, eq=False)
class Strip:
    deck: Deck
    area: Polygon | MultiPolygon  # nothing is loaded outside it
    s: Floats  # (n,) ascending
    t: Floats  # of the centre line
    widths: Floats  # square to the centre line

    @property
    def slopes(self) -> Floats:
        return np.gradient(self.t, self.s)

    @property
    def secants(self) -> Floats:
        return np.hypot(1.0, self.slopes)

    def band(self, offset: float, width: float) -> Self:
        """A parallel strip, `offset` to the left."""
        return replace(self, t=self.t + offset * self.secants, widths=np.full(len(self.s), width))

    def carrier_offsets(self) -> Floats:
        """Influence peaks over the carriers, so loads are tried there."""
        if self.deck.crosswise:
            points = [
                point[None]
                for c in self.deck.carriers[:: max(len(self.deck.carriers) - 1, 1)]
                for point in c.points
            ]
        else:
            points = [carrier.points for carrier in self.deck.carriers]
        offsets = [
            (t - np.interp(s, self.s, self.t)) / np.interp(s, self.s, self.secants)
            for s, t in map(np.transpose, points)
        ]
        return np.array([np.median(values) for values in offsets])


def polygons(area: Polygon | MultiPolygon) -> list[Polygon]:
    return [part for part in shapely.get_parts(area) if isinstance(part, Polygon) and part.area > 0]


def strip_of(deck: Deck, area: Polygon) -> Strip | None:
    """None where the area has no two sides that run along the deck."""
    s = _stations(deck, area.bounds[0], area.bounds[2])
    ring = np.array(shapely.orient_polygons(area.simplify(1e-3)).exterior.coords)
    for slope in EDGE_SLOPES:
        right, left = _side(ring, s, 1, slope), _side(ring, s, -1, slope)
        if right is None or left is None:
            continue
        left = np.maximum(left, right)
        band = shapely.make_valid(
            Polygon([*zip(s, right, strict=True), *zip(s[::-1], left[::-1], strict=True)])
        )
        if band.intersection(area).area > 0.99 * area.area:
            strip = Strip(deck, area, s, (left + right) / 2, left - right)
            return replace(strip, widths=strip.widths / strip.secants)
    return None


def _side(ring: Floats, s: Floats, way: int, steepest: float) -> Floats | None:
    """An anticlockwise ring runs forward on its right side. A side is prolonged past a skew end."""
    run, rise = np.diff(ring, axis=0).T
    chosen = (way * run > 0.1) & (np.abs(rise) <= steepest * np.abs(run))
    if not chosen.any():
        return None
    start, run, rise = ring[:-1][chosen], run[chosen, None], rise[chosen, None]
    share = (s - start[:, :1]) / run
    beyond = np.abs(share - share.clip(0, 1)) * np.abs(run)
    lines = way * (start[:, 1:] + share * rise)
    return way * np.where(beyond <= beyond.min(axis=0) + 1e-9, lines, np.inf).min(axis=0)


def _stations(deck: Deck, first: float, last: float) -> Floats:
    """The nodes, where influence has its corners, unless a skew puts them everywhere."""
    nodes = np.concatenate([carrier.points[:, 0] for carrier in deck.carriers])
    found = spaced(first, last, nodes, min(WIDEST, (last - first) / 24))
    if len(found) > max((last - first) / CLOSEST, 100):
        return spaced(first, last, np.array(deck.support_lines), CLOSEST)
    return found


def spaced(first: float, last: float, wanted: Floats, widest: float, closest: float = SAME_PLACE) -> Floats:
    """From first to last through the wanted values, with no step wider than `widest`."""
    kept = [first]
    for value in [*np.sort(wanted[(wanted > first) & (wanted < last - closest)]), last]:
        if value - kept[-1] >= closest or (value == last and last > first):
            kept += list(
                np.linspace(kept[-1], value, int(np.ceil((value - kept[-1]) / widest - 1e-6)) + 1)[1:]
            )
    return np.array(kept)


def tracks_of(deck: Deck, paired: bool = True) -> list[Strip] | None:
    """A strip between each pair of modelled rails, or else on each. None where they do not pair up."""
    first, _, last, _ = deck.outline.bounds
    s = _stations(deck, first, last)
    rails = sorted(
        (np.interp(s, *rail.T) for rail in _whole_rails(deck.rails)), key=lambda t: float(np.median(t))
    )
    area, tracks = deck.outline.buffer(OVERHANG), []
    if not paired:
        return [Strip(deck, area, s, t, np.zeros(len(s))) for t in rails]
    while len(rails) > 1:
        right = rails.pop(0)
        gaps = np.array([np.median(t - right) for t in rails])
        running = np.flatnonzero((gaps > 0.55) & (gaps < 1.8))
        if not len(running):
            return None
        left = rails[running[-1]]  # any rails between the two are guard rails
        tracks.append(Strip(deck, area, s, (left + right) / 2, np.full(len(s), gaps[running[-1]])))
        rails = rails[running[-1] + 1 :]
    return None if rails else tracks


def _whole_rails(pieces: Sequence[Floats]) -> list[Floats]:
    rails: list[Floats] = []
    for piece in sorted((p[np.argsort(p[:, 0])] for p in pieces), key=lambda p: p[0, 0]):
        for index, rail in enumerate(rails):
            if abs(np.interp(piece[0, 0], *rail.T) - piece[0, 1]) < 0.1:
                rails[index] = np.vstack([rail, piece[piece[:, 0] > rail[-1, 0]]])
                break
        else:
            rails.append(piece)
    return rails
