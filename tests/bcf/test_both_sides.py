"""The whole loop through the command line: check, comment, enlarge, export, check again."""

import io
import json
import re

import openpyxl
from PIL import Image
from typer.testing import CliRunner

from ifccheck.bcf.archive import read_bcf
from ifccheck.cli import build_app
from ifccheck_samples.writer import Bridge, h_section

SMALL, LARGE = (0.35, 0.175, 0.007, 0.011), (0.9, 0.4, 0.018, 0.034)


def export(path, middle):
    """An 8 m road span on three girders. Returns the middle one's GlobalId."""
    bridge = Bridge()
    for number, sizes in enumerate((LARGE, middle, LARGE), 1):
        y, depth = 2.5 * (number - 2), sizes[0]
        bridge.member(f"G{number}", (0, y, -depth / 2), (8, y, -depth / 2), h_section(*sizes), "BJ 37")
        for end, x in (("a", 0.2), ("b", 7.8)):
            bridge.bearing(f"B{number}{end}", (x, y, -depth))
    bridge.block("Deck", (0, -3, 0), (8, 3, 0.2), "Concrete fc 30 MPa")
    bridge.write(path)
    return bridge.global_id("G2")


def check(model, out, *options):
    result = CliRunner().invoke(build_app(), ["check", str(model), "--out", str(out), *map(str, options)])
    assert isinstance(result.exception, SystemExit | None), result.exception
    return result, read_bcf(out / "issues.bcf")


def test_an_enlarged_member_closes_its_topic_with_the_history_whole(tmp_path, validate):
    girder = export(tmp_path / "bridge.ifc", SMALL)
    result, issues = check(tmp_path / "bridge.ifc", tmp_path / "1")
    (topic,) = [topic for topic in issues.topics if topic.type == "Error" and girder in topic.selected]
    assert (result.exit_code, topic.selected) == (1, (girder,))
    assert len(Image.open(io.BytesIO(topic.snapshot)).getcolors(1 << 20)) > 20
    old = re.search(r"utilisation ([0-9.]+)", topic.title)[1]

    topic.add_comment("The real girder is on order.", "modeller")
    topic.add_comment("WAIVE: propped until it arrives", "engineer")
    (tmp_path / "returned.bcf").write_bytes(issues.to_bytes())
    options = ("--bcf", tmp_path / "returned.bcf", "--no-snapshots", "--xlsx")
    result, issues = check(tmp_path / "bridge.ifc", tmp_path / "2", *options)
    history = issues.topic(topic.guid).comments
    assert (result.exit_code, issues.topic(topic.guid).status) == (1, "Waived")
    assert "Waived" in result.output
    rows = openpyxl.load_workbook(tmp_path / "2/checks.xlsx").worksheets[0].values
    assert {row[4] for row in rows if row[1] == girder} & {"Waived", "Fail"} == {"Waived"}
    for name in ("report.html", "results.json", "bridge.checked.ifc"):
        assert b"propped until it arrives" in (tmp_path / "2" / name).read_bytes()

    export(tmp_path / "bridge rev B.ifc", LARGE)
    options = ("--bcf", tmp_path / "2/issues.bcf", "--no-snapshots")
    result, issues = check(tmp_path / "bridge rev B.ifc", tmp_path / "3", *options)
    closed = issues.topic(topic.guid)
    checks = json.loads((tmp_path / "3/results.json").read_bytes())["checks"]
    new = max(check["ratio"] or 0 for check in checks if check["global_id"] == girder)
    assert (closed.status, closed.comments[:-1], closed.snapshot) == ("Closed", history, topic.snapshot)
    assert f"utilisation was {old}, now {new:.2f}" in closed.comments[-1].text
    validate(issues)
