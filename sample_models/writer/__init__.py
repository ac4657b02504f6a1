"""Describe a bridge in metres, and write it as IFC the way different exporters would.

bridge = Bridge()
bridge.member("G1", (0, 0, 0), (12, 0, 0), h_section(0.7, 0.3, 0.013, 0.024), "BJ 37")
bridge.bearing("B1", (0.2, 0, -0.35))
bridge.bearing("B2", (11.8, 0, -0.35))
bridge.write(Path("beam.ifc"), Style(schema="IFC2X3", unit="ft", geometry="brep"))
bridge.global_id("G1")
"""

from .bridge import Bridge
from .parts import Measure, Properties, Vector, length
from .profiles import (
    Profile,
    angle,
    box,
    channel,
    circle,
    double_angle,
    h_section,
    outline,
    pipe,
    rectangle,
    tee,
)
from .style import Style

__all__ = [
    "Bridge",
    "Measure",
    "Profile",
    "Properties",
    "Style",
    "Vector",
    "angle",
    "box",
    "channel",
    "circle",
    "double_angle",
    "h_section",
    "length",
    "outline",
    "pipe",
    "rectangle",
    "tee",
]
