from dataclasses import replace

import numpy as np
import pytest
from analysis.frames import Builder
from loads.loaded import TF, by_combination, effects_of, loading_of, peak
from shapely import box

from ifccheck.model.effects import MY, MZ, VZ, Level, N, T
from ifccheck.model.roles import Role
from ifccheck_rules.loads import formulas as f

RAIL, MONORAIL = '[traffic]\nkind = "rail"\n', '[traffic]\nkind = "monorail"\n'


def open_deck():
    """Two girders of 12 m, cross beams every 4 m, and two lines of simply supported stringers."""
    model, lines = Builder(), []
    for y in (-0.5335, 0.5335):
        lines.append([model.node(x, y, 0) for x in np.linspace(0, 12, 25)])
        for first in (0, 8, 16):
            model.bar(lines[-1][first : first + 9], "stringer", Role.STRINGER, hinged=True)
    for y in (-2.7, 2.7):
        model.bar([model.node(x, y, 0) for x in np.linspace(0, 12, 7)], "girder")
        model.support(model.node(0, y, 0), "xyzX")
        model.support(model.node(12, y, 0), "yzX")
    for x in (0, 4, 8, 12):
        model.bar(
            [model.node(x, y, 0) for y in (-2.7, -0.5335, 0.5335, 2.7)], "cross", Role.CROSS_BEAM, hinged=True
        )
    model.segments = [replace(s, section=replace(s.section, torsion=1e-8)) for s in model.segments]
    model.deck(lines, box(0, -2.7, 12, 2.7), (0, 12), slab=False)
    return model


@pytest.fixture(scope="module")
def railway():
    model = open_deck()
    return model, effects_of(model, RAIL + 'standard = "1988"\nrail_height = "0.554 m"')


def forces_in(railway, member, case):
    model, effects = railway
    return effects.diagrams[case].forces[list(model.members[member].segments)] / TF


def test_railway_axles(railway):
    stringer, cross = (forces_in(railway, member, "train") for member in (0, 9))
    assert [stringer[..., MY].max(), stringer[..., VZ].max()] == pytest.approx([13.5, 16.875], rel=1e-3)
    assert cross[0, 0, 1, VZ] == pytest.approx(20.25, rel=1e-3)
    assert railway[1].diagrams["train"].reactions[:, 2] / TF == pytest.approx(33.75, rel=1e-3)


def test_the_train_on_one_beam_of_12_m():
    model = Builder()
    model.beam([12])
    forces = effects_of(model, RAIL).diagrams["train"].forces[0, :, 1, MY] / TF
    assert [forces[16], forces.max(), 8 * forces[16] / 144] == pytest.approx([162, 167.06, 9], rel=1e-3)


def test_impact_follows_the_span_of_each_member(railway):
    forms = ("timber_sleepers", "ballast", "direct")
    assert [f.rail_impact(4.0, form) for form in forms] == pytest.approx(
        [0.66296, 0.51667, 0.76296], rel=1e-4
    )
    model, effects = railway
    moments = by_combination(effects.demand(model.members[0].segments, Level.WORKING), MY)
    assert moments["Railway I"][1] / TF == pytest.approx(13.5 + 8.95 + 0.225 * 2, rel=1e-3)


def test_nosing_puts_a_couple_on_the_stringers(railway):
    assert forces_in(railway, 1, "nosing")[..., MY].max() == pytest.approx(1.1033, rel=2e-3)
    assert np.abs(forces_in(railway, 1, "nosing")[..., T]).max() < 1e-3


def test_traction_is_shared_by_the_fixed_bearings(railway):
    forces = railway[1].reaction(Level.WORKING, support=0)
    pulls = {
        name: forces.forces[np.array(forces.combinations) == name, 0].max() / TF
        for name in forces.combinations
    }
    assert pulls["Railway III (traction)"] - pulls["Railway II"] == pytest.approx(13.5, rel=1e-3)
    assert pulls["Railway III (braking)"] - pulls["Railway II"] == pytest.approx(9, rel=1e-3)


def test_braking():
    assert [f.rail_braking(54, 6, older) for older in (True, False)] == pytest.approx([9.6, 15])


def test_a_long_span_needs_the_real_train():
    model = Builder()
    model.beam([30])
    (finding,) = loading_of(model, RAIL).findings
    assert (finding.kind, finding.blocking) == ("load.rail.axles", True)
    train = RAIL + 'axles = ["200 kN"]\ntrailing_load = "50 kN/m"'
    assert loading_of(model, train).findings == ()
    assert peak(effects_of(model, train), "train", VZ) == pytest.approx(200e3 + 50e3 * 29.5**2 / 60, rel=1e-3)


