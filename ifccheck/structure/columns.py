"""Effective length factors of columns, from what holds their ends."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from ..model.arrays import Floats
from ..model.roles import Role
from .chains import Chain
from .pieces import Form, Kind, Piece, Tie
from .roles import Framing

FREE_END = 2.2
_FIXED, _PINNED = 1.0, 10.0  # the alignment chart's G for real bases


class Columns:
    def __init__(self, framing: Framing, units: Mapping[Piece, int], bearings: Mapping[Tie, Floats]) -> None:
        self.framing, self.skeleton, self.units, self.bearings = framing, framing.skeleton, units, bearings
        self._decks = {units[tie.upper] for tie in bearings}
        self._carried: dict[int, list[Tie]] = defaultdict(list)  # the bearings on each unit
        self._firm: dict[tuple[int, int], set[int]] = defaultdict(set)  # lines, by deck and way held
        for tie, stiffness in bearings.items():
            if tie.lower:
                self._carried[units[tie.lower]].append(tie)
            for way in (0, 1) if tie.lower is None or self._is_massive(tie.lower) else ():
                if stiffness[way]:
                    self._firm[units[tie.upper], way].add(framing.layout.lines[tie])

    def is_held(self, chain: Chain, joint: int, direction: Floats) -> bool:
        return bool(np.isfinite(self._flexibility(chain, joint, direction, 1.0)))

    def factor(
        self, chain: Chain, ends: tuple[int, int], direction: Floats, length: float, rise: float
    ) -> float:
        """K for buckling along `direction`. `rise` is the height of the load above the column's top."""
        foot, top = (self._flexibility(chain, end, direction, length) for end in ends)
        stretch = float(1 + rise / length)
        if self._is_propped(chain, direction):
            return 0.85 * stretch if foot <= _FIXED else stretch
        if np.isinf(foot) or np.isinf(top):
            held = min(foot, top, _PINNED)
            return float(FREE_END if held <= _FIXED else np.sqrt(1.6 * held + 4)) * stretch
        braces = [o for end in ends for o in self.framing.others(chain, end) if o.role is Role.BRACING]
        if any(not brace.is_level and abs(brace.direction @ direction) > 0.3 for brace in braces):
            return 1.0
        # The alignment chart for sway frames, in Dumonteil's closed form.
        return float(max(1.2, np.sqrt((1.6 * foot * top + 4 * (foot + top) + 7.5) / (foot + top + 7.5))))

    def _is_propped(self, chain: Chain, direction: Floats) -> bool:
        """Its bearings hold a deck that an abutment holds in turn: one along the bridge, two across it."""
        ways = [way for way in (0, 1) if abs(self.framing.layout.axes[way] @ direction) > 0.25]
        if self.units[chain.lead] in self._decks:
            decks = {self.units[chain.lead]}
            return all(self._abutments(decks, way) > way for way in ways)
        own = self._carried[self.units[chain.lead]]
        return all(
            self._abutments({self.units[tie.upper] for tie in own if self.bearings[tie][way]}, way) > way
            for way in ways
        )

    def _abutments(self, decks: set[int], way: int) -> int:
        """The most lines of firm ground that hold any one of these decks that way."""
        return max((len(self._firm[deck, way]) for deck in decks), default=0)

    def _is_massive(self, piece: Piece) -> bool:
        if piece.form is not Form.BLOCK:
            return False
        return all(
            stop.piece.role is Role.PILE for stop in self.skeleton.at.get(self.skeleton.bodies[piece], ())
        )

    def _flexibility(self, chain: Chain, joint: int, direction: Floats, length: float) -> float:
        """The chart's G: column stiffness over beam stiffness. Infinite where nothing holds the joint."""
        if joint not in self.skeleton.at:
            return np.inf
        held_by, holding = self.skeleton.held_by[joint], self.skeleton.holding[joint]
        if any(tie.kind in (Kind.RIGID, Kind.LATERAL) or tie.fixity == "clamped" for tie in held_by):
            return _FIXED
        if joint in self.skeleton.body_joints:
            places = [stop.point @ direction for stop in self.skeleton.at[joint]]
            return _FIXED if joint == chain.joints[0] or np.ptp(places) > 0.5 else np.inf
        beams = sum(_beam_stiffness(other, joint, direction) for other in self.framing.others(chain, joint))
        section = chain.lead.axis.section
        inertia = section.iy if abs(direction @ chain.lead.axis.up) > 0.7 else section.iz
        columns = (1 if chain.ends_at(joint) else 2) * chain.lead.material.modulus * inertia / length
        if beams > 0.002 * columns:
            return columns / beams
        return _PINNED if held_by or any(tie.kind is Kind.RIGID for tie in holding) else np.inf


def _beam_stiffness(beam: Chain, joint: int, direction: Floats) -> float:
    if beam.role is Role.BRACING or len(beam.supports) < 2 or beam.is_upright:
        return 0.0
    bar = beam.lead.axis
    rigidity = beam.lead.material.modulus * (bar.section.iy if abs(bar.up[2]) > 0.7 else bar.section.iz)
    span = beam.length / (len(beam.supports) - 1)
    return float((1 if beam.ends_at(joint) else 2) * rigidity * (beam.direction @ direction) ** 2 / span)
