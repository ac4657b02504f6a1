"""How the rules choose, refuse and advise."""

from functools import partial

import numpy as np
import pytest
from scipy.optimize import brentq
from shapely import box
from steel.given_forces import checked, context_of, h, near, steel, steps

from ifccheck.geometry.recognise import measure_section
from ifccheck.geometry.shapes import box_section, circle_section, rectangle_section
from ifccheck.mapping.load import load_mappings
from ifccheck.model.roles import Role
from ifccheck_rules.steel import PACK

H200, H450, GIRDER = h(200, 200, 8, 12, 13), h(450, 200, 9, 14, 18), h(1200, 400, 10, 25)
UNIFORM_LOAD = np.array([0, 0.75, 1, 0.75, 0])


def statuses(checks):
    return {name: str(check.status) for name, check in checks.items()}


@pytest.mark.parametrize(
    ("traffic", "standard", "rule", "reference"),
    [
        (None, None, "steel.lrfd.shear", "RSNI T-03-2005 ch. 7"),
        ("rail", None, "steel.asd.shear", "PPBBI 1984"),
        ("rail", "sni 1729:2015", "steel.lrfd.shear", "SNI 1729:2015 G2 to G7"),
    ],
)
def test_the_standard_follows_the_traffic_unless_it_is_chosen(traffic, standard, rule, reference):
    check = checked(H200, 240, traffic=traffic, standard=standard, vz=10)["shear"]
    assert (check.rule, check.reference) == (rule, reference)


@pytest.mark.parametrize(("standard", "rule"), [("T-03", "interaction"), ("PPBBI", "combined")])
def test_noise_gives_no_entry_but_the_member_still_has_a_verdict(standard, rule):
    assert statuses(checked(H200, 240, standard=standard, n=-1e-6, my=1e-7, t=1e-9)) == {rule: "pass"}


def test_a_missing_grade_is_asked_for():
    checks = checked(H200, None, length=3, n=-100, my=10, sag=0.001)
    graded = [check for name, check in checks.items() if name not in ("slenderness", "deflection")]
    assert {(c.status, c.need.table, c.need.example) for c in graded} == {
        ("not_checked", "elements", 'grade = "BJ 37"')
    }
    assert checks["slenderness"].status == checks["deflection"].status == "pass"


def test_a_member_that_was_not_analysed_never_passes():
    assert set(statuses(checked(H200, 240, solved=False)).values()) == {"not_checked"}
    assert set(statuses(checked(H200, 240, n=np.nan)).values()) == {"not_checked"}


def test_the_yield_stress_falls_with_thickness():
    material = steel(245, fy_by_thickness=((0.016, 245e6), (0.040, 235e6)))
    found = [steps(checked(h(400, 300, 10, tf), material, n=10)["tension_yield"])["fy"] for tf in (16.05, 17)]
    assert found == [245e6, 235e6]


def test_steel_thicker_than_its_grade_covers_is_not_checked():
    check = checked(h(600, 400, 20, 50), 240, n=10)["tension_yield"]
    assert (check.status, check.need.cause) == ("not_checked", "steel-yield")


def test_ppbbi_does_not_cover_bj55():
    assert checked(H200, 410, standard="PPBBI", n=10)["tension"].status == "not_checked"


@pytest.mark.parametrize(("standard", "rule"), [("T-03", "flexure"), ("PPBBI", "bending")])
def test_an_unknown_shape_is_not_checked_in_bending(standard, rule):
    lopsided = box(-0.2, 0, 0.2, 0.025) | box(-0.006, 0, 0.006, 1) | box(-0.006, 0.98, 0.2, 1)
    assert (
        checked(measure_section(lopsided).section, 240, standard=standard, my=10)[rule].status
        == "not_checked"
    )


def test_a_web_past_the_range_of_the_formulas_fails_and_gets_no_resistance():
    checks = statuses(checked(h(2000, 400, 6, 25), 240, my=10, vz=10))
    assert (checks["compactness"], checks["flexure"], checks["shear"]) == (
        "fail",
        "not_checked",
        "not_checked",
    )


def test_stiffeners_from_the_project_raise_the_shear_resistance():
    assert "No stiffeners" in " ".join(checked(GIRDER, 290, vz=900)["shear"].assumptions)
    check = checked(GIRDER, 290, vz=900, settings={"stiffeners": [{"name": "M", "spacing": "1150 mm"}]})[
        "shear"
    ]
    assert (steps(check)["kv"], check.capacity, check.status) == near((10, 2 * 734.97e3, "pass"))


