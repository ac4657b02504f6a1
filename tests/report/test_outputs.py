import io
import json
import math
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from lxml import html
from report.made_results import (
    HOSTILE,
    SHEAR,
    blank_pictures,
    gid,
    member,
    rated,
    results,
    scene_of,
    unchecked,
)
from rich.console import Console

from ifccheck.errors import InputError
from ifccheck.model.notes import Finding
from ifccheck.model.quantities import format_quantity, format_ratio
from ifccheck.model.results import Figure, Step, Trace, Waiver
from ifccheck.report.page import report_html
from ifccheck.report.plot import plot
from ifccheck.report.results_file import read_results, results_json
from ifccheck.report.summary import print_summary
from ifccheck.report.table import check_table
from ifccheck.report.working import put_in
from ifccheck.text import load_catalogue

SQUARE = ((0.0, 0.0), (0.4, 0.0), (0.4, 0.4), (0.0, 0.4))
SECTION = Figure(
    "Section",
    (Trace("outline", SQUARE, "Concrete"), Trace("points", ((0.05, 0.05),), "Bars", diameter=0.04)),
    *("y", "m", "z", "m"),
    equal_aspect=True,
)
WAIVED = replace(rated(2, 1.1), waiver=Waiver("engineer", "2026-01-31T09:00:00Z", "propped", 1.1))
MIXED = results(
    replace(rated(1, 1.3), figures=(SECTION,)),
    *(rated(1, 0.4, SHEAR), WAIVED, rated(3, 0.5), unchecked(4), unchecked(5, None), unchecked(6, None)),
    members=[member(1, name=HOSTILE), *map(member, range(2, 8))],
    findings=(Finding("loose_end", "S3 has a loose end.", (gid(3),)),),
    basis=("Lane load of 9 kPa.",),
    omissions=("Fatigue.",),
)


def page_of(checked, language="en", renderer=None):
    options = {"renderer": renderer, "catalogue": load_catalogue(language), "language": language}
    return b"".join(report_html(checked, scene_of(checked), **options)).decode()


def words_of(page):
    return " ".join(html.fromstring(page).body.text_content().split())


def summary_of(checked, encoding="utf-8"):
    stream = io.TextIOWrapper(io.BytesIO(), encoding=encoding)
    print_summary(checked, Console(file=stream, width=80))
    stream.seek(0)
    return stream.read()


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (1.25e6, "N*m", "1250 kN·m"),
        (345e6, "Pa", "345 MPa"),
        (9e3, "Pa", "9 kPa"),
        (0.0125, "m", "12.5 mm"),
        (40.0, "m", "40 m"),
        (2.37e-4, "m4", "237×10⁶ mm⁴"),
        (-999_960.0, "N", "-1000 kN"),
        (2.5, "Hz", "2.5 Hz"),
        (math.inf, "", "∞"),
    ],
)
def test_quantities_come_in_engineers_units(value, unit, text):
    assert format_quantity(value, unit) == text


def test_a_failure_never_reads_as_one():
    assert [format_ratio(ratio) for ratio in (1.0, 1.00001, 1.0049, 1.2)] == [
        "1.00",
        "1.001",
        "1.005",
        "1.20",
    ]


@pytest.mark.parametrize(
    ("formula", "numbers"),
    [
        ("0.9 fy A", "0.9 × 250 MPa × 100 mm²"),
        ("π² fy / L²", "π² × 250 MPa / (4 m)²"),
        ("0.17 √f'c A", "0.17 × √(30 MPa) × 100 mm²"),
        ("min(A, 2 (h/t)^1.5)", "min(100 mm², 2 × (40)^1.5)"),
        ("fy*A - N", "250 MPa×100 mm² - (-5 kN)"),
        ("2 |N| / A", "2 × |(-5 kN)| / 100 mm²"),
        ("fy Aw", ""),
    ],
)
def test_numbers_are_put_into_formulas(formula, numbers):
    values = {"fy": "250 MPa", "A": "100 mm²", "L": "4 m", "f'c": "30 MPa", "h/t": "40", "N": "-5 kN"}
    assert put_in(formula, values) == numbers


