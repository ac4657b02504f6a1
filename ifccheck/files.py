"""Atomic writing: a reader sees the old file or the new one, never half of either."""

import os
from pathlib import Path

from .errors import InputError


def write_atomically(path: Path, data: bytes) -> None:
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Close any program that has it open, "
            "free some space, or choose another folder."
        ) from error
    finally:
        if draft.exists():
            draft.unlink()
