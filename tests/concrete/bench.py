"""One member under forces that the test chooses, run through the real rules and project file."""

import tomllib
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ifccheck.checking.rule import Context
from ifccheck.model.diagrams import Diagrams
from ifccheck.model.effects import Demand
from ifccheck.model.elements import Element, Model
from ifccheck.model.frame import Frame, Segment
from ifccheck.model.materials import Material, MaterialKind
from ifccheck.model.roles import Role
from ifccheck.model.sections import Section, Shape
from ifccheck.model.structure import Bay, Member, Structure
from ifccheck.project.corrections import ElementEntry
from ifccheck.project.schema import Project
from ifccheck_rules.concrete import PACK
from ifccheck_rules.concrete.settings import Settings

COMPONENTS = ("n", "vy", "vz", "t", "my", "mz")
UP = np.array([0.0, 0.0, 1.0])


def rectangle(b, h):
    outline = shapely.box(-b / 2, -h / 2, b / 2, h / 2)
    return Section(Shape.RECTANGLE, outline, b * h, b * h**3 / 12, h * b**3 / 12, 1.0, h, b)


def circle(d):
    outline, inertia = shapely.Point(0, 0).buffer(d / 2, quad_segs=48), np.pi * d**4 / 64
    return Section(Shape.CIRCLE, outline, np.pi * d**2 / 4, inertia, inertia, 1.0, d, d)


@dataclass
class GivenForces:
    """Forces are in kN and kN m: numbers, or functions of the distance along the member."""

    frame: Frame
    forces: dict

    def is_solved(self, segments):
        return True

    combinations = ()
    diagrams = Diagrams.of({}, segments=8, supports=0)

    def placement_later(self, *place):
        return None

    def demand(self, segments, level):
        (segment,) = (self.frame.segments[index] for index in segments)
        x, forces = np.linspace(0, segment.length, 21), np.zeros((1, 21, 6))
        for name, value in self.forces.items() if segments[0] == 0 else ():
            forces[0, :, COMPONENTS.index(name)] = 1e3 * (value(x) if callable(value) else value)
        points = np.linspace(segment.start, segment.end, 21)
        return Demand(forces, ("Strength I",), np.full(21, segments[0]), x, points)


def run(
    section,
    fc,
    bars="",
    *,
    role=Role.GIRDER,
    length=10.0,
    k=1.0,
    settings="",
    modelled=(),
    columns=0,
    name="M",
    **forces,
):
    """The member's checks by short rule name. It lies along x, on `columns` 1 m columns at its ends."""
    material = Material("Beton", MaterialKind.CONCRETE, 25e3, 25e9, 10e9, fc=fc and fc * 1e6)
    element = Element("M", 1, "IfcBeam", name, material, None)
    nodes = np.array([[0, 0, 0], [length, 0, 0], [0, length, 0], [0, 0, -5], [length, 0, -5]], dtype=float)

    def segment(first, second, shape=section, up=UP):
        return Segment("M", (first, second), nodes[first], nodes[second], up, shape, material)

    posts = [segment(3 + end, end, rectangle(1, 1), np.eye(3)[0]) for end in range(columns)]
    frame, bays = Frame(nodes, (segment(0, 1), segment(0, 2), *posts)), (Bay((0,), length, k),)
    across = (1,) if role is Role.DECK else ()
    members = [
        Member(element, role, material, section, length, (0,), across, bays, bays, bars=tuple(modelled))
    ]
    for index, post in enumerate(posts):
        post_element = replace(element, global_id="C", name="post")
        members.append(Member(post_element, Role.COLUMN, material, post.section, 5.0, (2 + index,)))
    project = Project(
        elements=(ElementEntry.model_validate(tomllib.loads(f"global_id = 'M'\nbars = {{{bars}}}")),),
        tables={"concrete": Settings.model_validate(tomllib.loads(settings))},
    )
    structure = Structure(frame, tuple(members))
    context = Context(Model("bench", "IFC4", "", (element,)), structure, GivenForces(frame, forces), project)
    checks = (check for rule in PACK.rules for check in rule.run(context) if check.global_id == "M")
    return {check.rule.removeprefix("concrete."): check for check in checks}


def step(check, symbol):
    (value,) = (step.value for step in check.steps if step.symbol == symbol)
    return value
