"""Names a place in a project file for a message. The TOML reader keeps no line numbers."""

import re
from collections import Counter
from pathlib import Path

Keys = tuple[str | int, ...]  # the way down to a value: ("elements", 2, "bars", "top")

_HEADER = re.compile(r"\s*(\[\[?)([\w\s.\"'-]+)\]\]?\s*(#.*)?$")
_KEY = re.compile(r"\s*([\w\"'-][\w .\"'-]*)=")


def place(path: Path | None, text: str, keys: Keys) -> str:
    """Such as ``bridge.toml, line 12, elements[3].bars.top``, counting entries from 1."""
    name = "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in keys).removeprefix(".")
    lines = _lines(text)
    line = next((lines[keys[:n]] for n in range(len(keys), 0, -1) if keys[:n] in lines), None)
    parts = (str(path or "the project file"), f"line {line}" if line else "", name)
    return ", ".join(part if part.isprintable() else ascii(part) for part in parts if part)


def _lines(text: str) -> dict[Keys, int]:
    lines: dict[Keys, int] = {}
    entries: Counter[Keys] = Counter()
    table: Keys = ()
    for number, line in enumerate(text.split("\n"), start=1):
        if header := _HEADER.match(line[:500]):
            *parents, last = _names(header[2])
            table = ()
            for name in parents:
                table += (name,)
                table += (entries[table] - 1,) if entries[table] else ()
            table += (last,)
            if header[1] == "[[":
                entries[table] += 1
                table += (entries[table] - 1,)
            keys = table
        elif key := _KEY.match(line[:500]):
            keys = (*table, *_names(key[1]))
        else:
            continue
        for n in range(1, len(keys) + 1):
            lines.setdefault(keys[:n], number)
    return lines


def _names(dotted: str) -> list[str]:
    return [name.strip(" \t\"'") for name in dotted.split(".")]
