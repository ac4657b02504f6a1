"""Caps, footings, walls, corbels and precast ties, through an IFC file."""

import numpy as np
import pytest
from concrete.bench import step
from concrete.built import NO_TRAFFIC, checks_of, given, load, mats

from ifccheck.model.results import Status
from ifccheck_samples.writer import Bridge, circle, rectangle

PHI = NO_TRAFFIC + "[concrete]\nshear_phi = 0.75\n"
CAP_RULES = ("cap.flexure", "cap.shear", "cap.punching_column", "cap.punching_pile")
WALL = '[[concrete.walls]]\nname = "Wall"\nretains = "{} m"\nfill_weight = "18 kN/m3"\nsurcharge = "0 kPa"\n'


def near(value):
    return pytest.approx(value, rel=0.005)


def pier(size, column, piles=(), diameter=0.6):
    bridge, (x, y, depth) = Bridge(), size
    bridge.block(
        "Cap", (-x / 2, -y / 2, -depth), (x / 2, y / 2, 0), "fc 29.05 MPa", name="Cap", ifc_class="IfcFooting"
    )
    bridge.member("Column", (0, 0, 0), (0, 0, 5), column, "K-350", name="Column")
    for place in piles:
        bridge.member(
            f"P{place}", (*place, -12), (*place, -depth), circle(diameter), "K-350", ifc_class="IfcPile"
        )
    return bridge


FOUR_PILES = [(x, y) for x in (-2, 2) for y in (-2, 2)]


@pytest.mark.parametrize(("force", "status"), [(3000, Status.PASS), (12000, Status.FAIL)])
def test_a_cap_on_four_piles(tmp_path, force, status):
    project = PHI + load("Column", force, (0, 0, 5)) + mats("Cap", "D30-150", outer="along")
    check = checks_of(tmp_path, pier((5.5, 5.5, 0.97), rectangle(1, 1), FOUR_PILES), project)
    assert [check("Cap", rule).status for rule in CAP_RULES] == [status] * 4
    column, cap = 1.3 * (force * 1e3 + 25e3 * 5), 25e3 * 0.97 * 5.5**2
    assert check("Cap", "cap.punching_column").demand == near(column)
    if status is Status.FAIL:
        relief = 0.75 * cap * 2.25 / 5.5 * 2.25 / 2
        assert check("Cap", "cap.flexure").demand == near((column + 1.3 * cap) / 2 * 1.5 - relief)
    # The worked example of a corner pile, with d = 900 mm and edges of 750 mm.
    pile = check("Cap", "cap.punching_pile")
    assert (step(pile, "bo"), pile.capacity) == near((2.6781, 3247.7e3))


def test_a_footing_takes_the_pressure_of_the_ground(tmp_path):
    project = PHI + load("Column", 3000, (0, 0, 5)) + mats("Cap", "D19-100")
    check = checks_of(tmp_path, pier((4, 4, 0.7), rectangle(0.6, 0.6)), project)("Cap", "cap.flexure")
    pressure = 1.3 * (3000e3 + 25e3 * 0.36 * 5) / 16 + (1.3 - 0.75) * 25e3 * 0.7
    assert check.demand == pytest.approx(pressure * 4 * 1.7**2 / 2, rel=0.01)


def test_without_bars_a_cap_says_how_many_it_needs(tmp_path):
    bridge = pier((5.5, 5.5, 1), rectangle(1, 1), FOUR_PILES)
    check = checks_of(tmp_path, bridge, PHI + load("Column", 3000, (0, 0, 5)))("Cap", "cap.flexure")
    assert (check.status, check.need.cause) == (Status.NOT_CHECKED, "concrete-cap-bars")
    assert step(check, "As,req") == pytest.approx(3518e3 / (0.8 * 400e6 * 0.88) / 5.5, rel=0.03)


def test_a_narrow_cap_on_three_piles(tmp_path):
    """The worked examples of flexure and shear, with d = 1898 mm."""
    bridge = pier((9, 2, 2), rectangle(1, 1), [(-3.5, 0), (0, 0), (3.5, 0)], 1.0)
    bars = given("Cap", 'fc = "35 MPa"', top="none", bottom="20D32", links="5D16-200").replace(
        "40 mm", "70 mm"
    )
    check = checks_of(tmp_path, bridge, PHI + load("Column", 6000, (0, 0, 5)) + bars)
    bending, shear = check("Cap", "cap.flexure"), check("Cap", "cap.shear")
    assert (step(bending, "Mn"), bending.capacity, step(bending, "As")) == near((11864e3, 9491.1e3, 16085e-6))
    assert (step(shear, "Vc"), step(shear, "Vs"), shear.capacity) == near((3742.9e3, 3816.2e3, 5669.3e3))


def test_the_least_steel_of_a_cap(tmp_path):
    bridge = pier((8, 6, 1), rectangle(1, 1), FOUR_PILES)
    bars = mats("Cap", "D25-100", 'fc = "35 MPa"', bottom="D22-175", outer="along").replace("40 mm", "50 mm")
    check = checks_of(tmp_path, bridge, PHI + load("Column", 3000, (0, 0, 5)) + bars)("Cap", "cap.flexure")
    assert (check.status, check.capacity, check.demand) == (Status.FAIL, near(13033e-6), near(14085e-6))


def wall(thickness, height):
    bridge = pier((6, 5, 1), rectangle(0.5, 0.5), FOUR_PILES)
    bridge.block(
        "Wall", (-3, 1, 0), (3, 1 + thickness, height), "fc 35 MPa", name="Wall", ifc_class="IfcWall"
    )
    return bridge


