"""The piers, bearings and foundations that a missing horizontal load leaves unchecked."""

from collections.abc import Iterable

import numpy as np

from ifccheck.analysis.stability import connected
from ifccheck.model.roles import Role
from ifccheck.model.structure import Member, Structure

_BELOW_THE_DECK = frozenset(
    {
        Role.BEARING,
        Role.PIER_HEAD,
        Role.CORBEL,
        Role.COLUMN,
        Role.WALL,
        Role.ABUTMENT,
        Role.CAP,
        Role.FOOTING,
        Role.PILE,
    }
)


def substructure(structure: Structure) -> tuple[str, ...]:
    members = (m.global_id for m in structure.members if m.role in _BELOW_THE_DECK)
    others = (o.element.global_id for o in structure.others if o.load_bearing and o.role in _BELOW_THE_DECK)
    return tuple(dict.fromkeys((*members, *others)))


def piers_of(structure: Structure, columns: Iterable[Member]) -> tuple[str, ...]:
    """These columns, with their heads, bearings and foundations."""
    frame, below = structure.frame, set(substructure(structure))
    bearings = {bearing.link for bearing in structure.bearings}
    pairs = [segment.nodes for segment in frame.segments if segment.global_id in below]
    pairs += [
        link.nodes for i, link in enumerate(frame.links) if i not in bearings and link.global_id in below
    ]
    labels = connected(len(frame.nodes), np.array(pairs, np.int64).reshape(-1, 2))
    struck = {labels[frame.segments[column.segments[0]].nodes[0]] for column in columns}
    nodes = [(segment.global_id, segment.nodes[0]) for segment in frame.segments]
    nodes += [(weight.global_id, weight.node) for weight in structure.weights]
    return tuple(dict.fromkeys(name for name, node in nodes if name in below and labels[node] in struck))
