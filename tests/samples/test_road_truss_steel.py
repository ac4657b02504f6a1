import pytest
from steel.given_forces import near, steps
from steel.verdicts import of_rule, statuses, unchecked

pytestmark = pytest.mark.xdist_group("road_truss")


@pytest.fixture
def run(sample_run):
    return sample_run("road_truss")


def test_all_its_steelwork_is_checked(run):
    assert unchecked(run) == []


def test_its_long_rails_are_strong_enough_but_deflect_too_far(run):
    assert statuses(run, "steel.railing") == {"fail": 22, "pass": 20}
    for check in (check for check in of_rule(run, "steel.railing") if check.status == "fail"):
        assert (steps(check)["L"], check.capacity) == near((3.21, 0.0107))
        assert steps(check)["σ"] < steps(check)["σa"]
