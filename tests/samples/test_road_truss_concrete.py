import pytest

from ifccheck.model.results import Status

pytestmark = pytest.mark.xdist_group("road_truss")


@pytest.fixture
def checks(sample_run):
    return [check for check in sample_run("road_truss").results.checks if check.rule.startswith("concrete.")]


def test_all_its_concrete_is_checked(checks):
    assert [check.message for check in checks if check.status is Status.NOT_CHECKED] == []


def test_its_deck_is_too_weak_over_the_stringers_for_the_truck_of_sni_1725(checks):
    (check,) = (check for check in checks if check.rule == "concrete.slab.flexure")
    assert (check.status, "top bars across" in check.message) == (Status.FAIL, True)
    # An end panel under one wheel, with the dead load of a continuous strip.
    assert check.demand == pytest.approx(0.22152 * 1.8 * 1.3 * 112.5e3 + 0.107 * 11.9e3 * 1.5**2, rel=0.03)
