"""Worked examples, to 0.5 %. They use a shear phi of 0.75."""

import numpy as np
import pytest
from concrete.bench import circle, rectangle, run, step

from ifccheck.mapping.load import load_mappings
from ifccheck.model.results import Status
from ifccheck.model.roles import Role
from ifccheck.project.bars import Bars
from ifccheck_rules.concrete import beam_detailing, interaction, materials, shear
from ifccheck_rules.concrete.layout import bar_section
from ifccheck_rules.concrete.section import SAGGING, plain_section

PHI = "shear_phi = 0.75\n"
TONNE = 9.80665


def near(value):
    return pytest.approx(value, rel=0.005)


def bars(cover, links="2D13-100", **faces):
    """`cover` is in mm."""
    given = {"cover": f"{cover} mm", "fy": "400 MPa", "links": links, **faces}
    return ", ".join(f"{key} = '{value}'" for key, value in given.items())


def pier(links="4D13-150", cover=73, length=3.0, **options):
    return run(
        rectangle(1.6, 1.6), 50, bars(cover, links, main="36D32"), role=Role.COLUMN, length=length, **options
    )


def assert_verdict(check, status, ratio):
    assert (check.status, check.ratio) == (Status(status), near(ratio))


@pytest.mark.parametrize(
    ("grade", "fc", "modulus", "rupture", "beta1"),
    [("K-350", 29.05, 25332, 3.7729, 0.85), ("K-600", 49.8, 33167, 4.9398, 0.70857)],
)
def test_grade(grade, fc, modulus, rupture, beta1):
    check = run(rectangle(0.4, 0.8), load_mappings().material(grade).fc / 1e6)["material.grade"]
    assert [step.value for step in check.steps] == near([fc * 1e6, modulus * 1e6, rupture * 1e6, beta1])


def test_phi_under_light_compression():
    assert materials.phi_axial_bending(6310.91e3, 0.1 * 50e6 * 2.56, 0.65) == near(0.72604)


@pytest.mark.parametrize(
    ("moment", "cover", "mat", "fc", "area", "required", "strength", "status", "ratio"),
    [
        (25.745, 35, "D16-200", 35, 1005.3, 791.23, 32.248, "pass", 0.79835),
        (115.6, 13.5, "D19-100", 50, 2835.3, 3231.4, 103.12, "fail", 1.121),
    ],
)
def test_slab_flexure(moment, cover, mat, fc, area, required, strength, status, ratio):
    given = bars(cover, bottom=mat, top="none", top_across="none", bottom_across=mat, outer="along")
    check = run(rectangle(2.0, 0.15), fc, given, role=Role.DECK, my=2 * moment)["slab.flexure"]
    assert_verdict(check, status, ratio)
    assert (step(check, "As") * 1e6, check.capacity / 1e3) == near((area, strength))
    section = plain_section(rectangle(1.0, 0.15).outline, fc * 1e6)
    assert interaction.required_steel(section, SAGGING, step(check, "d"), 400e6, moment * 1e3) * 1e6 == near(
        required
    )


@pytest.mark.parametrize(
    ("b", "h", "fc", "given", "moment", "strength", "status", "ratio"),
    [
        (0.6, 1.2, 50, bars(98.4, top="none", bottom="8D25"), 806.79, 1313.6, "pass", 0.6142),
        (0.4, 0.687, 30, bars(39.5, top="3D25", bottom="8D29"), 900, 922.56, "pass", 0.97555),
        (1.6, 1.6, 50, bars(76.5, top="none", bottom="12D25"), 3963.88, 2791, "fail", 1.4202),
    ],
)
def test_beam_flexure(b, h, fc, given, moment, strength, status, ratio):
    check = run(rectangle(b, h), fc, given, my=moment)["beam.flexure"]
    assert_verdict(check, status, ratio)
    assert check.capacity / 1e3 == near(strength)


def test_beam_ratio():
    check = run(rectangle(1.6, 1.6), 50, bars(73, top="none", bottom="12D32"), my=3963.88)["beam.ratio"]
    found = [step(check, symbol) / (1.6 * 1.498) for symbol in ("As", "As,min", "As,max")]
    assert found == near([0.0040266, 0.0044194, 0.03381])
    assert (check.status, step(check, "As,req") * 1e6) == (Status.FAIL, near(8407.9))


def frame_beam(links="3D13-100", **forces):
    given = bars(98.4, links, top="8D25", bottom="4D25")
    return run(rectangle(0.6, 1.2), 50, given, length=15.4, columns=2, settings=PHI, **forces)


