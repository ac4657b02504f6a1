from dataclasses import replace

import numpy as np
import pytest

from ifccheck_viewer.drawing.diagrams import diagram_layers
from ifccheck_viewer.drawing.rebuilt import rebuilt_layers
from ifccheck_viewer.drawing.solids import outline_solids
from ifccheck_viewer.options import Quantity


def by_label(layers):
    return {layer.label: layer for layer in layers if len(layer.cells)}


def test_a_box_has_twelve_edges_even_if_every_triangle_repeats_its_corners(bridge):
    faces = bridge.scene.faces
    loose = replace(
        bridge.scene,
        vertices=bridge.scene.vertices[faces.ravel()],
        faces=np.arange(faces.size).reshape(-1, 3),
    )
    assert np.bincount(outline_solids(loose).edge_owners).tolist() == [12] * 6


def test_the_overlay_marks_each_part_of_the_rebuilt_model(bridge):
    layers = by_label(rebuilt_layers(bridge.scene, bridge.results.findings))
    assert set(layers) == {
        *("Axes", "Rigid offsets", "Joints", "Releases", "Links"),
        *("Pinned supports", "Sliding supports", "Loose ends"),
    }
    assert len(layers["Rigid offsets"].cells) == 2 + 2 + 8  # the cross beam, the link, the supports
    loose_end = bridge.results.findings[0].point
    np.testing.assert_allclose(layers["Loose ends"].points.mean(axis=0), loose_end, rtol=0, atol=1e-3)


def test_sagging_is_drawn_below_the_axis_and_an_unsolved_member_is_marked(bridge):
    layers, caption = diagram_layers(bridge.scene, "MS", Quantity.MOMENT)
    drawn, axis = by_label(layers), bridge.scene.nodes[0, 2]
    assert "0.0 to 180.0 kN m" in caption
    assert "Hogging" not in drawn
    assert drawn["Sagging"].points[:, 2].max() == pytest.approx(axis)
    assert drawn["Sagging"].points[:, 2].min() < axis - 0.3
    assert len(drawn["Not solved"].cells) == 1


def test_the_deflected_shape_shows_where_the_moving_load_stands(bridge):
    layers, caption = diagram_layers(bridge.scene, "TT", Quantity.DEFLECTION)
    assert "20.00 mm" in caption
    np.testing.assert_array_equal(by_label(layers)["Moving load"].points[0], bridge.scene.nodes[1])