def test_tracks_are_loaded_together_or_alone():
    model = Builder()
    model.spine([12], 9.0, step=0.5)
    assert [finding.need.cause for finding in loading_of(model, RAIL).findings] == ["tracks"]
    model.decks[0] = replace(
        model.decks[0], rails=tuple(np.array([[0, t], [12, t]]) for t in (-2.5, -1.5, 1.5, 2.5))
    )
    assert loading_of(model, RAIL).findings == ()
    for toml, arm in ((RAIL, 2), (RAIL + 'tracks = ["-3 m", "3 m"]', 3)):
        effects = effects_of(model, toml)
        assert effects.diagrams["train"].forces[12, 0, 1, MY] / TF == pytest.approx(324, rel=1e-4)
        assert peak(effects, "train", T) / TF == pytest.approx(63 * arm, rel=1e-3)


def test_ballast_needs_its_weight():
    assert [
        finding.need.cause for finding in loading_of(open_deck(), RAIL + 'track = "ballast"').findings
    ] == ["track-weight"]


def test_monorail_on_a_simple_span():
    axles, gaps = f.monorail_train(4)
    assert (len(axles), sum(axles) / TF, sum(gaps)) == pytest.approx((16, 128, 44.4))
    model = Builder()
    model.beam([20], weight=2 * TF)
    effects = effects_of(model, MONORAIL)
    forces = effects.diagrams["train"].forces[0, :, 1] / TF
    assert [forces[:, MY].max(), forces[16, MY], forces[0, VZ]] == pytest.approx(
        [140.3, 138.8, 35.04], rel=2e-3
    )
    assert peak(effects, "lateral", MZ) / TF == pytest.approx(2.5714 * 5, rel=1e-4)
    assert peak(effects, "lateral", T) / TF == pytest.approx(2.5714 * 0.25, rel=1e-4)
    assert peak(effects, "braking", N) / TF == pytest.approx(1.2 * 8, rel=1e-4)
    live = (138.8 * 1.28571) * TF
    braking = effects.diagrams["braking"].forces[0, 16, 1, MY]
    for level, expected in (
        (Level.WORKING, 100 * TF + live + braking),
        (Level.FACTORED, 130 * TF + 1.8 * (live + braking)),
    ):
        assert effects.demand([0], level).forces[:, 16, MY].max() == pytest.approx(expected, rel=1e-4)


def test_monorail_braking():
    assert f.monorail_braking(128 * TF) == pytest.approx(188.29e3, rel=1e-4)


def test_monorail_on_five_spans():
    model = Builder()
    model.beam([20] * 5)
    moments = (
        effects_of(model, MONORAIL).diagrams["train"].forces[:3, 16::16, :, MY].reshape(-1, 2)[:5]
        * 10.28
        / 8
        / TF
    )
    assert moments[:, 1] == pytest.approx([132.95, 13.582, 84.079, 24.802, 82.802], rel=5e-3)
    assert moments[:, 0] == pytest.approx([-25.301, -167.19, -33.896, -144.2, -17.64], rel=5e-3)


def test_monorail_on_a_curve():
    assert f.centrifugal(30 / 3.6, 1 / 60) == pytest.approx(0.11802, rel=1e-4)
    model = Builder()
    angles = np.linspace(0, 0.2, 7)
    model.bar([model.node(60 * np.sin(a), 60 - 60 * np.cos(a), 0) for a in angles])
    model.support(0, "xyzXYZ")
    assert [finding.need.cause for finding in loading_of(model, MONORAIL).findings] == ["curve-speed"]
    effects = effects_of(model, MONORAIL + 'speed = "30 km/h"\naxles = ["8 tf"]')
    assert effects.diagrams["TR"].forces[0, 0, 1, 1] / TF == pytest.approx(0.94418, rel=2e-3)


def test_two_monorail_beams_are_two_tracks_and_not_a_floor():
    model = Builder()
    for y in (-2.0, 2.0):
        model.beam([20], y=y)
    model.deck([[0, 1], [2, 3]], box(0, -2, 20, 2), (0, 20), slab=False)
    assert effects_of(model, MONORAIL).diagrams["train"].reactions[:, 2] / TF == pytest.approx(
        35.04, rel=1e-3
    )


def test_the_project_file_picks_the_guideway():
    model = Builder()
    model.beam([20], name="left")
    model.beam([20], name="right", y=4.0)
    assert effects_of(model, MONORAIL).diagrams["train"].reactions[:, 2].all()
    (finding,) = loading_of(model, MONORAIL + 'guideway = { name = "left" }').findings
    assert finding.global_ids == ("right",)