def test_the_report_says_what_a_checker_needs():
    words = words_of(page_of(MIXED))
    for expected in (
        "FAIL. Elements that fail: 2 of 7.",
        "Checks made: 4 of 7.",
        "= 0.9 fy Z = 0.9 × 250 MPa × (1×10⁶ mm³) = 225 kN·m",
        "292.5 kN·m / 225 kN·m = 1.30 > 1.00",
        "middle axle at midspan",
        "Waived by engineer on 2026-01-31: propped",
        "Shear formula not confirmed",
        "Missing data: steel grade",
        "b/t is 55, past the range.",
        "No rule applies to these members. Elements (1): S7",
        *("The ends are pinned.", "Lane load of 9 kPa.", "Fatigue.", "S3 has a loose end."),
        "Major-axis moment",
    ):
        assert expected in words


def test_one_reason_with_many_different_numbers_is_one_cause():
    assert "20  For example: b/t is 50" in summary_of(results(*(unchecked(n, None) for n in range(20))))


def test_namesakes_are_told_apart():
    members = [member(1, name="BEAM"), member(2, name="BEAM", tag="M/1"), member(3, name="BEAM", tag="M/1")]
    text = summary_of(results(rated(1, 1.1), rated(2, 1.2), members=members))
    assert "BEAM T1" in text and f"BEAM {gid(2)}" in text


def test_the_report_is_one_file_and_names_stay_text():
    root = html.fromstring(page_of(MIXED, renderer=blank_pictures))
    assert not root.xpath("//script | //link")
    assert '<script>alert("x")</script>' in root.text_content()
    assert [source[:15] for source in root.xpath("//@src")] == ["data:image/png;"]
    assert {link.removeprefix("#") for link in root.xpath("//@href")} <= set(root.xpath("//@id"))


@pytest.mark.parametrize(
    ("checks", "verdict"),
    [
        ((rated(1, 0.5),), "PASS."),
        ((rated(1, 0.5), unchecked(2)), "INCOMPLETE."),
        ((unchecked(2),), "NOT CHECKED."),
        ((), "NOT CHECKED."),
        ((WAIVED,), "FAIL, WAIVED."),
    ],
)
def test_the_verdict_is_the_same_on_paper_and_on_screen(checks, verdict):
    assert verdict in words_of(page_of(results(*checks)))
    assert summary_of(results(*checks)).startswith(f"bridge.ifc: {verdict}")


def test_a_large_report_keeps_every_calculation_and_stays_small():
    page = page_of(results(*(rated(n, 0.3 + n / 1000) for n in range(1000))))
    assert page.count("= 0.9 × 250 MPa") == 1000
    assert page.count("<article") == 2  # the worst that fails, and the worst that passes
    assert len(page.encode()) < 1_200_000


def test_the_report_and_table_in_indonesian():
    words = words_of(page_of(MIXED, "id"))
    assert "Dasar perencanaan" in words and "Momen sumbu kuat" in words and "Design basis" not in words
    assert (
        openpyxl.load_workbook(io.BytesIO(check_table(MIXED, load_catalogue("id")))).sheetnames[1] == "Elemen"
    )


def test_a_figure_with_equal_scales_is_drawn_true():
    root = html.fromstring(str(plot(SECTION, str)))
    path = root.xpath("//path[contains(@class, 'outline')]/@d")[0]
    corners = np.array([corner.split() for corner in path.strip("MZ").split("L")], dtype=float)
    width, height = np.ptp(corners, axis=0)
    assert width == pytest.approx(height, abs=0.2)
    assert float(root.xpath("//circle/@r")[0]) == pytest.approx(width / 20, abs=0.1)
    assert corners[2, 1] < corners[0, 1]  # up is up


