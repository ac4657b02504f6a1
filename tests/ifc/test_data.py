"""Properties, materials, bars, tendons and bolts."""

import math

import numpy as np
import pytest
from ifc.step_builder import Ifc, kinds

from ifccheck.model.materials import MaterialKind
from ifccheck.model.notes import Origin
from ifccheck.project.schema import Project


def beam_of(tmp_path, name, material_values=None, own=None, **options):
    ifc = Ifc(**options)
    beam = ifc.element(ifc.block())
    if name:
        ifc.material(beam, name, material_values)
    if own:
        ifc.properties(beam, own)
    model = ifc.read(tmp_path)
    return model.elements[0], kinds(model)


def stress(pascals, name="YieldStress"):
    return {name: f"IFCPRESSUREMEASURE({pascals})"}


def test_properties_arrive_in_si(tmp_path):
    ifc = Ifc(unit="mm", units=["IFCSIUNIT(*,.AREAUNIT.,.CENTI.,.SQUARE_METRE.)"])
    beam = ifc.element(ifc.block())
    ksi = ifc.converted_unit(
        "PRESSUREUNIT", "-1,1,-2,0,0,0,0", 6894757.0, ifc.add("IFCSIUNIT(*,.PRESSUREUNIT.,$,.PASCAL.)")
    )
    typed = ifc.values({"BarsTop": "IFCLABEL('2D16')", "Tulangan Bawah": "IFCLABEL('4D25')"})
    typed = ifc.rooted("IFCPROPERTYSET", f"'Design',$,({typed})")
    kind = ifc.rooted("IFCBEAMTYPE", f"'WF 400.200',$,$,({typed}),$,$,$,.BEAM.")
    ifc.rooted("IFCRELDEFINESBYTYPE", f"$,$,({beam}),{kind}")
    own = {
        "BarsTop": "IFCLABEL('3D19')",
        "Buckling Length": "IFCPOSITIVELENGTHMEASURE(2500.)",
        "UnbracedLength": "IFCREAL(3.)",
        "BarsCover": "IFCLENGTHMEASURE(0.)",
        "Area": "IFCAREAMEASURE(84.)",
        "Stress": ("IFCPRESSUREMEASURE(2.)", ksi),
        "Painted": "IFCBOOLEAN(.T.)",
        "Unset": "$",
    }
    ifc.properties(beam, own)
    (element,) = ifc.read(tmp_path).elements
    assert element.data == {
        "bars.top": "3D19",
        "bars.bottom": "4D25",
        "buckling_length": 2.5,
        "unbraced_length": "3",
    }
    assert element.properties["Design.Area"] == pytest.approx(84e-4)
    assert element.properties["Design.Stress"] == pytest.approx(13.789514e6)
    assert element.properties["Design.Painted"] is True
    assert (element.profile_name, element.named_section.web) == ("WF 400.200", 0.008)


def test_properties_that_disagree_are_not_used(tmp_path):
    element, found = beam_of(tmp_path, "", own={"BarsTop": "IFCLABEL('2D16')", "TopBars": "IFCLABEL('9D32')"})
    assert (element.data, found) == ({}, {"conflicting_values"})


@pytest.mark.parametrize(
    ("name", "values", "own", "strengths", "origin", "findings"),
    [
        ("Baja", None, None, (None, None), Origin.DEFAULT, set()),
        ("Baja BJ 37", None, None, (240, None), Origin.MAPPING, set()),
        ("Baja", None, {"Mutu": "IFCLABEL('BJ 41')"}, (250, None), Origin.PROPERTY, set()),
        ("", None, {"ConcreteGrade": "IFCLABEL('K-300')"}, (None, 24.9), Origin.PROPERTY, set()),
        ("Beton", None, {"Kuat Tekan": "IFCLABEL('30 MPa')"}, (None, 30), Origin.PROPERTY, set()),
        ("X", stress("3.E8"), None, (300, None), Origin.PROPERTY, set()),
        ("S355", stress("2.35E8"), None, (235, None), Origin.PROPERTY, {"conflicting_values"}),
        ("S235", stress("3.55E8"), None, (235, None), Origin.MAPPING, {"conflicting_values"}),
        ("Steel", stress("345."), None, (None, None), Origin.DEFAULT, {"implausible_value"}),
        ("Concrete", stress("3.E8"), None, (None, None), Origin.DEFAULT, set()),
        ("Concrete C30", None, None, (None, 24), Origin.MAPPING, {"ambiguous_grade"}),
        ("Concrete C30", stress("3.E7", "CompressiveStrength"), None, (None, 30), Origin.PROPERTY, set()),
    ],
)
def test_strength_and_its_origin(tmp_path, name, values, own, strengths, origin, findings):
    element, found = beam_of(tmp_path, name, values, own)
    material = element.material
    assert [value and value / 1e6 for value in (material.fy, material.fc)] == pytest.approx(strengths)
    assert (material.origin, found) == (origin, findings)
    assert all(fy <= material.fy for _, fy in material.fy_by_thickness)


