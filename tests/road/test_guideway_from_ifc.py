from itertools import pairwise

import numpy as np
import pytest
from road.underpass import NO_TRAFFIC, checked

from ifccheck_samples.writer import Bridge, rectangle

PROJECT = NO_TRAFFIC + "[guideway]\n"
BEAM = {"name": "Guideway beam", "ifc_class": "IfcBeam"}


def on_posts(bridge, tops):
    for number, (x, y, z) in enumerate(tops):
        bridge.member(f"C{number}", (x, y, -8), (x, y, z), rectangle(1.2, 1.2), "K-400", name="Column")
    return bridge


def chords(points):
    bridge = Bridge()
    for number, (start, end) in enumerate(pairwise(points)):
        bridge.member(f"G{number}", start, end, rectangle(1.8, 0.8), "K-600", **BEAM)
    return on_posts(bridge, np.subtract(points, (0, 0, 0.9)))


@pytest.mark.parametrize(("radius", "status"), [(75, "pass"), (50, "fail")])
def test_a_beam_curved_in_plan(tmp_path, radius, status):
    bridge, turn = Bridge(), np.linspace(0, 20 / radius, 41)
    inner, middle, outer = (
        np.column_stack([r * np.sin(turn), r * np.cos(turn), 0 * turn])
        for r in radius + np.array([-0.4, 0, 0.4])
    )
    bridge.prism("G", np.vstack([inner, outer[::-1]]), (0, 0, 1.8), "K-600", **BEAM)
    check = checked(tmp_path, on_posts(bridge, middle[[1, -2]]), PROJECT)[1]["G", "guideway.radius"]
    assert (check.status, check.demand, check.capacity) == (status, 60, pytest.approx(radius, rel=0.01))


def test_a_tight_crest(tmp_path):
    bridge, s = Bridge(), np.linspace(0, 40, 81)
    top = np.column_stack([s, 0 * s - 0.4, 1.8 + 0.03 * s - 0.05 * s**2 / 80])
    bridge.prism("G", np.vstack([top, top[::-1] - (0, 0, 1.8)]), (0, 0.8, 0), "K-600", **BEAM)
    found = checked(tmp_path, on_posts(bridge, [(0.6, 0, 0.02), (39.4, 0, 0.21)]), PROJECT)[1]
    check = found["G", "guideway.radius"]
    assert (check.status, check.demand, check.capacity) == ("fail", 1000, pytest.approx(800, rel=0.01))
    check_at = found["G", "guideway.gradient"].point[0]
    assert check_at < 1.5
    assert found["G", "guideway.gradient"].demand == pytest.approx(3 - 100 * check_at / 800, abs=0.03)


def test_a_haunch_is_no_curve(tmp_path):
    bridge = Bridge()
    side = [(0, 1.8), (20, 1.8), (20, -0.6), (16, 0), (4, 0), (0, -0.6)]
    bridge.prism("G", [(x, -0.4, z) for x, z in side], (0, 0.8, 0), "K-600", **BEAM)
    found = checked(tmp_path, on_posts(bridge, [(0.6, 0, -0.5), (19.4, 0, -0.5)]), PROJECT)[1]
    assert [found["G", rule].ratio for rule in ("guideway.radius", "guideway.gradient")] == [0, 0]


def test_straight_beams_that_meet_at_an_angle_are_chords(tmp_path):
    points = [(50 * np.sin(a), 50 * np.cos(a), 0) for a in (0, 0.2, 0.4)]
    found = checked(tmp_path, chords(points), PROJECT)[1]
    assert [found[mark, "guideway.radius"].capacity for mark in ("G0", "G1")] == pytest.approx(
        [50, 50], rel=0.02
    )


@pytest.mark.parametrize(
    ("rise", "limit", "status"),
    [(1.1, "", "pass"), (-1.4, "", "fail"), (1.1, 'steepest_gradient = "5 %"', "fail")],
)
def test_gradient(tmp_path, rise, limit, status):
    check = checked(tmp_path, chords([(0, 0, 0), (12, 16, rise)]), PROJECT + limit)[1][
        "G0", "guideway.gradient"
    ]
    assert (check.status, check.demand) == (status, pytest.approx(abs(rise) * 5, abs=0.01))


def test_only_a_monorail_has_a_guideway(tmp_path):
    bridge = chords([(0, 0, 0), (20, 0, 0)])
    assert not checked(tmp_path, bridge, NO_TRAFFIC)[1]
    assert len(checked(tmp_path, bridge, '[traffic]\nkind = "monorail"\ncars = 1')[1]) == 2
