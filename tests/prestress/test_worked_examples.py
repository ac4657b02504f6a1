"""The formulas against recomputed worked examples, to 0.5 %. Units are kN, m and MPa."""

import numpy as np
import pytest
from prestress.beams import continuous_beam

from ifccheck.model.effects import MY
from ifccheck_rules.concrete.materials import modulus
from ifccheck_rules.concrete.shear import link_shear
from ifccheck_rules.prestress.formulas import losses, strength, stresses
from ifccheck_rules.prestress.formulas.stresses import Fibres
from ifccheck_rules.prestress.restraint import restrained

KN, MPA = 1e3, 1e6
BEAM = Fibres(1.3894, 0.38611684, 0.90006, 0.89994)
FC, FCI, EP, APS, PJ, MG = 50 * MPA, 39.84 * MPA, 200e9, 4760e-6, 6179.6 * KN, 1667.28 * KN


def near(expected, unit=1.0):
    return pytest.approx(np.multiply(expected, unit), rel=0.005, abs=0.01 * MPA if unit == MPA else 0)


def evenly_curved(length, angle, jacking, friction, wobble, stretch=0.0, jacked="start"):
    """The force after friction and after anchor set, at 801 stations."""
    x = np.linspace(0, length, 801)
    return losses.seated(x, angle * x / length, jacking, friction, wobble, stretch, jacked)


def test_tendon_stress():
    limits = losses.stress_limits(1860 * MPA, 1581 * MPA)
    assert limits == near([1486.1, 1296.4, 1302], MPA)
    assert max(np.array([6179.6, 5959, 5738]) * KN / APS / limits) == near(0.96565)


def test_friction_from_one_end():
    assert PJ - evenly_curved(20, 0.244, PJ, 0.15, 0.0016)[0][400] == near(208.37, KN)


def test_two_jacks_give_the_larger_curve_and_not_the_sum():
    pulled, _ = evenly_curved(110, 2.79, 1513.731 * KN, 0.2, 0.003, jacked="both")
    assert pulled[[0, 400, -1]] == near([1513.731, 971.01, 1513.731], KN)


def test_anchor_set_that_dies_out():
    loss = np.subtract(*evenly_curved(20, 0.244, PJ, 0.15, 0.0016, 0.0025 * EP * APS))
    assert loss[[0, 400]] == near([441.61, 31.904], KN)
    assert 20 * np.count_nonzero(loss) / 800 == near(10.779)


def test_anchor_set_that_reaches_the_far_end():
    loss = np.subtract(*evenly_curved(10, 0.1, 1400 * KN, 0.2, 0.002, 0.006 * 195e9 * 1e-3))
    assert loss[[0, 400]] == near([171.89, 117], KN)


@pytest.mark.parametrize("jacked", ["start", "end", "both"])
@pytest.mark.parametrize("seed", range(5))
def test_the_set_of_an_uneven_tendon_takes_up_exactly_its_slip(seed, jacked):
    random, x = np.random.default_rng(seed), np.linspace(0, 60, 801)
    angle = np.cumsum(random.random(801) ** 40) * 0.04
    pulled, seated = losses.seated(x, angle - angle[0], 2e6, 0.2, 0.002, 1.5e6, jacked)
    assert np.trapezoid(pulled - seated, x) == near(1.5e6 * (2 if jacked == "both" else 1))
    assert (seated <= pulled).all() and pulled[-1 if jacked == "end" else 0] == 2e6


def test_a_polyline_adds_its_changes_of_slope():
    path = np.array([[0, 0, 1], [10, 0, 0], [20, 0, 0], [30, 0, 1.0]])
    assert losses.turned(path, np.array([5, 15, 25.0])) == near(np.arctan(0.1) * np.arange(3))


def test_elastic_shortening():
    fcir = BEAM.stress(PJ, MG - PJ * 0.61, -0.61)
    assert [fcir, losses.elastic(0.5, EP / modulus(FCI), fcir)] == near([7.7689, 26.188], MPA)


