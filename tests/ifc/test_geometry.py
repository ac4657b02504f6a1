"""Solids against closed forms."""

import math

import numpy as np
import pytest
from ifc.step_builder import Ifc, kinds, volume
from scipy.spatial.transform import Rotation

from ifccheck.model.roles import Role

H_AREA = 2 * 0.2 * 0.013 + 0.374 * 0.008 + (4 - math.pi) * 0.016**2


def h_profile(ifc):
    return ifc.profile("ISHAPE", 0.2, 0.4, 0.008, 0.013, 0.016, rest="" if ifc.schema == "IFC2X3" else ",$,$")


def prism_corners(prism):
    flat = np.array(prism.outline.exterior.coords)
    base = prism.origin + flat @ np.array([prism.u, prism.v])
    return np.vstack([base, base + prism.sweep])


def assert_same_points(these, those):
    gaps = np.linalg.norm(these[:, None] - those, axis=2)
    assert max(gaps.min(axis=0).max(), gaps.min(axis=1).max()) < 1e-6


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3_ADD2"])
@pytest.mark.parametrize("unit", ["m", "mm", "cm", "ft"])
def test_a_turned_beam_on_a_survey_grid(tmp_path, schema, unit):
    x, _, z = Rotation.random(random_state=len(schema + unit)).as_matrix().T
    site = np.array([712_345.678, 9_234_567.891, 55.5])
    ifc = Ifc(schema, unit)
    placement = ifc.placement((1, 2, 3), z, x, within=ifc.placement(site, (0, 0, 1), (0, 1, 0)))
    ifc.element(ifc.extrusion(h_profile(ifc), 6), placement=placement)
    (beam,) = ifc.read(tmp_path).elements
    assert beam.prism.outline.area == pytest.approx(H_AREA, rel=1e-3)
    assert volume(beam.mesh) == pytest.approx(6 * H_AREA, rel=1e-3)
    assert beam.prism.origin == pytest.approx(site + np.array([-2, 1, 3]), abs=1e-6)
    assert beam.prism.sweep == pytest.approx(6 * np.array([-z[1], z[0], z[2]]))
    assert_same_points(prism_corners(beam.prism), beam.mesh.vertices)


def test_a_mirrored_and_scaled_mapped_item(tmp_path):
    ifc = Ifc(unit="mm")
    corners = np.array([(0, 0), (0.3, 0), (0, 0.1)])
    profile = ifc.add(f"IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,'Wedge',{ifc.polyline(*corners, corners[0])})")
    ifc.element(ifc.mapped(ifc.shape(ifc.extrusion(profile, 1)), (5, 0, 0), (1, 0, 0), (0, -1, 0), scale=2))
    (beam,) = ifc.read(tmp_path).elements
    expected = np.array([(5 + 2 * x, -2 * y, z) for x, y in corners for z in (0, 2)])
    assert_same_points(beam.mesh.vertices, expected)
    assert_same_points(prism_corners(beam.prism), expected)
    assert (volume(beam.mesh), beam.profile_name) == (pytest.approx(8 * 0.015), "Wedge")


@pytest.mark.parametrize("diameter", [0.02, 0.0763, 2.0])
def test_round_faces_keep_their_area_within_half_a_percent(tmp_path, diameter):
    ifc = Ifc(unit="mm")
    radius, area = diameter / 2, math.pi * diameter**2 / 4 * (1 - 0.9**2)
    ifc.element(ifc.extrusion(ifc.profile("CIRCLEHOLLOW", radius, radius / 10), 3))
    line = ifc.polyline((0, 0, 0), (3, 0, 0))
    ifc.element(ifc.add(f"IFCSWEPTDISKSOLID({line},{ifc.lengths(radius, 0.9 * radius)},$,$)"))
    assert [volume(e.mesh) for e in ifc.read(tmp_path).elements] == pytest.approx([3 * area] * 2, rel=0.005)


