"""What an engineer would expect to see checked on a steel structure, and no rule covers."""

from collections.abc import Iterator

from ifccheck.checking.rule import Context
from ifccheck.model.materials import MaterialKind
from ifccheck.model.roles import Role
from ifccheck.text import Text

from .members import is_steel
from .profile import OPEN
from .settings import Standard, standard_of, traffic_kind

_FLOOR = frozenset({Role.GIRDER, Role.STRINGER, Role.CROSS_BEAM})


def omissions(context: Context) -> Iterator[str]:
    structure = context.structure
    steel = list(filter(is_steel, structure.members))
    if not steel:
        return
    roles = {member.role for member in steel}
    if structure.decks and traffic_kind(context.project) in ("road", "rail", "monorail"):
        yield Text("Fatigue of steel members and their joints is not checked.")
    if standard_of(context.project) is Standard.PPBBI:
        yield Text(
            "Steel is checked under working loads only, and not under the factored earthquake combinations."
        )
    yield Text("Welds are not checked.")
    yield Text("Fracture of steel members through their bolt holes is not checked.")
    if structure.bolted or any(not group.anchor for group in context.model.bolts):
        yield Text("Slip of bolted joints is not checked.")
    if roles & {Role.CHORD, Role.DIAGONAL, Role.BRACING}:
        yield Text("Gusset plates are not checked.")
    if roles & _FLOOR:
        yield Text("Webs under concentrated loads, and their stiffeners, are not checked.")
        if any(
            member.is_slab and member.material.kind is MaterialKind.CONCRETE for member in structure.members
        ):
            yield Text("Composite action and shear connectors are not checked: steel beams resist alone.")
    if any(member.section.shape in OPEN for member in steel):
        yield Text("Warping stresses in open steel sections are not checked.")
