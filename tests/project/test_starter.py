import random
import re

import pytest

from ifccheck.model.elements import Element
from ifccheck.model.materials import Material, MaterialKind
from ifccheck.model.notes import Finding, Need
from ifccheck.model.results import Check, MemberResult, Results, SectionResult, Source, Status
from ifccheck.project.load import load_project
from ifccheck.project.quantities import Table
from ifccheck.project.starter import starter_text

GRADE = Need("grade", "concrete grade", "elements", 'grade = "K-350"')


class Site(Table):
    soil: str = ""
    zone: int = 0


def member(number, name, role="girder", material="Beton"):
    section = SectionResult(1, 1, 1, "rectangle", "400x800")
    return MemberResult(
        f"id{number}", name, role, True, section, {}, "IfcBeam", "", material, None, 1, 1, (0, 0, 0)
    )


def starter(members, lacking, findings=()):
    checks = tuple(Check(m.global_id, "rule", Status.NOT_CHECKED, need=GRADE) for m in lacking)
    return starter_text(
        Results(Source("a\n.ifc", "IFC4", "", "", None), tuple(members), (), (), checks, findings)
    )


def load(tmp_path, text):
    (tmp_path / "p.toml").write_text(text, encoding="utf-8")
    return load_project(tmp_path / "p.toml", {"site": Site})


def graded(project, members):
    def element(m):
        return Element(
            m.global_id, 1, m.ifc_class, m.name, Material(m.material, MaterialKind.CONCRETE, 1, 1, 1), None
        )

    return [m for m in members if project.corrections(element(m), m.role).grade]


def filled_in(text):
    return re.sub("^# ", "", text, flags=re.MULTILINE)


def test_one_line_covers_many_elements():
    beams = [member(n, f"Balok:400x800:{3100 + n}") for n in range(30)]
    steel = [member(99, "Girder 1", material="Baja"), member(98, "K1", "column")]
    text = starter(beams + steel, beams)
    assert text.count("\n[[elements]]") == 1
    assert 'name = "Balok:400x*"' in text


@pytest.mark.parametrize("seed", range(30))
def test_it_supplies_nothing_until_filled_in_and_then_exactly_the_gaps(tmp_path, seed):
    pick = random.Random(seed)
    names = [
        "",
        "B1",
        "b2",
        "B 10",
        "Pilar Ø600",
        'a "b" \\',
        "x\n[y]",
        "UB406*140",
        "UB406x140",
        "*",
        "\x7f😀",
        "12",
    ]
    members = [
        member(n, pick.choice(names), pick.choice(["girder", "column"]), pick.choice(["", "Concrete", "K*"]))
        for n in range(pick.randint(1, 25))
    ]
    lacking = [m for m in members if pick.random() < 0.6]
    text = starter(members, lacking)
    assert graded(load(tmp_path, text), members) == []
    assert graded(load(tmp_path, filled_in(text)), members) == lacking


def test_other_tables_are_opened_once(tmp_path):
    needs = [
        Need("soil", "soil", "site", 'soil = "soft"'),
        Need("zone", "zone", "site", "zone = 3"),
        Need("supports", "supports", "supports", 'at = "ends"\nfixity = "fixed"'),
    ]
    text = starter([member(1, "G1")], [], tuple(Finding("gap", "", ("id1",), need=need) for need in needs))
    assert load(tmp_path, text).supports == ()
    project = load(tmp_path, filled_in(text))
    assert (project.table("site", Site), project.supports[0].fixity) == (Site(soil="soft", zone=3), "fixed")
