"""Every road rule passes and fails on a model that went through an IFC file."""

import re
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from report.translations import untranslated
from road.underpass import LEVEL, NO_TRAFFIC, ROAD, add_drain, checked, girder, moved, step, underpass

from ifccheck.errors import InputError
from ifccheck.project.load import load_project
from ifccheck.project.starter import starter_text
from ifccheck.text import load_catalogue
from ifccheck_rules import road as pack
from ifccheck_samples.writer import Bridge, Style, box, circle, outline, pipe

RULES = {rule.info.id for rule in pack.PACK.rules if rule.info.id.startswith("road.")}
PROJECT = NO_TRAFFIC + ROAD


def sides(check):
    return pytest.approx((check.demand, check.capacity), rel=1e-3)


@pytest.mark.parametrize("angle", [0, *np.random.default_rng(3).uniform(0, 6.28, 2)])
def test_a_sound_road_passes_however_it_lies_and_is_exported(tmp_path, angle):
    bridge = moved(underpass(), angle, np.array([4e5, 9e5, 30]) * bool(angle))
    style = Style("IFC2X3", "mm", "brep") if angle else None
    _, found = checked(tmp_path, bridge, PROJECT, style)
    assert {(rule, str(check.status)) for (_, rule), check in found.items()} == {(r, "pass") for r in RULES}
    assert {mark for mark, _ in found} == {"W0", "E0", "D"}
    assert sides(found["W0", "road.clearance"]) == (5.1, 5.2)
    assert sides(found["E0", "road.pavement"]) == (10.154, 10.75)
    assert sides(found["D", "road.drain"]) == (0.6499, 1.0)
    assert "silt" in found["D", "road.drain"].message


def test_an_unsound_road_fails_every_rule(tmp_path):
    bridge = underpass(width=4.2, layers=(0.05, 0.2, 0.2), drain=(0.5, 0.5), soffit=6.7)
    _, found = checked(tmp_path, bridge, PROJECT)
    assert {(rule, str(check.status)) for (_, rule), check in found.items()} == {(r, "fail") for r in RULES}
    assert sides(found["W0", "road.clearance"]) == (5.1, 5.0)
    assert sides(found["W0", "road.width"]) == (4.25, 4.2)
    assert step(found["W0", "road.width"], "B") == 11.4
    assert sides(found["W0", "road.pavement"]) == (10.154, 7.4)
    assert sides(found["W0", "road.pavement.layers"]) == (0.10, 0.05)
    assert sides(found["D", "road.drain"]) == (1.0113, 0.5)


def test_without_data_only_the_clearance_is_judged_and_the_requests_make_a_project_file(tmp_path):
    results, found = checked(tmp_path, underpass(), NO_TRAFFIC)
    assert {rule for (_, rule), check in found.items() if check.status != "not_checked"} == {"road.clearance"}
    assert all(check.need for check in found.values() if check.status == "not_checked")
    assert "# [road]" in starter_text(results)
    examples = [need.example for need in vars(pack.needs).values() if isinstance(need, pack.needs.Need)]
    (tmp_path / "all.toml").write_text("\n".join(["[road]", *examples]))
    assert load_project(tmp_path / "all.toml", pack.PACK.tables).tables["road"].cbr == pytest.approx(0.06)


def test_a_bridge_with_no_road_beneath_gains_nothing(tmp_path):
    bridge = girder()
    bridge.block("A", (8, -3, 7.6), (30, 3, 7.7), "Laston", name="Approach pavement")
    bridge.block("Beside", (-3, 4, 1.6), (3, 30, 1.7), "Laston", name="Pavement")
    add_drain(bridge, "D", 5, 0.5, 0.5)
    results, found = checked(tmp_path, bridge, NO_TRAFFIC)
    assert not found
    assert not [text for text in results.omissions if "road" in text]


