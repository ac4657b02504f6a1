"""Worked examples for slabs, corbels and caps, to 0.5 %. More are among the tests that use an IFC file."""

import numpy as np
import pytest
import shapely
from concrete.bench import rectangle, run, step

from ifccheck.model.results import Status
from ifccheck.model.roles import Role
from ifccheck_rules.concrete import cracking, punching
from ifccheck_rules.concrete.bodies import corbels
from ifccheck_rules.concrete.slabs import detailing, plate, service

TONNE = 9.80665e3


def near(value):
    return pytest.approx(value, rel=0.005)


def slab(thickness, fc, cover, along, across="none", fy=400, top="none", **options):
    faces = f"bottom = '{along}', bottom_across = '{across}', top = '{top}', top_across = 'none'"
    given = f"{faces}, outer = 'along', cover = '{cover} mm', fy = '{fy} MPa'"
    return run(rectangle(1.0, thickness), fc, given, role=Role.DECK, length=1.5, **({"my": 20} | options))


def test_thickness():
    check = slab(0.2, 35, 40, "D16-200")["slab.thickness"]
    assert (check.status, check.demand, check.ratio) == (Status.PASS, 0.2, 1.0)
    assert service.stiff_thickness(1.5, 2, 400e6) == near(0.053571)


def test_dead_load_moments():
    sagging, hogging = 0.832 * 1.5**2 * np.array(plate.dead_coefficients([1.5] * 4))
    assert (sagging, hogging, plate.POISSON * sagging) == near((0.14976, 0.2003, 0.029952))


@pytest.mark.parametrize(
    ("u", "v", "poisson", "expected"),
    [(0.75, 0.45, 0.0, (0.14772, 0.092697, 0.2047)), (0.8, 0.5, 0.2, (0.15907, 0.1141, 0.19474))],
)
def test_wheel_moments(u, v, poisson, expected):
    places = np.linspace(0, 1, 51)
    main, square = plate.wheel_sagging(places, u / 1.5, v / 1.5, poisson=poisson)
    assert (main.max(), square.max(), plate.wheel_hogging(places, u / 1.5, v / 1.5).max()) == near(expected)


def test_hogging_in_an_end_panel():
    assert plate.wheel_hogging(np.linspace(0, 1, 51), 0.8 / 1.5, 0.5 / 1.5, end=True).max() == near(0.22152)


def test_two_patches_end_to_end_are_one_long_patch():
    place, halves = np.array([0.4]), [(-0.15, 0.5), (0.15, 0.5)]
    assert np.array(plate.wheel_sagging(place, 0.3, 0.3, halves)) == pytest.approx(
        np.array(plate.wheel_sagging(place, 0.3, 0.6))
    )
    assert plate.wheel_hogging(place, 0.3, 0.3, halves) == pytest.approx(plate.wheel_hogging(place, 0.3, 0.6))


def test_strength_of_a_footway_cantilever():
    moment, shear = 0.62738 * 9.80665, 1.0695 * 9.80665
    checks = slab(0.155, 35, 42, "none", top="D12-100", my=-moment, vz=shear, settings="shear_phi = 0.75")
    assert (checks["slab.flexure"].capacity, checks["slab.flexure"].ratio) == near((35973, 0.17103))
    assert checks["slab.shear"].capacity == near(79128)


def test_steel_deck():
    sheet = "name = '*', rib_height = '45 mm', composite = true, ribs = 'along'"
    sheet += ", area = '1329.71 mm2', fy = '320 MPa'"
    check = slab(0.2, 35, 40, "none", my=25.745, settings=f"steel_decks = [{{{sheet}}}]")["slab.steel_deck"]
    assert (step(check, "dp"), step(check, "a"), check.capacity, check.ratio) == near(
        (0.1775, 0.014303, 57988, 0.44397)
    )


def test_ratio():
    check = slab(0.2, 50, 40, "D22-100")["slab.ratio"]
    assert [step(check, symbol) for symbol in ("ρ", "ρmin", "ρmax")] == near([0.025512, 0.0025, 0.03381])
    assert check.status is Status.PASS


def test_distribution():
    needed = detailing.distribution_share(1.5, across_traffic=True) * 1005.3
    assert (needed, needed / 884.88) == near((673.56, 0.76118))


def test_shrinkage():
    check = slab(0.155, 35, 40, "D8-200", "D8-200", fy=240)["slab.shrinkage"]
    assert (check.status, check.demand, check.ratio) == (Status.FAIL, near(387.5e-6), near(1.5418))


def test_spacing():
    check = slab(0.2, 35, 40, "D16-200")["slab.spacing"]
    assert (check.capacity, check.ratio) == near((0.4, 0.5))


def test_crack_control():
    check = slab(0.2, 50, 40, "D22-100", my=140)["slab.crack"]
    assert [step(check, symbol) for symbol in ("z", "w", "s,max")] == near([19.302e6, 0.25479e-3, 0.29583])
    assert check.ratio == near(0.77208)


def test_cracks_in_a_beam_depend_on_its_service_stress():
    def crack(moment):
        bars = "top = '2D25', bottom = '2D32', links = 'D13-150', cover = '60 mm', fy = '400 MPa'"
        return run(rectangle(0.6, 0.8), 30, bars, my=moment)["slab.crack"].status

    assert (crack(60), crack(250)) == (Status.PASS, Status.FAIL)


def test_punching_under_a_wheel():
    strength = 0.75 * punching.punching_strength(35e6, 2.204, 0.101, 600 / 300, 40)
    assert (strength, 16 * TONNE / strength) == near((315.49e3, 0.49734))


def test_deflection():
    found = service.sag(
        29.05e6, 0.2, 0.16, 1340.4e-6, 0.004 * 0.16, 1.5, 6.6e3 * 1.5**2 / 8, 157.5e3 * 1.5 / 4
    )
    values = {line.symbol: line.values for line in found.lines}
    assert [values[s] for s in ("Mcr", "Ma", "Ie", "λ")] == near([25152, 60919, 204.58e-6, 1.6667])
    assert (found.live, found.total, found.live / (1.5 / 800)) == near((2.1369e-3, 2.3607e-3, 1.1397))
    assert cracking.cracked(29.05e6, 1.0, 0.16, 1340.4e-6)[1] == near(169.59e-6)


def test_corbel():
    found = corbels.design(50e6, 400e6, (2.0, 0.6, 0.52, 0.2), 900e3, 0.0, 1.4)
    values = {line.symbol: line.values for line in found.lines}
    assert [values[s] for s in ("Mu", "An", "Af", "Avf")] == near([194.4e3, 600e-6, 1253.3e-6, 2142.9e-6])
    assert (found.main, found.most_shear, found.ties) == near((5200e-6, 4290e3, 2300e-6))


@pytest.mark.parametrize(
    ("column", "cap", "depth", "fc", "perimeter", "strength"),
    [
        ((4, 2), (19.2, 10.2), 1.74, 29.05e6, 18.96, 4532.9 * TONNE),
        ((1.6, 1.6), (4.5, 2), 1.898, 35e6, 4, 11229e3),
    ],
)
def test_punching_by_a_column(column, cap, depth, fc, perimeter, strength):
    column, cap = (shapely.box(-x / 2, -y / 2, x / 2, y / 2) for x, y in (column, cap))
    ring = next(punching.perimeters(column, depth, cap))
    nominal = punching.punching_strength(fc, ring.length, depth, punching.aspect_of(column), ring.alpha)
    assert (ring.length, 0.75 * nominal) == near((perimeter, strength))
