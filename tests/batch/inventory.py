"""Small models for a folder, and a plugin that misbehaves on those with certain names."""

import csv
import os
import subprocess
import sys
from pathlib import Path

from ifccheck_samples.writer import Bridge, h_section

NO_TRAFFIC = '[traffic]\nkind = "none"\n'
COMMAND = [sys.executable, "-c", "from ifccheck.cli import main; main()"]
PLUGIN = """
import faulthandler, os, pathlib, time
import psutil
from ifccheck.checking.rule import RulePack

def adjust(model, structure, project):
    if model.name == "crash.ifc":
        faulthandler._sigsegv()
    if model.name == "hang.ifc":
        time.sleep(600)
    once = pathlib.Path(__file__).with_name("killed")
    if model.name == "kill.ifc" and "TEST_WORKER" in os.environ and not once.exists():
        once.touch()
        next(p for p in psutil.Process().parents() if "--no-nanny" in p.cmdline()).kill()
        os._exit(1)
    return structure

PACK = RulePack(adjust=adjust)
"""


def beam(path, span=6.0, name="Girder", material="BJ 37", project=NO_TRAFFIC):
    bridge = Bridge()
    bridge.member("G", (0, 0, 0), (span, 0, 0), h_section(0.4, 0.2, 0.008, 0.013), material, name=name)
    bridge.write(path)
    path.with_suffix(".toml").write_text(project, encoding="utf-8")


def with_plugin(folder):
    """The environment of a process that has it installed."""
    (folder / "unruly-1.dist-info").mkdir(parents=True)
    (folder / "unruly.py").write_text(PLUGIN)
    (folder / "unruly-1.dist-info/METADATA").write_text("Name: unruly\nVersion: 1")
    (folder / "unruly-1.dist-info/entry_points.txt").write_text("[ifccheck.rules]\nunruly = unruly:PACK")
    return os.environ | {"PYTHONPATH": str(folder), "PYTHONUTF8": "1"}


def batch(models, out, *options, env=None):
    """The finished process, and the rows of its summary by model, in order."""
    command = [*COMMAND, "batch", str(models), "--out", str(out), "--no-snapshots", *options]
    done = subprocess.run(command, env=env, capture_output=True, encoding="utf-8", timeout=400)
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode != 2, done.stderr
    with Path(out, "summary.csv").open(encoding="utf-8-sig", newline="") as stream:
        return done, {row["model"]: row for row in csv.DictReader(stream)}
