from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import shapely
from analysis.frames import CONCRETE, SECTION, STEEL, Builder, rectangle
from loads.loaded import NONE, TF, by_combination, effects_of, loading_of, reactions_of

from ifccheck.analysis.run import analyse
from ifccheck.model.effects import Level, N
from ifccheck.model.roles import Role
from ifccheck.model.structure import Bearing, Weight
from ifccheck_rules.loads import formulas as f
from ifccheck_rules.loads import wind_formulas as w
from ifccheck_rules.loads.outlines import cells, sketch

KGF = TF / 1000


def total(effects, case, part=1):
    return abs(effects.diagrams[case].reactions[:, part].sum())


def trusses(length=12.0, height=5.85, panels=3):
    """Two Warren trusses 5 m apart, held sideways at every joint."""
    model, step = Builder(), length / panels
    for y in (-2.5, 2.5):
        nodes = [model.node(i * step / 2, y, height * (i % 2)) for i in range(2 * panels + 1)]
        for role, pairs in (
            (Role.DIAGONAL, pairwise(nodes)),
            (Role.CHORD, zip(nodes, nodes[2:], strict=False)),
        ):
            for pair in pairs:
                model.bar(pair, f"bar {pair}", role, weight=1e3)
        for node in nodes:
            model.support(node, "xyz" if node == nodes[0] else "yz" if node == nodes[-1] else "y")
    model.bar([0, 2 * panels + 1], "end beam", Role.BRACING)
    return model


def test_a_finely_meshed_ring_shows_its_area_and_not_its_hole():
    turns = np.linspace(0, 2 * np.pi, 601)
    outer = np.column_stack([np.cos(turns), np.sin(turns)])
    inner = outer / 2
    halves = (outer[:-1], outer[1:], inner[1:]), (outer[:-1], inner[1:], inner[:-1])
    triangles = np.concatenate([np.stack(half, axis=1) for half in halves] * 2)
    assert sketch(triangles).area == pytest.approx(0.75 * np.pi, rel=1e-3)


def test_the_sizes_of_the_wind():
    speed = w.design_speed(np.array([15.0, 10.0]), "open", 25.0, 25.0)
    assert speed * 3.6 == pytest.approx([177.12, 90], rel=1e-4)
    pressures = np.array([w.WINDWARD, w.LEEWARD]) * (speed[0] / 25) ** 2
    assert [*pressures, *(0.8 * pressures)] == pytest.approx([9295.4, 4647.7, 7436.3, 3718.2], rel=1e-4)
    _, ultimate = w.older_speeds(coastal=False)
    assert w.older_pressure(ultimate, w.OLDER_TRUSS_DRAG) * w.OLDER_SOLIDITY * 315 == pytest.approx(61236)
    line = w.older_on_vehicles(ultimate)
    assert [line, line * w.OLDER_VEHICLE_HEIGHT / 2 / f.WHEEL_TRACK] == pytest.approx(
        [1296, 740.57], rel=1e-4
    )
    assert [w.older_drag(4, 1), w.older_drag(1, 1, np.radians(2))] == pytest.approx([1.375, 2.226])


@pytest.mark.parametrize(
    ("lines", "expected"), [("", 4400 * 20), ('ground_level = "-15 m"', 9295.4 * 0.5 * 20)]
)
def test_wind_on_a_girder_bridge(lines, expected):
    model = Builder()
    model.spine([20], 7)
    effects = effects_of(model, f"[wind]\n{lines}")
    assert total(effects, "EWs") == pytest.approx(expected, rel=1e-4)
    assert total(effects, "EWL") == pytest.approx(1460 * 20)
    lift = reactions_of(model, f"[wind]\n{lines}", "EW uplift 0").sum(axis=1)
    assert lift[:, 2] == pytest.approx([-960 * 140] * 2)
    assert lift[:, 3] / lift[:, 2] == pytest.approx([-1.75, 1.75], rel=0.03)
    terms = {c.name: {t.action: t.adverse for t in c.terms} for c in effects.combinations}
    assert [terms[name].get("EW uplift 0") for name in ("Strength III", "Strength V")] == [1.4, None]


def test_the_older_wind_is_faster_when_factored():
    model = trusses()
    effects = effects_of(model, NONE + 'standard = "RSNI T-02"\n[wind]\ncoastal = false')
    assert total(effects, "EWs") == pytest.approx(0.6 * 1.2 * 25**2 * 0.3 * 58.5)
    (row,) = (c for c in effects.combinations if c.name == "Ultimate 2")
    assert row.terms[-1].adverse == pytest.approx(1.2 * (30 / 25) ** 2)


def test_railway_wind_of_1988():
    effects = effects_of(trusses(), '[traffic]\nkind = "rail"\nstandard = "1988"\n')
    sides = -effects.diagrams["EWs"].reactions[:, 1].reshape(2, -1).sum(axis=1)
    assert sides / KGF == pytest.approx([1462.5, 731.25], rel=0.005)
    model = Builder()
    model.spine([12], 4)
    toml = '[traffic]\nkind = "rail"\nstandard = "1988"\nrail_height = "554 mm"\n'
    force, _, torque = reactions_of(model, toml, "EWL 0")[0, :, 1:4].sum(axis=0)
    assert [abs(force) / KGF, abs(torque / force)] == pytest.approx([5400, 2.154])
    # By the lever rule, these are the shares of the top and the bottom bracing.
    top = sides.sum() / 2 + abs(torque) / 5.85
    assert [top / KGF, (sides.sum() + abs(force) - top) / KGF] == pytest.approx([3085.2, 4508.6], rel=1e-4)