def test_only_a_square_uncut_extrusion_is_a_prism(tmp_path):
    ifc = Ifc()
    ifc.element(ifc.extrusion(ifc.profile("RECTANGLE", 0.2, 0.4), 5, along=(0, 3, -4)))
    ifc.element(ifc.block(), ifc.block(origin=(1, 0, 0)))
    ifc.element(ifc.add(f"IFCBOOLEANRESULT(.DIFFERENCE.,{ifc.block()},{ifc.block(1, 1, 1)})"))
    elements = ifc.read(tmp_path).elements
    assert [element.prism for element in elements] == [None] * 3
    assert [volume(element.mesh) for element in elements] == pytest.approx([0.32, 0.8, 0.32])


@pytest.mark.parametrize("count", [1, 12])
def test_openings_are_cut_out(tmp_path, count):
    ifc = Ifc(unit="mm")
    for at in range(count):
        origin = (500_000.25 + at, 9e6, 0)
        axis = ifc.shape(ifc.polyline((0, 0, 0), (0, 0, 50)), identifier="Axis")
        beam = ifc.element(ifc.block(), placement=ifc.placement(origin), shapes=[axis])
        void = ifc.element(ifc.block(0.1, 0.1, 5), kind="IFCOPENINGELEMENT", placement=ifc.placement(origin))
        ifc.rooted("IFCRELVOIDSELEMENT", f"$,$,{beam},{void}")
    model = ifc.read(tmp_path)
    assert [volume(element.mesh) for element in model.elements] == pytest.approx([0.35] * count)
    assert model.elements[0].mesh.vertices.min(axis=0) == pytest.approx([500_000.15, 9e6 - 0.2, 0], abs=1e-6)
    assert model.elements[0].prism is None and not model.findings


def test_a_cut_that_cannot_be_made_stops_the_element_from_passing(tmp_path):
    ifc = Ifc()
    broken = ifc.extrusion("$", 1)
    ifc.element(ifc.add(f"IFCBOOLEANRESULT(.DIFFERENCE.,{ifc.block()},{broken})"))
    ifc.opening(ifc.element(ifc.block()), broken)
    ifc.element(ifc.block(), broken)
    ifc.element(broken)
    model = ifc.read(tmp_path)
    assert [volume(element.mesh) for element in model.elements[:3]] == pytest.approx([0.4] * 3)
    assert model.elements[3].mesh is None and model.elements[3].unreadable
    blocked = {global_id for f in model.findings if f.blocking for global_id in f.global_ids}
    assert blocked == {element.global_id for element in model.elements}


def test_faces_that_are_concave_or_holed(tmp_path):
    ifc = Ifc(unit="mm")
    outer = [(0, 0), (4, 0), (4, 4), (3, 4), (3, 2), (1, 2), (1, 4), (0, 4)]
    hole = [(1, 0.5), (1, 1.5), (3, 1.5), (3, 0.5)]
    flat = outer + hole
    rings, top = [list(range(1, 9)), list(range(9, 13))], len(flat)
    points = [(x, y, z) for z in (0, 2) for x, y in flat]
    faces = [[ring[::-1] for ring in rings], [[i + top for i in ring] for ring in rings]]
    faces += [[[a, b, b + top, a + top]] for r in rings for a, b in zip(r, r[1:] + r[:1], strict=True)]

    listed = ifc.add(f"IFCCARTESIANPOINTLIST3D(({','.join(f'({ifc.lengths(*p)})' for p in points)}))")
    indexed = [
        ifc.add(f"IFCINDEXEDPOLYGONALFACEWITHVOIDS({tuple(face[0])},({tuple(face[1])}))")
        if face[1:]
        else ifc.add(f"IFCINDEXEDPOLYGONALFACE({tuple(face[0])})")
        for face in faces
    ]
    ifc.element(ifc.add(f"IFCPOLYGONALFACESET({listed},.T.,({','.join(indexed)}),$)"))

    def bound(loop):  # written backwards, with points of its own
        corners = ",".join(ifc.point(*points[i - 1]) for i in loop[::-1])
        return ifc.add(f"IFCFACEBOUND({ifc.add(f'IFCPOLYLOOP(({corners}))')},.F.)")

    bounded = [ifc.add(f"IFCFACE(({','.join(map(bound, face[::-1]))}))") for face in faces]
    shell = ifc.add(f"IFCCLOSEDSHELL(({','.join(bounded)}))")
    ifc.element(ifc.add(f"IFCFACETEDBREP({shell})"))
    for element in ifc.read(tmp_path).elements:
        corners = element.mesh.vertices[element.mesh.faces]
        area = np.linalg.norm(
            np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1
        ).sum()
        assert (volume(element.mesh), area / 2, len(element.mesh.vertices)) == pytest.approx(
            (20, 20 + 52, 24)
        )


