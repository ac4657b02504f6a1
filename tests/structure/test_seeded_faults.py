"""Faults that once let a member pass on forces, restraints or supports that it does not have."""

from dataclasses import replace

import pytest
from pytest import approx
from structure.bridges import (
    BAR,
    CONCRETE,
    CONCRETE_WEIGHT,
    GIRDER,
    NO_TRAFFIC,
    PROXY,
    STEEL,
    Checked,
    concrete_viaduct,
    girder_bridge,
    h,
    pad,
    pratt_truss,
    simple_beam,
)

from ifccheck.checking.coverage import uncovered
from ifccheck.checking.packs import all_rules, installed_packs
from ifccheck.model.results import Check, Status
from ifccheck_samples.writer import Bridge, angle, rectangle

ROAD = '[traffic]\nkind = "road"\n'


def short_bridge(**options):
    return girder_bridge(spans=(10.0,), **options)


def changed(bridge, mark, **fields):
    bridge.parts[mark] = replace(bridge.parts[mark], **fields)
    return bridge


def lowered(bridge, by, *marks):
    for mark in marks:
        solids = bridge.parts[mark].solids
        changed(bridge, mark, solids=tuple(replace(s, origin=s.origin - (0, 0, by)) for s in solids))
    return bridge


def blocked(done, kind):
    ids = {global_id for f in done.findings(kind) if f.blocking for global_id in f.global_ids}
    return {mark for mark in done.bridge.parts if done.bridge.global_id(mark) in ids}


def test_girder_far_below_its_slab_cannot_pass(tmp_path):
    done = Checked(lowered(short_bridge(), 0.4, "G1", "B1.0", "B1.1"), tmp_path)
    assert blocked(done, "clear_of_slab") == {"G1"}


def test_girder_a_haunch_below_its_slab_carries_it(tmp_path):
    done = Checked(lowered(short_bridge(), -0.1, "S"), tmp_path)
    assert not done.faults()
    assert done.force("G1", "moment_major")[1] > 2 * 0.2 * CONCRETE_WEIGHT * 10**2 / 8 * 0.9


@pytest.mark.parametrize("corner", [(4, 3, 0.6), (10.2, -0.2, 0.6)])
def test_deck_that_covers_only_part_of_the_girders(tmp_path, corner):
    bridge = short_bridge(slab=False)
    bridge.block("S", (-0.2, -3, 0.4), corner, CONCRETE, **PROXY)
    assert {"G0", "G2", "B2.1"} <= blocked(Checked(bridge, tmp_path, ROAD), "load.road.lane_d")


def test_span_with_no_slab_blocks_its_piers_and_footings_too(tmp_path):
    bridge = concrete_viaduct()
    bridge.remove("S1")
    assert {"G11", "C0", "A1", "F1"} <= blocked(Checked(bridge, tmp_path, ROAD), "load.road.lane_d")


@pytest.mark.parametrize("name", ["railing", "anchor beam", "rail beam"])
def test_main_girder_with_a_misleading_name(tmp_path, name):
    done = Checked(changed(short_bridge(), "G0", name=name, ifc_class="IfcBeam"), tmp_path)
    assert done.result("G0").role == "girder"
    assert done.force("G0", "moment_major") == approx(done.force("G2", "moment_major"), rel=0.01, abs=100)


def test_truss_members_with_misleading_names(tmp_path):
    bridge = pratt_truss()
    names = {"D2L": "anchor tie", "TC1L": "top rail", "S1.1": "rail beam", "V3L": "pile"}
    for mark, name in names.items():
        changed(bridge, mark, name=name, ifc_class="IfcBeam")
    done = Checked(bridge, tmp_path)
    assert [done.result(mark).role for mark in names] == ["diagonal", "chord", "stringer", "diagonal"]
    assert len(done.reactions()) == 4


def test_column_exported_as_a_pile_still_loads_its_cap(tmp_path):
    done = Checked(changed(concrete_viaduct(), "C0", ifc_class="IfcPile"), tmp_path)
    assert done.force("P00", "axial") == approx(done.force("P10", "axial"), rel=0.01)


