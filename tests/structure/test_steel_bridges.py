from itertools import pairwise

import numpy as np
import pytest
from pytest import approx
from structure.bridges import (
    BAR,
    BAR_WEIGHT,
    CONCRETE_WEIGHT,
    DEPTH,
    GIRDER,
    GIRDER_WEIGHT,
    PANEL,
    PROXY,
    STEEL,
    STEEL_WEIGHT,
    Checked,
    girder_bridge,
    pad,
    pratt_truss,
    simple_beam,
)

from ifccheck_samples.writer import Bridge, Style, angle, circle, h_section, rectangle


def test_simple_beam(tmp_path):
    done = Checked(simple_beam(), tmp_path)
    assert done.force("G", "moment_major")[1] == approx(GIRDER_WEIGHT * (12**2 / 8 - 0.2**2 / 2), rel=2e-3)
    assert done.force("G", "shear_major")[1] == approx(GIRDER_WEIGHT * 6, rel=2e-3)
    assert [done.result(mark).role for mark in ("G", "B0")] == ["girder", "bearing"]
    assert [span.length for span in done.member("G").spans] == approx([12])
    assert max(bay.length for bay in done.member("G").bays_top) == approx(12)


def test_girder_cut_into_many_elements_is_continuous(tmp_path):
    bridge = Bridge()
    for i, (a, b) in enumerate(pairwise(range(0, 25, 3))):
        bridge.member(f"G{i}", (a, 0, 0), (b, 0, 0), GIRDER, STEEL, setback=0.003, **PROXY)
    for x in (0, 12, 24):
        pad(bridge, f"B{x}", (x, 0, -0.4))
    done = Checked(bridge, tmp_path)
    assert done.force("G3", "moment_major")[0] == approx(-GIRDER_WEIGHT * 12**2 / 8, rel=0.01)
    assert [bay.length for bay in done.member("G1").bays_z] == approx([12], rel=0.01)


def test_girder_made_of_three_plates_is_one_h_section(tmp_path):
    bridge = simple_beam()
    bridge.remove("G")
    for mark, z, shape in (("W", 0, (0.748, 0.014)), ("T", 0.387, (0.026, 0.3)), ("F", -0.387, (0.026, 0.3))):
        bridge.member(mark, (-0.2, 0, z), (12.2, 0, z), rectangle(*shape), STEEL, **PROXY)
    done = Checked(bridge, tmp_path)
    assert done.result("W").section.shape == "H"
    assert done.result("W").section.i_major == approx((0.3 * 0.8**3 - 0.286 * 0.748**3) / 12, rel=1e-3)
    assert done.force("W", "moment_major")[1] == approx(GIRDER_WEIGHT * 18, rel=0.005)
    assert done.result("T").role == "plate"


def test_girder_whose_flanges_change_is_checked_on_each_section(tmp_path):
    bridge = simple_beam()
    bridge.remove("G")
    light = h_section(0.8, 0.3, 0.014, 0.012)
    for mark, a, b, shape in (("G", -0.2, 4, GIRDER), ("M", 4, 8, light), ("E", 8, 12.2, GIRDER)):
        bridge.member(mark, (a, 0, 0), (b, 0, 0), shape, STEEL, **PROXY)
    bridge.merge("G", "M", "E")
    done = Checked(bridge, tmp_path)
    segments = [done.structure.frame.segments[index] for index in done.member("G").segments]
    flanges = {round(s.section.flange, 3) for s in segments if 4 < (s.start[0] + s.end[0]) / 2 < 8}
    assert flanges == {0.012}
    assert segments[1].section.flange == approx(0.026, rel=0.01)


def test_curved_girder_in_one_element_follows_its_arc(tmp_path):
    radius, bridge = 60.0, Bridge()
    angles = np.linspace(-0.2, 0.2, 17)
    points = np.column_stack([radius * np.sin(angles), radius * (np.cos(angles) - 1), 0 * angles])
    for i, ends in enumerate(pairwise(points)):
        bridge.member(f"G{i}", *ends, GIRDER, STEEL, setback=-0.005, **PROXY)
    bridge.merge("G0", *(f"G{i}" for i in range(1, 16)))
    for i in (0, 16):
        pad(bridge, f"B{i}", points[i] - (0, 0, 0.4))
    done = Checked(bridge, tmp_path)
    assert done.result("G0").length == approx(radius * 0.4, rel=0.005)
    assert done.result("G0").section.shape == "H"
    # A circular beam held against twist at its ends: M = w R^2 (sec(a) - 1), T = w R^2 (tan(a) - a).
    assert done.force("G0", "moment_major")[1] == approx(
        GIRDER_WEIGHT * radius**2 * (1 / np.cos(0.2) - 1), rel=0.03
    )
    assert done.force("G0", "torsion")[1] == approx(GIRDER_WEIGHT * radius**2 * (np.tan(0.2) - 0.2), rel=0.06)


