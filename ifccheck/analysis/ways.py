"""Strips joined end to end over several decks, and the routes that loads follow on them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy import sparse

from ..model.arrays import UP, Floats, Ints
from ..model.deck import Deck
from ..model.frame import Frame
from .loads import Loads, Route
from .paths import LONGEST_GAP, curvature, to_world
from .strips import Strip, spaced

DOWN = -UP
LINE_STEP = 0.8  # m; the widest step between the lines of a route
SAME_PIER = 2.0  # m between two lines of bearings
MOST_LANE_LINES = 80
ON_EDGE = 0.002  # m
NARROWEST_TRACK = 0.3  # m; closer wheels are one wheel
POINTS_AT_A_TIME = 20_000


@dataclass(frozen=True, eq=False)
class Leg:
    """A strip in the direction of travel."""

    strip: Strip
    way: int  # 1 along the deck, -1 against it

    @cached_property
    def centres(self) -> Floats:
        return self.strip.deck.to_world(np.column_stack([self.strip.s, self.strip.t]))[:: self.way]

    @cached_property
    def headings(self) -> Floats:
        strip = self.strip
        ahead = (strip.deck.along + np.outer(strip.slopes, strip.deck.across)) / strip.secants[:, None]
        return self.way * ahead[:: self.way]

    @property
    def half_widths(self) -> Floats:
        """From the centres to the left edge, straight across the deck."""
        strip = self.strip
        return self.way * np.outer(strip.widths * strip.secants / 2, strip.deck.across)[:: self.way]

    def points(self, offsets: Floats) -> Floats:
        """(lines, stations, 2) in deck coordinates, for offsets (lines, stations) to the left."""
        s, t, secants = (values[:: self.way] for values in (self.strip.s, self.strip.t, self.strip.secants))
        return np.stack([np.broadcast_to(s, offsets.shape), t + self.way * offsets * secants], axis=-1)


class Way:
    def __init__(self, frame: Frame, legs: Sequence[Leg]) -> None:
        self.frame, self.legs = frame, legs
        self.centres = np.vstack([leg.centres for leg in legs])
        self.headings = np.vstack([leg.headings for leg in legs])
        self.widths = np.concatenate([leg.strip.widths[:: leg.way] for leg in legs])
        self.width = float(self.widths.max())
        self.leg_of = np.repeat(np.arange(len(legs)), [len(leg.centres) for leg in legs])
        # At a skew joint two decks share a range of stations. They are laid end to end, and not overlapped.
        steps = np.einsum("ij,ij->i", np.diff(self.centres, axis=0), self.headings[1:]).clip(1e-5)
        self.stations = np.concatenate([[0.0], np.cumsum(steps)])

    @property
    def nodes(self) -> Ints:
        return np.unique(np.concatenate([c.nodes for leg in self.legs for c in leg.strip.deck.carriers]))

    @property
    def curvature(self) -> Floats:
        """Both edges bend the same way on a curve. One edge alone is only a change of width."""
        half = np.vstack([leg.half_widths for leg in self.legs])
        left, right = (curvature(self.stations, self.centres + side * half) for side in (1, -1))
        alike = np.abs(left - right) < np.abs(left + right) / 2
        return alike * (left + right) / 2

    def supports(self, index: int) -> Floats:
        """The stations of one leg's support lines, or of its ends where it has no two."""
        leg, stations = self.legs[index], self.stations[self.leg_of == index]
        s, given = leg.strip.s, np.array(leg.strip.deck.support_lines)
        own = given[(given > s[0] - SAME_PIER) & (given < s[-1] + SAME_PIER)]
        lines = np.sort(np.interp(own, s, stations[:: leg.way]))
        lines = lines[np.diff(lines, prepend=-np.inf) > SAME_PIER]
        return lines if len(lines) > 1 else stations[[0, -1]]

    @property
    def spans(self) -> tuple[float, ...]:
        return tuple(float(span) for index in range(len(self.legs)) for span in np.diff(self.supports(index)))

    def _carriers(self) -> Floats:
        return np.concatenate([leg.way * leg.strip.carrier_offsets() for leg in self.legs])

    def surface(self, push: Floats = DOWN, height: float = 0.0) -> Route:
        """Lines from edge to edge. Where the way narrows they close up, and their loads shrink with it."""
        offsets = spaced(-self.width / 2, self.width / 2, self._carriers(), LINE_STEP, 0.1)
        scale = self.widths / self.width
        loads, points = self._load(np.outer(offsets, scale), push * scale[:, None], height, to_edge=False)
        return Route(self.stations, offsets, points, Loads(loads))

    def lanes(self, track: float, pitch: float, push: Floats = DOWN, height: float = 0.0) -> Route:
        """Lines for a vehicle with wheels `track` apart that keeps to the middle of a lane `pitch` wide."""
        reach = max(self.width - pitch, 0.0) / 2
        lines, room = _lane_lines(reach, pitch, track, self._carriers()), (self.widths - pitch).clip(0) / 2
        return self._wheeled(lines, lines[:, None].clip(-room, room), np.full(len(room), track), push, height)

    def line(self, push: Floats, height: float = 0.0) -> Route:
        """One line down the middle, with a wheel on each edge: a railway track."""
        return self._wheeled(np.zeros(1), np.zeros((1, len(self.stations))), self.widths, push, height)

    def _wheeled(self, lines: Floats, offsets: Floats, tracks: Floats, push: Floats, height: float) -> Route:
        """A sideways force overturns the vehicle, and reaches the frame as a couple on its wheel lines."""
        carriers = [carrier for leg in self.legs for carrier in leg.strip.deck.carriers]
        depth = float(np.median(np.concatenate([c.levels - self.frame.nodes[c.nodes, 2] for c in carriers])))
        sideways = push * np.outer(tracks > NARROWEST_TRACK, [0.0, 1.0, 0.0])
        couple = np.outer(sideways[:, 1] * (height + depth) / tracks.clip(NARROWEST_TRACK), DOWN)
        sides = []
        for side in (-1, 1):
            places = offsets + side * tracks / 2
            loads, points = self._load(places, (push - sideways) / 2 + side * couple, height)
            sides.append(
                (loads + self._load(places, sideways / 2, -depth)[0] if sideways.any() else loads, points)
            )
        (right, at_right), (left, at_left) = sides
        half = (at_left[0] - at_right[0]) / 2
        return Route(
            self.stations, lines, (at_left + at_right) / 2, Loads(right + left), np.stack([-half, half])
        )

    def _load(
        self, offsets: Floats, push: Floats, height: float, to_edge: bool = True
    ) -> tuple[sparse.csr_array, Floats]:
        forces, rows = to_world(push, self.headings), np.arange(offsets.size).reshape(offsets.shape)
        loads, order, points = [], [], []
        for index, leg in enumerate(self.legs):
            own, deck = self.leg_of == index, leg.strip.deck
            area, at = leg.strip.area.buffer(ON_EDGE), leg.points(offsets[:, own])
            at = (_onto_edges(area, at) if to_edge else at).reshape(-1, 2)
            on = shapely.contains_xy(area, *at.T)
            acting = np.tile(forces[own], (len(offsets), 1)) * on[:, None]
            loads += _transferred(deck, self.frame, at, acting, height)
            order.append(rows[:, own].ravel())
            points.append(deck.to_world(at).reshape(len(offsets), -1, 3))
        matrix = sparse.vstack(loads, format="csr")[np.argsort(np.concatenate(order))]
        matrix.eliminate_zeros()
        return matrix, np.concatenate(points, axis=1)


