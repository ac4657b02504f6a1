"""The user's unit rates, and what a model costs at them."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from ..errors import InputError
from ..project.load import load_project
from ..project.quantities import Table, quantity, within
from ..project.selectors import fits
from .takeoff import UNITS, Takeoff

DEFAULT_NAME = "rates.toml"
_THOUSANDS = re.compile(r"^[^#\n]*?=\s*([1-9]\d{0,2}\.\d{3})(?!\d)", re.MULTILINE)


def _by_kind(value: object) -> dict[str, object]:
    """One price, or a table of them. Text is refused: "1.500" is 1500 to some and 1.5 to others."""
    prices: dict[str, Any] = value if isinstance(value, dict) else {"*": value}
    if any(type(price) not in (int, float) or not 0 <= price < 1e15 for price in prices.values()):
        raise ValueError('it needs a plain number such as 1500000, or a table such as { "K-350" = 1500000 }')
    return prices


Prices = Annotated[dict[str, float], BeforeValidator(_by_kind), Field(default_factory=dict)]


class Rates(Table):
    currency: Annotated[str, Field(max_length=20)] = ""
    concrete_per_m3: Prices
    bars_per_kg: Prices
    tendons_per_kg: Prices
    steel_per_kg: Prices
    piles_per_m: Prices
    other_per_m3: Prices
    # For concrete whose bars are not modelled.
    bars_allowance: (
        Annotated[float, quantity("kg/m3", "150 kg/m3", ">=0"), within(0, 1000, "kg/m3", 1)] | None
    ) = None

    def price(self, item: str, kind: str) -> float | None:
        """The longest pattern that fits wins, so "*" serves for the rest."""
        prices: dict[str, float] = getattr(self, key_of(item))
        fitting = [pattern for pattern in prices if fits(pattern.replace(" ", ""), kind.replace(" ", ""))]
        return prices[max(fitting, key=len)] if fitting else None


@dataclass(frozen=True)
class Cost:
    by_item: dict[str, float]
    allowance: float  # kg of bars that are estimated
    gaps: tuple[str, ...]  # what is not in it

    @property
    def total(self) -> float | None:
        return None if self.gaps else sum(self.by_item.values())


def key_of(item: str) -> str:
    return f"{item}_per_{UNITS[item]}"


def read_rates(path: Path) -> Rates:
    document = load_project(path, {"rates": Rates})
    tables = document.tables
    if doubtful := _THOUSANDS.search(document.text):
        line, number = document.text.count("\n", 0, doubtful.start()) + 1, doubtful[1]
        raise InputError(
            f"{path}, line {line}: {number} is ambiguous, because its point may separate thousands. "
            f"Write {number.replace('.', '')}, or {float(number):.4f}."
        )
    if "rates" not in tables:
        raise InputError(f"{path}: has no [rates] table. See docs/compare.md for an example.")
    rates: Rates = tables["rates"]
    return rates


def cost_of(takeoff: Takeoff, rates: Rates) -> Cost:
    amounts, gaps, allowance = dict(takeoff.amounts), [], 0.0
    if takeoff.bare_concrete and rates.bars_allowance is None:
        gaps.append(f"{takeoff.bare_concrete:.1f} m3 of concrete has no modelled bars; give bars_allowance")
    elif takeoff.bare_concrete and rates.bars_allowance:
        allowance = amounts["bars", ""] = takeoff.bare_concrete * rates.bars_allowance
    if takeoff.unmeasured:
        gaps.append(f"{len(takeoff.unmeasured)} elements cannot be measured, such as {takeoff.unmeasured[0]}")
    by_item: dict[str, float] = {}
    for (item, kind), amount in amounts.items():
        price = rates.price(item, kind)
        if price is not None:
            by_item[item] = by_item.get(item, 0.0) + amount * price
        elif kind and getattr(rates, key_of(item)):
            gaps.append(f'{key_of(item)} has no rate for "{kind}"')
        else:
            gaps.append(f"{key_of(item)} is not given")
    return Cost(by_item, allowance, tuple(dict.fromkeys(gaps)))
