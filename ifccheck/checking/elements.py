"""What the results say about each member, other element and support."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from ..model.arrays import Floats, Point, as_point
from ..model.effects import MY, MZ, VY, VZ, Effects, N, T
from ..model.elements import Element
from ..model.force_ranges import ForceRanges, Ranges
from ..model.results import MemberResult, OtherResult, SectionResult, SupportResult
from ..model.structure import Member, Structure


def member_results(structure: Structure, effects: Effects) -> Iterator[MemberResult]:
    parts: dict[str, list[Member]] = defaultdict(list)
    for member in structure.members:
        parts[member.global_id].append(member)
    for global_id, members in parts.items():
        main = max(members, key=lambda member: member.section.area * member.length)
        analysed = all(member.segments and effects.is_solved(member.segments) for member in members)
        forces: Mapping[str, Ranges] = (
            _forces(members, structure, effects) if analysed and effects.diagrams else {}
        )
        section, element = main.section, main.element
        inertias = (section.iy, section.iz)[:: 1 if _bends_about_y(main) else -1]
        yield MemberResult(
            global_id=global_id,
            name=element.name,
            role=str(main.role),
            analysed=analysed,
            section=SectionResult(
                float(section.area), float(inertias[0]), float(inertias[1]), str(section.shape), section.label
            ),
            forces=forces,
            ifc_class=element.ifc_class,
            tag=element.tag,
            material=main.material.name,
            grade=main.material.grade,
            length=float(main.length),
            weight=float(structure.solid_weights.get(global_id, 0.0)),
            centre=_centre(element) or as_point(structure.frame.segments[main.segments[0]].start),
        )


def _forces(members: list[Member], structure: Structure, effects: Effects) -> ForceRanges:
    ranges = np.array([_force_ranges(member, structure, effects) for member in members])
    pairs = np.stack([ranges[:, 0].min(axis=0), ranges[:, 1].max(axis=0)], axis=2).round(3) + 0.0
    return ForceRanges(effects.diagrams.cases, pairs)


def _bends_about_y(member: Member) -> bool:
    """A slab's major bending is that under gravity, however wide it is."""
    return member.is_slab or member.section.iy >= 0.999 * member.section.iz


def major_first(member: Member) -> list[int]:
    """The local forces in the order of `FORCE_NAMES`."""
    return [N, VZ, MY, VY, MZ, T] if _bends_about_y(member) else [N, VY, MZ, VZ, MY, T]


def _force_ranges(member: Member, structure: Structure, effects: Effects) -> Floats:
    """(2, cases, 6): the least and the greatest."""
    own = np.stack(list(effects.diagrams.forces(member.segments).values()), axis=2)
    if member.is_slab:  # the whole width, as on a beam
        strips = [structure.frame.segments[index] for index in member.segments]
        starts = np.array([strip.start for strip in strips]) - strips[0].start
        places = (starts @ ((strips[0].end - strips[0].start) * [1, 1, 0])).round(4)
        order = np.argsort(places, kind="stable")
        own = np.add.reduceat(own[order], np.unique(places[order], return_index=True)[1])
    least, greatest = own[..., 0, :].min(axis=(0, 1)), own[..., 1, :].max(axis=(0, 1))
    return np.array([least, greatest])[..., major_first(member)]


def _centre(element: Element) -> Point | None:
    if element.mesh is None or not len(element.mesh.vertices):
        return None
    return as_point((element.mesh.vertices.min(axis=0) + element.mesh.vertices.max(axis=0)) / 2)


def other_results(structure: Structure) -> Iterator[OtherResult]:
    members = {member.global_id for member in structure.members}
    for other in structure.others:
        element = other.element
        if element.global_id not in members:
            weight = float(structure.solid_weights.get(element.global_id, 0.0))
            yield OtherResult(
                element.global_id,
                element.name,
                str(other.role),
                other.reason,
                element.ifc_class,
                element.tag,
                weight,
                _centre(element),
            )


def support_results(structure: Structure, effects: Effects) -> Iterator[SupportResult]:
    for index, support in enumerate(structure.frame.supports):
        reactions = dict(zip(effects.diagrams, effects.diagrams.reactions[:, index], strict=True))
        solved = {
            case: as_point(force.round(3) + 0.0)
            for case, force in reactions.items()
            if np.isfinite(force).all()
        }
        yield SupportResult(support.global_id, as_point(support.point), solved)
