"""Slabs on beams, and slabs that span alone, through an IFC file."""

import numpy as np
import pytest
from concrete.bench import step
from concrete.built import NO_TRAFFIC, checks_of, given, load, mats

from ifccheck.model.results import Status
from ifccheck_samples.writer import Bridge, h_section, rectangle

WHEEL = (
    NO_TRAFFIC + '[[vehicles]]\nname = "w"\naxles = ["{} kN"]\nwheel_track = "0 m"\ndynamic_allowance = 0\n'
)
SHEET = """
[[concrete.steel_decks]]
name = "Deck"
rib_height = "45 mm"
composite = true
ribs = "across"
area = "{} mm2"
fy = "320 MPa"
"""
RULES = "flexure cantilever shear punching thickness ratio distribution shrinkage spacing crack deflection"


def on_girders(thickness, lines=(-3, -1.5, 0, 1.5, 3), edge=3.8):
    bridge = Bridge()
    bridge.block("Deck", (0, -edge, 0), (8, edge, thickness), "K-350", name="Deck")
    for y in lines:
        bridge.member(f"G{y}", (0, y, -0.3), (8, y, -0.3), h_section(0.6, 0.2, 0.011, 0.017), "BJ 37")
    return bridge


def test_a_sound_deck_passes_with_the_moments_of_plate_theory(tmp_path):
    project = WHEEL.format(60) + '[concrete]\nwheel_width = "600 mm"\nwheel_length = "300 mm"\n'
    check = checks_of(tmp_path, on_girders(0.2), project + mats("Deck", "D16-100", bottom_across="D16-200"))
    assert {rule: check("Deck", f"slab.{rule}").status for rule in RULES.split()} == dict.fromkeys(
        RULES.split(), Status.PASS
    )
    bending = check("Deck", "slab.flexure")
    # An 800 by 500 mm patch on a 1.5 m panel.
    assert "bottom bars across" in bending.message
    assert step(bending, "mP") == pytest.approx(0.15907 * 1.8 * 60e3, rel=0.005)
    assert step(bending, "mw") == pytest.approx(0.08 * 1.3 * 25e3 * 0.2 * 1.5**2, rel=0.02)


def test_a_weak_deck_fails_every_rule(tmp_path):
    bars = mats("Deck", "D6-440", bottom_across="D16-400")
    check = checks_of(tmp_path, on_girders(0.12, lines=(-2, 2), edge=3.5), WHEEL.format(200) + bars)
    assert {rule: check("Deck", f"slab.{rule}").status for rule in RULES.split()} == dict.fromkeys(
        RULES.split(), Status.FAIL
    )


def test_a_cantilever_carries_its_weight_and_its_kerb(tmp_path):
    bridge = on_girders(0.2, edge=4.2)
    bridge.block("Kerb", (0, 3.9, 0.2), (8, 4.2, 0.5), "K-350", name="Kerb")
    check = checks_of(tmp_path, bridge, WHEEL.format(1) + mats("Deck", "D13-200"))("Deck", "slab.cantilever")
    weight = 1.3 * 25e3 * (0.2 * 1.2**2 / 2 + 0.09 * 1.05)
    assert weight + 15e3 * 0.4 < check.demand < 1.15 * (weight + 15e3 * 0.4)


@pytest.mark.parametrize(("area", "status"), [(1329.71, Status.PASS), (300, Status.FAIL)])
def test_steel_decking(tmp_path, area, status):
    project = (
        WHEEL.format(80) + SHEET.format(area) + mats("Deck", "D16-100", 'fc = "35 MPa"', bottom_across="none")
    )
    check = checks_of(tmp_path, on_girders(0.2), project)
    sheet = check("Deck", "slab.steel_deck")
    assert (sheet.status, check("Deck", "slab.flexure").status) == (status, Status.PASS)


def test_a_standing_load_bends_and_punches_its_panel(tmp_path):
    check = checks_of(
        tmp_path, on_girders(0.2), NO_TRAFFIC + load("Deck", 400, (4, 0.75, 0.2)) + mats("Deck", "D16-200")
    )
    assert check("Deck", "slab.punching").demand == pytest.approx(1.3 * 400e3, rel=0.02)
    assert check("Deck", "slab.flexure").status is Status.FAIL


def test_a_standing_load_also_bends_the_slab_along_its_beams(tmp_path):
    bars = mats("Deck", "D19-100", bottom="D8-300")
    check = checks_of(tmp_path, on_girders(0.2), NO_TRAFFIC + load("Deck", 100, (4, 0.75, 0.2)) + bars)
    bending = check("Deck", "slab.flexure")
    assert "bottom bars along" in bending.message
    assert bending.demand > 0.1141 * 1.3 * 100e3  # plate theory, for a patch of 800 by 500 mm


def test_a_slab_that_spans_alone_takes_the_forces_of_the_grillage(tmp_path):
    bridge = Bridge()
    bridge.block("Deck", (0, -2, 0), (8, 2, 0.3), "K-350", name="Deck")
    check, weight = checks_of(tmp_path, bridge, NO_TRAFFIC + mats("Deck", "D19-150")), 1.3 * 25e3 * 0.3
    assert check("Deck", "slab.flexure").demand == pytest.approx(weight * 8**2 / 8, rel=0.08)
    assert check("Deck", "slab.shear").demand == pytest.approx(weight * 4, rel=0.2)
    assert step(check("Deck", "slab.deflection"), "Ma") == pytest.approx(25e3 * 0.3 * 8**2 / 8, rel=0.1)


def test_a_flat_slab_is_punched_by_its_columns(tmp_path):
    bridge = Bridge()
    bridge.block("Deck", (-1.5, -3, 3), (7.5, 3, 3.25), "K-350", name="Deck")
    for x, y in np.array(np.meshgrid((0, 6), (-1.5, 1.5))).reshape(2, -1).T:
        bridge.member(f"C{x}{y}", (x, y, 0), (x, y, 3), rectangle(0.3, 0.3), "K-350")
    check = checks_of(tmp_path, bridge, NO_TRAFFIC + mats("Deck", "D16-150"))("Deck", "slab.punching")
    assert step(check, "bo") == pytest.approx(4 * (0.3 + 0.186), rel=0.01)
    assert check.demand > 1.3 * 25e3 * 0.25 * 9 * 6 / 4


def test_without_bars_a_deck_says_how_many_it_needs(tmp_path):
    check = checks_of(tmp_path, on_girders(0.2), WHEEL.format(100))("Deck", "slab.flexure")
    assert (check.status, check.need.cause) == (Status.NOT_CHECKED, "concrete-slab-bars")
    assert 500e-6 < check.steps[2].value < 900e-6


@pytest.mark.parametrize(("joint", "status"), [("D10-1000", Status.PASS), ("none", Status.FAIL)])
def test_ties_of_a_precast_slab(tmp_path, joint, status):
    check = checks_of(tmp_path, on_girders(0.2), NO_TRAFFIC + given("Deck", "precast = true", joint=joint))
    assert (check("Deck", "precast.ties").status, check("Deck", "precast.ties").demand) == (status, 4400)
