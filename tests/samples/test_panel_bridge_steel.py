import math

import pytest
from steel.given_forces import near, steps
from steel.verdicts import of_rule, unchecked

pytestmark = pytest.mark.xdist_group("panel_bridge")


@pytest.fixture
def run(sample_run):
    return sample_run("panel_bridge")


def test_all_its_steelwork_is_checked(run):
    assert unchecked(run) == []


def test_its_top_chord_buckles_between_the_panel_and_engessers_length(run):
    """Engesser's chord has a uniform force, and no help from the diagonals or from its own twisting."""
    frame = 200e9 / (2.35**3 / (3 * 1640e-8) + 2.35**2 * 7 / (2 * 33500e-8))
    engesser = math.pi * (200e9 * 4720e-8 * 3.25 / (4 * frame)) ** 0.25
    chords = {member.global_id for member in run.structure.members if member.element.name == "TOP CHORD"}
    found = [check for check in of_rule(run, "steel.lrfd.compression") if check.global_id in chords]
    assert len(found) == 6
    for check in found:
        assert 1.1 * 3.25 < steps(check)["Lky"] < engesser
        assert "U-frames" in " ".join(check.assumptions)


def test_its_deck_plate_spans_too_far(run):
    (check,) = of_rule(run, "steel.deck_plate")
    assert (steps(check)["a"], steps(check)["b"], check.status) == near((0.75, 3.25, "fail"))
