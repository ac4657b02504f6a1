"""Which products are physical elements, and what each says about itself."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from ..mapping.mappings import Mappings
from ..model.elements import Element
from ..model.roles import Role
from ..text import Text
from .bodies import Body, representation, whole
from .entities import Entity, File, get, instances, is_a, label, lineage, related
from .materials import MaterialReader
from .notes import Notes
from .properties import Properties, PropertyReader, holding
from .source import Source

# Mapped properties that are used up while reading. Any other key goes to `Element.data`.
_CONSUMED = ("grade", "fy", "fu", "fc", "modulus", "density", "casting", "material", "profile", "volume")
_OF_PARTS = ("bar.", "bolt.", "tendon.")


def physical_products(file: File) -> list[Entity]:
    products = instances(file, "IfcElement", "IfcProxy", "IfcFacilityPart")
    return [product for product in products if _is_physical(product)]


def _is_physical(product: Entity) -> bool:
    if is_a(product, "IfcFeatureElementSubtraction", "IfcVirtualElement"):
        return False
    has_body = representation(product) is not None
    if has_body and not product.is_a("IfcFacilityPart"):
        return True
    parts = [part for each in related(product, "IsDecomposedBy") for part in related(each, "RelatedObjects")]
    if has_body:  # a pier or a deck is sometimes exported as a bare spatial part with a solid
        return not (parts or related(product, "ContainsElements"))
    if not product.is_a("IfcElement") or product.is_a("IfcElementAssembly"):
        return False
    # Bars and bolts do not stand in for the solid of their host.
    return all(is_a(part, "IfcReinforcingElement", "IfcMechanicalFastener") for part in parts)


class Labels(NamedTuple):
    names: list[str]  # the most telling first
    class_role: Role | None
    name_role: Role | None


class ElementReader:
    def __init__(self, source: Source, properties: PropertyReader, mappings: Mappings, notes: Notes) -> None:
        self._source, self._properties, self._mappings, self._notes = source, properties, mappings, notes
        self.materials = MaterialReader(source.file, properties, mappings, notes)
        self._role = cache(mappings.role)
        self._class_role = cache(mappings.class_role)
        self._profiles: dict[int, list[str]] = {}  # by the step id of a material definition
        self._schema = source.file.schema_identifier

    def labels(self, product: Entity) -> Labels:
        kind = self._properties.types.get(product.id())
        given = label(product, "Name"), label(product, "ObjectType"), label(kind, "Name")
        names = [name for name in (*given, label(product, "Description")) if name]
        return Labels(names, self._role_of_class(product), next(filter(None, map(self._role, names)), None))

    def _role_of_class(self, product: Entity) -> Role | None:
        if product.is_a("IfcBuildingElementPart") and (host := whole(product)) is not None:
            product = host
        kind = self._properties.types.get(product.id())
        stated = (label(product, "PredefinedType"), label(kind, "PredefinedType"))
        predefined = next((name for name in stated if name not in ("", "NOTDEFINED")), "")
        return self._class_role(lineage(self._schema, product.is_a()), predefined)

    def element(self, product: Entity, body: Body, labels: Labels | None = None) -> Element:
        names, class_role, name_role = labels or self.labels(product)
        global_id = self._source.global_ids[product.id()]
        own = self._properties.of(product)
        definition = self.materials.definition(product)
        if (host := _bodiless_host(product)) is not None:
            shared = self._properties.of(host)
            own = {name: item for name, item in shared.items() if "volume" not in item.keys} | own
            definition = self.materials.definition(host) if definition is None else definition
        profiles = [body.profile_name, *(str(item.value) for item in holding(own, "profile"))]
        profiles += self._profile_names(definition)
        profiles = [name for name in profiles if name]
        named = next((name for name in (*profiles, *names[1:], *names[:1]) if self._names_section(name)), "")
        volumes = sorted(holding(own, "volume"), key=lambda item: "gross" in item.name.casefold())
        return Element(
            global_id=global_id,
            step_id=product.id(),
            ifc_class=product.is_a(),
            name=label(product, "Name"),
            material=self.materials.material(product, definition, own, global_id),
            mesh=body.mesh,
            prism=body.prism,
            unreadable=body.unreadable,
            object_type=label(product, "ObjectType"),
            tag=label(product, "Tag"),
            class_role=class_role,
            name_role=name_role,
            profile_name=named or next(iter(profiles), ""),
            named_section=self._mappings.section(named),
            stated_volume=next((float(item.value) for item in volumes if item.in_si), None),
            properties={name: item.value for name, item in own.items()},
            data=self._data(own, global_id),
        )

    def _profile_names(self, definition: Entity | None) -> list[str]:
        key = 0 if definition is None else definition.id()
        if key not in self._profiles:
            self._profiles[key] = [
                label(profile, "ProfileName") for profile in material_profiles(definition)[:1]
            ]
        return self._profiles[key]

    def _names_section(self, name: str) -> bool:
        return self._mappings.section(name) is not None

    def _data(self, own: Properties, global_id: str) -> Mapping[str, str | float | bool]:
        data: dict[str, str | float | bool] = {}
        for key in dict.fromkeys(key for item in own.values() for key in item.keys):
            if key in _CONSUMED or key.startswith(_OF_PARTS):
                continue
            # A number without a unit goes on as text, so that nobody takes it for metres.
            found = {
                item.name: item.value
                if item.in_si or isinstance(item.value, str | bool)
                else f"{item.value:g}"
                for item in holding(own, key)
            }
            if len(set(found.values())) > 1:
                message = Text(
                    "The properties {names} disagree, so none of them is used. Keep one.",
                    names=", ".join(found),
                )
                self._notes.add("conflicting_values", message, global_id, blocking=True)
            elif found:
                data[key] = next(iter(found.values()))
        return data


def _bodiless_host(product: Entity) -> Entity | None:
    """The pieces of a girder that has no solid of its own share its material and its data."""
    host = whole(product)
    if host is None or host.is_a("IfcElementAssembly") or representation(host) is not None:
        return None
    return None if is_a(product, "IfcReinforcingElement", "IfcMechanicalFastener") else host


def material_profiles(definition: Entity | None) -> list[Entity]:
    profile_set = next(iter(related(definition, "ForProfileSet")), definition)
    entries = related(profile_set, "MaterialProfiles") or [profile_set]
    return [profile for entry in entries if (profile := get(entry, "Profile")) is not None]
