import pytest

pytestmark = pytest.mark.xdist_group("monorail_guideway")
TF = 9806.65


def test_the_piles_get_every_verdict_and_stand_too_near_the_edge(sample_run):
    checks = [c for c in sample_run("monorail_guideway").results.checks if c.rule.startswith("pile.")]
    assert not [check for check in checks if check.status == "not_checked"]
    by_rule = {check.rule: check for check in checks}
    edge, nakazawa = by_rule["pile.group.edge"], by_rule["pile.axial.nakazawa"]
    assert (edge.demand, edge.capacity, edge.status) == (pytest.approx(1.5), pytest.approx(1.0), "fail")
    assert by_rule["pile.material"].capacity / TF == pytest.approx(550.28)
    assert {step.symbol: step.value for step in nakazawa.steps}["Qa"] / TF == pytest.approx(298.52, rel=0.005)
