"""Hangers that pass for props, heads with no columns, members named as railings, and soft U-frames."""

import pytest
from pytest import approx
from structure.bridges import (
    BAR,
    CONCRETE,
    NO_TRAFFIC,
    PROXY,
    STEEL,
    Checked,
    girder_bridge,
    h,
    pratt_truss,
    simple_beam,
)
from structure.test_seeded_faults import blocked, changed, half_through, short_bridge

from ifccheck_samples.writer import angle, circle, pipe, rectangle

ON_THE_GROUND = "taken to stand on the ground"


def hung_from(bridge, y, profile, x=7.5, length=5.0):
    bridge.member(f"Z{x}.{y}", (x, y, -0.4 - length), (x, y, -0.4), profile, STEEL, **PROXY)
    return bridge


def assumes(done, mark, words):
    return any(words in sentence for sentence in done.member(mark).assumptions)


@pytest.mark.parametrize("profile", [angle(0.15, 0.15, 0.012), circle(0.04)])
def test_long_hanger_does_not_prop_a_girder(tmp_path, profile):
    assert "G" in blocked(Checked(hung_from(simple_beam(), 0, profile), tmp_path), "false_support")


def test_hangers_do_not_carry_a_girder_that_has_no_bearings(tmp_path):
    bridge = simple_beam()
    bridge.remove("B0", "B1")
    for x in (3, 9):
        hung_from(bridge, 0, circle(0.04), x)
    assert "G" in blocked(Checked(bridge, tmp_path), "false_support")


def test_weight_on_a_hanger_is_no_footing(tmp_path):
    bridge = hung_from(simple_beam(), 0, circle(0.04))
    bridge.block("K", (7, -0.5, -6.4), (8, 0.5, -5.4), CONCRETE, **PROXY)
    assert "G" in blocked(Checked(bridge, tmp_path), "false_support")


@pytest.mark.parametrize("y", [0, 2])
def test_stout_post_under_one_girder_of_three_is_no_pier(tmp_path, y):
    assert "G1" in blocked(
        Checked(hung_from(short_bridge(slab=False), y, BAR, 6.5), tmp_path), "false_support"
    )


@pytest.mark.parametrize(("x", "lines"), [(6.5, (-2, 0, 2)), (5, (0,))])
def test_posts_that_hold_the_whole_width_are_a_pier_and_the_girders_say_so(tmp_path, x, lines):
    bridge = short_bridge(slab=False)
    for y in lines:
        hung_from(bridge, y, BAR, x)
    done = Checked(bridge, tmp_path)
    assert not done.faults()
    assert assumes(done, "G1", ON_THE_GROUND)


def on_abutments(bridge, *places):
    for x in places:
        bridge.block(f"A{x}", (x - 1, -3, -7), (x + 1, 3, -0.45), CONCRETE, **PROXY)
    return bridge


@pytest.mark.parametrize(("foot", "is_doubted"), [(-2.6, True), (-7, False)])
def test_large_block_that_stops_far_above_the_abutments_feet(tmp_path, foot, is_doubted):
    bridge = on_abutments(girder_bridge(slab=False), 0, 20)
    bridge.block("Z", (7, -3, foot), (9, 3, -0.4), CONCRETE, **PROXY)
    assert ("G1" in blocked(Checked(bridge, tmp_path), "false_support")) == is_doubted


def test_short_pier_on_a_footing_is_believed(tmp_path):
    bridge = on_abutments(girder_bridge(lines=(0.0,), slab=False), 0, 20)
    bridge.member("C", (8, 0, -2.2), (8, 0, -0.4), rectangle(0.5, 0.5), CONCRETE, **PROXY)
    bridge.block("F", (7, -1, -2.8), (9, 1, -2.2), CONCRETE, **PROXY)
    assert not Checked(bridge, tmp_path).faults()


def on_heads(*without_columns):
    bridge = girder_bridge(spans=(10.0,) * 3, lines=(-2.0, 2.0), slab=False)
    for x in (0, 10, 20, 30):
        bridge.member(f"H{x}", (x, -3, -0.95), (x, 3, -0.95), rectangle(1.0, 1.2), CONCRETE, **PROXY)
        for y in () if x in without_columns else (-2, 2):
            bridge.member(f"C{x}.{y}", (x, y, -7), (x, y, -1.45), rectangle(0.8, 0.8), CONCRETE, **PROXY)
    return bridge


@pytest.mark.parametrize("x", [0, 10])
def test_pier_head_that_lacks_the_columns_of_its_fellows(tmp_path, x):
    assert {f"H{x}", "G0", "H20"} <= blocked(Checked(on_heads(x), tmp_path), "false_support")


def test_project_file_may_stand_a_pier_head_on_the_ground(tmp_path):
    bridge = on_heads(10)
    told = f'{NO_TRAFFIC}[[supports]]\nglobal_id = "{bridge.global_id("H10")}"\nfixity = "clamped"'
    assert not Checked(bridge, tmp_path, told).faults()


