"""What rests on a corbel or a ledge, where, and the part of it that carries each load."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from ifccheck.checking.rule import CannotCheck
from ifccheck.geometry.solid import Outline, Solid
from ifccheck.model.arrays import UP, Floats
from ifccheck.model.frame import Segment
from ifccheck.model.roles import Role
from ifccheck.model.structure import Member
from ifccheck.text import Text

from ...index import index_of
from .actions import end_forces, spring_forces
from .blocks import SKIN, Block
from .sections import ALONG, Slice

_NO_HOSTS = (Role.CORBEL, Role.BEARING)
_REACH = 0.6  # how far above a corbel what rests on it may start


@dataclass(frozen=True, eq=False)
class Seat:
    plan: Outline  # the area in contact
    down: Floats  # by combination
    sideways: Floats  # (combinations, sets, 3)


@dataclass(frozen=True, eq=False)
class Bracket:
    seat: Seat
    root: Slice | None  # None for a plinth, which stands wholly on its host
    arm: float = 0.0
    outer_depth: float = 0.0


def brackets_of(block: Block) -> list[Bracket]:
    if (Bracket, block) not in block.context.cache:
        if not (seats := [seat for seat in _seats(block) if seat.down.max() > 1.0]):
            raise CannotCheck(Text("Nothing that was analysed rests on it."))
        block.context.cache[Bracket, block] = [_bracket(block, seat, seats) for seat in seats]
    found: list[Bracket] = block.context.cache[Bracket, block]
    return found


def _seats(block: Block) -> Iterator[Seat]:
    """Bearings, and the ends of beams that lie on it directly."""
    context, structure, top = block.context, block.context.structure, block.solid.plan_hull
    found, seated = index_of(structure), set()
    for index, link in enumerate(structure.frame.links):
        if abs(link.point[2] - block.top) >= _REACH or not shapely.contains_xy(top, *link.point[:2]):
            continue
        for mesh in filter(None, (other.element.mesh for other in found.others_of([link.global_id])[-1:])):
            forces, pad = spring_forces(context, "link", index, 1), Solid.of(mesh).plan_hull
            seated.add(link.nodes[0])
            yield Seat(pad.intersection(top), -forces[..., 2].min(axis=1), forces[..., :3])
    box = block.solid.plan_box
    for member in found.members_near(box.centre, float(np.linalg.norm(box.size)) / 2 + _REACH):
        if not (member.is_slab or member.role in (Role.COLUMN, Role.PILE)):
            yield from _beam_seat(block, member, seated)


def _beam_seat(block: Block, member: Member, seated: set[int]) -> Iterator[Seat]:
    """Its joint may lie short of its end, so the greatest shear of its segments there is taken."""
    context, top, frame = block.context, block.solid.plan_hull, block.context.structure.frame
    ends = [
        (index, end)
        for index in member.segments
        for end, point in enumerate((frame.segments[index].start, frame.segments[index].end))
        if abs(point[2] + frame.segments[index].section.outline.bounds[1] - block.top) < 0.1
        and top.distance(shapely.Point(point[:2])) < _REACH
    ]
    nodes = {frame.segments[index].nodes[end] for index, end in ends}
    if not ends or nodes & seated:
        return
    if (plan := _end_plan(frame.segments[ends[0][0]], ends[0][1]).intersection(top)).area > 1e-3:
        forces = [end_forces(context, *end) for end in ends]
        # A beam that is built into the host passes its axial force on through its own bars.
        links = [
            i for i in index_of(context.structure).links_at.numbers(nodes) if frame.links[i].nodes[0] in nodes
        ]
        pulls = [spring_forces(context, "link", index, 1) for index in links]
        down = (-np.concatenate([*forces, *pulls], axis=1)[..., 2]).max(axis=1)
        yield Seat(plan, down, np.concatenate([0 * forces[0], *pulls], axis=1)[..., :3])


def _end_plan(segment: Segment, end: int) -> Outline:
    """Segments stop at the joint, so the beam's last metres are laid out from there."""
    point, way = (segment.start, segment.end)[end][:2], (segment.end - segment.start)[:2] / segment.length
    return shapely.LineString([point - 1.5 * way, point + 1.5 * way]).buffer(
        segment.section.width / 2, cap_style="flat"
    )


def _host(block: Block) -> Solid:
    """The largest member or block that it touches and does not carry."""
    found, box = index_of(block.context.structure), block.solid.box
    at_node = found.members_at([block.node])
    hung = {weight.global_id for weight in found.weights_at([block.node])} - {block.global_id}
    blocks = (other for other in found.others_of(hung) if other.load_bearing and other.role not in _NO_HOSTS)
    elements = [*(member.element for member in at_node), *(other.element for other in blocks)]
    solids = [Solid.of(element.mesh) for element in elements if element.mesh]
    near = [solid for solid in solids if solid.bottom < block.top - 0.05 and solid.box.gap(box) < 0.06]
    if not near:
        raise CannotCheck(Text("The member that it is cast onto was not found."))
    return max(near, key=lambda solid: (solid.top > block.top - 0.05, solid.volume))


def _bracket(block: Block, seat: Seat, seats: list[Seat]) -> Bracket:
    host, centre = _host(block), np.append(seat.plan.centroid.coords[0], block.top)
    level = min(block.top, host.top) - 2 * SKIN
    origin = np.append(centre[:2], level)
    plan, middle = host.slice(origin, np.eye(3)[[2, 0, 1]]), shapely.Point(0, 0)
    if not plan.area:
        raise CannotCheck(Text("The member that it is cast onto was not found."))
    if (arm := plan.distance(middle)) < SKIN:
        return Bracket(seat, None)
    out = -np.append(shapely.shortest_line(plan, middle).coords[0], 0) / arm
    face, sideways = centre - (arm - SKIN / 2) * out, np.cross(UP, out)
    reach = (shapely.get_coordinates(seat.plan) - centre[:2]) @ np.array([out[:2], sideways[:2]]).T
    # A ledge works over the seat and twice the arm to each side, but not past half way to the next seat.
    gaps = np.array(
        [(np.array(other.plan.centroid.coords[0]) - centre[:2]) @ sideways[:2] for other in seats]
    )
    low = max(reach[:, 1].min() - 2 * arm, gaps[gaps < -SKIN].max(initial=-np.inf) / 2)
    high = min(reach[:, 1].max() + 2 * arm, gaps[gaps > SKIN].min(initial=np.inf) / 2)
    outline, axes = block.cut(face, out)
    edge = block.cut(centre + (reach[:, 0].max() - SKIN / 2) * out, out)[0]
    if not (outline.area and edge.area):
        raise CannotCheck(Text("The member that it is cast onto was not found."))
    root = Slice(block, face, axes, outline.intersection(shapely.box(low, -1e3, high, 1e3)), ALONG)
    return Bracket(seat, root, float(arm), float(edge.bounds[3] - edge.bounds[1]))
