"""The project file that ``ifccheck init`` writes: the model's gaps, grouped so that one line fills many."""

import json
import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..model.materials import MaterialKind
from ..model.notes import Need
from ..model.results import MemberResult, OtherResult, Results
from .schema import FORMAT
from .selectors import fits

Criteria = dict[str, Any]  # the keys of a selector

_WIDTH = 100
_MOST_NAMES = 6  # in one list; more than that is harder to read than a further entry
_MOST_ENTRIES = 12
_KINDS = {str(kind) for kind in MaterialKind}
_SELECTED = {"elements", "supports", "piles", "abutments", "footings"}
_LISTS = {*_SELECTED, "boreholes", "joints", "vehicles", "prestress.beams", "prestress.tendons"}
_HEADING = """\
Each block below asks for something that the model lacks. The values shown are examples, not
findings: remove the # from a line and put in the value from your drawings. Nothing is assumed
for a line that stays commented out. A later [[elements]] entry overrides an earlier one."""


@dataclass(frozen=True)
class _Item:
    global_id: str
    name: str
    role: str
    ifc_class: str
    materials: tuple[str, ...] | None  # None where the results do not say
    size: str

    @classmethod
    def of(cls, result: MemberResult | OtherResult) -> "_Item":
        if isinstance(result, OtherResult):
            return cls(result.global_id, result.name, result.role, result.ifc_class, None, "")
        materials = (result.material, result.grade or result.material)
        return cls(
            result.global_id, result.name, result.role, result.ifc_class, materials, result.section.label
        )


def starter_text(results: Results) -> str:
    """It loads as written and changes nothing, because every value in it is commented out."""
    items = [*map(_Item.of, results.members), *map(_Item.of, results.others)]
    gaps = _gaps(results)
    title = _comment(f"Project file for {results.source.name}.")
    body = _HEADING if gaps else "The model lacks nothing that the checks need."
    blocks = [f"{title}\n{_comment(body)}\nformat = {FORMAT}"]
    for table in dict.fromkeys(need.table for need in gaps):
        needs = {need: ids for need, ids in gaps.items() if need.table == table}
        if table in _SELECTED:
            blocks += [block for need, ids in needs.items() for block in _selected_blocks(need, ids, items)]
        else:
            blocks.append(_plain_block(table, list(needs)))
    return "\n\n".join(blocks) + "\n"


def _gaps(results: Results) -> dict[Need, set[str]]:
    gaps: dict[Need, set[str]] = {}
    for check in results.checks:
        if check.need:
            gaps.setdefault(check.need, set()).add(check.global_id)
    for finding in results.findings:
        if finding.need:
            gaps.setdefault(finding.need, set()).update(finding.global_ids)
    return gaps


def _plain_block(table: str, needs: list[Need]) -> str:
    """A table is opened once, however many needs it meets."""
    heading = f"# [[{table}]]" if table in _LISTS else f"# [{table}]"
    if table in _LISTS:
        return "\n\n".join(f"{_request(need)}\n{heading}\n{_disabled(need.example)}" for need in needs)
    return "\n".join([heading, *(f"{_request(need)}\n{_disabled(need.example)}" for need in needs)])


def _selected_blocks(need: Need, global_ids: set[str], items: list[_Item]) -> Iterator[str]:
    wanted = [item for item in items if item.global_id in global_ids]
    if not wanted:
        yield f'{_request(need)}\n# [[{need.table}]]\n# name = "..."\n{_disabled(need.example)}'
        return
    for index, (criteria, group) in enumerate(_entries(need, wanted, items)):
        entry = "\n".join(
            [f"[[{need.table}]]", *(f"{key} = {_toml(value)}" for key, value in criteria.items())]
        )
        # An entry of [[supports]] is not valid until its fixity is given.
        entry = entry if need.table == "elements" else _disabled(entry)
        request = [_request(need)] if index == 0 else []
        yield "\n".join([*request, _comment(_describe(group)), entry, _disabled(need.example)])


def _entries(need: Need, wanted: list[_Item], items: list[_Item]) -> list[tuple[Criteria, list[_Item]]]:
    """One entry for all, except that members of different roles or sizes will not share their bars."""
    groups: dict[tuple[str, str], list[_Item]] = {}
    for item in wanted:
        groups.setdefault((item.role, item.size) if "bars.links" in need.example else ("", ""), []).append(
            item
        )
    parts = list(groups.values()) if len(groups) <= _MOST_ENTRIES else [wanted]
    return [entry for part in parts for entry in _cover(part, items)]


