"""Finding words in free names, whatever their case, accents and separators."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Generic, NamedTuple, TypeVar

T = TypeVar("T")

LONGEST_NAME = 500  # characters; the rest of a name is not read
_LETTERS = str.maketrans({"ø": "o", "æ": "ae"})


def fold(text: str) -> str:
    """Lower case, without accents."""
    if text.isascii():
        return text[:LONGEST_NAME].lower()
    letters = unicodedata.normalize("NFKD", text[:LONGEST_NAME].casefold().translate(_LETTERS))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=4096)
def spaced(text: str) -> str:
    """Its words alone: "PileCap_2" gives "pile cap"."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text)
    return " ".join(re.findall(r"[^\W\d_]+", fold(parted)))


@lru_cache(maxsize=4096)
def squeezed(text: str) -> str:
    """For names that are compared whole: "Bolt_Size" and "bolt size" are one."""
    return re.sub(r"[\s_-]+", "", text.casefold())


class Hit(NamedTuple, Generic[T]):
    start: int
    end: int
    meaning: T


class Vocabulary(Generic[T]):
    def __init__(self, entries: Iterable[tuple[str, T]]) -> None:
        """Where a word is listed twice, the later meaning holds."""
        self._entries = [
            (spaced(word), _word_pattern(word), meaning)
            for word, meaning in dict(entries).items()
            if spaced(word)
        ]
        self._found: dict[str, list[Hit[T]]] = {}  # names that differ only in their numbers are read once

    def find(self, text: str) -> list[Hit[T]]:
        """In the order they stand, leaving out those inside a longer phrase."""
        words = spaced(text)
        if words not in self._found:
            self._found[words] = self._search(words)
        return self._found[words]

    def _search(self, words: str) -> list[Hit[T]]:
        hits = [
            Hit(*match.span(), meaning)
            for stem, pattern, meaning in self._entries
            if stem in words
            for match in re.finditer(pattern, words)
        ]
        return sorted((hit for hit in hits if not any(_hides(other, hit) for other in hits)), key=_start)


def _word_pattern(word: str) -> str:
    before = r"\w*" if word.startswith("*") else ""
    after = r"\w*" if word.endswith("*") else "(?:s|en)?" if len(word) > 3 else "s?"
    return rf"\b{before}{spaced(word)}{after}\b"


def _hides(outer: Hit[T], inner: Hit[T]) -> bool:
    return outer.start <= inner.start and inner.end <= outer.end and outer[:2] != inner[:2]


def _start(hit: Hit[T]) -> int:
    return hit.start
