"""Analytical models, solved and compared with closed forms and with stored results."""

from dataclasses import replace

import numpy as np
import pytest
from ifc.step_builder import MAPPINGS, Ifc

from ifccheck.analysis.loads import Loading, StaticAction
from ifccheck.analysis.run import analyse
from ifccheck.ifc.read import read_model
from ifccheck.model.frame import CONTINUOUS, PINNED
from ifccheck.model.structure import Structure
from ifccheck_rules.loads.permanent import standing

POUND = 4.4482216


def reactions(analytical, shear=False):
    """The closed forms below are for beams with no shear deformation."""
    if not shear:
        segments = tuple(replace(segment, shear_area=float("inf")) for segment in analytical.frame.segments)
        analytical = replace(analytical, frame=replace(analytical.frame, segments=segments))
    (case,) = analytical.cases
    action = StaticAction("stored", "stored", standing(analytical.frame, case.nodal, case.distributed))
    return analyse(Structure(analytical.frame, ()), Loading((action,))).diagrams["stored"].reactions


def test_the_portal_frame_matches_its_stored_reactions(corpus):
    model = read_model(corpus / "ifc" / "analysis-portal-frame.ifc", MAPPINGS)
    found = reactions(model.analytical, shear=True) / POUND
    assert found[:, 2] == pytest.approx([2278.53, 7321.47], rel=0.001)
    assert found[:, 0] == pytest.approx([1422.7, -1422.7], rel=0.002)
    assert [element.material.grade for element in model.elements] == ["A36"] * 3
    assert not any(finding.blocking for finding in model.findings)


class Beam(Ifc):
    """One member of 8 m along x, clamped at both ends, in millimetres and kilonewtons."""

    def __init__(self, far_end=None, width=0.2, depth=0.4, cardinal_point="$"):
        super().__init__(unit="mm", units=["IFCSIUNIT(*,.FORCEUNIT.,.KILO.,.NEWTON.)"])
        shape, up = self.line(0, 8), self.direction((0, 0, 1))
        self.member = self.rooted("IFCSTRUCTURALCURVEMEMBER", f"'M',$,$,$,{shape},.RIGID_JOINED_MEMBER.,{up}")
        steel, profile = self.material(None, "S355"), self.profile("RECTANGLE", width, depth)
        profiles = self.add(
            f"IFCMATERIALPROFILESET($,$,({self.add(f'IFCMATERIALPROFILE($,$,{steel},{profile},$,$)')}),$)"
        )
        usage = self.add(f"IFCMATERIALPROFILESETUSAGE({profiles},{cardinal_point},$)")
        self.rooted("IFCRELASSOCIATESMATERIAL", f"$,$,({self.member}),{usage}")
        for x, release in ((0, None), (8, far_end)):
            node = self.rooted(
                "IFCSTRUCTURALPOINTCONNECTION", f"'N',$,$,$,{self.at(x)},{self.held('TTTTTT')},$"
            )
            self.rooted(
                "IFCRELCONNECTSSTRUCTURALMEMBER", f"$,$,{self.member},{node},{self.held(release)},$,$,$"
            )

    def held(self, flags):
        if flags is None:
            return "$"
        return self.add(f"IFCBOUNDARYNODECONDITION($,{','.join(f'IFCBOOLEAN(.{flag}.)' for flag in flags)})")

    def vertex(self, x):
        return self.add(f"IFCVERTEXPOINT({self.point(x, 0, 0)})")

    def topology(self, item):
        shape = self.add(f"IFCTOPOLOGYREPRESENTATION({self.context},'Reference',$,({item}))")
        return self.add(f"IFCPRODUCTDEFINITIONSHAPE($,$,({shape}))")

    def at(self, x):
        return self.topology(self.vertex(x))

    def line(self, start, end):
        return self.topology(self.add(f"IFCEDGE({self.vertex(start)},{self.vertex(end)})"))

    def load(self, kind, shape, load, rest):
        action = self.rooted(kind, f"'L',$,$,$,{shape},{self.add(load)},{rest}")
        self.rooted("IFCRELCONNECTSSTRUCTURALACTIVITY", f"$,$,{self.member},{action}")
        return action


