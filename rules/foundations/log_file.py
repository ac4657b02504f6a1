"""Reads an SPT boring or a cone sounding from CSV or xlsx."""

import math
import re
from itertools import pairwise
from pathlib import Path

from ifccheck.errors import InputError
from ifccheck.project.spreadsheet import Column, Row, read_table

from .soil import TOLERANCE, Layer, Soil
from .soil_names import soil_named

MOST_ROWS, DEEPEST = 5000, 300.0
WIDEST_STEP = 3.05  # m; readings further apart leave a gap
REFUSAL = 50.0

_DEPTH = "(depth|kedalaman)"
_COLUMNS = {
    "top": Column(f"({_DEPTH} )?(top|from|dari|atas|awal)( depth)?", "m", "m"),
    "bottom": Column(f"({_DEPTH} )?(bottom|base|to|sampai|hingga|ke|bawah|akhir)( depth)?", "m", "m"),
    "depth": Column(f"{_DEPTH}( range| interval| tanah)?", "m", "m"),
    "soil": Column("soil( type| name)?|(jenis |tipe )?tanah|lithology|litologi|uscs"),
    "description": Column("(soil )?description|(deskripsi|diskripsi|uraian)( tanah)?"),
    "n_spt": Column("(nilai )?(n|n ?spt|spt|spt n)( value)?|blows|blow count"),
    "cu": Column("cu|su|undrained (shear )?strength", "Pa"),
    "phi": Column("phi|φ|friction angle|sudut geser( dalam)?", "rad", "deg"),
    "unit_weight": Column("unit weight|gamma|γ|berat (isi|volume)", "N/m3"),
    "qc": Column("qc|cone resistance|((perlawanan|tahanan|nilai|tekanan) )?konus( qc)?", "Pa"),
    "total_friction": Column("total friction|tf|jhp|jhl|jumlah hambatan (pe)?lekat", "N/m"),
}
# The usual range of each in SI, which catches a slip of the unit.
_RANGES = {
    "cu": (1e3, 2e6),
    "phi": (0, math.radians(50)),
    "unit_weight": (9e3, 28e3),
    "qc": (0, 120e6),
    "total_friction": (0, 2e7),
}
_NUMBER = r"[-−–+]? ?\d[\d.,]*"
_RANGE = re.compile(rf"±? ?({_NUMBER}) ?m? ?(?:[-–—~]|s/d|s\.d\.?|sd|to|sampai) ?({_NUMBER}) ?m?", re.I)
_REFUSED = re.compile(r"(?:>=?|≥) ?(\d+)|(\d+) ?\+|(\d+) ?/ ?\d+(?:[.,]\d+)? ?(?:cm|mm|\")?", re.I)


def read_layers(path: Path, sheet: str | None = None) -> tuple[Layer, ...]:
    table = read_table(path, _COLUMNS, ["depth|bottom", "n_spt|qc"], sheet)
    rows = [row for row in table if not _is_remark(row)]
    if not 0 < len(rows) <= MOST_ROWS:
        raise InputError(f"{table.place}: a log needs from 1 to {MOST_ROWS} rows, and this has {len(rows)}.")
    layers = [(_layer(row, top, bottom), row) for top, bottom, row in _stretches(rows) if bottom > top]
    if not layers:
        raise InputError(f"{table.place}: no row lies below the ground. Check the depths.")
    for (upper, earlier), (lower, row) in pairwise(layers):
        if lower.top < upper.bottom - TOLERANCE:
            raise row.error(
                None,
                f"its depths, {lower.top:g} to {lower.bottom:g} m, overlap those of row {earlier.line}, "
                f"{upper.top:g} to {upper.bottom:g} m. Correct them, and give each borehole its own table.",
            )
    return tuple(layer for layer, _ in layers)


