"""Elements in, structure out."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from operator import attrgetter

from ..geometry.copies import solids_of
from ..geometry.nearby import Nearby
from ..geometry.solid import Solid
from ..mapping.mappings import Mappings
from ..memory import uncollected
from ..model.elements import Element, Model
from ..model.notes import Finding
from ..model.roles import Role
from ..model.structure import Member, Other, Structure
from ..progress import Progress, silent
from ..project.corrections import Corrections
from ..project.schema import Project
from ..text import Text
from .analytical import from_analysis_model
from .assembly import assemble
from .builder import Builder
from .corrections import correct_section, corrected_material
from .decks import find_deck
from .doubts import (
    loose_ends,
    lost_weight,
    missing_substructure,
    spanning_bodies,
    unknown_fixity,
    unreadable_weight,
)
from .false_railings import false_railings
from .gaps import clear_of_slab, hovering_supports, missing_lengths
from .members import bar_member, other, slab_member, with_steel
from .parts import find_plies
from .pieces import BEARS_LOAD, Form, Piece, of_form
from .props import doubtful_props
from .sizes import refuse_absurd_sizes
from .survey import Survey, survey
from .weights import hang_weights


@uncollected()
def rebuild(model: Model, project: Project, mappings: Mappings, progress: Progress = silent) -> Structure:
    if model.analytical and model.analytical.frame.segments:
        return from_analysis_model(model, model.analytical.frame, project, mappings)
    meshes = {e.global_id: e.mesh for e in model.elements if e.mesh and len(e.mesh.faces) >= 4}
    solids = dict(zip(meshes, solids_of(meshes.values()), strict=True))
    solids = {global_id: solid for global_id, solid in solids.items() if len(solid.faces) >= 4}
    flat = {e.global_id for e in model.elements if _is_only_a_surface(e, solids.get(e.global_id))}
    solids = {global_id: solid for global_id, solid in solids.items() if global_id not in flat}
    found = survey(model, solids, project, mappings, {}, progress)
    roles = found.roles
    given = {e.global_id: project.corrections(e, roles.get(e.global_id)) for e in model.elements}
    if _picks_by_role(project) and not _regraded(found, given, project, mappings):
        del found  # two surveys need not be held at once
        found = survey(model, solids, project, mappings, roles, progress)
    refuse_absurd_sizes(model, found)
    findings = list(found.findings)
    for piece in of_form(found.pieces, Form.BAR):
        if mismatch := correct_section(piece, given[piece.global_id], project, mappings):
            findings.append(mismatch)

    builder = Builder(nodes=list(found.skeleton.points))
    plates = Nearby(p.solid for p in of_form(found.pieces, Form.LOAD) if p.role is Role.PLATE and p.is_metal)
    parts = [assemble(builder, framing, given, plates) for framing in found.framings]
    hung = hang_weights(builder, found.pieces)
    standing = {piece for framing in found.framings for piece in framing.layout.pieces}
    decks = [
        find_deck(f, part.grillages, builder, hung) for f, part in zip(found.framings, parts, strict=True)
    ]
    loose = [p for p in of_form(found.pieces, *BEARS_LOAD, Form.ASIDE) if p not in standing]
    findings += [*hovering_supports(found.framings, found.pieces), *false_railings(found.pieces)]
    for framing, deck in zip(found.framings, decks, strict=True):
        findings += [*clear_of_slab(framing, deck), *doubtful_props(framing), *missing_lengths(framing)]
        findings += [*loose_ends(framing), *lost_weight(framing, loose)]
        findings += [*spanning_bodies(framing), *unknown_fixity(framing), *missing_substructure(framing)]

    lengths = {piece: own for part in parts for piece, own in part.lengths.items()}
    members: list[Member] = []
    for piece in of_form(found.pieces, Form.BAR, Form.SLAB):
        if piece in standing and not (builder.along.get(piece) or builder.across.get(piece)):
            continue
        if piece.form is Form.BAR:
            member = bar_member(piece, builder, lengths.get(piece), given[piece.global_id])
        else:
            member = slab_member(piece, builder)
        members.append(with_steel(member, piece, found.bars, found.tendons))
    others = list(_others(model, found, members, builder, given))
    findings += _unreadable(others, members, flat)
    candidates = [(element, roles.get(element.global_id)) for element in model.elements]
    candidates += [(m.element, m.role) for m in members] + [(o.element, o.role) for o in others]
    project.check_selectors(candidates)
    return Structure(
        frame=builder.frame(),
        members=tuple(members),
        others=tuple(others),
        weights=tuple(builder.weights),
        decks=tuple(deck for deck in decks if deck),
        bearings=tuple(bearing for part in parts for bearing in part.bearings),
        bolted=tuple(find_plies(model.bolts, found.pieces)),
        solid_weights=_solid_weights(found.pieces),
        findings=tuple(findings),
        assumptions=tuple(dict.fromkeys(note for p in found.pieces if p in standing for note in p.notes)),
    )


def _picks_by_role(project: Project) -> bool:
    """Such entries can be applied only once the roles are known, so the survey is made again."""
    changing = [
        e for e in project.elements if any(getattr(e, key) is not None for key in _CHANGES_THE_SURVEY)
    ]
    joints = [selector for entry in project.joints for selector in entry.between]
    return any(selector.role for selector in (*changing, *joints, *project.supports))


def _regraded(found: Survey, given: Mapping[str, Corrections], project: Project, mappings: Mappings) -> bool:
    """Where roles change nothing but strengths, the first survey stands, and is given the new materials."""
    joints = [selector for entry in project.joints for selector in entry.between]
    recast = [entry for entry in project.elements if entry.set_role]
    if any(selector.role for selector in (*recast, *joints, *project.supports)):
        return False
    materials = {}
    for piece in (part for whole in found.pieces for part in (whole, *whole.absorbed)):
        first, second = (
            corrected_material(piece.element, said, project, mappings)
            for said in (project.corrections(piece.element, None), given[piece.global_id])
        )
        if first != second:
            if first != piece.material or _as_surveyed(first) != _as_surveyed(second):
                return False
            materials[piece] = second
    for piece, material in materials.items():
        piece.material = material
    return True


_as_surveyed = attrgetter("kind", "precast", "modulus", "unit_weight")
_STRUCTURAL_CLASSES = ("IfcBeam", "IfcColumn", "IfcMember", "IfcSlab", "IfcPile", "IfcFooting", "IfcWall")
_CHANGES_THE_SURVEY = ("set_role", "grade", "fy", "fu", "fc", "unit_weight", "precast")


def _others(
    model: Model, found: Survey, members: list[Member], builder: Builder, given: Mapping[str, Corrections]
) -> Iterator[Other]:
    is_member = {member.global_id for member in members}
    heaviest = {
        piece.global_id: piece
        for piece in sorted(found.pieces, key=lambda p: (p.form is Form.BLOCK, p.weight))
    }
    girders = {plate.global_id: piece for piece in found.pieces for plate in piece.absorbed}
    for element in model.elements:
        piece = heaviest.get(element.global_id)
        if piece and (element.global_id not in is_member or piece.form is Form.BLOCK):
            bars = tuple(found.bars.get(piece, ()))
            yield replace(other(piece, bool(builder.nodes_of.get(piece))), bars=bars)
        elif element.global_id in girders and element.global_id not in is_member:
            reason = Text(
                "A plate of the built-up member {name}.", name=girders[element.global_id].element.name
            )
            yield Other(element, Role.PLATE, element.material, reason)
        elif piece is None and element.global_id not in is_member:
            yield _without_solid(element, given[element.global_id])


def _without_solid(element: Element, given: Corrections) -> Other:
    role = given.set_role or element.class_role or element.name_role or Role.EQUIPMENT
    if role in (Role.REINFORCEMENT, Role.TENDON) and not element.unreadable:
        return Other(element, role, element.material, Text("Part of the concrete member it lies in."))
    return Other(element, role, element.material, element.unreadable or Text("It has no solid."))


def _is_only_a_surface(element: Element, solid: Solid | None) -> bool:
    """Of a beam, slab or the like. Other surfaces are markings and terrain."""
    is_flat = element.mesh is not None and (solid is None or abs(solid.volume) < 1e-9)
    return is_flat and element.ifc_class.startswith(_STRUCTURAL_CLASSES)


def _unreadable(others: list[Other], members: list[Member], flat: set[str]) -> Iterator[Finding]:
    bearing_load: list[Member | Other] = [*members, *(item for item in others if item.load_bearing)]
    ids = tuple(dict.fromkeys(item.element.global_id for item in bearing_load))
    for item in others:
        element = item.element
        is_lost = element.global_id in flat or (element.mesh is None and element.unreadable)
        if is_lost and item.role is not Role.IGNORED:
            yield unreadable_weight(element, element.class_role or element.name_role, ids)


def _solid_weights(pieces: list[Piece]) -> dict[str, float]:
    weights: dict[str, float] = defaultdict(float)
    for piece in pieces:
        if piece.role not in (Role.IGNORED, Role.REINFORCEMENT, Role.TENDON):
            weights[piece.global_id] += piece.weight
    return dict(weights)
