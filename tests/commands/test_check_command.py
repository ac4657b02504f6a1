"""The command as a user runs it."""

import json
import subprocess
import sys
import zipfile
from dataclasses import asdict
from pathlib import Path

import pytest
from openpyxl import Workbook
from structure.bridges import BAR, NO_TRAFFIC, simple_beam

import ifccheck
from ifccheck.analysis.run import analyse
from ifccheck.bcf.archive import read_bcf
from ifccheck.cli import main
from ifccheck_samples.writer import Bridge, h_section


@pytest.fixture
def ifccheck_command(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["ifccheck", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        captured = capsys.readouterr()
        assert "Traceback" not in captured.err
        return stop.value.code, captured.out + captured.err

    return call


def beam(folder, material="BJ 37", profile=BAR, span=4):
    bridge = Bridge()
    bridge.member("G", (0, 0, 0), (span, 0, 0), profile, material)
    (folder / "beam.toml").write_text(NO_TRAFFIC)
    return bridge.write(folder / "beam.ifc")


@pytest.mark.parametrize(
    ("options", "code"),
    [({}, 0), ({"profile": h_section(0.1, 0.05, 0.004, 0.005), "span": 20}, 1), ({"material": "Steel"}, 3)],
)
def test_exit_code_tells_the_verdict(ifccheck_command, tmp_path, options, code):
    model = beam(tmp_path, **options)
    before = model.read_bytes()
    assert ifccheck_command("check", model, "--no-snapshots")[0] == code
    written = {path.name for path in (tmp_path / "beam-results").iterdir()}
    assert written == {"beam.checked.ifc", "issues.bcf", "results.json", "report.html", "scene.npz"}
    assert model.read_bytes() == before


def test_python_call_gives_what_the_file_holds(ifccheck_command, tmp_path):
    model = beam(tmp_path)
    ifccheck_command("check", model, "--out", "out", "--no-snapshots")
    stored = json.loads((tmp_path / "out" / "results.json").read_text(encoding="utf-8"))
    results = ifccheck.check(str(model))
    assert stored["format"] == 1
    assert [(c["rule"], c["status"], c["ratio"]) for c in stored["checks"]] == [
        (check.rule, check.status, pytest.approx(check.ratio)) for check in results.checks
    ]
    listed = {rule["id"] for rule in json.loads(ifccheck_command("rules", "--json")[1])}
    assert {check.rule for check in results.checks} <= listed


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda path: path.unlink(), "beam.ifc"),
        (lambda path: path.write_bytes(b""), "empty"),
        (lambda path: path.write_bytes(path.read_bytes()[:1500]), "END-ISO-10303-21"),
        (lambda path: path.write_text("Dear modeller"), "IFC"),
        (lambda path: path.with_suffix(".toml").write_text('[traffic]\nkinds = "none"'), "kinds"),
        (
            lambda path: path.with_suffix(".toml").write_text('[[elements]]\nname = "*"\nfy = "240 m"'),
            "kind of unit",
        ),
    ],
)
def test_unusable_input_names_the_cause_and_writes_nothing(ifccheck_command, tmp_path, damage, cause):
    model = beam(tmp_path)
    damage(model)
    code, text = ifccheck_command("check", model)
    assert code == 2
    assert cause in text
    assert not (tmp_path / "beam-results").exists()


def test_verdicts_go_on_the_model_that_was_checked_if_it_is_exported_again(
    ifccheck_command, tmp_path, monkeypatch
):
    def export_again(*given):
        beam(tmp_path, material="BJ 55")
        return analyse(*given)

    monkeypatch.setattr("ifccheck.pipeline.analyse", export_again)
    assert ifccheck_command("check", beam(tmp_path), "--out", "out", "--no-snapshots")[0] == 0
    text = (tmp_path / "out" / "beam.checked.ifc").read_text()
    assert ("IFCMATERIAL('BJ 37'" in text, "BJ 55" in text) == (True, False)


def test_results_become_plain_data(tmp_path):
    (member,) = json.loads(json.dumps(asdict(ifccheck.check(beam(tmp_path)))))["members"]
    assert member["forces"]["MS"]["shear_major"][1] == pytest.approx(member["weight"] / 2, rel=1e-3)


