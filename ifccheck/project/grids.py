"""The cells of a CSV file or a workbook, before anything is known about what they mean."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..files import read_text

LIMIT_BYTES = 20_000_000
LIMIT_UNPACKED = 100_000_000
MOST_ROWS, MOST_COLUMNS = 200_000, 200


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


def read_grids(path: Path) -> Iterator[Grid]:
    """Each sheet of a workbook, or a text file split by each separator that it may have."""
    try:
        with path.open("rb") as stream:
            start = stream.read(4)
    except OSError:
        start = b""  # the text reader says what is wrong
    if start == b"\xd0\xcf\x11\xe0":
        raise InputError(f"{path}: this is an old or a locked workbook. Save it as xlsx or CSV, unlocked.")
    return iter(_workbook(path)) if start == b"PK\x03\x04" else _split(path, read_text(path, LIMIT_BYTES))


def _split(path: Path, text: str) -> Iterator[Grid]:
    if text.count("\n") > MOST_ROWS:
        raise _too_large(path)
    for separator in [mark for mark in "\t;|," if mark in text] or [","]:
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        try:
            rows: list[tuple[int, list[Value]]] = [
                (reader.line_num, [_tidy(cell) for cell in row[:MOST_COLUMNS]]) for row in reader
            ]
        except csv.Error as error:
            raise InputError(f"{path}, line {reader.line_num}: {error}. Check its quotes.") from error
        yield Grid("", _filled(rows), separator)


def _workbook(path: Path) -> list[Grid]:
    import openpyxl  # slow to load

    try:
        if path.stat().st_size > LIMIT_BYTES:
            raise _too_large(path)
        data = path.read_bytes()
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(item.file_size for item in archive.infolist()) > LIMIT_UNPACKED:
            raise _too_large(path)
        with warnings.catch_warnings(action="ignore"):
            results, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only)
                for only in (True, False)
            )
            return [_sheet(path, archive, sheet, formulas[sheet.title]) for sheet in results.worksheets]
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in the zip, XML or spreadsheet reader
        raise InputError(f"{path}: not a readable xlsx workbook. Save it again as xlsx or CSV.") from error


def _sheet(path: Path, archive: zipfile.ZipFile, sheet: Any, formulas: Any) -> Grid:
    source = archive.read(sheet._worksheet_path)
    rows = _values(path, sheet)
    # A formula that gives empty text is stored as a string; any other has a value, once calculated.
    if re.search(rb'<c (?![^>]*t="str")[^>]*><f[^>]*(?:/>|>[^<]*</f>)(?!<v>[^<])', source):
        for row, written in zip(rows, _values(path, formulas), strict=False):
            for column, value in enumerate(written[: len(row)]):
                if row[column] == "" and value != "":
                    row[column] = _FORMULA
    _fill_merged(rows, source)
    return Grid(sheet.title, _filled(list(enumerate(rows, 1))))


def _values(path: Path, sheet: Any) -> list[list[Value]]:
    sheet.reset_dimensions()  # some programs state them wrongly
    rows: list[list[Value]] = []
    for row in sheet.iter_rows(values_only=True):
        if len(rows) == MOST_ROWS:
            raise _too_large(path)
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
    return " ".join(re.sub("[\u200b-\u200f\ufeff]", "", text).split())


def _filled(rows: list[tuple[int, list[Value]]]) -> list[tuple[int, list[Value]]]:
    return [(number, row) for number, row in rows if any(value != "" for value in row)]


def _too_large(path: Path) -> InputError:
    return InputError(
        f"{path}: beyond the limits for a table, {LIMIT_BYTES / 1e6:g} MB ({LIMIT_UNPACKED / 1e6:g} MB "
        f"unpacked) and {MOST_ROWS} rows. Keep only the table that is needed."
    )
