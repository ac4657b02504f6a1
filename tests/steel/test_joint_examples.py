"""Worked values for bolts, bearings, anchors, deck plates and rails, compared within 0.5 %."""

import math
from pathlib import Path

import numpy as np
import pytest
from report.translations import untranslated
from steel.given_forces import checked, h, near, steel, steps

from ifccheck.geometry.shapes import angle_section, channel_section, pipe_section
from ifccheck.text import load_catalogue
from ifccheck_rules.bearings import formulas as pads
from ifccheck_rules.steel.formulas import bolts, plate
from ifccheck_rules.steel.formulas.bolts import Bolt
from ifccheck_rules.steel.grade import allowable_stress
from ifccheck_rules.steel.railing import rail
from ifccheck_rules.steel.settings import Standard

KGF, KGF_CM2 = 9.80665, 98066.5
T03, SNI, PPBBI = Standard
PAD = 0.4064 * 0.4572


def bearing(bolt, thickness, strength, edge):
    return float(bolts.bearing_resistance(bolt, thickness, strength, np.array(edge - bolt.hole / 2))[0])


def asd_bolt(diameter, allowable):
    return Bolt(PPBBI, diameter, given_allowable=allowable * KGF_CM2)


def test_block_shear():
    assert bolts.block_shear((1800e-6, 1200e-6, 280e-6), 240e6, 370e6).value == near(272.1e3)


@pytest.mark.parametrize(("standard", "limits"), [(PPBBI, (65, 182)), (T03, (65, 195)), (SNI, (69.333, 305))])
def test_bolt_pitch(standard, limits):
    assert tuple(1e3 * step.value for step in bolts.spacing_limits(Bolt(standard, 0.026), 0.013)) == near(
        limits
    )


@pytest.mark.parametrize(("standard", "limits"), [(PPBBI, (39, 78)), (T03, (39, 150)), (SNI, (32.667, 150))])
def test_bolt_edge(standard, limits):
    assert tuple(1e3 * step.value for step in bolts.edge_limits(Bolt(standard, 0.026), 0.013)) == near(limits)


def test_allowable_bolt_shear():
    assert 22980.61 * KGF / (6 * 2 * bolts.shear_resistance(asd_bolt(0.026, 1600)).value) == near(0.37573)


def test_allowable_bolt_bearing():
    assert 4368.551 * KGF / bearing(asd_bolt(0.026, 1600), 0.013, 1600 * KGF_CM2, 0.044) == near(0.67316)


@pytest.mark.parametrize(("standard", "resistance"), [(T03, 118.8e3), (SNI, 126.22e3)])
def test_bolt_shear_m24(standard, resistance):
    assert bolts.shear_resistance(Bolt(standard, 0.024, "8.8"), 0.5).value == near(resistance)


@pytest.mark.parametrize(("standard", "resistance"), [(T03, 108.22e3), (SNI, 89.91e3)])
def test_bolt_bearing_at_an_end(standard, resistance):
    assert bearing(Bolt(standard, 0.024, "8.8", 0.026), 0.01, 370e6, 0.04) == near(resistance)


def test_chord_bolts():
    bolt = asd_bolt(0.0254, 2400)
    shear, pressure = bolts.shear_resistance(bolt).value, bearing(bolt, 0.021, allowable_stress(290e6), 0.05)
    assert (shear / KGF, pressure / KGF) == near((7296.6, 12375))
    assert bolts.bolts_needed(226475.65 * KGF / 2, min(shear, pressure)) == 16


def test_eccentric_group():
    arms = np.outer((np.arange(6) - 2.5) * 0.13, [0, 1, 0])
    loads = np.array([[6500, 46599.98, 0, 0, 0, 46599.98 * 0.063]])
    forces, unheld = bolts.share_out(arms, np.ones(6), loads, 0.013)
    worst, bolt = np.linalg.norm(forces, axis=2).max(), asd_bolt(0.026, 2400)
    assert (worst, unheld[0]) == near((8882.2, 0))
    assert worst * KGF / (2 * bolts.shear_resistance(bolt).value) == near(836.47 / 1440)
    assert worst * KGF / bearing(bolt, 0.016, allowable_stress(290e6), 0.05) == near(2135.1 / 2320)


def test_any_group_is_in_equilibrium_with_its_load():
    random = np.random.default_rng(6)
    points, weights, loads = random.normal(size=(9, 3)), random.uniform(1, 3, 9), random.normal(size=(5, 6))
    arms = points - np.average(points, axis=0, weights=weights)
    forces, _ = bolts.share_out(arms, weights, loads, 0.01)
    assert np.hstack([forces.sum(axis=1), np.cross(arms, forces).sum(axis=1)]) == pytest.approx(loads)


