import pytest
from steel.given_forces import near, steps
from steel.verdicts import of_rule, statuses, unchecked

pytestmark = pytest.mark.xdist_group("rail_underpass")


@pytest.fixture
def run(sample_run):
    return sample_run("rail_underpass")


def test_all_its_steelwork_is_checked(run):
    assert unchecked(run) == []
    bolted = {group.global_id for group in run.model.bolts if not group.anchor}
    assert {check.global_id for check in of_rule(run, "bolt.asd.shear")} == bolted


def test_its_bearings_slide_though_they_carry_their_load(run):
    assert statuses(run, "bearing.sliding")["fail"] >= 2
    assert statuses(run, "bearing.compression") == statuses(run, "bearing.shape") == {"pass": 4}


def test_its_anchors_are_too_small(run):
    assert statuses(run, "anchor.shear")["fail"] >= 2
    assert [check.capacity / 9.80665 for check in of_rule(run, "anchor.shear")] == near([6297.3] * 4)


def test_its_bottom_chords_lose_four_holes_from_each_flange(run):
    chords = {member.global_id for member in run.structure.members if member.element.name == "BATANG BAWAH"}
    found = [steps(check) for check in of_rule(run, "steel.asd.tension") if check.global_id in chords]
    assert [values["A"] - values["An"] for values in found] == near([8 * 0.0274 * 0.021] * 6)
