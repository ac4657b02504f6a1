"""Times whole checks against opening and meshing the same file, and prints the tables in docs/speed.md.

python benchmarks/speed.py [--members 200 2500] [--piers] [--traffic none road] [--corpus FOLDER]

Each figure is of a fresh process. Run it on an idle machine, with Linux or macOS.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil
from viaducts import viaduct

MESH = """
import sys, ifcopenshell, ifcopenshell.geom as geom
file = ifcopenshell.open(sys.argv[1])
for shape in geom.iterator(geom.settings(), file, 1):
    pass
"""


class Cost(NamedTuple):
    seconds: float
    processor_seconds: float
    megabytes: float
    exit_code: int


def cost(scratch: Path, *arguments: str | Path) -> Cost:
    """Of Python with these arguments. Compiled modules are kept, as they are in an installed copy."""
    settings = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(scratch)}
    start = time.perf_counter()
    child = subprocess.Popen(
        [sys.executable, *arguments], stdout=subprocess.DEVNULL, env=os.environ | settings
    )
    ended, sums = threading.Event(), [0]
    threading.Thread(target=watch, args=(psutil.Process(child.pid), ended, sums), daemon=True).start()
    _, status, usage = os.wait4(child.pid, 0)
    ended.set()
    child.returncode = os.waitstatus_to_exitcode(status)
    megabytes = max(usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024), *sums) / 1e6
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, megabytes, child.returncode)


def watch(process: psutil.Process, ended: threading.Event, sums: list[int]) -> None:
    """Adds up the resident memory of a process and its helpers, ten times a second."""
    while not ended.wait(0.1):
        with suppress(psutil.Error):
            sums.append(sum(one.memory_info().rss for one in (process, *process.children())))


def check(scratch: Path, model: Path, traffic: str) -> Cost:
    project = scratch / f"{traffic}.toml"
    project.write_text(f'[traffic]\nkind = "{traffic}"\n', encoding="utf-8")
    with tempfile.TemporaryDirectory(dir=scratch) as out:
        options = ("--no-snapshots", "--out", out, "--project", project)
        found = cost(scratch, "-m", "ifccheck", "check", *options, model)
        if not Path(out, "results.json").is_file():
            sys.exit(f"{model}: the check wrote no results")
    return found


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def viaduct_table(scratch: Path, sizes: list[int], piers: bool, traffics: list[str]) -> None:
    row("Members", "Traffic", "Meshing, s", "Check, s", "Ratio", "Processor, s", "Memory, MB")
    print("|--:|---|--:|--:|--:|--:|--:|")
    for members in sizes:
        model = scratch / "viaduct.ifc"
        # Written by another process, since a child's peak memory starts from its parent's.
        cost(scratch, Path(__file__).with_name("viaducts.py"), model, str(members), *["piers"] * piers)
        meshing = cost(scratch, "-c", MESH, model).seconds
        for traffic in traffics:
            seconds, processor, memory, _ = check(scratch, model, traffic)
            figures = (f"{x:.1f}" for x in (meshing, seconds, seconds / meshing, processor))
            row(members, traffic, *figures, round(memory))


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
    parser.add_argument("--piers", action="store_true", help="join the spans by modelled piers")
    parser.add_argument("--traffic", nargs="+", default=["none", "road"])
    parser.add_argument("--corpus", type=Path, help="a folder of IFC files")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        check(scratch, viaduct(1).write(scratch / "warm-up.ifc"), "none")
        seconds = min(cost(scratch, "-m", "ifccheck", "--help").seconds for _ in range(3))
        print(f"`ifccheck --help`: {seconds:.2f} s\n")
        if arguments.members:
            viaduct_table(scratch, arguments.members, arguments.piers, arguments.traffic)
            print()
        if arguments.corpus:
            corpus_table(scratch, arguments.corpus)


if __name__ == "__main__":
    main()
