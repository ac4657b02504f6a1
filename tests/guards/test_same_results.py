"""Sets are walked in another order in each process, and that must not show in any output."""

import io
import os
import re
import subprocess
import sys
import zipfile
from dataclasses import replace

from structure.bridges import girder_bridge

from ifccheck.analysis import helpers
from ifccheck.batch.child import check_model
from ifccheck_samples.writer import Bridge

COMMAND = [sys.executable, "-m", "ifccheck", "check", "m.ifc", "--no-snapshots", "--xlsx", "--out"]
BARS = """
[[elements]]
material = "concrete"
bars = { top = "D19-150", bottom = "D19-150", top_across = "D16-150", bottom_across = "D16-150" }
"""


def contents(folder):
    """Of every file, and of those in an archive without the dates on which they were written."""
    found = {}
    for path in folder.iterdir():
        name, data = path.name, path.read_bytes()
        if path.suffix not in (".bcf", ".xlsx"):
            found[name] = data
            continue
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for place, entry in enumerate(archive.namelist()):
                found[f"{name}/{place}/{entry}"] = re.sub(rb"[\d-]{10}T[\d:]{8}Z", b"", archive.read(entry))
    return found


def test_two_processes_write_the_same_bytes(tmp_path):
    girder_bridge(spans=(10,), lines=(-1.5, 1.5)).write(tmp_path / "m.ifc")
    (tmp_path / "m.toml").write_text(BARS)
    for seed in "12":
        subprocess.run([*COMMAND, seed], cwd=tmp_path, env=os.environ | {"PYTHONHASHSEED": seed})
    first, second = contents(tmp_path / "1"), contents(tmp_path / "2")
    assert {"results.json", "m.checked.ifc", "scene.npz", "report.html"} < first.keys()
    assert [name for name in sorted(first | second) if first.get(name) != second.get(name)] == []


def separate_spans(count):
    bridge, span = Bridge(), girder_bridge(spans=(10,), lines=(-1.5, 1.5))
    for number in range(count):
        for mark, part in span.parts.items():
            shift = (10.45 * number, 0, 0)
            solids = tuple(replace(solid, origin=solid.origin + shift) for solid in part.solids)
            bridge.parts[f"{number}/{mark}"] = replace(part, solids=solids)
    return bridge


def test_helper_processes_change_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr("ifccheck.analysis.portions.SMALL", 1)
    monkeypatch.setattr("ifccheck.pipeline.LARGE_FILE", 0)
    monkeypatch.setattr("ifccheck_rules.loads.friction._FEW", 0)
    model = separate_spans(5).write(tmp_path / "m.ifc")
    (tmp_path / "m.toml").write_text(BARS)
    started, start = [], helpers._Helper.__init__
    monkeypatch.setattr(helpers._Helper, "__init__", lambda *given: started.append(start(*given)))
    for cores in "12":
        monkeypatch.setenv("OMP_NUM_THREADS", cores)
        assert not check_model(model, tmp_path / cores, snapshots=False).error
        assert len(started) == 0 if cores == "1" else len(started) >= 2
    first, second = contents(tmp_path / "1"), contents(tmp_path / "2")
    assert b"first axle at" in first["results.json"]
    assert [name for name in sorted(first | second) if first.get(name) != second.get(name)] == []
