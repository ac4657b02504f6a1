"""Bolt groups: each bolt's axis from the solids, its size and grade from the properties."""

import re

import numpy as np

from ..mapping.mappings import Mappings
from ..model.elements import BoltGroup, Element
from ..model.roles import Role
from ..text import Text
from .entities import DAMAGE, Entity, label, number
from .notes import Notes
from .parts import safe_diameter, size
from .properties import PropertyReader, holding
from .rods import rods

_BOLT_TYPES = ("", "BOLT", "ANCHORBOLT", "NOTDEFINED", "USERDEFINED")


class BoltReader:
    def __init__(self, properties: PropertyReader, scale: float, mappings: Mappings, notes: Notes) -> None:
        self._properties, self._scale, self._mappings, self._notes = properties, scale, mappings, notes

    def group(self, product: Entity, element: Element, names: list[str]) -> BoltGroup | None:
        """None for anything but bolts, nuts and studs included."""
        kind = self._properties.types.get(product.id())
        predefined = {label(product, "PredefinedType"), label(kind, "PredefinedType")}
        if element.mesh is None or not self._is_bolt(product, element, names, predefined):
            return None
        try:
            bolts = [rod for rod in rods(element.mesh) if rod.length > 0]
        except DAMAGE:
            bolts = []
        if not bolts:
            return None
        own = self._properties.of(product)
        for stated in holding(own, "bolt.count"):
            if isinstance(stated.value, float) and stated.value != len(bolts):
                message = Text(
                    "These bolt groups state another number of bolts than they draw. Those drawn count."
                )
                self._notes.add(
                    "conflicting_values", message, element.global_id, blocking=stated.value < len(bolts)
                )
        is_plain = all(bolt.is_plain for bolt in bolts)
        holes_only = is_plain and any("bolt.nuts" in item.keys and item.value == 0 for item in own.values())
        sizes = [size(item) for item in holding(own, "bolt.diameter")]
        sizes.append((number(product, "NominalDiameter") or number(kind, "NominalDiameter")) * self._scale)
        if not any(sizes):
            named = [
                int(mm) / 1000 for name in names for mm in re.findall(r"(?<![A-Za-z])M(\d\d)(?!\d)", name)
            ]
            sizes = [*named] or [2 * min(bolt.radius for bolt in bolts) if is_plain else None]
        anchor = "ANCHORBOLT" in predefined or any(map(self._mappings.names_anchor, names))
        grades = [str(item.value) for key in ("bolt.grade", "grade") for item in holding(own, key)]
        grade = self._mappings.bolt_grade(" | ".join([*grades, element.material.name]))
        grade = grade or self._mappings.bolt_grade(" | ".join(names))
        return BoltGroup(
            global_id=element.global_id,
            starts=np.array([bolt.start for bolt in bolts]),
            ends=np.array([bolt.end for bolt in bolts]),
            diameter=safe_diameter(sizes, element.global_id, self._notes),
            hole_diameter=max(filter(None, map(size, holding(own, "bolt.hole"))), default=None),
            grade=grade or (element.material.grade if anchor else None),
            anchor=anchor,
            holes_only=holes_only,
        )

    def _is_bolt(self, product: Entity, element: Element, names: list[str], predefined: set[str]) -> bool:
        is_named = any(map(self._mappings.names_bolt, names))
        if not product.is_a("IfcMechanicalFastener"):
            return is_named and element.name_role is Role.FASTENER
        if not predefined <= set(_BOLT_TYPES):
            return False
        is_another_fastener = element.name_role is Role.FASTENER and not any(
            map(self._mappings.names_anchor, names)
        )
        return is_named or bool(predefined & {"BOLT", "ANCHORBOLT"}) or not is_another_fastener
