"""An element's material, from every source that speaks of it. Where they differ, the safe value holds."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from ..mapping.grades import MPA, Reading
from ..mapping.mappings import Mappings
from ..mapping.schema import Strength, is_believable
from ..model.arrays import GRAVITY
from ..model.materials import Material, MaterialKind
from ..model.notes import Origin
from ..text import Text
from .entities import Entity, File, get, instances, is_a, label, number, related
from .notes import Notes
from .properties import Properties, Property, PropertyReader, holding

_STRENGTHS: dict[MaterialKind, tuple[Strength, ...]] = {
    MaterialKind.CONCRETE: ("fc",),
    MaterialKind.STEEL: ("fy", "fu"),
}
_STRUCTURAL = (MaterialKind.CONCRETE, MaterialKind.STEEL, MaterialKind.TIMBER, MaterialKind.MASONRY)
_AGREEMENT = 1.03  # strengths closer than this are one value, rounded differently

Remarks = list[tuple[str, str]]  # the kind and the message of each finding


class MaterialReader:
    def __init__(self, file: File, properties: PropertyReader, mappings: Mappings, notes: Notes) -> None:
        self._properties, self._mappings, self._notes = properties, mappings, notes
        self._grades = mappings.grades
        self._kind = cache(self._grades.kind)
        self._known: dict[object, tuple[Material, Remarks]] = {}
        self._main: dict[int, list[Entity]] = {}  # by the step id of a definition
        self._definitions = {
            owner.id(): definition
            for relation in instances(file, "IfcRelAssociatesMaterial")
            for definition in related(relation, "RelatingMaterial")
            for owner in related(relation, "RelatedObjects")
        }

    def definition(self, product: Entity) -> Entity | None:
        """Its own material, layers or profiles, or else those of its type."""
        kind = self._properties.types.get(product.id())
        return self._definitions.get(product.id(), None if kind is None else self._definitions.get(kind.id()))

    def material(
        self, product: Entity, definition: Entity | None, own: Properties, global_id: str
    ) -> Material:
        key = 0 if definition is None else definition.id()
        if key not in self._main:
            self._main[key] = self._main_materials(definition)
        materials = self._main[key]
        names = [label(material, "Name") for material in materials]
        if all(self._mappings_say_nothing(name) for name in names):
            names = [str(item.value) for item in holding(own, "material")][:1] or names
        sets = [own, *map(self._properties.of, materials)]
        keys = ("grade", "fy", "fu", "fc", "modulus", "density", "casting")
        stated = [item for found in sets for key in keys for item in holding(found, key)]
        for owner in (product, self._properties.types.get(product.id())):
            if grade := label(owner, "SteelGrade"):
                stated.append(Property("SteelGrade", grade, False, ("grade",)))
        hints = [self._kind(label(material, "Category")) for material in materials]
        if is_a(product, "IfcReinforcingElement", "IfcMechanicalFastener"):
            hints.insert(0, MaterialKind.STEEL)
        material, remarks = self._resolved(tuple(names), tuple(stated), tuple(hints))
        for kind, message in remarks:
            self._notes.add(kind, message, global_id)
        return self._completed_by_name(material, label(product, "Name"))

    def _mappings_say_nothing(self, name: str) -> bool:
        return self._resolved((name,), (), ())[0].kind is MaterialKind.UNKNOWN

    def _completed_by_name(self, material: Material, name: str) -> Material:
        """An element's name may tell its kind of material, but a mark such as B35 is never a grade."""
        if material.kind is MaterialKind.UNKNOWN and (kind := self._kind(name)) in _STRUCTURAL:
            material = replace(self._grades.default(kind), name=material.name, precast=material.precast)
        if material.kind is MaterialKind.CONCRETE and not material.precast and self._grades.is_precast(name):
            material = replace(material, precast=True)
        return material

    def _main_materials(self, definition: Entity | None) -> list[Entity]:
        """Of several layers or constituents, those of the kind that carries the load."""
        for usage in ("ForLayerSet", "ForProfileSet"):
            definition = next(iter(related(definition, usage)), definition)
        lists = ("MaterialLayers", "MaterialProfiles", "MaterialConstituents", "Materials")
        parts = [part for name in lists for part in related(definition, name)] or [definition]
        shares: dict[MaterialKind, float] = {}
        materials: dict[MaterialKind, list[Entity]] = {}
        for part in parts:
            material = part if is_a(part, "IfcMaterial") else get(part, "Material")
            if is_a(material, "IfcMaterial"):
                kind = self._resolved((label(material, "Name"),), (), ())[0].kind
                shares[kind] = shares.get(kind, 0) + number(part, "LayerThickness") + number(part, "Fraction")
                materials.setdefault(kind, []).append(material)
        structural = [kind for kind in _STRUCTURAL if kind in shares]
        return materials[max(structural or shares, key=shares.__getitem__)] if shares else []

    def _resolved(
        self, names: tuple[str, ...], stated: tuple[Property, ...], hints: tuple[MaterialKind, ...]
    ) -> tuple[Material, Remarks]:
        """A cached method would tie this reader into a cycle, which would keep the whole file in memory."""
        key = names, stated, hints
        if key not in self._known:
            self._known[key] = self._resolve(*key)
        return self._known[key]

    def _resolve(
        self, names: tuple[str, ...], stated: tuple[Property, ...], hints: tuple[MaterialKind, ...]
    ) -> tuple[Material, Remarks]:
        grades = [str(item.value) for item in stated if "grade" in item.keys]
        name = next(filter(None, (*names, *grades)), "")
        kinds = (
            *(self._mappings.material(text).kind for text in (*names, *grades)),
            *hints,
            _implied(stated),
        )
        kind = next((kind for kind in kinds if kind is not MaterialKind.UNKNOWN), MaterialKind.UNKNOWN)
        remarks: Remarks = []
        readings = [reading for text in names for reading in self._grades.readings(text, kind)]
        for grade in grades:
            readings += [replace(r, origin=Origin.PROPERTY) for r in self._grades.readings(grade, kind)]
        readings += self._stated_strengths(name, kind, stated, remarks)
        if any(reading.fc and not reading.doubt for reading in readings):
            readings = [_settled(reading, readings) for reading in readings]
        material = self._grades.material(name, kind, readings)
        remarks += _disagreements(material, readings)
        if any(self._grades.is_precast(str(item.value)) for item in stated if "casting" in item.keys):
            material = replace(material, precast=True)
        return self._with_stiffness_and_weight(material, stated, remarks), remarks

    def _stated_strengths(
        self, name: str, kind: MaterialKind, stated: Sequence[Property], remarks: Remarks
    ) -> list[Reading]:
        readings = []
        for key in _STRENGTHS.get(kind, ()):
            for item in (item for item in stated if key in item.keys):
                mpa = self._megapascals(item, key, kind)
                if mpa is None or not is_believable(key, mpa):
                    shown = f"{item.value:g} Pa" if item.in_si else str(item.value)
                    remarks.append(_implausible(name, item, shown))
                    continue
                fy, fu, fc = (mpa * MPA if key == each else None for each in ("fy", "fu", "fc"))
                symbol = "f'c" if key == "fc" else key
                readings.append(
                    Reading(f"{symbol} {round(mpa, 1):g}", kind, fy, fu, fc, origin=Origin.PROPERTY)
                )
        return readings

    def _megapascals(self, item: Property, key: Strength, kind: MaterialKind) -> float | None:
        if not isinstance(item.value, str):
            return item.value / MPA if item.in_si else item.value
        spelt = f"{key} {item.value}" if item.value[0].isdigit() else item.value
        values = [getattr(reading, key) for reading in self._grades.readings(spelt, kind)]
        return min((value / MPA for value in values if value), default=None)

    def _with_stiffness_and_weight(
        self, material: Material, stated: Sequence[Property], remarks: Remarks
    ) -> Material:
        """For steel and concrete the code's values hold, unless the file's are softer or heavier."""
        entry = self._mappings.data.kinds[material.kind]
        coded = material.kind in _STRENGTHS
        moduli, weights = ([material.modulus], [material.unit_weight]) if coded else ([], [])
        for item in stated:
            if not item.in_si or isinstance(item.value, str):
                continue
            if "modulus" in item.keys:
                if entry.modulus_range_mpa[0] <= item.value / MPA <= entry.modulus_range_mpa[1]:
                    moduli.append(item.value)
                else:
                    remarks.append(_implausible(material.name, item, f"{item.value / 1e9:.3g} GPa"))
            if "density" in item.keys:
                low, high = entry.unit_weight_range_kn_m3
                if low <= item.value * GRAVITY / 1e3 <= high:
                    weights.append(item.value * GRAVITY)
                else:
                    remarks.append(_implausible(material.name, item, f"{item.value:.4g} kg/m3"))
        modulus = min(moduli, default=material.modulus)
        return replace(
            material,
            modulus=modulus,
            shear_modulus=material.shear_modulus * modulus / material.modulus,
            unit_weight=max(weights, default=material.unit_weight),
        )


