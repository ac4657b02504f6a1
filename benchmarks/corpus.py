"""Rebuilds every IFC file in a folder and prints the table in docs/validation.md.

python benchmarks/corpus.py FOLDER
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

import ifccheck

HEADINGS = (
    "File",
    "Elements",
    "Members analysed",
    "Solids, kN",
    "On the ground, kN",
    "Reactions, kN",
    "Gap",
    "Faults",
)
FAULTS = (
    "floating",
    "loose_end",
    "mechanism",
    "lost_weight",
    "rigid_span",
    "clear_of_slab",
    "false_support",
    "false_railing",
    "missing_length",
    "duplicate",
    "unreadable",
)


def row(path: Path, project: Path) -> tuple[str, ...]:
    results = ifccheck.check(path, project)
    solids = sum(item.weight for item in (*results.members, *results.others))
    aside = sum(other.weight for other in results.others if other.role == "approach_slab")
    cases = [support.reactions.get(case) for support in results.supports for case in ("MS", "MA")]
    reactions = sum(force[2] for force in cases if force)
    faults = Counter(finding.kind for finding in results.findings if finding.kind in FAULTS)
    return (
        f"`{path.stem}`",
        str(len(results.members) + len(results.others)),
        f"{sum(member.analysed for member in results.members)} of {len(results.members)}",
        *(f"{force / 1e3:,.0f}" for force in (solids, aside, reactions)),
        f"{abs(reactions / (solids - aside) - 1):.1%}" if solids else "",
        ", ".join(f"{count} {kind.replace('_', ' ')}" for kind, count in faults.items()) or "none",
    )


def main(folder: Path) -> None:
    print("| " + " | ".join(HEADINGS) + " |\n|---|" + "--:|" * (len(HEADINGS) - 2) + "---|")
    with tempfile.TemporaryDirectory() as scratch:
        project = Path(scratch) / "weight-only.toml"
        project.write_text('[traffic]\nkind = "none"\n', encoding="utf-8")
        for path in sorted(folder.glob("*.ifc")):
            print("| " + " | ".join(row(path, project)) + " |", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
