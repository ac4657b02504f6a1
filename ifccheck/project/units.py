"""Reads "4,5 m" or "350 kg/cm2" as engineers mean them. A ValueError says what to write instead."""

import math
import re
import unicodedata
from functools import cache
from typing import Any

from ..model.arrays import GRAVITY

# Only these are accepted, in any letter case: left to itself, pint reads "kn" as knots and "ton" as 907 kg.
_SPELLINGS = {
    "millimeter": "mm",
    "centimeter": "cm",
    "meter": "m meter meters metre metres",
    "kilometer": "km",
    "inch": "in inch",
    "foot": "ft",
    "newton": "n",
    "kilonewton": "kn",
    "meganewton": "mn",
    "kilogram": "kg",
    "metric_ton": "t ton tons tonne tonnes",
    "force_kilogram": "kgf",
    "force_metric_ton": "tf tonf",
    "force_pound": "lbf",
    "kip": "kip kips",
    "pascal": "pa",
    "kilopascal": "kpa",
    "megapascal": "mpa",
    "gigapascal": "gpa",
    "psi": "psi",
    "ksi": "ksi",
    "newton * meter": "nm",
    "newton * millimeter": "nmm",
    "kilonewton * meter": "knm",
    "meganewton * meter": "mnm",
    "kilogram * meter": "kgm",
    "force_kilogram * meter": "kgfm",
    "metric_ton * meter": "tm tonm",
    "force_metric_ton * meter": "tfm",
    "second": "s sec detik",
    "minute": "min",
    "hour": "h hr hour hours jam",
    "day": "day days hari",
    "year": "year years tahun",
    "kilometer / hour": "kph kmh",
    "hertz": "hz",
    "degree": "deg degree degrees derajat °",
    "radian": "rad",
    "delta_degree_Celsius": "c °c degc k",
    "percent": "%",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_QUANTITY = re.compile(r"([-+]?[.,]?\d[\d.,]*(?: \d{3}[\d.,]*)*)(e[-+]?\d{1,3})? ?(.*)")
_FACTOR = re.compile(r"([/*.·⋅ -]*)([a-z°%]+)\^?([1-4]?)")
_LONGEST = 60


def read_quantity(text: str, unit: str) -> float:
    """The value in `unit`. Kilograms and tonnes stand for their weight where a force is wanted."""
    tidy = " ".join(unicodedata.normalize("NFKC", text.replace("º", "°")).replace("−", "-").lower().split())
    match = _QUANTITY.fullmatch(tidy) if len(tidy) <= _LONGEST else None
    if not match:
        raise ValueError(f"{text[:_LONGEST]!r} is not a number followed by a unit")
    digits, exponent, given = match.groups()
    if not given:
        raise ValueError(f"{text!r} has no unit")
    value = float(_plain_digits(digits, given) + (exponent or "")) * _conversion(given, unit)
    if not math.isfinite(value):
        raise ValueError(f"{text!r} is too large")
    return value


def _plain_digits(digits: str, unit: str) -> str:
    # Metres are commonly written to three decimals; in other units 1.500 is as likely to be 1500.
    doubtful = r"[-+]?[1-9]\d{0,2}(,\d{3})" if unit == "m" else r"[-+]?[1-9]\d{0,2}(,\d{3}|\.\d\d0)"
    if re.fullmatch(doubtful, digits):
        whole, decimal = re.sub("[.,]", "", digits), digits.replace(",", ".").rstrip("0").rstrip(".")
        decimal += "0" if re.search(r"\.\d{3}", decimal) else ""
        raise ValueError(
            f"{digits} is ambiguous, because its mark may separate thousands or decimals: "
            f"write {whole} or {decimal}"
        )
    if re.fullmatch(r"[-+]?\d*[.,]?\d+", digits):
        return digits.replace(",", ".")
    grouped = re.fullmatch(r"([-+]?[1-9]\d{0,2}([., ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", digits)
    if not grouped:
        raise ValueError(f"{digits} is not a number")
    return f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"


@cache
def _conversion(given: str, wanted: str) -> float:
    source, target = _unit(given), _unit(wanted.lower())
    for factor, candidate in ((1.0, source), (GRAVITY, source * _unit("m/s2"))):
        # Root units tell an angle from a percentage, which dimensions do not.
        have, want = candidate.to_root_units(), target.to_root_units()
        if have.units == want.units:
            return float(factor * have.magnitude / want.magnitude)
        if not re.search(r"(?<![a-z])(kg|t|ton|tons|tonne|tonnes)m?(?![a-z])", given):
            break
    raise ValueError(f"{given!r} is the wrong kind of unit")


def _unit(text: str) -> Any:
    """Everything after a slash divides, as in "kN/m2" and "kN.m/rad"."""
    text = text.replace("**", "^")
    if _FACTOR.sub("", text) or any(word not in _UNITS for _, word, _ in _FACTOR.findall(text)):
        raise ValueError(f"{text!r} is not a known unit")
    product, sign = _registry().Quantity(1.0), 1
    for joiner, word, power in _FACTOR.findall(text):
        sign = -1 if "/" in joiner else sign
        product = product * _registry().Quantity(1.0, _UNITS[word]) ** (sign * int(power or 1))
    return product


@cache
def _registry() -> Any:
    import pint  # slow to load, and a run with no project file never needs it

    return pint.UnitRegistry()
