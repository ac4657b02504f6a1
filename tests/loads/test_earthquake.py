from dataclasses import replace

import numpy as np
import pytest
from analysis.frames import CONCRETE, SECTION, STEEL, Builder, rectangle
from loads.loaded import NONE, effects_of, loading_of, project_of

from ifccheck.analysis.modes import Vibration, correlation
from ifccheck.analysis.run import analyse
from ifccheck.checking.rule import CannotCheck
from ifccheck.errors import InputError
from ifccheck.model.arrays import GRAVITY
from ifccheck.model.effects import MY, MZ, VY, VZ, Level
from ifccheck.model.roles import Role
from ifccheck.model.structure import Bearing, Weight
from ifccheck.project.schema import Project
from ifccheck_rules.foundations.soil import Layer, Log, Soil
from ifccheck_rules.loads import spectrum as s
from ifccheck_rules.loads.masses import shaken_weights
from ifccheck_rules.loads.plan import Plan
from ifccheck_rules.loads.site import class_of, wall_coefficient

HAZARD = '[seismic]\npga = 0.25\nss = 0.4\ns1 = 0.25\nsite_class = "SD"\n'
IMPORTANT = NONE + 'importance = "important"\n'
SQUARE = rectangle(1.0, 1.0)


def log(blows, **fields):
    return Log("BH", tuple(Layer(3 * i, 3 * i + 3, n=n, **fields) for i, n in enumerate(blows)))


def test_site_class():
    blows = [1, 1, 1, 2, 3, 3, 4, 12, 14, 50]
    assert s.harmonic_mean([3] * 10, blows) == pytest.approx(2.178, rel=1e-3)
    assert [class_of(log(b))[0] for b in (blows, [20] * 10, [60] * 10, [0] + [60] * 9)] == [
        "se",
        "sd",
        "sc",
        "se",
    ]
    assert class_of(log([60] * 10, cu=60e3))[0] == "sd"
    assert class_of(log([20] * 10, soil=Soil.WEAK))[0] == class_of(log([2] * 12, soil=Soil.CLAY))[0] == "sf"
    assert [s.class_by_velocity(v) for v in (100, 200, 400, 800, 1600)] == ["se", "sd", "sc", "sb", "sa"]
    with pytest.raises(CannotCheck, match="needed down to 30"):
        class_of(log([20] * 5))


def test_spectrum_zone_and_r():
    assert s.amplification("sd", 0.25, 0.4, 0.25) == pytest.approx((1.3, 1.48, 1.9))
    found = s.Spectrum.of("sd", 0.25, 0.4, 0.25)
    assert (found.ground, found.plateau, found.at_one_second, found.t0, found.ts) == pytest.approx(
        (0.325, 0.592, 0.475, 0.16047, 0.80236), rel=1e-4
    )
    assert found.coefficient(np.array([0, 0.08, 0.4, 1.2, 3])) == pytest.approx(
        [0.325, 0.45811, 0.592, 0.39583, 0.15833], rel=1e-4
    )
    assert [s.Spectrum(1, 1, long).zone for long in (0.475, 0.15, 0.3, 0.51)] == [3, 1, 2, 4]
    assert [s.response_factor(kind, "important") for kind in ("single_column", "multi_column")] == [2, 3.5]


def column(height=6.0, weight=1000e3, own=0.0, section=SQUARE, cuts=1):
    model = Builder()
    nodes = [model.node(0, 0, z) for z in np.linspace(0, height, cuts + 1)]
    model.bar(nodes, "column", Role.COLUMN, section=section, material=CONCRETE, weight=own)
    model.support(0, "xyzXYZ")
    model.weights.append(Weight("deck", Role.DECK, CONCRETE, nodes[-1], model.points[-1], weight))
    return model


def modes_of(model):
    plan = Plan(model.structure, Project())
    return Vibration(plan.portions, shaken_weights(plan, 0.0), np.eye(3)[:2]).modes()


