"""An IFC file as STEP text: unpacked, decoded, whole, and in the plain ASCII that parsers expect."""

import codecs
import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..files import in_other_code_page, read_bytes, too_large
from ..zips import DAMAGED, read_entry

SIZE_LIMIT = 500_000_000  # bytes, once unzipped
ENTITY_LIMIT = 20_000_000
NESTING_LIMIT = 32  # brackets within brackets

_STRING = r"'(?:[^'\\]++|''|\\\\|\\X[24]\\[0-9A-Fa-f]*+\\X0\\|\\S\\[^']|\\S\\'(?![',)])|\\)*+'"
_COMMENT = r"/\*.*?(?:\*/|\Z)"
_QUOTED = re.compile(f"{_STRING}|{_COMMENT}", re.DOTALL)
# All that needs no repair, in one stride, and then a string or a comment that may.
_TO_REPAIR = re.compile(
    rf"((?:[^'/]++|'[ -&(-\[\]-~]*+'(?!')|/(?!\*))*+)({_STRING}|{_COMMENT}|'|\Z)", re.DOTALL
)
_STATEMENT = re.compile(rf"(?:\s++|{_COMMENT})*+((?:[^;'/]++|{_STRING}|{_COMMENT}|/)*+;)", re.DOTALL)
_RECORD = re.compile(rf"#(\d+)(?:\s|{_COMMENT})*+=(?:\s|{_COMMENT})*+(\w*)", re.DOTALL)
_TOKEN = re.compile(rf"{_STRING}|{_COMMENT}|[(),]|[^'(),/]+", re.DOTALL)
_ESCAPE = re.compile(
    r"(\\\\|\\S\\[ -~]|\\P[A-I]\\|\\X\\[0-9A-F]{2}|\\X2\\(?:[0-9A-F]{4})+\\X0\\|\\X4\\(?:[0-9A-F]{8})+\\X0\\)"
    r"|\\|[^ -~]"
)
_HEADER = (
    "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'',{system},'');"
    "FILE_SCHEMA(('{schema}'));ENDSEC;"
)
EXPORT_LESS = "Export one bridge at a time, without terrain and finishes."
_EXPORT_AGAIN = "Export the model again as IFC (STEP text, .ifc)."


@dataclass(frozen=True)
class Record:
    id: int
    name: str  # upper case
    start: int
    end: int


@dataclass(frozen=True)
class Step:
    text: str
    skeleton: str  # the text with empty strings and no comments, which is safe to search
    schema: str  # as the header gives it
    garbled_line: int | None = None  # the first that seems to be in a code page that is not read

    def records(self) -> Iterator[Record]:
        for start, end in self._statements():
            if head := _RECORD.match(self.text, start, end):
                yield Record(int(head[1]), head[2].upper(), start, end)

    def mentioned(self) -> set[int]:
        """The number of every entity that is defined or referred to."""
        return {int(found[1]) for found in re.finditer(r"#(\d+)", self.skeleton)}

    def end_of_data(self) -> int:
        if plain := re.search(
            r"(?<=;\n)ENDSEC;\nEND-ISO-10303-21;\n\Z", self.text[-40:]
        ):  # as most files end
            return len(self.text) - len(plain[0])
        ends = (start for start, _ in self._statements() if self.text[start : start + 6].upper() == "ENDSEC")
        return max(ends)

    def with_plain_header(self, schema: str) -> str | None:
        """A damaged header crashes the parser, so it gets ours. None if no data section follows."""
        system = "''"
        for start, end in self._statements():
            keyword = self.text[start : start + 9].upper()
            if keyword == "FILE_NAME":
                stated = "".join(self.arguments(Record(0, keyword, start, end))[5:6])
                system = stated if re.fullmatch(_STRING, stated) else system
            elif re.match(r"DATA\b", keyword):
                lines = "\n" * self.text.count("\n", 0, start)  # so that a fault keeps its line number
                return _HEADER.format(system=system, schema=schema) + lines + self.text[start:]
            elif keyword.startswith("#"):
                break
        return None

    def arguments(self, record: Record) -> list[str]:
        arguments, depth = [""], 0
        for token in _TOKEN.findall(self.text, record.start, record.end):
            depth -= token == ")"
            if depth == 1 and token == ",":
                arguments.append("")
            elif depth > 0 and not token.startswith("/*"):
                arguments[-1] += token
            depth += token == "("
        return [argument.strip() for argument in arguments]

    def _statements(self) -> Iterator[tuple[int, int]]:
        at = 0
        while statement := _STATEMENT.match(self.text, at):
            yield statement.span(1)
            at = statement.end()


def read_step(path: Path) -> Step:
    data = read_bytes(path, SIZE_LIMIT, EXPORT_LESS)
    if data.startswith(b"PK"):
        data = _unzip(data, path)
    text = _decode(data).replace("\r\n", "\n").replace("\r", "\n").strip("\ufeff\0\x1a \t\n") + "\n"
    _check_start(text, path)
    text = _TO_REPAIR.sub(lambda match: match[1] + _repaired(match[2]), text)
    skeleton = _QUOTED.sub(lambda match: "''" if match[0][0] == "'" else "", text)
    _check_whole(skeleton, text, path)
    at = None if data.isascii() or b"\0" in data[:4] else in_other_code_page(data)
    return Step(text, skeleton, _schema(text, path), None if at is None else data.count(b"\n", 0, at) + 1)


