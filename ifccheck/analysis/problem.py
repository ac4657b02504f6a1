"""Divides the analysis into tasks, one for each portion of the frame."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..model.arrays import Floats, Ints
from ..model.structure import Span, Structure
from .beams import ragged
from .dividing import DividedActions
from .extremes import Readings, divisions
from .loads import Loading, MovingAction, StaticAction
from .packed import PackedFrame
from .portions import Portions
from .solver import Solver
from .springs import spring_number
from .traffic import Traffic

_BESIDE, _END = 1e-7, 1e-5  # of a segment's length


@dataclass(frozen=True, eq=False)
class Task:
    """All that it takes to solve one portion, in that portion's own numbers."""

    frame: PackedFrame
    readings: Readings
    moving: Sequence[MovingAction]
    standing: Sequence[StaticAction] = ()
    cases: Sequence[str] = ()  # of the whole structure
    spans: Sequence[Span] = ()
    bearings: Sequence[int] = ()  # among its springs

    def traffic(self) -> Traffic:
        return Traffic(Solver(self.frame), self.moving, self.readings)


class Problem:
    """The whole structure and its loading, divided into portions."""

    def __init__(self, structure: Structure, loading: Loading) -> None:
        frame, self.loading = structure.frame, loading
        owned = [(*member.segments, *member.cross_segments) for member in structure.members]
        self.portions = portions = Portions(frame, filter(None, owned))
        self._actions = DividedActions(portions, loading.actions)
        self.lengths = np.array([segment.length for segment in frame.segments]).clip(1e-9)
        self.divisions, self._bars = divisions(structure), np.ones(len(frame.segments), bool)
        self.cases = _cases(loading) if frame.segments else _cases(loading, moving=False)
        self.spans, self._bearings = defaultdict[int, list[Span]](list), defaultdict[int, list[int]](list)
        for member, segments in zip(structure.members, owned, strict=True):
            self._bars[list(segments)] = not member.is_slab
            for span in (span for span in member.spans if span.segments):
                self.spans[int(portions.segments.group_of[span.segments[0]])].append(span)
        for bearing in structure.bearings:
            portion, own = portions.springs.find(spring_number(frame, bearing))
            self._bearings[portion].append(own)

        self._peaks = defaultdict[int, set[float]](set)
        for segment, at in loading.peaks:
            if self._bars[segment]:  # an arm makes the moment jump, so both sides are read
                self._peaks[segment] |= {at / self.lengths[segment] + side for side in (-_BESIDE, _BESIDE)}

    def stations(self, segments: Sequence[int]) -> tuple[Ints, Floats, Floats]:
        """Each one's segment, its share of that segment, and its distance from the first."""
        chosen = np.array(segments, np.int64)
        lengths, parts = self.lengths[chosen], self.divisions[chosen]
        owner, step = ragged(parts + 1)
        shares = step / parts[owner]
        for index, segment in enumerate(segments if self._peaks else ()):
            if added := [share for share in self._peaks.get(segment, ()) if _END < share < 1 - _END]:
                owner, shares = np.append(owner, [index] * len(added)), np.append(shares, added)
                order = np.lexsort((shares, owner))
                owner, shares = owner[order], shares[order]
        return chosen[owner], shares, lengths[owner] * shares + (np.cumsum(lengths) - lengths)[owner]

    def own_span(self, span: Span) -> Span:
        return replace(span, segments=tuple(self.portions.segments.places[list(span.segments)].tolist()))

    def moving_task(self, portion: int) -> Task:
        segments, moving = self.portions.segments.items(portion), self._actions.moving(portion)
        readings = Readings.of(
            self.portions.own_segments(portion), self._bars[segments], self.divisions[segments]
        )
        return Task(self.portions.packed(portion), readings, moving)

    def task(self, portion: int) -> Task:
        task = replace(self.moving_task(portion), standing=self._actions.standing(portion), cases=self.cases)
        if not task.moving:
            return task
        spans = [self.own_span(span) for span in self.spans[portion]]
        return replace(task, spans=spans, bearings=self._bearings[portion])


def _cases(loading: Loading, moving: bool = True) -> list[str]:
    standing = [action for action in loading.actions if isinstance(action, StaticAction)]
    cases = [case for a in standing for case in (a.shaking.cases if a.shaking else [a.case])]
    cases += [a.case for a in loading.actions if isinstance(a, MovingAction) and a.parts and moving]
    return list(dict.fromkeys(cases))
