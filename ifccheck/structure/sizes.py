"""Refuses elements of a size that no bridge has, before they are divided into millions of segments."""

import numpy as np

from ..errors import InputError
from ..model.elements import Model
from .pieces import BEARS_LOAD, Form, Piece
from .survey import Survey

LONGEST = 3_000.0  # m, of an element that bears load
LONGEST_CARRIED = 100_000.0  # m, of a railing or a road
LARGEST_SLAB = 50_000.0  # m2 in plan


def refuse_absurd_sizes(model: Model, found: Survey) -> None:
    standing = {piece for framing in found.framings for piece in framing.layout.pieces}
    for piece in found.pieces:
        if piece.form is Form.LOAD:
            _require(model, piece, _length(piece), LONGEST_CARRIED, "m long")
        elif piece.form in BEARS_LOAD and piece in standing:
            _require(model, piece, _length(piece), LONGEST, "m long")
            if piece.form is Form.SLAB:
                area = np.abs(piece.solid.face_areas[:, 2]).sum() / 2
                _require(model, piece, area, LARGEST_SLAB, "m2 in plan")


def _length(piece: Piece) -> float:
    return piece.bar.length if piece.bar else float(piece.solid.box.size.max())


def _require(model: Model, piece: Piece, size: float, limit: float, unit: str) -> None:
    if size > limit:
        raise InputError(
            f"{model.name}: {piece.element.name[:80]!r} ({piece.global_id}) is {size:,.0f} {unit}, and the "
            f"limit is {limit:,.0f}. Check the export's unit of length. If that is right, split the element "
            'at its joints, or give it set_role = "ignored" in the project file.'
        )
