"""The checked model: valid, complete, and the same after a second run."""

import ifcopenshell
import ifcopenshell.util.element
import ifcopenshell.validate
import pytest
from ifc.step_builder import MAPPINGS, Ifc

from ifccheck.ifc.notes import Notes
from ifccheck.ifc.original import original_of
from ifccheck.ifc.read import read_model
from ifccheck.ifc.source import open_source
from ifccheck.ifc.write import checked_ifc
from ifccheck.model.results import Check, Results, Source, Status, Waiver

A, B = "1" * 22, "2" * 22
AWKWARD = "f'c ≥ 30; \\ /* ENDSEC; */ 🌉"
FAILED = Check(A, "steel.lrfd.flexure", Status.FAIL, 2.5e5, 2e5, 1.25, "Strength I", AWKWARD, "N*m")
PASSED = Check(A, "steel.lrfd.shear", Status.PASS, 1e-9, 1e25, 1e-34, "Strength I")
UNCHECKED = Check(A, "steel.lrfd.ltb", Status.NOT_CHECKED, message="No grade.")


def results(*checks):
    return Results(Source("model.ifc", "IFC4", "", "", None), (), (), (), checks, version="1.0")


def two_beams(schema="IFC4"):
    ifc = Ifc(schema)
    ifc.properties(ifc.element(ifc.block(), name="Brücke", global_id=A), {"Mark": "IFCLABEL('G1')"})
    ifc.element(ifc.block(), global_id=B)
    return ifc


def written(path, *checks):
    return b"".join(checked_ifc(original_of(open_source(path, Notes())), results(*checks)))


def checked(path, *checks):
    output = path.with_suffix(".checked.ifc")
    output.write_bytes(written(path, *checks))
    return output


def sets(path, global_id=A):
    file = ifcopenshell.open(path)
    return ifcopenshell.util.element.get_psets(file.by_guid(global_id))


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3_ADD2"])
def test_the_output_is_valid_and_holds_the_verdict(tmp_path, schema):
    output = checked(two_beams(schema).write(tmp_path), FAILED, PASSED, UNCHECKED)
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(output, logger)
    assert logger.statements == []
    found = sets(output)
    summary, detail = found["IfcCheck_Result"], found["IfcCheck_Rule_steel_lrfd_flexure"]
    names = ("Status", "Utilisation", "GoverningRule", "Combination", "NotCheckedRules", "Message")
    assert [summary[name] for name in names] == [
        "fail",
        1.25,
        FAILED.rule,
        "Strength I",
        UNCHECKED.rule,
        AWKWARD,
    ]
    assert (detail["Demand"], detail["Capacity"], detail["Unit"]) == (250, 200, "kN*m")
    assert found["IfcCheck_Rule_steel_lrfd_shear"]["Capacity"] == 1e25
    assert found["Design"]["Mark"] == "G1" and sets(output, B) == {}
    assert read_model(output, MAPPINGS).elements[0].name == "Brücke"


def test_neither_a_waiver_nor_a_gap_reads_as_a_pass(tmp_path):
    waived = Check(
        B, "steel.lrfd.shear", Status.FAIL, ratio=1.1, waiver=Waiver("Engineer", "2025-01-01", "Propped", 1.1)
    )
    output = checked(two_beams().write(tmp_path), PASSED, UNCHECKED, waived)
    assert [sets(output, each)["IfcCheck_Result"]["Status"] for each in (A, B)] == ["not_checked", "waived"]


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
def test_a_second_run_replaces_the_first(tmp_path, schema):
    path = two_beams(schema).write(tmp_path)
    first = checked(path, FAILED, PASSED)
    assert written(first, FAILED, PASSED) == first.read_bytes()
    assert written(first, PASSED) == written(path, PASSED)


def test_results_are_replaced_after_another_tool_saved_the_file(tmp_path):
    first = checked(two_beams().write(tmp_path), FAILED)
    ifcopenshell.open(first).write(first)
    assert set(sets(checked(first, PASSED))) == {
        "Design",
        "IfcCheck_Result",
        "IfcCheck_Rule_steel_lrfd_shear",
    }


def test_results_are_never_read_back_as_data(tmp_path):
    path = two_beams().write(tmp_path)
    assert read_model(checked(path, FAILED), MAPPINGS).elements[0].properties == {"Design.Mark": "G1"}


def test_the_label_comments_and_unknown_entities_are_kept(tmp_path):
    ifc = two_beams("IFC4X2")
    ifc.edit("ü", "u")
    ifc.add("IFCSOMETHINGNEW('ENDSEC;',#5000) /* kept; it's a comment */")
    path = ifc.write(tmp_path)
    lines = checked(path, FAILED).read_text().splitlines()
    added = [line for line in lines if line not in ifc.text().splitlines()]
    assert [line for line in lines if line not in added] == ifc.text().splitlines()
    assert added[0].startswith("#5001=IFCPROPERTYSINGLEVALUE")


def test_an_element_with_a_repeated_global_id_gets_its_own_result(tmp_path):
    ifc = two_beams()
    ifc.edit(B, A)
    second = ifc.read(tmp_path).elements[1]
    file = ifcopenshell.open(checked(ifc.write(tmp_path), Check(second.global_id, "r", Status.FAIL)))
    marked = [
        e.id() for e in file.by_type("IfcBeam") if "IfcCheck_Result" in ifcopenshell.util.element.get_psets(e)
    ]
    assert marked == [second.step_id]
