"""Draws the project file's tendons into their beams, so that they stand beside modelled ones."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ifccheck.model.arrays import Floats
from ifccheck.model.elements import Model, Tendon
from ifccheck.model.frame import Frame
from ifccheck.model.structure import Member, Structure
from ifccheck.project.schema import Project

from ..concrete.scope import is_beam
from .lines import BeamLine, chains
from .settings import TendonEntry, settings

_PIECES = 60  # of a parabola
_DRAWN = "prestress.tendons "


def drawn_by(tendon: Tendon) -> int | None:
    """The index of its entry in the project file; None for a modelled one."""
    return int(tendon.global_id.removeprefix(_DRAWN)) if tendon.global_id.startswith(_DRAWN) else None


def add_tendons(model: Model, structure: Structure, project: Project) -> Structure:
    """They replace a beam's modelled tendons, which would otherwise count twice."""
    drawn: dict[Member, list[Tendon]] = {}
    for index, entry in enumerate(settings(project).tendons):
        if not entry.heights:
            continue
        try:
            for run in _runs(entry, structure):
                path = _path(entry, run, structure.frame)
                tendon = Tendon(f"{_DRAWN}{index}", path, None, None, None)
                for member in run:
                    drawn.setdefault(member, []).append(tendon)
        except ValueError as error:
            raise project.error(("prestress", "tendons", index), str(error)) from None
    if not drawn:
        return structure
    members = (replace(m, tendons=tuple(drawn[m])) if m in drawn else m for m in structure.members)
    return replace(structure, members=tuple(members))


def _runs(entry: TendonEntry, structure: Structure) -> list[tuple[Member, ...]]:
    beams = [m for m in structure.members if is_beam(m) and entry.matches(m.element, m.role)]
    if not beams:
        raise ValueError("it selects no concrete beam. Correct the selector, or the beam's role or material.")
    if not entry.continuous:
        return [(beam,) for beam in beams]
    runs = chains(beams, structure.frame)
    if alone := [run[0].element.name for run in runs if len(run) == 1]:
        raise ValueError(
            f"{alone[0]!r} is not joined to another of these beams. Connect them in [[joints]], "
            "or remove continuous."
        )
    return runs


def _path(entry: TendonEntry, run: Sequence[Member], frame: Frame) -> Floats:
    line = BeamLine.of(run, frame)
    length, name = line.positions[-1], run[0].element.name
    heights = np.array(entry.heights * (2 if len(entry.heights) == 1 else 1))
    at = np.array(entry.at) if entry.at else np.linspace(0, length, len(heights))
    if at[-1] > length + 0.05:
        raise ValueError(f"at runs to {at[-1]:g} m, but {name!r} is {length:.2f} m long. Correct it.")
    places, levels = _parabolas(at, heights) if entry.is_curved else (at, heights)
    # Stations are added to follow a beam that is curved or changes its depth.
    others = np.setdiff1d(line.positions.round(2), places.round(2))
    along = np.union1d(places, others[(others > at[0]) & (others < at[-1])])
    levels = np.interp(along, places, levels)
    rows = np.vstack([np.column_stack([g.points, g.axes[:, 2], g.bounds[1], g.depth]) for g in line.grids])
    found = np.column_stack([np.interp(along, line.positions, column) for column in rows.T])
    if levels.min() <= 0 or (levels >= found[:, 7]).any():
        raise ValueError(
            f"these heights leave {name!r}, which is {found[:, 7].min():.2f} m deep. Correct them."
        )
    return np.asarray(found[:, :3] + found[:, 3:6] * (found[:, 6] + levels)[:, None])


def _parabolas(at: Floats, heights: Floats) -> tuple[Floats, Floats]:
    """One through the first three points, the next through the third to the fifth, and so on."""
    places, levels = [at[:1]], [heights[:1]]
    for first in range(0, len(at) - 1, 2):
        three = slice(first, first + 3)
        places.append(np.linspace(at[first], at[first + 2], _PIECES + 1)[1:])
        levels.append(np.polynomial.Polynomial.fit(at[three], heights[three], 2)(places[-1]))
    return np.concatenate(places), np.concatenate(levels)