def _implied(stated: Sequence[Property]) -> MaterialKind:
    """Concrete comes first, because Revit gives it a yield stress too."""
    for kind, (key, *_) in _STRENGTHS.items():
        for item in stated:
            if key in item.keys and item.in_si and is_believable(key, float(item.value) / MPA):
                return kind
    return MaterialKind.UNKNOWN


def _settled(reading: Reading, readings: Sequence[Reading]) -> Reading:
    """A name such as C30 is no longer in doubt once another source gives the same number."""
    if reading.doubt:
        for other in readings:
            if other.fc and not other.doubt and reading.label.endswith(f"{other.fc / MPA:.0f}"):
                return replace(other, label=reading.label)
    return reading


def _implausible(name: str, item: Property, shown: str) -> tuple[str, str]:
    return "implausible_value", Text(
        "The material {material} has {property} = {value}, which is not plausible and was not used.",
        material=name,
        property=item.name,
        value=shown,
    )


def _disagreements(material: Material, readings: Sequence[Reading]) -> Remarks:
    remarks: Remarks = []
    for key in ("fy", "fu", "fc"):
        values = {reading.label: value for reading in readings if (value := getattr(reading, key))}
        # A grade's tensile strength is a lower bound that sources quote with more freedom.
        if values and max(values.values()) > (1.1 if key == "fu" else _AGREEMENT) * min(values.values()):
            message = Text(
                "The sources for the material {material} disagree ({sources}). "
                "The lowest, {value:.4g} MPa, is used.",
                material=material.name,
                sources=", ".join(values),
                value=min(values.values()) / MPA,
            )
            remarks.append(("conflicting_values", message))
    for reading in readings:
        if reading.doubt and reading.fc and reading.fc == material.fc:
            remarks.append(("ambiguous_grade", _doubt(reading.doubt, reading.label, reading.fc / MPA)))
    return remarks


def _doubt(read_as: str, grade: str, mpa: float) -> str:
    if read_as == "cube":
        return Text(
            "{grade} may name a cube or a cylinder strength. It is read as the cube, so f'c = {mpa:.3g} MPa.",
            grade=grade,
            mpa=mpa,
        )
    return Text(
        "{grade} is read as a cylinder strength, f'c = {mpa:.3g} MPa. Some older codes mean the cube by it; "
        "if yours does, give the grade in the project file.",
        grade=grade,
        mpa=mpa,
    )
