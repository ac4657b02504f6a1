"""Centrifugal force, wherever a road or a track curves."""

from collections.abc import Sequence

import numpy as np

from ifccheck.analysis.paths import curvature
from ifccheck.model.arrays import Floats
from ifccheck.model.notes import Need
from ifccheck.text import Text

from .formulas import centrifugal
from .layout import Track
from .plan import Plan

STRAIGHT = 2000.0  # m; a larger radius is taken as straight
SPEED = Need("curve-speed", Text("the speed on the curve"), "traffic", 'speed = "40 km/h"')


def outward_pushes(plan: Plan, rule: str, tracks: Sequence[Track]) -> dict[int, Floats]:
    """For each curved track, by its index, the push at each station for a weight of one."""
    pushes, speed = {}, plan.traffic.speed
    for index, track in enumerate(tracks):
        bend = curvature(track.stations, track.centres)
        sharpest = np.abs(bend).max()
        if sharpest < 1 / STRAIGHT:
            continue
        if speed is None:
            message = Text(
                "The traffic follows a curve of radius {radius:.0f} m and its speed is not known, so no "
                "centrifugal force was applied.",
                radius=1 / sharpest,
            )
            plan.cannot_apply(rule, message, plan.members_joined_to([track.nodes]), SPEED)
            continue
        pushes[index] = np.outer(centrifugal(speed, bend), [0.0, -1.0, 0.0])
        plan.basis.append(
            Text(
                "TR: centrifugal force at {speed:.0f} km/h, on a curve of least radius {radius:.0f} m.",
                speed=speed * 3.6,
                radius=1 / sharpest,
            )
        )
    return pushes
