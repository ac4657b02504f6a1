import pytest
from pytest import approx
from structure.bridges import CONCRETE, CONCRETE_WEIGHT, PROXY, Checked, concrete_viaduct, pad

from ifccheck_samples.writer import Bridge, Style, outline, rectangle

GIRDER_LOAD = (1.0 * 0.4 + 2 * 0.2) * CONCRETE_WEIGHT


@pytest.mark.parametrize("gap", [0.0, 0.15])
def test_substructure_is_recognised_by_shape_and_position(tmp_path, gap):
    done = Checked(concrete_viaduct(gap), tmp_path)
    expected = {
        "A0": "abutment",
        "F0": "footing",
        "H": "pier_head",
        "C0": "column",
        "CAP": "cap",
        "P00": "pile",
    }
    assert {mark: done.result(mark).role for mark in expected} == expected
    assert (done.result("G01").role, done.result("S1").role) == ("girder", "deck")
    span = 15 - 0.3625 - 0.15  # between the middles of its seats
    moments = [done.force(f"G0{i}", "moment_major")[1] for i in range(4)]
    assert sum(moments) == approx(4 * GIRDER_LOAD * span**2 / 8, rel=0.03)
    assert not done.faults()
    assert len(done.structure.decks) == 1


def test_one_element_may_hold_a_whole_pier_or_pile_group(tmp_path):
    apart = Checked(concrete_viaduct(), tmp_path / "apart")
    merged = Checked(concrete_viaduct(merged=True), tmp_path, style=Style(geometry="faceset"))
    assert sorted(m.role for m in merged.structure.members) == sorted(m.role for m in apart.structure.members)
    assert sorted(merged.reactions()) == approx(sorted(apart.reactions()), rel=0.01, abs=500)


def test_portal_pier_in_one_solid_is_cut_into_head_and_columns(tmp_path):
    bridge = concrete_viaduct()
    bridge.remove("H", "C0", "C1")
    half = [(2.05, -1.5), (2.05, -6.5), (2.95, -6.5), (2.95, -1.5), (4, -1.2), (4, -0.5)]
    face = [(14.4, y, z) for y, z in half + [(-y, z) for y, z in half[::-1]]]
    bridge.prism("PIER", face, (1.2, 0, 0), CONCRETE, **PROXY)
    done = Checked(bridge, tmp_path)
    parts = [m for m in done.structure.members if m.global_id == bridge.global_id("PIER")]
    assert sorted(m.role for m in parts) == ["column", "column", "pier_head"]
    assert done.result("PIER").weight == approx(
        (8 - 2 * 1.05 * 0.15 + 2 * 4.5) * 1.2 * CONCRETE_WEIGHT, rel=0.005
    )
    assert not done.faults()


def test_overlapping_concrete_is_weighed_once(tmp_path):
    bridge = concrete_viaduct()
    before = sum(Checked(bridge, tmp_path / "cut").reactions())
    bridge.remove("G01")
    bridge.member("G01", (-0.3, -1, 0.1), (14.975, -1, 0.1), rectangle(1.2, 0.4), CONCRETE, **PROXY)
    assert sum(Checked(bridge, tmp_path).reactions()) == approx(before, abs=1e3)


def test_slab_bridge_on_bearings(tmp_path):
    bridge = Bridge()
    bridge.block("S", (-0.3, -3, 0), (10.3, 3, 0.6), CONCRETE, **PROXY)
    for x in (0, 10):
        for y in (-2, 0, 2):
            pad(bridge, f"B{x}{y}", (x, y, 0))
    done = Checked(bridge, tmp_path)
    load = 6 * 0.6 * CONCRETE_WEIGHT
    assert done.force("S", "moment_major")[1] == approx(load * (10**2 / 8 - 0.3**2 / 2), rel=0.015)
    assert done.result("S").section.i_major == approx(6 * 0.6**3 / 12, rel=0.01)


def test_slab_bridge_wider_than_its_span(tmp_path):
    bridge = Bridge()
    bridge.block("S", (-0.4, -8, 0), (6.4, 8, 0.4), CONCRETE, **PROXY)
    for x in (0, 6):
        bridge.block(f"A{x}", (x - 0.4, -8, -3), (x + 0.4, 8, 0), CONCRETE, **PROXY)
    done = Checked(bridge, tmp_path)
    assert abs(done.structure.decks[0].along[0]) == approx(1)
    assert done.force("S", "moment_major")[1] == approx(16 * 0.4 * CONCRETE_WEIGHT * (4.5 - 0.08), rel=0.02)


