"""A frame with its segments as arrays, which is all that the solver needs, and is quick to send."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from ..model.arrays import Floats
from ..model.frame import Frame, Link, Support
from .beams import Beams


@dataclass(frozen=True, eq=False)
class PackedFrame:
    nodes: Floats
    beams: Beams
    segment_ids: Sequence[str]  # GlobalIds
    links: tuple[Link, ...]
    supports: tuple[Support, ...]

    @classmethod
    def of(cls, frame: Frame) -> Self:
        ids = [segment.global_id for segment in frame.segments]
        return cls(frame.nodes, Beams.of(frame), ids, frame.links, frame.supports)
