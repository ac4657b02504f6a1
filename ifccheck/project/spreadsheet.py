"""Reads a table from CSV or xlsx as people save it, or names the cell that cannot be read.

columns = {"case": Column("case|kasus"), "fz": Column("fz|p", "N")}
for row in read_table(path, columns, required=["case", "fz"]):
    row.text("case"), row.quantity("fz")
"""

import math
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from pathlib import Path

from ..errors import InputError
from .grids import Grid, Unusable, Value, read_grids
from .units import read_quantity

_TITLE_ROWS = 60
_BLANKS = {"", "-", "--", "–", "—", "n/a", "na", "n.a.", "null", "none"}
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_STARTS_AS_NUMBER = re.compile(r"[-+−–<>≥±]? ?[.,]?\d")
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_PLAIN = re.compile(r"[-+]?(?:\d+|(?=[.,]\d))(?:([.,])\d*)?(?:e[-+]?\d{1,3})?")
_GROUPED = re.compile(r"([-+]?[1-9]\d{0,2}([., '’])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d+))?")


@dataclass(frozen=True)
class Column:
    names: str  # a regular expression for its heading: lower-case words, without punctuation or unit
    unit: str | None = None  # the SI unit that `Row.quantity` gives
    usual: str | None = None  # the unit meant where the file states none; otherwise it must state one


@dataclass(frozen=True)
class Heading:
    index: int
    text: str
    unit: str  # as the heading or the units row writes it; empty where neither does


@dataclass(frozen=True, eq=False)
class Sheet:
    """Iterating gives the rows under the headings that hold anything in a known column."""

    path: Path
    grid: Grid
    columns: Mapping[str, Column]
    headings: Mapping[str, Heading]  # of the columns that the file has
    first: int  # the index in the grid of the first row of data

    def __iter__(self) -> Iterator["Row"]:
        width = max(len(values) for _, values in self.grid.rows[: self.first])
        for number, values in self.grid.rows[self.first :]:
            row = Row(self, number, values)
            cells = {key: row.value(key) for key in self.headings}
            is_heading_again = all(cells[key] == heading.text for key, heading in self.headings.items())
            is_comment = str(values[0]).startswith("# ") and not _holds_numbers(values[1:])
            if is_heading_again or is_comment or set(cells.values()) == {""}:
                continue
            if self.grid.separator and any(value != "" for value in values[width:]):
                raise row.error(
                    None,
                    "it has more cells than there are headings. Put quotes round any cell that holds "
                    f"{self.grid.separator!r}.",
                )
            yield row

    @property
    def place(self) -> str:
        return f"{self.path}, sheet {self.grid.name!r}" if self.grid.name else str(self.path)

    def scale(self, key: str) -> float:
        """What turns the column's numbers into its SI unit."""
        column, heading = self.columns[key], self.headings[key]
        if column.unit is None:
            return 1.0
        where = f"{self.place}, column {heading.text!r}"
        if not (unit := heading.unit or column.usual):
            raise InputError(f"{where}: it has no unit. Put one in brackets after the heading.")
        try:
            return read_quantity(f"1 {unit}", column.unit)
        except ValueError as error:
            raise InputError(f"{where}: {error}. Correct the unit.") from None

    @cached_property
    def decimal_mark(self) -> str | None:
        """The one that the file's other numbers show, which settles a number such as 1.250."""
        marks = set()
        for _, values in self.grid.rows[self.first :]:
            for heading in self.headings.values():
                value = values[heading.index] if heading.index < len(values) else ""
                if isinstance(value, str) and not _AMBIGUOUS.fullmatch(text := _plain_number(value)):
                    if plain := _PLAIN.fullmatch(text):
                        marks.add(plain[1])
                    elif grouped := _GROUPED.fullmatch(text):
                        marks.add(grouped[3] or {".": ",", ",": "."}.get(grouped[2]))
        marks.discard(None)
        return marks.pop() if len(marks) == 1 else None


@dataclass(frozen=True, eq=False)
class Row:
    sheet: Sheet
    line: int
    values: Sequence[Value]

    def value(self, key: str) -> Value:
        heading = self.sheet.headings.get(key)
        return self.values[heading.index] if heading and heading.index < len(self.values) else ""

    def text(self, key: str) -> str:
        """Empty where the cell is blank or a dash, or the file has no such column."""
        value = self.value(key)
        if isinstance(value, Unusable):
            raise self.error(key, f"{value.why}.")
        text = f"{value:.15g}" if isinstance(value, float) else value.removeprefix("'")
        return "" if text.lower() in _BLANKS else text

    def number(self, key: str, part: str | None = None) -> float | None:
        """The cell's number as written, or that in `part` of its text. None where it is blank."""
        if isinstance(value := self.value(key), float) and math.isfinite(value):
            return value
        written = self.text(key) if part is None else part
        if not (text := _plain_number(written)):
            return None
        if doubtful := _AMBIGUOUS.fullmatch(text):
            mark = doubtful[1]
            decimal = self.sheet.decimal_mark or (
                "." if (mark, self.sheet.grid.separator) == (".", ",") else ""
            )
            if not decimal:
                raise self.error(
                    key,
                    f"{written!r} is ambiguous, because its mark may separate thousands or decimals. "
                    f"Write {text.replace(mark, '')} or {text}0.",
                )
            return float(text.replace(mark, "." if mark == decimal else ""))
        if _PLAIN.fullmatch(text) and math.isfinite(number := float(text.replace(",", "."))):
            return number
        if len(text) < 40 and (grouped := _GROUPED.fullmatch(text)):
            return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[4] or 0}")
        raise self.error(key, f"{written[:60]!r} is not a number. Correct it, or leave the cell blank.")

    def quantity(self, key: str, part: str | None = None) -> float | None:
        """In the column's SI unit."""
        number = self.number(key, part)
        return None if number is None else number * self.sheet.scale(key)

    def error(self, key: str | None, message: str) -> InputError:
        place = f"{self.sheet.place}, {'line' if self.sheet.grid.separator else 'row'} {self.line}"
        if key and key in self.sheet.headings:
            place += f", column {self.sheet.headings[key].text!r}"
        return InputError(f"{place}: {message}")


