"""Pictures through pyvista. Run as a process of its own, because VTK crashes where OpenGL is missing."""

import pickle
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pyvista as pv
from PIL import Image

from ifccheck.model.scene import Camera

from ..drawing.layer import Layer
from ..palette import BACKGROUND
from .job import AMBIENT, DIFFUSE, LIGHT, OVERSAMPLING, paint_all


def paint(plotter: pv.Plotter, layers: Sequence[Layer], camera: Camera, size: tuple[int, int]) -> Image.Image:
    plotter.clear_actors()
    plotter.window_size = size
    for layer in layers:
        # About the camera, as survey coordinates would not survive single precision.
        points = (layer.points - camera.position).astype(np.float32)
        if layer.is_lines:
            points *= 0.999  # just in front of the faces they lie on
        cells = pv.CellArray.from_regular_cells(layer.cells)
        plotter.add_mesh(
            pv.PolyData(points, lines=cells) if layer.is_lines else pv.PolyData(points, faces=cells),
            color=layer.colour,
            opacity=layer.opacity,
            line_width=OVERSAMPLING * layer.width,
            lighting=not layer.is_lines and layer.opacity == 1,
            ambient=AMBIENT,
            diffuse=DIFFUSE,
            render=False,
        )
    plotter.camera_position = [(0, 0, 0), camera.direction, camera.up]
    plotter.camera.UseHorizontalViewAngleOn()
    plotter.camera.view_angle = camera.field_of_view
    plotter.reset_camera_clipping_range()
    plotter.render()
    return Image.fromarray(plotter.screenshot()).convert("RGB")


def main(folder: Path) -> None:
    """Reads the job that `pictures` left in its private folder, and leaves the PNGs there."""
    job = pickle.loads((folder / "job").read_bytes())
    plotter = pv.Plotter(off_screen=True, lighting="none", window_size=(16, 16))
    plotter.disable_anti_aliasing()
    plotter.set_background(BACKGROUND)
    plotter.add_light(pv.Light(position=LIGHT, light_type="camera light"))
    if plotter.screenshot().min() < 250:
        sys.exit("OpenGL draws nothing here")  # as over some remote desktops
    for index, picture in enumerate(paint_all(job, partial(paint, plotter))):
        (folder / f"{index}.png").write_bytes(picture)
    plotter.close()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
