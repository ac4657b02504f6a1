"""A girder's flange that a cross beam holds only through the bending of the web and its stiffeners."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..geometry.box import cross
from ..geometry.nearby import Nearby
from ..model.arrays import UP
from ..model.sections import Shape
from ..model.structure import Bay
from ..text import Text
from .builder import Builder
from .chains import Chain
from .pieces import CONTACT
from .skeleton import Stop

# A strut on an elastic foundation has 2.22. This gives the frames' spacing at the stiffness, 4 P / a, that
# makes separate springs act as rigid, and so errs on the safe side throughout.
_ON_SPRINGS = 2.5
_AT_THE_JOINT = 0.3


class UFrames:
    def __init__(self, builder: Builder, plates: Nearby) -> None:
        self._builder, self._plates = builder, plates

    def flexibility(self, stop: Stop, beam: Chain, level: float, side: int) -> float:
        """Sway of the top (1) or bottom (-1) flange, in m/N. `level` is that of the cross beam's axis."""
        if self._is_hinged(beam, stop.joint):
            return np.inf
        section, across = stop.piece.axis.section, beam.lead.axis
        upright = abs(across.up[2]) > 0.7
        depth = across.section.depth if upright else across.section.width
        inertia = across.section.iy if upright else across.section.iz
        flange = stop.point[2] + side * (section.depth / 2 - section.flange)
        lever = side * (flange - level)
        free = max(lever - depth / 2, 0.0)
        web = section.web or section.area / section.depth / 3
        bare_web = 1.5 * section.depth * web**3 / 12  # the strip that bends with it
        stiffened, bare = self._stiffeners(stop, flange, free, side)
        post = (free**3 - bare**3) / (3 * (bare_web + stiffened)) + bare**3 / (3 * bare_web)
        bending = beam.length * lever**2 / (2 * beam.lead.material.modulus * inertia)
        return float(post / stop.piece.material.modulus + bending)

    def _is_hinged(self, beam: Chain, joint: int) -> bool:
        segments = (self._builder.segments[i] for piece in beam.pieces for i in self._builder.along[piece])
        return any(s.nodes[end] == joint and s.releases[end][4] for s in segments for end in (0, 1))

    def _stiffeners(self, stop: Stop, flange: float, free: float, side: int) -> tuple[float, float]:
        """Their inertia about the face of the web, and the height of web that they leave bare."""
        section = stop.piece.axis.section
        axes = np.array([stop.tangent, cross(UP, stop.tangent), UP])
        reach = [_AT_THE_JOINT, section.depth, section.depth]
        inertia, bare = 0.0, []
        for solid in self._plates.within(sum(reach), stop.point):
            if (np.abs(axes @ (solid.centroid - stop.point)) >= reach).any():
                continue
            corners = (solid.vertices - stop.point) @ axes.T
            thickness, _, height = np.ptp(corners, axis=0)
            from_flange = side * (flange - solid.vertices[:, 2])
            on_web = np.abs(corners[:, 1]).min() < section.web / 2 + CONTACT / 2
            if on_web and from_flange.max() > free - CONTACT and from_flange.min() < free / 2:
                outstand = min(solid.volume / (thickness * height), 16 * thickness)
                inertia += thickness * outstand**3 / 3
                bare.append(max(from_flange.min(), 0.0))
        return inertia, max(bare, default=free)


def on_u_frames(girder: Chain, bays: Sequence[Bay], sways: Sequence[float]) -> list[Bay]:
    """`sways` is the flexibility at each joint between two bays, and 0 where the flange is held firmly."""
    section = max((piece.axis.section for piece in girder.pieces), key=lambda section: section.iz)
    rigidity = girder.lead.material.modulus * section.iz / (2 if section.shape is Shape.H else 1)
    found: list[Bay] = []
    for end in (index + 1 for index, sway in enumerate([*sways, 0.0]) if sway == 0):
        run, sway = bays[len(found) : end], max(sways[len(found) : end - 1], default=0.0)
        length = _ON_SPRINGS * (rigidity * max(bay.length for bay in run) * sway) ** 0.25
        length = min(length, max(bay.factor for bay in run) * sum(bay.length for bay in run))
        found += [replace(bay, factor=max(bay.factor, length / bay.length)) for bay in run]
    note = Text(
        "Cross beams hold one of its flanges only as U-frames. The unbraced length allows for their "
        "stiffness, with rigid joints and rigid end frames. Their strength is not checked."
    )
    for piece in girder.pieces:
        piece.notes.append(note)
    return found