def test_beam_shear_by_capacity_design():
    # The example takes each end as singly reinforced. The other face's bars add a little to the demand.
    check = frame_beam(vz=859.61)["beam.shear"]
    assert [step(check, symbol) / 1e3 for symbol in ("Vc", "Vs", "φVn")] == near([760.92, 1714, 1856.2])
    assert 1031.5 <= check.demand / 1e3 <= 1031.5 * 1.02
    assert check.status is Status.PASS


def singly_reinforced(layer, frame="intermediate"):
    section = bar_section(rectangle(0.6, 1.2).outline, 50e6, Bars(bottom=layer), 0.1114, 400e6)
    return shear.hinge_moment(section, SAGGING, 0.0, frame)[0]


def test_end_moments_of_a_frame_beam():
    hogging, sagging = singly_reinforced("8D25"), singly_reinforced("4D25")
    assert (hogging + sagging) / 14.4 + 859.61e3 == near(1031.5e3)
    assert (sagging / hogging, hogging / 3 / sagging) == near((0.50737, 0.65699))
    assert frame_beam()["beam.positive_moment"].status is Status.PASS


def test_hoop_spacing():
    check = frame_beam()["beam.hoop_spacing"]
    assert_verdict(check, "pass", 0.5)
    assert check.capacity == near(0.2) == beam_detailing.hinge_spacing(1.0761, 0.025, 0.013)


def test_torsion_threshold():
    assert step(frame_beam(t=63)["beam.torsion_threshold"], "Tth") == near(63.64e3)
    assert "beam.torsion_section" not in frame_beam(t=63)
    assert "beam.torsion_section" in frame_beam(t=202.96)


def pier_head(settings="", bottom="5D32 + 3D32 + 4D32", **forces):
    # These layers put the centroid of the twelve bars 1679 mm down; the example has 1680.
    given = bars(80, "5D16-100", top="8D32", bottom=bottom, side="10D22")
    return run(rectangle(0.8, 1.85), 50, given, settings=PHI + settings, my=3028.94, **forces)


def test_torsion_section():
    check = pier_head(vz=3154.49, t=1614.06)["beam.torsion_section"]
    assert_verdict(check, "fail", 1.0492)
    assert [step(check, s) for s in ("Aoh", "ph", "v", "v,max")] == near([1.0446, 4.596, 4.6368e6, 4.4194e6])
    check = pier_head(bottom="2D32 + 3D32 + 5D32", vz=3298.81, t=1284.06)["beam.torsion_section"]
    assert_verdict(check, "pass", 0.9143)
    assert (step(check, "d"), check.demand) == near((1.6554, 4.0407e6))


@pytest.mark.parametrize(
    ("links", "depth", "force", "for_shear", "total", "status", "ratio"),
    [
        ("3D13-100", 1.0761, 1001.26, 1.3337, 3.0344, "pass", 0.76203),
        ("2D13-150", 1.0824, 663.5, 0.27553, 1.9762, "fail", 1.1166),
    ],
)
def test_torsion_hoops(links, depth, force, for_shear, total, status, ratio):
    # A second layer lowers d from 1104.5 mm by 50 mm times its share of the bars.
    second = round((1.1045 - depth) / 0.05 * 100)
    given = bars(70, links, top="4D25", bottom=f"{100 - second}D25 + {second}D25")
    check = run(rectangle(0.6, 1.2), 50, given, settings=PHI, vz=force, t=202.96)["beam.torsion_transverse"]
    assert_verdict(check, status, ratio)
    assert [step(check, symbol) * 1e3 for symbol in ("At/s", "Av/s", "ΣA/s")] == near(
        [0.85033, for_shear, total]
    )


def test_only_the_outer_hoop_resists_torsion():
    check = pier_head(vz=3154.49, t=1614.06)["beam.torsion_transverse"]
    assert_verdict(check, "fail", 1.5069)
    assert [step(check, symbol) * 1e3 for symbol in ("At/s", "ΣA/s")] == near([3.0298, 9.9599])


def test_torsion_bars():
    check = pier_head("torsion_steel = 'quarters'", t=1614.06)["beam.torsion_longitudinal"]
    assert_verdict(check, "pass", 0.95635)
    assert (step(check, "Al") * 1e6, check.demand * 1e6) == near((13925, 9229.7))


