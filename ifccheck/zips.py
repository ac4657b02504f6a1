"""Unpacking that cannot be led past the size that an entry states."""

import zipfile
import zlib

# What reading a damaged, encrypted or unusual archive raises.
DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError)


def require_bounded(entry: zipfile.ZipInfo) -> None:
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile(f"{entry.filename!r} is packed by a method other than deflate")


def read_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    if entry.flag_bits & 1:
        raise zipfile.BadZipFile(f"{entry.filename!r} is protected by a password")
    require_bounded(entry)
    with archive.open(entry) as stream:
        return stream.read(entry.file_size + 1)  # with no count, it would unpack all there is first