def _cover(wanted: list[_Item], items: list[_Item]) -> list[tuple[Criteria, list[_Item]]]:
    """The fewest and shortest selectors that pick these elements and no other."""
    ids = {item.global_id for item in wanted}
    rest = [item for item in items if item.global_id not in ids]
    exact = [criteria for criteria in _candidates(wanted) if not any(_picks(criteria, i, True) for i in rest)]
    reach = [(criteria, {item for item in wanted if _picks(criteria, item, False)}) for criteria in exact]
    entries: list[tuple[Criteria, list[_Item]]] = []
    left = set(wanted)
    while left and reach and len(entries) < _MOST_ENTRIES:
        criteria, picked = max(reach, key=lambda pair: (len(pair[1] & left), -_bulk(pair[0])))
        if not picked & left:
            break
        entries.append((criteria, [item for item in wanted if item in picked & left]))
        left -= picked
    if remaining := [item for item in wanted if item in left]:
        entries.append(({"global_id": [item.global_id for item in remaining]}, remaining))
    return entries


def _candidates(wanted: list[_Item]) -> Iterator[Criteria]:
    roles = sorted({item.role for item in wanted})
    stems, names = (sorted({form(item.name) for item in wanted} - {"", "*"}) for form in (_stem, _literal))
    singles: list[Criteria] = [{"role": roles}]
    singles += [{"name": patterns} for patterns in (stems, names) if 0 < len(patterns) <= _MOST_NAMES]
    singles += [{"name": [pattern]} for pattern in (*stems[:100], *names[:100])]
    singles += [
        {"material": [name]}
        for name in sorted({_literal(i.materials[0]) for i in wanted if i.materials})
        if name
    ]
    singles += [{"ifc_class": [name]} for name in sorted({item.ifc_class for item in wanted}) if name]
    yield from singles
    for role in ([role] for role in roles) if len(roles) > 1 else ():
        yield {"role": role}
        yield from ({"role": role} | single for single in singles[1:])
    yield from ({"role": roles} | single for single in singles[1:])


def _picks(criteria: Criteria, item: _Item, if_unknown: bool) -> bool:
    if "role" in criteria and item.role not in criteria["role"]:
        return False
    classes = (item.ifc_class, item.ifc_class.removesuffix("StandardCase"))
    for key, texts in (("name", (item.name,)), ("ifc_class", classes), ("material", item.materials)):
        if key not in criteria:
            continue
        # A material such as "Concrete" also selects by kind, which the results do not hold.
        if texts is None or (if_unknown and key == "material" and criteria[key][0].casefold() in _KINDS):
            return if_unknown
        if not any(fits(pattern, text) for pattern in criteria[key] for text in texts):
            return False
    return True


def _bulk(criteria: Criteria) -> int:
    return sum(len(f"{key}{values}") for key, values in criteria.items())


def _literal(name: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in " ".join(name.split()))


def _stem(name: str) -> str:
    """Without its running number: "Pier 12" and Revit's "Column:600 mm:351002" become patterns."""
    return re.sub(r"[\d .:_/-]*\d$", "*", _literal(name)[:200]) + "*" * (len(name) > 200)


def _describe(group: list[_Item]) -> str:
    names = list(dict.fromkeys(item.name or item.global_id for item in group))
    sizes = {item.size for item in group}
    count = "1 element" if len(group) == 1 else f"{len(group)} elements"
    size = f" ({group[0].size})" if len(sizes) == 1 and group[0].size else ""
    return f"{count}{size}: {', '.join(name[:60] for name in names[:3])}{', ...' if len(names) > 3 else ''}"


def _request(need: Need) -> str:
    alternative = f" To supply it in the model instead: {need.in_model}" if need.in_model else ""
    return _comment(f"Needed: {need.what}.{alternative}")


def _comment(text: str) -> str:
    """Prose has two hashes, so that removing one from a whole block leaves it a comment."""
    return textwrap.fill(_literal(text), _WIDTH, initial_indent="## ", subsequent_indent="## ")


def _disabled(lines: str) -> str:
    return textwrap.indent(lines, "# ")


def _toml(values: list[str]) -> str:
    quoted = [json.dumps(value, ensure_ascii=False) for value in values]
    if len(quoted) == 1:
        return quoted[0]
    line = f"[{', '.join(quoted)}]"
    return line if len(line) <= _WIDTH else "[\n" + "".join(f"    {value},\n" for value in quoted) + "]"