def test_headroom_over_the_deck_is_stated_and_is_judged_when_the_project_asks(tmp_path):
    bridge = Bridge()
    bridge.block("Deck", (0, -2, -0.4), (5, 2, 0), "K-350", name="Deck")
    bridge.block("Asphalt", (0, -1.5, 0), (5, 1.5, 0.05), "Asphalt")
    for x, y in product((0.2, 4.8), (-1.8, 1.8)):
        bridge.bearing(f"B{x}{y}", (x, y, -0.4))
    for y in (-1.8, 1.8):
        bridge.member(f"Post{y}", (2.5, y, 0), (2.5, y, 4.5), pipe(0.2, 0.01), "BJ 37")
    bridge.member("Portal", (2.5, -1.9, 4.6), (2.5, 1.9, 4.6), box(0.2, 0.2, 0.01), "BJ 37")
    results, found = checked(tmp_path, bridge, "")
    assert not found
    assert any("4.45 m" in text for text in results.omissions)
    _, found = checked(tmp_path, bridge, NO_TRAFFIC + '[road]\nclearance = "5.1 m"')
    assert list(found) == [("Asphalt", "road.clearance")]
    assert sides(found["Asphalt", "road.clearance"]) == (5.1, 4.45)


def test_a_road_that_is_described_and_not_found_is_no_pass(tmp_path):
    _, found = checked(tmp_path, girder(), NO_TRAFFIC + '[road]\nclearance = "5.5 m"')
    assert found["", "road.clearance"].status == "not_checked"


def test_a_thin_pipe_under_the_girder_governs_the_carriageway_that_it_is_over(tmp_path):
    bridge = underpass()
    bridge.member("P", (2, 0.013, 6.91), (2, 0.013, 6.6), circle(0.02), "BJ 37", name="Drain pipe")
    _, found = checked(tmp_path, bridge, PROJECT)
    assert found["E0", "road.clearance"].capacity == pytest.approx(4.9)
    assert found["W0", "road.clearance"].capacity == pytest.approx(5.2)
    assert ("P", "road.drain") not in found


def test_clearance_is_taken_at_the_crown(tmp_path):
    bridge = girder()
    face = [(-4, -12, 1.5), (4, -12, 1.5), (4, -12, LEVEL), (0.37, -12, LEVEL + 0.12), (-4, -12, LEVEL)]
    bridge.prism("R", face, (0, 24, 0), "Asphalt", name="x")
    _, found = checked(tmp_path, bridge, NO_TRAFFIC)
    assert found["R", "road.clearance"].capacity == pytest.approx(5.08)
    assert found["R", "road.clearance"].point[0] == pytest.approx(0.37)


@pytest.mark.parametrize(("face", "demand", "capacity"), [(5.7, 12.0, 11.7), (4.7, 5.25, 4.2)])
def test_a_wall_in_the_footway_or_the_carriageway_fails_the_width(tmp_path, face, demand, capacity):
    bridge = underpass()
    bridge.block("A", (face, -1.5, 0), (8.5, 1.5, 6.85), "K-300", name="Abutment")
    _, found = checked(tmp_path, bridge, PROJECT)
    assert sides(found["E0", "road.width"]) == (demand, capacity)
    assert found["E0", "road.clearance"].capacity == pytest.approx(5.2)


def test_the_median_is_narrow_unless_the_project_allows_exceptional_widths(tmp_path):
    _, found = checked(tmp_path, underpass(), PROJECT.replace("exceptional = true", 'class = "III"'))
    assert sides(found["W0", "road.width"]) == (2.0, 1.0)
    assert found["W0", "road.class"].status == "fail"


def test_a_bend_is_measured_square_to_its_edges(tmp_path):
    bridge, turn = girder(), np.linspace(-0.15, 1.1, 60)
    arcs = [np.column_stack([r * np.cos(turn) - 30, r * np.sin(turn), 0 * turn + 1.6]) for r in (25, 35)]
    bridge.prism("R", np.vstack([arcs[0], arcs[1][::-1]]), (0, 0, 0.1), "Laston", name="Pavement")
    _, found = checked(tmp_path, bridge, PROJECT.replace("lanes = 1", "lanes = 2"))
    assert found["R", "road.width"].demand == 2 * 3.25 + 2 * 1.5
    assert found["R", "road.width"].capacity == pytest.approx(10, abs=0.05)


