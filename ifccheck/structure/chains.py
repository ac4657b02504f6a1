"""Chains: bars that continue one another, such as the pieces of a chord or a spliced girder."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..geometry.box import norm, unit
from ..model.arrays import Floats
from ..model.roles import Role
from .pieces import Piece
from .skeleton import Skeleton, Stop

_IN_LINE = np.cos(np.radians(25))


@dataclass(eq=False)
class Chain:
    pieces: list[Piece]
    stops: list[Stop]
    role: Role | None = None
    supports: set[int] = field(default_factory=set)  # the joints at which it is held up

    @cached_property
    def joints(self) -> list[int]:
        return list(dict.fromkeys(stop.joint for stop in self.stops))

    @cached_property
    def tied_joints(self) -> list[int]:
        return [stop.joint for stop in self.stops if stop.ties]

    @cached_property
    def links_joints(self) -> bool:
        """It leads from one joint to another, unlike a bracket."""
        return len(set(self.tied_joints)) > 1

    @cached_property
    def direction(self) -> Floats:
        chord = self.stops[-1].point - self.stops[0].point
        return unit(chord) if norm(chord) > 1e-3 else self.pieces[0].axis.direction

    @cached_property
    def lead(self) -> Piece:
        return max(self.pieces, key=lambda piece: piece.axis.length)

    @property
    def length(self) -> float:
        return sum(piece.axis.length for piece in self.pieces)

    @cached_property
    def is_level(self) -> bool:
        return abs(self.direction[2]) < 0.26

    @cached_property
    def is_upright(self) -> bool:
        return abs(self.direction[2]) > 0.94

    def ends_at(self, joint: int) -> bool:
        """Apart from a short overhang."""
        tied = self.tied_joints or self.joints
        return joint in (tied[0], tied[-1])


def find_chains(skeleton: Skeleton) -> list[Chain]:
    following: dict[Piece, Piece] = {}
    for stops in skeleton.at.values():
        ending = [stop for stop in stops if stop is skeleton.stops[stop.piece][-1]]
        starting = [stop for stop in stops if stop is skeleton.stops[stop.piece][0]]
        pairs = [(a, b) for a in ending for b in starting if _continues(a, b)]
        taken: set[Stop] = set()
        for a, b in sorted(pairs, key=lambda pair: -float(pair[0].tangent @ pair[1].tangent)):
            if not taken & {a, b}:
                following[a.piece] = b.piece
                taken |= {a, b}
    later = set(following.values())
    chains, used = [], set()
    for first in sorted(skeleton.stops, key=later.__contains__):  # a closed ring has no first piece
        pieces = []
        piece: Piece | None = first
        while piece and piece not in used:
            used.add(piece)
            pieces.append(piece)
            piece = following.get(piece)
        if pieces:
            chains.append(Chain(pieces, [stop for piece in pieces for stop in skeleton.stops[piece]]))
    return chains


def _continues(a: Stop, b: Stop) -> bool:
    one, two = a.piece, b.piece
    if one is two or one.is_metal != two.is_metal or (one.role is Role.PILE) != (two.role is Role.PILE):
        return False
    tangent = a.tangent
    if tangent.dot(b.tangent) <= _IN_LINE:
        return False
    between = b.point - a.point
    return norm(between - between.dot(tangent) * tangent) < max(one.axis.size, two.axis.size)
