"""A structure from the file's own analysis model, whose joints and supports are taken as they stand."""

from collections import defaultdict

from ..mapping.mappings import Mappings
from ..model.elements import Model
from ..model.frame import Frame
from ..model.roles import Role
from ..model.structure import Bay, Member, Other, Span, Structure
from ..project.schema import Project
from ..text import Text
from .corrections import corrected_material

_SWAY = 2.2  # nothing is known of what braces the frame


def from_analysis_model(model: Model, frame: Frame, project: Project, mappings: Mappings) -> Structure:
    segments: dict[str, list[int]] = defaultdict(list)
    users: dict[int, set[str]] = defaultdict(set)
    for index, segment in enumerate(frame.segments):
        segments[segment.global_id].append(index)
        for node in segment.nodes:
            users[node].add(segment.global_id)
    held = {node for node, ids in users.items() if len(ids) > 1} | {
        support.node for support in frame.supports
    }
    members, others = [], []
    for element in model.elements:
        own = tuple(segments.get(element.global_id, ()))
        if not own:
            reason = Text("The file's analysis model is used, and this element is not in it.")
            role = element.name_role or element.class_role or Role.EQUIPMENT
            others.append(Other(element, role, element.material, reason, load_bearing=True))
            continue
        first, last = frame.segments[own[0]], frame.segments[own[-1]]
        length = sum(frame.segments[index].length for index in own)
        rise = abs(last.end[2] - first.start[2]) / length
        role = Role.COLUMN if rise > 0.94 else Role.GIRDER if rise < 0.26 else Role.DIAGONAL
        given = project.corrections(element, role)
        free = [node not in held for node in (first.nodes[0], last.nodes[1])]
        whole = Bay(own, length, _SWAY if role is Role.COLUMN or any(free) else 1.0)
        major, minor, flange = (
            (
                whole
                if getattr(given, key) is None
                else Bay(own, getattr(given, key), origin=given.origins[key]),
            )
            for key in ("buckling_length_major", "buckling_length_minor", "unbraced_length")
        )
        members.append(
            Member(
                element=element,
                role=given.set_role or role,
                material=corrected_material(element, given, project, mappings),
                section=first.section,
                length=length,
                segments=own,
                bays_y=major,
                bays_z=minor,
                bays_top=flange,
                bays_bottom=flange,
                spans=(Span(own, length, free.index(True) if any(free) else None),)
                if role is Role.GIRDER
                else (),
            )
        )
    project.check_selectors([(m.element, m.role) for m in members] + [(o.element, o.role) for o in others])
    weights = {
        key: sum(frame.segments[i].weight * frame.segments[i].length for i in own)
        for key, own in segments.items()
    }
    note = Text("Joints, releases and supports are those of the file's own analysis model.")
    return Structure(
        frame,
        tuple(members),
        tuple(others),
        solid_weights=weights,
        assumptions=(note,),
    )
