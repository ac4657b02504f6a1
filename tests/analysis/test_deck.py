from dataclasses import replace

import numpy as np
import pytest
from analysis.frames import Builder
from shapely import Point, Polygon, box

from ifccheck.analysis.search import tributary
from ifccheck.analysis.strips import strip_of, tracks_of
from ifccheck.analysis.ways import ways
from ifccheck.model.deck import Carrier


def grillage(skew=0.0):
    model = Builder()
    grid = model.grillage(12, 6, 6, 3, skew)
    return model, grid


@pytest.mark.parametrize("skew", [0.0, 0.7, -1.5])
def test_transfer_keeps_equilibrium_anywhere(skew):
    rng, (model, _) = np.random.default_rng(1), grillage(skew)
    points, forces, nodes = (
        rng.uniform([-6, -5], [18, 5], (200, 2)),
        rng.normal(size=(200, 3)),
        model.frame.nodes,
    )
    loads = model.decks[0].transfer(points, nodes, forces, 1.8).toarray().reshape(200, -1, 6)
    assert loads[..., :3].sum(axis=1) == pytest.approx(forces)
    moments = (loads[..., 3:] + np.cross(nodes, loads[..., :3])).sum(axis=1)
    assert moments == pytest.approx(np.cross(np.column_stack([points, np.full(200, 1.9)]), forces))
    assert model.decks[0].shares(points, len(nodes)).min() >= 0


@pytest.mark.parametrize("crosswise", [False, True])
def test_lever_rule(crosswise):
    model, grid = grillage()
    deck, nodes = model.decks[0], model.frame.nodes
    if crosswise:
        deck = replace(
            deck, crosswise=True, carriers=tuple(Carrier(nodes[c, :2], c, nodes[c, 2]) for c in grid.T)
        )
    shares = deck.shares(np.array([[2.5, 0.0]]), len(nodes)).toarray()[0]
    assert shares[grid[1:3, 1:3]] == pytest.approx(np.array([[0.375, 0.125], [0.375, 0.125]]))


ARC = Point(15, -60).buffer(63.5, 256).difference(Point(15, -60).buffer(56.5, 256)) & Polygon(
    [(15, -60), (-2, 9), (32, 9)]
)
SHAPES = {
    "skew": Polygon([(0, -3), (24, -3), (30, 3), (6, 3)]),
    "tapered": Polygon([(0, -3), (30, -3), (30, 6), (0, 3)]),
    "notched": box(0, -3, 30, 3).difference(box(10, 2, 20, 3)),
    "curved": ARC,
}


@pytest.mark.parametrize("shape", SHAPES)
def test_a_surface_route_covers_its_area(shape):
    model = Builder()
    model.spine([30], 6.0)
    (way,) = ways(model.frame, [strip_of(model.decks[0], SHAPES[shape])])
    route = way.surface()
    weights = np.outer(tributary(route.offsets), tributary(route.stations)).reshape(1, -1)
    assert -route.loads.mixed(weights).nodal[:, 2::6].sum() == pytest.approx(SHAPES[shape].area, rel=0.01)
    assert np.abs(way.curvature).max() == pytest.approx(1 / 60 if shape == "curved" else 0, abs=5e-4)


def test_rails_in_pieces_pair_into_tracks():
    model, _ = grillage()
    rails = tuple(np.array([[s, t], [s + 6, t]]) for t in (-2.5, -1.4, 1.4, 2.5) for s in (0.0, 6.0))
    tracks = tracks_of(replace(model.decks[0], rails=rails))
    assert np.array([(track.t[0], track.widths[0]) for track in tracks]) == pytest.approx(
        np.array([[-1.95, 1.1], [1.95, 1.1]])
    )
    assert tracks_of(replace(model.decks[0], rails=rails[2:])) is None
