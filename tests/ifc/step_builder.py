"""Small IFC files written as text, so that a test can say exactly what is in one, faults included."""

import re

import ifcopenshell.guid
import numpy as np

from ifccheck.ifc.read import read_model
from ifccheck.mapping.load import load_mappings

MAPPINGS = load_mappings()
_PREFIXES = {"m": "$", "mm": ".MILLI.", "cm": ".CENTI."}
_SIZES = {"m": 1.0, "mm": 1e-3, "cm": 1e-2, "ft": 0.3048}
_AFTER_TAG = {"IFCMECHANICALFASTENER": (2, 3), "IFCBUILDINGELEMENTPROXY": (1, 1), "IFCSLAB": (1, 1)}


def real(value):
    return f"{value:.15E}"


def reals(values):
    return f"({','.join(map(real, values))})"


class Ifc:
    """Lengths are given in metres and written in `unit`."""

    def __init__(self, schema="IFC4", unit="m", units=()):
        self.schema, self.size, self.lines = schema, _SIZES[unit], []
        length = self.add(f"IFCSIUNIT(*,.LENGTHUNIT.,{_PREFIXES.get(unit, '$')},.METRE.)")
        if unit == "ft":
            length = self.converted_unit("LENGTHUNIT", "1,0,0,0,0,0,0", 0.3048, length)
        radian = self.add("IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)")
        degree = self.converted_unit("PLANEANGLEUNIT", "0,0,0,0,0,0,0", np.pi / 180, radian)
        assigned = self.add(f"IFCUNITASSIGNMENT(({','.join([length, degree, *map(self.add, units)])}))")
        self.context = self.add(f"IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-6,{self.axes()},$)")
        self.history = "$"
        if schema == "IFC2X3":
            company = self.add("IFCORGANIZATION($,'Office',$,$,$)")
            person = self.add("IFCPERSON($,'Modeller',$,$,$,$,$,$)")
            user = self.add(f"IFCPERSONANDORGANIZATION({person},{company},$)")
            program = self.add(f"IFCAPPLICATION({company},'7','Drafter','d')")
            self.history = self.add(f"IFCOWNERHISTORY({user},{program},$,.NOCHANGE.,$,$,$,0)")
        self.rooted("IFCPROJECT", f"'P',$,$,$,$,({self.context}),{assigned}")

    def add(self, body):
        self.lines.append(f"#{len(self.lines) + 1}={body};")
        return f"#{len(self.lines)}"

    def next_id(self, ahead=0):
        return f"#{len(self.lines) + 1 + ahead}"

    def rooted(self, name, rest, global_id=None):
        global_id = global_id or ifcopenshell.guid.compress(f"{len(self.lines):032x}")
        return self.add(f"{name}('{global_id}',{self.history},{rest})")

    def converted_unit(self, kind, powers, factor, base):
        powers = self.add(f"IFCDIMENSIONALEXPONENTS({powers})")
        measure = self.add(f"IFCMEASUREWITHUNIT(IFCRATIOMEASURE({real(factor)}),{base})")
        return self.add(f"IFCCONVERSIONBASEDUNIT({powers},.{kind}.,'unit',{measure})")

    def lengths(self, *metres):
        return ",".join(real(value / self.size) for value in metres)

    def point(self, *metres):
        return self.add(f"IFCCARTESIANPOINT(({self.lengths(*metres)}))")

    def direction(self, ratios):
        return "$" if ratios is None else self.add(f"IFCDIRECTION({reals(ratios)})")

    def axes(self, origin=(0, 0, 0), z=None, x=None):
        return self.add(f"IFCAXIS2PLACEMENT3D({self.point(*origin)},{self.direction(z)},{self.direction(x)})")

    def placement(self, origin=(0, 0, 0), z=None, x=None, within="$"):
        return self.add(f"IFCLOCALPLACEMENT({within},{self.axes(origin, z, x)})")

    def polyline(self, *points):
        return self.add(f"IFCPOLYLINE(({','.join(self.point(*point) for point in points)}))")

    def profile(self, name, *metres, rest=""):
        position = self.add(f"IFCAXIS2PLACEMENT2D({self.point(0, 0)},$)")
        return self.add(f"IFC{name}PROFILEDEF(.AREA.,$,{position},{self.lengths(*metres)}{rest})")

    def extrusion(self, profile, length, origin=(0, 0, 0), along=(0, 0, 1)):
        return self.add(
            f"IFCEXTRUDEDAREASOLID({profile},{self.axes(origin)},{self.direction(along)},{self.lengths(length)})"
        )

    def block(self, x=0.2, y=0.4, z=5.0, origin=(0, 0, 0)):
        return self.extrusion(self.profile("RECTANGLE", x, y), z, origin)

    def shape(self, *items, identifier="Body"):
        return self.add(
            f"IFCSHAPEREPRESENTATION({self.context},'{identifier}','SweptSolid',({','.join(items)}))"
        )

    def mapped(self, shape, origin=(0, 0, 0), x=None, y=None, scale=1.0):
        source = self.add(f"IFCREPRESENTATIONMAP({self.axes()},{shape})")
        axes = f"{self.direction(x)},{self.direction(y)},{self.point(*origin)}"
        target = self.add(f"IFCCARTESIANTRANSFORMATIONOPERATOR3D({axes},{real(scale)},$)")
        return self.add(f"IFCMAPPEDITEM({source},{target})")

    def element(
        self, *items, kind="IFCBEAM", name="B1", placement=None, shapes=(), rest=None, global_id=None
    ):
        shapes = [*shapes, self.shape(*items)] if items else shapes
        shape = self.add(f"IFCPRODUCTDEFINITIONSHAPE($,$,({','.join(shapes)}))") if shapes else "$"
        rest = ",$" * _AFTER_TAG.get(kind, (0, 1))[self.schema != "IFC2X3"] if rest is None else rest
        return self.rooted(kind, f"'{name}',$,$,{placement or self.placement()},{shape},'7'{rest}", global_id)

    def values(self, values):
        """Each is a typed value, or that and its unit."""
        pairs = {name: value if isinstance(value, tuple) else (value, "$") for name, value in values.items()}
        return ",".join(self.add(f"IFCPROPERTYSINGLEVALUE('{n}',$,{v},{u})") for n, (v, u) in pairs.items())

    def properties(self, element, values, name="Design"):
        found = self.rooted("IFCPROPERTYSET", f"'{name}',$,({self.values(values)})")
        self.rooted("IFCRELDEFINESBYPROPERTIES", f"$,$,({element}),{found}")

    def material(self, element, name, values=None):
        material = self.add(f"IFCMATERIAL('{name}'{'' if self.schema == 'IFC2X3' else ',$,$'})")
        if element:
            self.rooted("IFCRELASSOCIATESMATERIAL", f"$,$,({element}),{material}")
        if values:
            self.add(f"IFCMATERIALPROPERTIES('Pset',$,({self.values(values)}),{material})")
        return material

    def parts(self, whole, *parts):
        self.rooted("IFCRELAGGREGATES", f"$,$,{whole},({','.join(parts)})")

    def opening(self, element, solid):
        void = self.element(solid, kind="IFCOPENINGELEMENT")
        self.rooted("IFCRELVOIDSELEMENT", f"$,$,{element},{void}")

    def text(self):
        return (
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('ViewDefinition [CoordinationView]'),'2;1');\n"
            "FILE_NAME('m.ifc','2020-01-01T00:00:00',(''),(''),'','','');\n"
            f"FILE_SCHEMA(('{self.schema}'));\nENDSEC;\nDATA;\n"
            + "\n".join(self.lines)
            + "\nENDSEC;\nEND-ISO-10303-21;\n"
        )

    def write(self, folder):
        path = folder / "model.ifc"
        path.write_bytes(self.text().encode())
        return path

    def read(self, folder):
        return read_model(self.write(folder), MAPPINGS)

    def edit(self, pattern, replacement):
        before = self.lines
        self.lines = [re.sub(pattern, replacement, line) for line in before]
        assert self.lines != before


def volume(mesh):
    """By the divergence theorem, so it is right only for a closed mesh that faces outwards."""
    corners = (mesh.vertices - mesh.vertices[0] + 0.37)[mesh.faces]
    return np.einsum("ij,ij", corners[:, 0], np.cross(corners[:, 1], corners[:, 2])) / 6


def kinds(model):
    return {finding.kind for finding in model.findings}
