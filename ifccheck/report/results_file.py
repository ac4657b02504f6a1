"""Writes and reads ``results.json``."""

import json
import math
from dataclasses import fields, is_dataclass
from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import TypeAdapter, ValidationError

from ..errors import InputError
from ..model.results import FORMAT, Results

_REMEDY = "Run `ifccheck check` again to write it."


def results_json(results: Results) -> bytes:
    """Strict JSON: a number that is not finite becomes null."""
    data = {"format": results.format, "status": results.status, **_plain(results)}
    # ASCII, so that a reader who forgets the encoding still gets the names right.
    return json.dumps(data, allow_nan=False, separators=(",", ":")).encode("ascii") + b"\n"


def read_results(path: Path) -> Results:
    try:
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


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
    return _plain(value.tolist()) if isinstance(value, np.generic | np.ndarray) else value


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