def test_shrinkage():
    assert losses.shrinkage(losses.shrinkage_factor(30 * 86400), EP, 0.2645, 0.75) == near(8.9222, MPA)
    assert losses.shrinkage(1.0, EP, 0.5, 0.75) == 0


def test_creep():
    assert losses.creep(1.6, EP / modulus(FC), 7.768 * MPA, 0.0) == near(74.796, MPA)


def test_relaxation():
    others = (22.8 + 49.5 + 23.4) * MPA
    assert losses.relaxation_factor("low_relaxation", 0.7) == near(0.75)
    assert losses.relaxation("low_relaxation", 0.7, others) == near(23.379, MPA)
    assert losses.relaxation("stress_relieved", 0.7, others) == near(123.6, MPA)


def test_all_the_losses_in_turn():
    p0 = evenly_curved(20, 0.244, PJ, 0.15, 0.0016, 0.0025 * EP * APS)[1][400]
    fcir = BEAM.stress(p0, MG - p0 * 0.61, -0.61)
    es, sh = losses.elastic(0.5, EP / modulus(FCI), fcir), losses.shrinkage(0.58, EP, 0.2645, 0.75)
    cr = losses.creep(1.6, EP / modulus(FC), fcir, 0.0)
    re = losses.relaxation("stress_relieved", p0 / APS / (1860 * MPA), es + sh + cr)
    assert [fcir, es, sh, cr, re] == near([7.3644, 24.825, 8.9222, 70.91, 103.04], MPA)
    pi, pe = p0 - es * APS, p0 - (es + sh + cr + re) * APS
    assert [p0, pi, pe] == near([5939.3, 5821.2, 4950.7], KN)
    assert 1 - pe / PJ == near(0.19887)


@pytest.mark.parametrize(
    ("force", "e", "faces", "utilisation"),
    [(6179.6, 0.7999, [-3.1884, 12.083], 2.0205), (5608.93, 0.61, [-0.052118, 8.1255], 0.33992)],
)
def test_stresses_at_transfer(force, e, faces, utilisation):
    top, bottom = BEAM.faces(force * KN, MG - force * KN * e)
    tension, compression = stresses.transfer_limits(FCI)
    assert [top, bottom, tension, compression] == near([*faces, 1.578, 23.904], MPA)
    assert max(-top / tension, bottom / compression) == near(utilisation)


def test_stresses_in_service():
    faces = BEAM.faces(3299.5 * KN, -286.46 * 9806.65 + 3299.5 * KN * 0.7)
    assert faces == near([1.2103, 3.5391], MPA)
    assert faces.max() / stresses.service_limits(FC)[1] == near(0.15729)


def support_moments(spans, free_moment):
    """Of 20 m spans, for the strain of a moment that is given by the share of the span."""
    site, grid = continuous_beam(spans)
    forces = np.outer(free_moment(grid.x / 20), np.eye(6)[MY])
    return restrained(site, [(grid, forces)]).forces(np.arange(1, spans), np.zeros(spans - 1))[0, :, MY]


def continuity(t):
    return -3300 * KN * (4 * t * (1 - t) - 0.5)


def test_secondary_moments_of_five_spans():
    assert support_moments(5, continuity) == near([694.74, 521.05, 521.05, 694.74], KN)


def test_two_spans_made_continuous():
    def first_stage(t):
        return (33.3 * KN * 20**2 / 8 - 4800 * KN * 0.61) * 4 * t * (1 - t)

    (secondary,) = support_moments(2, continuity)
    (creep,) = stresses.creep_share(1.5) * support_moments(2, first_stage)
    assert [secondary, creep] == near([825, 861.14], KN)

    def middle(restraint):
        return BEAM.faces(8100 * KN, first_stage(0.5) + continuity(0.5) + restraint / 2 + 850 * KN)

    def joint(restraint, live):
        return BEAM.faces(3300 * KN, continuity(0) + restraint + live * KN)

    assert middle(secondary) == near([1.9824, 9.6767], MPA)
    assert middle(secondary + creep) == near([2.9861, 8.6732], MPA)
    assert joint(secondary, -1500) == near([4.6479, 0.10265], MPA)
    assert joint(secondary + creep, -1500) == near([6.6553, -1.9044], MPA)
    assert [joint(secondary, 0)[1], joint(secondary + creep, 0)[1]] == near([-3.3935, -5.4006], MPA)
    assert -joint(secondary + creep, 0)[1] / stresses.service_limits(FC)[0] == near(1.5275)