def _is_remark(row: Row) -> bool:
    """Words under the table, such as "End of boring", or a row of totals."""
    has_depth = any(re.match(r"\W{0,3}\d", row.text(key)) for key in ("top", "bottom", "depth"))
    is_summary = re.match("total|sum|mean|average|jumlah|rata", str(row.values[0]), re.IGNORECASE)
    return not has_depth and (bool(is_summary) or not any(row.text(key) for key in ("n_spt", *_RANGES)))


def _stretches(rows: list[Row]) -> list[tuple[float, float, Row]]:
    """Downwards. A reading at one depth stands for the ground between it and the reading above."""
    written = [(_depths(row), row) for row in rows]
    sign = -1 if min(depth for depths, _ in written for depth in depths) < 0 else 1
    for depths, row in written:
        # In "-2 - 4" the dash serves as the second sign.
        is_range = len(depths) == 2 and not row.text("top")
        if (not is_range and any(sign * depth < 0 for depth in depths)) or max(map(abs, depths)) > DEEPEST:
            raise row.error(
                None,
                f"its depth is over {DEEPEST:g} m, or differs in sign from the others. Give depths below "
                "the ground, not levels, and check their unit.",
            )
    stretches, reached = [], 0.0
    for depths, row in sorted(
        ((sorted(map(abs, d)), row) for d, row in written), key=lambda pair: pair[0][-1]
    ):
        bottom = depths[-1]
        top = depths[0] if len(depths) == 2 else max(reached, bottom - WIDEST_STEP)
        if top == bottom > 0:
            raise row.error(None, f"it has no thickness, or repeats the depth {bottom:g} m. Correct it.")
        stretches.append((top, bottom, row))
        reached = bottom
    return stretches


def _depths(row: Row) -> list[float]:
    if "bottom" in row.sheet.headings:
        parts = [(key, row.text(key)) for key in ("top", "bottom") if key in row.sheet.headings]
    elif both := _RANGE.fullmatch(row.text("depth")):
        parts = [("depth", part) for part in both.groups()]
    else:
        parts = [("depth", row.text("depth"))]
    depths = []
    for key, text in parts:
        in_metres = text.lower().endswith("m") and row.sheet.scale(key) == 1
        depth = row.quantity(key, (text[:-1] if in_metres else text).replace(" ", "").removeprefix("±"))
        if depth is None:
            raise row.error(key, "the depth is missing. Add it.")
        depths.append(round(depth, 6))
    return depths


def _layer(row: Row, top: float, bottom: float) -> Layer:
    values = {key: row.quantity(key) for key in _RANGES}
    for key, value in values.items():
        if value is not None and not _RANGES[key][0] <= value <= _RANGES[key][1]:
            raise row.error(key, f"{row.text(key)} is outside the usual range. Check it, and its unit.")
    return Layer(top, bottom, _soil(row), _blows(row), **values)


def _soil(row: Row) -> Soil | None:
    key = "soil" if row.text("soil") else "description"
    soil = soil_named(row.text(key))
    if soil is None and row.text(key):
        raise row.error(
            key,
            f"{row.text(key)[:60]!r} names no known soil. Use clay, silt, sand, gravel, peat or fill; or "
            "lempung, lanau, pasir, kerikil, gambut or timbunan.",
        )
    return soil


def _blows(row: Row) -> float | None:
    """A test that was stopped, or a range, gives its lower bound."""
    text = row.text("n_spt")
    if text.lower() in ("r", "ref", "refusal"):
        return REFUSAL
    if text.lower() in ("woh", "wor", "<1", "< 1"):
        return 0.0
    if stopped := _REFUSED.fullmatch(text):
        count: float | None = float(next(filter(None, stopped.groups())))
    elif both := _RANGE.fullmatch(text):
        count = min(row.number("n_spt", part) or 0.0 for part in both.groups())
    else:
        count = row.number("n_spt")
    if count is not None and not 0 <= count <= 300:
        raise row.error("n_spt", f"{text} is not a count of blows. Correct it.")
    return count