def read_table(
    path: Path, columns: Mapping[str, Column], required: Sequence[str], sheet: str | None = None
) -> Sheet:
    """Finds the headings below any title rows. `required` names keys; "a|b" asks for either."""
    found, names = [], []
    for grid in read_grids(path):
        names.append(grid.name)
        is_wanted = sheet is None or grid.name.casefold() == sheet.casefold()
        if is_wanted and (table := _table_in(path, grid, columns, required)):
            found.append(table)
    if sheet is not None and sheet.casefold() not in map(str.casefold, names):
        known = ", ".join(map(repr, filter(None, names))) or "none"
        raise InputError(f"{path}: there is no sheet {sheet!r}. Its sheets are: {known}.")
    if not found:
        wanted = ", ".join(key.replace("|", " or ") for key in required)
        raise InputError(
            f"{path}: none of the first {_TITLE_ROWS} rows holds the headings that are needed: {wanted}. "
            "Add or rename them, and separate the cells with commas, semicolons or tabs."
        )
    if len(found) > 1 and found[0].grid.name:
        sheets = ", ".join(repr(table.grid.name) for table in found)
        raise InputError(f"{path}: the sheets {sheets} each hold such a table. Choose one with sheet = ...")
    table = max(found, key=lambda table: len(table.headings))
    if table.grid.swallowing:
        raise InputError(
            f"{path}, line {table.grid.swallowing}: a quote opens a cell there, and makes the next rows part "
            "of it. Remove the quote, or close it on that line."
        )
    if next(iter(table), None) is None:
        raise InputError(f"{table.place}: there are no rows under the headings. Add them.")
    return table


def _table_in(path: Path, grid: Grid, columns: Mapping[str, Column], required: Sequence[str]) -> Sheet | None:
    """Headings take up to three rows: a group's name, the columns' own, and their units."""
    for start in range(min(_TITLE_ROWS, len(grid.rows))):
        best: tuple[tuple[int, int], int, list[tuple[str, Heading]]] | None = None
        for end in range(start + 1, min(start + 3, len(grid.rows)) + 1):
            if end > start + 1 and _holds_numbers(grid.rows[end - 1][1]):
                break
            found = list(_headings([values for _, values in grid.rows[start:end]], columns))
            keys = {key for key, _ in found}
            units = sum(bool(heading.unit) for _, heading in found)
            score = len(keys), units + sum(_holds_units(values) for _, values in grid.rows[start + 1 : end])
            if all(keys & set(need.split("|")) for need in required) and (not best or score > best[0]):
                best = score, end, found
        if best:
            return _sheet(Sheet(path, grid, columns, dict(best[2]), best[1]), best[2])
    return None


def _sheet(sheet: Sheet, found: list[tuple[str, Heading]]) -> Sheet:
    for key, heading in found:
        if heading != sheet.headings[key]:
            raise InputError(
                f"{sheet.place}: the columns {heading.text!r} and {sheet.headings[key].text!r} mean the "
                "same. Rename or remove one."
            )
    return sheet


def _holds_numbers(values: Sequence[Value]) -> bool:
    return any(not isinstance(value, str) or _STARTS_AS_NUMBER.match(value) for value in values)


def _holds_units(values: Sequence[Value]) -> bool:
    texts = [str(value).lower() for value in values]
    return all(text in _BLANKS or text in ("m", "cm", "mm") or _BRACKETS.fullmatch(text) for text in texts)


def _headings(rows: list[list[Value]], columns: Mapping[str, Column]) -> Iterator[tuple[str, Heading]]:
    group = ""
    for index, cells in enumerate(zip_longest(*rows, fillvalue="")):
        texts = [cell[:100] if isinstance(cell, str) else "" for cell in cells]
        group = texts[0] or group
        for place, text in reversed(list(enumerate(texts))):
            if text and (match := _column(text, columns)):
                key, unit = match
                below = [cell.strip("()[] ") for cell in texts[place + 1 :] if cell != text]
                stated = [unit, *below, *(_BRACKETS.findall(group) if place else ())]
                unit = next((unit for unit in stated if unit.lower() not in _BLANKS), "")
                yield key, Heading(index, text, unit)
                break


def _column(heading: str, columns: Mapping[str, Column]) -> tuple[str, str] | None:
    """The column's key and its unit, as in "cu (kPa)", "qc, kg/cm2" or "qc_kgf_cm2"."""
    text = unicodedata.normalize("NFKC", heading).lower()
    brackets, bare = _BRACKETS.findall(text), _BRACKETS.sub(" ", text)
    words = list(re.finditer(r"[^\W_]+", bare))
    for count in range(len(words), max(len(words) - 4, 0), -1):
        name = " ".join(word[0] for word in words[:count])
        rest = bare[words[count].start() :].strip() if count < len(words) else ""
        for key, column in columns.items():
            if re.fullmatch(column.names, name):
                if not rest:
                    return key, brackets[-1].strip() if brackets else ""
                for unit in (rest.replace("_", "/"), rest.replace("_", "*"), rest.replace(" ", "/")):
                    if column.unit and _is_unit(unit, column.unit):
                        return key, unit
    return None


def _is_unit(text: str, kind: str) -> bool:
    try:
        return bool(read_quantity(f"1 {text}", kind))
    except ValueError:
        return False


def _plain_number(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-").lower().strip()
