"""Outlines drawn by sectionproperties, then turned, moved and roughened as a slice of a mesh is."""

import math

import numpy as np
import pytest
import shapely
from sectionproperties.analysis import Section as Oracle
from sectionproperties.pre import Geometry, library
from shapely import MultiPolygon, Polygon, affinity, box

from ifccheck.geometry.recognise import measure_section
from ifccheck.model.sections import Shape


def pair(angle, gap):
    right = affinity.translate(angle, gap / 2)
    return MultiPolygon([right, affinity.scale(right, -1, 1, origin=(0, 0))])


def stack(*plates):
    """Plates (width, height) one above another, centred."""
    levels = np.cumsum([0, *(height for _, height in plates)])
    return shapely.union_all(
        [box(-w / 2, z, w / 2, z + h) for (w, h), z in zip(plates, levels, strict=False)]
    )


def mirrored(half):
    return Polygon(half + [(-y, z) for y, z in reversed(half)])


# In millimetres: outline, shape, then depth, width, web, flange and root radius.
KNOWN = {
    "rolled H": (library.i_section(400, 200, 13, 8, 16, 12).geom, Shape.H, (400, 200, 8, 13, 16)),
    "faceted H": (library.i_section(400, 400, 21, 13, 22, 3).geom, Shape.H, (400, 400, 13, 21, 22)),
    "small H": (library.i_section(100, 100, 8, 6, 10, 5).geom, Shape.H, (100, 100, 6, 8, 10)),
    "chamfered H": (library.i_section(300, 150, 9, 6.5, 13, 2).geom, Shape.H, (300, 150, 6.5, 9, 0)),
    "welded H": (stack((400, 25), (10, 1150), (400, 25)), Shape.H, (1200, 400, 10, 25, 0)),
    "tapered I": (
        library.tapered_flange_i_section(200, 90, 11.3, 7.5, 7.5, 4.5, 8, 6).geom,
        Shape.H,
        (200, 90, 7.5, 11.3, 7.5),
    ),
    "channel": (library.channel_section(250, 90, 15, 8, 12, 8).geom, Shape.CHANNEL, (250, 90, 8, 15, 12)),
    "tapered channel": (
        library.tapered_flange_channel(200, 80, 11, 7.5, 12, 6, 5, 6).geom,
        Shape.CHANNEL,
        (200, 80, 7.5, 11, 12),
    ),
    "equal angle": (library.angle_section(100, 100, 10, 10, 7, 6).geom, Shape.ANGLE, (100, 100, 10, 10, 10)),
    "small angle": (library.angle_section(40, 40, 4, 6, 3, 6).geom, Shape.ANGLE, (40, 40, 4, 4, 6)),
    "unequal angle": (library.angle_section(90, 150, 12, 12, 6, 6).geom, Shape.ANGLE, (150, 90, 12, 12, 12)),
    "round toes": (
        library.angle_section(89, 76, 9.5, 9.5, 9.4, 5).geom,
        Shape.ANGLE,
        (89, 76, 9.5, 9.5, 9.5),
    ),
    "stout angle": (library.angle_section(40, 40, 6, 6, 5.9, 5).geom, Shape.ANGLE, (40, 40, 6, 6, 6)),
    "deep tee": (library.tee_section(200, 100, 12, 6, 8, 8).geom, Shape.TEE, (200, 100, 6, 12, 8)),
    "wide tee": (library.tee_section(100, 200, 12, 8, 13, 8).geom, Shape.TEE, (100, 200, 8, 12, 13)),
    "rounded box": (
        library.rectangular_hollow_section(100, 200, 6, 15, 8).geom,
        Shape.BOX,
        (200, 100, 6, 6, 9),
    ),
    "square box": (library.rectangular_hollow_section(50, 50, 4, 10, 5).geom, Shape.BOX, (50, 50, 4, 4, 6)),
    "welded box": (box(0, 0, 400, 600) - box(12, 20, 388, 580), Shape.BOX, (600, 400, 12, 20, 0)),
    "pipe": (library.circular_hollow_section(76.3, 5, 24).geom, Shape.PIPE, (76.3, 76.3, 5, 0, 0)),
    "flat": (box(0, 0, 150, 12), Shape.RECTANGLE, (150, 12, 0, 0, 0)),
    "square": (box(0, 0, 500, 500), Shape.RECTANGLE, (500, 500, 0, 0, 0)),
    "rod": (library.circular_section(32, 32).geom, Shape.CIRCLE, (32, 32, 0, 0, 0)),
    "double angle": (
        pair(library.angle_section(100, 75, 10, 10, 5, 6).geom, 10),
        Shape.DOUBLE_ANGLE,
        (100, 75, 10, 10, 10),
    ),
}
I_GIRDER = [(325, 0), (325, 225), (90, 325), (90, 1400), (275, 1475), (275, 1600)]
OTHERS = {
    "unequal flanges": stack((400, 25), (12, 950), (300, 25)),
    "nearly equal flanges": stack((400, 25), (12, 950), (380, 25)),
    "unequal flange thickness": stack((300, 22), (12, 950), (300, 20)),
    "cover plate": stack((150, 10), (200, 13), (8, 374), (200, 13)),
    "stiffened web": stack((400, 25), (12, 1150), (400, 25)) | box(0, 900, 80, 908),
    "lipped channel": library.cee_section(150, 65, 20, 3.2, 6, 5).geom,
    "zed": library.zed_section(150, 60, 60, 15, 3, 6, 5).geom,
    "concrete I-girder": mirrored(I_GIRDER),
    "cross": box(-100, -6, 100, 6) | box(-6, -100, 6, 100),
    "two cells": box(0, 0, 900, 400) - box(20, 20, 440, 380) - box(460, 20, 880, 380),
    "box with outstands": stack((500, 20), (400, 560), (500, 20)) - box(-188, 20, 188, 580),
    "grooved beam": box(0, 0, 800, 1800) - box(0, 600, 42, 1200) - box(758, 600, 800, 1200),
    "trapezium": mirrored([(200, 0), (230, 900)]),
    "octagonal pier": shapely.Point(0, 0).buffer(600, quad_segs=2),
    "ellipse": affinity.scale(shapely.Point(0, 0).buffer(300), 1, 1.3),
    "two flats": MultiPolygon([box(0, 0, 10, 100), box(20, 0, 30, 100)]),
}


