"""The steel of a bearing's anchors in shear, and their length in the concrete."""

from collections.abc import Iterator

import numpy as np

from ifccheck.checking.rule import CannotCheck, Context, judge, not_checked
from ifccheck.model.arrays import as_point
from ifccheck.model.materials import MaterialKind
from ifccheck.model.notes import Need
from ifccheck.model.results import Check, Step
from ifccheck.model.roles import Role
from ifccheck.model.structure import BoltedJoint, Member
from ifccheck.text import Text

from ..steel.formulas.bolts import GRADES
from ..steel.grade import MPA, STRONGEST_IN_PPBBI, allowable_stress, yield_stress
from ..steel.joints.clusters import bolt_of, items_of
from ..steel.outcome import compared
from . import formulas
from .seats import Seat, anchors_of
from .settings import settings_of

SHEAR, EMBEDMENT = "anchor.shear", "anchor.embedment"
NEED_BOND = Need(
    "anchor-bond", Text("allowable bond stress of anchors"), "bearings", 'bond_stress = "1.2 MPa"'
)


def shear(context: Context) -> Iterator[Check]:
    for seat, joints in anchors_of(context).items():
        for joint in joints:
            try:
                if seat is not None:
                    yield _shear(joint, seat, joints, context)
                elif _holds_structure(joint, context):
                    raise CannotCheck(
                        Text("These anchors stand at no bearing, so the force on them is not known.")
                    )
            except CannotCheck as why:
                yield not_checked(joint.group.global_id, SHEAR, why)


def embedment(context: Context) -> Iterator[Check]:
    for seat, joints in anchors_of(context).items():
        for joint in (joint for joint in joints if seat is not None or _holds_structure(joint, context)):
            try:
                yield _embedment(joint, context)
            except CannotCheck as why:
                yield not_checked(joint.group.global_id, EMBEDMENT, why)


def restraint(seat: Seat) -> float:
    """What the anchors resist that run past the pad, from the steel above it to the concrete below."""

    def bridges(joint: BoltedJoint) -> bool:
        levels = [joint.group.starts[0, 2] + ply.level * joint.axes[2, 2] for ply in joint.plies]
        ends = joint.group.starts[0, 2], joint.group.ends[0, 2]
        return max(levels, default=-np.inf) > seat.solid.top and min(ends) < seat.solid.bottom

    try:
        return _resistance(
            [joint for joint in anchors_of(seat.context).get(seat, ()) if bridges(joint)], seat.context
        )
    except CannotCheck:
        return 0.0


def _resistance(joints: list[BoltedJoint], context: Context) -> float:
    return sum(
        len(joint.group.starts)
        * formulas.anchor_resistance(bolt_of(joint, context).diameter, _allowable(joint, context))
        for joint in joints
    )


def _shear(joint: BoltedJoint, seat: Seat, joints: list[BoltedJoint], context: Context) -> Check:
    """Anchors above the bearing and anchors below it each carry the whole force."""
    middle = seat.solid.plan_box.centre[2]

    def is_below(other: BoltedJoint) -> bool:
        return bool(other.group.starts[0, 2] + other.group.ends[0, 2] < 2 * middle)

    sharing = [other for other in joints if is_below(other) == is_below(joint)]
    capacity, reaction = _resistance(sharing, context), seat.reaction
    horizontal, vertical = seat.horizontal + seat.shearing, reaction.forces[:, 2]
    forces = formulas.anchor_force(horizontal, vertical)
    worst, count = int(forces.argmax()), sum(len(other.group.starts) for other in sharing)
    if vertical.min() < 0 and forces[worst] <= capacity:
        raise CannotCheck(Text("The bearing lifts, and anchors are not checked in tension."))
    steps = (
        Step("H", float(horizontal[worst]), "N"),
        Step("V", float(vertical[worst]), "N"),
        Step("F", float(forces[worst]), "N", "max(H, 0.08 V)"),
        Step("n", count),
        Step("d", bolt_of(joint, context).diameter, "m"),
        Step("σa", _allowable(joint, context), "Pa"),
        Step("R", capacity, "N", "n (π d² / 4) 0.58 σa"),
    )
    return judge(
        joint.group.global_id,
        SHEAR,
        forces[worst],
        capacity,
        combination=reaction.combinations[worst],
        message=compared(Text("The shear on the anchors"), float(forces[worst]), capacity, "N"),
        unit="N",
        point=as_point(seat.point),
        steps=steps,
        assumptions=seat.assumptions,
        remedy=Text(
            "Use {count} anchors of this size, or larger ones.",
            count=int(np.ceil(count * forces[worst] / capacity)),
        ),
    )


def _embedment(joint: BoltedJoint, context: Context) -> Check:
    items, bond = items_of(context), settings_of(context.project).bond_stress
    inside = [ply for ply in joint.plies if ply.global_id in items]
    length = sum(
        ply.thickness for ply in inside if items[ply.global_id].material.kind is MaterialKind.CONCRETE
    )
    if not length:
        raise CannotCheck(Text("No concrete is modelled around these anchors."))
    if bond is None:
        raise CannotCheck(Text("The allowable bond stress of the anchors is not known."), NEED_BOND)
    diameter, allowable = bolt_of(joint, context).diameter, _allowable(joint, context)
    needed = formulas.embedment(diameter, allowable, bond)
    return judge(
        joint.group.global_id,
        EMBEDMENT,
        needed,
        length,
        message=compared(Text("The length that develops the anchor's strength"), needed, length, "m"),
        unit="m",
        point=as_point(joint.group.starts.mean(axis=0)),
        steps=(
            Step("d", diameter, "m"),
            Step("σa", allowable, "Pa"),
            Step("τb", bond, "Pa", note=Text("project file")),
            Step("Ld", needed, "m", "d σa / (4 τb)"),
            Step("L", length, "m", note=Text("in the concrete")),
        ),
        assumptions=(Text("The anchor is straight, and holds by bond alone."),),
        remedy=Text("Embed the anchors deeper, or give them heads."),
    )


def _allowable(joint: BoltedJoint, context: Context) -> float:
    """A bolt's class or a bar's grade. Nothing above BJ 52 is credited."""
    bolt = bolt_of(joint, context)
    if bolt.given_allowable:
        return bolt.given_allowable
    item = items_of(context).get(joint.group.global_id)
    if bolt.grade in GRADES or item is None:
        return allowable_stress(min(bolt.strength.fy * MPA, 360 * MPA))
    return allowable_stress(min(yield_stress(item.material, bolt.diameter), STRONGEST_IN_PPBBI))


def _holds_structure(joint: BoltedJoint, context: Context) -> bool:
    items = [items_of(context).get(ply.global_id) for ply in joint.plies]
    return any(
        item
        and item.material.kind is MaterialKind.STEEL
        and (isinstance(item, Member) or item.role is Role.PLATE)
        for item in items
    )
