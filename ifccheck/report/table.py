"""The check table: a workbook with a row for each check, and a sheet with a row for each element."""

import io
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

from ..model.overview import OUTCOMES, Overview, outcome, role_name, severity
from ..model.quantities import display_unit
from ..model.results import Check, Results, Status
from ..text import Text, joined, printable, translate

Row = Sequence[str | float | None]

_ELEMENT = {Text("Element"): 34, "GlobalId": 26, "Tag": 12, Text("Role"): 14, Text("Status"): 14}
_ELEMENT_COLUMNS = _ELEMENT | {Text("Utilisation"): 11, Text("Rule"): 28, Text("Checks not made"): 16}
_CHECK_COLUMNS = _ELEMENT | {
    Text("Utilisation"): 11,
    Text("Rule"): 28,
    Text("Check"): 30,
    Text("Demand"): 12,
    Text("Capacity"): 12,
    Text("Unit"): 8,
    Text("Combination"): 22,
    Text("Position (m)"): 12,
    Text("Reference"): 30,
    Text("Formula confirmed"): 12,
    Text("Remarks"): 60,
    Text("Waiver"): 40,
}
_FILLS = {
    OUTCOMES[key]: PatternFill("solid", fgColor=colour)
    for key, colour in {"fail": "F8CFC0", "waived": "EBD5E6", "not_checked": "E0E0E0"}.items()
}


def check_table(results: Results, catalogue: Mapping[str, str]) -> bytes:
    overview = Overview(results)
    workbook = Workbook(write_only=True)
    workbook.properties.creator = "ifccheck"  # by which a later run knows it from a user's own
    _add_sheet(workbook, Text("Checks"), _CHECK_COLUMNS, _check_rows(overview), catalogue)
    _add_sheet(workbook, Text("Elements"), _ELEMENT_COLUMNS, _element_rows(overview), catalogue)
    buffer = io.BytesIO()
    workbook.save(buffer)
    return buffer.getvalue()


def _identity(overview: Overview, global_id: str) -> Row:
    element = overview.elements[global_id]
    return element.name, global_id, element.tag, role_name(element.role)


def _check_rows(overview: Overview) -> Iterator[Row]:
    for verdict in overview.worst_first():
        for check in sorted(verdict.checks, key=severity, reverse=True):
            yield *_identity(overview, check.global_id), *_check_cells(overview, check)


def _check_cells(overview: Overview, check: Check) -> Row:
    unit, factor = display_unit(check.unit, check.demand or 0.0)
    rule, waiver = overview.rules.get(check.rule), check.waiver
    return (
        OUTCOMES[outcome(check)],
        check.ratio,
        check.rule,
        overview.rule_title(check.rule),
        *(None if value is None else value / factor for value in (check.demand, check.capacity)),
        unit,
        check.combination,
        check.position,
        overview.reference(check),
        Text("Yes") if rule and rule.confirmed else Text("No"),
        joined(filter(None, (check.message, check.remedy)), " "),
        f"{waiver.author}, {waiver.date[:10]}: {waiver.reason}" if waiver else None,
    )


def _element_rows(overview: Overview) -> Iterator[Row]:
    for verdict in overview.worst_first():
        unmade = sum(check.status is Status.NOT_CHECKED for check in verdict.checks)
        cells = OUTCOMES[outcome(verdict)], verdict.utilisation, verdict.governing.rule, unmade
        yield *_identity(overview, verdict.global_id), *cells
    for member in overview.without_checks():
        yield *_identity(overview, member.global_id), OUTCOMES["not_checked"]


def _add_sheet(
    workbook: Any, title: str, columns: Mapping[str, int], rows: Iterable[Row], catalogue: Mapping[str, str]
) -> None:
    sheet = workbook.create_sheet(translate(title, catalogue))
    sheet.freeze_panes = "B2"
    for index, width in enumerate(columns.values(), 1):
        sheet.column_dimensions[get_column_letter(index)].width = width
    heading = [WriteOnlyCell(sheet, translate(name, catalogue)) for name in columns]
    for cell in heading:
        cell.font = Font(bold=True)
    sheet.append(heading)
    count = 1
    for row in rows:
        sheet.append([_cell(sheet, value, catalogue) for value in row])
        count += 1
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{count}"


def _cell(sheet: Any, value: str | float | None, catalogue: Mapping[str, str]) -> Any:
    """A plain value where that will do: styled cells are several times slower to write."""
    if not isinstance(value, str):
        return float(f"{value:.6g}") if value is not None and math.isfinite(value) else None
    text = printable(translate(value, catalogue))
    if isinstance(value, Text) and value in _FILLS:
        cell = WriteOnlyCell(sheet, text)
        cell.fill = _FILLS[value]
        return cell
    if text.startswith(("=", "+", "-", "@", "#")):
        cell = WriteOnlyCell(sheet, text)
        cell.data_type = "s"  # a name is not a formula or an error code
        cell.quotePrefix = True  # nor does it become one when someone edits the cell
        return cell
    return text or None
