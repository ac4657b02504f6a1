"""Files as people save them, and files that cannot be used."""

import codecs
import zipfile

import pytest
from ifc.step_builder import MAPPINGS, Ifc, kinds, volume

from ifccheck.errors import InputError
from ifccheck.ifc import step
from ifccheck.ifc.read import read_model


def one_beam(name="B1", schema="IFC4"):
    ifc = Ifc(schema)
    ifc.element(ifc.block(), name=name)
    return ifc


def read(folder, data, name="model.ifc"):
    (folder / name).write_bytes(data)
    return read_model(folder / name, MAPPINGS)


TEXT = one_beam().text()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("name,length\nB1,5\n", "not an IFC file"),
        ("<?xml version='1.0'?><ifcXML/>", "ifcXML"),
        (TEXT[: len(TEXT) // 2], "truncated"),
        (TEXT[: TEXT.index("#1=")] + "ENDSEC;\nEND-ISO-10303-21;", "header but no data"),
        (TEXT.replace("'IFC4'", "'AUTOMOTIVE_DESIGN'"), "AUTOMOTIVE_DESIGN"),
        (TEXT.replace("FILE_SCHEMA(('IFC4'));", ""), "names no schema"),
        (TEXT.replace("#2=", "#1="), "#1 is defined 2 times"),
        (TEXT.replace("#2=", "#99999999999999="), "number is above"),
        (TEXT.replace("'B1'", "(" * 5000 + ")" * 5000), "nested more than"),
        (TEXT.replace("'B1'", "('B1'"), "bracket"),
        (TEXT.replace("DATA;", "DATA; /* open"), "never closed"),
        (TEXT.replace("IFCRATIOMEASURE", "IfcMaterial"), "IFCMATERIAL stands in the place of a value"),
        (TEXT.replace("'unit',#4", "'unit',#1"), "unit of angle"),
        (TEXT.replace("DATA;", ""), "not followed by DATA"),
        (TEXT.replace(".LENGTHUNIT.", ".TIMEUNIT."), "unit of length"),
    ],
    ids=lambda value: value[:20],
)
def test_unusable_text_is_refused_with_its_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=rf"model\.ifc: .*{cause}"):
        read(tmp_path, text.encode())


def test_missing_file_and_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_model(tmp_path / "none.ifc", MAPPINGS)
    with pytest.raises(InputError, match="folder"):
        read_model(tmp_path, MAPPINGS)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "latin-1"]
)
def test_raw_letters_survive_in_any_encoding(tmp_path, encoding):
    text = one_beam("Brücke Ø16").text().replace("\n", "\r\n")
    assert read(tmp_path, text.encode(encoding), "MODEL.IFC").elements[0].name == "Brücke Ø16"


@pytest.mark.parametrize(("name", "encoding"), [("Балка", "cp1251"), ("主梁", "gbk"), ("주형보", "cp949")])
def test_another_code_page_is_named(tmp_path, name, encoding):
    text = one_beam(name).text()
    assert kinds(read(tmp_path, text.encode(encoding))) == {"code_page"}
    assert not any(kinds(read(tmp_path, text.encode(sound))) for sound in ("utf-8", "utf-16"))


def test_too_many_triangles_in_all(tmp_path, monkeypatch):
    monkeypatch.setattr("ifccheck.ifc.counts.MODEL_TRIANGLE_LIMIT", 23)
    ifc = one_beam()
    assert read(tmp_path, ifc.text().encode()).elements
    ifc.element(ifc.block())
    with pytest.raises(InputError, match=r"model.ifc: .* limit of 23 triangles"):
        read(tmp_path, ifc.text().encode())


@pytest.mark.parametrize(
    ("written", "name"),
    [
        (r"S\X2\00D8\X0\YLE", "SØYLE"),
        (r"S\X\D8YLE", "SØYLE"),
        (r"S\S\XYLE", "SØYLE"),
        (r"C:\Models\B1", r"C:\Models\B1"),
        ("ends in \\", "ends in \\"),
        ("fc'' 30; /* #1= */ (", "fc' 30; /* #1= */ ("),
        ("橋 🌉", "橋 🌉"),
    ],
)
def test_strings(tmp_path, written, name):
    model = one_beam(written).read(tmp_path)
    assert (model.elements[0].name, model.findings) == (name, ())


