"""The model with its results. They are added to the file's own text, so nothing else in it can be lost."""

import math
import zlib
from collections.abc import Iterator, Mapping

from ..model.elements import Original
from ..model.results import Check, Results, Status, Verdict
from .properties import OWN_PREFIX
from .source import stable_guid
from .step import quote

Value = tuple[str, str | float | None]  # its IFC type, and the value; blanks are left out

_LONGEST_LABEL = 255
_SHOWN_IN = {"N": ("kN", 1e3), "N*m": ("kN*m", 1e3), "N/m": ("kN/m", 1e3), "Pa": ("MPa", 1e6)}
_REMEMBERED = 100_000  # properties; past this, one that comes again is written again


def checked_ifc(original: Original, results: Results) -> Iterator[bytes]:
    """The file with `IfcCheck_*` property sets, in place of any from an earlier run."""
    records, step_ids = _Records(original.highest_id), original.step_ids
    history = _owner_history(original, records, results.version)
    roles = {member.global_id: member.role for member in results.members}
    roles |= {other.global_id: other.role for other in results.others}
    references = {rule.id: rule.reference for rule in results.rules}
    yield zlib.decompress(original.packed_data)
    for global_id, verdict in results.verdicts().items():
        if global_id in step_ids:
            for name, values in _sets(verdict, roles.get(global_id, ""), results.version, references):
                records.add_set(name, values, global_id, step_ids[global_id], history)
            yield records.taken()
    yield records.taken() + original.ending


def _sets(
    verdict: Verdict, role: str, version: str, references: Mapping[str, str]
) -> Iterator[tuple[str, dict[str, Value]]]:
    governing = verdict.governing
    unchecked = [check for check in verdict.checks if check.status is Status.NOT_CHECKED]
    summary: dict[str, Value] = {
        "Status": ("IFCLABEL", "waived" if verdict.waived else verdict.status.value),
        "Utilisation": ("IFCRATIOMEASURE", verdict.utilisation),
        "GoverningRule": ("IFCLABEL", governing.rule),
        "Combination": ("IFCLABEL", governing.combination),
        "Role": ("IFCLABEL", role),
        "FailedRules": ("IFCTEXT", ", ".join(c.rule for c in verdict.checks if c.status is Status.FAIL)),
        "NotCheckedRules": ("IFCTEXT", ", ".join(check.rule for check in unchecked)),
        "Message": ("IFCTEXT", (unchecked[0] if verdict.status is Status.NOT_CHECKED else governing).message),
        "CheckedWith": ("IFCLABEL", f"ifccheck {version}".strip()),
    }
    yield f"{OWN_PREFIX}Result", summary
    for check in verdict.checks:
        reference = check.reference or references.get(check.rule, "")
        yield f"{OWN_PREFIX}Rule_{check.rule.replace('.', '_')}", _details(check, reference)


def _details(check: Check, reference: str) -> dict[str, Value]:
    unit, size = _SHOWN_IN.get(check.unit, (check.unit, 1.0))
    waiver = check.waiver if check.status is Status.FAIL else None
    return {
        "Rule": ("IFCLABEL", check.rule),
        "Status": ("IFCLABEL", "waived" if waiver else check.status.value),
        "Utilisation": ("IFCRATIOMEASURE", check.ratio),
        "Demand": ("IFCREAL", None if check.demand is None else check.demand / size),
        "Capacity": ("IFCREAL", None if check.capacity is None else check.capacity / size),
        "Unit": ("IFCLABEL", unit),
        "Combination": ("IFCLABEL", check.combination),
        "Reference": ("IFCTEXT", reference),
        "Message": ("IFCTEXT", check.message),
        "Remedy": ("IFCTEXT", check.remedy),
        "Waiver": ("IFCTEXT", f"{waiver.author}, {waiver.date}: {waiver.reason}" if waiver else None),
    }


class _Records:
    """New STEP records. Equal properties are written once."""

    def __init__(self, highest_id: int) -> None:
        self._highest_id = highest_id
        self._properties: dict[tuple[str, Value], str] = {}
        self._lines: list[str] = []

    def add(self, body: str) -> str:
        self._highest_id += 1
        self._lines.append(f"#{self._highest_id}={body};\n")
        return f"#{self._highest_id}"

    def taken(self) -> bytes:
        """The records added since the last call."""
        lines, self._lines = self._lines, []
        if len(self._properties) > _REMEMBERED:
            self._properties.clear()
        return "".join(lines).encode("ascii")

    def _property(self, key: str, value: Value) -> str:
        literal = _literal(*value)
        reference = literal and self.add(f"IFCPROPERTYSINGLEVALUE('{key}',$,{value[0]}({literal}),$)")
        self._properties[key, value] = reference
        return reference

    def add_set(
        self, name: str, values: Mapping[str, Value], global_id: str, step_id: int, history: str
    ) -> None:
        known = self._properties
        members = filter(
            None, [known[item] if item in known else self._property(*item) for item in values.items()]
        )
        set_guid, link_guid = (stable_guid(f"{global_id}/{name}/{part}") for part in ("set", "link"))
        title = quote(name[:_LONGEST_LABEL])
        added = self.add(f"IFCPROPERTYSET('{set_guid}',{history},{title},$,({','.join(members)}))")
        self.add(f"IFCRELDEFINESBYPROPERTIES('{link_guid}',{history},$,$,(#{step_id}),{added})")


def _literal(kind: str, value: str | float | None) -> str:
    if isinstance(value, str):
        return value and quote(value[:_LONGEST_LABEL] if kind == "IFCLABEL" else value)
    if value is None or not math.isfinite(value):
        return ""
    digits, _, exponent = repr(float(f"{value:.10g}")).partition("e")
    return digits + ("" if "." in digits else ".") + (exponent and f"E{exponent}")


def _owner_history(original: Original, records: _Records, version: str) -> str:
    if not original.needs_history:
        return "$"
    if original.history is not None:
        return f"#{original.history}"
    organisation = records.add("IFCORGANIZATION($,'ifccheck',$,$,$)")
    person = records.add("IFCPERSON($,'ifccheck',$,$,$,$,$,$)")
    user = records.add(f"IFCPERSONANDORGANIZATION({person},{organisation},$)")
    application = records.add(f"IFCAPPLICATION({organisation},{quote(version)},'ifccheck','ifccheck')")
    return records.add(f"IFCOWNERHISTORY({user},{application},$,.NOCHANGE.,$,$,$,0)")
