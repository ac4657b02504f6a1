"""Vertical clearance over a road."""

from collections.abc import Iterator

from ifccheck.checking.rule import CannotCheck, Context, judge, not_checked
from ifccheck.model.arrays import as_point
from ifccheck.model.results import Check, Status, Step
from ifccheck.text import Text

from ..loads.settings import Traffic
from . import needs
from .roads import NEVER_IN_THE_WAY, ground_roads, roads
from .settings import settings
from .surface import Body, Headroom

RULE = "road.clearance"
LEAST_CLEARANCE = 5.1


def check_clearance(context: Context) -> Iterator[Check]:
    given = settings(context)
    keys = given.model_fields_set - {"drains"}
    if keys and not (roads if keys <= {"clearance", "surface"} else ground_roads)(context):
        reason = Text("The project file describes a road, and none was found under the structure.")
        yield not_checked("", RULE, CannotCheck(reason, needs.SURFACE))
    for road in roads(context):
        if road.on_deck and not (given.clearance or given.surface):
            continue
        rooms = {surface: room for surface in road.surfaces if (room := road.lowest_over(surface))}
        for surface, room in rooms.items():
            yield _unless_blind(_judge(surface, room, given.clearance), context)
        if given.clearance and not rooms:
            reason = Text("No part of the modelled structure is over this road.")
            yield not_checked(road.surfaces[0].global_id, RULE, CannotCheck(reason))


def unchecked_headroom(context: Context) -> Iterator[str]:
    """Over the deck's own road, as in a through truss. It is judged only where the project asks."""
    given = settings(context)
    if given.clearance or given.surface or context.project.table("traffic", Traffic).kind != "road":
        return
    rooms = (road.lowest_over(piece) for road in roads(context) if road.on_deck for piece in road.surfaces)
    if heights := [room.height for room in rooms if room]:
        yield Text(
            "Headroom over the deck, which is {height:.2f} m. Give clearance in [road] to have it checked.",
            height=min(heights),
        )


def _unless_blind(check: Check, context: Context) -> Check:
    """An element whose solid could not be read may hang lower than any that could."""
    for other in context.structure.others if check.status is Status.PASS else ():
        element = other.element
        if element.mesh is None and element.unreadable and other.role not in NEVER_IN_THE_WAY:
            reason = Text("The solid of {name} could not be read, and it may be lower.", name=element.name)
            return not_checked(check.global_id, RULE, CannotCheck(reason))
    return check


def _judge(surface: Body, room: Headroom, given: float | None) -> Check:
    least, height, name = given or LEAST_CLEARANCE, round(room.height, 4), room.body.name
    return judge(
        surface.global_id,
        RULE,
        least,
        height,
        unit="m",
        point=as_point(room.point),
        message=Text("The lowest point over the carriageway and its shoulders is on {name}.", name=name),
        remedy=Text(
            "Raise {name}, or lower the road, by {shortfall:.0f} mm.",
            name=name,
            shortfall=1e3 * (least - height),
        ),
        steps=(
            Step("z1", float(room.point[2]), "m", note=Text("the underside")),
            Step("z0", float(room.point[2]) - room.height, "m", note=Text("the road beneath it")),
            Step("h", height, "m", "z1 − z0"),
        ),
        assumptions=(Text("Clearance is as modelled, with nothing allowed for deflection or overlays."),),
    )
