"""The named directions, which follow the bridge's heading."""

from collections.abc import Sequence

from ifccheck.model.framing import THREE_QUARTER, frame_camera
from ifccheck.model.scene import Camera, Scene

from ..options import Direction

# Turn and tilt, and the field of view. A narrow one gives nearly a true elevation or plan.
_VIEWS = {
    Direction.OBLIQUE: (THREE_QUARTER, 30.0),
    Direction.SIDE: ((0.0, 0.0), 4.0),
    Direction.END: ((90.0, 0.0), 4.0),
    Direction.TOP: ((0.0, 89.9), 4.0),
    Direction.BELOW: ((35.0, -25.0), 30.0),
}


def camera_from(direction: Direction, scene: Scene, selected: Sequence[str], aspect: float) -> Camera:
    angles, field_of_view = _VIEWS[direction]
    return frame_camera(scene, selected, angles=angles, aspect=aspect, field_of_view=field_of_view)
