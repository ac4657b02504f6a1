"""The words a BCF allows for status, type and priority. They are free text, and differ by tool."""

import re

from .container import Node, add, find, parse_if_sound, serialise, text_of

# For each meaning, the words that tools use for it, best first.
_SYNONYMS = {
    "Open": ("open", "active", "offen", "terbuka", "new", "reopened"),
    "Closed": (
        *("closed", "geschlossen", "gesloten", "ditutup", "tutup", "selesai"),
        *("resolved", "solved", "done", "fixed", "completed", "finished", "erledigt", "opgelost"),
    ),
    "Waived": ("waived", "dispensasi"),
    "Normal": ("normal", "medium"),
    "Low": ("low", "minor"),
    "High": ("high", "major"),
}
# The lists of extensions.xml, in schema order.
_LISTS = {"TopicType": "TopicTypes", "TopicStatus": "TopicStatuses", "Priority": "Priorities"}
_LISTS |= {"TopicLabel": "TopicLabels", "User": "Users"}


def means(word: str, meaning: str) -> bool:
    return _plain(word) in _SYNONYMS.get(meaning, (_plain(meaning),))


def own_word(meaning: str, words: list[str]) -> str:
    """The file's own word for it, if it has one."""
    spellings = {_plain(word): word for word in reversed(words)}
    synonyms = _SYNONYMS.get(meaning, (_plain(meaning),))
    return next((spellings[synonym] for synonym in synonyms if synonym in spellings), meaning)


class Vocabulary:
    """The lists in extensions.xml (3.0) or extensions.xsd (2.x), which a file need not have."""

    def __init__(self, entries: dict[str, bytes], version: str) -> None:
        self._entries, self._is_schema = entries, version != "3.0"
        self._name = "extensions.xml"
        if self._is_schema:
            project = parse_if_sound(entries, "project.bcfp")
            self._name = ("" if project is None else text_of(project, "ExtensionSchema")) or "extensions.xsd"
        self._root = parse_if_sound(entries, self._name)

    def words(self, kind: str) -> list[str]:
        if self._root is None:
            return []
        if self._is_schema:
            restrictions = self._restrictions(kind)
            return [node.get("value", "") for parent in restrictions for node in find(parent, "enumeration")]
        return [(node.text or "").strip() for node in find(self._root, f"{_LISTS[kind]}/{kind}")]

    def allow(self, kind: str, word: str) -> None:
        listed = self.words(kind)
        if self._root is None or word in listed:
            return
        if not listed and (self._is_schema or kind == "User"):  # no list allows any word
            return
        if self._is_schema:
            add(self._restrictions(kind)[0], "enumeration", value=word)
        else:
            add(self._list(self._root, kind), kind, word)
        self._entries[self._name] = serialise(self._root)

    def _restrictions(self, kind: str) -> list[Node]:
        name = "UserIdType" if kind == "User" else kind
        types = [] if self._root is None else self._root.iter("{*}simpleType")
        return [
            node for parent in types if parent.get("name") == name for node in find(parent, "restriction")
        ]

    @staticmethod
    def _list(root: Node, kind: str) -> Node:
        if not find(root, _LISTS[kind]):
            earlier = list(_LISTS.values())[: list(_LISTS).index(kind)]
            places = [root.index(node) + 1 for name in earlier for node in find(root, name)]
            root.insert(max(places, default=0), add(root, _LISTS[kind]))
        return find(root, _LISTS[kind])[0]


def _plain(word: str) -> str:
    return re.sub(r"[\W_]", "", word).casefold()
