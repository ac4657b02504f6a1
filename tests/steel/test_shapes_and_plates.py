"""Shapes beyond the rolled H, against sectionproperties, classical solutions and the clauses worked out."""

import math
from functools import partial

import numpy as np
import pytest
from sectionproperties.analysis import Section as Oracle
from sectionproperties.pre import Geometry
from shapely import MultiPolygon, affinity, box
from steel.given_forces import checked, h, steps

from ifccheck.geometry import shapes
from ifccheck.geometry.recognise import measure_section
from ifccheck_rules.steel.formulas import compression, flexure
from ifccheck_rules.steel.grade import Steel
from ifccheck_rules.steel.profile import profile_of
from ifccheck_rules.steel.settings import Standard

near = partial(pytest.approx, rel=0.01)
INCH, KSI, KIP = 0.0254, 6.894757, 4448.222
by_1729 = partial(checked, standard="SNI 1729")


def inches(build, *sizes):
    return build(*(size * INCH for size in sizes))


def double_angle(depth, width, thickness, gap):
    one = affinity.translate(box(0, 0, width, thickness) | box(0, 0, thickness, depth), gap / 2)
    return measure_section(MultiPolygon([one, affinity.scale(one, -1, 1, origin=(0, 0))])).section


SECTIONS = {
    "H": h(400, 200, 8, 13, 16),
    "girder": h(1500, 400, 9, 16),
    "channel": shapes.channel_section(0.25, 0.09, 0.008, 0.012),
    "deep tee": shapes.tee_section(0.2, 0.1, 0.008, 0.012),
    "wide tee": shapes.tee_section(0.1, 0.2, 0.008, 0.012),
    "angle": shapes.angle_section(0.1, 0.1, 0.004),
    "unequal angle": shapes.angle_section(0.15, 0.1, 0.007),
    "double angle": double_angle(0.1, 0.1, 0.01, 0.01),
    "deep double angle": double_angle(0.15, 0.075, 0.009, 0.01),
    "box": shapes.box_section(0.3, 0.2, 0.004),
    "pipe": shapes.pipe_section(0.4, 0.004),
    "flat": shapes.rectangle_section(0.2, 0.02),
    "rod": shapes.circle_section(0.04),
}


@pytest.mark.parametrize("name", ["channel", "deep tee", "wide tee", "unequal angle"])
def test_derived_properties_match_sectionproperties(name):
    profile = profile_of(SECTIONS[name])
    oracle = Oracle(
        Geometry(affinity.scale(profile.section.outline, 1e3, 1e3, origin=(0, 0))).create_mesh(30)
    )
    oracle.calculate_geometric_properties()
    oracle.calculate_plastic_properties()
    oracle.calculate_warping_properties()
    assert np.array(profile.plastic) * 1e9 == near(oracle.get_s())
    assert np.array(profile.elastic) * 1e9 == near(np.reshape(oracle.get_z(), (2, 2)).min(axis=1))
    # Thin-walled theory puts it on the plates' centre lines, a small part of a thickness from the true point.
    assert np.array(profile.shear_centre) * 1e3 == pytest.approx(np.abs(oracle.get_sc()), abs=1.2)
    if name == "channel":
        assert profile.warping * 1e18 == pytest.approx(oracle.get_gamma(), rel=0.02)
    if name == "unequal angle":
        assert profile.legs.asymmetry * 1e3 == pytest.approx(abs(oracle.get_beta()[0]), rel=0.02)


def test_built_up_column_with_a_slender_web():
    """Lk = 15 ft, 50 ksi. Q is taken at the yield stress: be = 1.92 t k (1 - 0.34 k / 60) = 9.98 in."""
    check = by_1729(inches(shapes.h_section, 17, 8, 0.25, 1), 50 * KSI, length=180 * INCH, n=-1)[
        "compression"
    ]
    slender = (16 + 9.98 * 0.25) / 19.75
    elastic = math.pi**2 * 29000 / (180 / 2.079) ** 2
    assert steps(check)["Q"] == near(slender)
    assert check.capacity / KIP == near(0.9 * 19.75 * slender * 0.658 ** (slender * 50 / elastic) * 50)


