from dataclasses import replace

import numpy as np
import pytest

from ifccheck.model.framing import frame_camera


def on_screen(camera, points):
    """Where points fall in a 16:10 picture whose edges are at -1 and 1."""
    seen = points - camera.position
    depth = seen @ camera.direction
    assert (depth > 0).all()
    half = depth * np.tan(np.radians(camera.field_of_view / 2))
    return np.array([seen @ np.cross(camera.direction, camera.up) / half, 1.6 * (seen @ camera.up) / half])


@pytest.mark.parametrize("heading", np.random.default_rng(1).uniform(0, 360, 6))
@pytest.mark.parametrize("name", [None, "failing", "unchecked", "sign"])
def test_the_subject_is_centred_and_fills_the_picture_with_a_margin(bridge, heading, name):
    scene = bridge.turned(heading)
    selected = [bridge.id(name)] if name else []
    faces = scene.faces[scene.face_owners == scene.global_ids.index(*selected)] if name else scene.faces
    places = on_screen(frame_camera(scene, selected), scene.vertices[faces.ravel()])
    assert 0.7 < np.abs(places).max() < 0.9
    assert np.abs(places.max(axis=1) + places.min(axis=1)).max() < 0.1


@pytest.mark.parametrize("heading", [0, 40, 90, 200])
def test_an_edge_girder_is_seen_obliquely_from_above_and_from_its_own_side(bridge, heading):
    scene = bridge.turned(heading)
    along, across = bridge.at([(1, 0, 0), (0, 1, 0)], heading) - bridge.at((0, 0, 0), heading)
    for name, side in (("failing", -1), ("waived", 1)):
        direction = np.array(frame_camera(scene, [bridge.id(name)]).direction)
        assert direction[2] < -0.2
        assert 0.3 < abs(direction @ along) < 0.7
        assert side * (direction @ across) < 0


def test_a_selection_without_a_shape_shows_the_whole_model(bridge):
    assert frame_camera(bridge.scene, [bridge.id("shapeless"), "gone"]) == frame_camera(bridge.scene, [])


def test_an_analytical_model_is_framed_by_its_axes(bridge):
    scene = replace(bridge.scene, faces=bridge.scene.faces[:0], face_owners=bridge.scene.face_owners[:0])
    assert 0.7 < np.abs(on_screen(frame_camera(scene, []), scene.segment_ends.reshape(-1, 3))).max() < 0.9


def test_a_model_of_very_many_points_is_still_whole_in_the_picture(bridge, monkeypatch):
    monkeypatch.setattr("ifccheck.model.framing._MANY", 24)
    scene = bridge.turned(30)
    assert 0.5 < np.abs(on_screen(frame_camera(scene, []), scene.vertices[scene.faces.ravel()])).max() < 0.9
