"""A user's mapping files."""

import re
from pathlib import Path

import pytest

from ifccheck.errors import InputError
from ifccheck.mapping.load import load_mappings


def load(folder, text, encoding="utf-8"):
    (folder / "own.toml").write_text(text, encoding=encoding)
    return load_mappings([folder / "own.toml"])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_example_in_the_docs(tmp_path, encoding):
    page = (Path(__file__).parents[2] / "docs" / "mappings.md").read_text(encoding="utf-8")
    own = load(tmp_path, re.search(r"```toml\n(format = 1.*?)```", page, re.DOTALL)[1], encoding)
    assert own.material("Baja Tipe A").fy == 290e6
    assert own.material("CONCRETE/B35").fc == 28e6
    assert (own.material("K-350").unit_weight, own.material("K-350").fc) == (24e3, pytest.approx(29.05e6))
    assert (own.role("GM-12"), own.role("Gelagar")) == ("cross_beam", "girder")
    assert own.section("PG1").depth == 1.2
    assert own.keys("Data Struktur", "Tul Atas") == own.keys("Any", "BarsTop") == ["bars.top"]
    assert load_mappings().material("CONCRETE/B35").fc == 35e6


def test_overrides_leave_nothing_of_the_old_entry(tmp_path):
    own = load(
        tmp_path,
        'format = 1\ngrades."s 355" = { kind = "steel", fy_mpa = 400 }\nroles.stringer = ["Gelagar"]\n'
        'classes.IfcColumn = "none"\nstock = [[200, 100, 5.5, 8, 11]]',
    )
    material = own.material("S355J2")
    assert (material.fy, material.fu, material.fy_by_thickness) == (400e6, None, ())
    assert (own.role("Gelagar"), own.class_role(["IfcColumn"]), len(own.steel_table())) == (
        "stringer",
        None,
        1,
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "format = 1"),
        ("format = 2", "reads mapping files of format 1"),
        ("format = 1\n[roles", "not valid TOML"),
        ("format = 1\ngrade = {}", "grade: there is no such key"),
        ('format = 1\nroles.beam = ["x"]', "roles.beam: .*'girder'"),
        ('format = 1\nroles.girder = "x"', "roles.girder: .*list"),
        ('format = 1\ngrades.X = { kind = "steel", fy_mpa = 2400 }', "grades.X: fy = 2400 is not between"),
        ("format = 1\nkinds.steel.weight = 1", "kinds.steel.weight"),
        ("format = 1\nkinds = 1", "kinds"),
        ("format = 1\nsections.H.X = [100, 100]", "sections.H.X"),
        ('format = 1\n[[grade_patterns]]\npattern = "("', "not a regular expression"),
    ],
)
def test_faults_name_the_file_and_the_place(tmp_path, text, cause):
    with pytest.raises(InputError, match=rf"own\.toml: .*{cause}"):
        load(tmp_path, text)