def test_a_beam_is_a_strut_only_under_real_compression():
    beam = partial(checked, H450, 240, length=7, role=Role.CROSS_BEAM)
    assert "slenderness" not in beam(n=-2, my=50)
    assert beam(n=-100, my=50)["slenderness"].status == "fail"


@pytest.mark.parametrize(
    ("role", "limit", "status"), [(Role.CHORD, 240, "fail"), (Role.BRACING, 300, "pass")]
)
@pytest.mark.parametrize(("standard", "rule"), [("T-03", "slenderness"), ("PPBBI", "tension")])
def test_slenderness_of_ties(role, limit, status, standard, rule):
    check = checked(H200, 240, standard=standard, length=13, role=role, n=50)[rule]
    assert check.status == status
    assert check.capacity == limit or (standard, status) == ("PPBBI", "pass")


def test_rods_have_no_slenderness_limit_in_tension():
    found = statuses(checked(circle_section(0.02), 240, length=8, n=10))
    assert found == {"tension_yield": "pass", "tension_fracture": "pass"}


def test_one_reversal_brings_in_the_compression_limit():
    assert checked(H200, 240, length=7.5, n=[[200], [-1]])["slenderness"].status == "fail"


@pytest.mark.parametrize(
    "details",
    [
        {"my": 100 * UNIFORM_LOAD, "moving": True},
        {"my": [100 * UNIFORM_LOAD, [0, 20, 60, 70, 0]]},
        {"my": [100 * UNIFORM_LOAD, -100 * UNIFORM_LOAD]},
        {"my": 100 * UNIFORM_LOAD, "bay": {"factor": 2.2}},
    ],
)
def test_the_moment_gradient_needs_one_diagram_between_held_ends(details):
    assert steps(checked(H450, 240, length=6, **details)["ltb"])["Cb"] == 1


def test_a_check_says_where_and_under_what_it_governs():
    check = checked(H450, 240, length=6, my=100 * UNIFORM_LOAD, moving=True)["flexure"]
    assert (check.position, check.point, check.combination) == (3, (3, 0, 0), "Given")
    assert (check.placement.description, check.unit) == ("truck", "N*m")


def test_load_factors_alone_leave_one_diagram():
    check = checked(H450, 240, length=6, my=[110 * UNIFORM_LOAD, 90 * UNIFORM_LOAD])["ltb"]
    assert steps(check)["Cb"] == near(1.1364)


def test_compression_amplifies_the_moments():
    """Nez = 1264 kN, so 400 kN magnifies by 1.463; the resistances are 851.6 kN and 51.9 kN*m."""
    check = checked(H200, 240, length=5, n=-400, mz=15)["interaction"]
    squared = 240 / (1264e3 / 6353)
    resistance = 0.85 * 0.66**squared * 240 * 6.353
    assert check.ratio == near(400 / resistance + 8 / 9 * 1.463 * 15 / (0.9 * 240 * 1.5 * 160.15e-3))


def test_a_member_past_its_euler_load_fails_rather_than_dividing_by_zero():
    for standard, rule in (("T-03", "interaction"), ("PPBBI", "combined")):
        assert checked(H200, 240, standard=standard, length=6, n=-2000, mz=1)[rule].status == "fail"


def test_forces_of_different_sets_are_not_added():
    assert checked(H450, 240, n=[[1800], [0]], my=[[0], [330]])["interaction"].status == "pass"


def test_high_shear_and_moment_interact_under_t03():
    checks = checked(H450, 240, my=0.9 * 362.68, vz=0.9 * 524.88)
    assert (checks["interaction"].ratio, checks["shear"].ratio) == near((0.9 * 1.625 / 1.375, 0.9))


def test_torsion_adds_to_bending_once_it_is_significant():
    section = box_section(0.3, 0.2, 0.01)
    unit = checked(section, 240, my=1, t=1)
    moment, torque = unit["flexure"].capacity / 1e3, unit["torsion"].capacity / 1e3
    assert checked(section, 240, my=0.9 * moment, t=0.15 * torque)["torsion"].ratio == near(0.15)
    assert checked(section, 240, my=0.9 * moment, t=0.5 * torque)["torsion"].ratio == near(0.9 + 0.25)