def test_review_comments_are_never_overwritten(ifccheck_command, tmp_path):
    model = beam(tmp_path, material="Steel")
    ifccheck_command("check", model, "--out", "out", "--no-snapshots")
    issues = tmp_path / "out" / "issues.bcf"
    archive = read_bcf(issues)
    archive.topics[0].add_comment("It is BJ 41.", "modeller")
    issues.write_bytes(reviewed := archive.to_bytes())

    code, text = ifccheck_command("check", model, "--out", "out", "--bcf", issues, "--no-snapshots")
    assert (code, "--out" in text, issues.read_bytes()) == (2, True, reviewed)
    ifccheck_command("check", model, "--out", "out", "--no-snapshots")
    assert [path.read_bytes() for path in issues.parent.glob("issues.earlier-*.bcf")] == [reviewed]


def test_topics_have_snapshots_and_the_view_is_drawn(ifccheck_command, tmp_path):
    ifccheck_command("check", beam(tmp_path, material="Steel"), "--out", "out")
    with zipfile.ZipFile(tmp_path / "out" / "issues.bcf") as archive:
        assert any(name.endswith("snapshot.png") for name in archive.namelist())
    assert ifccheck_command("view", "out", "--screenshot", "view.png")[0] == 0
    assert (tmp_path / "view.png").read_bytes().startswith(b"\x89PNG")


def test_init_lists_the_gaps_and_keeps_an_existing_file(ifccheck_command, tmp_path):
    model = simple_beam().write(tmp_path / "new.ifc")
    assert ifccheck_command("init", model)[0] == 0
    starter = (tmp_path / "new.toml").read_text(encoding="utf-8")
    assert "fixity" in starter
    assert ifccheck_command("init", model)[0] == 2
    assert (tmp_path / "new.toml").read_text(encoding="utf-8") == starter
    assert ifccheck_command("check", model, "--no-snapshots")[0] == 3


def test_version(ifccheck_command):
    assert ifccheck_command("--version") == (0, f"ifccheck {ifccheck.__version__}\n")


def test_an_earlier_table_is_set_aside_and_a_users_own_is_left(ifccheck_command, tmp_path):
    model, table = beam(tmp_path), tmp_path / "out" / "checks.xlsx"
    ifccheck_command("check", model, "--out", "out", "--no-snapshots", "--xlsx")
    earlier = table.read_bytes()
    ifccheck_command("check", model, "--out", "out", "--no-snapshots")
    assert not table.exists()
    assert [path.read_bytes() for path in table.parent.glob("checks.earlier-*.xlsx")] == [earlier]
    Workbook().save(table)
    ifccheck_command("check", model, "--out", "out", "--no-snapshots")
    assert table.exists()


def test_the_view_gets_the_last_whole_results_after_a_run_died_among_its_files(ifccheck_command, tmp_path):
    ifccheck_command("check", beam(tmp_path), "--out", "out", "--no-snapshots")
    before = {path: path.read_bytes() for path in (tmp_path / "out").iterdir()}
    code = """
import os, sys
from ifccheck.cli import main
last = os.path.join("out", "scene.npz")
sys.addaudithook(lambda event, paths: event == "os.rename" and paths[1] == last and os._exit(9))
main()
"""
    command = ["check", beam(tmp_path, material="Steel"), "--out", "out", "--no-snapshots"]
    assert subprocess.run([sys.executable, "-c", code, *command]).returncode == 9
    assert not (tmp_path / "out" / "results.json").exists()
    assert ifccheck_command("view", "out", "--html", "review.html")[0] == 0
    assert {path: path.read_bytes() for path in (tmp_path / "out").iterdir()} == before


def test_the_rule_reference_is_current(ifccheck_command):
    page = (Path(__file__).parents[2] / "docs" / "rules.md").read_text(encoding="utf-8")
    assert ifccheck_command("rules", "--markdown") == (0, page), (
        "run: ifccheck rules --markdown > docs/rules.md"
    )
    for rule in json.loads(ifccheck_command("rules", "--json")[1]):
        (row,) = [line for line in page.splitlines() if line.startswith(f"| `{rule['id']}` |")]
        assert row.endswith("| yes |" if rule["confirmed"] else "| no |")


def test_running_out_of_memory_is_no_verdict(ifccheck_command, tmp_path, monkeypatch):
    monkeypatch.setattr("ifccheck.pipeline.analyse", lambda *_: bytearray(2**62))
    code, text = ifccheck_command("check", beam(tmp_path))
    assert (code, "too little memory" in text) == (2, True)