@pytest.mark.parametrize("cuts", [1, 3, 20])
def test_periods_match_closed_forms(cuts):
    rigidity, mass = 30e9 / 12, 25e3 / GRAVITY
    lumped = 2 * np.pi * np.sqrt(1000e3 / GRAVITY * 6**3 / (3 * rigidity))
    assert modes_of(column(cuts=cuts)).periods[0] == pytest.approx(lumped, rel=1e-6)
    modes = modes_of(column(weight=0.0, own=25e3, cuts=cuts))
    assert modes.periods[0] == pytest.approx(2 * np.pi / 3.516 * 36 * np.sqrt(mass / rigidity), rel=0.01)
    assert modes.mass_shares[0, :2].sum() == pytest.approx(0.613, rel=0.01)
    assert modes.mass_shares.sum(axis=1).min() > 0.9
    model = Builder()
    model.beam([10], cuts=cuts, weight=25e3)
    simple = 2 / np.pi * 100 * np.sqrt(mass / (STEEL.modulus * SECTION.iz))
    assert modes_of(model).periods[0] == pytest.approx(simple, rel=0.01)


def test_a_mass_above_its_node_has_a_longer_period():
    model = column()
    model.weights[0] = replace(model.weights[0], point=np.array([0, 0, 8.0]))
    flexibility = (6**3 / 3 + 2 * 6**2 + 2**2 * 6) / (30e9 / 12)
    assert modes_of(model).periods[0] == pytest.approx(2 * np.pi * np.sqrt(1e6 / GRAVITY * flexibility))


def test_cqc_of_two_masses_matches_a_dense_calculation():
    model = column(12.0, cuts=2)
    model.weights.append(Weight("floor", Role.DECK, CONCRETE, 1, model.points[1], 2000e3))
    flexibility = np.array([[72, 180], [180, 576]]) / (30e9 / 12)
    weights = np.array([2000e3, 1000e3])
    values, shapes = np.linalg.eig(flexibility * weights / GRAVITY)
    periods = 2 * np.pi * np.sqrt(values)
    shears = (weights @ shapes) ** 2 / (weights @ shapes**2) * np.minimum(0.592, 0.475 / periods)
    assert periods.min() > 0.161
    r = periods.min() / periods.max()
    rho = 0.02 * (1 + r) * r**1.5 / ((1 - r**2) ** 2 + 0.01 * r * (1 + r) ** 2)
    found = effects_of(model, NONE + HAZARD).diagrams["EQ along"].reactions[0, 0]
    assert -found == pytest.approx(np.sqrt(shears @ shears + 2 * rho * shears.prod()), rel=1e-6)
    assert correlation(np.array([0.02, 0.01]), 0.05, 0.16) == pytest.approx(np.ones((2, 2)))


@pytest.mark.parametrize("method", ["modal", "single mode"])
def test_r_reduces_the_column_and_not_its_footing_and_raises_a_bearing(method):
    model = column()
    model.link(model.node(0, 0, 6, new=True), 1)
    model.weights[0] = replace(model.weights[0], node=2)
    toml = f'{IMPORTANT}{HAZARD}method = "{method}"\nsubstructure_across = "multi column"\n'
    structure = replace(model.structure, bearings=(Bearing("pad", 0, None, True, 0),))
    effects = analyse(structure, loading_of(structure, toml))
    forces = effects.demand([0], Level.FACTORED).forces[:, 0]
    assert forces[:, [VZ, VY]].max(axis=0) == pytest.approx([296e3, 169.14e3], rel=1e-4)
    # The moments that go with the worst corner are 100 % of one direction and 30 % of the other.
    corner = forces[np.abs(forces[:, [MY, MZ]]).sum(axis=1).argmax()]
    assert np.abs(corner[[MY, MZ]]) == pytest.approx([6 * 296e3, 0.3 * 6 * 169.14e3], rel=1e-4)
    assert effects.reaction(Level.FACTORED, support=0).forces[:, 0].max() == pytest.approx(592e3)
    assert effects.reaction(Level.FACTORED, link=0).forces[:, 0].max() == pytest.approx(740e3)
    sway = effects.diagrams["EQ along"].displacements[0, -1, 0]
    assert sway == pytest.approx(592e3 * 72 / (30e9 / 12))


