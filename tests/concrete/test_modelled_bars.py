"""Bars cut from the model, in a 10 m beam of 400 x 800 mm and 30 MPa."""

import numpy as np
import pytest
from concrete.bench import circle, rectangle, run, step

from ifccheck.model.elements import BarGroup
from ifccheck.model.results import Status
from ifccheck.model.roles import Role

BEAM = rectangle(0.4, 0.8)
NOTATION = "top = '2D25', bottom = '4D25', links = 'D10-150', cover = '40 mm', fy = '400 MPa'"
LEVEL, EDGE = 0.3375, 0.1375
BAR = np.pi * 0.025**2 / 4
DEVELOPMENT = 3 / 5 * 400 / 30**0.5 * 0.025  # 1.095 m


def straight(ys, z, start=0.04, end=9.96, diameter=0.025, fy=400e6):
    paths = tuple(np.array([[start, y, z], [end, y, z]]) for y in ys)
    return BarGroup(f"{ys}{z}{start}", paths, diameter, fy)


def hoops(places, corners=((-1, 1), (-1, -1), (1, -1), (1, 1), (-1, 1)), fy=400e6):
    paths = tuple(np.array([(x, 0.155 * y, 0.355 * z) for y, z in corners]) for x in places)
    return BarGroup(f"hoops{places[0]}", paths, 0.010, fy)


TOP, CORNERS = straight([-EDGE, EDGE], LEVEL), straight([-EDGE, EDGE], -LEVEL)
INNER = [-EDGE / 3, EDGE / 3]
HOOPS = hoops(np.arange(0.05, 10, 0.15))


def beam(*groups, bars="", load=30, **forces):
    uniform = {"my": lambda x: load * x * (10 - x) / 2, "vz": lambda x: load * (5 - x)}
    return run(BEAM, 30, bars, modelled=groups, **(uniform | forces))


def test_a_full_cage_gives_what_its_notation_gives():
    modelled, written = beam(TOP, CORNERS, straight(INNER, -LEVEL), HOOPS), beam(bars=NOTATION)
    for rule in ("beam.flexure", "beam.shear", "beam.hoop_spacing", "beam.bar_spacing"):
        assert modelled[rule].ratio == pytest.approx(written[rule].ratio, rel=0.02), rule
    assert {check.status for check in modelled.values()} == {Status.PASS}


@pytest.mark.parametrize(("start", "status"), [(0.8, Status.PASS), (2.5, Status.FAIL)])
def test_bars_cut_off_too_early_fail_there(start, status):
    check = beam(TOP, CORNERS, straight(INNER, -LEVEL, start, 10 - start), HOOPS)["beam.flexure"]
    assert check.status is status
    assert status is Status.PASS or 2.5 <= min(check.position, 10 - check.position) <= 3.5


@pytest.mark.parametrize(("lap", "status"), [(0.0, Status.FAIL), (0.5, Status.FAIL), (1.5, Status.PASS)])
def test_a_lap_needs_its_length(lap, status):
    ys = np.linspace(-EDGE, EDGE, 4)
    halves = straight(ys, -LEVEL, end=5.1 + lap / 2), straight(ys, -LEVEL + 0.025, start=5.1 - lap / 2)
    assert beam(TOP, *halves, HOOPS)["beam.flexure"].status is status


def test_a_straight_end_develops_in_proportion_and_a_hook_sooner():
    def developed(bottom):
        check = beam(bottom, HOOPS, my=lambda x: 300.0 * (x == 0.5))["beam.flexure"]
        assert check.position == 0.25
        return step(check, "Ast") / (2 * BAR)

    # Shares are rounded down to twentieths.
    assert -0.05 < developed(CORNERS) - 0.21 / DEVELOPMENT <= 0
    hooked = tuple(np.vstack([np.add(path[0], (0, 0, 0.3)), path]) for path in CORNERS.paths)
    assert -0.05 < developed(BarGroup("hooked", hooked, 0.025, 400e6)) - 0.2225 / (2.5 / 30**0.5) <= 0


def test_stirrup_zones_count_where_they_are():
    ends = hoops(np.arange(0.05, 3, 0.15)), hoops(np.arange(9.95, 7, -0.15))
    checks = beam(TOP, CORNERS, *ends, hoops(np.arange(3.5, 7, 0.6)))
    assert (checks["beam.hoop_spacing"].status, checks["beam.hoop_spacing"].demand) == (Status.FAIL, 0.6)
    assert beam(TOP, CORNERS, ends[0], load=50)["beam.shear"].position > 9


def test_open_stirrups_do_not_resist_torsion():
    open_topped = hoops(np.arange(0.05, 10, 0.15), corners=((-1, 1), (-1, -1), (1, -1), (1, 1)))
    assert beam(TOP, CORNERS, open_topped, t=30)["beam.torsion_transverse"].status is Status.NOT_CHECKED
    assert beam(TOP, CORNERS, HOOPS, t=30)["beam.torsion_transverse"].status is Status.PASS


def test_bars_outside_the_concrete_or_exported_twice_add_nothing():
    twice = BarGroup("again", tuple(path[::-1] for path in CORNERS.paths), 0.025, 400e6)
    check = beam(CORNERS, twice, straight(INNER, -0.5), HOOPS)["beam.flexure"]
    assert step(check, "Ast") == pytest.approx(2 * BAR)


def test_bars_with_no_grade_ask_for_one_and_never_take_a_higher_one():
    assert beam(straight(INNER, -LEVEL, fy=None))["beam.flexure"].need.cause == "concrete-bar-grade"
    assert step(beam(CORNERS, bars="fy = '500 MPa'")["beam.flexure"], "fy") == 400e6


def test_the_project_file_overrides_modelled_bars():
    assert beam(CORNERS, bars=NOTATION)["beam.flexure"].ratio == pytest.approx(
        beam(bars=NOTATION)["beam.flexure"].ratio
    )


def test_a_modelled_spiral_is_recognised():
    turns = np.linspace(0, 48.5, 97 * 8 + 1)
    helix = np.column_stack(
        [0.05 + 0.06 * turns, *(0.2535 * f(2 * np.pi * turns + 0.1) for f in (np.cos, np.sin))]
    )
    angles = np.arange(12) * np.pi / 6
    main = tuple(np.array([[x, 0.23 * np.cos(a), 0.23 * np.sin(a)] for x in (-1.5, 4.5)]) for a in angles)
    cage = BarGroup("spiral", (helix,), 0.013, 400e6), BarGroup("main", main, 0.025, 400e6)
    checks = run(circle(0.6), 30, role=Role.COLUMN, length=3.0, modelled=cage, n=-2000)
    assert step(checks["column.spiral"], "s") == pytest.approx(0.06, rel=0.01)
    assert checks["column.spiral"].status is Status.PASS
    squash = 0.85 * 30e6 * (np.pi * 0.09 - 12 * BAR) + 400e6 * 12 * BAR
    assert checks["column.axial_bending"].capacity == pytest.approx(0.85 * 0.70 * squash, rel=0.002)


def test_a_modelled_mat_gives_its_area_per_metre():
    mat = straight(np.arange(-3, 3, 0.15), -0.077, -1, 11, diameter=0.016)
    across = BarGroup("across", tuple(path[:, [1, 0, 2]] + (0, 0, 0.016) for path in mat.paths), 0.016, 400e6)
    check = run(rectangle(1.0, 0.25), 30, role=Role.DECK, modelled=(mat, across), my=50)["slab.flexure"]
    assert (step(check, "As"), step(check, "d")) == pytest.approx((1340.4e-6, 0.202), rel=0.002)
