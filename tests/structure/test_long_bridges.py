"""Work that is saved on a long bridge changes no answer."""

import gc

import ifcopenshell
import numpy as np
import pytest
from pytest import approx
from shapely import Polygon, box
from structure.bridges import NO_TRAFFIC, Checked, girder_bridge, simple_beam

from ifccheck.ifc.read import read_model
from ifccheck.mapping.load import load_mappings
from ifccheck.model.deck import Carrier, Deck


def test_a_load_stays_on_its_own_span_of_a_long_deck():
    """Forty spans, each with two lines of six nodes, 4 m apart."""
    stations = 25.1 * np.arange(40)[:, None] + np.linspace(0, 25, 6)
    lines = [np.column_stack([s, np.full(6, t)]) for s in stations for t in (-2.0, 2.0)]
    carriers = tuple(Carrier(line, 6 * k + np.arange(6), line[:, 0] / 100) for k, line in enumerate(lines))
    outline = box(0, -3, stations.max(), 3)
    deck = Deck((), np.zeros(3), np.array([1.0, 0, 0]), outline, outline, Polygon(), carriers, (), False)
    spans = np.random.default_rng(1).permutation(40)
    points = np.column_stack([25.1 * spans + 6, np.ones(40)])
    expected = np.zeros((40, 480))
    expected[np.arange(40)[:, None], 12 * spans[:, None] + [1, 2, 7, 8]] = 0.2, 0.05, 0.6, 0.15
    assert deck.shares(points, 480).toarray() == approx(expected)
    assert deck.to_world(points)[:, 2] == approx(points[:, 0] / 100)
    assert deck.shares(np.empty((0, 2)), 480).shape == (0, 480)


@pytest.mark.parametrize(
    ("role", "grade", "mark", "key", "strength"),
    [("girder", "BJ 55", "G1", "fy", 410e6), ("deck", "fc' 45", "S", "fc", 45e6)],
)
def test_a_grade_given_by_role_reaches_only_that_role(tmp_path, role, grade, mark, key, strength):
    project = f'{NO_TRAFFIC}[[elements]]\nrole = "{role}"\ngrade = "{grade}"\n'
    done = Checked(girder_bridge(spans=(10.0,)), tmp_path, project)
    member = done.member(mark)
    materials = {member.material, *(done.structure.frame.segments[i].material for i in member.segments)}
    assert [getattr(material, key) for material in materials] == approx([strength])
    assert done.member("D0.1").material.fy == approx(240e6)


def test_the_file_is_let_go_as_soon_as_it_is_read(tmp_path):
    def files():
        return sum(isinstance(item, ifcopenshell.file) for item in gc.get_objects())

    path, mappings = simple_beam().write(tmp_path / "beam.ifc"), load_mappings()
    gc.collect()
    before = files()
    gc.disable()
    try:
        model = read_model(path, mappings)
        assert files() == before and len(model.elements) == 3 and not gc.isenabled()
    finally:
        gc.enable()
