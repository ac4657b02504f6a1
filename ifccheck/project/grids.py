"""The cells of a CSV file or a workbook, before anything is known about what they mean."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..files import read_bytes, read_text
from ..zips import read_entry

LIMIT_BYTES = 20_000_000
LIMIT_UNPACKED = 100_000_000
MOST_ROWS, MOST_COLUMNS = 200_000, 200
MOST_CELLS = 20_000_000  # in a workbook, with the blank ones that stand before others


@dataclass(frozen=True)
class Unusable:
    """A cell that holds neither text nor a number. It matters only if it is read."""

    why: str


Value = str | float | Unusable
_DATE = Unusable("it holds a date or a time. Format the column as text, and type the value again")
_FORMULA = Unusable("it holds a formula with no stored result. Open the workbook and save it again")


@dataclass(frozen=True)
class Grid:
    name: str  # of the sheet; empty for a text file
    rows: list[tuple[int, list[Value]]]  # those that hold anything, each with its number in the file
    separator: str = ""  # of a text file
    swallowing: int = 0  # the line of a stray quote, if one has made later rows part of its cell


def read_grids(path: Path) -> Iterator[Grid]:
    """Each sheet of a workbook, or a text file split by each separator that it may have."""
    data = read_bytes(path, LIMIT_BYTES, "Keep only the table that is needed.")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: this is an old or a locked workbook. Save it as xlsx or CSV, unlocked.")
    if data.startswith(b"PK\x03\x04"):
        return iter(_workbook(path, data))
    text = read_text(path, LIMIT_BYTES)
    if text.count("\n") > MOST_ROWS:
        raise _too_large(path)
    return (_split(path, text, mark) for mark in [mark for mark in "\t;|," if mark in text] or [","])


def _split(path: Path, text: str, separator: str) -> Grid:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    lines, rows, swallowing = text.split("\n"), list[tuple[int, list[Value]]](), 0
    try:
        for row in reader:
            start, above = rows[-1] if rows else (0, [])
            spanned = lines[start : reader.line_num]
            # A cell may hold line breaks, but not lines that are each as wide as a row.
            if spanned[1:] and sum(line.count(separator) >= len(above) - 1 > 0 for line in spanned) > 1:
                swallowing = swallowing or start + 1
            rows.append((reader.line_num, [_tidy(cell) for cell in row[:MOST_COLUMNS]]))
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}. Check its quotes.") from error
    return Grid("", _filled(rows), separator, swallowing)


def _workbook(path: Path, data: bytes) -> list[Grid]:
    import openpyxl  # slow to load

    try:
        data = _unpacked(path, data)
        archive, cells = zipfile.ZipFile(io.BytesIO(data)), _Allowance(path)
        with warnings.catch_warnings(action="ignore"):
            results, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only)
                for only in (True, False)
            )
            return [_sheet(cells, archive, sheet, formulas[sheet.title]) for sheet in results.worksheets]
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in the zip, XML or spreadsheet reader
        raise InputError(f"{path}: not a readable xlsx workbook. Save it again as xlsx or CSV.") from error


def _unpacked(path: Path, data: bytes) -> bytes:
    """The same archive with nothing compressed, since openpyxl would unpack it without a bound."""
    plain = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(plain, "w") as copy:
        entries = {entry.filename: entry for entry in archive.infolist()}
        if sum(entry.file_size for entry in entries.values()) > LIMIT_UNPACKED:
            raise _too_large(path)
        for name, entry in entries.items():
            copy.writestr(name, read_entry(archive, entry))
    return plain.getvalue()


@dataclass
class _Allowance:
    """Of cells, for the whole workbook."""

    path: Path
    left: int = MOST_CELLS


def _sheet(cells: _Allowance, archive: zipfile.ZipFile, sheet: Any, formulas: Any) -> Grid:
    source = archive.read(sheet._worksheet_path)
    rows = _values(cells, sheet)
    # A formula that gives empty text is stored as a string; any other has a value, once calculated.
    if re.search(rb'<c (?![^>]*t="str")[^>]*><f[^>]*(?:/>|>[^<]*</f>)(?!<v>[^<])', source):
        for row, written in zip(rows, _values(cells, formulas), strict=False):
            for column, value in enumerate(written[: len(row)]):
                if row[column] == "" and value != "":
                    row[column] = _FORMULA
    _fill_merged(rows, source)
    return Grid(sheet.title, _filled(list(enumerate(rows, 1))))


def _values(cells: _Allowance, sheet: Any) -> list[list[Value]]:
    sheet.reset_dimensions()  # some programs state them wrongly
    rows: list[list[Value]] = []
    for row in sheet.iter_rows(values_only=True):
        cells.left -= max(len(row), 1)
        if len(rows) == MOST_ROWS or cells.left < 0:
            raise _too_large(cells.path)
        rows.append([_value(cell) for cell in row[:MOST_COLUMNS]])
    return rows


def _fill_merged(rows: list[list[Value]], source: bytes) -> None:
    """A cell that is merged downwards speaks for each of its rows."""
    from openpyxl.utils import range_boundaries

    budget = MOST_ROWS * 5
    for extent in re.findall(rb'<mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', source):
        column, first, _, last = range_boundaries(extent.decode())
        if budget > 0 and first <= len(rows) and column <= len(rows[first - 1]):
            for row in rows[first:last]:
                row += [""] * (column - len(row))
                row[column - 1] = rows[first - 1][column - 1]
                budget -= 1


def _value(cell: object) -> Value:
    if isinstance(cell, date | time | timedelta):
        return _DATE
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    return "" if cell is None else _tidy(str(cell))


def _tidy(text: str) -> str:
    return " ".join(re.sub("[\u200b-\u200f\ufeff]", "", unicodedata.normalize("NFC", text)).split())


def _filled(rows: list[tuple[int, list[Value]]]) -> list[tuple[int, list[Value]]]:
    return [(number, row) for number, row in rows if any(value != "" for value in row)]


def _too_large(path: Path) -> InputError:
    return InputError(
        f"{path}: beyond the limits for a table, {LIMIT_BYTES / 1e6:g} MB ({LIMIT_UNPACKED / 1e6:g} MB "
        f"unpacked), {MOST_ROWS:,} rows and {MOST_CELLS:,} cells. Keep only the table that is needed."
    )