def test_a_bent_is_a_frame_only_across_and_unstated_importance_takes_the_least_r():
    model = Builder()
    for y in (-3, 3):
        model.bar([model.node(0, y, 0), model.node(0, y, 6)], "column", Role.COLUMN, section=SQUARE)
        model.support(model.node(0, y, 0), "xyzXYZ")
    model.bar([1, 3], "head", Role.PIER_HEAD, weight=1e4)
    for traffic, expected in ((IMPORTANT, [2, 3.5]), (NONE, [1.5, 1.5])):
        shaking = loading_of(model, traffic + HAZARD).actions[-1].shaking
        assert pytest.approx(np.array([expected] * 3)) == 1 / shaking.segment_factors.T


def test_mass_that_cannot_vibrate_still_pushes_on_its_support():
    model = column()
    model.weights[0] = replace(model.weights[0], node=0, point=np.zeros(3))
    found = effects_of(model, NONE + HAZARD).diagrams["EQ across"].reactions[0, 1]
    assert -found == pytest.approx(325e3, rel=1e-3)


def test_a_given_coefficient_shakes_given_weight_and_a_share_of_the_traffic():
    loads = "".join(
        f'[[loads]]\ncase = "{action}"\naction = "{action}"\non = {{ role = "column" }}\nforce = "1000 kN"\n'
        for action in ("superimposed", "traffic")
    )
    effects = effects_of(column(), f"{IMPORTANT}[seismic]\ncoefficient = 0.14\n{loads}")
    assert effects.demand([0], Level.FACTORED).forces[..., VZ].max() == pytest.approx(0.14 * 2300e3)
    assert [c.name for c in effects.combinations if c.earthquake] == ["Extreme I"]


def test_a_deck_bends_sideways_between_its_supports():
    model = Builder()
    model.beam([10], weight=1e4)
    effects = effects_of(model, NONE + "[seismic]\ncoefficient = 0.2\n")
    assert effects.diagrams["EQ across"].forces[..., MZ].max() == pytest.approx(0.2 * 1e4 * 100 / 8, rel=0.05)


@pytest.mark.parametrize(
    ("toml", "cause"),
    [
        ("[seismic]\nkh = 0.1\n", ["seismic-hazard"]),
        ("[seismic]\npga = 0.25\nss = 0.4\ns1 = 0.25\n", ["site-class"]),
        (HAZARD.replace("SD", "SF"), [None]),
        ("[seismic]\napplies = false\n", []),
    ],
)
def test_an_earthquake_that_cannot_be_applied_is_reported_once(toml, cause):
    loading = loading_of(column(), NONE + toml)
    assert [finding.need and finding.need.cause for finding in loading.findings] == cause
    assert not any(c.earthquake for c in loading.combinations)


def test_the_coefficient_for_walls():
    tomls = (HAZARD, HAZARD + "kh = 0.2", "[seismic]\ncoefficient = 0.14", "[seismic]\napplies = false", "")
    assert [wall_coefficient(project_of(toml)) for toml in tomls] == [
        pytest.approx(0.325),
        0.2,
        0.14,
        0,
        None,
    ]


@pytest.mark.parametrize(
    "lines", ["pga = 0.25", "pga = 25\nss = 1\ns1 = 1", "coefficient = 0.1\nr_along = 2"]
)
def test_slips_are_refused(lines):
    with pytest.raises(InputError, match="seismic"):
        project_of(f"[seismic]\n{lines}")
