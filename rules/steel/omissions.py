"""What an engineer would expect to see checked on a steel structure, and no rule covers."""

from collections.abc import Iterator

from ifccheck.checking.rule import Context
from ifccheck.model.materials import MaterialKind
from ifccheck.model.roles import Role
from ifccheck.text import Text

from .joints.tracing import joints_of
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
    yield from _of_joints(context)
    if any(item.role is Role.RAILING for item in structure.others):
        yield Text(
            "Of railings, only steel rails are checked, under pedestrians. Posts and vehicle impact are not."
        )
    if any(not bay.firm for member in steel for bay in (*member.bays_y, *member.bays_z)):
        yield Text("U-frames are not checked for the force that holding the chord puts on them.")
    if roles & {Role.CHORD, Role.DIAGONAL, Role.BRACING}:
        yield Text("Gusset plates are checked only at their bolts.")
    if roles & _FLOOR:
        yield Text("Webs under concentrated loads, and their stiffeners, are not checked.")
        if any(
            member.is_slab and member.material.kind is MaterialKind.CONCRETE for member in structure.members
        ):
            yield Text("Composite action and shear connectors are not checked: steel beams resist alone.")
    if any(member.section.shape in OPEN for member in steel):
        yield Text("Warping stresses in open steel sections are not checked.")


def _of_joints(context: Context) -> Iterator[str]:
    joints = joints_of(context)
    ends = [item for fastenings in joints.fastenings.values() for item in fastenings]
    if any(not (item.direct or item.onward or item.end.is_welded) for item in ends):
        yield Text("Joints whose bolts are neither modelled nor given in the project file are not checked.")
    if joints.clusters:
        yield Text("Slip of bolted joints is not checked.")
        yield Text(
            "Bending of cleats and end plates, and the loss of bending strength at holes, are not checked."
        )
        if standard_of(context.project) is Standard.PPBBI:
            yield Text("PPBBI has no rule for block shear, so it is not checked.")