def test_deck_with_a_panel_missing(tmp_path):
    bridge = girder_bridge(slab=False)
    for mark, a, b in (("S0", -0.2, 8), ("S1", 12, 20.2)):
        bridge.block(mark, (a, -3, 0.4), (b, 3, 0.6), CONCRETE, **PROXY)
    (deck,) = Checked(bridge, tmp_path).structure.decks
    assert set(deck.beyond) == {bridge.global_id(f"G{i}") for i in range(3)}


def test_deck_named_as_an_approach_slab(tmp_path):
    done = Checked(changed(short_bridge(), "S", name="approach slab"), tmp_path)
    assert {"G1", "B1.0"} <= blocked(done, "lost_weight")


def test_deck_named_as_a_parapet_is_not_checked(tmp_path):
    done = Checked(changed(short_bridge(), "S", name="parapet"), tmp_path)
    statuses = {c.status for c in done.results.checks if c.global_id == done.bridge.global_id("S")}
    assert statuses == {Status.NOT_CHECKED}


def test_topping_laid_in_strips_does_not_narrow_the_road(tmp_path):
    bridge = short_bridge()
    bridge.block("T", (-0.2, 0.5, 0.6), (10.2, 3, 0.7), CONCRETE, **PROXY)
    (deck,) = Checked(bridge, tmp_path).structure.decks
    assert deck.carriageway.area == approx(10.4 * 6, rel=0.01)


def test_pier_head_with_no_columns_does_not_stand_on_air(tmp_path):
    bridge = concrete_viaduct()
    bridge.remove("C0", "C1")
    assert {"H", "G01", "CAP", "P00"} <= blocked(Checked(bridge, tmp_path), "false_support")


def test_column_that_stops_short_of_its_cap(tmp_path):
    bridge = concrete_viaduct()
    bridge.remove("C0")
    bridge.member("C0", (15, -2.5, -5.5), (15, -2.5, -1.5), rectangle(0.9, 0.9), CONCRETE, **PROXY)
    assert {"C0", "P00"} <= blocked(Checked(bridge, tmp_path), "false_support")


def test_heavy_block_that_hovers_over_the_deck(tmp_path):
    bridge = short_bridge()
    bridge.block("K", (4, -1, 0.8), (6, 1, 2.8), CONCRETE, **PROXY)
    assert "G1" in blocked(Checked(bridge, tmp_path), "false_support")


def test_bearing_beside_its_abutment(tmp_path):
    bridge = short_bridge(slab=False)
    bridge.block("A0", (-1, -3, -4), (1, 3, -0.45), CONCRETE, **PROXY)
    bridge.block("A1", (9, -1, -4), (11, 3, -0.45), CONCRETE, **PROXY)
    assert {"G0", "A1"} <= blocked(Checked(bridge, tmp_path), "false_support")


def test_hanger_does_not_prop_a_girder(tmp_path):
    bridge = simple_beam()
    bridge.member("Z", (6, 0, -2), (6, 0, -0.4), angle(0.07, 0.07, 0.007), STEEL, **PROXY)
    assert "G" in blocked(Checked(bridge, tmp_path), "false_support")
    told = f'{NO_TRAFFIC}[[supports]]\nglobal_id = "{bridge.global_id("Z")}"\nfixity = "none"'
    assert not blocked(Checked(bridge, tmp_path, told), "false_support")


def test_block_under_a_girder_does_not_prop_it(tmp_path):
    bridge = short_bridge(slab=False)
    bridge.block("Z", (4, -2.5, -1.4), (5, -1.5, -0.4), CONCRETE, **PROXY)
    assert "G0" in blocked(Checked(bridge, tmp_path), "false_support")


def test_thick_diaphragm_hangs_between_its_girders(tmp_path):
    bridge = concrete_viaduct()
    bridge.block("Z", (7, -0.8, -1), (8.2, 0.8, 0.5), CONCRETE, **PROXY)
    done = Checked(bridge, tmp_path)
    assert done.force("G01", "moment_major")[1] > done.force("G11", "moment_major")[1]
    assert [span.length for span in done.member("G01").spans] == approx([14.5], abs=0.2)


