"""The guideway's beams beside the figures of their original design, in tf m."""

import numpy as np
import pytest

from ifccheck.model.effects import MY
from ifccheck.model.results import Status

pytestmark = pytest.mark.xdist_group("monorail_guideway")

TF, IMPACT = 9806.65, 1 + 20 / 70


@pytest.fixture(scope="module")
def guideway(sample_run):
    return sample_run("monorail_guideway")


def beams(guideway):
    """Those of one track, in order."""
    segments = guideway.structure.frame.segments
    left = [m for m in guideway.structure.members if m.tendons and segments[m.segments[0]].start[1] > 0]
    return sorted(left, key=lambda member: segments[member.segments[0]].start[0])


def moments(guideway, case, span):
    return guideway.effects.diagrams[case].forces[list(beams(guideway)[span].segments)][..., MY] / TF


def test_moments_over_the_piers_are_within_15_per_cent(guideway):
    found = [moments(guideway, "MS", 0).min(), moments(guideway, "MS", 2).min()]
    found.append(IMPACT * moments(guideway, "train", 0).min())
    assert found == pytest.approx([-136.1, -105.1, -150.4], rel=0.15)


def test_span_moments_are_at_most_65_per_cent_higher(guideway):
    found = [moments(guideway, "MS", span).max() for span in (0, 1)]
    found.append(IMPACT * moments(guideway, "train", 0).max())
    shares = np.array(found) / [68.4, 52.3, 84.8]
    assert ((shares > 0.95) & (shares < 1.65)).all()


def test_the_slender_end_pier_holds_less_than_the_design_took(guideway):
    """The design's -41.4 is a third of full fixity. One 1.0 m column under two beams gives far less."""
    assert -0.5 * 41.4 < moments(guideway, "MS", 0)[1, 0, 0] < 5


def test_before_creep_the_spans_carry_their_weight_simply(guideway):
    built = moments(guideway, "MS", 2) + moments(guideway, "PL", 2)
    assert built.max() == pytest.approx(166.73 * 25 / (2.4 * 9.80665), rel=0.02)


def test_secondary_forces_reach_the_columns(guideway):
    columns = [member for member in guideway.results.members if member.role == "column"]
    most = max(
        np.abs([m.forces["PR"]["moment_major"], m.forces["PR"]["moment_minor"]]).max() for m in columns
    )
    assert most > 20e3


def test_nothing_of_the_beams_is_left_unchecked(guideway):
    ids = {member.global_id for member in guideway.structure.members if member.tendons}
    checks = [check for check in guideway.results.checks if check.global_id in ids]
    assert len(ids) == 10
    assert len([check for check in checks if check.rule.startswith("prestress.")]) == 110
    assert [(check.rule, check.message) for check in checks if check.status is Status.NOT_CHECKED] == []


def test_the_unreinforced_joints_open_at_the_bottom(guideway):
    staged = [check for check in guideway.results.checks if check.rule == "prestress.stress_staged"]
    assert {(c.status, c.message) for c in staged} == {
        (Status.FAIL, "Tension at the bottom, under permanent load, after creep.")
    }
    assert {round(check.position) for check in staged} <= {0, 20}
