"""Applies what the engineer says in the project file, over what the model says."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..geometry.bar import is_thin_walled
from ..geometry.box import near_pairs
from ..mapping.mappings import Mappings
from ..model.elements import Element
from ..model.materials import Material, MaterialKind
from ..model.notes import Finding
from ..model.roles import Role
from ..model.sections import Shape
from ..project.corrections import Corrections
from ..project.schema import Project
from ..project.selectors import Selector
from ..text import Text
from .pieces import BEARS_LOAD, Form, Kind, Piece, Tie, of_form

Roles = Mapping[str, Role]
_JOINT_REACH = 3.0


def corrected_material(
    element: Element, given: Corrections, project: Project, mappings: Mappings
) -> Material:
    material = element.material
    if given.grade is not None:
        material = mappings.material(given.grade)
        if material.fy is None and material.fc is None and given.fy is None and given.fc is None:
            raise InputError(
                f"{project.path}: the grade {given.grade!r}, given for {element.name!r}, is not known. "
                'Write it like "BJ 37", "S355", "K-350" or "fc\' 30", give fy or fc instead, '
                "or add it in a mappings file."
            )
        material = replace(
            material, origin=given.origins["grade"], precast=material.precast or element.material.precast
        )
    if given.fc is not None:
        concrete = mappings.material(f"fc' {given.fc / 1e6:g} MPa")
        material = replace(
            concrete, name=material.name, fc=given.fc, origin=given.origins["fc"], precast=material.precast
        )
    elif given.fy is not None:
        steel = (
            material if material.kind is MaterialKind.STEEL else mappings.default_material(MaterialKind.STEEL)
        )
        material = replace(
            steel,
            name=material.name,
            grade=None,
            fy=given.fy,
            fu=None,
            fy_by_thickness=(),
            origin=given.origins["fy"],
        )
    changes = {
        key: getattr(given, key)
        for key in ("fu", "unit_weight", "precast")
        if getattr(given, key) is not None
    }
    return replace(material, **changes) if changes else material


def infer_material(piece: Piece, mappings: Mappings) -> None:
    """Only weight and stiffness follow from the shape. The piece still has no strength."""
    if piece.material.kind is not MaterialKind.UNKNOWN:
        return
    box = piece.solid.box
    thickness = 2 * piece.solid.volume / max(np.linalg.norm(piece.solid.face_areas, axis=1).sum(), 1e-12)
    steel = thickness < 0.04 or (
        piece.bar is not None and is_thin_walled(piece.bar.section) and thickness < 0.06
    )
    kind = MaterialKind.STEEL if steel or box.size[0] < 0.1 else MaterialKind.CONCRETE
    piece.material = replace(mappings.default_material(kind), name=piece.material.name)
    piece.notes.append(
        Text(
            "An unknown material is given the weight and stiffness of {kind}, by its shape.",
            kind=Text("steel") if kind is MaterialKind.STEEL else Text("concrete"),
        )
    )


def correct_section(piece: Piece, given: Corrections, project: Project, mappings: Mappings) -> Finding | None:
    """Takes the section from the project file, or cross-checks the measured one against its name."""
    bar, named = piece.axis, piece.element.named_section
    if given.section is not None:
        section = mappings.section(given.section)
        if section is None:
            raise InputError(
                f"{project.path}: the section {given.section!r}, given for {piece.element.name!r}, "
                'is not known. Write it with its dimensions, such as "H 400x200x8x13", '
                "or add it in a mappings file."
            )
        piece.overlap -= (section.area / bar.section.area - 1) * piece.solid.volume
        piece.bar = replace(bar, changes=np.empty(0), sections=(section,), section=section)
        piece.notes.append(Text("The section {label} is from the project file.", label=section.label))
        return None
    if named is None or piece.absorbed or not piece.is_metal or named.shape is Shape.RECTANGLE:
        return None
    if (
        abs(bar.section.area / named.area - 1) <= 0.1
        and abs(bar.size / max(named.depth, named.width) - 1) <= 0.05
    ):
        return None
    # A hollow section drawn solid must not be credited with the drawn steel.
    weaker = named.area < bar.section.area
    message = Text(
        "{name} is named {profile} ({named:.0f} mm2), but its solid measures {label} ({measured:.0f} mm2). "
        "The smaller is used. Correct the model, or give the section in the project file.",
        name=piece.element.name,
        profile=piece.element.profile_name,
        named=named.area * 1e6,
        label=bar.section.label,
        measured=bar.section.area * 1e6,
    )
    if weaker:
        piece.bar = replace(bar, changes=np.empty(0), sections=(named,), section=named)
    return Finding("section_mismatch", message, (piece.global_id,))


def _selected(selector: Selector, pieces: list[Piece], roles: Roles) -> list[Piece]:
    return [piece for piece in pieces if selector.matches(piece.element, roles.get(piece.global_id))]


def correct_joints(pieces: list[Piece], ties: list[Tie], project: Project, roles: Roles) -> list[Tie]:
    members = of_form(pieces, *BEARS_LOAD)
    for number, entry in enumerate(project.joints):
        first, second = (set(_selected(selector, members, roles)) for selector in entry.between)
        between = {
            t
            for t in ties
            if (t.upper in first and t.lower in second) or (t.upper in second and t.lower in first)
        }
        if not entry.connect:
            ties = [tie for tie in ties if tie not in between]
            continue
        tied = {frozenset((tie.upper, tie.lower)) for tie in between}
        ours, theirs = ([piece for piece in members if piece in chosen] for chosen in (first, second))
        gaps: dict[Piece, dict[Piece, float]] = defaultdict(dict)
        # Boxes that lie corner to corner are further apart than their gap on any one axis.
        for i, j in near_pairs([a.solid.box for a in ours], [b.solid.box for b in theirs], 2 * _JOINT_REACH):
            if ours[i] is not theirs[j]:
                gaps[ours[i]][theirs[j]] = ours[i].solid.box.gap(theirs[j].solid.box)
        # Each of the first joins only the nearest of the second, and those about as near.
        for a, near in gaps.items():
            reach = min(_JOINT_REACH, max(min(near.values()), 0) + 0.2)
            for b, gap in near.items():
                if gap <= reach and frozenset((a, b)) not in tied:
                    tied.add(frozenset((a, b)))
                    ties.append(_forced_tie(a, b))
        if first and second and len(first | second) > 1 and not tied:
            raise project.error(
                ("joints", number),
                f"these elements are over {_JOINT_REACH:g} m apart, so they cannot be joined.",
            )
    return ties


def _forced_tie(a: Piece, b: Piece) -> Tie:
    def nearest(piece: Piece, point: np.ndarray) -> np.ndarray:
        if piece.form is Form.BAR:
            return piece.axis.nearest(point)
        box = piece.solid.box
        return box.centre + np.clip(box.axes @ (point - box.centre), -box.size / 2, box.size / 2) @ box.axes

    on_a = on_b = b.solid.centroid
    for _ in range(30):
        on_a = nearest(a, on_b)
        on_b = nearest(b, on_a)
    parallel = a.form is b.form is Form.BAR and abs(a.axis.direction @ b.axis.direction) > 0.9
    inline = bool(parallel) or a.form is b.form is Form.SLAB
    if on_a[2] < on_b[2]:
        return Tie(Kind.RIGID, b, a, on_b, on_a, inline=inline)
    return Tie(Kind.RIGID, a, b, on_a, on_b, inline=inline)


def given_supports(pieces: list[Piece], project: Project, roles: Roles) -> tuple[list[Tie], set[Piece]]:
    """The supports from the project file, and the pieces for which none may be assumed."""
    ties, settled = [], set()
    for number, entry in enumerate(project.supports):
        for piece in _selected(entry, of_form(pieces, *BEARS_LOAD), roles):
            settled.add(piece)
            if entry.fixity == "none":
                continue
            box = piece.solid.plan_box
            length = piece.axis.length if piece.form is Form.BAR else float(box.size[0])
            words = {"start": [0.0], "end": [length], "ends": [0.0, length]}
            for station in words[entry.at] if isinstance(entry.at, str) else entry.at:
                if station > length + 0.01:
                    message = f"{piece.element.name!r} is only {length:.2f} m long, not {station:g} m."
                    raise project.error(("supports", number, "at"), message)
                for point in _support_points(piece, station):
                    ties.append(Tie(Kind.BEARING, piece, None, point, point, fixity=entry.fixity))
    return ties, settled


def _support_points(piece: Piece, station: float) -> list[np.ndarray]:
    if piece.form is Form.BAR:
        return [piece.axis.at(station)]
    box = piece.solid.plan_box
    along = box.axes[0] * (1 if box.axes[0] @ [1, 1e-3, 0] > 0 else -1)
    count = max(2, int(np.ceil(box.size[1] / 1.5)))
    shares = (np.arange(count) + 0.5) / count - 0.5
    return [
        box.centre + (station - box.size[0] / 2) * along + share * box.size[1] * box.axes[1]
        for share in shares
    ]
