"""What the finished frame does about prestress and staging. These actions also load the piers."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ifccheck.analysis.loads import Loading, StaticAction, Term
from ifccheck.analysis.placing import strained
from ifccheck.analysis.statics import Solution
from ifccheck.checking.rule import RULE_FAULTS, CannotCheck, rule_fault
from ifccheck.memory import for_one_run
from ifccheck.model.arrays import Floats
from ifccheck.model.effects import MY, MZ, VY, VZ, N
from ifccheck.model.elements import Model
from ifccheck.model.notes import Finding
from ifccheck.model.roles import Role
from ifccheck.model.structure import Member, Structure
from ifccheck.project.schema import Project
from ifccheck.text import Text

from ..concrete.scope import is_beam, is_prestressed
from .formulas.stresses import creep_share
from .girders import Girder, Site, girders_of
from .lines import BeamLine, Grid, chains
from .settings import settings

SECONDARY, STAGING, CREEP = "PR", "PL", "PR creep"  # load cases
AT_TRANSFER = "PR at transfer"  # for the beams alone
_SUBSTRUCTURE = {Role.PIER_HEAD, Role.COLUMN, Role.WALL, Role.ABUTMENT, Role.CAP, Role.FOOTING, Role.PILE}


def is_prestressed_beam(member: Member) -> bool:
    return is_beam(member) and is_prestressed(member)


@dataclass(frozen=True, eq=False)
class Prestress:
    girders: Mapping[Member, Girder]
    refused: Mapping[tuple[Member, ...], CannotCheck]
    restraints: Mapping[str, Solution]

    def restraint(self, case: str, grid: Grid) -> Floats:
        if case not in self.restraints:
            return np.zeros((len(grid.x), 6))
        return np.asarray(self.restraints[case].forces(grid.ids, grid.x)[0])


@for_one_run  # the loading and the rules of one run share it
def prestress_of(model: Model, structure: Structure, project: Project) -> Prestress:
    site, girders, refused = Site(model, structure, settings(project)), [], {}
    for chain in chains(filter(is_prestressed_beam, structure.members), structure.frame):
        try:
            girders += list(girders_of(BeamLine.of(chain, structure.frame), site))
        except CannotCheck as why:
            refused[chain] = why
        except RULE_FAULTS as fault:  # the other members still get their loads and verdicts
            refused[chain] = CannotCheck(rule_fault("", "", fault).message)
    final = [girder for girder in girders if any(tendon.stage == "final" for tendon in girder.tendons)]
    staged = [girder for girder in girders if girder.is_staged]
    share = creep_share(site.options.creep)
    strains: dict[str, tuple[list[Girder], Callable[[Girder], Floats]]] = {
        SECONDARY: (final, lambda girder: girder.primary("effective", "final")),
        AT_TRANSFER: (final, lambda girder: girder.primary("initial", "final")),
        STAGING: (staged, lambda girder: -girder.early * np.eye(6)[MY]),
        CREEP: (staged, lambda girder: share * _creeping(girder)),
    }
    restraints = {
        case: restrained(site, [(girder.grid, forces(girder)) for girder in chosen])
        for case, (chosen, forces) in strains.items()
        if chosen
    }
    return Prestress({girder.grid.member: girder for girder in girders}, refused, restraints)


def _creeping(girder: Girder) -> Floats:
    """The actions of the first stage, about the centroid of the finished section."""
    forces = girder.primary("effective", "span")
    forces[:, MY] += girder.early[:, MY] + forces[:, N] * girder.composite[1]
    return forces


def restrained(site: Site, free: Sequence[tuple[Grid, Floats]]) -> Solution:
    """The frame's answer to the strains that these internal forces would give free beams."""
    segments = np.concatenate([grid.member.segments for grid, _ in free])
    starts = np.array([start for grid, forces in free for start in _fitted(grid, forces)])
    return Solution(site.solver, strained(site.structure.frame, segments, starts))


def _fitted(grid: Grid, forces: Floats) -> Iterator[Floats]:
    """In each segment, the straight diagram that turns and moves its ends as the real one does."""
    for index, segment in enumerate(grid.segments):
        at = grid.order == index
        fine = (np.arange(32) + 0.5) / 32 * segment.length
        normal, major, minor = (np.interp(fine, grid.x[at], forces[at, part]) for part in (N, MY, MZ))
        start = np.zeros(6)
        start[N] = normal.mean()
        start[[VZ, MY]], start[[VY, MZ]] = np.polyfit(fine, np.column_stack([major, minor]), 1).T
        yield start


def loading(model: Model, structure: Structure, project: Project) -> Loading:
    prestress = prestress_of(model, structure, project)
    basis = {
        SECONDARY: Text(
            "PR: the secondary forces of prestress after all losses join every combination, times 1.0."
        ),
        STAGING: Text(
            "PL: the beams carry their weight as simple spans before they are joined. The change that this "
            "makes to MS joins every combination, times 1.0."
        ),
        CREEP: Text(
            "PR creep: the restraint of creep in the joined spans, for a coefficient of {creep:g}, joins "
            "every combination where it is adverse.",
            creep=settings(project).creep,
        ),
    }
    cases = [case for case in basis if case in prestress.restraints]
    return Loading(
        tuple(StaticAction(case, case, prestress.restraints[case].loads, case != CREEP) for case in cases),
        basis=tuple(basis[case] for case in cases),
        findings=tuple(_unknown_restraint(prestress, structure)),
        permanent=tuple(Term(case, 1.0, 0.0 if case == CREEP else 1.0) for case in cases),
    )


def _unknown_restraint(prestress: Prestress, structure: Structure) -> Iterator[Finding]:
    """What carries a continuous beam is not finished while the beam's prestress is unknown."""
    frame = structure.frame

    def nodes(members: Sequence[Member]) -> set[int]:
        return {node for member in members for i in member.segments for node in frame.segments[i].nodes}

    for chain, why in prestress.refused.items():
        own = nodes(chain)
        seats = [link for link in frame.links if link.nodes[0] in own]
        is_continuous = len({span for member in chain for span in member.spans if span.free_end is None}) > 1
        held = own | {link.nodes[1] for link in seats if is_continuous or link.stiffness[MY] > 0}
        below = [
            m for m in structure.members if m.role in _SUBSTRUCTURE and m not in chain and nodes([m]) & held
        ]
        if below and (seats or any(member.spans and member.role is Role.GIRDER for member in chain)):
            message = Text("The secondary forces from the prestressed beams that it restrains are not known.")
            ids = tuple(dict.fromkeys(member.global_id for member in below))
            yield Finding("prestress.secondary_moment", message, ids, blocking=True, need=why.need)
