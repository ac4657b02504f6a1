"""Times whole checks against opening and meshing the same file, and prints the tables in docs/speed.md.

python benchmarks/speed.py [--members 200 2500] [--corpus FOLDER]

Each figure is the processor time of a fresh process, so other work on the machine matters little.
It needs Linux or macOS.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ifccheck_samples.steelwork import GAP, SIDES, Bracing, Truss, warren_bars
from ifccheck_samples.writer import Bridge, Style, angle, h_section

PANELS, PANEL, HEIGHT, CENTRES, SOFFIT, OVERHANG = 5, 5.0, 6.0, 7.5, 0.8, 0.25
SPAN, JOINT = PANELS * PANEL, 0.05
STEEL = "Steel BJ 52"
MEMBERS_IN_A_SPAN = 100
MESH = """
import sys, ifcopenshell, ifcopenshell.geom as geom
file = ifcopenshell.open(sys.argv[1])
for shape in geom.iterator(geom.settings(), file, 1):
    pass
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    exit_code: int


def truss_span() -> Bridge:
    """A through Warren truss with gussets, a floor, plan bracing, a slab and four bearings."""
    bridge, chord = Bridge(), h_section(0.4, 0.4, 0.013, 0.021, 0.022)
    ends = {"BC1": (-OVERHANG, GAP), f"BC{PANELS}": (GAP, -OVERHANG)}
    bars = [
        replace(bar, setback=(0.5, 0.5) if bar.name == "Diagonal" else ends.get(bar.mark, bar.setback))
        for bar in warren_bars(PANELS, PANEL, HEIGHT, 0, chord, ("Bottom chord", "Top chord", "Diagonal"))
    ]
    truss = Truss(bars, CENTRES, STEEL, "Gusset plate", floor=SOFFIT)
    truss.build(bridge)
    stations = [index * PANEL for index in range(PANELS + 1)]
    _floor(bridge, stations, truss.inner_face)
    _bracing(bridge, stations, truss.inner_face)
    low, high = (-OVERHANG, -3.5, SOFFIT), (SPAN + OVERHANG, 3.5, SOFFIT + 0.2)
    bridge.block("DECK", low, high, "Concrete K-350", name="Deck slab")
    for side, sign in SIDES.items():
        for x, name in ((0, "Fixed bearing"), (SPAN, "Roller bearing")):
            bridge.bearing(f"B{x}{side}", (x, sign * CENTRES / 2, -0.2), (0.4, 0.45, 0.1), STEEL, name=name)
    return bridge


def _floor(bridge: Bridge, stations: list[float], face: float) -> None:
    beam, stringer = h_section(0.8, 0.3, 0.014, 0.026, 0.028), h_section(0.4, 0.2, 0.008, 0.013, 0.016)
    for x in stations:
        start, end = (x, -face, SOFFIT - 0.4), (x, face, SOFFIT - 0.4)
        bridge.member(f"CB{x}", start, end, beam, STEEL, name="Cross beam")
    for x in stations[:-1]:
        for y in (-3.0, -1.5, 0.0, 1.5, 3.0):
            start, end = (x, y, SOFFIT - 0.2), (x + PANEL, y, SOFFIT - 0.2)
            bridge.member(f"S{x}/{y}", start, end, stringer, STEEL, setback=0.007, name="Stringer")


def _bracing(bridge: Bridge, stations: list[float], face: float) -> None:
    bottom = Bracing(bridge, "BB", "Bottom bracing", angle(0.15, 0.15, 0.016), STEEL, 0.0)
    bottom.crosses(stations, CENTRES, 0.45)
    bottom.plates(face, "Bracing plate")
    section = h_section(0.244, 0.175, 0.007, 0.011, 0.016)
    top = Bracing(bridge, "TB", "Top bracing", section, STEEL, HEIGHT - 0.122)
    nodes, setback = [x + PANEL / 2 for x in stations[:-1]], CENTRES / 2 - face + GAP
    top.crosses(nodes, CENTRES, 0.4)
    for x in nodes:
        top.bar(f"S{x}", (x, -CENTRES / 2), (x, CENTRES / 2), (setback, setback))
    top.plates(face, "Bracing plate")


def viaduct(members: int) -> Bridge:
    """Simple spans end to end."""
    bridge, span = Bridge("viaduct", Style("IFC4", "mm", "profile", "revit")), truss_span()
    for number in range(max(1, round(members / MEMBERS_IN_A_SPAN))):
        shift = (number * (SPAN + 2 * OVERHANG + JOINT), 0, 0)
        for mark, part in span.parts.items():
            solids = tuple(replace(solid, origin=solid.origin + shift) for solid in part.solids)
            bridge.parts[f"{number + 1}/{mark}"] = replace(part, solids=solids)
    return bridge


def cost(scratch: Path, *arguments: str | Path) -> Cost:
    """Of Python with these arguments. Compiled modules are kept, as they are in an installed copy."""
    settings = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(scratch), "OMP_NUM_THREADS": "1"}
    child = subprocess.Popen(
        [sys.executable, *arguments], stdout=subprocess.DEVNULL, env=os.environ | settings
    )
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return Cost(usage.ru_utime + usage.ru_stime, megabytes, child.returncode)


def check(scratch: Path, model: Path, traffic: str) -> Cost:
    project = scratch / f"{traffic}.toml"
    project.write_text(f'[traffic]\nkind = "{traffic}"\n', encoding="utf-8")
    out = Path(tempfile.mkdtemp(dir=scratch))
    options = ("--no-snapshots", "--out", out, "--project", project)
    found = cost(scratch, "-m", "ifccheck", "check", *options, model)
    if not (out / "results.json").is_file():
        sys.exit(f"{model}: the check wrote no results")
    return found


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def viaduct_table(scratch: Path, sizes: list[int]) -> None:
    row("Members", "Traffic", "Meshing, s", "Check, s", "Ratio", "Memory, MB")
    print("|--:|---|--:|--:|--:|--:|")
    for members in sizes:
        model = viaduct(members).write(scratch / "viaduct.ifc")
        meshing = cost(scratch, "-c", MESH, model).seconds
        for traffic in ("none", "road"):
            seconds, memory, _ = check(scratch, model, traffic)
            row(members, traffic, *(f"{x:.1f}" for x in (meshing, seconds, seconds / meshing)), round(memory))


def corpus_table(scratch: Path, folder: Path) -> None:
    row("File", "Meshing, s", "Allowed, s", "Check, s", "Met")
    print("|---|--:|--:|--:|---|")
    for model in sorted(folder.glob("*.ifc")):
        meshing, seconds = cost(scratch, "-c", MESH, model), check(scratch, model, "none").seconds
        if meshing.exit_code:
            row(f"`{model.stem}`", "cannot open it", "", f"{seconds:.1f}", "")
            continue
        allowed = 2 * meshing.seconds + 5
        figures = (f"{x:.1f}" for x in (meshing.seconds, allowed, seconds))
        row(f"`{model.stem}`", *figures, "yes" if seconds <= allowed else "no")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--members", type=int, nargs="*", default=[200, 2500], help="sizes of the viaduct")
    parser.add_argument("--corpus", type=Path, help="a folder of IFC files")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        check(scratch, viaduct(1).write(scratch / "warm-up.ifc"), "none")
        seconds = min(cost(scratch, "-m", "ifccheck", "--help").seconds for _ in range(3))
        print(f"`ifccheck --help`: {seconds:.2f} s\n")
        if arguments.members:
            viaduct_table(scratch, arguments.members)
            print()
        if arguments.corpus:
            corpus_table(scratch, arguments.corpus)


if __name__ == "__main__":
    main()