def test_pipe_slung_under_the_girders_is_not_forgotten(tmp_path):
    bridge = short_bridge(slab=False)
    bridge.member("Z", (0, 1, -1.3), (10, 1, -1.3), rectangle(0.6, 0.6), CONCRETE, name="drain pipe")
    assert "G1" in blocked(Checked(bridge, tmp_path), "lost_weight")


def in_two_lengths(first_ends, second_starts):
    bridge = short_bridge(slab=False)
    bridge.remove("G0")
    for mark, a, b in (("Ga", -0.2, first_ends), ("Gb", second_starts, 10.2)):
        bridge.member(mark, (a, -2, 0), (b, -2, 0), GIRDER, STEEL, **PROXY)
    return bridge


def test_length_of_girder_missing_at_a_diaphragm(tmp_path):
    assert {"Ga", "Gb", "G1"} <= blocked(Checked(in_two_lengths(4.4, 5.6), tmp_path), "missing_length")


def test_splice_beside_a_diaphragm_leaves_one_span(tmp_path):
    done = Checked(in_two_lengths(4.5, 4.5), tmp_path)
    assert not done.faults()
    assert done.result("Ga").role == "girder"
    assert [span.length for span in done.member("Ga").spans] == approx([10])


def half_through():
    bridge = Bridge()
    for i, y in enumerate((-2, 2)):
        bridge.member(f"G{i}", (-0.2, y, 0), (9.2, y, 0), h(1.5, 0.5, 0.014, 0.03)[0], STEEL, **PROXY)
        for x in (0, 9):
            pad(bridge, f"B{i}.{x}", (x, y, -0.75))
    return bridge


def unbraced(done, mark):
    return max(bay.length for bay in done.member(mark).bays_top)


def test_slab_on_the_bottom_flange_does_not_hold_the_top_one(tmp_path):
    bridge = half_through()
    bridge.block("S", (-0.2, -1.98, -0.72), (9.2, 1.98, -0.47), CONCRETE, **PROXY)
    assert unbraced(Checked(bridge, tmp_path), "G0") == approx(9)


def test_low_cross_beams_hold_the_top_flange_only_through_stiffeners(tmp_path):
    bridge = half_through()
    for x in (0, 3, 6, 9):
        ends = (x, -2, -0.47), (x, 2, -0.47)
        bridge.member(f"X{x}", *ends, h(0.5, 0.2, 0.01, 0.016)[0], STEEL, setback=0.01, **PROXY)
        face = [(x, y, z) for y, z in ((2.007, -0.72), (2.2, -0.72), (2.2, 0.72), (2.007, 0.72))]
        bridge.plate(f"P{x}", face, 0.016, STEEL)
    done = Checked(bridge, tmp_path)
    assert (unbraced(done, "G0"), unbraced(done, "G1")) == approx((9, 3))


def test_top_bracing_with_open_panels_does_not_hold_the_chord_firmly(tmp_path):
    bridge = pratt_truss()
    bridge.remove(*(f"TB{i}.{k}" for i in (1, 3, 4) for k in (0, 1)))
    (bay,) = Checked(bridge, tmp_path).member("TC1L").bays_z
    assert (bay.length, bay.firm) == (approx(16), False)


def test_beam_with_no_volume(tmp_path):
    bridge = simple_beam()
    bridge.member("Z", (3, 0, 1), (3, 1e-7, 1), BAR, STEEL)
    assert {"Z", "G", "B0"} <= blocked(Checked(bridge, tmp_path), "unreadable")


@pytest.mark.parametrize(
    ("rule", "is_enough"),
    [
        ("concrete.beam.bar_spacing", False),
        ("steel.lrfd.slenderness", False),
        ("road.clearance", False),
        ("steel.lrfd.flexure", True),
    ],
)
def test_detailing_alone_is_no_pass(tmp_path, rule, is_enough):
    done = Checked(simple_beam(), tmp_path)
    girder = done.bridge.global_id("G")
    left = uncovered(done.structure, [Check(girder, rule, Status.PASS)], all_rules(installed_packs()))
    assert (girder not in {check.global_id for check in left}) == is_enough
