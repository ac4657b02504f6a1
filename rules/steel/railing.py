"""Steel pedestrian rails, spanning between their posts or whatever else they are fixed to."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from ifccheck.checking.rule import CannotCheck, Context, Rule, not_checked
from ifccheck.geometry.bar import Bar, bar_from_prism, bar_from_solid
from ifccheck.geometry.box import Box, near_pairs
from ifccheck.geometry.copies import solids_of
from ifccheck.geometry.solid import Solid
from ifccheck.model.arrays import Floats, as_point
from ifccheck.model.materials import MaterialKind
from ifccheck.model.quantities import format_quantity
from ifccheck.model.results import Check, RuleInfo, Step
from ifccheck.model.roles import Role
from ifccheck.model.sections import Section
from ifccheck.model.structure import Member, Other
from ifccheck.text import Text

from .formulas.allowable import SHEAR_SHARE
from .formulas.shear import shear_stress_per_force
from .formulas.worked import Worked, worked
from .grade import ALLOWABLE_MODULUS, allowable_stress, yield_stress
from .outcome import Outcome
from .profile import MAJOR, MINOR, profile_of
from .settings import settings_of

INFO = RuleInfo("steel.railing", Text("Pedestrian rail"), "SNI 1725:2016; RSNI T-02-2005; PPBBI 1984", False)
FIXED_WITHIN = 0.02
LONGEST_OVERHANG = 0.25  # of the span, at which its moment and deflection still do not govern
SHORTEST_RAIL = 0.5
_HOLDS_NOTHING = (Role.IGNORED, Role.FASTENER, Role.REINFORCEMENT, Role.TENDON, Role.EQUIPMENT)


class Body(NamedTuple):
    owner: Other
    solid: Solid


def run(context: Context) -> Iterator[Check]:
    others = context.structure.others
    meshes = {item: item.element.mesh for item in others if item.role is Role.RAILING and item.element.mesh}
    solids = zip(meshes, solids_of(meshes.values()), strict=True)
    bodies = [Body(item, shell) for item, solid in solids for shell in solid.shells]
    steel = [body for body in bodies if body.owner.material.kind is MaterialKind.STEEL]
    rails = [body for body in steel if _is_rail(body.solid.box)]
    measured = {body.owner for body in rails} | {body.owner for body in steel if body.solid.box.size[0] < 2.0}
    for item in dict.fromkeys(body.owner for body in steel if body.owner not in measured):
        why = CannotCheck(Text("Its rails and posts are not separate solids, so no span can be measured."))
        yield not_checked(item.element.global_id, INFO.id, why)
    if not rails:
        return
    holders = _holders([body.solid.box for body in bodies if not _is_rail(body.solid.box)], context)
    pairs = near_pairs([body.solid.box for body in rails], holders, FIXED_WITHIN)
    for index, body in enumerate(rails):
        try:
            yield _check(body, [holders[at] for at in pairs[pairs[:, 0] == index, 1]], context)
        except CannotCheck as why:
            yield not_checked(body.owner.element.global_id, INFO.id, why)


def _is_rail(box: Box) -> bool:
    return bool(
        box.size[0] >= max(SHORTEST_RAIL, 4 * box.size[1])
        and box.size[1] < 0.35
        and abs(box.axes[0, 2]) < 0.7
    )


def _holders(posts: list[Box], context: Context) -> list[Box]:
    """Bars of the structure, and posts that stand on something. A baluster only hangs between rails."""
    structure = context.structure
    others = (item for item in structure.others if item.role not in (Role.RAILING, *_HOLDS_NOTHING))
    items: list[Member | Other] = [*structure.members, *others]
    meshes = {item.element.global_id: item.element.mesh for item in items}
    solids = [one.box for one in solids_of(mesh for mesh in meshes.values() if mesh and len(mesh.faces) >= 4)]
    standing = {i for i, j in near_pairs(posts, solids, 0.05) if posts[i].gap(solids[j]) <= 0.05}
    return [box for box in (*(posts[i] for i in sorted(standing)), *solids) if box.size[1] < 1.0]


def _check(body: Body, holders: list[Box], context: Context) -> Check:
    element, material = body.owner.element, body.owner.material
    if element.prism:
        bar: Bar | None = bar_from_prism(element.prism, upright=False)
    else:
        bar = bar_from_solid(body.solid, body.solid.box.axes[0], upright=False)
    if bar is None:
        raise CannotCheck(Text("Its rails and posts are not separate solids, so no span can be measured."))
    held = _supports(bar, holders)
    span = float(np.diff(held).max(initial=0.0))
    if span <= 0 or max(held[0], bar.length - held[-1]) > LONGEST_OVERHANG * span:
        raise CannotCheck(Text("An end of the rail is held by no post or member, so its span is not known."))
    named = element.named_section  # a pipe may be drawn solid
    section = named if named and named.area < 0.9 * bar.section.area else bar.section
    given = context.project.corrections(element, body.owner.role).fy is not None
    fy = yield_stress(material, profile_of(section).thickness, given=given)
    loads = _loads(context)
    found = rail(section, span, loads.steps[0].value, loads.steps[1].value, fy)
    return found.judged(
        element.global_id,
        INFO.id,
        point=as_point(bar.at(float(held[np.diff(held).argmax()]) + span / 2)),
        steps=(*loads.steps, *found.working.steps),
        assumptions=(Text("The rail is simply supported, and its posts do not yield."), *loads.assumptions),
        remedy=Text("Use a larger rail, or hold it at shorter intervals."),
    )


def _supports(bar: Bar, holders: list[Box]) -> Floats:
    """The station of each, ascending. One that takes in an end holds the rail at that end."""
    stations = np.linspace(0, bar.length, int(bar.length / 0.005) + 2)
    points = np.column_stack([np.interp(stations, bar.stations, bar.points[:, axis]) for axis in range(3)])
    found = []
    for box in (box for box in holders if abs(box.axes[0] @ bar.direction) < 0.9):
        touched = stations[box.distance(points) <= bar.size / 2 + FIXED_WITHIN]
        if len(touched):
            ends = [end for end in stations[[0, -1]] if touched[0] <= end <= touched[-1]]
            found.append(ends[0] if ends else touched.mean())
    return np.unique(found)


def _loads(context: Context) -> Worked:
    """The resultant line load, then the point load."""
    settings, traffic = settings_of(context.project), context.project.tables.get("traffic")
    if traffic is not None and traffic.standard == "rsni_t_02":
        line, point, source = math.hypot(750, 750), 0.0, "RSNI T-02-2005"
    else:
        line, point, source = math.hypot(730, 730), 890.0, "SNI 1725:2016"
    given_line, given_point, own = settings.railing_load, settings.railing_point_load, Text("project file")
    return worked(
        Step(
            "w", line if given_line is None else given_line, "N/m", note=source if given_line is None else own
        ),
        Step(
            "P",
            point if given_point is None else given_point,
            "N",
            note=source if given_point is None else own,
        ),
    )


def rail(section: Section, span: float, line: float, point: float, fy: float) -> Outcome:
    """The worst of bending, shear and deflection, with the loads in the section's weakest direction."""
    profile, corners = profile_of(section), shapely.get_coordinates(section.outline)
    modulus = 1 / float(np.hypot(corners[:, 0] / section.iz, corners[:, 1] / section.iy).max())
    area = min(shear_stress_per_force(profile, axis).value for axis in (MAJOR, MINOR))
    moment, allowable = line * span**2 / 8 + point * span / 4, allowable_stress(fy)
    stress, shear = moment / modulus, (line * span / 2 + point) / area
    sag = (5 * line * span**4 / 384 + point * span**3 / 48) / (ALLOWABLE_MODULUS * section.iz)
    working = worked(
        Step("L", span, "m", note=Text("span")),
        Step("S", modulus, "m3", note=section.label),
        Step("I", section.iz, "m4"),
        Step("M", moment, "N*m", "w L² / 8 + P L / 4"),
        Step("σ", stress, "Pa", "M / S"),
        Step("σa", allowable, "Pa", "0.981 fy / 1.5"),
        Step("Av", area, "m2"),
        Step("τ", shear, "Pa", "(w L / 2 + P) / Av"),
        Step("E", ALLOWABLE_MODULUS, "Pa"),
        Step("δ", sag, "m", "(5 w L⁴ / 384 + P L³ / 48) / (E I)"),
        Step("δmax", span / 300, "m", "L / 300"),
    )
    message = Text(
        "The rail deflects {sag} against a limit of {limit}. Its stress is {stress} against {allowable}.",
        sag=format_quantity(sag, "m", like=span / 300),
        limit=format_quantity(span / 300, "m"),
        stress=format_quantity(stress, "Pa", like=allowable),
        allowable=format_quantity(allowable, "Pa"),
    )
    options = (stress, allowable, "Pa"), (shear, SHEAR_SHARE * allowable, "Pa"), (sag, span / 300, "m")
    return Outcome(*max(options, key=lambda option: option[0] / option[1]), message, working)


RULE = Rule(INFO, run)
