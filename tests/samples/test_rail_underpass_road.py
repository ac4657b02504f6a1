import pytest

pytestmark = pytest.mark.xdist_group("rail_underpass")


def test_the_road_and_its_drains_get_verdicts(sample_run):
    checks = [
        check for check in sample_run("rail_underpass").results.checks if check.rule.startswith("road.")
    ]
    expected = {
        "road.class": (2, "pass", None, None),
        "road.width": (2, "fail", 4.25, 4.2),
        "road.pavement": (2, "fail", 10.154, 7.4),
        "road.pavement.layers": (2, "fail", 0.10, 0.05),
        "road.drain": (4, "pass", 0.6499, 1.0),
    }
    for rule, (count, status, demand, capacity) in expected.items():
        found = [check for check in checks if check.rule == rule]
        assert [check.status for check in found] == [status] * count
        for check in found if demand else ():
            assert (check.demand, check.capacity) == pytest.approx((demand, capacity), rel=1e-3)
    clearances = [check for check in checks if check.rule == "road.clearance"]
    assert [check.status for check in clearances] == ["pass", "pass"]
    # The steel is 5.2 m up, and bolts stand a little below it.
    assert all(5.15 < check.capacity <= 5.2 for check in clearances)
