"""Worked values, recomputed independently of this code and compared within 0.5 %."""

import math

import numpy as np
import pytest
from steel.given_forces import checked, h, near, steps

from ifccheck.geometry.shapes import rectangle_section
from ifccheck.mapping.load import load_mappings
from ifccheck.model.roles import Role
from ifccheck_rules.steel.formulas import allowable, combined, compression, tension
from ifccheck_rules.steel.formulas.plates import plates
from ifccheck_rules.steel.grade import Steel, allowable_stress, nominal_yield
from ifccheck_rules.steel.profile import profile_of
from ifccheck_rules.steel.settings import Standard

KGF, KGF_CM2 = 9.80665e-3, 98066.5  # in kN, and in Pa
T03, SNI = "T-03", "SNI 1729"
H200, H300, H400 = h(200, 200, 8, 12, 13), h(300, 300, 10, 15, 18), h(400, 400, 13, 21, 22)
H450, H700, H900 = h(450, 200, 9, 14, 18), h(700, 300, 13, 24, 28), h(900, 300, 16, 28, 28)
UNIFORM_LOAD = np.array([0, 0.75, 1, 0.75, 0])


def test_grade_bj50():
    grade = load_mappings().data.grades["BJ 50"]
    assert (grade.fy_mpa, grade.fu_mpa) == (290, 500)
    assert nominal_yield(290e6) / KGF_CM2 == near(2900)
    assert allowable_stress(290e6) / KGF_CM2 == near(1933.3)
    assert allowable.SHEAR_SHARE * allowable_stress(290e6) / KGF_CM2 == near(1121.3)


def test_section_h400():
    profile = profile_of(H400)
    assert (H400.area * 1e4, H400.iy * 1e8, H400.iz * 1e8) == near((218.69, 66621, 22413))
    assert np.array([*profile.elastic, *profile.plastic]) * 1e6 == near([3331.1, 1120.6, 3672.5, 1699.9])
    assert (profile.radius[1] * 100, H400.torsion * 1e8, profile.warping * 1e12) == near(
        (10.123, 273.18, 8048400)
    )


def test_asd_top_chord():
    check = checked(H400, 290, standard="PPBBI", length=4, n=-226475.65 * KGF)["compression"]
    assert [steps(check)[name] for name in ("λ", "λg", "ω")] == near([39.604, 101.04, 1.174])
    assert (check.demand / KGF_CM2, check.ratio, check.status) == near((1215.7, 0.62881, "pass"))


def test_asd_concentric_angle_strut():
    omega = allowable.omega(207 / 1.95, 290e6).value
    assert omega == near(2.6279)
    assert omega * 2643.49 / 19.2 * KGF_CM2 / allowable_stress(290e6) == near(0.18714)


def test_asd_angle_tie_with_a_hole():
    net = tension.net_area(19.2e-4, 1, 0.023, 0.010, Standard.PPBBI)
    limit = allowable.NET_SECTION_SHARE * allowable_stress(290e6)
    assert (net * 1e4, limit / KGF_CM2, 2643.49e3 * KGF / net / limit) == near((16.9, 1450, 0.10788))


def test_asd_cross_girder_bending():
    check = checked(H900, 290, standard="PPBBI", my=78285.44 * KGF, mz=1022.31 * KGF)["bending"]
    assert (check.demand / KGF_CM2, check.ratio, check.status) == near((977.79, 0.50575, "pass"))


def test_asd_stringer_shear():
    check = checked(H700, 290, standard="PPBBI", vz=22980.61 * KGF)["shear"]
    assert profile_of(H700).first_moment[0] * 1e6 == near(3232)
    assert (check.demand / KGF_CM2, check.capacity / KGF_CM2, check.ratio) == near((283.55, 1121.3, 0.25287))


def test_asd_combined_fails_where_each_stress_passes():
    bar = rectangle_section(0.04, 0.04)  # 16 cm2
    checks = checked(
        bar,
        290,
        standard="PPBBI",
        settings={"connections": [{"type": "welded"}]},
        n=1700 * 16 * KGF,
        vz=600 * 16 / 1.5 * KGF,
    )
    check = checks["combined"]
    assert (check.demand / KGF_CM2, check.ratio, check.status) == near((1992.5, 1.0306, "fail"))
    assert checks["tension"].status == checks["shear"].status == "pass"


def test_cross_girder_deflection():
    sag = 27000 * 166.5 * (3 * 500**2 - 4 * 166.5**2) / (24 * 2.1e6 * H900.iy * 1e8) / 100
    check = checked(H900, 290, traffic="rail", role=Role.CROSS_BEAM, length=5, sag=sag)["deflection"]
    assert (check.demand, check.capacity, check.ratio, check.status) == near(
        (1.387e-3, 6.25e-3, 0.22192, "pass")
    )


def test_deck_deflection():
    check = checked(H450, 240, role=Role.CROSS_BEAM, length=7, sag=0.01076)["deflection"]
    assert (check.capacity, check.ratio, check.status) == near((8.75e-3, 1.2297, "fail"))


@pytest.mark.parametrize("standard", [T03, SNI])
def test_tension_yield(standard):
    check = checked(h(250, 125, 6, 9, 12), 240, standard=standard, n=49.9)["tension_yield"]
    assert (check.capacity, check.ratio, check.status) == near((813.37e3, 0.06135, "pass"))


