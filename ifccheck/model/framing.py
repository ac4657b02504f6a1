"""Where to stand to see some elements well."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from .arrays import UP, Floats, as_point
from .scene import Camera, Scene

MARGIN = 1.15
SMALLEST_VIEW = 1.5  # m; a bolt is shown with what it joins
THREE_QUARTER = (35.0, 22.0)  # degrees from square-on to the long side, and above the horizontal


def frame_camera(
    scene: Scene,
    selected: Sequence[str],
    *,
    angles: tuple[float, float] = THREE_QUARTER,
    aspect: float = 1.6,
    field_of_view: float = 60.0,
) -> Camera:
    """A view of the selected elements, or of the whole model if none of them has a shape."""
    model = _points(scene, np.arange(len(scene.global_ids)))
    chosen = _points(scene, np.flatnonzero(np.isin(scene.global_ids, list(selected))))
    if not len(model):
        model = np.zeros((1, 3))
    along = _long_axis(model, otherwise=np.array([1.0, 0.0, 0.0]))
    if len(chosen):
        along = _long_axis(chosen, otherwise=along)
        # Stand on the selection's own side, so that the rest of the bridge is behind it.
        if (_centre(chosen) - _centre(model)) @ np.cross(UP, along) > 0.1:
            along = -along
    turn, tilt = np.radians(angles)
    level = np.cos(turn) * np.cross(UP, along) + np.sin(turn) * along
    direction = np.cos(tilt) * level - np.sin(tilt) * UP
    right = np.cross(level, UP)
    axes = np.array([right, np.cross(right, direction), direction])
    spread = np.tan(np.radians(field_of_view / 2)) / MARGIN
    position = _fit(chosen if len(chosen) else model, axes, (spread, spread / aspect))
    return Camera(as_point(position), as_point(direction), as_point(axes[1]), field_of_view)


def _points(scene: Scene, owners: Sequence[int] | np.ndarray) -> Floats:
    used = np.zeros(len(scene.vertices), dtype=bool)
    used[scene.faces[np.isin(scene.face_owners, owners)]] = True
    ends = scene.segment_ends[np.isin(scene.segment_owners, owners)]
    return np.vstack([scene.vertices[used], ends.reshape(-1, 3)])


def _centre(points: Floats) -> Floats:
    return (points.min(axis=0) + points.max(axis=0)) / 2


def _long_axis(points: Floats, otherwise: Floats) -> Floats:
    """The level direction in which the points spread most, if one stands out."""
    plan = points[:, :2] - points[:, :2].mean(axis=0)
    spreads, directions = np.linalg.eigh(plan.T @ plan / len(plan))
    if spreads[1] < max(1.2 * spreads[0], 0.01 * points[:, 2].var(), 1e-6):
        return otherwise
    axis = np.append(directions[:, 1], 0.0)
    return axis if axis @ (1.0, 0.01, 0.0) > 0 else -axis


def _fit(points: Floats, axes: Floats, spreads: tuple[float, float]) -> Floats:
    """The nearest position from which every point is within the two half-angles' tangents."""
    centre = _centre(points)
    room = np.array(list(product((-0.5, 0.5), (-0.3, 0.3), (0.0,)))) * SMALLEST_VIEW
    seen = np.vstack([(points - centre) @ axes.T, room])
    depth = seen[:, 2]
    stand = min(
        -((seen[:, i] - spread * depth).max() + (-seen[:, i] - spread * depth).max()) / (2 * spread)
        for i, spread in enumerate(spreads)
    )
    stand = min(stand, depth.min() - SMALLEST_VIEW / 2)
    sideways = [_balance(seen[:, i], depth - stand) for i in range(2)]
    return centre + np.array([*sideways, stand]) @ axes


def _balance(offsets: Floats, depths: Floats) -> float:
    """The camera's offset that leaves equal room on both sides. Each pass balances the two outermost."""
    middle = 0.0
    for _ in range(3):
        slopes = (offsets - middle) / depths
        outermost = [slopes.argmin(), slopes.argmax()]
        middle = float(np.average(offsets[outermost], weights=1 / depths[outermost]))
    return middle
