"""One-way shear and punching of a slab with no links (SNI 03-2847-2002 13.3, 13.12)."""

from collections.abc import Iterator

import numpy as np
import shapely
from scipy.spatial import KDTree

from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.geometry.solid import Solid
from ifccheck.model.arrays import Bools, Floats
from ifccheck.model.effects import Level
from ifccheck.model.frame import Link, Support
from ifccheck.model.results import Check, Status
from ifccheck.model.roles import Role
from ifccheck.model.structure import Member
from ifccheck.text import Text

from ...index import index_of
from .. import supplied
from ..criteria import Criterion, Line, governing, verdict, worst
from ..punching import aspect_of, perimeters, punching_lines, punching_strength
from ..scope import plan_of
from ..settings import settings
from ..shear import concrete_shear, refuse_lightweight
from ..stations import Stations
from . import loads
from .faces import Face, faces_of, notes_of
from .forces import wheel_note
from .panels import nodes_of, panels_of, seats
from .spread import spread_on

PUNCHING = "concrete.slab.punching"
Prop = tuple[Link | Support, shapely.Polygon]
_LEAST_PATCH = 30e3
_THICKEN = Text("Thicken the slab, or raise the concrete grade.")


def one_way(face: Face, depth: Floats, where: Bools) -> Criterion:
    bars, forces = face.bars, face.forces
    refuse_lightweight(bars.stations.member)
    phi, thickness = settings(bars.stations.context).shear_phi, bars.stations.dimension("depth")
    # Of a voided slab, only the concrete between the voids counts.
    solid = bars.stations.dimension("area") / bars.stations.dimension("width") / thickness
    width = np.where(solid < 0.98, 1 - np.sqrt(4 / np.pi * (1 - solid).clip(0)), 1).clip(0.05)
    concrete = concrete_shear(bars.fc, width, depth, -forces.tension.clip(0) / thickness)
    lines = [
        Line("f'c", bars.fc, "Pa"),
        Line("bw", width, "m", note=Text("in a metre's width")),
        Line("d", depth, "m"),
        Line("vu", forces.shear, "N/m"),
        Line("vc", concrete, "N/m", "k √f'c bw d / 6", Text("k = 1 + 0.3 Nu/Ag in tension")),
        Line("φ", phi),
        Line("φvc", phi * concrete, "N/m", "φ vc"),
    ]
    message = Text("One-way shear per metre, on the concrete alone.")
    return Criterion(bars.stations, forces.shear, phi * concrete, "N/m", message, _THICKEN, lines, where)


def _has_voids(stations: Stations) -> bool:
    solid = stations.dimension("width") * stations.dimension("depth")
    return bool((stations.dimension("area") < 0.98 * solid).any())


def check_shear(member: Member, context: Context) -> Check | None:
    faces, criteria = faces_of(member, context), []
    for bottom, top in (faces[:2], faces[2:]):
        hogs = (top.moment > bottom.moment) & (top.area > 0)
        criteria.append(one_way(bottom, np.where(hogs, top.depth, bottom.depth), ~bottom.forces.overhangs))
    check = worst("concrete.slab.shear", criteria, notes_of(member, context))
    has_webs = _has_voids(faces[0].bars.stations) or supplied.notation(member, context).links
    if check and check.status is Status.FAIL and has_webs:
        raise CannotCheck(Text("Its concrete alone is not enough, and the links of a slab are not counted."))
    return check


def check_punching(member: Member, context: Context) -> Check | None:
    patches, props = list(_patches(member, context)), list(_props(member, context))
    if not patches and not props:
        return None
    refuse_lightweight(member)
    faces = faces_of(member, context)
    checks = [
        *(_under_patch(faces, *patch) for patch in patches),
        *_over_props(member, context, faces, props),
    ]
    return governing(checks, faces[0].bars.assumptions)


def _patches(member: Member, context: Context) -> Iterator[tuple[Floats, Floats, float, str]]:
    """Each kind of concentrated load: by combination, the places where it stands, and its reach from them."""
    if vehicles := loads.wheels_on(member, context):
        wheel = loads.heaviest_wheel(member, context, loads.combinations(context, Level.FACTORED))
        places, reach = (
            np.concatenate([one.points for one in vehicles]),
            max(one.track.max() for one in vehicles),
        )
        yield wheel, places, reach + 0.5, Text("Punching under a wheel.")
    if spread := spread_on(member, context, Level.FACTORED):
        force, place = spread.heaviest_patch()
        if force.max() > _LEAST_PATCH:
            yield (
                force,
                place[None],
                0.5,
                Text("Punching under a concentrated load, which bears as a wheel does."),
            )


