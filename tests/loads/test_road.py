from dataclasses import replace

import numpy as np
import pytest
from analysis.frames import CONCRETE, EI, STEEL, Builder
from loads.loaded import NONE, TF, by_combination, effects_of, loading_of, peak
from shapely import MultiPolygon, Point, box

from ifccheck.analysis.run import analyse
from ifccheck.errors import InputError
from ifccheck.model.effects import MY, VZ, Level, N
from ifccheck.model.elements import AnalyticalModel, StoredLoadCase
from ifccheck.model.roles import Role
from ifccheck.model.sections import Shape
from ifccheck.model.structure import Weight
from ifccheck_rules.loads import formulas as f
from ifccheck_rules.loads.permanent import superimposed_factors, surfacing_pressure


def bridge(spans, width, **fields):
    model = Builder()
    model.spine(spans, width, step=0.5, **fields)
    return model


def test_each_material_takes_its_own_factor():
    model = Builder()
    model.beam([10], weight=0.3 * 25e3, material=CONCRETE)
    model.segment(0, 1, weight=235.5e-4 * 78.5e3)
    effects = effects_of(model, NONE)
    factored, working = (effects.reaction(level, support=0).forces[:, 2] / 5 for level in Level)
    assert [working.max(), factored.max(), factored.min()] == pytest.approx([9348.7, 11784, 7288.8], rel=1e-4)
    assert set(effects.diagrams) == {"MS"}
    assert effects.demand([0], Level.FACTORED).combinations[0] == "Strength I"


def test_carried_weights_are_superimposed_and_parts_are_self_weight():
    model = Builder()
    model.beam([10], cuts=2)
    for role, force in ((Role.PLATE, 1e3), (Role.RAILING, 4e3)):
        model.weights.append(Weight("thing", role, STEEL, 1, np.array([6.0, 0, 1]), force))
    effects = effects_of(model, NONE)
    assert [effects.diagrams[case].reactions[1, 2] for case in ("MS", "MA")] == pytest.approx([600, 2400])
    assert effects.reaction(Level.FACTORED, support=1).forces[:, 2].max() == pytest.approx(
        1.1 * 600 + 2 * 2400
    )


def test_surfacing_and_rain():
    pressure = surfacing_pressure(0.05, 0.05) / TF
    assert [pressure, *(pressure * np.array(superimposed_factors(False)))] == pytest.approx(
        [0.16, 0.32, 0.112], rel=0.015
    )


@pytest.mark.parametrize(
    ("surfaced", "toml", "pressure"),
    [
        (False, "", 2690),
        (True, "", 1590),
        (False, '[traffic]\nsurfacing = "80 mm"\noverlay = "0 mm"\nrain = "0 mm"', 1760),
    ],
)
def test_default_surfacing_is_not_counted_twice(surfaced, toml, pressure):
    effects = effects_of(bridge([10], 6, surfaced=surfaced), toml)
    assert effects.diagrams["MA"].reactions[:, 2].sum() == pytest.approx(pressure * 60)


def test_a_bare_floor_is_given_a_deck_to_carry():
    assert effects_of(bridge([10], 6, slab=False)).diagrams["MS"].reactions[:, 2].sum() == pytest.approx(
        300e3
    )


def test_design_lanes():
    assert [f.design_lanes(width) for width in (4, 6, 9, 16)] == [1, 2, 3, 6]
    assert [f.design_lanes(width, median=True) for width in (5.5, 8.2, 11, 16.5)] == [2, 2, 4, 6]


def test_dynamic_allowance():
    assert [f.knife_edge_allowance(span) for span in (26, 55, 70, 100)] == pytest.approx(
        [0.4, 0.3875, 0.35, 0.3]
    )
    assert f.TRUCK_AXLES[1] / 2 * (1 + f.TRUCK_ALLOWANCE) == pytest.approx(146.25e3)
    assert f.equivalent_span([40, 80, 40]) == pytest.approx(65.32, rel=1e-4)


def test_lane_d_over_the_whole_of_55_m():
    model = bridge([55], 6)
    loading = loading_of(model)
    lane = next(action for action in loading.actions if action.key == "TD")
    whole = replace(lane.parts[0], pressure=lambda length: f.lane_pressure(length * 0 + 55))
    effects = analyse(model.structure, replace(loading, actions=(replace(lane, parts=(whole,)),)))
    assert f.lane_pressure(np.array(55.0)) == pytest.approx(6954.5, rel=1e-4)
    assert [peak(effects, "TD", MY), peak(effects, "TD", VZ)] == pytest.approx([21387e3, 1555.4e3], rel=1e-3)


def test_a_shorter_loaded_length_is_worse_on_55_m():
    lengths = np.linspace(30, 55, 251)
    moments = 6 * 9e3 * (0.5 + 15 / lengths) * lengths * (110 - lengths) / 8 + 407.93e3 * 55 / 4
    assert moments.max() > 1.03 * moments[-1]
    assert peak(effects_of(bridge([55], 6)), "TD", MY) == pytest.approx(moments.max(), rel=1e-3)


