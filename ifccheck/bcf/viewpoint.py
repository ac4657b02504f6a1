"""A viewpoint file: the camera and the selected elements."""

import math
import re
from collections.abc import Mapping

import numpy as np
from lxml import etree

from ..model.arrays import Point
from ..model.scene import Camera
from .container import Node, add, find, serialise, text_of

SNAPSHOT_SIZE = (960, 600)
IFC_GUID = re.compile(r"[0-9A-Za-z_$]{22}")
_VECTORS = ("CameraViewPoint", "CameraDirection", "CameraUpVector")


def viewpoint_xml(version: str, guid: str, camera: Camera, tags: Mapping[str, str]) -> bytes:
    """`tags` holds the Tag of each element to select, by GlobalId."""
    root = etree.Element("VisualizationInfo", {} if version < "2.1" else {"Guid": guid})
    components = add(root, "Components")
    selection = add(components, "Selection") if tags and version >= "2.1" else components
    for global_id, tag in tags.items():
        component = add(selection, "Component")
        if IFC_GUID.fullmatch(global_id):
            component.set("IfcGuid", global_id)
        if version == "2.0":
            component.set("Selected", "true")
        if tag.strip() or "IfcGuid" not in component.attrib:
            add(component, "AuthoringToolId", tag.strip() or global_id)
    if version >= "2.1":
        add(components, "Visibility", DefaultVisibility="true")
    elif not tags:
        root.remove(components)
    _add_camera(root, version, camera)
    etree.indent(root)
    return serialise(root)


def read_camera(root: Node) -> Camera | None:
    """An orthogonal camera comes back as a perspective one in the same place."""
    for node in [*find(root, "PerspectiveCamera"), *find(root, "OrthogonalCamera")]:
        try:
            position, direction, up = (_read_point(node, name) for name in _VECTORS)
            angle = float(text_of(node, "FieldOfView") or 60)
            if aspect := text_of(node, "AspectRatio"):  # only 3.0 has it, and there the angle is vertical
                angle = _scale_angle(angle, float(aspect))
        except ValueError:
            continue
        if np.isfinite([position, direction, up]).all() and np.cross(direction, up).any():
            return Camera(position, direction, up, angle if 0 < angle < 180 else 60.0)
    return None


def read_selection(root: Node) -> tuple[str, ...]:
    flat = [node for node in find(root, "Components/Component") if node.get("Selected") not in ("false", "0")]
    nodes = [*find(root, "Components/Selection/Component"), *flat]
    return tuple(node.get("IfcGuid") for node in nodes if node.get("IfcGuid"))


def _add_camera(root: Node, version: str, camera: Camera) -> None:
    node = add(root, "PerspectiveCamera")
    for name, vector in zip(_VECTORS, (camera.position, camera.direction, camera.up), strict=True):
        holder = add(node, name)
        for axis, value in zip("XYZ", vector, strict=True):
            add(holder, axis, f"{value:.6f}")
    if version == "3.0":
        aspect = SNAPSHOT_SIZE[0] / SNAPSHOT_SIZE[1]
        add(node, "FieldOfView", f"{_scale_angle(camera.field_of_view, 1 / aspect):.4f}")
        add(node, "AspectRatio", f"{aspect:g}")
    else:
        add(node, "FieldOfView", f"{min(max(camera.field_of_view, 45), 60):g}")


def _read_point(node: Node, name: str) -> Point:
    x, y, z = (float(text_of(node, f"{name}/{axis}")) for axis in "XYZ")
    return x, y, z


def _scale_angle(degrees: float, factor: float) -> float:
    return math.degrees(2 * math.atan(factor * math.tan(math.radians(degrees) / 2)))
