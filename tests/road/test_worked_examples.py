"""Values worked apart from the code, to five figures."""

import math

import numpy as np
import pytest
import shapely

from ifccheck_rules.road.formulas import alignment, drainage, pavement, traffic, widths

TF = 9806.65


def near(value):
    return pytest.approx(value, rel=2e-4)


def test_traffic_growth():
    assert traffic.observed_growth([16546, 17742, 19087, 20738, 22600]) == near(0.08107)
    assert [traffic.grown(1697.7, 0.08, years) for years in (2, 4, 24)] == near([1980.2, 2309.7, 10765])


def test_an_hourly_volume_becomes_a_daily_one_before_it_gives_the_class():
    volume = traffic.daily_volume(6372.81, 0.09)
    assert volume == near(70809)
    assert widths.required_class("II", "secondary_collector", volume) == "II"


@pytest.mark.parametrize(
    ("function", "threshold", "above", "below"),
    [
        ("primary_arterial", 1, "I", "I"),
        ("primary_collector", 10000, "I", "II"),
        ("secondary_arterial", 20000, "I", "II"),
        ("secondary_collector", 6000, "II", "III"),
        ("local", 500, "III", "IV"),
    ],
)
def test_classes_on_both_sides_of_each_threshold(function, threshold, above, below):
    assert [widths.required_class("II", function, v) for v in (threshold, threshold - 1)] == [above, below]


def test_widths_of_a_divided_road():
    least = widths.least_widths("II", "II", exceptional=True)
    assert widths.carriageway_width(least, 1, least.lane, ("footway", "median")) == near(4.25)
    assert least.median == 1.0


def test_a_footway_does_not_narrow_the_shoulder_of_a_motorway():
    least = widths.least_widths("I", "I", exceptional=False)
    assert widths.carriageway_width(least, 2, least.lane, ("footway", "median")) == near(10.0)


def test_design_traffic():
    bus, truck = traffic.axle_factor([3 * TF, 5 * TF], []), traffic.axle_factor([6 * TF], [14 * TF])
    assert (bus, truck) == near((0.15924, 1.0375))
    counted = traffic.lane_factor(2, one_way=False, heavy=True) * (715 * bus + 427 * truck)
    assert traffic.design_traffic(counted, 0.08, 4, 20) == near((378.8, 1765.6, 1072.2, 2144.4))


@pytest.mark.parametrize(
    ("ler", "fr", "thicknesses", "required", "provided", "subbase"),
    [
        (1930.154, 0.5, (0.05, 0.20, 0.20), 8.4275, 7.4, 0.27904),
        (2144.4, 1.5, (0.10, 0.25, 0.25), 10.154, 10.75, 0.20416),
    ],
)
def test_thickness_index(ler, fr, thicknesses, required, provided, subbase):
    layers = list(zip((0.4, 0.14, 0.13), thicknesses, strict=True))
    index = pavement.required_index(ler, 0.08, fr, 3.9, 2.0)
    assert pavement.soil_support(0.08) == near(5.5833)
    assert (index, pavement.provided_index(layers)) == near((required, provided))
    assert pavement.required_subbase(index, layers[:2], 0.13) == near(subbase)


@pytest.mark.parametrize(
    ("index", "surface", "stone", "asphalt"),
    [
        (2.9, 0.05, 0.15, 0.10),
        (6.7, 0.05, 0.20, 0.10),
        (6.71, 0.075, 0.20, 0.10),
        (8.4275, 0.075, 0.20, 0.15),
        (10, 0.10, 0.20, 0.20),
        (12.15, 0.10, 0.25, 0.25),
    ],
)
def test_least_layers(index, surface, stone, asphalt):
    assert pavement.least_surface(index) == surface
    assert (pavement.least_base(index, False), pavement.least_base(index, True)) == (stone, asphalt)


def test_a_stability_between_two_rows_takes_the_lower_and_none_is_guessed():
    found = [
        pavement.coefficient("laston", "surface", kgf and kgf * 9.80665, None)
        for kgf in (744, 743, 300, None)
    ]
    assert found == [0.40, 0.35, None, None]
    assert pavement.coefficient("crushed_stone", "base", None, None) is None


def test_regional_factor():
    assert pavement.regional_factor(0.02, 0.8, 0.3) == 0.5
    assert pavement.regional_factor(0.06, 2.0, 0.1) == 2.0
    assert pavement.regional_factor(0.11, 2.0, 0.4) == 3.5


def test_runoff():
    assert drainage.runoff([(0.7, 7110)], 0.066 / 3600, 0.8) == near(0.072996)


@pytest.mark.parametrize(
    ("width", "depth", "full", "flow", "velocity", "freeboard"),
    [(0.5, 0.5, 0.071668, 0.50757, 0.28763, 0.50377), (0.9, 1.0, 0.3905, 0.27744, 0.29233, 0.37245)],
)
def test_rectangular_drain(width, depth, full, flow, velocity, freeboard):
    channel = drainage.Channel(shapely.box(3, -2, 3 + width, depth - 2))
    found = channel.flow_depth(0.072996, 0.00056, 0.025)
    assert channel.discharge(depth, 0.00056, 0.025) == near(full)
    assert (found, 0.072996 / channel.wetted(found)[0]) == near((flow, velocity))
    assert drainage.freeboard(found) == near(freeboard)


def test_a_trapezoid_and_a_half_full_pipe_match_their_closed_forms():
    trapezoid = drainage.Channel(shapely.Polygon([(0, 0), (1, 0), (2, 1), (-1, 1)]))
    assert trapezoid.wetted(0.5) == near((0.75, 1 + math.sqrt(2)))
    pipe = drainage.Channel(shapely.Point(0, 0).buffer(0.5, 128))
    assert pipe.wetted(0.5) == near((math.pi / 8, math.pi / 2))


def test_a_crest_a_circle_and_a_gradient():
    crest = [np.array([s, 0, 0.03 * s - 0.05 * s**2 / 80]) for s in (0, 13, 40)]
    assert 1 / alignment.vertical_curvature(*crest) == near(800)
    circle = [np.array([75 * math.sin(a), 75 * math.cos(a), a]) for a in (0, 0.1, 0.35)]
    assert 1 / alignment.plan_curvature(*circle) == near(75)
    assert alignment.gradient(np.zeros(3), np.array([12, 16, 1.1])) == near(0.055)
