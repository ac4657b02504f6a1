"""A batch of pictures: what is in each, whichever painter makes the pixels."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from PIL import Image

from ifccheck.model.notes import Finding
from ifccheck.model.scene import Camera, Scene, Shot

from ..drawing.cameras import camera_from
from ..drawing.diagrams import diagram_layers
from ..drawing.layer import Layer
from ..drawing.rebuilt import rebuilt_layers
from ..drawing.solids import outline_solids, solid_layers
from ..options import Look
from ..palette import LEGENDS, Swatch
from .legend import finish

OVERSAMPLING = 2
AMBIENT, DIFFUSE = 0.68, 0.38  # mostly ambient, so that a face in shade still matches the legend
LIGHT = (0.15, 0.55, 0.82)  # right, up and back from the camera

Painter = Callable[[Sequence[Layer], Camera, tuple[int, int]], Image.Image]


@dataclass(frozen=True, eq=False)
class Job:
    scene: Scene
    swatches: tuple[Swatch, ...]  # of each element
    findings: tuple[Finding, ...]
    shots: tuple[Shot, ...]
    look: Look


def paint_all(job: Job, paint: Painter) -> list[bytes]:
    scene, look = job.scene, job.look
    solids = outline_solids(scene)
    overlay, caption = diagram_layers(scene, look.case, look.quantity) if look.case else ([], "")
    if look.rebuilt:
        overlay += rebuilt_layers(scene, job.findings)
    see_through = look.rebuilt or look.case is not None
    pictures = []
    for shot in job.shots:
        chosen = np.isin(scene.global_ids, shot.selected)
        shown = (chosen if chosen.any() else ~chosen) & (not see_through)
        layers = [layer for layer in solid_layers(solids, job.swatches, shown) + overlay if len(layer.cells)]
        width, height = shot.size
        camera = shot.camera or camera_from(look.direction, scene, shot.selected, width / height)
        image = paint(layers, camera, (OVERSAMPLING * width, OVERSAMPLING * height))
        title = caption or ("Rebuilt model" if look.rebuilt else look.colouring.capitalize())
        legend = _legend(layers, look)
        pictures.append(finish(image.reduce(OVERSAMPLING), title if layers else "Nothing to draw", legend))
    return pictures


def _legend(layers: Sequence[Layer], look: Look) -> list[Swatch]:
    drawn = dict.fromkeys(Swatch(layer.label, layer.colour) for layer in layers if layer.label)
    return [swatch for swatch in dict.fromkeys([*LEGENDS[look.colouring], *drawn]) if swatch in drawn]