def test_box_girder_keeps_the_stiffness_of_its_cell(tmp_path):
    bridge = Bridge()
    outer = [(-2, -1), (2, -1), (2, 0.75), (4.5, 0.75), (4.5, 1), (-4.5, 1), (-4.5, 0.75), (-2, 0.75)]
    shape = outline(outer, [[(-1.6, -0.75), (1.6, -0.75), (1.6, 0.75), (-1.6, 0.75)]])
    bridge.member("G", (-0.5, 0, 0), (35.5, 0, 0), shape, CONCRETE, **PROXY)
    area, level = 2.25 + 1.2 + 1, (2.25 - 1) * 0.875 / 4.45
    for x in (0, 35):
        for y in (-1.7, 1.7):
            pad(bridge, f"B{x}{y}", (x, y, -1 - level))
    done = Checked(bridge, tmp_path)
    assert done.force("G", "moment_major")[1] == approx(area * CONCRETE_WEIGHT * 35**2 / 8, rel=0.02)
    assert done.structure.decks[0].outline.area == approx(36 * 9, rel=0.02)
    assert not done.faults()


def test_tapered_column_is_weakest_at_its_narrow_end(tmp_path):
    bridge = concrete_viaduct()
    bridge.remove("C0")
    face = [(14.55, -2.9, -6.5), (14.55, -2.1, -6.5), (14.55, -1.7, -1.5), (14.55, -3.3, -1.5)]
    bridge.prism("C0", face, (0.9, 0, 0), CONCRETE, **PROXY)
    done = Checked(bridge, tmp_path)
    areas = [done.structure.frame.segments[index].section.area for index in done.member("C0").segments]
    assert areas == sorted(areas)
    assert areas[0] == approx(0.8 * 0.9, rel=0.08)


def test_free_pier_sways_and_a_propped_one_does_not(tmp_path):
    bridge = Bridge()
    bridge.block("S", (-0.3, -2, 0), (24.3, 2, 0.6), CONCRETE, **PROXY)
    bridge.member("C", (12, 0, -6), (12, 0, -0.05), rectangle(0.8, 0.7), CONCRETE, **PROXY)
    bridge.block("F", (10.5, -1.5, -7), (13.5, 1.5, -6), CONCRETE, **PROXY)
    for mark, x, y in (("B0", 0, -1), ("B1", 0, 1), ("B2", 24, -1), ("B3", 24, 1), ("BP", 12, 0)):
        pad(bridge, mark, (x, y, 0))

    def factors(project):
        column = Checked(bridge, tmp_path, '[traffic]\nkind = "none"\n' + project).member("C")
        return sorted(bay.factor for bay in (*column.bays_y, *column.bays_z))

    assert factors("") == approx([0.85, 2.2], rel=0.03)
    pads = [bridge.global_id(mark) for mark in ("BP", "B0")]
    fixed = f'[[elements]]\nglobal_id = {pads}\nfixity = "fixed"'
    assert factors(fixed) == approx([0.85, 0.85], rel=0.03)


def test_spans_under_one_slab_share_one_fixed_line(tmp_path):
    bridge = concrete_viaduct()
    bridge.remove("S0", "S1")
    bridge.block("S", (-0.3, -4, 0.5), (30.3, 4, 0.7), CONCRETE, **PROXY)
    done = Checked(bridge, tmp_path)
    links = done.structure.frame.links
    assert {bearing.line for bearing in done.structure.bearings if links[bearing.link].stiffness[0]} == {0}
    assert not done.faults()


def test_girders_on_ledges_load_the_head_through_them(tmp_path):
    bridge = concrete_viaduct()
    bridge.remove("H", *(f"G{j}{i}" for j in (0, 1) for i in range(4)))
    bridge.member("H", (15, -4, -0.5), (15, 4, -0.5), rectangle(2.0, 0.9), CONCRETE, **PROXY)
    for j, (start, end, ledge) in enumerate(((-0.3, 14.52, 14.15), (15.48, 30.3, 15.45))):
        bridge.block(f"L{j}", (ledge, -4, -1.0), (ledge + 0.4, 4, -0.5), CONCRETE, **PROXY)
        for i, y in enumerate((-3.0, -1.0, 1.0, 3.0)):
            bridge.member(f"G{j}{i}", (start, y, 0), (end, y, 0), rectangle(1.0, 0.4), CONCRETE, **PROXY)
    done = Checked(bridge, tmp_path)
    assert done.result("L0").role == "corbel"
    assert [span.length for span in done.member("G01").spans] == approx([14.335 - 0.15], rel=0.01)
    assert done.force("G01", "moment_major")[0] > -0.02 * done.force("G01", "moment_major")[1]