@pytest.mark.parametrize("skew", [0.0, 0.5])
def test_girders_carry_their_slab_without_composite_action(tmp_path, skew):
    done = Checked(girder_bridge(skew=skew), tmp_path)
    load = 3 * GIRDER_WEIGHT + 6 * 0.2 * CONCRETE_WEIGHT + 2 * BAR_WEIGHT * 2 / 5
    moments = [done.force(f"G{i}", "moment_major")[1] for i in range(3)]
    assert sum(moments) == approx(load * 20**2 / 8, rel=0.03)
    assert max(map(abs, done.force("G1", "axial"))) < 0.02 * moments[1]
    assert [done.result(mark).role for mark in ("G0", "D0.2", "S")] == ["girder", "cross_beam", "deck"]
    assert max(bay.length for bay in done.member("G1").bays_top) < 1.5
    assert max(bay.length for bay in done.member("G1").bays_bottom) >= 5 - 0.01
    assert done.structure.decks[0].carriageway.area == approx(20.4 * 6, rel=0.01)
    assert not done.faults()


def test_two_continuous_spans(tmp_path):
    done = Checked(girder_bridge(spans=(15, 15)), tmp_path)
    load = 3 * GIRDER_WEIGHT + 6 * 0.2 * CONCRETE_WEIGHT + 2 * BAR_WEIGHT * 2 / 5
    assert sum(done.force(f"G{i}", "moment_major")[0] for i in range(3)) == approx(
        -load * 15**2 / 8, rel=0.03
    )
    deck = done.structure.decks[0]
    assert np.diff(deck.support_lines) == approx([15, 15], rel=0.01)
    assert deck.continuous
    held_along = [
        b.line for b in done.structure.bearings if done.structure.frame.supports[b.support].stiffness[0]
    ]
    assert held_along == [0, 0, 0]


def test_superstructure_alone_is_supported_at_its_ends_and_says_so(tmp_path):
    done = Checked(girder_bridge(bearings=False), tmp_path)
    assert sorted(round(support.position[0]) for support in done.results.supports) == [0, 0, 0, 20, 20, 20]
    assert any("supports are assumed" in note for note in done.member("G0").assumptions)


def test_cross_frames_of_angles_are_bracing(tmp_path):
    bridge = girder_bridge(lines=(-1.0, 1.0))
    brace = angle(0.075, 0.075, 0.006)
    for j in range(5):
        bridge.remove(f"D0.{j}")
        for k, (x, a, b) in enumerate(((0.045, -0.28, 0.28), (-0.045, 0.28, -0.28), (0.0, -0.3, -0.3))):
            bridge.member(
                f"K{j}.{k}", (5 * j + x, -1, a), (5 * j + x, 1, b), brace, STEEL, setback=0.12, **PROXY
            )
    done = Checked(bridge, tmp_path)
    assert {done.result(f"K2.{k}").role for k in range(3)} == {"bracing"}
    assert done.result("G0").role == "girder"
    assert not done.faults()


def chord_force(done):
    """Top chord at midspan of one truss, by sections, with the weight spread evenly over the span."""
    weight = sum(item.weight for item in done.results.members) / 2
    return -weight * 6 * PANEL / 8 / DEPTH


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"whole_chords": True},
        {"setback": 0.0},
        {"setback": 0.6},
        {"stringers_on_top": True},
        {"bearings": False},
    ],
    ids=str,
)
def test_truss_joints_are_found_however_the_members_end(tmp_path, options):
    done = Checked(pratt_truss(**options), tmp_path)
    assert not done.faults()
    assert not done.findings("loose_end")
    top = "TC0L" if options.get("whole_chords") else "TC1L"
    assert done.force(top, "axial")[0] == approx(chord_force(done), rel=0.1)
    roles = {
        mark: done.result(mark).role
        for mark in ("BC0L", top, "D0L", "D1R", "V3L", "X3", "S1.0", "PB2", "TS3")
    }
    assert list(roles.values()) == [
        *("chord", "chord", "diagonal", "diagonal", "diagonal"),
        *("cross_beam", "stringer", "bracing", "bracing"),
    ]
    assert {round(bay.length, 1) for bay in (*done.member(top).bays_y, *done.member(top).bays_z)} == {PANEL}
    assert done.member("D1R").bays_z[0].length == approx(np.hypot(PANEL, DEPTH), rel=0.01)
    assert [span.length for span in done.member("BC0L").spans] == approx([24], rel=0.01)
    assert len(done.results.supports) == 4


def test_braces_that_cross_without_touching_are_not_joined(tmp_path):
    done = Checked(pratt_truss(), tmp_path)
    graph, members = done.structure.graph, list(done.structure.members)
    one, other = (set(graph["member", members.index(done.member(f"TB2.{k}"))]) for k in (0, 1))
    assert len(one) == len(other) == 2
    assert not one & other


