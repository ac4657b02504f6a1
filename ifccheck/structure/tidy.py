"""Before anything is joined: duplicates go, plates become girders, and cleats become parts."""

import numpy as np

from ..geometry.bar import bar_from_solid
from ..geometry.box import near_pairs, norm
from ..geometry.solid import Solid
from ..model.arrays import as_point
from ..model.notes import Finding
from ..model.roles import Role
from ..model.sections import Shape
from ..text import Text
from .pieces import Form, Piece, groups, ids, of_form


def neighbours(pieces: list[Piece], reach: float) -> list[tuple[Piece, Piece]]:
    """Each pair once."""
    boxes = [piece.solid.box for piece in pieces]
    return [(pieces[i], pieces[j]) for i, j in near_pairs(boxes, boxes, reach).tolist() if i < j]


def drop_duplicates(pieces: list[Piece]) -> list[Finding]:
    findings = []
    for a, b in neighbours([piece for piece in pieces if piece.form is not Form.ASIDE], 0.0):
        if Form.ASIDE in (a.form, b.form) or not _coincide(a, b):
            continue
        # The cut copy, or the lighter section, is the safer one to check.
        kept, copy = (b, a) if b.solid.volume < 0.999 * a.solid.volume else (a, b)
        copy.become(Form.ASIDE, Role.IGNORED, Text("A duplicate of {name}.", name=kept.element.name))
        if kept.form is not Form.LOAD:
            message = Text(
                "{copy} lies in the same place as {kept}. It is left out, so that neither its weight nor "
                "its strength counts twice. Delete one of them.",
                copy=copy.element.name,
                kept=kept.element.name,
            )
            findings.append(Finding("duplicate", message, ids([kept, copy]), as_point(kept.solid.centroid)))
    return findings


def _coincide(a: Piece, b: Piece) -> bool:
    if a.form is not b.form or a.material.kind is not b.material.kind:
        return False
    if a.bar and b.bar:
        short, long = sorted((a.bar, b.bar), key=lambda bar: bar.length)
        reach = 0.25 * min(short.section.width, short.section.depth)
        points = (short.at(share * short.length) for share in (0.5, 0.1, 0.9))
        return short.length > 0.7 * long.length and all(norm(long.nearest(p) - p) < reach for p in points)
    one, other = a.solid, b.solid
    if abs(one.volume - other.volume) > 0.15 * one.volume:
        return False
    slack = 0.05 * one.box.size + 1e-3
    shift = np.abs(one.box.axes @ (one.centroid - other.centroid))
    extents = np.array([other.box.extent(axis) for axis in one.box.axes])
    return bool((shift < slack).all() and (np.abs(extents - one.box.size) < 2 * slack).all())


def weld_plates(pieces: list[Piece]) -> list[Piece]:
    """Flanges and a web that were exported apart are one girder, which takes the web's identity."""
    plates = [p for p in of_form(pieces, Form.BAR) if p.is_metal and p.axis.section.shape is Shape.RECTANGLE]
    pairs = [(a, b) for a, b in neighbours(plates, 0.015) if _side_by_side(a, b, 0.015) > 0.3]
    gone: set[Piece] = set()
    for group in groups(plates, pairs):
        if len(group) < 2:
            continue
        web = max(group, key=lambda plate: (round(plate.axis.length, 1), plate.axis.size))
        solid = Solid.of(*(plate.solid for plate in group))
        if bar := bar_from_solid(solid, web.axis.direction, upright=False):
            web.absorbed = tuple(plate for plate in group if plate is not web)
            web.solid, web.bar = solid, bar
            web.hint = web.hint if web.forced else None
            gone.update(web.absorbed)
    return [piece for piece in pieces if piece not in gone]


def _side_by_side(a: Piece, b: Piece, reach: float) -> float:
    """The share of the shorter bar's length over which the two run together."""
    short, long = sorted((a.axis, b.axis), key=lambda bar: bar.length)
    if abs(short.direction @ long.direction) < 0.98 or a.solid.box.gap(b.solid.box) > reach:
        return 0.0
    low, high = sorted(np.clip(long.station_of(point), 0, long.length) for point in short.points[[0, -1]])
    return float((high - low) / short.length)


def demote_cleats(pieces: list[Piece]) -> None:
    """A short steel piece that lies wholly against a larger one is a cleat, stiffener or anchor."""
    for pair in neighbours(of_form(pieces, Form.BAR, Form.BLOCK, Form.SLAB), 0.03):
        for small, large in (pair, pair[::-1]):
            if small.form is not Form.BAR or not small.is_metal or small.forced:
                continue
            bar = small.axis
            if large.form is Form.LOAD or large.solid.volume < 2 * small.solid.volume:
                continue
            on_steel = large.form is Form.BAR and large.is_metal
            if bar.length >= (0.5 * large.axis.length if on_steel else 1.5):
                continue
            points = np.array([bar.at(share * bar.length) for share in (0.05, 0.5, 0.95)])
            distances = np.min([box.distance(points) for box in large.boxes], axis=0)
            if on_steel:
                is_part = distances.max() <= 0.5 * bar.size + 0.02
            else:
                stub = bar.length < min(0.6, 3 * bar.size) and distances[1] <= bar.size
                is_part = stub or (bar.size < 0.08 and distances[1] == 0)
            if is_part:
                small.become(Form.LOAD, Role.PLATE if bar.size >= 0.05 else Role.FASTENER)
