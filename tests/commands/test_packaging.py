import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from pytest import approx

from ifccheck_samples.writer import Bridge, rectangle

ROOT = Path(__file__).parents[2]
FOLDERS = {
    "ifccheck": "ifccheck",
    "rules": "ifccheck_rules",
    "mappings": "ifccheck_mappings",
    "sample_models": "ifccheck_samples",
    "viewer": "ifccheck_viewer",
}


def wheel_of(source, folder):
    build = "import sys, setuptools.build_meta as b; b.build_wheel(sys.argv[1])"
    subprocess.run([sys.executable, "-c", build, folder], cwd=source, check=True, capture_output=True)
    return zipfile.ZipFile(next(folder.glob("*.whl")))


def test_wheel_holds_every_file_under_its_installed_name(tmp_path):
    source = tmp_path / "source"
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    expected = {
        f"{package}/{path.relative_to(source / folder).as_posix()}"
        for folder, package in FOLDERS.items()
        for path in (source / folder).rglob("*")
        if path.is_file()
    }
    with wheel_of(source, tmp_path) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info/" not in name} == expected


@pytest.mark.parametrize(("stress", "status"), [("10 MPa", "pass"), ("0.1 MPa", "fail")])
def test_plugin_installed_as_its_own_package(tmp_path, stress, status):
    with wheel_of(shutil.copytree(ROOT / "docs" / "example_plugin", tmp_path / "source"), tmp_path) as wheel:
        wheel.extractall(tmp_path / "site")
    bridge = Bridge()
    bridge.member("G", (0, 0, 0), (6, 0, 0), rectangle(0.4, 0.2), "Timber")
    model = bridge.write(tmp_path / "beam.ifc")
    settings = '[traffic]\nkind = "none"\n[[elements]]\nname = "*"\nunit_weight = "8 kN/m3"\n'
    model.with_suffix(".toml").write_text(f'{settings}[office]\ntimber_stress = "{stress}"')
    script = (
        "import sys, ifccheck; (c,) = ifccheck.check(sys.argv[1]).checks; print(c.rule, c.status, c.demand)"
    )
    environment = {**os.environ, "PYTHONPATH": str(tmp_path / "site")}
    rule, found, demand = subprocess.check_output(
        [sys.executable, "-c", script, model], env=environment, text=True
    ).split()
    assert (rule, found) == ("office.timber_bending", status)
    assert float(demand) == approx(8e3 * 0.08 * 6**2 / 8 / (0.2 * 0.4**2 / 6), rel=1e-3)