@pytest.mark.parametrize(
    ("stated", "used", "findings"), [(13, 23.5, {"implausible_value"}), (20, 20, set()), (30, 23.5, set())]
)
def test_the_softer_plausible_modulus_holds(tmp_path, stated, used, findings):
    element, found = beam_of(
        tmp_path, "fc 25", {"YoungModulus": f"IFCMODULUSOFELASTICITYMEASURE({stated}.E9)"}
    )
    assert (element.material.modulus, found) == (pytest.approx(used * 1e9), findings)


def test_ifc2x3_material_attributes_in_megapascals(tmp_path):
    ifc = Ifc("IFC2X3", units=["IFCSIUNIT(*,.PRESSUREUNIT.,.MEGA.,.PASCAL.)"])
    material = ifc.material(ifc.element(ifc.block()), "Steel")
    ifc.add(f"IFCMECHANICALSTEELMATERIALPROPERTIES({material},$,$,$,$,$,290.,500.,$,$,$,$)")
    model = ifc.read(tmp_path)
    assert (model.elements[0].material.fy, model.elements[0].material.fu, model.exporter) == (
        290e6,
        500e6,
        "Drafter 7",
    )


def test_the_structural_layer_gives_the_material(tmp_path):
    ifc = Ifc()
    layers = [
        ifc.add(f"IFCMATERIALLAYER({ifc.material(None, name)},{thickness},$,$,$,$,$)")
        for name, thickness in (("Asphalt", 0.3), ("Steel S355", 0.001), ("Beton K-350", 0.2))
    ]
    layer_set = ifc.add(f"IFCMATERIALLAYERSET(({','.join(layers)}),$,$)")
    ifc.rooted("IFCRELASSOCIATESMATERIAL", f"$,$,({ifc.element(ifc.block(), kind='IFCSLAB')}),{layer_set}")
    assert ifc.read(tmp_path).elements[0].material.grade == "K-350"


def test_a_mark_is_not_a_grade(tmp_path):
    ifc = Ifc()
    ifc.element(ifc.block(), name="Balok beton pracetak B35 K-400")
    material = ifc.read(tmp_path).elements[0].material
    assert (material.kind, material.precast, material.fc) == (MaterialKind.CONCRETE, True, None)


def length(path):
    return np.linalg.norm(np.diff(path, axis=0), axis=1).sum()


def bar(ifc, *items, grade="'BjTS 420'", nominal="$"):
    return ifc.element(*items, kind="IFCREINFORCINGBAR", rest=f",{grade},{nominal},0.,$,$,$")


def disk(ifc, curve, diameter):
    return ifc.add(f"IFCSWEPTDISKSOLID({curve},{ifc.lengths(diameter / 2)},$,$,$)")


def test_a_group_of_bent_bars_with_two_diameters(tmp_path):
    ifc = Ifc(unit="mm")
    circle = ifc.add(f"IFCCIRCLE({ifc.axes((1, 0.1, 0))},100.)")
    bend = ifc.add(
        f"IFCTRIMMEDCURVE({circle},(IFCPARAMETERVALUE(270.)),(IFCPARAMETERVALUE(0.)),.T.,.PARAMETER.)"
    )
    curves = ifc.polyline((0, 0, 0), (1, 0, 0)), bend, ifc.polyline((1.1, 0.5, 0), (1.1, 0.1, 0))
    pieces = [ifc.add(f"IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,{curve})") for curve in curves]
    shape = ifc.shape(disk(ifc, ifc.add(f"IFCCOMPOSITECURVE(({','.join(pieces)}),.F.)"), 0.019))
    group = bar(ifc, *(ifc.mapped(shape, (0, 0, 0.2 * at)) for at in range(3)), nominal="19.")
    ifc.properties(group, {"Size": "IFCLABEL('16')"}, "Tekla Reinforcement")
    model = ifc.read(tmp_path)
    (bars,) = model.bars
    assert (bars.diameter, bars.fy, kinds(model)) == (0.016, 420e6, {"conflicting_values"})
    assert [length(path) for path in bars.paths] == pytest.approx([1.4 + math.pi / 20] * 3, rel=1e-3)
    assert bars.paths[2][-1] == pytest.approx([1.1, 0.5, 0.4])
    assert (model.elements[0].mesh, model.elements[0].unreadable) == (None, "")


def test_a_bar_drawn_as_a_solid(tmp_path):
    ifc = Ifc()
    bar(ifc, ifc.extrusion(ifc.profile("CIRCLE", 0.0125), 4), grade="$")
    bar(ifc, ifc.extrusion(ifc.profile("LSHAPE", 0.3, 0.3, 0.01, rest=",$,$,$"), 0.01))
    model = ifc.read(tmp_path)
    (bars,) = model.bars
    assert (bars.diameter, bars.fy, length(bars.paths[0])) == (0.025, None, pytest.approx(4))
    assert [(f.kind, f.global_ids) for f in model.findings] == [
        ("unreadable_bars", (model.elements[1].global_id,))
    ]


