import pytest

pytestmark = pytest.mark.xdist_group("rail_underpass")
TF = 9806.65


def test_the_piles_get_every_verdict_and_their_capacities_side_by_side(sample_run):
    results = sample_run("rail_underpass").results
    piles = {member.global_id for member in results.members if member.role == "pile"}
    checks = [check for check in results.checks if check.global_id in piles]
    assert not [check for check in checks if check.status == "not_checked"]
    worst = max((check for check in checks if check.rule == "pile.axial"), key=lambda check: check.ratio)
    steps = {step.symbol: step.value for step in worst.steps}
    assert worst.status == "fail"
    assert (steps["Qa,meyerhof"] / TF, steps["Eg"]) == pytest.approx((112.87, 0.76103), rel=0.005)
    assert {"Qa,cpt", "Qa,decourt"} <= set(steps)
    (spacing,) = {
        (round(c.demand, 3), round(c.capacity, 3)) for c in checks if c.rule == "pile.group.spacing"
    }
    assert spacing == (1.5, 1.8)
