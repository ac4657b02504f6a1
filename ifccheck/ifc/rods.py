"""The axes of round things in a mesh: bolts with their heads, nuts and washers, and straight bars."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..model.arrays import Floats
from ..model.elements import Mesh


@dataclass(frozen=True, eq=False)
class Rod:
    start: Floats
    end: Floats
    radius: float  # the greatest
    is_plain: bool  # one cylinder, with no head, nut or bend

    @property
    def length(self) -> float:
        return float(np.linalg.norm(self.end - self.start))

    @property
    def axis(self) -> Floats:
        return (self.end - self.start) / self.length


def rods(mesh: Mesh) -> list[Rod]:
    """Solids on one axis that touch, or nearly do, make one rod."""
    pieces = sorted(map(_rod, _solids(mesh)), key=lambda rod: -round(rod.length, 6))
    found: list[Rod] = []
    for piece in pieces:
        for at, rod in enumerate(found):
            if (both := _merged(rod, piece)) is not None:
                found[at] = both
                break
        else:
            found.append(piece)
    return found


def _solids(mesh: Mesh) -> list[Floats]:
    """The corners of each one's triangles."""
    faces, count = mesh.faces, len(mesh.vertices)
    edges = faces.ravel(), np.roll(faces, 1, axis=1).ravel()
    graph = sparse.coo_array((np.ones(faces.size), edges), shape=(count, count))
    owners = connected_components(graph, directed=False)[1][faces[:, 0]]
    return [mesh.vertices[faces[owners == owner]] for owner in np.unique(owners)]


def _rod(corners: Floats) -> Rod:
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = np.linalg.norm(normals, axis=1)
    corners, normals, areas = corners[areas > 0], normals[areas > 0], areas[areas > 0]
    normals = normals / areas[:, None]
    centre = areas @ corners.mean(axis=1) / areas.sum()
    points = corners.reshape(-1, 3) - centre
    # The axis is the direction that every face lies along or square to.
    principal = np.linalg.eigh((normals.T * areas) @ normals)[1].T
    candidates = np.vstack([principal, normals[np.argsort(-areas)[:32]]])
    cosines = np.abs(normals @ candidates.T)
    misfit = areas @ np.minimum(cosines, np.sqrt((1 - cosines**2).clip(0))) / areas.sum()
    fitting = candidates[misfit <= misfit.min() + 1e-3]
    axis = fitting[np.ptp(points @ fitting.T, axis=0).argmax()]
    axis = axis * np.sign(axis[np.abs(axis).argmax()])
    along = points @ axis
    radii = np.linalg.norm(points - np.outer(along, axis), axis=1)
    rim = radii[radii > 0.05 * radii.max()]  # an end may have a point at its middle
    return Rod(
        centre + along.min() * axis,
        centre + along.max() * axis,
        float(rim.max()),
        rim.min() > 0.9 * rim.max(),
    )


def _merged(rod: Rod, piece: Rod) -> Rod | None:
    axis = rod.axis
    middle = (piece.start + piece.end) / 2 - rod.start
    if np.linalg.norm(middle - (middle @ axis) * axis) > 0.5 * min(rod.radius, piece.radius):
        return None
    low, high = sorted(float((end - rod.start) @ axis) for end in (piece.start, piece.end))
    radius = max(rod.radius, piece.radius)
    if max(low - rod.length, -high) > radius:
        return None
    is_plain = rod.is_plain and piece.is_plain and min(rod.radius, piece.radius) > 0.9 * radius
    return Rod(rod.start + min(low, 0) * axis, rod.start + max(high, rod.length) * axis, radius, is_plain)