UNIFORM = "IFCSTRUCTURALLOADLINEARFORCE($,$,$,-0.01,$,$,$)"  # 10 kN/m


@pytest.mark.parametrize(("far_end", "expected"), [(None, [40e3, 40e3]), ("TTTTFF", [50e3, 30e3])])
def test_a_uniform_load_with_and_without_a_hinge(tmp_path, far_end, expected):
    ifc = Beam(far_end)
    ifc.load("IFCSTRUCTURALCURVEACTION", "$", UNIFORM, ".LOCAL_COORDS.,$,$,.CONST.")
    analytical = ifc.read(tmp_path).analytical
    assert analytical.frame.segments[0].releases == (CONTINUOUS, PINNED if far_end else CONTINUOUS)
    assert reactions(analytical)[:, 2] == pytest.approx(expected)


def test_a_point_load_splits_the_member_and_takes_its_case_factor(tmp_path):
    ifc = Beam()
    force = "IFCSTRUCTURALLOADSINGLEFORCE($,$,$,-32.,$,$,$)"
    action = ifc.load("IFCSTRUCTURALPOINTACTION", ifc.at(2), force, ".GLOBAL_COORDS.,$")
    case = ifc.rooted("IFCSTRUCTURALLOADCASE", "'Crane',$,$,.LOAD_CASE.,.NOTDEFINED.,.NOTDEFINED.,2.,$,$")
    ifc.rooted("IFCRELASSIGNSTOGROUP", f"$,$,({action}),$,{case}")
    analytical = ifc.read(tmp_path).analytical
    assert analytical.cases[0].name == "Crane"
    assert reactions(analytical)[:, 2] == pytest.approx([54e3, 10e3])  # P b^2 (3 a + b) / L^3


def test_a_ramp_across_the_split_made_by_a_partial_load(tmp_path):
    ifc = Beam()
    ends = ifc.add("IFCSTRUCTURALLOADLINEARFORCE($,$,$,0.,$,$,$)"), ifc.add(UNIFORM)
    ramp = f"IFCSTRUCTURALLOADCONFIGURATION($,({','.join(ends)}),((0.),(8000.)))"
    ifc.load("IFCSTRUCTURALCURVEACTION", "$", ramp, ".GLOBAL_COORDS.,$,$,.LINEAR.")
    ifc.load("IFCSTRUCTURALCURVEACTION", ifc.line(4, 0), UNIFORM, ".GLOBAL_COORDS.,$,$,.CONST.")
    expected = 80e3 * (np.array([3, 7]) / 20 + np.array([13, 3]) / 32)
    assert reactions(ifc.read(tmp_path).analytical)[:, 2] == pytest.approx(expected)


def test_a_flat_section_turns_its_axes_and_releases(tmp_path):
    (segment,) = (
        Beam("TTTTFT", width=0.4, depth=0.2, cardinal_point=8).read(tmp_path).analytical.frame.segments
    )
    assert np.abs(segment.up) == pytest.approx([0, 1, 0])
    assert segment.releases[1] == (False, False, False, False, False, True)
    assert segment.start == pytest.approx([0, 0, -0.1])


@pytest.mark.parametrize(
    "load", ["IFCSTRUCTURALLOADTEMPERATURE($,20.,$,$)", "IFCSTRUCTURALLOADLINEARFORCE($,$,$,$,5.,$,$)"]
)
def test_a_load_that_cannot_be_read_stops_every_member_from_passing(tmp_path, load):
    ifc = Beam()
    ifc.load("IFCSTRUCTURALCURVEACTION", "$", load, ".GLOBAL_COORDS.,$,$,.CONST.")
    model = ifc.read(tmp_path)
    assert [(f.blocking, f.global_ids) for f in model.findings] == [(True, (model.elements[0].global_id,))]


def test_a_surface_member_is_accounted_for(tmp_path):
    ifc = Beam()
    ifc.rooted("IFCSTRUCTURALSURFACEMEMBER", "'Slab',$,$,$,$,.SHELL.,200.")
    model = ifc.read(tmp_path)
    assert "surface" in model.elements[1].unreadable
    assert any(f.blocking and model.elements[0].global_id in f.global_ids for f in model.findings)
