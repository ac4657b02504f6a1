import io
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image, ImageColor

from ifccheck.model.scene import Camera, Shot
from ifccheck_viewer import palette, pictures
from ifccheck_viewer.options import Look
from ifccheck_viewer.painters import software

SIZE = (480, 300)


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)), dtype=float)


def where(picture, swatch):
    """The pixels of that colour, however they are lit."""
    colour = np.array(ImageColor.getrgb(swatch.colour))
    light = picture @ colour / (colour @ colour)
    return (np.abs(picture - light[..., None] * colour).max(axis=2) < 5) & (light > 0.6)


@pytest.fixture(scope="module")
def shots(bridge):
    # Square-on to the failing girder from 10 m; then just above it, with half of it behind the camera.
    origin = bridge.at((0, 0, 0), 30)
    along, across = (tuple(axis) for axis in bridge.at([(1, 0, 0), (0, 1, 0)], 30) - origin)
    square_on = Camera(tuple(bridge.at((6, -13.2, 0), 30)), across, (0, 0, 1), 90)
    astride = Camera(tuple(bridge.at((7, -3, 0.6), 30)), along, (0, 0, 1))
    cameras = [Shot(camera, size=SIZE) for camera in (None, square_on, astride)]
    return [*cameras, Shot(selected=(bridge.id("passing"),), size=SIZE)]


@pytest.fixture(scope="module")
def in_software(bridge, shots):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("IFCCHECK_NO_OPENGL", "1")
        return [pixels(png) for png in pictures.render(bridge.scene, bridge.results, shots)]


def test_every_verdict_shows_in_the_model_and_in_the_legend(in_software):
    whole = in_software[0]
    assert whole.shape == (300, 480, 3)
    for swatch in (palette.FAIL, palette.PASS_MIDDLE, palette.PARTLY_LOW, palette.WAIVED):
        assert where(whole[:255], swatch).sum() > 1000
        assert where(whole[-45:], swatch).sum() > 40


def test_a_girder_has_its_size_in_perspective_and_hides_those_behind_it(in_software):
    rows, columns = np.nonzero(where(in_software[1][:250], palette.FAIL))
    # 12 m by 0.8 m, from 10 m through 90 degrees, is 24 pixels to the metre.
    assert (columns.min(), columns.max()) == pytest.approx((240 - 144, 239 + 144), abs=1.5)
    assert (rows.min(), rows.max()) == pytest.approx((150 - 9.6, 149 + 9.6), abs=1.5)
    assert not where(in_software[1][:250], palette.PASS_MIDDLE).any()


def test_a_face_that_reaches_behind_the_camera_is_drawn_below_the_horizon(in_software):
    red = where(in_software[2], palette.FAIL)
    assert red[175:250, 240].all()
    assert not red[:150].any()


def test_a_selection_is_in_colour_and_the_rest_is_faded(in_software):
    assert where(in_software[3], palette.PASS_MIDDLE).sum() > 5000
    assert not where(in_software[3], palette.FAIL).any()


def test_opengl_draws_the_same_pictures(bridge, shots, in_software, monkeypatch):
    monkeypatch.delenv("IFCCHECK_NO_OPENGL", raising=False)

    monkeypatch.setattr(software, "paint", lambda *_: skip_or_fail())
    drawn = pictures.render(bridge.scene, bridge.results, shots)
    for png, expected in zip(drawn, in_software, strict=True):
        assert (np.abs(pixels(png) - expected).max(axis=2) > 60).mean() < 0.02


def skip_or_fail():
    """So that a fault in our painter cannot pass for the absence of OpenGL."""
    probe = [sys.executable, "-c", "import pyvista; pyvista.Plotter(off_screen=True).screenshot()"]
    if subprocess.run(probe, capture_output=True).returncode == 0:
        pytest.fail("OpenGL works here, but was not used")
    pytest.skip("this machine has no OpenGL")


def test_pictures_survive_a_crash_of_the_drawing_process(bridge, shots, in_software, monkeypatch, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import os; os._exit(139)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.delenv("IFCCHECK_NO_OPENGL", raising=False)
    (png,) = pictures.render(bridge.scene, bridge.results, shots[:1])
    np.testing.assert_array_equal(pixels(png), in_software[0])


@pytest.mark.parametrize("look", [Look(), Look(rebuilt=True)])
def test_an_empty_scene_gives_a_picture(bridge, empty_scene, monkeypatch, look):
    monkeypatch.setenv("IFCCHECK_NO_OPENGL", "1")
    (png,) = pictures.render(empty_scene, bridge.results, [Shot(size=SIZE)], look)
    assert pixels(png).shape == (300, 480, 3)
