"""Sentences for people, which the report and the BCF can show in another language."""

import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from importlib import metadata, resources
from importlib.resources.abc import Traversable
from string import Formatter
from typing import Any

from .errors import InputError

_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_CONSTANTS: dict[str, "Text"] = {}  # a sentence with no values is made once, however many checks say it


class Text(str):
    """An English sentence that remembers its template: ``Text("{name} is loose", name=name)``.

    The template is the key in the ``locale`` catalogues, so it must be a literal. Build longer
    sentences by passing a Text as a value: ``+`` and f-strings give plain English.
    """

    __slots__ = ("template", "values")
    template: str
    values: Mapping[str, Any]

    def __new__(cls, template: str, /, **values: Any) -> "Text":
        if not values and template in _CONSTANTS:
            return _CONSTANTS[template]
        text = str.__new__(cls, template.format_map(values))
        text.template, text.values = template, values
        if not values:
            _CONSTANTS[template] = text
        return text

    def __getnewargs_ex__(self) -> tuple[tuple[str], Mapping[str, Any]]:
        return (self.template,), self.values


def translate(text: str, catalogue: Mapping[str, str]) -> str:
    """Plain strings, such as names from the model, stay as they are."""
    if not isinstance(text, Text):
        return text
    values = {k: translate(v, catalogue) if isinstance(v, str) else v for k, v in text.values.items()}
    return catalogue.get(text.template, text.template).format(**values)


def joined(parts: Iterable[str], separator: str = "\n") -> Text:
    """Like ``separator.join(parts)``, but the parts can still be translated."""
    values = {f"p{index}": part for index, part in enumerate(parts)}
    template = separator.join(f"{{{name}}}" for name in values)
    return Text(template, **values)


def printable(text: str) -> str:
    """Replaces the characters that XML, HTML and workbooks cannot hold."""
    return _UNPRINTABLE.sub("\ufffd", text)


def load_catalogue(language: str) -> Mapping[str, str]:
    """Merges ``locale/<language>/*.toml`` of the engine and of every rule pack. English needs none."""
    if language.lower() == "en":
        return {}
    folders = list(_language_folders())
    known = sorted({"en", *(folder.name for folder in folders)})
    if language.lower() not in known:
        raise InputError(f"There are no texts in the language {language!r}. Choose from: {', '.join(known)}.")
    catalogue: dict[str, str] = {}
    for folder in folders:
        if folder.name == language.lower():
            for file in sorted(folder.iterdir(), key=lambda file: file.name):
                if file.name.endswith(".toml"):
                    catalogue |= _read_catalogue(file)
    return catalogue


def placeholders(template: str) -> set[tuple[str, str | None, str | None]]:
    """The name, format and conversion of each: a translation must have the same."""
    return {(name, spec, how) for _, name, spec, how in Formatter().parse(template) if name is not None}


def _language_folders() -> Iterator[Traversable]:
    packages = {"ifccheck"}
    for entry in metadata.entry_points(group="ifccheck.rules"):
        parts = entry.module.split(".")
        packages |= {".".join(parts[: depth + 1]) for depth in range(len(parts))}
    for package in sorted(packages):
        try:
            locale = resources.files(package) / "locale"
        except (ImportError, TypeError):  # a plain module, or a broken pack, which the rule loader reports
            continue
        if locale.is_dir():
            yield from (folder for folder in locale.iterdir() if folder.is_dir())


def _read_catalogue(file: Traversable) -> dict[str, str]:
    try:
        entries = tomllib.loads(file.read_text(encoding="utf-8-sig"))
        for english, other in entries.items():
            if not isinstance(other, str) or placeholders(other) != placeholders(english):
                raise ValueError(f"the translation of {english!r} must be text with the same placeholders")
    except ValueError as error:
        raise InputError(f"{file}: {error}. Correct this catalogue, or use English.") from error
    return entries