def zipped(folder, entries):
    with zipfile.ZipFile(folder / "model.IFCZIP", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in entries.items():
            archive.writestr(name, data)
    return folder / "model.IFCZIP"


def test_zip_is_guarded_like_a_plain_file(tmp_path):
    data = codecs.BOM_UTF8 + one_beam("Brücke").text().encode()
    path = zipped(tmp_path, {"__MACOSX/._a.ifc": "x", "export/A.IFC": data})
    assert read_model(path, MAPPINGS).elements[0].name == "Brücke"
    path.write_bytes(path.read_bytes()[:-40])
    with pytest.raises(InputError, match="cannot be unpacked"):
        read_model(path, MAPPINGS)


@pytest.mark.parametrize(("names", "cause"), [(["a.txt"], "holds no"), (["a.ifc", "b.ifc"], "holds 2")])
def test_zip_must_hold_one_model(tmp_path, names, cause):
    with pytest.raises(InputError, match=cause):
        read_model(zipped(tmp_path, dict.fromkeys(names, TEXT)), MAPPINGS)


def test_size_limit_holds_zipped_or_not(tmp_path, monkeypatch):
    monkeypatch.setattr(step, "SIZE_LIMIT", 100_000)
    with pytest.raises(InputError, match="larger than the limit"):
        read_model(zipped(tmp_path, {"a.ifc": " " * 1_000_000}), MAPPINGS)
    with pytest.raises(InputError, match="larger than the limit"):
        read(tmp_path, b" " * 100_001)


@pytest.mark.parametrize("schema", ["IFC4X1", "IFC4X2", "IFC4X3", "IFC4X3_RC3", "IFC4X3_TC1", "IFC4_ADD2"])
def test_other_schema_labels_are_read_with_a_warning(tmp_path, schema):
    ifc = Ifc(schema)
    ifc.element(ifc.block(), kind="IFCBEAMSTANDARDCASE")
    model = ifc.read(tmp_path)
    assert (model.schema, kinds(model)) == (schema, {"schema_relabelled"})
    assert volume(model.elements[0].mesh) == pytest.approx(0.4)


def test_an_element_of_an_unknown_class_is_accounted_for(tmp_path):
    ifc = one_beam(schema="IFC4X3_RC1")
    ifc.element(ifc.block(), kind="IFCPLANT", name=r"S\X\D8YLE, 1", global_id="1" * 22)
    model = ifc.read(tmp_path)
    lost = model.elements[-1]
    assert (lost.global_id, lost.name, lost.mesh) == ("1" * 22, "SØYLE, 1", None)
    assert "IFCPLANT" in lost.unreadable
    assert any(finding.blocking and finding.global_ids == ("1" * 22,) for finding in model.findings)


def test_bad_global_ids_get_stable_substitutes(tmp_path):
    ifc = Ifc()
    for global_id in ("1" * 22, "1" * 22, "beam 3", "beam 3"):
        ifc.element(ifc.block(), global_id=global_id)
    model = ifc.read(tmp_path)
    ids = [element.global_id for element in model.elements]
    assert ids[0] == "1" * 22 and len(set(ids)) == 4 and {len(each) for each in ids} == {22}
    assert kinds(model) == {"duplicate_global_id", "malformed_global_id"}
    assert [element.global_id for element in ifc.read(tmp_path).elements] == ids


def test_definitions_that_refer_to_themselves(tmp_path):
    ifc = one_beam()
    axes = ifc.axes()
    ifc.element(ifc.block(), placement=ifc.add(f"IFCLOCALPLACEMENT({ifc.next_id()},{axes})"))
    item = ifc.mapped("#0")
    shape = ifc.shape(item)
    ifc.edit(r"#0\b", shape)
    ifc.element(shapes=[shape])
    block = ifc.block()
    ifc.element(ifc.add(f"IFCBOOLEANRESULT(.DIFFERENCE.,{ifc.next_id()},{block})"))
    first, *others = ifc.read(tmp_path).elements
    assert first.mesh is not None
    assert ["refers to itself" in element.unreadable for element in others] == [True] * 3


def test_elements_that_are_parts_of_each_other(tmp_path):
    ifc = Ifc()
    a, b = ifc.element(ifc.block()), ifc.element(ifc.block())
    ifc.parts(a, b)
    ifc.parts(b, a)
    ifc.opening(a, ifc.block(0.1, 0.1, 5))
    model = ifc.read(tmp_path)
    assert [volume(element.mesh) for element in model.elements] == pytest.approx([0.35, 0.4])
    assert kinds(model) == {"broken_reference"}


def test_a_missing_placement_is_not_taken_for_the_origin(tmp_path):
    ifc = Ifc()
    ifc.element(ifc.block(), placement="#9999")
    ifc.element(ifc.block(), placement=ifc.placement(within="#9999"))
    assert ["placement" in element.unreadable for element in ifc.read(tmp_path).elements] == [True, True]


def test_a_missing_solid_stops_the_element_from_passing(tmp_path):
    ifc = Ifc()
    ifc.element(ifc.block(), "#9999")
    model = ifc.read(tmp_path)
    assert volume(model.elements[0].mesh) == pytest.approx(0.4)
    assert {(f.kind, f.blocking) for f in model.findings} == {
        ("broken_reference", False),
        ("incomplete_solid", True),
    }
