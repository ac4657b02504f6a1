"""Values recomputed by hand from Indonesian design reports, in tf and m, each within 0.5 %."""

from dataclasses import replace
from importlib.resources import files
from itertools import product
from math import pi, radians

import numpy as np
import pytest
import shapely

from ifccheck_rules.foundations import axial_methods, earth, lateral_methods, spun
from ifccheck_rules.foundations.axial import compression_capacity, uplift_capacity
from ifccheck_rules.foundations.contact import Base
from ifccheck_rules.foundations.groups import efficiency, rigid_cap_shares
from ifccheck_rules.foundations.log_file import read_layers
from ifccheck_rules.foundations.material import cracking_demand
from ifccheck_rules.foundations.settings import Settings
from ifccheck_rules.foundations.shaft import Shaft
from ifccheck_rules.foundations.soil import Log
from ifccheck_rules.foundations.stability import sliding_resistance

TF, KGF_CM2 = 9806.65, 98066.5
PHI = radians(34)
BASE = Base(shapely.box(-2, -3, 2, 3))


def near(value):
    return pytest.approx(value, rel=0.005)


def shaft(diameter, head, tip, installation, **more):
    return Shaft(diameter, pi * diameter**2 / 4, pi * diameter, head, tip, installation, **more)


def site(name):
    return Log(name, read_layers(files("ifccheck_samples") / "soil" / f"site_{name}.csv"))


def in_tf(capacity):
    return capacity.tip / TF, capacity.shaft / TF, capacity.allowable / TF


def working(capacity):
    return {step.symbol: step.value for step in capacity.steps}


def ring_inertia(diameter, wall):
    return pi / 64 * (diameter**4 - (diameter - 2 * wall) ** 4)


def test_earth_pressure():
    ka, kp = earth.active(PHI), earth.passive(PHI)
    assert (ka, kp, earth.at_rest(PHI)) == near((0.28271, 3.5371, 0.44081))
    assert earth.thrust(ka, 1.8, 7.8, 1) == near(15.48)
    assert earth.thrust(ka, 1.8, 7.8, 6) == near(92.882)
    assert earth.thrust(kp, 1.8, 1.4, 6) == near(37.437)


def test_surcharge():
    assert earth.surcharge_thrust(earth.active(PHI), 1.08, 7.8, 6) == near(14.29)


def test_seismic_earth_pressure():
    assert earth.seismic_active(PHI, 0.14) == near(0.36696)
    assert earth.thrust(earth.seismic_increase(PHI, 0.14), 1.8, 7.8, 6) == near(27.679)


@pytest.mark.parametrize(("phi", "kh", "kv"), [(28, 0.1, 0), (34, 0.3, 0.1), (40, 0.5, 0)])
def test_mononobe_okabe_is_the_worst_trial_wedge(phi, kh, kv):
    slopes = np.radians(np.linspace(1, 89, 5000))
    thrusts = (kh + (1 - kv) * np.tan(slopes - radians(phi))) / np.tan(slopes)
    assert (1 - kv) * earth.seismic_active(radians(phi), kh, kv) == pytest.approx(thrusts.max(), rel=1e-4)


def test_sliding():
    resistance = sliding_resistance(342.44, PHI, 0.204, 24)
    assert (resistance, resistance / 147.55) == near((235.87, 1.5986))


def test_the_limit_of_eccentricity():
    assert BASE.kern(0, np.array(-1.0)) == near(0.66667)


@pytest.mark.parametrize(
    ("eccentricity", "most", "least", "contact"), [(0.89905, 34.56, 0, 3.3029), (0.4, 22.829, 5.7073, 4)]
)
def test_base_pressure(eccentricity, most, least, contact):
    plane = BASE.plane(342.44, np.array([-eccentricity, 0]))
    pressures = BASE.pressures(plane).clip(0)
    assert (pressures.max(), pressures.min(), BASE.pressed(plane).area / 6) == near((most, least, contact))


def test_a_load_near_a_corner_presses_a_triangle():
    plane = BASE.plane(100.0, np.array([2 - 0.5, 3 - 0.8]))
    assert BASE.pressures(plane).max() == near(3 * 100 / (8 * 0.5 * 0.8))
    assert BASE.plane(100.0, np.array([2.01, 0])) is None


TWIN = (-3.6, 0, 3.6), (-3.6, -1.2, 1.2, 3.6)


@pytest.mark.parametrize(
    ("grid", "loads", "most", "least"),
    [
        (((-0.9, 0.9), (-1.8, 0, 1.8)), (342.44, 0, 252.63), 103.86, 10.29),
        (TWIN, (1654.06, 814.85, 2203.22), 248.29, 27.386),
        (TWIN, (1517.8, 2716.2, 747.5), 265.61, -12.647),
        (((-3.9, -1.3, 1.3, 3.9), np.arange(-8.4, 8.5, 2.4)), (3030.2, 1640.4, 7353.6), 214.99, -25.607),
    ],
)
def test_pile_loads_under_a_rigid_cap(grid, loads, most, least):
    found = rigid_cap_shares(np.array(list(product(*grid)))) @ (0, 0, *loads, 0)
    assert (found.max(), found.min()) == near((most, least))


def test_spun_pile_table():
    assert spun.rating(1.0, 0.14, "class c").allowable_load == near(550.28 * TF)
    assert spun.rating(1.0, 0.10, "C") is None
    assert spun.rating(0.3, 0.06, "A1") is None


def test_cone():
    found = axial_methods.cone_formula(shaft(0.6, 7.3, 33.8, "bored"), 112 * KGF_CM2, 2546.67 * 980.665)
    assert in_tf(found) == near((0.7 * 316.67, 0.7 * 480.04, 141.1))


