"""Sets are walked in another order in each process, and that must not show in any output."""

import io
import os
import re
import subprocess
import sys
import zipfile

from structure.bridges import concrete_viaduct, girder_bridge

CHECK_ALL = """
import sys, typer
from pathlib import Path
from ifccheck.cli import check_command
for model in sorted(Path().glob("*.ifc")):
    try:
        check_command(model, out=Path(sys.argv[1], model.stem), no_snapshots=True, xlsx=True)
    except typer.Exit:
        pass
"""
BARS = """
[traffic]
kind = "none"
[[elements]]
material = "concrete"
bars = { top = "6D25", bottom = "6D25", links = "D13-150", cover = "40 mm", grade = "BjTS 420" }
"""


def contents(folder):
    """Of every file, and of those in an archive without the dates on which they were written."""
    found = {}
    for path in folder.glob("*/*"):
        name, data = path.relative_to(folder).as_posix(), path.read_bytes()
        if path.suffix not in (".bcf", ".xlsx"):
            found[name] = data
            continue
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for place, entry in enumerate(archive.namelist()):
                found[f"{name}/{place}/{entry}"] = re.sub(rb"[\d-]{10}T[\d:]{8}Z", b"", archive.read(entry))
    return found


def test_two_processes_write_the_same_bytes(tmp_path):
    girder_bridge(spans=(10,), lines=(-1.5, 1.5)).write(tmp_path / "steel.ifc")
    concrete_viaduct().write(tmp_path / "concrete.ifc")
    (tmp_path / "concrete.toml").write_text(BARS)
    for seed in "12":
        environment = os.environ | {"PYTHONHASHSEED": seed}
        subprocess.run([sys.executable, "-c", CHECK_ALL, seed], cwd=tmp_path, env=environment, check=True)
    first, second = contents(tmp_path / "1"), contents(tmp_path / "2")
    assert {"steel/results.json", "concrete/concrete.checked.ifc", "steel/scene.npz"} < first.keys()
    assert [name for name in sorted(first | second) if first.get(name) != second.get(name)] == []
