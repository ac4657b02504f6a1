import pytest

pytestmark = pytest.mark.xdist_group("overpass_pile_bent")


def test_the_piles_are_overloaded(sample_run):
    checks = [
        check for check in sample_run("overpass_pile_bent").results.checks if check.rule.startswith("pile.")
    ]
    assert not [check for check in checks if check.status == "not_checked"]
    axial = [check for check in checks if check.rule == "pile.axial"]
    assert [str(check.status) for check in axial] == ["fail"] * 27
    # Decks, surfacing and lane load, with a head of 916 tf and a back wall of 35 tf, on 27 piles.
    assert min(check.demand for check in axial) > 0.999 * 9806.65 * (2251.3 + 204.4 + 722.9 + 916 + 35) / 27