def faces(vertical, horizontal, extra=""):
    bars = {
        "vertical": vertical,
        "horizontal": horizontal,
        "vertical_front": "none",
        "horizontal_front": "none",
    }
    return given("Wall", extra, outer="across", **bars).replace("40 mm", "50 mm")


def test_a_wall_under_earth_pressure(tmp_path):
    """The worked example of a stem, with d = 939 mm."""
    check = checks_of(tmp_path, wall(1.0, 11), PHI + WALL.format(11) + faces("D22-50", "D25-150"))(
        "Wall", "wall.flexure_shear"
    )
    assert (check.status, step(check, "As") / 6, check.capacity / 6) == (
        Status.PASS,
        near(7602.7e-6),
        near(2160.1e3),
    )
    assert check.demand / 6 == near(1.25 * 18e3 / 3 * 11**3 / 6)


def test_a_short_wall_is_governed_by_shear(tmp_path):
    check = checks_of(tmp_path, wall(1.0, 3), PHI + WALL.format(3) + faces("D22-50", "D25-150"))(
        "Wall", "wall.flexure_shear"
    )
    assert (check.demand / 6, check.capacity / 6) == near((1.25 * 18e3 / 3 * 3**2 / 2, 694.4e3))


def test_the_least_steel_of_a_back_wall(tmp_path):
    check = checks_of(tmp_path, wall(0.5, 1.3), PHI + faces("D19-175", "D19-200", "precast = true"))
    ratio = check("Wall", "wall.ratio")
    assert (ratio.status, ratio.ratio, step(ratio, "ρ")) == (Status.PASS, near(0.88174), near(0.0028353))
    assert check("Wall", "wall.flexure_shear").need.cause == "concrete-wall-loads"
    assert check("Wall", "precast.ties").need.cause == "concrete-joint-bars"


def test_a_thin_wall_fails(tmp_path):
    project = (
        PHI + WALL.format(5) + faces("D10-400", "D10-400") + given("Wall", "precast = true", joint="1D32")
    )
    check = checks_of(tmp_path, wall(0.3, 5), project)
    assert {check("Wall", rule).status for rule in ("wall.flexure_shear", "wall.ratio", "precast.ties")} == {
        Status.FAIL
    }


@pytest.mark.parametrize(
    ("joint", "status", "ratio"), [("20D32", Status.PASS, 0.1709), ("4D16", Status.FAIL, 3.418)]
)
def test_ties_of_a_precast_column(tmp_path, joint, status, ratio):
    project = PHI + given("Column", "precast = true", joint=joint)
    check = checks_of(tmp_path, pier((3, 3, 1), circle(1.0)), project)("Column", "precast.ties")
    assert (check.status, check.demand, check.ratio) == (status, near(1099.6e3), near(ratio))


def ledges():
    bridge = Bridge()
    for x, way in ((0, 1), (10, -1)):
        bridge.member(f"Head {x}", (x, -3, 5), (x, 3, 5), rectangle(2.0, 0.8), "K-500")
        bridge.block(
            f"Corbel {x}",
            (x + 0.4 * way, -1, 4.2),
            (x + 0.8 * way, 1, 4.8),
            "fc 50 MPa",
            name="Corbel",
            ifc_class="IfcMember",
        )
        for y in (-2.5, 2.5):
            bridge.member(f"Post {x} {y}", (x, y, 0), (x, y, 4), rectangle(0.8, 0.8), "K-500")
    bridge.member("Girder", (0.4, 0, 5.4), (9.6, 0, 5.4), rectangle(1.2, 0.6), "K-500", name="Girder")
    return bridge


@pytest.mark.parametrize(
    ("top", "ties", "status"), [("D25-100", "30D16", Status.PASS), ("D13-200", "none", Status.FAIL)]
)
def test_a_corbel_takes_the_end_shear_of_its_girder(tmp_path, top, ties, status):
    project = PHI + load("Girder", 1000, (5, 0, 6)) + given("Corbel", top=top, ties=ties)
    check = checks_of(tmp_path, ledges(), project)
    strength, closed = check("Corbel 0", "corbel.strength"), check("Corbel 10", "corbel.ties")
    assert (strength.status, closed.status) == (status, status)
    assert step(strength, "Vu") == pytest.approx(1.3 * (1000e3 + 25e3 * 0.72 * 9.2) / 2, rel=0.02)
    assert (step(strength, "av"), step(strength, "b")) == near((0.2, 1.4))


def test_modelled_corbel_bars_count_only_if_they_are_anchored(tmp_path):
    bridge, offsets = ledges(), np.outer(np.arange(-0.95, 1, 0.1), (0, 1, 0))
    hooked = [(-0.3, 0, 4.4), (-0.3, 0, 4.74), (0.75, 0, 4.74), (0.75, 0, 4.4)]
    bridge.bars("Hooked", hooked, 0.02, "BjTD 40", offsets=offsets)
    bridge.bars("Straight", [(10.3, 0, 4.74), (9.25, 0, 4.74)], 0.02, "BjTD 40", offsets=offsets)
    check = checks_of(tmp_path, bridge, PHI + load("Girder", 1000, (5, 0, 6)))
    assert [check(mark, "corbel.strength").status for mark in ("Corbel 0", "Corbel 10")] == [
        Status.PASS,
        Status.FAIL,
    ]