def test_half_through_top_chord_is_never_given_the_panel_length(tmp_path):
    done = Checked(pratt_truss(top_bracing=False), tmp_path)
    (sideways,) = done.member("TC1L").bays_z
    assert not sideways.firm or sideways.length * sideways.factor > PANEL
    assert done.member("TC1L").bays_y[0].length == approx(PANEL)


@pytest.mark.parametrize(
    "style",
    [
        Style("IFC2X3", "ft", "brep", "tekla", 37.0, (243_600.0, 461_500.0, 12.0)),
        Style("IFC4X3_ADD2", "m", "faceset", "revit", 200.0, (700_000.0, 9_300_000.0, 0.0)),
        Style("IFC4", "inch", "mapped", "revit", 90.0),
        Style("IFC2X3", "mm", "outline", "plain", -45.0),
    ],
    ids=lambda style: f"{style.schema}-{style.unit}-{style.geometry}",
)
def test_one_bridge_written_in_several_ways(tmp_path, reference_truss, style):
    other = Checked(reference_truss.bridge, tmp_path, "", style)
    largest = {
        (case, name): max(max(map(abs, m.forces[case][name])) for m in reference_truss.results.members)
        for case in ("MS", "TD")
        for name in ("axial", "moment_major")
    }
    for ours, theirs in zip(reference_truss.results.members, other.results.members, strict=True):
        assert (theirs.global_id, theirs.role) == (ours.global_id, ours.role)
        for name in ("area", "i_major", "i_minor"):
            assert getattr(theirs.section, name) == approx(getattr(ours.section, name), rel=0.005)
        for (case, name), scale in largest.items():
            sizes = [max(map(abs, member.forces[case][name])) for member in (theirs, ours)]
            assert sizes[0] == approx(sizes[1], rel=0.01, abs=1e-4 * scale), (ours.role, case, name)


@pytest.fixture(scope="module")
def reference_truss(tmp_path_factory):
    bridge = pratt_truss()
    bridge.resize("BC2L", h_section(0.2, 0.2, 0.008, 0.012, 0.013))
    bridge.block("SLAB", (0, -2.2, 0.3), (24, 2.2, 0.5), "fc' 30", **PROXY)
    return Checked(bridge, tmp_path_factory.mktemp("truss"), "")


def test_joist_on_top_of_two_girders_is_simply_supported(tmp_path):
    bridge = girder_bridge(lines=(-2.0, 2.0), slab=False)
    bridge.member("J", (7, -2.1, 0.5), (7, 2.1, 0.5), BAR, STEEL, **PROXY)
    done = Checked(bridge, tmp_path)
    assert done.force("J", "moment_major")[1] == approx(BAR_WEIGHT * 4**2 / 8, rel=0.02)


def test_gusset_weight_counts_once(tmp_path):
    bridge = pratt_truss()
    bare = sum(Checked(bridge, tmp_path / "bare").reactions())
    for i, y in enumerate((2.606, 2.394)):
        bridge.plate(
            f"PL{i}", [(7.4, y, 0), (8.6, y, 0), (8.6, y, 0.6), (7.4, y, 0.6)], 0.012, STEEL, **PROXY
        )
    done = Checked(bridge, tmp_path)
    assert sum(done.reactions()) - bare == approx(2 * 1.2 * 0.6 * 0.012 * STEEL_WEIGHT, rel=0.01)
    assert done.result("PL0").role == "plate"


def test_chords_that_stop_short_of_their_joints(tmp_path):
    bridge = pratt_truss()
    for side, y in (("L", 2.5), ("R", -2.5)):
        for name, z, first, count in (("BC", 0, 0, 6), ("TC", DEPTH, 1, 4)):
            for i in range(count):
                x, mark = (first + i) * PANEL, f"{name}{i}{side}"
                bridge.remove(mark)
                bridge.member(mark, (x, y, z), (x + PANEL, y, z), BAR, STEEL, setback=0.3, **PROXY)
    done = Checked(bridge, tmp_path)
    assert done.force("TC1L", "axial")[0] == approx(chord_force(done), rel=0.1)
    assert [bay.length for bay in done.member("BC0L").bays_z] == approx([PANEL], rel=0.01)


