from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from PIL import ImageColor

from ifccheck.model.overview import Overview
from ifccheck_viewer.options import Colouring
from ifccheck_viewer.palette import LEGENDS, swatches

# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
VISIONS = {
    "normal": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}


def lab(colour, vision):
    linear = (np.array(vision) @ (np.array(ImageColor.getrgb(colour)) / 255) ** 2.2).clip(0, 1)
    x, y, z = np.cbrt([[0.434, 0.376, 0.190], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]] @ linear)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("vision", VISIONS)
@pytest.mark.parametrize("colouring", Colouring)
def test_nothing_else_looks_like_a_pass_to_a_colour_blind_reader(colouring, vision):
    passes = [swatch for swatch in LEGENDS[colouring] if swatch.label.startswith("Passes")]
    for passed, other in product(passes, set(LEGENDS[colouring]) - set(passes)):
        assert np.linalg.norm(lab(passed.colour, VISIONS[vision]) - lab(other.colour, VISIONS[vision])) > 30


def test_only_a_fully_checked_element_gets_the_colour_of_a_pass(bridge):
    ids = [bridge.id(name) for name in ("failing", "passing", "partly", "waived", "unchecked", "sign")]
    assert [swatch.label for swatch in swatches(Overview(bridge.results), ids, Colouring.UTILISATION)] == [
        *("Fails", "Passes, 0.5 to 0.8", "Partly checked, up to 0.8"),
        *("Fails, waived", "Not checked", "No checks"),
    ]
    assert [swatch.label for swatch in swatches(Overview(bridge.results), ids, Colouring.STATUS)] == [
        *("Fails", "Passes", "Partly checked", "Fails, waived", "Not checked", "No checks")
    ]


def test_a_member_that_no_rule_reached_is_not_checked(bridge):
    (swatch,) = swatches(
        Overview(replace(bridge.results, checks=())), [bridge.id("passing")], Colouring.STATUS
    )
    assert swatch.label == "Not checked"
