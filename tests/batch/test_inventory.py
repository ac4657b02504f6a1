"""What counts as a model, as a change, and as worse."""

import csv
import io
from dataclasses import replace

import pytest

from ifccheck.batch import run
from ifccheck.batch.command import check_inventory
from ifccheck.batch.inventory import Entry, find_models, inputs_of
from ifccheck.batch.outcome import RECORD, Outcome
from ifccheck.batch.parcel import check_parcel, pack
from ifccheck.batch.process import Terms
from ifccheck.batch.summary import ranked, summary_csv
from ifccheck.errors import InputError
from ifccheck.model.results import Status
from ifccheck.model.standing import Standing

TERMS = Terms(snapshots=False, timeout=60)
PASSED = Standing(Status.PASS, 0.5, "G", "rule", 1, 0, 0, 4, 4, 0)


def write(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)


def test_results_and_hidden_files_are_not_models_and_no_two_models_share_a_folder(tmp_path):
    models = ["a.ifc", "a.ifczip", "b.IFC", "sub/b.ifc", "summary.csv.ifc"]
    write(tmp_path, dict.fromkeys([*models, "out/b/b.checked.ifc", "._b.ifc", ".git/c.ifc", "b.toml"], ""))
    entries = find_models(tmp_path)
    assert [entry.name for entry in entries] == models
    assert len({"summary.csv", *(entry.folder for entry in entries)}) == 6
    assert [entry.folder for entry in entries[2:4]] == ["b", "sub/b"]


def test_no_models_is_refused_and_not_passed(tmp_path):
    with pytest.raises(InputError, match=r"no \.ifc"):
        find_models(tmp_path)
    with pytest.raises(InputError, match="not a folder"):
        find_models(tmp_path / "missing")


@pytest.fixture
def rerun(tmp_path, monkeypatch):
    """Runs the batch with a stand-in for the check, and says whether that was called."""
    calls = []

    def check(model, folder, terms, stop):
        calls.append(model)
        write(folder, {"report.html": "", "results.json": ""})
        return Outcome(PASSED, files=("report.html", "results.json"))

    def again(terms=TERMS, force=False):
        calls.clear()
        assert check_inventory(tmp_path / "in", run.Batch(tmp_path / "out", terms, force=force), print) == 0
        return bool(calls)

    monkeypatch.setattr(run, "check_apart", check)
    project = "mappings = 'own.toml'\n[[boreholes]]\nfile = '..\\soil\\log.csv'"
    write(tmp_path, {"in/m.ifc": "", "in/m.toml": project, "in/own.toml": "", "soil/log.csv": ""})
    assert (again(), again()) == (True, False)
    return again


@pytest.mark.parametrize("name", ["in/m.ifc", "in/m.toml", "in/own.toml", "soil/log.csv", f"out/m/{RECORD}"])
def test_a_change_to_any_input_or_a_damaged_record_is_checked_again(tmp_path, rerun, name):
    write(tmp_path, {name: "# changed"})
    assert (rerun(), rerun()) == (True, False)


def test_so_are_lost_results_and_other_options(tmp_path, rerun):
    (tmp_path / "out/m/report.html").unlink()
    assert rerun()
    assert rerun(force=True)
    assert rerun(replace(TERMS, snapshots=True))


def test_a_parcel_keeps_its_layout_and_refuses_what_cannot_travel(tmp_path):
    write(tmp_path, {"in/m.ifc": "", "in/m.toml": "mappings = ['../own.toml', 'absent']", "own.toml": ""})
    model = tmp_path / "in/m.ifc"
    parcel = pack(model, inputs_of(model))
    assert (parcel.model, sorted(parcel.files)) == ("in/m.ifc", ["in/m.ifc", "in/m.toml", "own.toml"])
    assert "Install the same" in check_parcel(replace(parcel, software="another"), TERMS)[0].error
    write(tmp_path, {"in/m.toml": f"mappings = '{tmp_path / 'own.toml'}'"})
    with pytest.raises(InputError, match="full path"):
        pack(model, inputs_of(model))


def row(name, status, utilisation):
    return run.Row(Entry(name, None, name), Outcome(replace(PASSED, status=status, utilisation=utilisation)))


def test_ranking():
    rows = [
        row("no capacity", Status.FAIL, None),
        row("over", Status.FAIL, 1.2),
        row("near", Status.NOT_CHECKED, 0.9),
        row("easy", Status.PASS, 0.1),
        row("unknown", Status.NOT_CHECKED, None),
        run.Row(Entry("broken", None, ""), Outcome(error="No.")),
    ]
    assert ranked(rows[::-1]) == rows


def test_no_cell_becomes_a_formula_and_a_failure_does_not_round_to_one():
    rows = [row(name, Status.FAIL, 1.00001) for name in ("+1", "@a", "a;=1\n=2", "b\udcff")]
    table = list(csv.DictReader(io.StringIO(summary_csv(rows).decode("utf-8-sig"))))
    assert [cells["model"] for cells in table] == ["'+1", "'@a", "a;'=1 =2", "b\ufffd"]
    assert table[0]["utilisation"] == "1.001"
