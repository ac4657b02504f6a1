"""TOML as people type it, for project, rates and mapping files."""

import re
import tomllib
from pathlib import Path
from typing import Any

from .errors import InputError
from .files import read_text

_MOST_NESTING = 32
_SYNTAX_HINTS = (
    ("[“”‘’]", 'Use straight quotes ("), not the curly ones of a word processor.'),
    (r'"[^"]*\\', "In a path, write / in place of \\."),
    (r"=\s*(True|False|TRUE|FALSE)\b", "Write true and false in lower case."),
    (r"=\s*-?\d+,\d+\s*(#|$)", "A plain number takes a decimal point, not a comma."),
    (r"=\s*[^\s\"'\[{]", 'Text and quantities need quotes, as in cover = "40 mm".'),
)


def read_toml_text(path: Path, limit_bytes: int) -> str:
    # No-break spaces come with text pasted from a document.
    return read_text(path, limit_bytes).replace("\xa0", " ")


def parse_toml(path: Path, text: str) -> dict[str, Any]:
    too_deep = InputError(
        f"{path}: nested more than {_MOST_NESTING} deep. Check that it is the file you meant."
    )
    # The TOML reader takes quadratic time over a long dotted key.
    if re.search(rf"""(?:\.[ \t]*+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+){{{_MOST_NESTING}}}""", text):
        raise too_deep
    try:
        document = tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise InputError(f"{path}: not valid TOML: {error}. {_syntax_hint(text, str(error))}") from None
    level: list[Any] = [document]
    for _ in range(_MOST_NESTING):
        nests = (item.values() if isinstance(item, dict) else item for item in level)
        level = [item for nest in nests for item in nest if isinstance(item, dict | list)]
    if level:
        raise too_deep
    return document


def _syntax_hint(text: str, error: str) -> str:
    if "Cannot overwrite" in error or "Cannot declare" in error or "Cannot mutate" in error:
        return "Give each key once in a table, and start each entry of a list with its own [[heading]]."
    number = re.search(r"line (\d+)", error)
    line = text.split("\n")[int(number[1]) - 1 if number else -1][:200]
    hints = (hint for pattern, hint in _SYNTAX_HINTS if re.search(pattern, line))
    return next(hints, "Each line is a [heading], a key = value, or a comment after #.")
