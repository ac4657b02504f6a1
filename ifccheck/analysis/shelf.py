"""Keeps what was solved until it is read: in memory, or for a long viaduct in a temporary file."""

import pickle
import tempfile
import threading
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ..errors import InputError
from ..model.arrays import Singles
from ..model.diagrams import Rows

Kept = TypeVar("Kept")


class Shelf:
    def keep(self, value: Kept) -> Callable[[], Kept]:
        return lambda: value

    def keep_rows(self, array: Singles) -> Rows:
        return array


class FileShelf(Shelf):
    """The file has no name and goes with the process, so nothing but this object reads or writes it."""

    def __init__(self) -> None:
        with _disk():
            self._file = tempfile.TemporaryFile()  # noqa: SIM115
        self._lock = threading.Lock()
        weakref.finalize(self, self._file.raw.close)

    def keep(self, value: Kept) -> Callable[[], Kept]:
        data = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        start, size = self._write(data), len(data)
        return lambda: pickle.loads(self.read(start, size))

    def keep_rows(self, array: Singles) -> Rows:
        return _FileRows(self, self._write(array.tobytes()), array.shape)

    def _write(self, data: bytes) -> int:
        with self._lock, _disk():
            start = self._file.seek(0, 2)
            self._file.write(data)
            self._file.flush()
        return start

    def read(self, start: int, size: int) -> bytes:
        with self._lock, _disk():
            self._file.seek(start)
            return self._file.read(size)


@dataclass(frozen=True)
class _FileRows:
    shelf: FileShelf
    start: int
    shape: tuple[int, ...]

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, rows: slice, /) -> Singles:
        first, end, _ = rows.indices(len(self))
        size = 4 * self.shape[1] * self.shape[2]
        data = self.shelf.read(self.start + first * size, (end - first) * size)
        return np.frombuffer(data, np.float32).reshape(end - first, *self.shape[1:])


@contextmanager
def _disk() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{tempfile.tempdir or 'The temporary folder'}: cannot hold the forces of so large a model "
            f"({error.strerror}). Free some space there, or set TMPDIR to another folder."
        ) from error
