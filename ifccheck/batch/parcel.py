"""A model with its files, packed for a worker that shares no disk with us."""

import os
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from ..errors import InputError
from ..files import write_atomically
from ..ifc.step import SIZE_LIMIT
from ..outputs import ISSUES
from .inventory import software
from .outcome import Outcome
from .process import Terms, check_apart


@dataclass(frozen=True, repr=False)
class Parcel:
    model: str
    files: dict[str, bytes]  # by path, from a folder that holds them all
    issues: bytes | None  # the last run's, which are kept if somebody has commented in them
    software: str


def pack(model: Path, inputs: list[str], folder: Path) -> Parcel:
    home = Path(os.path.abspath(model.parent))  # noqa: PTH100 (resolving would follow links)
    for name in inputs:
        if Path(name).anchor:
            raise InputError(
                f"{model}: its project file names {name}, and a worker cannot be sent a file by its full "
                "path. Give the path from the project file's folder."
            )
        if (model.parent / name).stat().st_size > SIZE_LIMIT:
            raise InputError(f"{model.parent / name}: is larger than the limit of {SIZE_LIMIT / 1e6:.0f} MB.")
    climb = max(PurePosixPath(name).parts.count("..") for name in inputs)
    root = (home, *home.parents)[min(climb, len(home.parents))]
    places = {name: Path(os.path.normpath(home / name)).relative_to(root).as_posix() for name in inputs}
    files = {place: (model.parent / name).read_bytes() for name, place in places.items()}
    issues = (folder / ISSUES).read_bytes() if (folder / ISSUES).is_file() else None
    return Parcel(places[model.name], files, issues, software())


def check_parcel(parcel: Parcel, terms: Terms) -> tuple[Outcome, dict[str, bytes]]:
    """Runs on a worker. Returns the files that the check wrote."""
    if parcel.software != software():
        error = f"A worker has {software()}, and this computer {parcel.software}. Install the same on both."
        return Outcome(error=error), {}
    with TemporaryDirectory(prefix="ifccheck-", ignore_cleanup_errors=True) as scratch:
        inputs, outputs = Path(scratch, "in"), Path(scratch, "out")
        for name, data in parcel.files.items():
            write_atomically(inputs / name, data)
        if parcel.issues is not None:
            write_atomically(outputs / ISSUES, parcel.issues)
        outcome = check_apart(Path(parcel.model), outputs, terms, cwd=inputs)
        return outcome, {name: (outputs / name).read_bytes() for name in outcome.files}
