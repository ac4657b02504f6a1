"""An element's Body representation in world coordinates, with fall-backs where it will not mesh."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..model.elements import Mesh, Prism
from ..text import Text
from . import kernel
from .entities import DAMAGE, Entity, Unreadable, get, is_a, label, reason, related
from .faces import joined
from .notes import Notes
from .placement import Placed, Placer
from .solids import Solids, uncut
from .soundness import require_sound
from .source import Source

TRIANGLE_LIMIT = 5_000_000  # in one element
_FARTHEST = 1e8  # m; beyond any map grid
_WORTH_THREADS = 8  # elements with openings

_BODIES = ("body", "body-fallback", "facetation", "mesh", "")
_NOT_SOLID = (
    "IfcCurve",
    "IfcPoint",
    "IfcGeometricSet",
    "IfcBoundingBox",
    "IfcTextLiteral",
    "IfcAnnotationFillArea",
)


@dataclass(frozen=True, eq=False)
class Body:
    mesh: Mesh | None = None
    prism: Prism | None = None
    unreadable: str = ""
    profile_name: str = ""


def representation(product: Entity, identifiers: Sequence[str] = _BODIES) -> Entity | None:
    shapes = related(get(product, "Representation"), "Representations")
    for identifier in identifiers:
        for shape in shapes:
            if label(shape, "RepresentationIdentifier").casefold() == identifier and (
                identifier or any(not is_a(item, *_NOT_SOLID) for item in related(shape, "Items"))
            ):
                return shape
    return None


class BodyReader:
    def __init__(self, source: Source, placer: Placer, notes: Notes) -> None:
        self._source, self.placer, self._notes = source, placer, notes
        self.solids = Solids(placer)
        self._voided: dict[int, Mesh] = {}
        self._has_openings = bool(source.file.by_type("IfcRelVoidsElement"))

    def cut_openings(self, products: Sequence[Entity]) -> None:
        """Does the slow part of `body` for many elements at once."""
        pairs = [(product, representation(product)) for product in products if self._is_voided(product)]
        pairs = [
            (product, shape) for product, shape in pairs if shape is not None and self._is_sound(product)
        ]
        if len(pairs) >= _WORTH_THREADS:
            self._voided.update(kernel.product_meshes(self._source.file, pairs))

    def items(self, product: Entity, identifiers: Sequence[str] = _BODIES) -> list[Placed]:
        shape = representation(product, identifiers)
        if shape is None:
            raise Unreadable(Text("it has no Body representation"))
        if self._source.damaged and self._has_lost_placement(product):
            raise Unreadable(Text("its placement rests on entities that are missing or could not be read"))
        return self.placer.items(product, shape)

    def body(self, product: Entity, coarse: bool) -> Body:
        try:
            with np.errstate(all="raise", under="ignore"):
                return self._read(product, coarse)
        except DAMAGE as error:
            return Body(unreadable=Text("Its solid could not be read: {reason}.", reason=reason(error)))

    def _read(self, product: Entity, coarse: bool) -> Body:
        items = [placed for placed in self.items(product) if not is_a(placed.item, *_NOT_SOLID)]
        if not items:
            raise Unreadable(Text("its Body holds only lines"))
        voided = self._is_voided(product)
        mesh = self._with_openings(product) if voided else None
        if mesh is None:
            mesh = self._item_by_item(product, items, coarse)
        if not (len(mesh.faces) and np.abs(mesh.vertices).max() < _FARTHEST):
            raise Unreadable(Text("it is empty, or lies impossibly far away"))
        if self._source.damaged and self._is_damaged(representation(product)):
            self._doubt(product, Text("Parts of these elements' solids are missing from the file."))
        prism = self.solids.prism(items[0]) if len(items) == 1 and not voided else None
        names = {label(get(uncut(placed.item), "SweptArea"), "ProfileName") for placed in items[:20]}
        return Body(mesh, prism, profile_name=names.pop() if len(names) == 1 else "")

    def _is_voided(self, product: Entity) -> bool:
        return self._has_openings and bool(_openings(product))

    def _with_openings(self, product: Entity) -> Mesh | None:
        mesh, is_cut = self._voided.pop(product.id(), None), True
        if mesh is None and self._is_sound(product):
            try:
                mesh, is_cut = kernel.product_mesh(product, representation(product))
            except Unreadable:
                mesh = None
        if mesh is None or not is_cut:
            self._doubt(product, Text("The openings in these elements could not all be cut out."))
        return mesh

    def _item_by_item(self, product: Entity, items: list[Placed], coarse: bool) -> Mesh:
        meshes, errors, triangles = [], [], 0
        for placed in items:
            try:
                mesh, is_cut = self.solids.mesh(placed, coarse)
            except DAMAGE as error:
                errors.append(error)
                continue
            meshes.append(mesh)
            triangles += len(mesh.faces)
            if triangles > TRIANGLE_LIMIT:
                raise Unreadable(Text("it has more than {limit} triangles", limit=TRIANGLE_LIMIT))
            if not is_cut:
                self._doubt(product, Text("The cuts in these elements could not all be made."))
        if not meshes:
            raise errors[0]
        if errors:
            self._doubt(product, Text("Some solids of these elements could not be read and are left out."))
        return joined(meshes)

    def _doubt(self, product: Entity, message: str) -> None:
        """Its true section is not known, so it must not pass."""
        self._notes.add("incomplete_solid", message, self._source.global_ids[product.id()], blocking=True)

    def _is_sound(self, product: Entity) -> bool:
        """Whether it is safe to hand the kernel the element and its openings."""
        try:
            for each in (product, *_openings(product)):
                self.items(each)
                for root in (each.Representation, *related(each, "ObjectPlacement")):
                    require_sound(self._source.file, root)
                if self._is_damaged(each.Representation):
                    return False
        except DAMAGE:
            return False
        return True

    def _is_damaged(self, entity: Entity | None) -> bool:
        damaged = self._source.damaged
        if not damaged or entity is None:
            return False
        parts = self._source.file.traverse(entity)
        return any(part.id() in damaged and not part.is_a("IfcRepresentationContext") for part in parts)

    def _has_lost_placement(self, product: Entity) -> bool:
        placement = product.ObjectPlacement
        return product.id() in self._source.damaged if placement is None else self._is_damaged(placement)


def whole(part: Entity) -> Entity | None:
    """The element that this one is a part of."""
    wholes = (get(relation, "RelatingObject") for relation in related(part, "Decomposes"))
    return next((each for each in wholes if is_a(each, "IfcElement")), None)


def _openings(product: Entity | None) -> list[Entity]:
    """An opening in a whole passes through its parts too."""
    openings = []
    while product is not None:
        for relation in related(product, "HasOpenings"):
            openings += related(relation, "RelatedOpeningElement")
        product = whole(product)
    # In the Reference View an opening has no Body, as the solid is already cut.
    return [opening for opening in openings if representation(opening) is not None]
