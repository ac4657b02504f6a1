"""A faulty model gives a finding that names the elements, and never a pass that it has not earned."""

from dataclasses import replace

import pytest
from pytest import approx
from structure.bridges import (
    BAR,
    CONCRETE,
    GIRDER,
    GIRDER_WEIGHT,
    NO_TRAFFIC,
    PROXY,
    STEEL,
    Checked,
    girder_bridge,
    pad,
    pratt_truss,
    simple_beam,
)

from ifccheck import InputError
from ifccheck_samples.writer import Bridge, box, h_section


def named(done, kind):
    return {global_id for finding in done.findings(kind) for global_id in finding.global_ids}


@pytest.mark.parametrize("start", [(5, 0, 8), (5, 15, 0), (5, 1, 2)])
def test_floating_member(tmp_path, start):
    bridge = pratt_truss()
    bridge.member("STRAY", start, (start[0] + 3, *start[1:]), BAR, STEEL, **PROXY)
    done = Checked(bridge, tmp_path)
    assert named(done, "floating") == {bridge.global_id("STRAY")}
    assert not done.result("STRAY").analysed
    assert "pass" not in done.statuses("STRAY")
    assert done.result("TC1L").analysed


def test_diagonal_that_misses_its_joint_is_a_loose_end(tmp_path):
    bridge = pratt_truss()
    bridge.remove("D1L")
    bridge.member("D1L", (8, 2.5, 0), (4, 2.5, 4), BAR, STEEL, setback=(0.3, 2.2), **PROXY)
    done = Checked(bridge, tmp_path)
    assert named(done, "loose_end") == {bridge.global_id("D1L")}
    assert "pass" not in done.statuses("D1L")


@pytest.mark.parametrize("setback", [0.0, 0.2])
def test_duplicate_counts_once(tmp_path, setback):
    bridge = simple_beam()
    bridge.member("COPY", (-0.2, 0, 0), (12.2, 0, 0), GIRDER, STEEL, setback=setback, **PROXY)
    done = Checked(bridge, tmp_path)
    assert named(done, "duplicate") == {bridge.global_id("G"), bridge.global_id("COPY")}
    assert len(done.results.members) == 1
    assert sum(done.reactions()) == approx(12.4 * GIRDER_WEIGHT, rel=0.04)


def test_beam_on_one_bearing_is_a_mechanism(tmp_path):
    bridge = simple_beam()
    bridge.remove("B1")
    done = Checked(bridge, tmp_path)
    assert bridge.global_id("G") in named(done, "mechanism")
    assert done.statuses("G") == {"not_checked"}


def test_slab_that_hovers_over_its_girders_denies_them_a_pass(tmp_path):
    bridge = girder_bridge(slab=False)
    bridge.block("S", (0, -3, 1.2), (20, 3, 1.4), CONCRETE, **PROXY)
    done = Checked(bridge, tmp_path)
    assert bridge.global_id("S") in named(done, "floating")
    assert "pass" not in done.statuses("G1")


def test_girder_with_a_gap_in_it_does_not_pass(tmp_path):
    bridge = Bridge()
    for mark, a, b in (("G0", 0, 5.7), ("G1", 6.3, 12)):
        bridge.member(mark, (a, 0, 0), (b, 0, 0), GIRDER, STEEL, **PROXY)
    pad(bridge, "B0", (0.2, 0, -0.4))
    pad(bridge, "B1", (11.8, 0, -0.4))
    assert "pass" not in Checked(bridge, tmp_path).statuses("G0")


def test_separate_structures_are_analysed_apart(tmp_path):
    bridge = girder_bridge()
    bridge.member("FAR", (0, 40, 0), (8, 40, 0), GIRDER, STEEL, **PROXY)
    pad(bridge, "FAR.B", (0.2, 40, -0.4))
    done = Checked(bridge, tmp_path)
    assert done.result("G1").analysed
    assert not done.result("FAR").analysed


def test_file_with_no_structure(tmp_path):
    bridge = Bridge()
    bridge.member("R", (0, 0, 1), (5, 0, 1), BAR, STEEL, ifc_class="IfcRailing")
    results = Checked(bridge, tmp_path).results
    assert (results.exit_code, len(results.members), len(results.others)) == (3, 0, 1)


