"""A model with its files, packed for a worker that shares no disk with us."""

import os
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from ..errors import InputError
from ..files import read_bytes, write_atomically
from ..ifc.step import SIZE_LIMIT
from .inventory import software
from .outcome import Outcome
from .process import Terms, check_apart


@dataclass(frozen=True, repr=False)
class Parcel:
    model: str
    files: dict[str, bytes]  # by path, from a folder that holds them all
    software: str


def pack(model: Path, inputs: list[str]) -> Parcel:
    home = Path(os.path.abspath(model.parent))  # noqa: PTH100 (resolving would follow links)
    for name in inputs:
        if Path(name).anchor:
            raise InputError(
                f"{model}: its project file names {name}, and a worker cannot be sent a file by its full "
                "path. Give the path from the project file's folder."
            )
    climb = max(PurePosixPath(name).parts.count("..") for name in inputs)
    root = (home, *home.parents)[min(climb, len(home.parents))]
    places = {name: Path(os.path.normpath(home / name)).relative_to(root).as_posix() for name in inputs}
    files = {place: read_bytes(model.parent / name, SIZE_LIMIT) for name, place in places.items()}
    return Parcel(places[model.name], files, software())


def check_parcel(parcel: Parcel, terms: Terms) -> tuple[Outcome, dict[str, bytes]]:
    """Runs on a worker. Returns the files that the check wrote."""
    if parcel.software != software():
        error = f"A worker has {software()}, and this computer {parcel.software}. Install the same on both."
        return Outcome(error=error), {}
    with TemporaryDirectory(prefix="ifccheck-", ignore_cleanup_errors=True) as scratch:
        inputs, outputs = Path(scratch, "in"), Path(scratch, "out")
        for name, data in parcel.files.items():
            write_atomically(inputs / name, data)
        outcome = check_apart(Path(parcel.model), outputs, terms, cwd=inputs)
        return outcome, {name: (outputs / name).read_bytes() for name in outcome.files}
