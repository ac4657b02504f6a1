"""Turns the rebuild's working data into the members and other elements that rules see."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import shapely

from ..model.elements import BarGroup, Tendon
from ..model.roles import PARTS, Role
from ..model.sections import Section, Shape
from ..model.structure import Bay, Member, Other
from ..project.corrections import Corrections
from ..text import Text
from .builder import Builder
from .pieces import Form, Piece
from .restraints import Lengths


def bar_member(piece: Piece, builder: Builder, lengths: Lengths | None, given: Corrections) -> Member:
    segments = tuple(builder.along.get(piece, ()))

    def bays(found: Sequence[Bay], key: str) -> tuple[Bay, ...]:
        if (length := getattr(given, key)) is not None and segments:
            return (Bay(segments, length, origin=given.origins[key]),)
        return tuple(found)

    lengths = lengths or Lengths()
    section = piece.axis.section
    keys = ("buckling_length_major", "buckling_length_minor")[:: 1 if section.iy >= section.iz else -1]
    return Member(
        element=piece.element,
        role=piece.role or (Role.COLUMN if piece.is_upright else Role.GIRDER),
        material=piece.material,
        section=section,
        length=piece.axis.length,
        segments=segments,
        bays_y=bays(lengths.bays_y, keys[0]),
        bays_z=bays(lengths.bays_z, keys[1]),
        bays_top=bays(lengths.bays_top, "unbraced_length"),
        bays_bottom=bays(lengths.bays_bottom, "unbraced_length"),
        spans=tuple(lengths.spans),
        assumptions=tuple(dict.fromkeys(piece.notes)),
    )


def slab_member(piece: Piece, builder: Builder) -> Member:
    box = piece.solid.plan_box
    along = builder.along.get(piece, [])
    way = builder.segments[along[0]].end - builder.segments[along[0]].start if along else box.axes[0]
    way = way * [1, 1, 0] / np.linalg.norm(way[:2])
    length = box.extent(way)
    area = piece.solid.volume / length
    width = float(np.abs(piece.solid.face_areas[:, 2]).sum() / 2 / length)
    strips = [builder.segments[index] for index in along]
    inertia = (
        sum(s.section.iy * s.length for s in strips) / sum(s.section.area * s.length for s in strips) * area
        if strips
        else area**3 / width**2 / 12
    )
    depth = area / width
    outline = shapely.box(-width / 2, -depth / 2, width / 2, depth / 2)
    label = f"slab {width * 1e3:.0f}x{depth * 1e3:.0f}"
    section = Section(
        Shape.RECTANGLE, outline, area, inertia, area * width**2 / 12, 4 * inertia, depth, width, label=label
    )
    return Member(
        element=piece.element,
        role=piece.role or Role.DECK,
        material=piece.material,
        section=section,
        length=length,
        segments=tuple(along),
        cross_segments=tuple(builder.across.get(piece, ())),
        assumptions=tuple(dict.fromkeys(piece.notes)),
    )


def with_steel(
    member: Member, piece: Piece, bars: Mapping[Piece, list[BarGroup]], tendons: Mapping[Piece, list[Tendon]]
) -> Member:
    if piece not in bars and piece not in tendons:
        return member
    return replace(member, bars=tuple(bars.get(piece, ())), tendons=tuple(tendons.get(piece, ())))


def other(piece: Piece, analysed: bool) -> Other:
    role = piece.role or piece.hint or (Role.WALL if piece.form is Form.BLOCK else Role.EQUIPMENT)
    if piece.reason:
        reason = piece.reason
    elif piece.form is Form.BLOCK:
        reason = Text("Analysed as a rigid body, with its weight.")
    elif piece.form is Form.BEARING:
        reason = (
            Text("Analysed as a link or a support.")
            if analysed
            else Text("What it carries was not analysed.")
        )
    elif piece.form is Form.BAR:
        reason = Text("It lies wholly within a joint, which carries its weight.")
    elif role in PARTS:
        reason = Text("A part of a member or joint, which carries its weight.")
    else:
        reason = Text("Its weight is carried by the structure.")
    load_bearing = piece.unchecked or piece.form in (Form.BLOCK, Form.BEARING, Form.BAR)
    return Other(piece.element, role, piece.material, reason, load_bearing)
