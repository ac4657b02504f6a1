"""Matches a table of forces from another analysis to the members."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ifccheck.analysis.given import GivenForces, Profile
from ifccheck.model.effects import MY, MZ, VY, VZ, Level, N, T
from ifccheck.model.materials import MaterialKind
from ifccheck.model.notes import Finding
from ifccheck.model.roles import Role
from ifccheck.model.structure import Member
from ifccheck.project.selectors import fits
from ifccheck.text import Text, joined

from .force_table import Entry, Forces, read_forces
from .plan import Plan

RULE = "load.forces_table"
BEAMS = (Role.GIRDER, Role.STRINGER, Role.CROSS_BEAM, Role.PIER_HEAD)
LENGTH_SLACK = 0.25  # another model's member runs between other nodes
MOST_LISTED = 50


def given_forces(plan: Plan) -> tuple[GivenForces, ...]:
    if "forces" not in plan.project.tables:
        return ()
    table: Forces = plan.project.tables["forces"]
    folder = plan.project.path.parent if plan.project.path else Path()
    entries, absent = read_forces(folder / table.file.replace("\\", "/"), table.sheet)
    levels, members = _levels(plan, table, entries), _members(plan)
    rows: dict[tuple[Member, Level], list[Entry]] = defaultdict(list)
    for entry in (entry for entry in entries if entry.combination in levels):
        for member in members.get(entry.member) or members.get(_plain(entry.member), []):
            rows[member, levels[entry.combination]].append(entry)
    strays = [e.member for e in entries if e.member not in members and _plain(e.member) not in members]
    if not rows:
        message = f"no row names a beam, column or truss member. The first is {entries[0].member[:60]!r}."
        raise plan.project.error(("forces", "file"), f"{message} Use the GlobalId, name or tag in the model.")
    _describe(plan, table, rows, absent, [e.combination for e in entries if e.combination not in levels])
    if strays:
        message = Text(
            "{count} rows of the table of forces name no beam, column or truss member, and were not used: "
            "{names}.",
            count=len(strays),
            names=_listed(strays),
        )
        plan.findings.append(Finding(RULE, message))
    return tuple(_given(plan, member, level, own) for (member, level), own in rows.items())


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _listed(names: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(names))
    return ", ".join(distinct[:MOST_LISTED]) + (", …" if len(distinct) > MOST_LISTED else "")


def _levels(plan: Plan, table: Forces, entries: Sequence[Entry]) -> dict[str, Level]:
    names, levels = list(dict.fromkeys(entry.combination for entry in entries)), dict[str, Level]()
    for level, patterns in ((Level.FACTORED, table.factored), (Level.WORKING, table.working)):
        for pattern in patterns:
            if not (found := [name for name in names if fits(pattern, name)]):
                message = f"no combination is called {pattern!r}. The table has: {_listed(names) or 'none'}."
                raise plan.project.error(("forces", str(level)), message)
            for name in found:
                if levels.setdefault(name, level) is not level:
                    message = f"{name!r} is both factored and working. Narrow the patterns."
                    raise plan.project.error(("forces", str(level)), message)
    return levels


def _members(plan: Plan) -> dict[str, list[Member]]:
    """A name that several members share gives its forces to them all."""
    found: dict[str, list[Member]] = defaultdict(list)
    for member in plan.structure.members:
        if member.segments and not member.is_slab and member.role is not Role.PILE:
            for name in {member.global_id, _plain(member.element.name), _plain(member.element.tag)} - {""}:
                found[name].append(member)
    return dict(found)


def _given(plan: Plan, member: Member, level: Level, entries: Sequence[Entry]) -> GivenForces:
    stations = [entry.station for entry in entries if entry.station is not None]
    length = max(stations, default=0.0)
    # Stations that do not run from end to end cannot be placed, so each row then acts everywhere.
    placed = len(stations) == len(entries) and abs(length / member.length - 1) < LENGTH_SLACK
    if placed:
        entries = [replace(entry, share=(entry.station or 0.0) / length) for entry in entries]
    shares = {entry.share for entry in entries}
    if member.role in BEAMS and shares == {0.0, 1.0}:
        message = Text("The table of forces holds only the ends of this beam. Export stations between them.")
        plan.findings.append(Finding(RULE, message, (member.global_id,), blocking=True))
    order = [N, VY, VZ, T, MY, MZ] if _is_major_about_y(member) else [N, VZ, VY, T, MZ, MY]
    by_name: dict[str, list[Entry]] = defaultdict(list)
    for entry in entries:
        by_name[entry.combination].append(replace(entry, forces=entry.forces[order]))
    return GivenForces(member, level, {name: list(_profiles(own)) for name, own in by_name.items()})


def _is_major_about_y(member: Member) -> bool:
    """A concrete beam's major bending is that under gravity, however wide it is."""
    wide = member.role in BEAMS and member.material.kind is MaterialKind.CONCRETE
    return wide or member.section.iy >= 0.999 * member.section.iz


def _profiles(entries: Sequence[Entry]) -> Iterator[Profile]:
    """Where a station has several rows, the first ones make one profile, the second ones the next."""
    at: dict[float, list[Entry]] = defaultdict(list)
    everywhere = not {0.0, 1.0} <= {e.share for e in entries} or any(e.share is None for e in entries)
    for entry in entries:
        at[0.0 if everywhere else entry.share or 0.0].append(entry)
    stations = np.array(sorted(at))
    count = max(map(len, at.values()))
    layers = np.array([[at[s][min(k, len(at[s]) - 1)].forces for s in stations] for k in range(count)])
    if not any(entry.envelope for entry in entries):
        yield from ((stations, layer) for layer in layers)
        return
    # Extremes say nothing of what acts together, so each of these takes either of its own.
    groups = np.array([0, 2, 1, 2, 1, 2])  # the axial force, major bending, and the rest
    for corner in range(8):
        yield stations, np.where(corner >> groups & 1, layers.max(axis=0), layers.min(axis=0))


def _describe(
    plan: Plan, table: Forces, rows: Iterable[tuple[Member, Level]], absent: list[str], unused: list[str]
) -> None:
    counts = Counter(level for _, level in rows)
    plan.applied.add(RULE)
    plan.basis.append(
        Text(
            "The forces in {file} take the place of ours: factored ones on {factored} members, and working "
            "ones on {working}. All other forces, and every reaction and deflection, are ours.",
            file=Path(table.file).name,
            factored=counts[Level.FACTORED],
            working=counts[Level.WORKING],
        )
    )
    if absent:
        names = {
            "shear_minor": Text("minor shear"),
            "torsion": Text("torsion"),
            "moment_minor": Text("minor moment"),
        }
        missing = joined((names[key] for key in absent), ", ")
        plan.basis.append(
            Text("The table has no column for these, so they are zero: {names}.", names=missing)
        )
    if unused:
        plan.basis.append(
            Text(
                "These cases in it are neither factored nor working, and were not used: {names}.",
                names=_listed(unused),
            )
        )
