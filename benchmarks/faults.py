"""Seeds faults in the sample bridges, one at a time, and prints the table in docs/validation.md.

python benchmarks/faults.py [SAMPLE ...] [--keep FOLDER]

A fault is caught if a check that the right element passed in the sound model now fails or is not checked.
"""

import argparse
import hashlib
import json
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

import numpy as np

import ifccheck
from ifccheck.checking.packs import all_rules, installed_packs
from ifccheck_samples.catalogue import SAMPLES, write_sample
from ifccheck_samples.writer import Bridge, Profile, h_section, pipe, rectangle
from ifccheck_samples.writer.parts import Extrusion, Rod

Change = Callable[[Bridge], None]
Outcome = tuple[str, float | None]  # status and ratio
Checks = dict[str, dict[str, Outcome]]  # by GlobalId, then by rule
RESULTS = (
    "caught",
    "caught by detailing",
    "stopped by a new check",
    "failed already",
    "missed",
)
DETAILING = {info.id for info in all_rules(installed_packs()) if info.subject == "detailing"}


@dataclass(frozen=True)
class Fault:
    what: str
    change: Change
    right: str  # the marks of the elements that must show it; for a removed one, its neighbours or its load


class Pair(NamedTuple):
    """One check, in the sound model and in the seeded one."""

    mark: str
    rule: str
    before: Outcome
    after: Outcome


def matching(bridge: Bridge, patterns: str) -> list[str]:
    marks = [mark for mark in bridge.parts if any(fnmatchcase(mark, one) for one in patterns.split())]
    if not marks:
        raise KeyError(f"{bridge.name} has nothing marked {patterns}.")
    return marks


def _rods(bridge: Bridge, mark: str) -> Iterator[tuple[str, Rod]]:
    for name, part in bridge.parts.items():
        if name.startswith(f"{mark}/") and isinstance(rod := part.solids[0], Rod):
            yield name, rod


def _extrusion(bridge: Bridge, mark: str) -> Extrusion:
    (solid,) = bridge.parts[mark].solids
    assert isinstance(solid, Extrusion)
    return solid


def thin(patterns: str, profile: Profile) -> Change:
    """Its bars move in with its faces."""

    def change(bridge: Bridge) -> None:
        for mark in matching(bridge, patterns):
            old = _extrusion(bridge, mark)
            after, before = (
                np.ptp(np.reshape(p.shape.bounds, (2, 2)), axis=0) for p in (profile, old.profile)
            )
            squeeze = old.axes.T @ np.diag([*(after / before), 1]) @ old.axes
            bridge.resize(mark, profile)
            for name, rod in _rods(bridge, mark):
                part, path = bridge.parts[name], old.origin + (rod.path - old.origin) @ squeeze
                assert part.copies is not None
                bridge.parts[name] = replace(
                    part, solids=(Rod(path, rod.diameter),), copies=part.copies @ squeeze
                )

    return change


def regrade(mark: str, material: str) -> Change:
    return lambda bridge: bridge.parts.update({mark: replace(bridge.parts[mark], material=material)})


def remove(patterns: str, *names: str) -> Change:
    """With `names`, only the parts that are called so."""

    def change(bridge: Bridge) -> None:
        bridge.remove(*(m for m in matching(bridge, patterns) if not names or bridge.parts[m].name in names))

    return change


def leave_bolts(patterns: str, count: int) -> Change:
    def change(bridge: Bridge) -> None:
        for mark in matching(bridge, patterns):
            part = bridge.parts[mark]
            assert part.copies is not None
            bridge.parts[mark] = replace(part, copies=part.copies[:count])

    return change


def shorten(patterns: str, length: float) -> Change:
    """Piles, from their tips, with their cages."""

    def change(bridge: Bridge) -> None:
        for mark in matching(bridge, patterns):
            old = _extrusion(bridge, mark)
            tip = old.origin + (old.depth - length) * old.axes[2]
            bridge.parts[mark] = replace(bridge.parts[mark], solids=(replace(old, origin=tip, depth=length),))
            for name, rod in _rods(bridge, mark):
                is_spiral, end = len(rod.path) > 2, tip[2] + 0.05
                path = rod.path[rod.path[:, 2] > end] if is_spiral else rod.path.clip([-np.inf, -np.inf, end])
                bridge.parts[name] = replace(bridge.parts[name], solids=(Rod(path, rod.diameter),))

    return change


