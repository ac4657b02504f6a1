"""Ends that have no bolts, in a model that shows the bolts of ends like them."""

from collections import defaultdict
from collections.abc import Iterator

from ifccheck.checking.rule import CannotCheck, Context, not_checked
from ifccheck.model.notes import Need
from ifccheck.model.results import Check
from ifccheck.model.roles import Role
from ifccheck.model.structure import Structure
from ifccheck.text import Text

from .tracing import Fastening, joints_of

_ALIKE_AT_BOTH_ENDS = (Role.DIAGONAL, Role.BRACING, Role.CROSS_BEAM, Role.STRINGER)
_NEED = Need(
    "bare-end",
    Text("the connection of an end that has no bolts"),
    "steel",
    'connections = [{ global_id = "...", type = "welded" }]',
    Text("Model the missing bolts."),
)


def bare_ends(rule: str, context: Context) -> Iterator[Check]:
    """A weld is never modelled, so such an end may be welded, or may be held by nothing."""
    joints = joints_of(context)
    if not joints.clusters:
        return
    shared = _shared_nodes(context.structure)
    alike: dict[tuple[Role, str], list[Fastening]] = defaultdict(list)
    for member, items in joints.fastenings.items():
        joined = (item for item in items if item.end.segment.nodes[item.end.side] in shared)
        alike[member.role, member.section.label] += [item for item in joined if not item.end.is_welded]
    why = CannotCheck(Text("One end has no bolts, though ends like it are bolted."), _NEED)
    for (role, _), items in alike.items():
        bare = [item.end.member for item in items if not _is_bolted(item)]
        for member in bare:
            is_half_bolted = any(map(_is_bolted, joints.fastenings[member]))
            if 2 * len(bare) < len(items) or (is_half_bolted and role in _ALIKE_AT_BOTH_ENDS):
                yield not_checked(member.global_id, rule, why)


def _is_bolted(item: Fastening) -> bool:
    return bool(item.direct or item.onward)


def _shared_nodes(structure: Structure) -> set[int]:
    """Where members meet. One that ends over a bearing may simply rest on it."""
    frame, owners = structure.frame, defaultdict(set)
    for segment in frame.segments:
        for node in segment.nodes:
            owners[node].add(segment.global_id)
    borne = {frame.links[b.link].nodes[0] for b in structure.bearings if b.link is not None}
    borne |= {support.node for support in frame.supports}
    return {node for node, ids in owners.items() if len(ids) > 1} - borne
