"""The earthquake as foundations need it: a coefficient for abutments, and combinations at working level."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from ifccheck.analysis.loads import RAMP, Combination, Loading, Loads, StaticAction, Term
from ifccheck.model.arrays import Floats
from ifccheck.model.effects import Level
from ifccheck.model.roles import Role
from ifccheck.model.structure import Structure
from ifccheck.project.schema import Project
from ifccheck.text import Text

from ..loads.site import seismic, wall_coefficient
from .abutments import Abutment

STATE = Text("Working earthquake")
_INERTIA = "EQ static"


def coefficient(project: Project, wall: Abutment) -> float:
    """kh: as given, or else As, halved for a wall that can yield. 0 where there is no earthquake."""
    given, kh = seismic(project), wall_coefficient(project) or 0.0
    return kh if wall.at_rest or given.kh is not None or given.coefficient else kh / 2


def static_earthquake(
    structure: Structure, project: Project, walls: Sequence[Abutment], loading: Loading
) -> Loading:
    """kh times every permanent weight above the piles, along the bridge, where nothing else shakes them."""
    kh = max((coefficient(project, wall) for wall in walls), default=0.0)
    usual = [c for c in loading.combinations if c.level is Level.FACTORED and not c.on_request]
    given = seismic(project)
    is_shaken = (given.pga or given.coefficient) and any(c.earthquake for c in usual)
    if not kh or not usual or is_shaken:
        return loading
    dead = tuple(term for term in usual[0].terms if term.relieving)
    keys = {term.action for term in dead}
    weights = [a.loads for a in loading.actions if isinstance(a, StaticAction) and a.key in keys]
    inertia = _turned(structure, Loads.stacked(weights).total(), kh * walls[0].axes[0])
    action = StaticAction(_INERTIA, _INERTIA, inertia.mixed(np.array([[1.0], [-1.0]])), permanent=False)
    name = Text("Abutment earthquake")
    note = Text(
        "{name}: {kh:.3f} of every permanent weight acts along the bridge, either way, with no traffic.",
        name=name,
        kh=kh,
    )
    return replace(
        loading,
        actions=(*loading.actions, action),
        combinations=(
            *loading.combinations,
            Combination(name, Level.FACTORED, (*dead, Term(_INERTIA, 1.0)), name),
        ),
        basis=(*loading.basis, note),
    )


def _turned(structure: Structure, gravity: Loads, push: Floats) -> Loads:
    """`push` times each downward force, at the place where that force acts."""
    nodal = np.zeros((len(structure.frame.nodes), 6))
    nodal[:, :3] = np.outer(-gravity.nodal.toarray()[0, 2::6], push)
    for weight in structure.weights:
        nodal[weight.node, 3:] += weight.force * np.cross(
            weight.point - structure.frame.nodes[weight.node], push
        )
    piles = [index for member in structure.members if member.role is Role.PILE for index in member.segments]
    shaken = ~np.isin(gravity.along.segments, piles) & (gravity.along.kinds <= RAMP)
    down = -gravity.along.vectors[:, 2] * shaken
    along = replace(gravity.along, vectors=np.outer(down, np.append(push, np.zeros(3))))
    return Loads(sparse.csr_array(nodal.reshape(1, -1)), along)


def with_working_earthquake(loading: Loading) -> Loading:
    """Marks the combinations with earthquake. One that exists only factored gets an unfactored twin."""
    shaking = {action.key for action in loading.actions if action.case in ("EQ", _INERTIA)}

    def shakes(combination: Combination) -> frozenset[str]:
        return frozenset(term.action for term in combination.terms if term.action in shaking and term.adverse)

    marked = [replace(c, earthquake=True) if shakes(c) else c for c in loading.combinations]
    usual = [c for c in marked if c.earthquake and not c.on_request]
    working = {shakes(c) for c in usual if c.level is Level.WORKING}
    twins = [_unfactored(c) for c in usual if shakes(c) not in working]
    return replace(loading, combinations=(*marked, *twins))


def _unfactored(combination: Combination) -> Combination:
    terms = (
        Term(term.action, 1.0, 1.0) if term.relieving else Term(term.action, min(term.adverse, 1.0))
        for term in combination.terms
    )
    name = Text("{name}, unfactored", name=combination.name)
    return Combination(name, Level.WORKING, tuple(terms), STATE, on_request=True, earthquake=True)
