"""The shipped export set-ups ask for exactly what the reader understands."""

from importlib import resources

import ifcopenshell
import pytest
from ifc.step_builder import MAPPINGS, Ifc
from ifctester import ids
from lxml import etree

EXPORT = resources.files("ifccheck_mappings") / "export"
BARS = ("Top", "Bottom", "Main", "TopAcross", "BottomAcross", "Links")


def test_every_revit_property_is_mapped():
    lines = (EXPORT / "revit-property-sets.txt").read_text(encoding="utf-8").splitlines()
    rows = [line.split("\t") for line in lines if not line.startswith("#")]
    assert rows[0][0] == "PropertySet:" and len(rows) > 20
    for first, name, kind, *_ in rows:
        if first:
            set_name = name
        else:
            assert MAPPINGS.keys(set_name, name) and kind in ("Label", "Length", "Area", "Force"), name


def test_every_tekla_property_is_mapped():
    root = etree.fromstring((EXPORT / "tekla-property-sets.xml").read_bytes())
    names = [name.text for name in root.iterfind(".//{*}Property/{*}Name")]
    assert len(names) > 10 and all(MAPPINGS.keys("Bridge_Design", name) for name in names)


def model(complete):
    ifc = Ifc("IFC4X3_ADD2")

    def add(kind, material, grade, values, rest=None, item=None):
        element = ifc.element(item or ifc.block(), kind=kind, rest=rest)
        if complete or material:
            ifc.material(element, f"{material} {grade}" if complete else material)
        if complete and values:
            ifc.properties(element, values)

    bars = {f"Bars{name}": "IFCLABEL('D16-200')" for name in BARS}
    bars |= {"BarsCover": "IFCLENGTHMEASURE(0.05)", "BarsGrade": "IFCLABEL('BjTS 420')"}
    rod = ifc.add(f"IFCSWEPTDISKSOLID({ifc.polyline((0, 0, 0), (1, 0, 0))},0.01,$,$,$)")
    add("IFCPLATE", "", "S355", {})
    add("IFCMEMBER", "Baja", "BJ 37", {})
    for kind in ("IFCBEAM", "IFCCOLUMN", "IFCSLAB"):
        add(kind, "Beton", "K-350", bars)
    add("IFCREINFORCINGBAR", "Baja", "BjTS 420", {}, ",$,0.02,$,$,$,$", rod)
    add(
        "IFCMECHANICALFASTENER",
        "Baja",
        "",
        {"BoltGrade": "IFCLABEL('8.8')", "BoltDiameter": "IFCLENGTHMEASURE(0.02)"},
        item=rod,
    )
    tendon = {"TendonArea": "IFCAREAMEASURE(0.001)", "JackingForce": "IFCFORCEMEASURE(1.E6)"}
    add("IFCTENDON", "Strand", "Grade 270", tendon, ",$" * 9, rod)
    add("IFCBEARING", "Karet", "", {"Fixity": "IFCLABEL('free')"})
    return ifc


@pytest.mark.parametrize("complete", [True, False])
def test_each_ids_specification_passes_and_fails(tmp_path, complete):
    with resources.as_file(EXPORT / "ifccheck.ids") as path:
        required = ids.open(str(path), validate=True)
    file = ifcopenshell.open(model(complete).write(tmp_path))
    required.validate(file)
    outcomes = {(bool(each.applicable_entities), each.status) for each in required.specifications}
    assert outcomes == {(True, complete)}


def test_a_model_that_meets_the_ids_leaves_no_strength_unknown(tmp_path):
    read = model(complete=True).read(tmp_path)
    assert all(element.material.fy or element.material.fc for element in read.elements[:5])
    assert len(read.elements[2].data) == 8 and read.elements[-1].data == {"fixity": "free"}
    assert (read.bars[0].fy, read.bolts[0].grade, read.bolts[0].diameter) == (420e6, "8.8", 0.02)
    assert (read.tendons[0].area, read.tendons[0].fpu, read.tendons[0].jacking_force) == (0.001, 1860e6, 1e6)
