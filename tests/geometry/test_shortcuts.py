"""The quick ways of measuring agree with the plain ones."""

from itertools import product

import numpy as np
import pytest
import shapely
from pytest import approx
from scipy.spatial.transform import Rotation

from ifccheck.geometry.bar import bar_from_solid
from ifccheck.geometry.box import Box, near_pairs
from ifccheck.geometry.copies import solids_of
from ifccheck.geometry.nearby import Nearby
from ifccheck.geometry.probe import plumb
from ifccheck.geometry.solid import Solid
from ifccheck.ifc.faces import extruded
from ifccheck.model.elements import Mesh

TUBE = shapely.box(0, 0, 0.4, 0.2).difference(shapely.box(0.02, 0.02, 0.38, 0.18))
FAR = np.array([700_000.3, 9_300_000.7, 51.1])


def boxes(seed, count):
    rng = np.random.default_rng(seed)
    turns = Rotation.random(count, random_state=seed).as_matrix()
    turns[::5] = np.eye(3)
    return [Box(rng.uniform(0, 6, 3), turn, rng.uniform(0.1, 3, 3)).sorted() for turn in turns]


def tube(length=5.0, shift=(0, 0, 0)):
    mesh = extruded(TUBE, np.array([0, 0, length]))
    return Mesh(Rotation.from_euler("xyz", [1.0, 0.4, 0.3]).apply(mesh.vertices) + shift, mesh.faces)


def test_gap_is_that_between_the_shadows_of_the_corners():
    for a, b in product(boxes(1, 12), boxes(2, 12)):
        normals = [*a.axes, *b.axes, *(np.cross(u, v) for u, v in product(a.axes, b.axes))]
        normals = np.array([n / np.linalg.norm(n) for n in normals if np.linalg.norm(n) > 1e-3])
        ours, theirs = a.corners @ normals.T, b.corners @ normals.T
        gaps = np.maximum(ours.min(axis=0) - theirs.max(axis=0), theirs.min(axis=0) - ours.max(axis=0))
        assert a.gap(b) == approx(gaps.max())


def test_near_pairs_miss_no_boxes_that_overlap():
    found = boxes(3, 40)
    pairs = near_pairs(found, found, 0.0).tolist()
    overlapping = [[i, j] for i, j in product(range(40), repeat=2) if found[i].gap(found[j]) <= 0]
    assert len(overlapping) > 60 and all(pair in pairs for pair in overlapping)
    assert pairs == near_pairs(found, list(found), 0.0).tolist()


def test_a_copy_is_measured_in_its_own_place():
    first, copy, longer = solids_of([tube(), tube(shift=FAR), tube(5.001)])
    assert copy.original is first and longer.original is longer
    assert (copy.volume, longer.volume) == approx((5 * TUBE.area, 5.001 * TUBE.area))
    middle = tube(shift=FAR).vertices.mean(axis=0)
    bar = bar_from_solid(copy, copy.box.axes[0], upright=False)
    for centre in (copy.centroid, copy.box.centre, copy.plan_box.centre, bar.at(2.5)):
        assert centre == approx(middle, abs=1e-6, rel=0)
    assert bar.section.area == approx(TUBE.area)
    assert Nearby([first, copy, longer]).within(0.1, middle) == [copy]


@pytest.mark.parametrize("shift", [(0, 0, 0.1), (0.3, 0.1, 15.7), FAR])
def test_a_round_size_is_exact_wherever_it_lies(shift):
    assert Solid.of(tube(2.0, shift)).box.size.tolist() == [2.0, 0.4, 0.2]


def test_many_plumb_lines_through_a_fine_mesh():
    ring = shapely.Point(0, 0).buffer(2, 100).difference(shapely.Point(0, 0).buffer(1, 100))
    plan = np.random.default_rng(4).uniform(-2, 2, (20_000, 2))
    plan = plan[shapely.distance(ring.boundary, shapely.points(plan)) > 1e-4]
    runs = plumb(Solid.of(extruded(ring, np.array([0, 0, 0.3]))), plan)
    assert runs.moment(0) == approx(0.3 * shapely.contains_xy(ring, plan))
