"""Which products are physical elements, and what each says about itself."""

from collections.abc import Mapping
from functools import cache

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
    parts = [part for each in related(product, "IsDecomposedBy") for part in related(each, "RelatedObjects")]
    if representation(product) is not None:
        # A pier or a deck is sometimes exported as a bare spatial part with a solid.
        return not (product.is_a("IfcFacilityPart") and (parts or related(product, "ContainsElements")))
    if not product.is_a("IfcElement") or product.is_a("IfcElementAssembly"):
        return False
    # Bars and bolts do not stand in for the solid of their host.
    return all(is_a(part, "IfcReinforcingElement", "IfcMechanicalFastener") for part in parts)


class ElementReader:
    def __init__(self, source: Source, properties: PropertyReader, mappings: Mappings, notes: Notes) -> None:
        self._source, self._properties, self._mappings, self._notes = source, properties, mappings, notes
        self.materials = MaterialReader(source.file, properties, mappings, notes)
        self._role = cache(mappings.role)

    def class_role(self, product: Entity) -> Role | None:
        if product.is_a("IfcBuildingElementPart") and (host := whole(product)) is not None:
            product = host
        kind = self._properties.types.get(product.id())
        stated = (label(product, "PredefinedType"), label(kind, "PredefinedType"))
        predefined = next((name for name in stated if name not in ("", "NOTDEFINED")), "")
        return self._mappings.class_role(
            lineage(self._source.file.schema_identifier, product.is_a()), predefined
        )

    def name_role(self, product: Entity) -> Role | None:
        return next(filter(None, map(self._role, self.names(product))), None)

    def names(self, product: Entity) -> list[str]:
        """The most telling first."""
        kind = self._properties.types.get(product.id())
        names = label(product, "Name"), label(product, "ObjectType"), label(kind, "Name")
        return [name for name in (*names, label(product, "Description")) if name]

    def element(self, product: Entity, body: Body) -> Element:
        global_id = self._source.global_ids[product.id()]
        own = self._properties.of(product)
        definition = self.materials.definition(product)
        if (host := _bodiless_host(product)) is not None:
            shared = self._properties.of(host)
            own = {name: item for name, item in shared.items() if "volume" not in item.keys} | own
            definition = self.materials.definition(host) if definition is None else definition
        names = self.names(product)
        profiles = [body.profile_name, *(str(item.value) for item in holding(own, "profile"))]
        profiles += [label(profile, "ProfileName") for profile in material_profiles(definition)[:1]]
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
            class_role=self.class_role(product),
            name_role=self.name_role(product),
            profile_name=named or next(iter(profiles), ""),
            named_section=self._mappings.section(named),
            stated_volume=next((float(item.value) for item in volumes if item.in_si), None),
            properties={name: item.value for name, item in own.items()},
            data=self._data(own, global_id),
        )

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
