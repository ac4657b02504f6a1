"""The axes of round things in a mesh: bolts with their heads, nuts and washers, and straight bars."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..geometry.box import norm
from ..geometry.surface import Surface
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
        return norm(self.end - self.start)

    @property
    def axis(self) -> Floats:
        return (self.end - self.start) / self.length


def rods(mesh: Mesh) -> list[Rod]:
    """Solids on one axis that touch, or nearly do, make one rod."""
    pieces = sorted(_pieces(mesh), key=lambda rod: -round(rod.length, 6))
    found: list[Rod] = []
    # Of the longest piece in each rod, which is its shank.
    starts, axes, radii = np.zeros((len(pieces), 3)), np.zeros((len(pieces), 3)), np.zeros(len(pieces))
    for piece in pieces:
        count = len(found)
        arms = (piece.start + piece.end) / 2 - starts[:count]
        asides = np.linalg.norm(arms - (arms * axes[:count]).sum(axis=1)[:, None] * axes[:count], axis=1)
        for at in np.flatnonzero(asides <= 0.5 * np.minimum(radii[:count], piece.radius)):
            if (both := _merged(found[at], piece)) is not None:
                found[at] = both
                break
        else:
            starts[count], axes[count], radii[count] = piece.start, piece.axis, piece.radius
            found.append(piece)
    return found


def _pieces(mesh: Mesh) -> Iterator[Rod]:
    """Copies of one solid are measured once."""
    measured: dict[bytes, Rod] = {}
    for corners in _solids(mesh):
        origin = corners[0, 0]
        key = ((corners - origin).round(6) + 0.0).tobytes()
        if key not in measured:
            measured[key] = _rod(corners - origin)
        rod = measured[key]
        yield Rod(rod.start + origin, rod.end + origin, rod.radius, rod.is_plain)


def _solids(mesh: Mesh) -> list[Floats]:
    """The corners of each one's triangles."""
    owners = Surface.of(mesh.faces).patches
    order = owners.argsort(kind="stable")
    return np.split(mesh.vertices.take(mesh.faces[order], axis=0), np.flatnonzero(np.diff(owners[order])) + 1)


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
    sides = np.abs(normals @ axis) < 0.1
    inner = np.abs((normals * points[::3]).sum(axis=1))[sides].min() if sides.any() else 0.0
    # Six sides are enough to be round; a square is not.
    is_plain = bool(inner > 0.85 * radii.max())
    return Rod(centre + along.min() * axis, centre + along.max() * axis, float(radii.max()), is_plain)


def _merged(rod: Rod, piece: Rod) -> Rod | None:
    axis = rod.axis
    low, high = sorted(float((end - rod.start) @ axis) for end in (piece.start, piece.end))
    radius = max(rod.radius, piece.radius)
    if max(low - rod.length, -high) > radius:
        return None
    is_plain = rod.is_plain and piece.is_plain and min(rod.radius, piece.radius) > 0.9 * radius
    return Rod(rod.start + min(low, 0) * axis, rod.start + max(high, rod.length) * axis, radius, is_plain)