@pytest.mark.parametrize(
    ("standard", "area", "capacity"), [("T-03", 5297.1, 1322.9), ("SNI 1729", 5201.1, 1324.4)]
)
def test_fracture_of_a_tie_bolted_through_both_flanges(standard, area, capacity):
    connection = {"through": "flanges", "diameter": "20 mm", "grade": 8.8, "rows": 4, "lines": 2}
    connection |= {"pitch": "70 mm", "gauge": "120 mm", "edge": "40 mm"}
    connection |= {"plate_thickness": "16 mm", "plate_grade": "BJ 37"}
    found = checked(
        h(200, 200, 8, 12, 13),
        steel(240, fu=370e6),
        length=3,
        n=1350,
        standard=standard,
        settings={"connections": [connection]},
    )
    fracture = found["tension_fracture"]
    assert (steps(fracture)["An"] * 1e6, steps(fracture)["x"], fracture.capacity / 1e3) == near(
        (area, 0.0173, capacity)
    )
    assert (fracture.status, found["tension_yield"].status) == ("fail", "pass")
    assert steps(found["count"])["F"] == near(1350e3 / 16)
    # The web gets no credit: a flange shears along one line of 250 mm, and tears across 160 mm.
    hole = 22 if standard == "T-03" else 24
    block = 0.75 * 12 * (0.6 * min(370 * (250 - 3.5 * hole), 240 * 250) + 370 * (160 - 1.5 * hole))
    assert (found["block_shear"].demand, found["block_shear"].capacity) == near((675e3, block))


@pytest.mark.parametrize(("force", "status"), [(1200, "pass"), (1350, "not_checked"), (1800, "fail")])
def test_an_assumed_net_section_never_fails_a_tie(force, status):
    """0.75 x 370 x 6353 is 1763 kN whole, and 1274 kN with 0.85 twice."""
    check = checked(h(200, 200, 8, 12, 13), steel(240, fu=370e6), n=force)["tension_fracture"]
    assert check.status == status
    assert ("15 %" in " ".join(check.assumptions)) == (status == "pass")


def test_a_welded_tie_has_no_holes():
    welded = {"connections": [{"type": "welded", "shear_lag": 1.0}]}
    check = checked(h(200, 200, 8, 12, 13), steel(240, fu=370e6), n=1350, settings=welded)["tension_fracture"]
    assert (check.capacity, check.status) == near((1763e3, "pass"))


def test_deck_plate():
    patch = plate.Patch(112.5e3 * 1.3 / (0.75 * 0.25), 0.75, 0.25)
    response = plate.on_four_sides(0.5, 3.0, patch, 78.5e3 * 0.02, 0.02)
    found = steps(plate.verdict(response, 0.02, 240e6))
    assert (found["p"], found["mu"], found["φmn"]) == near((0.78e6, 17883, 21600))
    assert (found["δ"], found["δmax"]) == near((1.5744e-3, 1.6667e-3))


def test_a_square_plate_agrees_with_timoshenko():
    assert plate.navier(1, 1, plate.Patch(1, 1, 1)) == near((0.00406, 0.0479, 0.0479))


def test_railing():
    found = rail(pipe_section(0.0763, 0.005), 3.21, 100 * KGF, 100 * KGF, 240e6)
    values = steps(found.working)
    assert (values["M"] / KGF, values["σ"] / KGF_CM2) == near((209.05, 1117.9))
    assert (found.demand, found.capacity) == near((0.013797, 0.0107))
    # The example has the point load at midspan. Beside a post, all of it is shear.
    assert values["τ"] / KGF_CM2 == near(37.589 + 2 * 50 / 11.2)


def test_bearing_compression():
    assert near(0.31328) == 40926.79 * KGF / (pads.RATED_STRESS * PAD)


def test_bearing_shape():
    assert pads.shape_factor(PAD, 2 * (0.4064 + 0.4572), 0.02159) == near(4.9827)
    assert near(0.34544) == pads.SIDE_TO_RUBBER * 4 * 0.02159


def test_bearing_shear_strain():
    strain = pads.shear_strain(0.0, 27e3 * KGF, PAD, 0.08636, pads.SHEAR_MODULUS)
    assert (strain, strain / pads.SHEAR_STRAIN) == near((2.0653, 4.1305))


def test_anchor_shear():
    force, one = pads.anchor_force(27e3, 40926.79), pads.anchor_resistance(0.012, 2400 * KGF_CM2) / KGF
    assert (force, 4 * one, math.ceil(force / one)) == near((27000, 6297.3, 18))
    assert pads.anchor_force(0, 40926.79) == near(3274.14)


def test_anchor_embedment():
    assert pads.embedment(0.012, 2400 * KGF_CM2, 12 * KGF_CM2) == near(0.6)


def test_every_text_is_in_indonesian():
    rules = Path(pads.__file__).parents[1]
    assert untranslated(load_catalogue("id"), rules / "steel", rules / "bearings") == []


@pytest.mark.parametrize(
    ("section", "through", "plates", "bolts_in_all", "offset"),
    [
        (angle_section(0.1, 0.1, 0.01), "leg", 1, 3, 0.02868),
        (channel_section(0.2, 0.08, 0.008, 0.012), "web", 1, 3, 0.02477),
        (h(200, 200, 8, 12), "web", 2, 3, 0.03911),
        (h(200, 200, 8, 12), "flanges", 1, 6, 0.01734),
    ],
)
def test_declared_bolts_on_each_shape(section, through, plates, bolts_in_all, offset):
    """The offset runs from the bolted face, or the middle of an H's web, to the centroid of that part."""
    connection = {"through": through, "plates": plates, "diameter": "20 mm", "grade": "8.8", "rows": 3}
    connection |= {"pitch": "70 mm", "edge": "40 mm", "plate_thickness": "10 mm", "plate_grade": "BJ 37"}
    found = checked(section, 240, length=2, n=90, settings={"connections": [connection]})
    assert steps(found["count"])["F"] == near(90e3 / bolts_in_all)
    assert steps(found["tension_fracture"])["x"] == near(offset)
    assert {check.status for check in found.values()} == {"pass"}