def _mean_depth(along: Face, across: Face, points: Floats) -> Floats:
    depths = (face.depth[KDTree(face.bars.stations.points).query(points)[1]] for face in (along, across))
    return np.mean(list(depths), axis=0)


def _under_patch(
    faces: list[Face], force: Floats, places: Floats, reach: float, message: str
) -> Check | None:
    stations, fc = faces[0].bars.stations, faces[0].bars.fc
    member, context = stations.member, stations.context
    if _has_voids(stations):
        raise CannotCheck(Text("It has voids, and the concrete over them is not known."))
    gaps = KDTree(places[:, :2]).query(stations.points[:, :2])[0]
    points = stations.points[gaps <= max(reach, gaps.min())]
    depths, sides = _mean_depth(faces[0], faces[2], points), loads.loaded_area(member, context)
    depth, phi = float(depths.min()), settings(context).shear_phi
    sizes = (2 * (sides.sum() + 2 * depth), depth, sides.max() / sides.min(), 40)
    return verdict(
        member.global_id,
        PUNCHING,
        force,
        phi * punching_strength(fc, *sizes),
        "N",
        (message, _THICKEN),
        [Line("Pu", force, "N"), *punching_lines(fc, phi, *sizes)],
        [one.name for one in loads.combinations(context, Level.FACTORED)],
        points[depths.argmin()],
        (wheel_note(member, context),),
    )


def _props(member: Member, context: Context) -> Iterator[Prop]:
    """The bearings and columns that it stands on, with their outlines in plan."""
    structure = context.structure
    if panels_of(member, context) and all(seat.stiffness[4] == 0 for seat in seats(member, context)):
        return
    own = set(nodes_of([member], context).tolist())
    index, held = index_of(structure), seats(member, context)
    under = index.others_of(seat.global_id for seat in held)
    pads = {o.element.global_id: o.element.mesh for o in under if o.role is Role.BEARING}
    posts = {
        segment.nodes[1]: segment
        for post in index.members_at(seat.nodes[1] for seat in held if isinstance(seat, Link))
        if post.role in (Role.COLUMN, Role.PILE)
        for segment in (structure.frame.segments[at] for at in post.segments)
    }
    for seat in held:
        if (seat.nodes[0] if isinstance(seat, Link) else seat.node) not in own:
            continue
        if mesh := pads.get(seat.global_id):
            yield seat, Solid.of(mesh).plan_hull
        elif isinstance(seat, Link) and (post := posts.get(seat.nodes[1])):
            yield seat, plan_of(post, post.end)


def _over_props(
    member: Member, context: Context, faces: list[Face], props: list[Prop]
) -> Iterator[Check | None]:
    frame, phi, fc = context.structure.frame, settings(context).shear_phi, faces[0].bars.fc
    if member.element.mesh is None:
        return
    solid = Solid.of(member.element.mesh)
    turn = solid.plan_box.axes[:2, :2].T
    outline = shapely.transform(solid.plan_hull, lambda points: points @ turn)
    for seat, plan in props:
        place = (
            {"link": frame.links.index(seat)}
            if isinstance(seat, Link)
            else {"support": frame.supports.index(seat)}
        )
        if (found := context.effects.reaction(Level.FACTORED, state=None, **place)) is None:
            continue
        depth = min(float(_mean_depth(faces[i], faces[i + 2], seat.point[None])[0]) for i in (0, 1))
        loaded = shapely.transform(plan, lambda points: points @ turn)
        for ring in perimeters(loaded, depth, outline):
            force = found.forces[:, 2] + 5 * np.abs(found.forces[:, 3:5]).sum(axis=1) / ring.length
            sizes = (ring.length, depth, aspect_of(loaded), ring.alpha)
            shear = Line(
                "Vu", force, "N", "R + 5 (|Mx| + |My|)/bo", Text("with the moment that it transfers")
            )
            yield verdict(
                member.global_id,
                PUNCHING,
                force,
                phi * punching_strength(fc, *sizes),
                "N",
                (Text("Punching over a support."), _THICKEN),
                [shear, *punching_lines(fc, phi, *sizes)],
                found.combinations,
                seat.point,
            )
