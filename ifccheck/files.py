"""Reading text as people save it, and writing so that nobody ever sees half a file."""

import codecs
import glob
import os
import re
import stat
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TypeAlias

from .errors import InputError

Content: TypeAlias = bytes | Iterable[bytes]  # a large file comes in pieces

_OTHER_PAGE = "seems to be in a code page other than Windows-1252"
_ABANDONED = 3600.0  # s after which a draft can only be that of a killed run

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def read_text(path: Path, limit_bytes: int) -> str:
    """Reads UTF-8, UTF-16, UTF-32 or Windows-1252, and ends every line with a line feed."""
    data = read_bytes(path, limit_bytes)
    try:
        text = _decode(data)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        cause = (
            f"line {line} {_OTHER_PAGE}"
            if error.reason == _OTHER_PAGE
            else f"byte {error.start} is not readable text"
        )
        raise InputError(f"{path}: {cause}. Save the file as UTF-8.") from error
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file. Save it as plain text in UTF-8.")
    # Some editors end a file with Ctrl-Z, or add a second byte-order mark.
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def read_bytes(path: Path, limit_bytes: int, remedy: str = "Check that it is the file you meant.") -> bytes:
    """`remedy` is for a file that is too large."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path}: this is a folder. Give the path of a file.")
        if not stat.S_ISREG(status.st_mode) and str(path) != os.devnull:  # a pipe may never end
            raise InputError(f"{path}: this is not an ordinary file. Give the path of a file.")
        if status.st_size > limit_bytes:
            raise too_large(path, limit_bytes, remedy)
        return path.read_bytes()
    except (FileNotFoundError, ValueError) as error:
        raise InputError(f"{path}: there is no such file. Check the path and its spelling.") from error
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Close any program that has it open, "
            "and check that you may read it."
        ) from error


def too_large(path: Path, limit_bytes: int, remedy: str) -> InputError:
    return InputError(
        f"{path}: larger than the limit of {limit_bytes / 1e6:g} MB for this kind of file. {remedy}"
    )


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    # Unmarked UTF-16 shows itself by a zero in every other byte.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 4:
        return data.decode("utf-16-be" if even > odd else "utf-16-le")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        if (at := in_other_code_page(data)) is not None:
            raise UnicodeDecodeError("cp1252", data, at, at + 1, _OTHER_PAGE) from None
        return data.decode("cp1252")  # what Windows calls ANSI in Indonesia and western Europe


def in_other_code_page(data: bytes) -> int | None:
    """Where a word seems Cyrillic, Arabic or East Asian. A western word has few accents in a row."""
    for run in re.finditer(rb"[\x80-\xff]{4,}", data):
        if len(set(run[0])) > 3 and "\ufffd" in run[0].decode("utf-8", "replace"):
            return run.start()
    return None


def write_atomically(path: Path, data: Content) -> None:
    """For one file. Several that belong together go through `file_set`."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        _remove_abandoned_drafts(path)
        write_draft(draft, data)
        draft.replace(path)
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def write_draft(path: Path, data: Content) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as stream:
        stream.writelines([data] if isinstance(data, bytes) else data)
        stream.flush()
        os.fsync(stream.fileno())


def cannot_write(path: Path, error: OSError) -> InputError:
    return InputError(
        f"{path}: cannot be written ({error.strerror}). Close any program that has it open, "
        "free some space, or choose another folder."
    )


def _remove_abandoned_drafts(path: Path) -> None:
    with suppress(OSError):
        for draft in path.parent.glob(f".{glob.escape(path.name)}.[0-9]*.tmp"):
            if draft.stat().st_mtime < time.time() - _ABANDONED:
                draft.unlink()
