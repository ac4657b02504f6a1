"""One steel member under forces that the test states, taken through the real rules."""

from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
import pytest

from ifccheck.checking.rule import Context
from ifccheck.geometry.shapes import h_section
from ifccheck.model.effects import Deflection, Demand, Level, Placement
from ifccheck.model.elements import Element, Model
from ifccheck.model.frame import Frame, Segment
from ifccheck.model.materials import Material, MaterialKind
from ifccheck.model.roles import Role
from ifccheck.model.structure import Bay, Member, Span, Structure
from ifccheck.project.schema import Project
from ifccheck_rules.steel import PACK
from ifccheck_rules.steel.settings import SteelSettings

COMPONENTS = ("n", "vy", "vz", "t", "my", "mz")
STATIONS = 5
UP = np.array([0.0, 0.0, 1.0])


def near(expected):
    """Within 0.5 %. Words in a tuple must match exactly."""
    if isinstance(expected, tuple):
        return tuple(item if isinstance(item, str) else near(item) for item in expected)
    return pytest.approx(expected, rel=0.005)


def h(*millimetres):
    return h_section(*(size / 1000 for size in millimetres))


def steel(fy, **more):
    more = {"fu": fy and fy * 1.5e6, **more}
    return Material("Steel", MaterialKind.STEEL, 78.5e3, 200e9, 80e9, "Test", fy and fy * 1e6, **more)


@dataclass
class GivenEffects:
    level: Level
    given: Demand
    sag: float | None
    moving: bool
    solved: bool
    findings: tuple = ()

    def is_solved(self, segments):
        return self.solved

    def demand(self, segments, level):
        assert level is self.level
        return self.given

    def deflection(self, span):
        return self.sag and Deflection(self.sag, "TD", np.zeros(3))

    def placement_later(self, segments, level, force_set, station):
        return Placement("truck") if self.moving else None


def context_of(
    section,
    fy,
    *,
    length=1.0,
    bay=None,
    role=Role.DIAGONAL,
    traffic=None,
    settings=None,
    standard=None,
    sag=None,
    free_end=None,
    moving=False,
    solved=True,
    **forces,
):
    """Forces are in kN and kN*m: a number, a value for each station, or a list of those for each set.

    `section` may be a list, one for each segment. `bay` holds fields of the one Bay.
    """
    sections = section if isinstance(section, list) else [section]
    material = fy if isinstance(fy, Material) else steel(fy)
    count = len(sections)
    nodes = np.outer(np.linspace(0, length, count + 1), [1, 0, 0])
    segments = [
        Segment("M", (i, i + 1), nodes[i], nodes[i + 1], UP, sections[i], material) for i in range(count)
    ]
    indices = tuple(range(count))
    bays = (Bay(indices, **{"length": length, **(bay or {})}),)
    element = Element("M", 1, "IfcBeam", "M", material, None)
    spans = (Span(indices, length, free_end),)
    member = Member(element, role, material, sections[0], length, indices, (), bays, bays, bays, bays, spans)

    positions = np.linspace(nodes[:-1, 0], nodes[1:, 0], STATIONS).T.ravel()
    columns = [np.atleast_2d(forces.pop(name, 0.0)) * np.full(len(positions), 1e3) for name in COMPONENTS]
    assert not forces
    values = np.stack(np.broadcast_arrays(*columns), axis=2)
    names = ("Given",) * len(values)
    demand = Demand(values, names, np.repeat(indices, STATIONS), positions, np.outer(positions, [1, 0, 0]))
    working = standard == "PPBBI" or (standard is None and traffic == "rail")
    effects = GivenEffects(Level.WORKING if working else Level.FACTORED, demand, sag, moving, solved)

    tables = {"steel": SteelSettings.model_validate({"standard": standard, **(settings or {})})}
    if traffic:
        tables["traffic"] = SimpleNamespace(kind=traffic)
    structure = Structure(Frame(nodes, tuple(segments)), (member,))
    return Context(Model("m.ifc", "IFC4", "", (element,)), structure, effects, Project(tables=tables))


def checked(section, fy, **details):
    """By the last word of each rule's id."""
    context = context_of(section, fy, **details)
    return {check.rule.split(".")[-1]: check for rule in PACK.rules for check in rule.run(context)}


def steps(check):
    return {step.symbol: step.value for step in check.steps}
