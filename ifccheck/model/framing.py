"""Where to stand to see some elements well."""

from collections.abc import Sequence
from itertools import product
from weakref import WeakKeyDictionary

import numpy as np

from .arrays import UP, Floats, Ints, as_point, ranges
from .scene import Camera, Scene

MARGIN = 1.15
_MANY = 200_000  # points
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
    if scene not in _INDEXES:
        _INDEXES[scene] = _Index(scene)
    index = _INDEXES[scene]
    chosen, along = index.points(scene, selected), index.along
    if len(chosen):
        along = _long_axis(chosen, otherwise=along)
        # Stand on the selection's own side, so that the rest of the bridge is behind it.
        if (_centre(chosen) - index.centre) @ np.cross(UP, along) > 0.1:
            along = -along
    turn, tilt = np.radians(angles)
    level = np.cos(turn) * np.cross(UP, along) + np.sin(turn) * along
    direction = np.cos(tilt) * level - np.sin(tilt) * UP
    right = np.cross(level, UP)
    axes = np.array([right, np.cross(right, direction), direction])
    spread = np.tan(np.radians(field_of_view / 2)) / MARGIN
    position = _fit(chosen if len(chosen) else _everything(scene), axes, (spread, spread / aspect))
    return Camera(as_point(position), as_point(direction), as_point(axes[1]), field_of_view)


class _Index:
    """Made once for a scene, as a large model has thousands of issues that each need a view."""

    def __init__(self, scene: Scene) -> None:
        model = _everything(scene)
        self.centre, self.along = _centre(model), _long_axis(model, otherwise=np.array([1.0, 0.0, 0.0]))
        self._owners = {global_id: owner for owner, global_id in enumerate(scene.global_ids)}
        self._faces, self._segments = _Runs(scene.face_owners), _Runs(scene.segment_owners)

    def points(self, scene: Scene, selected: Sequence[str]) -> Floats:
        owners = sorted({self._owners[each] for each in selected if each in self._owners})
        used = np.unique(scene.faces[self._faces.of(owners)])
        return np.vstack([scene.vertices[used], scene.segment_ends[self._segments.of(owners)].reshape(-1, 3)])


class _Runs:
    """The stretches of an array that have one owner."""

    def __init__(self, owners: Ints) -> None:
        self._starts = np.flatnonzero(np.append(True, owners[1:] != owners[:-1])[: len(owners)])
        self._counts, self._owners = np.diff(self._starts, append=len(owners)), owners[self._starts]

    def of(self, owners: list[int]) -> Ints:
        own = np.isin(self._owners, owners)
        return ranges(self._starts[own], self._counts[own])[1]


_INDEXES: WeakKeyDictionary[Scene, _Index] = WeakKeyDictionary()


def _everything(scene: Scene) -> Floats:
    used = np.zeros(len(scene.vertices), dtype=bool)
    used[scene.faces] = True
    points = np.vstack([_thinned(scene.vertices[used]), _thinned(scene.segment_ends.reshape(-1, 3))])
    return points if len(points) else np.zeros((1, 3))


def _thinned(points: Floats) -> Floats:
    """Of very many, only the corners of a box round each run of them."""
    if len(points) <= _MANY:
        return points
    starts = np.arange(0, len(points), 8 * len(points) // _MANY)
    low, high = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
    return np.vstack([np.where(corner, high, low) for corner in product((False, True), repeat=3)])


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