def test_built_up_column_with_slender_flanges():
    """Flanges 10.5 x 3/8 on a web 7.25 x 1/4: kc = 0.743 and Qs = 1.415 - 0.65 x 14 x 0.04817."""
    check = by_1729(inches(shapes.h_section, 8, 10.5, 0.25, 0.375), 50 * KSI, length=180 * INCH, n=-1)
    assert steps(check["compression"])["Q"] == near(0.977)


@pytest.mark.parametrize(("standard", "shear_modulus"), [("T-03", 80e9), ("SNI 1729", 77.2e9)])
def test_a_long_channel_tips_at_the_classical_moment(standard, shear_modulus):
    section = SECTIONS["channel"]
    twisting = shear_modulus * section.torsion + (math.pi / 8) ** 2 * 200e9 * profile_of(section).warping
    classical = math.pi / 8 * math.sqrt(200e9 * section.iz * twisting)
    assert checked(section, 240, standard=standard, length=8, my=1)["ltb"].capacity == near(0.9 * classical)


def test_box_with_a_noncompact_flange():
    """b/t = 32.0, k = 26.26: Mn = Mp - (Mp - fy S) x 0.350."""
    section = shapes.box_section(0.3, 0.204, 0.006)
    plastic = (204 * 300**2 - 192 * 288**2) / 4 * 290e-3
    first = (204 * 300**3 - 192 * 288**3) / (6 * 300) * 290e-3
    assert by_1729(section, 290, my=1)["flexure"].capacity == near(
        0.9 * (plastic - (plastic - first) * 0.350)
    )


def test_box_in_shear_and_torsion():
    checks = by_1729(shapes.box_section(0.3, 0.2, 0.01), 240, vz=1, t=1)
    assert checks["shear"].capacity == near(0.9 * 0.6 * 240 * 2 * 280 * 10)
    assert checks["torsion"].capacity == near(0.9 * 0.6 * 240 * 2 * 290 * 190 * 10 / 1e3)


def test_thin_pipe():
    """D/t = 100: noncompact in flexure, and slender in compression."""
    checks = by_1729(SECTIONS["pipe"], 240, length=0.01, n=-1, my=3, mz=4, vz=1)
    modulus, area = math.pi * (400**4 - 392**4) / (32 * 400), math.pi * 396 * 4
    assert checks["flexure"].demand == near(5e3)
    assert checks["flexure"].capacity == near(0.9 * (42 + 240) * modulus / 1e3)
    assert checks["compression"].capacity == near(0.9 * (0.038 * 200e3 / 240 / 100 + 2 / 3) * 240 * area)
    assert checks["shear"].capacity == near(0.9 * 0.6 * 240 * area / 2)
    assert "ltb" not in checks


def test_a_long_flat_tips_over_near_the_classical_moment():
    section = SECTIONS["flat"]
    classical = math.pi / 8 * math.sqrt(200e9 * section.iz * 77.2e9 * 0.2 * 0.02**3 / 3)
    assert by_1729(section, 240, length=8, my=1)["ltb"].capacity == pytest.approx(0.9 * classical, rel=0.03)


def test_an_angle_loaded_through_one_leg():
    """L 100x100x10 has rx = 30.4 mm: 72 + 0.75 L / rx exceeds L / r min = 106."""
    checks = by_1729(shapes.angle_section(0.1, 0.1, 0.01, 0.01), 240, length=2.07, n=-1)
    assert steps(checks["compression"])["λ"] == near(72 + 0.75 * 2070 / 30.4)
    assert checks["slenderness"].demand == near(2070 / 19.6)
    assert "flexural_torsional" not in checks


def test_an_equal_angle_tips_at_the_moment_of_its_own_formula():
    found = steps(by_1729(SECTIONS["angle"], 240, length=3, my=0.1)["ltb"])
    assert found["Me"] == pytest.approx(0.46 * 200e9 * 0.1**2 * 0.004**2 / 3, rel=0.05)


