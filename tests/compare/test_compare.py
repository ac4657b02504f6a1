import json
import math

import pytest
from typer.testing import CliRunner

from ifccheck.checking.rule import judge
from ifccheck.cli import build_app
from ifccheck.compare.choice import Alternative, choose
from ifccheck.compare.rates import Cost, Rates, cost_of, read_rates
from ifccheck.compare.takeoff import Takeoff, take_off
from ifccheck.errors import InputError
from ifccheck.model.results import Status
from ifccheck.model.standing import Standing
from ifccheck.pipeline import run
from ifccheck_samples.writer import Bridge, h_section, pipe, rectangle

NO_TRAFFIC = '[traffic]\nkind = "none"\n'


def write(bridge, path):
    path.with_suffix(".toml").write_text(NO_TRAFFIC)
    return bridge.write(path)


def girder(path, depth, width, web, flange, material="BJ 37"):
    bridge = Bridge()
    bridge.member("G", (0, 0, 0), (16, 0, 0), h_section(depth, width, web, flange), material, name="[b]G\x1b")
    return str(write(bridge, path))


@pytest.fixture(scope="module")
def girders(tmp_path_factory):
    folder = tmp_path_factory.mktemp("girders")
    (folder / "rates.toml").write_text('[rates]\ncurrency = "IDR"\nsteel_per_kg = 30_000')
    return {
        "heavy": girder(folder / "heavy.ifc", 0.9, 0.4, 0.016, 0.028),
        "light": girder(folder / "light.ifc", 0.7, 0.3, 0.013, 0.024),
        "weak": girder(folder / "weak.ifc", 0.15, 0.075, 0.005, 0.007),
        "ungraded": girder(folder / "ungraded.ifc", 0.6, 0.3, 0.012, 0.02, "Steel"),
    }


def compare(*arguments):
    return CliRunner().invoke(build_app(), ["compare", *arguments], catch_exceptions=False)


def test_the_cheapest_that_passes_wins_over_cheaper_ones_that_fail_or_are_not_checked(girders):
    done = compare(*girders.values(), "--json")
    answer = json.loads(done.stdout)
    found = {one["model"]: one for one in answer["alternatives"]}
    assert [one["status"] for one in found.values()] == ["pass", "pass", "fail", "not_checked"]
    assert (answer["recommended"], done.exit_code) == ("light", 0)
    assert "perhaps cheaper: ungraded" in answer["message"]
    assert found["light"]["cost"] == pytest.approx((2 * 0.3 * 0.024 + 0.652 * 0.013) * 16 * 7850 * 30_000)
    assert found["light"]["reserve"] == pytest.approx(1 - found["light"]["utilisation"])
    assert found["ungraded"]["reserve"] is None


def test_the_table_says_that_none_passes_and_shows_names_as_text(girders):
    done = compare(girders["weak"], girders["ungraded"])
    assert "None is recommended" in done.stdout
    assert "[b]G" in done.stdout
    assert "\x1b" not in done.stdout
    assert done.exit_code == 3


def test_quantities_of_a_pier(tmp_path):
    bridge = Bridge()
    bridge.block("Cap", (-2, -1, -1), (2, 1, 0), "K-350", name="Pile cap")
    bridge.member("C", (0, 0, -0.5), (0, 0, 5), rectangle(1, 1), "K-400", name="Column")  # sunk into the cap
    bridge.bars("B", [(-0.4, -0.4, -0.9), (-0.4, -0.4, 4.9)], 0.025, offsets=[(0, 0, 0), (0.8, 0.8, 0)])
    for x in (-1.2, 1.2):
        bridge.member(f"P{x}", (x, 0, -13), (x, 0, -1), pipe(0.6, 0.1), "K-600", ifc_class="IfcPile")
    done = run(write(bridge, tmp_path / "pier.ifc"))
    found = take_off(done.model, done.structure)
    assert found.total("concrete") == pytest.approx(4 * 2 * 1 + 5, rel=1e-3)
    assert found.total("bars") == pytest.approx(2 * 5.8 * math.pi * 0.0125**2 * 7850)
    assert (found.piles, found.amounts["piles", "600 mm"]) == (2, pytest.approx(24))
    assert (found.total("steel"), found.bare_concrete) == (0, 0)


def test_a_cost_with_something_left_out_is_no_cost():
    found = Takeoff({("concrete", "K-350"): 10, ("concrete", "K-500"): 2, ("piles", "600 mm"): 24}, 2, 10, ())
    rates = {"concrete_per_m3": {"*": 100, "k-500": 150}, "piles_per_m": {"800 mm": 9}}
    cost = cost_of(found, Rates(**rates))
    assert cost.total is None
    assert ["bars_allowance" in cost.gaps[0], '"600 mm"' in cost.gaps[1]] == [True, True]
    rates |= {"piles_per_m": {"600mm": 5}, "bars_allowance": "120 kg/m3", "bars_per_kg": 2}
    assert cost_of(found, Rates(**rates)).total == pytest.approx(1000 + 300 + 120 + 2400)


def one(name, status, cost):
    priced = Cost({"steel": cost or 0}, 0, () if cost else ("a rate",))
    return Alternative(name, None, priced, Standing(status, 0.5, "", "", 0, 0, 0, 1, 1, 0))


@pytest.mark.parametrize(
    ("alternatives", "name", "code"),
    [
        ([one("a", Status.FAIL, 1), one("b", Status.FAIL, 2)], None, 1),
        ([one("a", Status.PASS, None), one("b", Status.PASS, 2)], None, 3),
        ([one("a", Status.PASS, None), one("b", Status.FAIL, 2)], "a", 0),
        ([one("b", Status.PASS, 2), one("a", Status.PASS, 2)], "a", 0),
    ],
)
def test_choice(alternatives, name, code):
    choice = choose(alternatives)
    assert (choice.recommended and choice.recommended.name, choice.exit_code) == (name, code)


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("", r"no \[rates\]"),
        ('[rates]\nsteel_per_kg = "30.000"', "plain number"),
        ("[rates]\nsteel_per_kg = 30.000", "30000"),
        ("[rates]\nsteel_per_kg = -1", "plain number"),
        ("[rates]\nsteel_per_kg = nan", "plain number"),
        ("[rates]\nsteel_per_t = 1", "steel_per_kg"),
    ],
)
def test_slips_in_the_rates_are_refused(tmp_path, text, hint):
    (tmp_path / "rates.toml").write_text(text)
    with pytest.raises(InputError, match=hint):
        read_rates(tmp_path / "rates.toml")


def test_one_model_a_repeated_one_and_a_missing_one_are_refused(girders):
    for others, hint in (([], "two models"), ([girders["weak"]], "twice"), (["absent.ifc"], "no such file")):
        with pytest.raises(InputError, match=hint):
            compare(girders["weak"], *others)


def test_worked_example_of_three_piers():
    """Axial reserve of 1.1 only: the cheapest pier that has it is the dearest of the three."""
    piers = {
        "single": (2960e6, 236.52, 214.99),
        "twin": (2580e6, 274.67, 265.61),
        "bent": (2050e6, 127.2, 203.9),
    }
    checks = {
        name: judge(name, "pile.reserve", 1.1 * load, capacity) for name, (_, capacity, load) in piers.items()
    }
    assert [1.1 / check.ratio for check in checks.values()] == pytest.approx(
        [1.1001, 1.0341, 0.62384], rel=5e-3
    )
    assert [check.status for check in checks.values()] == ["pass", "fail", "fail"]
    assert (
        choose([one(name, checks[name].status, piers[name][0]) for name in piers]).recommended.name
        == "single"
    )