def test_diagonals_end_at_the_chord_and_not_at_the_beam_on_top_of_it(tmp_path):
    bridge = Bridge()
    for side, y in (("L", 2), ("R", -2)):
        bridge.member(f"TC{side}", (0, y, 0), (24, y, 0), BAR, STEEL, **PROXY)
        bridge.member(f"BC{side}", (2, y, -2.5), (22, y, -2.5), BAR, STEEL, **PROXY)
        for i in range(12):
            ends = (2 * i, y, -2.5 * (i % 2)), (2 * i + 2, y, -2.5 * (1 - i % 2))
            bridge.member(f"D{i}{side}", *ends, angle(0.1, 0.1, 0.01), STEEL, setback=0.25, **PROXY)
        for x in (0, 24):
            pad(bridge, f"B{x}{side}", (x, y, -0.1))
    for i in range(7):
        bridge.member(f"X{i}", (4 * i, -3, 0.5), (4 * i, 3, 0.5), GIRDER, STEEL, **PROXY)
    done = Checked(bridge, tmp_path)
    weight = sum(member.weight for member in done.results.members) / 2
    assert done.result("TCL").role == "chord"
    assert done.force("BCL", "axial")[1] == approx(weight * 24 / 8 / 2.5, rel=0.12)


def test_hangers_do_not_brace_an_arch(tmp_path):
    bridge = Bridge()
    for side, y in (("L", 3), ("R", -3)):
        arch = [(x, y, x * (30 - x) / 45) for x in range(0, 31, 5)]
        bridge.member(f"TIE{side}", arch[0], arch[-1], GIRDER, STEEL, **PROXY)
        for i, ends in enumerate(pairwise(arch)):
            bridge.member(f"A{i}{side}", *ends, BAR, STEEL, **PROXY)
        for i, top in enumerate(arch[1:-1]):
            bridge.member(f"H{i}{side}", (top[0], y, 0.4), top, circle(0.06), STEEL, **PROXY)
        for x in (0, 30):
            pad(bridge, f"B{x}{side}", (x, y, -0.4))
    for x in range(0, 31, 5):
        bridge.member(f"X{x}", (x, -3, 0), (x, 3, 0), BAR, STEEL, setback=0.01, **PROXY)
    done = Checked(bridge, tmp_path)
    rib = done.member("A2L")
    assert all(not bay.firm or bay.length * bay.factor > 5.5 for bay in (*rib.bays_y, *rib.bays_z))
    assert done.force("H2L", "axial")[1] > 0


def deck_moments(done):
    return [done.force(f"G{i}", "moment_major")[1] for i in range(3)]


@pytest.fixture(scope="module")
def plain_deck(tmp_path_factory):
    return deck_moments(Checked(girder_bridge(), tmp_path_factory.mktemp("deck")))


def test_slab_with_crossfall_loads_the_girders_that_it_stands_clear_of(tmp_path, plain_deck):
    bridge = girder_bridge(slab=False)
    face = [(-0.2, y, 0.46 + 0.03 * y + z) for y, z in ((-3, 0), (3, 0), (3, 0.2), (-3, 0.2))]
    bridge.prism("S", face, (20.4, 0, 0), "fc' 30", **PROXY)
    assert deck_moments(Checked(bridge, tmp_path)) == approx(plain_deck, rel=0.02)


def test_haunches_modelled_apart_are_only_weight(tmp_path, plain_deck):
    bridge = girder_bridge(slab=False)
    bridge.block("S", (-0.2, -3, 0.5), (20.2, 3, 0.7), "fc' 30", **PROXY)
    for i, y in enumerate((-2, 0, 2)):
        bridge.member(f"H{i}", (-0.2, y, 0.45), (20.2, y, 0.45), rectangle(0.1, 0.3), "fc' 30", **PROXY)
    haunch = 0.03 * CONCRETE_WEIGHT * 20**2 / 8
    assert deck_moments(Checked(bridge, tmp_path)) == approx([m + haunch for m in plain_deck], rel=0.02)


def test_precast_panels_with_open_joints(tmp_path, plain_deck):
    bridge = girder_bridge(slab=False)
    for i, x in enumerate(np.arange(0, 20, 2.0)):
        bridge.block(f"S{i}", (x + 0.025, -3, 0.4), (x + 1.975, 3, 0.2 / 0.975 + 0.4), "fc' 30", **PROXY)
    done = Checked(bridge, tmp_path)
    assert not done.faults()
    assert sum(deck_moments(done)) == approx(sum(plain_deck), rel=0.02)


def test_joist_on_packing_plates(tmp_path):
    bridge = girder_bridge(lines=(-2.0, 2.0), slab=False)
    bridge.member("J", (7, -3, 0.58), (7, 3, 0.58), BAR, STEEL, **PROXY)
    for y in (-2, 2):
        bridge.block(f"P{y}", (6.9, y - 0.1, 0.4), (7.1, y + 0.1, 0.48), STEEL, **PROXY)
    done = Checked(bridge, tmp_path)
    assert done.result("P2").role == "plate"
    hogging, sagging = done.force("J", "moment_major")
    assert sagging - hogging == approx(BAR_WEIGHT * 4**2 / 8, rel=0.005)