def test_asd_takes_each_stress_where_it_acts():
    """The flange has the bending stress and the web the shear, so they meet only at the top of the web."""
    check = checked(h(500, 200, 10, 20), 240, standard="PPBBI", my=250, vz=350)["combined"]
    inertia = (200 * 500**3 - 190 * 460**3) / 12
    normal, shear = 250e6 * 230 / inertia, 350e3 * 200 * 20 * 240 / (inertia * 10)
    assert check.demand / 1e6 == near(np.sqrt(normal**2 + 3 * shear**2))


def test_asd_lowers_the_allowable_stress_of_an_unrestrained_flange():
    check = checked(H450, 240, standard="PPBBI", length=9, my=100 * UNIFORM_LOAD)["bending"]
    assert steps(check)["χy"] == near(167.98 / 362.68)


def test_a_stepped_member_buckles_as_its_weakest_section():
    strong, weak = rectangle_section(0.04, 0.04), rectangle_section(0.03, 0.03)
    forces = np.repeat([-20, -1], 5)
    stepped = checked([strong, weak], 240, length=2, n=forces)["compression"]
    assert stepped.capacity == near(checked(weak, 240, length=2, n=-20)["compression"].capacity)
    stepped = checked([H450, h(450, 150, 9, 10, 18)], 240, length=8, my=np.repeat([50, 1], 5))["ltb"]
    assert stepped.capacity < 0.6 * checked(H450, 240, length=8, my=50)["ltb"].capacity


def test_a_short_weak_part_lowers_the_buckling_load_a_little_more_than_theory():
    """Timoshenko's stepped strut, with half the inertia over its middle ninth."""
    strong, weak = rectangle_section(0.04, 0.04), rectangle_section(0.04 / 2**0.25, 0.04 / 2**0.25)
    exact = brentq(lambda k: np.tan(4 * k / 9) * np.tan(2**0.5 * k / 18) - 2**-0.5, 2, 3.1) ** 2 / np.pi**2
    check = checked([strong] * 4 + [weak] + [strong] * 4, 240, length=3, n=np.repeat([-5] + [-1] * 8, 5))
    assert 0.95 * exact < (3 / steps(check["compression"])["Lkz"]) ** 2 < exact


@pytest.mark.parametrize(
    ("details", "divisor"),
    [
        ({}, 800),
        ({"free_end": 1}, 300),
        ({"settings": {"urban_footways": True}}, 1000),
        ({"settings": {"urban_footways": True}, "free_end": 0}, 375),
        ({"traffic": "rail", "role": Role.GIRDER}, 800),
        ({"traffic": "rail", "role": Role.CHORD}, 1000),
        ({"traffic": "pedestrian", "settings": {"deflection_divisor": 400}}, 400),
    ],
)
def test_deflection_limits(details, divisor):
    assert checked(H450, 240, length=6, sag=0.001, **details)["deflection"].capacity == near(6 / divisor)


@pytest.mark.parametrize("standard", ["T-03", "PPBBI"])
def test_the_remedy_is_the_lightest_stock_section_that_passes(standard):
    under = partial(checked, fy=240, standard=standard, length=5, n=-300, my=150 * UNIFORM_LOAD, vz=120)
    lightest = next(s for s in load_mappings().steel_table() if set(statuses(under(s)).values()) == {"pass"})
    failures = [check for check in under(H200).values() if check.status == "fail"]
    assert failures
    assert all(check.remedy.startswith(f"{lightest.label} is the lightest") for check in failures)


def test_the_remedy_for_a_sagging_beam_is_stiff_enough():
    remedy = checked(H450, 240, role=Role.STRINGER, length=6, my=10, sag=0.015)["deflection"].remedy
    stiff = next(s for s in load_mappings().steel_table() if s.iy >= 2 * H450.iy)
    assert remedy.startswith(stiff.label)


def test_the_remedy_says_so_where_no_section_will_do():
    assert checked(H200, 240, my=9000)["flexure"].remedy.startswith("No section")


def test_omissions_concern_the_structure_at_hand():
    truss, beam = (
        " ".join(PACK.omissions(context_of(H200, 240, role=role))) for role in (Role.CHORD, Role.GIRDER)
    )
    assert "Welds" in truss
    assert ("Gusset" in truss, "Gusset" in beam, "Slip" in truss) == (True, False, False)
