"""Each separate structure in the model, and the way that it runs."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ifccheck.analysis.stability import connected
from ifccheck.model.arrays import UP, Floats, Ints
from ifccheck.model.deck import Deck
from ifccheck.model.frame import Link, Support
from ifccheck.model.roles import Role
from ifccheck.model.structure import Bearing, Member, Structure

from ..index import Lookup

SPANNING = (Role.GIRDER, Role.CHORD, Role.STRINGER)


@dataclass(frozen=True, eq=False)
class Bridge:
    nodes: Ints
    members: list[Member]
    decks: list[Deck]
    origin: Floats
    axes: Floats  # along, across and up, a unit vector per row

    def local(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.axes.T

    def with_role(self, *roles: Role) -> list[Member]:
        return [member for member in self.members if member.role in roles]


def spring_of(structure: Structure, bearing: Bearing) -> Link | Support:
    frame = structure.frame
    return frame.supports[bearing.support or 0] if bearing.link is None else frame.links[bearing.link]


def carried_node(spring: Link | Support) -> int:
    return spring.nodes[0] if isinstance(spring, Link) else spring.node


def units(structure: Structure, by_segments: bool) -> Ints:
    """A label for each node, shared by those that move together along the bridge without any bearing."""
    frame, bearings = structure.frame, {bearing.link for bearing in structure.bearings}
    pairs = [
        link.nodes for i, link in enumerate(frame.links) if i not in bearings and link.stiffness[:2].any()
    ]
    pairs += [segment.nodes for segment in frame.segments] if by_segments else []
    return connected(len(frame.nodes), np.array(pairs, np.int64).reshape(-1, 2))


def bridges(structure: Structure, labels: Ints) -> Iterator[Bridge]:
    """`labels` is the same for the nodes of one structure."""
    frame, groups = structure.frame, dict[int, list[Member]]()
    for member in (member for member in structure.members if member.segments):
        groups.setdefault(int(labels[frame.segments[member.segments[0]].nodes[0]]), []).append(member)
    on = Lookup((deck, [int(labels[deck.carriers[0].nodes[0]])]) for deck in structure.decks if deck.carriers)
    for label, members in groups.items():
        nodes, decks = np.flatnonzero(labels == label), on([label])
        along = max(decks, key=lambda deck: deck.outline.area).along if decks else _run(structure, members)
        yield Bridge(nodes, members, decks, frame.nodes[nodes[0]], np.array([along, np.cross(UP, along), UP]))


def _run(structure: Structure, members: list[Member]) -> Floats:
    """That of the girders; square to a lone pier's head; or else the model's x axis."""
    for roles, turn in ((SPANNING, 1), ((Role.PIER_HEAD,), 1j)):
        segments = [structure.frame.segments[i] for m in members if m.role in roles for i in m.segments]
        runs = np.array([complex(*(segment.end - segment.start)[:2]) for segment in segments]) * turn
        # Doubling each angle lets members that were drawn opposite ways add up.
        total = (runs**2 / np.abs(runs).clip(1e-9)).sum()
        if abs(total) > 1e-3:
            angle = np.angle(total) / 2
            return np.array([np.cos(angle), np.sin(angle), 0.0])
    return np.array([1.0, 0.0, 0.0])
