"""The models in a folder, and the files that each one's results depend on."""

import hashlib
import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path

from ..errors import InputError
from ..pipeline import project_beside
from ..project.load import read_document
from ..version import VERSION

SUMMARY, INDEX = "summary.csv", "index.html"
_SUFFIXES = (".ifc", ".ifczip")
_OWN_OUTPUT = ".checked.ifc"


@dataclass(frozen=True)
class Entry:
    name: str  # its path within the inventory
    model: Path
    folder: str  # of its results, within the output folder


def find_models(root: Path) -> list[Entry]:
    if not root.is_dir():
        raise InputError(f"{root}: is not a folder. Give the folder that holds the models.")
    models = sorted(_walk(root), key=lambda path: path.as_posix())
    if not models:
        raise InputError(
            f"{root}: holds no .ifc or .ifczip file. Results, named *{_OWN_OUTPUT}, do not count."
        )
    names = [model.relative_to(root).as_posix() for model in models]
    folders = [name.rpartition(".")[0].rstrip(". ") for name in names]
    # Windows and macOS do not tell "A" from "a".
    uses = Counter(folder.casefold() for folder in (*folders, SUMMARY, INDEX))
    return [
        Entry(name, model, folder if uses[folder.casefold()] == 1 else f"{folder}-{_short_hash(name)}")
        for name, model, folder in zip(names, models, folders, strict=True)
    ]


def _walk(root: Path) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise InputError(
            f"{error.filename}: cannot be listed ({error.strerror}). Check that you may read it."
        )

    for parent, folders, files in os.walk(root, onerror=refuse):
        folders[:] = [name for name in folders if not name.startswith((".", "__MACOSX", "$RECYCLE"))]
        for name in files:
            if name.lower().endswith(_SUFFIXES) and not name.lower().endswith(_OWN_OUTPUT) and name[0] != ".":
                yield Path(parent, name)


def _short_hash(name: str) -> str:
    return hashlib.sha256(os.fsencode(name)).hexdigest()[:6]


def inputs_of(model: Path) -> list[str]:
    """The model, its project file, and every file that this names, as paths from the model's folder.

    Any text in the project file that is the path of a file counts, so a plugin's own files do too.
    """
    project = project_beside(model)
    if project is None:
        return [model.name]
    paths = (text.strip().replace("\\", "/") for text in _texts(project))
    named = (path for path in paths if os.path.isfile(model.parent / path))  # noqa: PTH113 (it never raises)
    return list(dict.fromkeys([model.name, project.name, *named]))


def _texts(project: Path) -> Iterator[str]:
    pending: list[object] = [read_document(project)]
    while pending:
        value = pending.pop()
        if isinstance(value, str):
            yield value
        elif isinstance(value, dict | list):
            pending += value.values() if isinstance(value, dict) else value


@cache
def software() -> str:
    """This ifccheck and its rule packs. Other ones may give other verdicts."""
    packs = (f"{e.name} {e.dist.version if e.dist else ''}" for e in entry_points(group="ifccheck.rules"))
    return f"ifccheck {VERSION} with {', '.join(sorted(packs))}"


def fingerprint(model: Path, inputs: list[str], snapshots: bool) -> str:
    """By content, since copying and syncing change dates and sometimes fail to."""
    digest = hashlib.sha256(f"{software()} {snapshots}".encode())
    for name in inputs:
        path = model.parent / name
        if not path.is_file():
            raise InputError(f"{path}: this is not an ordinary file. Restore it, or remove it.")
        with path.open("rb") as stream:
            digest.update(os.fsencode(name) + b"\0" + hashlib.file_digest(stream, "sha256").digest())
    return digest.hexdigest()
