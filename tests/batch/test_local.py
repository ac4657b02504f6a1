"""One inventory, checked once through the command line and then again."""

import json
import shutil

import pytest
from batch.inventory import batch, beam, with_plugin
from lxml import html

pytestmark = pytest.mark.xdist_group("batch")
HOSTILE = "=HYPERLINK(1)<script>alert(1)</script>"


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    models = tmp_path_factory.mktemp("models")
    env = with_plugin(tmp_path_factory.mktemp("plugin"))
    beam(models / "Jawa #1 & co" / "short.IFC")
    beam(models / "long.ifc", span=45, name=HOSTILE)
    beam(models / "crash.ifc")
    (models / "bad.ifc").write_text("not a model")
    out = models / "results"  # inside, so that a rerun walks through it
    return models, out, env, *batch(models, out, env=env)


def test_a_bad_file_and_a_crash_cost_only_themselves(first):
    _, out, _, done, rows = first
    assert list(rows) == ["long.ifc", "Jawa #1 & co/short.IFC", "bad.ifc", "crash.ifc"]
    assert [rows[name]["status"] for name in ("long.ifc", "bad.ifc", "crash.ifc")] == [
        "fail",
        "error",
        "error",
    ]
    assert "bad.ifc" in rows["bad.ifc"]["message"]
    assert "crashed" in rows["crash.ifc"]["message"]
    assert done.returncode == 1
    assert {"long.checked.ifc", "issues.bcf", "report.html"} < {
        path.name for path in (out / "long").iterdir()
    }


def test_a_row_agrees_with_the_results_in_its_folder(first):
    _, out, _, _, rows = first
    row = rows["Jawa #1 & co/short.IFC"]
    results = json.loads((out / row["folder"] / "results.json").read_text())
    worst = max(check["ratio"] or 0 for check in results["checks"])
    assert (row["status"], int(row["checks"])) == (results["status"], len(results["checks"]))
    assert 0 <= float(row["utilisation"]) - worst < 1e-3


def test_names_stay_text(first):
    _, out, _, _, rows = first
    assert rows["long.ifc"]["governing_element"] == f"'{HOSTILE}"
    page = html.parse(out / "index.html")
    assert not page.xpath("//script")
    assert HOSTILE in page.xpath("string(//tbody/tr[1])")
    links = ["./long/report.html", "./Jawa%20%231%20%26%20co/short/report.html"]
    assert page.xpath("//tbody//a/@href") == links


def test_a_rerun_skips_what_is_unchanged_and_a_hang_costs_only_itself(first):
    models, out, env, _, before = first
    (models / "bad.ifc").unlink()
    shutil.move(models / "crash.ifc", models / "hang.ifc")
    (models / "long.ifc").touch()
    written = (out / "long" / "results.json").stat().st_mtime_ns
    done, rows = batch(models, out, "--timeout", "1", env=env)
    assert list(rows) == ["long.ifc", "Jawa #1 & co/short.IFC", "hang.ifc"]
    assert rows["long.ifc"] == before["long.ifc"]
    assert done.stdout.count("skipped") == 2
    assert (out / "long" / "results.json").stat().st_mtime_ns == written
    assert "stopped after 1 s" in rows["hang.ifc"]["message"]
