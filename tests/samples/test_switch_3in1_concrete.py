import pytest

from ifccheck.model.results import Status

pytestmark = pytest.mark.xdist_group("switch_3in1")


@pytest.fixture
def checks(sample_run):
    return [check for check in sample_run("switch_3in1").results.checks if check.rule.startswith("concrete.")]


def test_all_its_concrete_is_checked(checks):
    assert [check.message for check in checks if check.status is Status.NOT_CHECKED] == []


def test_its_corbels_have_enough_main_bars_but_no_horizontal_ties(checks):
    found = {(check.rule, check.status) for check in checks if ".corbel." in check.rule}
    assert found == {("concrete.corbel.strength", Status.PASS), ("concrete.corbel.ties", Status.FAIL)}


def test_a_column_is_drawn_with_its_bars_and_its_interaction_diagram(checks):
    section, diagram = next(c for c in checks if c.rule == "concrete.column.axial_bending").figures
    assert sum(len(trace.points) for trace in section.traces if trace.diameter) == 36
    assert max(load for _, load in diagram.traces[0].points) == pytest.approx(61958e3, rel=0.005)