def _schema(text: str, path: Path) -> str:
    flags = re.IGNORECASE | re.DOTALL
    keywords = (m for m in re.finditer(f"{_STRING}|{_COMMENT}|(FILE_SCHEMA)", text, flags) if m[1])
    value = re.compile(rf"(?:[\s(]|{_COMMENT})*+'([^']*)'", flags)
    if (keyword := next(keywords, None)) and (schema := value.match(text, keyword.end())):
        return schema[1].strip().upper()
    raise InputError(f"{path}: its header names no schema (FILE_SCHEMA). {_EXPORT_AGAIN}")


def quote(text: str) -> str:
    escaped = text.replace("\\", "\\\\").replace("'", "''")
    return "'" + re.sub(r"[^ -~]", lambda match: _escape(match[0]), escaped) + "'"


def _escape(character: str) -> str:
    code = ord(character)
    return f"\\X2\\{code:04X}\\X0\\" if code <= 0xFFFF else f"\\X4\\{code:08X}\\X0\\"


def _repaired(quoted: str) -> str:
    """The parser deletes raw accented letters, and stops at the lone backslash of a Windows path."""
    if quoted.startswith("/*"):
        return quoted.encode("ascii", "replace").decode()
    if quoted.isascii() and quoted.isprintable() and "\\" not in quoted:
        return quoted
    # A line break inside a string is not part of it.
    return _ESCAPE.sub(
        lambda m: m[1] or ("\\\\" if m[0] == "\\" else _escape(m[0])), quoted.replace("\n", "")
    )


def _unzip(data: bytes, path: Path) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            models = [
                entry
                for entry in archive.infolist()
                if entry.filename.lower().endswith(".ifc") and not entry.filename.startswith("__MACOSX/")
            ]
            if len(models) != 1:
                raise InputError(
                    f"{path}: this zip archive holds {len(models) or 'no'} .ifc files, and must hold one. "
                    "Unpack it and give the path of the model."
                )
            if models[0].file_size > SIZE_LIMIT:
                raise too_large(path, SIZE_LIMIT, EXPORT_LESS)
            return read_entry(archive, models[0])
    except DAMAGED as error:
        raise InputError(
            f"{path}: this zip archive cannot be unpacked ({error}). Unpack it yourself, or copy it again."
        ) from error


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", "replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if data[:4].count(0) == 2:
        return data.decode("utf-16-le" if data[0] else "utf-16-be", "replace")
    # One file can mix UTF-8 with Windows-1252, so the choice is made byte by byte.
    text = data.decode("utf-8", "surrogateescape")
    if text.isascii():
        return text
    return re.sub("[\udc80-\udcff]", lambda m: bytes([ord(m[0]) & 0xFF]).decode("cp1252", "replace"), text)


def _check_start(text: str, path: Path) -> None:
    if not text.strip():
        raise InputError(f"{path}: the file is empty. {_EXPORT_AGAIN}")
    if re.match(rf"(?:\s|{_COMMENT})*+ISO-10303-21\s*;", text, re.DOTALL | re.IGNORECASE):
        return
    known = {
        "<": "XML, such as ifcXML",
        "{": "JSON",
        "%PDF": "a PDF",
        "AC10": "a DWG drawing",
        "version https://git-lfs": "a Git LFS pointer",
        "ÐÏ\x11": "a Revit or Office file",
    }
    seems = next((f" It looks like {what}." for start, what in known.items() if text.startswith(start)), "")
    raise InputError(
        f"{path}: this is not an IFC file, as it does not begin with ISO-10303-21.{seems} {_EXPORT_AGAIN}"
    )


def _check_whole(skeleton: str, text: str, path: Path) -> None:
    if not re.search(r"ENDSEC\s*;\s*END-ISO-10303-21\s*;\s*\Z", skeleton[-10_000:], re.IGNORECASE):
        if re.search(r"END-ISO-10303-21\s*;\s*\Z", text[-1000:]):
            raise InputError(f"{path}: a quotation, comment or section is never closed. {_EXPORT_AGAIN}")
        raise InputError(
            f"{path}: the file is truncated, as it does not end with END-ISO-10303-21. "
            "Copy or export it again."
        )
    if stray := re.search(r"[^\t\n -~]", skeleton):
        raise InputError(f"{path}: the character {stray[0]!a} stands outside any string. {_EXPORT_AGAIN}")
    if skeleton.count(";") > ENTITY_LIMIT:
        raise InputError(f"{path}: it holds more than the limit of {ENTITY_LIMIT:,} entities. {EXPORT_LESS}")
    if not re.search(r"#\d+\s*=", skeleton):
        raise InputError(f"{path}: the file has a header but no data, so it holds no model. {_EXPORT_AGAIN}")
    others = bytes(set(range(256)) - set(b"()"))
    brackets = np.frombuffer(skeleton.encode().translate(None, others), dtype=np.int8)
    depths = np.cumsum(2 * (ord("(") - brackets) + 1, dtype=np.int32)
    if depths.max(initial=0) > NESTING_LIMIT:
        raise InputError(f"{path}: brackets are nested more than {NESTING_LIMIT} deep. {_EXPORT_AGAIN}")
    if depths[-1:].any():
        raise InputError(f"{path}: a bracket is never closed, or never opened. {_EXPORT_AGAIN}")
