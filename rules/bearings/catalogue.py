"""The rules of this pack, and what they leave out."""

from collections.abc import Callable, Iterator

from ifccheck.checking.rule import CannotCheck, Context, Rule, not_checked
from ifccheck.model.arrays import as_point
from ifccheck.model.results import Check, RuleInfo, Subject
from ifccheck.text import Text

from ..steel.outcome import Outcome
from . import anchors, pads
from .seats import Seat, anchors_of, seats_of


def _rule(
    name: str, title: str, apply: Callable[[Seat], Outcome | None], remedy: str, subject: Subject = "strength"
) -> Rule:
    info = RuleInfo(
        f"bearing.{name}", title, Text("Suppliers' limits for elastomeric bearings"), False, subject=subject
    )

    def run(context: Context) -> Iterator[Check]:
        for seat in seats_of(context):
            try:
                found = apply(seat)
            except CannotCheck as why:
                yield not_checked(seat.global_id, info.id, why)
                continue
            if found is not None:
                yield found.judged(seat.global_id, info.id, point=as_point(seat.point), remedy=remedy)

    return Rule(info, run)


RULES = (
    _rule("compression", Text("Vertical load on a bearing"), pads.compression, Text("Use a larger bearing.")),
    _rule(
        "shape",
        Text("Proportions of a pad"),
        pads.shape,
        Text("Change the size of the pad or of its layers."),
        subject="detailing",
    ),
    _rule(
        "shear_strain",
        Text("Shear strain of a pad"),
        pads.shear_strain,
        Text("Use more rubber for a movement, or a restraint for a force."),
    ),
    _rule(
        "sliding",
        Text("Sliding and lifting of a bearing"),
        pads.sliding,
        Text("Design a restraint for the whole force, and give it as restraint under [[bearings.data]]."),
    ),
    Rule(
        RuleInfo(anchors.SHEAR, Text("Anchors in shear"), "PPBBI 1984", False, subject="detailing"),
        anchors.shear,
    ),
    Rule(
        RuleInfo(
            anchors.EMBEDMENT,
            Text("Embedment of anchors"),
            Text("Uniform bond stress"),
            False,
            subject="detailing",
        ),
        anchors.embedment,
    ),
)


def omissions(context: Context) -> Iterator[str]:
    if seats_of(context):
        yield Text(
            "Bearings are checked under working loads only. Their rotation, their steel plates and the "
            "factored earthquake combinations are not checked."
        )
    if anchors_of(context):
        yield Text("Anchors are not checked for tension, for bending or for breakout of the concrete.")