def test_torsion_bars_by_perimeter_load_the_sides():
    check = pier_head(t=1614.06)["beam.torsion_longitudinal"]
    assert_verdict(check, "fail", 13925 * 1674 / 4596 / (10 * np.pi * 11**2))


def test_bar_spacing():
    check = run(rectangle(0.8, 1.85), 50, bars(80, "2D16-100", top="2D16", bottom="8D32"))["beam.bar_spacing"]
    assert_verdict(check, "pass", 0.63636)
    assert (check.demand, check.capacity) == near((0.032, 0.050286))


def test_column_slenderness():
    checks = pier(length=6.2, k=2.0, settings="sustained_share = 0.0", n=-4774.71, my=7576.13)
    found = [step(checks["column.slenderness"], symbol) for symbol in ("λ_y", "Pc_y", "δ_y")]
    assert found == near([26.847, 466010e3, 1.0139])
    assert step(checks["column.axial_bending"], "Muy") == pytest.approx(7681.1e3, rel=1e-4)


@pytest.mark.parametrize(
    ("load", "major", "minor", "strength"),
    [
        (6310.91, 1179.77, 278.98, 11383),
        (4774.71, 7576.13, 1784.77, 10490),
        (1234, 2222, 444, 8319),
        (2433, 5566, 556, 9188),
    ],
)
def test_column_with_phi_forced(load, major, minor, strength):
    section = bar_section(rectangle(1.6, 1.6).outline, 50e6, Bars(main="36D32"), 0.086, 400e6)
    found = interaction.biaxial(section, np.array([load / 0.9e-3]), np.array([[minor, major]]))
    assert 0.9 * found.moment[0] * major / np.hypot(major, minor) / 1e3 == near(strength)
    assert interaction.axial_limits(section, spiral=False)[0] == near(61958e3)


def test_column_axial_bending():
    check = pier(n=-4774.71, my=7576.13, mz=1784.77)["column.axial_bending"]
    assert_verdict(check, "pass", 0.82744)
    assert (step(check, "φ"), check.capacity) == near((0.74405, np.hypot(9156.1e3, 2157e3)))


def test_bored_pile():
    given = bars(50, "Ø10-100", main="16D25") + ", spiral = true"
    checks = run(circle(0.6), 25, given, role=Role.PILE, length=3.0, n=-132.269 * TONNE, my=528.862 * TONNE)
    assert_verdict(checks["column.axial_bending"], "fail", 10.755)
    assert step(checks["column.axial_bending"], "φ") == 0.65
    checks = run(circle(0.6), 25, given, role=Role.COLUMN, length=3.0)
    assert_verdict(checks["column.spiral"], "fail", 2.0097)
    assert (checks["column.spiral"].demand, checks["column.spiral"].capacity) == near((0.012375, 0.0061575))


def test_filled_pile():
    fill = """[[filled_piles]]
        core_diameter = "720 mm"
        core_fc = "50 MPa"
        bars = "20D32"
        bar_circle = "602 mm"
        fy = "400 MPa"
        shell_bears = true"""
    checks = run(
        circle(1.0), 50, role=Role.PILE, length=3.0, settings=fill, n=-526.169 * TONNE, my=515.18 * TONNE
    )
    assert_verdict(checks["column.filled_pile"], "fail", 2.0779)


def test_column_ratio():
    check = run(rectangle(4, 2), 30, bars(70, main="136D32"), role=Role.COLUMN)["column.ratio"]
    assert (check.status, step(check, "ρ")) == (Status.PASS, near(0.013672))


@pytest.mark.parametrize(
    ("load", "links", "forces", "status", "ratio"),
    [
        (6310.91, "4D13-150", [4061, 3328.7, 2125.1, 4090.4], "pass", 0.99282),
        (4959.79, "2D13-150", [3782.7, 3222, 1062.6, 3213.4], "fail", 1.1771),
    ],
)
def test_column_shear(load, links, forces, status, ratio):
    check = pier(links, length=6.2, settings=PHI, n=-load)["column.shear"]
    assert_verdict(check, status, ratio)
    assert [step(check, symbol) / 1e3 for symbol in ("Vu", "Vc", "Vs", "φVn")] == near(forces)


def test_column_ties():
    assert_verdict(pier()["column.ties"], "pass", 0.58594)


def test_column_confinement():
    check = pier(cover=70, settings="ductile_piers = true")["column.confinement"]
    assert_verdict(check, "fail", 6.1873)
    assert (check.demand * 1e6, check.capacity * 1e6) == near((3285, 530.93))
