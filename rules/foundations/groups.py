"""Piles, and the groups that they form under a cap, an abutment or a beam."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ifccheck.model.arrays import Floats
from ifccheck.model.elements import Element
from ifccheck.model.roles import Role
from ifccheck.model.structure import Member, Structure

from .bodies import Body, bodies_of


@dataclass(frozen=True, eq=False)
class Pile:
    members: tuple[Member, ...]  # its spliced lengths, from the tip up
    segments: tuple[int, ...]  # likewise
    tip: Floats
    head: Floats
    node: int  # at the head
    runs_up: bool  # its segments do, as they always do when rebuilt from solids

    @property
    def axis(self) -> Floats:
        return (self.head - self.tip) / np.linalg.norm(self.head - self.tip)

    @property
    def diameter(self) -> float:
        return max(max(member.section.depth, member.section.width) for member in self.members)


@dataclass(frozen=True, eq=False)
class Group:
    piles: tuple[Pile, ...]
    body: Body | None
    carried: tuple[tuple[Element, Role], ...]  # what stands on the heads

    @cached_property
    def heads(self) -> Floats:
        return np.array([pile.head for pile in self.piles])

    @cached_property
    def _gaps(self) -> Floats:
        gaps = np.linalg.norm(self.heads[:, None, :2] - self.heads[:, :2], axis=2)
        return gaps + np.diag(np.full(len(gaps), np.inf))

    @property
    def spacing(self) -> float:
        """The smallest, at the heads; infinite for a lone pile."""
        return float(self._gaps.min())

    @cached_property
    def axes(self) -> Floats:
        """The principal axes of the heads in plan, with x the way they spread most, and z up."""
        offsets = (self.heads - self.heads.mean(axis=0))[:, :2]
        x, y = np.linalg.eigh(offsets.T @ offsets)[1][:, 1]
        return np.array([[x, y, 0], [-y, x, 0], [0, 0, 1]])

    @property
    def plan(self) -> Floats:
        """(piles, 2), from the centroid along those axes."""
        return ((self.heads - self.heads.mean(axis=0)) @ self.axes.T)[:, :2]

    def holds_heads(self, direction: Floats) -> bool:
        """Piles that stand apart in a direction keep their cap from turning that way."""
        return bool(np.ptp(self.heads @ direction) > self.piles[0].diameter)

    @cached_property
    def grid(self) -> tuple[int, int]:
        """Rows and columns. A group that is no full grid counts as a square, which loses the most."""
        if len(self.piles) == 1:
            return 1, 1
        first, second = np.unravel_index(self._gaps.argmin(), self._gaps.shape)
        x, y = self.heads[first, :2] - self.heads[second, :2]
        places = np.sort(self.heads[:, :2] @ np.array([[x, y], [y, -x]]) / max(self.spacing, 1e-6), axis=0)
        rows, columns = 1 + (np.diff(places, axis=0) > 0.2 * self.piles[0].diameter).sum(axis=0)
        side = math.ceil(math.sqrt(len(self.piles)))
        return (int(rows), int(columns)) if rows * columns == len(self.piles) else (side, side)


def efficiency(diameter: float, spacing: float, rows: int, columns: int) -> float:
    """Converse-Labarre."""
    theta = math.degrees(math.atan2(diameter, spacing))
    return 1 - theta / 90 * ((columns - 1) * rows + (rows - 1) * columns) / (rows * columns)


def rigid_cap_shares(plan: Floats) -> Floats:
    """(piles, 6): each pile's load for a unit of each force that the group puts on its cap.

    A moment about a single row goes into bending, and gives none.
    """
    squares = (plan**2).sum(axis=0)
    levers = plan / np.where(squares > 0.01 * len(plan), squares, np.inf)
    shares = np.zeros((len(plan), 6))
    shares[:, 2], shares[:, 3], shares[:, 4] = 1 / len(plan), levers[:, 1], -levers[:, 0]
    return shares


@lru_cache(maxsize=2)
def groups_of(structure: Structure) -> tuple[Group, ...]:
    frame, bodies = structure.frame, {body.node: body for body in bodies_of(structure)}
    users: dict[int, list[Member]] = defaultdict(list)
    for member in structure.members:
        for node in {n for i in (*member.segments, *member.cross_segments) for n in frame.segments[i].nodes}:
            users[node].append(member)
    found: dict[Body | Member | int, list[Pile]] = defaultdict(list)
    for pile in _piles(structure, set(bodies)):
        above = [member for member in users[pile.node] if member.role is not Role.PILE]
        above.sort(key=lambda member: (member.role is Role.COLUMN, -member.length * member.section.area))
        found[bodies.get(pile.node) or next(iter(above), pile.node)].append(pile)
    groups = []
    for carrier, piles in found.items():
        carried = [(carrier.element, carrier.role)] if isinstance(carrier, Member) else []
        body = carrier if isinstance(carrier, Body) else None
        groups.append(Group(tuple(piles), body, tuple(body.elements if body else carried)))
    return tuple(groups)


def _piles(structure: Structure, body_nodes: set[int]) -> list[Pile]:
    """Lengths that meet end to end are one pile."""
    lengths = [_length(structure, m) for m in structure.members if m.role is Role.PILE and m.segments]
    piles: dict[int, list[Pile]] = defaultdict(list)
    for foot, length in sorted(lengths, key=lambda pair: pair[1].tip[2]):
        if foot not in body_nodes and len(piles[foot]) == 1:
            lower = piles[foot].pop()
            members, segments = lower.members + length.members, lower.segments + length.segments
            length = Pile(members, segments, lower.tip, length.head, length.node, length.runs_up)
        piles[length.node].append(length)
    return [pile for meeting in piles.values() for pile in meeting]


def _length(structure: Structure, member: Member) -> tuple[int, Pile]:
    """With the node at its foot."""
    first, last = (structure.frame.segments[member.segments[end]] for end in (0, -1))
    if first.start[2] <= last.end[2]:
        return first.nodes[0], Pile((member,), member.segments, first.start, last.end, last.nodes[1], True)
    return last.nodes[1], Pile((member,), member.segments[::-1], last.end, first.start, first.nodes[0], False)