def test_lane_d_hogging_takes_two_knife_edges():
    forces = effects_of(bridge([15, 15], 4)).diagrams["TD"].forces
    assert forces[..., MY].min() == pytest.approx(-4 * (9e3 * 225 / 8 + 2 * 68.6e3 * 15 * 0.09623), rel=3e-3)


def test_the_older_code_halves_lane_d_outside_the_lanes():
    effects = effects_of(bridge([20], 7), '[traffic]\nstandard = "RSNI T-02"')
    assert peak(effects, "TD", MY) == pytest.approx(6.25 * (9e3 * 50 + 68.6e3 * 5), rel=1e-3)
    assert peak(effects, "TB", N) == pytest.approx(0.05 * 6.25 * (180e3 + 49e3), rel=0.02)


@pytest.mark.parametrize(("width", "lanes"), [(4, 1), (5.25, 2), (9, 3)])
def test_a_truck_in_every_lane(width, lanes):
    forces = effects_of(bridge([26], width)).diagrams["TT"].forces / (1.3 * lanes)
    found = [forces[..., MY].max(), forces[26, 0, 1, MY], forces[0, 0, 1, VZ]]
    assert found == pytest.approx([2683.1e3, 2675e3, 448.08e3], rel=1e-3)


def test_the_rear_axle_spreads_to_straddle_a_pier():
    def hogging(x):
        near = 7 - np.abs(x)
        return np.where(near > 0, -near * (49 - near**2) / 196, 0)

    x, rear = np.meshgrid(np.linspace(-7, 7, 281), np.linspace(4, 9, 101))
    moments = 1.3 * (50e3 * hogging(x + 5) + 225e3 * (hogging(x) + hogging(x - rear)))
    assert moments.min() < 1.05 * moments[0].min()
    assert effects_of(bridge([7, 7], 4)).diagrams["TT"].forces[..., MY].min() == pytest.approx(
        moments.min(), rel=0.01
    )


@pytest.mark.parametrize(("toml", "force"), [("", 125e3), ("[traffic]\none_way = true", 250e3)])
def test_braking(toml, force):
    reactions = effects_of(bridge([55], 6), toml).diagrams["TB"].reactions
    assert reactions[0] == pytest.approx([-force, 0, -force * 1.9 / 55], abs=0.01)
    assert f.lane_braking(200) == pytest.approx(0.05 * (500e3 + 5175 * 2.75 * 200))


def test_each_simple_span_takes_the_whole_braking_force():
    reactions = effects_of(bridge([10, 10], 4, continuous=False)).diagrams["TB"].reactions
    assert reactions[:, 0].sum() == pytest.approx(-250e3)


def test_a_long_viaduct_brakes_on_every_span_with_no_more_actions_than_a_short_one():
    def viaduct(spans):
        model = Builder()
        for span in range(spans):
            model.spine([10], 4, step=5, start=10.05 * span)
        return model

    short, long = (loading_of(viaduct(spans)) for spans in (9, 18))
    assert len(long.actions) == len(short.actions)
    reactions = analyse(viaduct(18).structure, long).diagrams["TB"].reactions
    assert np.abs(reactions[::2, 0]) == pytest.approx([125e3] * 18)


def test_only_a_footway_over_600_mm_carries_pedestrians_and_they_go_with_the_vehicles():
    footways = MultiPolygon([box(0, 2, 20, 3), box(0, -3, 20, -2.5)])
    model = bridge([20], 6, carriageway=box(0, -2, 20, 2), footways=footways)
    effects = effects_of(model)
    assert peak(effects, "TP", MY) == pytest.approx(5e3 * 50, rel=1e-4)
    lane = 4 * (9e3 * 50 + 68.6e3 * 5)
    greatest = by_combination(effects.demand([20], Level.FACTORED), MY)["Strength I (TD)"][1]
    assert greatest == pytest.approx(2 * 2690 * 4 * 50 + 1.8 * (lane + 250e3), rel=1e-3)
    deflection = effects.deflection(model.members[0].spans[0])
    assert deflection.value == pytest.approx(
        (5 * 41e3 * 20**4 / 384 + 4 * 68.6e3 * 20**3 / 48) / EI, rel=1e-3
    )


def test_a_footbridge():
    effects = effects_of(bridge([20], 2), '[traffic]\nkind = "Pedestrian"')
    assert set(effects.diagrams) == {"MS", "TP", "EWs", "EW uplift", "EUn"}
    assert peak(effects, "TP", MY) == pytest.approx(10e3 * 50, rel=1e-4)