def _lane_lines(reach: float, pitch: float, track: float, carriers: Floats) -> Floats:
    """Lanes packed against either kerb; a wheel over each carrier; the lanes beside those; then any gap."""
    packed = -reach + pitch * np.arange(int(2 * reach / pitch + 1e-6) + 1)
    lines = np.unique(np.concatenate([packed, -packed]).round(6))
    over = np.add.outer(carriers, [-track / 2, track / 2]).ravel()
    beside = np.add.outer(over[np.abs(over) < reach], [-pitch, pitch]).ravel()
    closest = max(0.05, 2 * reach / MOST_LANE_LINES)
    wanted = ((over, closest), (beside, max(closest, 0.15)), (np.arange(-reach, reach, 0.1), LINE_STEP / 2))
    for offsets, room in wanted:
        for offset in offsets[np.abs(offsets) < reach]:
            if np.abs(lines - offset).min() > room:
                lines = np.append(lines, offset)
    return np.sort(lines)


def _onto_edges(area: shapely.Geometry, points: Floats) -> Floats:
    """A skew end falls between stations, so each line's first point beyond it is brought back onto it."""
    on, moved = shapely.contains_xy(area, points[..., 0], points[..., 1]), points.copy()
    line, before = np.nonzero(on[:, 1:] != on[:, :-1])
    off = before + on[line, before]
    inside, outside = points[line, 2 * before + 1 - off], points[line, off]
    for _ in range(8):
        middle = (inside + outside) / 2
        within = shapely.contains_xy(area, *middle.T)[:, None]
        inside, outside = np.where(within, middle, inside), np.where(within, outside, middle)
    moved[line, off] = inside
    return moved


def _transferred(
    deck: Deck, frame: Frame, points: Floats, forces: Floats, height: float
) -> list[sparse.csr_array]:
    chunks = (slice(first, first + POINTS_AT_A_TIME) for first in range(0, len(points), POINTS_AT_A_TIME))
    return [deck.transfer(points[chunk], frame.nodes, forces[chunk], height) for chunk in chunks]


def ways(frame: Frame, strips: Sequence[Strip]) -> list[Way]:
    """A vehicle, or a loaded length, runs on from one deck to the next in line."""
    left, found = list(strips), []
    options = {strip: (Leg(strip, 1), Leg(strip, -1)) for strip in strips}
    while left:
        legs = [options[left.pop(0)][0]]
        for _ in range(2):
            while following := _following(legs[-1], [leg for strip in left for leg in options[strip]]):
                left.remove(following.strip)
                legs.append(following)
            legs = [options[leg.strip][leg.way > 0] for leg in reversed(legs)]
        found.append(Way(frame, legs))
    return found


def _following(last: Leg, legs: Sequence[Leg]) -> Leg | None:
    heading, width = last.headings[-1], float(last.strip.widths.max())
    for leg in legs:
        gap = leg.centres[0] - last.centres[-1]
        in_line = abs(gap @ np.cross(UP, heading)) < max(width / 4, 0.3) and abs(gap @ UP) < 1.0
        onward = (leg.centres[-1] - last.centres[-1]) @ heading > 0 and leg.headings[0] @ heading > 0.7
        if in_line and onward and -2 * width - 0.5 < gap @ heading < LONGEST_GAP:
            return leg
    return None