def test_cable_zone():
    loads = BEAM.faces(0.0, MG)
    assert stresses.lowest_tendon(BEAM, PJ, loads, *stresses.transfer_limits(FCI)) == near(0.68811)
    assert stresses.highest_tendon(BEAM, 4943.68 * KN, loads, *stresses.service_limits(FC)) == near(-0.27838)


def test_camber():
    x = np.linspace(0, 20, 81)

    def at_midspan(peak):
        _, sag = stresses.bent(x, peak * x * (20 - x) / 100 / (modulus(FCI) * BEAM.inertia))
        return sag[40] - sag[-1] / 2

    parts = np.array([at_midspan(-PJ * 0.61), at_midspan(33.3456 * KN * 50)])
    long_term = parts @ stresses.UNTOPPED[:2]
    assert [*parts, parts.sum(), long_term] == near([-13.712, 6.0649, -7.6472, -17.219], 1e-3)
    assert -long_term / (20 / 480) == near(0.41327)


def test_ultimate_bending():
    fps = strength.bonded_stress(1860 * MPA, 1581 * MPA, FC, APS / (0.8 * 1.51))
    index = strength.steel_index(APS * fps / (0.85 * FC * 0.8), 1.51)
    assert [fps / MPA, index, index / strength.most_steel_index(FC)] == near([1705.8, 0.13443, 0.52806])


def test_unbonded_tendons():
    stress = [strength.unbonded_stress(1000 * MPA, 1674 * MPA, FC, 0.004, slender) for slender in (20, 40)]
    assert stress == near([1000 + 70 + 125, 1000 + 70 + 125 / 3], MPA)
    assert strength.unbonded_stress(1000 * MPA, 1674 * MPA, FC, 0.0005, 40) == near(1200, MPA)


def test_cracking_moment():
    precompression = BEAM.faces(4950 * KN, -4950 * KN * 0.61)[1]
    cracking = strength.cracking_moment(FC, strength.moduli(BEAM)[1], precompression)
    assert [cracking / KN, 1.2 * cracking / (9032.8 * KN)] == near([6671.7, 0.88633])


def test_shear_at_the_quarter_span():
    left = BEAM.faces(4950 * KN, (1250 - 4950 * 0.4575) * KN)[1]
    cracking, web = strength.shear_cracking_moment(FC, strength.moduli(BEAM)[1], left), 0.7 * 1.44
    vci = strength.flexure_shear(FC, web, 167 * KN, 450 * KN, cracking / (2400 * KN))
    vcw = strength.web_shear(FC, web, 4950 * KN / BEAM.area, 4950 * KN * np.sin(0.061))
    vs = link_shear(FC, 0.7, 1.44, 2 * np.pi * 0.013**2 / 4 / 0.2, 400 * MPA)
    assert [cracking, vci, vcw, vs, 0.75 * (vci + vs)] == near([4060.1, 1284.7, 3517.4, 764.54, 1536.9], KN)


def test_anchorage_bearing():
    limits = strength.bearing_limits(250 / 82, FCI, FC)
    assert limits == near([49.8, 50], MPA)
    assert max(np.array([3090, 2475]) * KN / 0.082 / limits) == near(0.75669)


def test_anchorage_bursting():
    force = strength.bursting_force(PJ, 0.8, 1.8)
    assert [force / KN, strength.bursting_steel(force, 400 * MPA) * 1e6] == near([1029.9, 3029.2])
