"""Replaces several files of a folder as one set, so that it never holds some of each of two runs.

Every draft is written in full to a hidden folder. Then a plan is put there, all the old files move out,
all the new ones move in, and the plan is removed. A plan that is still there is carried out backwards.
"""

import errno
import os
import shutil
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from .errors import InputError
from .files import Content, cannot_write, write_atomically, write_draft

WORK = ".ifccheck-writing"
PATIENCE = 120.0  # s to wait for another run that is writing to the same folder
_PLAN, _LOCK = "plan-1", "lock"


def write_set(folder: Path, files: Iterable[tuple[str, Content | None]], last: str) -> list[str]:
    """Returns the names written. A file whose content is None is removed.

    `last` is the first to go and the last to come, so while it is there the set is whole.
    """
    is_new, work, drafts = not folder.exists(), folder / WORK, {}
    try:
        with _sole_writer(folder):
            for name, content in files:
                drafts[name] = content is not None
                with _naming(folder / name):
                    if (folder / name).is_dir():
                        raise IsADirectoryError(errno.EISDIR, "a folder has that name")
                    if content is not None:
                        write_draft(work / "new" / name, content)
            _exchange(folder, dict(sorted(drafts.items(), key=lambda item: item[0] == last)))
    finally:
        if is_new:
            with suppress(OSError):
                folder.rmdir()  # only if nothing came of it
    return [name for name, is_written in drafts.items() if is_written]


def restore(folder: Path) -> None:
    """Puts the previous set back, if a run was killed while it replaced the files."""
    if os.path.isfile(folder / WORK / _PLAN):  # noqa: PTH113 (it never raises)
        with _sole_writer(folder):
            pass


def _exchange(folder: Path, drafts: dict[str, bool]) -> None:
    work = folder / WORK
    plan = "".join(f"{'+' if is_written else '-'}{name}/" for name, is_written in drafts.items())
    write_atomically(work / _PLAN, os.fsencode(plan))
    (work / "old").mkdir(exist_ok=True)
    for name in reversed(drafts):
        with _naming(folder / name), suppress(FileNotFoundError):
            (folder / name).replace(work / "old" / name)
    for name in filter(drafts.get, drafts):
        with _naming(folder / name):
            (work / "new" / name).replace(folder / name)
    (work / _PLAN).unlink()


def _undo(folder: Path) -> None:
    """Can itself be killed at any point, and begun again."""
    work = folder / WORK
    if (work / _PLAN).is_file():
        plan = os.fsdecode((work / _PLAN).read_bytes()).split("/")[:-1]
        steps = [(step[0] == "+", Path(step[1:]).name) for step in plan if step]
        for is_written, name in reversed(steps):
            if is_written and (folder / name).is_file() and not (work / "new" / name).exists():
                (folder / name).replace(work / "new" / name)
        for _, name in steps:
            with suppress(FileNotFoundError):
                (work / "old" / name).replace(folder / name)
        (work / _PLAN).unlink()


def _clear(work: Path) -> None:
    for name in ("old", "new"):
        shutil.rmtree(work / name, ignore_errors=True)
    for draft in work.glob(f".{_PLAN}.*"):
        draft.unlink()


@contextmanager
def _sole_writer(folder: Path) -> Iterator[None]:
    """The folder is whole and free of drafts on the way in, and again on the way out."""
    work = folder / WORK
    with _naming(folder), _locked(work / _LOCK):
        _undo(folder)
        _clear(work)
        try:
            yield
        finally:
            _undo(folder)
            _clear(work)


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise cannot_write(path, error) from error


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """The system lifts the lock when its holder dies, which tells a killed run from a slow one."""
    deadline = time.monotonic() + PATIENCE
    while not (stream := _try_lock(path)):
        if time.monotonic() > deadline:
            raise InputError(
                f"{path.parents[1]}: another run is writing to this folder. Wait for it, or choose another."
            )
        time.sleep(0.05)
    try:
        yield
    finally:
        if sys.platform == "win32":
            stream.close()  # an open file cannot be removed there
        with suppress(OSError):
            path.unlink()
            path.parent.rmdir()
        stream.close()


def _try_lock(path: Path) -> BinaryIO | None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with suppress(FileNotFoundError):  # its last holder has just removed it
        stream = path.open("ab")
        with suppress(FileNotFoundError):
            if _take(stream) and os.path.samestat(os.fstat(stream.fileno()), path.stat()):
                return stream
        stream.close()
    return None


def _take(stream: BinaryIO) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(stream.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno not in (errno.EACCES, errno.EAGAIN)  # some network drives have no locks
    return True
