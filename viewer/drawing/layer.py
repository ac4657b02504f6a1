"""The one thing that gets drawn: triangles or lines of a single colour."""

from dataclasses import dataclass

import numpy as np
import pyvista as pv
from scipy.spatial import KDTree

from ifccheck.model.arrays import Floats, Ints
from ifccheck.model.scene import Scene

CROWD = 50


@dataclass(frozen=True, eq=False)
class Layer:
    points: Floats  # (n, 3)
    cells: Ints  # (m, 3) triangles or (m, 2) lines
    colour: str
    label: str = ""  # for the legend
    opacity: float = 1.0
    width: float = 1.0  # of lines, in pixels

    @property
    def is_lines(self) -> bool:
        return self.cells.shape[1] == 2


def lines(ends: Floats, colour: str, label: str = "", width: float = 2.0) -> Layer:
    """From the two ends of each line, (..., 2, 3)."""
    points = ends.reshape(-1, 3)
    return Layer(points, np.arange(len(points)).reshape(-1, 2), colour, label, width=width)


def markers(places: Floats, shape: pv.PolyData, size: float, colour: str, label: str) -> Layer:
    """A copy of `shape` at each place, smaller where they crowd, as under a slab."""
    if len(places) > CROWD:
        spacing = KDTree(places).query(places, k=5)[0][:, -1]
        size = float(np.clip(np.median(spacing) / (3 * shape.length), size / 5, size))
    shape = shape.triangulate()
    points = places[:, None] + size * np.asarray(shape.points)
    cells = np.arange(len(places))[:, None, None] * shape.n_points + shape.regular_faces
    return Layer(points.reshape(-1, 3), cells.reshape(-1, 3), colour, label)


def bounds(scene: Scene) -> tuple[Floats, float]:
    """The model's centre and diagonal. Graphics cards keep seven digits, so we draw about the centre."""
    points = np.vstack([scene.vertices, scene.nodes])
    if not len(points):
        return np.zeros(3), 1.0
    low, high = points.min(axis=0), points.max(axis=0)
    return (low + high) / 2, max(float(np.linalg.norm(high - low)), 1.0)


def marker_size(scene: Scene) -> float:
    """Seen from afar, yet small beside a member."""
    lengths = np.linalg.norm(np.diff(scene.segment_ends, axis=1), axis=2).ravel()
    members = np.bincount(scene.segment_owners, lengths)
    typical = float(np.median(members[members > 0])) if members.any() else np.inf
    return min(0.003 * bounds(scene)[1], 0.035 * typical)
