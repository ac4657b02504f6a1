"""The elements' solids, with the sharp edges that make them readable."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyvista as pv

from ifccheck.model.arrays import Bools, Floats, Ints
from ifccheck.model.scene import Scene

from ..palette import GHOST, Swatch
from .layer import Layer, bounds

GHOST_OPACITY = 0.07
SHORTEST_EDGE = 0.03  # m; the facets of bolts and studs would only speckle the view


@dataclass(frozen=True, eq=False)
class Solids:
    points: Floats
    faces: Ints
    face_owners: Ints
    edges: Ints  # (k, 2)
    edge_owners: Ints


def outline_solids(scene: Scene) -> Solids:
    centre, _ = bounds(scene)
    faces = _welded_faces(scene, centre)
    if not len(faces):
        return Solids(scene.vertices, faces, scene.face_owners, faces[:, :2], scene.face_owners)
    mesh = pv.PolyData.from_regular_faces(scene.vertices - centre, faces)
    mesh.cell_data["owner"] = scene.face_owners
    mesh.point_data["vertex"] = np.arange(mesh.n_points)
    sharp = mesh.extract_feature_edges(35, manifold_edges=False, clear_data=False)
    if not sharp.n_cells:
        return Solids(scene.vertices, faces, scene.face_owners, faces[:0, :2], scene.face_owners[:0])
    edges = np.asarray(sharp.point_data["vertex"])[sharp.lines.reshape(-1, 3)[:, 1:]]
    kept = np.linalg.norm(scene.vertices[edges[:, 0]] - scene.vertices[edges[:, 1]], axis=1) > SHORTEST_EDGE
    owners = np.asarray(sharp.cell_data["owner"])
    return Solids(scene.vertices, faces, scene.face_owners, edges[kept], owners[kept])


def _welded_faces(scene: Scene, centre: Floats) -> Ints:
    """Exporters repeat corners, which would make every triangle's side look like an edge."""
    keys = np.zeros((len(scene.vertices), 4), dtype=np.int64)
    keys[:, :3] = np.round((scene.vertices - centre) * 1e5)
    keys[scene.faces, 3] = scene.face_owners[:, None]
    _, first, same = np.unique(keys.view("V32").ravel(), return_index=True, return_inverse=True)
    return first[same][scene.faces]


def solid_layers(solids: Solids, swatches: Sequence[Swatch], shown: Bools) -> list[Layer]:
    """The `shown` elements in their colours, and the rest see-through."""
    layers = []
    for swatch in dict.fromkeys(swatches):
        owners = shown & np.array([other is swatch for other in swatches])
        faces, edges = solids.faces[owners[solids.face_owners]], solids.edges[owners[solids.edge_owners]]
        layers.append(Layer(solids.points, faces, swatch.colour, swatch.label))
        layers.append(Layer(solids.points, edges, swatch.edge, width=0.5))
    faint = solids.faces[~shown[solids.face_owners]]
    return [*layers, Layer(solids.points, faint, GHOST, opacity=GHOST_OPACITY)]
