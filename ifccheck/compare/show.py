"""The comparison as a table for the terminal, and as JSON."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from rich.console import Console
from rich.table import Column, Table
from rich.text import Text as Plain

from ..model.quantities import format_ratio
from ..model.results import Status
from ..terminal import one_line
from .choice import Alternative, Choice
from .takeoff import UNITS

FORMAT = 1
_VERDICTS = {Status.PASS: "PASS", Status.FAIL: "FAIL", Status.NOT_CHECKED: "INCOMPLETE"}
_ALWAYS_SHOWN = ("concrete", "bars", "steel", "piles")
_COLUMN = 18  # characters; narrower than this, and figures would be broken over lines
_UNKNOWN = "-"


def print_comparison(
    alternatives: list[Alternative], choice: Choice, currency: str, console: Console
) -> None:
    rows = list(_rows(alternatives, currency))
    abreast = max((console.width - 18) // _COLUMN, 1)
    for start in range(0, len(alternatives), abreast):
        shown = slice(start, start + abreast)
        heads = (Plain(one_line(one.name)) for one in alternatives[shown])
        columns = (Column(head, justify="right", overflow="fold") for head in heads)
        table = Table(Column(no_wrap=True), *columns, box=None, pad_edge=False)
        for label, cells in rows:
            table.add_row(*(Plain(one_line(cell)) for cell in (label, *cells[shown])))
        console.print(table, "")
    for line in _notes(alternatives):
        console.print(Plain(one_line(line)), soft_wrap=True)
    console.print(Plain(one_line(choice.sentence), "bold"), soft_wrap=True)


def _rows(alternatives: list[Alternative], currency: str) -> Iterator[tuple[str, list[str]]]:
    for item, unit in UNITS.items():
        totals = [one.takeoff.total(item) for one in alternatives]
        if item in _ALWAYS_SHOWN or any(totals):
            scale, shown = (1e3, "t") if unit == "kg" else (1.0, unit)
            yield f"{item.capitalize()} ({shown})", [_figure(total / scale, 2) for total in totals]
        if item == "piles":
            yield "Piles (number)", [str(one.takeoff.piles) for one in alternatives]
    yield f"Cost ({currency})" if currency else "Cost", [_figure(one.total, 0) for one in alternatives]
    standings = [one.standing for one in alternatives]
    yield (
        "Utilisation",
        [_UNKNOWN if s.utilisation is None else format_ratio(s.utilisation) for s in standings],
    )
    yield "Reserve", [_reserve(one) for one in alternatives]
    yield "Elements failed", [str(standing.failed) for standing in standings]
    yield "Checks made", [f"{standing.checks_made} of {standing.checks}" for standing in standings]
    yield "Not covered", [str(standing.omissions) for standing in standings]
    yield "Verdict", [_VERDICTS[standing.status] for standing in standings]


def _reserve(one: Alternative) -> str:
    if one.standing.status is Status.FAIL:
        return "none"
    return _UNKNOWN if one.reserve is None else f"{one.reserve:.0%}"


def _figure(value: float | None, decimals: int) -> str:
    """Spaces part the thousands, since a comma is a decimal mark to many readers."""
    return _UNKNOWN if value is None else f"{value:,.{decimals}f}".replace(",", " ")


def _notes(alternatives: list[Alternative]) -> Iterator[str]:
    for one in alternatives:
        if one.standing.rule:
            yield f"{one.name}: governed by {one.standing.rule} in {one.standing.element}."
        if one.cost and one.cost.allowance:
            yield f"{one.name}: the cost includes {one.cost.allowance / 1e3:.2f} t of unmodelled bars."
        if one.cost and one.cost.gaps:
            yield f"{one.name}: no cost, because {'; '.join(one.cost.gaps)}."
    if not any(one.cost for one in alternatives):
        yield "There are no costs, because no rates were given."


def comparison_json(alternatives: list[Alternative], choice: Choice, currency: str) -> str:
    document = {
        "format": FORMAT,
        "currency": currency,
        "alternatives": [_plain(one) for one in alternatives],
        "recommended": choice.recommended.name if choice.recommended else None,
        "message": choice.sentence,
    }
    return json.dumps(document, indent=1)


def _plain(one: Alternative) -> dict[str, Any]:
    return {
        "model": one.name,
        "quantities": [
            {"item": item, "kind": kind, "amount": amount, "unit": UNITS[item]}
            for (item, kind), amount in one.takeoff.amounts.items()
        ],
        "piles": one.takeoff.piles,
        "cost": one.total,
        "cost_by_item": one.cost.by_item if one.cost else {},
        "cost_gaps": one.cost.gaps if one.cost else (),
        "reserve": one.reserve,
        **asdict(one.standing),
    }
