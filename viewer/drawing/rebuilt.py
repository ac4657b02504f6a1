"""The rebuilt model, for an engineer to confirm before trusting a number."""

from collections.abc import Sequence

import numpy as np
import pyvista as pv

from ifccheck.model.arrays import Floats
from ifccheck.model.notes import Finding
from ifccheck.model.scene import Scene

from .layer import Layer, lines, marker_size, markers


def rebuilt_layers(scene: Scene, findings: Sequence[Finding]) -> list[Layer]:
    size = marker_size(scene)
    ball = pv.Icosphere(nsub=1)
    layers = [
        lines(scene.segment_ends, "#1d2733", "Axes", width=1.2),
        lines(_rigid_offsets(scene), "#e69f00", "Rigid offsets", width=1.6),
        markers(scene.nodes[scene.joints], pv.Octahedron(), size, "#0072b2", "Joints"),
        markers(_releases(scene, 3 * size), pv.Icosahedron(), 0.8 * size, "#56d0e9", "Releases"),
        markers(scene.link_points, pv.Cube(), 1.8 * size, "#cc79a7", "Links"),
        *support_layers(scene),
        markers(_places(findings, loose=True), ball, 2 * size, "#d7191c", "Loose ends"),
        markers(_places(findings, loose=False), pv.Octahedron(), 2.2 * size, "#f0e442", "Other findings"),
    ]
    return [layer for layer in layers if len(layer.cells)]


def support_layers(scene: Scene) -> list[Layer]:
    size = 4 * marker_size(scene)
    pinned = scene.support_held[:, :3].all(axis=1)
    fixed = scene.support_held.all(axis=1)
    block = pv.Cube(center=(0, 0, -0.2), z_length=0.4)
    cone = pv.Cone(center=(0, 0, -0.5), direction=(0, 0, 1), radius=0.6, resolution=4)
    roller = pv.Icosphere(radius=0.45, center=(0, 0, -0.45), nsub=1)
    return [
        markers(scene.support_points[fixed], block, size, "#00543d", "Fixed supports"),
        markers(scene.support_points[pinned & ~fixed], cone, size, "#009e73", "Pinned supports"),
        markers(scene.support_points[~pinned], roller, size, "#7ddcb0", "Sliding supports"),
    ]


def _rigid_offsets(scene: Scene) -> Floats:
    ends = np.vstack(
        [scene.segment_ends.reshape(-1, 3), scene.link_points.repeat(2, axis=0), scene.support_points]
    )
    nodes = np.concatenate([scene.segment_nodes.ravel(), scene.link_nodes.ravel(), scene.support_nodes])
    offsets = np.stack([ends, scene.nodes[nodes]], axis=1)
    return offsets[np.linalg.norm(offsets[:, 0] - offsets[:, 1], axis=1) > 1e-3]


def _releases(scene: Scene, inset: float) -> Floats:
    """A little way into the segment, to show which of a joint's members is released."""
    inwards = scene.segment_ends[:, ::-1] - scene.segment_ends
    lengths = np.linalg.norm(inwards, axis=2, keepdims=True).clip(1e-9)
    return (scene.segment_ends + inwards * np.minimum(inset / lengths, 0.4))[scene.segment_released]


def _places(findings: Sequence[Finding], loose: bool) -> Floats:
    points = [f.point for f in findings if f.point is not None and (f.kind == "loose_end") == loose]
    return np.array(points, dtype=float).reshape(-1, 3)
