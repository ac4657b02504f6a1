"""Writes and reads ``results.json``."""

import json
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import asdict, fields, is_dataclass
from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Any

import orjson
from pydantic import TypeAdapter, ValidationError

from ..errors import InputError
from ..files import too_large
from ..model.results import FORMAT, Results

LARGEST = 2_000_000_000  # bytes that can be read back
_REMEDY = "Run `ifccheck check` again to write it."
_AT_A_TIME = 500  # entries of a list
_ASTRAL = re.compile(rb"\\U([0-9a-f]{8})")


def results_json(results: Results) -> bytes:
    return b"".join(results_chunks(results))


def results_chunks(results: Results) -> Iterator[bytes]:
    """Strict JSON, in which a number that is not finite becomes null. A long bridge gives hundreds of MB."""
    yield _encoded({"format": results.format, "status": results.status})[:-1]
    for name in (field.name for field in fields(results) if field.name != "format"):
        yield f',"{name}":'.encode()
        value = getattr(results, name)
        if isinstance(value, tuple) and value:
            for first in range(0, len(value), _AT_A_TIME):
                yield (b"," if first else b"[") + _encoded(value[first : first + _AT_A_TIME])[1:-1]
            yield b"]"
        else:
            yield _encoded(value)
    yield b"}\n"


def read_results(path: Path) -> Results:
    try:
        if Path(path).stat().st_size > LARGEST:
            raise too_large(path, LARGEST, "Check less at once.")
        data = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). {_REMEDY}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is not valid JSON ({error}). {_REMEDY}") from error
    if not isinstance(data, dict) or not isinstance(data.get("format"), int):
        raise InputError(f"{path}: is not a results file of ifccheck. {_REMEDY}")
    if data["format"] > FORMAT:
        raise InputError(
            f"{path}: has format {data['format']}, and this ifccheck reads up to {FORMAT}. Upgrade ifccheck."
        )
    try:
        return _validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        raise InputError(f"{path}: is damaged at {place} ({first['msg']}). {_REMEDY}") from error


def _encoded(value: Any) -> bytes:
    """ASCII, so that a reader who forgets the encoding still gets the names right."""
    try:
        data = orjson.dumps(value, default=_plain)
    except orjson.JSONEncodeError:  # a lone surrogate, as in a file name that is not valid Unicode
        finite = json.loads(json.dumps(value, default=_plain), parse_constant=lambda _: None)
        return json.dumps(finite, separators=(",", ":")).encode()
    # Python's escapes are turned into JSON's, once no backslash of the text can be mistaken for one.
    escaped = data.replace(b"\\\\", b"\\u005c").decode().encode("ascii", "backslashreplace")
    escaped = _ASTRAL.sub(lambda found: json.dumps(chr(int(found[1], 16)))[1:-1].encode(), escaped)
    return escaped.replace(b"\\x", b"\\u00")


def _plain(value: Any) -> Any:
    """For what JSON has no type for: a dataclass, a mapping, a named tuple, or NumPy's own."""
    if isinstance(value, Mapping):
        return dict(value)
    if is_dataclass(value) and not isinstance(value, type):
        return asdict(value)
    return list(value) if isinstance(value, tuple) else value.tolist()


def _validate(data: dict[str, Any]) -> Results:
    adapter = TypeAdapter(Results)
    try:
        return adapter.validate_python(data)
    except ValidationError as error:
        # A null where a number is required was written for a number that is not finite.
        for problem in error.errors():
            if problem["type"] == "float_type" and problem["input"] is None:
                *parents, last = problem["loc"]
                holder: Any = reduce(getitem, parents, data)  # type: ignore[arg-type]
                holder[last] = math.nan
        return adapter.validate_python(data)