def test_name_that_disagrees_with_the_solid_gives_the_weaker_section(tmp_path):
    bridge = simple_beam()
    bridge.remove("G")
    shape = h_section(0.8, 0.3, 0.014, 0.026)
    bridge.member("G", (-0.2, 0, 0), (12.2, 0, 0), replace(shape, sizes=(0.4, 0.2, 0.008, 0.013)), STEEL)
    done = Checked(bridge, tmp_path)
    assert named(done, "section_mismatch") == {bridge.global_id("G")}
    assert done.result("G").section.area == approx(84e-4, rel=0.03)


def entry(bridge, mark, table="elements"):
    return f'{NO_TRAFFIC}[[{table}]]\nglobal_id = "{bridge.global_id(mark)}"\n'


def test_project_file_corrects_section_grade_and_lengths(tmp_path):
    bridge = simple_beam()
    text = 'section = "H 400x200x8x13"\ngrade = "BJ 55"\nunbraced_length = "3 m"\nset_role = "stringer"'
    done = Checked(bridge, tmp_path, entry(bridge, "G") + text)
    member = done.member("G")
    assert (member.material.fy, member.role, member.bays_top[0].length) == (410e6, "stringer", 3)
    assert done.force("G", "moment_major")[1] == approx(84.1e-4 * 78.5e3 * 12**2 / 8, rel=0.03)


def test_project_file_adds_a_support(tmp_path):
    bridge = simple_beam()
    done = Checked(bridge, tmp_path, entry(bridge, "G", "supports") + 'at = "6.2 m"\nfixity = "guided"')
    assert done.force("G", "moment_major")[0] == approx(-GIRDER_WEIGHT * 6**2 / 8, rel=0.01)


def test_project_file_clamps_bearings_by_role(tmp_path):
    done = Checked(simple_beam(), tmp_path, NO_TRAFFIC + '[[elements]]\nrole = "bearing"\nfixity = "clamped"')
    assert done.force("G", "moment_major")[0] == approx(-GIRDER_WEIGHT * 12**2 / 12, rel=0.01)


def test_project_file_releases_an_end(tmp_path):
    bridge = pratt_truss()
    done = Checked(bridge, tmp_path, entry(bridge, "X0") + 'release = "pinned"')
    assert done.force("X0", "moment_major")[0] == approx(0, abs=1)


def test_project_file_makes_and_breaks_joints(tmp_path):
    bridge = pratt_truss()

    def joints(a, b, connect):
        between = ", ".join(f'{{ global_id = "{bridge.global_id(mark)}" }}' for mark in (a, b))
        done = Checked(
            bridge, tmp_path, f"{NO_TRAFFIC}[[joints]]\nbetween = [{between}]\nconnect = {connect}"
        )
        one, other = (
            set(done.structure.graph["member", done.structure.members.index(done.member(m))]) for m in (a, b)
        )
        return len(one & other)

    assert joints("TB2.0", "TB2.1", "true") == 1
    assert joints("S1.0", "X0", "false") == 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('[[elements]]\nname = "nothing"\ngrade = "BJ 37"', "no element has"),
        ('[[elements]]\nname = "*"\ngrade = "BJ 3700"', "BJ 3700"),
        ('[[elements]]\nrole = "girder"\nsection = "big"', "big"),
        ('[[supports]]\nrole = "girder"\nat = "40 m"\nfixity = "free"', "12.40 m long"),
    ],
)
def test_wrong_corrections_are_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        Checked(simple_beam(), tmp_path, text)


def test_bracing_that_touches_a_stringer_does_not_shorten_its_span(tmp_path):
    bridge = pratt_truss()
    bridge.remove("PB2")
    bridge.member("PB2", (8, 2.5, 0.05), (12, -2.5, 0.05), box(0.1, 0.1, 0.005), STEEL, setback=0.4, **PROXY)
    done = Checked(bridge, tmp_path)
    assert done.result("PB2").role == "bracing"
    assert [span.length for span in done.member("S1.2").spans] == approx([4])


def test_bearing_whose_abutment_is_missing_is_named(tmp_path):
    bridge = simple_beam()
    bridge.block("A", (-0.6, -1, -3), (0.6, 1, -0.45), CONCRETE, **PROXY)
    assert named(Checked(bridge, tmp_path), "no_substructure") == {bridge.global_id("B1")}
