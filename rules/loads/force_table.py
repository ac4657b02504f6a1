"""Reads a table of member forces, as SAP2000, ETABS and MIDAS write it or as people type it."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from ifccheck.errors import InputError
from ifccheck.model.arrays import Floats
from ifccheck.project.quantities import Table
from ifccheck.project.selectors import Words
from ifccheck.project.spreadsheet import Column, Row, read_table

MOST_ROWS = 200_000
LARGEST = 1e11  # N or N m; more is a slip of the unit
# In the order of a segment's forces, for a member whose major axis is y.
FORCES = ("axial", "shear_minor", "shear_major", "torsion", "moment_major", "moment_minor")
# A lone M or N is no heading, because a row of units holds those too.
_COLUMNS = {
    "global_id": Column("global ?id|(ifc ?)?guid"),
    "member": Column("member|frame|elem(ent|en)?|batang|name|nama|label|mark"),
    "combination": Column("(load ?)?comb(o|ination)?|output ?case|(load ?)?case( combo)?|load|kombinasi"),
    "step": Column("step ?type"),
    "station": Column("station|position|distance|jarak|posisi", "m", "m"),
    "part": Column("part"),
    "axial": Column("p|pu|nu|axial( force)?|(gaya )?aksial", "N"),
    "shear_minor": Column("v3|vy|shear (y|minor)|geser minor", "N"),
    "shear_major": Column("vu|v2|vz|shear( z| major)?|geser( mayor)?", "N"),
    "torsion": Column("t|torsion|torque|torsi", "N*m"),
    "moment_major": Column("mu|m3|my|moment( y| major)?|momen( mayor)?", "N*m"),
    "moment_minor": Column("m2|mz|moment (z|minor)|momen minor", "N*m"),
}
_PARTS = {"i": 0.0, "1/4": 0.25, "2/4": 0.5, "3/4": 0.75, "j": 1.0}
_ENVELOPE = re.compile(r"(.*?) ?\((?:max|min)\)", re.I)


class Forces(Table):
    """The project file's [forces] table."""

    file: Annotated[str, Field(min_length=1, pattern=r"^[^\x00]*$")]
    sheet: str | None = None
    factored: Words = ()  # patterns of the names of its combinations
    working: Words = ()

    @model_validator(mode="after")
    def _names_a_level(self) -> Self:
        if not self.factored and not self.working:
            raise ValueError('say which combinations are factored or working, as in factored = ["COMB*"]')
        return self


@dataclass(frozen=True, eq=False)
class Entry:
    member: str
    combination: str
    envelope: bool  # its forces are extremes, and not concurrent
    station: float | None  # m
    share: float | None  # of the member's length
    forces: Floats


def read_forces(path: Path, sheet: str | None) -> tuple[list[Entry], list[str]]:
    """Also gives the forces that it has no column for."""
    required = ["member|global_id", "combination", "axial", "shear_major", "moment_major"]
    table, entries = read_table(path, _COLUMNS, required, sheet), list[Entry]()
    scales = {key: table.scale(key) for key in FORCES if key in table.headings}
    for row in table:
        if len(entries) == MOST_ROWS:
            raise InputError(
                f"{table.place}: it has over {MOST_ROWS} rows. Export only the design combinations."
            )
        if any(row.text(key) for key in scales):  # or else it is a remark
            entries.append(_entry(row, scales))
    return entries, [key for key in FORCES if key not in scales]


def _entry(row: Row, scales: dict[str, float]) -> Entry:
    member, name = row.text("global_id") or row.text("member"), row.text("combination")
    if not member or not name:
        key = "combination" if member else "member"
        raise row.error(key, f"the {key} is blank. Fill it in on every row.")
    forces = np.zeros(6)
    for key, scale in scales.items():
        if (value := row.number(key)) is None:
            raise row.error(key, "the force is blank. Write 0 if there is none.")
        if abs(value * scale) > LARGEST:
            raise row.error(key, f"{value:g} is beyond any bridge. Check the unit.")
        forces[FORCES.index(key)] = value * scale
    part = "".join(row.text("part").lower().split("[")[0].split())
    if part and part not in _PARTS:
        raise row.error("part", f"{row.text('part')[:60]!r} is not a place. Use I, 1/4, 2/4, 3/4 or J.")
    marked = _ENVELOPE.fullmatch(name)
    envelope = bool(marked) or row.text("step").lower() in ("max", "min")
    return Entry(
        member, marked[1] if marked else name, envelope, row.quantity("station"), _PARTS.get(part), forces
    )
