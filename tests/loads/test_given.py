import numpy as np
import pytest
from analysis.frames import Builder
from loads.loaded import NONE, TF, by_combination, effects_of, loading_of, peak, reactions_of

from ifccheck.errors import InputError
from ifccheck.model.effects import MY, MZ, Level, T
from ifccheck_rules.loads import formulas as f
from ifccheck_rules.loads.switches import carriage_reaction


def load(lines, case="mine", action="superimposed", on="beam"):
    return f'[[loads]]\ncase = "{case}"\naction = "{action}"\non = {{ name = "{on}" }}\n{lines}\n'


def point(*values):
    return "[" + ", ".join(f'"{value} m"' for value in values) + "]"


def beam():
    model = Builder()
    model.beam([10])
    return model


@pytest.mark.parametrize(
    ("lines", "total", "moment"),
    [
        (f'force = "100 kN"\nat = {point(5, 0, 0.25)}', 100e3, 250e3),
        ('force = "100 kN"', 100e3, 125e3),
        ('line = "10 kN/m"', 100e3, 125e3),
        (f'line = "10 kN/m"\nat = {point(2.5, 0, 0)}\nto = {point(7.5, 0, 0)}', 50e3, 93.75e3),
        ('pressure = "50 kPa"', 100e3, 125e3),
        (f'pressure = "5 kPa"\nat = {point(0, 0, 0)}\nto = {point(10, 0, 0)}\nwidth = "2 m"', 100e3, 125e3),
    ],
)
def test_points_lines_and_areas_on_a_beam(lines, total, moment):
    effects = effects_of(beam(), NONE + load(lines))
    assert effects.diagrams["mine"].reactions[:, 2].sum() == pytest.approx(total)
    assert peak(effects, "mine", MY) == pytest.approx(moment, rel=1e-3)
    assert effects.demand([0], Level.FACTORED).forces[..., MY].max() == pytest.approx(2 * moment, rel=1e-3)


@pytest.mark.parametrize("x", [0.14, 1.41, 4.84, 9.9])
def test_the_moment_is_read_under_a_point_load_wherever_it_stands(x):
    effects = effects_of(beam(), NONE + load(f'force = "100 kN"\nat = {point(x, 0, 0.25)}'))
    demand = effects.demand([0], Level.FACTORED)
    assert demand.forces[..., MY].max() == pytest.approx(2 * 100e3 * x * (10 - x) / 10, rel=1e-5)
    assert (np.diff(demand.positions) > 0).all()


def test_a_sideways_pressure_meets_the_side_and_acts_either_way():
    effects = effects_of(beam(), NONE + load('pressure = "2 kPa"\ndirection = "-Y"', action="wind"))
    found = by_combination(effects.demand([0], Level.FACTORED), MZ)["Strength III"]
    assert found == pytest.approx((-1.4 * 12.5e3, 1.4 * 12.5e3), rel=1e-3)


def test_a_force_off_the_axis_twists():
    effects = effects_of(beam(), NONE + load(f'force = "10 kN"\nat = {point(5, 0.5, 0)}'))
    assert peak(effects, "mine", T) == pytest.approx(2500)


def test_only_the_worst_position_acts_and_cases_add_up():
    def at(x, position, case="cart"):
        return load(f'force = "100 kN"\nat = {point(x, 0, 0)}\nposition = {position}', case, "traffic")

    alone, both = (effects_of(beam(), NONE + at(2.5, 1) + at(5, 2, case)) for case in ("cart", "other"))
    found = [e.demand([0], Level.WORKING).forces[..., MY].max() for e in (alone, both)]
    assert found == pytest.approx([250e3, 375e3])


def test_given_traffic_joins_the_codes_and_loads_a_structure_with_no_deck():
    model = Builder()
    model.spine([20], 7)
    extra = load('force = "10 kN"', action="traffic", on="spine*")
    usual = [c for c in loading_of(model, extra).combinations if c.state == "Strength I"]
    assert [("given mine", 1.8) in [(t.action, t.adverse) for t in c.terms] for c in usual] == [True, True]
    assert not loading_of(beam(), load('force = "10 kN"', action="traffic")).findings


def test_given_earthquakes_act_100_to_30():
    model = Builder()
    model.bar([model.node(0, 0, 0), model.node(0, 0, 1)], "beam")
    model.support(0, "xyzXYZ")
    x = load('force = "427.2 tf"\ndirection = "x"', "EQx", "earthquake")
    y = load('force = "380.8 tf"\ndirection = "y"', "EQy", "earthquake")
    forces = effects_of(model, NONE + x + y).reaction(Level.FACTORED, support=0).forces[:, :2] / TF
    pairs = {tuple(pair) for pair in forces.round(2)}
    assert {(427.2, 114.24), (427.2, -114.24), (-427.2, 114.24), (-427.2, -114.24)} <= pairs
    assert {(128.16, 380.8), (128.16, -380.8)} <= {(abs(x), y) for x, y in pairs}
    assert np.abs(forces).max(axis=0) == pytest.approx([427.2, 380.8])


@pytest.mark.parametrize(
    ("toml", "message"),
    [
        (load('force = "1 kN"\nline = "1 kN/m"'), "one of force, line and pressure"),
        (load('force = "1 kN"', action="wind"), "needs a direction"),
        (load('force = "1 kN"\ndirection = "north"'), 'write "down"'),
        (load('force = "1 kN"\nposition = 1'), "no position"),
        (load(f'line = "1 kN/m"\nat = {point(1, 0, 0)}'), "only a force acts at one point"),
        (load(f'force = "1 kN"\nat = {point(5000, 0, 0)}'), "off the selected elements"),
        (load('force = "1 kN"', case="MS"), "already a load case"),
        (load('force = "1 kN"', on="pier"), "selects nothing"),
        (load('force = "1 kN"') + load('force = "1 kN"', action="traffic"), "share one action"),
    ],
)
def test_slips_are_refused(toml, message):
    with pytest.raises(InputError, match=message):
        loading_of(beam(), NONE + toml)


def test_a_switch_in_each_position():
    assert carriage_reaction(*f.monorail_train(4), 6.0) * (1 + 20 / 56) == pytest.approx(
        26.419 * TF, rel=1e-4
    )
    model = Builder()
    model.grillage(12, 6, 6, 3)
    ends = f"[{point(12, 0, 0.1)}, {point(12, 2, 0.1)}]"
    switch = f'on = {{ role = "deck" }}\npivot = {point(0, 0, 0.1)}\nends = {ends}\nbeams = 2\n'
    toml = f'[traffic]\nkind = "monorail"\n[[switches]]\n{switch}beam_weight = "20.841 tf"\n'
    effects = effects_of(model, toml)
    beams, train = (reactions_of(model, toml, f"switch {part} 0")[..., 2] for part in ("beams", "train"))
    assert (beams + train).sum(axis=1) == pytest.approx([3 * 47.26 * TF] * 2, rel=1e-4)
    offsets = np.array([support.point[1] for support in model.supports])
    assert train @ offsets / train.sum(axis=1) == pytest.approx([0, 1], abs=1e-6)
    assert "train" not in effects.diagrams
    assert not loading_of(model, toml).findings