LINKS = ("Stirrup", "Cross tie")
FAULTS = {
    "road_truss": (
        Fault("Diagonal H 400x400x13x21 to x4x6", thin("D2L", h_section(0.4, 0.4, 0.004, 0.006)), "D2L"),
        Fault("Cross beam BJ 52 to BJ 34", regrade("CB6", "Steel BJ 34"), "CB6"),
        Fault("Deck without its bottom main bars", remove("DECK/3"), "DECK"),
        Fault("A bearing of four removed", remove("B1L"), "BC1L D1L CB1 B1R"),
        Fault("Toe row of 9 piles removed", remove("A1.P19 A1.P2[0-7]"), "A1.P14"),
        Fault("Piles 20 m to 5 m", shorten("A1.P? A1.P??", 5), "A1.P14"),
    ),
    "rail_underpass": (
        Fault("Stringer H 700x300x13x24 to x6x8", thin("S2L", h_section(0.7, 0.3, 0.006, 0.008)), "S2L"),
        Fault("Bored pile 25 MPa to K-125", regrade("A1.P1", "CONCRETE/K-125"), "A1.P1"),
        Fault("Diagonal's end with 4 bolts of 36", leave_bolts("D2L.1[ab]", 2), "D2L D2L.1[ab]"),
        Fault("Diagonal's end with no bolts", remove("D2L.1[ab]"), "D2L"),
        Fault("Bored pile without its main bars", remove("A1.P1/1"), "A1.P1"),
        Fault("A bearing of four removed", remove("B1L B1L?sole B1L?anchors"), "BC1L D1L CB1 B1R"),
        Fault("2 piles of the toe row's 3 removed", remove("A1.P[12] A1.P[12]/*"), "A1.P[345]"),
        Fault("Piles 26.5 m to 6 m", shorten("A1.P?", 6), "A1.P5"),
    ),
    "panel_bridge": (
        Fault("Hanger H 150x150x7x10 to x3x3", thin("V1L", h_section(0.15, 0.15, 0.003, 0.003)), "V1L"),
        Fault("Post BJ 37 to BJ 34", regrade("V2L", "STEEL/BJ 34"), "V2L"),
        Fault("Abutment seat without bars", remove("A1/*"), "A1"),
        Fault("A bearing of four removed", remove("B1L"), "BC1L D1L CB1 B1R"),
    ),
    "monorail_guideway": (
        Fault("Pier head 1.6 m wide to 0.7 m", thin("PH3", rectangle(1.6, 0.7)), "PH3"),
        Fault("Beam 50 MPa to K-225", regrade("GB3L", "Concrete K-225"), "GB3L"),
        Fault("Cap without its bottom bars", remove("PC3/1"), "PC3"),
        Fault("An outer pile of 3 removed", remove("PC3.P1"), "PC3 PC3.P2"),
        Fault("Piles 22 m to 5 m", shorten("PC3.P?", 5), "PC3.P1"),
    ),
    "switch_3in1": (
        Fault("Column 1.6 m square to 0.8 m", thin("C2.1", rectangle(0.8, 0.8)), "C2.1"),
        Fault("Deck 50 MPa to K-225", regrade("DECK", "CONCRETE/K-225"), "DECK"),
        Fault("Corbel without its main bars", remove("G1.5.K1/1"), "G1.5.K1"),
        Fault("A pile of 2 removed", remove("PC2.1.P1"), "PC2.1 PC2.1.P2"),
        Fault("Piles 22 m to 5 m", shorten("PC2.1.P?", 5), "PC2.1.P2"),
    ),
    "switch_5in1": (
        Fault("Girder 0.6 m wide to 0.25 m", thin("G1.5", rectangle(1.2, 0.25)), "G1.5"),
        Fault("Pier head 50 MPa to K-225", regrade("PH2", "Concrete K-225"), "PH2"),
        Fault("Girder without stirrups", remove("G1.5/*", *LINKS), "G1.5"),
        Fault("2 piles of 3 removed", remove("PC2.2.P[13]"), "PC2.2 PC2.2.P2"),
        Fault("Piles 22 m to 5 m", shorten("PC2.2.P?", 5), "PC2.2.P2"),
    ),
    "overpass_single_pier": (
        Fault("Column 4 x 2 m to 2 x 1 m", thin("C1", rectangle(2.0, 1.0)), "C1"),
        Fault("Cap 29 MPa to K-125", regrade("PC1", "Beton K-125"), "PC1"),
        Fault("Pier head without its top bars", remove("PH/1"), "PH"),
        Fault("Outer row of 8 piles removed", remove("PC1.P[1-8]"), "PC1.P12"),
        Fault("Piles 33 m to 15 m", shorten("PC1.P*", 15), "PC1.P12"),
    ),
    "overpass_twin_pier": (
        Fault("Pier head 2.5 m wide to 1 m", thin("PH", rectangle(2.1, 1.0)), "PH"),
        Fault("Column 29 MPa to K-125", regrade("C1", "Beton K-125"), "C1"),
        Fault("Cap without its bottom bars", remove("PC1/[1-4]"), "PC1"),
        Fault("Outer row of 4 piles removed", remove("PC1.P[1-4]"), "PC1 PC1.P6"),
        Fault("Piles 33 m to 15 m", shorten("PC1.P*", 15), "PC1.P6"),
    ),
    "overpass_pile_bent": (
        Fault("Piles 800 mm to 400 mm", thin("PH.P*", pipe(0.4, 0.075)), "PH.P14"),
        Fault("Head 29 MPa to K-125", regrade("PH", "Beton K-125"), "PH"),
        Fault("Head without its bottom bars", remove("PH/[23]"), "PH"),
        Fault("6 piles at one end removed", remove("PH.P[1-6]"), "PH PH.P[789]"),
        Fault("Piles 31 m to 15 m", shorten("PH.P*", 15), "PH.P14"),
    ),
}


