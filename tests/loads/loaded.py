"""Runs the pack on a structure built by hand, with a real project file."""

import tempfile
from pathlib import Path

from ifccheck.analysis.run import analyse
from ifccheck.analysis.solver import Solver
from ifccheck.analysis.statics import Solution
from ifccheck.model.elements import Model
from ifccheck.project.load import load_project
from ifccheck_rules.loads import PACK

TF = 9806.65
NONE = '[traffic]\nkind = "none"\n'


def project_of(toml):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "bridge.toml"
        path.write_text(toml, encoding="utf-8")
        return load_project(path, PACK.tables)


def loading_of(builder, toml="", analytical=None):
    """Takes a builder or a structure. There is no earthquake unless the test has a table for it."""
    project = project_of(toml if "[seismic]" in toml else f"{toml}\n[seismic]\napplies = false")
    model = Model("bridge.ifc", "IFC4", "", (), analytical=analytical)
    return PACK.loading(model, getattr(builder, "structure", builder), project)


def effects_of(builder, toml="", analytical=None):
    return analyse(builder.structure, loading_of(builder, toml, analytical))


def reactions_of(builder, toml, key):
    """(rows, supports, 6) under one standing action."""
    (action,) = (action for action in loading_of(builder, toml).actions if action.key == key)
    return Solution(Solver(builder.frame), action.loads).reactions()


def peak(effects, case, part):
    return effects.diagrams[case].forces[..., part].max()


def by_combination(demand, part):
    """The least and the greatest."""
    rows = {
        name: [i for i, other in enumerate(demand.combinations) if other == name]
        for name in demand.combinations
    }
    return {
        name: (demand.forces[i, ..., part].min(), demand.forces[i, ..., part].max())
        for name, i in rows.items()
    }