def test_the_project_file_places_the_carriageway_and_footways():
    toml = '[traffic]\ncarriageways = { width = "4 m", offset = "1 m" }\n'
    toml += 'footways = [{ width = "2 m", offset = "-3 m" }]'
    effects = effects_of(bridge([20], 8), toml)
    assert [peak(effects, case, MY) for case in ("TD", "TP")] == pytest.approx([4 * 793e3, 500e3], rel=1e-3)


def test_a_steel_box_girder_takes_a_higher_factor():
    model = bridge([20], 4)
    model.members[0] = replace(model.members[0], section=replace(model.members[0].section, shape=Shape.BOX))
    assert any("2 TD" in sentence for sentence in loading_of(model).basis)


def test_trucks_push_outwards_on_a_curve():
    ring = Point(15, -60).buffer(62, 256).difference(Point(15, -60).buffer(58, 256))
    model = bridge([30], 10, carriageway=ring & box(0, -10, 30, 10))
    forces = effects_of(model, '[traffic]\nspeed = "36 km/h"').diagrams["TR"].forces
    assert forces[0, 0, 0, 1] == pytest.approx(-4 / 3 * 100 / (9.80665 * 60) * 455e3, rel=0.03)
    assert any("no speed is given" in sentence for sentence in loading_of(model).basis)


def test_a_deck_with_no_room_for_a_road_blocks_its_members():
    model = bridge([20], 2)
    (finding,) = loading_of(model).findings
    assert (finding.kind, finding.blocking, finding.global_ids) == ("load.road.lane_d", True, ("spine 0",))


@pytest.mark.parametrize("kind", ["road", "pedestrian"])
def test_a_structure_with_no_deck_is_blocked_unless_it_carries_nothing(kind):
    model = bridge([20], 4)
    model.beam([10], name="frame", y=9.0)
    (finding,) = loading_of(model, f'[traffic]\nkind = "{kind}"').findings
    assert finding.blocking and finding.global_ids == ("frame",) and 'kind = "none"' in finding.need.example
    assert loading_of(model, NONE).findings == ()
    assert set(effects_of(model, NONE).diagrams) == {"MS"}


def test_stored_cases_keep_their_names_and_never_relieve():
    model = Builder()
    model.beam([10], cuts=2)
    down = StoredLoadCase("crowd", ((1, np.array([0, 0, -8e3, 0, 0, 0])),), ())
    up = StoredLoadCase(
        "MS", (), tuple((i, np.array([0, 0, 400.0]), np.array([0, 0, 400.0])) for i in range(2))
    )
    effects = effects_of(model, NONE, AnalyticalModel(model.frame, (down, up)))
    assert list(effects.diagrams) == ["MS", "crowd", "MS (2)"]
    assert by_combination(effects.demand([0], Level.FACTORED), MY)["Strength I"] == pytest.approx(
        (-10e3, 40e3)
    )


CRANE = '[[vehicles]]\nname = "crane"\naxles = ["100 kN", "100 kN"]\nspacings = ["4 m"]\n'


def test_a_vehicle_along_a_member():
    model = Builder()
    model.beam([20])
    effects = effects_of(model, NONE + CRANE + 'path = ["beam"]')
    assert [peak(effects, "crane", MY), peak(effects, "crane", VZ)] == pytest.approx([810e3, 180e3], rel=1e-3)
    factored = by_combination(effects.demand([0], Level.FACTORED), MY)
    assert factored["Strength I (crane)"][1] == pytest.approx(1.8 * 1.3 * 810e3, rel=1e-3)


@pytest.mark.parametrize("traffic", ["", NONE])
def test_a_vehicle_on_the_lanes_runs_alone(traffic):
    effects = effects_of(bridge([20], 7), traffic + CRANE + "dynamic_allowance = 0")
    assert peak(effects, "crane", MY) == pytest.approx(810e3, rel=1e-4)
    torque = effects.diagrams["crane"].forces[..., 3].max()
    assert torque == pytest.approx(175e3 * 2.125, rel=1e-3)


@pytest.mark.parametrize(
    ("toml", "words"),
    [
        (CRANE + 'path = ["nothing"]', "no member has the GlobalId or name 'nothing'"),
        (CRANE + CRANE, "already a load case"),
        (CRANE.replace("crane", "TD"), "already a load case"),
        (CRANE.replace('["4 m"]', "[]"), "2 axles need 1 spacings"),
        (CRANE.replace("4 m", "4 mm"), "Check the unit"),
        ('[traffic]\ncarriageways = [{ width = "9 m" }]', "past the edge"),
        ("[traffic]\nlanes = 5", "do not fit"),
        ('[traffic]\ntracks = ["0 m"]', 'no effect with kind = "road"'),
        ('[traffic]\nstandard = "1988"', "sni_1725, rsni_t_02"),
        ('[traffic]\nkind = "rail"\ntracks = ["0 m", "9 m"]', "past the edge"),
    ],
)
def test_bad_settings_name_the_cause(toml, words):
    with pytest.raises(InputError, match=words):
        loading_of(bridge([20], 7), toml)