def test_meyerhof():
    tip, friction, allowable = in_tf(
        axial_methods.meyerhof_formula(shaft(0.6, 7.3, 33.8, "bored"), 27, 25.727, 3)
    )
    assert (tip + friction, allowable) == near((393.67, 131.22))


def test_meyerhof_from_a_log():
    found = axial_methods.meyerhof(shaft(0.6, 7.3, 33.8, "bored"), site("a"), Settings())
    assert (working(found)["Nb"], working(found)["Ns"], found.allowable / TF) == near((24, 21.249, 112.87))
    assert found.doubt


def test_decourt():
    n_shaft = np.mean([axial_methods.shaft_blows(n) for n in (1, 1, 1, 2, 3, 3, 4, 12, 14, 18.5, 32.5)])
    found = axial_methods.decourt_formula(shaft(0.8, 0, 33, "driven"), 20 * TF, 27.333, n_shaft, (1, 1), 3)
    assert (n_shaft, *in_tf(found)) == near((9, 274.78, 331.75, 202.18))


def test_decourt_from_a_log():
    found = axial_methods.decourt(shaft(0.8, 0, 33, "driven"), site("b"), Settings(reduce_blows=True))
    assert [working(found)[key] for key in ("Np", "K", "Ns")] == near([32.5, 20 * TF, 10.273])
    assert in_tf(found) == near((326.73, 366.94, 231.22))


def test_nakazawa_with_no_cap_on_the_blows():
    qd = axial_methods.precast_bearing((60 + 55.75) / 2, 2, 1)
    found = axial_methods.nakazawa_formula(
        shaft(1, 2, 24, "prebored", weight=22.704 * TF / 22), qd, 161 * TF, 3
    )
    assert (qd / TF, *in_tf(found)) == near((810.25, 636.37, 505.8, 358.02))


def test_nakazawa_from_a_log():
    pile = replace(shaft(1, 2, 24, "prebored"), weight=20.812 * TF / 22, penetration=2)
    found = axial_methods.nakazawa(pile, site("e"), Settings())
    steps = [working(found)[key] for key in ("N1", "N2", "N", "qd", "Σ li fi")]
    assert steps == near([57.5, 51.625, 40, 560 * TF, 164.93 * TF])
    assert in_tf(found) == near((439.82, 518.16, 298.52))


def test_group_efficiency():
    assert efficiency(0.6, 1.8, 2, 3) == near(0.76103)
    assert efficiency(0.8, 2.4, 3, 4) == near(0.70982)


@pytest.mark.parametrize(
    ("soil", "material", "group", "increase", "capacity"),
    [
        (131.22, 233.26, 0.76103, 1, 99.862),
        (298.52, 550.28, 1, 1.5, 447.78),
        (359, 550.28, 1, 1.5, 538.5),
        (400, 550.28, 1, 1.5, 550.28),
    ],
)
def test_axial_capacity_and_its_increase_for_earthquake(soil, material, group, increase, capacity):
    assert compression_capacity(soil, material, group, increase) == near(capacity)


def test_uplift():
    assert uplift_capacity(505.79, 22.704, 3) == near(191.3)


@pytest.mark.parametrize(("cu", "ultimate"), [(11.58, 88.425), (0.72, 34.091)])
def test_broms_in_clay(cu, ultimate):
    modes = lateral_methods.broms_clay(cu, 0.8, 33, 0, 76.5, fixed=True)
    assert min(modes) == modes.long == near(ultimate)


def test_broms_in_sand():
    modes = lateral_methods.broms_sand(0.9 * 0.6 * earth.passive(radians(32)), 12, 0, 45, fixed=True)
    assert min(modes) == modes.long == near(36.354)


def test_a_short_free_pile_in_clay_is_in_equilibrium():
    p, load = 9 * 2 * 0.5, lateral_methods.broms_clay(2, 0.5, 4, 1, 1e9, fixed=False).short
    zero_shear = load / p
    assert load * (1 + 0.75 + zero_shear / 2) == near(p * (4 - 0.75 - zero_shear) ** 2 / 4)


def test_chang():
    rigidity, k = 331674.84 * KGF_CM2 * ring_inertia(1, 0.14), lateral_methods.subgrade(24, 1, 0.0075)
    beta, load = (
        lateral_methods.beta(k, 1, rigidity),
        lateral_methods.chang(k, 1, rigidity, 0.0075, True) / TF,
    )
    assert (k / KGF_CM2 / 100, beta, load) == near((4.9076, 0.31861, 115.52))
    assert (load / 3, load / 3 * 1.5, load / 3 / (2 * beta)) == near((38.507, 57.765, 60.43))


def test_passive_block():
    assert lateral_methods.passive_block(0.746, 1.678, 0.6) == near(25.373)


def test_lateral_capacity_in_a_group():
    assert lateral_methods.group_factor(2.4, 0.8) * 1.5 * 34.091 / 3 == near(4.2614)
    assert [lateral_methods.group_factor(s, 1) for s in (4, 5, np.inf)] == near([0.40, 0.55, 1])


def test_fixity():
    rigidity = 33234e6 * ring_inertia(0.8, 0.12)
    assert lateral_methods.stiffness_length(rigidity, 5e6) == near(2.5196)
    assert 1.8 * lateral_methods.stiffness_length(rigidity, 0.5e6) == near(7.1881)


def test_spring():
    assert lateral_methods.subgrade(20, 1, 0.0075) * 1 * 1 == near(40897 * 980.665)


@pytest.mark.parametrize(("moments", "limit", "ratio"), [((120, 0), 125, 0.96), ((13.5, 50.2), 51, 1.0193)])
def test_cracking(moments, limit, ratio):
    assert cracking_demand(np.array([-200, 0, 0, 0, *moments]), 0.19) / limit == near(ratio)
