"""Seeded properties: what is measured does not depend on where a solid lies or how it is meshed."""

import numpy as np
import pytest
import shapely
from pytest import approx
from scipy.spatial.transform import Rotation

from ifccheck.geometry.bar import bar_from_solid
from ifccheck.geometry.box import Box
from ifccheck.geometry.probe import plumb, stack
from ifccheck.geometry.shapes import channel_section, h_section
from ifccheck.geometry.solid import Solid
from ifccheck.geometry.touch import touching
from ifccheck.model.elements import Mesh

SEEDS = range(8)


def extruded(polygon, length, *, lids=True, mitre=0.0):
    """Loose triangles along z, as some exporters write them."""
    polygon = shapely.orient_polygons(polygon)

    def at(xy, far):
        return (*xy, length + mitre * xy[1] if far else 0.0)

    triangles = []
    for ring in (polygon.exterior, *polygon.interiors):
        for a, b in zip(ring.coords, ring.coords[1:], strict=False):
            triangles += [(at(a, 0), at(b, 0), at(b, 1)), (at(a, 0), at(b, 1), at(a, 1))]
    for lid in shapely.get_parts(shapely.constrained_delaunay_triangles(polygon)) if lids else ():
        corners = shapely.orient_polygons(lid).exterior.coords[:3]
        triangles += [[at(xy, 1) for xy in corners], [at(xy, 0) for xy in corners[::-1]]]
    return np.array(triangles)


def solid(triangles, seed=None):
    points = triangles.reshape(-1, 3)
    if seed is not None:
        points = Rotation.random(rng=seed).apply(points) + np.random.default_rng(seed).uniform(-9e5, 9e5, 3)
    return Solid.of(Mesh(points, np.arange(len(points)).reshape(-1, 3)))


def cuboid(low, high):
    return extruded(shapely.box(*low[:2], *high[:2]), high[2] - low[2]) + np.array([0, 0, low[2]])


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("damage", ["none", "inside out", "no lids"])
def test_volume_survives_turning_and_damage(seed, damage):
    tube = shapely.box(0, 0, 0.5, 0.3).difference(shapely.box(0.1, 0.1, 0.4, 0.2))
    triangles = extruded(tube, 6.0, lids=damage != "no lids")
    found = solid(triangles[:, ::-1] if damage == "inside out" else triangles, seed)
    assert found.volume == approx(0.12 * 6, rel=1e-4)
    assert found.box.size == approx([6, 0.5, 0.3], rel=1e-4)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    "section", [h_section(0.4, 0.2, 0.008, 0.013), channel_section(0.3, 0.09, 0.009, 0.013)]
)
def test_mitred_bar_keeps_its_section(seed, section):
    found = solid(extruded(section.outline, 4.0, mitre=1.0), seed)
    bar = bar_from_solid(found, found.box.axes[0], upright=False)
    assert bar.section.shape == section.shape
    assert (bar.section.area, bar.section.iy) == approx((section.area, section.iy), rel=1e-3)
    assert abs(bar.direction @ Rotation.random(rng=seed).apply([0, 0, 1])) == approx(1, abs=1e-6)


def test_cavity_is_not_a_second_body():
    found = solid(np.vstack([cuboid((0, 0, 0), (4, 2, 1)), cuboid((1, 0.5, 0.25), (3, 1.5, 0.75))[:, ::-1]]))
    assert (len(found.shells), found.volume) == (1, approx(7))
    assert plumb(found, np.array([[2.0, 1.0], [0.5, 1.0], [9.0, 9.0]])).moment(0) == approx([0.5, 1, 0])


def test_splitting_keeps_the_volume():
    ring = shapely.box(0, 0, 2, 1).difference(shapely.box(0.3, 0.3, 1.7, 0.7))
    below, above = solid(extruded(ring, 5.0)).split_at(1.25)
    assert (below.volume, above.volume) == approx((1.44 * 1.25, 1.44 * 3.75))


@pytest.mark.parametrize("seed", SEEDS)
def test_shared_volume_and_clearance(seed):
    dx, dy, sunk = np.random.default_rng(seed).uniform(0.1, 0.8, 3)
    found = stack(solid(cuboid((dx, dy, 1 - sunk), (5, 3, 2))), solid(cuboid((0, 0, 0), (2, 1, 1))))
    assert found.shared_volume == approx((2 - dx) * (1 - dy) * sunk)
    assert found.clearances == approx(-sunk)


@pytest.mark.parametrize(("gap", "touches"), [(-0.1, True), (0.02, True), (0.05, False)])
def test_side_contact(gap, touches):
    wall, wing = solid(cuboid((0, 0, 0), (1, 8, 4))), solid(cuboid((1 + gap, 3, 1), (4, 3.3, 3)))
    assert bool(len(touching(wall, wing, 0.03))) is touches


@pytest.mark.parametrize("seed", SEEDS)
def test_gap_between_crossing_boxes(seed):
    turn = Rotation.random(rng=seed).as_matrix()
    lower = Box(np.zeros(3), turn, np.array([5, 0.2, 0.4]))
    upper = Box(
        0.33 * turn[2], Rotation.from_euler("z", 50, degrees=True).as_matrix() @ turn, np.array([5, 0.2, 0.2])
    )
    assert lower.gap(upper) == approx(0.03)