def test_a_tee_is_weaker_with_its_stem_in_compression():
    section = shapes.tee_section(0.15, 0.12, 0.012, 0.012)
    sagging, hogging = (by_1729(section, 240, my=sign)["flexure"].capacity for sign in (1, -1))
    first = 0.9 * 240e6 * section.iy / -section.outline.bounds[1]
    assert (sagging, hogging) == near((1.6 * first, first))


@pytest.mark.parametrize("name", ["channel", "deep tee", "wide tee", "double angle"])
def test_twisting_root_agrees_with_the_closed_form_for_one_axis_of_symmetry(name):
    profile = profile_of(SECTIONS[name])
    found = {
        step.symbol: step.value
        for step in compression.twisting_stress(profile, Steel(240e6), (3, 3), 3).steps
    }
    symmetric = "Fey" if name in ("channel", "wide tee", "double angle") else "Fez"
    coupling = 1 - (found["y0"] ** 2 + found["z0"] ** 2) / found["r0"] ** 2
    assert found["Fe"] == near(compression.coupled_stress(found[symmetric], found["Fet"], coupling))


def test_h_section_twists_at_the_textbook_stress():
    section = h(400, 400, 13, 21, 22)
    found = steps(by_1729(section, 290, length=6, n=-1)["flexural_torsional"])
    assert found["Fe"] / 1e6 == near((math.pi**2 * 2e5 * 8048400e6 / 6000**2 + 77200 * 273.18e4) / 89034e4)


def test_plate_girder_with_a_slender_web():
    """h/tw = 200, aw = 1.6, Rpg = 1 - 1.6 / 1680 x (200 - 149.7); rt = 500 / sqrt(15.2) = 128.2 mm."""
    section = h(2050, 500, 10, 25)
    checks = by_1729(section, 290, length=15, my=1)
    reduced = 0.9521 * section.iy / 1.025
    assert steps(checks["flexure"])["Mp"] == near(290e6 * reduced)
    assert checks["ltb"].capacity == near(0.9 * reduced * math.pi**2 * 200e9 / (15000 / 128.2) ** 2)


@pytest.mark.parametrize("standard", [Standard.T03, Standard.SNI_1729])
@pytest.mark.parametrize(
    "build",
    [
        lambda t: shapes.h_section(0.4, 0.4, 0.012, t),
        lambda t: shapes.h_section(0.4, 0.4, 0.012, t, 0.015),
        lambda t: shapes.tee_section(0.15, 0.15, t / 1.2, t / 1.2),
        lambda t: shapes.angle_section(0.2, 0.2, t),
        lambda t: shapes.box_section(0.5, 0.4, t),
        lambda t: shapes.pipe_section(1.2, t),
    ],
)
def test_thinner_plates_never_carry_more(standard, build):
    steel = Steel(290e6, standard)
    profiles = [profile_of(build(t)) for t in np.linspace(0.0045, 0.025, 25)]
    for axis, sense in ((0, 0), (0, 1), (1, 0)):
        assert np.all(np.diff([flexure.nominal_moment(p, steel, axis, sense).value for p in profiles]) > 0)
    assert np.all(np.diff([compression.flexural_resistance(p, steel, (1, 1)).value for p in profiles]) > 0)


@pytest.mark.parametrize("standard", ["T-03", "SNI 1729", "PPBBI"])
@pytest.mark.parametrize("name", SECTIONS)
def test_every_shape_passes_a_light_load_and_fails_each_force_that_would_yield_it(standard, name):
    section, signs = SECTIONS[name], np.array([[1], [-1]])
    squash, reach = 240e3 * section.area, np.abs(section.outline.bounds).max()
    yielding = dict.fromkeys(("n", "vy", "vz"), squash) | dict.fromkeys(("t", "my", "mz"), squash * reach)
    light = checked(
        section, 240, standard=standard, length=0.7, **{k: 1e-4 * v * signs for k, v in yielding.items()}
    )
    assert {check.status for check in light.values()} == {"pass"}
    assert all(check.steps and check.message and check.reference and check.point for check in light.values())
    for force, size in yielding.items():
        heavy = checked(section, 240, standard=standard, length=0.7, **{force: size * signs})
        assert "fail" in {check.status for check in heavy.values()}