def test_no_train_runs_in_the_railways_storm():
    model = Builder()
    model.spine([12], 4)
    effects = effects_of(model, '[traffic]\nkind = "rail"\n')
    assert [total(effects, case) for case in ("EWs", "EWs with train", "EWL")] == pytest.approx(
        [18e3, 9e3, 54e3]
    )
    acting = {c.name: {t.action for t in c.terms} for c in effects.combinations}
    assert "EWs" in acting["Railway, no train"] - acting["Railway II"]
    assert {"EWs with train", "EWL 0"} <= acting["Railway II"]


def test_monorail_wind():
    model = Builder()
    model.beam([20], section=rectangle(0.8, 1.8))
    effects = effects_of(model, '[traffic]\nkind = "monorail"\n')
    found = np.array([total(effects, case) for case in ("EWL", "EWs with train")]) / KGF
    assert [*(found / 20), found.sum()] == pytest.approx([153.48, 72, 4509.6], rel=1e-4)
    assert total(effects, "EWs") == pytest.approx(4400 * 20)


def test_a_long_elevation_with_a_gap_is_cut_into_whole_cells():
    places, areas = cells(shapely.box(0, 0, 30, 2) | shapely.box(170, 0, 300, 1), 1.0, np.inf)
    assert places[:, 0] == pytest.approx(np.r_[0:30, 170:300] + 0.5)
    assert areas == pytest.approx([2] * 30 + [1] * 130)


def test_separate_bridges_each_grow_by_their_own_material():
    model = Builder()
    for y, material in ((0, STEEL), (9, replace(CONCRETE, fc=25e6))):
        first, second = model.node(0, y, 0), model.node(20, y, 0)
        model.member(f"beam {y}", Role.GIRDER, [model.segment(first, second, material=material)])
        model.support(first, "xyzX")
        model.support(second, "yz")
    effects = effects_of(model, NONE + '[temperature]\naltitude = "200 m"\n')
    moved = [effects.reaction(Level.WORKING, support=at).movements[:, 0].max() for at in (1, 3)]
    assert moved == pytest.approx([1.2 * 20 * 12e-6 * 30, 1.2 * 20 * 10e-6 * 25])


def test_a_free_deck_moves_with_heat_and_is_not_stressed_though_its_segments_stop_short():
    model = Builder()
    first, second = model.node(0, 0, 0), model.node(26, 0, 0)
    model.member("beam", Role.GIRDER, [model.segment(first, second, start=np.array([1.0, 0, 0.3]))])
    model.support(first, "xyzX")
    model.support(second, "yz")
    effects = effects_of(model, NONE + '[temperature]\naltitude = "200 m"\n')
    assert np.abs(effects.diagrams["EUn"].forces).max() < 1e-3
    for level in Level:
        moved = effects.reaction(level, support=1).movements[:, 0]
        assert [moved.min(), moved.max()] == pytest.approx([-1.2 * 9.36e-3, 1.2 * 9.36e-3])


def test_a_held_deck_is_stressed_by_heat():
    model = Builder()
    model.beam([10], material=CONCRETE)
    model.support(1, "x")
    effects = effects_of(model, NONE + '[temperature]\nset_at = "28 degC"\n')
    force = 30e9 * SECTION.area * 11e-6
    found = by_combination(effects.demand([0], Level.FACTORED), N)["Strength I"]
    assert found == pytest.approx((-0.5 * 12 * force, 0.5 * 18 * force), rel=1e-5)


def test_friction_at_the_sliding_end_reaches_the_fixed_one():
    model = Builder()
    model.beam([10], weight=2 * 2251.3 * TF / 10)
    model.weights.append(Weight("rail", Role.RAILING, STEEL, 1, model.points[1], 204.4 * TF))
    structure = replace(model.structure, bearings=tuple(Bearing("pad", None, i, True, i) for i in range(2)))
    effects = analyse(structure, loading_of(structure, NONE + "[friction]\n"))
    held = effects.reaction(Level.FACTORED, support=0).forces[:, 0] / TF
    assert [held.min(), held.max()] == pytest.approx([-368.36, 368.36], rel=1e-4)


def pier():
    model = Builder()
    model.bar([model.node(0, 0, 0), model.node(0, 0, 6)], "column", Role.COLUMN)
    model.support(0, "xyzXYZ")
    return model


def test_collision():
    older = effects_of(pier(), NONE + 'standard = "RSNI T-02"\n[collision]\nroad_heading = "0 deg"')
    forces = older.reaction(Level.FACTORED, support=0).forces
    assert forces[:, [0, 1, 4]].max(axis=0) == pytest.approx([98481, 17365, 1.8 * 98481], rel=1e-4)
    forces = reactions_of(pier(), "[collision]\napplies = true", "TC")[:, 0]
    assert forces[:, [0, 1, 4]].max(axis=0) == pytest.approx([1800e3, 1800e3, 1.2 * 1800e3])
    assert "TC" not in effects_of(pier(), "[collision]\napplies = false").diagrams


def test_gussets_are_allowed_for_unless_they_are_modelled():
    model = trusses()
    effects = effects_of(model)
    assert total(effects, "gussets", 2) == pytest.approx(0.1 * total(effects, "MS", 2))
    assert "gussets" not in effects_of(model, NONE).diagrams
    model.weights += [Weight("plate", Role.PLATE, STEEL, i, at, 500.0) for i, at in enumerate(model.points)]
    assert "gussets" not in effects_of(model).diagrams


def test_the_older_railway_impact_is_only_shown():
    uniform = f.equivalent_uniform(f.RAIL_AXLES, f.RAIL_SPACINGS, 4.0) / 2  # on each stringer
    assert uniform / TF == pytest.approx(6.75)
    assert f.older_rail_impact(4.0, 120 / 3.6, uniform, 0.904) == pytest.approx(0.26587, rel=1e-4)
