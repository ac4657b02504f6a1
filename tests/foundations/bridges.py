"""Small bridges on the ground, checked through their IFC files."""

from dataclasses import dataclass
from itertools import product

from ifccheck import pipeline
from ifccheck.checking.rule import Context
from ifccheck_samples.abutment import OUTLINE, SEAT, Abutment
from ifccheck_samples.writer import Bridge, circle, pipe, rectangle

TF = 9806.65
CONCRETE = "Concrete f'c 35 MPa"
HEADINGS = "top,bottom,soil,N,cu (kPa),qc (kg/cm2),Tf (kg/cm)\n"
BOREHOLE = '[[boreholes]]\nfile = "log.csv"\nground_level = "0 m"\n'
SECTIONS = {"spun": pipe(0.6, 0.1), "bored": circle(0.6), "steel": pipe(0.6, 0.012)}
MATERIALS = {"spun": "Concrete f'c 50 MPa", "bored": "Concrete f'c 25 MPa", "steel": "Steel BJ 37"}


def uniform(soil, blows, depth=30, cu=""):
    """A log with a cone reading every metre."""
    rows = (f"{z},{z + 1},{soil},{blows},{cu},{4 * blows},{4 * blows * (z + 1)}\n" for z in range(depth))
    return HEADINGS + "".join(rows)


def add_pile(bridge, mark, tip, head, kind="spun"):
    properties = {"Precast": {"PileClass": "C"}} if kind == "spun" else {}
    bridge.member(
        mark,
        tip,
        head,
        SECTIONS[kind],
        MATERIALS[kind],
        name=f"Pile {mark}",
        ifc_class="IfcPile",
        properties=properties,
    )


def span(piles=None, length=16.0, rake=0.0, grid=((1.0, 3.0), (-2, 0, 2))):
    """Two girders on abutments A and B, whose undersides are at z = 0. A may stand on piles."""
    bridge = Bridge()
    walls = Abutment("A", 0, -1, 0, 6), Abutment("B", 12, 1, 0, 6)
    for wall in walls:
        bridge.prism(
            wall.mark,
            wall.face(OUTLINE, -3),
            (0, 6, 0),
            CONCRETE,
            name=f"Abutment {wall.mark}",
            ifc_class="IfcWall",
        )
    for y in (-1.5, 1.5):
        bridge.member(
            f"G{y}",
            (-0.2, y, SEAT + 0.45),
            (12.2, y, SEAT + 0.45),
            rectangle(0.8, 0.4),
            CONCRETE,
            name="Girder",
        )
        for wall, name in zip(walls, ("Fixed bearing", "Roller bearing"), strict=True):
            bridge.bearing(f"{wall.mark}{y}", (wall.x, y, SEAT + 0.05), name=name)
    for number, (x, y) in enumerate(product(*grid) if piles else ()):
        lean = rake * length * (x < 2)
        add_pile(bridge, str(number), walls[0].point(x - lean, y, -length), walls[0].point(x, y, 0), piles)
    return bridge


def pier(kind="spun", length=16.0, xs=(-1.2, 1.2), ys=(-1.2, 1.2), splice=None):
    """A column on a cap, or on a footing where there are no piles."""
    bridge = Bridge()
    bridge.block("cap", (-2.2, -2.2, 0), (2.2, 2.2, 1.2), CONCRETE, name="Base", ifc_class="IfcFooting")
    bridge.member("column", (0, 0, 1.2), (0, 0, 7), rectangle(1.2, 1.2), CONCRETE, name="Column")
    for number, (x, y) in enumerate(product(xs, ys) if kind else ()):
        if splice:
            add_pile(bridge, f"{number} lower", (x, y, -length), (x, y, -splice), kind)
        add_pile(bridge, str(number), (x, y, -(splice or length)), (x, y, 0), kind)
    return bridge


@dataclass
class Checked:
    run: pipeline.Run
    context: Context

    def all(self, rule, name=""):
        results = self.run.results
        names = {item.global_id: item.name for item in (*results.members, *results.others)}
        return [
            c for c in results.checks if c.rule == rule and name.lower() in names.get(c.global_id, "").lower()
        ]

    def worst(self, rule, name=""):
        return max(self.all(rule, name), key=lambda check: (check.status == "fail", check.ratio or 0))

    def statuses(self, rule, name=""):
        return {str(check.status) for check in self.all(rule, name)}


def check(folder, bridge, project="", log=None):
    path = folder / "bridge.ifc"
    path.write_bytes(bridge.to_bytes())
    path.with_suffix(".toml").write_text(f'[traffic]\nkind = "none"\n{project}', encoding="utf-8")
    if log:
        (folder / "log.csv").write_text(log, encoding="utf-8")
    run = pipeline.run(path)
    tables = {name: kind for pack in pipeline.installed_packs() for name, kind in pack.tables.items()}
    project = pipeline.load_project(path.with_suffix(".toml"), tables)
    return Checked(run, Context(run.model, run.structure, run.effects, project))


def step(check, symbol):
    return next(step.value for step in check.steps if step.symbol == symbol)
