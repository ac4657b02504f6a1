"""How each exporter names, classes and describes a part."""

import uuid
from dataclasses import dataclass, field

from .parts import Extrusion, Measure, Part, Properties, Value, length
from .style import Style

PROXY = "IfcBuildingElementProxy"
APPLICATIONS = {
    "plain": "ifccheck samples",
    "tekla": "ifccheck samples, in the manner of Tekla Structures",
    "revit": "ifccheck samples, in the manner of Autodesk Revit",
}
TEKLA_CLASSES = {
    "IfcBearing": "IfcBeam",
    "IfcFooting": "IfcBeam",
    "IfcPile": "IfcColumn",
    "IfcRailing": "IfcBeam",
}
REVIT_CLASSES = {"IfcBearing": PROXY, "IfcFooting": "IfcSlab", "IfcPile": "IfcSlab"}


@dataclass(frozen=True)
class Description:
    ifc_class: str
    material: str | None
    attributes: dict[str, Value]
    properties: Properties = field(default_factory=dict)


def describe(mark: str, part: Part, identity: uuid.UUID, style: Style) -> Description:
    if style.exporter == "tekla":
        return _as_tekla(mark, part, identity)
    if style.exporter == "revit":
        return _as_revit(mark, part, identity)
    attributes: dict[str, Value] = {"Name": part.name, "Tag": mark, "SteelGrade": part.grade}
    attributes["ObjectType"] = _section_name(part, "x")
    return Description(part.ifc_class, part.material or part.grade, attributes, _fastener_set(part))


def _as_tekla(mark: str, part: Part, identity: uuid.UUID) -> Description:
    section = _section_name(part, "*")
    attributes: dict[str, Value] = {"Name": part.name.upper(), "Tag": f"ID{identity}"}
    attributes |= {"ObjectType": section, "Description": section}
    properties: Properties
    if part.hole:
        attributes["Name"] = part.name
        properties = {
            "Tekla Bolt": {
                "Bolt count": part.count,
                "Bolt size": length(part.diameter),
                "Bolt length": part.attributes["NominalLength"],
                "Bolt hole diameter": length(part.hole),
                "Bolt standard": part.grade,
                "Nut count": part.count,
            }
        }
    elif part.ifc_class == "IfcReinforcingBar":
        attributes["CrossSectionArea"] = 0.0
        size = f"{part.diameter * 1000:g}"
        properties = {"Tekla Reinforcement": {"Size": size, "Grade": part.grade, "Rebar Mark": mark}}
    else:
        attributes["SteelGrade"] = part.grade
        properties = {"Tekla Common": {"Part mark": mark, "Phase": 1}}
    return Description(
        TEKLA_CLASSES.get(part.ifc_class, part.ifc_class), part.material, attributes, properties
    )


def _as_revit(mark: str, part: Part, identity: uuid.UUID) -> Description:
    size = f"D{part.diameter * 1000:g}" if part.diameter else _section_name(part, "x")
    family_type, number = f"{part.name}:{size or 'Standard'}", str(100_000 + identity.int % 9_900_000)
    attributes: dict[str, Value] = {
        "Name": f"{family_type}:{number}",
        "ObjectType": family_type,
        "Tag": number,
    }
    properties: dict[str, dict[str, Value]] = {"Identity Data": {"Mark": mark}, **_fastener_set(part)}
    if part.copies is None:
        properties["Dimensions"] = {"Volume": Measure("IfcVolumeMeasure", part.volume)}
    ifc_class = REVIT_CLASSES.get(part.ifc_class, part.ifc_class)
    return Description(ifc_class, part.material or part.grade, attributes, properties)


def _fastener_set(part: Part) -> dict[str, dict[str, Value]]:
    if not part.hole:
        return {}
    return {
        "Bolt": {
            "Bolt Grade": part.grade,
            "Diameter": length(part.diameter),
            "Hole Diameter": length(part.hole),
        }
    }


def _section_name(part: Part, times: str) -> str:
    solid = part.solids[0]
    return solid.profile.name(times) if isinstance(solid, Extrusion) and part.copies is None else ""
