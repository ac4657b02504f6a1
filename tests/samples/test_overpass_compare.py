from importlib.resources import files

import pytest

from ifccheck.compare.choice import choose
from ifccheck.compare.command import alternative
from ifccheck.compare.rates import read_rates

pytestmark = pytest.mark.xdist_group("overpass_pile_bent")

HEAD, BACK_WALL = 21.25 * 2.5 * 2.1, 21.25 * 0.5 * 1.3
# Concrete, and the number and length of the piles, from the drawings.
QUANTITIES = {
    "overpass_single_pier": (HEAD + BACK_WALL + 4 * 2 * 3.3 + 19.2 * 10.2 * 2, 32, 32 * 33),
    "overpass_twin_pier": (HEAD + BACK_WALL + 2 * (2 * 2 * 3.3 + 9.6 * 9.6 * 2), 24, 24 * 33),
    "overpass_pile_bent": (21.6 * 6.4 * 2.6 + BACK_WALL, 27, 27 * 31),
}


def test_the_pile_bent_is_the_cheapest_and_is_not_recommended(sample_run):
    rates = read_rates(files("ifccheck_samples") / "projects" / "rates.toml")
    piers = [alternative(name, sample_run(name), rates) for name in QUANTITIES]
    for pier in piers:
        found = pier.takeoff.total("concrete"), pier.takeoff.piles, pier.takeoff.total("piles")
        assert found == pytest.approx(QUANTITIES[pier.name], rel=1e-3)
    single, twin, bent = piers
    assert bent.total < twin.total < single.total
    checks = sample_run(bent.name).results.checks
    assert any(check.rule.startswith("pile.") and check.status == "fail" for check in checks)
    assert choose(piers).recommended is not bent