def checked(name: str, bridge: Bridge, folder: Path) -> Checks:
    """Under the sample's own project file. A model that the folder has results for is not checked again."""
    model, project = bridge.to_bytes(), folder / f"{name}.toml"
    kept = folder / f"{name}.{hashlib.sha256(model + project.read_bytes()).hexdigest()[:16]}.json"
    if not kept.exists():
        (folder / "seeded.ifc").write_bytes(model)
        found: Checks = {}
        for check in ifccheck.check(folder / "seeded.ifc", project).checks:
            found.setdefault(check.global_id, {})[check.rule] = (str(check.status), check.ratio)
        kept.write_text(json.dumps(found), encoding="utf-8")
    checks: Checks = json.loads(kept.read_text(encoding="utf-8"))
    return checks


def judge(marks: dict[str, str], sound: Checks, seeded: Checks) -> tuple[str, str]:
    """The result, and the check that shows it best. `marks` are the right elements, by GlobalId."""
    pairs = [
        Pair(mark, rule, sound[global_id].get(rule, ("none", None)), after)
        for global_id, mark in marks.items()
        for rule, after in seeded.get(global_id, {}).items()
    ]
    turned = [pair for pair in pairs if pair.before[0] == "pass" and pair.after[0] != "pass"]
    # A bolt's checks are detailing to its member, but they are the bolt's own strength.
    strength = [pair for pair in turned if pair.rule not in DETAILING or pair.rule.startswith("bolt.")]
    passed = {mark for i, mark in marks.items() if all(status == "pass" for status, _ in sound[i].values())}
    new = [pair for pair in pairs if pair.mark in passed and pair.after[0] != "pass"]
    failing = [pair for pair in pairs if pair.before[0] == "fail" and pair.after[0] != "pass"]
    for result, found in zip(RESULTS, (strength, turned, new, failing, pairs), strict=True):
        if found:
            mark, rule, before, after = max(found, key=_severity)
            return result, f"{mark} `{rule}` {_shown(before)} → {_shown(after)}"
    return RESULTS[-1], ""


def _severity(pair: Pair) -> tuple[bool, float]:
    """A failure with no ratio has no capacity at all."""
    status, ratio = pair.after
    return status == "fail", np.inf if ratio is None and status == "fail" else ratio or 0.0


def _shown(outcome: Outcome) -> str:
    status, ratio = outcome
    return status.replace("_", " ") if ratio is None else f"{ratio:.2f}"


def rows(name: str, folder: Path) -> Iterator[tuple[str, str, str]]:
    write_sample(name, folder)
    sound = checked(name, SAMPLES[name].build(), folder)
    for fault in FAULTS[name]:
        bridge = SAMPLES[name].build()
        fault.change(bridge)
        marks = {bridge.global_id(mark): mark for mark in matching(bridge, fault.right)}
        yield fault.what, *judge(marks, sound, checked(name, bridge, folder))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("samples", nargs="*", metavar="SAMPLE", default=list(FAULTS))
    parser.add_argument(
        "--keep", type=Path, help="Keeps results here, to resume. Empty it when the code changes."
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.samples) - set(FAULTS):
        parser.error(f"there is no sample called {', '.join(sorted(unknown))}")
    counts: Counter[str] = Counter()
    print("| Sample | Fault | Result | Check, with its ratio before and after |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.samples:
            for number, (what, result, shown) in enumerate(rows(name, arguments.keep or Path(scratch))):
                counts[result] += 1
                print(f"| {'' if number else f'`{name}`'} | {what} | {result} | {shown} |", flush=True)
    totals = ", ".join(f"{counts[result]} {result}" for result in RESULTS)
    print(f"\nOf {counts.total()} faults: {totals}.")


if __name__ == "__main__":
    main()
