"""Exports made by others. The table in docs/validation.md comes from benchmarks/corpus.py."""

from functools import cache

import numpy as np
import pytest
from pytest import approx

from ifccheck.pipeline import run

pytestmark = pytest.mark.xdist_group("corpus")

BRIDGES = {
    "tekla-bridge-concrete": {"deck": 1, "column": 3, "pier_head": 1, "cross_beam": 2},
    "revit-bridge-precast": {"deck": 1, "girder": 9, "cross_beam": 2, "pile": 36},
    "revit-dynamo-bridge-girders": {"girder": 18, "pier_head": 1, "column": 5, "pile": 57},
    "pgsuper-bridge-girders": {"deck": 1, "girder": 5},
    "kit-bridge-piles-bearings": {"deck": 1, "column": 2, "pile": 12},
    "pcert-bridges-mesh": {"deck": 1, "girder": 3, "pier_head": 3, "column": 7},
}
OTHERS = (
    "tekla-steel-frame",
    "tekla-steel-bolted-roof",
    "tekla-steel-fabricator",
    "tekla-precast-rebar",
    "revit-steel-design-transfer",
    "revit-steel-reference-view",
    "revit-steel-2x3",
    "rc-beam-stirrups",
    "analysis-portal-frame",
)


@pytest.fixture(scope="module")
def checked(corpus, tmp_path_factory):
    project = tmp_path_factory.mktemp("corpus") / "project.toml"
    project.write_text('[traffic]\nkind = "none"\n')
    return cache(lambda name: run(corpus / "ifc" / f"{name}.ifc", project))


@pytest.mark.parametrize("name", [*BRIDGES, *OTHERS])
def test_every_element_is_accounted_for_once(checked, name):
    done = checked(name)
    listed = [item.global_id for item in (*done.results.members, *done.results.others)]
    assert sorted(listed) == sorted(element.global_id for element in done.model.elements)
    assert all(other.reason for other in done.results.others)
    judged = {check.global_id for check in done.results.checks}
    assert {member.global_id for member in done.results.members} <= judged


@pytest.mark.parametrize("name", BRIDGES)
def test_bridges_reach_the_ground_with_all_their_weight(checked, name):
    done = checked(name)
    roles = [str(member.role) for member in done.structure.members]
    assert {role: roles.count(role) for role in BRIDGES[name]} == BRIDGES[name]
    assert all(member.analysed for member in done.results.members)
    reactions = sum(
        s.reactions.get(case, (0, 0, 0))[2] for s in done.results.supports for case in ("MS", "MA")
    )
    on_ground = sum(other.weight for other in done.results.others if other.role == "approach_slab")
    assert reactions == approx(sum(done.structure.solid_weights.values()) - on_ground, rel=0.05)


def test_two_span_bridge_with_no_project_file(corpus):
    results = run(corpus / "ifc" / "tekla-bridge-concrete.ifc").results
    columns = [member for member in results.members if member.role == "column"]
    assert -sum(column.forces["MS"]["axial"][0] for column in columns) == approx(4300e3, rel=0.04)
    (deck,) = (member for member in results.members if member.role == "deck")
    causes = {
        check.need.cause for check in results.checks if check.global_id == deck.global_id and check.need
    }
    assert any("grade" in cause for cause in causes)
    assert any("bars" in cause for cause in causes)


def test_steel_frame_gets_verdicts_with_no_project_file(corpus):
    results = run(corpus / "ifc" / "tekla-steel-frame.ifc").results
    judged = {
        c.global_id for c in results.checks if c.rule.startswith("steel.") and c.status != "not_checked"
    }
    assert len(judged) == 21


def test_two_exports_of_one_frame_agree(checked):
    one, two = (
        {member.global_id: member for member in checked(f"revit-steel-{view}").results.members}
        for view in ("design-transfer", "reference-view")
    )
    assert one.keys() == two.keys()
    for global_id, member in one.items():
        other = two[global_id]
        assert (other.section.area, other.section.i_major) == approx(
            (member.section.area, member.section.i_major), rel=0.01
        )
        for name in ("axial", "shear_major", "moment_major"):
            sizes = [np.abs(m.forces["MS"][name]).max() for m in (other, member)]
            assert sizes[0] == approx(sizes[1], rel=0.01, abs=50), (member.name, name)


def test_masonry_arches_say_that_they_were_taken_as_rigid(checked):
    results = checked("pcert-bridges-mesh").results
    named = {global_id for f in results.findings if f.kind == "rigid_span" for global_id in f.global_ids}
    assert {other.global_id for other in results.others if "arch" in other.name} <= named


def test_abutment_with_a_sloping_underside_is_not_judged_on_its_lowest_edge(checked):
    checks = checked("revit-dynamo-bridge-girders").results.checks
    assert {check.status for check in checks if check.rule == "abutment.eccentricity"} == {"not_checked"}