def test_bank_seat_beside_piers_with_columns_stands_on_the_ground(tmp_path):
    bridge = on_heads(0)
    bridge.remove("H0")
    bridge.block("A", (-0.8, -3, -1.65), (0.8, 3, -0.45), CONCRETE, **PROXY)
    assert not Checked(bridge, tmp_path).faults()


def test_girder_says_that_one_of_its_bearings_stands_on_nothing(tmp_path):
    done = Checked(on_abutments(short_bridge(slab=False), 0), tmp_path)
    assert assumes(done, "G1", "firm ground")


def test_short_members_named_as_railings_cannot_pass(tmp_path):
    bridge = short_bridge()
    changed(bridge, "D0.1", name="railing", ifc_class="IfcBeam")
    bridge.member("K", (3, 2.01, 0.3), (3, 3, 0.3), BAR, STEEL, name="handrail")
    bridge.member("POST", (6, 2.9, 0.6), (6, 2.9, 1.6), BAR, STEEL, name="railing post")
    assert blocked(Checked(bridge, tmp_path), "false_railing") == {"D0.1", "K"}
    told = f'{NO_TRAFFIC}[[elements]]\nname = "railing"\nset_role = "cross_beam"'
    assert blocked(Checked(bridge, tmp_path, told), "false_railing") == {"K"}


def test_truss_diagonal_named_as_a_railing_unlike_a_rail_between_the_posts(tmp_path):
    bridge = changed(pratt_truss(top_bracing=False), "D2L", name="sandaran", ifc_class="IfcBeam")
    bridge.member("R", (8.1, -2.45, 1.2), (11.9, -2.45, 1.2), pipe(0.076, 0.005), STEEL, name="sandaran")
    assert blocked(Checked(bridge, tmp_path), "false_railing") == {"D2L"}


def with_u_frames(outstand, thickness):
    bridge = half_through()
    for x in (0, 3, 6, 9):
        ends = (x, -2, -0.47), (x, 2, -0.47)
        bridge.member(f"X{x}", *ends, h(0.5, 0.2, 0.01, 0.016)[0], STEEL, setback=0.01, **PROXY)
        edges = (2.007, 2.007 + outstand)
        face = [(x, y, z) for y, z in zip((*edges, *edges[::-1]), (-0.72, -0.72, 0.72, 0.72), strict=True)]
        bridge.plate(f"P{x}", face, thickness, STEEL)
    return bridge


def test_soft_u_frames_lengthen_the_flange_that_they_hold(tmp_path):
    done = Checked(with_u_frames(0.09, 0.008), tmp_path)
    post, beam, flange = 1.5 * 1.5 * 0.014**3 / 12 + 0.008 * 0.09**3 / 3, 4.60e-4, 0.03 * 0.5**3 / 12
    sway = 0.94**3 / (3 * post) + 4 * 1.19**2 / (2 * beam)  # times E
    lengths = [bay.factor * bay.length for bay in done.member("G1").bays_top]
    assert lengths == approx([2.5 * (flange * 3 * sway) ** 0.25] * 3, rel=0.01)
    assert assumes(done, "G1", "U-frames")


def test_pinned_cross_beams_make_no_u_frames(tmp_path):
    pinned = f'{NO_TRAFFIC}[[elements]]\nrole = "cross_beam"\nrelease = "pinned"'
    (bay,) = Checked(with_u_frames(0.2, 0.016), tmp_path, pinned).member("G1").bays_top
    assert bay.length == approx(9)


def test_cross_beams_set_high_hold_the_bottom_flange_only_through_the_web(tmp_path):
    bridge = half_through()
    for x in (0, 3, 6, 9):
        ends = (x, -2, 0.47), (x, 2, 0.47)
        bridge.member(f"X{x}", *ends, h(0.5, 0.2, 0.01, 0.016)[0], STEEL, setback=0.01, **PROXY)
    girder = Checked(bridge, tmp_path).member("G1")
    assert max(bay.factor * bay.length for bay in girder.bays_top) == approx(3)
    assert min(bay.factor * bay.length for bay in girder.bays_bottom) > 8


def test_seat_on_gabions_is_no_plinth_and_needs_its_bars(tmp_path):
    bridge = girder_bridge(spans=(10.0,), lines=(-2.0, 2.0), slab=False)
    for x in (0, 10):
        bridge.member(f"A{x}", (x, -4, -0.95), (x, 4, -0.95), rectangle(1.0, 1.5), CONCRETE, **PROXY)
        bridge.block(f"F{x}", (x - 1.5, -4.5, -3.45), (x + 1.5, 4.5, -1.45), "Stone gabion", **PROXY)
    done = Checked(bridge, tmp_path)
    assert done.result("A0").role == "abutment"
    assert "not_checked" in done.statuses("A0")
