"""A Revit bridge of precast girders, with strands and bars that are chosen here and are not its design."""

import pytest
from concrete.bench import step

import ifccheck
from ifccheck.model.results import Status

PROJECT = """
[[elements]]
name = "*HIP 800*"
fc = "55 MPa"
bars = {top = "2D16", bottom = "6D12", links = "D12-100", cover = "35 mm", fy = "500 MPa"}

[[elements]]
role = "deck"
fc = "35 MPa"

[[prestress.beams]]
fci = "40 MPa"

[[prestress.tendons]]
name = "*HIP 800*"
heights = ["230 mm", "90 mm", "90 mm", "230 mm"]
method = "pretensioned"
strand = "low_relaxation"
strand_diameter = "15.2 mm"
count = 22
area = "140 mm2"
force = "195 kN"
fpu = "1860 MPa"
"""
RULES = ("tendon_stress", "stress_transfer", "stress_service", "cable_zone", "deflection", "flexure", "shear")


def test_the_girders_get_verdicts_from_a_project_file(corpus, tmp_path):
    (tmp_path / "bridge.toml").write_text(PROJECT, encoding="utf-8")
    results = ifccheck.check(corpus / "ifc" / "revit-bridge-precast.ifc", tmp_path / "bridge.toml")
    girders = [member.global_id for member in results.members if "HIP 800" in member.name]
    assert len(girders) == 9
    for girder in girders:
        checks = {c.rule.removeprefix("prestress."): c for c in results.checks if c.global_id == girder}
        assert all(checks[rule].status is not Status.NOT_CHECKED for rule in RULES)
        # The 1.2 m of 230 mm slab over each girder: A = 0.3615, I = 0.0206 and yb = 0.277 without it.
        assert step(checks["stress_service"], "Ic") == pytest.approx(0.0772, rel=0.03)
        assert 0.3 < checks["flexure"].ratio < 1.3