def metres(outline):
    return affinity.scale(outline, 1e-3, 1e-3, origin=(0, 0))


def sliced(outline, seed, noise=2e-6):
    random = np.random.default_rng(seed)
    outline = metres(outline)
    outline = outline.segmentize(outline.length / 37)
    angle = random.uniform(0, 360)
    outline = affinity.translate(affinity.rotate(outline, angle), *random.uniform(-50, 50, 2))
    # The shift depends on the point alone, so that each ring still closes.
    return shapely.transform(outline, lambda points: points + noise * np.sin(1e7 * points[:, ::-1]))


def oracle(outline, warping=False):
    geometry = Geometry(outline).create_mesh(outline.area / 150 if warping else 0)
    section = Oracle(geometry)
    section.calculate_geometric_properties()
    if warping:
        section.calculate_warping_properties()
    return section


@pytest.mark.parametrize("name", KNOWN)
def test_shape_and_dimensions_at_any_rotation(name):
    outline, shape, (*plates, radius) = KNOWN[name]
    for seed in range(6):
        section = measure_section(sliced(outline, seed)).section
        assert section.shape is shape
        found = 1000 * np.array([section.depth, section.width, section.web, section.flange])
        assert found == pytest.approx(plates, rel=0.005)
        assert 1000 * section.root_radius == pytest.approx(radius, rel=0.1)


