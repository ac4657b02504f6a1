"""Transverse web stiffeners that are modelled as plates."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from ifccheck.checking.rule import Context
from ifccheck.geometry.box import axes_along
from ifccheck.model.arrays import Floats
from ifccheck.model.frame import Segment
from ifccheck.model.materials import MaterialKind
from ifccheck.model.roles import Role
from ifccheck.model.structure import Member

from .profile import FLANGED, Profile, profile_of

THIN_WEB = 45.0  # h / tw, below which no grade gains from stiffeners
TALL = 0.85  # of the web
AT_THE_END = 0.1  # of the web's depth


def modelled_spacings(member: Member, context: Context) -> dict[int, float]:
    """The longest panel on each segment that has stiff enough plates on both sides of all its panels."""
    profile = profile_of(member.section)
    if profile.shape not in FLANGED or profile.clear[0] / profile.section.web < THIN_WEB:
        return {}
    segments = [context.structure.frame.segments[index] for index in member.segments]
    edges = np.cumsum([0.0, *(segment.length for segment in segments)])
    found = sorted(
        (start + station, inertia)
        for segment, start in zip(segments, edges, strict=False)
        for station, inertia in _on(segment, context)
    )
    if not found:
        return {}
    stations, inertias = np.array(found).T
    slack, spacings = AT_THE_END * profile.clear[0], {}
    for index, segment, start, end in zip(member.segments, segments, edges, edges[1:], strict=False):
        first, last = np.searchsorted(stations, [start + slack, end - slack])
        if first > 0 and last < len(stations):
            around = slice(min(first - 1, last), max(first - 1, last) + 1)
            spacing = float(np.diff(stations[around]).max(initial=0.0))
            if spacing > slack and inertias[around].min() >= _least_inertia(
                profile_of(segment.section), spacing
            ):
                spacings[index] = round(spacing, 3)
    return spacings


def _least_inertia(profile: Profile, spacing: float) -> float:
    """SNI 1729 G2.2."""
    height = profile.clear[0]
    return min(spacing, height) * profile.section.web**3 * max(2.5 * (height / spacing) ** 2 - 2, 0.5)


def _on(segment: Segment, context: Context) -> Iterator[tuple[float, float]]:
    """The station of each plate, and its inertia about the face of the web."""
    axes, profile = axes_along(segment.end - segment.start, segment.up), profile_of(segment.section)
    (tree, all_plates), (depth, width, web, _) = _plates(context), profile.plates
    around = tree.query_ball_point(
        (segment.start + segment.end) / 2, segment.length / 2 + 0.05 + width + depth
    )
    local, plates = (tree.data[around] - segment.start) @ axes.T, [all_plates[at] for at in around]
    near = np.abs(local - [segment.length / 2, 0, 0]) < [segment.length / 2 + 0.05, width, depth / 2]
    for at in np.flatnonzero(near.all(axis=1)):
        corners = (plates[at] - segment.start) @ axes.T
        thickness, outstand, height = np.ptp(corners, axis=0)
        on_web = np.abs(corners[:, 1]).min() < web / 2 + 0.005
        if on_web and height >= TALL * profile.clear[0] and thickness < outstand / 3:
            yield float(local[at, 0]), float(thickness * min(outstand, 16 * thickness) ** 3 / 3)


def _plates(context: Context) -> tuple[KDTree, list[Floats]]:
    """The centre and the corners of each."""
    if "steel.plates" not in context.cache:
        corners = [
            item.element.mesh.vertices
            for item in context.structure.others
            if item.role is Role.PLATE and item.material.kind is MaterialKind.STEEL and item.element.mesh
        ]
        centres = np.array([(points.min(axis=0) + points.max(axis=0)) / 2 for points in corners])
        context.cache["steel.plates"] = KDTree(centres.reshape(-1, 3)), corners
    found: tuple[KDTree, list[Floats]] = context.cache["steel.plates"]
    return found
