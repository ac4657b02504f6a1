import zipfile
from dataclasses import replace

import numpy as np
import pytest
from bcf.bcfxml import load
from report.made_results import GRADE, HOSTILE, SHEAR, gid, member, rated, results, unchecked

from ifccheck.errors import InputError
from ifccheck.model.notes import Finding, Need
from ifccheck.text import load_catalogue

BARS = Need("bars", "reinforcement", "elements", 'bars = "4D19"')
MIXED = results(
    *(rated(1, 1.1), rated(2, 1.3), rated(3, 0.5), rated(4, 1.8, SHEAR)),
    *(unchecked(5), unchecked(6), unchecked(7, BARS), unchecked(8, None), unchecked(9, None)),
    members=[member(n, "girder" if n == 4 else "stringer") for n in range(1, 10)],
    findings=(
        Finding("loose_end", "S3 has a loose end.", (gid(3),)),
        Finding("loose_end", "S5 has a loose end.", (gid(5),)),
        Finding("implausible_value", "S1 has an odd grade.", (gid(1),), need=GRADE),
    ),
)


def test_topics_are_grouped_and_ordered(issue):
    topics = issue(MIXED).topics
    assert [(t.type, t.priority, sorted(map(int, t.selected))) for t in topics] == [
        ("Error", "Critical", [4]),
        ("Error", "High", [1, 2]),
        ("Request", "Normal", [1, 5, 6]),
        ("Request", "Normal", [7]),
        ("Warning", "Low", [3, 5]),
        ("Warning", "Low", [8, 9]),
    ]
    assert topics[0].title == "Girder S4 fails at utilisation 1.80: Shear"
    for words in ("demand 292.5 kN·m, capacity 225 kN·m", "Code 7.2", "Use a deeper section.", "Tag T2"):
        assert words in topics[1].description
    assert 'grade = "BJ 37"' in topics[2].description
    assert all(topic.snapshot.startswith(b"\x89PNG") for topic in topics)


def test_each_section_gets_its_own_remedy(issue):
    angle = replace(member(2), section=replace(member(2).section, label="L 100x100"))
    checked = results(rated(1, 1.3), replace(rated(2, 1.1), remedy="Use L 120."), members=[member(1), angle])
    description = issue(checked).topics[0].description
    assert "Use a deeper section." in description and "Use L 120." in description


@pytest.mark.parametrize("version", ["2.1", "3.0"])
def test_the_camera_looks_at_the_element(issue, version):
    centre = (700_000.0, 9_300_000.0, 12.0)
    camera = (
        issue(results(rated(1, 1.2), members=[member(1, centre=centre)]), version=version).topics[0].camera
    )
    towards = np.subtract(centre, camera.position)
    assert 2 < np.linalg.norm(towards) < 15
    assert towards @ camera.direction / np.linalg.norm(towards) > 0.95
    assert camera.field_of_view == pytest.approx(60, abs=0.01)


@pytest.mark.parametrize("version", ["2.1", "3.0"])
def test_new_and_answered_files_meet_the_schemas(issue, validate, version):
    first = issue(MIXED, version=version)
    assert validate(first) >= 13
    first.topics[0].add_comment("WAIVE: propped", "engineer")
    first.topics[1].set_status("Closed", "modeller")
    second = issue(replace(MIXED, checks=(rated(1, 0.9), *MIXED.checks[1:])), first)
    assert second.version == version
    assert validate(second) > validate(first)


@pytest.mark.parametrize("version", ["2.1", "3.0"])
def test_bcf_client_reads_it(issue, save, version):
    answered = issue(results(rated(1, 0.9), rated(2, 1.2)), issue(results(rated(1, 1.3)), version=version))
    with load(save(answered.to_bytes())) as theirs:
        (topic,) = theirs.topics.values()
        assert topic.topic.title == answered.topics[0].title
        assert "was 1.30, now 0.90" in topic.comments[0].comment
        assert [view.get_selected_guids() for view in topic.viewpoints.values()] == [[gid(2)], [gid(1)]]
        assert all(view.snapshot for view in topic.viewpoints.values())


def test_the_zip_is_laid_out_as_tools_expect(issue, save):
    archive = issue(results(rated(1, 1.3)))
    guid = archive.topics[0].guid
    names = zipfile.ZipFile(save(archive.to_bytes())).namelist()
    assert names == [
        "bcf.version",
        *(f"{guid}/{n}" for n in ("", "markup.bcf", "viewpoint.bcfv", "snapshot.png")),
    ]


def test_guids_outlast_rule_name_language_and_company(issue):
    first = issue(results(rated(1, 1.3)))
    other = results(rated(1, 1.1, SHEAR), rated(2, 1.2), name="revised.ifc")
    assert issue(other, catalogue=load_catalogue("id")).topics[0].guid == first.topics[0].guid
    assert issue(results(rated(1, 1.3), project="2" * 22)).topics[0].guid != first.topics[0].guid


@pytest.mark.parametrize("version", ["2.1", "3.0"])
def test_odd_names_and_ids_stay_text(issue, validate, version):
    odd = replace(member(1, name=HOSTILE, tag=HOSTILE), global_id="not a GlobalId")
    checked = results(replace(rated(1, 1.3), global_id=odd.global_id), members=[odd], project="?")
    first = issue(checked, version=version)
    validate(first)
    assert '<script>alert("x")</script>' in first.topics[0].description
    assert issue(checked, first).to_bytes() == first.to_bytes()


def test_a_check_on_the_whole_model_and_one_without_capacity(issue, validate):
    checked = results(
        replace(rated(1, 1.3), global_id=""), replace(rated(2, 2), ratio=None), members=[member(2)]
    )
    first = issue(checked)
    validate(first)
    assert [topic.selected for topic in first.topics] == [(gid(2),), ()]
    assert issue(checked, first).to_bytes() == first.to_bytes()


def test_many_elements_make_few_topics(issue):
    checked = results(*(rated(n, 1.2) for n in range(450)), *(unchecked(n) for n in range(450, 1600)))
    assert [len(topic.selected) for topic in issue(checked).topics] == [200, 200, 50, 1000]


def test_snapshots_can_be_left_out_and_added_later(issue):
    checked = results(rated(1, 1.3))
    first = issue(checked, renderer=None)
    assert first.topics[0].camera and first.topics[0].snapshot is None
    assert issue(checked, first).topics[0].snapshot


def test_versions_that_cannot_be_given_are_refused(issue):
    with pytest.raises(InputError, match=r"Choose 2\.1 or 3\.0"):
        issue(MIXED, version="2.0")
    with pytest.raises(InputError, match="answered in that version"):
        issue(MIXED, issue(MIXED), version="3.0")