def sectioned(ifc, profiles):
    line = ifc.polyline((0, 0, 0), (10, 0, 0))
    places = [
        ifc.add(f"IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE({ifc.lengths(at)}),$,$,$,{line})")
        for at in (0, 10)
    ]
    places = [ifc.add(f"IFCAXIS2PLACEMENTLINEAR({place},$,$)") for place in places]
    return ifc.add(f"IFCSECTIONEDSOLIDHORIZONTAL({line},({','.join(profiles)}),({','.join(places)}))")


def test_a_tapered_sectioned_solid_is_closed(tmp_path):
    ifc = Ifc("IFC4X3_ADD2", "mm")
    loops = [ifc.polyline((0, 0), (1, 0), (1, -depth), (0, -depth), (0, 0)) for depth in (1, 2)]
    ifc.element(sectioned(ifc, [ifc.add(f"IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{loop})") for loop in loops]))
    (girder,) = ifc.read(tmp_path).elements
    assert volume(girder.mesh) == pytest.approx(15)
    assert girder.mesh.vertices.min(axis=0) == pytest.approx([0, 0, -2])


def test_the_kernel_prints_nothing(tmp_path, capfd):
    ifc = Ifc("IFC4X3_ADD2")
    ifc.element(sectioned(ifc, [ifc.profile("RECTANGLE", 1, 2)] * 2))
    (girder,) = ifc.read(tmp_path).elements
    assert np.ptp(girder.mesh.vertices, axis=0) == pytest.approx([10, 1, 2])
    assert capfd.readouterr().out == ""


def test_what_counts_as_an_element(tmp_path):
    ifc = Ifc()
    girder = ifc.element(name="without a body")
    ifc.material(girder, "K-500")
    ifc.parts(girder, ifc.element(ifc.block(), name="piece"))
    ifc.parts(ifc.element(ifc.block(), name="whole"), ifc.element(ifc.block(), name="part"))
    ifc.element(kind="IFCELEMENTASSEMBLY", name="assembly", rest=",$,$")
    ifc.element(shapes=[ifc.shape(ifc.block(), identifier="Clearance")], name="bare")
    model = ifc.read(tmp_path)
    assert [element.name for element in model.elements] == ["piece", "whole", "part", "bare"]
    assert model.elements[0].material.grade == "K-500"
    assert "no Body" in model.elements[-1].unreadable and kinds(model) == {"unreadable"}


@pytest.mark.parametrize(
    ("kind", "predefined", "role"),
    [
        ("IFCBEAM", "$", None),
        ("IFCBUILDINGELEMENTPROXY", "$", None),
        ("IFCBEAM", ".PIERCAP.", Role.PIER_HEAD),
        ("IFCSLAB", ".FLOOR.", Role.SLAB),
        ("IFCSLAB", ".BASESLAB.", Role.FOOTING),
        ("IFCBEARING", "$", Role.BEARING),
        ("IFCPIPESEGMENT", "$", Role.EQUIPMENT),
    ],
)
def test_class_role(tmp_path, kind, predefined, role):
    ifc = Ifc("IFC4X3_ADD2")
    ifc.element(ifc.block(), kind=kind, rest=f",{predefined}", name="Gelagar melintang")
    (element,) = ifc.read(tmp_path).elements
    assert (element.class_role, element.name_role) == (role, Role.CROSS_BEAM)