@pytest.mark.parametrize(
    ("changes", "edit", "reason"),
    [
        ({"layers": (0.6,)}, ("", ""), "base course"),
        ({}, (', stability = "744 kgf"', ""), "coefficient"),
        ({"mixes": ("Laston", "Batu pecah", "Sirtu kelas A")}, ("", ""), "coefficient"),
        ({}, ('cbr = "8 %"', 'cbr = "1.5 %"'), "below 2 %"),
        ({}, ("regional_factor = 1.5", ""), "rainfall"),
    ],
)
def test_a_pavement_is_not_guessed_at(tmp_path, changes, edit, reason):
    _, found = checked(tmp_path, underpass(**changes), PROJECT.replace(*edit))
    assert found["W0", "road.pavement"].status == "not_checked"
    assert reason in found["W0", "road.pavement"].message


def test_overlapping_layers_count_once_and_defaults_are_on_the_safe_side(tmp_path):
    bridge = underpass()
    bridge.remove("W0")
    bridge.block("W0", (-5, -12, LEVEL - 0.2), (-0.5, 12, LEVEL), "Laston", name="Pavement")
    project = PROJECT.replace("regional_factor = 1.5\nip0 = 3.9\nipt = 2.0", 'rainfall = "2000 mm"')
    check = checked(tmp_path, bridge, project)[1]["W0", "road.pavement"]
    assert check.capacity == pytest.approx(10.75)
    assert [step(check, symbol) for symbol in ("FR", "IP0", "IPt")] == [2.5, 3.5, 2.5]


def test_a_weak_surface_mix_fails_however_thick(tmp_path):
    bridge = underpass(layers=(0.2, 0.3, 0.3), mixes=("Lapen", "Batu pecah kelas A", "Sirtu kelas A"))
    _, found = checked(tmp_path, bridge, PROJECT.replace('material = "Laston"', 'material = "Lapen"'))
    assert found["W0", "road.pavement.layers"].status == "fail"


def test_drains_that_are_level_lopsided_piped_or_solid(tmp_path):
    bridge = underpass()
    add_drain(bridge, "Level", -7, 0.9, 1.0, slope=0)
    low_bank = [(0, 0), (1.3, 0), (1.3, 0.7), (1.1, 0.7), (1.1, 0.2), (0.2, 0.2), (0.2, 1.2), (0, 1.2)]
    for mark, x, shape in (
        ("Low", 7, outline(low_bank)),
        ("Pipe", -7, pipe(1.2, 0.1)),
        ("Solid", 9, circle(1)),
    ):
        bridge.member(mark, (x, -12, 1), (x, -2, 0.9), shape, "K-250", name="Drain")
    _, found = checked(tmp_path, bridge, PROJECT)
    assert "level" in found["Level", "road.drain"].message
    assert found["Solid", "road.drain"].status == "not_checked"
    assert found["Low", "road.drain"].capacity == pytest.approx(0.5, abs=1e-3)
    assert found["Pipe", "road.drain"].capacity == pytest.approx(1.0, abs=0.01)
    assert step(found["Pipe", "road.drain"], "s") == pytest.approx(0.01, rel=0.01)


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("drains = [{ manning_n = 0.003 }]", "0.009"),
        ("drains = [{ slope = 0.056 }]", "unit"),
        ('traffic.volume = "1700"', "pcu/day"),
        ('traffic.volume = "1700 veh/day"', "pcu/day"),
        ('traffic.volume = "1.700 pcu/h"', "ambiguous"),
        ('type = "I"\nfunction = "local"', "primary_arterial"),
    ],
)
def test_slips_in_the_project_file_are_refused(tmp_path, line, hint):
    (tmp_path / "p.toml").write_text(f"[road]\n{line}")
    with pytest.raises(InputError, match=re.escape(hint)):
        load_project(tmp_path / "p.toml", pack.PACK.tables)


def test_every_text_is_in_indonesian():
    assert untranslated(load_catalogue("id"), Path(pack.__file__).parent) == []
