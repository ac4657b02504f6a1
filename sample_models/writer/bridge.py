"""A bridge as a modeller draws it. Each part has a mark, from which its GlobalId derives."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypedDict, Unpack

import numpy as np

from ifccheck.files import write_atomically
from ifccheck.model.arrays import Floats

from .document import global_id, to_ifc
from .parts import Extrusion, Measure, Part, Properties, Rod, Value, Vector, axes_along, length, unit
from .profiles import Profile, circle, outline, rectangle
from .style import Style

Points = Sequence[Vector] | Floats


class Labels(TypedDict, total=False):
    name: str  # the mark by default
    ifc_class: str
    properties: Properties


class Bridge:
    def __init__(self, name: str = "bridge", style: Style | None = None) -> None:
        self.name = name
        self.style = style or Style()
        self.parts: dict[str, Part] = {}

    def member(
        self,
        mark: str,
        start: Vector,
        end: Vector,
        profile: Profile,
        material: str | None = None,
        *,
        up: Vector | None = None,
        setback: float | tuple[float, float] = 0.0,
        **labels: Unpack[Labels],
    ) -> None:
        """A bar with its centroid on the line, its depth towards `up`, and its ends cut back."""
        run = np.subtract(end, start)
        axes = axes_along(run, up)
        first, last = setback if isinstance(setback, tuple) else (setback, setback)
        origin = start + first * axes[2] - _centroid(profile, axes)
        solid = Extrusion(profile, origin, axes, float(np.linalg.norm(run)) - first - last)
        ifc_class = "IfcColumn" if abs(axes[2, 2]) > 0.999 else "IfcBeam"
        self._add(mark, Part(mark, ifc_class, material, (solid,)), labels)

    def block(
        self, mark: str, low: Vector, high: Vector, material: str | None = None, **labels: Unpack[Labels]
    ) -> None:
        """A box between opposite corners: a slab, unless `ifc_class` says otherwise."""
        low, high = np.minimum(low, high), np.maximum(low, high)
        x, y, z = (float(size) for size in high - low)
        solid = Extrusion(rectangle(y, x), np.add(low, (x / 2, y / 2, 0)), np.eye(3), z)
        self._add(mark, Part(mark, "IfcSlab", material, (solid,)), labels)

    def prism(
        self, mark: str, face: Points, sweep: Vector, material: str | None = None, **labels: Unpack[Labels]
    ) -> None:
        """A flat face swept square to itself: a skew slab, an abutment, a corbel."""
        self._add(mark, Part(mark, "IfcSlab", material, (_swept(face, sweep),)), labels)

    def plate(
        self, mark: str, face: Points, thickness: float, material: str | None = None, **labels: Unpack[Labels]
    ) -> None:
        """A plate with `face` as its middle plane."""
        corners = np.asarray(face, dtype=float) - face[0]
        sweep = thickness * unit(np.cross(corners, np.roll(corners, -1, axis=0)).sum(axis=0))
        solid = _swept(corners + face[0] - sweep / 2, sweep, f"PL{thickness * 1000:g}")
        self._add(mark, Part(mark, "IfcPlate", material, (solid,)), labels)

    def bearing(
        self,
        mark: str,
        top: Vector,
        size: Vector = (0.3, 0.3, 0.05),
        material: str | None = "Elastomer",
        **labels: Unpack[Labels],
    ) -> None:
        """A pad, from the centre of its top face."""
        x, y, z = size
        low, high = np.add(top, (-x / 2, -y / 2, -z)), np.add(top, (x / 2, y / 2, 0))
        defaults: Labels = {"name": f"Bearing {mark}", "ifc_class": "IfcBearing"}
        self.block(mark, low, high, material, **(defaults | labels))

    def bolts(
        self,
        mark: str,
        heads: Points,
        grip: Vector,
        diameter: float,
        grade: str = "",
        *,
        hole: float | None = None,
        anchor: bool = False,
        **labels: Unpack[Labels],
    ) -> None:
        """A bolt group. `heads` lie on the first ply's face; `grip` runs from there through the plies.

        An anchor has its nut at `heads`, and `grip` runs to its embedded end.
        """
        axes, reach = axes_along(grip), float(np.linalg.norm(grip))
        first = np.asarray(heads[0], dtype=float)
        hexagon = outline(
            0.92 * diameter * np.array([(math.cos(t), math.sin(t)) for t in np.arange(6) * math.pi / 3])
        )
        shank = reach if anchor else reach + 1.2 * diameter
        solids = [
            Extrusion(circle(diameter), first, axes, shank),
            Extrusion(hexagon, first - 0.65 * diameter * axes[2], axes, 0.65 * diameter),
        ]
        if not anchor:
            solids.append(Extrusion(hexagon, first + reach * axes[2], axes, 0.8 * diameter))
        attributes: dict[str, Value] = {"NominalDiameter": length(diameter), "NominalLength": length(shank)}
        attributes["PredefinedType"] = "ANCHORBOLT" if anchor else "BOLT"
        name, copies = "Anchor bolt" if anchor else "Bolt assembly", np.asarray(heads) - first
        material = grade if anchor else None  # an anchor is cut from bar, and has a steel grade
        part = Part(name, "IfcMechanicalFastener", material, tuple(solids), copies, attributes=attributes)
        self._add(mark, replace(part, grade=grade, diameter=diameter, hole=hole or diameter + 0.002), labels)

    def studs(
        self, mark: str, heads: Points, shank: Vector, diameter: float, **labels: Unpack[Labels]
    ) -> None:
        """Headed shear studs. `shank` runs from the top of a head to the flange it is welded to."""
        axes, reach = axes_along(shank), float(np.linalg.norm(shank))
        first, head = np.asarray(heads[0], dtype=float), diameter / 2
        solids = (
            Extrusion(circle(diameter), first + head * axes[2], axes, reach - head),
            Extrusion(circle(1.7 * diameter), first, axes, head),
        )
        attributes: dict[str, Value] = {"NominalDiameter": length(diameter), "NominalLength": length(reach)}
        attributes["PredefinedType"] = "STUDSHEARCONNECTOR"
        copies = np.asarray(heads) - first
        part = Part("Shear stud", "IfcMechanicalFastener", "Steel", solids, copies, attributes=attributes)
        self._add(mark, part, labels)

    def bars(
        self,
        mark: str,
        path: Points,
        diameter: float,
        grade: str = "",
        *,
        offsets: Points = ((0, 0, 0),),
        **labels: Unpack[Labels],
    ) -> None:
        """A group of reinforcing bars: the centre line `path`, repeated at each offset."""
        attributes = {
            "NominalDiameter": length(diameter),
            "CrossSectionArea": Measure("IfcAreaMeasure", math.pi * diameter**2 / 4),
        }
        rod, copies = Rod(np.asarray(path, dtype=float), diameter), np.asarray(offsets, dtype=float)
        part = Part(mark, "IfcReinforcingBar", None, (rod,), copies, attributes=attributes)
        self._add(mark, replace(part, grade=grade, diameter=diameter), labels)

    def tendon(
        self,
        mark: str,
        path: Points,
        area: float,
        grade: str = "",
        *,
        force: float | None = None,
        friction: float | None = None,
        anchor_set: float | None = None,
        **labels: Unpack[Labels],
    ) -> None:
        """A tendon of steel `area`, jacked to `force` in newtons."""
        diameter = math.sqrt(4 * area / math.pi)
        attributes: dict[str, Value] = {
            "PredefinedType": "STRAND",
            "NominalDiameter": length(diameter),
            "CrossSectionArea": Measure("IfcAreaMeasure", area),
        }
        given = {"TensionForce": force, "FrictionCoefficient": friction}
        attributes |= {name: float(value) for name, value in given.items() if value is not None}
        if anchor_set is not None:
            attributes["AnchorageSlip"] = length(anchor_set)
        rod = Rod(np.asarray(path, dtype=float), diameter)
        self._add(mark, Part(mark, "IfcTendon", None, (rod,), attributes=attributes, grade=grade), labels)

    def resize(self, mark: str, profile: Profile) -> None:
        """Give a member another section about the same centroid. Its GlobalId stays."""
        (solid,) = self.parts[mark].solids
        if not isinstance(solid, Extrusion):
            raise ValueError(f"{mark} has no section to change.")
        origin = solid.origin + _centroid(solid.profile, solid.axes) - _centroid(profile, solid.axes)
        self.parts[mark] = replace(self.parts[mark], solids=(replace(solid, profile=profile, origin=origin),))

    def remove(self, *marks: str) -> None:
        for mark in marks:
            del self.parts[mark]

    def merge(self, mark: str, *others: str) -> None:
        """Make one element of several, as a family of many solids is exported."""
        added = tuple(solid for other in others for solid in self.parts.pop(other).solids)
        self.parts[mark] = replace(self.parts[mark], solids=self.parts[mark].solids + added)

    def global_id(self, mark: str) -> str:
        if mark not in self.parts:
            raise KeyError(f"{self.name} has no part marked {mark}.")
        return global_id(self.name, mark)

    def to_bytes(self, style: Style | None = None) -> bytes:
        return to_ifc(self.name, self.parts, style or self.style).encode("ascii")

    def write(self, path: Path, style: Style | None = None) -> Path:
        write_atomically(path, self.to_bytes(style))
        return path

    def _add(self, mark: str, part: Part, labels: Labels) -> None:
        if mark in self.parts:
            raise ValueError(f"{self.name} already has a part marked {mark}.")
        self.parts[mark] = replace(part, **labels)


def _centroid(profile: Profile, axes: Floats) -> Floats:
    return np.asarray(profile.shape.centroid.coords[0]) @ axes[:2]


def _swept(face: Points, sweep: Vector, name: str = "") -> Extrusion:
    corners, axes = np.asarray(face, dtype=float), axes_along(sweep)
    local = (corners - corners[0]) @ axes.T
    if np.abs(local[:, 2]).max() > 1e-6:
        raise ValueError("The face must be flat and square to the sweep.")
    return Extrusion(outline(local[:, :2], name=name), corners[0], axes, float(np.linalg.norm(sweep)))
