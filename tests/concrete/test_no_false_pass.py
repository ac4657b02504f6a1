"""What must lower a strength, and what must stop a check."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from concrete.bench import rectangle, run, step

from ifccheck.model.results import Status
from ifccheck.model.roles import Role
from ifccheck.project.bars import Bars
from ifccheck_rules.concrete.layout import bar_section

COMMON = "cover = '40 mm', grade = 'BjTS 420'"
BEAM = f"top = '2D25', bottom = '4D25', links = 'D10-150', {COMMON}"
COLUMN = f"main = '8D25', links = 'D10-100', {COMMON}"
SLAB = f"top = 'D13-200', bottom = 'D16-150', top_across = 'D13-200', bottom_across = 'D16-150', {COMMON}"


def beam(bars=BEAM, fc=30, **forces):
    return run(rectangle(0.4, 0.8), fc, bars, **forces)


def column(length, bars=COLUMN, **forces):
    return run(rectangle(0.5, 0.5), 30, bars, role=Role.COLUMN, length=length, **forces)


def slab(bars=SLAB, **forces):
    return run(rectangle(1.0, 0.25), 30, bars, role=Role.DECK, **forces)


@pytest.mark.parametrize("extra", [{"n": 400}, {"mz": 150}, {"n": -5500}, {"n": 2000}])
def test_axial_force_and_sideways_bending_count_in_a_beam(extra):
    assert beam(my=420)["beam.flexure"].status is Status.PASS
    assert beam(my=420, **extra)["beam.flexure"].status is Status.FAIL


def test_light_compression_does_not_help():
    assert beam(my=420, n=-200)["beam.flexure"].ratio == pytest.approx(beam(my=420)["beam.flexure"].ratio)
    assert slab(my=60, n=-200)["slab.flexure"].ratio == pytest.approx(slab(my=60)["slab.flexure"].ratio)


def test_tension_off_the_line_of_the_bars_fails_without_any_moment():
    one_sided = BEAM.replace("'2D25'", "'none'")
    assert beam(one_sided, n=400)["beam.flexure"].status is Status.FAIL
    assert beam(one_sided, n=400, my=135)["beam.flexure"].status is Status.PASS
    assert slab(SLAB.replace("top = 'D13-200'", "top = 'none'"), n=400)["slab.flexure"].status is Status.FAIL


def test_twisting_adds_to_both_faces_of_a_slab():
    assert slab(my=40, t=20)["slab.flexure"].demand == pytest.approx(60e3)
    twisted = slab(t=-30)["slab.flexure"]
    assert (twisted.demand, twisted.unit) == (pytest.approx(30e3), "N*m/m")
    assert "top bars" in twisted.message


def test_a_slab_that_holds_in_bending_can_fail_in_shear():
    strength = 0.7 * 30**0.5 / 6 * 0.186e3
    assert slab(my=10, vz=1.01 * strength)["slab.shear"].ratio == pytest.approx(1.01)
    assert slab(my=10, vz=1.01 * strength)["slab.flexure"].status is Status.PASS


def test_a_slender_column_is_magnified_then_refused():
    critical = np.pi**2 * 0.4 * 4700e6 * 30**0.5 * 0.5**4 / 12 / 2 / 10**2
    assert column(3, n=-1500, my=150)["column.axial_bending"].status is Status.PASS
    slender = column(10, n=-1500, my=150)["column.axial_bending"]
    assert slender.status is Status.FAIL
    assert step(slender, "Muy") == pytest.approx(150e3 / (1 - 1500e3 / (0.75 * critical)))
    assert column(10, n=-1900)["column.axial_bending"].status is Status.FAIL  # by the least eccentricity
    assert column(12, n=-2000)["column.axial_bending"].capacity == pytest.approx(0.75 * critical / 1.2**2)
    too_slender = column(15, n=-100)
    assert too_slender["column.slenderness"].status is Status.FAIL
    assert too_slender["column.axial_bending"].status is Status.NOT_CHECKED


def test_missing_grade_and_bars_are_both_asked_for():
    needs = {check.need.cause for check in beam("", fc=None, my=100).values()}
    assert needs == {"concrete-grade", "concrete-beam-bars"}


@pytest.mark.parametrize(
    ("left_out", "rule", "cause"),
    [
        ("cover = '40 mm', ", "beam.flexure", "concrete-cover"),
        (", grade = 'BjTS 420'", "beam.flexure", "concrete-bar-grade"),
        ("BjTS 420", "beam.flexure", "concrete-bar-grade"),
        ("top = '2D25', ", "beam.flexure", "concrete-beam-bars"),
        ("links = 'D10-150', ", "beam.shear", "concrete-links"),
    ],
)
def test_nothing_is_guessed(left_out, rule, cause):
    check = beam(BEAM.replace(left_out, ""), my=100)[rule]
    assert (check.status, check.need.cause) == (Status.NOT_CHECKED, cause)


def test_without_bars_the_steel_needed_is_still_reported():
    resistance = 420e3 / (0.8 * 0.4 * 0.72**2)
    needed = 0.4 * 0.72 * 0.85 * 30 / 400 * (1 - (1 - 2 * resistance / (0.85 * 30e6)) ** 0.5)
    check = beam("", my=420)["beam.flexure"]
    assert (check.status, check.ratio) == (Status.NOT_CHECKED, None)
    assert [step.value for step in check.steps] == pytest.approx([needed, 0], rel=0.002)
    # 0.52 (0.85 f'c (Ag - Ast) + fy Ast) is 4289 kN at 2 % and 4532 kN at 2.5 %.
    assert step(column(3, "", n=-4400)["column.axial_bending"], "Ast,req") == pytest.approx(0.025 * 0.25)


@pytest.mark.parametrize("name", ["PCI Girder H-160", "Gelagar prategang", "Post-tensioned box"])
def test_a_prestressed_beam_is_not_judged_as_reinforced(name):
    assert not {"beam.flexure", "beam.shear", "beam.ratio"} & beam(name=name, my=1).keys()


def test_a_voided_slab_has_no_concrete_in_its_voids():
    solid = rectangle(1.0, 0.6)
    heavy = SLAB.replace("bottom = 'D16-150'", "bottom = 'D32-75'")
    whole, voided = (
        run(section, 30, heavy, role=Role.DECK, my=500)["slab.flexure"]
        for section in (solid, replace(solid, area=0.2))
    )
    assert voided.capacity < 0.8 * whole.capacity


def test_a_corbel_is_not_taken_for_a_beam():
    assert beam(name="Corbel", length=2.0, my=1) == {}


def test_shear_has_phi_070_unless_set():
    assert step(beam(vz=200)["beam.shear"], "φ") == 0.70


def test_tension_lowers_the_concrete_share_of_shear():
    plain, pulled = (step(beam(vz=250, n=n)["beam.shear"], "Vc") for n in (0, 320))
    assert pulled == pytest.approx(0.7 * plain)


def test_confinement_is_asked_about_only_when_it_matters():
    assert column(3)["column.confinement"].need.cause == "concrete-ductile-piers"
    assert "column.confinement" not in column(3, settings="ductile_piers = false")
    assert column(3, COLUMN.replace("D10-100", "4D13-100"))["column.confinement"].status is Status.PASS


def test_a_special_frame_drops_the_concrete_share_at_hinges():
    assert step(column(3, n=-100, settings="frame = 'special'")["column.shear"], "Vc") == 0


@pytest.mark.parametrize("seed", range(20))
def test_bars_keep_their_number_and_cover_in_any_outline(seed):
    random = np.random.default_rng(seed)
    b, h, flange = random.uniform(0.4, 1.0), random.uniform(0.8, 2.0), random.uniform(0, 1)
    outline = [
        shapely.box(-b / 2, 0, b / 2, h) | shapely.box(-b / 2 - flange, h - 0.25, b / 2 + flange, h),
        shapely.Polygon([(-b / 2, 0), (b / 2, 0), (b, h), (0, h + 0.02), (-b, h)]),
        shapely.LineString([(0, 0), (0, h)]).buffer(b),
    ][seed % 3]
    top, bottom, side, main = (int(count) for count in random.integers(2, 12, 4))
    bars = Bars(top=f"{top}D25", bottom=f"{bottom}D25 + 2D25", side=f"{side}D16", main=f"{4 * main}D19")
    section = bar_section(outline, 30e6, bars, 0.05, 400e6)
    assert len(section.areas) == top + bottom + 2 + 2 * side + 4 * main
    cover = shapely.distance(outline.boundary, shapely.points(section.centres)) - section.diameters / 2
    assert cover.min() > 0.0495