@pytest.mark.parametrize(
    ("standard", "expected"),
    [(Standard.T03, (5297.1e-6, 0.9, 1322.9e3)), (Standard.SNI_1729, (5201.1e-6, 0.91762, 1324.4e3))],
)
def test_tension_fracture(standard, expected):
    net, lag = tension.net_area(H200.area, 4, 0.022, 0.012, standard), tension.shear_lag(17.3, 210, standard)
    assert (net, lag, tension.fracture_resistance(net, lag, 370e6).value) == near(expected)


def test_staggered_holes_regain_some_area():
    net = tension.net_area(2000e-6, 2, 0.022, 0.010, Standard.T03, [(0.050, 0.060)])
    assert net * 1e6 == near(2000 - 440 + 2500 * 10 / 240)


@pytest.mark.parametrize(("standard", "limit", "status"), [(T03, 140, "fail"), (SNI, 200, "pass")])
def test_slender_strut(standard, limit, status):
    check = checked(H200, 240, standard=standard, length=7.5, n=-10)["slenderness"]
    assert (check.demand, check.capacity, check.status) == near((149.38, limit, status))


@pytest.mark.parametrize(
    ("section", "length", "force", "standard", "relative", "capacity", "status"),
    [
        (H400, 6.18, 3000, T03, 0.73994, 4293.9, "pass"),
        (H400, 6.18, 3000, SNI, 0.73994, 4539, "pass"),
        (H200, 6.5, 700, T03, 1.5692, 559.68, "fail"),
        (H200, 6.5, 700, SNI, 1.5692, 590.58, "fail"),
    ],
)
def test_compression(section, length, force, standard, relative, capacity, status):
    check = checked(section, 290, standard=standard, length=length, n=-force)["compression"]
    assert (steps(check)["λc"], check.capacity / 1e3, check.status) == near((relative, capacity, status))


def test_double_angle_flexural_torsional_buckling():
    steel, area = Steel(240e6, Standard.SNI_1729), 3800e-6
    about_x, about_y = (
        compression.critical_stress(compression.euler_stress(2000 / radius), steel).value
        for radius in (30.4, 44)
    )
    polar = math.hypot(23.2, 30.4, 44)
    torsional = steel.shear_modulus * 126700 / (3800 * polar**2)
    coupled = compression.coupled_stress(about_y, torsional, 1 - (23.2 / polar) ** 2)
    assert (about_y, torsional, coupled) == near((216.05e6, 757.42e6, 204.12e6))
    assert steel.phi_compression * area * np.array([coupled, about_x]) == near([698.09e3, 658.53e3])


@pytest.mark.parametrize(
    ("standard", "limits"),
    [(Standard.T03, (8.3957, 20.066, 82.969)), (Standard.SNI_1729, (8.3928, 22.086, 83.045))],
)
def test_compactness(standard, limits):
    web, flange = plates(profile_of(H300), Steel(410e6, standard))
    assert (flange.ratio, web.ratio) == near((10.0, 23.4))
    assert (flange.compact, flange.noncompact, web.compact) == near(limits)
    assert (flange.in_flexure, web.in_flexure) == ("noncompact", "compact")
    assert "is noncompact in flexure" in checked(H300, 410, standard=standard, my=1)["compactness"].message


@pytest.mark.parametrize(("standard", "capacity"), [(T03, 535.02e3), (SNI, 530.17e3)])
def test_noncompact_flexure(standard, capacity):
    check = checked(H300, 410, standard=standard, my=500)["flexure"]
    assert (steps(check)["Mp"], check.capacity, check.status) == near((615.48e3, capacity, "pass"))


def test_overloaded_flexure():
    check = checked(H200, 240, my=579.8)["flexure"]
    assert (check.capacity, check.ratio, check.status) == near((113.51e3, 5.108, "fail"))


@pytest.mark.parametrize(
    ("moment", "length", "standard", "inelastic", "capacity", "status"),
    [
        (300, 5, T03, 6.6704, 316.34e3, "pass"),
        (300, 5, SNI, 6.6865, 314.8e3, "pass"),
        (200, 9, T03, 6.6704, 167.98e3, "fail"),
        (200, 9, SNI, 6.6865, 165.96e3, "fail"),
    ],
)
def test_lateral_torsional_buckling(moment, length, standard, inelastic, capacity, status):
    check = checked(H450, 240, standard=standard, length=length, my=moment * UNIFORM_LOAD)["ltb"]
    assert [steps(check)[name] for name in ("Cb", "Lp", "Lr")] == near([1.1364, 2.2345, inelastic])
    assert (check.capacity, check.status, check.position) == near((capacity, status, length / 2))


@pytest.mark.parametrize(
    ("section", "fy", "force", "standard", "web", "capacity", "status"),
    [
        (H450, 240, 400, T03, 42.889, 524.88e3, "pass"),
        (H450, 240, 400, SNI, 42.889, 583.2e3, "pass"),
        (h(1200, 400, 10, 25), 290, 900, T03, 115, 734.97e3, "fail"),
        (h(1200, 400, 10, 25), 290, 900, SNI, 115, 739.87e3, "fail"),
    ],
)
def test_shear(section, fy, force, standard, web, capacity, status):
    check = checked(section, fy, standard=standard, vz=force)["shear"]
    assert (steps(check)["h/t"], check.capacity, check.status) == near((web, capacity, status))


def test_marginal_interaction():
    check = checked(H450, 240, n=394.7, my=332.2)["interaction"]
    assert (steps(check)["φNn"], steps(check)["φMny"]) == near((2090e3, 362.68e3))
    assert (check.ratio, check.status) == near((1.0104, "fail"))


def test_interaction_under_high_axial_force():
    assert combined.axial_and_bending(np.array(1000 / 2000), np.array(100 / 400 + 10 / 100)) == near(0.81111)