@pytest.mark.parametrize("name", OTHERS)
def test_a_near_miss_is_never_given_a_standard_shape(name):
    assert {measure_section(sliced(OTHERS[name], seed)).section.shape for seed in range(3)} == {Shape.OTHER}


@pytest.mark.parametrize("name", [name for name in KNOWN if name != "double angle"] + ["zed"])
def test_properties_and_axes_match_sectionproperties(name):
    drawn = OTHERS[name] if name in OTHERS else KNOWN[name][0]
    expected, outline = oracle(drawn), sliced(drawn, 11, noise=0)
    measured = measure_section(outline)
    section, up = measured.section, measured.up
    assert section.area * 1e6 == pytest.approx(expected.get_area(), rel=1e-4)
    assert (section.iy * 1e12, section.iz * 1e12) == pytest.approx(expected.get_ip(), rel=1e-4)
    axes = np.array([[up[1], -up[0]], up])
    put_back = shapely.transform(section.outline, lambda points: points @ axes + measured.centroid)
    assert put_back.symmetric_difference(outline).area < 1e-4 * outline.area
    assert up[1] > -2e-3


@pytest.mark.parametrize("name", ["lipped channel", "concrete I-girder", "two cells", "trapezium", "ellipse"])
def test_torsion_of_any_outline(name):
    expected = oracle(OTHERS[name], warping=True).get_j()
    assert measure_section(sliced(OTHERS[name], 1)).section.torsion * 1e12 == pytest.approx(
        expected, rel=0.03
    )


@pytest.mark.parametrize("name", ["welded H", "welded box", "rounded box", "flat", "square"])
def test_closed_forms_for_torsion(name):
    expected = oracle(KNOWN[name][0], warping=True).get_j()
    assert measure_section(metres(KNOWN[name][0])).section.torsion * 1e12 == pytest.approx(expected, rel=0.04)


def test_upright_keeps_the_second_axis():
    measured = measure_section(box(0, 0, 2.0, 0.5), upright=True)
    section = measured.section
    assert section.shape is Shape.RECTANGLE
    assert (section.depth, section.width) == pytest.approx((0.5, 2.0))
    assert section.iy == pytest.approx(2.0 * 0.5**3 / 12)
    assert tuple(measured.up) == (0, 1)


def test_upright_does_not_name_a_shape_that_leans():
    assert measure_section(affinity.rotate(box(0, 0, 2, 0.5), 30), upright=True).section.shape is Shape.OTHER
    assert (
        measure_section(affinity.rotate(box(0, 0, 2, 0.5), 1), upright=True).section.shape is Shape.RECTANGLE
    )


def test_a_square_box_follows_its_faces_and_a_pipe_keeps_its_up():
    square = measure_section(affinity.rotate(metres(KNOWN["square box"][0]), 110))
    assert square.up == pytest.approx([-math.sin(math.radians(20)), math.cos(math.radians(20))], abs=1e-5)
    assert tuple(measure_section(sliced(KNOWN["pipe"][0], 3)).up) == (0, 1)


def test_plates_that_touch_are_one_section():
    plates = MultiPolygon([box(-200, 0, 200, 25), box(-5, 25.001, 5, 1175), box(-200, 1175, 200, 1200)])
    assert measure_section(metres(plates)).section.label == "H 1200x400x10x25"


@pytest.mark.parametrize("points", [4, 7, 9, 13, 17, 33])
def test_finely_drawn_fillets_do_not_thicken_the_plates(points):
    outline = sliced(library.i_section(400, 400, 21, 13, 22, points).geom, points)
    assert measure_section(outline).section.label == "H 400x400x13x21"


def test_equal_slices_share_one_section():
    outline = metres(KNOWN["rolled H"][0])
    assert measure_section(outline).section is measure_section(affinity.translate(outline, 3, 4)).section


def test_an_outline_without_area_is_refused():
    with pytest.raises(ValueError, match="no area"):
        measure_section(Polygon([(0, 0), (1, 1), (2, 2)]))
