"""The zip file and its XML, with guards against files made to do harm."""

import io
import re
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

from lxml import etree

from ..files import read_bytes
from ..text import printable
from ..zips import DAMAGED, read_entry

Node: TypeAlias = Any  # an lxml element

MEGABYTE = 1_000_000
MAX_ENTRIES = 50_000
MAX_UNPACKED = 1100 * MEGABYTE
MAX_XML = 35 * MEGABYTE
MAX_EXPANSION = 100  # unpacked size over packed size, once past MAX_XML
REMEDY = "Export the BCF again from the tool that made it."

_XML_PART = re.compile(
    r"(^|/)(markup\.bcf|bcf\.version|extensions\.(xsd|xml)|documents\.xml)$|\.bcf[vp]$", re.I
)


class Refused(Exception):
    """Why an archive cannot be used. `read_bcf` adds the file's name."""


def unpack(path: Path) -> dict[str, bytes]:
    """Every entry by name. Nothing is written to disk."""
    packed = read_bytes(path, MAX_UNPACKED)
    try:
        with zipfile.ZipFile(io.BytesIO(packed)) as archive:
            _check_sizes(archive.infolist(), len(packed))
            entries: dict[str, bytes] = {}
            for info in archive.infolist():
                name, data = _safe_name(info.filename), read_entry(archive, info)
                if entries.setdefault(name, data) != data:
                    raise Refused(f"it holds two different files named {name!r}")
    except DAMAGED as error:
        raise Refused(f"it is not a zip archive, or it is damaged ({error})") from error
    for name, data in entries.items():
        if _XML_PART.search(name) and re.search(rb"<!(DOCTYPE|ENTITY)", data.replace(b"\0", b"")):
            raise Refused(f"{name!r} declares a DOCTYPE or an XML entity, which BCF never needs")
    return _without_outer_folder(entries)


def pack(entries: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in entries.items():
            info = zipfile.ZipInfo(name)  # its fixed date keeps equal content equal
            folder = name.endswith("/")
            info.external_attr = (0o40755 << 16 | 0x10) if folder else 0o100644 << 16
            stored = folder or name.endswith(".png")
            archive.writestr(info, data, zipfile.ZIP_STORED if stored else zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def parse(name: str, data: bytes) -> Node:
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False)
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        raise Refused(f"{name!r} is not well-formed XML ({error.msg})") from error
    if root.getroottree().docinfo.doctype:
        raise Refused(f"{name!r} declares a DOCTYPE or an XML entity, which BCF never needs")
    return root


def parse_if_sound(entries: Mapping[str, bytes], name: str) -> Node | None:
    """For parts that can be done without. A damaged one is passed on as it came."""
    try:
        return parse(name, entries[name]) if name in entries else None
    except Refused:
        return None


def serialise(root: Node) -> bytes:
    return etree.tostring(root.getroottree(), xml_declaration=True, encoding="UTF-8")


def add(parent: Node, tag: str, text: str | None = None, **attributes: str) -> Node:
    """Appends a child in the parent's namespace."""
    name = etree.QName(etree.QName(parent).namespace, tag)
    child = etree.SubElement(parent, name, {key: printable(value) for key, value in attributes.items()})
    child.text = None if text is None else printable(text)
    return child


def find(parent: Node, path: str) -> list[Node]:
    """Descendants along a path of plain names, whatever their namespace."""
    return parent.findall("/".join(f"{{*}}{step}" for step in path.split("/")))


def text_of(parent: Node, path: str) -> str:
    return next(((node.text or "").strip() for node in find(parent, path)), "")


def _check_sizes(infos: list[zipfile.ZipInfo], packed: int) -> None:
    if len(infos) > MAX_ENTRIES:
        raise Refused(f"it holds {len(infos)} files, and the limit is {MAX_ENTRIES}")
    total = sum(info.file_size for info in infos)
    if total > min(MAX_UNPACKED, max(MAX_XML, MAX_EXPANSION * packed)):
        raise Refused(
            f"it would unpack to {total // MEGABYTE} MB, as a zip bomb does; the limit is "
            f"{MAX_EXPANSION} times its own size and {MAX_UNPACKED // MEGABYTE} MB"
        )
    for info in infos:
        if info.file_size > MAX_XML and _XML_PART.search(info.filename):
            raise Refused(f"{info.filename!r} is past the limit of {MAX_XML // MEGABYTE} MB for an XML part")


def _safe_name(name: str) -> str:
    name = name.replace("\\", "/")
    if name.startswith("/") or re.match("[A-Za-z]:", name) or ".." in name.split("/"):
        raise Refused(f"the path {name!r} escapes the archive")
    return name


def _without_outer_folder(entries: dict[str, bytes]) -> dict[str, bytes]:
    """Someone who unpacks a BCF and zips the folder again adds a level that BCF tools reject."""
    outer = [name.removesuffix("bcf.version") for name in entries if name.endswith("/bcf.version")]
    if "bcf.version" in entries or len(outer) != 1:
        return entries
    return {name.removeprefix(outer[0]): data for name, data in entries.items() if name != outer[0]}