@pytest.mark.parametrize("points", [((1.0, 1.0),), ((0.0, 0.0), (1.0, 0.0)), ((0.0, math.nan), (1.0, 2.0))])
def test_degenerate_figures_are_drawn(points):
    drawing = plot(Figure("Flat", (Trace("line", points),)), str)
    assert 'class="line' in drawing and "nan" not in drawing


def test_the_table_has_numbers_as_numbers_and_names_as_text():
    workbook = openpyxl.load_workbook(io.BytesIO(check_table(MIXED, {})))
    heading, *rows = workbook["Checks"].values
    first = dict(zip(heading, rows[0], strict=True))
    assert [first[key] for key in ("Demand", "Capacity", "Unit", "Utilisation")] == [292.5, 225, "kN·m", 1.3]
    assert workbook["Checks"]["A2"].data_type == "s" and first["Element"].startswith("=1+1")
    assert [row[4] for row in rows] == ["Fail", "Pass", "Waived", "Pass", *["Not checked"] * 3]
    assert workbook["Elements"].max_row == 8


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "cp437", "ascii"])
def test_the_summary_is_safe_on_any_console(encoding):
    text = summary_of(MIXED, encoding)
    assert "\x1b" not in text and "\0" not in text
    for expected in (
        "1 fail, 1 waived, 4 not checked, 1 pass",
        "=1+1",
        "1  missing steel grade",
        "1  b/t is 56",
    ):
        assert expected in text


def test_the_summary_fits_one_screen():
    checks = [
        *(rated(n, 1 + n / 99) for n in range(50)),
        *(replace(unchecked(n, None), message=f"{n} " * 99) for n in range(50, 99)),
    ]
    findings = tuple(Finding(f"kind {n}", "word " * 99) for n in range(30))
    lines = summary_of(results(*checks, findings=findings, omissions=("Fatigue.",))).splitlines()
    assert len(lines) <= 24 and max(map(len, lines)) <= 80


def test_results_survive_their_file(tmp_path):
    (tmp_path / "results.json").write_bytes(results_json(MIXED))
    assert read_results(tmp_path / "results.json") == MIXED


@pytest.mark.parametrize("name", ["φMn ≤ 5 m² 🌉", r"C:\xe9\\é\U0001f309\\", "bad \udcff byte é"])
def test_the_results_file_is_ascii_and_keeps_every_character(name):
    checks = [replace(rated(1, 0.5), message=name, demand=math.inf, position=float(n)) for n in range(1001)]
    parsed = json.loads(results_json(results(*checks)).decode("ascii"), parse_constant=pytest.fail)
    found = [(check["message"], check["demand"], check["position"]) for check in parsed["checks"]]
    assert found == [(name, None, n) for n in range(1001)]


def test_the_results_file_is_strict_json(tmp_path):
    steps = (Step("λ", math.inf), Step("n", np.int64(3)))
    data = results_json(results(replace(rated(1, 1.3), demand=math.nan, ratio=np.float32(1.5), steps=steps)))
    parsed = json.loads(data, parse_constant=pytest.fail)
    assert (parsed["format"], parsed["checks"][0]["demand"], parsed["checks"][0]["ratio"]) == (1, None, 1.5)
    (tmp_path / "results.json").write_bytes(data)
    assert math.isnan(read_results(tmp_path / "results.json").checks[0].steps[0].value)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "cannot be read"),
        (b'{"format": 1, "sou', "not valid JSON"),
        (b"[" * 100_000, "not valid JSON"),
        (b"[]", "not a results file"),
        (b'{"format": 2}', "Upgrade ifccheck"),
        (b'{"format": 1}', "damaged at source"),
    ],
    ids=["absent", "cut", "deep", "other", "newer", "damaged"],
)
def test_an_unusable_results_file_is_refused(tmp_path, content, cause):
    if content:
        (tmp_path / "results.json").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_results(tmp_path / "results.json")
