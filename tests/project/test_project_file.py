import pytest

from ifccheck.errors import InputError
from ifccheck.files import read_text
from ifccheck.model.elements import Element
from ifccheck.model.materials import Material, MaterialKind
from ifccheck.model.notes import Origin
from ifccheck.model.roles import Role
from ifccheck.project.load import load_project
from ifccheck.project.quantities import Force, Table
from ifccheck.project.selectors import Selector


class Crane(Table):
    load: Force = 1.0
    on: Selector = Selector()


TABLES = {"crane": Crane, "cranes": list[Crane]}
CONCRETE = Material("Beton K-350", MaterialKind.CONCRETE, 25e3, 25e9, 10e9, grade="K-350")


def element(data=None):
    properties = {"Tekla.Phase": 2.0, "Common.Status": "New"}
    return Element(
        "Guid1",
        1,
        "IfcBeamStandardCase",
        "Balok [B1]",
        CONCRETE,
        None,
        properties=properties,
        data=data or {},
    )


@pytest.fixture
def load(tmp_path):
    def load(text):
        (tmp_path / "p.toml").write_text(text, encoding="utf-8")
        return load_project(tmp_path / "p.toml", TABLES)

    return load


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_text_reads_the_same_however_it_was_saved(tmp_path, encoding, newline):
    (tmp_path / "a").write_bytes(f"Ø10–150{newline}m²{newline}".encode(encoding))
    assert read_text(tmp_path / "a", 100) == "Ø10–150\nm²\n"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"x" * 101, "limit"),
        (b"PK\3\4\0abcdef", "not a text"),
        ("# ação ————\nБалка".encode("cp1251", "replace"), "line 2 .* code page"),
        (None, "no such"),
    ],
)
def test_unreadable_files(tmp_path, data, cause):
    if data:
        (tmp_path / "a").write_bytes(data)
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path / "a", 100)


def test_pack_tables_and_their_defaults(load, tmp_path):
    project = load('mappings = "own/office.toml"\n[[cranes]]\nload = "2 kN"')
    assert (project.table("cranes", list[Crane])[0].load, project.table("crane", Crane).load) == (2e3, 1.0)
    assert project.mappings == (tmp_path / "own" / "office.toml",)
    assert load_project(None, TABLES).table("cranes", list[Crane]) == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            '[[elements]]\nname="a"\n[[elements]]\nname="b"\ngarde="x"',
            r"line 5, elements\[2\].garde.*mean 'grade'",
        ),
        (
            '[[elements]]\nname="a"\n[elements.bars]\ncover="40 m"',
            r"line 4, elements\[1\].bars.cover.*Check the unit",
        ),
        ('[[elements]]\nname="a"\nfc="350 MPa"', "line 3.*Check the unit"),
        ('[[elements]]\nname="a"\nbars.links="4D13"', "no spacing"),
        ('[[elements]]\ngrade="K-350"', "which elements"),
        ('[[elements]]\nrole="beam"', "line 2.*'girder'.*not 'beam'"),
        ("[[elements]]\nname=[]", "too short"),
        ('[elements]\nname="a"', r"write \[\[elements\]\]"),
        ("[[crane]]", r"must be a table: \[crane\]"),
        ("[crain]", "mean 'crane'"),
        ('[[supports]]\nname="a"', "'fixity' is missing"),
        ('[[supports]]\nname="a"\nfixity="free"\nat="middle"', "line 4.*not a place"),
        ('[[joints]]\nbetween=[{name="a"}]\nconnect=true', "too short"),
        ("format = 2", "reads format = 1"),
        ("[crane]\nload = 5 kN", "line 2.*need quotes"),
        ("[crane]\nload = “5 kN”", "straight quotes"),
        ("[crane]\n[crane]", "once"),
        pytest.param("a = " + "[" * 5000, "nested", id="deep list"),
        pytest.param("a" + ".a" * 50000 + " = 1", "nested", id="deep key"),
    ],
)
def test_errors_name_the_file_the_place_and_the_remedy(load, text, message):
    with pytest.raises(InputError, match=f"p.toml.*{message}"):
        load(text)


@pytest.mark.parametrize(
    ("keys", "matches"),
    [
        ({"name": "balok [b1]"}, True),
        ({"name": ["Kolom*", "BAL?K*"]}, True),
        ({"name": "Balok"}, False),
        ({"global_id": "guid1"}, False),
        ({"global_id": ["x", "Guid1"], "role": "Cross beam"}, True),
        ({"name": "*", "role": "girder"}, False),
        ({"material": "concrete"}, True),
        ({"material": "k-350"}, True),
        ({"ifc_class": "IFCBEAM"}, True),
        ({"property": {"tekla.phase": 2, "Common": {"Status": "n*"}}}, True),
        ({"property": {"Tekla.Phase": "3"}}, False),
    ],
)
def test_selectors(keys, matches):
    assert Selector(**keys).matches(element(), Role.CROSS_BEAM) is matches


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[[elements]]\nname = "Balk*"', r"line 1.*Balok \[B1\]"),
        ('[[elements]]\nglobal_id = ["Guid1", "Guid2"]', 'global_id = "Guid2"'),
        ('[[joints]]\nconnect = true\nbetween = [{name = "B*"}, {role = "pile"}]', r"line 3.*between\[2\]"),
        ('[[cranes]]\non = {material = "steel"}', r"line 2, cranes\[1\].on"),
    ],
)
def test_a_selector_that_matches_nothing_is_an_error(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text).check_selectors([(element(), Role.GIRDER)])


def test_later_corrections_win_key_by_key(load):
    project = load("""
        [[elements]]
        name = "*"
        release = "pinned"
        bars = {top = "4D25", fy = "500 MPa"}
        [[elements]]
        role = "girder"
        grade = "K-300"
        release_end = "Rigid"
        bars.grade = "BjTS 280"
        [[elements]]
        role = "pile"
        bars.top = "9D32"
    """)
    data = {"fc": 50e6, "bars.top": "2D16", "bars.cover": 0.04, "buckling_length": 3.0, "bars.side": "lots"}
    found = project.corrections(element(data), Role.GIRDER)
    assert (found.release_start, found.release_end, found.buckling_length_minor) == ("pinned", "rigid", 3.0)
    assert (found.grade, found.fc, found.bars.fy) == ("K-300", None, None)
    assert (str(found.bars.top[0]), found.bars.cover) == ("4D25", 0.04)
    assert (found.origins["bars.top"], found.origins["bars.cover"]) == (Origin.PROJECT, Origin.PROPERTY)
    assert list(found.unreadable) == ["bars.side"]
