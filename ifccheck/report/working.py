"""A check's steps as a checking engineer writes them: formula, numbers put in, result."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from ..model.quantities import format_quantity
from ..model.results import Step

_FUNCTIONS = {"min", "max", "sqrt", "abs", "sin", "cos", "tan", "cot", "atan", "ln", "log", "log10", "exp"}
_CONSTANTS = {"pi", "π"}
_NUMBER = r"[0-9]+(?:\.[0-9]+)?(?:e-?[0-9]+)?"
_WORD = r"[^\W\d²³⁴](?:[^\W²³⁴]|['′])*"
_POWERS = ("^", "**", "²", "³", "⁴")


@dataclass(frozen=True)
class Line:
    symbol: str
    formula: str
    numbers: str  # the formula with its values put in; empty where that would add nothing
    result: str
    note: str
    beside: list[tuple[str, str]]  # further plain values, which need no line of their own


def working(steps: Sequence[Step]) -> list[Line]:
    results = [format_quantity(step.value, step.unit) for step in steps]
    # A symbol that is used before its own step has its first value; after that, its latest.
    values = {step.symbol: result for step, result in zip(steps[::-1], results[::-1], strict=True)}
    lines: list[Line] = []
    for step, result in zip(steps, results, strict=True):
        if lines and not (step.formula or step.note or lines[-1].formula or lines[-1].note):
            lines[-1].beside.append((step.symbol, result))
        else:
            numbers = put_in(step.formula, values)
            numbers = "" if numbers == result else numbers
            lines.append(Line(step.symbol, step.formula, numbers, result, step.note, []))
        values[step.symbol] = result
    return lines


def put_in(formula: str, values: Mapping[str, str]) -> str:
    """Empty unless every symbol has a value: half a substitution would mislead."""
    pattern = _pattern(formula, tuple(values)) if formula and values else None
    return pattern.format(*values.values()) if pattern else ""


@lru_cache(maxsize=4096)
def _pattern(formula: str, symbols: tuple[str, ...]) -> "_Pattern | None":
    known = "|".join(re.escape(symbol) for symbol in sorted(filter(None, symbols), key=len, reverse=True))
    tokens = re.findall(rf"(?:{known})(?![^\W²³⁴]|['′])|{_NUMBER}|{_WORD}|\*\*|\s+|.", formula)
    parts: list[str | tuple[int, bool]] = []
    previous, bars = "", 0
    for index, token in enumerate(tokens):
        is_word = re.fullmatch(_WORD, token) is not None
        if is_word and token not in (*symbols, *_FUNCTIONS, *_CONSTANTS):
            return None
        bars += token == "|"
        operand = token in symbols or is_word or re.fullmatch(_NUMBER, token) is not None
        if previous == "value" and (operand or token in "([√" or (token == "|" and bars % 2)):
            if parts[-1] == " ":
                parts.pop()
            parts.append(" × ")
        if token in symbols:
            raised = "".join(tokens[index + 1 :]).lstrip().startswith(_POWERS)
            parts.append((symbols.index(token), raised or tokens[index - 1 : index] == ["√"]))
        else:
            parts.append({"*": "×", "·": "×"}.get(token, token))
        if not token.isspace():
            closes = token in ")]²³⁴" or (token == "|" and not bars % 2)
            previous = "value" if closes or (operand and token not in _FUNCTIONS) else "operator"
    return _Pattern(tuple(parts)) if any(isinstance(part, tuple) for part in parts) else None


@dataclass(frozen=True)
class _Pattern:
    parts: tuple[str | tuple[int, bool], ...]  # text, or a value's index and whether a power binds it

    def format(self, *values: str) -> str:
        return "".join(p if isinstance(p, str) else _bracketed(values[p[0]], p[1]) for p in self.parts)


def _bracketed(value: str, bound: bool) -> str:
    compound = "×" in value or (bound and " " in value)
    return f"({value})" if compound or value.startswith("-") else value
