"""Collects findings, so that one fault shared by many elements is told once."""

from ..model.notes import Finding


class Notes:
    def __init__(self) -> None:
        self._ids: dict[tuple[str, str, bool], dict[str, None]] = {}

    def add(self, kind: str, message: str, *global_ids: str, blocking: bool = False) -> None:
        self._ids.setdefault((kind, message, blocking), {}).update(dict.fromkeys(global_ids))

    def findings(self) -> tuple[Finding, ...]:
        return tuple(
            Finding(kind, message, tuple(ids), blocking=blocking)
            for (kind, message, blocking), ids in self._ids.items()
        )
