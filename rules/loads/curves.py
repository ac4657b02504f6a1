"""Centrifugal force, wherever a road or a track curves."""

from collections.abc import Sequence

import numpy as np

from ifccheck.model.arrays import GRAVITY, Floats
from ifccheck.model.notes import Need
from ifccheck.text import Text

from .formulas import centrifugal
from .layout import Track
from .plan import Plan

STRAIGHT = 2000.0  # m; a larger radius is taken as straight
FASTEST_ROAD = 100 / 3.6
GRIP = 0.27  # superelevation and side friction, at the most that roads are designed for
SPEED = Need("curve-speed", Text("the speed on the curve"), "traffic", 'speed = "40 km/h"')


def outward_pushes(
    plan: Plan, rule: str, tracks: Sequence[Track], is_road: bool = False
) -> dict[int, Floats]:
    """For each curved track, by its index, the push at each station for a weight of one."""
    pushes = {}
    for index, track in enumerate(tracks):
        bend, speed = track.curvature, plan.traffic.speed
        sharpest = np.abs(bend).max()
        if sharpest < 1 / STRAIGHT:
            continue
        if speed is None and is_road:
            speed = min(FASTEST_ROAD, np.sqrt(GRIP * GRAVITY / sharpest))
            plan.basis.append(Text("TR: no speed is given, so the highest that the curve allows is assumed."))
        if speed is None:
            message = Text(
                "The traffic follows a curve of radius {radius:.0f} m and its speed is not known, so no "
                "centrifugal force was applied.",
                radius=1 / sharpest,
            )
            plan.cannot_apply(rule, message, plan.members_joined_to([track.nodes]), SPEED)
            continue
        plan.applied.add(rule)
        pushes[index] = np.outer(centrifugal(speed, bend), [0.0, -1.0, 0.0])
        plan.basis.append(
            Text(
                "TR: centrifugal force at {speed:.0f} km/h, on a curve of least radius {radius:.0f} m.",
                speed=speed * 3.6,
                radius=1 / sharpest,
            )
        )
    return pushes
