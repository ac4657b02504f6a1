"""Bolts, bearings, anchors, deck plates, rails and stiffeners, reached from an IFC file."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from steel.given_forces import near, steps

from ifccheck.errors import InputError
from ifccheck.model.effects import Level, N
from ifccheck.pipeline import run
from ifccheck_rules.bearings import PACK as BEARINGS
from ifccheck_rules.steel.joints.rules import BOLT_RULES
from ifccheck_rules.steel.settings import Standard
from ifccheck_samples.steelwork import Bolting, Truss, warren_bars
from ifccheck_samples.writer import Bridge, angle, h_section, length, outline, pipe

STEEL = "BJ 50"
GIRDER, BEAM = h_section(0.7, 0.3, 0.013, 0.024, 0.028), h_section(0.5, 0.2, 0.01, 0.016, 0.02)
AXLE = """
[traffic]
kind = "none"
[[vehicles]]
name = "axle"
axles = ["{load} kN"]
path = ["Beam"]
dynamic_allowance = 0
[[elements]]
name = "Beam"
release = "pinned"
[bearings]
bond_stress = "1.2 MPa"
[steel]
standard = "{standard}"
"""


def checks_of(bridge, folder, project=""):
    (folder / "bridge.toml").write_text(project, encoding="utf-8")
    done = run(bridge.write(folder / "bridge.ifc"))
    marks = {bridge.global_id(mark): mark for mark in bridge.parts}
    return done, {(marks.get(check.global_id), check.rule): check for check in done.results.checks}


def cleated_floor(count=4, pitch=0.08, edge=0.04, grade="8.8", pad=0.3, anchor=(0.02, 0.9)):
    """A beam 3 m long on double cleats, between two girders that stand on pads."""
    bridge = Bridge()
    for x in (0, 4):
        bridge.member(f"End{x}", (x, 0, 0), (x, 3, 0), BEAM, STEEL, setback=0.0065)
        bridge.block(
            f"Seat{x}",
            (x - 0.6, -0.7, -1.6),
            (x + 0.6, 3.7, -0.42),
            "fc 30 MPa",
            name="Abutment",
            ifc_class="IfcFooting",
        )
    bridge.member("Beam", (2, 0, 0), (2, 3, 0), BEAM, STEEL, setback=0.0165)
    heights, half = (np.arange(count) - (count - 1) / 2) * pitch, (count - 1) / 2 * pitch + edge
    cleat = angle(0.1, 0.1, 0.012)
    inset = cleat.shape.centroid.x - cleat.shape.bounds[0]
    for y, way in ((0, 1), (3, -1)):
        face = y + way * 0.0065
        bridge.member(f"Girder{y}", (-0.3, y, 0), (4.3, y, 0), GIRDER, STEEL)
        bridge.bolts(f"Web{y}", [(1.983, face + way * 0.055, z) for z in heights], (0.034, 0, 0), 0.02, grade)
        for side in (1, -1):
            x, run_up = 2 + side * (0.005 + inset), side * way * half
            ends = [(x, face + way * inset, z) for z in (-run_up, run_up)]
            bridge.member(f"Cleat{y}{side}", *ends, cleat, STEEL, up=(0, way, 0))
            heads = [(2 + side * 0.06, face + way * 0.012, z) for z in heights]
            bridge.bolts(f"Leg{y}{side}", heads, (0, -way * 0.025, 0), 0.02, grade)
        for x in (0, 4):
            layers = {"Elastomer": {"Layers": 4, "LayerThickness": length(0.0125)}}
            bridge.bearing(f"Pad{x}{y}", (x, y, -0.37), (pad, pad, 0.05), properties=layers)
            corners = [(x + 0.25 * i, y + 0.25 * j, -0.36) for i, j in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
            bridge.plate(f"Sole{x}{y}", corners, 0.02, STEEL)
            heads = [(x + dx, y + dy, -0.35) for dx, dy in product((-0.2, 0.2), repeat=2)]
            bridge.bolts(f"Anchors{x}{y}", heads, (0, 0, -anchor[1]), anchor[0], "BJ 37", anchor=True)
    return bridge


def bolt_rules(standard):
    return {rule.id for rule in BOLT_RULES if standard in rule.standards}


def test_cleats_carry_the_end_shear_of_their_beam(tmp_path):
    _, found = checks_of(cleated_floor(), tmp_path, AXLE.format(load=100, standard="PPBBI"))
    shear = 100e3 + 78.5e3 * BEAM.area * 1.5
    web, leg = found["Web0", "bolt.asd.shear"], found["Leg01", "bolt.asd.shear"]
    twist = shear * 0.055 * 0.12 / (2 * (0.04**2 + 0.12**2))  # from the face of the girder's web
    assert (steps(web)["m"], web.demand) == (2, pytest.approx(math.hypot(shear / 4, twist), rel=0.02))
    assert (steps(leg)["m"], leg.demand) == (1, pytest.approx(shear / 8, rel=0.02))
    assert steps(found["Web0", "bolt.asd.bearing"])["t"] == near(0.01)
    assert steps(found["Anchors00", "anchor.embedment"])["L"] == near(0.83)
    ours = {key: check for key, check in found.items() if key[1].startswith(("bolt.", "bearing.", "anchor."))}
    assert {key for key, check in ours.items() if check.status != "pass"} == set()
    assert {rule for _, rule in ours} >= {rule.info.id for rule in BEARINGS.rules} | {"bolt.eccentric_group"}


def test_a_slight_floor_fails_at_its_bolts_pads_and_anchors(tmp_path):
    bridge = cleated_floor(2, 0.04, 0.02, pad=0.12, anchor=(0.006, 0.15))
    project = AXLE.format(load=900, standard="PPBBI") + '[[elements]]\nname = "Bearing*"\nfixity = "fixed"'
    _, found = checks_of(bridge, tmp_path, project.replace('release = "pinned"', 'release = "rigid"'))
    failed = {rule for (_, rule), check in found.items() if check.status == "fail"}
    assert failed >= (bolt_rules(Standard.PPBBI) - {"bolt.asd.tension"}) | {
        rule.info.id for rule in BEARINGS.rules
    }
    assert 'release = "pinned"' in found["Web0", "bolt.asd.shear"].remedy


def test_bolts_of_no_grade_are_asked_for_and_then_supplied(tmp_path):
    bridge, project = cleated_floor(grade=""), AXLE.format(load=50, standard="SNI 1729")
    assert checks_of(bridge, tmp_path, project)[1]["Web0", "bolt.lrfd.shear"].need.cause == "bolt-grade"
    _, found = checks_of(bridge, tmp_path, project + 'bolts = [{ name = "Bolt*", grade = "a325" }]')
    assert found["Web0", "bolt.lrfd.shear"].capacity == near(2 * 0.75 * 372 * 314.16)


def gusseted_truss(bolts, bolting):
    """Two Warren trusses of two panels between twin gussets, under a plate deck with a rail."""
    bridge, section = Bridge(), h_section(0.25, 0.25, 0.009, 0.014, 0.016)
    bars = warren_bars(2, 4.0, 3.0, 0.0, section, ("Bottom chord", "Top chord", "Diagonal"))
    bars = [
        replace(bar, bolts=bolts, setback=(0.4, 0.4) if bar.name == "Diagonal" else bar.setback)
        for bar in bars
    ]
    truss = Truss(bars, 4.0, STEEL, "Gusset", floor=0.4, bolting=bolting)
    truss.build(bridge)
    for x in (0, 4, 8):
        bridge.member(f"Beam{x}", (x, -truss.inner_face, 0.15), (x, truss.inner_face, 0.15), BEAM, STEEL)
    for x, y in product((0, 8), (-2, 2)):
        bridge.bearing(f"Pad{x}{y}", (x, y, -0.125))
    bridge.block("Deck", (-0.1, -1.7, 0.4), (8.1, 1.7, 0.6), "Concrete fc 30 MPa")
    return bridge


def test_a_gusseted_truss_passes_with_the_forces_of_its_members(tmp_path):
    bridge = gusseted_truss(20, Bolting(0.02, "10.9", 0.055, 0.035))
    done, found = checks_of(bridge, tmp_path)
    rules = bolt_rules(Standard.T03) | {"steel.lrfd.tension_fracture"}
    assert {(rule, check.status) for (_, rule), check in found.items() if rule in rules} == {
        (r, "pass") for r in rules
    }
    tie = steps(found["BC1L", "steel.lrfd.tension_fracture"])
    assert (tie["A"] - tie["An"], tie["Lc"], tie["U"]) == near((8 * 0.022 * 0.014, 0.22, 0.9))
    top = next(member for member in done.structure.members if member.global_id == bridge.global_id("TC1L"))
    push = -done.effects.demand(top.segments, Level.FACTORED).forces[..., N].min()
    assert steps(found["TC1L.1a", "bolt.count"])["F"] == pytest.approx(push / 40, rel=0.01)


def test_a_truss_with_too_few_bolts_fails_them_all(tmp_path):
    _, found = checks_of(
        gusseted_truss(8, Bolting(0.01, "4.6", 0.02, 0.012)),
        tmp_path,
        '[[elements]]\nname = "Gusset"\nfy = "150 MPa"\nfu = "200 MPa"',
    )
    assert {rule for (_, rule), check in found.items() if check.status == "fail"} >= bolt_rules(Standard.T03)


def plated_girders(plate, rail, stiffened):
    """Welded girders with unequal flanges, 0.5 m apart, under a steel plate with a rail on posts."""
    bridge = Bridge()
    half = [(0.2, 0), (0.2, 0.025), (0.004, 0.025), (0.004, 1.025), (0.15, 1.025), (0.15, 1.045)]
    section = outline(half + [(-y, z) for y, z in reversed(half)])
    level = section.shape.centroid.y - section.shape.bounds[1]
    for number in range(6):
        y = number / 2
        bridge.member(f"G{number}", (0, y, level), (6, y, level), section, STEEL, name="Girder")
        for x in (0.1, 5.9):
            bridge.bearing(f"Pad{x}{number}", (x, y, 0), (0.2, 0.2, 0.05))
    for x in np.linspace(0.02, 5.98, 7) if stiffened else ():
        corners = [(x, -0.004, 0.025), (x, -0.12, 0.025), (x, -0.12, 1.025), (x, -0.004, 1.025)]
        bridge.plate(f"Stiffener{x}", corners, 0.012, STEEL)
    corners = [(x, y, 1.045 + plate / 2) for x, y in ((0, -0.1), (6, -0.1), (6, 2.6), (0, 2.6))]
    bridge.plate("Deck", corners, plate, STEEL, name="Deck plate")
    top, labels = 1.045 + plate, {"name": "Railing", "ifc_class": "IfcRailing"}
    bridge.member("Rail", (0.5, 0, top + 1), (5.5, 0, top + 1), rail, "BJ 37", **labels)
    for x, foot in ((0.5, top), (3.5, top), (5.5, top), (2, top + 0.4)):  # the last one is a baluster
        bridge.member(f"Post{x}", (x, 0, foot), (x, 0, top + 0.97), pipe(0.06, 0.004), "BJ 37", **labels)
        bridge.merge("Rail", f"Post{x}")
    return bridge


@pytest.mark.parametrize(
    ("plate", "rail", "status"), [(0.028, pipe(0.09, 0.005), "pass"), (0.012, pipe(0.06, 0.003), "fail")]
)
def test_a_plate_deck_and_its_rail(plate, rail, status, tmp_path):
    # With wind, sideways bending would govern the outer girder, which has no cross frames.
    _, found = checks_of(plated_girders(plate, rail, status == "pass"), tmp_path, "[wind]\napplies = false")
    deck, railing = found["Deck", "steel.deck_plate"], found["Rail", "steel.railing"]
    span = 2 * steps(deck)["c"] if status == "pass" else steps(deck)["a"]  # its ends are free
    assert (span, steps(deck)["t"], deck.status) == near((0.5, plate, status))
    assert (steps(railing)["L"], railing.status) == near((3.0, status))
    assert "Sxc" in steps(found["G0", "steel.lrfd.flexure"])
    kv = 5 + 5 / (5.96 / 6) ** 2 if status == "pass" else 5
    assert steps(found["G0", "steel.lrfd.shear"])["kv"] == near(kv)


def test_a_free_edge_that_may_decide_is_not_passed(tmp_path):
    _, found = checks_of(plated_girders(0.022, pipe(0.09, 0.005), False), tmp_path)
    assert found["Deck", "steel.deck_plate"].status == "not_checked"


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ('type = "welded"\nrows = 2', "rows has no effect"),
        ("rows = 2", "also needs: diameter, edge, grade, pitch"),
        ('grade = "9.9"', "grade"),
    ],
)
def test_a_slip_in_a_connection_is_named(entry, message, tmp_path):
    with pytest.raises(InputError, match=message):
        checks_of(Bridge(), tmp_path, f'[[steel.connections]]\nname = "*"\n{entry}')
