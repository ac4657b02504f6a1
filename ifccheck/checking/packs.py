"""Finds the installed plugins."""

from functools import cache
from importlib.metadata import entry_points
from typing import Any

from ..errors import InputError
from ..model.results import RuleInfo
from .coverage import MODEL_RULES
from .rule import RulePack


def load_entry_points(group: str) -> dict[str, Any]:
    loaded = {}
    for entry in sorted(entry_points(group=group), key=lambda entry: entry.name):
        try:
            loaded[entry.name] = entry.load()
        except Exception as error:
            raise InputError(
                f"The plugin {entry.name!r} ({entry.value}) cannot be loaded: {error}. "
                "Repair or uninstall it."
            ) from error
    return loaded


@cache
def installed_packs() -> tuple[RulePack, ...]:
    owners = dict.fromkeys((info.id for info in MODEL_RULES), "ifccheck")
    packs = load_entry_points("ifccheck.rules")
    for name, pack in packs.items():
        if not isinstance(pack, RulePack):
            raise InputError(f"The plugin {name!r} is not a RulePack. Repair or uninstall it.")
        for key in (*(info.id for info in _infos(pack)), *(f"[{table}]" for table in pack.tables)):
            if owners.setdefault(key, name) != name:
                raise InputError(
                    f"The plugins {owners[key]!r} and {name!r} both define {key}. Uninstall one."
                )
    return tuple(packs.values())


def _infos(pack: RulePack) -> list[RuleInfo]:
    return [*pack.provisions, *(rule.info for rule in pack.rules)]


def all_rules(packs: tuple[RulePack, ...]) -> tuple[RuleInfo, ...]:
    return (*MODEL_RULES, *(info for pack in packs for info in _infos(pack)))
