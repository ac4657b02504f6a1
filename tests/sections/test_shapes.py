import pytest
from sectionproperties.analysis import Section as Oracle
from sectionproperties.pre import library

from ifccheck.geometry import shapes
from ifccheck.geometry.recognise import measure_section

# The builder and its dimensions in millimetres, then the same shape drawn by sectionproperties.
CASES = {
    "H 400x200x8x13": (shapes.h_section, (400, 200, 8, 13, 16), library.i_section(400, 200, 13, 8, 16, 32)),
    "C 250x90x8x15": (
        shapes.channel_section,
        (250, 90, 8, 15, 12),
        library.channel_section(250, 90, 15, 8, 12, 32),
    ),
    "T 100x200x8x12": (
        shapes.tee_section,
        (100, 200, 8, 12, 13),
        library.tee_section(100, 200, 12, 8, 13, 32),
    ),
    "L 150x90x12": (shapes.angle_section, (90, 150, 12, 12), library.angle_section(150, 90, 12, 12, 0, 32)),
    "Box 200x100x6": (
        shapes.box_section,
        (100, 200, 6, 6, 9),
        library.rectangular_hollow_section(200, 100, 6, 15, 32),
    ),
    "Pipe 76.3x5": (shapes.pipe_section, (76.3, 5), library.circular_hollow_section(76.3, 5, 256)),
    "Circle 32": (shapes.circle_section, (32,), library.circular_section(32, 256)),
    "Rectangle 600x300": (shapes.rectangle_section, (600, 300), library.rectangular_section(600, 300)),
}


@pytest.mark.parametrize("label", CASES)
def test_builders_match_sectionproperties(label):
    build, sizes, geometry = CASES[label]
    section, expected = build(*(size / 1000 for size in sizes)), Oracle(geometry.create_mesh(0))
    expected.calculate_geometric_properties()
    assert section.area * 1e6 == pytest.approx(expected.get_area(), rel=1e-3)
    assert (section.iy * 1e12, section.iz * 1e12) == pytest.approx(expected.get_ip(), rel=1e-3)
    assert section.label == measure_section(section.outline).section.label == label


@pytest.mark.parametrize(
    ("sizes", "area", "major", "minor"),
    [
        ((100, 100, 6, 8, 10), 21.90, 383, 134),
        ((300, 150, 6.5, 9, 13), 46.78, 7210, 508),
        ((400, 400, 13, 21, 22), 218.7, 66600, 22400),
        ((900, 300, 16, 28, 28), 309.8, 411000, 12600),
    ],
)
def test_h_sections_match_the_mill_table(sizes, area, major, minor):
    section = shapes.h_section(*(size / 1000 for size in sizes))
    found = (section.area * 1e4, section.iy * 1e8, section.iz * 1e8)
    assert found == pytest.approx((area, major, minor), rel=0.005)


def test_a_flat_rectangle_keeps_its_depth_along_z():
    section = shapes.rectangle_section(0.2, 1.0)
    assert (section.iy, section.iz) == pytest.approx((0.2**3 / 12, 0.2 / 12))


@pytest.mark.parametrize("sizes", [(0.1, 0.1, 0.006, 0.06), (0.1, 0.1, 0.2, 0.008), (0.1, 0.1, 0, 0.008)])
def test_impossible_dimensions_are_refused(sizes):
    with pytest.raises(ValueError, match="do not make a section"):
        shapes.h_section(*sizes)