def test_a_curved_tendon(tmp_path):
    units = ["IFCSIUNIT(*,.AREAUNIT.,.MILLI.,.SQUARE_METRE.)", "IFCSIUNIT(*,.FORCEUNIT.,.KILO.,.NEWTON.)"]
    ifc = Ifc(unit="mm", units=units)
    points = ifc.add("IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(10000.,0.,-1000.),(20000.,0.,0.)))")
    curve = ifc.add(f"IFCINDEXEDPOLYCURVE({points},(IFCARCINDEX((1,2,3))),.F.)")
    ifc.element(disk(ifc, curve, 0.07), kind="IFCTENDON", rest=",'Y1860S7',.STRAND.,70.,1184.,1650.,$,$,$,$")
    (tendon,) = ifc.read(tmp_path).tendons
    assert (tendon.area, tendon.fpu, tendon.jacking_force) == pytest.approx((1184e-6, 1860e6, 1650e3))
    assert np.linalg.norm(tendon.path - [10, 0, 49.5], axis=1) == pytest.approx(50.5)
    assert tendon.path[:, 2].min() == pytest.approx(-1, abs=0.001)


def test_a_tendon_drawn_as_a_generic_model(tmp_path):
    ifc = Ifc()
    solid = disk(ifc, ifc.polyline((0, 0, 0), (10, 0, -1), (20, 0, 0)), 0.07)
    ifc.properties(
        ifc.element(solid, kind="IFCBUILDINGELEMENTPROXY", name="Tendon 1"),
        {"TendonArea": "IFCAREAMEASURE(1184.)"},
    )
    ifc.element(ifc.block(), name="Tendon 2")
    model = ifc.read(tmp_path)
    assert [(len(tendon.path), tendon.area) for tendon in model.tendons] == [(3, None)]
    assert model.elements[1].prism and kinds(model) == {"implausible_value"}


def test_a_role_given_as_a_property_reaches_the_project(tmp_path):
    element, _ = beam_of(tmp_path, "", own={"StructuralRole": "IFCLABEL('stringer')"})
    assert Project().corrections(element, None).set_role == "stringer"


def bolt_solids(ifc, x=0.0):
    shank, head = ifc.profile("CIRCLE", 0.01), ifc.profile("CIRCLE", 0.017)
    return [
        ifc.extrusion(shank, 0.06, (x, 0, 0)),
        ifc.extrusion(head, 0.013, (x, 0, 0.06)),
        ifc.extrusion(head, 0.003, (x, 0, 0.02)),
    ]


@pytest.mark.parametrize("mapped", [True, False])
def test_a_bolt_per_mapped_item_or_per_stack_of_solids(tmp_path, mapped):
    ifc = Ifc(unit="mm")
    places, shape = (0, 0.07, 0.14), ifc.shape(*bolt_solids(ifc))
    items = (
        [ifc.mapped(shape, (x, 0, 0)) for x in places]
        if mapped
        else [s for x in places for s in bolt_solids(ifc, x)]
    )
    lying = ifc.placement(z=(0, 1, 0), x=(1, 0, 0))
    group = ifc.element(*items, kind="IFCMECHANICALFASTENER", name="Baut M20", placement=lying)
    ifc.properties(
        group, {"Bolt standard": "IFCLABEL('A325N')", "Bolt hole diameter": "IFCLENGTHMEASURE(22.)"}
    )
    (bolts,) = ifc.read(tmp_path).bolts
    order = bolts.starts[:, 0].argsort()
    assert bolts.starts[order] == pytest.approx(np.array([(x, 0, 0) for x in places]), abs=1e-6)
    assert bolts.ends - bolts.starts == pytest.approx(np.array([(0, 0.073, 0)] * 3), abs=1e-6)
    assert (bolts.diameter, bolts.hole_diameter, bolts.grade) == (0.02, pytest.approx(0.022), "A325")
    assert not bolts.anchor and not bolts.holes_only


def test_anchors_holes_and_studs(tmp_path):
    ifc = Ifc()
    fastener = "IFCMECHANICALFASTENER"
    ifc.material(ifc.element(*bolt_solids(ifc), kind=fastener, rest=",0.02,$,.ANCHORBOLT."), "BJ 37")
    hole = ifc.element(ifc.extrusion(ifc.profile("CIRCLE", 0.011), 0.008), kind=fastener)
    ifc.properties(hole, {"Nut count": "IFCINTEGER(0)"})
    ifc.element(*bolt_solids(ifc), kind=fastener, rest=",0.02,$,.STUDSHEARCONNECTOR.")
    ifc.element(*bolt_solids(ifc), kind=fastener, name="Shear stud")
    anchor, holes = ifc.read(tmp_path).bolts
    assert (anchor.anchor, anchor.grade, holes.holes_only, holes.grade) == (True, "BJ 37", True, None)
    assert holes.ends[0] - holes.starts[0] == pytest.approx([0, 0, 0.008])
